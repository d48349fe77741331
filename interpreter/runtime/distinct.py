"""Working on a column with flags once for each distinct value, as the kernels do for its storage alone."""

from collections.abc import Callable
from typing import TypeVar

from interpreter.columns.storage import Coded
from interpreter.runtime.values import Column, Expanded, Value

V = TypeVar("V", bound=Value)


def per_value(function: Callable[..., V], *operands: Value) -> V:
    """`function` must treat each row by itself, and raise no fault: it may see values that no row has."""
    if (model := next((each for each in operands if isinstance(each, Expanded)), None)) is None:
        return function(*operands)
    shorts = [_shortened(each, model) for each in operands]
    return function(*shorts).take(model.codes) if all(shorts) else function(*operands)


def _shortened(column: Value, model: Expanded) -> Column | None:
    if not isinstance(column, Column):
        return None
    size, storage = model.short.size, column.storage
    if isinstance(column, Expanded):
        return column.short if column.codes is model.codes and column.short.size == size else None
    if column.flags or column.entries is not None:
        return None
    if isinstance(storage, Coded) and storage.codes is model.codes and storage.values.length == size:
        return Column(storage.values, size=size)
    return Column(storage, size=size) if storage.length == 1 else None
