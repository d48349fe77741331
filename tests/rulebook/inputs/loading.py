"""Reading made-up files through the bundled declarations."""

import io
from decimal import Decimal

import pytest
import xlsxwriter

from rulebook import RulebookError
from rulebook._engine.request import load_rules, open_dataset
from rulebook._inputs.grids.decoding import Upload
from rulebook._questions._common.options import reading_options

HEAD = "security,quantity,price\n"
TWO = "AAA,100,5.25\nBBB,-40,10\n"
TWO_ROWS = [("AAA", 100, Decimal("5.25")), ("BBB", -40, 10)]


def dataset(source, as_of=None, **options):
    return open_dataset(load_rules(), source, reading_options(options), as_of)


def upload(content, name="t.csv"):
    return Upload(name, content.encode() if isinstance(content, str) else content)


def read(content, name="positions", **options):
    """The rows of a table with this content, and the warnings as one text."""
    data = dataset({name: upload(content) if isinstance(content, str | bytes) else content}, **options)
    return data.table(name).frame.drop("_row").rows(), "\n".join(data.warnings)


def rows(content, name="positions", **options):
    return read(content, name, **options)[0]


def refusal(content, name="positions", **options):
    with pytest.raises(RulebookError) as caught:
        read(content, name, **options)
    return str(caught.value)


def observations(panel):
    cells = (
        (key, zip(panel.dates, line, strict=True)) for key, line in zip(panel.keys, panel.observations, strict=True)
    )
    return {(key, str(day)): value for key, line in cells for day, value in line if value == value}


def workbook(**sheets):
    """Each sheet is a list of rows. A cell given as (formula, result) is a formula."""
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True, "default_date_format": "m/d/yy"}) as book:
        for name, lines in sheets.items():
            sheet = book.add_worksheet(name)
            for row, line in enumerate(lines):
                for column, cell in enumerate(line):
                    if isinstance(cell, tuple):
                        sheet.write_formula(row, column, cell[0], None, cell[1])
                    else:
                        sheet.write(row, column, cell)
    return content.getvalue()
