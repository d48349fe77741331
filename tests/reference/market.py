"""The window of closes behind the VaR charge."""

from datetime import date
from functools import cached_property

import holidays

NYSE = holidays.financial_holidays("NYSE")
WINDOW_DATES = 254
MOST_MISSING_CLOSES = 25


class Market:
    def __init__(self, prices, as_of, held):
        self.prices = prices
        self.held = held
        self.as_of = as_of

    @cached_property
    def window(self):
        """Built on first use, because a book of haircut positions needs no prices."""
        if self.prices is None:
            raise ValueError("the volatility charge needs prices")
        earlier = sorted((row for row in self.prices if row["date"] < self.as_of), key=lambda row: row["date"])
        earlier = list(self._days_of_risk(earlier))
        if len(earlier) < WINDOW_DATES:
            raise ValueError(f"prices has {len(earlier)} dates before {self.as_of}; {WINDOW_DATES} are needed")
        return earlier[-WINDOW_DATES:]

    def _days_of_risk(self, rows):
        """A day on which the exchange was shut counts only if a security that is held has a new close on it."""
        priced = {name for row in self.prices for name in row} - {"date"}
        watched, last = (self.held & priced) or priced, {}
        for row in rows:
            closes = {name: float(row[name]) for name in watched if row.get(name)}
            day = date.fromisoformat(row["date"])
            if (day.weekday() < 5 and day not in NYSE) or any(
                last.get(n, close) != close for n, close in closes.items()
            ):
                yield row
            last |= closes

    def is_thin(self, security):
        return sum(not row.get(security) for row in self.window) > MOST_MISSING_CLOSES

    def returns(self, security):
        returns = []
        previous = None
        for row in self.window:
            close = float(row[security]) if row.get(security) else previous
            returns.append(0.0 if previous is None else close / previous - 1)
            previous = close
        return returns[1:]
