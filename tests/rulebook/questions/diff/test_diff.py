import json
from datetime import date

import pytest

import rulebook
from rulebook._engine.request import load_rules
from rulebook._questions.diff.editions import along_timeline
from rulebook._questions.diff.redline import redline
from tests.rulebook.helpers import overlay, run
from tests.rulebook.questions.diff.shared import diff_of, together

pytestmark = together


def kinds(diff):
    return {(change.name, change.kind) for change in diff.changes}


def changes_between(*days):
    """With no verdicts, which take most of the time."""
    timeline = load_rules()
    return along_timeline(timeline, *(timeline.applied_on(date.fromisoformat(day)) for day in days), is_judged=False)


def test_the_gap_risk_filing_shows_its_five_changes_on_two_screens():
    diff = diff_of("2022-015")
    assert {pair for pair in kinds(diff) if pair[1] != "wording"} == {
        ("second_gap_exposure", "added"),
        ("var_charge", "formula"),
        ("gap_exposures", "formula"),
        ("gap_risk", "formula"),
        ("gap_haircut_first", "bound"),
        ("gap_haircut_second", "added"),
        ("concentration_threshold", "value"),
    }
    assert {change.filings for change in diff.changes} == {("SR-NSCC-2022-015",)}
    assert {change.verdict for change in diff.changes if change.kind == "formula"} == {"different"}
    lines = diff.to_text().splitlines()
    assert [line[:2] for line in lines if line[:1].isdigit() and line[1] == "."] == ["1.", "2.", "3.", "4.", "5."]
    assert len(lines) <= 100
    assert "    Value: 5% becomes 10%" in lines


def test_a_change_reaches_what_is_built_on_it_and_nothing_else():
    change = next(c for c in diff_of("2022-015").changes if c.name == "gap_risk")
    assert change.reaches[0] == "var_charge"
    assert {"mrd", "mla_charge", "intraday_volatility_charge", "required_fund_deposit"} <= set(change.reaches)
    assert not {"fails_charge", "margin_floor", "backtesting_charge"} & set(change.reaches)


def test_a_date_with_itself_is_empty():
    assert json.loads(run("diff", "2023-09-01", "2023-09-01", "--format", "json").stdout)["changes"] == []


def test_a_wording_only_filing_changes_only_wording():
    assert kinds(rulebook.diff("SR-NSCC-2021-014")) == {("backtest_deficiencies", "wording")}


def test_a_filing_is_told_apart_from_another_of_the_same_day():
    assert ("fail_rate", "formula") in kinds(rulebook.diff("SR-NSCC-2025-013"))
    assert ("fail_rate", "formula") not in kinds(diff_of("2025-005"))


def test_each_change_names_the_filings_that_made_it():
    changes = {(c.name, c.kind): c for c in changes_between("2019-01-02", "2024-01-02")}
    assert changes["concentration_threshold", "value"].filings == ("gap-threshold-10", "a9055", "SR-NSCC-2022-015")
    assert changes["illiquid_charge", "repealed"].filings == ("SR-NSCC-2020-003",)


def test_a_value_that_comes_back_is_no_change():
    found = [(change.name, change.kind) for change in changes_between("2021-09-24", "2024-01-02")]
    assert ("concentration_threshold", "value") not in found and ("var_charge", "formula") in found


@pytest.mark.long
def test_swapping_the_dates_mirrors_the_result():
    opposite = {"added": "repealed", "repealed": "added", "removed": "added"}

    def facts(change, mirror):
        order = slice(None, None, -1 if mirror else 1)
        edits = {(edit.label, *(edit.before, edit.after)[order]) for edit in change.edits}
        example = change.example and (change.example.values, (change.example.before, change.example.after)[order])
        kind = opposite.get(change.kind, change.kind) if mirror else change.kind
        return change.name, kind, change.filings, change.verdict, change.reaches, edits, example

    forward, backward = rulebook.diff("2023-01-03", "2025-12-15"), rulebook.diff("2025-12-15", "2023-01-03")
    assert {change.kind for change in forward.changes} >= {"added", "repealed", "formula", "value", "bound", "wording"}
    assert [facts(c, False) for c in forward.changes] == [facts(c, True) for c in backward.changes]
    for edit in (edit for change in forward.changes for edit in change.edits):
        assert "".join(piece.text for piece in edit.redline if piece.mark != "added") == edit.before
        assert "".join(piece.text for piece in edit.redline if piece.mark != "removed") == edit.after


def test_the_redline_goes_word_by_word():
    pieces = redline("meets or exceeds 100 percent", "meets or exceeds 80 percent")
    assert [(piece.mark, piece.text) for piece in pieces if piece.mark != "kept"] == [
        ("removed", "100"),
        ("added", "80"),
    ]


def test_a_rename_is_one_change_and_its_users_are_untouched(tmp_path):
    path = overlay(tmp_path, "rename: {margin_floor: portfolio_floor}")
    assert kinds(rulebook.diff("proposal", overlay=path)) == {("portfolio_floor", "renamed")}
    assert kinds(rulebook.diff("2026-01-05", "2026-01-02", overlay=path)) == {("margin_floor", "renamed")}


def test_a_rename_with_a_reordering_is_still_equivalent(tmp_path):
    body = """
    rename: {margin_floor: portfolio_floor}
    amend:
      var_charge: {status: stated, formula: "cents(gap_risk + max(portfolio_floor, core_parametric))"}
    """
    changes = rulebook.diff("proposal", overlay=overlay(tmp_path, body)).changes
    assert [(c.name, c.verdict) for c in changes if c.kind == "formula"] == [("var_charge", "same")]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["SR-NSCC-2022-051"], "Did you mean"),
        (["SR-NSCC-2024-002"], "known but not encoded"),
        (["2024-01-02"], "compared with"),
        (["2015-01-02", "2024-01-02"], "baseline"),
        (["2024-13-01", "2024-01-02"], "not a date"),
        (["baseline"], "Nothing comes before"),
        (["./nowhere", "./neither"], "has no rulebook.yaml"),
    ],
)
def test_a_bad_request_gets_one_error(arguments, words):
    result = run("diff", *arguments)
    assert (result.exit_code, result.stdout) == (2, "")
    assert words in result.stderr
