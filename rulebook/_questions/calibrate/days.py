"""Our figures on the days of the statements, under trial values and go-live dates.

Each edition has one evaluation of all the days that may fall under it. A trial works out again only what it reaches.
"""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from datetime import date
from decimal import Decimal
from functools import cache

import numpy as np
import polars as pl

from interpreter.runtime.arithmetic import Floats
from interpreter.runtime.evaluation import Evaluation
from interpreter.runtime.flags import Index
from interpreter.runtime.values import Column, Value
from rulebook._engine.address import Address
from rulebook._engine.figures import Figures, read_figures
from rulebook._engine.period.feeding import FedTable, in_force, places_a_row
from rulebook._engine.period.parcel import HeldTables
from rulebook._engine.period.plan import Plan
from rulebook._engine.request import Request
from rulebook._engine.run import Run
from rulebook._engine.values import in_proportion, total
from rulebook._inputs.selection import Selection
from rulebook._questions._common.varying import put_in_rows
from rulebook._questions.calibrate.unknowns import Unknown, pins_for
from rulebook._rules.amendment import Amendment
from rulebook._rules.tables.declarations import DATE_COLUMN
from rulebook._rules.timeline import Applied

Theirs = Mapping[date, Mapping[Address, Decimal]]
Values = Mapping[Unknown, Decimal]
# The trial go-live date of each filing whose date is in doubt.
Dates = Mapping[Amendment, date]
Windows = Mapping[Amendment, tuple[date, date]]

# A fed figure that rests on itself settles a month at a time.
_MOST_PASSES = 40
_FEWEST_ROUND = 8


class Batch:
    """One edition on some days. A line that is `held` has their figures in place of ours."""

    def __init__(self, run: Run, days: Sequence[date], theirs: Theirs) -> None:
        self.run, self.edition, self.program, self.days, self.theirs = run, run.edition, run.program, days, theirs
        self.selection = Selection(
            run.request.dataset, [(run.request.member, day) for day in days], run.settings.columns
        )
        self.evaluation = Evaluation(self.program, self.selection.load, len(days), run.evaluation.pins)
        self.held: dict[str, Value] = {}
        # The lines of which we had to share one figure among several rows.
        self.shared: set[str] = set()
        self._above: Callable[[str], list[str]] = cache(
            lambda name: [each for each in self.program.definitions if name in self.program.reach(each)]
        )
        self._paths: dict[str | None, list[tuple[str, ...]]] = {}

    def take(self, values: Values, held: Sequence[str]) -> None:
        """`held` comes upstream first, since a figure is shared out by our own for each row."""
        before, pins = self.evaluation.pins, pins_for(values, self.edition, self.run.evaluation.pins)
        self.evaluation.pins = pins
        dropped = [name for name in self.held if name not in held]
        self.held = {name: column for name, column in self.held.items() if name in held}
        self._forget([*dropped, *(name for name in {*before, *pins} if before.get(name) != pins.get(name))])
        for name in held:
            if name not in self.held and name in self.program.types and not self.run.is_set(name):
                self.held[name] = self._their_rows(name)
                self._forget([name])

    def _forget(self, changed: Collection[str]) -> None:
        stale = {*changed, *(name for each in changed for name in self._above(each))}
        for instance in self.evaluation.instances if stale else ():
            instance.forget(stale)
        for name, column in self.held.items():
            self.evaluation.instance(self.program.definitions[name].level).put(name, column)

    def reload(self, table: str, columns: Collection[str] | None) -> None:
        changed = {table} if columns is None else {f"{table}.{column}" for column in columns}
        self.held = {name: rows for name, rows in self.held.items() if changed.isdisjoint(self.program.reach(name))}
        self.selection.forget(table)
        self.evaluation.reload(table, columns)
        self._paths = {} if columns is None else self._paths
        self._forget(())

    def _rows(self, address: Address) -> Index:
        level = self.edition.rules[address.name].level
        if level not in self._paths:
            instance = self.evaluation.instance(level)
            self._paths[level] = [instance.path(row) for row in range(instance.size)]
        return np.flatnonzero([address.covers(path) for path in self._paths[level]])

    def _their_rows(self, name: str) -> Value:
        ours, owners = self.evaluation.value(name), self.evaluation.instance(self.edition.rules[name].level).subjects
        assert isinstance(ours, Column)
        weights, amounts = ours.known.abs().fill_null(0).to_list(), dict[int, Decimal]()
        addresses = {address for lines in self.theirs.values() for address in lines if address.name == name}
        # A figure for one row comes before one for all, which then has only the rest to give.
        for address in sorted(addresses, key=lambda each: (-len(each.keys), each.keys)):
            covered = self._rows(address) if address.keys else np.arange(ours.size)
            for day, rows in zip(self.days, self._by_day(covered, owners), strict=True):
                left = {row: weights[row] for row in rows if row not in amounts}
                if left and (amount := self.theirs.get(day, {}).get(address)) is not None:
                    amount -= total(amounts.get(row, Decimal(0)) for row in rows)
                    left = left if any(left.values()) else dict.fromkeys(left, Decimal(1))
                    self.shared.update([name] if amount and sum(map(bool, left.values())) > 1 else [])
                    amounts |= in_proportion(amount, left) if len(left) > 1 else dict.fromkeys(left, amount)
        return put_in_rows(self.evaluation, name, amounts)

    def _by_day(self, rows: Index, owners: Index) -> Iterator[list[int]]:
        ends = np.searchsorted(owners[rows], np.arange(1, len(self.days)))
        return (each.tolist() for each in np.split(rows, ends))

    def figures(self, address: Address) -> Figures | None:
        """None for a charge that the edition does not have."""
        if address.name not in self.program.types:
            return None
        rule = self.edition.rules[address.name]
        return read_figures(self.evaluation, rule, self._rows(address) if address.keys else None)


