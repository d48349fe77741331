"""Several tables in one grid, one under another or side by side, and the choice of one."""

import re
from collections.abc import Mapping
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import polars as pl

from rulebook._errors import InputError
from rulebook._inputs.cells.dates import ORDERS, read_date
from rulebook._inputs.cells.parsing import BLANKS, PLACEHOLDERS
from rulebook._inputs.forms import Grid, LeftOut, Rows, rows_where, spans, within
from rulebook._inputs.tables.headings import heading_key
from rulebook._rules.tables.columns import ColumnSpec
from rulebook._words import alarm, first_few, shell_word

Known = Mapping[str, ColumnSpec]

# For every table that has the same headings, under whatever title.
ALL = "all"
_COLUMNS_SEARCHED, _ROWS_SEARCHED = 200, 2000
_NUMBER = r"^[-+($\u2212.,\s]*[0-9][0-9.,\s)%+-]*$"


class _Section(NamedTuple):
    """`start` is the row of its title, if it has one."""

    start: int
    header: int
    title: str
    headings: list[str]


def row_of(grid: Grid, row: int) -> list[str]:
    return [(cell or "").strip(BLANKS) for cell in grid.cells.row(int(row))]


def named_in(cells: list[str], known: Known) -> set[str]:
    """The columns that a row names. A label such as `Date:` names none."""
    keys = (heading_key(cell) for cell in cells[:_COLUMNS_SEARCHED] if not cell.endswith(":"))
    return {known[key].name for key in keys if key in known}


def is_value(cell: str) -> bool:
    has_digit = any(map(str.isdigit, cell))
    return has_digit and bool(re.match(_NUMBER, cell) or any(read_date(cell, order) for order in ORDERS))


def one_table(grid: Grid, known: Known, name: str, asked: str | None) -> tuple[Grid, tuple[LeftOut, ...]]:
    """The part of the grid that holds the table, and the rows of the rest."""
    if asked and (block := re.fullmatch(r"([A-Z]{1,2})([0-9]*):([A-Z]{1,2})([0-9]*)", asked)):
        columns = [each for each in grid.cells.columns if _index(block[1]) <= int(each) <= _index(block[3])]
        if not columns:
            raise InputError(f"--section {name}={asked}: {grid.label} has nothing in those columns.")
        note = f"{grid.label}: read only {asked}, as you asked."
        grid = grid._replace(cells=grid.cells.select(columns), widths=None, notes=(*grid.notes, note))
        asked = f"{block[2]}-{block[4]}" if block[2] else None
    if asked and re.fullmatch(r"[0-9]{1,9}-[0-9]{0,9}(?:, ?[0-9]{1,9}-[0-9]{0,9})*", asked):
        if not len(kept := np.flatnonzero(within(grid.lines, asked))):
            raise InputError(f"--section {name}={asked}: {grid.label} has only {spans(grid.lines, grid.unit)}.")
        return _only(grid, kept, f"{grid.label}: read only {grid.unit}s {asked}, as you asked.")
    sections = _sections(grid, known)
    if len(sections) < 2 and not asked:
        return _refuse_side_by_side(grid, sections, known, name), ()
    bounds = pairwise([*(each.start for each in sections), grid.cells.height])
    rows = [np.arange(start, _end(grid, end)) for start, end in bounds]
    if asked and asked != ALL:
        fitting = [n for n, each in enumerate(sections) if heading_key(each.title) == heading_key(asked)]
    else:
        fitting = [n for n, each in enumerate(sections) if _fits(each.headings, known)]

    def described(n: int) -> str:
        words = sections[n].title[:60] or first_few(filter(None, sections[n].headings), 4)
        return f"{spans(grid.lines[rows[n]], grid.unit)} ({words})"

    def option(n: int) -> str:
        title = sections[n].title
        is_own = title and len(title) < 60 and [each.title for each in sections].count(title) == 1
        lines = f"{grid.lines[rows[n][0]]}-{grid.lines[rows[n][-1]]}"
        return "--section " + shell_word(f"{name}={title if is_own else lines}")

    are_alike = len(fitting) > 1 and all(sections[n].headings == sections[fitting[0]].headings for n in fitting)
    if asked == ALL and are_alike:
        note = f"{grid.label}: read as one table, as you asked: {first_few(map(described, fitting), 5, '; ')}."
        return _only(grid, np.concatenate([np.arange(sections[0].start), *(rows[n] for n in fitting)]), note)
    if len(fitting) != 1:
        offered = fitting or range(len(sections))
        listed = "".join(f"\n  {described(n)}: {option(n)}" for n in offered[:20])
        listed += f"\n  these together: --section {name}={ALL}" * are_alike
        found = f"has no table called {asked!r}" if asked and not fitting else f"holds {len(sections)} tables"
        raise InputError(f"{grid.label} {found}. Say which is `{name}`, by its title or its {grid.unit}s.{listed}")
    (chosen,) = fitting
    note = f"{grid.label} holds {len(sections)} tables. `{name}` was read from {described(chosen)}"
    note += f", and not from {first_few((described(n) for n in range(len(sections)) if n != chosen), 5, '; ')}."
    is_in_doubt = not asked and any(named_in(each.headings, known) for each in sections if each != sections[chosen])
    # The words above the first table may speak of them all.
    kept = np.concatenate([np.arange(sections[0].start), rows[chosen]])
    note = alarm(f"{note} If that is right, give {option(chosen)}.", 0) if is_in_doubt else note
    grid, left_out = _only(grid, kept, note) if len(sections) > 1 else (grid, ())
    return _refuse_side_by_side(grid, [sections[chosen]], known, name), left_out


