"""What the rules say that an input looks like."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

import polars as pl

from interpreter import types as t
from interpreter.display import Plain
from interpreter.problems import LanguageError, Problem, did_you_mean
from rulebook._files.fields import flag, listed, mapping
from rulebook._files.yaml_tree import Map, Text, problem
from rulebook._inputs.cells import ColumnSpec, read_cells
from rulebook._words import one_line

AS_OF = "as_of"
DATE_COLUMN = "date"
_LIMITS = ("at_least", "at_most", "above")


@dataclass(frozen=True)
class TableSpec:
    name: str
    text: str
    shape: str
    dates: str
    key: tuple[str, ...]
    same: dict[str, str]
    unlisted_take_defaults: bool
    may_stand_in: str
    blank_subject_means_all: bool
    columns: dict[str, ColumnSpec] = field(default_factory=dict)

    @property
    def is_shared(self) -> bool:
        return self.shape in ("keyed", "panel")

    @property
    def type(self) -> t.Type:
        row = t.RowType({name: column.type for name, column in self.columns.items()}, input=self.name)
        keyed = t.KeyedType(row if len(self.key) == 1 else t.ManyType(row))
        shapes: dict[str, t.Type] = {"table": t.ManyType(row), "row": row, "keyed": keyed, "panel": t.PANEL}
        return shapes[self.shape]


def declare_tables(blocks: Sequence[Map]) -> dict[str, TableSpec]:
    """Declarations hold for every date, so that one input serves all editions. Later blocks can only add."""
    tables: dict[str, TableSpec] = {}
    first: dict[str, Text] = {}
    problems: list[Problem] = []
    for name, keys in (entry for block in blocks for entry in block.items()):
        if name not in tables:
            tables[str(name)], first[name] = _table(name, keys), name
        elif extra := [key for key in keys if key != "columns"]:
            problems.append(problem(extra[0], f"`{name}` is already declared.", "Give only its new `columns`."))
        for column, entry in mapping(keys, "columns").items():
            if column in tables[name].columns:
                problems.append(problem(column, f"`{name}` already has `{column}`.", "Choose another name."))
            tables[name].columns[str(column)] = _column(column, entry, problems)
    for table in tables.values():
        problems.extend(problem(first[table.name], message, hint) for message, hint in _faults(table, tables))
    if problems:
        raise LanguageError(*problems)
    return tables


def _table(name: Text, keys: Map) -> TableSpec:
    return TableSpec(
        name=str(name),
        text=one_line(keys.text("text")),
        shape=str(keys.text("shape")) or "table",
        dates=str(keys.text("dates")),
        key=tuple(map(str, listed(keys, "key"))),
        same={str(column): str(per) for column, per in mapping(keys, "same").items()},
        unlisted_take_defaults="unlisted" in keys,
        may_stand_in=str(keys.text("may_stand_in")),
        blank_subject_means_all="blank_subject" in keys,
    )


def _column(name: Text, keys: Map, problems: list[Problem]) -> ColumnSpec:
    options = tuple(map(str, listed(keys, "options")))
    column = ColumnSpec(str(name), str(keys.text("type")), one_line(keys.text("text")), options, flag(keys, "required"))
    if (column.kind == "choice") != bool(options):
        problems.append(problem(name, "A choice has `options`, and no other type does.", "Add or remove them."))

    def value(key: str) -> Plain | None:
        if key not in keys:
            return None
        values, faults = read_cells(pl.Series([str(keys.text(key))]), column)
        problems.extend(problem(keys.text(key), f"`{keys.text(key)}` {reason}.") for _, reason in faults)
        found: Plain | None = values[0]
        return found

    limits = {key: limit for key in _LIMITS if (limit := value(key)) is not None}
    return replace(column, default=value("default"), limits=limits)


def _faults(table: TableSpec, tables: dict[str, TableSpec]) -> Iterator[tuple[str, str]]:
    for column in (*table.key, *table.same, *table.same.values()):
        if column not in table.columns:
            yield f"`{table.name}` has no column `{column}`.", did_you_mean(column, table.columns, "Declare it.")
    kinds = [column.kind for column in table.columns.values()]
    if table.name == AS_OF:
        yield f"`{AS_OF}` is the date of the run.", "Choose another name."
    if table.shape == "keyed" and not (
        table.key and table.columns.get(table.key[0], ColumnSpec("", "")).kind == "text"
    ):
        yield "A keyed table is looked up by a text column.", "Put that column first in `key`."
    if table.shape == "panel" and kinds not in (["date", "text", "number"], ["date", "text", "money"]):
        yield "A panel has a date, a text key and a number, in that order.", "Declare just those three columns."
    if table.is_shared and table.dates:
        yield "A shared table is not selected by date.", "Remove `dates`."
    if table.may_stand_in and (table.may_stand_in not in tables or len(table.key) != 1):
        yield "`may_stand_in` names another table, and needs a `key` of one column.", "Correct it."
