"""Letting the days of one batch feed one another.

A fed column is opened only after the columns that it rests on, so each rule is worked out once for the whole batch.
Where a column rests on itself, as a total may through its record, the rules on that loop are worked out again
until nothing changes. A day sees only earlier days, so there is one such outcome: that of going day by day.
"""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from itertools import groupby

import numpy as np
import polars as pl

from interpreter.program import Program
from interpreter.runtime.evaluation import Evaluation
from interpreter.runtime.values import Column
from rulebook._engine.period.feed_checks import fed_columns, source_type
from rulebook._engine.period.incomplete_history import IN_DOUBT, lacks_of_its_own
from rulebook._engine.period.parcel import HeldTables
from rulebook._inputs.forms import ROW, RawTable, TypedTable
from rulebook._inputs.selection import KNOWN_AFTER, Selection
from rulebook._rules.manifest import Feed
from rulebook._rules.tables.declarations import DATE_COLUMN, TableSpec


class FedTable:
    """The user's rows from before the replay, and then the replay's own."""

    def __init__(self, feed: Feed, spec: TableSpec, given: TypedTable | None, first_day: date) -> None:
        self.name, self.level, self.spec, self.sources = str(feed.table), feed.level, spec, fed_columns(feed)
        self.raw = given.raw if given else RawTable(f"the {self.name} table", [])
        dtypes = {name: spec.columns[name].dtype if name in spec.columns else pl.Date() for name in self.sources}
        # A column that looks ahead is blank at the end of every replay, and no day is misled by that.
        self.watched = [n for n in self.sources if not places_a_row(n) and n + KNOWN_AFTER not in self.sources]
        dtypes |= {name + IN_DOUBT: pl.Boolean() for name in self.watched}
        self.settled = pl.DataFrame(schema={ROW: pl.Int64, **dtypes})
        self.has_earlier_rows, self.set_aside = False, 0
        if given and DATE_COLUMN in given.frame.columns:
            frame = given.frame.select(name for name in given.frame.columns if name in (ROW, *dtypes, *spec.columns))
            kept = frame.filter((pl.col(DATE_COLUMN) < first_day) | self._of_another_kind(frame))
            self.has_earlier_rows, self.set_aside = (kept[DATE_COLUMN] < first_day).any(), frame.height - kept.height
            self.settled = pl.concat([self.settled, kept], how="diagonal")
        self.newest, self._blank_row = self.settled.clear(), self.settled.clear(1)

    def _of_another_kind(self, frame: pl.DataFrame) -> pl.Expr:
        """The replay's rows take the default of a choice that it does not fill, so they replace no other option."""
        choices = (c for c in self.spec.columns.values() if c.options and c.name not in self.sources)
        differs = [(pl.col(c.name) != c.default).fill_null(False) for c in choices if c.name in frame.columns]
        return pl.any_horizontal(pl.lit(False), *differs)

    @property
    def frame(self) -> pl.DataFrame:
        frame = self.settled.vstack(self.newest).rechunk()
        return frame if frame[DATE_COLUMN].is_sorted() else frame.sort(DATE_COLUMN, maintain_order=True)

    def settle(self) -> None:
        self.settled, self.newest = self.frame, self.newest.clear()

    def publish(self, tables: HeldTables) -> None:
        tables.sources.pop(self.name, None)
        if (frame := self.frame).height:
            tables.sources[self.name] = TypedTable(self.raw, frame)

    def values(self, evaluation: Evaluation, names: Sequence[str]) -> Iterator[tuple[str, Column]]:
        """Those of the named columns whose source is in force."""
        for name in names:
            if source_type(evaluation.program, self.level, source := evaluation.program.called(self.sources[name])):
                column = evaluation.instance(self.level).field(source)
                assert isinstance(column, Column)
                yield name, column

    def rows(self, evaluation: Evaluation, columns: Mapping[str, Column], opened: Sequence[str]) -> pl.DataFrame:
        """The batch's own rows, blank but for the opened columns. One that lacks a required value is left out."""
        size = evaluation.instance(self.level).size
        known = {name: column.known for name, column in columns.items()}
        for name in (name for name in self.watched if name in columns and columns[name].flags):
            known[name + IN_DOUBT] = pl.Series(lacks_of_its_own(columns[name], evaluation))
        blank = self._blank_row[pl.Series(np.zeros(size, np.uint32))]
        rows = pl.DataFrame([known.get(cells.name, cells).alias(cells.name) for cells in blank.get_columns()])
        required = [name for name in opened if name in self.spec.columns and self.spec.columns[name].required]
        lacking = [name for name in required if rows[name].has_nulls()]
        return rows.drop_nulls(lacking) if lacking else rows


def places_a_row(column: str) -> bool:
    """Whether the column decides which days see a row."""
    return column == DATE_COLUMN or column.endswith(KNOWN_AFTER)


def in_force(fed: Sequence[FedTable], program: Program) -> list[FedTable]:
    return [table for table in fed if not table.level or table.level in program.level_tables]


def stages(fed: Sequence[FedTable], program: Program) -> list[set[str]]:
    """The fed columns, as `table.column`, in the order in which they can be opened."""
    direct: dict[str, frozenset[str]] = {}
    first: set[str] = set()
    for table in fed:
        of_rows = program.reach(program.level_tables[table.level]) if table.level else frozenset()
        first |= {f"{table.name}.{name}" for name in table.sources if places_a_row(name)} | of_rows
        for name, source in table.sources.items():
            direct[f"{table.name}.{name}"] = program.reach(program.called(source)) | of_rows

    def depth(column: str) -> int:
        """A column that rests on another, and not the other way round, rests on more."""
        reached = {column}
        while more := direct.keys() & set().union(*(direct[each] for each in reached)) - reached:
            reached |= more
        return 0 if column in first else len(reached | (first & direct.keys()))

    return [set(stage) for _, stage in groupby(sorted(direct, key=depth), depth)]


def feed_batch(fed: Sequence[FedTable], evaluation: Evaluation, selection: Selection, tables: HeldTables) -> None:
    opened: set[str] = set()
    last_seen: dict[str, object] = {}

    def update(table: FedTable) -> bool:
        names = [name for name in table.sources if f"{table.name}.{name}" in opened]
        # The evaluator hands back the very same objects for whatever it has not had to work out again.
        state = names, evaluation.instance(table.level), dict(table.values(evaluation, names))
        if state == last_seen.get(table.name):
            return False
        last_seen[table.name], before = state, table.newest
        table.newest = table.rows(evaluation, state[2], names)
        pairs = zip(table.newest.get_columns(), before.get_columns(), strict=True)
        changed = {new.name.removesuffix(IN_DOUBT) for new, old in pairs if not new.equals(old)}
        if not changed:
            return False
        table.publish(tables)
        selection.forget(table.name)
        evaluation.reload(table.name, None if any(map(places_a_row, changed)) else changed)
        return True

    active = in_force(fed, evaluation.program)
    for stage in stages(active, evaluation.program):
        opened |= stage
        while any(map(update, active)):
            pass
