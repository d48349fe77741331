"""Work on a very long array, shared between two cores. NumPy lets go of Python's lock while it does each half."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any, TypeVar

import numpy as np
import polars as pl
from numpy.typing import DTypeLike, NDArray

Result = TypeVar("Result")
Array = TypeVar("Array", bound=NDArray[Any])

# Below this, starting a thread costs about as much as it saves.
_WORTH_A_THREAD = 1 << 19


def is_long(size: int) -> bool:
    return size >= _WORTH_A_THREAD and pl.thread_pool_size() > 1


def in_halves(work: Callable[[slice], Result], size: int) -> tuple[Result, Result]:
    with ThreadPoolExecutor(1) as pool:
        second = pool.submit(work, slice(size // 2, size))
        return work(slice(0, size // 2)), second.result()


def taken(array: Array, index: NDArray[np.int64]) -> Array:
    if not is_long(len(index)) or array.ndim > 1:
        return array.take(index)  # type: ignore[return-value]
    out = np.empty(len(index), array.dtype)
    # In any other mode that allows -1, NumPy would write to a copy first.
    in_halves(lambda part: array.take(index[part], out=out[part], mode="wrap"), len(index))
    return out  # type: ignore[return-value]


def applied(function: np.ufunc, dtype: DTypeLike, *operands: NDArray[Any]) -> NDArray[Any]:
    """An operand of length one stands for every row."""
    if not is_long(size := max(map(len, operands))):
        return np.asarray(function(*operands))
    out = np.empty(size, dtype)
    in_halves(lambda part: function(*(each if len(each) == 1 else each[part] for each in operands), out[part]), size)
    return out
