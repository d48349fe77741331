"""One input: a set of tables, each read and checked when a rule first needs it."""

from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import replace
from datetime import date
from functools import cached_property
from pathlib import Path

import polars as pl

from interpreter.runtime.inputs import PanelData
from rulebook._errors import InputError, UsageError
from rulebook._inputs.addressing import Addressing
from rulebook._inputs.cells.parsing import as_text, read_cells
from rulebook._inputs.checks.closed_days import on_open_days
from rulebook._inputs.checks.identifiers import Spellings
from rulebook._inputs.checks.leftovers import starter_doubts
from rulebook._inputs.checks.reach import refuse_wrong_reach
from rulebook._inputs.checks.repeats import own_dates_warning, refuse_disagreement
from rulebook._inputs.checks.series import series_warnings
from rulebook._inputs.columns.bad_cells import BadCellsError
from rulebook._inputs.columns.declared import match_declared, read_declared, readable_columns
from rulebook._inputs.columns.edits import without_excluded
from rulebook._inputs.columns.panel import (
    match_panel,
    merge_panels,
    panel_columns,
    read_in_pieces,
    read_panel,
    side_by_side,
    with_held_names,
)
from rulebook._inputs.columns.typed import with_meanings
from rulebook._inputs.columns.units import OVER, is_accepted
from rulebook._inputs.file_options import UNAIDED, Reading, Scale
from rulebook._inputs.forms import ROW, RawTable, TypedTable
from rulebook._inputs.grids.decoding import File, path_of
from rulebook._inputs.sources import Input, Sources, is_sample, is_uploads, table_files
from rulebook._inputs.tables.headings import has_text, match_columns
from rulebook._inputs.tables.opening import Sheet, file_stem, read_file, read_frame
from rulebook._inputs.tables.pieces import Pieces, in_pieces
from rulebook._reads import note_read
from rulebook._rules.tables.business_days import Calendar
from rulebook._rules.tables.columns import ColumnSpec
from rulebook._rules.tables.declarations import DATE_COLUMN, TableSpec
from rulebook._words import cost_of, counted, weighed

_MOST_FOLDER_NOTES = 6


