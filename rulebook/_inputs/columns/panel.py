"""A panel, from its long form (date, key, value), its wide one (date, then a column for each key), or downloads
that each hold one key."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import polars as pl

from interpreter.columns.indexes import Index
from interpreter.runtime.inputs import PanelData
from rulebook._errors import InputError, MissingInputError
from rulebook._inputs import limits
from rulebook._inputs.cells.parsing import TURNED_INTO_A_NUMBER, Style, as_text, read_cells
from rulebook._inputs.checks.repeats import refuse_repeats
from rulebook._inputs.columns import style
from rulebook._inputs.columns.bad_cells import refuse_bad_cells
from rulebook._inputs.columns.typed import read_matched
from rulebook._inputs.file_options import Reading
from rulebook._inputs.forms import ROW, RawTable, TypedTable
from rulebook._inputs.tables.headings import Matching, heading_key, match_columns
from rulebook._rules.tables.columns import ColumnSpec
from rulebook._rules.tables.declarations import TableSpec
from rulebook._words import first_few


def panel_columns(spec: TableSpec) -> dict[str, ColumnSpec]:
    """Only the date is there in every form."""
    day, *others = spec.columns.values()
    return {day.name: day} | {column.name: replace(column, required=False) for column in others}


def read_panel(raw: RawTable, spec: TableSpec, reading: Reading, stem: str = "") -> tuple[PanelData, list[str]]:
    """`stem` is the name of the file or sheet, which may be all that says whose values these are."""
    day, key, value = spec.columns.values()
    matching = match_columns(raw, panel_columns(spec), reading.headings)
    if day.name not in matching.found and raw.columns and not raw.columns[0].name:
        raw = replace(raw, columns=[raw.columns[0].alias(day.name), *raw.columns[1:]])
        matching = match_columns(raw, panel_columns(spec), reading.headings)
    matching.refuse_absent()
    if key.name not in matching.found and value.name not in matching.found:
        panel, notes = _wide(matching, day, replace(value, required=False), reading)
        return panel, [*raw.notes, *replace(matching, unused=[]).notes(), *notes]
    if value.name not in matching.found:
        replace(matching, columns=spec.columns).refuse_absent()
    if key.name in matching.found:
        matching = replace(matching, columns={**matching.columns, key.name: key})
    frame, notes = read_matched(matching, reading, approximate=True)
    if key.name not in matching.found:
        name = _own_key(raw, spec, reading, stem)
        frame = frame.with_columns(pl.lit(name).alias(key.name))
        notes += [] if name == stem else [f"{raw.label} was taken to be the `{value.name}` of {name}."]
    heading = matching.found[value.name].name
    is_preferred = heading_key(heading) in map(heading_key, value.preferred) or value.name in matching.chosen
    if value.preferred and not is_preferred and key.name not in matching.found:
        notes.append(f"{raw.label} has no `{value.preferred[0]}`, so `{heading}` was used as it stands.")
    return _long(TypedTable(raw, frame), day.name, key.name, value.name), [*raw.notes, *matching.notes(), *notes]


def _long(table: TypedTable, day: str, key: str, value: str) -> PanelData:
    frame, label = table.frame, table.raw.label
    keys, dates = frame[key].unique().sort(), frame[day].unique().sort()
    limits.refuse_large_table(label, len(dates), len(keys))
    cells = frame[key].cast(pl.Enum(keys)).to_physical().to_numpy().astype(np.int64) * len(dates)
    cells += _places_among(dates, frame[day])
    taken = np.zeros(len(keys) * len(dates), bool)
    taken[cells] = True
    if np.count_nonzero(taken) < frame.height:
        refuse_repeats(table, frame, (day, key))
    observations = np.full(len(taken), np.nan)
    observations[cells] = frame[value].to_numpy()
    return PanelData(keys, dates, observations.reshape(len(keys), len(dates)), place=label)


def _places_among(dates: pl.Series, days: pl.Series) -> Index:
    """A slot for each calendar day is several times quicker than a search for each row."""
    known, wanted = dates.to_physical().to_numpy(), days.to_physical().to_numpy()
    first = known.min(initial=0)
    places: Index = np.searchsorted(known, np.arange(first, known.max(initial=0) + 1)).take(wanted - first)
    return places


def _own_key(raw: RawTable, spec: TableSpec, reading: Reading, stem: str) -> str:
    _, key, value = spec.columns
    if key in reading.fills:
        return str(reading.fills[key])
    if not stem or heading_key(stem) in map(heading_key, (spec.name, *spec.synonyms)):
        raise MissingInputError(
            f"{raw.label} has `{value}` and no column `{key}`. Add it, name the file after its {key}, "
            f"or give --fill {spec.name}.{key}=NAME."
        )
    # In `daily_ACME (1)`, it is the one word in capitals.
    stem = re.sub(r" \(\d+\)$", "", stem)
    capitals = [word for word in re.split("[_ ]", stem) if word.isupper()]
    return capitals[0] if len(capitals) == 1 and not stem.isupper() else stem


def _wide(matching: Matching, day: ColumnSpec, value: ColumnSpec, reading: Reading) -> tuple[PanelData, list[str]]:
    raw, series, height = matching.raw, matching.unused, matching.raw.height
    dated, notes = read_matched(matching, reading)
    refuse_repeats(TypedTable(raw, dated), dated, (day.name,))
    keys = as_text(pl.Series([column.name for column in series], dtype=pl.String))
    if twice := [name or "(blank)" for name, count in Counter(keys).items() if count > 1 or not name]:
        raise InputError(f"{raw.label} needs one heading for each column. Correct these: {first_few(twice)}.")
    if len(mangled := keys.filter(keys.str.contains(TURNED_INTO_A_NUMBER))):
        found = first_few(mangled)
        raise InputError(
            f"{raw.label} has headings that a spreadsheet turned into numbers: {found}. Save them as text."
        )
    # Cells are read in two passes, text and typed, and not column by column: a file may have thousands of columns.
    dtypes = [column.dtype for column in series]
    is_text = np.array([not dtype.is_numeric() for dtype in dtypes], bool)
    texts = [series[n] if isinstance(dtypes[n], pl.String) else as_text(series[n]) for n in np.flatnonzero(is_text)]
    typed = [series[n].cast(pl.Float64) for n in np.flatnonzero(~is_text)]
    mark, doubts = style.decimal_mark(raw, texts, reading)
    observations, bad = np.empty((len(series), height)), []
    for columns, lines in ((texts, is_text), (typed, ~is_text)):
        if columns:
            numbers, faults = read_cells(pl.concat(columns, rechunk=True), value, True, Style(mark))
            observations[lines] = numbers.to_numpy().reshape(len(columns), height)
            for index, column in enumerate(columns if faults else ()):
                bad.append((column, [(mask.slice(index * height, height), why) for mask, why in faults]))
    refuse_bad_cells(raw, bad)
    ordered = dated.sort(day.name)
    observations = np.ascontiguousarray(observations[:, ordered[ROW].to_numpy()])
    return PanelData(keys, ordered[day.name], observations, place=raw.label), [*notes, *doubts]


def merge_panels(panels: Sequence[PanelData], label: str) -> PanelData:
    """Two files may share a key, as when each holds a year, so long as they agree wherever they overlap."""
    keys, dates = (pl.concat(parts).unique().sort() for parts in ([p.keys for p in panels], [p.dates for p in panels]))
    limits.refuse_large_table(label, len(dates), len(keys))
    observations, days = np.full((len(keys), len(dates)), np.nan), dates.to_numpy()
    line_of = {key: line for line, key in enumerate(keys)}
    for panel in panels:
        lines = np.array([line_of[key] for key in panel.keys], np.int64)
        block = np.ix_(lines, np.searchsorted(days, panel.dates.to_numpy()))
        if len(clashes := np.argwhere(np.abs(observations[block] - panel.observations) > 0)):
            key, day = panel.keys[int(clashes[0][0])], panel.dates[int(clashes[0][1])]
            other = next(each.place for each in panels if key in each.keys and day in each.dates)
            raise InputError(f"{other} and {panel.place} differ for {key} on {day}. Keep one of them.")
        observations[block] = np.fmax(observations[block], panel.observations)
    return PanelData(keys, dates, observations, place=label)
