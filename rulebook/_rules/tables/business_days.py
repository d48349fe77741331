"""Whether a date is a business day of a declared calendar."""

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
        return f"a day on which {self.market} is shut" if self._is_holiday(day) else None

    def _is_holiday(self, day: date) -> bool:
        if day.year in _years(self.closed):
            return day.isoformat() in self.closed
        return day in _holidays(self.market, day.year)


@cache
def _years(closed: frozenset[str]) -> set[int]:
    return {int(day[:4]) for day in closed if day[:4].isdecimal()}


@cache
def _holidays(market: str, year: int) -> set[date]:
    import holidays  # slow to import, which is why a rulebook lists the years that it expects

    is_known = market in holidays.list_supported_financial()
    return set(holidays.financial_holidays(market, years=year)) if is_known else set()
