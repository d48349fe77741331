"""A morning's deposit rests on earlier closes alone, and a loss is unknown until its third close has passed."""

from decimal import Decimal

import polars as pl

import rulebook
from tests.rulebook.firm import by_day, firm, frames, weekdays

DAYS = weekdays("2024-05-20", "2024-06-07")


def replayed(tables):
    return by_day(rulebook.replay(tables, DAYS[0], DAYS[-1]))


def test_a_close_changes_nothing_on_or_before_its_own_day():
    tables = frames(firm(DAYS, storms=("2024-05-21", "2024-05-22", "2024-05-23")))
    before = replayed(tables)
    # The last two dates of a month, whose losses the next month's backtests would like to see, and one in the middle.
    for day in ("2024-05-28", "2024-05-31", "2024-06-04"):
        crashed = pl.when(pl.col("date") >= day).then(pl.lit("1.00")).otherwise("close").alias("close")
        after = replayed(tables | {"prices": tables["prices"].with_columns(crashed)})
        assert [each for each in DAYS if after[each] != before[each]] == [each for each in DAYS if each > day]
        cut_short = tables | {"prices": tables["prices"].filter(pl.col("date") < day)}
        assert by_day(rulebook.replay(cut_short, DAYS[0], day)) == {d: before[d] for d in DAYS if d <= day}


def one_stock(moves):
    """1,000 shares at $100, which is every close but these."""
    dates = weekdays("2023-05-01", "2024-06-14")
    return {
        "positions": pl.DataFrame({"security": ["AAA"], "quantity": 1000, "price": 100, "contract_price": 100}),
        "prices": pl.DataFrame({"date": dates, "AAA": [moves.get(day, 100) for day in dates]}),
    }


def test_a_loss_runs_from_the_last_close_to_the_third_and_is_known_the_morning_after():
    report = rulebook.replay(one_stock({"2024-06-05": 60}), "2024-06-03", "2024-06-06")
    history = report.fed("history")
    # Monday's closes are Monday's, Tuesday's and Wednesday's: 100,000 * (1 - 60 / 100). Thursday starts from 60.
    assert history["liquidation_loss"].to_list() == [40_000, 0, 0, Decimal("-66666.67")]
    assert str(history["liquidation_loss_known_after"][0]) == "2024-06-05"
    rows = by_day(report)
    # Monday's only peak is its loss less its charge; it had no MRD.
    peak = 40_000 - rows["2024-06-03"]["volatility_charge"]
    assert [row["coverage_component"] for row in rows.values()] == [None, None, None, peak]


def test_a_missing_close_repeats_the_last_one_known_and_is_warned_of():
    moves = {"2024-05-30": 80, "2024-05-31": None, "2024-06-04": 60, "2024-06-05": None}
    report = rulebook.replay(one_stock(moves), "2024-06-03", "2024-06-03")
    assert report.fed("history")["liquidation_loss"].to_list() == [25_000]  # 100,000 * (1 - 60 / 80)
    assert any(each.startswith("Closes are missing") and "AAA" in each for each in report.warnings)


def test_a_loss_whose_closes_have_not_all_come_is_blank_and_is_no_backtest():
    report = rulebook.replay(one_stock({}), "2024-06-12", "2024-06-14")
    assert report.fed("history")["liquidation_loss"].to_list() == [0, None, None]
    assert list(map(str, report.fed("backtests")["date"])) == ["2024-06-12"]
