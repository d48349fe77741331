"""Values at run time. Each stands for `size` rows at once: every book, every position, every subject."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from copy import copy
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING, Self

import numpy as np
import polars as pl

from interpreter.display import Plain
from interpreter.runtime import flags as fl
from interpreter.runtime.flags import Flags, Index, Mask
from interpreter.runtime.indexes import compose, identity, is_identity, owners_between, runs, spread
from interpreter.runtime.storage import DECIMAL as DECIMAL
from interpreter.runtime.storage import Bits, General, Storage, is_set_at, mask_at
from interpreter.types import Scalar

if TYPE_CHECKING:
    from interpreter.runtime.scope import Scope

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
        taken = copy(self)
        taken.size, taken.flags = len(index), fl.take(self.flags, index)
        return taken

    def with_flags(self, flags: Flags) -> Self:
        if flags is self.flags:
            return self
        changed = copy(self)
        changed.flags = flags
        return changed

    def flagged(self, *more: Flags) -> Self:
        return self.with_flags(fl.merge(self.flags, *more)) if any(more) else self

    @property
    def sound(self) -> Mask:
        return fl.sound(self.flags, self.size)


@lru_cache(maxsize=1024)
def _constant(value: Plain | None, kind: str) -> Storage:
    return General(pl.Series([value], dtype=_DTYPES[kind]))


class Column(Value):
    """Plain values. Data of length one stands for every row."""

    def __init__(self, data: pl.Series | Storage, *, size: int, flags: Flags = None) -> None:
        self.storage = General(data) if isinstance(data, pl.Series) else data
        self.size, self.flags = size, flags

    @classmethod
    def constant(cls, value: Plain | None, type_: Scalar, size: int) -> "Column":
        return cls(_constant(value, type_.kind), size=size)

    @classmethod
    def of_mask(cls, mask: Mask, flags: Flags = None) -> "Column":
        return cls(Bits(mask), size=len(mask), flags=flags)

    def take(self, index: Index) -> "Column":
        if self.flags and len(index) > self.size:
            return Expanded(self, index)
        return Column(self.storage.take(index), size=len(index), flags=fl.take(self.flags, index))

    @property
    def data(self) -> pl.Series:
        return self.storage.series

    @property
    def full(self) -> pl.Series:
        return self.data if len(self.data) == self.size else self.data.new_from_index(0, self.size)

    @property
    def known(self) -> pl.Series:
        """Null in the rows that have no value."""
        if self.flags is None:
            return self.full if self.size else self.data.clear()
        return self.full.zip_with(pl.Series(self.sound), pl.Series([None], dtype=self.storage.dtype))

    def where(self, wanted: bool) -> Mask:
        """The rows that have a value, and whose value is `wanted`."""
        mask = spread(self.storage.mask if wanted else ~self.storage.mask, self.size)
        return mask if self.flags is None else mask & self.sound

    def has(self, wanted: bool) -> bool:
        """Whether any row's value is `wanted`."""
        return bool(self.where(wanted).any()) if self.flags or not self.size else self.storage.has(wanted)

    def at(self, row: int) -> Plain:
        value: Plain = None if fl.of_row(self.flags, row)[fl.NEEDS] else self.storage.at(row)  # type: ignore[assignment]
        return value


class Expanded(Column):
    """Row i is row `codes[i]` of a shorter column with flags. They are written out for each row only on demand."""

    def __init__(self, short: Column, codes: Index) -> None:
        self.short, self.codes, self.size, self.storage = short, codes, len(codes), short.storage.take(codes)

    @cached_property
    def flags(self) -> Flags:  # type: ignore[override]
        return fl.take(self.short.flags, self.codes)

    def with_flags(self, flags: Flags) -> Column:  # type: ignore[override]
        return self if flags is self.flags else Column(self.storage, size=self.size, flags=flags)

    def take(self, index: Index) -> Column:  # type: ignore[override]
        return self if is_identity(index, self.size) else self.short.take(compose(self.codes, index))

    def where(self, wanted: bool) -> Mask:
        return mask_at(self.short.where(wanted), self.codes)

    def has(self, wanted: bool) -> bool:
        return is_set_at(self.short.where(wanted), self.codes)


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
        self,
        size: int,
        compute: Callable[[str], Value],
        place: Callable[[int], str] = lambda row: "",
        remember: bool = True,
    ) -> None:
        self.size, self._compute, self._place, self._remember = size, compute, place, remember
        self._fields: dict[str, Value] = {}

    def field(self, name: str) -> Value:
        if not self._remember:
            return self._compute(name)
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
    _picks: dict[str, tuple[Value, Value]] = field(default_factory=dict, init=False, repr=False)

    @classmethod
    def of(cls, fields: Mapping[str, Value], size: int) -> "Row":
        return cls(LazyRows(size, fields.__getitem__), size=size)

    def take(self, index: Index) -> "Row":
        return self if is_identity(index, self.size) else _TakenRow(self, index)

    def field(self, name: str) -> Value:
        return self._picked(name, self.rows.field(name)).flagged(self.flags)

    def _picked(self, name: str, whole: Value) -> Value:
        # A field that has been worked out again, after a reload, is another object.
        if not self._has_picked(name, whole):
            self._picks[name] = whole, self._pick(name, whole)
        return self._picks[name][1]

    def _has_picked(self, name: str, whole: Value) -> bool:
        return name in self._picks and self._picks[name][0] is whole

    def _pick(self, name: str, whole: Value) -> Value:
        return whole if self.index is None else whole.take(self.index)

    def pointer(self, row: int) -> int:
        return row if self.index is None else int(self.index[row])

    def place(self, row: int) -> str:
        return self.rows.place(self.pointer(row))


