"""A replay's input: who is in it, on which days, and each one's parcel."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date

import numpy as np
import polars as pl

from rulebook._engine.period.parcel import Parcel, Shared, without_cells
from rulebook._engine.period.plan import Plan
from rulebook._engine.period.split_table import SplitTable
from rulebook._engine.request import subjects_asked_for
from rulebook._engine.values import to_name
from rulebook._errors import InputError, MissingInputError
from rulebook._inputs.checks.closed_days import on_open_days
from rulebook._inputs.checks.repeats import own_dates_warning
from rulebook._inputs.columns.declared import readable_columns
from rulebook._inputs.columns.edits import Excluding
from rulebook._inputs.columns.units import is_accepted
from rulebook._inputs.dataset import Dataset
from rulebook._inputs.file_options import Reading
from rulebook._inputs.forms import ROW, RawTable, TypedTable
from rulebook._inputs.grids.decoding import Upload
from rulebook._inputs.sources import Input, Sources, is_sample, is_uploads
from rulebook._reads import note_read
from rulebook._rules.tables.declarations import DATE_COLUMN
from rulebook._words import counted, first_few


class _Outline(Dataset):
    """The input with only a sample of its long tables, for reading the tables that everyone shares."""

    lenders: dict[str, TypedTable | None]

    def table(self, name: str) -> TypedTable | None:
        return super().table(name) if self.specs[name].is_shared else self.lenders.get(name)

    def _part_sources(self, name: str) -> list[object]:
        pieces = None if self.specs[name].is_shared else self.pieces(name)
        return [pieces.sample] if pieces else super()._part_sources(name)

    def every_row(self, name: str) -> Iterator[RawTable]:
        """With --exclude applied. The notes come last."""
        if not (pieces := self.pieces(name)):
            yield self.raw(name)
            return
        excluding = Excluding(self._columns[name], self._options.share(name))
        yield from map(excluding.applied, pieces.read())
        nothing = excluding.applied(pieces.sample.take(np.zeros(0, np.int64)))
        yield replace(nothing, notes=(*pieces.sample.notes, *excluding.notes()))


class Source:
    def __init__(self, plans: Sequence[Plan], input: Input, reading: Reading, member: str | None) -> None:
        self.plan, self.tables = plans[0], dict[str, SplitTable]()
        self._changes = {each.effective for plan in plans if not plan.side.day for each in plan.side.changes}
        try:
            self._open(input, reading, list(dict.fromkeys(name for plan in plans for name in plan.tables)))
            self.members = self._choose(to_name(member, "--member"))
        except BaseException:
            self.close()
            raise

    def close(self) -> None:
        for table in self.tables.values():
            table.spool.close()

    def _open(self, input: Input, reading: Reading, wanted: list[str]) -> None:
        timeline, days = self.plan.timeline, self.plan.layout.days
        specs, subject, sample = timeline.tables, timeline.manifest.subject, timeline.folder / "sample"
        found = Sources(specs)
        found.add_input(input, sample)
        found.add_named(reading.tables)
        note_read(*found.files)
        reading = replace(reading, tables={})
        if days not in found.tables:
            raise MissingInputError(f"The input has no `{days}` table, so there is nothing to replay. Add one.")
        own = [name for name in found.tables if not specs[name].is_shared]
        outline = _Outline(found.tables, specs, subject, sample, reading)
        labels = Dataset(found.tables, specs, subject, sample).labels()
        self.files = (
            {name: label.replace(str(sample), "sample").replace("\\", "/") for name, label in labels.items()}
            if is_sample(input)
            else labels
        )
        self.is_sample = is_sample(input)
        columns = {name: readable_columns(specs[name], specs, subject) for name in found.tables}
        for name in (name for name in own if name in wanted):
            share = outline.reading_for(name)
            in_memory = is_uploads(input) or isinstance(outline.sources[name], Upload)
            table = self.tables[name] = SplitTable(
                specs[name], columns[name], subject, share, outline.raw(name), in_memory
            )
            table.add(outline.every_row(name))
        outline.lenders = {host: self._lenders(host) for name in wanted if (host := specs[name].may_stand_in)}
        shared = [name for name in wanted if specs[name].is_shared]
        panels, self._calendars = (
            {},
            {name: outline.calendar_of(specs[name]) for name in shared if name in found.tables},
        )
        self.reading, span = reading, (self.plan.start, self.plan.end)
        for name in (name for name in shared if specs[name].shape == "panel" and name in found.tables):
            held = self._held(name, lambda table: set[str]().union(*table.held.values()))
            panels[name], notes = outline.as_held(specs[name], outline.named_panel(name, held), held, span)
            outline.warnings.extend(notes)
        tables = {name: outline.table(name) for name in shared if specs[name].shape != "panel"}
        self.shared = Shared(
            {name: without_cells(table) for name, table in tables.items() if table},
            panels,
            found.folder,
            reading.accepted,
        )
        self.warnings = [*found.warnings, *outline.warnings, *(n for each in self.tables.values() for n in each.notes)]
        self.calendar = next(
            ([d for d in each.dates if self.plan.start <= d <= self.plan.end] for each in self.shared.panels.values()),
            None,
        )

    def _held(self, panel: str, keys_in: Callable[[SplitTable], set[str]]) -> set[str] | None:
        checks = self.plan.timeline.tables[panel].series_checks
        tables = (self.tables[name] for name in (checks.held_in if checks else ()) if name in self.tables)
        return set[str]().union(*map(keys_in, tables)) or None

    def _own_dates(self, member: str | None) -> dict[str, pl.Series]:
        """A day on which the market was shut may count for one subject and not for another."""
        found = {}
        for name, panel in self.shared.panels.items():
            if (calendar := self._calendars[name]) and len(self.tables[self.plan.layout.days].held) > 1:
                held = self._held(name, lambda table: table.held_by(member))
                # Where a few of its series move on every such day, the rest need no look.
                few = [key for key in panel.keys.to_list() if key in (held or ())][:20]
                for keys in (few, held):
                    found[name] = on_open_days(panel, calendar, keys, (self.plan.start, self.plan.end), 0)[0].dates
                    if len(found[name]) == len(panel.dates):
                        break
        return found

    def _lenders(self, host: str) -> TypedTable | None:
        """Where a table carries a shared table's columns: its distinct rows, whoever's they are and of whatever day."""
        table, specs = self.tables.get(host), self.plan.timeline.tables
        guests = [each for each in specs.values() if each.may_stand_in == host]
        lent = [name for guest in guests for name in guest.columns if table and name in table.present]
        if not table or set(lent) <= {guest.key[0] for guest in guests}:
            return None
        parts = []
        for member in list[str | None](table.subjects) or [None]:
            days = dict(sorted((day, rows) for day, rows in table.days(member).items() if day))
            # A subject whose rows cannot be read fails when its turn comes.
            with suppress(InputError):
                for stretch in table.stretches(member, days):
                    rows = stretch.table.frame.unique(lent, keep="first", maintain_order=True)
                    lines = np.asarray(stretch.table.raw.lines, np.int64)[rows[ROW].to_numpy()]
                    parts.append(rows.select(*lent, **{ROW: pl.Series(lines)}))
        if not parts:
            return None
        rows = pl.concat(parts).sort(ROW).unique(lent, keep="first", maintain_order=True)
        raw = replace(table.spool.headings, columns=[], lines=rows[ROW].to_numpy(), unit=table.spool.unit)
        return TypedTable(raw, rows.with_columns(pl.int_range(rows.height).alias(ROW)))

    def _choose(self, asked: str | None) -> dict[str | None, dict[date, int]]:
        """Each subject's days, with the rows of each."""
        plan, noun = self.plan, self.plan.timeline.manifest.subject
        table = self.tables[plan.layout.days]
        everyone = sorted({name for each in self.tables.values() for name in each.subjects})
        unnamed = [name for name, each in self.tables.items() if not each.is_named]
        candidates = subjects_asked_for(asked, noun, everyone, unnamed, self.warnings)
        label = table.spool.headings.label
        if not table.is_dated:
            if self.calendar is None:
                raise MissingInputError(f"{label} has no `date` column, and no table gives the trading days. Add it.")
            place = next(iter(self.shared.panels.values())).place
            self.warnings.append(f"{label} has no `date` column, so the same rows are held on every date of {place}.")
        days = {member: self._days(member) for member in candidates}
        # One with no day that can be read is kept, so that it is reported as failed.
        chosen = {m: own for m, own in days.items() if own or (table.is_dated and None in table.days(m))}
        if not chosen:
            whose = f" of {asked}" if asked else ""
            raise MissingInputError(
                f"{label} has no day{whose} from {plan.start} to {plan.end}. {self._span(candidates)}"
            )
        if idle := [str(member) for member in days if member not in chosen]:
            self.warnings.append(f"Not replayed, for want of rows in {label} in the period: {first_few(idle, 20)}.")
        return chosen

    def _days(self, member: str | None) -> dict[date, int]:
        table = self.tables[self.plan.layout.days]
        counts = table.days(member)
        if table.is_dated:
            return dict(sorted((d, rows) for d, rows in counts.items() if d and self.plan.start <= d <= self.plan.end))
        return dict.fromkeys(self.calendar or (), counts.get(None, 0)) if counts or not table.is_named else {}

    def _span(self, members: list[str | None]) -> str:
        table = self.tables[self.plan.layout.days]
        dates = [day for member in members for day in table.days(member) if day]
        if not table.is_dated:
            dates = next(iter(self.shared.panels.values())).dates.to_list()
        return f"Choose a period within {min(dates)} to {max(dates)}." if dates else "Add rows for those days."

    def parcel(self, member: str | None) -> Parcel:
        """Raises InputError, now or as its stretches are read."""
        days, daily = self.members[member], self.tables[self.plan.layout.days]
        if not days:
            daily.read(member, (self.plan.start, self.plan.end))
        tables, warnings = {}, list(self._calendar_warnings(member, days))
        for name, table in self.tables.items():
            # A table with no rows at all says "nothing"; one with rows only for others says nothing about us.
            if table is not daily and (table.has_rows(member) or not table.spool.shares):
                tables[name] = table.read(member)
                warnings += tables[name].warnings
            elif table is not daily and table.spec.shape == "row":
                warnings.append(f"`{name}` has rows only for others, so none of it was used.")
        stretches = daily.stretches(member, days, self._changes)
        return Parcel(member, min(days), tables, stretches, tuple(warnings), self._own_dates(member))

    def _calendar_warnings(self, member: str | None, days: dict[date, int]) -> Iterator[str]:
        table, first, last = self.tables[self.plan.layout.days], min(days), max(days)
        if skipped := [str(day) for day in self.calendar or () if first < day < last and day not in days]:
            yield (
                f"`{table.spec.name}` has no rows on {counted(len(skipped), 'trading day')}, so the day after takes "
                f"the one before as its last: {first_few(skipped, 3)}."
            )
        if table.spec.control and table.is_dated and not is_accepted(DATE_COLUMN, self.reading):
            counts, label = table.days(member), table.spool.headings.label
            keys, left_out = len(table.held_by(member)), "Each day took only its own rows."
            yield from own_dates_warning(label, table.spec.name, keys, sum(counts.values()), len(counts), left_out)
        market = table.spec.calendar
        if market and (shut := [str(day) for day in days if market.why_shut(day)]):
            yield f"Replayed, although not a business day ({len(shut):,}): {first_few(shut, 3)}."
