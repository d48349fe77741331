"""Whether a date is a business day of a declared calendar."""

from contextlib import suppress
from datetime import date
from functools import cache
from typing import NamedTuple


class Calendar(NamedTuple):
    market: str
    # The weekdays on which the market is shut, as YYYY-MM-DD, for whole years.
    closed: frozenset[str]

    def why_shut(self, day: date) -> str | None:
        if day.weekday() > 4:
            return f"a {('Saturday', 'Sunday')[day.weekday() - 5]}"
        return f"a day on which {self.market} is shut" if day in self.holidays(day.year) else None

    def holidays(self, year: int) -> set[date]:
        return _listed(self.closed).get(year) or _holidays(self.market, year)


@cache
def _listed(closed: frozenset[str]) -> dict[int, set[date]]:
    years: dict[int, set[date]] = {}
    for text in closed:
        with suppress(ValueError):
            day = date.fromisoformat(text)
            years.setdefault(day.year, set()).add(day)
    return years


@cache
def _holidays(market: str, year: int) -> set[date]:
    import holidays  # slow to import, which is why a rulebook lists the years that it expects

    is_known = market in holidays.list_supported_financial()
    return set(holidays.financial_holidays(market, years=year)) if is_known else set()
