"""Reading every cell of a raw table as its declared type."""

from collections.abc import Collection, Mapping
from dataclasses import replace

import polars as pl

from interpreter.columns.storage import is_one_text
from rulebook._errors import InputError
from rulebook._inputs.cells.parsing import IS_BLANK, Faults, Style, as_text, read_cells, word_key
from rulebook._inputs.columns import style
from rulebook._inputs.columns.bad_cells import exclude_option, refuse_bad_cells
from rulebook._inputs.columns.cell_notes import cell_notes
from rulebook._inputs.file_options import UNAIDED, Reading
from rulebook._inputs.forms import ROW, RawTable, TypedTable
from rulebook._inputs.tables.headings import Matching, heading_key, match_columns
from rulebook._inputs.tables.layout import lay_out
from rulebook._rules.tables.columns import ColumnSpec
from rulebook._words import shell_word

LONG = 100_000


def read_table(raw: RawTable, columns: Mapping[str, ColumnSpec], reading: Reading = UNAIDED) -> TypedTable:
    if raw.grid:
        raw = lay_out(raw.grid, columns, reading, keep_totals=True)
    matching = match_columns(raw, columns, reading.headings)
    matching.refuse_absent()
    frame, notes = read_matched(matching, reading)
    return TypedTable(raw, frame, (*raw.notes, *matching.notes(), *notes))


def read_matched(
    matching: Matching, reading: Reading, approximate: bool = False, fillable: Collection[str] = ()
) -> tuple[pl.DataFrame, list[str]]:
    """The typed columns, and notes on their cells. A `fillable` column is one that --fill could complete."""
    raw, found, columns = matching.raw, matching.found, matching.columns
    mark, notes = style.decimal_mark(raw, [cells for name, cells in found.items() if columns[name].is_numeric], reading)
    order = style.date_order(raw, [cells for name, cells in found.items() if columns[name].kind == "date"], reading)
    typed, bad, cures = {ROW: pl.int_range(raw.height, eager=True)}, [], []
    for name, cells in found.items():
        column = with_meanings(columns[name], reading.meanings)
        if _is_long_and_clean(raw, cells, column):
            typed[name] = cells
            continue
        if column.kind == "rate" and heading_key(cells.name).endswith("%"):
            cells = _as_percentages(raw, cells, Style(mark))
        typed[name], faults = read_cells(cells, column, approximate, Style(mark, order))
        bad.append((cells, faults))
        notes += cell_notes(raw, cells, typed[name], column)
        cures += _other_cures(cells, faults, column) if name in fillable else []
    refuse_bad_cells(raw, bad, matching.names, cures[:2])
    return pl.DataFrame(typed), notes


def with_meanings(column: ColumnSpec, meanings: Mapping[str, str]) -> ColumnSpec:
    """The user's own word for an option outranks ours."""
    own = {
        word: option
        for word, meant in meanings.items()
        for option in column.options
        if word_key(meant) == word_key(option)
    }
    if not own:
        return column
    taken = set(map(word_key, own))
    spellings = {
        option: (
            *(word for word in column.spellings.get(option, ()) if word_key(word) not in taken),
            *(word for word in own if own[word] == option),
        )
        for option in column.options
    }
    return replace(column, spellings=spellings)


def _is_long_and_clean(raw: RawTable, cells: pl.Series, column: ColumnSpec) -> bool:
    """A long column of text mostly repeats itself, so its distinct cells are the quick way to see that all is well."""
    if column.kind != "text" or cells.dtype != pl.String or len(cells) < LONG:
        return False
    distinct = cells.head(1) if is_one_text(cells) else cells.unique(maintain_order=True)
    values, faults = read_cells(distinct, column)
    return not faults and values.equals(distinct) and not any(cell_notes(raw, distinct, values, column))


def _as_percentages(raw: RawTable, cells: pl.Series, spelling: Style) -> pl.Series:
    """Under a heading such as `Weight (%)`, 35 is 35%. But a spreadsheet saves 35% there as 0.35."""
    text = as_text(cells)
    bare, _ = read_cells(text, ColumnSpec("", "number"), True, spelling)
    if (bare != 0).any() and not (bare.abs() > 1).any():
        row = (bare != 0).arg_true()[0]
        raise InputError(
            f"{raw.place(row)}, column `{cells.name}`: {text[row]!r} may be a fraction or a percentage. "
            "Write % in the cells, or take it out of the heading."
        )
    return (text + "%").zip_with(bare.is_not_null(), text).alias(cells.name)


def _other_cures(cells: pl.Series, faults: Faults, column: ColumnSpec) -> list[str]:
    for mask, reason in faults:
        leave_out = f"leave those rows out with {exclude_option(cells, mask)} (they will be named)"
        if reason == IS_BLANK and not column.is_identifier:
            return [
                f"Or give what is missing with --fill {column.name}=VALUE or --fill {column.name}=FILE, or {leave_out}."
            ]
        if column.kind == "choice" and reason != IS_BLANK:
            word = as_text(cells.filter(mask).head(1))[0]
            if len(column.options) == 2:
                either = " or ".join(f"--means {shell_word(f'{word}={option}')}" for option in column.options)
                return [f"Or say what the word means, with {either}."]
            means = shell_word(f"{word}=OPTION")
            return [f"Or say what the word means, with --means {means}. If such rows do not belong, {leave_out}."]
    return []
