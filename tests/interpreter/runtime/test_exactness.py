from decimal import Decimal, localcontext

import numpy as np
import polars as pl
import pytest

from interpreter.columns.storage import DECIMAL, General, Scaled
from interpreter.runtime.arithmetic import to_decimals
from tests.interpreter.harness import item, value


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("0.1 + 0.2", "0.3"),
        ("1.25 * 0.05", "0.0625"),
        ("$9,007,199,254,740,993 + $0.01", "9007199254740993.01"),  # 2**53 + 1, which a float cannot hold
        ("2 / 3", "0.666666666666666667"),
        ("cents($1.005)", "1.01"),
    ],
)
def test_arithmetic_is_decimal(formula, expected):
    assert value(formula) == Decimal(expected)


def test_a_thousand_exposures_of_exactly_80_percent_all_meet_it_and_none_exceeds_it():
    charges = [Decimal(100_003 + 7919 * n) / 100 for n in range(1000)]
    rows = {"items": [item("", "nut", charge * 4 / 5, charge) for charge in charges]}
    assert any(float(row["n"]) < 0.8 * float(row["price"]) for row in rows["items"]), "floats would get these right"
    assert value("count(i for i in items if i.n * $1 >= 80% * i.price)", rows) == 1000
    assert value("count(i for i in items if i.n * $1 > 80% * i.price)", rows) == 0


def test_the_host_programs_decimal_context_changes_nothing():
    with localcontext(prec=3):
        found = value("cents($1,234,567.891 * 1.5)")
    assert found == Decimal("1851851.84")


def test_many_floats_become_the_decimals_that_their_text_would():
    rng = np.random.default_rng(3)
    edges = np.outer(10.0 ** np.arange(-20, 21), [1, -1, 1 - 1e-15, 1 - 4e-16, 1 + 1e-15, 0.5]).ravel()
    numbers = np.concatenate([rng.normal(size=4000) * 10.0 ** rng.integers(-22, 20, 4000), edges, [0, np.nan, np.inf]])
    halves = (rng.integers(10**14, 10**15, 2000) + 0.5) / 10.0 ** rng.integers(0, 19, 2000)
    plain = np.concatenate([rng.uniform(-1, 1, 4000) * 1e6, halves, -halves, [0]])
    for each in (numbers, plain):
        floats = pl.Series(np.where(np.abs(each) < 1e20 * (1 - 1e-9), each, np.nan), nan_to_null=True)
        by_text = General(floats.round_sig_figs(15).cast(pl.String).cast(DECIMAL))
        assert to_decimals(each).series.to_list() == by_text.series.to_list()
        assert np.array_equal(to_decimals(each).floats, by_text.floats, equal_nan=True)


def test_a_number_is_the_same_float_however_it_is_held():
    units = np.random.default_rng(4).integers(-(2**52), 2**52, 200)
    for places in (0, 2, 7, 18):
        wanted = [float(int(each) * 10 ** (18 - places)) / 1e18 for each in units]
        assert Scaled(units, places).floats.tolist() == General(Scaled(units, places).series).floats.tolist() == wanted


def test_nothing_is_among_no_copies_of_a_constant():
    assert value("5 in (5 for n in [1, 2] if n > 2)") is False
    assert value("5 in (5 for n in [1, 2] if n > 1)") is True
