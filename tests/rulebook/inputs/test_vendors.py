"""Closes as vendors save them, and the dates that count."""

from datetime import date

import numpy as np
import pandas as pd
import polars as pl
import pytest

import rulebook
from tests.rulebook.inputs.loading import HEAD, dataset, observations, upload

HELD = upload(HEAD + "AAA,1,1\nBBB,1,1\n")
AAA = {("AAA", "2024-01-02"): 10, ("AAA", "2024-01-03"): 11}
BOTH = AAA | {("BBB", "2024-01-02"): 20, ("BBB", "2024-01-03"): 21}


def closes(text, name="prices.csv", **options):
    data = dataset({"positions": HELD, "prices": [upload(text.replace(" / ", "\n"), name)]}, **options)
    return observations(data.panel("prices")), " ".join(data.warnings)


@pytest.mark.parametrize(
    "text",
    [
        "Price,Close,Close,Volume,Volume / Ticker,AAA,BBB,AAA,BBB / Date,,,, / 2024-01-02,10,20,5,5"
        " / 2024-01-03,11,21,5,5",
        "Ticker,AAA,AAA,BBB,BBB / Price,Close,Adj Close,Close,Adj Close / Date,,,, / 2024-01-02,9,10,9,20"
        " / 2024-01-03,9,11,9,21",
        ",Adj Close,Adj Close / ,AAA,BBB / Date,, / 2024-01-02,10,20 / 2024-01-03,11,21",
        ",AAA US Equity,BBB UN Equity / Dates,PX_LAST,PX_LAST / 2024-01-02,10,20 / 2024-01-03,11,21",
        "Start Date,1/2/2024 /  / ,AAA US Equity,,BBB US Equity, / Dates,PX_LAST,PX_VOLUME,PX_LAST,PX_VOLUME"
        " / 2024-01-02,10,5,20,5 / 2024-01-03,11,5,21,5",
        "AAA US Equity,,,BBB US Equity, / Date,PX_LAST,,Date,PX_LAST / 2024-01-02,10,,2024-01-03,21"
        " / 2024-01-03,11,,2024-01-02,20",
        ",AAA US Equity,BBB UN Equity / ,Last Price,Last Price / Dates,PX_LAST,PX_LAST / 2024-01-02,10,20"
        " / 2024-01-03,11,21",
        "Date,AAA,Date,BBB / 2024-01-02,10,2024-01-02,20 / 2024-01-03,11,2024-01-03,21",
        "Index,AAA.Close,AAA.Adjusted,BBB.Close,BBB.Adjusted / 2024-01-02,9,10,9,20 / 2024-01-03,9,11,9,21",
        "Date,Close_AAA,Close_BBB,Volume_AAA / 2024-01-02,10,20,5 / 2024-01-03,11,21,5",
        "Unnamed: 0,date,AAA,BBB / 0,2024-01-02,10,20 / 1,2024-01-03,11,21",
        "date,aaa,bbb,Remark / 2024-01-02,10,20,checked / 2024-01-03,11,21,",
        "timestamp,AAA,BBB / 1704205800,10,20 / 1704292200,11,21",
        "t,AAA,BBB / 1704171600000,10,20 / 1704258000000,11,21",
        "<TICKER>,<PER>,<DATE>,<CLOSE> / AAA.US,D,20240102,10 / AAA.US,D,20240103,11 / BBB.US,D,20240102,20"
        " / BBB.US,D,20240103,21",
    ],
)
def test_several_securities(text):
    assert closes(text)[0] == BOTH


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("prices.csv", "Price,Close,High / Ticker,AAA,AAA / Date,, / 2024-01-02,10,12 / 2024-01-03,11,12"),
        ("AAA.csv", "Date,Close,Dividends / 2024-01-02 00:00:00-05:00,10,0 / 2024-01-03 00:00:00-05:00,11,0"),
        ("aaa_us_d.csv", "Date,Open,Close / 2024-01-02,9,10 / 2024-01-03,9,11"),
        ("aaa.csv", "Date,Open,Close / 2024-01-02,9,10 / 2024-01-03,9,11"),
        ("AAA.csv", "Date,Close/Last,Volume / 01/03/2024,$11.00,5 / 01/02/2024,$10.00,5 / 12/29/2023,,0"),
        ("daily_adjusted_AAA.csv", "timestamp,close,adjusted_close / 2024-01-03,9,11 / 2024-01-02,9,10"),
        ("AAA.csv", "date,4. close,5. adjusted close / 2024-01-03,9,11 / 2024-01-02,9,10"),
        ("NASDAQ_AAA, 1D.csv", "time,open,close / 1704205800,9,10 / 1704292200,9,11"),
        ("grid1.csv", "Security,AAA US Equity / Period,D /  / Date,PX_LAST / 2024-01-03,11 / 2024-01-02,10"),
        ("AAA.csv", "Source,Vendor / Date,Close / 2024-01-02,10 / 2024-01-03,11"),
    ],
)
def test_one_security(name, text):
    assert closes(text, name)[0] == AAA


