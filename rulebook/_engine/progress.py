"""How far long work has got: as a bar on standard error, and to whoever is watching."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar

Advance = Callable[[int], None]
# It is told what is being done, how many steps are done, and how many there are.
Watcher = Callable[[str, int, int], None]

_watcher: ContextVar[Watcher | None] = ContextVar("watcher", default=None)


@contextmanager
def watching(watcher: Watcher) -> Iterator[None]:
    token = _watcher.set(watcher)
    try:
        yield
    finally:
        _watcher.reset(token)


@contextmanager
def progress_of(label: str, total: int, unit: str, shown: bool) -> Iterator[Advance]:
    watcher, bar, done = _watcher.get(), None, 0

    def advance(steps: int) -> None:
        nonlocal done
        done += steps
        if bar:
            bar.advance(task, steps)
        if watcher:
            watcher(label, done, total)

    with ExitStack() as stack:
        if shown:
            from rich import progress as rich
            from rich.console import Console

            left = rich.TimeRemainingColumn(elapsed_when_finished=True)
            columns = rich.TextColumn(label), rich.BarColumn(), rich.MofNCompleteColumn(), rich.TextColumn(unit), left
            bar = stack.enter_context(rich.Progress(*columns, console=Console(stderr=True), redirect_stdout=False))
            task = bar.add_task("", total=total)
        advance(0)
        yield advance
