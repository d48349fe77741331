from datetime import date, timedelta

import pytest

import rulebook
from tests.rulebook.helpers import DAY, bonds, overlay, run


def threshold(day, **options):
    return rulebook.evaluate({}, day, rule="concentration_threshold", **options).values["concentration_threshold"] * 100


def test_a_calibration_lies_on_top_of_later_filings(tmp_path):
    path = overlay(tmp_path, "amend: {concentration_threshold: {value: 12%}}", effective="2019-01-02")
    assert [threshold(day, overlay=path) for day in ("2019-01-02", DAY)] == [12, 12]
    assert "proposal" in rulebook.evaluate(bonds(), DAY, overlay=path).to_text()


def test_a_pinned_date_moves_the_filing_and_closes_its_window(tmp_path):
    path = overlay(tmp_path, "go_live: {SR-NSCC-2022-015: 2023-10-02}", effective=None)
    assert [threshold(day, overlay=path) for day in ("2023-10-01", "2023-10-02")] == [5, 10]
    assert [each.filing for each in rulebook.evaluate("sample", "2023-09-01").other_readings] == ["SR-NSCC-2022-015"]
    assert rulebook.evaluate("sample", "2023-09-01", overlay=path).other_readings == ()


@pytest.mark.parametrize(
    ("body", "effective", "day", "words"),
    [
        ("amend: {gap_haircut_first: {value: 4%}}", None, DAY, "gap_haircut_first >= 5%"),
        (
            "amend: {gap_haircut_first: {value: 6%}, gap_haircut_second: {value: 7%}}",
            None,
            DAY,
            "gap_haircut_second <=",
        ),
        ("amend: {bond_haircut_floor: {value: 1%}}", None, DAY, "fixed by the rule text"),
        ("amend: {gap_haircut_first: {value: 12%}}", "2026-01-05", DAY, "does not apply on 2025-12-15"),
        ("amend: {mla_threshold: {value: 0.5}}", None, "2019-01-02", "`mla_threshold`, which is not in force"),
        ("go_live: {SR-NSCC-2022-015: 2023-01-03}", None, DAY, "before it was approved"),
        ("go_live: {SR-NSCC-2022-051: 2023-10-02}", None, DAY, "Did you mean"),
    ],
)
def test_an_overlay_that_cannot_apply_gets_one_error_that_names_it(tmp_path, body, effective, day, words):
    result = run("evaluate", "sample", "--as-of", day, "--overlay", overlay(tmp_path, body, effective))
    assert (result.exit_code, result.stdout) == (2, "")
    assert words in result.stderr and "proposal.yaml" in result.stderr


def test_known_at_has_only_what_was_approved():
    # SR-NSCC-2022-015 was filed on 2022-12-02 and approved on 2023-08-08.
    assert [threshold(DAY, known_at=day) for day in ("2023-08-07", "2023-08-08")] == [5, 10]
    assert [threshold(DAY, known_at=day, include_filed=True) for day in ("2022-12-01", "2022-12-02")] == [5, 10]


def test_an_approved_change_still_waits_for_its_effective_date():
    assert threshold("2023-09-01", known_at="2023-08-08") == 5


@pytest.mark.parametrize("include_filed", [False, True])
def test_the_rulebook_stands_up_as_known_on_any_date(include_filed):
    filings = rulebook.timeline().filings
    days = {
        day
        for each in filings
        for day in (each.filed, each.approved, each.effective)
        if day and day > date(2016, 10, 26)
    }
    seen = {}
    for day in sorted({*days, *(day - timedelta(1) for day in days)}):
        seen[tuple(each.id for each in rulebook.timeline(known_at=day, include_filed=include_filed).filings)] = day
    for day in seen.values():
        options = {"known_at": day, "include_filed": include_filed}
        assert (
            rulebook.evaluate(bonds(), DAY, rule="volatility_charge", **options).values["volatility_charge"]
            == 2_000_000
        )


def test_known_at_before_the_baseline_is_refused():
    with pytest.raises(rulebook.NotInForceError, match="2016-10-26"):
        threshold(DAY, known_at="2015-01-02")
