"""One table that subjects have rows in, read and checked a subject at a time, so that one's bad cell stops no other."""

from bisect import bisect_left, bisect_right
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import closing
from dataclasses import replace
from datetime import date
from itertools import accumulate

import numpy as np
import polars as pl

from interpreter.columns.storage import is_one_text
from rulebook._engine.period import spool
from rulebook._engine.period.parcel import Stretch, without_cells
from rulebook._inputs.cells.parsing import Style, as_text, read_cells
from rulebook._inputs.columns import style
from rulebook._inputs.columns.bad_cells import refuse_bad_cells
from rulebook._inputs.columns.declared import read_declared
from rulebook._inputs.file_options import Reading
from rulebook._inputs.forms import RawTable, TypedTable
from rulebook._inputs.tables.headings import match_columns
from rulebook._inputs.tables.pieces import ahead
from rulebook._rules.tables.columns import ColumnSpec
from rulebook._rules.tables.declarations import DATE_COLUMN, TableSpec


class SplitTable:
    def __init__(
        self,
        spec: TableSpec,
        columns: Mapping[str, ColumnSpec],
        subject: str,
        reading: Reading,
        sample: RawTable,
        in_memory: bool,
    ) -> None:
        self.spec, self.columns, self.subject, self.reading = spec, columns, subject, reading
        headings = replace(sample.take(np.zeros(0, np.int64)), notes=(), left_out=())
        # What is wrong with the headings is wrong for everyone.
        self.present = read_declared(headings, spec, columns, subject, reading).frame.columns
        self.notes, self._on_spelling = list[str](), self._settle_spelling(sample)
        self.spool = spool.Spool(headings, in_memory)
        # The identifiers that each subject has on any day.
        self.held: dict[str | None, set[str]] = {}
        self.is_named, self.is_dated = subject in self.present, bool(spec.dates) and DATE_COLUMN in self.present

    def add(self, chunks: Iterable[RawTable]) -> None:
        with closing(ahead(self._sorted_out(chunks))) as pieces:
            for piece in pieces:
                self.spool.add(*piece)
        self.notes += self._on_spelling

    def _sorted_out(self, chunks: Iterable[RawTable]) -> Iterator[tuple[RawTable, pl.Series | None, pl.Series | None]]:
        """Some rows at a time, with whose they are and of which day."""
        for raw in chunks:
            self.notes += raw.notes
            if not raw.height:
                continue
            found = match_columns(raw, self.columns, self.reading.headings).found
            subjects = self._subjects(raw, found[self.subject]) if self.is_named else None
            self._note_held(found, subjects)
            spelling = Style(date_order=self.reading.date_order)
            days = (
                read_cells(found[DATE_COLUMN], self.columns[DATE_COLUMN], style=spelling)[0] if self.is_dated else None
            )
            for start in range(0, raw.height, spool.CHUNK_ROWS):
                rows = np.arange(start, min(start + spool.CHUNK_ROWS, raw.height))
                whose, when = (None if each is None else each.slice(start, len(rows)) for each in (subjects, days))
                yield raw if len(rows) == raw.height else raw.take(rows), whose, when

    def _note_held(self, found: Mapping[str, pl.Series], subjects: pl.Series | None) -> None:
        if (
            keys := next((cells for name, cells in found.items() if self.columns[name].is_identifier), None)
        ) is not None:
            if subjects is None or is_one_text(subjects):
                keys = keys.unique()
                subjects = None if subjects is None else subjects.head(len(keys))
            frame = keys.to_frame("key").with_columns(whose=pl.lit(subjects, pl.String))
            groups = frame.group_by("whose").agg(pl.col("key").unique())
            for whose, own in zip(groups["whose"], groups["key"], strict=True):
                self.held.setdefault(whose, set()).update(as_text(own).drop_nulls().to_list())

    def held_by(self, member: str | None) -> set[str]:
        return set[str]().union(*(self.held.get(key, ()) for key in self._keys(member)))

    def _settle_spelling(self, raw: RawTable) -> list[str]:
        """Once for the table: a few of its rows might be taken to spell their numbers or dates another way."""
        found = match_columns(raw, self.columns, self.reading.headings).found
        numbers = [cells for name, cells in found.items() if self.columns[name].is_numeric]
        dates = [cells for name, cells in found.items() if self.columns[name].kind == "date"]
        mark, notes = style.decimal_mark(raw, numbers, self.reading)
        order = style.date_order(raw, dates, self.reading) or self.reading.date_order
        self.reading = replace(self.reading, decimal_mark=mark, date_order=order)
        return notes

    def _subjects(self, raw: RawTable, cells: pl.Series) -> pl.Series:
        """A row that is nobody's might be anybody's, so it stops the whole run."""
        column = replace(self.columns[self.subject], required=not self.spec.blank_subject_means_all)
        stretches = (cells.head(1) if is_one_text(cells) else cells).rle().struct.unnest()
        if read_cells(stretches["value"], column)[1]:
            refuse_bad_cells(raw, [(cells, read_cells(cells, column)[1])])
        if stretches.height == 1:
            return as_text(stretches["value"]).new_from_index(0, len(cells))
        return as_text(stretches["value"]).gather(np.repeat(np.arange(stretches.height), stretches["len"].to_numpy()))

    @property
    def subjects(self) -> list[str]:
        return sorted(name for name in self.spool.shares if name is not None)

    def _keys(self, member: str | None) -> list[str | None]:
        return list(dict.fromkeys([member, None]))

    def digest(self, member: str | None) -> str:
        headings = self.spool.headings
        shares = [self.spool.shares[key].digest for key in self._keys(member) if key in self.spool.shares]
        form = headings.label, self.spool.unit, [cells.name for cells in headings.columns]
        return repr((form, headings.expects_point, headings.has_point, self.reading, bool(self.spool.shares), shares))

    def has_rows(self, member: str | None) -> bool:
        return any(key in self.spool.shares for key in self._keys(member))

    def days(self, member: str | None) -> dict[date | None, int]:
        """The rows of each day. Those with no date, or none that can be read, are under None."""
        counts: dict[date | None, int] = {}
        for key in self._keys(member):
            counts |= {day: counts.get(day, 0) + rows for day, rows in self.spool.days(key).items()}
        return counts

    def read(self, member: str | None, span: tuple[date, date] | None = None) -> TypedTable:
        raw = self.spool.rows(self._keys(member), span)
        return without_cells(read_declared(raw, self.spec, self.columns, self.subject, self.reading))

    def stretches(
        self, member: str | None, days: Mapping[date, int], breaks: Collection[date] = ()
    ) -> Iterator[Stretch]:
        """Whole days, since the checks on a table compare the rows of a day with one another.

        Where it can, a stretch begins on one of the `breaks`, at which a batch has to begin anyway.
        """
        if not self.is_dated:
            yield Stretch(days, self.read(member))
            return
        dates, start = list(days), 0
        rows_before = [0, *accumulate(days.values())]
        cuts = [bisect_left(dates, day) for day in breaks]
        while start < len(dates):
            end = max(bisect_right(rows_before, rows_before[start] + spool.CHUNK_ROWS * 3 // 2) - 1, start + 1)
            if end < len(dates):
                end = max((cut for cut in cuts if start < cut <= end), default=end)
            group, start = {day: days[day] for day in dates[start:end]}, end
            yield Stretch(group, self.read(member, (min(group), max(group))))
