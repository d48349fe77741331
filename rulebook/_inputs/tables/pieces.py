"""A long file, read a piece at a time, so that memory does not grow with its length.

What is decided for a table as a whole, such as where its headings are and how it spells its dates, is decided on a
sample: every row that could bear on it, each under its own number. Where a sample could mislead, or shows a fault,
there are no pieces, and the file is read whole.
"""

import codecs
import gzip
import os
import zlib
from collections import Counter
from collections.abc import Callable, Generator, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import copy_context
from dataclasses import replace
from io import BufferedIOBase
from itertools import chain, islice
from pathlib import Path
from typing import TypeVar

import numpy as np
import polars as pl

from interpreter import frozen
from rulebook._errors import InputError
from rulebook._inputs import limits
from rulebook._inputs.cells.numbers import reads_either_way
from rulebook._inputs.file_options import Reading
from rulebook._inputs.forms import Grid, RawTable, Rows, rows_where, stacked
from rulebook._inputs.grids import delimited
from rulebook._inputs.grids.decoding import GZIP, decode
from rulebook._inputs.tables import layout
from rulebook._inputs.tables.headings import heading_key, match_columns
from rulebook._inputs.tables.opening import looks_like_parquet, of_frame, reading_parquet
from rulebook._inputs.tables.sections import row_of, wordy_rows
from rulebook._inputs.tables.stacked import with_one_heading_row
from rulebook._inputs.tables.totals import is_labelled
from rulebook._rules.tables.columns import ColumnSpec
from rulebook._words import one_line

PIECE_ROWS, PIECE_BYTES = 250_000, 4_000_000
_LONGEST_LINE, _MOST_SAMPLED, _MARKS_SAMPLED = 10_000_000, 2_000_000, 100
Columns = Mapping[str, ColumnSpec]
T = TypeVar("T")


@frozen
class Pieces:
    """The sample has the notes of the whole table, and each text of each column that is read and is no number."""

    sample: RawTable
    read: Callable[[], Iterator[RawTable]]


def ahead(items: Iterator[T]) -> Generator[T, None, None]:
    """Makes each item in another thread, while the one before it is in use. Polars lets the two run at once."""
    context = copy_context()

    def following() -> list[T]:
        return context.run(lambda: list(islice(items, 1)))

    with ThreadPoolExecutor(1) as pool:
        coming = pool.submit(following)
        while found := coming.result():
            coming = pool.submit(following)
            yield found.pop()


class _NotPlainError(Exception):
    pass


def in_pieces(source: object, columns: Columns, reading: Reading, name: str, is_panel: bool) -> Pieces | None:
    """A panel comes in pieces only in its long form, with no other column."""
    if not (isinstance(source, Path) and os.path.isfile(source)):
        return None
    try:
        with source.open("rb") as file:
            is_parquet = looks_like_parquet(file.read(4096))
        if is_parquet:
            return _of_parquet(source, columns, reading, is_panel)
        return None if name in reading.sections else _of_text(source, columns, reading, name, is_panel)
    except (_NotPlainError, OSError, EOFError, zlib.error):
        return None
    except InputError:
        # Read whole, it would be refused for its size, and the true fault would go untold.
        if source.stat().st_size > limits.MAX_FILE_BYTES:
            raise
        return None


class _Witnesses:
    """Picks the rows that show a text, or a decimal mark, for the first time."""

    def __init__(self, raw: RawTable, columns: Columns, reading: Reading, is_panel: bool) -> None:
        matching = match_columns(raw, columns, reading.headings)
        if is_panel and (matching.unused or reading.exclusions or reading.scales or len(matching.found) < len(columns)):
            raise _NotPlainError
        conditions = {heading_key(scale.heading) for scales in reading.scales.values() for scale in scales}
        self.numbers = {cells.name for name, cells in matching.found.items() if columns[name].is_numeric}
        self.texts = {
            cells.name: cells.clear()
            for name, cells in matching.found.items()
            if cells.name not in self.numbers or heading_key(name) in conditions
        }
        self._marks = Counter[tuple[str, str]]()
        self.identifiers = {cells.name for name, cells in matching.found.items() if columns[name].is_identifier}
        self.are_needed = bool(conditions) or any(
            (columns[name].is_numeric or columns[name].kind == "date")
            and cells.dtype in (pl.String, pl.Categorical, pl.Enum)
            for name, cells in matching.found.items()
        )

    def among(self, raw: RawTable) -> Rows:
        found = [np.zeros(0, np.int64)]
        for cells in raw.columns:
            if (seen := self.texts.get(cells.name)) is not None:
                firsts = cells.arg_unique()
                firsts = firsts.filter(~cells.gather(firsts).is_in(seen.implode(), nulls_equal=True))
                self.texts[cells.name] = pl.concat([seen, cells.gather(firsts)], rechunk=True) if len(firsts) else seen
                found.append(firsts.to_numpy())
            if cells.name in self.numbers and cells.dtype == pl.String:
                found += [rows for mark in ".," for rows in self._with_mark(cells, mark)]
        return np.unique(np.concatenate(found))

    def _with_mark(self, cells: pl.Series, mark: str) -> Iterator[Rows]:
        """The first that could be read with either mark, until there are enough that could not."""
        if (wanted := _MARKS_SAMPLED - self._marks[cells.name, mark]) > 0:
            rows = rows_where(cells.str.contains(mark, literal=True))
            is_either = reads_either_way(cells.gather(rows)).to_numpy()
            self._marks[cells.name, mark] += int((~is_either).sum())
            yield from (rows[is_either][:1], rows[~is_either][:wanted])


