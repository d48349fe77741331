"""The breaks of many days, by line."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Literal

from interpreter.display import EXACT, to_cents
from rulebook._engine.values import total
from rulebook._output.blocks import Block, Bullets, Either, Figure, Heading, Paragraph, Table, TableRow, Trend, headed
from rulebook._questions._common.period_report import PeriodReport
from rulebook._questions.reconcile.comparing import ADDS_UP, AGREES, EXPLAINED, NOT_ASSESSED, ComparedLine
from rulebook._words import counted, first_few

# The share of days, in one direction, from which a break is steady: one odd day in ten does not hide it.
_STEADY = Decimal("0.9")
_MOST_DRAWN, _IN_VIEW, _MOST_NAMED = 6, 10, 10
_PATTERNS = {
    "steady": "in one direction on nine days in ten or more, as a value that differs would be",
    "one-off": "on one day only, as a waiver or a wrong input would be",
    "started": "on every day from its first to the end, as after a change of rule or value",
    "ended": "on every day from the start to its last, as before a change of rule or value",
    "recurring": "on and off, or in both directions",
}


@dataclass(frozen=True)
class ReconciledDay:
    as_of: date
    ok: bool
    # The lines whose difference starts there, deepest first, and those that could not be checked.
    breaks: tuple[str, ...]
    lines: tuple[ComparedLine, ...]


@dataclass(frozen=True)
class LineHistory:
    """A break's amount is theirs less ours: what is unexplained, or all of a charge that we do not have."""

    name: str
    title: str
    days_compared: int
    days_not_assessed: int
    days_in_break: int
    # One of: none, steady, one-off, started, ended, recurring, too few days (to say).
    pattern: str
    first_break: date | None = None
    last_break: date | None = None
    largest: Decimal | None = None
    largest_on: date | None = None
    # Over the days in break.
    mean: Decimal | None = None


@dataclass(frozen=True, kw_only=True)
class PeriodReconciliation(PeriodReport):
    """`ok` is true if every line agrees or is explained on every day that both sides have."""

    member: str | None
    rules_as_of: date | None
    statements: str
    tolerance: str
    # Those in break first, by the sum of their breaks.
    lines: tuple[LineHistory, ...]
    days: tuple[ReconciledDay, ...]
    only_in_statements: tuple[date, ...]
    only_in_input: tuple[date, ...]

    def _blocks(self) -> list[Block]:
        whose = f" of {self.member}" if self.member else ""
        rules = f"Rules of {self.rules_as_of}." if self.rules_as_of else "Each day is under its own rules."
        sides = {"a statement and no input": self.only_in_statements, "input and no statement": self.only_in_input}
        unshared = [
            f"{counted(len(days), 'day')} with {side}: {first_few(map(str, days), _MOST_NAMED)}."
            for side, days in sides.items()
            if days
        ]
        left_out = len(self.only_in_statements) + len(self.only_in_input) + len(self.failed)
        rest = f" {counted(left_out, 'other day')} could not be reconciled." if left_out else ""
        *opening, facts = self._opening(
            f"Reconciliation{whose} from {self.start} to {self.end}",
            f"{self._verdict()}{rest} The tolerance is {self.tolerance}.",
            f"Statements: {self.statements}. {rules}",
        )
        return [
            *opening,
            *([Bullets(unshared, "Not reconciled")] if unshared else []),
            facts,
            *self._by_line(),
            *self._charts(),
            *self._by_day(),
            *self._closing(),
        ]

    def _verdict(self) -> str:
        days, broken = counted(len(self.days), "day"), [line for line in self.lines if line.days_in_break]
        unchecked = first_few(line.title for line in self.lines if line.days_not_assessed)
        lacking = f" For want of an input, we cannot always check {unchecked}." if unchecked else ""
        if not broken:
            return (
                f"No line that we can check is in break on the {days}.{lacking}"
                if unchecked
                else (f"Every line agrees on the {days} reconciled.")
            )
        count = sum(any(map(_amount_of, day.lines)) for day in self.days)
        where = first_few(f"{line.title} ({counted(line.days_in_break, 'day')})" for line in broken)
        return f"The difference starts at {where}. There is a break on {count:,} of the {days} reconciled.{lacking}"

    def _by_line(self) -> list[Block]:
        rows = [
            TableRow(
                (
                    x.title,
                    f"{x.days_in_break:,} of {x.days_compared:,}",
                    *(str(day or "") for day in (x.first_break, x.last_break)),
                    *(_figure(amount, "change") for amount in (x.largest, x.mean)),
                    x.pattern if x.days_in_break else "" if x.days_compared else NOT_ASSESSED,
                )
            )
            for x in self.lines
        ]
        words = [f"{name.capitalize()}: {text}." for name, text in _PATTERNS.items() if name in self._patterns]
        meaning = (
            "A break is theirs less ours, once their figures stand in for the lines that a line is built on. "
            f"{' '.join(words)} Give --as-of for one day, and the values that would close its breaks."
        )
        return [
            Heading("Breaks by line"),
            Table(("Line", "Days in break", "First", "Last", "Largest ($)", "Mean ($)", "Pattern"), rows, right=(1,)),
            *([Paragraph(meaning)] if self._patterns - {"none"} else []),
        ]

    @property
    def _patterns(self) -> set[str]:
        return {line.pattern for line in self.lines}

    def _line_on_each_day(self, name: str) -> list[ComparedLine | None]:
        return [next((line for line in day.lines if line.name == name), None) for day in self.days]

    def _charts(self) -> list[Block]:
        dates, broken = [day.as_of for day in self.days], [line for line in self.lines if line.days_in_break]
        series = [
            (line.title, [(_amount_of(x) or x.unexplained) if x else None for x in self._line_on_each_day(line.name)])
            for line in broken[:_MOST_DRAWN]
        ]
        totals, charts = self._line_on_each_day(self._manifest.total), list[Block]()
        if series:
            largest = f", the {_MOST_DRAWN} largest" * (len(broken) > _MOST_DRAWN)
            charts.append(Trend(f"Theirs less ours, by the line at which it starts{largest}", dates, series))
        if title := next((line.title for line in totals if line), None):
            sides = [
                ("Theirs", [x.theirs if x else None for x in totals]),
                ("Ours", [x.ours if x else None for x in totals]),
            ]
            charts.append(Either([], [Trend(title, dates, sides)]))
        return charts if len(dates) > 1 else []

    def _by_day(self) -> list[Block]:
        titles, totals = {line.name: line.title for line in self.lines}, self._line_on_each_day(self._manifest.total)
        rows = [
            TableRow(
                (
                    str(day.as_of),
                    *((_figure(x.theirs if x else None), _figure(x.ours if x else None)) if any(totals) else ()),
                    *([_figure(x.difference if x else None, "change")] if any(totals) else ()),
                    ", ".join(titles[line.name] for line in day.lines if _amount_of(line)),
                )
            )
            for day, x in zip(self.days, totals, strict=True)
        ]
        amounts = ("Their total ($)", "Ours ($)", "Difference ($)") if any(totals) else ()
        headings, more = ("Day", *amounts, "In break"), len(rows) - _IN_VIEW
        breaks = [
            TableRow((str(day.as_of), x.title, Figure(x.theirs), _figure(x.ours), Figure(amount, "change"), x.result))
            for day in self.days
            for x in day.lines
            if (amount := _amount_of(x))
        ]
        every = Table(("Day", "Line", "Theirs ($)", "Ours ($)", "Break ($)", "Result"), breaks, in_view=_IN_VIEW)
        brief: list[Block] = [Heading("The latest days" if more > 0 else "By day"), Table(headings, rows[-_IN_VIEW:])]
        brief += [Paragraph("--format html or xlsx has every day and every break.")] * (more > 0)
        full: list[Block] = [Heading("By day"), Table(headings, rows, in_view=_IN_VIEW)]
        return [Either(brief, [*full, *headed("Every break", every, breaks)])]


