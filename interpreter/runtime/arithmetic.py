"""Exact arithmetic on columns, and the one crossing to and from floating point."""

from decimal import localcontext
from typing import TYPE_CHECKING

import numpy as np
import polars as pl
from numpy.typing import NDArray

from interpreter.columns.kernels import OPERATIONS, calculate
from interpreter.columns.storage import POWERS, General, Rounded, Storage
from interpreter.display import EXACT
from interpreter.runtime import flags as fl
from interpreter.runtime.flags import FaultKind, Flags, Index, Mask
from interpreter.runtime.values import DECIMAL, Column
from interpreter.syntax.literals import DIGITS, LIMIT, PLACES
from interpreter.types import NUMBER

if TYPE_CHECKING:
    from interpreter.runtime.scope import Site

Floats = NDArray[np.float64]

# Overflow is looked for in floating point, so the line is drawn just inside the true limit.
SAFE_LIMIT = LIMIT * (1 - 1e-9)
# float64 holds 15 digits for certain. Dropping the rest lets the average of equal amounts be exactly that amount.
_TRUSTED_DIGITS = 15
_LARGEST_COUNT = 1_000_000


def apply(site: "Site", symbol: str, left: Column, right: Column) -> Column:
    flags, operation = fl.merge(left.flags, right.flags), OPERATIONS[symbol]
    if not left.size:
        return Column(operation(left.data.clear(), right.data.clear()), size=0)
    if symbol == "/":
        is_zero = calculate("==", right.storage, Column.constant(0, NUMBER, 1).storage)
        if (zero := Column(is_zero, size=right.size).where(True)).any():
            flags = site.fault(flags, zero, FaultKind.DIVISION_BY_ZERO, f"`{site.text}` divides by zero.")
            right = without(right, zero)
    try:
        return Column(calculate(symbol, left.storage, right.storage), size=left.size, flags=flags)
    except pl.exceptions.ComputeError:
        too_large = _overflowing(symbol, left, right)
        data = operation(without(left, too_large).data, right.data)
        return Column(data, size=left.size, flags=overflow(site, flags, too_large))


def _overflowing(symbol: str, left: Column, right: Column) -> Mask:
    """Rows too near the limit for floats to tell are worked exactly, so that no row's fate depends on another's."""
    operation = OPERATIONS[symbol]
    sizes = np.abs(operation(to_floats(left), to_floats(right)))
    too_large: Mask = sizes >= SAFE_LIMIT
    with localcontext(EXACT):
        for row in np.flatnonzero(too_large & (sizes < 2 * LIMIT - SAFE_LIMIT)).tolist():
            too_large[row] = round(abs(operation(left.storage.at(row), right.storage.at(row))), PLACES) >= LIMIT
    return too_large


def overflow(site: "Site", flags: Flags, rows: Mask) -> Flags:
    message = f"`{site.text}` overflows: a figure has at most {DIGITS - PLACES} digits before the point."
    return site.fault(flags, rows, FaultKind.OVERFLOW, message)


def without(column: Column, rows: Mask) -> Column:
    data = column.data.zip_with(pl.Series(~rows), pl.Series([None], dtype=column.data.dtype))
    return Column(data, size=column.size, flags=column.flags)


def to_floats(column: Column) -> Floats:
    return np.broadcast_to(column.storage.floats, column.size)


def to_decimals(numbers: Floats) -> Storage:
    """Null where a number is not finite or is too large."""
    with np.errstate(all="ignore"):
        sizes = np.abs(numbers)
        places = np.where(sizes == 0, 0, _TRUSTED_DIGITS - 1 - np.floor(np.log10(sizes)))
        is_plain = (places >= 0) & (places <= PLACES)
        places = np.where(is_plain, places, 0).astype(np.int64)
        sizes = sizes * POWERS.take(places)
        # Next to a power of ten, logarithms may differ on the count of digits.
        is_plain &= (sizes > 10.0 ** (_TRUSTED_DIGITS - 1) + 10) & (sizes < 10.0**_TRUSTED_DIGITS - 100) | (sizes == 0)
    found = Rounded(np.copysign(np.where(is_plain, sizes + 0.5, 0), numbers).astype(np.int64), places)
    if not len(rest := np.flatnonzero(~is_plain)):
        return found
    return General(found.series.scatter(rest, _by_way_of_text(numbers[rest])))


def _by_way_of_text(numbers: Floats) -> pl.Series:
    """The direct cast would bring the binary noise back."""
    floats = pl.Series(np.where(np.abs(numbers) < SAFE_LIMIT, numbers, np.nan), nan_to_null=True)
    return floats.round_sig_figs(_TRUSTED_DIGITS).cast(pl.String).cast(DECIMAL)


def from_floats(site: "Site", numbers: Floats, flags: Flags) -> Column:
    flags = overflow(site, flags, ~(np.abs(numbers) < SAFE_LIMIT))
    return Column(to_decimals(numbers), size=len(numbers), flags=flags)


def whole_numbers(site: "Site", column: Column, flags: Flags, least: int = 1) -> tuple[Index, Flags]:
    """An argument that counts something. Rows where it cannot are faulted, and given a harmless stand-in."""
    numbers = np.round(to_floats(column), 9)
    usable = (numbers == np.floor(numbers)) & (numbers >= least) & (numbers <= _LARGEST_COUNT)
    message = f"`{site.text}` needs a whole number from {least:,} to {_LARGEST_COUNT:,}."
    flags = site.fault(fl.merge(flags, column.flags), ~usable, FaultKind.REFUSED, message)
    return np.where(usable, numbers, 1).astype(np.int64), flags
