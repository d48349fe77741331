"""Putting values of one type together: end to end, or row by row."""

from collections.abc import Sequence
from typing import cast

import numpy as np
import polars as pl

from interpreter.checking.program import Program
from interpreter.runtime import flags as fl
from interpreter.runtime.flags import Flags, Mask
from interpreter.runtime.values import Column, LazyRows, Many, Row, Value
from interpreter.types import ManyType, RowType, Scalar, Type


def concatenate(values: Sequence[Value]) -> Value:
    values = [value for value in values if value.size] or values[:1]
    if len(values) == 1:
        return values[0]
    size, flags = sum(value.size for value in values), _concatenate_flags(values)
    if isinstance(values[0], Column):
        return Column(pl.concat([cast(Column, value).full for value in values], rechunk=True), size=size, flags=flags)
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

    return Row(LazyRows(size, field, place), size=size, flags=flags)


def _concatenate_flags(values: Sequence[Value]) -> Flags:
    if all(value.flags is None for value in values):
        return None
    return np.concatenate([np.zeros((v.size, 3), np.uint64) if v.flags is None else v.flags for v in values])


def choose(mask: Mask, chosen: Value, other: Value) -> Value:
    """`chosen` where the mask is set and `other` elsewhere, each with its own flags only."""
    if mask.all() or not mask.any():
        return chosen if mask.all() else other
    if isinstance(chosen, Column) and isinstance(other, Column):
        flags = fl.merge(fl.only(chosen.flags, mask), fl.only(other.flags, ~mask))
        return Column(chosen.data.zip_with(pl.Series(mask), other.data), size=len(mask), flags=flags)
    return concatenate([chosen, other]).take(np.arange(len(mask)) + np.where(mask, 0, len(mask)))


def interleave(tables: Sequence[Many]) -> Many:
    """For each row, its items from the first table, then those from the second, and so on."""
    owners = np.concatenate([table.owners for table in tables])
    order = np.argsort(owners, kind="stable")
    items = concatenate([table.items for table in tables]).take(order)
    return Many.grouped(owners[order], items, tables[0].size, fl.merge(*(table.flags for table in tables)))


def blank(type_: Type, size: int, program: Program) -> Value:
    """A stand-in of the right shape, for an empty table or for rows that carry only flags."""
    if isinstance(type_, Scalar):
        return Column.constant(None, type_, size)
    if isinstance(type_, ManyType):
        return Many(np.zeros(size + 1, np.int64), blank(type_.element, 0, program), size=size)
    assert isinstance(type_, RowType)
    known = program.visible(type_.level) | type_.fields
    return Row(LazyRows(size, lambda name: blank(known[name], size, program)), size=size)
