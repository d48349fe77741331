"""Timing, peak memory, and the rows of the printed table."""

import json
import os
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path
from statistics import median
from typing import NamedTuple

from tests.shared_data import REPOSITORY

TIMES = "\N{MULTIPLICATION SIGN}"


class Timing(NamedTuple):
    seconds: float
    result: object


class Job(NamedTuple):
    seconds: float
    peak: int
    totals: list[str]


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


def compared(work, ours, theirs, at_most=None, at_least=None, shown=duration):
    """A row for two lists of measurements, by their medians. Either may be None, for want of a tool."""
    if ours is None or theirs is None:
        return Row(work, "not installed")
    ours, theirs = median(ours), median(theirs)
    return Row(work, f"{shown(ours)} against {shown(theirs)}", ours / theirs, at_most, at_least)


def in_turns(turns, **contenders):
    """What each gave in each turn. They take turns, so that a busy spell falls on all alike. None is passed over."""
    found = {name: contender and [] for name, contender in contenders.items()}
    for _ in range(turns):
        for name in (name for name, contender in contenders.items() if contender):
            found[name].append(contenders[name]())
    return found


def timed(function, set_up=None):
    """A contender that gives its seconds and its result. `set_up` makes its argument, and is not timed."""

    def contender():
        given = [set_up()] if set_up else []
        start = time.perf_counter()
        result = function(*given)
        return Timing(time.perf_counter() - start, result)

    return contender


def each(field, turns):
    return turns and [getattr(turn, field) for turn in turns]


@dataclass(frozen=True)
class Bench:
    """`release` and `rivals` are the Pythons of other environments."""

    folder: Path
    scale: int = 1
    release: str | None = None
    rivals: str = sys.executable

    def run(self, *arguments, of_release=False):
        """Away from the checkout, which the release would otherwise import in place of itself."""
        path = {"PYTHONPATH": "" if of_release else str(REPOSITORY)}
        command = [self.release if of_release else sys.executable, *map(str, arguments)]
        done = subprocess.run(command, cwd=self.folder, env=os.environ | path, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return done.stdout

    def command(self, *arguments, of_release=False):
        """A contender: a whole process, from its start to its end."""
        return None if of_release and not self.release else timed(lambda: self.run(*arguments, of_release=of_release))

    def alone(self, *jobs, of_release=False):
        """A contender: the last of some jobs of `alone.py`. Those before it only warm the process."""
        arguments = Path(__file__).with_name("alone.py"), json.dumps(jobs, default=str)
        if of_release and not self.release:
            return None
        return lambda: Job(*json.loads(self.run(*arguments, of_release=of_release)))