def _figure(amount: Decimal | None, style: Literal["money", "change"] = "money") -> str | Figure:
    return "" if amount is None else Figure(amount, style)


def _amount_of(line: ComparedLine) -> Decimal | None:
    """None unless a difference starts at the line."""
    if line.result in (AGREES, EXPLAINED, NOT_ASSESSED):
        return None
    return line.difference if line.result == ADDS_UP else line.unexplained or line.theirs


def histories(days: Sequence[ReconciledDay]) -> tuple[LineHistory, ...]:
    by_name: dict[str, dict[date, ComparedLine]] = {}
    for day in days:
        for line in day.lines:
            by_name.setdefault(line.name, {})[day.as_of] = line
    weights = {name: total(abs(_amount_of(x) or Decimal(0)) for x in lines.values()) for name, lines in by_name.items()}
    return tuple(_history(by_name[name]) for name in sorted(by_name, key=lambda name: -weights[name]))


def _history(lines: dict[date, ComparedLine]) -> LineHistory:
    compared = {day: _amount_of(line) for day, line in lines.items() if line.result != NOT_ASSESSED}
    breaks = {day: amount for day, amount in compared.items() if amount}
    # A line that is not in force has only its name for a title.
    named = max(reversed(lines.values()), key=lambda line: line.title != line.name)
    counts = named.name, named.title, len(compared), len(lines) - len(compared), len(breaks)
    if not breaks:
        return LineHistory(*counts, "none")
    worst, mean = max(breaks, key=lambda day: abs(breaks[day])), EXACT.divide(total(breaks.values()), len(breaks))
    pattern = _pattern(list(compared.values()))
    return LineHistory(*counts, pattern, min(breaks), max(breaks), breaks[worst], worst, to_cents(mean))


def _pattern(amounts: Sequence[Decimal | None]) -> str:
    signs = [amount > 0 for amount in amounts if amount]
    if len(amounts) < 3:
        return "too few days"
    if len(signs) == 1:
        return "one-off"
    # Two quiet days at one end are a change, however many days follow them.
    if all(amounts[-len(signs) :]) and len(amounts) > len(signs) + 1:
        return "started"
    if all(amounts[: len(signs)]) and len(amounts) > len(signs) + 1:
        return "ended"
    return "steady" if max(map(signs.count, (True, False))) >= _STEADY * len(amounts) else "recurring"