def _only(grid: Grid, rows: Rows, note: str) -> tuple[Grid, tuple[LeftOut, ...]]:
    rest, widths = np.delete(grid.lines, rows), None if grid.widths is None else grid.widths[rows]
    part = grid._replace(cells=grid.cells[rows], lines=grid.lines[rows], widths=widths, notes=(*grid.notes, note))
    return part, (LeftOut(rest, "outside the table that was chosen"),) if len(rest) else ()


def _end(grid: Grid, end: int) -> int:
    while end > 1 and not any(row_of(grid, end - 1)):
        end -= 1
    return end


def _fits(headings: list[str], known: Known) -> bool:
    required = {column.name for column in known.values() if column.required}
    named = named_in(headings, known)
    return bool(named) and len(named & required) >= min(len(required), 2)


def _sections(grid: Grid, known: Known) -> list[_Section]:
    found: list[_Section] = []
    for row in wordy_rows(grid)[:_ROWS_SEARCHED].tolist():
        cells = row_of(grid, row)
        filled, named = [cell for cell in cells if cell], named_in(cells, known)
        if len(filled) < 2 or any(
            cell.lower() in PLACEHOLDERS or is_value(cell) for cell in filled[:_COLUMNS_SEARCHED]
        ):
            continue
        above = [cell for cell in row_of(grid, row - 1) if cell] if row else []
        title = above[0] if len(above) == 1 else ""
        below = row_of(grid, row + 1) if row + 1 < grid.cells.height else []
        if found and cells == found[-1].headings and title in ("", found[-1].title):
            continue
        # A list of keys may have no number in it.
        is_list = (
            found and len(above) < 2 and any(below) and any(c.is_identifier and c.name in named for c in known.values())
        )
        if len(named) < 2 and not (
            is_list or (len(filled) > 2 and _starts_a_table(grid, row, cells, below, found, known))
        ):
            continue
        # Headings in two rows are one table's.
        if found and found[-1].header == row - 1:
            if len(named) < len(named_in(found[-1].headings, known)):
                continue
            found.pop()
        # Some statements start each line with the name of its section.
        found.append(_Section(row - bool(title), row, title or (cells[0] if below[:1] == cells[:1] else ""), cells))
    return found


def wordy_rows(grid: Grid) -> Rows:
    """Those with no plain number, which headings never have. One column is enough to rule out most rows."""
    rows, middle = np.arange(grid.cells.height), row_of(grid, grid.cells.height // 2)[:_COLUMNS_SEARCHED]
    for index in sorted(range(len(middle)), key=lambda n: not middle[n].lstrip("-").replace(".", "").isdigit()):
        if len(rows) < 10:
            break
        cells = grid.cells.to_series(index)
        if len(rows) == len(cells):
            rows = rows_where(cells.cast(pl.Float32, strict=False).is_null())
        if len(rows) >= 10:
            rows = rows[rows_where(~cells.gather(rows).str.contains(_NUMBER).fill_null(False))]
    return rows


def _starts_a_table(
    grid: Grid, row: int, cells: list[str], below: list[str], found: list[_Section], known: Known
) -> bool:
    """For words that name none of our columns: they head numbers, and those are no rows of the table above."""
    if not any(word and is_value(cell) for word, cell in zip(cells, below, strict=False)):
        return False
    if not found:
        return True
    ours = found[-1].headings
    if not _fits(ours, known):
        return True
    if _extent(cells) == _extent(ours) and sum(map(bool, row_of(grid, row - 1))) > 1:
        return False
    typed = [
        n for n, word in enumerate(ours) if (c := known.get(heading_key(word))) and c.required and c.kind != "text"
    ]
    is_one_of_ours = _extent(below) > max(typed, default=0) and all(is_value(below[n]) for n in typed)
    return bool(typed) and not is_one_of_ours and _extent(below) <= _extent(cells)


def _extent(cells: list[str]) -> int:
    return max((n + 1 for n, cell in enumerate(cells) if cell), default=0)


def _refuse_side_by_side(grid: Grid, sections: list[_Section], known: Known, name: str) -> Grid:
    # A panel's keys may well stand side by side, each with its dates.
    if not sections or len({column.name for column in known.values() if column.required}) < 2:
        return grid
    headings = sections[0].headings
    starts = [n for n, word in enumerate(headings) if word and (n == 0 or not headings[n - 1] or word == headings[0])]
    groups = [(a, a + _extent(headings[a:b])) for a, b in pairwise([*starts, len(headings)])]
    places = [int(each) for each in grid.cells.columns]
    options = [
        f"--section {name}={_letters(places[a])}:{_letters(places[b - 1])}"
        for a, b in groups
        if _fits(headings[a:b], known)
    ]
    if len(options) > 1:
        raise InputError(
            f"{grid.label} holds {len(options)} tables side by side. If all are `{name}`, put them under one row of "
            f"headings, with their signs. If only one is, choose its columns with {' or '.join(options)}."
        )
    return grid


def _index(letters: str) -> int:
    return sum((ord(letter) - 64) * 26**power for power, letter in enumerate(reversed(letters))) - 1


def _letters(index: int) -> str:
    return (_letters(index // 26 - 1) if index >= 26 else "") + chr(65 + index % 26)
