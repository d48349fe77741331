"""Short columns take a road of their own, which must not make a figure depend on the size of its batch."""

import random
from decimal import Decimal
from fractions import Fraction

import numpy as np
import polars as pl
import pytest

from interpreter.columns.storage import DECIMAL, FEW, Scaled
from interpreter.runtime.arithmetic import to_floats
from interpreter.runtime.inputs import positions_in
from interpreter.runtime.values import Column


def column(values, dtype):
    return Column(pl.Series(values, dtype=dtype), size=len(values))


def test_floats_agree_to_the_last_bit():
    rng = random.Random(1)
    values = [None, *(Decimal(f"{rng.randint(-(10**n), 10**n)}e-18") for n in range(38) for _ in range(40))]
    one_by_one = [to_floats(column([value], DECIMAL))[0] for value in values]
    np.testing.assert_array_equal(one_by_one, to_floats(column(values, DECIMAL)))


@pytest.mark.parametrize("length", [FEW, FEW + 1])
@pytest.mark.parametrize("places", [0, 2, 18])
def test_whole_units_become_exact_decimals(length, places):
    units = [0, 2**62 - 1, *range(-7, length - 9)]
    series = Scaled(np.array(units), places).series
    assert series.dtype == DECIMAL
    assert list(map(Fraction, series)) == [Fraction(unit, 10**places) for unit in units]


@pytest.mark.parametrize("times", [1, 1000])
def test_keys_are_found_alike(times):
    texts = column(["b", None, "B", "a"] * times, pl.String)
    assert positions_in(pl.Series(["a", "b"]), texts).tolist() == [1, -1, -1, 0] * times
    numbers = column([Decimal("2.50"), None, Decimal(3)] * times, DECIMAL)
    assert positions_in(pl.Series([Decimal(1), Decimal("2.5")], dtype=DECIMAL), numbers).tolist() == [1, -1, -1] * times
