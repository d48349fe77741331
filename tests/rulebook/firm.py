"""A small made-up firm whose book changes every day, as tables of text."""

import csv
import random
from datetime import date, timedelta

import polars as pl

STOCKS = ("AAA", "BBB", "CCC", "DDD", "EEE")
BOND = "BOND-2040"


def weekdays(first, last):
    first, last = date.fromisoformat(first), date.fromisoformat(last)
    days = (first + timedelta(n) for n in range((last - first).days + 1))
    return [str(day) for day in days if day.weekday() < 5]


def closes(dates, seed=1, storms=()):
    """On a stormy date everything falls, by a third unless `storms` maps the date to a share, and then creeps back."""
    falls = storms if isinstance(storms, dict) else dict.fromkeys(storms, 1 / 3)
    rng, level, slump = random.Random(seed), dict.fromkeys(STOCKS, 50.0), 1.0
    for day in dates:
        level = {name: 50 + 0.98 * (price - 50) + rng.gauss(0, 0.6) for name, price in level.items()}
        slump = slump * (1 - falls[day]) if day in falls else min(1.0, slump * 1.042)
        yield from ({"date": day, "security": name, "close": f"{price * slump:.2f}"} for name, price in level.items())


def book(day, rng, size):
    held = [(name, "cns", 50) for name in rng.sample(STOCKS, 4)]
    held += [(BOND, "balance_order", 1)] if rng.random() < 0.7 else []
    for name, where, price in held:
        yield {
            "date": day,
            "book": where,
            "security": name,
            "quantity": str(rng.choice((1,) * 9 + (-1,)) * rng.randrange(size, 3 * size // 2)),
            "price": f"{price * rng.uniform(0.9, 1.1):.2f}",
            "contract_price": f"{price * rng.uniform(0.98, 1.02):.2f}",
            "fail_age": rng.choice("0006"),
        }


def firm(days, members=(None,), storms=(), size=20_000):
    """Prices run from well before the first day to a week after the last."""
    first, last = (date.fromisoformat(day) for day in (days[0], days[-1]))
    positions = [
        ({"member": member} if member else {}) | row
        for member in members
        for rng in [random.Random(str(member))]
        for day in days
        for row in book(day, rng, size)
    ]
    standing = {"credit_rating": "5", "excess_net_capital": "1500000", "net_capital": "1500000"}
    supplied = {"illiquid_charge": "7000", "market_maker_domination": "3000", "id_net_mark_to_market": "1500"}
    return {
        "positions": positions,
        "prices": list(closes(weekdays(str(first - timedelta(370)), str(last + timedelta(7))), storms=storms)),
        "securities": [{"security": name, "asset_class": "equity", "market_cap": "5000000000"} for name in STOCKS]
        + [{"security": BOND, "asset_class": "corporate_bond", "market_cap": ""}],
        "member": [standing | supplied],
    }


def frames(tables):
    return {name: pl.DataFrame(rows) for name, rows in tables.items()}


def saved(tables, folder):
    folder.mkdir(exist_ok=True)
    for name, rows in tables.items():
        with (folder / f"{name}.csv").open("w", newline="", encoding="utf-8") as file:
            writer = csv.DictWriter(file, list(rows[0]))
            writer.writeheader()
            writer.writerows(rows)
    return folder


def by_day(report, member=None):
    return {str(row["date"]): row for row in report.figures().iter_rows(named=True) if row["member"] == member}
