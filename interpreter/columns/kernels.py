"""Operations on storage. Each takes the quickest way that is exact, and otherwise leaves the work to Polars."""

import operator
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import polars as pl

from interpreter.columns.halving import multiplied
from interpreter.columns.indexes import Index, Mask, identity, spread
from interpreter.columns.storage import DECIMAL, FEW, UNITS_LIMIT, Bits, Coded, Days, General, Scaled, Split, Storage
from interpreter.syntax.literals import PLACES
from interpreter.syntax.nodes import COMPARISONS

_ROOMY = 2**44
_FEW_OPTIONS = 4
# So many rows stay in the processor's cache through all the passes over them.
_BLOCK_ROWS = 1 << 14
_WORTH_ESTIMATING, _FEW_UNSURE = 1000, 0.02
# A float's error on less than this is under 2 ** 62, and so is any divisor.
_SURE_PRODUCT = 2.0**112
_NOTHING = Scaled(np.zeros(1, np.int64))
OPERATIONS: dict[str, Callable[[Any, Any], Any]] = {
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


def _shared_codes(operands: Sequence[Storage]) -> Index | None:
    first, *rest = [each for each in operands if each.length != 1] or operands
    if not isinstance(first, Coded) or first.length == 1:
        return None
    same = (isinstance(e, Coded) and e.codes is first.codes and e.values.length == first.values.length for e in rest)
    return first.codes if all(same) else None


def once_per_value(function: Callable[..., Storage], *operands: Storage) -> Storage:
    """A function of each row, applied to the distinct values where the operands share their codes."""
    if (codes := _shared_codes(operands)) is None:
        return function(*operands)
    return Coded(function(*(e.values if isinstance(e, Coded) and e.length != 1 else e for e in operands)), codes)


def _aligned(operands: Sequence[Storage]) -> list[Scaled] | None:
    """The operands in the same units, if they all fit."""
    scaled = []
    for each in operands:
        if not each.scaled:
            return None
        scaled.append(each.scaled)
    places = max(each.places for each in scaled)
    aligned = [found for each in scaled if (found := each.with_places(places))]
    return aligned if len(aligned) == len(operands) else None


def calculate(symbol: str, left: Storage, right: Storage) -> Storage:
    """Raises Polars' ComputeError on an overflow or a division by zero."""
    try:
        return once_per_value(lambda a, b: _calculate(symbol, a, b), left, right)
    except pl.exceptions.ComputeError:
        # The value at fault may be one that no row has.
        return General(OPERATIONS[symbol](left.series, right.series))


def _calculate(symbol: str, left: Storage, right: Storage) -> Storage:
    operation = OPERATIONS[symbol]
    if symbol == "*" and (a := left.scaled) and (b := right.scaled):
        if a.places + b.places <= PLACES and a.bound * b.bound < UNITS_LIMIT:
            return Scaled(multiplied(a.units, b.units), a.places + b.places, _if_roomy(a.bound * b.bound))
        if a.places + b.places > PLACES and (found := _long_product(a, b)):
            return found
    elif symbol == "/" and max(left.length, right.length) >= _WORTH_ESTIMATING and (both := _aligned((left, right))):
        if quotient := _ratio(both[0].units, _power(PLACES), both[1].units):
            return quotient
    elif symbol not in ("*", "/") and (both := _aligned((left, right))):
        a, b = both
        if symbol in COMPARISONS:
            return Bits(operation(a.units, b.units))
        if a.bound + b.bound < UNITS_LIMIT:
            return Scaled(operation(a.units, b.units), a.places, _if_roomy(a.bound + b.bound))
    elif left.dtype == right.dtype == pl.Date:
        return Bits(operation(left.days, right.days))
    elif left.dtype == pl.String and isinstance(left, Coded) and isinstance(right, Coded):
        ranks = pl.concat([left.values.series, right.values.series]).rank("dense").fill_null(0).to_numpy()
        return Bits(operation(ranks.take(left.codes), ranks[left.values.length :].take(right.codes)))
    return General(operation(left.series, right.series))


def _power(places: int) -> Index:
    return np.array([10**places])


def _long_product(a: Scaled, b: Scaled) -> Storage | None:
    """One that has more places than are kept."""
    dropped = a.places + b.places - PLACES
    is_large = a.bound * b.bound > UNITS_LIMIT // 2 * 10**dropped
    if is_large and dropped < PLACES and max(a.length, b.length) >= _WORTH_ESTIMATING:
        products = a.units.astype(float) * b.units
        if max(products.max(), -products.min()) <= _SURE_PRODUCT:
            high = (products / 10.0**PLACES).astype(np.int64)
            rest, step = a.units * b.units - high * 10**PLACES, 10**dropped
            low = rest // step
            # The high part is a whole number of tens of units, so the low part says whether the sum is even.
            low += 2 * (rest - low * step) + (low & 1) > step
            return Split(Scaled(high, dropped), Scaled(low, PLACES))
    return _ratio(a.units, b.units, _power(dropped))


def _ratio(first: Index, second: Index, divisor: Index) -> Scaled | None:
    """first * second / divisor to the nearest unit, with halves to even as in Polars, if that is quick and fits.

    Floats give nearly the quotient. What that leaves over is small, so it comes out exactly even where 64 bits wrap.
    """
    if (size := max(len(first), len(second), len(divisor))) < _WORTH_ESTIMATING or divisor.min() <= 0:
        return None
    whole, spare = np.empty(size, np.int64), size * _FEW_UNSURE
    for start in range(0, size, _BLOCK_ROWS):
        a, b, c = (each[start : start + _BLOCK_ROWS] if len(each) > 1 else each for each in (first, second, divisor))
        units, products = whole[start : start + _BLOCK_ROWS], a.astype(float) * b
        estimates = products / c
        unsure = np.flatnonzero(np.broadcast_to(np.abs(products) > _SURE_PRODUCT, estimates.shape))
        if np.abs(estimates).max() > UNITS_LIMIT / 2 or (spare := spare - len(unsure)) < 0:
            return None
        units[:] = estimates
        left_over = a * b - units * c
        more = left_over // c
        units += more
        left_over -= more * c
        for row in unsure.tolist():
            x, y, z = (int(each[row % len(each)]) for each in (a, b, c))
            units[row], left_over[row] = divmod(x * y, z)
        units += 2 * left_over + (units & 1) > c
    return Scaled(whole, PLACES)


def _if_roomy(bound: int) -> int | None:
    """A loose bound saves a pass over the result. One that leaves little room is better measured."""
    return bound if bound < _ROOMY else None


def signed(operation: Callable[[Any], Any], numbers: Storage) -> Storage:
    """`abs` or negation."""

    def apply(each: Storage) -> Storage:
        if scaled := each.scaled:
            return Scaled(operation(scaled.units), scaled.places, scaled.bound)
        return General(operation(each.series))

    return once_per_value(apply, numbers)


def negated(truths: Storage) -> Storage:
    return once_per_value(lambda each: Bits(~each.mask), truths)


def among(options: pl.Series, wanted: Storage) -> Storage:
    if wanted.length > FEW and 0 < len(options) <= _FEW_OPTIONS:
        return Bits(np.any([General(wanted.series == options.slice(n, 1)).mask for n in range(len(options))], axis=0))
    if wanted.length > FEW:
        return General(wanted.series.is_in(options.implode()))
    listed = set(options.to_list()) - {None}
    return Bits(np.array([each in listed for each in wanted.series.to_list()], bool))


def select(condition: Storage, chosen: Storage, other: Storage) -> Storage:
    return once_per_value(_select, condition, chosen, other)


def _select(condition: Storage, chosen: Storage, other: Storage) -> Storage:
    mask: Mask = condition.mask
    if len(mask) == 1:
        return chosen if mask[0] else other
    if chosen.dtype == pl.Boolean:
        return Bits((mask & spread(chosen.mask, len(mask))) | (~mask & spread(other.mask, len(mask))))
    if isinstance(chosen, Split) or isinstance(other, Split):
        pairs = ((each.high, each.low) if isinstance(each, Split) else (each, _NOTHING) for each in (chosen, other))
        high, low = (_picked(mask, *parts) for parts in zip(*pairs, strict=True))
        if high and low:
            return Split(high, low)
    elif found := _picked(mask, chosen, other):
        return found
    (first, first_codes), (second, second_codes) = _decoded(chosen), _decoded(other)
    if chosen.dtype == pl.String and first.length + second.length <= len(mask):
        values = General(pl.concat([second.series, first.series]))
        return Coded(values, np.where(mask, first_codes + second.length, second_codes))
    return General(chosen.series.zip_with(pl.Series(mask), other.series))


def _picked(mask: Mask, chosen: Storage, other: Storage) -> Scaled | None:
    if not (both := _aligned((chosen, other))):
        return None
    a, b = both
    return Scaled(np.where(mask, a.units, b.units), a.places, max(a.bound, b.bound))


def _decoded(storage: Storage) -> tuple[Storage, Index]:
    return (storage.values, storage.codes) if isinstance(storage, Coded) else (storage, identity(storage.length))


def join(parts: Sequence[Storage], sizes: Sequence[int]) -> Storage:
    """End to end."""
    if parts[0].dtype == DECIMAL and (aligned := _aligned(parts)):
        units = [spread(each.units, size) for each, size in zip(aligned, sizes, strict=True)]
        return Scaled(np.concatenate(units), aligned[0].places, max(each.bound for each in aligned))
    if parts[0].dtype == pl.Date:
        return Days(np.concatenate([spread(each.days, size) for each, size in zip(parts, sizes, strict=True)]))
    if all(each.length == 1 and each.series.equals(parts[0].series) for each in parts):
        return parts[0]
    values, codes = zip(*map(_decoded, parts), strict=True)
    starts = np.cumsum([0, *(each.length for each in values)])
    together = General(pl.concat([each.series for each in values], rechunk=True))
    if all(part is value and part.length == size for part, value, size in zip(parts, values, sizes, strict=True)):
        return together
    return together.take(np.concatenate([spread(c + s, n) for c, s, n in zip(codes, starts, sizes, strict=False)]))
