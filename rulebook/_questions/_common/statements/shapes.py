"""Opening statements, and bringing each to one shape: a row for each amount."""

import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, Literal, NamedTuple

import numpy as np
import polars as pl

from rulebook._engine.values import to_mapping
from rulebook._errors import InputError
from rulebook._inputs.cells.dates import ORDERS, read_date
from rulebook._inputs.cells.parsing import PLACEHOLDERS, as_text
from rulebook._inputs.file_options import Reading
from rulebook._inputs.forms import Grid, RawTable
from rulebook._inputs.grids.decoding import File, Upload, path_of
from rulebook._inputs.sources import table_files
from rulebook._inputs.tables.headings import heading_key, heading_tiers, match_columns
from rulebook._inputs.tables.layout import MAX_TITLE_ROWS, has_headings, lay_out
from rulebook._inputs.tables.opening import file_stem, open_workbook, read_file, read_frame, split_sheet
from rulebook._inputs.tables.sections import is_value, row_of
from rulebook._questions._common.statements.dating import dates_in, is_sum_of_days
from rulebook._questions._common.statements.names import LineNames
from rulebook._rules.tables.columns import ColumnSpec
from rulebook._rules.tables.declarations import DATE_COLUMN
from rulebook._words import first_few, routine

# What an option calls it, as it would a table.
NAME = "statement"
LINE, AMOUNT = "line", "amount"
# The kinds of pandas index that say what each row is, with a name or without.
_LABELS = ("string", "date")


class Part(NamedTuple):
    """One file, sheet or frame. `name` is the file's or the sheet's, which may hold its date."""

    raw: RawTable
    name: str = ""


class _Shape(NamedTuple):
    across: Literal["", "lines", "dates"]
    headings: Sequence[str]


class Opener(NamedTuple):
    columns: Mapping[str, ColumnSpec]
    names: LineNames
    reading: Reading

    def parts(self, source: Any) -> list[Part]:
        if files := files_of(source):
            return [Part(self._long(self._laid_out(each)), name) for file in files for each, name in self._sheets(file)]
        return [Part(self._long(source if isinstance(source, RawTable) else read_frame(_as_table(source), NAME)))]

    def _sheets(self, file: File) -> Iterator[tuple[Grid | RawTable, str]]:
        """Several only where a workbook has a sheet a day."""
        path, sheet = split_sheet(path_of(file))
        book = None if sheet or path.suffix.lower() not in (".xlsx", ".xlsm") else open_workbook(file)
        if book and NAME not in map(heading_key, book.names) and len(filled := book.filled_sheets()) > 1:
            grids, own = {name: book.grid(name) for name in filled}, {n: self.columns[n] for n in (LINE, AMOUNT)}
            shapes = {name: shape for name in filled if (shape := self._shape(grids[name])).headings}
            likely = [name for name, shape in shapes.items() if not shape.across or dates_in(name)] or list(shapes)
            likely = likely or [name for name in filled if has_headings(grids[name], own, self.reading.headings)]
            if len(likely) == 1 or (likely and all(map(dates_in, likely))):
                others = first_few(name for name in filled if name not in likely)
                note = [f"{path}: read the sheet {first_few(likely)}, and not {others}."] if others else []
                for name in likely:
                    grid = grids[name]._replace(notes=(*grids[name].notes, *note))
                    yield grid, name if dates_in(name) else file_stem(path)
                return
        raw = read_file(file, None, self.reading, sheet_hint=NAME)
        yield raw.grid or raw, sheet if sheet and dates_in(sheet) else file_stem(path)

    def _named(self, cells: Sequence[str]) -> set[str]:
        keys = {heading_key(cell) for cell in cells if cell}
        tiers = {name: heading_tiers(column, self.reading.headings) for name, column in self.columns.items()}
        return {name for name in tiers if any(keys & tier for tier in tiers[name])}

    def _shape(self, table: Grid | RawTable) -> _Shape:
        """With no headings, if it is no statement that we know."""
        if isinstance(table, RawTable):
            rows = [[cells.name for cells in table.columns]]
            rows += [[str(cell) for cell in row] for row in zip(*(c.head(1) for c in table.columns), strict=True)]
            candidates = rows[:1]
        else:
            every = (row_of(table, row) for row in range(min(table.cells.height, MAX_TITLE_ROWS)))
            candidates = rows = [row for row in every if any(row)]
        if long := next((row for row in candidates if {LINE, AMOUNT} <= self._named(row)), None):
            return _Shape("", long)
        for row, below in zip(candidates, [*rows[1:], []], strict=False):
            # A bare number is a day's serial number only beside the heading of the lines.
            days = [cell for cell in row[1:] if _is_date(cell)]
            is_over_lines = any(map(dates_in, days)) and any(map(self.names.rule, below[:2])) and _has_amounts(below)
            is_wordy = not any(self.names.rule(c) or is_value(c) for c in row if c not in days)
            if days and is_wordy and (LINE in self._named(row) or is_over_lines):
                return _Shape("dates", row)
        wordy = (row for row in candidates if not _has_amounts(row))
        scored = [(sum(bool(self.names.rule(cell)) for cell in row), sum(map(bool, row)), row) for row in wordy]
        lines, filled, row = max(reversed(scored), key=lambda each: each[:2], default=(0, 0, []))
        return _Shape("lines", row) if lines and (filled > 1 or len(row) == 1) else _Shape("", ())

    def _laid_out(self, table: Grid | RawTable) -> RawTable:
        if isinstance(table, RawTable):
            return table
        shape = self._shape(table)
        columns = {name: self.columns[name] for name in sorted(self._named(shape.headings) or ())}
        if shape.across:
            is_amounts = self.names.rule if shape.across == "lines" else _is_date
            columns = {name: replace(column, required=False) for name, column in columns.items()}
            columns |= {cell: ColumnSpec(cell, "money") for cell in shape.headings if is_amounts(cell)}
        else:
            columns |= {name: self.columns[name] for name in (LINE, AMOUNT)}
        return lay_out(table, columns, self.reading, keep_totals=True, name=NAME)

    def _long(self, raw: RawTable) -> RawTable:
        across = self._shape(raw).across
        if not across:
            return raw
        matching = match_columns(raw, self.columns, self.reading.headings)
        if across == "dates":
            spread = [cells for cells in raw.columns if _is_date(cells.name)]
        else:
            named = [cells for name, cells in matching.found.items() if name in (LINE, AMOUNT)]
            spread = [cells for cells in (*matching.unused, *named) if self._holds_amounts(cells)]
        kept = [cells for cells in raw.columns if not any(cells is each for each in spread)]
        # The first column says what each row is, whatever its heading: a frame's index has none.
        down, over = (LINE, DATE_COLUMN) if across == "dates" else (DATE_COLUMN, LINE)
        is_open = kept and down not in matching.found and down not in self.reading.headings
        if is_open and (
            across == "dates" or all(dates_in(x) or is_sum_of_days(x) for x in as_text(kept[0]).fill_null(""))
        ):
            note = routine(f"{raw.label}: read {f'`{kept[0].name}`' if kept[0].name else 'column 1'} as {down}.")
            kept[0], raw = kept[0].alias(down), replace(raw, notes=(*raw.notes, note))
        rows = np.repeat(np.arange(raw.height), len(spread))
        amounts = [cell for row in zip(*map(as_text, spread), strict=True) for cell in row]
        table = replace(raw, columns=[c for c in kept if heading_key(c.name) not in (over, AMOUNT)]).take(rows)
        headings = pl.Series(over, [cells.name for cells in spread] * raw.height, pl.String)
        return replace(table, columns=[*table.columns, headings, pl.Series(AMOUNT, amounts, pl.String)])

    def _holds_amounts(self, cells: pl.Series) -> bool:
        """A column of numbers is a line, even if we do not know it: to pass over it would hide a charge."""
        has_numbers = any(is_value(text.lstrip("USD$ ")) and not dates_in(text) for text in as_text(cells).drop_nulls())
        return bool(cells.name and (self.names.address(cells.name) or has_numbers))


