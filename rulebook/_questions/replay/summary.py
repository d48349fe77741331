"""`replay`: its report."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal
from hashlib import sha256
from pathlib import Path

import polars as pl

from interpreter.display import EXACT, show, to_cents
from interpreter.types import MONEY
from rulebook._engine.period.outcome import COMPLETE, DATE, HISTORY_COMPLETE, Outcome, from_parquet
from rulebook._engine.period.plan import Plan
from rulebook._engine.period.running import Results
from rulebook._engine.period.source import Source
from rulebook._engine.values import total
from rulebook._errors import UsageError
from rulebook._inputs.cells.parsing import as_text
from rulebook._output.blocks import Block, Bullets, Figure, Heading, Paragraph, Table, TableRow, Trend
from rulebook._output.report import Attachment, Report
from rulebook._questions._common.period_report import Failure, PeriodReport, period_basis
from rulebook._questions.replay.outputs import Outputs, as_csv, in_csv, labelled
from rulebook._words import counted, first_few, spelt_out

_MOST_DRAWN = 6


@dataclass(frozen=True)
class MemberSummary:
    member: str | None
    days: int
    first: date
    last: date
    incomplete_days: int
    average: Decimal
    highest: Decimal
    highest_on: date
    # Days whose total uses an earlier day's figure that was incomplete.
    incomplete_history_days: int
    # SHA-256 of all the subject's figures, so that a receipt covers each of them.
    digest: str


@dataclass(frozen=True, kw_only=True)
class Replay(PeriodReport):
    """The summary of a replay. `figures()` and `fed(TABLE)` give its tables."""

    rules_as_of: date | None
    members: tuple[MemberSummary, ...]
    # How many of them were taken from an earlier run that stopped.
    resumed: int
    written: Mapping[str, str]
    _title: str
    _subject: str
    _outcomes: Sequence[Outcome]
    # Draws the page of charts.
    _chart: Callable[["Replay"], str] | None = field(default=None, compare=False)

    def _for_a_receipt(self) -> tuple[Report, list[Path]]:
        return replace(self, written={}, resumed=0), list(map(Path, self.written.values()))

    def _attachments(self) -> list[Attachment]:
        if not (self._outcomes and self._chart):
            return []
        return [
            Attachment("figures.csv", as_csv(self.figures()), "Each day's figures"),
            Attachment("charts.html", self._chart(self).encode(), "Charts of every line"),
            *(
                Attachment(f"{name}.csv", as_csv(self.fed(name)), f"The {name} that it made")
                for name in self._outcomes[0].fed
            ),
        ]

    def figures(self) -> pl.DataFrame:
        """A row for each subject and day, and a column for each public name."""
        return self._joined([each.figures for each in self._outcomes])

    def fed(self, table: str) -> pl.DataFrame:
        """A table as the replay fed it to itself. Given to `evaluate`, it repeats any day."""
        if self._outcomes and table not in (tables := self._outcomes[0].fed):
            raise UsageError(f"The replay fed no table `{table}`. It fed: {', '.join(tables) or 'none'}.")
        frame = self._joined([each.fed[table] for each in self._outcomes])
        return frame.drop(self._subject) if [each.member for each in self._outcomes] == [None] else frame

    def _joined(self, parts: Sequence[bytes]) -> pl.DataFrame:
        frames = labelled(parts, [each.member for each in self._outcomes], self._subject)
        return pl.concat(frames).collect() if frames else pl.DataFrame()

    @property
    def _rules(self) -> str:
        return (
            f"Every day under the rules of {self.rules_as_of}." if self.rules_as_of else "Each day under its own rules."
        )

    def _head(self) -> list[Block]:
        incomplete = sum(each.incomplete_days for each in self.members)
        facts = []
        if self.members:
            top = max(self.members, key=lambda each: each.highest)
            whose = f", for {spelt_out(top.member)}" if top.member and len(self.members) > 1 else ""
            average = f"averaged {show(top.average, MONEY)} and " * (len(self.members) == 1)
            facts.append(f"The {self._title} {average}peaked at {show(top.highest, MONEY)} on {top.highest_on}{whose}.")
        facts += [f"{counted(len(self.members), self._noun)}, {counted(sum(m.days for m in self.members), 'total')}."]
        facts += [f"{incomplete:,} of them incomplete: see `complete` in the output."] if incomplete else []
        if in_doubt := sum(each.incomplete_history_days for each in self.members):
            facts.append(f"{in_doubt:,} resting on an incomplete figure of an earlier day: see `{HISTORY_COMPLETE}`.")
        facts += [f"{counted(self.resumed, self._noun)} taken from the run that stopped."] if self.resumed else []
        facts += [f"{counted(len(self.failed), self._noun)} FAILED: see below."] if self.failed else []
        facts += [] if self.members else ["Nothing was written."]
        return self._opening(f"{self._title}, replayed from {self.start} to {self.end}", " ".join(facts), self._rules)

    def _blocks(self) -> list[Block]:
        blocks = self._head()
        if self.members:
            headings = (self._noun, "First", "Last", "Days", "Incomplete", "Average ($)", "Highest ($)", "On")
            blocks.append(Table(headings, list(map(_row, self.members)), right=(3, 4, 7)))
        if 0 < len(self.members) <= _MOST_DRAWN:
            blocks.append(self._trend())
        if self.written:
            blocks += [Heading("Written"), Bullets([f"{what}: {path}" for what, path in self.written.items()])]
        return [*blocks, *self._respelt(), *self._closing()]

    def _trend(self) -> Trend:
        total = self._timeline.manifest.total
        own = [dict(from_parquet(each.figures).select(DATE, total).iter_rows()) for each in self._outcomes]
        days = sorted({day for each in own for day in each})
        names = [spelt_out(each.member) if each.member else self._title for each in self.members]
        return Trend(
            self._title, days, [(n, [each.get(day) for day in days]) for n, each in zip(names, own, strict=True)]
        )

    def _respelt(self) -> list[Block]:
        if not self.written.get("figures", "").lower().endswith(".csv"):
            return []
        names = [each.member for each in self.members if each.member]
        read_back = as_text(pl.Series(list(map(in_csv, names)), dtype=pl.String))
        changed = first_few(in_csv(name) for name, read in zip(names, read_back, strict=True) if read != name)
        note = f"In CSV these names are respelt, and will not match the input's: {changed}. Parquet keeps them."
        return [Paragraph(note)] if changed else []


def _row(each: MemberSummary) -> TableRow:
    counts = f"{each.days:,}", f"{each.incomplete_days:,}"
    amounts = Figure(each.average), Figure(each.highest), str(each.highest_on)
    return TableRow((spelt_out(each.member or "(unnamed)"), str(each.first), str(each.last), *counts, *amounts))


def _summarize(outcome: Outcome, name: str) -> MemberSummary:
    frame = from_parquet(outcome.figures)
    days, amounts = frame[DATE].to_list(), frame[name].to_list()
    average, highest = to_cents(EXACT.divide(total(amounts), len(amounts))), max(amounts)
    incomplete, in_doubt = (len(days) - int(frame[mark].sum()) for mark in (COMPLETE, HISTORY_COMPLETE))
    peak_day, digest = days[amounts.index(highest)], sha256(frame.write_csv().encode()).hexdigest()
    return MemberSummary(
        outcome.member, len(days), days[0], days[-1], incomplete, average, highest, peak_day, in_doubt, digest
    )


def summary(plan: Plan, source: Source, results: Results, outputs: Outputs) -> Replay:
    manifest, finished = plan.timeline.manifest, results.finished
    failed = [Failure(each.member, each.error) for each in results.outcomes if each.error is not None]
    members = tuple(_summarize(each, manifest.total) for each in finished)
    paths = {"figures": outputs.figures, "chart": outputs.chart, **outputs.fed}
    return Replay(
        **period_basis([plan], source, {"": finished}, failed),
        complete=not any(each.incomplete_days for each in members),
        rules_as_of=plan.side.day,
        members=members,
        resumed=results.resumed,
        written={what: str(path) for what, path in paths.items() if path and finished},
        _title=plan.editions[-1].rules[manifest.total].title,
        _subject=manifest.subject,
        _outcomes=finished,
    )
