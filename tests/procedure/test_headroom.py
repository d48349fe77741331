from collections import Counter
from decimal import Decimal

import polars as pl
import pytest

import rulebook
from tests.procedure.books import book, books, times, with_positions
from tests.reference.tables import book_of
from tests.rulebook.helpers import DAY, bonds, overlay

UNITS = {"all": Decimal("0.0001"), "prices": Decimal("0.0001"), "one": 1, "adding": 1}


def charge_after(step, size, tables, as_of, day):
    """By editing the rows, and asking `evaluate` or `intraday`."""
    rows, trigger = tables["positions"], step.trigger
    if step.name.startswith("intraday"):
        marked = [{k: r.get(k) for k in ("book", "security", "quantity", "price")} for r in rows]
        marked = [row | {"time": "12:00", "marked_price": row["price"]} for row in marked]
        snapshot = [times(row, "price" if step.by == "prices" else "quantity", 1 + size) for row in marked]
        tests = rulebook.intraday(tables | {"intraday": snapshot}, as_of, rules_as_of=day).rows["snapshots"][0].rows
        return sum(test.values[step.name] for test in tests["tests"])
    if step.by == "all":
        tables = with_positions(tables, (times(row, "quantity", 1 + size) for row in rows))
    elif step.by == "one":
        held = next(row for row in rows if (book_of(row), row["security"]) == (trigger.book, trigger.security))
        tables = with_positions(tables, [*rows, held | {"quantity": str(size)}])
    else:
        losses = [
            row | {"liquidation_loss": str(Decimal(row["liquidation_loss"]) + size)} for row in tables["backtests"]
        ]
        tables = tables | {"backtests": losses}
    return rulebook.evaluate(tables, as_of, rules_as_of=day, rule=step.name).values[step.name]


@pytest.mark.parametrize(
    "which", books([1, pytest.param(0, marks=pytest.mark.long), pytest.param(2, marks=pytest.mark.long)])
)
def test_using_up_a_headroom_brings_the_charge_and_a_little_less_does_not(which):
    tables, as_of, day = book(which)
    steps = [step for step in rulebook.headroom(tables, as_of, rules_as_of=day).steps if step.trigger]
    assert len(steps) >= 2
    for step in steps:
        size = step.trigger.size
        short = size - UNITS[step.by] * (1 if size > 0 else -1)
        assert charge_after(step, size, tables, as_of, day) == step.trigger.charge, step.name
        assert bool(step.trigger.charge) != bool(step.charge) == bool(charge_after(step, short, tables, as_of, day))


def steps_of(tables, **options):
    return {step.name: step for step in rulebook.headroom(tables, DAY, **options).steps}


def test_distances_in_dollars_and_as_a_share():
    steps = steps_of(bonds(net_capital=2_500_000))
    premium, call = steps["excess_capital_premium"], steps["intraday_mark_to_market_charge"]
    # The volatility charge is 2% of 100m, and the call comes at a loss of 80% of that.
    assert (premium.distance, premium.share, premium.trigger.size) == (500_000, Decimal("0.2"), Decimal("0.2501"))
    assert (call.distance, call.trigger.size) == (1_600_000, Decimal("-0.016"))
    assert steps["intraday_volatility_charge"].distance == 2_000_000
    assert (steps["backtesting_charge"].state, steps["backtesting_charge"].distance) == ("not assessed", None)


def test_a_threshold_that_was_lowered_today_counts():
    lowered = {"charge": ["mark_to_market"], "action": ["lower_threshold"], "ground": ["volatile_market"]}
    lowered |= {"time": ["11:00"], "threshold": ["30%"], "applies_to": ["all_members"]}
    assert steps_of(bonds() | {"decisions": lowered})["intraday_mark_to_market_charge"].distance == 600_000


def test_an_overlays_formula_is_followed(tmp_path):
    body = """
        amend:
          excess_capital_premium: {formula: "max($0, premium_base - 90% * premium_capital)"}
    """
    steps = steps_of(bonds(net_capital=2_500_000), overlay=overlay(tmp_path, body, DAY))
    assert steps["excess_capital_premium"].distance == 250_000


def test_one_position_brings_the_gap_risk_charge(sample):
    threshold = {"concentration_threshold": "30%"}
    rows = [
        {"security": "ALDERBANK", "quantity": "1000", "price": "100"},
        {"security": "BROADFUND", "quantity": "9000", "price": "100"},
    ]
    step = steps_of(sample | {"positions": rows}, set=threshold)["gap_risk"]
    # 100,000 of 1m. (100,000 + x) > 30% of (1m + x) needs x > 285,714.29.
    assert (step.distance, step.trigger.security, step.trigger.size) == (200_000, "ALDERBANK", 2858)


@pytest.mark.long
def test_a_comparison_that_the_basket_run_overrides_gives_no_distance(sample):
    whole = steps_of({name: path for name, path in sample.items() if name != "baskets"})["mla_charge"]
    assert whole.tests and "overrides" not in whole.note
    step = steps_of(sample)["mla_charge"]
    assert step.trigger.size > whole.trigger.size and not step.tests and "overrides" in step.note
    rows = pl.read_csv(sample["positions"], infer_schema=False).iter_rows(named=True)
    net = Counter()
    for row in rows:
        net[row["book"], row["security"]] += Decimal(row["quantity"]) * Decimal(row["price"])
    assert abs(step.distance - sum(map(abs, net.values())) * step.trigger.size) <= Decimal("0.005")
