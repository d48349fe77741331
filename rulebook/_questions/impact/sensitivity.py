"""`impact --sweep` and `impact --assumptions`: how the total moves with a parameter."""

import builtins
from collections.abc import Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Unpack

from interpreter.display import EXACT, plain_number, show, to_cents
from interpreter.types import AMOUNTS, MONEY, Scalar
from rulebook._engine import caveats
from rulebook._engine.address import Address
from rulebook._engine.run import Run
from rulebook._engine.values import read_value
from rulebook._errors import RefusedError, UsageError
from rulebook._output.blocks import Block, Either, Figure, Paragraph, Table, TableRow, headed, settled
from rulebook._questions._common.day_report import DayReport, basis
from rulebook._questions._common.options import Data, Day, RunOptions, open_request
from rulebook._questions._common.varying import amounts_of, as_typed, entry_of, is_count, varied

POINTS, MOST_POINTS = 11, 201
# Each assumed value is moved by this share of itself, or by the first of the smaller ones that its bounds allow.
NUDGES = tuple(map(Decimal, ("0.1", "0.05", "0.02", "0.01")))


@dataclass(frozen=True)
class Point:
    value: Decimal
    shown: str
    total: Decimal
    change: Decimal


@dataclass(frozen=True, kw_only=True)
class Sweep(DayReport):
    name: str
    current: str
    total: Decimal
    points: tuple[Point, ...]
    _lacks: tuple[str, ...]

    def _blocks(self) -> list[Block]:
        rows = [TableRow((p.shown, Figure(p.total), Figure(p.change, "change"))) for p in self.points]
        first, last, totals = self.points[0], self.points[-1], [p.total for p in self.points]
        answer = (
            f"From {first.shown} to {last.shown}, the total lies between {show(min(totals), MONEY)} and "
            f"{show(max(totals), MONEY)} at the points tried. It stands at {self.current}, which gives "
            f"{_total_words(self.total, self.complete)}."
        )
        return [
            *self._opening(self._aloud([f"Sweep of `{self.name}`"])[0], answer, self._lacks),
            Table((self.name, "Total ($)", "Change ($)"), rows, right=(0,)),
            *self._closing(),
        ]


@dataclass(frozen=True)
class Sensitivity:
    """`lower` or `higher` is None where a bound allows no move that way."""

    name: str
    value: str
    lower: Point | None
    higher: Point | None
    largest_change: Decimal


@dataclass(frozen=True, kw_only=True)
class Ranking(DayReport):
    total: Decimal
    ranking: tuple[Sensitivity, ...]
    _lacks: tuple[str, ...]

    def _blocks(self) -> list[Block]:
        def cells(point: Point | None) -> tuple[str, str | Figure]:
            return (point.shown, Figure(point.change, "change")) if point else ("at its bound", "")

        rows = [
            TableRow((self._titles[s.name], s.value, *cells(s.lower), *cells(s.higher), s.name))
            for s in self.ranking
            if s.largest_change
        ]
        still = [self._titles[each.name] for each in self.ranking if not each.largest_change]
        method = (
            f"Each assumed value is moved by itself, by "
            f"{NUDGES[0]:.0%} either way or by less where a bound intervenes. This shows which matter, and not how "
            f"far from {self._manifest.words.authority}'s they are. An assumed formula cannot be ranked."
        )
        answer = f"The total is {_total_words(self.total, self.complete)}. " + (
            f"A small move in “{rows[0].cells[0]}” changes it most, by {show(self.ranking[0].largest_change, MONEY)}."
            if rows
            else "No small move in an assumed value changes it."
        )
        # The values are ranked here, so a brief foot has only the rest. A full one adds our reasons.
        ranked = {each.name for each in self.ranking}
        rest = replace(self, assumptions=tuple(each for each in self.assumptions if each.name not in ranked))
        return [
            *self._opening("Assumed values, ranked by their effect", answer, self._lacks),
            Paragraph(method),
            *(
                [Table(("Rule", "Ours", "Lower", "Change ($)", "Higher", "Change ($)", "Name"), rows, right=(1, 2, 4))]
                if rows
                else []
            ),
            *headed("No effect from so small a move", Paragraph("; ".join(still) + "."), still),
            Either(settled(rest._closing(), full=False), settled(self._closing(), full=True)),
        ]


