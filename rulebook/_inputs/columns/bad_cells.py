"""One error that lists a table's bad cells."""

from collections.abc import Sequence

import polars as pl

from rulebook._errors import InputError
from rulebook._inputs.cells.parsing import Faults, as_text
from rulebook._inputs.forms import RawTable, rows_where
from rulebook._words import shell_word

MOST_LISTED = 500


class BadCellsError(InputError):
    pass


def refuse_bad_cells(
    raw: RawTable, bad: Sequence[tuple[pl.Series, Faults]], names: pl.Series | None = None, cures: Sequence[str] = ()
) -> None:
    """In the order of the rows. Cells of one column with the same text and fault share a line."""
    cells = []
    total = 0
    for column, faults in bad:
        for mask, reason in faults:
            total += len(rows := rows_where(mask))
            texts = as_text(column.gather(rows[:MOST_LISTED]))
            cells += [(row, column.name, text, reason) for row, text in zip(rows, texts, strict=False)]
    if not total:
        return
    groups: dict[tuple[str, str | None, str], list[int]] = {}
    for row, heading, text, reason in sorted(cells, key=lambda cell: cell[0])[:MOST_LISTED]:
        groups.setdefault((heading, text, reason), []).append(row)
    lines = []
    for (heading, text, reason), listed in groups.items():
        where = raw.positions(listed, None if names is None or names.name == heading else names, MOST_LISTED)
        cell = "the cell" if text is None else repr(text[:60])
        lines.append(f"{where}, column `{heading}`: {cell} {reason}.")
    if total == 1:
        raise BadCellsError(" ".join([raw.label, lines[0], "Correct the cell.", *cures]))
    more = [f"… and {total - MOST_LISTED:,} more."] if total > MOST_LISTED else []
    raise BadCellsError("\n  ".join([f"{raw.label} has {total:,} cells to correct:", *lines, *more, *cures]))


def exclude_option(cells: pl.Series, mask: pl.Series) -> str:
    text = as_text(cells.filter(mask).head(1))[0] or ""
    return "--exclude " + shell_word(f"{cells.name}={text[:60]}")
