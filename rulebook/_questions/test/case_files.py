"""A file of worked cases: for each, a date, small tables, and what must come out."""

from dataclasses import dataclass
from datetime import date
from functools import lru_cache
from pathlib import Path

import numpy as np
import polars as pl

from interpreter.problems import LanguageError
from rulebook._errors import InputError
from rulebook._inputs.forms import RawTable
from rulebook._inputs.tables.opening import read_text
from rulebook._rules.files.fields import listed, mapping, optional_date
from rulebook._rules.files.schema import read_file, to_date
from rulebook._rules.files.yaml_tree import Map, Text, problem
from rulebook._rules.tables.declarations import DATE_COLUMN
from rulebook._words import one_line

_REPEAT = "repeat"


@dataclass(frozen=True)
class Case:
    path: Path
    name: Text
    as_of: date
    rules_as_of: date | None
    # A filing to apply although it is not in force.
    filing: Text
    working: str
    settings: Map
    inputs: Map
    expect: Map
    evaluate: tuple[Text, ...]
    incomplete: tuple[Text, ...]
    complete: tuple[Text, ...]
    warns: tuple[Text, ...]
    never_warns: tuple[Text, ...]
    error: str

    def tables(self) -> dict[str, RawTable]:
        return {str(name): _table(name, given) for name, given in self.inputs.items() if given != "none"}


def read_cases(path: Path) -> list[Case]:
    tree, cases = read_file(path, "cases"), []
    for entry in listed(tree, "cases"):
        if ("expect" in entry) == ("error" in entry):
            raise LanguageError(problem(entry["name"], "A case has either `expect` or `error`.", "Give it one."))
        cases.append(
            Case(
                path=path,
                name=entry["name"],
                as_of=to_date(entry["date"]),
                rules_as_of=optional_date(entry, "rules_as_of"),
                filing=entry.text("filing"),
                working=one_line(entry.text("working")),
                settings=mapping(entry, "set"),
                inputs=Map(mapping(tree, "inputs") | mapping(entry, "inputs")),
                expect=mapping(entry, "expect"),
                evaluate=listed(entry, "evaluate"),
                incomplete=listed(entry, "incomplete"),
                complete=listed(entry, "complete"),
                warns=listed(entry, "warns"),
                never_warns=listed(entry, "never_warns"),
                error=one_line(entry.text("error")),
            )
        )
    return cases


def _table(name: str, given: Text | Map) -> RawTable:
    if isinstance(given, Map):
        return RawTable(str(name), [pl.Series(str(column), [str(cell)]) for column, cell in given.items()])
    return _from_text(str(name), str(given))


@lru_cache(maxsize=32)
def _from_text(name: str, text: str) -> RawTable:
    """The cases of a file share most of their tables."""
    table = read_text(text, name)
    return _repeated(table) if any(column.name == _REPEAT for column in table.columns) else table


def _repeated(table: RawTable) -> RawTable:
    """A row with `repeat` N stands for N rows, on successive weekdays from its date."""
    columns = {column.name: column for column in table.columns}
    try:
        counts = np.array([int(cell.strip() or 1) for cell in columns.pop(_REPEAT)], np.uint16)
        rows = np.repeat(np.arange(table.height), counts)
        if DATE_COLUMN in columns:
            steps = np.arange(len(rows)) - np.searchsorted(rows, rows)
            starts = np.array(columns[DATE_COLUMN].str.strip_chars().to_list(), "datetime64[D]")[rows]
            dates = np.where(steps == 0, starts, np.busday_offset(starts, steps, roll="backward"))
    except (ValueError, OverflowError):
        raise InputError(f"{table.label}: `repeat` takes a count under 65,536, and a date as YYYY-MM-DD.") from None
    repeated = [
        pl.Series(name, dates.astype(str)) if name == DATE_COLUMN else c.gather(rows) for name, c in columns.items()
    ]
    return RawTable(table.label, repeated, table.lines and [table.lines[row] for row in rows])
