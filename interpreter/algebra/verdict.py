"""The three verdicts on two formulas: proved the same, shown to differ, or undecided."""

import time
from dataclasses import dataclass, replace
from typing import Literal

from interpreter.algebra.counterexample import Example, find_example
from interpreter.algebra.proof import Premise, prove_same
from interpreter.algebra.sides import Side
from interpreter.algebra.writing_out import down_to_inputs, further, stages
from interpreter.types import unify

# For each of the proof and the search. It is this thread's own processor time, so a busy machine changes no verdict.
SECONDS = 5.0


@dataclass(frozen=True)
class Verdict:
    answer: Literal["same", "different", "undecided"]
    example: Example | None = None
    # Where equality was proved, but only on a premise: which. The answer is then never `same`.
    premises: frozenset[Premise] = frozenset()
    # The rules that the proof took to equal their formulas, by the names that the first side and the second use.
    written_out: tuple[frozenset[str], frozenset[str]] = (frozenset(), frozenset())
    # Those of them that a `with` can change.
    replaced: frozenset[str] = frozenset()


def compare(first: Side, second: Side, seconds: float = SECONDS) -> Verdict:
    if first.definition.level != second.definition.level or unify(first.type, second.type) is None:
        old, new = (f"{s.type}{f' per {s.definition.level}' if s.definition.level else ''}" for s in (first, second))
        return Verdict("different", Example({}, old, new))
    pairs, deadline = list(stages(first, second)), time.thread_time() + seconds
    best = Verdict("undecided")
    for a, b in pairs:
        if (premises := _premises_needed(a, b, deadline)) is None:
            continue
        written_out, replaced = (a.written_out, b.written_out), a.written_out & a.replaced | b.written_out & b.replaced
        if not premises:
            return Verdict("same", None, premises, written_out)
        if not best.premises or len(premises) < len(best.premises):
            best = Verdict("undecided", None, premises, written_out, replaced)
    example = _example(*down_to_inputs(*pairs[-1]), time.thread_time() + seconds)
    return replace(best, answer="different", example=example) if example else best


def footing(first: Side, second: Side) -> object:
    """Two comparisons with the same footing have the same verdict."""
    *_, last = stages(first, second)
    return tuple(side.footing() for side in further(*down_to_inputs(*last)))


def _example(first: Side, second: Side, deadline: float) -> Example | None:
    """It stands only if the two also differ where the rules and rows that it supposes are worked out."""
    example, deeper = find_example(first, second, deadline), further(first, second)
    is_possible = not example or deeper == (first, second) or find_example(*deeper, deadline, as_check=True)
    return example if is_possible else None


def _premises_needed(first: Side, second: Side, deadline: float) -> frozenset[Premise] | None:
    """None if there is no proof even with all of them."""
    needed = frozenset(Premise)
    if not prove_same(first, second, needed, deadline):
        return None
    if prove_same(first, second, frozenset(), deadline):
        return frozenset()
    for premise in Premise:
        if len(needed) > 1 and prove_same(first, second, needed - {premise}, deadline):
            needed -= {premise}
    return needed