def _of_parquet(path: Path, columns: Columns, reading: Reading, is_panel: bool) -> Pieces | None:
    label = str(path)
    with reading_parquet(label):
        scan = pl.scan_parquet(path, glob=False, hive_partitioning=False)
        headings, height = of_frame(scan.clear().collect(), label), scan.select(pl.len()).collect().item()

    def read(rows: pl.LazyFrame = scan) -> Iterator[RawTable]:
        for start in range(0, height, PIECE_ROWS):
            with reading_parquet(label):
                frame = rows.slice(start, PIECE_ROWS).collect()
            yield RawTable(label, frame.get_columns(), np.arange(start + 1, start + frame.height + 1), "row")

    if is_panel and height <= PIECE_ROWS:
        return None
    witnesses = _Witnesses(headings, columns, reading, is_panel)
    if not height or not (is_panel or witnesses.are_needed):
        return Pieces(headings, read)
    # Numbers that were saved as numbers settle nothing, and take half the time to read.
    unread = [c for c in headings.columns if is_panel and c.name in witnesses.numbers and c.dtype.is_numeric()]
    shown = []
    for raw in ahead(read(scan.with_columns(pl.lit(None, cells.dtype).alias(cells.name) for cells in unread))):
        if len(excluded := layout.excluded_rows(raw.columns, [cells.name for cells in raw.columns], reading)):
            raw = raw.take(np.setdiff1d(np.arange(raw.height), excluded))
        shown.append(raw.take(witnesses.among(raw)))
        limits.refuse_large_table(label, sum(part.height for part in shown), 1)
    return Pieces(stacked(shown), read)


@contextmanager
def _unpacked(path: Path) -> Iterator[BufferedIOBase]:
    with path.open("rb") as packed, gzip.open(packed) if packed.peek(2)[:2] == GZIP else packed as file:
        yield file


def _grids(path: Path, reading: Reading) -> Iterator[Grid]:
    """Whole lines, a block at a time."""
    label, line, delimiter, is_marked = str(path), 0, "", False
    with _unpacked(path) as file:
        while data := file.read(PIECE_BYTES) + (rest := file.readline(_LONGEST_LINE)):
            # Each may mean an encoding, or a line end, that only the whole file settles.
            if b"\0" in data or (reading.encoding and not data.isascii()) or len(rest) == _LONGEST_LINE:
                raise _NotPlainError
            text, notes = decode(data, label)
            is_marked = is_marked if line else data.startswith(codecs.BOM_UTF8)
            grid, delimiter = delimited.parse_block(text, label, delimiter)
            if grid is None or (notes and is_marked) or (line and data.startswith(codecs.BOM_UTF8)):
                raise _NotPlainError
            yield grid._replace(lines=grid.lines + line, notes=notes)
            line += grid.cells.height


