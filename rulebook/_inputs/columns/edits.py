"""`--exclude` and `--fill`: the user's changes to a table, each of which is reported row by row."""

import os
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import polars as pl

from rulebook._errors import InputError, UsageError
from rulebook._inputs.cells.parsing import read_cells
from rulebook._inputs.checks.repeats import refuse_disagreement
from rulebook._inputs.columns.typed import read_table
from rulebook._inputs.file_options import NotAPath, Reading
from rulebook._inputs.forms import LeftOut, RawTable, rows_where, stacked
from rulebook._inputs.grids.decoding import File, Upload, path_of
from rulebook._inputs.tables.headings import Matching, has_text, headed, match_columns
from rulebook._inputs.tables.opening import read_file, split_sheet
from rulebook._rules.tables.columns import ColumnSpec
from rulebook._words import counted

# Rows that are left out of a figure are named, as far as a reader could take them in.
_MOST_NAMED = 200


class Excluding:
    """Takes the rows of --exclude out of a table, or out of each of its pieces, and then says so once."""

    def __init__(self, columns: dict[str, ColumnSpec], reading: Reading) -> None:
        self._columns, self._reading = columns, reading
        # For each heading, the first rows that it took out, and how many in all.
        self._gone: dict[str, tuple[RawTable, int]] = {}

    def applied(self, raw: RawTable) -> RawTable:
        for heading, texts in self._reading.exclusions.items():
            if (cells := headed(raw.columns, heading)) is not None:
                rows, left_out = rows_where(excluded := has_text(cells, texts)), raw.left_out
                first, count = self._gone.get(heading, (raw.take(rows[:0]), 0))
                self._gone[heading] = stacked([first, raw.take(rows[: _MOST_NAMED - first.height])]), count + len(rows)
                if len(rows):
                    left_out += (LeftOut(raw.numbers(rows), f"as you asked, rows {_whose(cells, texts)}"),)
                raw = replace(raw.take(rows_where(~excluded)), left_out=left_out)
        return raw

    def notes(self) -> Iterator[str]:
        for heading, (first, count) in self._gone.items():
            cells, names = headed(first.columns, heading), None
            assert cells is not None
            which = _whose(cells, self._reading.exclusions[heading])
            if not count:
                yield f"{first.label} has no row {which}, so none was left out."
                continue
            with suppress(InputError):
                names = match_columns(first, self._columns, self._reading.headings).names
            listed = first.positions(range(count), names, _MOST_NAMED)
            yield f"{first.label}: left out of every figure, as you asked, {counted(count, 'row')} {which}: {listed}."


def _whose(cells: pl.Series, texts: tuple[str, ...]) -> str:
    return f"whose `{cells.name}` is {' or '.join(map(repr, texts))}"


def without_excluded(raw: RawTable, columns: dict[str, ColumnSpec], reading: Reading) -> RawTable:
    excluding = Excluding(columns, reading)
    return replace(excluding.applied(raw), notes=(*raw.notes, *excluding.notes()))


def file_of_fill(given: str | os.PathLike[str] | Upload) -> File | None:
    if isinstance(given, Upload | NotAPath):
        return given if isinstance(given, Upload) else None
    return Path(given) if isinstance(given, os.PathLike) or os.path.isfile(split_sheet(Path(given))[0]) else None


def with_fill(frame: pl.DataFrame, matching: Matching, name: str, reading: Reading) -> tuple[pl.DataFrame, list[str]]:
    """Only blanks are filled: a value that the table gives is never replaced."""
    column, given, raw = matching.columns[name], reading.fills[name], matching.raw
    own = frame[name] if name in frame.columns else pl.repeat(None, frame.height, dtype=column.dtype, eager=True)
    notes: list[str] = []
    if file := file_of_fill(given):
        values, notes = _looked_up(frame, matching, column, file, reading)
        source = f"from {path_of(file)}"
    else:
        value, faults = read_cells(pl.Series([given]), replace(column, required=True))
        if faults:
            raise UsageError(f"--fill {name}: {given!r} {faults[0][1]}, and there is no such file.")
        values, source = value.new_from_index(0, frame.height), f"as {given}"
    if len(rows := rows_where(own.is_null() & values.is_not_null())):
        where = "every row" if len(rows) == frame.height else raw.positions(rows, matching.names, _MOST_NAMED)
        notes.append(f"{raw.label}: `{name}` was filled in {source} on {where}.")
    else:
        notes.append(f"{raw.label}: --fill {name} found no blank to fill.")
    return frame.with_columns(own.zip_with(own.is_not_null(), values).alias(name)), notes


def _looked_up(
    frame: pl.DataFrame, matching: Matching, column: ColumnSpec, path: File, reading: Reading
) -> tuple[pl.Series, list[str]]:
    key = next((each for each in matching.columns.values() if each.is_identifier and each.name in frame.columns), None)
    if key is None or key.name == column.name:
        raise UsageError(f"--fill {column.name}: {matching.raw.label} has no identifier to look up. Give one value.")
    columns = {key.name: key, column.name: replace(column, required=True)}
    table = read_table(read_file(path, columns, reading), columns, reading=reading)
    refuse_disagreement(table, table.frame, column.name, [key.name])
    lookup = table.frame.unique(key.name)
    joined = frame.select(key.name).join(lookup, on=key.name, how="left", maintain_order="left")
    return joined[column.name], list(table.warnings)
