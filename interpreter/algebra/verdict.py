"""What can be said of two formulas: whether they are the same, and if not, which way the second moves the figure."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import Literal

from interpreter.algebra.counterexample import Example, find_example
from interpreter.algebra.meaning import Premise
from interpreter.algebra.proof import prove_order, prove_same
from interpreter.algebra.sides import Side
from interpreter.algebra.writing_out import apart, changed_beneath, down_to_inputs, further, stages, with_replacements
from interpreter.syntax import nodes
from interpreter.syntax.parser import parse
from interpreter.types import AMOUNTS, RowType, unify

Direction = Literal["up", "down", "same", "either", "unknown"]
# The ways that a figure is proved to keep to: 1 for "never less than before", and -1 for "never more".
BOTH_WAYS = frozenset({1, -1})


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
    direction: Direction = "unknown"
    # For `either`: a rise, and then a fall.
    witnesses: tuple[Example, ...] = ()


def direction_of(proved: Collection[int]) -> Direction:
    return ("same" if -1 in proved else "up") if 1 in proved else "down" if proved else "unknown"


def compare(first: Side, second: Side) -> Verdict:
    if first.definition.level != second.definition.level or unify(first.type, second.type) is None:
        old, new = (f"{s.type}{f' per {s.definition.level}' if s.definition.level else ''}" for s in (first, second))
        return Verdict("different", Example({}, old, new))
    best, pairs = Verdict("undecided"), list(stages(first, second))
    # What cannot be proved with the most written out, and every premise, is not tried in any other way.
    is_hopeful = prove_same(*pairs[-1], frozenset(Premise), learns=False) is not None
    for a, b in pairs if is_hopeful else ():
        if (premises := _premises_needed(a, b)) is None:
            continue
        written_out, replaced = (a.written_out, b.written_out), a.written_out & a.replaced | b.written_out & b.replaced
        if not premises:
            return Verdict("same", None, premises, written_out, direction="same")
        if not best.premises or len(premises) < len(best.premises):
            best = Verdict("undecided", None, premises, written_out, replaced)
    a, b = pairs[-1]
    direction = direction_of(prove_order(a, b, BOTH_WAYS)) if _have_size(a, b) else None
    example = _example(a, b)
    # Only values that are supposed can be at odds with a definition.
    may_be_same = not example or (example.supposed and direction in ("same", None))
    if may_be_same and (grounds := prove_same(a, b, frozenset(), learns=True)) is not None:
        ours, theirs = (side.written_out | {*filter(None, map(side.own_name, grounds))} for side in (a, b))
        return Verdict("same", None, frozenset(), (ours, theirs), direction="same")
    best = replace(best, direction=direction or "unknown")
    if example and direction == "unknown" and (fall := _example(a, b, -1)) and (rise := _example(a, b, 1)):
        best = replace(best, direction="either", witnesses=(rise, fall))
    return replace(best, answer="different", example=example) if example else best


def order_of(first: Side, second: Side) -> Direction:
    """By proof alone."""
    return direction_of(prove_order(*with_replacements(first, second), BOTH_WAYS))


def order_of_whole(first: Side, second: Side, ways: frozenset[int]) -> frozenset[int]:
    """Those of the `ways` that a rule keeps to on the same inputs, when every rule beneath it changes at once."""
    # A limit can only turn a figure into an error, which nothing hides.
    if first.shared(first.rule) == second.shared(second.rule) and not any(changed_beneath(first, second, False)):
        return ways
    is_alike = (first.type, first.definition.level) == (second.type, second.definition.level)
    sides = apart(first, second) if is_alike and _have_size(first, second) else None
    return prove_order(*sides, ways) if sides else frozenset()


def _have_size(first: Side, second: Side) -> bool:
    """Amounts, or tables whose entries all are. Bands must have the same edges."""
    if isinstance(type_ := first.type, RowType) and not first.program.uses[first.rule]:
        others = {name for name, each in type_.fields.items() if each not in AMOUNTS}
        return not others or (others == {"bands"} and "" != _edges(first) == _edges(second))
    return type_ in AMOUNTS


def _edges(side: Side) -> str:
    entries = tree.fields if isinstance(tree := parse(side.source), nodes.Record) else ()
    is_fixed = not side.program.uses[side.rule]
    return "".join(each.value.span.text for each in entries if each.name == "bands" and is_fixed)


def _example(first: Side, second: Side, way: int = 0) -> Example | None:
    """It stands only if the two also differ so where the rules and rows that it supposes are worked out."""
    sides = down_to_inputs(first, second, is_witness=bool(way))
    example = find_example(*sides, way)
    is_possible = not example or (deeper := further(*sides)) == sides or find_example(*deeper, way, as_check=True)
    return example if is_possible else None


def _premises_needed(first: Side, second: Side) -> frozenset[Premise] | None:
    """None if there is no proof even with all of them."""

    def suffice(premises: frozenset[Premise]) -> bool:
        return prove_same(first, second, premises, learns=False) is not None

    if suffice(frozenset()):
        return frozenset()
    if not suffice(needed := frozenset(Premise)):
        return None
    for premise in Premise:
        if len(needed) > 1 and suffice(needed - {premise}):
            needed -= {premise}
    return needed
