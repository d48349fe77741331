"""The forms that a table goes through: a grid of cells, then headings and rows as saved, then typed columns."""

import re
from collections.abc import Mapping
from dataclasses import field, replace
from typing import NamedTuple

import numpy as np
import polars as pl
from numpy.typing import NDArray

from interpreter import frozen
from interpreter.columns.storage import Storage
from rulebook._words import FIRST_FEW, first_few

Rows = NDArray[np.int64]
# Each row's position in the raw table. No declared name starts with an underscore.
ROW = "_row"
# Why a row that repeats the headings is left out.
AGAIN = "the headings again"


def rows_where(mask: pl.Series) -> Rows:
    return mask.arg_true().to_numpy().astype(np.int64)


def spans(numbers: Rows, unit: str, limit: int = 20) -> str:
    """Such as `lines 1-9, 12`."""
    breaks = np.flatnonzero(np.diff(numbers) > 1)
    ends = zip(numbers[np.append(0, breaks + 1)], numbers[np.append(breaks, -1)], strict=True)
    listed = first_few((f"{first}-{last}" if last > first else str(first) for first, last in ends), limit)
    return f"{unit}{'s' if len(numbers) > 1 else ''} {listed}"


def within(numbers: Rows, ranges: str) -> NDArray[np.bool_]:
    """`ranges` is such as `1-9, 12, 20-`."""
    found = np.zeros(len(numbers), bool)
    for first, dash, last in re.findall(r"([0-9]{1,9})(-?)([0-9]{0,9})", ranges):
        found |= (numbers >= int(first)) & (numbers <= int(last or first) if last or not dash else True)
    return found


class Grid(NamedTuple):
    """Every cell of a text file or a sheet, with no row yet taken for the headings."""

    label: str
    cells: pl.DataFrame
    lines: Rows
    unit: str
    # In a text file, how many cells each row had before it was padded.
    widths: Rows | None = None
    expects_point: bool = True
    has_point: bool = False
    notes: tuple[str, ...] = ()


class LeftOut(NamedTuple):
    """Rows that are no part of a table, by their numbers in its source."""

    lines: Rows
    why: str


@frozen
class RawTable:
    label: str
    # Each named for its heading. Two may share one.
    columns: list[pl.Series]
    # Each row's number in its source, if that is not 1, 2, 3: a list, a range or an array. `unit` says of what.
    lines: list[int] | range | Rows | None = None
    unit: str = "line"
    # Whether the form of the file suggests that 1.234 has a decimal point, and whether it proves it.
    expects_point: bool = True
    has_point: bool = False
    # What was skipped or guessed on the way here.
    notes: tuple[str, ...] = ()
    # Kept while the headings are only a first guess, made without knowing which columns to look for.
    grid: Grid | None = field(default=None, repr=False)
    heading_line: int | None = None
    left_out: tuple[LeftOut, ...] = ()
    # The words above and below the table, or between its rows, each with its line.
    captions: tuple[tuple[int, str], ...] = ()
    # The file's other tables.
    rest: Grid | None = field(default=None, repr=False)

    @property
    def height(self) -> int:
        return len(self.columns[0]) if self.columns else 0

    def number(self, row: int) -> int:
        return row + 1 if self.lines is None else int(self.lines[row])

    @property
    def noun(self) -> str:
        return "row" if self.lines is None else self.unit

    def position(self, row: int) -> str:
        return f"{self.noun} {self.number(row)}"

    def place(self, row: int) -> str:
        return f"{self.label} {self.position(row)}"

    def positions(self, rows: Rows | list[int] | range, names: pl.Series | None = None, limit: int = FIRST_FEW) -> str:
        """Such as `lines 4 (AAA), 9 (BBB) and 2 more`."""
        shown = [int(row) for row in rows[:limit]]
        labels = [None] * len(shown) if names is None else names.gather(shown).cast(pl.String).to_list()
        each = (
            f"{self.number(r)} ({n.strip()[:40]})" if n else str(self.number(r))
            for r, n in zip(shown, labels, strict=True)
        )
        more = f" and {len(rows) - limit:,} more" if len(rows) > limit else ""
        return f"{self.noun}{'s' if len(rows) > 1 else ''} {', '.join(each)}{more}"

    def numbers(self, rows: Rows) -> Rows:
        return rows + 1 if self.lines is None else np.asarray(self.lines)[rows]

    def take(self, rows: Rows) -> "RawTable":
        """Some of the rows, which still report their places in the whole."""
        lines, index = self.numbers(rows), pl.Series(rows)
        return replace(self, columns=[c.gather(index) for c in self.columns], lines=lines, unit=self.noun, grid=None)


def stacked(parts: list[RawTable]) -> RawTable:
    """Parts of one table, end to end."""
    columns = [pl.concat(cells, rechunk=True) for cells in zip(*(part.columns for part in parts), strict=True)]
    lines = np.concatenate([part.numbers(np.arange(part.height)) for part in parts])
    return replace(parts[0], columns=columns, lines=lines, unit=parts[0].noun)


@frozen
class TypedTable:
    """Only the columns that were there, with blanks still null."""

    raw: RawTable
    frame: pl.DataFrame
    warnings: tuple[str, ...] = ()
    # Columns that are already in the evaluator's own form.
    stored: Mapping[str, Storage] = field(default_factory=dict)
