"""Sorting, by way of whole numbers that are in the same order as the values."""

from collections.abc import Sequence

import numpy as np
import polars as pl

from interpreter.runtime.indexes import Index, identity, pick, rows_where
from interpreter.runtime.storage import UNITS_LIMIT, Coded, Storage

# A table with a slot for every possible key is quicker than a sort, until it is this many times the rows.
_SLOTS_PER_ROW = 4


def order_keys(storage: Storage) -> Index:
    """Equal where the values are equal, and in their order. None is negative."""
    if isinstance(storage, Coded):
        return order_keys(storage.values).take(storage.codes)
    if scaled := storage.scaled:
        return scaled.units - int(scaled.units.min(initial=UNITS_LIMIT))
    if storage.dtype == pl.Boolean:
        return storage.mask.astype(np.int64)
    return storage.series.rank("dense").fill_null(0).to_numpy().astype(np.int64)


def joint_keys(owners: Index, columns: Sequence[Storage]) -> Index:
    """One key for each row that orders it by its owner, and then by each of the columns."""
    joint = owners
    for column in (each for each in columns if each.length > 1):
        keys = order_keys(column)
        if (int(joint.max()) + 1) * (span := int(keys.max()) + 1) >= UNITS_LIMIT:
            joint, keys = (np.unique(each, return_inverse=True)[1] for each in (joint, keys))
            span = len(keys)
        joint = joint * span
        joint += keys
    return joint


def _order_of_distinct(keys: Index) -> Index | None:
    """None if a key repeats, or the keys are spread too thinly."""
    if (span := int(keys.max()) + 1) > _SLOTS_PER_ROW * len(keys):
        return None
    slots = np.full(span, -1, np.int32)
    slots[keys] = identity(len(keys))
    filled = slots >= 0
    return slots.take(np.flatnonzero(filled)).astype(np.int64) if np.count_nonzero(filled) == len(keys) else None


def _is_ordered(keys: Index) -> bool:
    return bool((keys[1:] >= keys[:-1]).all())


def stable_order(keys: Index) -> Index:
    if _is_ordered(keys):
        return identity(len(keys))
    bits = len(keys).bit_length()
    if int(keys.max()) + 1 << bits >= UNITS_LIMIT:
        return np.argsort(keys, kind="stable")
    # With the row number in the low bits, a plain sort is stable, and several times faster than an argsort.
    packed = keys << bits | identity(len(keys))
    packed.sort()
    return packed & (1 << bits) - 1


def grouped_order(keys: Index) -> tuple[Index, Index]:
    """The stable order, and where in it each run of equal keys begins, with the end of the last."""
    if not _is_ordered(keys) and (order := _order_of_distinct(keys)) is not None:
        return order, identity(len(keys) + 1)
    order, begins = stable_order(keys), np.ones(len(keys) + 1, bool)
    keys = pick(keys, order)
    np.not_equal(keys[1:], keys[:-1], out=begins[1:-1])
    return order, rows_where(begins)


def sort_order(owners: Index, columns: Sequence[Storage]) -> Index:
    """The stable order by owner and then by the columns."""
    return stable_order(joint_keys(owners, columns))
