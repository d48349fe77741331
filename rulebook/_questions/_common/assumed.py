"""How a report lists what we assumed: the weightiest first, and the long tail folded."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from itertools import groupby

from interpreter.display import show
from interpreter.types import MONEY
from rulebook._engine.caveats import Assumption
from rulebook._output.blocks import Block, Bullets, Either, Figure, Heading, Paragraph, Table, TableRow
from rulebook._words import counted

_IN_VIEW = 8
_RANKED = (
    "The order is by the size of the statement lines that rest on each, and not by how far each moves the total: "
    "rulebook impact --assumptions measures that."
)
_FINDING = "--format html lists them all, each with our reason and the name to give to --set."


def assumed_blocks(assumptions: Sequence[Assumption], stakes: Mapping[str, Decimal], when: str = "") -> list[Block]:
    """`stakes` has the amount that rests on each, or is empty where there is no statement to rank them by."""
    if not assumptions:
        return []
    ranked = sorted(assumptions, key=lambda each: (-stakes.get(each.name, 0), each.value is None))
    method = _RANKED if stakes else "Values come before our readings of formulas. They are not ranked by size."
    groups = []
    for stake, group in groupby(ranked[:_IN_VIEW], lambda each: stakes.get(each.name, Decimal(0))):
        named = "; ".join(f"{each.title}: {_value(each)}" for each in group)
        groups.append(f"Lines of {show(stake, MONEY)}{when} rest on these. {named}." if stakes else f"{named}.")
    tail = ranked[_IN_VIEW:]
    values = sum(each.value is not None for each in tail)
    counts = [counted(n, f"more {noun}") for n, noun in ((values, "value"), (len(tail) - values, "reading")) if n]
    more = f"Not shown: {' and '.join(counts)}. " if counts else ""
    rows = [
        TableRow(
            (
                each.title,
                _value(each),
                *([Figure(stakes.get(each.name, Decimal(0)))] if stakes else []),
                each.basis + f" They are: {each.value}." * (each.brief != (each.value or "")),
                each.name,
            )
        )
        for each in ranked
    ]
    table = Table(
        ("Rule", "Value", *[f"Rests on it{when} ($)"] * bool(stakes), "Basis", "Name"), rows, in_view=_IN_VIEW
    )
    brief: list[Block] = [Heading("Assumed, because not published"), Bullets([*groups, f"{more}{method} {_FINDING}"])]
    return [Either(brief, [Heading("Assumptions"), Paragraph(f"{method} --set replaces a value, by its name."), table])]


def _value(assumption: Assumption) -> str:
    return "our reading" if assumption.value is None else assumption.brief.strip("()")
