"""The diff of each filing. They are over half of the site's work, so a second process can take a share.

It is not one of `multiprocessing`'s: those fork, which Polars forbids, or else run the caller's script again.
"""

import gc
import os
import pickle
import subprocess
import sys
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from rulebook._rules.amendment import Amendment
from rulebook._rules.timeline import Timeline

if TYPE_CHECKING:
    from rulebook._questions.diff.report import Diff

# With fewer, the second process would spend longer in starting than it saved.
_FEWEST_TO_SHARE = 8
_PROGRAM = f"import sys; sys.path[:] = sys.argv[1:]; from {__name__} import serve; serve()"


class NotYet(Exception):
    """The second process has this diff in hand, and there is other work to do meanwhile."""

    def __init__(self, filing: Amendment) -> None:
        self.filing = filing


class FilingDiffs:
    def __init__(self, timeline: Timeline) -> None:
        self._timeline, self._found = timeline, dict[Amendment, "Diff"]()
        self._promised: dict[Amendment, Future[Diff]] = {}

    def __call__(self, filing: Amendment) -> "Diff":
        from rulebook._questions.diff import of_filing  # slow to import, so the second process is started first

        if not self.is_ready(filing):
            raise NotYet(filing)
        # Whatever the second process failed to do is left to this one, which can report it.
        if (promise := self._promised.pop(filing, None)) and not (promise.cancelled() or promise.exception()):
            self._found[filing] = promise.result()
        if filing not in self._found:
            # To search the worked cases of every filing would add a third to the time that the site takes.
            self._found[filing] = of_filing(self._timeline, filing, cases_to_search=0)
        return self._found[filing]

    def is_ready(self, filing: Amendment) -> bool:
        return filing not in self._promised or self._promised[filing].done()

    def hasten(self) -> None:
        """Takes back the last diff that the second process has not begun, or else waits for the one that it has."""
        if (waiting := [each for each in self._promised.values() if not each.done()]) and not waiting[-1].cancel():
            waiting[-1].exception()

    @contextmanager
    def shared(self) -> Iterator[None]:
        filings = self._timeline.amendments[1:]
        if not (process := _start() if len(filings) >= _FEWEST_TO_SHARE else None):
            yield
            return

        def ask(question: bytes) -> "Diff":
            assert process.stdin and process.stdout
            try:
                process.stdin.write(question)
                process.stdin.flush()
                answer: Diff = pickle.load(process.stdout)
            except Exception:
                # What it says from here on could be taken for the answer to another question.
                process.stdout.close()
                raise
            return answer

        thread = ThreadPoolExecutor(1)
        try:
            # Checked programs refer to this process's syntax trees, so the other checks its own.
            thread.submit(ask, pickle.dumps(replace(self._timeline, _editions={})))
            # The largest first, so that neither process is left waiting at the end.
            for filing in sorted(filings, key=lambda each: -len(each.changes("add") | each.changes("amend"))):
                self._promised[filing] = thread.submit(ask, pickle.dumps(self._timeline.changes.index(filing)))
            yield
        finally:
            process.kill()
            thread.shutdown(cancel_futures=True)
            with suppress(OSError), process:
                pass  # leaving closes the pipes, and waits for it


def _start() -> "subprocess.Popen[bytes] | None":
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    # A program that embeds Python names itself as the executable.
    if cores > 1 and Path(sys.executable or "").name.lower().startswith("python"):
        with suppress(OSError):
            pipe, words = subprocess.PIPE, [sys.executable, "-P", "-c", _PROGRAM, *map(str, sys.path)]
            return subprocess.Popen(words, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL)
    return None


def serve() -> None:
    """The second process. It ends at its first error, or when the first process does."""
    gc.disable()
    questions, answers, sys.stdout = sys.stdin.buffer, sys.stdout.buffer, sys.stderr
    diffs, answer = FilingDiffs(timeline := pickle.load(questions)), None
    while True:
        pickle.dump(answer, answers)
        answers.flush()
        answer = diffs(timeline.changes[pickle.load(questions)])