@pytest.mark.parametrize("is_swapped", [False, True])
def test_a_frame_with_two_levels_of_columns(is_swapped):
    columns = pd.MultiIndex.from_product([["Close", "Volume"], ["AAA", "BBB"]], names=["Price", "Ticker"])
    days = pd.DatetimeIndex(["2024-01-02", "2024-01-03"], name="Date" if is_swapped else None)
    frame = pd.DataFrame([[10.0, 20, 5, 5], [11, 21, 5, 5]], days, columns)
    assert observations(dataset({"prices": frame.swaplevel(axis=1) if is_swapped else frame}).panel("prices")) == BOTH


@pytest.mark.parametrize("heading", ["adj_prc", "restated"])
def test_another_close_is_pointed_out(heading):
    text = f"ticker,date,close,{heading} / AAA,2024-01-02,15,10 / AAA,2024-01-03,11,11"
    assert f"give --map prices.close={heading}" in closes(text)[1]
    assert closes(text, map={"prices.close": heading})[0] == AAA
    assert "--map" not in closes(text.replace(",11,11", ",11,700").replace(heading, "trades"))[1]


@pytest.mark.parametrize("name", ["HistoricalData_1765800006512.csv", "HistoricalQuotes (2).csv"])
def test_a_download_that_names_no_security_says_so(name):
    text = "Date,Close/Last / 2024-01-02,$10.00 / 2024-01-03,$11.00"
    assert "Rename it for its security" in closes(text, name)[1]
    found, warnings = closes(text, f"AAA_{name}")
    assert (found, "Rename" in warnings) == (AAA, False)


def test_an_exclusion_reaches_a_short_row_of_prices():
    text = "Date,Open,Close / 2024-01-02,9,10 / 2024-01-03,0.25 Dividend / 2024-01-03,9,11"
    with pytest.raises(rulebook.InputError, match=r'--exclude "Open=0\.25 Dividend"'):
        closes(text, "AAA.csv")
    assert closes(text, "AAA.csv", exclude={"Open": "0.25 Dividend"})[0] == AAA


@pytest.fixture
def every_day():
    """AAA stands still at weekends and on holidays, when COIN moves."""
    days = pl.date_range(date(2023, 1, 1), date(2024, 6, 7), eager=True)
    shut = "2023-01-02 2023-01-16 2023-02-20 2023-04-07 2023-05-29 2023-06-19 2023-07-04 2023-09-04 2023-11-23"
    shut += " 2023-12-25 2024-01-01 2024-01-15 2024-02-19 2024-03-29 2024-05-27"
    is_open = np.is_busday(days.to_numpy(), holidays=shut.split())
    moves = np.random.default_rng(1).normal(0, 0.03, (2, len(days)))
    stock, coin = 50 * np.exp(np.cumsum([moves[0] * is_open, moves[1]], axis=1))
    return pl.DataFrame({"date": days, "AAA": stock, "COIN": coin}), is_open


def test_a_closed_day_counts_only_for_one_whose_securities_move_on_it(every_day):
    prices, is_open = every_day
    held = [{"member": name, "security": name, "quantity": 1e6, "price": 50} for name in ("AAA", "COIN")]
    tables, expected = {"positions": held, "prices": prices}, {}
    for name, days in (("AAA", prices.filter(is_open)), ("COIN", prices)):
        window = days.filter(pl.col("date") < date(2024, 6, 3))[name].to_numpy()[-254:]
        expected[name] = 2.33 * np.sqrt(3 * np.mean((50e6 * (window[1:] / window[:-1] - 1)) ** 2))
        found = rulebook.evaluate(tables, "2024-06-03", member=name, rule=["even_var", "var_charge"])
        assert float(found.values["even_var"]) == pytest.approx(expected[name], abs=0.01)
        assert any("They count, since these move on them: COIN" in each for each in found.warnings) == (name == "COIN")
        expected[name] = found.values["var_charge"]
    assert rulebook.inspect(tables, member="AAA").tables[1].left_out[0].count == (~is_open).sum()
    figures = rulebook.replay(tables, "2024-06-03", "2024-06-03").figures()
    assert dict(figures["member", "var_charge"].rows()) == expected


def test_too_few_dates_are_explained(every_day):
    tables = {"positions": [{"security": "AAA", "quantity": 1, "price": 1}], "prices": every_day[0].gather_every(7, 3)}
    with pytest.raises(rulebook.RefusedError, match=r"254 are needed.*a date every 7 days"):
        rulebook.evaluate(tables, "2024-06-03")


def test_names_that_match_no_series_head_the_warnings(every_day):
    def first_warning(*values, replay=False):
        held = [{"security": name, "quantity": value, "price": 1, "Note": "x"} for name, value in values]
        tables = {"positions": held, "prices": every_day[0]}
        ask = rulebook.replay(tables, "2024-06-03", "2024-06-03") if replay else rulebook.evaluate(tables, "2024-06-03")
        return ask.warnings[0]

    for replay in (False, True):
        warning = first_warning(("037833100", 1), replay=replay)
        assert all(words in warning for words in ("No security", "037833100", "AAA, COIN"))
    assert first_warning(("AAA", 1), ("ZZZ", -3)).startswith("75% of the value")
    assert "of the value" not in first_warning(("AAA", 3), ("ZZZ", 1))
