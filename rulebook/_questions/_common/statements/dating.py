"""The day of a statement that has no column of dates: from its name, or from the rows above its headings."""

import re
from datetime import date

from rulebook._errors import InputError
from rulebook._inputs.cells.dates import ORDERS, read_date
from rulebook._inputs.forms import RawTable

_MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]{0,6}"
_DATE = (
    r"(?i)(?<![0-9])(?:[0-9]{4}[-/. ][0-9]{1,2}[-/. ][0-9]{1,2}|[0-9]{1,2}[-/.][0-9]{1,2}[-/.](?:[0-9]{4}|[0-9]{2})"
    rf"|20[0-9]{{6}}|[0-9]{{1,2}}(?:st|nd|rd|th)?[-./ ]?{_MONTH}[-.,/ ]{{0,2}}"
    r"(?:[0-9]{4}|[0-9]{2}(?![, ]+[0-9]{4}))"
    rf"|{_MONTH}[-./ ]{{1,2}}[0-9]{{1,2}}(?:st|nd|rd|th)?[-,/ ]{{1,2}}[0-9]{{4}})(?![0-9])"
)
# The day on which a file was made is not the day that it is for.
_MADE = r"(?i)\b(?:print|generat|creat|export|download|produc|run\b)[a-z]*(?:\W+(?:on|at|date))?\W*$"
_UNDATED = ". To go by --as-of alone, give --map statement.date=none."


def dates_in(text: str) -> list[str]:
    text = re.sub(r"(?<![0-9])([0-3][0-9])([0-3][0-9])(20[0-9]{2})(?![0-9])", r"\1-\2-\3", text[:500])
    text = re.sub(r"(?<=[0-9])_(?=[0-9]{1,2}(?![0-9])|[0-9]{4}$)", "-", text).replace("_", " ")
    found = (each for each in re.finditer(_DATE, text) if not re.search(_MADE, text[: each.start()]))
    spelt = (re.sub(r"^([0-9]{4}) ([0-9]+) ", r"\1-\2-", each[0]) for each in found)
    return [each for each in spelt if any(read_date(each, order) for order in ORDERS)]


def is_sum_of_days(text: str | None) -> bool:
    """Of a cell that should hold a date."""
    return bool(re.fullmatch(r"(?i)(?:(?:grand )?totals?|sum|average|mean):?", text or ""))


def written_dates(raw: RawTable, name: str) -> dict[str, list[str]]:
    """By where they stand."""
    titles = [text for line, text in raw.captions if line < (raw.heading_line or 0)]
    places = {"its name": dates_in(name), "its title": [each for title in titles for each in dates_in(title)]}
    return {place: texts for place, texts in places.items() if texts}


def day_of(label: str, written: dict[str, list[str]], order: str | None, expected: date | None) -> date:
    """The one day that every place allows. Among several, the day that the user asked for."""
    orders = [order] if order else ORDERS
    allowed = [{day for text in texts for o in orders if (day := read_date(text, o))} for texts in written.values()]
    days = set.intersection(*allowed)
    if len(days) == 1:
        return min(days)
    if expected and expected in days:
        return expected
    said = ", and ".join(f"{place} has {' and '.join(texts)}" for place, texts in written.items())
    is_order = not order and any(read_date(text, None) is None for texts in written.values() for text in texts)
    cure = "Give --date-order mdy or --date-order dmy" if is_order else "Leave it one date, or add a `date` column"
    raise InputError(f"{label} does not say plainly which day it is for: {said}. {cure}{_UNDATED}")
