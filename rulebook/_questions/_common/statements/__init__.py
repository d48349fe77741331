"""Reading the user's copies of the statements that they were sent, and matching the lines to ours."""

import os
from collections.abc import Container, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import Annotated, Any, NamedTuple

import polars as pl

from interpreter.display import to_cents
from rulebook._engine.address import Address
from rulebook._errors import InputError, UsageError
from rulebook._inputs.cells.dates import likeliest_orders
from rulebook._inputs.cells.parsing import as_text, is_placeholder
from rulebook._inputs.columns.declared import read_declared, selectors
from rulebook._inputs.columns.edits import without_excluded
from rulebook._inputs.file_options import UNREAD, Reading
from rulebook._inputs.forms import ROW, RawTable, rows_where
from rulebook._inputs.grids.decoding import Upload
from rulebook._inputs.sources import PathLike
from rulebook._inputs.tables.headings import Matching, headed, map_option, match_columns
from rulebook._questions._common.declaring import Option
from rulebook._questions._common.statements.dating import day_of, is_sum_of_days, written_dates
from rulebook._questions._common.statements.names import OTHER, LineNames
from rulebook._questions._common.statements.shapes import AMOUNT, LINE, NAME, Opener, Part, files_of
from rulebook._rules.tables.columns import ColumnSpec
from rulebook._rules.tables.declarations import DATE_COLUMN, TableSpec
from rulebook._rules.tables.examination import Examination
from rulebook._rules.timeline import Timeline
from rulebook._words import alarm, cost_of, counted, first_few, routine, shell_word, weighed

_HELP = "A table of `line` and `amount`, with a `date` for many days; a column per line or day; or a file a day."
TheirStatements = Annotated[PathLike | Sequence[Upload] | Any, Option(_HELP, is_argument=True, upload=NAME)]

_COLUMNS = {
    LINE: ColumnSpec(LINE, "text", required=True, synonyms=("component", "charge", "description", "item")),
    AMOUNT: ColumnSpec(
        AMOUNT, "money", required=True, limits={"at_least": Decimal(0)}, synonyms=("value", "requirement")
    ),
}
_MORE_DATE_HEADINGS = ("statement date", "report date", "day")
# How the accounting format shows zero.
_DASH = r"^(?:US\$|\$|USD)?\s*(?:--?|[\u2013\u2014\u2212])\s*(?:\$|USD)?$"
_MOST_UNKNOWN = 20


class Entry(NamedTuple):
    subject: str | None
    day: date | None
    address: Address
    amount: Decimal
    # Whether the rulebook has the line, on any date. If not, its address is the statement's own words.
    is_ours: bool


@dataclass(frozen=True)
class Statements:
    """The day None is that of a single statement which gives no date. Days are in order, and lines as they came."""

    entries: tuple[Entry, ...]
    label: str
    warnings: tuple[str, ...]
    # The keys of the reading options that it had a use for.
    used: frozenset[str]
    noun: str

    @property
    def subjects(self) -> list[str]:
        return sorted({each.subject for each in self.entries if each.subject is not None})

    def of(self, subject: str | None) -> "Statements":
        """Those of the subject that the input is for."""
        if subject is None or not self.subjects:
            return self
        if subject not in self.subjects:
            ignore = f" If they are the same, give {map_option(f'{NAME}.{self.noun}', UNREAD)}."
            raise InputError(
                f"{self.label} has nothing for the {self.noun} {subject!r}. It has {first_few(self.subjects)}."
                + ignore * (len(self.subjects) == 1)
            )
        return replace(self, entries=tuple(each for each in self.entries if each.subject in (subject, None)))

    @cached_property
    def lines(self) -> dict[date | None, dict[Address, Decimal]]:
        if len(self.subjects) > 1:
            raise UsageError(
                f"{self.label} names more than one {self.noun}: {first_few(self.subjects)}. Choose one with --member."
            )
        found: dict[date | None, dict[Address, Decimal]] = {}
        for each in sorted(self.entries, key=lambda each: each.day or date.min):
            found.setdefault(each.day, {})[each.address] = each.amount
        return found

    @cached_property
    def amounts(self) -> dict[date | None, dict[Address, Decimal]]:
        ours = {each.address for each in self.entries if each.is_ours}
        return {day: {a: x for a, x in lines.items() if a in ours} for day, lines in self.lines.items()}

    @cached_property
    def unmatched(self) -> dict[date | None, dict[str, Decimal]]:
        return {
            day: {a.name: x for a, x in lines.items() if a not in self.amounts[day]}
            for day, lines in self.lines.items()
        }


