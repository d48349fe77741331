"""Finding the table in a grid: its headings, and its rows among titles, blanks, totals and notes."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace

import numpy as np
import polars as pl

from rulebook._errors import InputError
from rulebook._inputs.cells.dates import ORDERS, read_date
from rulebook._inputs.cells.parsing import BLANKS, PLACEHOLDERS, as_text
from rulebook._inputs.file_options import UNAIDED, Reading
from rulebook._inputs.forms import AGAIN, Grid, LeftOut, RawTable, Rows, rows_where, spans
from rulebook._inputs.tables.headings import has_text, heading_key, heading_tiers
from rulebook._inputs.tables.sections import ALL, named_in, one_table, row_of
from rulebook._inputs.tables.totals import find_totals, leaving_out
from rulebook._rules.tables.columns import ColumnSpec
from rulebook._words import counted, one_line, routine

MAX_TITLE_ROWS = MAX_NOTE_ROWS = 500
_STARTS_LIKE_A_NUMBER = re.compile(r"[-+($\u2212.,\s]*\d")
_ROW_COUNT = re.compile(r"(?:(?:total|number of) )?(?:rows?|records?|(?:row |record )?count)(?::| count)", re.I)


def first_guess(grid: Grid) -> RawTable:
    """With no columns to look for: the first row of several cells is taken for the headings."""
    filled = (sum(map(bool, row_of(grid, row))) for row in range(min(grid.cells.height, MAX_TITLE_ROWS)))
    header = next((row for row, count in enumerate(filled) if count > 1), 0)
    body = header + 1 + rows_where(first_filled(grid.cells.slice(header + 1)).is_not_null())
    return replace(_table(grid, row_of(grid, header), body), grid=grid)


def _by_heading(columns: Mapping[str, ColumnSpec], mapped: Mapping[str, str]) -> dict[str, ColumnSpec]:
    tiers = [(column, heading_tiers(column, mapped)) for column in columns.values()]
    return {key: column for tier in (3, 2, 1, 0) for column, keys in tiers for key in keys[tier]}


def has_headings(grid: Grid, columns: Mapping[str, ColumnSpec], mapped: Mapping[str, str]) -> bool:
    known, rows = _by_heading(columns, mapped), range(min(grid.cells.height, MAX_TITLE_ROWS))
    return any(named_in(row_of(grid, row), known) for row in rows)


def lay_out(
    grid: Grid, columns: Mapping[str, ColumnSpec], reading: Reading = UNAIDED, keep_totals: bool = False, name: str = ""
) -> RawTable:
    """`name` is the table's, for the option that chooses among several in one file."""
    known = _by_heading(columns, reading.headings)
    whole = grid
    grid, others = one_table(grid, known, name, reading.sections.get(name)) if name else (grid, ())
    outside = np.flatnonzero(np.isin(whole.lines, others[0].lines)) if others else None
    labels = first_filled(grid.cells)
    if not len(filled := rows_where(labels.is_not_null())):
        raise InputError(f"{grid.label} is empty. Its first {grid.unit} names the columns.")
    header = _heading_row(grid, filled[:MAX_TITLE_ROWS], known)
    headings = row_of(grid, header)
    declared = {index: known[key] for index, text in enumerate(headings) if (key := heading_key(text)) in known}
    titles, body = filled[filled < header], filled[filled > header]
    _refuse_data_above(grid, titles, header, declared)
    echoes = (row for row in rows_where(labels == labels[header]) if row > header)
    repeats = np.array([row for row in echoes if row_of(grid, row) == headings], np.int64)
    body = _without(body, repeats)
    if reading.sections.get(name) == ALL:
        subtitles = np.intersect1d(body, [row - 1 for row in repeats if _is_lone(grid, row - 1)]).astype(np.int64)
        titles, body = np.concatenate([titles, subtitles]), _without(body, subtitles)
    # These stay for now, to be left out by name. Nothing that is wrong with them matters.
    excluded = excluded_rows(grid.cells.get_columns(), headings, reading)
    totals, doubts = (body[:0], []) if keep_totals else find_totals(grid, body, labels, declared, excluded, headings)
    body = _without(body, totals)
    end = len(body)
    while end > max(len(body) - MAX_NOTE_ROWS, 0) and _is_note(grid, body[:end], header, declared):
        end -= 1
    body, notes = body[:end], body[end:]
    _refuse_ragged(grid, _without(body, excluded), header, headings, body)
    blanks = rows_where(labels.head(int(body[-1]) if len(body) else 0).is_null())
    skipped = {
        "above the headings": titles,
        "blank": blanks,
        AGAIN: repeats,
        "a total": totals,
        f"a note, from {labels[int(notes[0])][:30]!r}" if len(notes) else "": notes,
    }
    parts = [f"{_spans(grid, rows)} ({what})" for what, rows in skipped.items() if len(rows)]
    words = (
        *titles,
        *notes,
        *(row for row in excluded[:MAX_NOTE_ROWS] if _is_lone(grid, row) or not row_of(grid, row)[0]),
    )
    note = [routine(f"{grid.label}: skipped {'; '.join(parts)}.")] if parts else []
    return replace(
        _table(grid, headings, body),
        notes=(*grid.notes, *note, *doubts),
        heading_line=int(grid.lines[header]),
        left_out=(*others, *(LeftOut(grid.lines[rows], why) for why, rows in skipped.items() if len(rows))),
        captions=tuple((int(grid.lines[row]), " ".join(filter(None, row_of(grid, row)))) for row in sorted(words)),
        rest=None if outside is None else whole._replace(cells=whole.cells[outside], lines=whole.lines[outside]),
    )


