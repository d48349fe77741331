"""Putting values of one type together: end to end, or row by row."""

from collections.abc import Sequence
from typing import cast

import numpy as np

from interpreter.columns import kernels
from interpreter.columns.indexes import runs
from interpreter.columns.storage import Bits, Storage
from interpreter.program import Program
from interpreter.runtime import flags as fl
from interpreter.runtime.flags import Flags, Index, Mask
from interpreter.runtime.many import Many, Stemmed
from interpreter.runtime.rows import LazyRows, Row
from interpreter.runtime.values import Column, Value
from interpreter.types import ManyType, RowType, Scalar, Type


def _entries(columns: Sequence[Column]) -> list[Index]:
    """Those of each on the tape, unless none has any."""
    if all(column.entries is None for column in columns):
        return []
    return [np.zeros(column.size, np.int64) if column.entries is None else column.entries for column in columns]


def concatenate(values: Sequence[Value]) -> Value:
    values = [value for value in values if value.size] or values[:1]
    if len(values) == 1:
        return values[0]
    sizes = [value.size for value in values]
    size, flags = sum(sizes), fl.join([value.flags for value in values], sizes)
    if isinstance(values[0], Column):
        columns = cast(Sequence[Column], values)
        entries = np.concatenate(each) if (each := _entries(columns)) else None
        return Column(
            kernels.join([column.storage for column in columns], sizes), size=size, flags=flags, entries=entries
        )
    if isinstance(values[0], Many):
        tables = cast(Sequence[Many], values)
        offsets = np.concatenate(([0], np.cumsum(np.concatenate([table.counts for table in tables]))))
        return Many(offsets, concatenate([table.items for table in tables]), size=size, flags=flags)
    rows = cast(Sequence[Row], values)
    starts = np.cumsum([0, *(row.size for row in rows)])

    def place(position: int) -> str:
        part = int(np.searchsorted(starts, position, side="right")) - 1
        return rows[part].place(position - int(starts[part]))

    def field(name: str) -> Value:
        # The flags stay with the joined row, where `otherwise` can still clear them.
        return concatenate([row.with_flags(None).field(name) for row in rows])

    return Row(LazyRows(size, field, place, remember=False), size=size, flags=flags)


def choose(mask: Mask, chosen: Value, other: Value, condition: Storage | None = None) -> Value:
    """`chosen` where the mask is set and `other` elsewhere, each with its own flags only.

    `condition` is the column that the mask came from, if any, whose storage may allow a short cut.
    """
    if mask.all() or not mask.any():
        return chosen if mask.all() else other
    if isinstance(chosen, Column) and isinstance(other, Column):
        flags = fl.merge(fl.only(chosen.flags, mask), fl.only(other.flags, ~mask))
        entries = np.where(mask, *both) if (both := _entries([chosen, other])) else None
        data = kernels.select(condition or Bits(mask), chosen.storage, other.storage)
        return Column(data, size=len(mask), flags=flags, entries=entries)
    if isinstance(other, Stemmed) and not isinstance(chosen, Stemmed):
        return choose(~mask, other, chosen)
    if isinstance(chosen, Stemmed):
        tips = cast(Many, choose(mask, chosen.tips, other.with_flags(None)))
        flags = fl.merge(fl.only(chosen.flags, mask), fl.only(other.flags, ~mask))
        return stemmed(chosen.stems, chosen.which, chosen.lengths * mask, tips, flags)
    return concatenate([chosen, other]).take(np.arange(len(mask)) + np.where(mask, 0, len(mask)))


def stemmed(stems: Many, which: Index, lengths: Index, tips: Many, flags: Flags) -> Stemmed:
    return Stemmed(cast(Many, concatenate([stems, tips.with_flags(None)])), which, lengths, flags=flags)


def interleave(tables: Sequence[Many]) -> Many:
    """For each row, its items from the first table, then those from the second, and so on."""
    if isinstance(head := tables[0], Stemmed):
        tips = interleave([head.tips, *tables[1:]])
        return stemmed(head.stems, head.which, head.lengths, tips, fl.merge(head.flags, tips.flags))
    firsts = np.cumsum([0, *(table.items.size for table in tables)])
    starts = np.stack([table.offsets[:-1] + first for table, first in zip(tables, firsts, strict=False)], axis=1)
    counts = np.stack([table.counts for table in tables], axis=1)
    items = concatenate([table.items for table in tables]).take(runs(starts.ravel(), counts.ravel()))
    offsets = np.sum([table.offsets for table in tables], axis=0)
    return Many(offsets, items, size=tables[0].size, flags=fl.merge(*(table.flags for table in tables)))


def blank(type_: Type, size: int, program: Program) -> Value:
    """A stand-in of the right shape, for an empty table or for rows that carry only flags."""
    if isinstance(type_, Scalar):
        return Column.constant(None, type_, size)
    if isinstance(type_, ManyType):
        return Many(np.zeros(size + 1, np.int64), blank(type_.element, 0, program), size=size)
    assert isinstance(type_, RowType)
    known = program.visible(type_.level) | type_.fields
    return Row(LazyRows(size, lambda name: blank(known[name], size, program)), size=size)
