"""Reading the user's copy of the statement that they were sent, and matching its lines to ours."""

import os
import re
from collections.abc import Container, Iterator, Mapping
from dataclasses import replace
from decimal import Decimal
from pathlib import Path
from typing import Any

import polars as pl

from interpreter.display import to_cents
from interpreter.problems import closest
from rulebook._engine.address import Address
from rulebook._engine.values import to_mapping
from rulebook._errors import InputError
from rulebook._inputs.columns.declared import read_declared
from rulebook._inputs.columns.edits import without_excluded
from rulebook._inputs.file_options import Reading
from rulebook._inputs.forms import ROW, RawTable
from rulebook._inputs.grids.decoding import Upload
from rulebook._inputs.tables.headings import headed
from rulebook._inputs.tables.opening import read_file, read_frame, split_sheet
from rulebook._reads import note_read
from rulebook._rules.tables.columns import ColumnSpec
from rulebook._rules.tables.declarations import TableSpec
from rulebook._rules.tables.examination import Examination
from rulebook._rules.timeline import Timeline

# A line that starts so is a charge that the rulebook does not have.
OTHER = "other"
# What an option calls it, as it would a table.
NAME = "statement"

_COLUMNS = {
    "line": ColumnSpec("line", "text", required=True, synonyms=("component", "charge", "description", "item")),
    "amount": ColumnSpec(
        "amount", "money", required=True, limits={"at_least": Decimal(0)}, synonyms=("value", "requirement")
    ),
}


def _own_options(reading: Reading) -> Reading:
    """Those that name the statement or one of its columns, and the exclusions that name no table."""

    def own(options: Mapping[str, Any], keys: Container[str] | None) -> dict[str, Any]:
        mine = (key for key in options if key.startswith(f"{NAME}.") or keys is None or key in keys)
        return {key.removeprefix(f"{NAME}."): options[key] for key in mine}

    return replace(
        reading,
        headings=own(reading.headings, _COLUMNS),
        scales=own(reading.scales, _COLUMNS),
        exclusions=own(reading.exclusions, None),
        nets={},
        fills={},
    )


def read_statement(
    source: Any, timeline: Timeline, reading: Reading
) -> tuple[dict[Address, Decimal], tuple[str, ...], set[str]]:
    """The lines, any warnings, and the keys of the options that it had a use for.

    `source` is a file or a frame of `line` and `amount`, or a mapping of the two.
    """
    reading = _own_options(reading)
    raw = _raw(source, reading)
    used = {NAME, *reading.scales}
    used |= {key for key, heading in reading.headings.items() if headed(raw.columns, heading) is not None}
    used |= {heading for heading in reading.exclusions if headed(raw.columns, heading) is not None}
    examine = next((table.examine for table in timeline.tables.values()), Examination())
    spec = TableSpec(NAME, "", "table", "", (), {}, False, "", False, _COLUMNS, examine=examine)
    table = read_declared(without_excluded(raw, _COLUMNS, reading), spec, _COLUMNS, "", reading)
    raw = table.raw
    names, lines, unknown = _names(timeline), {}, []
    for row, text, amount in table.frame.select(ROW, "line", "amount").iter_rows():
        label, bracket, keys = text.partition("[")
        if (name := names.get(_folded(label))) is None and not _folded(label).startswith(OTHER):
            close = closest(_folded(label), names)
            hint = "Use a name from `rulebook evaluate`." if close is None else f"Did you mean `{names[close]}`?"
            unknown.append(f"{raw.place(row)}: no line is called {text!r}. {hint}")
            continue
        address = Address.parse(name + bracket + keys) if name else Address(text)
        if address in lines:
            cure = f"Add the amounts, or name each one's {timeline.manifest.summed_level or 'row'}."
            raise InputError(f"{raw.place(row)}: `{address}` is given twice. {cure}")
        lines[address] = to_cents(amount)
    if unknown:
        raise InputError(
            "\n".join([*unknown, f'For a charge that is not in the rulebook, start its name with "{OTHER}".'])
        )
    if not lines:
        raise InputError(f"{raw.label} has no lines. Give a row for each: its `line` and its `amount`.")
    return lines, table.warnings, used | {f"{NAME}.{key}" for key in used}


def _raw(source: Any, reading: Reading) -> RawTable:
    if isinstance(source, Upload):
        return read_file(source, _COLUMNS, reading, keep_totals=True, sheet_hint=NAME)
    if isinstance(source, str | os.PathLike):
        note_read(split_sheet(Path(source))[0])
        return read_file(Path(source), _COLUMNS, reading, keep_totals=True, sheet_hint=NAME)
    if getattr(source, "ndim", 0) == 1 and hasattr(source, "items"):
        source = to_mapping(source, "The statement")
    if isinstance(source, Mapping) and source.keys() != _COLUMNS.keys():
        source = pl.DataFrame({"line": list(map(str, source)), "amount": list(map(str, source.values()))})
    return source if isinstance(source, RawTable) else read_frame(source, "statement")


def _folded(text: str) -> str:
    return re.sub(r"[^a-z0-9]+", " ", text.lower()).strip()


def _names(timeline: Timeline) -> dict[str, str]:
    """Every way to write a line that can mean only one rule: its name, any title it has had, or a short form."""
    exact = {"total": str(timeline.manifest.total)}
    short: dict[str, set[str]] = {}
    for rule in dict.fromkeys(rule for day in timeline.dates for rule in timeline.on(day).rules.values()):
        name, title = str(rule.name), rule.title
        if rule.body and not rule.is_parameter and rule.level in (None, timeline.manifest.summed_level):
            exact |= {_folded(title): name, _folded(name): name}
            for form in _short_forms(name, title) if rule.has("public") else ():
                short.setdefault(form, set()).add(name)
    return {form: names.pop() for form, names in short.items() if len(names) == 1} | exact


def _short_forms(name: str, title: str) -> Iterator[str]:
    for words in (_folded(name), _folded(title)):
        yield from (words.removesuffix(" charge"), f"{words} charge")
        if len(initials := "".join(word[0] for word in words.split())) >= 3:
            yield from (initials, f"{initials} charge")