def _is_lone(grid: Grid, row: int) -> bool:
    return sum(map(bool, row_of(grid, row))) == 1


def excluded_rows(columns: list[pl.Series], headings: list[str], reading: Reading) -> Rows:
    keys = list(map(heading_key, headings)) if reading.exclusions else []
    found = [
        rows_where(has_text(columns[keys.index(heading_key(heading))], texts))
        for heading, texts in reading.exclusions.items()
        if heading_key(heading) in keys
    ]
    return np.concatenate([np.zeros(0, np.int64), *found])


def _without(rows: Rows, others: Rows) -> Rows:
    return rows[~np.isin(rows, others)] if len(others) else rows


def first_filled(cells: pl.DataFrame) -> pl.Series:
    """Each row's first cell that is not blank."""
    first = as_text(cells.to_series())
    if not first.has_nulls() or cells.width == 1:
        return first
    trimmed = pl.all().str.strip_chars(BLANKS).replace("", None)
    later = cells.filter(first.is_null()).select(pl.coalesce(trimmed)).to_series()
    return first.clone().scatter(first.is_null().arg_true(), later)


def _heading_row(grid: Grid, candidates: Rows, known: Mapping[str, ColumnSpec]) -> int:
    """The row that names the most columns, and of those the fullest."""
    required = {column.name for column in known.values() if column.required}
    scores = {}
    for row in map(int, candidates):
        cells = row_of(grid, row)
        named = named_in(cells, known)
        scores[row] = len(named), sum(map(bool, cells))
        # Two cells, of which one is a name, may be a title such as `Date, 2024-01-31`.
        is_plainly_it = named and required <= named and all(cells) and (len(named) > 1 or len(cells) > 2)
        if is_plainly_it or not known:
            break
    best = max(scores, key=scores.__getitem__)
    # With no name to go by, it is the first wide row. The heading over a data frame's index is blank.
    return best if scores[best][0] else next(row for row in scores if scores[row][1] >= max(scores[best][1] - 1, 1))


def _values_in(cells: list[str], declared: Mapping[int, ColumnSpec]) -> set[str]:
    """The declared columns, other than text, in which this row has what looks like a value."""

    def is_value(cell: str, column: ColumnSpec) -> bool:
        if column.kind != "text" and (cell.lower() in PLACEHOLDERS or re.fullmatch(r"#\S+[!?A]", cell)):
            return True
        is_date = any(read_date(cell, order) for order in ORDERS)
        if column.kind == "date":
            return is_date or (" " not in cell and cell[0].isdigit())
        if column.is_numeric or column.kind == "time":
            return bool(_STARTS_LIKE_A_NUMBER.match(cell)) and not (is_date and re.search(r"\d[-/].+[-/]\d", cell))
        return column.kind != "text" and " " not in cell

    return {column.name for index, column in declared.items() if cells[index] and is_value(cells[index], column)}


