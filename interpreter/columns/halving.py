"""Work on a very long array, shared between two cores. NumPy lets go of Python's lock while it does each half."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any, TypeVar

import numpy as np
import polars as pl
from numpy.typing import NDArray

Array = TypeVar("Array", bound=NDArray[Any])

# Below this, starting a thread costs about as much as it saves.
_WORTH_A_THREAD = 1 << 19


def is_long(size: int) -> bool:
    return size >= _WORTH_A_THREAD and pl.thread_pool_size() > 1


def in_halves(work: Callable[[slice], object], size: int) -> None:
    with ThreadPoolExecutor(1) as pool:
        second = pool.submit(work, slice(size // 2, size))
        work(slice(0, size // 2))
        second.result()


def taken(array: Array, index: NDArray[np.int64]) -> Array:
    if not is_long(len(index)) or array.ndim > 1:
        return array.take(index)  # type: ignore[return-value]
    out = np.empty(len(index), array.dtype)
    # In any other mode that allows -1, NumPy would write to a copy first.
    in_halves(lambda part: array.take(index[part], out=out[part], mode="wrap"), len(index))
    return out  # type: ignore[return-value]


def multiplied(first: NDArray[np.int64], second: NDArray[np.int64]) -> NDArray[np.int64]:
    """A factor of length one stands for every row."""
    if not is_long(size := max(len(first), len(second))):
        return first * second
    (a, b), out = np.broadcast_arrays(first, second), np.empty(size, np.int64)
    in_halves(lambda part: np.multiply(a[part], b[part], out=out[part]), size)
    return out
