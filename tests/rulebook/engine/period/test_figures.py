"""A replay gives what `evaluate` gives, and what going day by day through the separate implementation gives."""

from datetime import timedelta
from decimal import ROUND_HALF_UP, Decimal

import polars as pl
import pytest

import rulebook
from rulebook._engine.period import spool, subject
from rulebook._engine.request import load_rules
from tests import reference
from tests.reference.books import lines_by_book
from tests.reference.day import Day
from tests.rulebook.firm import BOND, STOCKS, by_day, firm, frames, weekdays

NOT_FIGURES = ("member", "date", "complete", "history_complete")


def assert_evaluate_agrees(report, tables, days, **options):
    tables = tables | {name: report.fed(name) for name in ("history", "backtests")}
    rows = by_day(report, options.get("member"))
    for day in days:
        statement = rulebook.evaluate(tables, day, **options)
        figures = {name: value for name, value in rows[day].items() if name not in NOT_FIGURES}
        assert figures == dict.fromkeys(figures) | dict(statement.values), day
        assert rows[day]["complete"] == statement.complete, day


@pytest.mark.long
def test_on_both_sides_of_each_amendment_the_replay_equals_evaluate():
    changes = load_rules().dates[1:]
    near = [weekdays(str(day - timedelta(8)), str(day)) for day in changes]
    tables = frames(firm(days := sorted({day for each in near for day in each}), storms=[each[3] for each in near]))
    report = rulebook.replay(tables, days[0], days[-1])
    assert_evaluate_agrees(report, tables, sorted({day for each in near for day in each[-2:]}))
    figures = report.figures()
    assert len(changes) >= 16 and figures.height == len(days)
    assert all((figures[name] > 0).any() for name in ("mrd", "coverage_component", "backtesting_charge"))


def cents(amount):
    return amount.quantize(Decimal("0.01"), ROUND_HALF_UP)


def day_by_day(tables, days):
    """The plain way, with the reference: each morning sees only the losses whose third close has passed."""
    close = {(row["date"], row["security"]): Decimal(row["close"]) for row in tables["prices"]}
    dates, history, backtests = sorted({day for day, _ in close}), [], []
    tables = tables | {"prices": [{"date": day} | {name: str(close[day, name]) for name in STOCKS} for day in dates]}
    for day in days:
        known = {
            "history": [row | ({} if row["third"] < day else {"liquidation_loss": ""}) for row in history],
            "backtests": [row for row in backtests if row["third"] < day],
        }
        today = tables | {name: rows for name, rows in known.items() if rows}
        lines = reference.start_of_day(today, day, day)
        before, third, losses = dates[dates.index(day) - 1], dates[dates.index(day) + 2], {}
        for book, own in lines_by_book(Day(today, day, day)).items():
            held = [r for r in tables["positions"] if (r["date"], r["book"]) == (day, book) and r["security"] != BOND]
            falls = (1 - close[third, r["security"]] / close[before, r["security"]] for r in held)
            values = (Decimal(r["quantity"]) * Decimal(r["price"]) for r in held)
            losses[book] = cents(sum(map(Decimal.__mul__, values, falls), Decimal(0)))
            row = {"volatility_charge": own["volatility_charge"], "mrd": own.get("mrd") or 0}
            row["mark_to_market"] = own["mark_to_market"] + (lines["id_net_mark_to_market"] if book == "cns" else 0)
            row |= {n: lines.get(n, 0) if book == "cns" else 0 for n in ("illiquid_charge", "market_maker_domination")}
            row |= {"date": day, "book": book, "liquidation_loss": losses[book], "third": third}
            history.append({name: str(value) for name, value in row.items()})
        row = {"deposit": lines["required_fund_deposit"], "backtesting_charge": lines["backtesting_charge"] or 0}
        row |= {"date": day, "liquidation_loss": sum(losses.values()), "third": third}
        backtests.append({name: str(value) for name, value in row.items()})
        yield day, lines


def test_days_feed_one_another_as_they_do_in_a_plain_loop():
    """Across two amendments and four months, so that one month's backtesting charge is in the next one's backtests."""
    days = weekdays("2017-12-11", "2018-03-09")
    tables = firm(days, storms={"2017-12-14": 0.2, "2018-01-31": 0.7})
    replayed, expected = by_day(rulebook.replay(frames(tables), days[0], days[-1])), dict(day_by_day(tables, days))
    for day, lines in expected.items():
        wanted = {name: value and cents(value) for name, value in lines.items() if "backtest_coverage" not in name}
        assert {name: replayed[day][name] for name in wanted} == wanted, day
    assert len({lines["backtesting_charge"] for lines in expected.values()} - {None, 0}) >= 3
    assert max(lines.get("coverage_component") or 0 for lines in expected.values()) > 0


