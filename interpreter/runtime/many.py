"""Tables and series: for each row, a stretch of items."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from interpreter.columns.caching import cached_property
from interpreter.columns.indexes import compose, identity, is_identity, owners_between, runs
from interpreter.columns.ordering import grouped_order
from interpreter.columns.storage import Scaled, Storage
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


class Origin(NamedTuple):
    """How a comprehension made a stemmed series: each row's row in `scope`, and what the variable was for each item."""

    scope: "Scope"
    rows: Index
    variable: str
    bound: Value


class Stemmed(Many):
    """Series that begin alike, as the history before each day does. A row has the first so many items of a stem,
    which it shares, and then a tip of its own. So work on a long history is done once, and not once for each day.

    `parts` has the stems and then every row's tip. Whatever knows nothing of this gets the items written out.
    """

    def __init__(
        self, parts: Many, which: Index, lengths: Index, *, flags: Flags = None, origin: Origin | None = None
    ) -> None:
        self.parts, self.which, self.lengths, self.origin = parts, which, lengths, origin
        self.size, self.flags, self.stem_count = len(which), flags, parts.size - len(which)

    @cached_property
    def offsets(self) -> Index:  # type: ignore[override]
        return np.append(0, np.cumsum(self.lengths + self.parts.counts[self.stem_count :]))

    @cached_property
    def _written_out(self) -> Many:
        return self.slices(self.offsets[:-1], self.counts, None)

    @cached_property
    def items(self) -> Value:  # type: ignore[override]
        return self._written_out.items

    @cached_property
    def made_in(self) -> "tuple[Scope, Index] | None":  # type: ignore[override]
        return self._written_out.made_in

    @property
    def stems(self) -> Many:
        return self.parts.take(np.arange(self.stem_count))

    @property
    def tips(self) -> Many:
        return self.parts.take(self.stem_count + identity(self.size))

    @property
    def stem_ends(self) -> Index:
        """Among the items of `parts`, where each row leaves its stem."""
        return self.parts.offsets[self.which] + self.lengths

    def folded(self, flags: Flags) -> Flags:
        """Flags of the items of `parts`, taken on by each row that has them."""
        if not flags:
            return None
        of_stems = fl.take(fl.running(flags, self.parts.offsets[: self.stem_count + 1]), self.stem_ends - 1)
        of_tips = fl.take(fl.fold(flags, self.parts.owners, self.parts.size), self.stem_count + identity(self.size))
        return fl.merge(fl.only(of_stems, self.lengths > 0), of_tips)

    @property
    def all_flags(self) -> Flags:
        return fl.within(self.flags, self.folded(self.parts.items.flags))

    def _places(self, skipped: Index, counts: Index) -> Index:
        """Where in `parts` each row has so many items, after those skipped."""
        of_stem = np.clip(self.lengths - skipped, 0, counts)
        starts = self.parts.offsets[self.which] + skipped, self._tip_starts + np.maximum(skipped - self.lengths, 0)
        return runs(np.stack(starts, axis=1).ravel(), np.stack([of_stem, counts - of_stem], axis=1).ravel())

    @property
    def _tip_starts(self) -> Index:
        return self.parts.offsets[self.stem_count : -1]

    def slices(self, starts: Index, counts: Index, flags: Flags) -> Many:
        """One for each row, from among its own items."""
        places, offsets = self._places(starts - self.offsets[:-1], counts), np.append(0, np.cumsum(counts))
        made_in = None
        if origin := self.origin:
            scope = origin.scope.inner(np.repeat(origin.rows, counts), origin.variable, origin.bound.take(places))
            made_in = scope, identity(len(places))
        return Many(offsets, self.parts.items.take(places), made_in, size=self.size, flags=flags)

    def _made_of(self, places: Index, offsets: Index, which: Index, lengths: Index) -> "Stemmed":
        parts = Many(offsets, self.parts.items.take(places), size=len(offsets) - 1)
        origin = self.origin and self.origin._replace(bound=self.origin.bound.take(places))
        return Stemmed(parts, which, lengths, flags=self.flags, origin=origin)

    def _in_runs(self, starts: Index, counts: Index, which: Index, lengths: Index) -> "Stemmed":
        return self._made_of(runs(starts, counts), np.append(0, np.cumsum(counts)), which, lengths)

    def take(self, index: Index) -> "Stemmed":
        if is_identity(index, self.size) or np.array_equal(index, identity(self.size)):
            return self
        parts = np.append(np.arange(self.stem_count), self.stem_count + index)
        taken = self._in_runs(
            self.parts.offsets[parts], self.parts.counts[parts], self.which[index], self.lengths[index]
        )
        taken.origin = taken.origin and taken.origin._replace(rows=taken.origin.rows[index])
        taken.flags = fl.take(self.flags, index)
        return taken

    def only(self, kept: Index) -> "Stemmed":
        """With only these items of `parts`."""
        if len(kept) == self.parts.items.size:
            return self
        offsets = np.searchsorted(kept, self.parts.offsets)
        return self._made_of(kept, offsets, self.which, np.searchsorted(kept, self.stem_ends) - offsets[self.which])

    def parted(self, columns: Sequence[Storage]) -> "tuple[Stemmed, Index]":
        """With a stem for each set of rows that shared one and are equal in the columns; and the row of each set that
        has the whole of its stem."""
        if self.stem_count == 1 and not columns and self.lengths.max() == self.parts.offsets[1]:
            return self, np.array([self.lengths.argmax()])
        order, begins = grouped_order(np.array([0, self.size]), [Scaled(self.which), *columns])
        which = np.empty(self.size, np.int64)
        which[order] = owners_between(begins)
        longest = np.lexsort((self.lengths, which))[begins[1:] - 1]
        starts = np.append(self.parts.offsets[self.which[longest]], self._tip_starts)
        counts = np.append(self.lengths[longest], self.parts.counts[self.stem_count :])
        return self._in_runs(starts, counts, which, self.lengths), longest

    def with_longer_tips(self, reach: int) -> "Stemmed":
        """The same series, with up to so many items moved from each row's share of its stem to its tip."""
        moved, shared = np.minimum(self.lengths, reach), self.parts.offsets[: self.stem_count + 1]
        counts = moved + self.parts.counts[self.stem_count :]
        places = np.append(identity(int(shared[-1])), self._places(self.lengths - moved, counts))
        return self._made_of(
            places, np.append(shared, shared[-1] + np.cumsum(counts)), self.which, self.lengths - moved
        )
