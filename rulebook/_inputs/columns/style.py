"""Settling how a table spells its numbers and dates: by its other cells, by an option, or not at all."""

from collections.abc import Sequence

import polars as pl

from rulebook._errors import InputError
from rulebook._inputs.cells.dates import likeliest_orders, read_date
from rulebook._inputs.cells.numbers import POINT, mark_shown, reads_either_way
from rulebook._inputs.cells.parsing import as_text
from rulebook._inputs.file_options import Reading
from rulebook._inputs.forms import RawTable

_TEXT = (pl.String, pl.Categorical, pl.Enum)
_CELLS_AT_A_TIME = 20_000


def decimal_mark(raw: RawTable, columns: Sequence[pl.Series], reading: Reading) -> tuple[str, list[str]]:
    """The mark, and a note if it is only the likelier one."""
    if raw.has_point:
        return POINT, []
    texts = [cells if cells.dtype == pl.String else cells.cast(pl.String) for cells in columns if cells.dtype in _TEXT]
    if not texts:
        return POINT, []
    cells = pl.concat(texts)
    if raw.expects_point and not cells.str.contains(",", literal=True).any():
        return POINT, []
    if reading.decimal_mark:
        return reading.decimal_mark, []
    # Whichever mark the first telling cells show, a later cell with the other is refused.
    for start in range(0, len(cells), _CELLS_AT_A_TIME):
        if mark := mark_shown(cells.slice(start, _CELLS_AT_A_TIME)):
            return mark, []
    for text in texts:
        if len(rows := reads_either_way(text).arg_true()):
            cell = text[rows[0]].strip()
            where = f"{raw.place(rows[0])}, column `{text.name}`: {cell!r}"
            if raw.expects_point and not cells.str.contains(".", literal=True).any():
                return POINT, [f"{where} was read as thousands. If its comma is decimal, give --decimal-mark comma."]
            raise InputError(
                f"{where} may have a decimal mark or a thousands separator, and no other cell says which. "
                "Give --decimal-mark point or --decimal-mark comma."
            )
    return POINT, []


def date_order(raw: RawTable, columns: Sequence[pl.Series], reading: Reading) -> str | None:
    """None where the order makes no difference."""
    open_to_doubt = r"^(?:[A-Za-z]+\.?,? +)?[0-9]{1,2}[-/.][0-9]{1,2}[-/.][0-9]"
    distinct = (as_text(cells.unique(maintain_order=True)) for cells in columns if cells.dtype in _TEXT)
    doubtful = [text.filter(text.str.contains(open_to_doubt)) for text in distinct]
    if not (texts := {text for cells in doubtful for text in cells}):
        return None
    if reading.date_order:
        return reading.date_order
    orders = likeliest_orders(texts)
    for cells, candidates in zip((each for each in columns if each.dtype in _TEXT), doubtful, strict=True):
        for text in candidates:
            if len(days := {day: order for order in reversed(orders) if (day := read_date(text, order))}) > 1:
                readings = " or ".join(f"{day.day} {day:%B %Y}" for day in reversed(days))
                options = " or ".join(f"--date-order {order}" for order in reversed(days.values()))
                raise InputError(
                    f"{raw.place((as_text(cells) == text).arg_true()[0])}, column `{cells.name}`: {text!r} may be "
                    f"{readings}, and the other dates do not say which. Give {options}."
                )
    return orders[0]
