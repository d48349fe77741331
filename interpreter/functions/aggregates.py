"""Functions that bring many values down to one, exactly."""

from functools import reduce

import numpy as np
import polars as pl

from interpreter.columns import kernels
from interpreter.columns.indexes import identity, spread
from interpreter.columns.ordering import order_keys, sort_order
from interpreter.columns.storage import DECIMAL, UNITS_LIMIT, General, Scaled, Split, Storage, gather
from interpreter.runtime import arithmetic
from interpreter.runtime import flags as fl
from interpreter.runtime.arithmetic import whole_numbers
from interpreter.runtime.combine import choose, interleave
from interpreter.runtime.flags import FaultKind, Flags, Index, Mask
from interpreter.runtime.many import Many, Stemmed
from interpreter.runtime.registry import builtin
from interpreter.runtime.scope import Site
from interpreter.runtime.values import Column

_ZERO, _HALF_OF_THE_BITS = (pl.Series([each], dtype=DECIMAL) for each in (0, 1 << 31))
# Up to this rank, finding the best and striking it out is quicker than sorting.
_FEW_RANKS = 8
# Series of this length are quicker taken one at a time.
_LONG_SERIES = 1000


def items_of(series: Many) -> Column:
    assert isinstance(series.items, Column)
    return series.items


@builtin(
    "series of amount -> amount",
    says={
        "sum(each)": "the total, for each {each}, of {item} | the total {field} {each}",
        "sum(a)": "the total of {a}",
    },
)
def sum_(site: Site, series: Many) -> Column:
    """The total; zero for an empty series."""
    flags = series.all_flags
    if (too_large := too_large_to_add(series)) is not None:
        flags = arithmetic.overflow(site, flags, too_large)
        series = Many(series.offsets, arithmetic.without(items_of(series), too_large[series.owners]), size=series.size)
    return Column(totals(series), size=series.size, flags=flags)


def too_large_to_add(series: Many) -> Mask | None:
    """The rows whose total might overflow, if any. Polars' grouped decimal sum would wrap round in silence."""
    items = items_of(series)
    if not items.size or series.has_one_each or _largest(items.storage) * series.counts.max() < arithmetic.SAFE_LIMIT:
        return None
    sizes = np.nan_to_num(np.abs(arithmetic.to_floats(items)))
    too_large = np.bincount(series.owners, sizes, series.size) >= arithmetic.SAFE_LIMIT
    return too_large if too_large.any() else None


def _largest(numbers: Storage) -> float:
    if isinstance(numbers, Split):
        return _largest(numbers.high) + _largest(numbers.low)
    if scaled := numbers.scaled:
        return scaled.bound / 10.0**scaled.places
    return max(abs(float(str(each or 0))) for each in (numbers.series.min(), numbers.series.max()))


def totals(series: Many) -> Storage:
    """Each row's total, with no check for overflow."""
    items = items_of(series)
    if not items.size or series.has_one_each:
        return items.storage if items.size else General(_ZERO)
    room, storage = arithmetic.SAFE_LIMIT / 2 / series.counts.max(), items.storage
    if isinstance(storage, Split) and _largest(storage) < room:
        return General(_added(storage.high, series).series + _added(storage.low, series).series)
    if (scaled := storage.scaled) and _largest(scaled) < room:
        return _added(scaled, series)
    filled = series.counts > 0
    frame = pl.DataFrame({"owner": pl.Series(series.owners).set_sorted(), "item": items.full})
    sums = frame.group_by("owner", maintain_order=True).sum()["item"]
    return General(sums if filled.all() else gather(pl.concat([_ZERO, sums]), np.where(filled, np.cumsum(filled), 0)))


def _added(numbers: Scaled, series: Many) -> Storage:
    if numbers.bound * int(series.counts.max()) >= UNITS_LIMIT:
        # Each half of the bits has room to be added up by itself.
        halves = numbers.units >> 31, numbers.units & (1 << 31) - 1
        high, low = (_added(Scaled(each, numbers.places, 1 << 31), series) for each in halves)
        return General(high.series * _HALF_OF_THE_BITS + low.series)
    sums, filled = np.zeros(series.size, np.int64), series.counts > 0
    sums[filled] = np.add.reduceat(spread(numbers.units, series.items.size), series.offsets[:-1][filled])
    return Scaled(sums, numbers.places)


@builtin("series of anything -> number", says={"count(a)": "the number of {a}"})
def count(site: Site, many: Many) -> Column:
    """How many items or rows there are."""
    return Column(Scaled(many.counts), size=many.size, flags=many.flags)


def _how_many(series: Many, wanted: bool) -> Index:
    return np.bincount(series.owners[items_of(series).where(wanted)], minlength=series.size)


@builtin(
    "series of boolean -> boolean",
    says={
        "any(each)": "for at least one {each}, {item}",
        "not any(each)": "there is not one {each} for which {item}",
        "any(a)": "at least one of {a} is yes",
    },
)
def any_(site: Site, series: Many) -> Column:
    """Whether at least one is true."""
    return Column.of_mask(_how_many(series, True) > 0, series.all_flags)


@builtin(
    "series of boolean -> boolean",
    says={"all(each)": "for each {each}, {item}", "all(a)": "every one of {a} is yes"},
)
def all_(site: Site, series: Many) -> Column:
    """Whether none is false."""
    return Column.of_mask(_how_many(series, False) == 0, series.all_flags)