def read_statements(source: Any, timeline: Timeline, reading: Reading, as_of: date | None = None) -> Statements:
    """`as_of` only chooses among several dates in the title of a single statement."""
    noun, names = timeline.manifest.subject, LineNames(timeline)
    examine = next((table.examine for table in timeline.tables.values()), Examination())
    spec = TableSpec(NAME, "", "table", "", (), {}, False, "", False, _COLUMNS, examine=examine)
    spec = replace(spec, dates="same_day")
    columns = _COLUMNS | selectors(spec, noun)
    columns[DATE_COLUMN] = replace(day := columns[DATE_COLUMN], synonyms=(*day.synonyms, *_MORE_DATE_HEADINGS))
    reading = _own_options(reading, columns)
    parts = Opener(columns, names, reading).parts(source)
    label = str(source) if isinstance(source, str | os.PathLike) else parts[0].raw.label
    if len(files := files_of(source)) > 1 and isinstance(source, list | tuple):
        label += f" and {counted(len(files) - 1, 'other file')}"
    used = _used(parts, reading)
    reading = _with_shared_order(parts, columns, reading)
    entries, notes = dict[object, tuple[Entry, Matching, int]](), list[tuple[str, str]]()
    for part in parts:
        raw = without_excluded(part.raw, columns, reading)
        raw = _without_sums(match_columns(raw, columns, reading.headings))
        raw, own = _with_amounts(match_columns(raw, columns, reading.headings))
        matching = match_columns(raw, columns, reading.headings)
        addresses = _addresses(matching, names)
        # So that a bad cell is named with its line, which in a wide table is its heading.
        table = read_declared(raw, spec, columns | {LINE: replace(columns[LINE], is_identifier=True)}, noun, reading)
        own, date_of_all = [*own, *table.warnings], None
        is_open = DATE_COLUMN not in table.frame and reading.headings.get(DATE_COLUMN) != UNREAD
        if is_open and (written := written_dates(raw, part.name)):
            date_of_all = day_of(raw.label, written, reading.date_order, as_of if len(parts) == 1 else None)
            if len(parts) > 1 or date_of_all != as_of:
                own.append(routine(f"{raw.label} was dated by {' and '.join(written)}."))
        if len(parts) > 1 and DATE_COLUMN not in table.frame and not date_of_all:
            raise InputError(
                f"{raw.label} does not say which day it is for. Add a `date` column, or put the date in its name or "
                "above its headings, as in 2024-01-31. A file in a folder is passed over if its name starts with `_`."
            )
        notes += [(note, raw.label) for note in own]
        for row in table.frame.iter_rows(named=True):
            address, is_ours = addresses[row[LINE]]
            entry = Entry(row.get(noun), row.get(DATE_COLUMN, date_of_all), address, to_cents(row[AMOUNT]), is_ours)
            if entry[:3] in entries:
                raise _twice(entry, *entries[entry[:3]][1:], matching, row[ROW], timeline)
            entries[entry[:3]] = entry, matching, row[ROW]
    if not entries:
        raise InputError(f"{label} has no lines. Give a row for each: its `line` and its `amount`.")
    return Statements(tuple(each[0] for each in entries.values()), label, tuple(_said_once(notes)), used, noun)


def _own_options(reading: Reading, columns: Container[str]) -> Reading:
    """Those that name the statement or one of its columns, and the exclusions that name no table."""

    def own(options: Mapping[str, Any], keys: Container[str] | None) -> dict[str, Any]:
        shared = {key: each for key, each in options.items() if (keys is None or key in keys) and each != UNREAD}
        named = {key.removeprefix(f"{NAME}."): each for key, each in options.items() if key.startswith(f"{NAME}.")}
        return {key: each for key, each in shared.items() if not key.startswith(f"{NAME}.")} | named

    return replace(
        reading,
        headings=own(reading.headings, columns),
        scales=own(reading.scales, _COLUMNS),
        exclusions=own(reading.exclusions, None),
        nets={},
        fills={},
    )


def _used(parts: Sequence[Part], reading: Reading) -> frozenset[str]:
    def is_there(heading: str) -> bool:
        return any(headed(part.raw.columns, heading) is not None for part in parts)

    used = {NAME, *reading.scales, *filter(is_there, reading.exclusions)}
    used |= {key for key, heading in reading.headings.items() if heading == UNREAD or is_there(heading)}
    return frozenset(used | {f"{NAME}.{key}" for key in used})


