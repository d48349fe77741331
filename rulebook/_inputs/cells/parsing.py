"""Reading a column of cells as its declared type, and saying which cells cannot be."""

import operator
import re
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import polars as pl

from interpreter.display import show
from interpreter.runtime.values import DECIMAL
from interpreter.syntax.literals import PLACES
from rulebook._inputs.cells.dates import read_date, read_time
from rulebook._inputs.cells.numbers import COMMA, POINT, plain_spelling
from rulebook._rules.tables.columns import ColumnSpec

_EXAMPLES = {
    "money": "a number, such as 1234.50",
    "number": "a number, such as -1500",
    "rate": "a rate, such as 0.35 or 35%",
    "whole": "a whole number",
    "boolean": "yes or no",
    "date": "a date, such as 2024-01-31",
    "time": "a time, such as 14:30",
}
_BREACHES = {
    "at_least": (operator.lt, "is under the least allowed,"),
    "at_most": (operator.gt, "is over the most allowed,"),
    "above": (operator.le, "is not above"),
}
_BOOLEANS = dict.fromkeys(("true", "t", "yes", "y", "1", "1.0"), True)
_BOOLEANS |= dict.fromkeys(("false", "f", "no", "n", "0", "0.0"), False)
# What stands for "no value" in a column that is not text. In a text column, NA is a ticker.
PLACEHOLDERS = ["-", "--", "\u2013", "\u2014", ".", "n/a", "n.a.", "na", "nan", "none", "null"]
_FAILED_FORMULA = r"^#(?:N/A|REF!|VALUE!|NAME\?|DIV/0!|NUM!|NULL!|SPILL!|CALC!|UNCALCULATED!|#+)$"
TURNED_INTO_A_NUMBER = r"^[0-9](?:[.,][0-9]+)?[eE]\+[0-9]+$"
BLANKS = " \t\r\n\x0b\x0c\x1a\u00a0\u2002\u2003\u2007\u2009\u200b\u200e\u200f\u202f\u2060\u3000\ufeff"
# Printable ASCII that starts with a letter, a digit or a sign, and does not end in a space.
_ALREADY_CLEAN = r"^[0-9A-Za-z$(+-](?:[ -~]*[!-~])?$"

# Which cells are bad, and the end of a sentence that starts with the cell.
Faults = list[tuple[pl.Series, str]]
IS_BLANK = "gives no value, and one is required"


class Style(NamedTuple):
    """How one table spells its numbers and dates."""

    decimal_mark: str = POINT
    date_order: str | None = None


_PLAIN = Style()


def word_key(word: str) -> str:
    """The same for `Market Value`, `market_value` and `MarketValue`."""
    return re.sub(r"[^\w%+]|_", "", word.casefold()) or word.strip()


def as_text(cells: pl.Series) -> pl.Series:
    """Trimmed text, with blanks as nulls. A float is written with the fewest digits that identify it."""
    if cells.dtype.is_float():
        return cells.fill_nan(None).cast(pl.String).str.strip_suffix(".0")
    if cells.dtype == pl.Datetime:
        return cells.dt.strftime("%Y-%m-%d %H:%M:%S").str.strip_suffix(" 00:00:00")
    text = cells if cells.dtype == pl.String else cells.cast(pl.String)
    if text.str.contains(_ALREADY_CLEAN).all():
        return text
    text = text.str.strip_chars(BLANKS)
    if text.str.len_bytes().sum() != text.str.len_chars().sum():
        text = text.str.normalize("NFC").str.replace_all("\u00a0", " ", literal=True)
    # ="007" and '007 are how exports keep a spreadsheet from taking text for a number.
    if text.str.starts_with('="').any() or text.str.starts_with("'").any():
        text = text.str.replace(r"""^="(.*)"$|^'([0-9=+@-][^']*)$""", "${1}${2}")
    return text.set(empty, None) if (empty := text == "").any() else text


def is_placeholder(text: pl.Series) -> pl.Series:
    return text.str.to_lowercase().is_in(PLACEHOLDERS).fill_null(False)


def read_cells(
    cells: pl.Series, column: ColumnSpec, approximate: bool = False, style: Style = _PLAIN
) -> tuple[pl.Series, Faults]:
    """Bad cells become null. With `approximate`, numbers are read as floats, for a panel."""
    values = _values(cells, column, approximate, style).alias(cells.name)
    faults = _text_faults(values, column) if column.kind == "text" else []
    blank = values.is_null()
    if column.kind != "text" and values.null_count() > cells.null_count():
        rows = (blank & cells.is_not_null()).arg_true()
        text = as_text(cells.gather(rows))
        # Market data marks a day without an observation as #N/A. Elsewhere that is a formula that failed.
        absent = text.is_null() | is_placeholder(text) | (text.str.starts_with("#N/A") & approximate)
        if not absent.all():
            bad = pl.repeat(False, len(cells), eager=True).scatter(rows.filter(~absent), True)
            faults.append((bad, f"is not {_wanted(column, style)}"))
            blank &= ~bad
    if column.required and blank.any():
        faults.append((blank, IS_BLANK))
    for key, limit in column.limits.items():
        breaks, words = _BREACHES[key]
        if (broken := breaks(values, pl.Series([limit]).cast(values.dtype))).any():
            faults.append((broken.fill_null(False), f"{words} {show(limit, column.type)}"))
    return values, faults


