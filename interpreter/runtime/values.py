"""Values at run time. Each stands for `size` rows at once: every book, every position, every subject."""

from copy import copy
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Self

import polars as pl

from interpreter.columns.caching import cached_property
from interpreter.columns.indexes import compose, is_identity, spread
from interpreter.columns.storage import DECIMAL as DECIMAL
from interpreter.columns.storage import Bits, General, Storage, is_set_at, mask_at
from interpreter.display import Plain
from interpreter.runtime import flags as fl
from interpreter.runtime.flags import Flags, Index, Mask
from interpreter.types import Scalar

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


@cache
def _blank(dtype: pl.DataType) -> pl.Series:
    return pl.Series([None], dtype=dtype)


class Column(Value):
    """Plain values. Data of length one stands for every row."""

    # Each row's entry on the evaluation's tape, if there is one and these numbers rest on what it follows.
    entries: Index | None = None

    def __init__(
        self, data: pl.Series | Storage, *, size: int, flags: Flags = None, entries: Index | None = None
    ) -> None:
        self.storage = General(data) if isinstance(data, pl.Series) else data
        self.size, self.flags, self.entries = size, flags, entries

    @classmethod
    def constant(cls, value: Plain | None, type_: Scalar, size: int) -> "Column":
        return cls(_constant(value, type_.kind), size=size)

    @classmethod
    def of_mask(cls, mask: Mask, flags: Flags = None) -> "Column":
        return cls(Bits(mask), size=len(mask), flags=flags)

    def take(self, index: Index) -> "Column":
        if self.flags and len(index) > self.size and self.entries is None:
            return Expanded(self, index)
        entries = None if self.entries is None else self.entries[index]
        return Column(self.storage.take(index), size=len(index), flags=fl.take(self.flags, index), entries=entries)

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
        return self.full.zip_with(pl.Series(self.sound), _blank(self.storage.dtype))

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


def to_mask(data: pl.Series, size: int) -> Mask:
    """Nulls count as false."""
    return spread(General(data).mask, size)
