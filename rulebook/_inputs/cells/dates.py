"""Dates and times as people and spreadsheets spell them."""

import re
from collections.abc import Collection
from datetime import date, timedelta

from interpreter.syntax.literals import DAY_SECONDS

ORDERS = ("mdy", "dmy", "ymd")

_MONTHS = "january february march april may june july august september october november december"
_MONTH_NUMBERS = {name[:n]: number for number, name in enumerate(_MONTHS.split(), 1) for n in (3, 4, 9)}
_ISO = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}")
# Most runs need none of these, so they are compiled when first used.
_TIME_OF_DAY = r"(?i)(?:T|,? +)\d{1,2}:\d\d(?::\d\d(?:\.\d+)?)? *(?:[ap]m)? *(?:Z|UTC|[-+]\d\d:?\d\d)?$"
_WEEKDAY = r"(?i)^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? +"
_NUMERIC = r"(?a)(\d{1,4})([-/.])(\d{1,2})\2(\d{1,4})"
_DAY_FIRST = r"(?ai)(?P<d>\d{1,2})(?:st|nd|rd|th)?[-./ ]*(?P<m>[a-z]+)[-.,/ ]*(?P<y>\d{4}|\d\d)"
_MONTH_FIRST = r"(?ai)(?P<m>[a-z]+)[-./ ]+(?P<d>\d{1,2})(?:st|nd|rd|th)?[-,/ ]+(?P<y>\d{4}|\d\d)"
_COMPACT = r"(?a)([12]\d{3})(\d\d)(\d\d)(?:\.0)?"
_SERIAL = r"(?a)([2-7]\d{4})(?:[.,]\d+)?"
# Seconds since 1970, or their thousandths, millionths or billionths.
_EPOCH = r"(?a)([1-3]\d{9}|[6-9]\d{8})(?:\d{3}){0,3}(?:\.0+)?"
_SERIAL_ZERO = date(1899, 12, 30)
# A workbook holds a time of day as a moment on its day zero.
_CLOCK = r"(?ai)(?:(?:1899-12-3[01]|1904-01-01) )?(\d{1,2}):([0-5]\d)(?::([0-5]\d)(?:\.0+)?)?\s*(?:([ap])\.?m\.?)?"
_DAY_FRACTION = r"(?a)0[.,]\d+"
_LONGEST = 60


def read_date(text: str, order: str | None) -> date | None:
    """With no `order`, only a date that can be read in one way."""
    if _ISO.fullmatch(text):
        return _date(text[:4], int(text[5:7]), text[8:])
    if order is None:
        readings = {read_date(text, each) for each in ORDERS} - {None}
        return readings.pop() if len(readings) == 1 else None
    if len(text) > _LONGEST:
        return None
    text = re.sub(_WEEKDAY, "", re.sub(_TIME_OF_DAY, "", text))
    if match := re.fullmatch(_NUMERIC, text):
        parts = dict(zip("ymd" if len(match[1]) == 4 else order, match.group(1, 3, 4), strict=True))
        return _date(parts["y"], int(parts["m"]), parts["d"])
    if match := re.fullmatch(_COMPACT, text):
        return _date(match[1], int(match[2]), match[3])
    if match := re.fullmatch(_DAY_FIRST, text) or re.fullmatch(_MONTH_FIRST, text):
        return _date(match["y"], _MONTH_NUMBERS.get(match["m"].lower(), 0), match["d"])
    if match := re.fullmatch(_EPOCH, text):
        return date(1970, 1, 1) + timedelta(int(match[1]) // DAY_SECONDS)
    return _SERIAL_ZERO + timedelta(int(match[1])) if (match := re.fullmatch(_SERIAL, text)) else None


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
    if re.fullmatch(_DAY_FRACTION, text):
        seconds = float(text.replace(",", ".")) * DAY_SECONDS
        # A spreadsheet's fraction of a day falls on a whole second. Any other decimal is something else.
        return round(seconds) if abs(seconds - round(seconds)) < 0.1 else None
    if not (match := re.fullmatch(_CLOCK, text)):
        return None
    hours = int(match[1])
    if match[4]:
        if not 1 <= hours <= 12:
            return None
        hours = hours % 12 + (12 if match[4].lower() == "p" else 0)
    total = hours * 3600 + int(match[2]) * 60 + int(match[3] or 0)
    return total if total <= DAY_SECONDS else None
