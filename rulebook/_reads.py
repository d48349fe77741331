"""The files that a command has as inputs, so that its output can be kept from replacing one."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path

_reads: ContextVar[set[Path] | None] = ContextVar("reads", default=None)


def note_read(*paths: Path) -> None:
    if (noted := _reads.get()) is not None:
        noted.update(paths)


@contextmanager
def noting_reads() -> Iterator[set[Path]]:
    token = _reads.set(noted := set[Path]())
    try:
        yield noted
    finally:
        _reads.reset(token)
