"""Finding the table among the other rows of a file, and never losing one of its own."""

import gzip

import pytest

from rulebook._inputs.columns.typed import read_table
from rulebook._inputs.tables.opening import read_file
from rulebook._rules.tables.columns import ColumnSpec
from tests.rulebook.inputs.loading import HEAD, TWO, TWO_ROWS, read, refusal, rows, upload

CLEAN = HEAD + TWO


@pytest.mark.parametrize(
    "content",
    [
        *(CLEAN.replace(",", delimiter) for delimiter in (",", ";", "\t", "|", ", ")),
        *(CLEAN.replace("\n", end) for end in ("\r\n", "\r", "\r\r\n", ",\n")),
        *(CLEAN.encode(encoding) for encoding in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be")),
        gzip.compress(CLEAN.encode(), mtime=0),
        CLEAN.rstrip(),
        CLEAN + "\n,,\n\x1a",
        '"security", "quantity", "price"\n"AAA" , "100", "5.25"\n"BBB", "-40", "10"\n',
        " Security ,QUANTITY,Price ($)\n" + TWO,
    ],
    ids=range(18),
)
def test_an_ordinary_file_reads_as_a_clean_one_with_no_warning(content):
    assert read(content) == (TWO_ROWS, "")


def test_an_encoding_that_is_not_unicode_is_reported_or_given():
    found, warnings = read((HEAD + "Café,1,2\n").encode("cp1252"))
    assert found[0][0] == "Café"
    assert "read as Windows-1252" in warnings
    assert read((HEAD + "Łódź,1,2\n").encode("cp1250"), encoding="cp1250") == ([("Łódź", 1, 2)], "")


def test_every_skipped_row_is_reported():
    # 100 - 40 = 60.
    lines = ["Acme Clearing, Inc.", 'As of,"Dec 30, 2022"', HEAD + "AAA,100,5.25", "", HEAD + "BBB,-40,10", "Total,60,"]
    found, warnings = read("\n".join([*lines, '"Not advice,\nand not an offer."', "Page 1 of 1", "Rows:,2"]))
    assert found == TWO_ROWS
    assert warnings == (
        "t.csv: skipped lines 1-2 (above the headings); line 5 (blank); line 6 (the headings again); "
        "line 8 (a total); lines 9, 11-12 (a note, from 'Not advice,\\nand not an offer.')."
    )


def test_subtotals_and_gross_totals():
    # 100 + 40 + 7 = 147, and 5.25 + 10 + 1 = 16.25.
    found = rows(HEAD + TWO + "Banks Total,60,\nCCC,7,1\nSubtotal,7,\nGrand Total,147,16.25\n")
    assert found == [*TWO_ROWS, ("CCC", 7, 1)]


def test_totals_of_each_side_beside_market_values():
    content = "security,quantity,market value\nAAA,100,525\nBBB,-40,-400\nTotal long,100,525\nTotal short,40,400\n"
    assert rows(content) == TWO_ROWS
    assert rows(HEAD + "AAA,100,5\nSUM,100,5\n") == [("AAA", 100, 5), ("SUM", 100, 5)]
    assert rows(HEAD + "Total Wine,0,0.01\n")[0][0] == "Total Wine"


def test_a_total_or_a_scale_that_cannot_be_told_for_sure_is_pointed_out():
    # 100 + 50 = 150, and 500 + 400 = 900.
    content = "($ in thousands)\nsecurity,quantity,market value\nA,100,500\nB,50,400\nPortfolio,150,900\n"
    found, warnings = read(content)
    assert len(found) == 3
    assert "line 5 (Portfolio) is the sum of the rows above" in warnings
    assert "line 1 says 'in thousands'" in warnings


@pytest.mark.parametrize("note", ["Source:,Vendor", "Generated on,2024-01-02", "Confidential", "* Unaudited"])
def test_notes(note):
    assert rows(f"{CLEAN}\n{note}\n") == TWO_ROWS


def test_a_security_called_total_is_kept():
    found, warnings = read(CLEAN + "TOTAL,7,3\nTotal System Services,8,4\n")
    assert found == [*TWO_ROWS, ("TOTAL", 7, 3), ("Total System Services", 8, 4)]
    assert "line 4 is labelled as a total" in warnings
    assert "only some of its numbers" in refusal(CLEAN + "TOTAL,60,3\n")


@pytest.mark.parametrize(
    "last",
    [
        "CCC,,",
        "CCC",
        ",7,3",
        ",-7,",
        "Acme Holdings Inc,7,",
        "Acme Inc,ten,",
        "Acme Holdings Inc,n/a,",
        "CCC 7 3.50 cns",
        "CCC; 7; 3",
    ],
)
def test_a_broken_last_row_is_not_taken_for_a_note(last):
    assert "line 5" in refusal(f"{CLEAN}\n{last}\n")


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (HEAD + "AAA,1,000,5.25\n" + TWO, "line 2 has 4 cells, and the heading line has 3"),
        (HEAD + "AAA,100,5\nShort positions follow\nBBB,40,10\n", "line 3 has 1 cell"),
        ("CCC,7,3\n" + CLEAN, "line 1 looks like a row of the table, but lies above the headings"),
        (TWO, "has no column `security`, `quantity`, `price`"),
        (HEAD + 'AAA,"100,5\n' + TWO, "line 2 is not valid CSV"),
        (" \n", "is empty"),
        ("<!DOCTYPE html><p>Sign in", "is a web page"),
        (b"\xd0\xcf\x11\xe0....", "old Excel file"),
        (b"PK\x03\x04....", "damaged workbook"),
        (b"PAR1\0\0\0\0PAR1", "damaged Parquet"),
        (gzip.compress(CLEAN.encode(), mtime=0)[:-9], "damaged gzip"),
        (CLEAN + "C\0C,1,2\n", "line 4 has a zero byte"),
    ],
    ids=range(12),
)
def test_refusals_name_the_cause(content, words):
    assert words in refusal(content)


def test_a_file_read_without_its_columns_is_laid_out_later():
    columns = {"line": ColumnSpec("line", "text", synonyms=("item",)), "amount": ColumnSpec("amount", "money")}
    table = read_table(read_file(upload('Member:,Acme\nItem,Amount\nVaR,"$1,000.50"\nTotal,1000.50\n')), columns)
    assert table.frame.drop("_row").rows() == [("VaR", 1000.5), ("Total", 1000.5)]
    assert table.raw.place(0) == "t.csv line 3"
