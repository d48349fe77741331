"""The window of closes behind the VaR charge."""

from functools import cached_property

WINDOW_DATES = 254
MOST_MISSING_CLOSES = 25


class Market:
    def __init__(self, prices, as_of):
        self.prices = prices
        self.as_of = as_of

    @cached_property
    def window(self):
        """Built on first use, because a book of haircut positions needs no prices."""
        if self.prices is None:
            raise ValueError("the volatility charge needs prices")
        earlier = sorted((row for row in self.prices if row["date"] < self.as_of), key=lambda row: row["date"])
        if len(earlier) < WINDOW_DATES:
            raise ValueError(f"prices has {len(earlier)} dates before {self.as_of}; {WINDOW_DATES} are needed")
        return earlier[-WINDOW_DATES:]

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