def _at_rank(series: Many, ranks: Index, descending: bool) -> Storage:
    """For each row, the item of that rank. Where there are too few, anything."""
    storage, exists = items_of(series).storage, ranks <= series.counts
    deepest, scaled = int(ranks[exists].max()), storage.scaled
    is_few_of_many = descending and deepest <= _FEW_RANKS and series.items.size >= _LONG_SERIES * series.size
    if not scaled or not (deepest == 1 or is_few_of_many):
        places = series.offsets[1:] - ranks if descending else series.offsets[:-1] + ranks - 1
        return storage.take(sort_order(series.owners, [storage])[np.where(exists, places, 0)])
    units, found = spread(scaled.units, series.items.size), np.zeros(series.size, np.int64)
    if deepest == 1:
        filled = np.flatnonzero(series.counts)
        found[filled] = (np.maximum if descending else np.minimum).reduceat(units, series.offsets[filled])
    else:
        for row in np.flatnonzero(exists).tolist():
            # Each row's larger items are struck out, which leaves the one wanted as its largest.
            own = units[series.offsets[row] : series.offsets[row + 1]].copy()
            for _ in range(ranks[row] - 1):
                own[own.argmax()] = -UNITS_LIMIT
            found[row] = own[own.argmax()]
    return Scaled(np.where(exists, found, 0), scaled.places)


def _ranked(site: Site, series: Many, ranks: Index, flags: Flags, descending: bool, default: Column | None) -> Column:
    exists = (ranks <= series.counts) & series.sound
    if default is None:
        flags = site.fault(flags, ~exists, FaultKind.LOOKUP_MISS, f"`{site.text}` has too few values to choose from.")
    result = site.blank() if default is None else default
    if exists.any():
        picked = Column(_at_rank(series, ranks, descending), size=series.size)
        result = choose(exists, picked, result)
    assert isinstance(result, Column)
    return result.flagged(flags)


@builtin(
    "series of ordered, number -> ordered",
    "series of ordered, number, ordered -> ordered",
    says={
        "largest(a, 1)": "the largest of {a}",
        "largest(a, 2)": "the second largest of {a}",
        "largest(a, n)": "the item of {a} whose rank from the largest is {n}",
        "largest(a, 1, b)": "the largest of {a}, or {b} if there is none",
        "largest(a, 2, b)": "the second largest of {a}, or {b} if there is none",
        "largest(a, n, b)": "the item of {a} whose rank from the largest is {n}, or {b} if there is none",
    },
)
def largest(site: Site, series: Many, rank: Column, default: Column | None = None) -> Column:
    """The largest (1), the second largest (2), and so on. With too few values: the third argument, or an error."""
    ranks, flags = whole_numbers(site, rank, series.all_flags)
    return _ranked(site, series, ranks, flags, True, default)


def _contenders(series: Stemmed, highest: bool) -> Many:
    """Each row's best of its stem, and then its tip."""
    parts, items = series.parts, items_of(series.parts)
    if items.storage.length <= 1:
        best = identity(items.size)
    else:
        ranks = np.unique(order_keys(items.storage)[0], return_inverse=True)[1]
        # Each part outranks all before it, so that one pass serves them all.
        ranks = parts.owners * items.size + (ranks if highest else items.size - 1 - ranks)
        best = np.maximum.accumulate(np.where(ranks == np.maximum.accumulate(ranks), identity(items.size), 0))
    has_stem = series.lengths > 0
    firsts = Many(np.append(0, np.cumsum(has_stem)), items.take(best[series.stem_ends[has_stem] - 1]), size=series.size)
    return interleave([firsts, series.tips]).with_flags(series.flags)


def _extreme(site: Site, operands: tuple[Column | Many, ...], highest: bool) -> Column:
    if isinstance(series := operands[0], Many):
        flags = series.all_flags
        series = _contenders(series, highest) if isinstance(series, Stemmed) else series
        return _ranked(site, series, np.ones(series.size, np.int64), flags, highest, None)

    def better(best: Column, other: Column) -> Column:
        if not best.size:
            return best
        keep = kernels.calculate(">=" if highest else "<=", best.storage, other.storage)
        data = kernels.select(keep, best.storage, other.storage)
        return Column(data, size=best.size, flags=fl.merge(best.flags, other.flags))

    return reduce(better, (operand for operand in operands if isinstance(operand, Column)))


@builtin(
    "ordered, ordered, ... -> ordered",
    "series of ordered -> ordered",
    says={
        "max($0, sum(each))": "the total, for each {each}, of {item}, or nothing if that total is negative",
        "max($0, a - b - c)": "the result of {a} less {b} less {c}, or nothing if that comes out negative",
        "max($0, a - b)": "the amount, if any, by which {a} exceeds {b}",
        "max($0, a)": "{a}, or nothing if that comes out negative",
        "max(moment, b)": "the later of {moment} and {b}",
        "max(a, b)": "the higher of {a} and {b}",
        "max(concat([a], b))": "the highest of {a} and all of {b}",
        "max(several)": "the highest of {several}",
        "max(a)": "the highest of {a}",
    },
)
def max_(site: Site, *operands: Column | Many) -> Column:
    """The highest, or the latest."""
    return _extreme(site, operands, highest=True)


@builtin(
    "ordered, ordered, ... -> ordered",
    "series of ordered -> ordered",
    says={
        "min(moment, b)": "the earlier of {moment} and {b}",
        "min(a, b)": "the lower of {a} and {b}",
        "min(concat([a], b))": "the lowest of {a} and all of {b}",
        "min(several)": "the lowest of {several}",
        "min(a)": "the lowest of {a}",
    },
)
def min_(site: Site, *operands: Column | Many) -> Column:
    """The lowest, or the earliest."""
    return _extreme(site, operands, highest=False)
