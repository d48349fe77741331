"""Two statements side by side."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal

from interpreter.display import EXACT, show, to_cents
from interpreter.types import MONEY
from rulebook._engine.lines import Line
from rulebook._engine.run import Run
from rulebook._output.blocks import Figure, Opens, Table, TableRow


@dataclass(frozen=True)
class ImpactLine:
    """An amount is None where the line is not in force or not assessed, and the state says which."""

    name: str
    title: str
    from_: Decimal | None
    to: Decimal | None
    change: Decimal | None
    from_state: str
    to_state: str


def closable(label: str, book: str, key: str) -> Opens:
    """A position's name, which on the page leads to the statement without it."""
    return Opens(label, "what-if", {"close": f"{key}[{book}]" if book else key})


def moved_by(change: Decimal, base: Decimal) -> str:
    if not (change and base):
        return "" if change else "no change"
    share = EXACT.divide(change, base).copy_abs()
    size = "less than 0.1%" if share < Decimal("0.0005") else Figure(share, "share")
    return f"{'up' if change > 0 else 'down'} {size}"


def _shown(amount: Decimal | None, state: str) -> str | Figure:
    return state if amount is None else Figure(amount)


def side_by_side(runs: Sequence[Run], before: Mapping[str, Line], after: Mapping[str, Line]) -> tuple[ImpactLine, ...]:
    def side(run: Run, lines: Mapping[str, Line], name: str) -> tuple[Decimal | None, str]:
        if name in lines:
            return lines[name].amount, lines[name].state
        # A statement leaves out a top-up of zero.
        return (
            (None, "not in force")
            if name in known and name not in run.edition.rules
            else (Decimal("0.00"), "calculated")
        )

    known, found = runs[0].request.timeline.rule_names, []
    for name, line in {**after, **before}.items():
        (old, old_state), (new, new_state) = side(runs[0], before, name), side(runs[1], after, name)
        change = None if old is None and new is None else to_cents(EXACT.subtract(new or 0, old or 0))
        found.append(ImpactLine(name, after.get(name, line).title, old, new, change, old_state, new_state))
    return tuple(found)


def move_words(title: str, before: Decimal, after: Decimal, is_complete: bool) -> str:
    share, old, new = moved_by(EXACT.subtract(after, before), before), show(before, MONEY), show(after, MONEY)
    move = f"goes from {old} to {new}{share and ', ' + share}" if before != after else f"stays at {new}"
    return f"The {title} {move}{'' if is_complete else ', but it is incomplete'}."


def lines_table(
    lines: Iterable[ImpactLine],
    before: Decimal,
    after: Decimal,
    is_complete: bool,
    sides: Sequence[str] = ("Before", "After"),
) -> Table:
    rows = [
        TableRow(
            (
                line.title,
                _shown(line.from_, line.from_state),
                _shown(line.to, line.to_state),
                "" if line.change is None else Figure(line.change, "change"),
            )
        )
        for line in lines
        if line.from_ or line.to or "not assessed" in (line.from_state, line.to_state)
    ]
    label, change = "Total" if is_complete else "Total (incomplete)", Figure(EXACT.subtract(after, before), "change")
    rows.append(TableRow((label, Figure(before), Figure(after), change), is_total=True))
    return Table(("Line", *(f"{side} ($)" for side in sides), "Change ($)"), rows)


def lacks_of(lines: Iterable[Line]) -> list[str]:
    return [
        f"{line.title} {'needs' if line.amount is None else 'is incomplete without'} {'; '.join(line.needs)}."
        for line in lines
        if line.needs
    ]