def _has_amounts(row: Sequence[str]) -> bool:
    return any(is_value(cell) or cell.lower() in PLACEHOLDERS for cell in row)


def _is_date(cell: str) -> bool:
    return any(read_date(cell, order) for order in ORDERS)


def files_of(source: Any) -> list[File]:
    """None for a frame or a mapping."""
    given = source if isinstance(source, list | tuple) else [source]
    files: list[File] = []
    for each in given if all(isinstance(each, str | os.PathLike | Upload) for each in given) else ():
        if isinstance(each, Upload) or not os.path.isdir(each):
            files.append(each if isinstance(each, Upload) else Path(each))
        elif found := table_files(Path(each)):
            files += found
        else:
            raise InputError(f"{each} has no statements in it. Add a file for each day, as CSV, XLSX or Parquet.")
    return files


def _as_table(source: Any) -> Any:
    """A mapping may be from lines to amounts, from days to such mappings, or from headings to columns."""
    if getattr(source, "ndim", 0) == 2 and getattr(getattr(source, "index", None), "inferred_type", "") in _LABELS:
        source = source.reset_index()
    if getattr(source, "ndim", 0) == 1 and hasattr(source, "items"):
        source = to_mapping(source, "The statement")
    if not isinstance(source, Mapping) or {LINE, AMOUNT} <= source.keys() or DATE_COLUMN in source:
        return source
    if source and all(isinstance(each, Mapping) for each in source.values()):
        rows = [(str(day), str(line), str(x)) for day, lines in source.items() for line, x in lines.items()]
        return pl.DataFrame(rows, [DATE_COLUMN, LINE, AMOUNT], orient="row")
    return pl.DataFrame({LINE: list(map(str, source)), AMOUNT: list(map(str, source.values()))})
