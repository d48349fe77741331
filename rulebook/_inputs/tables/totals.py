"""Telling a row of totals from a row of data that happens to be labelled like one."""

from collections.abc import Mapping

import numpy as np
import polars as pl
from numpy.typing import NDArray

from rulebook._errors import InputError
from rulebook._inputs.cells.dates import read_date
from rulebook._inputs.cells.numbers import COMMA, POINT, plain_spelling
from rulebook._inputs.cells.parsing import as_text
from rulebook._inputs.forms import Grid, Rows
from rulebook._inputs.tables.headings import has_text
from rulebook._rules.tables.columns import ColumnSpec
from rulebook._words import alarm, shell_word

Mask = NDArray[np.bool_]

# In capitals, SUM is a ticker.
_LABEL = r"^\s*Sum\b|(?i)^\s*(?:(?:grand|sub|net|gross)[ -]?)?totals?(?:$|[\s:(])|\s(?:sub[ -]?)?totals?:?\s*$"
_BARE_LABEL = r"(?i)^\s*(?:(?:(?:grand|sub|account|portfolio|positions)[ -]?)?totals?|sum):?\s*$"
_HALF_A_CENT = 0.005


def find_totals(
    grid: Grid, body: Rows, labels: pl.Series, declared: Mapping[int, ColumnSpec], excluded: Rows, headings: list[str]
) -> tuple[Rows, list[str]]:
    """The rows to skip, and a warning for each that may be a total but is kept.

    A row is a total if it is labelled so, and it either has none of the required numbers or has only sums.
    """
    names = [grid.cells.to_series(index) for index, column in declared.items() if column.is_identifier]
    if not declared or not (labelled := is_labelled([labels, *names])[body]).any():
        return body[:0], []
    is_named_so = np.logical_or.reduce([np.zeros(len(body), bool), *(_has(each, _LABEL)[body] for each in names)])
    is_bare = labelled & np.logical_or.reduce([_has(each, _BARE_LABEL)[body] for each in (labels, *names)])
    has_required, lacks_date, any_sum = np.zeros((3, len(body)), bool)
    all_sums = np.ones(len(body), bool)
    for index, column in declared.items():
        text = as_text(grid.cells.to_series(index).gather(body))
        filled = _has(text, "[0-9]")
        if column.kind == "date" and column.required:
            lacks_date |= ~filled
        elif column.is_numeric:
            is_sum = filled & (_is_sum(text, POINT, labelled) | _is_sum(text, COMMA, labelled))
            has_required |= filled & column.required
            # A subtotal of lots may repeat their unit value.
            is_repeated = (text == text.shift()).fill_null(False).to_numpy() & ~is_bare
            all_sums &= is_sum | ~filled | is_repeated
            any_sum |= is_sum & _has(text, "[1-9]")
    is_total = labelled & ((all_sums & any_sum) | (is_bare & (lacks_date | ~has_required)))
    is_open = ~np.isin(body, excluded)
    is_total, kept = is_total & is_open, (is_bare | is_named_so) & ~is_total & is_open

    def place(row: int) -> str:
        return f"{grid.label} {grid.unit} {grid.lines[body[row]]}"

    def cure(row: int) -> str:
        option = leaving_out(grid, body[row], body, headings)
        return f"If it is a total, delete it{option and ' or give ' + option}."

    if (mixed := np.flatnonzero(kept & any_sum)).size:
        raise InputError(
            f"{place(mixed[0])} is labelled as a total, and only some of its numbers are the sums of the rows above. "
            f"{cure(mixed[0])} If it is not, give it another name."
        )
    doubt = "is labelled as a total, but is not the sum of the rows above. It was read as a row of the table."
    return body[is_total], [alarm(f"{place(row)} {doubt} {cure(row)}") for row in np.flatnonzero(kept)[:3]]


def is_labelled(columns: list[pl.Series]) -> Mask:
    """The rows that any of the columns calls a total."""
    # A search for two words is many times quicker than the pattern, and most tables have neither.
    if not any(each.str.contains("otal|OTAL|Sum").any() for each in columns):
        return np.zeros(len(columns[0]), bool)
    labelled: Mask = np.logical_or.reduce([_has(each, _LABEL) for each in columns])
    return labelled


def leaving_out(grid: Grid, row: int, body: Rows, headings: list[str]) -> str:
    """The option that leaves out this row and none that is unlike it, if there is one."""
    others = body[grid.widths[body] != grid.widths[row]] if grid.widths is not None else body[:0]
    others = others if len(others) else body[body != row]
    found = []
    for heading, cells in zip(headings[:50], grid.cells.get_columns(), strict=False):
        text = as_text(cells.gather([int(row)]))[0]
        if heading and text and len(text) < 100 and not has_text(cells.gather(others), [text]).any():
            found.append((not any(map(str.isalpha, text)), bool(read_date(text, "mdy")), f"{heading}={text}"))
    # A number or a date may well be in another table too.
    words = [option for is_number, is_date, option in found if not (is_number or is_date)]
    return f"--exclude {shell_word(words[0])}" if words else ""


def _has(text: pl.Series, pattern: str) -> Mask:
    return text.str.contains(pattern).fill_null(False).to_numpy()


def _is_sum(text: pl.Series, mark: str, labelled: Mask) -> Mask:
    """Whether each cell is the net, the gross or one side of the rows above: all, or those since a labelled one."""
    numbers = plain_spelling(text, mark).cast(pl.Float64, strict=False).to_numpy()
    above, found = np.where(labelled | ~np.isfinite(numbers), 0, numbers), np.zeros(len(numbers), bool)
    previous = np.append(0, np.maximum.accumulate(np.where(labelled, np.arange(len(numbers)), 0))[:-1])
    # Whole numbers add up exactly. Others may each have been rounded.
    slack = np.cumsum(above != np.floor(above)) * _HALF_A_CENT + np.abs(numbers) * 1e-12
    with np.errstate(all="ignore"):
        for addends in (above, np.abs(above), np.maximum(above, 0), np.minimum(above, 0)):
            running = np.cumsum(addends)
            for total in (running, running - np.where(labelled[previous], running[previous], 0)):
                found |= (np.abs(np.abs(numbers) - np.abs(total)) <= slack) & ((total != 0) | (numbers == 0))
    return found
