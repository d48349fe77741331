"""Cells that can be read, but that a reader should hear about."""

from collections.abc import Iterator

import polars as pl

from rulebook._inputs.cells.parsing import as_text
from rulebook._inputs.forms import RawTable, rows_where
from rulebook._rules.tables.columns import ColumnSpec
from rulebook._words import first_few

_CUSIP_LENGTH = 9


def cell_notes(raw: RawTable, cells: pl.Series, values: pl.Series, column: ColumnSpec) -> Iterator[str]:
    where = f"{raw.label}, column `{cells.name}`"
    if column.is_identifier and (short := _short_cusips(values)):
        yield (
            f"{where}: these look like CUSIPs that have lost their leading zeros, and were taken as they stand: "
            f"{first_few(short)}. Export the column as text."
        )
    if column.warn_zero and len(rows := rows_where(values == 0)):
        yield f"{where} is zero on {raw.positions(rows)}."
    if cells.dtype != pl.String or column.kind == "text":
        return
    if values.null_count() > cells.null_count():
        rows = rows_where(values.is_null() & cells.is_not_null())
        text = as_text(cells.gather(rows))
        if len(rows := rows[text.is_not_null().to_numpy()]):
            yield f"{where}: {text.drop_nulls()[0]!r} was read as a blank, on {raw.positions(rows)}."
    if column.is_numeric and len(rows := rows_where(cells.str.contains("E+", literal=True))):
        yield f"{where}: a spreadsheet may have cut digits from {cells[int(rows[0])]!r}, on {raw.positions(rows)}."


def _short_cusips(identifiers: pl.Series) -> list[str]:
    """Short runs of digits, if every one of them has a sound check digit once it is padded."""
    digits = identifiers.filter(identifiers.str.contains(r"^[1-9][0-9]{5,7}$")).unique(maintain_order=True).head(1000)
    return digits.to_list() if all(_is_cusip(each.zfill(_CUSIP_LENGTH)) for each in digits) else []


def _is_cusip(digits: str) -> bool:
    weighted = (int(digit) * (1 + place % 2) for place, digit in enumerate(digits))
    return sum(each // 10 + each % 10 for each in weighted) % 10 == 0
