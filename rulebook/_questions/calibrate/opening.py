"""Bringing an input and its statements together: the days that both have, and the tables for those days."""

from collections.abc import Container, Iterator, Mapping
from datetime import date
from decimal import Decimal

import numpy as np
import polars as pl

from interpreter.types import MONEY
from rulebook._engine.address import Address
from rulebook._engine.period.feeding import FedTable
from rulebook._engine.period.parcel import HeldTables
from rulebook._engine.period.source import Source
from rulebook._engine.values import total
from rulebook._errors import InputError, MissingInputError, RulebookError, UsageError
from rulebook._inputs.checks.closed_days import only_on
from rulebook._inputs.controls import day_doubts
from rulebook._questions._common.statements import Statements
from rulebook._questions.calibrate.days import Days, Theirs
from rulebook._questions.calibrate.go_live import windows_of
from rulebook._rules.manifest import Feed
from rulebook._rules.tables.declarations import DATE_COLUMN
from rulebook._words import counted, first_few

# Rows of the user's own that are further than this from the statements are not the record that they were made from.
_AGREEING = 0.02


def their_days(statements: Statements, total_name: str, end: date) -> dict[date, dict[Address, Decimal]]:
    """A charge that the rulebook does not have is taken out of their total."""
    found = {day: dict(lines) for day, lines in statements.amounts.items() if day and day <= end}
    for day, lines in found.items():
        if (address := Address(total_name)) in lines:
            lines[address] -= total(statements.unmatched[day].values())
    if not any(found.values()):
        raise InputError(f"{statements.label} has no line of the rulebook's on the days asked for. Check its dates.")
    return {day: lines for day, lines in found.items() if lines}


def only_subject(source: Source) -> str | None:
    if len(source.members) > 1:
        noun, names = source.plan.timeline.manifest.subject, first_few(map(str, source.members))
        raise UsageError(f"The input names more than one {noun}: {names}. Choose one with --member.")
    return next(iter(source.members))


class Opened:
    def __init__(self, source: Source, member: str | None, given: Theirs, start: date) -> None:
        self.plan, self.shared, self.member = source.plan, source.shared, member
        self.parcel, self.dates, daily = source.parcel(member), list(source.members[member]), source.plan.layout.days
        self.record, self.start = {day: lines for day, lines in given.items() if day in self.dates}, start
        self.theirs = {day: lines for day, lines in self.record.items() if day >= start}
        if not self.theirs:
            raise MissingInputError(
                f"`{daily}` has no rows on any day of the statements. Add them, or check the dates."
            )
        span = (self.dates[0], self.dates[-1]) if source.tables[daily].is_dated else None
        self.tables = {**self.shared.tables, **self.parcel.tables, daily: source.tables[daily].read(member, span)}
        self.warnings = [*source.warnings, *self.parcel.warnings, *self.tables[daily].warnings]
        if without := [str(day) for day in given if day not in self.record]:
            count = counted(len(without), "statement")
            self.warnings.append(f"{count} left out, for want of rows in `{daily}`: {first_few(without)}.")
        # The tables of earlier days that the user has kept up through the statements.
        self.own_records = {
            str(feed.table)
            for feed in self.plan.layout.feeds
            if feed.table in self.tables
            and _is_their_record(feed, self.tables[feed.table].frame, self.dates, self.record)
        }

    def days(self, as_given: Container[str]) -> Days:
        """Each table of earlier days is taken as given, or else filled from the statements."""
        timeline, shared = self.plan.timeline, self.shared
        own = {name: only_on(shared.panels[name], dates) for name, dates in self.parcel.dates.items()}
        tables = HeldTables(timeline, self.tables, {**shared.panels, **own}, shared.folder, shared.accepted)
        fed = [
            FedTable(feed, timeline.tables[feed.table], self.tables.get(feed.table), self.dates[0])
            for feed in self.plan.layout.feeds
            if feed.table not in as_given
        ]
        for table in fed:
            table.publish(tables)
        windows = windows_of(timeline, list(self.theirs))
        _require_amounts(
            days := Days(self.plan, tables, self.member, self.dates, self.record, self.start, windows, fed)
        )
        return days


def _is_their_record(feed: Feed, rows: pl.DataFrame, days: list[date], theirs: Theirs) -> bool:
    """The user's own rows are better than ours, if they cover the days and agree: they have each book's share."""
    if DATE_COLUMN not in rows or not set(days[:-1]) <= set(rows[DATE_COLUMN]):
        return False
    for column, rule in feed.columns.items():
        if column in rows and rows[column].dtype.is_numeric():
            sums = dict(rows.group_by(DATE_COLUMN).agg(pl.col(column).sum()).iter_rows())
            pairs = [(sums[d], lines[a]) for d, lines in theirs.items() if (a := Address(rule)) in lines and d in sums]
            if pairs and np.median([float(abs(own - their) / (their or 1)) for own, their in pairs]) > _AGREEING:
                return False
    return True


def _require_amounts(days: Days) -> None:
    for batch in days.every_batch:
        for name in (name for name in days.lines if batch.program.types.get(name, MONEY) != MONEY):
            raise InputError(f"`{name}` is not an amount of money. Remove it from the statements.")
        for address in {a for lines in days.theirs.values() for a in lines if a.name in batch.program.types}:
            if address.keys and not batch.edition.rules[address.name].level:
                raise InputError(f"`{address}` in the statements has a single figure. Leave out the brackets.")


def require_totals(days: Days, totals: Mapping[date, float]) -> None:
    """The first day without a total is taken by itself, so that it fails in the words of `evaluate`."""
    for day in (day for day in days.theirs if np.isnan(totals[day])):
        try:
            run = days.plan.run(days.tables, days.member, day)
            run.require(run.figure(run.manifest.total), f"`{run.manifest.total}`")
        except RulebookError as error:
            raise type(error)(f"On {day}: {error}") from None


def warnings_of(days: Days) -> Iterator[str]:
    """What the rules and the checks on the data say of the days, once they have been worked out."""
    for batch, _, _ in days.layout({}):
        yield from (text for _, text in day_doubts(batch.selection, (days.days[0], days.days[-1])))
        yield from (notice.message for notice in batch.evaluation.notices)
    for table in (each for each in days.fed if each.set_aside):
        yield (
            f"Your rows in `{table.name}` from {days.days[0]} on were set aside for the statements' own figures. They "
            "lack some days, differ from the statements, or show what was not yet known on the day."
        )
