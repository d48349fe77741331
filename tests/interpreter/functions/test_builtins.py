from datetime import date
from decimal import Decimal as D

import pytest

from interpreter.functions import FUNCTIONS
from interpreter.runtime.flags import FaultKind
from tests.interpreter.harness import cell, value

NONE = "(x for x in [1] if x > 1)"
# The four readings before 5 January are 50, 100, 110 and a blank for fig; pecan has only the last, 10.
FOUR_DAYS = "window(readings, 2024-01-05, 4)"

EXAMPLES = {
    "sum([$0.10, $0.20])": D("0.30"),
    f"sum({NONE})": 0,
    "count(items)": 3,
    f"count({NONE})": 0,
    "any([false, true])": True,
    f"any(x > 0 for x in {NONE})": False,
    "all([false, true])": False,
    f"all(x > 0 for x in {NONE})": True,
    "largest([3, 9, 5], 2)": 5,
    "largest([9, 9, 5], 2)": 9,
    "largest([3], 2, -1)": -1,
    "max(1, 3, 2)": 3,
    "max([-2, -1])": -1,
    "max(2024-01-02, 2023-12-31)": date(2024, 1, 2),
    "min($1, -$3, $2)": -3,
    "min([10:00, 09:00])": 9 * 3600,
    "abs(-$2)": 2,
    "cents($0.005)": D("0.01"),
    "cents($0.025)": D("0.03"),
    "cents(-$0.025)": D("-0.03"),
    "cents($0.004999999999999999)": 0,
    "whole_cents($0.019)": D("0.01"),
    "whole_cents(-$0.019)": D("-0.01"),
    'round($10,000.01, $10,000, "up")': 20_000,
    'round($10,000, $10,000, "up")': 10_000,
    'round(12.01%, 1%, "up")': D("0.13"),
    'round(-7, 5, "up")': -5,
    'round(-7, 5, "down")': -10,
    'round(-7, 5, "away_from_zero")': -10,
    'round(-7, 5, "towards_zero")': -5,
    'round(-7.5, 5, "half_away_from_zero")': -10,
    'round(0.375, 0.25, "half_even")': D("0.5"),
    'round(-0.625, 0.25, "half_even")': D("-0.5"),
    'round(1, 0.3, if me.keen then "down" else "up")': D("0.9"),
    'round(99999999999999999999.999999999999999999, 0.000000000000000002, "down")': D("9" * 20 + "." + "9" * 17 + "8"),
    "power(1.05, 9)": D("1.551328215978515625"),  # 21 to the 9th is 794,280,046,581, and 20 to the 9th is 512 billion
    "power(-2, 3)": -8,
    "power(0, 0)": 1,
    "power(3, -2)": D("0.111111111111111111"),
    "power(0.5, 19)": D("0.000001907348632812"),  # the 19th place is a 5, and the half goes to even
    "power(0.5, 1000000)": 0,
    "band({a_x: 1, b_x: 2, bands: {a: {below: 12:00}, b: {from: 12:00}}}, 12:00).x": 2,
    "2 not in [1, 3] and not 1 not in [1, 3]": True,
    "sqrt(6.25)": D("2.5"),
    "sqrt(2)": D("1.41421356237310"),
    "concat([1], [2, 3], [4])": [1, 2, 3, 4],
    f"concat({NONE}, [2])": [2],
    "first([1, 2, 3], 2)": [1, 2],
    "first([1], 0)": [],
    "last([1, 2, 3], 2)": [2, 3],
    "last([1], 5)": [1],
    "changes([1, 4, 2])": [3, -2],
    "changes([1])": [],
    f"changes({NONE})": [],
    "rolling_max([5, 1, 2, 1, 0, 3], 3)": [5, 5, 5, 2, 2, 3],
    "rolling_max([5, 1], 1)": [5, 1],
    f"rolling_max({NONE}, 3)": [],
    "ewma([$7, $14, $28], 0.5)": 21,  # (7/4 + 14/2 + 28) / 1.75
    "ewma([$0.10, $0.10, $0.10], 0.97)": D("0.10"),
    "root_mean_square([1, -7])": 5,  # (1 + 49) / 2 = 25
    "root_mean_square([5, 2], 0.3125)": 3,  # (25 x 0.3125 + 4) / 1.3125 = 9
    "month_of(2024-02-29)": 2,
    "day_of(2024-02-29)": 29,
    "weekday_of(2024-02-29)": 4,
    "weekday_of(2024-03-03)": 7,
    "month_start(2024-02-29)": date(2024, 2, 1),
    "add_days(2024-03-01, -1)": date(2024, 2, 29),
    "add_months(2024-01-31, 1)": date(2024, 2, 29),
    "add_months(2024-02-29, -12)": date(2023, 2, 28),
    "add_minutes(23:30, 60)": 24 * 3600 + 30 * 60,
    'add_business_days(2024-03-28, 1, "NYSE")': date(2024, 4, 1),  # over Good Friday and a weekend
    'add_business_days(2024-01-06, 1, "NYSE")': date(2024, 1, 8),  # from a Saturday
    'add_business_days(2024-04-01, -1, "NYSE")': date(2024, 3, 28),
    'add_business_days(2024-01-07, -2, "NYSE")': date(2024, 1, 4),  # from a Sunday, Friday is the first
    'is_business_day(2024-07-04, "NYSE")': False,
    'is_business_day(2024-10-14, "NYSE")': True,  # only the banks close for Columbus Day
    f"last_date({FOUR_DAYS})": date(2024, 1, 4),
    "last_date(window(readings, 2030-01-01, 1))": date(2024, 1, 5),
    "last_date(window_ahead(readings, 2024-01-03, 3))": date(2024, 1, 5),
    "given(last_date(window_ahead(readings, 2024-01-03, 4)))": False,
    'weighted_returns(window_ahead(readings, 2024-01-03, 1), [{key: "fig", weight: $100}])': [10],
    f'blanks({FOUR_DAYS}, "fig")': 1,
    f'blanks({FOUR_DAYS}, "pecan")': 3,
    f'blanks({FOUR_DAYS}, "unheard of")': 4,
    f'weighted_returns({FOUR_DAYS}, [{{key: "fig", weight: $100}}])': [100, 10, 0],
    # fig: +10%, a repeat, +10%. pecan: nothing until its first reading, then -50%.
    'weighted_returns(window(readings, 2024-01-06, 4), [{key: "fig", weight: $100}, {key: "pecan", weight: -$40}])': [
        10,
        0,
        30,
    ],
    # The 110 before the window is not carried into it.
    'weighted_returns(window(readings, 2024-01-06, 2), [{key: "fig", weight: $100}])': [0],
    f'weighted_returns({FOUR_DAYS}, {{key: "fig", weight: $1}} for x in {NONE})': [0, 0, 0],
    # fig goes from 50 to 110, and pecan has no first reading.
    f'weighted_change({FOUR_DAYS}, [{{key: "fig", weight: $100}}, {{key: "pecan", weight: $7}}])': 120,
    "given(me.cash)": True,
    'given(if true then missing("a note") else 1)': False,
    "assessed(me.cash)": 20,
    'assessed(if true then missing("a note") else $1)': 0,
    'assessed(if true then missing("a note") else 1, 7)': 7,
    'missing("a note") otherwise 7': 7,
    'if true then 1 else refuse("no")': 1,
}


