"""How one table was read, as far as it could be."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal

import numpy as np
import polars as pl

from rulebook._errors import InputError
from rulebook._inputs.cells.parsing import as_text
from rulebook._inputs.dataset import Dataset
from rulebook._inputs.file_options import UNREAD
from rulebook._inputs.forms import ROW, RawTable, spans
from rulebook._output.blocks import Block, Bullets, Choice, Heading, Paragraph, Table, TableRow
from rulebook._questions.inspect.proposing import columns_of
from rulebook._words import counted, first_few

_ROWS_SHOWN, _SERIES_SHOWN, _HEADINGS_SHOWN = 5, 6, 40
_NOT_READ = "not read"


@dataclass(frozen=True)
class ReadHeading:
    heading: str
    # None if no rule reads it.
    column: str | None
    example: str


@dataclass(frozen=True)
class RowsLeftOut:
    lines: str
    count: int
    why: str


@dataclass(frozen=True)
class ReadTable:
    """Of a folder of files, the headings and lines are the first file's."""

    name: str
    files: tuple[str, ...]
    sheet: str | None = None
    heading_line: int | None = None
    lines: str = ""
    rows: int = 0
    headings: tuple[ReadHeading, ...] = ()
    # As the rules get them. Empty if the table is refused.
    first_rows: tuple[Mapping[str, str], ...] = ()
    left_out: tuple[RowsLeftOut, ...] = ()
    summary: str = ""
    refused: str | None = None
    # The columns that a heading may be read as. None, in a panel that has a heading for each series.
    _columns: tuple[str, ...] = ()

    def _read_as(self, each: ReadHeading) -> str:
        if not (each.heading and self._columns) or each.column not in (None, *self._columns):
            return each.column or _NOT_READ
        entries = {_NOT_READ: f"{self.name}.{each.column}={UNREAD}" if each.column else ""}
        entries |= {column: f"{self.name}.{column}={each.heading}" for column in self._columns}
        return Choice(each.column or _NOT_READ, f"Read {each.heading} in {self.name} as", "map", entries)

    def blocks(self) -> Iterator[Block]:
        heading = f" Headings on {self.lines.partition(' ')[0].rstrip('s') or 'line'} {self.heading_line}." * bool(
            self.heading_line
        )
        rows = f" {counted(self.rows, 'row')}, from {self.lines}." if self.rows else ""
        yield from (Heading(self.name), Paragraph(f"{first_few(self.files)}.{heading}{rows} {self.summary}".strip()))
        if self.headings:
            shown = [TableRow((h.heading or "(blank)", self._read_as(h), h.example)) for h in self.headings]
            more = [TableRow((f"and {len(shown) - _HEADINGS_SHOWN:,} more", "", ""))] * (len(shown) > _HEADINGS_SHOWN)
            in_view = None if self._columns else _SERIES_SHOWN
            yield Table(("Heading", "Read as", "For example"), [*shown[:_HEADINGS_SHOWN], *more], in_view=in_view)
        if self.first_rows:
            yield Paragraph("The first rows, as understood:")
            yield Table(list(self.first_rows[0]), [TableRow(list(row.values())) for row in self.first_rows])
        if self.left_out:
            yield Bullets([f"Left out, {each.lines}: {each.why}." for each in self.left_out])
        if self.refused:
            yield Paragraph("This table is refused. The reason is above.")


def read_table(dataset: Dataset, name: str) -> ReadTable:
    try:
        raws = dataset.parts(name)
    except InputError as error:
        return ReadTable(name, (dataset.labels()[name],), refused=str(error))
    raw, first_rows, summary, refused = raws[0], pl.DataFrame(), "", None
    try:
        first_rows, summary = _understood(dataset, name)
    except InputError as error:
        refused = str(error)
    sheet = raw.label.rpartition("#")[2] if raw.unit == "row" and "#" in raw.label else None
    headings = tuple(_headings(dataset, name, raw))
    read = [each.column for each in headings if each.column]
    is_wide = dataset.specs[name].shape == "panel" and not 0 < len(read) == len(set(read)) < len(headings)
    return ReadTable(
        name,
        tuple(dataset.shown(each.label) for each in raws),
        sheet,
        raw.heading_line,
        spans(raw.numbers(np.arange(raw.height)), raw.noun) if raw.height else "",
        raw.height,
        headings,
        tuple({column: _text(cell) for column, cell in row.items()} for row in first_rows.iter_rows(named=True)),
        tuple(
            RowsLeftOut(f"{each.label} " * (len(raws) > 1) + spans(out.lines, each.noun, 1000), len(out.lines), out.why)
            for each in raws
            for out in each.left_out
        )
        + tuple(_closed_dates(dataset, name)),
        summary,
        refused,
        () if is_wide else tuple(columns_of(dataset.specs, name, dataset.subject)),
    )


def _closed_dates(dataset: Dataset, name: str) -> Iterator[RowsLeftOut]:
    if name in dataset.dates_given and (panel := dataset.panel(name)):
        closed = sorted(set(dataset.dates_given[name]) - set(panel.dates))
        if closed:
            why = "the market was shut, and nothing that is held moved"
            yield RowsLeftOut(f"the rows of {first_few(map(str, closed), 10)}", len(closed), why)


def _understood(dataset: Dataset, name: str) -> tuple[pl.DataFrame, str]:
    spec = dataset.specs[name]
    if spec.shape == "panel":
        panel = dataset.panel(name)
        assert panel
        series = {
            key: line[:_ROWS_SHOWN] for key, line in zip(panel.keys[:_SERIES_SHOWN], panel.observations, strict=False)
        }
        first = pl.DataFrame({next(iter(spec.columns)): panel.dates.head(_ROWS_SHOWN)} | series, nan_to_null=True)
        span = f", {panel.dates[0]} to {panel.dates[-1]}" if len(panel.dates) else ""
        return first, f"{len(panel.keys):,} series on {counted(len(panel.dates), 'date')}{span}."
    table = dataset.table(name)
    assert table
    first = table.frame.drop_nulls(ROW).head(_ROWS_SHOWN)
    times = [column.name for column in spec.columns.values() if column.kind == "time" and column.name in first]
    first = first.with_columns((pl.col(times).cast(pl.Int64) * 10**9 % (86_400 * 10**9)).cast(pl.Time))
    numbers = pl.Series(f"({table.raw.noun})", [table.raw.number(row) for row in first[ROW]])
    return first.select(numbers, pl.exclude(ROW, "^.*_lent$")), ""


def _headings(dataset: Dataset, name: str, raw: RawTable) -> Iterator[ReadHeading]:
    try:
        became = dataset.columns_read(name)
    except InputError:
        became = {}
    for cells in raw.columns:
        example = as_text(cells.head(100)).drop_nulls()
        yield ReadHeading(cells.name, became.get(cells.name), example[0][:40] if len(example) else "")


def _text(cell: object) -> str:
    if isinstance(cell, Decimal):
        whole, _, fraction = f"{cell:f}".partition(".")
        return f"{whole}.{fraction}".rstrip("0").rstrip(".")
    return "" if cell is None else str(cell).lower() if isinstance(cell, bool) else str(cell)
