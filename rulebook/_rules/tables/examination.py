"""What the rules say to look for in a user's file, beyond the columns that they read."""

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import polars as pl

from interpreter.problems import Problem
from rulebook._rules.files.bundled import is_bundled
from rulebook._rules.files.fields import flag, listed, mapping
from rulebook._rules.files.yaml_tree import Map, problem
from rulebook._words import one_line

_PATTERNS = ("heading", "not_heading", "cell", "unless", "every", "beside")
_OWN_PATTERNS = ("foreign", "own_dates", "other_amounts")


class Suspect(NamedTuple):
    """Cells that may mean that their rows are not what they seem. The schema says what each field is."""

    say: str
    tables: tuple[str, ...]
    cure: str
    column: str
    differs_from: str
    stops: bool
    heading: str
    not_heading: str
    cell: str
    unless: str
    every: str
    beside: str


class Examination(NamedTuple):
    foreign: str = ""
    own_dates: str = ""
    other_amounts: str = ""
    suspects: tuple[Suspect, ...] = ()


class Quoted(NamedTuple):
    """Rows of the kinds in `where` whose unit values, if they lie `between` two numbers, are `per` so many units."""

    where: dict[str, tuple[str, ...]]
    columns: tuple[str, ...]
    between: tuple[float, ...]
    per: int


class Control(NamedTuple):
    """Totals to tick: how many rows and keys, and the product of the `value` columns on each side, `by` a column."""

    key: str
    plural: str
    value: tuple[str, ...]
    by: str


def words(keys: Map, key: str) -> tuple[str, ...]:
    return tuple(map(str, listed(keys, key)))


def kinds(keys: Map, key: str) -> dict[str, tuple[str, ...]]:
    return {str(column): words(mapping(keys, key), column) for column in mapping(keys, key)}


def pattern(keys: Map, key: str, foreign: str = "") -> str:
    """A line break in a long one is no part of it."""
    return "".join(map(str.strip, keys.text(key).splitlines())).replace("{foreign}", f"(?:{foreign})")


def read_examination(keys: Map) -> Examination:
    foreign = pattern(keys, "foreign")
    suspects = (
        Suspect(
            say=one_line(each.text("say")),
            tables=words(each, "tables"),
            stops=flag(each, "stops"),
            **{key: pattern(each, key, foreign) for key in ("cure", "column", "differs_from", *_PATTERNS)},
        )
        for each in listed(keys, "suspects")
    )
    return Examination(foreign, pattern(keys, "own_dates"), pattern(keys, "other_amounts"), tuple(suspects))


def read_quoted(keys: Map) -> Quoted:
    between = tuple(map(float, words(keys, "between")))
    return Quoted(kinds(keys, "where"), words(keys, "columns"), between, int(keys.text("per")))


def read_control(keys: Map) -> Control:
    return Control(str(keys.text("key")), str(keys.text("plural")), words(keys, "value"), str(keys.text("by")))


def pattern_faults(table: Map) -> Iterator[Problem]:
    """Compiling them all would slow every start, so the bundled ones are left to the tests."""
    own = mapping(table, "examine")
    places = [(own, key) for key in _OWN_PATTERNS] + [(mapping(table, "warn_series"), "decoration")]
    for keys, key in places + [(each, key) for each in listed(own, "suspects") for key in _PATTERNS]:
        if (origin := keys.text(key).origin) and not is_bundled(Path(origin.path)):
            try:
                pl.Series([""]).str.contains(pattern(keys, key))
            except pl.exceptions.PolarsError:
                yield problem(keys.text(key), "This is not a regular expression.", "Check its brackets.")
