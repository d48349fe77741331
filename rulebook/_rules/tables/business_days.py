"""Whether a date is a business day of a declared calendar."""

from datetime import date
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
        if any(each.startswith(f"{day.year:04}") for each in self.closed):
            return day.isoformat() in self.closed
        import holidays  # slow to import, which is why a rulebook lists the years that it expects

        return self.market in holidays.list_supported_financial() and day in holidays.financial_holidays(self.market)
