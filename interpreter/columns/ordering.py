"""Sorting, by way of whole numbers that are in the same order as the values."""

from collections.abc import Callable, Sequence
from itertools import pairwise

import numpy as np
import polars as pl

from interpreter.columns.halving import in_halves, is_long
from interpreter.columns.indexes import Index, identity, is_identity, owners_between, pick, rows_where
from interpreter.columns.storage import UNITS_LIMIT, Coded, Storage

# A table with a slot for every possible key is quicker than a sort, until it is this many times the rows.
_SLOTS_PER_ROW = 4
# About this many rows are sorted at a time, so that the work stays in the processor's cache.
_BLOCK_ROWS = 1 << 15


def order_keys(storage: Storage) -> tuple[Index, int]:
    """Equal where the values are equal, and in their order. None is negative, and all are under the second."""
    if isinstance(storage, Coded):
        ranks, span = order_keys(storage.values)
        return storage.codes if np.array_equal(ranks, identity(len(ranks))) else ranks.take(storage.codes), span
    if scaled := storage.scaled:
        keys = scaled.units - int(scaled.units.min(initial=UNITS_LIMIT))
    elif storage.dtype == pl.Date:
        keys = storage.days - int(storage.days.min(initial=UNITS_LIMIT))
    elif storage.dtype == pl.Boolean:
        keys = storage.mask.astype(np.int64)
    elif storage.length <= 1 or not storage.series.ne_missing(storage.series.head(1)).any():
        keys = np.zeros(storage.length, np.int64)
    elif not storage.series.has_nulls() and _rises(storage.series):
        keys = identity(storage.length)
    else:
        keys = storage.series.rank("dense").fill_null(0).to_numpy().astype(np.int64)
    return keys, int(keys.max(initial=0)) + 1


def _rises(series: pl.Series) -> bool:
    return series.is_sorted() and bool((series.slice(1) != series.head(-1)).all())


def _block_bounds(owners: Index) -> list[slice]:
    """Whole owners at a time."""
    cuts = dict.fromkeys([*np.searchsorted(owners, owners[::_BLOCK_ROWS]).tolist(), len(owners)])
    return [slice(start, end) for start, end in pairwise(cuts)]


def _joint_keys(owners: Index, keyed: Sequence[tuple[Index, int]], rows: slice) -> Index:
    """For each row of a block, one key that orders it by owner and then by column."""
    joint: Index = owners[rows] - owners[rows.start]
    room = int(joint[-1]) + 1
    for every, span in keyed:
        keys = every[rows]
        if room * span >= UNITS_LIMIT:
            joint, keys = (np.unique(each, return_inverse=True)[1] for each in (joint, keys))
            room = span = len(keys)
        joint *= span
        joint += keys
        room *= span
    return joint


def _by_blocks(owners: Index, columns: Sequence[Storage], order_of: Callable[[Index, slice], Index]) -> Index:
    """Each block's own order, end to end. It is the identity if every block is in order."""
    keyed = [order_keys(each) for each in columns if each.length > 1]
    blocks, unmoved = _block_bounds(owners), list[slice]()
    whole, every = np.empty(len(owners), np.int64), identity(len(owners))

    def sort(some: slice) -> None:
        for rows in blocks[some]:
            own = order_of(_joint_keys(owners, keyed, rows), rows)
            if is_identity(own, len(own)):
                unmoved.append(rows)
            else:
                np.add(own, rows.start, out=whole[rows])

    if is_long(len(owners)):
        in_halves(sort, len(blocks))
    else:
        sort(slice(None))
    if len(unmoved) == len(blocks):
        return every
    for rows in unmoved:
        whole[rows] = every[rows]
    return whole


def _order_of_distinct(keys: Index) -> Index | None:
    """None if a key repeats, or the keys are spread too thinly."""
    if (span := int(keys.max()) + 1) > _SLOTS_PER_ROW * len(keys):
        return None
    slots = np.full(span, -1)
    slots[keys] = identity(len(keys))
    filled = np.flatnonzero(slots >= 0)
    return slots.take(filled) if len(filled) == len(keys) else None


def _is_ordered(keys: Index) -> bool:
    return bool((keys[1:] >= keys[:-1]).all())


def stable_order(keys: Index) -> Index:
    if _is_ordered(keys):
        return identity(len(keys))
    bits = len(keys).bit_length()
    if (span := int(keys.max()) + 1) <= 2**16 and keys.min() >= 0:
        # NumPy sorts such short numbers by counting them.
        return np.argsort(keys.astype(np.uint16), kind="stable")
    if span << bits >= UNITS_LIMIT:
        return np.argsort(keys, kind="stable")
    # With the row number in the low bits, a plain sort is stable, and several times faster than an argsort.
    packed = keys << bits | identity(len(keys))
    packed.sort()
    return packed & (1 << bits) - 1


def grouped_order(offsets: Index, columns: Sequence[Storage]) -> tuple[Index, Index]:
    """The stable order by the columns within each stretch of rows, and where in it each run of equal keys begins,
    with the end of the last."""
    order = identity(int(offsets[-1]))
    if all(each.length <= 1 for each in columns):
        return order, np.unique(offsets)
    begins = np.ones(len(order) + 1, bool)

    def order_of(keys: Index, rows: slice) -> Index:
        if _is_ordered(keys) or (own := _order_of_distinct(keys)) is None:
            own = stable_order(keys)
            keys = pick(keys, own)
            np.not_equal(keys[1:], keys[:-1], out=begins[rows.start + 1 : rows.stop])
        return own

    return _by_blocks(owners_between(offsets), columns, order_of), rows_where(begins)


def sort_order(owners: Index, columns: Sequence[Storage]) -> Index:
    """The stable order by the columns within each owner. The owners are in order."""
    return _by_blocks(owners, columns, lambda keys, _: stable_order(keys))
