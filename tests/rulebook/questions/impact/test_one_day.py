import json
import random
from datetime import date
from decimal import Decimal

import pytest

import rulebook
from tests import reference
from tests.reference.members import random_member
from tests.rulebook.helpers import DAY, STABLES, bonds, overlay, run
from tests.shared_data import SHARED, needs_shared


@needs_shared
def test_nine_years_of_filings_on_a_real_book():
    arguments = "--as-of", "2023-01-03", "--from", "2017-01-03", "--to", "2025-12-15", "--format", "json"
    result = json.loads(run("impact", SHARED / "data/sp500-2023-01-03", *arguments).stdout)
    assert (result["from"], result["to"]) == ("58283418.31", "89749486.82")
    moved = {step["filing"]: step["change"] for step in result["steps"] if Decimal(step["change"])}
    assert moved == {"SR-NSCC-2017-020": "5991378.22", "SR-NSCC-2022-015": "25474690.29"}


@pytest.mark.parametrize("seed", range(8))
def test_steps_and_lines_always_sum(seed):
    tables, as_of = random_member(seed)
    days = random.Random(seed).sample(["2017-01-03", "2018-01-02", "2020-11-02", "2021-10-01", "2023-12-01", DAY], 2)
    impact = rulebook.impact(tables, as_of, *days)
    assert sum(step.change for step in impact.steps) == impact.to - impact.from_ == impact.change
    assert sum(line.change or 0 for line in impact.lines) == impact.change
    assert all(sum(step.lines.values()) == step.change for step in impact.steps)
    for total, day in zip((impact.from_, impact.to), days, strict=True):
        expected = reference.start_of_day(tables, as_of, date.fromisoformat(day))["required_fund_deposit"]
        assert abs(total - expected) <= max(Decimal("0.05"), expected / 10**9)


def test_a_floor_is_priced_where_it_binds():
    # $1,000,000 of bonds owes $20,000 + $10,000. The minimum goes from $10,000 to $250,000.
    impact = rulebook.impact(bonds(1_000_000), DAY, filing="SR-NSCC-2021-005")
    assert (impact.from_, impact.to) == (30_000, 250_000)
    assert [(step.filing, step.lines) for step in impact.steps] == [
        ("SR-NSCC-2021-005", {"minimum_deposit_top_up": 220_000})
    ]
    assert "order" in impact.note and "MRD" in impact.note


def test_going_back_in_time_undoes_the_filings_in_reverse():
    there, back = (
        rulebook.impact(bonds(1_000_000), DAY, *days)
        for days in (("2021-01-04", "2022-01-03"), ("2022-01-03", "2021-01-04"))
    )
    assert [(s.filing, s.change) for s in there.steps] == [(s.filing, -s.change) for s in reversed(back.steps)]


def test_a_line_that_is_not_assessed_has_no_change_and_the_result_says_so():
    impact = rulebook.impact(bonds(), DAY, "2017-01-03", "2019-01-02")
    (mrd,) = (line for line in impact.lines if line.name == "mrd")
    assert (mrd.change, mrd.from_state, mrd.to_state, impact.complete) == (None, "not in force", "not assessed", False)
    assert "`history`" in impact.warnings[0]


def test_an_overlay_is_priced_by_itself_or_as_the_last_step(tmp_path):
    # The haircut on $100,000,000 goes from 2% to 3%.
    body = "amend: {bond_haircut: {value: 3%}}"
    alone = rulebook.impact(bonds(), DAY, overlay=overlay(tmp_path, body, effective=None))
    dated = rulebook.impact(bonds(), DAY, to="2026-01-05", overlay=overlay(tmp_path, body))
    for impact in (alone, dated):
        assert [(step.filing, step.lines["volatility_charge"]) for step in impact.steps] == [("proposal", 1_000_000)]


def test_a_setting_applies_wherever_its_rule_is_in_force():
    impact = rulebook.impact(bonds(), DAY, "2017-01-03", "2018-01-02", set={"mrd": 7})
    assert impact.change == 7
    with pytest.raises(rulebook.NotInForceError, match="mla_charge"):
        rulebook.impact(bonds(), DAY, "2017-01-03", "2018-01-02", set={"mla_charge": 7})


