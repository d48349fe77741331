"""Telling a row of totals from a row of data that happens to be labelled like one."""

from collections.abc import Mapping

import numpy as np
import polars as pl

from rulebook._errors import InputError
from rulebook._inputs.cells import ColumnSpec, as_text
from rulebook._inputs.numbers import COMMA, POINT, plain_spelling
from rulebook._inputs.raw_table import Grid, Rows, rows_where

_LABEL = r"(?i)^\s*(?:(?:grand|sub|net|gross)[ -]?)?(?:totals?|sum)(?:$|[\s:(])|\stotals?:?\s*$"
_BARE_LABEL = r"(?i)^(?:(?:grand|sub)[ -]?)?totals?:?$"
_HALF_A_CENT = 0.005


def find_totals(
    grid: Grid, body: Rows, labels: pl.Series, declared: Mapping[int, ColumnSpec]
) -> tuple[Rows, list[str]]:
    """The rows to skip, and a warning for each that is labelled `Total` but is kept.

    A row is a total if it is labelled so, and it either has none of the required numbers or has only sums.
    """
    texts = [labels, *(grid.cells.to_series(i) for i, column in declared.items() if i and column.is_identifier)]
    labelled = np.logical_or.reduce([each.str.contains(_LABEL).fill_null(False).to_numpy()[body] for each in texts])
    if not declared or not labelled.any():
        return body[:0], []
    cells = grid.cells[body]
    is_bare = np.logical_or.reduce([as_text(t.gather(body)).str.contains(_BARE_LABEL).fill_null(False) for t in texts])
    has_required, all_sums, any_sum = np.zeros(len(body), bool), np.ones(len(body), bool), np.zeros(len(body), bool)
    lacks_date = np.zeros(len(body), bool)
    for index, column in declared.items():
        text = as_text(cells.to_series(index))
        if column.kind == "date" and column.required:
            lacks_date |= ~text.str.contains("[0-9]").fill_null(False).to_numpy()
        elif column.is_numeric:
            filled = text.str.contains("[0-9]").fill_null(False).to_numpy()
            is_sum = _is_sum(text, POINT, labelled) | _is_sum(text, COMMA, labelled)
            has_required |= filled & column.required
            all_sums &= is_sum | ~filled
            any_sum |= is_sum & text.str.contains("[1-9]").fill_null(False).to_numpy()
    is_total = labelled & ((all_sums & any_sum) | (is_bare & (lacks_date | ~has_required)))
    kept = labelled & is_bare & ~is_total

    def place(row: int) -> str:
        return f"{grid.label} {grid.unit} {grid.lines[body[row]]}"

    if len(mixed := rows_where(pl.Series(kept & any_sum))):
        raise InputError(
            f"{place(mixed[0])} is labelled as a total, and only some of its numbers are the sums of the rows above. "
            "Delete it if it is a total, or give it another name if it is not."
        )
    doubt = "is labelled as a total, but is not the sum of the rows above. It was read as a row of the table."
    return body[is_total], [f"{place(row)} {doubt}" for row in np.flatnonzero(kept)[:3]]


def _is_sum(text: pl.Series, mark: str, labelled: np.ndarray) -> np.ndarray:
    """Whether each cell is the net or the gross of all the rows above, or of those since the last labelled one."""
    numbers = np.nan_to_num(plain_spelling(text, mark).cast(pl.Float64, strict=False).to_numpy(), posinf=0, neginf=0)
    rows = np.arange(len(numbers))
    previous = np.append(0, np.maximum.accumulate(np.where(labelled, rows, 0))[:-1])
    # Whole numbers add up exactly. Others may each have been rounded.
    slack = np.cumsum(numbers != np.floor(numbers)) * _HALF_A_CENT + np.abs(numbers) * 1e-12
    found = np.zeros(len(numbers), bool)
    with np.errstate(all="ignore"):
        for addends in (numbers, np.abs(numbers)):
            running = np.cumsum(np.where(labelled, 0, addends))
            since = running - np.where(labelled[previous], running[previous], 0)
            found |= (np.abs(numbers - running) <= slack) | (np.abs(numbers - since) <= slack)
    found &= text.is_not_null().to_numpy()
    return found
