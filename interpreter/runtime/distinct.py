"""Working on a column with flags once for each distinct value, as the kernels do for its storage alone."""

from collections.abc import Callable

from interpreter.runtime.storage import Coded
from interpreter.runtime.values import Column, Expanded


def per_value(function: Callable[..., Column], *columns: Column) -> Column:
    """`function` must treat each row by itself, and raise no fault: it may see values that no row has."""
    if (model := next((each for each in columns if isinstance(each, Expanded)), None)) is None:
        return function(*columns)
    shorts = [_shortened(each, model) for each in columns]
    return function(*shorts).take(model.codes) if all(shorts) else function(*columns)


def _shortened(column: Column, model: Expanded) -> Column | None:
    size, storage = model.short.size, column.storage
    if isinstance(column, Expanded):
        return column.short if column.codes is model.codes and column.short.size == size else None
    if column.flags:
        return None
    if isinstance(storage, Coded) and storage.codes is model.codes and storage.values.length == size:
        return Column(storage.values, size=size)
    return Column(storage, size=size) if storage.length == 1 else None
