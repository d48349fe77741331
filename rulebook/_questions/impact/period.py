"""`impact` over a period: two replays of the same days, and the average and largest change between them."""

from collections.abc import Sequence
from contextlib import closing
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from pathlib import Path
from typing import Unpack

from interpreter.display import EXACT, show, to_cents
from interpreter.types import MONEY
from rulebook._engine.period.checkpoint import Checkpoint
from rulebook._engine.period.outcome import COMPLETE, DATE, Outcome, from_parquet
from rulebook._engine.period.plan import Plan, make_plans
from rulebook._engine.period.running import Results, run_plans
from rulebook._engine.period.source import Source
from rulebook._engine.sides import Side, choose_sides
from rulebook._engine.values import DateLike, to_day, to_mapping, total
from rulebook._inputs.sources import PathLike
from rulebook._output.blocks import Block, Figure, Heading, Table, TableRow
from rulebook._questions._common.line_changes import moved_by
from rulebook._questions._common.options import Data, RunOptions, open_rulebook, profiled, reading_options
from rulebook._questions._common.period_report import Failure, PeriodReport, period_basis
from rulebook._words import counted, spelt_out

# For each day: the total before, the total after, and whether both are complete.
_Days = dict[date, tuple[Decimal, Decimal, bool]]


@dataclass(frozen=True)
class PeriodChange:
    """A percentage is of the total before, and is None where that is zero. The largest is so by size, rise or fall."""

    member: str | None
    days: int
    incomplete_days: int
    average_from: Decimal
    average_to: Decimal
    average_change: Decimal
    average_percent: Decimal | None
    largest_change: Decimal
    largest_change_percent: Decimal | None
    largest_change_on: date | None
    largest_percent: Decimal | None
    largest_percent_change: Decimal
    largest_percent_on: date | None


@dataclass(frozen=True, kw_only=True)
class PeriodImpact(PeriodReport):
    rules_from: str
    rules_to: str
    members: tuple[PeriodChange, ...]
    # Of each day's totals added up over the subjects. None if all failed.
    all_members: PeriodChange | None
    _title: str

    def _blocks(self) -> list[Block]:
        rows = [(spelt_out(each.member or "(unnamed)"), each, False) for each in self.members]
        rows += [(f"All {self._noun}s", self.all_members, True)] if self.all_members and len(rows) > 1 else []
        incomplete = sum(each.incomplete_days for each in self.members)
        facts = [self._answer(self.all_members)] if self.all_members else []
        facts += [f"The total is incomplete on {counted(incomplete, f'{self._noun}-day')}."] if incomplete else []
        facts += [f"{counted(len(self.failed), self._noun)} FAILED: see below."] if self.failed else []
        averages = [
            TableRow(
                (
                    name,
                    f"{c.days:,}",
                    Figure(c.average_from),
                    Figure(c.average_to),
                    *_both(c.average_change, c.average_percent),
                ),
                is_total=is_total,
            )
            for name, c, is_total in rows
        ]
        largest = [
            TableRow(
                (
                    name,
                    *_both(c.largest_change, c.largest_change_percent),
                    str(c.largest_change_on or ""),
                    *reversed(_both(c.largest_percent_change, c.largest_percent)),
                    str(c.largest_percent_on or ""),
                ),
                is_total=is_total,
            )
            for name, c, is_total in rows
        ]
        tables: list[Block] = [
            Heading("Daily average"),
            Table((self._noun, "Days", "From ($)", "To ($)", "Change ($)", "Change (%)"), averages, right=(1,)),
            Heading("Largest change on one day"),
            Table((self._noun, "In dollars", "(%)", "On", "In percent", "($)", "On"), largest, right=(3, 6)),
        ]
        return [
            *self._opening(
                f"Impact on the {self._title} from {self.start} to {self.end}",
                " ".join(facts) or "There is no day to compare.",
                f"From {self.rules_from} to {self.rules_to}. Each side feeds its own history.",
            ),
            *(tables if rows else []),
            *self._closing(),
        ]

    def _answer(self, whole: PeriodChange) -> str:
        whose = f" of all {self._noun}s together" * (len(self.members) > 1)
        before, after = show(whole.average_from, MONEY), show(whole.average_to, MONEY)
        share = moved_by(whole.average_change, whole.average_from)
        move = f"goes from {before} to {after}{share and ', ' + share}" if whole.average_change else f"stays at {after}"
        return f"On an average day, the {self._title}{whose} {move}."


def _both(change: Decimal, percent: Decimal | None) -> tuple[Figure, Figure | str]:
    return Figure(change, "change"), "" if percent is None else Figure(percent.scaleb(-2, EXACT), "share_change")


