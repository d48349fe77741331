"""Exact arithmetic on columns, and the one crossing to and from floating point."""

import operator
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from interpreter.runtime import flags as fl
from interpreter.runtime.flags import FaultKind, Flags, Mask
from interpreter.runtime.values import DECIMAL, Column, to_mask
from interpreter.syntax.literals import DIGITS, LIMIT, PLACES

if TYPE_CHECKING:
    from interpreter.runtime.scope import Site

Floats = NDArray[np.float64]

_OPERATIONS: dict[str, Callable[[Any, Any], Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "==": operator.eq,
    "!=": operator.ne,
}
# Overflow is looked for in floating point, so the line is drawn just inside the true limit.
SAFE_LIMIT = LIMIT * (1 - 1e-9)
# float64 holds 15 digits for certain. Dropping the rest lets the average of equal amounts be exactly that amount.
_TRUSTED_DIGITS = 15


def apply(site: "Site", symbol: str, left: Column, right: Column) -> Column:
    flags, operation = fl.merge(left.flags, right.flags), _OPERATIONS[symbol]
    if symbol == "/" and (zero := to_mask(right.data == 0, right.size)).any():
        flags = site.fault(flags, zero, FaultKind.DIVISION_BY_ZERO, f"`{site.text}` divides by zero.")
        right = without(right, zero)
    if not left.size:
        return Column(operation(left.data.clear(), right.data.clear()), size=0)
    try:
        data = operation(left.data, right.data)
    except pl.exceptions.ComputeError:
        too_large = np.abs(operation(to_floats(left), to_floats(right))) >= SAFE_LIMIT
        flags = overflow(site, flags, too_large)
        data = operation(without(left, too_large).data, right.data)
    return Column(data, size=left.size, flags=flags)


def overflow(site: "Site", flags: Flags, rows: Mask) -> Flags:
    message = f"`{site.text}` overflows: a figure has at most {DIGITS - PLACES} digits before the point."
    return site.fault(flags, rows, FaultKind.OVERFLOW, message)


def without(column: Column, rows: Mask) -> Column:
    data = column.data.zip_with(pl.Series(~rows), pl.Series([None], dtype=column.data.dtype))
    return Column(data, size=column.size, flags=column.flags)


def to_floats(column: Column) -> Floats:
    # Through the stored integers: many times faster than Polars' own cast from decimal.
    return np.broadcast_to(column.data.to_physical().cast(pl.Float64).to_numpy() / 10.0**PLACES, column.size)


def to_decimals(numbers: Floats) -> pl.Series:
    """Null where a number is not finite or is too large."""
    rounded = pl.Series(np.where(np.abs(numbers) < SAFE_LIMIT, numbers, np.nan), nan_to_null=True)
    # By way of text: the direct cast would bring the binary noise back.
    return rounded.round_sig_figs(_TRUSTED_DIGITS).cast(pl.String).cast(DECIMAL)


def from_floats(site: "Site", numbers: Floats, flags: Flags) -> Column:
    flags = overflow(site, flags, ~(np.abs(numbers) < SAFE_LIMIT))
    return Column(to_decimals(numbers), size=len(numbers), flags=flags)
