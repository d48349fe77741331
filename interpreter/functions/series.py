"""Functions of ordered series. The oldest item comes first."""

import numpy as np

from interpreter.columns.indexes import identity, spread
from interpreter.columns.ordering import sort_order
from interpreter.columns.storage import Scaled
from interpreter.functions.aggregates import items_of
from interpreter.runtime import arithmetic
from interpreter.runtime import flags as fl
from interpreter.runtime.arithmetic import whole_numbers
from interpreter.runtime.combine import interleave, stemmed
from interpreter.runtime.flags import FaultKind, Index
from interpreter.runtime.many import Many, Stemmed
from interpreter.runtime.registry import builtin
from interpreter.runtime.scope import Site
from interpreter.runtime.values import Column


@builtin(
    "series of anything, series of anything, ... -> series of anything",
    says={
        "concat(a, [b])": "{a}, with {b} added at the end",
        "concat(a, b)": "{a}, followed by {b}",
        "concat(several)": "the list that joins {several}",
    },
)
def concat(site: Site, *many: Many) -> Many:
    """Series, or tables with the same fields, end to end."""
    return interleave(many)


@builtin(
    "series of anything, number -> series of anything",
    says={"first(a, 1)": "the first, if any, of {a}", "first(a, n)": "the first items of {a} up to a count of {n}"},
)
def first(site: Site, many: Many, count: Column) -> Many:
    """The first so many items, or all of them if there are fewer."""
    wanted, flags = whole_numbers(site, count, many.flags, least=0)
    return many.slices(many.offsets[:-1], np.minimum(wanted, many.counts), flags)


@builtin(
    "series of anything, number -> series of anything",
    says={"last(a, 1)": "the last, if any, of {a}", "last(a, n)": "the newest of {a} as far back as {n}"},
)
def last(site: Site, many: Many, count: Column) -> Many:
    """The newest so many items, or all of them if there are fewer."""
    wanted, flags = whole_numbers(site, count, many.flags)
    counts = np.minimum(wanted, many.counts)
    return many.slices(many.offsets[1:] - counts, counts, flags)


@builtin("series of amount -> series of amount", says={"changes(a)": "the successive changes in {a}"})
def changes(site: Site, series: Many) -> Many:
    """Each item less the one before it: one item shorter than the series."""
    if isinstance(series, Stemmed):
        # With the last item of its stem before it, a tip has all its own changes.
        parts = series.with_longer_tips(1).parts
        found = changes(Site(site.scope.inner(np.zeros(parts.size, np.int64)), site.node), parts)
        if not fl.has_fault(found.items.flags):
            return Stemmed(found, series.which, np.maximum(series.lengths - 1, 0), flags=series.flags)
    later = np.flatnonzero(identity(series.items.size) > np.repeat(series.offsets[:-1], series.counts))
    owners, items = series.owners[later], items_of(series)
    per_item = Site(site.scope.inner(owners), site.node)
    differences = arithmetic.apply(per_item, "-", items.take(later), items.take(later - 1))
    return Many.grouped(owners, differences, series.size, series.flags)


@builtin(
    "series of ordered, number -> series of ordered",
    says={"rolling_max(a, n)": "the running peaks of {a} over a span of {n}"},
)
def rolling_max(site: Site, series: Many, length: Column) -> Many:
    """For each item, the highest of the run of that length that ends with it. Early runs are shorter."""
    lengths, flags = whole_numbers(site, length, series.all_flags)
    if not isinstance(series, Stemmed) or len(np.unique(lengths)) != 1:
        return _peaks(series, lengths).with_flags(flags)
    longer = series.with_longer_tips(int(lengths[0]) - 1)
    peaks = _peaks(longer.parts, np.full(longer.parts.size, lengths[0]))
    found = Stemmed(peaks, series.which, longer.lengths)
    tips = found.slices(found.offsets[:-1] + series.lengths, series.counts - series.lengths, None)
    return stemmed(found.stems, series.which, series.lengths, tips, flags)


def _peaks(series: Many, lengths: Index) -> Many:
    items = items_of(series)
    starts, wanted = np.repeat(series.offsets[:-1], series.counts), np.repeat(lengths, series.counts)

    def highest(best: Index) -> Index:
        """Each pass doubles the run."""
        covered = 1
        while covered < lengths.max(initial=0):
            earlier = identity(items.size) - np.clip(wanted - covered, 0, covered)
            best, covered = np.maximum(best, best.take(np.maximum(earlier, starts))), covered * 2
        return best

    if items.size and (scaled := items.storage.scaled):
        peaks = Column(Scaled(highest(spread(scaled.units, items.size)), scaled.places, scaled.bound), size=items.size)
    else:
        # Polars has no rolling maximum for decimals, so ranks stand in for them.
        order = sort_order(series.owners, [items.storage])
        peaks = items.with_flags(None).take(order[highest(np.argsort(order))])
    return Many(series.offsets, peaks.flagged(items.flags), size=series.size)


def _average(site: Site, series: Many, decay: Column | None, squares: bool) -> Column:
    numbers, flags = arithmetic.to_floats(items_of(series)), series.all_flags
    weights = np.ones(len(numbers))
    if decay is not None:
        decays = arithmetic.to_floats(decay)
        usable = (decays > 0) & (decays <= 1)
        message = f"`{site.text}` needs a decay above 0 and at most 1."
        flags = site.fault(fl.merge(flags, decay.flags), ~usable, FaultKind.REFUSED, message)
        ages = series.offsets[1:][series.owners] - 1 - np.arange(len(numbers))
        weights = np.where(usable, decays, 1)[series.owners] ** ages
    flags = site.fault(flags, series.counts == 0, FaultKind.DIVISION_BY_ZERO, f"`{site.text}` averages no values.")
    totals = np.bincount(series.owners, weights * (numbers**2 if squares else numbers), series.size)
    # The newest weight is 1, so the floor only spares an empty series its division by zero.
    means = totals / np.maximum(np.bincount(series.owners, weights, series.size), 1)
    return arithmetic.from_floats(site, np.sqrt(means) if squares else means, flags)


@builtin(
    "series of amount, number -> amount",
    says={"ewma(a, decay)": "the average, weighted towards the newest by {decay}, of {a}"},
)
def ewma(site: Site, series: Many, decay: Column) -> Column:
    """The weighted average, to 15 digits: the newest item weighs 1, the one before it `decay`, then its square."""
    return _average(site, series, decay, squares=False)


@builtin(
    "series of amount -> amount",
    "series of amount, number -> amount",
    says={
        "root_mean_square(a)": "the root mean square of {a}",
        "root_mean_square(a, decay)": "the root mean square, weighted towards the newest by {decay}, of {a}",
    },
)
def root_mean_square(site: Site, series: Many, decay: Column | None = None) -> Column:
    """The root of the average square, to 15 digits. With a decay, the average is an `ewma`."""
    return _average(site, series, decay, squares=True)
