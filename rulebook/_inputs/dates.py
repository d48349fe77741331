"""Dates and times as people and spreadsheets spell them."""

import re
from collections.abc import Collection
from datetime import date, timedelta

from interpreter.syntax.literals import DAY_SECONDS

ORDERS = ("mdy", "dmy", "ymd")

_MONTHS = "january february march april may june july august september october november december"
_MONTH_NUMBERS = {name[:n]: number for number, name in enumerate(_MONTHS.split(), 1) for n in (3, 4, 9)}
_TIME_OF_DAY = re.compile(r"(?:T|,? +)\d{1,2}:\d\d(?::\d\d(?:\.\d+)?)? *(?:[ap]m)? *(?:Z|UTC|[-+]\d\d:?\d\d)?$", re.I)
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? +", re.I)
_NUMERIC = re.compile(r"(\d{1,4})([-/.])(\d{1,2})\2(\d{1,4})", re.A)
_DAY_FIRST = re.compile(r"(?P<d>\d{1,2})(?:st|nd|rd|th)?[-./ ]*(?P<m>[a-z]+)[-.,/ ]*(?P<y>\d{4}|\d\d)", re.A | re.I)
_MONTH_FIRST = re.compile(r"(?P<m>[a-z]+)[-./ ]+(?P<d>\d{1,2})(?:st|nd|rd|th)?[-,/ ]+(?P<y>\d{4}|\d\d)", re.A | re.I)
_COMPACT = re.compile(r"([12]\d{3})(\d\d)(\d\d)(?:\.0)?", re.A)
_SERIAL = re.compile(r"([2-7]\d{4})(?:[.,]\d+)?", re.A)
_SERIAL_ZERO = date(1899, 12, 30)
# A workbook holds a time of day as a moment on its day zero.
_CLOCK = re.compile(
    r"(?:(?:1899-12-3[01]|1904-01-01) )?(\d{1,2}):([0-5]\d)(?::([0-5]\d)(?:\.0+)?)?\s*(?:([ap])\.?m\.?)?", re.A | re.I
)
_DAY_FRACTION = re.compile(r"0[.,]\d+", re.A)
_LONGEST = 60


def read_date(text: str, order: str | None) -> date | None:
    """With no `order`, only a date that can be read in one way."""
    if order is None:
        readings = {read_date(text, each) for each in ORDERS} - {None}
        return readings.pop() if len(readings) == 1 else None
    if len(text) > _LONGEST:
        return None
    text = _WEEKDAY.sub("", _TIME_OF_DAY.sub("", text))
    if match := _NUMERIC.fullmatch(text):
        parts = dict(zip("ymd" if len(match[1]) == 4 else order, match.group(1, 3, 4), strict=True))
        return _date(parts["y"], int(parts["m"]), parts["d"])
    if match := _COMPACT.fullmatch(text):
        return _date(match[1], int(match[2]), match[3])
    if match := _DAY_FIRST.fullmatch(text) or _MONTH_FIRST.fullmatch(text):
        return _date(match["y"], _MONTH_NUMBERS.get(match["m"].lower(), 0), match["d"])
    return _SERIAL_ZERO + timedelta(int(match[1])) if (match := _SERIAL.fullmatch(text)) else None


def _date(year: str, month: int, day: str) -> date | None:
    number = int(year) + (0 if len(year) != 2 else 2000 if int(year) < 70 else 1900)
    try:
        return date(number, month, int(day)) if 1900 < number < 3000 and len(day) <= 2 else None
    except ValueError:
        return None


def likeliest_orders(texts: Collection[str]) -> list[str]:
    """The orders under which the most of these are dates."""
    counts = {order: sum(read_date(text, order) is not None for text in texts) for order in ORDERS}
    return [order for order in ORDERS if counts[order] == max(counts.values())]


def read_time(text: str) -> int | None:
    """Seconds since midnight."""
    if _DAY_FRACTION.fullmatch(text):
        seconds = float(text.replace(",", ".")) * DAY_SECONDS
        # A spreadsheet's fraction of a day falls on a whole second. Any other decimal is something else.
        return round(seconds) if abs(seconds - round(seconds)) < 0.1 else None
    if not (match := _CLOCK.fullmatch(text)):
        return None
    hours = int(match[1])
    if match[4]:
        if not 1 <= hours <= 12:
            return None
        hours = hours % 12 + (12 if match[4].lower() == "p" else 0)
    total = hours * 3600 + int(match[2]) * 60 + int(match[3] or 0)
    return total if total <= DAY_SECONDS else None