def _of_text(path: Path, columns: Columns, reading: Reading, name: str, is_panel: bool) -> Pieces | None:
    with _unpacked(path) as file:
        if len(file.read(PIECE_BYTES + 1)) <= PIECE_BYTES:
            return None
    first = next(grids := _grids(path, reading))
    opening = _part(first, np.arange(min(first.cells.height, 2 * layout.MAX_TITLE_ROWS)))
    if is_panel and with_one_heading_row(opening, columns, reading) is not opening:
        return None
    start = layout.lay_out(opening, columns, reading, name=name)
    witnesses, heading_line = _Witnesses(start, columns, reading, is_panel), start.heading_line or 0
    headings, parts, ending = row_of(first, heading_line - 1), [opening], opening
    for grid in chain([first], ahead(grids)):
        parts.append(_part(grid, _telling_rows(grid, headings, heading_line, witnesses, reading)))
        if sum(part.cells.height for part in parts) > _MOST_SAMPLED:
            return None
        ending = _joined([ending, _part(grid, np.arange(grid.cells.height)[-2 * layout.MAX_NOTE_ROWS :])])
        ending = _part(ending, np.arange(ending.cells.height)[-2 * layout.MAX_NOTE_ROWS :])
    outline = _joined([*parts, ending])
    sample = layout.lay_out(outline, columns, reading, name=name)
    if sample.rest or sample.heading_line != heading_line:
        return None
    headings += [""] * (outline.cells.width - len(headings))
    body = np.searchsorted(outline.lines, sample.numbers(np.arange(sample.height)))
    kept = layout.named_or_filled(outline.cells[body], headings)
    skipped = np.concatenate([[heading_line], *(each.lines for each in sample.left_out)])
    last = sample.number(sample.height - 1) if sample.height else 0

    def read() -> Iterator[RawTable]:
        try:
            for grid in _grids(path, reading):
                grid = _part(grid, np.flatnonzero(~np.isin(grid.lines, skipped) & (grid.lines <= last)))
                cells = pl.concat([outline.cells.clear(), grid.cells], how="diagonal")
                own = [cells.to_series(n).alias(each.name) for n, each in zip(kept, sample.columns, strict=True)]
                yield replace(sample, columns=own, lines=grid.lines, notes=(), left_out=())
        except (_NotPlainError, OSError, EOFError, zlib.error):
            raise InputError(f"{path} changed while it was being read. Give the command again.") from None

    return Pieces(sample, read)


def _telling_rows(grid: Grid, headings: list[str], heading_line: int, witnesses: _Witnesses, reading: Reading) -> Rows:
    """Those that may be no rows of the table, with their neighbours, and the witnesses among the rest."""
    assert grid.widths is not None
    labels, columns = layout.first_filled(grid.cells), grid.cells.get_columns()
    names = [cells.alias(one_line(heading)) for cells, heading in zip(columns, headings, strict=False)]
    is_below = grid.lines > heading_line
    # Whether a row is a total depends on every row above it.
    if (is_labelled([labels, *(cells for cells in names if cells.name in witnesses.identifiers)]) & is_below).any():
        raise _NotPlainError
    is_odd = ~is_below | (grid.widths != np.bincount(grid.widths).argmax())
    is_odd |= (labels == next(filter(None, headings))).fill_null(True).to_numpy()
    is_odd[wordy_rows(grid)] = True
    odd, excluded = np.flatnonzero(is_odd), layout.excluded_rows(columns, headings, reading)
    is_odd[excluded] = True
    plain = np.flatnonzero(~is_odd)
    rows = RawTable(grid.label, names)
    shown = plain[witnesses.among(rows.take(plain) if is_odd.any() else rows)]
    headed = {n for n, heading in enumerate(headings) if heading}
    filled = [rows_where(layout.is_filled(cells))[:1] for n, cells in enumerate(columns) if n not in headed]
    found = np.concatenate([odd - 1, odd, odd + 1, excluded[: layout.MAX_NOTE_ROWS], plain[:1], shown, *filled])
    return np.unique(found.clip(0, grid.cells.height - 1))


def _part(grid: Grid, rows: Rows) -> Grid:
    if len(rows) == grid.cells.height:
        return grid
    assert grid.widths is not None
    # Text that is merely picked out would keep its whole block alive.
    cells = grid.cells[rows] if 2 * len(rows) > grid.cells.height else grid.cells[rows].select(pl.all() + "")
    return grid._replace(cells=cells, lines=grid.lines[rows], widths=grid.widths[rows])


def _joined(grids: Sequence[Grid]) -> Grid:
    """Each line once, in order."""
    lines, firsts = np.unique(np.concatenate([each.lines for each in grids]), return_index=True)
    return grids[0]._replace(
        cells=pl.concat([each.cells for each in grids], how="diagonal")[firsts],
        lines=lines,
        widths=np.concatenate([each.widths for each in grids if each.widths is not None])[firsts],
        has_point=all(each.has_point for each in grids),
        notes=tuple(dict.fromkeys(note for each in grids for note in each.notes)),
    )
