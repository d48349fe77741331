"""The three verdicts on two formulas: proved the same, shown to differ, or undecided."""

import time
from dataclasses import dataclass
from typing import Literal

from interpreter.algebra.counterexample import Example, find_example
from interpreter.algebra.proof import prove_same
from interpreter.algebra.sides import Side
from interpreter.types import unify

# For each of the proof and the search.
SECONDS = 5.0
_ROUNDS_OF_WRITING_OUT = 4


@dataclass(frozen=True)
class Verdict:
    answer: Literal["same", "different", "undecided"]
    example: Example | None = None


def compare(first: Side, second: Side, seconds: float = SECONDS) -> Verdict:
    if first.definition.level != second.definition.level or unify(first.type, second.type) is None:
        described = (f"{s.type}{f' per {s.definition.level}' if s.definition.level else ''}" for s in (first, second))
        return Verdict("different", Example({}, *described))
    if _proved(first, second, time.monotonic() + seconds):
        return Verdict("same")
    example = find_example(*written_out(first, second), time.monotonic() + seconds)
    return Verdict("different", example) if example else Verdict("undecided")


def written_out(first: Side, second: Side) -> tuple[Side, Side]:
    """To a fixed point: a rule that only restates the other side must never be given a value of its own."""
    while any(more := (first.stand_ins(second), second.stand_ins(first))):
        first, second = first.writing_out(more[0]), second.writing_out(more[1])
    return first, second


def _proved(first: Side, second: Side, deadline: float) -> bool:
    """A part may have been moved into a rule of its own, so rules that only one side names are written out."""
    for _ in range(_ROUNDS_OF_WRITING_OUT):
        if prove_same(first, second, deadline):
            return True
        ours, theirs = first.stand_ins(second), second.stand_ins(first)
        if not (ours or theirs):
            break
        first, second = first.writing_out(ours), second.writing_out(theirs)
    return False
