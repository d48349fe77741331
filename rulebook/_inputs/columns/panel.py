"""A panel, from its long form (date, key, value), its wide one (date, then a column for each key), or downloads
that each hold one key."""

import os
import re
from collections import Counter
from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np
import polars as pl

from interpreter.columns.indexes import Index
from interpreter.functions.panels import parts_of
from interpreter.runtime.inputs import PanelData
from rulebook._errors import InputError, MissingInputError
from rulebook._inputs import limits
from rulebook._inputs.cells.dates import read_date
from rulebook._inputs.cells.parsing import TURNED_INTO_A_NUMBER, Style, as_text, is_placeholder, read_cells
from rulebook._inputs.checks.repeats import refuse_repeats
from rulebook._inputs.columns import style
from rulebook._inputs.columns.bad_cells import refuse_bad_cells
from rulebook._inputs.columns.cell_notes import cell_notes
from rulebook._inputs.columns.typed import read_matched
from rulebook._inputs.columns.units import with_scales
from rulebook._inputs.columns.unread import Examiner
from rulebook._inputs.file_options import Reading
from rulebook._inputs.forms import ROW, RawTable, TypedTable
from rulebook._inputs.tables.headings import Matching, heading_key, heading_tiers, match_columns
from rulebook._inputs.tables.pieces import PIECE_ROWS, Pieces, ahead
from rulebook._inputs.tables.stacked import by_key
from rulebook._rules.tables.columns import ColumnSpec
from rulebook._rules.tables.declarations import TableSpec
from rulebook._words import alarm, first_few, routine

_INDEX = re.compile(r"|Unnamed: 0|index|\.\.\.1")
# A download that is named for what it is, or for the millisecond at which it was made.
_UNNAMED = re.compile(r"(?i)^historical[ _]?(data|quotes|prices)[^a-z]*$|[0-9]{13}")


def panel_columns(spec: TableSpec) -> dict[str, ColumnSpec]:
    """Only the date is there in every form."""
    day, *others = spec.columns.values()
    return {day.name: day} | {column.name: replace(column, required=False) for column in others}


def side_by_side(raw: RawTable, day: ColumnSpec, reading: Reading) -> list[RawTable]:
    """Where each series has dates of its own, to its left."""
    starts = [n for n, cells in enumerate(raw.columns) if cells.name == raw.columns[0].name]
    if len(starts) < 2 or not any(
        heading_key(raw.columns[0].name) in tier for tier in heading_tiers(day, reading.headings)
    ):
        return [raw]
    parts = (replace(raw, columns=raw.columns[start:end]) for start, end in pairwise([*starts, len(raw.columns)]))
    return [
        part.take(np.flatnonzero(np.any([as_text(cells).is_not_null().to_numpy() for cells in part.columns], axis=0)))
        for part in parts
    ]


def match_panel(raw: RawTable, spec: TableSpec, reading: Reading) -> tuple[Matching, list[pl.Series] | None]:
    """In the wide form, also each series, named for its key."""
    day, key, value = spec.columns.values()
    matching = match_columns(raw, panel_columns(spec), reading.headings)
    is_indexed = bool(raw.columns) and _INDEX.fullmatch(raw.columns[0].name)
    if day.name not in matching.found and raw.columns and (is_indexed or _has_dates(raw.columns[0])):
        reading = replace(reading, headings={**reading.headings, day.name: raw.columns[0].name or day.name})
        raw = replace(raw, columns=[raw.columns[0].alias(reading.headings[day.name]), *raw.columns[1:]])
        matching, is_indexed = match_columns(raw, panel_columns(spec), reading.headings), False
    if key.name in matching.found or value.name in matching.found:
        return matching, None
    # A frame's row numbers.
    skipped = int(bool(is_indexed) and as_text(raw.columns[0]).str.contains("^[0-9]+$").all())
    series, unused = matching.unused[skipped:], matching.unused[:skipped]
    if chosen := by_key(series, value, reading.headings):
        matching = replace(matching, chosen=matching.chosen | {key.name, value.name})
        taken = set(map(id, chosen.values()))
        unused += [cells for cells in series if id(cells) not in taken]
        series = [cells.alias(name) for name, cells in chosen.items()]
    elif remarks := [cells for cells in (*series[:2], *series[2:][-2:]) if _is_words(cells)]:
        unused, series = unused + remarks, [cells for cells in series if all(cells is not each for each in remarks)]
    return (replace(matching, unused=unused), series) if series or not unused else (matching, matching.unused)


def _is_words(cells: pl.Series) -> bool:
    """Such as a column of remarks, at either end of the series."""
    if cells.dtype != pl.String or not cells.len() or (cells[0] or "")[:1].isdigit():
        return False
    text = as_text(cells).drop_nulls()
    text = text.filter(~is_placeholder(text))
    return len(text) > 0 and text.str.contains(r"^\pL").all() and not text.str.contains(r"^\w{1,3} ?[0-9.,]+$").any()


