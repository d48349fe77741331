"""Folders, single files, workbooks and downloads."""

import zipfile
from datetime import date, time
from decimal import Decimal
from io import BytesIO

import polars as pl
import pytest

from rulebook import InputError
from tests.rulebook.inputs.loading import (
    HEAD,
    TWO,
    TWO_ROWS,
    dataset,
    observations,
    read,
    refusal,
    rows,
    upload,
    workbook,
)

SHEET = [["security", "quantity", "price"], ["AAA", 100, 5.25], ["BBB", -40, 10]]
DOWNLOAD = "Date,Open,Close,Adj Close,Volume\n2024-01-03,1,2,{},9\n2024-01-02,1,2,{},9\n"


def positions(data):
    return data.table("positions").frame.drop("_row").rows()


def test_a_folder_reports_what_it_does_not_read(tmp_path):
    for name in ("Holdings.TSV", "histroy.csv", "backtests_2024.csv", "member.xls", "~$member.xlsx", "_trades.csv"):
        (tmp_path / name).write_text(HEAD + TWO)
    data = dataset(tmp_path)
    assert positions(data) == TWO_ROWS
    warnings = " ".join(data.warnings)
    assert len(data.warnings) == 4
    assert all(each in warnings for each in ("read as `positions`", "`history`?", "`backtests`?", "member.xls was"))


def test_two_files_for_one_table(tmp_path):
    for name in ("positions.csv", "Positions.txt"):
        (tmp_path / name).write_text(HEAD + TWO)
    with pytest.raises(InputError, match=r"has both Positions\.txt and positions\.csv"):
        dataset(tmp_path)


def test_one_file_with_other_tables_named(tmp_path):
    (book := tmp_path / "monday.txt").write_text(HEAD + TWO)
    pl.DataFrame({"Rating": [3]}).write_parquet(firm := tmp_path / "firm.parquet")
    data = dataset(book, table={"member": firm})
    assert positions(data) == TWO_ROWS
    assert data.table("member").frame["credit_rating"].to_list() == [3]
    assert data.files == [book, firm]


def test_a_workbook_of_tables(tmp_path):
    (path := tmp_path / "in.xlsx").write_bytes(workbook(Positions=SHEET, Member=[["rating"], [2]], Prises=[["date"]]))
    data = dataset(path)
    assert (positions(data), list(data.sources), data.files) == (TWO_ROWS, ["positions", "member"], [path])
    assert "Did you mean `prices`?" in data.warnings[0]


def test_choosing_a_sheet(tmp_path):
    found, warnings = read(workbook(Notes=[["Read me"]], Sheet1=SHEET))
    assert found == TWO_ROWS
    assert "read the sheet Sheet1, and not Notes" in warnings
    (path := tmp_path / "in.xlsx").write_bytes(workbook(Monday=SHEET[:2], Tuesday=SHEET))
    assert "has the sheets Monday, Tuesday. Name one" in refusal(path)
    assert positions(dataset(f"{path}#tuesday")) == TWO_ROWS


def test_a_sheets_cells_keep_their_values():
    head = [None, "time", "date", "security", "quantity", "price", "marked_price"]
    sheet = [[], head, [None, time(14, 30), date(2024, 3, 4), "007", 1.234, 1.23456789012e-7, ("=0.1+0.2", 0.1 + 0.2)]]
    [row] = rows(workbook(a=sheet), "intraday")
    assert row == (14.5 * 3600, "007", Decimal("1.234"), Decimal("1.23456789012e-7"), Decimal("0.3"), date(2024, 3, 4))


def test_a_failed_or_uncalculated_formula_is_not_a_blank():
    head = [None, "security", "quantity", "price", "illiquid"]
    assert "row 3 (A), column `illiquid`: '#N/A'" in refusal(workbook(a=[[], head, [None, "A", 1, 2, ("=X1", "#N/A")]]))
    assert "1 formula with no saved result: E2" in refusal(workbook(a=[head, [None, "A", 1, 2, ("=X1", "")]]))


def test_a_zip_is_not_a_workbook():
    with zipfile.ZipFile(content := BytesIO(), "w") as archive:
        archive.writestr("positions.csv", HEAD)
    assert "is an archive" in refusal(content.getvalue())


def test_a_folder_of_downloads(tmp_path):
    (folder := tmp_path / "prices").mkdir()
    (folder / "BRK.B.csv").write_text(DOWNLOAD.format(11, 10))
    (folder / "daily_NA (1).csv").write_text(DOWNLOAD.format(21, "null"))
    (folder / "CCC.csv").write_text("Date,Close/Last\n01/16/2024,$5.50\n")
    data = dataset(tmp_path)
    assert observations(data.panel("prices")) == {
        ("BRK.B", "2024-01-02"): 10,
        ("BRK.B", "2024-01-03"): 11,
        ("NA", "2024-01-03"): 21,
        ("CCC", "2024-01-16"): 5.5,
    }
    warnings = " ".join(data.warnings)
    assert all(each in warnings for each in ("So too for 1 other file", "has no `Adj Close`", "the `close` of NA"))
    assert len(data.files) == 3


def test_downloads_that_disagree():
    files = [upload(DOWNLOAD.format(11, close), f"prices/{name}.csv") for name, close in (("A", 10), ("A (1)", 9))]
    with pytest.raises(InputError, match=r"prices/A\.csv and prices/A \(1\)\.csv differ for A on 2024-01-02"):
        dataset(files).panel("prices")


def test_a_download_needs_a_name():
    source = {"prices": upload(DOWNLOAD.format(11, 10), "prices.csv")}
    with pytest.raises(InputError, match=r"--fill prices\.security=NAME"):
        dataset(source).panel("prices")
    assert dataset(source, fill={"prices.security": "A"}).panel("prices").keys.to_list() == ["A"]


@pytest.mark.parametrize(
    "source",
    [
        upload("Closes\nDate,OPEN,LOW\n2024-01-03,2,#N/A\n2024-01-02,1.5,3\nSource: a vendor\n"),
        upload(";OPEN;LOW\n20240102;1,5;3\n20240103;2;\n"),
        upload("ticker,date,close,adj_close\nOPEN,2024-01-02,9,1.5\nOPEN,2024-01-03,9,2\nLOW,2024-01-02,9,3\n"),
        pl.DataFrame({"date": [date(2024, 1, 2), date(2024, 1, 3)], "OPEN": [1.5, 2], "LOW": ["3", None]}),
    ],
)
def test_wide_and_long_prices(source):
    expected = {("OPEN", "2024-01-02"): 1.5, ("OPEN", "2024-01-03"): 2, ("LOW", "2024-01-02"): 3}
    assert observations(dataset({"prices": source}).panel("prices")) == expected
