"""`headroom`: how far the day is from each step in the rules, and a move that would cross it."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from itertools import groupby
from typing import Unpack

from interpreter.display import EXACT, show
from interpreter.syntax.nodes import Node
from interpreter.types import MONEY, RATE
from rulebook._engine.go_live import doubts_of
from rulebook._engine.portfolio.holdings import Holdings
from rulebook._engine.portfolio.shares import taped
from rulebook._engine.portfolio.steps import Comparison, comparisons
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
    "all": "change in the size of all the positions, up to a thousandfold,",
    "one": "trade in the one position that counts most",
    "prices": "move of all prices together",
    "adding": "change in the amounts",
}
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
        rows = [
            TableRow(
                (
                    step.title,
                    step.state + " (incomplete)" * (bool(step.needs) and step.charge is not None),
                    Figure(step.charge) if step.charge else "",
                    "" if step.distance is None else Figure(step.distance),
                    "" if step.share is None else Figure(step.share, "share"),
                )
            )
            for step in self.steps
        ]
        how = (
            "The distance is from today's figure to the limit, and is negative once that is passed. Each move below "
            "was found by working the rules out again. It is one way to cross the line; a smaller one may exist."
        )
        blocks = [
            *self._opening("Headroom", answer, lacks),
            Table(("Step", "State", "Its figure ($)", "Distance ($)", "Of the limit"), rows),
            Paragraph(how),
        ]
        for step in (each for each in self.steps if each.state in ("clear", "crossed")):
            blocks += [Heading(step.title), Bullets(self._aloud(filter(None, (_crossing(step), step.note))))]
            headings = ("Where", "What is measured", "Now", "Limit", "Distance")
            blocks += [Table(headings, list(map(_test_row, step.tests)), (2, 3, 4))] * bool(step.tests)
        return [*blocks, *self._closing()]


def _crossing(step: StepHeadroom) -> str:
    if not step.trigger:
        return f"We found no {_TRIED[step.by]} that would {'end' if step.charge else 'bring'} it."
    if step.charge:
        return f"It would end if {step.trigger.words}."
    return f"It would start, at {show(step.trigger.charge, MONEY)}, if {step.trigger.words}."


def _test_row(test: Distance) -> TableRow:
    amounts = (test.amount, test.limit, test.distance)
    shown = (show(each, MONEY) if test.is_money else show(round(each, 4), RATE) for each in amounts)
    return TableRow((test.row, test.measure, *shown))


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
    tests = sorted(_distances(prober), key=lambda each: each[2])
    # In each row the farthest comparison decides, and of the rows, the nearest.
    deciding = [max(row, key=lambda each: each[0].distance) for _, row in groupby(tests, lambda each: each[2])]
    deciding = [each for each in deciding if each[0].amount or each[0].limit]
    nearest = min(deciding, key=lambda each: -1e9 if each[0].share is None else each[0].share, default=None)
    trigger = prober.trigger(nearest and nearest[1:])
    distance = nearest[0].distance if nearest and nearest[0].is_money else None
    return StepHeadroom(
        name=name,
        title=title,
        by=step.by,
        state="crossed" if charge else "clear",
        charge=charge,
        distance=round(trigger.size, 2) if trigger and step.by == "adding" else distance,
        share=nearest[0].share if nearest else None,
        trigger=trigger,
        tests=tuple(each[0] for each in tests),
        needs=needs,
        note=step.note,
    )


def _distances(prober: Prober) -> Iterator[tuple[Distance, Comparison, int]]:
    run, rule = prober.run, prober.step.test
    timeline = run.request.timeline
    for comparison in comparisons(run, rule):
        values, type_ = comparison.values(run, rule), run.program.node_types[comparison.measure]
        for row, path, _ in prober.rows(run, rule):
            amount, limit = (tidy(run.evaluation.cell(each, row).value, type_) for each in values)
            if isinstance(amount, Decimal) and isinstance(limit, Decimal):
                gap = EXACT.subtract(*((limit, amount) if comparison.rises else (amount, limit)))
                share = EXACT.divide(gap, abs(limit)).quantize(_SHARE_PLACES, context=EXACT) if limit else None
                where, words = ", ".join(map(speller(timeline), path)), _words(prober, comparison.measure)
                yield Distance(where, words, amount, limit, gap, share, type_ == MONEY), comparison, row


def _words(prober: Prober, node: Node) -> str:
    run = prober.run
    return wording(run.request.timeline, run.edition, prober.step.test, with_values=False).sentences(node).rstrip(".")
