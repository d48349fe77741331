import io
from decimal import Decimal

import openpyxl
import pytest

import rulebook
from rulebook._output import charts
from rulebook._output.blocks import Bars, Course
from tests.rulebook.helpers import DAY, run
from tests.rulebook.pages import HOSTILE, Page, hostile_tables


def cells_of(workbook):
    return [cell for sheet in openpyxl.load_workbook(io.BytesIO(workbook)) for row in sheet.iter_rows() for cell in row]


@pytest.mark.parametrize(
    ("arguments", "drawn"),
    [
        (["evaluate", "sample", "--as-of", DAY], True),
        (["intraday", "sample", "--as-of", DAY], True),
        (["impact", "sample", "--as-of", DAY, "--filing", "2022-015"], True),
        (["reconcile", "sample", "nscc.csv", "--as-of", DAY], False),
        (["diff", "SR-NSCC-2022-015"], False),
    ],
)
def test_each_report_is_one_page_and_one_workbook(tmp_path, monkeypatch, arguments, drawn):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "nscc.csv").write_text("line,amount\nMLA,0\n")
    assert (
        run(*arguments, "--format", "html", "--out", "r").exit_code == run(*arguments, "--out", "r.xlsx").exit_code == 0
    )
    page = Page((tmp_path / "r").read_text())
    # A source is a link to follow. Nothing is fetched.
    assert len(page.addresses) == 1 + (tmp_path / "r").read_text().count('<a href="https://')
    assert page.addresses[0] == "data:," and "script" not in page.tags and "@media print" in page.text
    assert ("svg" in page.tags) == ("Charts" in openpyxl.load_workbook("r.xlsx").sheetnames) == drawn


def test_a_workbook_has_real_numbers_that_foot():
    statement = rulebook.evaluate("sample", DAY)
    sheet = openpyxl.load_workbook(io.BytesIO(statement.to_xlsx())).worksheets[0]
    *lines, total = (cell for cell in sheet["D"] if cell.data_type == "n" and cell.value is not None)
    assert sum(Decimal(str(cell.value)) for cell in lines) == Decimal(str(total.value)) == statement.total
    assert {cell.number_format for cell in lines} == {"#,##0.00"}


def test_a_hostile_name_stays_text_in_every_report(tmp_path):
    for name, text in hostile_tables().items():
        (tmp_path / name).write_text(text)
    named = [
        rulebook.evaluate(tmp_path, DAY, rule="gross"),
        rulebook.explain(tmp_path, DAY, depth=6, formulas=True),
        rulebook.explain(tmp_path, DAY, rule="gross"),
        rulebook.trades(tmp_path, DAY),
    ]
    others = [
        rulebook.evaluate(tmp_path, DAY),
        rulebook.intraday(tmp_path, DAY),
        rulebook.impact(tmp_path, DAY, "2025-12-12"),
        rulebook.reconcile(tmp_path, {f"other {name}": 1 for name in HOSTILE}, DAY),
    ]
    for report in (*named, *others):
        page, cells = Page(report.to_html()), cells_of(report.to_xlsx())
        assert "script" not in page.tags and "<script>" not in report.to_markdown()
        assert all(cell.data_type != "f" for cell in cells)
        assert not [name for cell in cells if cell.hyperlink for name in HOSTILE if name in cell.value]
        for name in HOSTILE if report in named else ["=2+2"]:
            assert name in page.text and any(name in str(cell.value) for cell in cells)


def test_a_waterfalls_bars_start_where_the_last_ended():
    amounts = [("start", 100), ("up", 100), ("down", -50), ("end", 150)]
    bars = charts.bars(Bars("", [(label, Decimal(amount)) for label, amount in amounts], True))
    # The widest point, 200, fills the 99.5% that bars may take.
    assert [(bar.role, round(bar.start / 0.4975), round(bar.length / 0.4975)) for bar in bars] == [
        ("total", 0, 100),
        ("rise", 100, 100),
        ("fall", 150, 50),
        ("total", 0, 150),
    ]


def test_a_course_is_drawn_to_scale_in_time_and_amount():
    points = [(hour * 3600, Decimal(amount), Decimal(80)) for hour, amount in ((10, 0), (11, 40), (14, 80))]
    first, middle, last = charts.plot(Course("", ("", ""), points)).marks
    assert (middle.x - first.x) * 4 == pytest.approx(last.x - first.x)
    assert (first.y - middle.y) * 2 == pytest.approx(first.y - last.y, abs=0.02)
    assert last.y == last.threshold_y and [mark.reached for mark in (first, middle, last)] == [False, False, True]
