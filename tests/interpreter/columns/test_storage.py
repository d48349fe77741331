"""However a column is held, and however long it is, the answers are those of Python's own decimals."""

import operator
import random
from decimal import ROUND_HALF_EVEN, Context, Decimal
from fractions import Fraction

import numpy as np
import polars as pl
import pytest

from interpreter.columns import kernels, storage
from interpreter.columns.ordering import grouped_order, sort_order
from interpreter.columns.storage import DECIMAL, Bits, General, Scaled, Split, compact
from interpreter.functions.aggregates import totals
from interpreter.runtime.many import Many
from interpreter.runtime.values import Column

WIDE = Context(prec=80, rounding=ROUND_HALF_EVEN)
OPERATIONS = {"+": WIDE.add, "-": WIDE.subtract, "*": WIDE.multiply, "<": operator.lt, "==": operator.eq}


def held(numbers):
    return General(pl.Series(numbers, dtype=DECIMAL))


def drawn(rng, size):
    places = rng.choice((0, 2, 6, 11, 18))
    most = 10 ** (places + rng.choice((1, 5, 9)))
    return [Decimal(rng.randint(-most, most)).scaleb(-places, WIDE) for _ in range(size)]


@pytest.mark.parametrize("seed", range(12))
def test_arithmetic_and_sorting(seed):
    rng, size = random.Random(seed), 200
    left, right, index = drawn(rng, size), drawn(rng, 20), np.array([rng.randrange(20) for _ in range(size)])
    for symbol, operation in OPERATIONS.items():
        wanted = [operation(a, right[n]) for a, n in zip(left, index, strict=True)]
        wanted = [each.quantize(Decimal("1e-18"), context=WIDE) if symbol in "+-*" else each for each in wanted]
        assert kernels.calculate(symbol, held(left), held(right).take(index)).series.to_list() == wanted, symbol
    owners = np.arange(size) // 50
    by_hand = sorted(range(size), key=lambda row: (owners[row], right[index[row]], left[row]))
    assert sort_order(owners, [held(right).take(index), held(left)]).tolist() == by_hand


@pytest.mark.parametrize("odd", ["0.001", "18.446744073709551616", "0.000000000000000001", "40000000000000", "-9e19"])
def test_one_row_that_the_sample_misses_is_not_lost(odd, monkeypatch):
    """The second is 2 ** 64 in the stored form, and so has the low bits of zero."""
    monkeypatch.setattr(storage, "_CACHED_ROWS", 128)
    numbers = [Decimal(7)] * 1000
    numbers[777] = Decimal(odd)
    assert kernels.calculate("+", held(numbers), held([Decimal(1)])).at(777) == WIDE.add(Decimal(odd), 1)


def test_a_product_too_large_for_an_int64_is_exact():
    large = held([Decimal(4 * 10**9), Decimal(-3)])
    assert kernels.calculate("*", large, large).series.to_list() == [16 * 10**18, 9]


def test_a_value_that_no_row_has_cannot_overflow():
    coded = held([Decimal("9e19"), Decimal(2)]).take(np.array([1, 1, 1]))
    assert kernels.calculate("*", coded, coded).series.to_list() == [4, 4, 4]


def test_text_that_first_appears_late_is_coded_too(monkeypatch):
    monkeypatch.setattr(storage, "_FIRST_LOOK", 10)
    words = ["b"] * 1500 + ["a", "c"]
    coded = compact(pl.Series(words))
    assert coded.series.to_list() == words
    assert sort_order(np.zeros(len(words), np.int64), [coded])[[0, 1, -1]].tolist() == [1500, 0, 1501]


@pytest.mark.parametrize("seed", range(8))
def test_groups_in_blocks_are_those_of_a_plain_sort(seed, as_if_long):
    """Some owners are in order already, some have no repeats, and some have keys too large to join."""
    rng, rows = random.Random(seed), []
    for owner in range(12):
        most = rng.choice((2, 9, 2**61 if seed % 2 else 30))
        own = [(owner, rng.randrange(most), rng.randrange(most)) for _ in range(rng.choice((0, 1, 7)))]
        rows += sorted(own) if owner < seed or rng.random() < 0.3 else own
    owners, *keys = map(np.array, zip(*rows, strict=True))
    order, starts = grouped_order(np.searchsorted(owners, np.arange(13)), list(map(Scaled, keys)))
    assert order.tolist() == sorted(range(len(rows)), key=rows.__getitem__)
    assert starts.tolist() == [*sorted({sorted(rows).index(row) for row in rows}), len(rows)]


@pytest.mark.parametrize(
    ("symbol", "places", "most"), [("/", 2, 10**9), ("/", 0, 2**60), ("*", 18, 10**16), ("*", 10, 99)]
)
def test_a_product_or_quotient_by_estimate_is_rounded_exactly(symbol, places, most):
    rng, operation = np.random.default_rng(8), {"*": operator.mul, "/": operator.truediv}[symbol]
    first, second = rng.integers(-most, most, 5000), rng.integers(most // 2, most, 5000)
    if most == 2**60:
        first[50:] //= 1000
    # Exact halves, to both sides of zero; and a product too large for the estimate.
    first[:8], second[:8] = np.arange(-7, 8, 2), 2**19 if symbol == "/" else 5 * 10 ** (2 * places - 19)
    if most == 10**16:
        first[9] = second[9] = 10**18 - 7
    found = kernels.calculate(symbol, Scaled(first, places), Scaled(second, places))
    exact = (operation(*(Fraction(int(n), 10**places) for n in pair)) for pair in zip(first, second, strict=True))
    assert isinstance(found, Scaled) and found.units.tolist() == [round(each * 10**18) for each in exact]
    assert found.series.equals(operation(Scaled(first, places).series, Scaled(second, places).series))


@pytest.mark.parametrize("places", [1, 8, 17])
def test_a_product_too_long_for_64_bits_is_rounded_chosen_and_added_exactly(places):
    rng = np.random.default_rng(9)
    first, second = rng.integers(-(10**15), 10**15, 3000), rng.integers(-(10**18), 10**18, 3000)
    if places == 17:
        first, second = first * 1000, second // 1000
    # Exact halves, to both sides of zero.
    first[:8], second[:8] = np.arange(-7, 8, 2) + 10**14, 5 * 10 ** (min(places, 15) - 1)
    found = kernels.calculate("*", Scaled(first, places), Scaled(second, 18))
    exact = [round(Fraction(a * b, 10**places)) for a, b in zip(first.tolist(), second.tolist(), strict=True)]
    assert isinstance(found, Split) == (places < 17) and found.series.to_physical().to_list() == exact
    mask = rng.random(3000) < 0.9
    chosen = kernels.select(Bits(mask), found, Scaled(np.array([-123]), 2)).take(np.arange(2999, 0, -1))
    exact = [each if is_kept else -123 * 10**16 for each, is_kept in zip(exact, mask, strict=True)][:0:-1]
    sums = totals(Many(np.array([0, 1000, 1000, 2999]), Column(chosen, size=2999), size=3))
    assert sums.series.to_physical().to_list() == [sum(exact[:1000]), 0, sum(exact[1000:])]