def _total_words(total: Decimal, complete: bool) -> str:
    return show(total, MONEY) + ("" if complete else " (incomplete)")


def _lacks(run: Run) -> tuple[str, ...]:
    return tuple(f"The total is incomplete without {need}." for need in run.needs(run.figure(run.manifest.total)))


def _point(run: Run, total: Decimal, value: Decimal, shown: str) -> Point:
    change = to_cents(EXACT.subtract(total, run.amount(run.manifest.total)))
    return Point(Decimal(plain_number(value)), shown, total, change)


def sweep(input: Data, as_of: Day, range: str, *, points: int = POINTS, **options: Unpack[RunOptions]) -> Sweep:
    """The total at evenly spaced values of one parameter. `range` reads NAME=A..B."""
    name, _, span = range.partition("=")
    low, dots, high = span.partition("..")
    if not (dots and low and high):
        raise UsageError(f"--sweep {range!r} needs a name and a range, as in var_decay=0.94..0.99.")
    if not 2 <= points <= MOST_POINTS:
        raise UsageError(f"--points takes a number from 2 to {MOST_POINTS}.")
    run = Run(open_request(input, as_of, options))
    address = run.address(name)
    if not isinstance(type_ := run.type_of(address), Scalar) or type_ not in AMOUNTS or not run.has_one_figure(address):
        raise UsageError(f"--sweep {name}: only one number or amount can be swept. For an entry, write NAME[KEY].")
    start, end = (Decimal(str(read_value(bound, type_, f"--sweep {name}"))) for bound in (low, high))
    current = run.figure(address).value
    whole = is_count(current, type_) and start == round(start) and end == round(end)
    places = 0 if whole else 2 if type_ == MONEY else 10
    values = dict.fromkeys(
        round(start + (end - start) * step / (points - 1), places) for step in builtins.range(points)
    )
    total = run.manifest.total
    totals = {v: Run(run.request, more_settings={str(address): as_typed(v, type_)}).amount(total) for v in values}
    found = tuple(_point(run, amount, value, show(value, type_)) for value, amount in totals.items())
    return Sweep(
        **basis(run, [total], not run.figure(total).gaps),
        name=str(address),
        current="not assessed" if current is None else show(current, type_),
        total=run.amount(total),
        points=found,
        _lacks=_lacks(run),
    )


def rank_assumptions(input: Data, as_of: Day, **options: Unpack[RunOptions]) -> Ranking:
    """The assumed values behind the total, in the order of how far a small move in each takes it."""
    run = Run(open_request(input, as_of, options))
    amount, total = run.amount(run.manifest.total), run.manifest.total
    ranking = []
    for assumed in caveats.assumptions(run, [total]):
        rule, types = run.edition.rules[assumed.name], amounts_of(run.edition, assumed.name)
        if types := {each: type_ for each, type_ in types.items() if rule.status_of(entry_of(each)) == "assumed"}:
            lower, higher = (_nudged(run, types, sign) for sign in (-1, 1))
            largest = max((abs(point.change) for point in (lower, higher) if point), default=Decimal("0.00"))
            value = f"{len(types)} values" if rule.entries else str(assumed.value)
            ranking.append(Sensitivity(assumed.name, value, lower, higher, largest))
    ranking.sort(key=lambda each: -each.largest_change)
    return Ranking(
        **basis(run, [total], not run.figure(total).gaps), total=amount, ranking=tuple(ranking), _lacks=_lacks(run)
    )


def _nudged(run: Run, types: Mapping[Address, Scalar], sign: int) -> Point | None:
    """The entries of a table move together, and its point's value is then the factor."""
    for nudge, must_be_whole in ((nudge, whole) for whole in (False, True) for nudge in NUDGES):
        factor, values = 1 + sign * nudge, {}
        for address, type_ in types.items():
            current = run.figure(address).value
            assert isinstance(current, Decimal)
            value = round(current * factor, 0 if is_count(current, type_) else 10)
            if value == current:
                # Rounding undid the move. Try the fraction first, and a whole step if the rules refuse that.
                value = current + sign if must_be_whole and is_count(current, type_) else round(current * factor, 10)
            values[address] = value
        try:
            total = varied(run, values)[0]
        except RefusedError:
            continue
        return _point(
            run, total, *((factor, f"all {sign * nudge:+.0%}") if address.keys else (value, show(value, type_)))
        )
    return None
