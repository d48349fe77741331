"""Making a Polars frame of what a program passes, with no cell changed or lost. pandas is never imported."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from decimal import Decimal
from typing import Any

import numpy as np
import polars as pl

from rulebook._inputs.tables.stacked import two_levels


def to_frame(given: Any) -> pl.DataFrame:
    """Raises TypeError, ValueError or one of Polars' errors for what is no table."""
    if isinstance(given, pl.DataFrame | pl.LazyFrame):
        return given.collect() if isinstance(given, pl.LazyFrame) else given
    if isinstance(given, bytes | bytearray):
        raise TypeError("it is bytes")
    if _is_pandas(given):
        return _from_pandas(given)
    if isinstance(given, Iterator):
        given = list(given)
    if isinstance(given, list | tuple) and all(isinstance(row, Mapping) or _is_pandas(row) for row in given):
        rows = [dict(row) for row in given]
        headings = dict.fromkeys(heading for row in rows for heading in row)
        given = {heading: [row.get(heading) for row in rows] for heading in headings}
    if not isinstance(given, Mapping):
        return pl.DataFrame(given, strict=False)
    # A single value stands for every row.
    columns = {name: cells for name, cells in given.items() if _is_column(cells)}
    height = max(map(len, columns.values()), default=1)
    return pl.DataFrame([_column(name, columns.get(name, [value] * height)) for name, value in given.items()])


def _is_pandas(given: object) -> bool:
    return hasattr(given, "reset_index")


def _is_column(given: object) -> bool:
    return isinstance(given, list | tuple | range | pl.Series) or getattr(given, "ndim", 0) > 0


def _from_pandas(frame: Any) -> pl.DataFrame:
    is_indexed = any(name is not None for name in frame.index.names)
    if frame.ndim == 2 and frame.index.dtype.kind == "M" and not is_indexed:
        frame, is_indexed = frame.rename_axis(""), True
    if frame.ndim == 1:
        # As `frame.iloc[0]` gives it, a Series is one row, and its labels are the headings.
        is_row = not is_indexed and all(isinstance(label, str) for label in frame.index)
        if is_row:
            return pl.DataFrame([_column(label, [cell]) for label, cell in zip(frame.index, frame.array, strict=True)])
        frame = frame.to_frame()
    frame = frame.reset_index() if is_indexed else frame
    return pl.DataFrame([_column(heading, cells) for heading, cells in frame.items()])


def _column(heading: object, cells: Any) -> pl.Series:
    """Numbers stay numbers if Polars holds each as it is. All else becomes text, and is read as a file's would be."""
    name = str(heading)
    if isinstance(heading, tuple) and len(levels := [str(level) for level in heading if level != ""]) < 3:
        name = two_levels(*levels) if len(levels) == 2 else "".join(levels)
    if isinstance(cells, pl.Series):
        return cells.alias(name)
    if str(getattr(cells, "dtype", "")) in ("int64", "float64", "bool"):
        return pl.Series(name, np.asarray(cells), nan_to_null=True)
    plain = list(_plain(cells.array if _is_pandas(cells) else cells))
    kinds = {type(cell) for cell in plain if cell is not None}
    if kinds and (kinds <= {int, float} or kinds <= {int, Decimal} or kinds == {bool}):
        with suppress(TypeError, OverflowError, RuntimeError, pl.exceptions.PolarsError):
            if (numbers := pl.Series(name, plain, strict=False)).to_list() == plain:
                return numbers
    return pl.Series(name, [None if cell is None else str(cell).removesuffix(" 00:00:00") for cell in plain], pl.String)


def _plain(cells: Iterable[Any]) -> Iterator[object]:
    """Python's own types for NumPy's, and None for each kind of blank."""
    for cell in cells:
        if isinstance(cell, np.floating):
            cell = float(str(cell))  # widening a float32 would add digits
        elif isinstance(cell, np.generic):
            cell = (cell.astype("datetime64[us]") if isinstance(cell, np.datetime64) else cell).item()
        is_nan = isinstance(cell, float | Decimal) and cell != cell
        yield None if is_nan or type(cell).__name__ in ("NAType", "NaTType") else cell
