"""What the rules say that an input looks like."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import field, replace
from decimal import Decimal
from typing import NamedTuple

import polars as pl

from interpreter import frozen
from interpreter import types as t
from interpreter.display import Plain
from interpreter.problems import LanguageError, Problem, did_you_mean
from interpreter.syntax.literals import PLACES
from rulebook._rules.files.fields import flag, listed, mapping
from rulebook._rules.files.yaml_tree import Map, Text, problem
from rulebook._rules.tables import examination
from rulebook._rules.tables.business_days import Calendar
from rulebook._rules.tables.columns import ColumnSpec
from rulebook._rules.tables.examination import Control, Examination, Quoted, words
from rulebook._words import one_line

AS_OF = "as_of"
DATE_COLUMN = "date"
_LIMITS = ("at_least", "at_most", "above")

# A default or a limit is spelt as a cell would be, so the layer that reads cells lends its reader.
ReadCells = Callable[[pl.Series, ColumnSpec], tuple[pl.Series, list[tuple[pl.Series, str]]]]


class Sign(NamedTuple):
    """A column that gives its sign to the amounts `of` other columns."""

    column: ColumnSpec
    of: tuple[str, ...]

    @property
    def positive(self) -> str:
        return self.column.options[0]

    @property
    def negative(self) -> str:
        return self.column.options[1]


class Total(NamedTuple):
    """A column that may stand for the unit value `of`, being that value `times` a count."""

    column: ColumnSpec
    of: str
    times: str


class Repeats(NamedTuple):
    """Rows that should not share the columns `of`, or with none, all their cells."""

    of: tuple[str, ...]
    where: dict[str, str]


class Reach(NamedTuple):
    """A choice that says whom a row is for, and its option for every subject."""

    column: str
    for_all: str


class SeriesChecks(NamedTuple):
    """Zero turns a check off."""

    held_in: tuple[str, ...]
    last_dates: int
    jump: float
    stale_dates: int
    gap_days: int
    splits: tuple[float, ...]
    decoration: str
    exempt: dict[str, tuple[str, ...]]


@frozen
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
    synonyms: tuple[str, ...] = ()
    sign: Sign | None = None
    total: Total | None = None
    warn_repeats: Repeats | None = None
    series_checks: SeriesChecks | None = None
    calendar: Calendar | None = None
    reach: Reach | None = None
    control: Control | None = None
    quoted: Quoted | None = None
    # One table declares it, and it serves them all.
    examine: Examination = field(default_factory=Examination)
    # Made-up rows for `init`, as CSV.
    starter: str = ""

    @property
    def is_shared(self) -> bool:
        return self.shape in ("keyed", "panel")

    @property
    def type(self) -> t.Type:
        row = t.RowType({name: column.type for name, column in self.columns.items()}, input=self.name)
        keyed = t.KeyedType(row if len(self.key) == 1 else t.ManyType(row))
        shapes: dict[str, t.Type] = {"table": t.ManyType(row), "row": row, "keyed": keyed, "panel": t.PANEL}
        return shapes[self.shape]


def declare_tables(blocks: Sequence[Map], read_cells: ReadCells) -> dict[str, TableSpec]:
    """Declarations hold for every date, so that one input serves all editions. Later blocks can only add."""
    tables: dict[str, TableSpec] = {}
    first: dict[str, Text] = {}
    problems: list[Problem] = []
    for name, keys in (entry for block in blocks for entry in block.items()):
        if name not in tables:
            tables[str(name)], first[name] = _table(name, keys), name
            problems.extend(examination.pattern_faults(keys))
        elif extra := [key for key in keys if key != "columns"]:
            problems.append(problem(extra[0], f"`{name}` is already declared.", "Give only its new `columns`."))
        for column, entry in mapping(keys, "columns").items():
            if column in tables[name].columns:
                problems.append(problem(column, f"`{name}` already has `{column}`.", "Choose another name."))
            tables[name].columns[str(column)] = _column(column, entry, problems, read_cells)
    for table in tables.values():
        problems.extend(problem(first[table.name], message, hint) for message, hint in _faults(table, tables))
    if problems:
        raise LanguageError(*problems)
    shared = next((table.examine for table in tables.values() if any(table.examine)), Examination())
    return {name: table if any(table.examine) else replace(table, examine=shared) for name, table in tables.items()}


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
        synonyms=words(keys, "synonyms"),
        sign=_sign(mapping(keys, "sign")) if "sign" in keys else None,
        total=_total(mapping(keys, "total")) if "total" in keys else None,
        warn_repeats=_repeats(mapping(keys, "warn_repeats")) if "warn_repeats" in keys else None,
        series_checks=_series_checks(mapping(keys, "warn_series")) if "warn_series" in keys else None,
        calendar=_calendar(mapping(keys, "calendar")) if "calendar" in keys else None,
        reach=Reach(str(reach.text("column")), str(reach.text("all"))) if (reach := mapping(keys, "reach")) else None,
        control=examination.read_control(mapping(keys, "control")) if "control" in keys else None,
        quoted=examination.read_quoted(mapping(keys, "quoted")) if "quoted" in keys else None,
        examine=examination.read_examination(mapping(keys, "examine")),
        starter=str(keys.text("starter")),
    )


def _other_form(keys: Map, kind: str) -> ColumnSpec:
    return ColumnSpec(str(keys.text("column")), kind, one_line(keys.text("text")), synonyms=words(keys, "synonyms"))


def _sign(keys: Map) -> Sign:
    sides = {each[0]: each[1:] for each in (words(keys, "positive"), words(keys, "negative"))}
    return Sign(replace(_other_form(keys, "choice"), options=tuple(sides), spellings=sides), words(keys, "of"))


def _total(keys: Map) -> Total:
    return Total(_other_form(keys, "money"), str(keys.text("of")), str(keys.text("times")))


def _repeats(keys: Map) -> Repeats:
    return Repeats(words(keys, "of"), {str(name): str(value) for name, value in mapping(keys, "where").items()})


def _series_checks(keys: Map) -> SeriesChecks:
    last_dates, stale_dates, gap_days = (int(keys.text(key) or 0) for key in ("last_dates", "stale_dates", "gap_days"))
    jump, splits = float(keys.text("jump") or 0), tuple(map(float, words(keys, "splits")))
    decoration, exempt = examination.pattern(keys, "decoration"), examination.kinds(keys, "exempt")
    return SeriesChecks(words(keys, "held_in"), last_dates, jump, stale_dates, gap_days, splits, decoration, exempt)


def _calendar(keys: Map) -> Calendar:
    closed = (f"{year}-{day}" for year, days in mapping(keys, "closed").items() for day in days.split())
    return Calendar(str(keys.text("market")), frozenset(closed))


def _column(name: Text, keys: Map, problems: list[Problem], read_cells: ReadCells) -> ColumnSpec:
    options = tuple(map(str, listed(keys, "options")))
    column = ColumnSpec(str(name), str(keys.text("type")), one_line(keys.text("text")), options, flag(keys, "required"))
    spellings = mapping(keys, "spellings")
    column = replace(
        column,
        synonyms=words(keys, "synonyms"),
        preferred=words(keys, "preferred"),
        spellings={str(option): words(spellings, option) for option in spellings},
        is_identifier=flag(keys, "identifier"),
        warn_zero=flag(keys, "warn_zero"),
    )
    for option in (option for option in spellings if option not in options):
        problems.append(problem(option, f"`{option}` is not an option.", did_you_mean(option, options, "Add it.")))
    if (column.is_identifier and column.kind != "text") or (not column.is_numeric and column.warn_zero):
        problems.append(problem(name, "`identifier` is for text, and `warn_zero` for numbers.", "Remove it."))
    if column.kind in ("text", "choice", "boolean") and keys.keys() & _LIMITS:
        problems.append(problem(name, f"A {column.kind} column has no limits.", "Remove them."))
        return column
    if (column.kind == "choice") != bool(options):
        problems.append(problem(name, "A choice has `options`, and no other type does.", "Add or remove them."))

    def value(key: str) -> Plain | None:
        if key not in keys:
            return None
        if (plain := _plainly(str(keys.text(key)), column)) is not None:
            return plain
        values, faults = read_cells(pl.Series([str(keys.text(key))]), column)
        problems.extend(problem(keys.text(key), f"`{keys.text(key)}` {reason}.") for _, reason in faults)
        found: Plain | None = values[0]
        return found

    limits = {key: limit for key in _LIMITS if (limit := value(key)) is not None}
    return replace(column, default=value("default"), limits=limits)


def _plainly(text: str, column: ColumnSpec) -> Plain | None:
    """The usual defaults and limits, without the cost that a column of one cell would add to every start."""
    if column.is_numeric and re.fullmatch(r"[0-9]{1,9}", text):
        return Decimal(f"{text}.{'0' * PLACES}")
    if column.kind == "rate" and text == "100%":
        return _plainly("1", column)
    if column.kind == "boolean" and text in ("true", "false"):
        return text == "true"
    return text if column.kind == "choice" and text in column.options else None


def _faults(table: TableSpec, tables: dict[str, TableSpec]) -> Iterator[tuple[str, str]]:
    amounts = [*(table.sign.of if table.sign else ()), *((table.total.of, table.total.times) if table.total else ())]
    repeats = table.warn_repeats or Repeats((), {})
    amounts += [*(table.control.value if table.control else ()), *(table.quoted.columns if table.quoted else ())]
    shown = filter(None, (table.control.key, table.control.by) if table.control else ())
    for column in (*table.key, *table.same, *table.same.values(), *amounts, *repeats.of, *repeats.where, *shown):
        if column not in table.columns:
            yield f"`{table.name}` has no column `{column}`.", did_you_mean(column, table.columns, "Declare it.")
    yield from _form_faults(table, amounts, repeats, tables)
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


def _form_faults(
    table: TableSpec, amounts: list[str], repeats: Repeats, tables: dict[str, TableSpec]
) -> Iterator[tuple[str, str]]:
    columns = table.columns
    if any(name in columns and not columns[name].is_numeric for name in amounts):
        yield "`sign`, `total`, `control` and `quoted` work on columns of numbers.", "Name those."
    if any(name in columns and columns[name].kind not in ("text", "choice") for name in repeats.where):
        yield "`where` picks rows by a text or a choice.", "Name such a column."
    if table.reach and table.reach.for_all not in columns.get(table.reach.column, ColumnSpec("", "")).options:
        yield "`reach` names a choice, and one of its options.", "Correct `column` or `all`."
    for form in (table.sign, table.total):
        if form and form.column.name in columns:
            yield f"`{table.name}` already has `{form.column.name}`.", "Choose another name for it."
    if table.sign and len(table.sign.column.options) < 2:
        yield "`positive` and `negative` start with the same word.", "Give each its own."
    if table.total and (table.key or table.shape != "table"):
        yield "A `total` may spread one row over two, so its table can have no `key` or `shape`.", "Remove one."
    if table.total and (count := columns.get(table.total.times)) and not count.required:
        yield f"A `total` is divided by `{count.name}`.", "Make that column required."
    if table.series_checks and (table.shape != "panel" or set(table.series_checks.held_in) - tables.keys()):
        yield "`warn_series` is for a panel, and its `held_in` names other tables.", "Correct it."