def _has_dates(cells: pl.Series) -> bool:
    """A lesser number, which a spreadsheet would take for a date, may well be a value."""
    first = as_text(cells.head(5)).drop_nulls()
    return len(first) > 0 and all(len(text) > 7 and "." not in text[5:6] and read_date(text, "mdy") for text in first)


def read_panel(raw: RawTable, spec: TableSpec, reading: Reading, stem: str = "") -> tuple[PanelData, list[str]]:
    """`stem` is the name of the file or sheet, which may be all that says whose values these are."""
    day, key, value = spec.columns.values()
    if len(parts := side_by_side(raw, day, reading)) > 1:
        read = [read_panel(part, spec, reading, stem) for part in parts]
        return merge_panels([panel for panel, _ in read], raw.label), [note for _, notes in read for note in notes]
    matching, series = match_panel(raw, spec, reading)
    matching.refuse_absent()
    if series is not None:
        panel, notes = _wide(matching, series, day, replace(value, required=False), reading)
        return panel, [*raw.notes, *matching.notes(), *notes]
    if value.name not in matching.found:
        replace(matching, columns=spec.columns).refuse_absent()
    if key.name in matching.found:
        matching = replace(matching, columns={**matching.columns, key.name: key})
    frame, notes = read_matched(matching, reading, approximate=True)
    frame, scales = with_scales(frame, matching, reading)
    notes += scales + Examiner(matching, frame, spec, reading).doubts()
    if key.name not in matching.found:
        name = _own_key(raw, spec, reading, stem)
        frame = frame.with_columns(pl.lit(name).alias(key.name))
        notes += [] if name == stem else [routine(f"{raw.label} was taken to be the `{value.name}` of {name}.")]
        if _UNNAMED.search(name):
            cure = f"Rename it for its {key.name}, as in ACME.csv."
            notes.append(alarm(f"{raw.label} does not say which {key.name} it is for, inside or in its name. {cure}"))
    heading = matching.found[value.name].name
    is_preferred = heading_key(heading) in map(heading_key, value.preferred) or value.name in matching.chosen
    if value.preferred and not is_preferred and key.name not in matching.found:
        notes.append(f"{raw.label} has no `{value.preferred[0]}`, so `{heading}` was used as it stands.")
    return _long(TypedTable(raw, frame), day.name, key.name, value.name), [*raw.notes, *matching.notes(), *notes]


def read_in_pieces(pieces: Pieces, spec: TableSpec, reading: Reading) -> tuple[PanelData, list[str]] | None:
    """The long form. None if any row calls for a note or an error, which must then be of the whole table."""
    sample, (day, key, value) = pieces.sample, spec.columns
    try:
        outline, notes = read_panel(sample, spec, reading)
        matching = match_columns(sample, panel_columns(spec), reading.headings)
        if notes != [*sample.notes, *matching.notes()]:
            return None
        typed, observations = read_matched(matching, reading, approximate=True)[0], outline.observations
        # From the cells as they were saved, so that each is read once however often it comes.
        lines = _look_up(matching.found[key], typed[key].cast(pl.Enum(outline.keys)).to_physical())
        places = _look_up(matching.found[day], outline.dates.search_sorted(typed[day]))
        spelling, rows = Style(style.decimal_mark(sample, [matching.found[value]], reading)[0]), 0
        taken = np.zeros(observations.size, bool)
        for piece in ahead(pieces.read()):
            found = match_columns(piece, matching.columns, reading.headings).found
            numbers, faults = read_cells(found[value], matching.columns[value], True, spelling)
            if faults or rows > len(taken) or any(cell_notes(piece, found[value], numbers, matching.columns[value])):
                return None
            cells = lines(found[key]) * len(outline.dates) + places(found[day])
            observations.reshape(-1)[cells], taken[cells], rows = numbers.to_numpy(), True, rows + piece.height
    except (InputError, pl.exceptions.InvalidOperationError):
        return None
    return (outline, notes) if np.count_nonzero(taken) == rows else None


def _look_up(cells: pl.Series, numbers: pl.Series) -> Callable[[pl.Series], Index]:
    """Gives the number that stands beside each of these cells."""
    pairs = pl.DataFrame({"cell": cells, "number": numbers}).unique("cell").sort("cell")
    distinct, beside = pairs["cell"], pairs["number"].to_numpy().astype(np.int64)
    if cells.dtype == pl.Date:
        return lambda wanted: beside.take(_places_among(distinct, wanted))
    if cells.dtype not in (pl.String, pl.Categorical, pl.Enum):
        return lambda wanted: wanted.replace_strict(distinct, pl.Series(beside)).to_numpy()
    known = pl.Enum(distinct.cast(pl.String))
    return lambda wanted: beside.take(wanted.cast(pl.String).cast(known).to_physical().to_numpy())


