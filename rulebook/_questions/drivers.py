"""`drivers`: each position's share of the risk, what it adds to the other lines, and the total without it."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Annotated, Any, Unpack

import numpy as np
import polars as pl

from interpreter.columns.indexes import Index
from interpreter.columns.tape import Floats
from interpreter.display import EXACT, plain_number, show, to_cents
from interpreter.problems import did_you_mean
from interpreter.types import MONEY
from rulebook._engine.go_live import doubts_of
from rulebook._engine.lines import REMAINDER, statement_lines
from rulebook._engine.portfolio.holdings import VALUE, Holdings, has_portfolio, table_of, varied
from rulebook._engine.portfolio.shares import position_numbers, row_shares, shares_of, taped
from rulebook._engine.values import total
from rulebook._errors import RulebookError, UsageError
from rulebook._inputs.cells.parsing import as_text
from rulebook._inputs.forms import ROW
from rulebook._inputs.tables.headings import headed
from rulebook._output.blocks import Bars, Block, Either, Figure, Heading, Paragraph, Table, TableRow
from rulebook._questions._common.day_report import DayReport, basis
from rulebook._questions._common.declaring import Option, question
from rulebook._questions._common.line_changes import closable, lacks_of
from rulebook._questions._common.options import Data, Day, RunOptions, open_request
from rulebook._words import counted, first_few

__all__ = ["Driver", "DriverGroup", "Drivers", "drivers"]

_BLANK = "(blank)"
_UNEVEN = (
    "These lines do not grow in proportion to the positions: {}. Their figures say what a little more of a position "
    "would add, and do not add up to the line."
)


@dataclass(frozen=True, kw_only=True)
class _Part:
    value: Decimal
    share: Decimal
    # The total without its rows, and that less the total with them. Only the largest have these.
    if_closed: Decimal | None
    change_if_closed: Decimal | None
    # What it adds to each other line that it moves.
    lines: Mapping[str, Decimal]


@dataclass(frozen=True, kw_only=True)
class Driver(_Part):
    book: str
    security: str
    quantity: Decimal


@dataclass(frozen=True, kw_only=True)
class DriverGroup(_Part):
    name: str


@dataclass(frozen=True, kw_only=True)
class Drivers(DayReport):
    # The largest shares first, whatever their sign.
    positions: tuple[Driver, ...]
    by: str | None
    groups: tuple[DriverGroup, ...]
    # The rule that is shared out, and its figure.
    rule: str
    charge: Decimal
    total: Decimal
    # For each line whose shares do not add up to it, the line less their sum.
    unallocated: Mapping[str, Decimal]
    _top: int
    _lacks: Sequence[str]
    _lines: Mapping[str, Decimal]

    def _blocks(self) -> list[Block]:
        title, whole = self._titles[self.rule], self._manifest.words.total
        answer = f"The {title} is {show(self.charge, MONEY)}, in a {whole} of {show(self.total, MONEY)}"
        answer += "." if self.complete else ", which is incomplete."
        if self.positions and (first := max(self.positions, key=lambda each: each.share)).share > 0:
            answer += f" The largest share is that of {self._label(first)}: {show(first.share, MONEY)}."
        how = (
            f"A share is how much the {title} moves as the position is scaled: 1% more of the position adds about 1% "
            f"of its share. A hedge has a negative share. “If closed” is the whole {whole} worked out again without "
            "the position's rows. It can differ widely from the share, since floors, thresholds and hedges then shift."
        )
        blocks = [*self._opening("Drivers", answer, self._lacks), Paragraph(how)]
        if self.by:
            blocks += self._section(f"By {self.by}", self.by, self.groups)
        blocks += self._section("By position", "Position", self.positions)
        return [*blocks, *self._closing()]

    def _label(self, part: _Part) -> str:
        if isinstance(part, DriverGroup):
            return part.name
        assert isinstance(part, Driver)
        return closable(self._position(part.book, part.security), part.book, part.security)

    def _section(self, heading: str, noun: str, parts: Sequence[_Part]) -> list[Block]:
        def tables(shown: int) -> list[Block]:
            others: list[Block] = [
                Heading("What each adds to the other lines", 3),
                self._other_lines(noun, parts, shown),
            ]
            if uneven := [f"“{self._titles[name]}”" for name in self.unallocated if name != self.rule]:
                others += [Paragraph(_UNEVEN.format(", ".join(uneven)))]
            return [self._shares(noun, parts, shown), *(others if self._lines else [])]

        drawn = sorted(((self._label(each), each.share) for each in parts[: self._top]), key=lambda bar: -bar[1])
        chart = Bars(f"Largest shares of the {self._titles[self.rule]}", [bar for bar in drawn if bar[1]])
        return [Heading(heading), *[chart] * bool(chart.amounts), Either(tables(self._top), tables(len(parts)))]

    def _shares(self, noun: str, parts: Sequence[_Part], shown: int) -> Table:
        def row(label: str, value: Decimal | None, share: Decimal, *closed: str | Figure, **how: Any) -> TableRow:
            of_whole = Figure(EXACT.divide(share, self.charge), "share") if self.charge else ""
            return TableRow(
                (label, "" if value is None else Figure(value), Figure(share), of_whole, *(closed or ("", ""))), **how
            )

        rows = [row(self._label(p), p.value, p.share, *_closed(p)) for p in parts[:shown]]
        if rest := parts[shown:]:
            rows.append(row(counted(len(rest), "other"), total(p.value for p in rest), total(p.share for p in rest)))
        if self.rule in self.unallocated:
            rows.append(row("Not from any position", None, self.unallocated[self.rule]))
        rows.append(row("All, net", total(p.value for p in parts), self.charge, is_total=True))
        headings = (noun, "Value ($)", "Share ($)", "Of the charge", "If closed ($)", "Change ($)")
        return Table(headings, rows, in_view=self._top if shown > self._top else None)

    def _other_lines(self, noun: str, parts: Sequence[_Part], shown: int) -> Table:
        def row(label: str, group: Sequence[_Part]) -> TableRow:
            amounts = (total(each.lines.get(name, Decimal(0)) for each in group) for name in self._lines)
            return TableRow((label, *(Figure(amount) if amount else "" for amount in amounts)))

        rows = [row(self._label(each), [each]) for each in parts[:shown]]
        rows += [row(counted(len(parts) - shown, "other"), parts[shown:])] * (len(parts) > shown)
        rows.append(TableRow(("The whole line", *map(Figure, self._lines.values())), is_total=True))
        headings = (noun, *(f"{self._titles[name]} ($)" for name in self._lines))
        return Table(headings, rows, in_view=self._top if shown > self._top else None)


def _closed(part: _Part) -> tuple[Figure, ...]:
    if part.if_closed is None or part.change_if_closed is None:
        return ()
    return Figure(part.if_closed), Figure(part.change_if_closed, "change")


@question("drivers", button=(24, "Drivers"), applies=has_portfolio)
def drivers(
    input: Data,
    as_of: Day,
    *,
    top: Annotated[int, Option("For how many of the largest to work out the total without each.", most=200)] = 20,
    by: Annotated[str | None, Option("Also group by this column of the positions' file.", "HEADING")] = None,
    **options: Unpack[RunOptions],
) -> Drivers:
    """Which positions make the figure: each one's share of the risk, and the total without it."""
    if top < 1:
        raise UsageError("--top takes a number of at least 1.")
    run = taped(open_request(input, as_of, options))
    whole, holdings = run.amount(run.manifest.total), Holdings(run)
    risk = run.address(holdings.names.risk).name
    figures, lines = {risk: run.amount(risk)}, statement_lines(run)
    figures |= {line.name: line.amount for line in lines if line.amount and line.name != REMAINDER}
    of_rows = {name: row_shares(holdings, run.evaluation.value(name)) for name in figures}
    of_rows = {name: shares for name, shares in of_rows.items() if name == risk or shares.any()}
    sharing = _Sharing(holdings, whole, figures, of_rows, top)

    netted = holdings.positions.rows()
    positions = tuple(
        Driver(book=netted[n][0], security=netted[n][1], quantity=Decimal(plain_number(netted[n][2])), **fields)
        for n, fields in sharing.parts(position_numbers(holdings), [f"{each[1]}" for each in netted])
    )
    groups: tuple[DriverGroup, ...] = ()
    if by is not None:
        names, numbers = np.unique(_labels(holdings, by).fill_null(_BLANK).to_numpy(), return_inverse=True)
        groups = tuple(DriverGroup(name=names[n], **fields) for n, fields in sharing.parts(numbers, list(names)))
    doubts = [*sharing.failures, *doubts_of(run)]
    if rest := sharing.unallocated.get(risk):
        why = "you have set it, or a part of it" if run.settings.rules else "it does not grow in proportion to them"
        doubts.insert(0, f"The positions' shares of `{risk}` leave {show(rest, MONEY)} of it unexplained: {why}.")
    return Drivers(
        **basis(run, [run.manifest.total], not run.figure(run.manifest.total).gaps, doubts),
        positions=positions,
        by=by,
        groups=groups,
        rule=risk,
        charge=figures[risk],
        total=whole,
        unallocated=sharing.unallocated,
        _top=top,
        _lacks=lacks_of(lines),
        _lines={name: figures[name] for name in of_rows if name != risk},
    )


