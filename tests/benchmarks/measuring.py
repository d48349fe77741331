"""Timing, peak memory, and the rows of the printed table."""

import json
import subprocess
import sys
import time
from dataclasses import dataclass

from tests.shared_data import REPOSITORY

TIMES = "\N{MULTIPLICATION SIGN}"


@dataclass(frozen=True)
class Row:
    work: str
    measured: str
    ratio: float | None = None
    at_most: float | None = None
    at_least: float | None = None
    unit: str = TIMES

    def __str__(self):
        target, met = "", ""
        if self.at_most:
            target, met = f"at most {self.at_most}{self.unit}", "yes" if self.ratio <= self.at_most else "**no**"
        if self.at_least:
            target, met = f"at least {self.at_least}{self.unit}", "yes" if self.ratio >= self.at_least else "**no**"
        ratio = "" if self.ratio is None else f"{self.ratio:.{1 if self.ratio >= 10 else 2}f}{self.unit}"
        return f"| {self.work} | {self.measured} | {ratio} | {target} | {met} |"


def duration(seconds):
    return f"{seconds:.1f} s" if seconds >= 1 else f"{seconds * 1000:.{0 if seconds >= 0.01 else 1}f} ms"


def megabytes(size):
    return f"{size / 1e6:,.0f} MB"


def best_of(rounds, **contenders):
    """Each one's least time and its result. They take turns, so that a busy spell falls on all alike.

    A contender is a function, or a pair: one that sets up and is not timed, and one that takes what it gives.
    """
    best = {}
    for _ in range(rounds):
        for name, contender in contenders.items():
            function, given = (contender[1], [contender[0]()]) if isinstance(contender, tuple) else (contender, [])
            start = time.perf_counter()
            result = function(*given)
            seconds = time.perf_counter() - start
            best[name] = min(seconds, best.get(name, (seconds,))[0]), result
    return best


def run_python(*arguments):
    done = subprocess.run([sys.executable, *map(str, arguments)], cwd=REPOSITORY, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


def in_a_new_process(job, *arguments):
    """The seconds that a job of `alone` takes, and the process's peak memory in bytes."""
    return json.loads(run_python("-m", "tests.benchmarks.alone", job, *arguments))
