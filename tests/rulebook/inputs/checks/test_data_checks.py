"""Data that can be read, and is wrong or looks it."""

from datetime import date, timedelta

import holidays
import numpy as np
import pytest

import rulebook
from rulebook._engine.request import load_rules
from tests.rulebook.inputs.loading import HEAD, TWO, dataset, read, refusal, upload


def price_warnings(closes, held="A", step=1, as_of=None):
    # The market was open on each of the 33 weekdays from 2023-02-21.
    days = np.busday_offset("2023-02-21", np.arange(len(closes)) * step)
    lines = (f"{day},{close},{5 + n % 2}\n" for n, (day, close) in enumerate(zip(days, closes, strict=True)))
    data = dataset({"prices": upload("date,A,B\n" + "".join(lines)), "positions": upload(f"{HEAD}{held},1,1\n")}, as_of)
    data.panel("prices")
    return " ".join(data.warnings)


def test_a_split_is_suspected_only_where_it_could_move_a_figure():
    # 25 / 100 - 1 = -75%, across the missing close.
    assert "unadjusted split (1): A -75% on 2023-02-23" in price_warnings([100, "", 25, 26])
    assert "A +900%" in price_warnings([1, 10])
    assert not price_warnings([100, 60, 100])
    # 67.3 / 101 is two thirds. It is no sign where every day's move is as large, or where the fall is another size.
    assert "A -33% on 2023-02-27" in price_warnings([100, 101, 100, 101, 67.3, 68, 67])
    # 102 / 1.5 = 68, and the day's own rise of 7% makes 72.8.
    assert "A -29%" in price_warnings([100, 102, 100, 102, 72.8, 74, 72.5])
    assert not price_warnings([100, 150, 100, 150, 100])
    assert not price_warnings([100, 101, 100, 101, 75, 76, 75])
    assert not price_warnings([100, 25], held="B")
    assert not price_warnings([100, 101, 25], as_of=date(2023, 2, 23))


def test_stale_and_sparse_history():
    assert "may be stale (1): A." in price_warnings([10, 11] + [11] * 10)
    assert "may be stale (1): A." in price_warnings([10, 11] + [""] * 10)
    assert not price_warnings([10, 11] + [11] * 9)
    assert "no dates between 2023-02-21 and 2023-03-21" in price_warnings([10, 11], step=20)
    assert "A from 2023-02-22 to 2023-03-08" in price_warnings([10, 11] + [11] * 10 + [12, 11])
    assert not price_warnings([""] * 12 + [10, 11])
    assert "a date every 7 days" in price_warnings([10, 11, 10, 11, 10], step=5)
    assert "weekly values are carried" in price_warnings([10] * 5 + [11] * 5 + [10] * 5 + [11] * 5)
    assert "ends on 2023-02-22, 2.0 years before" in price_warnings([10, 11], as_of=date(2025, 2, 21))


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("date,A\n2024-01-02,1\n20240102,2\n", "date 2024-01-02 is on line 2, line 3"),
        ("date,A,A\n2024-01-02,1,2\n", "one heading for each column"),
        ("date,3.78E+07\n2024-01-02,1\n", "a spreadsheet turned into numbers"),
        ("date,security,close\n2024-01-02,A,1\n2024-01-02,A,1\n", "one row for each date and security"),
        ("date,A,B\n2024-01-02,1,0\n", "line 2, column `B`: '0' is not above 0"),
    ],
)
def test_faulty_prices(content, words):
    with pytest.raises(rulebook.InputError, match=words):
        dataset({"prices": upload(content)}).panel("prices")


def test_repeats():
    assert "security A is on line 2, line 4; security B is on" in refusal("security\nA\nB\nA\nB\n", "securities")
    assert "the same in every cell, and each was counted: lines 2, 4; lines 3, 5" in read(HEAD + TWO * 2)[1]
    assert not read(HEAD + "A,1,2\nA,3,2\n")[1]
    days = "date,slice,deposit,liquidation_loss\n2024-01-02,{0},1,1\n2024-01-02,{0},2,2\n"
    assert "the same date" in read(days.format("Start of day"), "backtests")[1]
    assert not read(days.format("intraday"), "backtests")[1]


def test_ratings_and_zero_prices():
    assert "under the least allowed, 1" in refusal("credit_rating\n0\n", "member")
    assert "is not a whole number" in refusal("credit_rating\n2.5\n", "member")
    snapshot = "time,security,quantity,price,marked_price\n10:00,A,1,0,1\n"
    assert "column `price` is zero on line 2" in read(snapshot, "intraday")[1]


def test_one_security_spelt_two_ways():
    data = dataset({"positions": upload(HEAD + "BRK.B,1,1\n"), "prices": upload("date,brk-b\n2024-01-02,1\n")})
    data.table("positions"), data.panel("prices")
    assert data.warnings == [
        "Taken to be different, though spelt alike (1): BRK.B in `positions` and brk-b in `prices`."
    ]


@pytest.mark.parametrize(
    ("day", "words"), [("2024-06-01", "a Saturday"), ("2024-07-04", "NYSE is shut"), ("2024-06-03", None)]
)
def test_the_as_of_date_is_a_business_day(day, words):
    warnings = rulebook.evaluate("sample", day).warnings
    assert [words in each for each in warnings] == ([True] if words else [])


def test_the_listed_holidays_are_the_exchanges():
    calendar = load_rules().tables["positions"].calendar
    # Through 2030, which is past the list.
    days = [date(2013, 1, 1) + timedelta(n) for n in range(16 * 365)] + [date(2030, 12, 24), date(2030, 12, 25)]
    closed = holidays.financial_holidays("NYSE")
    assert [day for day in days if calendar.why_shut(day)] == [d for d in days if d.weekday() > 4 or d in closed]
