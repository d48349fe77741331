"""The sheets of an XLSX workbook."""

import io
import posixpath
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from xml.etree import ElementTree

import fastexcel
import numpy as np
import polars as pl

from rulebook._errors import InputError
from rulebook._inputs import limits
from rulebook._inputs.forms import Grid
from rulebook._words import alarm, counted, first_few, routine

# The library reads an error, or a formula with no saved result, as a blank. So those are looked for in the XML.
_CELL = rb'<(?:\w+:)?c (?=[^>]*?\br="([A-Z]+)(\d+)")'
_FORMULA = rb"<(?:\w+:)?f\b[^>]*?(?:/>|>[^<]*</(?:\w+:)?f>)\s*"
_ERROR = re.compile(_CELL + rb'[^>]*\bt="e"[^>]*>\s*(?:' + _FORMULA + rb")?<(?:\w+:)?v>([^<]*)<")
_UNCALCULATED = re.compile(_CELL + rb'(?![^>]*\bt="str")[^>]*>\s*' + _FORMULA + rb"(?:<v\s*/>|<v></v>)?\s*</")
_ROW = re.compile(rb'<(?:\w+:)?row [^>]*?\br="(\d+)"[^>]*(?<!/)>')
_FAR_COLUMN = re.compile(rb' r="([A-Z]{2,})\d+"[^>]*(?<!/)>')
# A program that writes formulas and cannot calculate them saves 0, and asks for a calculation on opening.
_SAVED_AS_ZERO = re.compile(_CELL + rb"[^>]*>\s*" + _FORMULA + rb"<(?:\w+:)?v>0</")
_FILLED = re.compile(_CELL + rb"[^>]*(?<!/)>\s*<(?!/)")
_MERGED = re.compile(rb'<(?:\w+:)?mergeCell [^>]*?ref="([A-Z]+)(\d+):[A-Z]+(\d+)"')
# More than this, in a merged cell, is a paragraph.
_LONGEST_VALUE = 100
_SHOWN_DIGITS = 15
_DAMAGE = (
    *(zipfile.BadZipFile, zlib.error, ElementTree.ParseError, fastexcel.FastExcelError),
    *(LookupError, ValueError, EOFError, OSError, RuntimeError),
)


class Workbook:
    def __init__(self, path: Path, data: bytes) -> None:
        self.path = path
        with self._reported():
            self._archive = zipfile.ZipFile(io.BytesIO(data))
            if "xl/workbook.xml" not in self._archive.namelist():
                raise InputError(f"{path} is an archive, and not an XLSX workbook. Unpack it, or save it as XLSX.")
            limits.refuse_large_content(str(path), sum(part.file_size for part in self._archive.infolist()))
            # This also holds each part to the size that it declares.
            if self._archive.testzip():
                raise zipfile.BadZipFile
            targets = {each.attrib["Id"]: each.attrib["Target"] for each in self._xml("_rels/workbook.xml.rels")}
            sheets = [each.attrib for each in self._xml("workbook.xml").iterfind(".//{*}sheet")]
            self._parts = {
                sheet["name"]: posixpath.normpath(posixpath.join("/xl", targets[link]))[1:]
                for sheet in sheets
                for key, link in sheet.items()
                if key.endswith("}id")
            }
            self.hidden = [sheet["name"] for sheet in sheets if sheet.get("state", "visible") != "visible"]
            settings = self._xml("workbook.xml").iterfind("{*}calcPr")
            self._is_uncalculated = any(each.get("fullCalcOnLoad") in ("1", "true") for each in settings)
            self._reader = fastexcel.read_excel(data)

    @contextmanager
    def _reported(self) -> Iterator[None]:
        try:
            yield
        except _DAMAGE:
            raise InputError(f"{self.path} is a damaged workbook. Open it, and save it again as XLSX.") from None

    def _xml(self, name: str) -> ElementTree.Element:
        return ElementTree.fromstring(self._archive.read(f"xl/{name}"))

    @property
    def names(self) -> list[str]:
        return list(self._parts)

    def filled_sheets(self) -> list[str]:
        """Those that are shown and have anything in them."""
        with self._reported():
            shown = (name for name in self.names if name not in self.hidden)
            return [name for name in shown if _ROW.search(self._archive.read(self._parts[name]))]

    def grid(self, name: str) -> Grid:
        label = f"{self.path}#{name}"
        with self._reported():
            xml = self._archive.read(self._parts[name])
            _refuse_unreadable(xml, label, self._is_uncalculated)
            text, numbers = (
                self._reader.load_sheet(name, header_row=None, skip_rows=0, dtypes=dtype)
                for dtype in ("string", "float")
            )
            columns = dict(zip((c.absolute_index for c in text.available_columns()), text.to_polars(), strict=True))
            if not columns:
                raise InputError(f"{label} is empty. Its first row names the columns.")
            has_fractions = False
            for (index, cells), exact in zip(list(columns.items()), numbers.to_polars(), strict=True):
                # As text, the library rounds a number to nine places.
                rounded = exact.is_not_null() & cells.str.contains(r"^-?(?:0|[1-9][0-9]*)(?:\.[0-9]*[1-9])?$")
                if (fractional := (rounded & (exact != exact.floor())).fill_null(False)).any():
                    columns[index] = exact.round_sig_figs(_SHOWN_DIGITS).cast(pl.String).zip_with(fractional, cells)
                    has_fractions = True
            errors: dict[int, dict[int, str]] = {}
            for letters, row, error in _ERROR.findall(xml) if b't="e"' in xml else ():
                errors.setdefault(_column_number(letters) - 1, {})[int(row) - 1] = error.decode()
            for index, found in errors.items():
                columns[index] = columns[index].scatter(list(found), list(found.values()))
            notes = _fill_merged(columns, xml, label) if b"mergeCell " in xml else ()
        frame = pl.DataFrame({str(index): cells for index, cells in columns.items()})
        return Grid(label, frame, np.arange(1, frame.height + 1), "row", has_point=has_fractions, notes=notes)


