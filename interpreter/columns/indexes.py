"""Row numbers. "Every row, in order" is the commonest index, and is known on sight, so it never costs a copy."""

from functools import lru_cache
from typing import Any, TypeVar
from weakref import WeakValueDictionary, ref

import numpy as np
from numpy.typing import NDArray

from interpreter.columns.halving import taken

Index = NDArray[np.int64]
Mask = NDArray[np.bool_]
Array = TypeVar("Array", bound=NDArray[Any])

_identities: WeakValueDictionary[int, Index] = WeakValueDictionary()
# An index that is still in use is not made again. That saves a pass, and columns with the same one work as a pair.
_owners: WeakValueDictionary[bytes, Index] = WeakValueDictionary()
_composed: dict[tuple[int, int], tuple[ref[Index], ...]] = {}


def identity(size: int) -> Index:
    if (index := _identities.get(size)) is None:
        index = _identities[size] = _counting(int(size).bit_length())[:size]
    return index


@lru_cache(maxsize=32)
def _counting(bits: int) -> Index:
    numbers = np.arange(1 << bits)
    numbers.flags.writeable = False
    return numbers


def is_identity(index: Index, size: int) -> bool:
    return _identities.get(size) is index


def pick(array: Array, index: Index) -> Array:
    return array if is_identity(index, len(array)) else taken(array, index)


def compose(outer: Index, inner: Index) -> Index:
    if is_identity(outer, len(outer)):
        return inner
    if is_identity(inner, len(outer)):
        return outer
    key = id(outer), id(inner)
    first, second, result = [each() for each in _composed.get(key, ())] or [None] * 3
    if first is not outer or second is not inner or result is None:
        result = taken(outer, inner)
        _composed[key] = ref(outer), ref(inner), ref(result, lambda _: _composed.pop(key, None))
    return result


def owners_between(offsets: Index) -> Index:
    """For each item, the row whose stretch it lies in."""
    key = offsets.tobytes() if len(offsets) < offsets[-1] // 8 else b""
    if (owners := _owners.get(key)) is None:
        owners = np.repeat(identity(len(offsets) - 1), np.diff(offsets))
        if key:
            _owners[key] = owners
    return owners


def rows_where(mask: Mask) -> Index:
    return identity(len(mask)) if mask.all() else np.flatnonzero(mask)


def spread(array: Array, size: int) -> Array:
    """An array of length one stands for every row."""
    return array if len(array) == size else np.full(size, array[0])  # type: ignore[return-value]


def runs(starts: Index, counts: Index) -> Index:
    """So many consecutive rows from each start, end to end."""
    ends = np.cumsum(counts)
    total, shifts = int(ends[-1]) if len(ends) else 0, starts - (ends - counts)
    return np.repeat(shifts, counts) + identity(total) if shifts[counts > 0].any() else identity(total)
