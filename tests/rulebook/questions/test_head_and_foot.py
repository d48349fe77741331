import io
import re
from decimal import Decimal
from importlib import metadata

import docx
import openpyxl
import pytest

import rulebook
from rulebook._questions._common.line_changes import moved_by
from tests.rulebook.bond_member import BONDS, DAY

MADE_BY = f"Made by rulebook {metadata.version('nscc-rulebook')} from the rules"


def flat(text):
    return " ".join(text.split())


def in_every_format(report):
    cells = (c for s in openpyxl.load_workbook(io.BytesIO(report.to_xlsx())) for r in s.values for c in r if c)
    paragraphs = (each.text for each in docx.Document(io.BytesIO(report.to_docx())).paragraphs)
    written = report.to_text(), report.to_markdown().replace("\\", ""), report.to_html()
    return map(flat, (*written, " ".join(map(str, cells)), " ".join(paragraphs)))


def test_every_format_has_the_answer_then_its_doubts_once_and_says_what_made_it():
    statement = rulebook.evaluate(BONDS, DAY, rules_as_of="2026-03-02")
    for text in in_every_format(statement):
        marks = "is $700,000.00, but it is incomplete.", "needs the “backtests”", "researched through", "An estimate."
        places = [text.index(mark) for mark in (*marks, MADE_BY, "no legal review")]
        assert places == sorted(places)
        assert text.count("researched through") == 1
        assert "made up" not in text
    assert "Made by" not in statement.to_json()


def test_the_sample_says_that_it_is_made_up_and_reads_aloud():
    text = flat(rulebook.evaluate("sample", DAY).to_text())
    assert text.index("are made up") < text.index("Volatility charge")
    assert "Input, in sample: positions.csv," in text
    assert not re.search(r"[_`\[\]]", text)


def test_the_sample_with_a_table_of_the_users_own_is_not_called_wholly_made_up(tmp_path):
    (own := tmp_path / "member.csv").write_text("net_capital\n90000000\n")
    text = flat(rulebook.evaluate("sample", DAY, table={"member": own}).to_text())
    assert "But for member, the input is the sample, which is made up." in text


def test_assumptions_are_ranked_by_the_lines_that_rest_on_them():
    statement = rulebook.evaluate(BONDS, DAY)
    sheet = openpyxl.load_workbook(io.BytesIO(statement.to_xlsx()))["Assumptions"]
    stakes = {row[4]: row[2] for row in list(sheet.values)[4:]}
    assert stakes.keys() == set(statement.assumed)
    assert list(stakes.values()) == sorted(stakes.values(), reverse=True)
    # The haircut is the whole volatility charge, and no part of the mark-to-market of $200,000.
    assert stakes["bond_haircut"] == 500_000


@pytest.mark.parametrize(
    ("change", "base", "words"),
    [(1419, 1000, "up 141.9%"), (-25, 100, "down 25.0%"), (1, 10**6, "up less than 0.1%"), (5, 0, "")],
)
def test_a_change_is_up_or_down_by_a_share_of_the_first_figure(change, base, words):
    assert moved_by(Decimal(change), Decimal(base)) == words


def test_intraday_opens_with_its_calls():
    text = flat(rulebook.intraday("sample", DAY).to_text())
    # 11,105,885.10 + 8,345,980.30
    assert text.index("Calls: 2, for $19,451,865.40 in all.") < text.index("Due by") < text.index("Exposure")


@pytest.mark.parametrize("name", [None, "gap_risk", "positions", "SR-NSCC-2022-015"])
def test_the_rules_say_who_wrote_them(name):
    assert MADE_BY in flat(rulebook.show(name).to_text())