def _fill_merged(columns: dict[int, pl.Series], xml: bytes, label: str) -> tuple[str, ...]:
    """Down its rows, and not across: a title that spans the sheet is still one cell."""
    filled, numbers, sources = [], [], dict[int, dict[int, str]]()
    for letters, top, bottom in _MERGED.findall(xml):
        index, first = _column_number(letters) - 1, int(top) - 1
        rows = range(first + 1, min(int(bottom), len(columns.get(index, ()))))
        if rows and (text := columns[index][first]) and len(text) < _LONGEST_VALUE:
            sources.setdefault(index, {}).update(dict.fromkeys(rows, text))
            filled.append((letters + top).decode())
            numbers += filled[-1:] if re.fullmatch(r"-?[0-9.]+", text) else []
    for index, cells in sources.items():
        columns[index] = columns[index].scatter(list(cells), list(cells.values()))
    if numbers:
        cure = "If it is one amount for them all, unmerge it."
        return (alarm(f"{label}: a merged number was read on each of its rows: {first_few(numbers)}. {cure}", 0),)
    return (routine(f"{label}: a merged cell was read on each of its rows: {first_few(filled)}."),) if filled else ()


def _refuse_unreadable(xml: bytes, label: str, is_uncalculated: bool) -> None:
    # The library sets aside room for the whole rectangle, however few cells are filled.
    height = max(map(int, _ROW.findall(xml)), default=0)
    width = max(map(_column_number, set(_FAR_COLUMN.findall(xml))), default=26)
    try:
        limits.refuse_large_table(label, height, width, is_sheet=True)
    except InputError:
        # The quick measure takes in cells that have only a format.
        filled = _FILLED.findall(xml)
        height = max((int(row) for _, row in filled), default=0)
        width = max(map(_column_number, {letters for letters, _ in filled}), default=0)
        limits.refuse_large_table(label, height, width, is_sheet=True)
    if re.search(rb"[<:]f[ >]", xml):
        found = _UNCALCULATED.findall(xml) + (_SAVED_AS_ZERO.findall(xml) if is_uncalculated else [])
        if cells := [(letters + row).decode() for letters, row in found]:
            raise InputError(
                f"{label} has {counted(len(cells), 'formula')} with no saved result: {first_few(cells)}. "
                "Open the workbook in a spreadsheet, recalculate it (Ctrl+Alt+F9 in Excel), and save it."
            )


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**power for power, letter in enumerate(reversed(letters)))
