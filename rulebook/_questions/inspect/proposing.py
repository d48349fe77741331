"""What the page proposes, for the user to confirm: which table each file is, and which day the input is for."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from datetime import date, timedelta
from typing import NamedTuple

from rulebook._errors import RulebookError
from rulebook._inputs.cells.dates import read_date
from rulebook._inputs.columns.declared import readable_columns
from rulebook._inputs.columns.panel import panel_columns
from rulebook._inputs.dataset import Dataset
from rulebook._inputs.grids.decoding import Upload, path_of
from rulebook._inputs.tables.headings import heading_key, heading_tiers
from rulebook._inputs.tables.opening import file_stem, open_workbook, read_file
from rulebook._questions._common.statements.dating import written_dates
from rulebook._rules.tables.columns import ColumnSpec
from rulebook._rules.tables.declarations import DATE_COLUMN, TableSpec

Specs = Mapping[str, TableSpec]
# Enough of a text file to hold its headings.
_HEAD_BYTES = 200_000


def columns_of(specs: Specs, name: str, subject: str) -> dict[str, ColumnSpec]:
    return panel_columns(specs[name]) if specs[name].shape == "panel" else readable_columns(specs[name], specs, subject)


class Guess(NamedTuple):
    """`sureness` is 2 for a file that is named for the table, 1 for one that has its headings, and otherwise 0."""

    name: str
    table: str | None
    sureness: int


def tables_in(upload: Upload, specs: Specs, subject: str) -> Iterator[Guess]:
    """For the file, or for each sheet of it that is filled."""
    parts = {upload.name: file_stem(path_of(upload))}
    if upload.name.lower().endswith((".xlsx", ".xlsm")):
        with suppress(RulebookError):
            if (workbook := open_workbook(upload)) and len(workbook.names) > 1:
                sheets = (sheet for sheet in workbook.filled_sheets() if not sheet.startswith("_"))
                parts = {f"{upload.name}#{sheet}": sheet for sheet in sheets} or parts
    elif upload.name.lower().endswith((".csv", ".txt")) and len(upload.data) > _HEAD_BYTES:
        upload = Upload(upload.name, upload.data[:_HEAD_BYTES].rpartition(b"\n")[0])
    names = {heading_key(each): name for name, spec in specs.items() for each in (*spec.synonyms, name)}
    for label, word in parts.items():
        if named := names.get(heading_key(word)):
            yield Guess(label, named, 2)
            continue
        within = {name for key, name in names.items() if key in heading_key(word)}
        found = {name: _columns_found(Upload(label, upload.data), specs, name, subject) for name in specs}
        fitting = {name for name, spec in specs.items() if _fits(spec, found[name], name in within)}
        # An export may call one of the main table's columns by a name that we do not know.
        own = found[main := next(iter(specs))] - {DATE_COLUMN, subject}
        if not within and len(own) > 2 and len(_required(specs[main]) - own) == 1:
            within = {main}
        # Of equals, the one that is declared first.
        best = max(specs, key=lambda name: (name in within, name in fitting))
        yield Guess(label, best if best in within | fitting else None, int(best in fitting))


def _columns_found(upload: Upload, specs: Specs, name: str, subject: str) -> set[str]:
    spec, columns = specs[name], columns_of(specs, name, subject)
    try:
        headings = {heading_key(c.name) for c in read_file(upload, columns, is_panel=spec.shape == "panel").columns}
    except RulebookError:
        return set()
    found = {name for name, column in columns.items() if headings & set().union(*heading_tiers(column, {}))}
    return found | ({spec.total.of} if spec.total and spec.total.column.name in found else set())


def _required(spec: TableSpec) -> set[str]:
    """A download for one key has no column for it, and a wide panel has only its dates."""
    return set([*spec.columns][:1] if spec.shape == "panel" else (n for n, c in spec.columns.items() if c.required))


def _fits(spec: TableSpec, found: set[str], is_named: bool) -> bool:
    return found >= _required(spec) and len(found & spec.columns.keys()) >= (
        1 if is_named or spec.shape == "row" else 2
    )


def why_unreadable(upload: Upload) -> str:
    """Nothing, if it could hold a table."""
    try:
        if not open_workbook(upload):
            read_file(upload)
    except RulebookError as error:
        return str(error)
    return ""


def business_day(dataset: Dataset, day: date, step: int) -> date:
    """The next, or with a step of -1, the one before."""
    calendars = [spec.calendar for spec in dataset.specs.values() if spec.calendar]
    day += timedelta(step)
    return business_day(dataset, day, step) if any(each.why_shut(day) for each in calendars) else day


class Days(NamedTuple):
    """The days that an input seems to be for, and why the last is. None, if nothing in it says."""

    days: list[date]
    why: str = ""
    # The date in the name or title of a main table that has no dates of its own.
    titled: date | None = None


def days_of(dataset: Dataset) -> Days:
    main = next(iter(dataset.specs))
    label, titled, ends = dataset.labels().get(main, ""), set[date](), None
    with suppress(RulebookError):
        if main in dataset.sources:
            written = written_dates(dataset.raw(main), label)
            dates = ({read_date(text, dataset.reading.date_order) for text in texts} for texts in written.values())
            # A title may have other dates too, such as that of a fund's founding.
            titled = {max(filter(None, each)) for each in dates if any(each)}
            if (table := dataset.table(main)) and DATE_COLUMN in table.frame and table.frame.height:
                return Days(sorted(table.frame[DATE_COLUMN].drop_nulls().unique()), f"It is the last date in {label}.")
    for name in (name for name, spec in dataset.specs.items() if spec.series_checks):
        with suppress(RulebookError):
            if (panel := dataset.panel(name)) and len(panel.dates):
                ends = panel.dates[-1]
                after = f"It is the business day after the last date in {dataset.labels()[name]}."
    only = titled.pop() if len(titled) == 1 else None
    if only and only != ends:
        return Days([only], f"It is the date in the name or title of {label}.", only)
    return Days([business_day(dataset, ends, 1)], after, only) if ends else Days([])