@pytest.mark.parametrize("formula", EXAMPLES)
def test_example(formula):
    assert value(formula) == EXAMPLES[formula]


def test_every_function_has_a_description():
    assert [name for name, function in FUNCTIONS.items() if not function.description] == []


@pytest.mark.parametrize(
    ("formula", "kind", "words"),
    [
        (f"max({NONE})", FaultKind.LOOKUP_MISS, "too few values"),
        ("largest([1], 2)", FaultKind.LOOKUP_MISS, "too few values"),
        ("largest([1], 0)", FaultKind.REFUSED, "needs a whole number from 1"),
        ("last([1], 1.5)", FaultKind.REFUSED, "needs a whole number from 1"),
        ("sqrt(-1)", FaultKind.REFUSED, "root of a negative number"),
        (f"ewma({NONE}, 0.5)", FaultKind.DIVISION_BY_ZERO, "averages no values"),
        ("ewma([1], 1.01)", FaultKind.REFUSED, "a decay above 0 and at most 1"),
        ("root_mean_square([1], 0)", FaultKind.REFUSED, "a decay above 0 and at most 1"),
        ("add_days(9999-12-31, 1)", FaultKind.OVERFLOW, "outside the years"),
        ('round(1, 0, "up")', FaultKind.REFUSED, "needs a step above zero"),
        ('round(99999999999999999999.5, 1, "up")', FaultKind.OVERFLOW, "overflows"),
        ("power(10, 20)", FaultKind.OVERFLOW, "overflows"),
        ("power(99999999999999999999, 1000000)", FaultKind.OVERFLOW, "overflows"),
        ("power(0, -1)", FaultKind.DIVISION_BY_ZERO, "divides by zero"),
        ("power(4, 0.5)", FaultKind.REFUSED, "needs a whole number"),
        ('add_business_days(2024-01-02, 0, "NYSE")', FaultKind.REFUSED, "other than 0"),
        ('add_business_days(1980-01-02, 1, "NYSE")', FaultKind.OVERFLOW, "outside the years 1990 to 2100"),
        ('is_business_day(2024-01-02, "Atlantis")', FaultKind.LOOKUP_MISS, 'no market calendar "Atlantis"'),
        ("last_date(window(readings, 2024-01-05, 5))", FaultKind.REFUSED, "4 dates before 2024-01-05, and 5 are"),
        ('if true then refuse("Not today.") else 1', FaultKind.REFUSED, "Not today."),
    ],
)
def test_an_argument_that_a_function_cannot_use(formula, kind, words):
    found = cell(formula)
    assert (found.value, found.fault.kind) == (None, kind)
    assert words in found.fault.message
