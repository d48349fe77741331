"""One Member's inputs for one day, under one date's rules."""

from .arithmetic import ZERO
from .dates import in_force, to_date
from .market import Market
from .securities import describe
from .tables import book_of, number

BOOKS = ("cns", "balance_order", "sft")

REPEALED_BY = {
    "specified_activity_charge": "2016-005",
    "market_maker_domination": "2017-020",
    "illiquid_charge": "2020-003",
    "id_net_mark_to_market": "2021-011",
}
ALWAYS_SUPPLIED = ("special_charge", "watch_list_deposit", "bank_holiday_charge")


class Day:
    def __init__(self, tables, as_of, rules_as_of):
        self.date = to_date(as_of)
        self.rules = in_force(rules_as_of)
        today = self.date.isoformat()

        self.positions = [row for row in tables.get("positions", []) if row.get("date", today) == today]
        self.intraday = [row for row in tables.get("intraday", []) if row.get("date", today) == today]
        self.history = sorted((row for row in tables.get("history", []) if row["date"] < today), key=_dated)
        self.backtests = tables.get("backtests", [])
        self.baskets = tables.get("baskets", [])
        held = {row["security"] for name in ("positions", "intraday") for row in tables.get(name, ())}
        self.market = Market(tables.get("prices"), today, held)
        self.member = max((row for row in tables.get("member", []) if _dated(row) <= today), key=_dated, default={})
        self.rating = number(self.member, "credit_rating")

        self._descriptions = {}
        for row in self.positions + tables.get("securities", []):
            self._descriptions.setdefault(row["security"], {}).update({key: cell for key, cell in row.items() if cell})

        self._refuse_two_prices()
        if "2022-003" not in self.rules and rows_of(self.positions + self.history + self.intraday, "sft"):
            raise ValueError("there is no sft book before SR-NSCC-2022-003")

    @property
    def books(self):
        return [book for book in BOOKS if rows_of(self.positions + self.history, book)]

    @property
    def supplied(self):
        """The supplied amounts in force, other than the SFT book's."""
        names = [name for name, filing in REPEALED_BY.items() if filing not in self.rules]
        return {name: number(self.member, name, ZERO) for name in (*names, *ALWAYS_SUPPLIED)}

    def security(self, name):
        return describe(name, self._descriptions.get(name, {}))

    def _refuse_two_prices(self):
        seen = {}
        for row in self.positions:
            if seen.setdefault(row["security"], number(row, "price")) != number(row, "price"):
                raise ValueError(f"{row['security']} has two prices")


def rows_of(rows, *books):
    return [row for row in rows if book_of(row) in books]


def _dated(row):
    return row.get("date", "")
