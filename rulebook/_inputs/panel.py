"""A panel, from its long form (date, key, value) or its wide one (date, then a column for each key)."""

from collections import Counter
from dataclasses import replace

import numpy as np
import polars as pl

from interpreter.runtime.inputs import PanelData
from rulebook._errors import InputError, MissingInputError
from rulebook._inputs.cells import ColumnSpec, as_text, read_cells
from rulebook._inputs.declarations import TableSpec
from rulebook._inputs.raw import RawTable
from rulebook._inputs.typed import ROW, find_column, heading_key, read_table, refuse_bad_cells, refuse_repeats
from rulebook._words import first_few


def read_panel(raw: RawTable, spec: TableSpec) -> tuple[PanelData, tuple[str, ...]]:
    day, key, value = spec.columns.values()
    value = replace(value, required=False)
    if find_column(raw, key.name) is None and find_column(raw, value.name) is None:
        return _wide(raw, day, value), ()
    if find_column(raw, value.name) is None:
        raise MissingInputError(f"{raw.label} has `{key.name}` and no column `{value.name}`. Add it.")
    table = read_table(raw, {column.name: column for column in (day, key, value)}, approximate=True)
    refuse_repeats(table, table.frame, (day.name, key.name))
    keys, dates = (table.frame[column.name].unique().sort() for column in (key, day))
    line, position = (table.frame[column.name].rank("dense").to_numpy() - 1 for column in (key, day))
    observations = np.full((len(keys), len(dates)), np.nan)
    observations[line, position] = table.frame[value.name].to_numpy()
    return PanelData(keys, dates, observations, place=raw.label), table.warnings


def _wide(raw: RawTable, day: ColumnSpec, value: ColumnSpec) -> PanelData:
    series = [column for column in raw.columns if heading_key(column.name) != day.name]
    dated = read_table(raw, {day.name: day}, report_unused=False)
    refuse_repeats(dated, dated.frame, (day.name,))
    if twice := [name or "(blank)" for name, n in Counter(c.name for c in series).items() if n > 1 or not name]:
        raise InputError(f"{raw.label} needs one heading for each column. Correct these: {first_few(twice)}.")
    # All cells are read in one pass: a file may have thousands of columns.
    cells = pl.concat([pl.Series(dtype=pl.String), *(c if c.dtype == pl.String else as_text(c) for c in series)])
    numbers, faults = read_cells(cells.rechunk(), value, approximate=True)
    height = raw.height
    refuse_bad_cells(
        raw, [(c, [(mask.slice(n * height, height), why) for mask, why in faults]) for n, c in enumerate(series)]
    )
    ordered = dated.frame.sort(day.name)
    observations = numbers.to_numpy().reshape(len(series), height)[:, ordered[ROW].to_numpy()]
    keys = pl.Series([column.name for column in series], dtype=pl.String)
    return PanelData(keys, ordered[day.name], np.ascontiguousarray(observations), place=raw.label)
