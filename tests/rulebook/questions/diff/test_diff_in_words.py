import io
import json
import re
import zipfile
from dataclasses import replace
from decimal import Decimal

import openpyxl
import pytest

import rulebook
from tests.rulebook.helpers import STABLES, overlay, run
from tests.rulebook.questions.diff.shared import diff_of, together

FIVE = ["2016-005", "2020-016", "2022-009", "2022-015", "2025-005"]
pytestmark = together


def flat(text):
    return " ".join(text.split())


@pytest.mark.parametrize("filing", [*FIVE, "2023-011"])
def test_a_filing_can_be_read_aloud(filing):
    text = diff_of(filing).to_text()
    assert re.findall(r"\w*_\w*|[\[\]{}`*<>=]", text) == []
    assert "The words below are ours" in text and text.count("Statement lines") <= 1


def test_an_invented_figure_never_looks_like_a_published_one():
    diff = diff_of("2020-016")
    status = {change["name"]: change["status"] for change in json.loads(diff.to_json())["changes"]}
    assert (status["mla_daily_volume"], status["bid_ask_rates"]) == ("assumed", "stated")
    cells = [c.value for s in openpyxl.load_workbook(io.BytesIO(diff.to_xlsx())) for row in s.iter_rows() for c in row]
    word = zipfile.ZipFile(io.BytesIO(diff.to_docx())).read("word/document.xml").decode()
    for text in map(flat, (diff.to_text(), diff.to_markdown(), diff.to_html(), str(cells), word)):
        assert re.search(r"All assumed by us\. Large: \\?\$300 billion", text) and "assumed value" in text.lower()
        assert "Large or medium: 5.0 basis points" in text and "us. Large or medium" not in text
    assert "section" not in next(line for line in diff.to_text().splitlines() if "Daily volume by group —" in line)


def test_an_assumed_rate_is_marked_inside_the_sentence_that_uses_it():
    change = next(c for c in diff_of("2022-015").changes if (c.name, c.kind) == ("gap_risk", "formula"))
    assert "then an assumed 10% of" in change.words_before and "assumed" not in change.words_after


def test_the_example_is_the_sample_under_both_versions():
    diff = diff_of("2022-015")
    example = next(c.worked_example for c in diff.changes if (c.name, c.kind) == ("gap_risk", "formula"))
    # 10% of 82,500 x $212.85, and then also 5% of 119,000 x $98.30.
    assert (example.case, example.before, example.after) == (None, "$1,756,012.50", "$2,340,897.50")
    totals = [rulebook.evaluate("sample", "2023-11-02", rules_as_of=day).total for day in ("2023-11-01", "2023-11-02")]
    assert [diff.sample.lines[-1].before, diff.sample.lines[-1].after] == totals
    assert "volatility_charge" in diff.lines_reached and "fails_charge" not in diff.lines_reached


def test_where_the_sample_shows_nothing_a_worked_case_does():
    example = next(c.worked_example for c in diff_of("2020-016").changes if c.name == "mla_charge")
    assert example.case and example.before is None and Decimal(re.sub("[$,]", "", example.after)) > 0


def test_our_own_working_is_folded_away_until_asked_for():
    text = flat(diff_of("2020-016").to_text())
    assert "Book charges —" not in text and "Book charges" in text.partition("Our own working")[2]
    assert '<details class="branch"><summary>' in diff_of("2020-016").to_html().partition("Our own working")[2]
    assert "Book charges —" in replace(diff_of("2020-016"), _full=True).to_text()


def test_working_is_not_folded_away_when_it_is_all_that_changes(tmp_path):
    body = "amend: {price_window: {working: true, formula: 'window(prices, as_of, var_look_back + 2)'}}"
    text = flat(rulebook.diff("proposal", overlay=overlay(tmp_path, body)).to_text())
    assert "VaR look-back and 1" in text and "VaR look-back and 2" in text


def test_formulas_and_names_come_with_a_flag():
    text = flat(run("diff", "2022-015", "--formulas", "--full").stdout)
    assert (
        "--full adds" not in text
        and "[-p.listing.index_etf-]{+p.listing.diversified_etf+}" in text
        and "gap_exposures" in text
    )


def test_a_change_that_the_words_do_not_show_is_given_as_a_formula(tmp_path):
    body = "amend: {feed: {status: stated, formula: cents(sum(portions) * feed_rate * 100%)}}"
    first = overlay(tmp_path, body)
    second = tmp_path / "second.yaml"
    second.write_text(first.read_text().replace("proposal", "second").replace("sum(portions)", "(sum(portions))"))
    assert "{+(+}" in rulebook.diff("second", rules=STABLES, overlay=[first, second]).to_text()


def test_a_version_that_cannot_be_worked_out_gives_no_example_and_no_error(tmp_path):
    body = """amend: {feed: {status: stated, formula: 'if sum(portions) > 0 then refuse("No.") else $0'}}"""
    diff = rulebook.diff("proposal", rules=STABLES, overlay=overlay(tmp_path, body))
    assert diff.sample is None and [change.worked_example for change in diff.changes] == [None]


def test_a_word_document_tracks_the_changed_words():
    body = zipfile.ZipFile(io.BytesIO(diff_of("2022-015").to_docx())).read("word/document.xml").decode()
    assert "<w:delText>5%</w:delText>" in body and re.search(r"<w:ins [^>]*><w:r><w:t>10%</w:t>", body)
