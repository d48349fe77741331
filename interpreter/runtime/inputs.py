"""The data that a caller supplies, and the values it becomes."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np
import polars as pl
from numpy.typing import NDArray

from interpreter.columns.caching import cached_property
from interpreter.columns.indexes import compose, identity, spread
from interpreter.columns.storage import Coded, General, Storage, compact, is_set_at
from interpreter.runtime import flags as fl
from interpreter.runtime.arithmetic import Floats
from interpreter.runtime.flags import FaultKind, Flags, Index, Mask, Need
from interpreter.runtime.many import Many, Stemmed
from interpreter.runtime.rows import Row, Rows
from interpreter.runtime.values import Column, Value, to_mask
from interpreter.types import KeyedType, ManyType, Type

if TYPE_CHECKING:
    from interpreter.runtime.evaluation import Evaluation
    from interpreter.runtime.scope import Site

_QUICKER_IN_A_DICT = 2000


@dataclass
class TableData:
    """Typed columns, null where a value was not given.

    For a table input, `owners` gives each row's subject in ascending order. A row input has one row per subject.
    A keyed input is shared by all subjects and sorted by `key`; with `has_fallback`, its last row answers any
    key that is not listed. `absent` marks the subjects for whom the table was not supplied at all.
    Where subjects share rows, `picks` lists the rows of the frame that the table is made of, one for each owner.
    With `stem`, each subject's table starts with so many of the frame's first rows, and `picks` lists only the rest.
    """

    frame: pl.DataFrame
    place: Callable[[int], str] = lambda row: ""
    owners: Index | None = None
    absent: Mask | None = None
    key: str = ""
    has_fallback: bool = False
    picks: Index | None = None
    # Columns that are known to be the same in every row.
    constant: Collection[str] = ()
    # For a column, the rows whose value was itself worked out without something, and what that was.
    gaps: Mapping[str, tuple[Mask, Need]] = field(default_factory=dict)
    stem: Index | None = None
    # Kept for the next evaluation of the same table, such as that of another edition.
    _storages: dict[str, Storage] = field(default_factory=dict)

    def values(self, column: str) -> pl.Series:
        return (self.frame.head(1) if column in self.constant else self.frame)[column]

    def storage(self, column: str, is_shared: bool) -> Storage:
        if column not in self._storages:
            values = self.values(column)
            # A look-up codes all of a shared table's columns alike, which coding one of them first would spoil.
            self._storages[column] = General(values) if is_shared else compact(values)
        return self._storages[column]


@dataclass
class PanelData:
    """Observations by key and date, for statistics: one line per key, dates ascending, NaN where there is none."""

    keys: pl.Series
    dates: pl.Series
    observations: Floats
    absent: Mask | None = None
    place: str = "the table"
    # The start and end of a window, and every line's returns in it. A what-if asks for the same one again and again.
    last_returns: tuple[int, int, Floats] | None = field(default=None, init=False, repr=False, compare=False)

    @cached_property
    def gappy(self) -> Index:
        """For each line, 0 if it has no blank, or else its line in `running_blanks`. Unknown keys have the last."""
        has_blanks = np.append(np.isnan(self.observations.min(axis=1, initial=0)), True)
        return np.where(has_blanks, np.cumsum(has_blanks), 0)

    @cached_property
    def _blanks(self) -> Mask:
        return np.isnan(self.observations)[self.gappy[:-1] > 0]

    @cached_property
    def running_blanks(self) -> NDArray[np.int32]:
        """The blanks before each date."""
        counts = np.zeros((len(self._blanks) + 2, len(self.dates) + 1), np.int32)
        np.cumsum(self._blanks, axis=1, dtype=np.int32, out=counts[1:-1, 1:])
        counts[-1] = np.arange(len(self.dates) + 1)
        return counts

    @cached_property
    def last_observed(self) -> NDArray[np.int32]:
        """For the lines with blanks, the last date up to each that has an observation, or else the first date."""
        return np.maximum.accumulate(np.where(self._blanks, 0, np.arange(len(self.dates), dtype=np.int32)), axis=1)


InputData = TableData | PanelData | pl.Series


@dataclass(eq=False)
class Window(Value):
    """Stretches of a panel's dates, each from a start up to an end, and which of them each row has."""

    panel: PanelData
    starts: Index
    ends: Index
    # Of length one when every row has the same.
    which: Index

    @classmethod
    def between(cls, panel: PanelData, start: Index, end: Index, flags: Flags) -> "Window":
        width = len(panel.dates) + 1
        distinct, which = np.unique(start * width + end, return_inverse=True)
        which = which[:1] if len(distinct) == 1 else which
        return cls(panel, distinct // width, distinct % width, which, size=len(start), flags=flags)

    def take(self, index: Index) -> "Window":
        taken = super().take(index)
        taken.which = self.which if len(self.which) == 1 else compose(self.which, index)
        return taken

    @property
    def start(self) -> Index:
        return spread(self.starts.take(self.which), self.size)

    @property
    def end(self) -> Index:
        return spread(self.ends.take(self.which), self.size)


@dataclass(eq=False)
class Keyed(Value):
    name: str
    table: TableData
    rows: Rows
    unique: bool
    unlisted: set[str] = field(default_factory=set)

    def look_up(self, site: "Site", key: Column) -> Value:
        listed = self.table.frame[self.table.key].head(self.rows.size - self.table.has_fallback)
        flags = self.flagged(key.flags).flags
        if self.unique:
            if isinstance(coded := key.storage, Coded) and coded.length == key.size:
                # With the key's own codes, the row's fields work as a pair with whatever else comes from the key.
                by_code = positions_by_code(listed, coded)
                if self.rows.size and by_code is not None:
                    return Row(self.rows, by_code, size=len(by_code)).take(coded.codes).with_flags(flags)
            found = positions_in(listed, key)
            if (unlisted := found < 0).any():
                found = np.where(unlisted, self.rows.size - 1, found)
            if not self.table.has_fallback:
                flags = site.fault(flags, unlisted, FaultKind.LOOKUP_MISS, not_listed(self.name, key))
            elif len(strangers := np.flatnonzero(unlisted & key.sound)):
                self.unlisted.update(key.take(strangers).data.unique())
            if not self.rows.size:
                return site.blank().with_flags(flags)
            return Row(self.rows, found, size=key.size, flags=flags)
        runs = listed.rle().struct.unnest()
        found = positions_in(runs["value"], key)
        counts = np.append(runs["len"].to_numpy().astype(np.int64), 0)
        everything = Many(np.array([0, self.rows.size]), Row(self.rows, size=self.rows.size), size=1)
        return everything.slices((np.cumsum(counts) - counts)[found], counts[found], flags)


class InputRows(Rows):
    def __init__(self, run: "Evaluation", name: str, table: TableData, shared: bool) -> None:
        self.run, self.name, self.shared = run, name, shared
        self.table, self.size = table, table.frame.height
        self._columns: dict[str, Column] = {}

    def field(self, name: str) -> Column:
        if name not in self._columns:
            self._columns[name] = self._column(name)
        return self._columns[name]

    def place(self, row: int) -> str:
        return self.table.place(row)

    def _column(self, field: str) -> Column:
        self.run.columns_read.add((self.name, field))
        values = self.table.values(field)
        blanks = ~to_mask(values == values, self.size) if values.has_nulls() else np.zeros(0, bool)
        flags = self.run.ledger.raise_need(blanks, Need(self.name, field))
        if field in self.table.gaps:
            flags = fl.merge(flags, fl.moved(self.run.ledger.raise_need(*self.table.gaps[field]), fl.NEEDS, fl.GAPS))
        column = Column(self.table.storage(field, self.shared), size=self.size, flags=flags)
        if (tape := self.run.tape) and (tape.table, tape.column) == (self.name, field):
            column.entries = tape.rows = tape.add(self.size)
        return column

    def reload(self, columns: Collection[str]) -> None:
        table = self.run.load(self.name)
        assert isinstance(table, TableData) and table.frame.height == self.size
        self.table, self._columns = table, {name: kept for name, kept in self._columns.items() if name not in columns}


def not_listed(table: str, key: Column) -> Callable[[int], str]:
    return lambda row: f'`{table}` has no entry for "{key.at(row)}".'


def positions_in(listed: pl.Series, key: Column) -> Index:
    """Each key's position among the distinct `listed` keys, or -1."""
    if not len(listed) or not key.size:
        return np.full(key.size, -1)
    if isinstance(coded := key.storage, Coded):
        return spread(positions_in(listed, Column(coded.values, size=coded.values.length)).take(coded.codes), key.size)
    if len(listed) == key.size == key.storage.length and listed.equals(key.data):
        return np.arange(key.size)
    if len(listed) + key.storage.length <= _QUICKER_IN_A_DICT:
        places = {each: place for place, each in enumerate(listed.to_list())}
        return spread(np.array([places.get(each, -1) for each in key.data.to_list()], np.int64), key.size)
    numbered = pl.DataFrame({"key": listed, "place": identity(len(listed))})
    found = key.data.to_frame("key").join(numbered, on="key", how="left", maintain_order="left")["place"]
    return spread(found.fill_null(-1).to_numpy(), key.size)


def positions_by_code(listed: pl.Series, keys: Coded) -> Index | None:
    """Each distinct key's position, unless some row's key is not listed. One that no row has gets any position."""
    found = positions_in(listed, Column(keys.values, size=keys.values.length))
    return None if is_set_at(found < 0, keys.codes) else np.maximum(found, 0)


def input_value(run: "Evaluation", name: str, type_: Type, data: InputData) -> Value:
    size = run.size
    if isinstance(data, pl.Series):
        return Column(data, size=size, flags=run.ledger.raise_need(to_mask(data.is_null(), size), Need(name)))
    flags = None if data.absent is None else run.ledger.raise_need(data.absent, Need(name))
    if isinstance(data, PanelData):
        return Window.between(data, np.zeros(size, np.int64), np.full(size, len(data.dates)), flags)
    rows = run.input_rows[name] = InputRows(run, name, data, shared=isinstance(type_, KeyedType))
    if isinstance(type_, KeyedType):
        unique = not isinstance(type_.result, ManyType)
        return Keyed(name, data, rows, unique, run.unlisted.setdefault(name, set()), size=size, flags=flags)
    if isinstance(type_, ManyType):
        assert data.owners is not None
        if data.stem is not None and data.picks is not None:
            longest = int(data.stem.max())
            offsets = np.append(0, longest + np.searchsorted(data.owners, np.arange(size + 1)))
            parts = Many(
                offsets, Row(rows, np.append(identity(longest), data.picks), size=int(offsets[-1])), size=size + 1
            )
            return Stemmed(parts, np.zeros(size, np.int64), data.stem, flags=flags)
        return Many.grouped(data.owners, Row(rows, data.picks, size=len(data.owners)), size, flags)
    return Row(rows, size=size, flags=flags)
