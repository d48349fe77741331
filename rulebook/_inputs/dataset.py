"""One input: a set of tables, each read and checked when a rule first needs it."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from datetime import date
from functools import cached_property
from pathlib import Path

import polars as pl

from interpreter.runtime.inputs import PanelData
from rulebook._errors import InputError
from rulebook._inputs.addressing import Addressing
from rulebook._inputs.cells.parsing import as_text
from rulebook._inputs.checks.identifiers import Spellings
from rulebook._inputs.checks.reach import refuse_wrong_reach
from rulebook._inputs.checks.repeats import refuse_disagreement
from rulebook._inputs.checks.series import series_warnings
from rulebook._inputs.columns.bad_cells import BadCellsError
from rulebook._inputs.columns.declared import read_declared, readable_columns
from rulebook._inputs.columns.edits import without_excluded
from rulebook._inputs.columns.panel import merge_panels, panel_columns, read_panel
from rulebook._inputs.file_options import UNAIDED, Reading
from rulebook._inputs.forms import ROW, RawTable, TypedTable
from rulebook._inputs.grids.decoding import File, path_of
from rulebook._inputs.sources import Input, Sources, is_uploads, table_files
from rulebook._inputs.tables.headings import match_columns
from rulebook._inputs.tables.opening import Sheet, file_stem, read_file, read_frame
from rulebook._reads import note_read
from rulebook._rules.tables.columns import ColumnSpec
from rulebook._rules.tables.declarations import TableSpec
from rulebook._words import counted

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
    ) -> None:
        """Given `as_of`, the checks on a panel look only at the dates just before it."""
        self.specs, self.subject, self.reading, self.as_of = tables, subject, reading, as_of
        found = Sources(tables)
        found.add_input(source, sample)
        found.add_named(reading.tables)
        self.sources, self.warnings, self.folder, self.files = found.tables, found.warnings, found.folder, found.files
        note_read(*self.files)
        self._raws: dict[str, list[RawTable]] = {}
        self._typed: dict[str, TypedTable | None] = {}
        self._panels: dict[str, PanelData] = {}
        self._spellings = Spellings()
        self._columns = {name: self._readable(tables[name]) for name in self.sources}
        self._options = Addressing(reading, tables, self._columns)
        self._options.refuse_idle_options(self._parts)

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

    def _parts(self, name: str) -> list[RawTable]:
        if name not in self._raws:
            columns, reading, raws = self._columns[name], self._options.share(name), []
            for source in self._part_sources(name):
                if isinstance(source, File | Sheet):
                    raws.append(read_file(source, columns, reading, sheet_hint=name))
                else:
                    raws.append(source if isinstance(source, RawTable) else read_frame(source, name))
            self._raws[name] = [without_excluded(raw, columns, reading) for raw in raws]
        return self._raws[name]

    def raw(self, name: str) -> RawTable:
        return self._parts(name)[0]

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
            with self._with_other_bad_cells(name):
                self._panels[name] = panel = self._read_panel(self.specs[name])
            self.warnings.extend(self._spellings.add(name, panel.keys.to_list(), is_reference=True))
            if checks := self.specs[name].series_checks:
                _, key, value = self.specs[name].columns
                self.warnings.extend(series_warnings(panel, checks, value, self._held(checks.held_in, key), self.as_of))
        return self._panels.get(name)

    def _read_panel(self, spec: TableSpec) -> PanelData:
        source, reading = self.sources[spec.name], self._options.share(spec.name)
        label = str(source) if isinstance(source, Path) else f"the {spec.name} files"
        parts = zip(self._parts(spec.name), self._part_sources(spec.name), strict=True)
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
        for first, *others in list(notes.values())[:_MOST_FOLDER_NOTES]:
            self.warnings.append(first + (f" So too for {counted(len(others), 'other file')}." if others else ""))
        if (untold := len(notes) - _MOST_FOLDER_NOTES) > 0:
            self.warnings.append(f"There are {untold:,} more such notes on {label}. Give one file to see its own.")
        return merge_panels([panel for panel, _ in read], label)

    def _held(self, tables: tuple[str, ...], key: str) -> set[str] | None:
        held = set()
        for name in (name for name in tables if name in self.sources):
            with suppress(InputError):
                if (cells := self.cells(name, key)) is not None:
                    held.update(as_text(cells.unique()).to_list())
        return held or None

    def table(self, name: str) -> TypedTable | None:
        if name not in self._typed:
            spec, table = self.specs[name], None
            if name in self.sources:
                with self._with_other_bad_cells(name):
                    table = self._read_table(spec)
                if spec.reach:
                    refuse_wrong_reach(table, spec, self.subject, self.subjects())
                self.warnings.extend(table.warnings)
                for column in (c.name for c in spec.columns.values() if c.is_identifier and c.name in table.frame):
                    distinct = table.frame[column].unique().drop_nulls().sort().to_list()
                    self.warnings.extend(self._spellings.add(name, distinct, spec.is_shared))
            self._typed[name] = self._with_stand_ins(spec, table) if spec.may_stand_in else table
        return self._typed[name]

    def _read_table(self, spec: TableSpec) -> TypedTable:
        name = spec.name
        return read_declared(self.raw(name), spec, self._columns[name], self.subject, self._options.share(name))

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