class _Sharing:
    """The first of `of_rows` is the risk."""

    def __init__(
        self,
        holdings: Holdings,
        whole: Decimal,
        figures: Mapping[str, Decimal],
        of_rows: Mapping[str, Floats],
        top: int,
    ) -> None:
        self.holdings, self.whole, self.figures, self.of_rows, self.top = holdings, whole, figures, of_rows, top
        self.unallocated: dict[str, Decimal] = {}
        self.failures: list[str] = []

    def parts(self, numbers: Index, labels: Sequence[str]) -> Iterator[tuple[int, dict[str, Any]]]:
        """`numbers` puts each row in a part. Each part's number and fields, the largest share first."""
        shares = {
            name: shares_of(self.figures[name], rows, numbers, len(labels)) for name, rows in self.of_rows.items()
        }
        self.unallocated = self.unallocated or {name: each.rest for name, each in shares.items() if each.rest}
        risk = shares.pop(next(iter(shares))).amounts
        values = (
            self.holdings.rows.group_by(part=pl.Series(numbers)).agg(pl.col(VALUE).sum()).sort("part")[VALUE].to_list()
        )
        for rank, n in enumerate(sorted(range(len(labels)), key=lambda n: (-abs(risk[n]), -abs(values[n])))):
            closed = self._without(numbers == n, labels[n]) if rank < self.top else None
            yield (
                n,
                {
                    "value": to_cents(values[n]),
                    "share": risk[n],
                    "if_closed": closed,
                    "change_if_closed": None if closed is None else EXACT.subtract(closed, self.whole),
                    "lines": {name: each.amounts[n] for name, each in shares.items() if each.amounts[n]},
                },
            )

    def _without(self, rows: Any, label: str) -> Decimal | None:
        holdings, name = self.holdings, self.holdings.run.manifest.total
        try:
            run = varied(holdings.run, holdings.edited(holdings.frame.filter(~rows)))
            amount = run.amount(name)
        except RulebookError as error:
            self.failures.append(f"Without {label} there is no figure: {str(error).splitlines()[0]}")
            return None
        if set(run.figure(name).gaps) != set(holdings.run.figure(name).gaps):
            self.failures.append(f"Without {label}, other lines can be assessed, so the two totals are not alike.")
        run.evaluation.release()
        return amount


def _labels(holdings: Holdings, by: str) -> pl.Series:
    """For each row, its cell in a declared column, in one that could have stood in the table, or under a heading."""
    run, frame, table = holdings.run, holdings.frame, holdings.names.table
    if by in holdings.spec.columns:
        return as_text(frame[by])
    guests = [spec for spec in run.request.timeline.tables.values() if spec.may_stand_in == table]
    for spec in (each for each in guests if by in each.columns):
        listed, default = table_of(run, spec.name).frame.drop_nulls(spec.key[0]), spec.columns[by].default
        return as_text(frame[spec.key[0]].replace_strict(listed[spec.key[0]], listed[by], default=default))
    columns = run.request.dataset.raw(table).columns
    if (cells := headed(columns, by)) is None:
        known = [*(each.name for each in columns), *(name for spec in guests for name in spec.columns)]
        hint = did_you_mean(by, known, f"You can group by {first_few(dict.fromkeys(known), 20)}.")
        raise UsageError(f"--by {by}: {run.request.files[table]} has no such column. {hint}")
    return as_text(cells.gather(frame[ROW]))
