"""The data that a caller supplies, and the values it becomes."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
import polars as pl

from interpreter.runtime.arithmetic import Floats
from interpreter.runtime.flags import FaultKind, Index, Mask, Need
from interpreter.runtime.values import Column, LazyRows, Many, Row, Value, to_mask
from interpreter.types import KeyedType, ManyType, Type

if TYPE_CHECKING:
    from interpreter.runtime.evaluation import Evaluation
    from interpreter.runtime.scope import Site


@dataclass
class TableData:
    """Typed columns, null where a value was not given.

    For a table input, `owners` gives each row's subject in ascending order. A row input has one row per subject.
    A keyed input is shared by all subjects and sorted by `key`; with `has_fallback`, its last row answers any
    key that is not listed. `absent` marks the subjects for whom the table was not supplied at all.
    """

    frame: pl.DataFrame
    place: Callable[[int], str] = lambda row: ""
    owners: Index | None = None
    absent: Mask | None = None
    key: str = ""
    has_fallback: bool = False


@dataclass
class PanelData:
    """Observations by key and date, for statistics: one line per key, dates ascending, NaN where there is none."""

    keys: pl.Series
    dates: pl.Series
    observations: Floats
    absent: Mask | None = None
    place: str = "the table"

    @cached_property
    def running_count(self) -> Index:
        """Observations before each date. An extra line of zeros at the end answers for unknown keys."""
        counts = np.zeros((len(self.keys) + 1, len(self.dates) + 1), np.int64)
        np.cumsum(~np.isnan(self.observations), axis=1, out=counts[:-1, 1:])
        return counts


InputData = TableData | PanelData | pl.Series


@dataclass(eq=False)
class Window(Value):
    """For each row, the dates of a panel from `start` up to `end`."""

    panel: PanelData
    start: Index
    end: Index

    def take(self, index: Index) -> "Window":
        return replace(super().take(index), start=self.start[index], end=self.end[index])


@dataclass(eq=False)
class Keyed(Value):
    name: str
    table: TableData
    rows: LazyRows
    unique: bool
    unlisted: set[str] = field(default_factory=set)

    def look_up(self, site: "Site", key: Column) -> Value:
        listed = self.table.frame[self.table.key].head(self.rows.size - self.table.has_fallback)
        flags = self.flagged(key.flags).flags
        if self.unique:
            found = positions_in(listed, key)
            if self.table.has_fallback:
                self.unlisted.update(key.full.filter(pl.Series((found < 0) & key.sound)))
            else:
                flags = site.fault(flags, found < 0, FaultKind.LOOKUP_MISS, not_listed(self.name, key))
            if not self.rows.size:
                return site.blank().with_flags(flags)
            return Row(self.rows, found % self.rows.size, size=key.size, flags=flags)
        runs = listed.rle().struct.unnest()
        found = positions_in(runs["value"], key)
        counts = np.append(runs["len"].to_numpy().astype(np.int64), 0)
        everything = Many(np.array([0, self.rows.size]), Row(self.rows, size=self.rows.size), size=1)
        return everything.slices((np.cumsum(counts) - counts)[found], counts[found], flags)


def not_listed(table: str, key: Column) -> Callable[[int], str]:
    return lambda row: f'`{table}` has no entry for "{key.at(row)}".'


def positions_in(listed: pl.Series, key: Column) -> Index:
    """Each key's position among the distinct `listed` keys, or -1."""
    if not len(listed) or not key.size:
        return np.full(key.size, -1)
    found = key.data.replace_strict(listed, pl.Series(np.arange(len(listed))), default=-1, return_dtype=pl.Int64)
    return np.broadcast_to(found.fill_null(-1).to_numpy(), key.size)


def input_value(run: "Evaluation", name: str, type_: Type, data: InputData) -> Value:
    size = run.size
    if isinstance(data, pl.Series):
        return Column(data, size=size, flags=run.ledger.raise_need(to_mask(data.is_null(), size), Need(name)))
    flags = None if data.absent is None else run.ledger.raise_need(data.absent, Need(name))
    if isinstance(data, PanelData):
        return Window(data, np.zeros(size, np.int64), np.full(size, len(data.dates)), size=size, flags=flags)
    frame = data.frame

    def column(field: str) -> Column:
        run.columns_read.add((name, field))
        values = frame[field]
        blanks = to_mask(values.is_null(), frame.height) if values.has_nulls() else np.zeros(0, bool)
        return Column(values, size=frame.height, flags=run.ledger.raise_need(blanks, Need(name, field)))

    rows = LazyRows(frame.height, column, data.place)
    if isinstance(type_, KeyedType):
        unique = not isinstance(type_.result, ManyType)
        return Keyed(name, data, rows, unique, run.unlisted.setdefault(name, set()), size=size, flags=flags)
    if isinstance(type_, ManyType):
        assert data.owners is not None
        return Many.grouped(data.owners, Row(rows, size=frame.height), size, flags)
    return Row(rows, size=size, flags=flags)
