"""Tables and series: for each row, a stretch of items."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from interpreter.columns.indexes import compose, identity, is_identity, owners_between, runs
from interpreter.runtime import flags as fl
from interpreter.runtime.flags import Flags, Index
from interpreter.runtime.rows import Row
from interpreter.runtime.values import Value

if TYPE_CHECKING:
    from interpreter.runtime.scope import Scope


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
