"""`headroom`: how far the day is from each step in the rules, and a move that would cross it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import groupby
from typing import NamedTuple, Unpack

from interpreter.display import EXACT, show, to_cents
from interpreter.syntax.nodes import Node
from interpreter.types import MONEY, RATE
from rulebook._engine.go_live import doubts_of
from rulebook._engine.portfolio.holdings import VALUE, Holdings
from rulebook._engine.portfolio.shares import taped
from rulebook._engine.portfolio.steps import Comparison, comparisons
from rulebook._engine.run import Run
from rulebook._engine.values import tidy
from rulebook._errors import UsageError
from rulebook._output.blocks import Block, Bullets, Figure, Heading, Paragraph, Table, TableRow
from rulebook._questions._common.day_report import DayReport, basis
from rulebook._questions._common.declaring import question
from rulebook._questions._common.options import Data, Day, RunOptions, open_request
from rulebook._questions.headroom.moves import Prober, Trigger
from rulebook._rules.in_words import speller, title_of, wording
from rulebook._rules.portfolio import Step

__all__ = ["Distance", "Headroom", "StepHeadroom", "Trigger", "headroom"]

_TRIED = {
    "all": "changing the size of all the positions, up to a thousandfold",
    "one": "trading only the position that counts most",
    "prices": "moving all prices together",
    "adding": "changing the amounts",
}
_OVERRULED = (
    "The comparison in `{}` does not decide this charge for these positions, since another part of the rules "
    "overrides it. So it is not shown"
)
# A charge that is rounded to the cent starts a little after its limit.
_AT_THE_LIMIT = Decimal("0.001")
_SHARE_PLACES = Decimal("0.000001")


@dataclass(frozen=True)
class Distance:
    """One comparison, in one row. A charge needs every comparison of a row to be passed."""

    row: str
    measure: str
    amount: Decimal
    limit: Decimal
    # Negative once it is passed. The share is of the limit.
    distance: Decimal
    share: Decimal | None
    is_money: bool


@dataclass(frozen=True)
class StepHeadroom:
    name: str
    title: str
    # The kind of move that was tried. One of: all, one, prices, adding.
    by: str
    # One of: clear, crossed, set, not assessed.
    state: str
    charge: Decimal | None = None
    # In dollars and as a share of the limit, for the nearest row. Both are negative once it is passed.
    distance: Decimal | None = None
    share: Decimal | None = None
    # A move that would start the charge, or if it is charged, end it.
    trigger: Trigger | None = None
    tests: tuple[Distance, ...] = ()
    needs: tuple[str, ...] = ()
    note: str = ""


@dataclass(frozen=True, kw_only=True)
class Headroom(DayReport):
    # Those that are in force.
    steps: tuple[StepHeadroom, ...]
    total: Decimal

    def _blocks(self) -> list[Block]:
        answer = f"The {self._titles[self._manifest.total]} is {show(self.total, MONEY)}"
        answer += "." if self.complete else ", but it is incomplete."
        if crossed := [f"“{step.title}”" for step in self.steps if step.state == "crossed"]:
            answer += f" Already crossed: {', '.join(crossed)}."
        lacks = [f"{step.title} needs {'; '.join(step.needs)}." for step in self.steps if step.needs]
        how = (
            "The room is from today's figure to the limit, and is negative once that is passed. Where a step has "
            "several books or groups, it is that of the one with the smallest share of its limit left. Each move below "
            "was found by working the rules out again. It is one way to cross the line; a smaller one may exist."
        )
        headings = ("Step", "State", "Its figure ($)", "Room left ($)", "Share of the limit left")
        blocks = [
            *self._opening("Headroom", answer, lacks),
            Table(headings, list(map(_step_row, self.steps)), (2, 3, 4)),
            Paragraph(how),
        ]
        for step in (each for each in self.steps if each.state in ("clear", "crossed")):
            blocks += [Heading(step.title), Bullets(self._aloud(filter(None, (_crossing(step), step.note))))]
            blocks += [_tests_table(step.tests)] * bool(step.tests)
        return [*blocks, *self._closing()]


def _step_row(step: StepHeadroom) -> TableRow:
    share: str | Figure = "" if step.share is None else Figure(step.share, "share")
    if rate := next((test for test in step.tests if test.share == step.share and not test.is_money), None):
        share = f"{rate.distance * 100:.2f} points"
    state = step.state + " (incomplete)" * (bool(step.needs) and step.charge is not None)
    room = "" if step.distance is None else Figure(step.distance)
    return TableRow((step.title, state, Figure(step.charge) if step.charge else "", room, share))


def _crossing(step: StepHeadroom) -> str:
    hedge = " That leaves out what could not be assessed." * bool(step.needs)
    if not step.trigger:
        return f"We found no way to {'end' if step.charge else 'bring'} it by {_TRIED[step.by]}.{hedge}"
    if step.charge:
        return f"It would end if {step.trigger.words}.{hedge}"
    return f"It would start, at {show(step.trigger.charge, MONEY)}, if {step.trigger.words}.{hedge}"


def _tests_table(tests: Sequence[Distance]) -> Table:
    def cells(test: Distance) -> tuple[str, ...]:
        amounts = (test.amount, test.limit, test.distance)
        shown = (show(each, MONEY) if test.is_money else show(round(each, 4), RATE) for each in amounts)
        return (test.row, test.measure, *shown)

    first = 0 if any(test.row for test in tests) else 1
    headings = ("Where", "What is measured", "Now", "Limit", "Room left")[first:]
    return Table(headings, [TableRow(cells(test)[first:]) for test in tests], range(2 - first, 5 - first))


@question("headroom", button=(28, "Headroom"), applies=lambda timeline: bool(timeline.manifest.steps))
def headroom(input: Data, as_of: Day, **options: Unpack[RunOptions]) -> Headroom:
    """How far each threshold is, and a move that would cross it."""
    request = open_request(input, as_of, options)
    if not request.timeline.manifest.steps:
        raise UsageError(f"{request.timeline.folder / 'rulebook.yaml'} names no thresholds. Give it `steps`.")
    run = taped(request)
    name, whole, holdings = run.manifest.total, run.amount(run.manifest.total), Holdings(run)
    # Before any probe, whose warnings are not the day's.
    facts = basis(run, [name], not run.figure(name).gaps, doubts_of(run))
    in_force = (step for step in run.manifest.steps if {step.charge, step.test} <= run.program.definitions.keys())
    return Headroom(**facts, steps=tuple(_measured(holdings, step) for step in in_force), total=whole)


def _measured(holdings: Holdings, step: Step) -> StepHeadroom:
    prober = Prober(holdings, step)
    run, name = prober.run, str(step.charge)
    title, charge = title_of(run.request.timeline, run.edition.rules[name]), prober.charge(run)
    cells = [cell for _, _, cell in prober.rows(run, name)]
    needs = tuple(dict.fromkeys(need for cell in cells for need in run.needs(cell)))
    if run.is_set(name) or run.is_set(step.test):
        return StepHeadroom(name, title, step.by, "set", charge)
    if any(cell.needs for cell in cells):
        return StepHeadroom(name, title, step.by, "not assessed", needs=needs)
    tests = _distances(prober, run)
    nearest = _nearest(tests)
    trigger, edge = prober.trigger(nearest and (nearest.comparison, nearest.row))
    found = StepHeadroom(name, title, step.by, "crossed" if charge else "clear", charge, trigger=trigger, needs=needs)
    at_the_edge = (_decides(_nearest(_distances(prober, each)), prober.charge(each)) for each in edge)
    if not (_decides(nearest, charge) and all(at_the_edge)):
        note = _OVERRULED.format(step.test)
        if trigger and step.by == "all":
            gross = holdings.positions[VALUE].abs().sum()
            room, share = to_cents(EXACT.multiply(Decimal(gross), trigger.size)), _share(trigger.size, 1 + trigger.size)
            found = replace(found, distance=room, share=share)
            note += ", and the room is in the gross value of all the positions"
        return replace(found, note=f"{note}. {step.note}".strip())
    distance = nearest.found.distance if nearest and nearest.found.is_money else None
    return replace(
        found,
        distance=round(trigger.size, 2) if trigger and step.by == "adding" else distance,
        share=nearest.found.share if nearest else None,
        tests=tuple(each.found for each in tests),
        note=step.note,
    )


class _Test(NamedTuple):
    found: Distance
    comparison: Comparison
    row: int


def _distances(prober: Prober, run: Run) -> list[_Test]:
    rule, spell, tests = prober.step.test, speller(run.request.timeline), []
    for comparison in comparisons(run, rule):
        values, type_ = comparison.values(run, rule), run.program.node_types[comparison.measure]
        for row, path, _ in prober.rows(run, rule):
            amount, limit = (tidy(run.evaluation.cell(each, row).value, type_) for each in values)
            if isinstance(amount, Decimal) and isinstance(limit, Decimal):
                gap = EXACT.subtract(*((limit, amount) if comparison.rises else (amount, limit)))
                where, words = ", ".join(map(spell, path)), _words(prober, comparison.measure)
                found = Distance(where, words, amount, limit, gap, _share(gap, limit), type_ == MONEY)
                tests.append(_Test(found, comparison, row))
    return sorted(tests, key=lambda each: each.row)


def _share(gap: Decimal, limit: Decimal) -> Decimal | None:
    return EXACT.divide(gap, abs(limit)).quantize(_SHARE_PLACES, context=EXACT) if limit else None


def _nearest(tests: Sequence[_Test]) -> _Test | None:
    """In each row the farthest comparison decides, and of the rows, the nearest."""
    deciding = [max(row, key=lambda each: each.found.distance) for _, row in groupby(tests, lambda each: each.row)]
    deciding = [each for each in deciding if each.found.amount or each.found.limit]
    return min(deciding, key=lambda each: -1e9 if each.found.share is None else each.found.share, default=None)


def _decides(nearest: _Test | None, charge: Decimal) -> bool:
    """Whether the limit is passed just when there is a charge. A rule may work the charge out again, another way."""
    share = nearest.found.share if nearest else None
    return share is None or abs(share) < _AT_THE_LIMIT or (share < 0) == (charge > 0)


def _words(prober: Prober, node: Node) -> str:
    run = prober.run
    return wording(run.request.timeline, run.edition, prober.step.test, with_values=False).sentences(node).rstrip(".")
