"""Plausible ranges, and fitted values and dates in an overlay."""

from datetime import date
from decimal import Decimal

import pytest

from rulebook._inputs.cells.parsing import read_cells
from rulebook._rules.doubts.gathering import doubts
from rulebook._rules.doubts.in_ranges import range_doubts
from rulebook._rules.in_words import in_words
from rulebook._rules.loading import load
from rulebook._rules.rule import range_ends

LATE = date(2025, 12, 15)
FITTED = "status: fitted, basis: Ten statements"


@pytest.fixture
def overlaid(tmp_path):
    def timeline(text):
        (path := tmp_path / "mine.yaml").write_text(f"filing: mine\ntitle: Mine\n{text}\n", encoding="utf-8")
        return load(read_cells, overlays=[path])

    return timeline


def test_every_assumed_value_has_a_sound_range():
    timeline = load(read_cells)
    for edition in map(timeline.on, timeline.dates):
        for rule in edition.rules.values():
            if rule.is_parameter and rule.status == "assumed":
                assert set(rule.ranges) == set(rule.entries or [""]), rule.name
            assert not (rule.ranges and rule.status == "stated"), rule.name
    assert [each.message for filing in timeline.amendments for each in range_doubts(timeline, filing)] == []


@pytest.mark.parametrize(
    ("text", "ends"),
    [
        ("5 bp to 1%", ("0.0005", "0.01")),
        ("$5,000 to $1.5 million", ("5000", "1500000")),
        ("-2 to 2", ("-2", "2")),
        ("3 to 2", None),
        ("a to 2", None),
        ("1 to 2 to 3", None),
        ("( to 2", None),
    ],
)
def test_a_range_is_two_amounts(text, ends):
    assert range_ends(text) == (ends and tuple(map(Decimal, ends)))


def test_a_range_does_not_outlive_its_value(overlaid):
    rules = (
        overlaid("amend:\n  var_decay: {value: 0.9}\n  fail_rates: {values: {rated_7: 50%}}")
        .on(LATE - date.resolution)
        .rules
    )
    assert rules["var_decay"].ranges == {}
    assert set(rules["fail_rates"].ranges) == {"rated_1_to_4", "rated_5_or_worse"}


@pytest.mark.parametrize(
    ("entry", "said"),
    [
        ("var_decay: {value: 0.9, range: 0.94 to 0.99}", "does not hold the value"),
        ("var_decay: {range: 0.9 to 1.1}", "beyond the bound"),
        ("var_decay: {range: high to low}", "cannot be read"),
        ("mla_daily_volume: {range: {huge: $1 to $2}}", "no single value `mla_daily_volume[huge]`"),
        ("var_decay: {value: 0.9, status: fitted}", "does not say what was fitted"),
        (f"var_decay: {{value: 0.9, {FITTED}, fitted_to: a9055}}", "never applies"),
    ],
)
def test_doubts(overlaid, entry, said):
    timeline = overlaid(f"amend:\n  {entry}")
    [doubt] = doubts(timeline, with_bundled=False)
    assert said in doubt.message


def test_a_fitted_value_holds_only_for_the_version_that_was_fitted(overlaid):
    timeline = overlaid(f"amend:\n  gap_haircut_first: {{value: 14%, {FITTED}, fitted_to: SR-NSCC-2017-020}}")
    before, during, after = (timeline.on(date(year, 1, 5)) for year in (2017, 2022, 2024))
    assert "gap_haircut_first" not in before.rules and not before.problems
    assert "a fitted 14%" in in_words(timeline, during, "gap_risk")
    rule = after.rules["gap_haircut_first"]
    assert (rule.keys.text("value"), rule.status) == ("10%", "stated")


def test_the_entries_that_were_not_fitted_keep_their_standing(overlaid):
    timeline = overlaid(f"amend:\n  bid_ask_rates: {{values: {{small: 14 bp}}, {FITTED}, fitted_to: SR-NSCC-2020-016}}")
    rule = timeline.on(LATE).rules["bid_ask_rates"]
    assert (rule.status_of("small"), rule.status_of("micro"), rule.version) == ("fitted", "stated", "SR-NSCC-2020-016")


def test_a_fitted_date_keeps_its_doubt(overlaid):
    timeline = overlaid(f"go_live:\n  SR-NSCC-2022-015: {{date: 2023-10-02, earliest: 2023-09-28, {FITTED}}}")
    filing = timeline.filing("2022-015")
    assert (filing.effective, filing.date_status, filing.date_note) == (date(2023, 10, 2), "fitted", "Ten statements")
    assert [filing.is_in_doubt_on(date(2023, 9, day)) for day in (27, 28)] == [False, True]
