"""One input: a set of tables, each read and checked when a rule first needs it."""

import os
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any

import polars as pl

from interpreter.problems import did_you_mean
from interpreter.runtime.inputs import PanelData
from rulebook._errors import InputError
from rulebook._files.reads import note_read
from rulebook._inputs.cells import ColumnSpec, as_text
from rulebook._inputs.declarations import DATE_COLUMN, TableSpec
from rulebook._inputs.panel import read_panel
from rulebook._inputs.raw import SUFFIXES, RawTable, read_file, read_frame
from rulebook._inputs.typed import ROW, TypedTable, find_column, read_table, refuse_disagreement, refuse_repeats

PathLike = str | os.PathLike[str]
# A folder, `sample`, or tables by name, each a path or a data frame.
Input = PathLike | Mapping[str, Any]


class Dataset:
    def __init__(self, source: Input, tables: Mapping[str, TableSpec], subject: str, sample: Path) -> None:
        self.specs, self.subject = tables, subject
        self.warnings: list[str] = []
        self.folder: Path | None = None
        if isinstance(source, Mapping):
            for name in source.keys() - tables.keys():
                hint = did_you_mean(str(name), tables, "The tables are " + ", ".join(tables) + ".")
                raise InputError(f"The rules read no table `{name}`. {hint}")
            self.sources = {name: Path(v) if isinstance(v, str | os.PathLike) else v for name, v in source.items()}
        elif isinstance(source, str | os.PathLike):
            self.folder = sample if source == "sample" and not Path(source).exists() else Path(source)
            self.sources = dict(self._files_in(self.folder))
        else:
            raise InputError('An input is a folder, or tables by name, as in {"positions": frame}.')
        note_read(*self.files)
        self._raw: dict[str, RawTable] = {}
        self._typed: dict[str, TypedTable | None] = {}
        self._panels: dict[str, PanelData] = {}

    def _files_in(self, folder: Path) -> dict[str, Path]:
        expected = f"Give a folder of tables, such as {next(iter(self.specs), 'table')}.csv, or `sample`."
        try:
            paths = sorted(folder.iterdir())
        except OSError as error:
            raise InputError(f"{folder} cannot be opened: {error.strerror}. {expected}") from None
        found: dict[str, Path] = {}
        for path in paths:
            name, dot, suffix = path.name.lower().partition(".")
            if name in self.specs and dot + suffix in SUFFIXES:
                if found.setdefault(name, path) != path:
                    raise InputError(f"{folder} has both {found[name].name} and {path.name}. Keep one.")
            elif name in self.specs:
                self.warnings.append(f"{path} was not read. A table is a {' or '.join(SUFFIXES)} file.")
            elif name and dot + suffix in SUFFIXES:
                hint = did_you_mean(name, self.specs)
                self.warnings.append(f"{path} was not read: the rules have no such table. {hint}".strip())
        return found

    @property
    def files(self) -> list[Path]:
        return [source for source in self.sources.values() if isinstance(source, Path)]

    def raw(self, name: str) -> RawTable:
        if name not in self._raw:
            source = self.sources[name]
            if isinstance(source, RawTable):
                return source
            self._raw[name] = read_file(source) if isinstance(source, Path) else read_frame(source, name)
        return self._raw[name]

    @cached_property
    def _subject_columns(self) -> dict[str, pl.Series | None]:
        """A table that cannot be read is left for the rule that needs it."""
        found = {}
        for name in self.sources:
            with suppress(InputError):
                if not self.specs[name].is_shared:
                    found[name] = find_column(self.raw(name), self.subject)
        return found

    def subjects(self) -> list[str]:
        columns = (cells for cells in self._subject_columns.values() if cells is not None)
        return sorted({name for cells in columns for name in as_text(cells.unique()).drop_nulls()})

    def tables_without_subject(self) -> list[str]:
        return [name for name, cells in self._subject_columns.items() if cells is None]

    def panel(self, name: str) -> PanelData | None:
        if name in self.sources and name not in self._panels:
            self._panels[name], warnings = read_panel(self.raw(name), self.specs[name])
            self.warnings.extend(warnings)
        return self._panels.get(name)

    def table(self, name: str) -> TypedTable | None:
        if name not in self._typed:
            spec = self.specs[name]
            table = self._read(spec) if name in self.sources else None
            self._typed[name] = self._with_stand_ins(spec, table) if spec.may_stand_in else table
        return self._typed[name]

    def _read(self, spec: TableSpec) -> TypedTable:
        raw, columns = self.raw(spec.name), dict(spec.columns)
        selectors = [] if spec.is_shared else [ColumnSpec(self.subject, "text")]
        selectors += [ColumnSpec(DATE_COLUMN, "date")] if spec.dates else []
        present = [column.name for column in selectors if find_column(raw, column.name) is not None]
        for column in selectors:
            may_be_blank = column.name == self.subject and spec.blank_subject_means_all
            columns.setdefault(column.name, replace(column, required=column.name in present and not may_be_blank))
        for guest in self.specs.values():
            if guest.may_stand_in == spec.name:
                columns = guest.columns | columns
        table = read_table(raw, columns)
        self.warnings.extend(table.warnings)
        filled = with_defaults(table.frame, spec)
        if spec.key or spec.shape == "row":
            refuse_repeats(table, filled, list(dict.fromkeys([*present, *spec.key])))
        for name, per in spec.same.items():
            refuse_disagreement(table, filled, name, [*present, per])
        return table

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


def with_defaults(frame: pl.DataFrame, spec: TableSpec) -> pl.DataFrame:
    """Every declared column, with blanks filled where there is a default."""
    filled = []
    for name, column in spec.columns.items():
        default = pl.lit(column.default, column.dtype)
        if name not in frame.columns:
            filled.append(default.alias(name))
        elif column.default is not None:
            filled.append(pl.col(name).fill_null(default))
    return frame.with_columns(filled)
