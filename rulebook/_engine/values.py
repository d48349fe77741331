"""Values as users type them, and as JSON carries them."""

import re
from collections.abc import Iterable, Mapping
from datetime import date, datetime
from decimal import Decimal
from functools import reduce
from itertools import accumulate, pairwise
from typing import Any, TypeVar

import numpy as np
import polars as pl

from interpreter.display import EXACT, Plain, plain_number, show, to_cents
from interpreter.syntax.literals import LIMIT, POWERS
from interpreter.types import AMOUNTS, MONEY, Scalar, Type
from rulebook._errors import UsageError
from rulebook._inputs.cells.parsing import read_cells
from rulebook._rules.tables.columns import ColumnSpec

K = TypeVar("K")
DateLike = date | str
Value = Decimal | bool | str | date | None

_AMOUNT = re.compile(
    r"(?P<sign>[-+]?)(?P<dollar>\$?)(?P<digits>(?:[1-9]\d{0,2}(?:,\d{3})+|\d+)(?:\.\d*)?|\.\d+)"
    r"(?:e(?P<power>[-+]?\d{1,2}))?\s*(?P<unit>%|bp|million|billion)?",
    re.ASCII | re.IGNORECASE,
)


def to_day(value: DateLike, what: str) -> date:
    day = value.astype("datetime64[D]").item() if isinstance(value, np.datetime64) else value
    try:
        # pandas' blank, NaT, is a date that differs from itself.
        if isinstance(day, date) and day == day:
            return day.date() if isinstance(day, datetime) else day
        if isinstance(day, str) and re.fullmatch(r"\d{4}-\d\d-\d\d", day):
            return date.fromisoformat(day)
    except ValueError:
        pass
    raise UsageError(f"{what} {value!r} is not a date. Write it as YYYY-MM-DD, such as 2024-01-31.")


def to_name(value: object, what: str) -> str | None:
    """A whole number is a name too, as it is in a table's cell."""
    if isinstance(value, str | int | np.integer) and not isinstance(value, bool):
        return str(value)
    if value is not None:
        raise UsageError(f"{what} takes one name, and was given a {type(value).__name__}. Give the name as text.")
    return None


def to_mapping(value: Any, what: str) -> dict[str, Any]:
    """Whatever has `items`, as a pandas Series does."""
    if value is None or (isinstance(value, list | tuple) and not value):
        return {}
    if not hasattr(value, "items"):
        raise UsageError(f'{what} was given a {type(value).__name__}. Give a mapping, as in {{"name": "value"}}.')
    mapping = {}
    for key, item in value.items():
        if not isinstance(key, str):
            raise UsageError(f"{what} has the key {key!r}, which is no name. Give each name as text.")
        if key in mapping:
            raise UsageError(f"{what} has `{key}` twice. Keep one.")
        # A Series widens its float32 as it goes, and would add digits.
        mapping[key] = float(str(np.float32(item))) if str(getattr(value, "dtype", "")) == "float32" else item
    return mapping


def read_value(given: object, type_: Scalar, what: str) -> Plain:
    text = str(given).strip()
    if type_ in AMOUNTS:
        return _read_amount(text, type_, what)
    column = ColumnSpec(what, type_.kind, options=tuple(sorted(type_.options)), required=True)
    return read_cell(text.strip('"'), column, what)


def read_cell(text: str, column: ColumnSpec, what: str) -> Plain:
    values, faults = read_cells(pl.Series([text]), column)
    if faults:
        raise UsageError(f"{what}: {text!r} {faults[0][1]}.")
    value: Plain = values[0]
    return value


def _read_amount(text: str, type_: Scalar, what: str) -> Decimal:
    match = _AMOUNT.fullmatch(text)
    unit = (match["unit"] or "").lower() if match else ""
    if not match or (unit in ("%", "bp") if type_ == MONEY else match["dollar"]):
        example = "an amount of money, such as 250000.00" if type_ == MONEY else "a number, such as 0.12 or 12%"
        raise UsageError(f"{what}: {text!r} is not {example}.")
    power = int(match["power"] or 0) + POWERS.get(unit, 0)
    amount = Decimal(f"{match['sign']}{match['digits'].replace(',', '')}e{power}")
    # Rounding to 18 places may carry it over the limit.
    if amount.copy_abs() >= LIMIT or Decimal(plain_number(amount)).copy_abs() >= LIMIT:
        raise UsageError(f"{what}: {text!r} is too large to hold exactly.")
    if type_.percent and not unit and amount > 1:
        raise UsageError(f"{what}: {text} would be {show(amount, type_)}. Write {text}% if you mean per cent.")
    return Decimal(plain_number(amount))


def total(amounts: Iterable[Decimal]) -> Decimal:
    return reduce(EXACT.add, amounts, Decimal(0))


def in_proportion(amount: Decimal, weights: Mapping[K, Decimal]) -> dict[K, Decimal]:
    """In cents, and adding up exactly: it is the running total that is rounded."""
    shares = (EXACT.divide(so_far, total(weights.values())) for so_far in accumulate(weights.values(), EXACT.add))
    running = [to_cents(EXACT.multiply(amount, share)) for share in shares][:-1]
    steps = pairwise([Decimal(0), *running, amount])
    return {key: EXACT.subtract(after, before) for key, (before, after) in zip(weights, steps, strict=True)}


def tidy(value: Plain | None, type_: Type) -> Value:
    """As the Python API gives it: money to the cent, numbers without trailing zeros, times as text."""
    if isinstance(value, Decimal):
        return to_cents(value) if type_ == MONEY else Decimal(plain_number(value))
    return show(value, type_) if isinstance(value, int) and not isinstance(value, bool) else value
