"""Each table of the sample, saved again in each form, is read as it was."""

import csv
import gzip
import io
from datetime import date
from decimal import Decimal
from functools import cache

import polars as pl
import pytest

from rulebook._engine.request import load_rules
from rulebook._rules.files.bundled import BUNDLED
from tests.rulebook.inputs.loading import dataset, observations, upload, workbook

FILES = {path.name.partition(".")[0]: path for path in (BUNDLED / "sample").glob("*.csv*")}


@cache
def cells_of(name):
    """The headings, and the first rows with each cell as a Python value."""
    data = FILES[name].read_bytes()
    head, *lines = list(
        csv.reader((gzip.decompress(data) if FILES[name].suffix == ".gz" else data).decode().split("\n"))
    )
    readers = {"date": date.fromisoformat, "boolean": "true".__eq__, "text": str, "choice": str, "time": str}
    columns = load_rules().tables[name].columns
    read = [readers.get(columns[each].kind, Decimal) if each in columns else Decimal for each in head]
    return head, [
        [r(cell) if cell else None for r, cell in zip(read, line, strict=True)] for line in lines[:40] if line
    ]


def as_text(head, lines, delimiter=",", number=str, day=str, yes=("false", "true"), heading=str, end="\n"):
    spell = {Decimal: number, date: day, bool: yes.__getitem__, str: str, type(None): lambda _: ""}
    writer = csv.writer(text := io.StringIO(), delimiter=delimiter, lineterminator=end)
    writer.writerows([map(heading, head), *([spell[type(cell)](cell) for cell in line] for line in lines)])
    return text.getvalue()


def floats(lines):
    return [[float(cell) if isinstance(cell, Decimal) else cell for cell in line] for line in lines]


def as_parquet(head, lines):
    pl.DataFrame(floats(lines), head, orient="row", infer_schema_length=None).write_parquet(content := io.BytesIO())
    return content.getvalue()


def accounting(number):
    return f"({-number:,.4f})" if number < 0 else f"{number:,.4f} "


def european(number):
    return f"{abs(number):,.4f}".translate(str.maketrans(",.", ".,")) + ("-" if number < 0 else "")


def shouted(heading):
    return heading.replace("_", " ").upper()


FORMS = {
    "report": lambda *table: (
        "Acme Clearing\r\nRun by:,Operations\r\n\r\n"
        + as_text(*table, number=accounting, day="{:%m/%d/%Y}".format, yes="NY", heading=shouted, end="\r\n")
        + "\r\n© Acme. For internal use only.\r\n"
    ).encode("cp1252"),
    "european": lambda *table: as_text(*table, ";", european, "{:%d.%m.%Y}".format, ("no", "yes")).encode("utf-8-sig"),
    "unicode text": lambda *table: as_text(*table, "\t", day=lambda d: (d - date(1899, 12, 30)).days).encode("utf-16"),
    "mainframe": lambda *table: gzip.compress(
        as_text(*table, "|", day="{:%Y%m%d}".format, yes="01", end="\r").encode()
    ),
    "workbook": lambda head, lines: workbook(Sheet1=[["Acme Clearing"], [], head, *floats(lines), [], ["Page 1 of 1"]]),
    "parquet": as_parquet,
}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("name", sorted(FILES))
def test_a_resaved_table_is_read_as_it_was(name, form):
    head, lines = cells_of(name)
    data = dataset({name: upload(FORMS[form](head, lines))})
    if name == "prices":
        closes = {(key, str(day)): float(c) for day, *line in lines for key, c in zip(head[1:], line, strict=True) if c}
        assert observations(data.panel(name)) == closes
        return
    frame = data.table(name).frame
    for heading, cells in zip(head, zip(*lines, strict=True), strict=True):
        if heading.endswith("time"):
            cells = [cell and int(cell[:2]) * 3600 + int(cell[3:]) * 60 for cell in cells]
        assert frame[heading].to_list() == list(cells), heading