def test_no_figure_depends_on_the_size_of_a_batch(monkeypatch):
    days = weekdays("2024-05-22", "2024-06-06")
    tables = frames(firm(days, storms=("2024-05-24", "2024-05-28")))
    together = rulebook.replay(tables, days[0], days[-1])
    monkeypatch.setattr(subject, "BATCH_ROWS", 1)
    monkeypatch.setattr(spool, "CHUNK_ROWS", 13)
    alone = rulebook.replay(tables | {"positions": tables["positions"].reverse()}, days[0], days[-1])
    assert alone.figures().equals(together.figures())
    assert alone.fed("backtests").equals(together.fed("backtests"))
    assert together.figures()["backtesting_charge"].max() > 0


@pytest.mark.parametrize(
    "options",
    [
        {"rules_as_of": "2018-06-01"},
        {"set": {"var_quantile": 3, "net_capital": 50_000, "special_charge": 100}},
        {"set": {"volatility_charge": "1000000"}},
        {"known_at": "2022-01-03"},
    ],
)
def test_the_shared_options_mean_what_they_mean_to_evaluate(week, options):
    tables = frames(firm(week[:4]))
    assert_evaluate_agrees(rulebook.replay(tables, week[0], week[3], **options), tables, week[3:4], **options)


def test_a_line_that_lacks_a_books_part_reads_as_it_does_in_evaluate(week):
    tables = frames(firm(week))
    no_contract = pl.when((pl.col("book") == "cns") & (pl.col("date") > week[2])).then(None).otherwise("contract_price")
    tables["positions"] = tables["positions"].with_columns(no_contract.alias("contract_price"))
    tables["member"] = tables["member"].drop("credit_rating")
    report = rulebook.replay(tables, week[0], week[-1])
    assert_evaluate_agrees(report, tables, week)
    # The first day had no history, and so no MRD. Its loss, which is what brings that in, is seen on the fourth.
    assert report.figures()["history_complete"].to_list() == [True] * 3 + [False] * 3
    assert any("`mark_to_market` in `history` from a figure that was incomplete" in each for each in report.warnings)


def test_a_setting_holds_only_while_its_rule_is_in_force():
    days = ["2023-11-01", "2023-11-02"]
    rows = by_day(rulebook.replay(frames(firm(days)), *days, set={"gap_haircut_second": "4%"}))
    assert [rows[day]["gap_haircut_second"] for day in days] == [None, Decimal("0.04")]
    with pytest.raises(rulebook.NotInForceError, match="gap_haircut_second"):
        rulebook.replay(frames(firm(days)), days[0], days[0], set={"gap_haircut_second": "4%"})


def test_given_rows_come_first_and_the_replays_own_replace_the_rest(week):
    row = {"book": "cns", "volatility_charge": "0", "mark_to_market": "0"}
    loss = {"deposit": "0", "liquidation_loss": "5"}
    given = {
        "history": [{"date": day} | row for day in ("2024-05-31", week[1])],
        "backtests": [{"date": week[1], "slice": each} | loss for each in ("start_of_day", "intraday")],
    }
    tables = firm(week[:2]) | given
    tables["positions"] = [each for each in tables["positions"] if each["book"] == "cns"]
    report = rulebook.replay(frames(tables), week[0], week[1])
    first, second = by_day(report).values()
    # One earlier day with charges of zero: the only rise is the whole of today's two charges.
    assert first["mrd"] == first["volatility_charge"] + first["mark_to_market"]
    assert report.fed("history")["volatility_charge"].to_list() == [
        0,
        first["volatility_charge"],
        second["volatility_charge"],
    ]
    assert report.fed("backtests").filter(deposit=0)["slice"].to_list() == ["intraday"]
    assert sum("set aside" in each for each in report.warnings) == 2


def test_columns_that_stand_in_positions_count_for_every_member_and_day(three_members, week, monkeypatch):
    monkeypatch.setattr(spool, "CHUNK_ROWS", 10)
    tables = frames(three_members)
    flagged = pl.when(member="Cedar", date=week[-1]).then(pl.lit("true")).alias("illiquid")
    tables["positions"] = tables["positions"].with_columns(flagged)
    report = rulebook.replay(tables, week[0], week[1], member="Alder")
    assert_evaluate_agrees(report, tables, week[:1], member="Alder")
    assert report.figures()["haircut_charge"].min() > 100_000


def test_a_book_with_no_dates_is_held_on_every_date_of_prices():
    report = rulebook.replay("sample", "2025-11-26", "2025-12-01")
    # Thanksgiving and a weekend fall between.
    assert list(by_day(report)) == ["2025-11-26", "2025-11-28", "2025-12-01"]
    assert any("the same rows are held on every date" in each for each in report.warnings)
    assert by_day(report)["2025-11-26"]["required_fund_deposit"] == rulebook.evaluate("sample", "2025-11-26").total
