"""A side in place of a sign, and a market value in place of a price."""

from decimal import Decimal
from fractions import Fraction

import pytest

import rulebook
from tests.rulebook.inputs.loading import TWO_ROWS, read, refusal, rows, upload

SIDES, VALUES = "security,quantity,price,L/S\n", "security,quantity,Market Value\n"


def test_a_side_gives_the_sign():
    assert rows(SIDES + "AAA,100,5.25,Long\nBBB,40,10,S\n") == TWO_ROWS
    assert rows(SIDES + "AAA,100,5.25,L\nBBB,-40,10,short\n") == TWO_ROWS
    assert rows("security,quantity,price\nA,4,1\n", fill={"side": "short"}) == [("A", -4, 1)]
    snapshot = "time,security,quantity,price,marked_price,settled_quantity,side\n10:00,A,9,1,1,4,short\n"
    assert rows(snapshot, "intraday") == [(10 * 3600, "A", -9, 1, 1, -4)]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (SIDES + "A,-1,1,long\n", "is negative, and its row is long"),
        (SIDES + "A,1,1,\n", "has no `side`"),
        (SIDES + "A,1,1,short\nB,-1,1,short\n", "other short rows are negative"),
        ("security,quantity,price,Ind\nA,1,1,L\nB,1,1,S\n", "give --map side=Ind; if not, give --accept Ind"),
        (VALUES + "A,10,(50)\n", "is negative, and `quantity` is positive"),
        (VALUES + "A,0,50\n", "cannot be shared out"),
        (VALUES + "A,1e-10,1e15\n", "cannot be shared out"),
        (VALUES + "A,10,\n", "line 2 (A), column `Market Value`: the cell gives no value"),
        (VALUES + "A,3,100.00\nA,6,200.10\n", "more than one `price`: security A is on line 2, line 3"),
    ],
)
def test_contradictions_are_refused(content, words):
    assert words in refusal(content)


def test_a_market_value_gives_the_price():
    # 525 / 100 = 5.25 and 400 / 40 = 10, whether or not the value has a sign.
    assert rows(VALUES + "AAA,100,525\nBBB,-40,400\n") == rows(VALUES + "AAA,100,525\nBBB,-40,(400)\n") == TWO_ROWS
    assert rows(VALUES + "AAA,100,525\nAAA,0,0\n")[0] == TWO_ROWS[0]


def test_a_value_that_does_not_divide_comes_back_exactly():
    # Two lots of one security, each rounded to the cent from a price of 33.3333….
    found = rows(VALUES + "A,-3,100.00\nA,-70000001,2333333366.67\n")
    assert sum(Fraction(quantity) * Fraction(price) for _, quantity, price in found) == Fraction("-2333333466.67")
    assert sum(quantity for _, quantity, _ in found) == -70000004


def test_a_half_cent_still_rounds_up():
    # 10% of $100.15 is $10.015. At 18 places 100.15 / 3 falls short, and would round it down.
    positions = upload("security,quantity,market_value,illiquid\nA,3,100.15,yes\n")
    statement = rulebook.evaluate({"positions": positions}, "2024-01-02", rule="haircut_charge")
    assert statement.values["haircut_charge"] == Decimal("10.02")


def test_a_price_per_hundred_is_caught_by_the_market_value():
    bond = "security,quantity,price,market value\nBOND,1000,99.5,995\n"
    assert "the first is 99,500.00 against 995.00" in refusal(bond)
    assert rows(bond, map={"market_value": "market value"}) == [("BOND", 1000, Decimal("0.995"))]
    assert rows(bond, map={"price": "price"}) == [("BOND", 1000, 99.5)]


def test_a_price_that_agrees_with_its_value_is_used_and_a_blank_one_is_worked_out():
    found, warnings = read("security,quantity,price,market_value\nAAA,100,5.25,525.40\nBBB,-40,,400\n")
    assert found == TWO_ROWS
    assert "`price` was worked out from `market_value`" in warnings
