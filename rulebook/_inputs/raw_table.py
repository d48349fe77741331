"""A table as it was saved: headings and cells, before any of them is given a meaning."""

from dataclasses import dataclass, field, replace

import numpy as np
import polars as pl
from numpy.typing import NDArray

Rows = NDArray[np.int64]


@dataclass(frozen=True)
class Grid:
    """Every cell of a text file or a sheet, with no row yet taken for the headings."""

    label: str
    cells: pl.DataFrame
    lines: Rows
    unit: str
    # In a text file, how many cells each row had before it was padded.
    widths: Rows | None = None
    expects_point: bool = True
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class RawTable:
    label: str
    # Each named for its heading. Two may share one.
    columns: list[pl.Series]
    # Each row's number in its source, if that is not 1, 2, 3: a list, a range or an array. `unit` says of what.
    lines: list[int] | range | Rows | None = None
    unit: str = "line"
    # False where the form of the file does not say that 1.234 has a decimal point.
    expects_point: bool = True
    # What was skipped or guessed on the way here.
    notes: tuple[str, ...] = ()
    # Kept while the headings are only a first guess, made without knowing which columns to look for.
    grid: Grid | None = field(default=None, repr=False)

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

    def take(self, rows: Rows) -> "RawTable":
        """Some of the rows, which still report their places in the whole."""
        lines = rows + 1 if self.lines is None else np.asarray(self.lines)[rows]
        index = pl.Series(rows)
        return replace(self, columns=[c.gather(index) for c in self.columns], lines=lines, unit=self.noun, grid=None)
