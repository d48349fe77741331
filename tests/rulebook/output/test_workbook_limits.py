"""What Excel cannot hold is refused or kept some other way, and never cut."""

import io
from decimal import Decimal

import openpyxl
import pytest

import rulebook
from rulebook._output import blocks as doc
from rulebook._output import workbook
from tests.rulebook.helpers import DAY

LONG = "x" * 32_768


def table(*cells):
    return doc.Table(["heading"] * len(cells), [doc.TableRow(cells)])


def tree(content):
    return doc.Tree([doc.Branch("label", details=[doc.Detail("part", content)])])


def written(*blocks):
    content = workbook.to_workbook([doc.Heading("Title", 1), doc.Paragraph("Subtitle"), *blocks])
    return openpyxl.load_workbook(io.BytesIO(content))


def values(book):
    return [cell for sheet in book for row in sheet.values for cell in row]


PAST_A_LIMIT = {
    # Four rows come before a table's first.
    "rows": lambda: doc.Table(["a"], [doc.TableRow(["a"])] * (1_048_576 - 3)),
    "columns": lambda: table(*"a" * 16_385),
    "a cell": lambda: table(LONG),
    "emoji": lambda: table("\U0001f600" * 16_384),
    "escapes": lambda: table("\x1b" * 8192),
    "a heading": lambda: doc.Table([LONG], []),
    "a note": lambda: doc.Paragraph(LONG),
    "a redline": lambda: tree([doc.Piece(LONG[1:]), doc.Piece("x", "added")]),
}


@pytest.mark.parametrize("what", PAST_A_LIMIT)
def test_past_a_limit_is_refused(what):
    with pytest.raises(rulebook.UsageError, match=r"Excel holds .* html or json"):
        written(PAST_A_LIMIT[what]())


def test_up_to_a_limit_is_whole(monkeypatch):
    assert LONG[1:] in values(written(table(LONG[1:])))
    monkeypatch.setattr(workbook, "_MOST_ROWS", 6)
    assert "last" in values(written(doc.Tree([doc.Branch("first"), doc.Branch("last")])))
    with pytest.raises(rulebook.UsageError, match="rows in a sheet"):
        written(doc.Tree([doc.Branch("first")] * 3))


def test_the_cure_works(cli, tmp_path):
    (trades := tmp_path / "trades.csv").write_text(
        f"trade,trade_date,settlement_date,security,counterparty,quantity,price\n{LONG},2025-12-12,{DAY},A,B,1,1\n"
    )
    refused = cli("trades", trades, "--as-of", DAY, "--out", tmp_path / "r.xlsx")
    assert refused.exit_code == 2 and "32,767 characters" in refused.stderr and list(tmp_path.iterdir()) == [trades]
    page, data = (cli("trades", trades, "--as-of", DAY, "--format", each).stdout for each in ("html", "json"))
    assert LONG in page and LONG in data


def test_a_figure_of_more_than_15_digits_keeps_them_as_text():
    amounts = ("9999999999999.99", "10000000000000.01", "1e19")
    book = written(table(*(doc.Figure(Decimal(each)) for each in amounts)))
    assert list(book["Report"].values)[-1] == (9999999999999.99, "10,000,000,000,000.01", 1e19)
    assert any("more than 15 digits are text" in str(cell) for cell in values(book))


def test_a_title_that_is_no_sheet_name_stands_in_full_on_its_sheet():
    titles = [f"A title far too long for any sheet: {number}" for number in range(101)] + ["History", "a/b"]
    book = written(*(block for title in titles for block in (doc.Heading(title), table("a"))))
    assert [sheet["A3"].value or sheet.title for sheet in book] == [*titles[:-2], "History 2", "a/b"]


def test_a_redline_with_an_empty_piece_is_kept():
    assert "ab" in values(written(tree([doc.Piece(""), doc.Piece("a"), doc.Piece("b")])))


def test_a_starter_table_with_too_long_a_name_for_a_sheet_is_refused(stables, tmp_path):
    name = "a_table_with_a_name_too_long_for_a_sheet"
    with (stables / "inputs.yaml").open("a") as inputs:
        inputs.write(f"  {name}:\n    text: More.\n    columns: {{weight: {{type: number}}}}\n")
    with pytest.raises(rulebook.UsageError, match=name):
        rulebook.init(tmp_path / "new.xlsx", rules=stables)
    assert f"_{name}" in rulebook.init(tmp_path / "new", rules=stables).templates
