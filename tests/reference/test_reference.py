"""The reference agrees with figures worked out elsewhere, and the made-up Members exercise it."""

import json
from collections import Counter
from decimal import Decimal
from pathlib import Path

import pytest

from tests.reference import intraday, read_folder, start_of_day
from tests.reference.members import ASSET_CLASSES, random_member

SHARED = Path(__file__).resolve().parents[2].parent / "shared"
INPUTS = (
    "cases/small-broker",
    "cases/large-dealer",
    "cases/securities-lender",
    "data/sp500-2023-01-03",
    "data/fails-2021-01-28",
)
SEEDS = range(30)


def disagreements(expected, actual):
    """Figures that differ by more than five cents and by more than one part in a billion."""
    return {
        name: (figure, actual.get(name))
        for name, figure in expected.items()
        if actual.get(name) is None or abs(actual[name] - Decimal(figure)) > max(0.05, abs(float(figure)) / 1e9)
    }


@pytest.mark.skipif(not SHARED.is_dir(), reason="the expected figures are kept outside the repository, in ../shared")
@pytest.mark.parametrize("name", INPUTS)
@pytest.mark.long
def test_every_expected_figure_is_matched(name):
    tables = read_folder(SHARED / name)
    expected = json.loads((SHARED / f"{name}.expected.json").read_text())
    assert expected["runs"]
    for run in expected["runs"]:
        dates = expected["as_of"], run["rules_as_of"]
        assert disagreements(run["values"], start_of_day(tables, *dates)) == {}, dates
        snapshots = intraday(tables, *dates) if "intraday" in run else {}
        for time, figures in run.get("intraday", {}).items():
            assert disagreements(figures, snapshots[time]) == {}, (*dates, time)


def test_a_seed_always_gives_the_same_member():
    assert random_member(7) == random_member(7)
    assert random_member(7) != random_member(8)


def test_basket_weights_sum_to_one():
    weights = Counter()
    for seed in SEEDS:
        for row in random_member(seed)[0].get("baskets", []):
            weights[seed, row["etf"]] += Decimal(row["weight"])
    assert set(weights.values()) == {1}


def test_made_up_members_hold_every_asset_class():
    held = {row["asset_class"] for seed in SEEDS for row in random_member(seed)[0]["securities"]}
    assert held == set(ASSET_CLASSES)


@pytest.mark.parametrize(("rules_as_of", "sft"), [("2018-01-02", False), ("2025-12-15", True)])
def test_made_up_members_are_charged_on_every_line(rules_as_of, sft):
    figures = []
    for seed in SEEDS:
        tables, as_of = random_member(seed, sft)
        figures += start_of_day(tables, as_of, rules_as_of).items()
        for snapshot in intraday(tables, as_of, rules_as_of).values():
            figures += snapshot.items()
    assert {name for name, figure in figures if figure} == {name for name, _ in figures}
    assert any(figure is None for _, figure in figures)
