"""`evaluate`: the statement of the total, or the figures of the rules asked for."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Annotated, Unpack

from interpreter.display import EXACT, show
from interpreter.runtime.evaluation import Cell
from interpreter.types import MONEY, Scalar, Type
from rulebook._engine import caveats
from rulebook._engine.address import Address
from rulebook._engine.caveats import Assumption
from rulebook._engine.failures import fault_error
from rulebook._engine.go_live import OtherReading, other_readings
from rulebook._engine.lines import Line, Winner, make_line, public_names, statement_lines, winners
from rulebook._engine.run import Run
from rulebook._engine.values import Value, tidy
from rulebook._errors import UsageError
from rulebook._inputs.controls import ControlTotals, SideTotals
from rulebook._output.blocks import Bars, Block, Cites, Figure, Opens, Table, TableRow, titled
from rulebook._output.report import Report
from rulebook._questions._common.day_report import DayReport, basis
from rulebook._questions._common.declaring import Option, question
from rulebook._questions._common.options import Data, Day, RunOptions, open_request, to_names
from rulebook._questions._common.total_range import Swing, TotalRange, range_blocks, total_range
from rulebook._rules.in_words import speller
from rulebook._words import shell_word

__all__ = [
    "Assumption",
    "ControlTotals",
    "Line",
    "OtherReading",
    "Report",
    "SideTotals",
    "Statement",
    "Swing",
    "TotalRange",
    "Winner",
    "evaluate",
]


@dataclass(frozen=True, kw_only=True)
class Statement(DayReport):
    """`values` has None for a figure that is not assessed, and no entry for a rule that is not in force."""

    values: Mapping[str, Value]
    # What each figure lacks: those with no value, and those that went ahead without a part.
    not_assessed: Mapping[str, tuple[str, ...]]
    incomplete: Mapping[str, tuple[str, ...]]
    # Empty, with no total, when only some rules were asked for.
    lines: tuple[Line, ...]
    total: Decimal | None
    winners: tuple[Winner, ...]
    other_readings: tuple[OtherReading, ...]
    # Only if it was asked for.
    range: TotalRange | None = None
    _total_line: Line | None
    _also: tuple[Line, ...]
    _asked: tuple[TableRow, ...]

    def _blocks(self) -> list[Block]:
        shown = [line.name for line in self.lines] if self._total_line else list(self.values)
        lacks = [
            f"{self._titles.get(name, name)} {verb} {'; '.join(needs[name])}."
            for verb, needs in (("needs", self.not_assessed), ("is incomplete without", self.incomplete))
            for name in shown
            if name in needs
        ]
        if (total := self._total_line) and self.total is not None:
            short = "" if self.complete else ", but it is incomplete"
            answer = f"The {total.title} is {show(self.total, MONEY)}{short}."
            answer += f" {self.range.sentence}" if self.range else ""
            blocks = self._opening(total.title, answer, lacks, lacking="Not assessed, so left out of the total")
            blocks += [*self._statement(total), *(range_blocks(self.range) if self.range else ())]
        else:
            label, _, value = self._asked[0].cells if len(self._asked) == 1 else ("", "", "")
            name, space, _ = str(label).partition(" (incomplete)")
            one = self._aloud([f"`{name}` is {value}{', but it is incomplete' * bool(space)}."])[0]
            answer = one if label else f"Here are the {len(self._asked):,} figures that you asked for."
            blocks = [*self._opening("Figures", answer, lacks), Table(("Rule", "Section", "Value"), self._asked, (2,))]
        return [*blocks, *titled("Which leg won", self._contests()), *self._closing()]

    def _statement(self, total: Line) -> list[Block]:
        def share(line: Line) -> str | Figure:
            return Figure(EXACT.divide(line.amount, self.total), "share") if line.amount and self.total else ""

        def rows() -> Iterator[TableRow]:
            for line in self.lines:
                yield TableRow((*_named(line), "", _amount(line), share(line)))
                yield from (TableRow((*_named(p), _amount(p), "", ""), indent=1) for p in line.parts)
            yield TableRow((*_named(total), "", _amount(total), share(total)), is_total=True)
            yield from (TableRow((*_named(a), _amount(a), "", ""), indent=1) for a in self._also if a.amount)

        drawn = [(line.title, line.amount) for line in self.lines if line.amount]
        return [
            Table(("Line", "Section", "Of which ($)", "Amount ($)", "Share"), list(rows())),
            Bars(f"{total.title}, by line", sorted(drawn, key=lambda bar: -bar[1])),
        ]

    def _book(self, book: str) -> str:
        return speller(self._timeline)(book) if book.islower() else book

    def _contests(self) -> list[str]:
        def leg(name: str, amount: Decimal) -> str:
            return f"{self._titles.get(name, name)} {show(amount, MONEY)}"

        sentences = []
        for each in self.winners:
            won = " ties with ".join(leg(name, each.candidates[name]) for name in each.legs)
            lost = " and ".join(leg(name, amount) for name, amount in each.candidates.items() if name not in each.legs)
            book = f", {self._book(each.book)}" if each.book else ""
            added = "".join(f" {leg(name, amount)} is added." for name, amount in each.added.items())
            sentences += [f"{self._titles[each.rule]}{book}: {won}{lost and ' beats ' + lost}.{added}"]
        return sentences


def _named(line: Line) -> tuple[str, str]:
    """Its title and its section. On the page, they open its derivation and its rule."""
    label = f"{line.title} ({line.state})" if line.state in ("incomplete", "set", "supplied") else line.title
    return Opens(label, "explain", {"rule": line.name}, in_place=True), Cites(line.section, line.name)


def _amount(line: Line) -> str | Figure:
    return line.state if line.amount is None or line.state == "none supplied" else Figure(line.amount)


@question("evaluate", button=(10, "Statement"))
def evaluate(
    input: Data,
    as_of: Day,
    *,
    rule: Annotated[str | Sequence[str], Option("Only this rule, or NAME[KEY].", "NAME")] = (),
    range: Annotated[bool, Option("Also the range of the total, over the plausible ranges of our values.")] = False,
    **options: Unpack[RunOptions],
) -> Statement:
    """The statement for one day, or only the figures of some rules."""
    if range and rule:
        raise UsageError("--range is of the total, so it cannot go with --rule. Give one or the other.")
    run, only = Run(open_request(input, as_of, options), tracing=True), to_names(rule)
    manifest, rules = run.manifest, run.edition.rules
    asked = [run.address(text) for text in only or [manifest.total]]
    figures = {label: entry for address in asked for label, entry in _figures(run, address)}
    complete = not any(cell.needs or cell.gaps for cell, _ in figures.values())
    lines = () if only else statement_lines(run)
    failures = []
    for name in [] if only else public_names(manifest, run.edition):
        figures.setdefault(name, (cell := run.figure(name), run.program.types[name]))
        # The total did without it, so its fault costs only its own figure.
        failures += [f"`{name}` has no value. {fault_error(cell.fault, run)}".split("\n")[0]] if cell.fault else []

    readings, names = other_readings(run, lambda other: other.amounts(asked)), [address.name for address in asked]
    cells = {label: cell for label, (cell, _) in figures.items()} | {
        line.name: run.figure(line.name) for line in lines if line.name in rules
    }
    return Statement(
        **basis(run, names, complete, [*(each.sentence for each in readings), *failures]),
        values={label: tidy(cell.value, type_) for label, (cell, type_) in figures.items()},
        not_assessed={label: run.needs(cell) for label, cell in cells.items() if cell.needs},
        incomplete={label: run.needs(cell) for label, cell in cells.items() if cell.gaps},
        lines=lines,
        total=None if only else run.amount(manifest.total),
        winners=tuple(winners(run, caveats.rests_on(run, names))),
        other_readings=readings,
        range=total_range(run) if range else None,
        _total_line=None if only else make_line(run, manifest.total),
        _also=tuple(make_line(run, name) for name in manifest.also if name in rules and not only),
        _asked=tuple(_asked_row(run, label, *figure) for label, figure in figures.items() if only),
    )


def _figures(run: Run, address: Address) -> Iterator[tuple[str, tuple[Cell, Type]]]:
    """One figure where there is one, and otherwise each row under its own address."""
    rule = run.edition.rules[address.name]
    if run.has_one_figure(address):
        found = [(address, run.figure(address))]
    elif rule.entries or isinstance(run.type_of(address), Scalar):
        found = [(Address(address.name, path), cell) for path, cell in run.rows(address)]
    else:
        raise UsageError(
            f"`{address}` is {run.type_of(address)}. See it with `rulebook explain --rule {shell_word(str(address))}`."
        )
    for each, cell in found:
        yield str(each), (run.require(cell, f"`{each}`", rule.has("optional")), run.type_of(each))


def _asked_row(run: Run, label: str, cell: Cell, type_: Type) -> TableRow:
    value = "not assessed" if cell.value is None else show(cell.value, type_)
    name = label.partition("[")[0]
    return TableRow((f"{label} (incomplete)" if cell.gaps else label, run.edition.section(name), value))
