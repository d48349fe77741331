"""The processes that do the work. One can be stopped at any moment, and none shares an edition's caches.

Jobs and answers go by pipe. A worker ends when its pipe closes, so none outlives the server, however that ends.
"""

import asyncio
import os
import pickle
import subprocess
import sys
import threading
from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import suppress
from queue import SimpleQueue
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from rulebook._interfaces.server.answers import Answer, Job

MOST_WORKERS = 4
_LOOK_EVERY = 0.2
_STOPPED = "The work ended with no answer. If the server was not stopped, it lacked memory: try fewer rows or days."
_one_at_a_time = threading.Lock()

# Whether the client has gone, which is how it cancels.
IsGone = Callable[[], Awaitable[bool]]
Runner = Callable[["Job", IsGone], AsyncIterator["Answer"]]


class _Worker:
    def __init__(self) -> None:
        # Not multiprocessing, which would run the caller's own script again.
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))},
        )

    def ask(self, job: "Job | None") -> "Answer | None":
        """The first answer to a job, or with no job, the next. None follows the last."""
        assert self.process.stdin and self.process.stdout
        if job:
            pickle.dump(job, self.process.stdin)
            self.process.stdin.flush()
        answer: Answer | None = pickle.load(self.process.stdout)
        return answer

    def stop(self) -> None:
        self.process.kill()
        with suppress(OSError), self.process:
            pass  # Leaving the block closes its pipes, and waits for it.


class Workers:
    """One is kept ready. More are started while others are busy, and past the limit a request waits its turn."""

    def __init__(self) -> None:
        self._idle, self._busy, self._turns = [_Worker()], set[_Worker](), asyncio.Semaphore(MOST_WORKERS)

    async def run(self, job: "Job", is_gone: IsGone) -> AsyncIterator["Answer"]:
        from rulebook._interfaces.server.answers import as_json

        async with self._turns:
            self._idle = [each for each in self._idle if each.process.poll() is None]
            self._busy.add(worker := self._idle.pop() if self._idle else _Worker())
            waiting, is_done = asyncio.create_task(asyncio.to_thread(worker.ask, job)), False
            try:
                while not await is_gone():
                    if (await asyncio.wait([waiting], timeout=_LOOK_EVERY))[0]:
                        if (answer := waiting.result()) is None:
                            is_done = True
                            return
                        waiting = asyncio.create_task(asyncio.to_thread(worker.ask, None))
                        yield answer
            except (EOFError, OSError, ValueError, pickle.UnpicklingError):
                yield as_json({"error": _STOPPED}, 500)
            finally:
                waiting.cancel()
                self._busy.discard(worker)
                if is_done:
                    self._idle.append(worker)
                else:
                    worker.stop()
                    self._idle = self._idle or [_Worker()]

    def close(self) -> None:
        for worker in (*self._idle, *self._busy):
            worker.stop()


async def in_this_process(job: "Job", is_gone: IsGone) -> AsyncIterator["Answer"]:
    """For an app that is given no workers. It cannot be cancelled."""
    from rulebook._interfaces.server.answers import work

    def alone() -> None:
        with _one_at_a_time:
            work(job, answers.append)

    answers: list[Answer] = []
    await asyncio.to_thread(alone)
    for answer in answers:
        yield answer


def _main() -> None:
    import gc
    import signal

    # Ctrl+C reaches every process of the terminal, and is for the server to act on.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    gc.set_threshold(200_000)
    jobs, answers = SimpleQueue["Job"](), os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    from rulebook._interfaces import catalog
    from rulebook._interfaces.server.answers import work

    def listen() -> None:
        try:
            while True:
                jobs.put(pickle.load(sys.stdin.buffer))
        finally:
            os._exit(0)

    def send(answer: "Answer | None") -> None:
        pickle.dump(answer, answers)
        answers.flush()

    catalog.question("evaluate")
    threading.Thread(target=listen, daemon=True).start()
    while True:
        work(jobs.get(), send)
        send(None)
        # Whatever was uploaded goes now, and not when the next job makes room.
        gc.collect()


if __name__ == "__main__":
    _main()
