"""Values that the caller puts in place of a rule's own."""

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING

import numpy as np
import polars as pl

from interpreter.display import Plain
from interpreter.runtime.combine import choose
from interpreter.runtime.rows import Row
from interpreter.runtime.values import Column, Value, dtype_of
from interpreter.types import MONEY, RowType, Scalar

if TYPE_CHECKING:
    from interpreter.runtime.instance import Instance

# For each rule, values by address. The empty address means every row; any other is a row's path, or the name of
# one entry in a row of values.
Pins = Mapping[str, Mapping[tuple[str, ...], Plain]]


def pinned(instance: "Instance", name: str, calculate: Callable[[], Value]) -> tuple[Value, bool]:
    """The rule's value with its pins applied, and whether its formula had to be evaluated."""
    pins, type_, size = instance.run.pins.get(name), instance.run.program.types[name], instance.size
    # An amount belongs to the actual rows; a rate or a switch holds inside `with` too.
    if not pins or (type_ == MONEY and not instance.actual):
        return calculate(), True
    if isinstance(type_, RowType):
        row = calculate()
        assert isinstance(row, Row)
        entries = {
            entry: Column.constant(pins[entry,], kind, size)
            if (entry,) in pins and isinstance(kind, Scalar)
            else row.field(entry)
            for entry, kind in type_.fields.items()
        }
        return Row.of(entries, size), True
    assert isinstance(type_, Scalar)
    if list(pins) == [()]:
        return Column.constant(pins[()], type_, size), False
    values = [pins.get(instance.path(row), pins.get(())) for row in range(size)]
    column = Column(pl.Series(values, dtype=dtype_of(type_)), size=size)
    covered = np.array([value is not None for value in values], bool)
    return (column, False) if covered.all() else (choose(covered, column, calculate()), True)