class Days:
    """`fed` are the tables of earlier days that the statements fill. `lines` are theirs, upstream first."""

    def __init__(
        self,
        plan: Plan,
        tables: HeldTables,
        member: str | None,
        days: Sequence[date],
        record: Theirs,
        start: date,
        windows: Windows,
        fed: Sequence[FedTable],
    ) -> None:
        self.plan, self.tables, self.member, self.days = plan, tables, member, days
        self.record, self.windows, self.fed = record, windows, fed
        # Statements from before the start are not fitted, and still serve as history.
        self.theirs = {day: lines for day, lines in record.items() if day >= start}
        # What they are rounded to, or 0 if they have cents. A few round figures may be so by chance.
        amounts = {amount for lines in record.values() for amount in lines.values()}
        units = (unit for unit in (1000, 100, 10, 1) if not any(amount % unit for amount in amounts))
        self.unit = next(units, 0) if len(amounts) >= _FEWEST_ROUND else 0
        self.batches: dict[Applied, Batch | None] = {}
        self._layouts: dict[object, list[tuple[Batch, Index, Index]]] = {}
        self._fed_under: dict[str, object] = {}
        self.lines = self._upstream_first({address.name for lines in self.theirs.values() for address in lines})

    def _batch(self, applied: Applied) -> Batch | None:
        """None if the rules do not stand up with the filings in that order."""
        if applied not in self.batches:
            timeline, edition = self.plan.timeline, self.plan.timeline.edition(applied)
            days = [day for day in self.days if all(self._may_be(a, a in applied, day) for a in timeline.amendments)]
            settings = self.plan.settings_under(edition)
            request = Request(timeline, self.tables, self.member, days[0], days[0], settings, False)
            is_sound = not (edition.problems or edition.typed[1])
            self.batches[applied] = Batch(Run(request, edition), days, self.record) if is_sound else None
        return self.batches[applied]

    def _may_be(self, filing: Amendment, in_force: bool, day: date) -> bool:
        earliest, latest = self.windows.get(filing, (filing.effective,) * 2)
        return day >= earliest if in_force else day < latest

    def layout(self, dates: Dates) -> list[tuple[Batch, Index, Index]]:
        """Each batch that has days under these dates, with their places among all the days and among its own."""
        if (key := tuple(dates.items())) not in self._layouts:
            filings, places = self.plan.timeline.amendments, dict[Applied, list[int]]()
            for place, day in enumerate(self.days):
                places.setdefault(tuple(a for a in filings if dates.get(a, a.effective) <= day), []).append(place)
            self._layouts[key] = [
                (batch, np.array(own), np.array([batch.days.index(self.days[place]) for place in own]))
                for applied, own in places.items()
                if (batch := self._batch(applied))
            ]
        return self._layouts[key]

    @property
    def every_batch(self) -> list[Batch]:
        """With each doubt at either end of its window, the earliest rules first."""
        for dates in ({}, *({filing: end} for filing, ends in self.windows.items() for end in ends)):
            self.layout(dates)
        return sorted(filter(None, self.batches.values()), key=lambda batch: len(batch.edition.applied))

    def reach(self, name: str) -> set[str]:
        return set[str]().union(*(batch.program.reach(name) for batch in self.every_batch))

    def _upstream_first(self, names: Iterable[str]) -> list[str]:
        """A line that reads the record of another comes after it."""
        called = self.every_batch[-1].program.called
        sources = {f"{table.name}.{name}": called(rule) for table in self.fed for name, rule in table.sources.items()}

        def height(name: str) -> tuple[int, int, str]:
            reached = {name, *self.reach(name)}
            while more := {sources[each] for each in sources.keys() & reached} - reached:
                reached.update(more, *map(self.reach, more))
            return len(reached), len(self.reach(name)), name

        return sorted(names, key=height)

    def figures(self, addresses: Sequence[Address], values: Values, dates: Dates, held: Sequence[str]) -> Floats:
        """A line of figures for each address: NaN on a day that has none, and 0 where the charge is not in force."""
        found = np.full((len(addresses), len(self.days)), np.nan)
        for batch, places, own in self.layout(dates):
            batch.take(values, held)
            for row, figures in enumerate(map(batch.figures, addresses)):
                found[row, places] = figures.values.cast(pl.Float64).to_numpy()[own] if figures else 0
        return found

    def release(self, values: Values) -> None:
        """Lets go of their figures, so that each is shared among rows afresh, by ours under these values."""
        for batch in filter(None, self.batches.values()):
            batch.take(values, ())

    def feed(self, values: Values, dates: Dates, only: Sequence[FedTable] | None = None) -> None:
        """Fills the tables of earlier days with their figures, and with ours where they give none."""
        state = dict(values), dict(dates)
        stale = [table for table in (self.fed if only is None else only) if self._fed_under.get(table.name) != state]
        if stale:
            self.release(values)
        # Which rows there are is settled first: a change in that undoes everything worked out so far.
        for given in (values,) if self._fed_under else (None, values):
            for table in stale:
                for _ in range(_MOST_PASSES):
                    if not self._fill(table, dates, given):
                        break
        self._fed_under |= {table.name: state for table in stale}

    def _fill(self, table: FedTable, dates: Dates, values: Values | None) -> bool:
        """With no `values`, only the columns that say which rows there are."""
        placing = [n for n in table.sources if places_a_row(n) or n in table.spec.key]
        frames, names = [table.newest.clear()], placing if values is None else list(table.sources)
        for batch, places, _ in self.layout(dates):
            if in_force([table], batch.program):
                sources = [batch.program.called(table.sources[name]) for name in names]
                behind = {*sources}.union(*map(batch.program.reach, sources))
                batch.take(values or {}, [line for line in self.lines if line in behind])
                rows = table.rows(batch.evaluation, dict(table.values(batch.evaluation, names)), names)
                frames.append(rows.filter(pl.col(DATE_COLUMN).is_in([self.days[place] for place in places])))
        before, table.newest = table.newest, pl.concat(frames).sort(DATE_COLUMN, maintain_order=True)
        if changed := {new.name for new in table.newest if not new.equals(before[new.name])}:
            table.publish(self.tables)
            for batch in filter(None, self.batches.values()):
                batch.reload(table.name, changed if changed.isdisjoint(placing) else None)
        return bool(changed)