def _percent(change: Decimal, base: Decimal) -> Decimal | None:
    return to_cents(EXACT.divide(EXACT.multiply(change, 100), base)) if base else None


def _change(member: str | None, days: _Days) -> PeriodChange:
    before, after = (total(day[side] for day in days.values()) for side in (0, 1))  # type: ignore[misc]
    changes = {day: EXACT.subtract(new, old) for day, (old, new, _) in sorted(days.items()) if new != old}
    shares = {day: EXACT.divide(change, days[day][0]) for day, change in changes.items() if days[day][0]}

    def peak(sizes: dict[date, Decimal]) -> tuple[Decimal, Decimal | None, date | None]:
        if not sizes:
            return to_cents(Decimal(0)), _percent(Decimal(0), before), None
        day = max(sizes, key=lambda each: sizes[each].copy_abs())
        return changes[day], _percent(changes[day], days[day][0]), day

    rise, (amount, percent, day) = EXACT.subtract(after, before), peak(shares)
    averages = [to_cents(EXACT.divide(each, len(days))) for each in (before, after, rise)]
    incomplete = sum(not complete for _, _, complete in days.values())
    return PeriodChange(
        member,
        len(days),
        incomplete,
        averages[0],
        averages[1],
        averages[2],
        _percent(rise, before),
        *peak(changes),
        percent,
        amount,
        day,
    )


def _paired(before: Outcome, after: Outcome, name: str) -> _Days:
    old, new = (from_parquet(each.figures) for each in (before, after))
    return dict(zip(old[DATE], zip(old[name], new[name], old[COMPLETE] & new[COMPLETE], strict=True), strict=True))


def _words(side: Side) -> str:
    return f"the rules {side.label or f'of {side.day}'}" if side.label or side.day else "each day's own rules"


def period_impact(
    input: Data,
    start: DateLike,
    end: DateLike,
    rules_from: DateLike | None = None,
    rules_to: DateLike | None = None,
    *,
    filing: str | None = None,
    resume: PathLike | None = None,
    scheduler: str | None = None,
    progress: bool = False,
    **options: Unpack[RunOptions],
) -> PeriodImpact:
    """The days from `start` to `end` under the rules of two dates. Either date defaults to each day's own.

    Those who are finished are kept in the folder `resume` until all are, so a run that stopped goes on where it was.
    """
    options = profiled(input, options)
    timeline = open_rulebook(options, RunOptions).asking_for(filing)
    sides = choose_sides(timeline, options.get("rules_as_of"), rules_from, rules_to, filing)
    days, settings = (to_day(start, "--period"), to_day(end, "--period")), to_mapping(options.get("set"), "--set")
    plans = make_plans(timeline, sides, *days, settings, options.get("strict", False))
    checkpoint = None if resume is None else Checkpoint(Path(resume))
    with closing(Source(plans, input, reading_options(options), options.get("member"))) as source:
        report = _report(plans, source, run_plans(plans, source, scheduler, checkpoint, progress))
    if checkpoint and report.ok:
        checkpoint.remove()
    return report


def _report(plans: Sequence[Plan], source: Source, results: Sequence[Results]) -> PeriodImpact:
    labels = [_words(plan.side) for plan in plans]
    name, overall = plans[0].timeline.manifest.total, _Days()
    pairs, failed, members = [], [], []
    for before, after in zip(*(each.outcomes for each in results), strict=True):
        if before.error == after.error is not None:
            failed.append(Failure(before.member, str(before.error)))
        elif before.error or after.error:
            failed.append(Failure(before.member, f"Under {labels[not before.error]}. {before.error or after.error}"))
        else:
            pairs.append((before, after))
            members.append(_change(before.member, days := _paired(before, after, name)))
            for day, (old, new, complete) in days.items():
                others = overall.get(day, (Decimal(0), Decimal(0), True))
                overall[day] = EXACT.add(others[0], old), EXACT.add(others[1], new), others[2] and complete
    sides = {f"Under {label}": [pair[side] for pair in pairs] for side, label in enumerate(labels)}
    facts = period_basis(plans, source, sides, failed)
    if (side := plans[1].side).notes and side.day:
        first = (*plans[1].timeline.not_in_force(side.day), *side.notes)
        facts["warnings"] = tuple(dict.fromkeys((*first, *facts["warnings"])))
    return PeriodImpact(
        **facts,
        complete=not any(each.incomplete_days for each in members),
        rules_from=labels[0],
        rules_to=labels[1],
        members=tuple(members),
        all_members=_change(None, overall) if overall else None,
        _title=plans[1].editions[-1].rules[name].title,
    )