def _wanted(column: ColumnSpec, style: Style) -> str:
    if column.is_numeric and style.decimal_mark == COMMA:
        return _EXAMPLES[column.kind].replace(".", ",") + " (this table has decimal commas)"
    if column.kind == "date" and style.date_order:
        return f"{_EXAMPLES['date']} (this table's dates are in {style.date_order} order)"
    return _EXAMPLES.get(column.kind) or "one of " + ", ".join(column.options)


def _text_faults(text: pl.Series, column: ColumnSpec) -> Faults:
    faults = []
    if text.str.starts_with("#").any():
        faults.append((text.str.contains(_FAILED_FORMULA), "is a spreadsheet's error, where text should be"))
    if column.is_identifier and text.str.contains("+", literal=True).any():
        reason = "is an identifier that a spreadsheet turned into a number. Export the column again, as text"
        faults.append((text.str.contains(TURNED_INTO_A_NUMBER), reason))
    return [(mask.fill_null(False), reason) for mask, reason in faults if mask.any()]


def _values(cells: pl.Series, column: ColumnSpec, approximate: bool, style: Style) -> pl.Series:
    match column.kind:
        case "text":
            return as_text(cells)
        case "choice":
            words = {word_key(w): each for each in column.options for w in (each, *column.spellings.get(each, ()))}
            return _each_distinct(cells, lambda text: words.get(word_key(text)), column)
        case "boolean":
            return cells if cells.dtype == pl.Boolean else _each_distinct(cells, _boolean, column)
        case "date":
            return _dates(cells, column, style)
        case "time":
            return _each_distinct(cells, read_time, column)
    numbers = _numbers(cells, column, pl.Float64() if approximate else DECIMAL, style.decimal_mark)
    if approximate:
        return numbers.set(odd, None) if (odd := ~numbers.is_finite()).any() else numbers
    if column.kind == "whole" and not cells.dtype.is_integer():
        return numbers.to_frame().select(pl.when(pl.first() == pl.first().floor()).then(pl.first())).to_series()
    return numbers


def _boolean(text: str) -> bool | None:
    return _BOOLEANS.get(text.lower())


def _each_distinct(cells: pl.Series, read: Callable[[str], object], column: ColumnSpec) -> pl.Series:
    """Such a column has few distinct cells, however long it is."""
    if cells.dtype != pl.String:
        cells = cells.cast(pl.String) if cells.dtype in (pl.Categorical, pl.Enum) else as_text(cells)
    distinct = cells.unique().drop_nulls()
    values = pl.Series([None if text is None else read(text) for text in as_text(distinct)], dtype=column.dtype)
    if values.dtype == pl.String and values.equals(distinct):
        return cells
    return cells.replace_strict(distinct, values, default=None, return_dtype=column.dtype).cast(column.dtype)


def _dates(cells: pl.Series, column: ColumnSpec, style: Style) -> pl.Series:
    if cells.dtype in (pl.Date, pl.Datetime):
        days = cells.dt.date()
        earliest, latest = (days.to_physical().min() or 0), (days.to_physical().max() or 0)
        # Days from 1970. Outside these, the text is read, so that the cell is refused like any other.
        if -25_000 < earliest <= latest < 370_000:  # type: ignore[operator]
            return days
    return _each_distinct(cells, lambda text: read_date(text, style.date_order), column)


def _numbers(cells: pl.Series, column: ColumnSpec, dtype: pl.DataType, mark: str) -> pl.Series:
    if cells.dtype.is_float() and dtype == DECIMAL:
        return _shortest_decimals(cells)
    if cells.dtype.is_numeric():
        return cells.cast(dtype, strict=False)
    text, is_rate = cells.cast(pl.String), column.kind == "rate"
    if mark == COMMA:
        return plain_spelling(as_text(text), mark, is_rate).cast(dtype, strict=False)
    numbers = text.cast(dtype, strict=False)
    if numbers.null_count() == text.null_count():
        return numbers
    failed = numbers.is_null() & text.is_not_null()
    spelt = plain_spelling(as_text(text.filter(failed)), mark, is_rate)
    return text.clone().scatter(failed.arg_true(), spelt).cast(dtype, strict=False)


def _shortest_decimals(floats: pl.Series) -> pl.Series:
    """0.1 is 0.1. Polars' own cast would bring in the binary noise."""
    if floats.dtype == pl.Float64:
        # Most columns are whole millionths, of few enough digits that no other decimal gives the same float.
        numbers = floats.to_numpy()
        millionths = np.rint(np.clip(numbers, -1e8, 1e8) * 1e6)
        if np.array_equal(millionths / 1e6, numbers, equal_nan=True):
            scale = pl.Series([10 ** (PLACES - 6)], dtype=pl.Int128)
            return (pl.Series(millionths, nan_to_null=True).cast(pl.Int64).cast(pl.Int128) * scale).reinterpret(
                dtype=DECIMAL
            )
    return floats.cast(pl.String).cast(DECIMAL, strict=False)