def test_a_sweep_shows_the_total_at_each_value():
    sweep = rulebook.sweep(bonds(10_000_000), DAY, "bond_haircut=2%..6%", points=3)
    # 2%, 4% and 6% of $10,000,000, each with $100,000 of mark-to-market.
    assert [(point.shown, point.total) for point in sweep.points] == [("2%", 300_000), ("4%", 500_000), ("6%", 700_000)]


def test_a_count_is_swept_in_whole_numbers():
    sweep = rulebook.sweep("sample", DAY, "mrd_look_back=98..100", points=7)
    assert [point.value for point in sweep.points] == [98, 99, 100]


def test_assumed_values_are_ranked_and_keep_to_their_bounds():
    ranking = rulebook.rank_assumptions(bonds(10_000_000), DAY).ranking
    # 2% is the floor, and 2.2% of $10,000,000 is $20,000 more.
    assert (ranking[0].name, ranking[0].lower, ranking[0].higher.change) == ("bond_haircut", None, 20_000)
    assert [each.largest_change for each in ranking[1:]] == [0] * (len(ranking) - 1)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ([], "Say what to price"),
        (["--sweep", "var_decay"], "a range"),
        (["--sweep", "var_decay=0.9..1.1"], "0 < var_decay < 1"),
        (["--sweep", "mla_daily_volume=1..2"], "NAME[KEY]"),
        (["--sweep", "var_decay=0.9..0.99", "--assumptions"], "Give one of"),
        (["--from", "2010-01-04"], "baseline"),
        (["--from", "2019-01-02", "--set", "gap_haircut_first=6%"], "after SR-NSCC-2017-020"),
    ],
)
def test_a_bad_request_gets_one_error(arguments, words):
    result = run("impact", "sample", "--as-of", DAY, *arguments)
    assert (result.exit_code, result.stdout) == (2, "")
    assert words in result.stderr


# One green dragon of 10 stone with 2 scorches. Feed is $2 a stone, and from 2002 $3, with $5 for each scorch.
DRAGON = {"dragons": {"dragon": ["Ash"], "weight": [10], "scorches": [2]}}


def test_a_pinned_go_live_is_part_of_an_overlays_price(tmp_path):
    path = overlay(tmp_path, "go_live: {decree-1: 2001-12-03}", None)
    report = rulebook.impact(DRAGON, "2001-12-10", rules=STABLES, overlay=path)
    assert (report.from_, report.to) == (10 * 2, 10 * 3 + 2 * 5)
    assert [(step.filing, step.change) for step in report.steps] == [("decree-1", 20), ("proposal", 0)]


def test_an_overlay_holds_on_both_sides_of_a_filing(tmp_path):
    body = "amend: {feed_rate: {value: $7}}"
    report = rulebook.impact(DRAGON, DAY, filing="decree-1", rules=STABLES, overlay=overlay(tmp_path, body, None))
    assert (report.from_, report.to) == (10 * 7, 10 * 7 + 2 * 5)
    with pytest.raises(rulebook.NotInForceError, match="does not apply on 2002-01-01"):
        rulebook.impact(DRAGON, DAY, filing="decree-1", rules=STABLES, overlay=overlay(tmp_path, body, name="late"))


@pytest.mark.parametrize("name", ["feed_rate", "price"])
def test_a_rename_moves_nothing_even_with_a_setting(tmp_path, name):
    path = overlay(tmp_path, "rename: {feed_rate: price, feed: fodder}")
    report = rulebook.impact(DRAGON, DAY, DAY, "2026-01-05", rules=STABLES, overlay=path, set={name: 7})
    assert report.from_ == report.to == 10 * 7 + 2 * 5
    assert report.steps[0].lines == {}


@pytest.mark.parametrize(
    ("meals", "change"),
    # 10% of 3 meals at $30, or where only a whole number will do, one meal.
    [("meals", 9), ("count(first([1, 2, 3, 4], meals))", 30)],
)
def test_a_small_whole_number_is_moved_like_any_other(tmp_path, meals, change):
    body = """
    add: {meals: {section: 3, text: Meals a night., value: 3}}
    amend: {feed: {formula: "cents(MEALS * feed_rate * sum(portions))"}}
    """.replace("MEALS", meals)
    report = rulebook.rank_assumptions(DRAGON, DAY, rules=STABLES, overlay=overlay(tmp_path, body, None))
    (found,) = (each for each in report.ranking if each.name == "meals")
    assert (found.lower.change, found.higher.change) == (-change, change)
