"""Functions that bring many values down to one, exactly."""

from functools import reduce

import numpy as np
import polars as pl

from interpreter.functions.registry import builtin, whole_numbers
from interpreter.runtime import arithmetic
from interpreter.runtime import flags as fl
from interpreter.runtime.combine import choose
from interpreter.runtime.flags import FaultKind, Flags, Index
from interpreter.runtime.scope import Site
from interpreter.runtime.values import DECIMAL, Column, Many, gather, sort_order, to_mask

_ZERO = pl.Series([0], dtype=DECIMAL)


def items_of(series: Many) -> Column:
    assert isinstance(series.items, Column)
    return series.items


@builtin("series of amount -> amount")
def sum_(site: Site, series: Many) -> Column:
    """The total; zero for an empty series."""
    items, flags = items_of(series), series.all_flags
    if not items.size:
        return Column(_ZERO, size=series.size, flags=flags)
    # Polars' grouped decimal sum wraps round in silence, so overflow is looked for first.
    if float(str(items.data.abs().max() or 0)) * series.counts.max() >= arithmetic.SAFE_LIMIT:
        sizes = np.nan_to_num(np.abs(arithmetic.to_floats(items)))
        too_large = np.bincount(series.owners, sizes, series.size) >= arithmetic.SAFE_LIMIT
        flags, items = arithmetic.overflow(site, flags, too_large), arithmetic.without(items, too_large[series.owners])
    if (series.counts == 1).all():
        return Column(items.data, size=series.size, flags=flags)
    frame = pl.DataFrame({"owner": pl.Series(series.owners).set_sorted(), "item": items.full})
    totals = frame.group_by("owner", maintain_order=True).sum()["item"]
    if len(totals) < series.size:
        filled = series.counts > 0
        totals = gather(pl.concat([_ZERO, totals]), np.where(filled, np.cumsum(filled), 0))
    return Column(totals, size=series.size, flags=flags)


@builtin("series of anything -> number")
def count(site: Site, many: Many) -> Column:
    """How many items or rows there are."""
    return Column(pl.Series(many.counts).cast(DECIMAL), size=many.size, flags=many.flags)


def _how_many(series: Many, wanted: bool) -> Index:
    return np.bincount(series.owners[items_of(series).where(wanted)], minlength=series.size)


@builtin("series of boolean -> boolean")
def any_(site: Site, series: Many) -> Column:
    """Whether at least one is true."""
    return Column.of_mask(_how_many(series, True) > 0, series.all_flags)


@builtin("series of boolean -> boolean")
def all_(site: Site, series: Many) -> Column:
    """Whether none is false."""
    return Column.of_mask(_how_many(series, False) == 0, series.all_flags)


def _ranked(site: Site, series: Many, ranks: Index, flags: Flags, descending: bool, default: Column | None) -> Column:
    items, exists = items_of(series), ranks <= series.counts
    if default is None:
        flags = site.fault(flags, ~exists, FaultKind.LOOKUP_MISS, f"`{site.text}` has too few values to choose from.")
    result = site.blank() if default is None else default
    if exists.any():
        order = sort_order(series.owners, [items.full], descending)
        result = choose(exists, items.take(order[np.where(exists, series.offsets[:-1] + ranks - 1, 0)]), result)
    assert isinstance(result, Column)
    return result.flagged(flags)


@builtin("series of ordered, number -> ordered", "series of ordered, number, ordered -> ordered")
def largest(site: Site, series: Many, rank: Column, default: Column | None = None) -> Column:
    """The largest (1), the second largest (2), and so on. With too few values: the third argument, or an error."""
    ranks, flags = whole_numbers(site, rank, series.all_flags)
    return _ranked(site, series, ranks, flags, True, default)


def _extreme(site: Site, operands: tuple[Column | Many, ...], highest: bool) -> Column:
    if isinstance(series := operands[0], Many):
        return _ranked(site, series, np.ones(series.size, np.int64), series.all_flags, highest, None)

    def better(best: Column, other: Column) -> Column:
        keep = to_mask(best.data >= other.data if highest else best.data <= other.data, best.size)
        data = best.data.zip_with(pl.Series(keep), other.data) if best.size else best.data
        return Column(data, size=best.size, flags=fl.merge(best.flags, other.flags))

    return reduce(better, (operand for operand in operands if isinstance(operand, Column)))


@builtin("ordered, ordered, ... -> ordered", "series of ordered -> ordered")
def max_(site: Site, *operands: Column | Many) -> Column:
    """The highest, or the latest."""
    return _extreme(site, operands, highest=True)


@builtin("ordered, ordered, ... -> ordered", "series of ordered -> ordered")
def min_(site: Site, *operands: Column | Many) -> Column:
    """The lowest, or the earliest."""
    return _extreme(site, operands, highest=False)