class _TakenRow(Row):
    """Some of another row's pointers. A field comes by way of that row where this saves a pass over these."""

    def __init__(self, source: Row, step: Index) -> None:
        self.rows, self.size, self.flags, self._picks = source.rows, len(step), fl.take(source.flags, step), {}
        self._source, self._step = source, step

    @cached_property
    def index(self) -> Index:  # type: ignore[override]
        return self._step if self._source.index is None else compose(self._source.index, self._step)

    def take(self, index: Index) -> Row:  # type: ignore[override]
        if self._source.size >= self.size or is_identity(index, self.size):
            return super().take(index)
        return self._source.take(compose(self._step, index)).with_flags(fl.take(self.flags, index))

    def _pick(self, name: str, whole: Value) -> Value:
        source = self._source
        if isinstance(whole, Column) and (source.size < self.size or source._has_picked(name, whole)):
            return source._picked(name, whole).take(self._step)
        return whole.take(self.index)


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
        return self.offsets[1:] - self.offsets[:-1]

    @cached_property
    def owners(self) -> Index:
        return identity(self.size) if self.has_one_each else owners_between(self.offsets)

    def owners_of(self, items: Index) -> Index:
        return np.searchsorted(self.offsets, items, side="right") - 1

    @cached_property
    def has_one_each(self) -> bool:
        if is_identity(self.offsets, self.size + 1):
            return True
        return self.offsets[-1] == self.size and bool((self.counts == 1).all())

    @property
    def all_flags(self) -> Flags:
        """Its own flags and those of its items."""
        return fl.within(self.flags, self.items.flags and fl.fold(self.items.flags, self.owners, self.size))

    def take(self, index: Index) -> "Many":
        if is_identity(index, self.size) or np.array_equal(index, identity(self.size)):
            return self
        if self.size == 1:
            return Repeated(self, size=len(index), flags=fl.take(self.flags, index))
        return self.slices(self.offsets[index], self.counts[index], fl.take(self.flags, index))

    def slices(self, starts: Index, counts: Index, flags: Flags) -> "Many":
        offsets = np.concatenate(([0], np.cumsum(counts)))
        picked = runs(starts, counts)
        made_in = self.made_in and (self.made_in[0], compose(self.made_in[1], picked))
        return Many(offsets, self.items.take(picked), made_in, size=len(counts), flags=flags)

    def item_place(self, item: int) -> str:
        if self.made_in:
            return self.made_in[0].place(int(self.made_in[1][item]))
        return self.items.place(item) if isinstance(self.items, Row) else ""


class Repeated(Many):
    """The same items for every row. They are written out only if something goes through them row by row."""

    def __init__(self, once: Many, *, size: int, flags: Flags = None) -> None:
        self.once, self.size, self.flags = once, size, flags

    @cached_property
    def _written_out(self) -> Many:
        return self.once.slices(np.zeros(self.size, np.int64), self.counts, None)

    @cached_property
    def offsets(self) -> Index:  # type: ignore[override]
        return np.arange(self.size + 1) * self.once.items.size

    @cached_property
    def items(self) -> Value:  # type: ignore[override]
        return self._written_out.items

    @cached_property
    def made_in(self) -> "tuple[Scope, Index] | None":  # type: ignore[override]
        return self._written_out.made_in

    @property
    def all_flags(self) -> Flags:
        of_items = self.once.with_flags(None).all_flags
        return fl.within(self.flags, of_items and fl.take(of_items, np.zeros(self.size, np.int64)))

    def take(self, index: Index) -> "Repeated":
        if is_identity(index, self.size):
            return self
        return Repeated(self.once, size=len(index), flags=fl.take(self.flags, index))


def to_mask(data: pl.Series, size: int) -> Mask:
    """Nulls count as false."""
    return spread(General(data).mask, size)