def _with_shared_order(parts: Sequence[Part], columns: Mapping[str, ColumnSpec], reading: Reading) -> Reading:
    """The files of a folder settle between them what 03/04/2024 means, as the rows of a table do."""
    if reading.date_order or len(parts) == 1:
        return reading
    texts: set[str] = set()
    for raw, name in parts:
        cells = match_columns(raw, columns, reading.headings).found.get(DATE_COLUMN)
        texts.update(*(written_dates(raw, name).values() if cells is None else [as_text(cells).drop_nulls()]))
    return replace(reading, date_order=orders[0]) if len(orders := likeliest_orders(texts)) == 1 else reading


def _without_sums(matching: Matching) -> RawTable:
    raw, days = matching.raw, matching.found.get(DATE_COLUMN)
    is_sum = pl.Series([] if days is None else list(map(is_sum_of_days, as_text(days))), dtype=pl.Boolean)
    if not is_sum.any():
        return raw
    note = f"{raw.place(rows_where(is_sum)[0])} is of all the days together, and was left out."
    return replace(raw.take(rows_where(~is_sum)), notes=(*raw.notes, note))


def _with_amounts(matching: Matching) -> tuple[RawTable, list[str]]:
    """A dash is zero. A blank is no figure at all, so its row is left out and named."""
    matching.refuse_absent()
    raw, cells = matching.raw, matching.found[AMOUNT]
    text = as_text(cells)
    is_dash = text.str.contains(_DASH).fill_null(False)
    if is_dash.any():
        raw = replace(raw, columns=[text.set(is_dash, "0") if each is cells else each for each in raw.columns])
    is_blank = text.is_null() | (is_placeholder(text) & ~is_dash)
    if not is_blank.any():
        return raw, []
    where = raw.positions(rows_where(is_blank), matching.found[LINE])
    note = f"{raw.label} has no amount on {where}. A blank is not zero, and was left out. For zero, write 0 or a dash."
    return raw.take(rows_where(~is_blank)), [alarm(note, 0)]


def _addresses(matching: Matching, names: LineNames) -> dict[str, tuple[Address, bool]]:
    cells, found, unknown = as_text(matching.found[LINE]), {}, dict[str, str]()
    for text in cells.drop_nulls().unique(maintain_order=True):
        if address := names.address(text):
            found[text] = address, names.rule(text) is not None
        elif len(unknown) < _MOST_UNKNOWN:
            place = matching.raw.place((cells == text).arg_true()[0])
            unknown[text] = f"{place}: no line is called {text!r}. {names.hint(text)}"
    if unknown:
        leave_out = " ".join(f"--exclude {shell_word(f'{NAME}.{cells.name}={text}')}" for text in unknown)
        cure = f'For a charge that is not in the rulebook, start its name with "{OTHER}".'
        raise InputError("\n".join([*unknown.values(), f"{cure} To leave out what is no charge, give {leave_out}."]))
    return found


def _twice(entry: Entry, first: Matching, first_row: int, second: Matching, row: int, timeline: Timeline) -> InputError:
    """Amounts may be added only if they are of one day."""
    cure = (
        f"Keep one or, if both are parts of it, add them or name each one's {timeline.manifest.summed_level or 'row'}."
    )
    if entry.day is None:
        other = (each.name for each in second.unused if each.name and each[row] != each[first_row])
        option = map_option(f"{NAME}.{DATE_COLUMN}", next(other, "HEADING"))
        cure = f"If they are of different days, add a `date` column, or name it with {option}. If not, {cure.lower()}"
    day = f" for {entry.day}" if entry.day else ""
    where = first.raw.position(first_row) if first is second else first.raw.place(first_row)
    return InputError(f"{second.raw.place(row)}: `{entry.address}` is given twice{day}, here and on {where}. {cure}")


def _said_once(notes: Sequence[tuple[str, str]]) -> Iterator[str]:
    """Daily files are much alike."""
    alike: dict[str, list[str]] = {}
    for note, label in dict.fromkeys(notes):
        alike.setdefault(note.replace(label, ""), []).append(note)
    for first, *others in alike.values():
        more = f" So too for {counted(len(others), 'other file')}." if others else ""
        yield weighed(first + more, cost_of(first))