class Dataset:
    def __init__(
        self,
        source: Input,
        tables: Mapping[str, TableSpec],
        subject: str,
        sample: Path,
        reading: Reading = UNAIDED,
        as_of: date | None = None,
        is_lenient: bool = False,
    ) -> None:
        """Given `as_of`, the checks on a panel look only at the dates just before it.

        If it `is_lenient`, an option that matches nothing is kept in `idle_option`, and does not stop it.
        """
        self.specs, self.subject, self.reading, self.as_of = tables, subject, reading, as_of
        found = Sources(tables)
        found.add_input(source, sample)
        found.add_named(reading.tables)
        self.sources, self.warnings, self.folder, self.files = found.tables, found.warnings, found.folder, found.files
        note_read(*self.files)
        self._raws: dict[str, list[RawTable]] = {}
        self._pieces: dict[str, Pieces | None] = {}
        self._typed: dict[str, TypedTable | None] = {}
        self._panels: dict[str, PanelData] = {}
        # A panel's dates, before those that do not count were taken out.
        self.dates_given: dict[str, pl.Series] = {}
        self._spellings = Spellings()
        self._columns = {name: self._readable(tables[name]) for name in self.sources}
        self._options = Addressing(reading, tables, self._columns)
        self._sample, self.idle_option = sample if is_sample(source) else None, ""
        # Whose holdings a panel is read for, once that is known.
        self.whose: str | None = None
        try:
            self._options.refuse_idle_options(self._with_headings)
        except (UsageError, InputError) as error:
            self.idle_option = str(error)
            if isinstance(error, UsageError) and reading.profile:
                self.idle_option += f" The option may be in {reading.profile}."
            if not is_lenient:
                raise type(error)(self.idle_option) from None

    def shown(self, label: str) -> str:
        """The sample lies wherever the product was installed, which is nothing to a reader."""
        return label.replace(str(self._sample), "sample").replace("\\", "/") if self._sample else label

    def labels(self) -> dict[str, str]:
        """For each table, its file, sheet or folder."""

        def label(name: str, source: object) -> str:
            if isinstance(source, Sheet):
                return f"{source.workbook.path}#{source.name}"
            return (
                self.shown(str(path_of(source)))
                if isinstance(source, File)
                else f"the {name} {'files' if is_uploads(source) else 'table'}"
            )

        return {name: label(name, self.sources[name]) for name in self.specs if name in self.sources}

    def reading_for(self, name: str) -> Reading:
        """A scale may pick its rows by a column of a table that could have stood in this one."""
        reading = self._options.share(name)

        def by_key(scale: Scale) -> Scale:
            for guest in (
                each for each in self.specs.values() if each.may_stand_in == name and scale.heading in each.columns
            ):
                own = match_columns(self.raw(name), self._columns[name], reading.headings).found.get(scale.heading)
                if own is not None:
                    column = with_meanings(guest.columns[scale.heading], reading.meanings)
                    words = as_text(own.unique()).drop_nulls()
                    spelt = words.filter(has_text(read_cells(words, column)[0], scale.texts))
                    return scale._replace(texts=(*scale.texts, *sorted(spelt)))
                if guest.name in self.sources and scale.heading in (frame := self._read_table(guest).frame):
                    keys = frame.filter(has_text(frame[scale.heading], scale.texts))[guest.key[0]]
                    return Scale(scale.factor, guest.key[0], tuple(keys) or ("",))
            return scale

        elsewhere: set[str] = set()
        for guest in (each for each in self.sources if self.specs[each].may_stand_in == name):
            with suppress(InputError):
                elsewhere.update(
                    column for column in self.specs[guest].columns if self.cells(guest, column) is not None
                )
        scales = {key: tuple(map(by_key, scales)) for key, scales in reading.scales.items()}
        return replace(reading, scales=scales, given_elsewhere=tuple(sorted(elsewhere)))

    def columns_read(self, name: str) -> dict[str, str]:
        """What became of each heading that was read."""
        spec, raw, reading = self.specs[name], self.raw(name), self._options.share(name)
        if spec.shape == "panel":
            day, _, value = spec.columns
            found: dict[str, str] = {}
            for part in side_by_side(raw, spec.columns[day], reading):
                matching, series = match_panel(part, spec, reading)
                unused = {cells.name for cells in matching.unused}
                found |= {
                    cells.name: value for cells in part.columns if series and cells.name and cells.name not in unused
                }
                found |= {cells.name: column for column, cells in matching.found.items()}
            return found | ({"": day} if not raw.columns[0].name and all(c.name != day for c in raw.columns) else {})
        matching = match_declared(raw, spec, self._columns[name], self.subject, reading)[0]
        factors = {
            scale.factor.removeprefix(OVER): f"a factor of {column}"
            for column, scales in reading.scales.items()
            for scale in scales
        }
        return factors | {cells.name: column for column, cells in matching.found.items()}

    def _readable(self, spec: TableSpec) -> dict[str, ColumnSpec]:
        return panel_columns(spec) if spec.shape == "panel" else readable_columns(spec, self.specs, self.subject)

    def _part_sources(self, name: str) -> list[object]:
        """One for most tables. A panel may be a folder, with one for each file."""
        source = self.sources[name]
        if is_uploads(source) and self.specs[name].shape == "panel":
            return list(source)
        if not (isinstance(source, Path) and source.is_dir()):
            return [source]
        if self.specs[name].shape != "panel":
            raise InputError(f"{source} is a folder, and `{name}` is one table. Name its file.")
        if not (files := table_files(source)):
            raise InputError(f"{source} has no tables in it. Add the files of `{name}`, as CSV, XLSX or Parquet.")
        return list(files)

    def parts(self, name: str) -> list[RawTable]:
        if name not in self._raws:
            columns, reading, raws = self._columns[name], self._options.share(name), []
            for source in self._part_sources(name):
                if isinstance(source, File | Sheet):
                    raws.append(
                        read_file(source, columns, reading, sheet_hint=name, is_panel=self.specs[name].shape == "panel")
                    )
                else:
                    raws.append(source if isinstance(source, RawTable) else read_frame(source, name))
            self._raws[name] = [without_excluded(raw, columns, reading) for raw in raws]
        return self._raws[name]

    def pieces(self, name: str) -> Pieces | None:
        if name not in self._pieces:
            share, is_panel = self._options.share(name), self.specs[name].shape == "panel"
            self._pieces[name] = in_pieces(self.sources[name], self._columns[name], share, name, is_panel)
        return self._pieces[name]

    def _with_headings(self, name: str) -> list[RawTable]:
        pieces = self.pieces(name) if self.specs[name].shape == "panel" else None
        return [pieces.sample] if pieces else self.parts(name)

    def raw(self, name: str) -> RawTable:
        return self.parts(name)[0]

    def cells(self, name: str, column: str) -> pl.Series | None:
        """A table's column as it was saved, under whatever heading."""
        return match_columns(self.raw(name), self._columns[name], self._options.share(name).headings).found.get(column)

    @cached_property
    def _subject_columns(self) -> dict[str, pl.Series | None]:
        """A table that cannot be read is left for the rule that needs it."""
        found = {}
        for name in self.sources:
            with suppress(InputError):
                if not self.specs[name].is_shared:
                    found[name] = self.cells(name, self.subject)
        return found

    def subjects(self) -> list[str]:
        columns = (cells for cells in self._subject_columns.values() if cells is not None)
        return sorted({name for cells in columns for name in as_text(cells.unique()).drop_nulls()})

    def tables_without_subject(self) -> list[str]:
        return [name for name, cells in self._subject_columns.items() if cells is None]

    def panel(self, name: str) -> PanelData | None:
        if name in self.sources and name not in self._panels:
            spec, span = self.specs[name], (self.as_of, self.as_of) if self.as_of else None
            held = self._held(spec)
            whole = self.named_panel(name, held)
            self._panels[name], notes = self.as_held(spec, whole, held, span)
            self.dates_given[name] = whole.dates
            self.warnings.extend(notes)
        return self._panels.get(name)

    def panel_warnings(self, name: str, span: tuple[date, date]) -> list[str]:
        """What would be said of a panel's series over these days."""
        panel, spec = self.panel(name), self.specs[name]
        return self.as_held(spec, panel, self._held(spec), span)[1] if panel else []

    def named_panel(self, name: str, held: Collection[str] | None) -> PanelData:
        """With every date that it was given."""
        with self._with_other_bad_cells(name):
            panel = self._read_panel(spec := self.specs[name])
        if spec.series_checks and held:
            source = self.sources[name]
            is_many = is_uploads(source) or (isinstance(source, Path) and source.is_dir())
            panel, notes = with_held_names(panel, spec.series_checks.decoration, held, is_many)
            self.warnings.extend(notes)
        self.warnings.extend(self._spellings.add(name, panel.keys.to_list(), is_reference=True))
        return panel

    def calendar_of(self, spec: TableSpec) -> Calendar | None:
        """That of the tables which hold a panel's keys. A worked case has its dates as written."""
        if not spec.series_checks or isinstance(self.sources[spec.name], RawTable):
            return None
        return next(filter(None, (self.specs[name].calendar for name in spec.series_checks.held_in)), None)

    def as_held(
        self, spec: TableSpec, panel: PanelData, held: Collection[str] | None, span: tuple[date, date] | None
    ) -> tuple[PanelData, list[str]]:
        """The dates that count for one who holds these keys, and the warnings on their series."""
        if not (checks := spec.series_checks):
            return panel, []
        calendar = self.calendar_of(spec)
        panel, notes = on_open_days(panel, calendar, held, span, checks.last_dates) if calendar else (panel, [])
        return panel, [
            *notes,
            *series_warnings(panel, checks, list(spec.columns)[2], held, span, is_real=bool(calendar)),
        ]

    def _read_panel(self, spec: TableSpec) -> PanelData:
        source, reading = self.sources[spec.name], self._options.share(spec.name)
        label = str(source) if isinstance(source, Path) else f"the {spec.name} files"
        pieces = None if spec.name in self._raws else self.pieces(spec.name)
        if pieces and (whole := read_in_pieces(pieces, spec, reading)):
            self.warnings.extend(whole[1])
            return whole[0]
        parts = zip(self.parts(spec.name), self._part_sources(spec.name), strict=True)
        read = [
            read_panel(raw, spec, reading, file_stem(path_of(each)) if isinstance(each, File) else "")
            for raw, each in parts
        ]
        if len(read) == 1:
            self.warnings.extend(read[0][1])
            return read[0][0]
        # Downloads are much alike, so what is said of many is said once.
        notes: dict[str, list[str]] = {}
        for panel, own in read:
            for note in own:
                notes.setdefault(note.replace(panel.place, ""), []).append(note)
        for first, *others in sorted(notes.values(), key=lambda alike: -cost_of(alike[0]))[:_MOST_FOLDER_NOTES]:
            more = f" So too for {counted(len(others), 'other file')}." if others else ""
            self.warnings.append(weighed(first + more, cost_of(first)))
        if (untold := len(notes) - _MOST_FOLDER_NOTES) > 0:
            self.warnings.append(f"There are {untold:,} more such notes on {label}. Give one file to see its own.")
        return merge_panels([panel for panel, _ in read], label)

    def _held(self, spec: TableSpec) -> set[str] | None:
        held, key = set(), list(spec.columns)[1]
        for name in (
            name for name in (spec.series_checks.held_in if spec.series_checks else ()) if name in self.sources
        ):
            with suppress(InputError):
                if (cells := self.cells(name, key)) is not None:
                    if self.whose and (owners := self.cells(name, self.subject)) is not None:
                        cells = cells.filter(as_text(owners) == self.whose)
                    held.update(as_text(cells.unique()).drop_nulls().to_list())
        return held or None

    def table(self, name: str) -> TypedTable | None:
        if name not in self._typed:
            spec, table = self.specs[name], None
            if name in self.sources:
                with self._with_other_bad_cells(name):
                    table = self._read_table(spec)
                if spec.reach:
                    refuse_wrong_reach(table, spec, self.subject, self.subjects())
                self.warnings.extend([*table.warnings, *self._own_dates(spec, table)])
                self.warnings.extend(starter_doubts(spec, table.frame, table.raw.label, self.subject))
                for column in (c.name for c in spec.columns.values() if c.is_identifier and c.name in table.frame):
                    distinct = table.frame[column].unique().drop_nulls().sort().to_list()
                    self.warnings.extend(self._spellings.add(name, distinct, spec.is_shared))
            self._typed[name] = self._with_stand_ins(spec, table) if spec.may_stand_in else table
        return self._typed[name]

    def _own_dates(self, spec: TableSpec, table: TypedTable) -> Iterator[str]:
        frame = table.frame
        if (
            spec.control
            and spec.dates == "same_day"
            and DATE_COLUMN in frame
            and not is_accepted(DATE_COLUMN, self.reading)
        ):
            frame = frame.filter(pl.col(self.subject) == self.whose) if self.whose and self.subject in frame else frame
            if (days := frame[DATE_COLUMN].n_unique()) > 1:
                key, day = spec.control.key, self.as_of or max(frame[DATE_COLUMN].unique())
                rows = frame.filter(pl.col(DATE_COLUMN) != day)[ROW].unique().sort().to_list()
                left_out = f"Left out as not of {day}: {table.raw.positions(rows, self.cells(spec.name, key), 20)}."
                pairs = frame.select(key, DATE_COLUMN).hash_rows().n_unique()
                yield from own_dates_warning(table.raw.label, spec.name, frame[key].n_unique(), pairs, days, left_out)

    def _read_table(self, spec: TableSpec) -> TypedTable:
        name = spec.name
        return read_declared(self.raw(name), spec, self._columns[name], self.subject, self.reading_for(name))

    @contextmanager
    def _with_other_bad_cells(self, name: str) -> Iterator[None]:
        """The run has failed in any case, so the user may as well hear of every table at once."""
        try:
            yield
        except BadCellsError as error:
            messages = [str(error)]
            for other in (each for each in self.sources if each not in (name, *self._typed, *self._panels)):
                spec = self.specs[other]
                try:
                    self._read_panel(spec) if spec.shape == "panel" else self._read_table(spec)
                except InputError as another:
                    messages.append(str(another))
            raise InputError("\n".join(messages)) from None

    def _with_stand_ins(self, spec: TableSpec, own: TypedTable | None) -> TypedTable | None:
        host, key = self.table(spec.may_stand_in), spec.key[0]
        borrowed = [name for name in spec.columns if name != key and host and name in host.frame.columns]
        if not host or not borrowed:
            return own
        for name in borrowed:
            refuse_disagreement(host, host.frame, name, [key])
        lent = host.frame.group_by(key, maintain_order=True).agg(pl.col(ROW, *borrowed).drop_nulls().first())
        if not own:
            return TypedTable(host.raw, lent)
        both = own.frame.join(lent.drop(ROW), on=key, how="full", coalesce=True, suffix="_lent", maintain_order="left")
        for name in (name for name in borrowed if name in own.frame.columns):
            if (clash := both.filter(pl.col(name) != pl.col(f"{name}_lent"))).height:
                where = f"{own.raw.place(clash[ROW][0])} and {host.raw.label}"
                raise InputError(f"{where} give {clash[key][0]} different values of `{name}`. Give it in one place.")
            both = both.with_columns(pl.coalesce(name, f"{name}_lent"))
        return TypedTable(own.raw, both)
