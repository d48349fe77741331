"""Work that is done once for each distinct value gives every row what it would have had by itself."""

from decimal import Decimal

import numpy as np
import polars as pl
import pytest

from interpreter.columns import kernels
from interpreter.columns.storage import DECIMAL
from interpreter.runtime import flags as fl
from interpreter.runtime.distinct import per_value
from interpreter.runtime.flags import Ledger, Need
from interpreter.runtime.rows import Row
from interpreter.runtime.values import Column

CODES, OTHER_CODES = [0, 1, 2, 2, 0], [2, 2, 1, 0, 1]


def lacking(*rows):
    return Ledger().raise_need(np.array(rows, bool), Need("table"))


def numbers(*values):
    series = pl.Series([Decimal(each or 0) for each in values], dtype=DECIMAL)
    return Column(series, size=len(values), flags=lacking(*(each is None for each in values)))


def added(left, right):
    storage = kernels.calculate("+", left.storage, right.storage)
    return Column(storage, size=left.size, flags=fl.merge(left.flags, right.flags))


@pytest.mark.parametrize(
    ("other", "expected"),
    [
        (lambda codes: numbers(10, 20, None).take(codes), [11, None, None, None, 11]),
        (lambda codes: numbers(10, 20, None).take(np.array(OTHER_CODES)), [None, None, 23, 13, 21]),
        (lambda codes: numbers(10, 20, 30).take(np.array(OTHER_CODES)), [31, None, 23, 13, 21]),
        (lambda codes: numbers(10, 20, 30, 40).take(codes), [11, None, 33, 33, 11]),
        (lambda codes: numbers(10, 20, 30).take(codes).flagged(lacking(0, 0, 0, 1, 0)), [11, None, 33, None, 11]),
    ],
)
def test_columns_pair_up_only_where_their_codes_are_the_same(other, expected):
    codes = np.array(CODES)
    assert per_value(added, numbers(1, None, 3).take(codes), other(codes)).known.to_list() == expected


def test_a_row_without_a_value_is_neither_true_nor_false_and_an_unused_value_is_no_rows():
    truths = Column.of_mask(np.array([True, False, True]), lacking(1, 0, 0)).take(np.array([0, 1, 1, 0]))
    assert (truths.where(True).tolist(), truths.where(False).tolist()) == ([False] * 4, [False, True, True, False])
    assert (truths.has(True), truths.has(False)) == (False, True)


def test_rows_keep_their_own_flags_however_often_they_are_picked():
    rows = Row.of({"n": numbers(1, 2, 3)}, 3).take(np.array(CODES)).flagged(lacking(0, 0, 0, 1, 0))
    assert rows.take(np.array([4, 3, 2, 1])).field("n").known.to_list() == [1, None, 3, 2]
