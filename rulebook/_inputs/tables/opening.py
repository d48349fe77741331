"""Getting a raw table from a file, a sheet, a piece of text or a data frame."""

import io
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import polars as pl

from interpreter.problems import did_you_mean
from rulebook._errors import InputError
from rulebook._inputs import limits
from rulebook._inputs.file_options import UNAIDED, Reading
from rulebook._inputs.forms import Grid, RawTable
from rulebook._inputs.grids import delimited
from rulebook._inputs.grids.decoding import File, Upload, decode, path_of, read_bytes
from rulebook._inputs.tables.frames import to_frame
from rulebook._inputs.tables.layout import first_guess, has_headings, lay_out
from rulebook._inputs.tables.stacked import with_one_heading_row
from rulebook._rules.tables.columns import ColumnSpec
from rulebook._words import first_few

if TYPE_CHECKING:
    from rulebook._inputs.grids.workbook import Workbook

# These pick out the files of a folder. What a file is, is told by its content.
_TEXT_SUFFIXES = (".csv", ".tsv", ".tab", ".psv", ".txt", ".dat")
SUFFIXES = (*_TEXT_SUFFIXES, *(f"{each}.gz" for each in _TEXT_SUFFIXES), ".gz", ".xlsx", ".xlsm", ".parquet", ".pq")

_ZIP, _PARQUET, _OLD_EXCEL = b"PK\x03\x04", b"PAR1", b"\xd0\xcf\x11\xe0"


class Sheet(NamedTuple):
    workbook: "Workbook"
    name: str


def split_sheet(path: Path) -> tuple[Path, str | None]:
    """`book.xlsx#Positions` names one sheet."""
    file, mark, sheet = path.name.partition("#")
    is_workbook = mark and file.lower().endswith((".xlsx", ".xlsm"))
    return (path.with_name(file), sheet) if is_workbook else (path, None)


def open_workbook(file: File, data: bytes | None = None) -> "Workbook | None":
    """None for a file of another kind."""
    data = read_bytes(file) if data is None else data
    if not data.startswith(_ZIP):
        return None
    from rulebook._inputs.grids.workbook import Workbook  # slow to import

    return Workbook(path_of(file), data)


def read_file(
    source: File | Sheet,
    columns: Mapping[str, ColumnSpec] | None = None,
    reading: Reading = UNAIDED,
    keep_totals: bool = False,
    sheet_hint: str = "",
    is_panel: bool = False,
) -> RawTable:
    """The headings are found by `columns`. Without them they are a first guess, which `read_table` puts right."""
    if isinstance(source, Sheet):
        found: Grid | RawTable = source.workbook.grid(source.name)
    else:
        found = _read(source, columns or {}, reading, sheet_hint)
    if isinstance(found, RawTable):
        return found
    if columns is None:
        return first_guess(found)
    return lay_out(
        with_one_heading_row(found, columns, reading) if is_panel else found, columns, reading, keep_totals, sheet_hint
    )


def _read(given: File, columns: Mapping[str, ColumnSpec], reading: Reading, sheet_hint: str) -> Grid | RawTable:
    path, sheet = split_sheet(path_of(given))
    data = read_bytes(given if isinstance(given, Upload) else path)
    if workbook := open_workbook(path, data):
        named = _named_sheet(workbook, sheet, sheet_hint)
        return workbook.grid(named) if named else _only_sheet(workbook, columns, reading)
    if data.startswith(_OLD_EXCEL):
        raise InputError(f"{path} is an old Excel file, or has a password. Save it as XLSX, with no password.")
    if looks_like_parquet(data):
        return _read_parquet(data, str(path))
    text, notes = decode(data, str(path), reading.encoding)
    return delimited.parse(text, str(path), notes)


def _named_sheet(workbook: "Workbook", asked: str | None, hint: str) -> str | None:
    names = {name.strip().casefold(): name for name in workbook.names}
    if found := names.get((asked or hint).strip().casefold()):
        return found
    if asked:
        cure = did_you_mean(asked, workbook.names, f"It has {first_few(workbook.names, 20)}.")
        raise InputError(f"{workbook.path} has no sheet `{asked}`. {cure}")
    return None


def _only_sheet(workbook: "Workbook", columns: Mapping[str, ColumnSpec], reading: Reading) -> Grid:
    """The one sheet that has anything in it, or else the one that has any of the headings."""
    names = workbook.filled_sheets() or workbook.names
    if len(names) == 1:
        return workbook.grid(names[0])
    grids = {name: workbook.grid(name) for name in names}
    likely = [name for name, grid in grids.items() if has_headings(grid, columns, reading.headings)]
    if len(likely) != 1:
        example = f"{workbook.path}#{next(iter(likely or names), 'Sheet1')}"
        raise InputError(f'{workbook.path} has the sheets {first_few(names, 20)}. Name one, as in "{example}".')
    others = first_few(name for name in names if name != likely[0])
    return grids[likely[0]]._replace(
        notes=(*grids[likely[0]].notes, f"{workbook.path}: read the sheet {likely[0]}, and not {others}.")
    )


def looks_like_parquet(data: bytes) -> bool:
    return data.startswith(_PARQUET) and b"\0" in data


@contextmanager
def reading_parquet(label: str) -> Iterator[None]:
    try:
        yield
    except (pl.exceptions.PolarsError, pl.exceptions.PanicException, OSError):
        raise InputError(f"{label} is a damaged Parquet file. Write it again.") from None


def _read_parquet(data: bytes, label: str) -> RawTable:
    with reading_parquet(label):
        scan = pl.scan_parquet(io.BytesIO(data))
        limits.refuse_large_table(label, scan.select(pl.len()).collect().item(), len(scan.collect_schema()))
        return of_frame(scan.collect(), label)


def read_text(text: str, label: str) -> RawTable:
    """A table whose first line is its headings."""
    raw = lay_out(delimited.parse(text, label), {})
    return RawTable(label, raw.columns, [raw.number(row) for row in range(raw.height)], expects_point=raw.expects_point)


def read_frame(frame: Any, name: str) -> RawTable:
    """A Polars or pandas frame, or whatever else Polars can make a frame of."""
    try:
        frame = to_frame(frame)
    except (TypeError, ValueError, pl.exceptions.PolarsError) as error:
        raise InputError(f"`{name}` is not a table ({error}). Give a path or a data frame.") from None
    limits.refuse_large_table(f"The {name} table", frame.height, frame.width)
    return of_frame(frame, f"the {name} table")


def of_frame(frame: pl.DataFrame, label: str) -> RawTable:
    for name, dtype in frame.schema.items():
        if dtype.is_nested() or dtype in (pl.Object, pl.Binary, pl.Duration):
            raise InputError(f"`{name}` in {label} is of type {dtype}. Give text, numbers or dates.")
    return RawTable(label, frame.get_columns())


def file_stem(path: Path) -> str:
    ending = max((suffix for suffix in SUFFIXES if path.name.lower().endswith(suffix)), key=len, default="")
    return path.name[: len(path.name) - len(ending)]