def _refuse_data_above(grid: Grid, titles: Rows, header: int, declared: Mapping[int, ColumnSpec]) -> None:
    required = {index: column for index, column in declared.items() if column.required}
    typed = {column.name for column in required.values() if column.kind != "text"}
    for row in titles:
        cells = row_of(grid, row)
        is_full = all(cells[index] for index in required) and sum(map(bool, cells)) > 2
        if typed and is_full and _values_in(cells, required) == typed:
            raise InputError(
                f"{grid.label} {_spans(grid, [row])} looks like a row of the table, but lies above the headings on "
                f"{_spans(grid, [header])}. Move the headings to the top."
            )


def _is_note(grid: Grid, body: Rows, header: int, declared: Mapping[int, ColumnSpec]) -> bool:
    """Whether the last row is words below the table. A lone identifier is not: it is a row that lacks its values."""
    cells = row_of(grid, body[-1])
    filled = [cell for cell in cells if cell]
    if not declared or (len(filled) > 2 and len(filled) * 2 > len(cells)):
        return False
    if filled[0].isalnum() and (filled[0].isupper() or filled[0].isdigit()):
        return False
    if _ROW_COUNT.fullmatch(filled[0]):
        return True
    words, pieces = filled[0].split(), re.split(r"[\s;|]+|,(?=\S)", filled[0])
    # A row that was typed with the wrong delimiter.
    numbers = sum(bool(re.fullmatch(r"[-+($]*[\d.,]+\)?", piece)) for piece in pieces)
    if numbers > 1 and numbers * 3 > len(pieces) and not re.match(r"(?i)page |as of ", filled[0]):
        return False
    stands_apart = body[-1] - (body[-2] if len(body) > 1 else header) > 1 and not filled[0].isupper()
    is_prose = (
        len(words) > 2 or ":" in filled[0] or not filled[0][0].isalnum() or (stands_apart and filled[0].isalpha())
    )
    is_prose |= len(words) == 2 and not filled[0].isupper()
    if len(filled) == 1 and len(words) > 3:
        return True
    if not is_prose:
        return False
    # One word under a declared heading is a cell, however wrong. After `Source:` it is not.
    later = (cells[index] for index in declared if index > cells.index(filled[0]) and cells[index])
    has_cell = any(" " not in cell and not any(read_date(cell, order) for order in ORDERS) for cell in later)
    return not _values_in(cells, declared) and (filled[0].endswith(":") or not has_cell)


def _refuse_ragged(grid: Grid, body: Rows, header: int, headings: list[str], whole: Rows) -> None:
    """A cell too many or too few would move the rest under the wrong headings."""
    if grid.widths is None or not len(body):
        return
    widths, wanted = grid.widths[body], int(grid.widths[header])
    named = max(index for index, heading in enumerate(headings) if heading) + 1
    if (widths == widths[0]).all() and widths[0] >= named:
        # A delimiter at the end of every row, or only of the headings, moves nothing.
        beyond = (grid.cells.to_series(index).gather(body) for index in range(wanted, int(widths[0])))
        if all(as_text(cells).is_null().all() for cells in beyond):
            return
    if len(odd := body[widths != wanted]):
        option = leaving_out(grid, odd[0], whole, headings)
        cure = f" If this one is not, {option} leaves it out." if option else ""
        others = f" The same goes for {_spans(grid, odd[1:])}." if len(odd) > 1 else ""
        raise InputError(
            f"{grid.label} line {grid.lines[odd[0]]} has {counted(int(grid.widths[odd[0]]), 'cell')}, and the "
            f"heading line has {wanted}.{others} Give each line a cell for every column, put quotes round a cell "
            f"that holds a comma, and delete any line that is not part of the table.{cure}"
        )


def _table(grid: Grid, headings: list[str], body: Rows) -> RawTable:
    is_unbroken = len(body) and body[-1] - body[0] + 1 == len(body)
    cells = grid.cells.slice(int(body[0]), len(body)) if is_unbroken else grid.cells[body]
    every = cells.get_columns()
    columns = [every[index].alias(one_line(headings[index])) for index in named_or_filled(cells, headings)]
    return RawTable(grid.label, columns, grid.lines[body], grid.unit, grid.expects_point, grid.has_point, grid.notes)


def named_or_filled(cells: pl.DataFrame, headings: list[str]) -> list[int]:
    return [index for index, heading in enumerate(headings) if heading or is_filled(cells.to_series(index)).any()]


def is_filled(cells: pl.Series) -> pl.Series:
    return cells.str.strip_chars(BLANKS) != ""


def _spans(grid: Grid, rows: Iterable[int]) -> str:
    return spans(grid.lines[np.fromiter(rows, np.int64)], grid.unit)
