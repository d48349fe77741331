"""Reading a column of cells as its declared type, and saying which cells cannot be."""

import operator
from dataclasses import dataclass, field

import polars as pl

from interpreter import types as t
from interpreter.display import Plain, show
from interpreter.runtime.values import DECIMAL, dtype_of
from interpreter.syntax.literals import DAY_SECONDS

_TYPES = {
    "text": t.TEXT,
    "money": t.MONEY,
    "number": t.NUMBER,
    "rate": t.RATE,
    "whole": t.NUMBER,
    "boolean": t.BOOLEAN,
    "date": t.DATE,
    "time": t.TIME,
}
_EXAMPLES = {
    "money": "a number, such as 1234.50",
    "number": "a number, such as -1500",
    "rate": "a rate, such as 0.35 or 35%",
    "whole": "a whole number",
    "boolean": "true or false",
    "date": "a date, such as 2024-01-31",
    "time": "a time on the 24-hour clock, such as 14:30",
}
_BREACHES = {
    "at_least": (operator.lt, "is under the least allowed,"),
    "at_most": (operator.gt, "is over the most allowed,"),
    "above": (operator.le, "is not above"),
}

# Which cells are bad, and the end of a sentence that starts with the cell.
Faults = list[tuple[pl.Series, str]]


@dataclass(frozen=True)
class ColumnSpec:
    name: str
    kind: str
    text: str = ""
    options: tuple[str, ...] = ()
    required: bool = False
    default: Plain | None = None
    limits: dict[str, Plain] = field(default_factory=dict)

    @property
    def type(self) -> t.Scalar:
        return t.choice(*self.options) if self.kind == "choice" else _TYPES[self.kind]

    @property
    def dtype(self) -> pl.DataType:
        return dtype_of(self.type)


def as_text(cells: pl.Series) -> pl.Series:
    """Trimmed text, with blanks as nulls. A float is written with the fewest digits that identify it."""
    if cells.dtype.is_float():
        cells = cells.fill_nan(None)
    elif cells.dtype == pl.Datetime:
        cells = cells.dt.strftime("%Y-%m-%d %H:%M:%S").str.strip_suffix(" 00:00:00")
    text = pl.first().cast(pl.String).str.strip_chars()
    return cells.to_frame().select(pl.when(text != "").then(text)).to_series()


def read_cells(cells: pl.Series, column: ColumnSpec, approximate: bool = False) -> tuple[pl.Series, Faults]:
    """Bad cells become null. With `approximate`, numbers are read as floats, for a panel."""
    text = as_text(cells)
    values = text.to_frame().select(_reader(column, approximate)).to_series()
    wanted = _EXAMPLES.get(column.kind) or "one of " + ", ".join(column.options)
    faults: Faults = []
    if values.null_count() > text.null_count():
        faults.append((values.is_null() & text.is_not_null(), f"is not {wanted}"))
    if column.required and text.has_nulls():
        faults.append((text.is_null(), "is blank, and a value is required"))
    for key, limit in column.limits.items():
        breaks, words = _BREACHES[key]
        if (broken := breaks(values, pl.Series([limit]).cast(values.dtype))).any():
            faults.append((broken.fill_null(False), f"{words} {show(limit, column.type)}"))
    return values, faults


def _reader(column: ColumnSpec, approximate: bool) -> pl.Expr:
    text = pl.first()
    match column.kind:
        case "text":
            return text
        case "choice":
            options = {option.lower(): option for option in column.options}
            return text.str.to_lowercase().replace_strict(options, default=None, return_dtype=pl.String)
        case "boolean":
            words = {"true": True, "false": False}
            return text.str.to_lowercase().replace_strict(words, default=None, return_dtype=pl.Boolean)
        case "date":
            return pl.when(text.str.contains(r"^[12]\d{3}-\d\d-\d\d$")).then(text.str.to_date("%Y-%m-%d", strict=False))
        case "time":
            pattern = r"^([0-9]{1,2}):([0-5][0-9])(?::([0-5][0-9]))?$"
            hours, minutes, seconds = (text.str.extract(pattern, part).cast(pl.Int64) for part in (1, 2, 3))
            total = hours * 3600 + minutes * 60 + seconds.fill_null(0)
            return pl.when(total <= DAY_SECONDS).then(total)
    if approximate:
        number = text.cast(pl.Float64, strict=False)
        return pl.when(number.is_finite()).then(number)
    if column.kind == "rate":
        text = text.str.replace("%$", "e-2")
    number = text.cast(DECIMAL, strict=False)
    return pl.when(number == number.floor()).then(number) if column.kind == "whole" else number
