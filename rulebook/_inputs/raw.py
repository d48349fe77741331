"""A table as it was saved: headings and cells, before any of them is given a meaning."""

import csv
import gzip
import io
import zlib
from pathlib import Path
from typing import Any

import polars as pl

from rulebook._errors import InputError
from rulebook._inputs.raw_table import RawTable

__all__ = ["SUFFIXES", "RawTable", "read_file", "read_frame", "read_text"]

SUFFIXES = (".csv", ".csv.gz", ".parquet")


def read_file(path: Path) -> RawTable:
    try:
        if path.suffix == ".parquet":
            return RawTable(str(path), pl.read_parquet(path).get_columns())
        data = path.read_bytes()
        text = (gzip.decompress(data) if data[:2] == b"\x1f\x8b" else data).decode("utf-8-sig")
    except (gzip.BadGzipFile, EOFError, zlib.error):
        raise InputError(f"{path} is a damaged gzip file. Compress it again.") from None
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}. Check the path and its rights.") from None
    except UnicodeDecodeError:
        raise InputError(f"{path} is not UTF-8 text. Save it as CSV in UTF-8.") from None
    return read_text(text, str(path))


def read_text(text: str, label: str) -> RawTable:
    reader = csv.reader(io.StringIO(text, newline=""), skipinitialspace=True, strict=True)
    rows, lines, line = [], [], 1
    try:
        for row in reader:
            if any(row):
                rows.append(row)
                lines.append(line)
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"{label} line {line} is not valid CSV: {error}. Check its quotation marks.") from None
    if not rows:
        raise InputError(f"{label} is empty. Its first line names the columns.")
    for row, line in zip(rows, lines, strict=True):
        if len(row) != len(rows[0]):
            raise InputError(
                f"{label} line {line} has {len(row)} cells, and the heading line has {len(rows[0])}. "
                "Give each line a cell for every column, and put quotes round a cell that holds a comma."
            )
    columns = [pl.Series(cells[0].strip(), cells[1:], dtype=pl.String) for cells in zip(*rows, strict=True)]
    return RawTable(label, columns, lines[1:])


def read_frame(frame: Any, name: str) -> RawTable:
    """A Polars or pandas frame, or whatever else Polars can make a frame of."""
    try:
        if isinstance(frame, pl.LazyFrame):
            frame = frame.collect()
        elif hasattr(frame, "reset_index"):
            frame = _from_pandas(frame)
        columns = (frame if isinstance(frame, pl.DataFrame) else pl.DataFrame(frame, strict=False)).get_columns()
    except (TypeError, ValueError, pl.exceptions.PolarsError) as error:
        raise InputError(f"`{name}` is not a table ({error}). Give a path or a data frame.") from None
    for column in columns:
        if column.dtype.is_nested() or column.dtype in (pl.Object, pl.Binary, pl.Duration):
            raise InputError(f"`{column.name}` in `{name}` is of type {column.dtype}. Give text, numbers or dates.")
    return RawTable(f"the {name} table", columns)


def _from_pandas(frame: Any) -> pl.DataFrame:
    # Through text, which needs no pyarrow and takes columns of mixed types.
    frame = frame if frame.index.names == [None] else frame.reset_index()
    columns = []
    for heading, cells in frame.items():
        text = (str(cell).removesuffix(" 00:00:00") for cell in cells)
        kept = [None if blank else cell for cell, blank in zip(text, cells.isna(), strict=True)]
        columns.append(pl.Series(str(heading), kept, dtype=pl.String))
    return pl.DataFrame(columns)