def _long(table: TypedTable, day: str, key: str, value: str) -> PanelData:
    frame, label = table.frame, table.raw.label
    keys, dates = frame[key].unique().sort(), frame[day].unique().sort()
    limits.refuse_large_table(label, len(dates), len(keys))
    taken, observations = np.zeros(len(keys) * len(dates), bool), np.full(len(keys) * len(dates), np.nan)
    known = pl.Enum(keys)
    for part in frame.iter_slices(PIECE_ROWS):
        cells = part[key].cast(known).to_physical().to_numpy().astype(np.int64) * len(dates)
        cells += _places_among(dates, part[day])
        taken[cells], observations[cells] = True, part[value].to_numpy()
    if np.count_nonzero(taken) < frame.height:
        refuse_repeats(table, frame, (day, key))
    return PanelData(keys, dates, observations.reshape(len(keys), len(dates)), place=label)


def _places_among(dates: pl.Series, days: pl.Series) -> Index:
    """A slot for each calendar day is several times quicker than a search for each row."""
    known, wanted = dates.to_physical().to_numpy(), days.to_physical().to_numpy()
    first = known.min(initial=0)
    places: Index = np.searchsorted(known, np.arange(first, known.max(initial=0) + 1)).take(wanted - first)
    return places


def _own_key(raw: RawTable, spec: TableSpec, reading: Reading, stem: str) -> str:
    _, key, value = spec.columns
    if isinstance(given := reading.fills.get(key), str | os.PathLike):
        return str(given)
    for _, text in raw.captions:
        label, _, name = text.partition(" ")
        if name and any(heading_key(label) in tier for tier in heading_tiers(spec.columns[key], {})):
            return name
    if not stem or heading_key(stem) in map(heading_key, (spec.name, *spec.synonyms)):
        raise MissingInputError(
            f"{raw.label} has `{value}` and no column `{key}`. Add it, name the file after its {key}, "
            f"or give --fill {spec.name}.{key}=NAME."
        )
    # In `daily_ACME (1)`, it is the one word in capitals.
    stem = re.sub(r" \(\d+\)$", "", stem)
    capitals = [word for word in re.split("[_ ]", stem) if word.isupper()]
    return capitals[0] if len(capitals) == 1 and not stem.isupper() else stem


def _wide(
    matching: Matching, series: list[pl.Series], day: ColumnSpec, value: ColumnSpec, reading: Reading
) -> tuple[PanelData, list[str]]:
    raw, height = matching.raw, matching.raw.height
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
    # Cells are read many columns at a time, text apart from typed: a file may have thousands of columns.
    dtypes = [column.dtype for column in series]
    is_text = np.array([not dtype.is_numeric() for dtype in dtypes], bool)
    texts = [series[n] if isinstance(dtypes[n], pl.String) else as_text(series[n]) for n in np.flatnonzero(is_text)]
    typed = [series[n].cast(pl.Float64) for n in np.flatnonzero(~is_text)]
    mark, doubts = style.decimal_mark(raw, texts, reading)
    ordered = dated.sort(day.name)
    observations, bad = np.empty((len(series), height)), []
    order = slice(None) if ordered[ROW].is_sorted() else ordered[ROW].to_numpy()
    for every, lines in ((texts, np.flatnonzero(is_text)), (typed, np.flatnonzero(~is_text))):
        for part in parts_of(len(every), height):
            columns = every[part]
            numbers, faults = read_cells(pl.concat(columns, rechunk=True), value, True, Style(mark))
            observations[lines[part]] = numbers.to_numpy().reshape(len(columns), height)[:, order]
            for index, column in enumerate(columns if faults else ()):
                bad.append((column, [(mask.slice(index * height, height), why) for mask, why in faults]))
    refuse_bad_cells(raw, bad)
    return PanelData(keys, ordered[day.name], observations, place=raw.label), [*notes, *doubts]


def with_held_names(
    panel: PanelData, decoration: str, held: Collection[str], from_names: bool
) -> tuple[PanelData, list[str]]:
    """`ACME.US` is the series of ACME, if that is held and has no other. So is `acme`, and a file `ac-me.csv`."""

    def folded(text: str) -> str:
        return re.sub(r"[\W_]", "", text).upper()

    keys = panel.keys.to_list()
    lacking = set(held).difference(keys)
    if not lacking or not decoration:
        return panel, []
    bare = panel.keys.str.replace_all(f"(?i){decoration}", "").to_list()
    capitals = {key.upper() for key in lacking}
    spare = [
        (key, folded(rest))
        for key, rest in zip(keys, bare, strict=True)
        if key not in held and (from_names or rest != key or key.upper() in capitals)
    ]
    wanted = [(folded(key), key) for key in lacking]
    counts = Counter(fold for _, fold in spare) + Counter(fold for fold, _ in wanted)
    meant = dict(wanted)
    names = {key: meant[fold] for key, fold in spare if fold in meant and counts[fold] == 2}
    if not names:
        return panel, []
    note = f"{panel.place}: read {first_few((f'{key} as {name}' for key, name in names.items()), 3)}."
    return replace(panel, keys=panel.keys.replace(names)), [routine(note)]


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
