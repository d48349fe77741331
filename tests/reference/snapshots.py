"""The intraday charges and calls, Procedure XV I.(B)(5) and (6), before any decision of NSCC's."""

from collections import defaultdict
from decimal import Decimal, localcontext

from .arithmetic import PRECISION, ZERO, cents, percent, total
from .books import lines_by_book
from .day import Day, rows_of
from .positions import net
from .tables import book_of, number
from .volatility import sum_over_clients, volatility_lines

TESTED_TOGETHER = (("cns", "balance_order"), ("sft",))
VOLATILITY_THRESHOLD = percent(100)
VOLATILITY_MINIMUM = 250_000


def intraday(tables, as_of, rules_as_of):
    """Figures by snapshot time, then by public name, each the sum of the two tests."""
    with localcontext(prec=PRECISION):
        day = Day(tables, as_of, rules_as_of)
        morning = lines_by_book(day)
        snapshots = {time: defaultdict(Decimal) for time in sorted({row["time"] for row in day.intraday})}
        for books in TESTED_TOGETHER:
            # For each kind, how much of what is measured now has been called already.
            called, before = {}, []
            for time, figures in snapshots.items():
                rows = [row for row in rows_of(day.intraday, *books) if row["time"] == time]
                figures["intraday_exposure"] += _exposure(rows)
                if rows:
                    if "mark_to_market" in called:
                        called["mark_to_market"] -= _taken_into_marks(before, rows)
                    before = rows
                for kind, charge in _charges(day, morning, books, rows).items():
                    call = cents(max(ZERO, charge - max(ZERO, called.get(kind, ZERO))))
                    if charge:
                        called[kind] = max(called.get(kind, charge), charge)
                    figures[f"intraday_{kind}_charge"] += charge
                    figures[f"intraday_{kind}_call"] += call
        return {time: dict(figures) for time, figures in snapshots.items()}


def _exposure(rows):
    return total(number(row, "quantity") * (number(row, "marked_price") - number(row, "price")) for row in rows)


def _taken_into_marks(before, now):
    """I.(B)(5) measures from "the most recent mark-to-market price", so a new mark takes in the loss before it."""

    def prices(rows, like, column):
        same = (row for row in rows_of(rows, book_of(like)) if row["security"] == like["security"])
        return {number(row, column) for row in same}

    taken = ZERO
    for row in before:
        old, marks = number(row, "marked_price"), prices(now, row, "marked_price")
        fresh = marks - (prices(before, row, "marked_price") - prices(before, row, "price"))
        if old not in marks and fresh:
            _, new = min((abs(mark - number(row, "price")), mark) for mark in fresh)
            taken += number(row, "quantity") * (old - new)
    return taken


def _charges(day, morning, books, rows):
    opened = [morning[book] for book in books if book in morning]
    opening = total(lines["volatility_charge"] for lines in opened)
    exposure = _exposure(rows)
    threshold = percent(80 if "2016-005" in day.rules else 100)
    charges = {"mark_to_market": cents(exposure) if exposure > 0 and exposure >= threshold * opening else ZERO}

    if "2022-009" in day.rules:
        rise = total(_volatility_now(day, rows, book) for book in books) - opening
        amount = rise - total(lines["mrd_volatility"] for lines in opened)
        breached = rise > VOLATILITY_THRESHOLD * opening and amount > VOLATILITY_MINIMUM
        charges["volatility"] = cents(amount) if breached else ZERO
    return charges


def _volatility_now(day, rows, book):
    unsettled = [
        {
            "client": row.get("client"),
            "security": row["security"],
            "quantity": str(number(row, "quantity") - number(row, "settled_quantity", ZERO)),
            "price": row["marked_price"],
        }
        for row in rows_of(rows, book)
    ]
    if book == "sft":
        return sum_over_clients(day, unsettled)
    return volatility_lines(day, net(day, unsettled), book)["volatility_charge"]
