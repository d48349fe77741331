"""Values at run time. Each stands for `size` rows at once: every book, every position, every subject."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Self

import numpy as np
import polars as pl

from interpreter.display import Plain
from interpreter.runtime import flags as fl
from interpreter.runtime.flags import Flags, Index, Mask
from interpreter.syntax.literals import DIGITS, PLACES
from interpreter.types import Scalar

if TYPE_CHECKING:
    from interpreter.runtime.scope import Scope

# One scale for every number: Polars multiplies at the larger scale of its operands and would round 1.25 * 0.05.
DECIMAL = pl.Decimal(DIGITS, PLACES)
_DTYPES: dict[str, pl.DataType] = {
    "money": DECIMAL,
    "number": DECIMAL,
    "boolean": pl.Boolean(),
    "date": pl.Date(),
    "time": pl.Int64(),
    "text": pl.String(),
    "choice": pl.String(),
}


def dtype_of(type_: Scalar) -> pl.DataType:
    return _DTYPES[type_.kind]


@dataclass(eq=False, kw_only=True)
class Value:
    size: int
    flags: Flags = None

    def take(self, index: Index) -> Self:
        return replace(self, size=len(index), flags=fl.take(self.flags, index))

    def with_flags(self, flags: Flags) -> Self:
        return self if flags is self.flags else replace(self, flags=flags)

    def flagged(self, *more: Flags) -> Self:
        return self.with_flags(fl.merge(self.flags, *more))

    @property
    def sound(self) -> Mask:
        return fl.sound(self.flags, self.size)


@dataclass(eq=False)
class Column(Value):
    """Plain values. Data of length one stands for every row."""

    data: pl.Series

    @classmethod
    def constant(cls, value: Plain | None, type_: Scalar, size: int) -> "Column":
        return cls(pl.Series([value], dtype=dtype_of(type_)), size=size)

    @classmethod
    def of_mask(cls, mask: Mask, flags: Flags = None) -> "Column":
        return cls(pl.Series(mask), size=len(mask), flags=flags)

    def take(self, index: Index) -> "Column":
        data = self.data if len(self.data) == 1 else gather(self.data, index)
        return Column(data, size=len(index), flags=fl.take(self.flags, index))

    @property
    def full(self) -> pl.Series:
        return self.data if len(self.data) == self.size else self.data.new_from_index(0, self.size)

    def where(self, wanted: bool) -> Mask:
        """The rows that have a value, and whose value is `wanted`."""
        return to_mask(self.data if wanted else ~self.data, self.size) & self.sound

    def at(self, row: int) -> Plain:
        value: Plain = self.data[0 if len(self.data) == 1 else row]
        return value


class Rows(ABC):
    """Whatever has fields: an input table, records, or the rows of a level."""

    size: int

    @abstractmethod
    def field(self, name: str) -> Value: ...

    def place(self, row: int) -> str:
        """Words that let a reader find the row."""
        return ""


class LazyRows(Rows):
    def __init__(
        self, size: int, compute: Callable[[str], Value], place: Callable[[int], str] = lambda row: ""
    ) -> None:
        self.size, self._compute, self._place = size, compute, place
        self._fields: dict[str, Value] = {}

    def field(self, name: str) -> Value:
        if name not in self._fields:
            self._fields[name] = self._compute(name)
        return self._fields[name]

    def place(self, row: int) -> str:
        return self._place(row)


@dataclass(eq=False)
class Row(Value):
    """Pointers into `rows`; with no index, row i is row i. A field is gathered only when it is read."""

    rows: Rows
    index: Index | None = None

    @classmethod
    def of(cls, fields: Mapping[str, Value], size: int) -> "Row":
        return cls(LazyRows(size, fields.__getitem__), size=size)

    def take(self, index: Index) -> "Row":
        pointers = index if self.index is None else self.index[index]
        return Row(self.rows, pointers, size=len(index), flags=fl.take(self.flags, index))

    def field(self, name: str) -> Value:
        value = self.rows.field(name)
        return (value if self.index is None else value.take(self.index)).flagged(self.flags)

    def pointer(self, row: int) -> int:
        return row if self.index is None else int(self.index[row])

    def place(self, row: int) -> str:
        return self.rows.place(self.pointer(row))


@dataclass(eq=False)
class Many(Value):
    """A table or a series for each row: row i owns the items from offsets[i] up to offsets[i + 1]."""

    offsets: Index
    items: Value
    # Where a comprehension made the items: its scope, and each item's row in it. This is how an item gets a name.
    made_in: "tuple[Scope, Index] | None" = field(default=None, repr=False)

    @classmethod
    def grouped(cls, owners: Index, items: Value, size: int, flags: Flags = None) -> "Many":
        """`owners` must be in ascending order."""
        return cls(np.searchsorted(owners, np.arange(size + 1)), items, size=size, flags=flags)

    @cached_property
    def counts(self) -> Index:
        return np.diff(self.offsets)

    @cached_property
    def owners(self) -> Index:
        return np.repeat(np.arange(self.size), self.counts)

    @property
    def all_flags(self) -> Flags:
        """Its own flags and those of its items."""
        return fl.merge(self.flags, fl.fold(self.items.flags, self.owners, self.size))

    def take(self, index: Index) -> "Many":
        if len(index) == self.size and (index == np.arange(self.size)).all():
            return self
        return self.slices(self.offsets[index], self.counts[index], fl.take(self.flags, index))

    def slices(self, starts: Index, counts: Index, flags: Flags) -> "Many":
        offsets = np.concatenate(([0], np.cumsum(counts)))
        picked = np.repeat(starts - offsets[:-1], counts) + np.arange(offsets[-1])
        made_in = self.made_in and (self.made_in[0], self.made_in[1][picked])
        return Many(offsets, self.items.take(picked), made_in, size=len(counts), flags=flags)

    def item_place(self, item: int) -> str:
        if self.made_in:
            return self.made_in[0].place(int(self.made_in[1][item]))
        return self.items.place(item) if isinstance(self.items, Row) else ""


def gather(data: pl.Series, index: Index) -> pl.Series:
    return data[pl.Series(index)] if len(index) else data.clear()


def to_mask(data: pl.Series, size: int) -> Mask:
    """Nulls count as false."""
    return np.broadcast_to((data.fill_null(False) if data.has_nulls() else data).to_numpy(), size)


def sort_order(owners: Index, keys: Sequence[pl.Series], descending: bool = False) -> Index:
    """The stable order by owner and then by the keys."""
    frame = pl.DataFrame({"owner": owners} | {f"key{number}": key for number, key in enumerate(keys)})
    directions = [False] + [descending] * len(keys)
    order = pl.arg_sort_by(frame.columns, descending=directions, nulls_last=True, maintain_order=True)
    return frame.select(order).to_series().to_numpy().astype(np.int64)
