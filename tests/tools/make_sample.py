"""Writes the sample's generated tables. Seeded, so that it always writes the same figures."""

import csv
import gzip
import io
import math
import random
from datetime import date, timedelta

import holidays

from tests.shared_data import REPOSITORY

SAMPLE = REPOSITORY / "rules" / "sample"
FIRST_CLOSE, FIRST_DEPOSIT, LAST = date(2015, 9, 1), date(2015, 10, 1), date(2026, 12, 31)
# Beta to the market, and daily volatility of its own.
SECURITIES = {
    "ALDERBANK": (1.1, 0.009),
    "BIRCHTECH": (1.2, 0.012),
    "CEDARFOODS": (0.6, 0.008),
    "DOGWOODRX": (0.9, 0.019),
    "ELMENERGY": (0.9, 0.013),
    "FIRFREIGHT": (1.1, 0.016),
    "GINKGOGAMES": (1.3, 0.026),
    "HAZELMINING": (0.8, 0.034),
    "BROADFUND": (1.0, 0.001),
    "OWNPARENT": (1.2, 0.014),
}
# For each snapshot: shares bought since the morning with their price, and price moves since the last mark.
AFTERNOON = {
    "10:00": ({}, {"BIRCHTECH": -0.004, "GINKGOGAMES": 0.01}),
    "12:00": ({"BIRCHTECH": 120_000}, {"BIRCHTECH": -0.012, "GINKGOGAMES": -0.03}),
    "14:00": ({"BIRCHTECH": 310_000, "GINKGOGAMES": 400_000}, {"BIRCHTECH": -0.025, "GINKGOGAMES": -0.06}),
    "15:30": ({"BIRCHTECH": 360_000, "GINKGOGAMES": 400_000}, {"BIRCHTECH": -0.058, "GINKGOGAMES": -0.11}),
}


def trading_days():
    closed = holidays.financial_holidays("NYSE", years=range(FIRST_CLOSE.year, LAST.year + 1))
    days = (FIRST_CLOSE + timedelta(offset) for offset in range((LAST - FIRST_CLOSE).days + 1))
    return [day for day in days if day.weekday() < 5 and day not in closed]


def prices(days, positions, rng):
    """Each price wanders about its value in positions.csv, in calm and stormy spells."""
    anchors = {row["security"]: float(row["price"]) for row in positions}
    drift, storm = dict.fromkeys(SECURITIES, 0.0), 0.0
    yield ["date", *SECURITIES]
    for day in days:
        storm = 0.98 * storm + rng.gauss(0, 0.07)
        market = rng.gauss(0, 0.009)
        for name, (beta, own) in SECURITIES.items():
            drift[name] = 0.995 * drift[name] + math.exp(storm) * (beta * market + rng.gauss(0, own))
        yield [day, *(f"{anchors[name] * math.exp(drift[name]):.2f}" for name in SECURITIES)]


def history_and_backtests(days, rng):
    history = [["date", "book", "volatility_charge", "mark_to_market", "mrd", "liquidation_loss"]]
    backtests = [["date", "slice", "deposit", "liquidation_loss"]]
    level = 0.0
    for day in (day for day in days if day >= FIRST_DEPOSIT):
        level = 0.9 * level + rng.gauss(0, 0.06)
        charge = 4_200_000 * math.exp(level)
        loss = rng.gauss(0, 0.3 * charge) * (3.2 if rng.random() < 0.04 else 1)
        marks = max(0, rng.gauss(250_000, 180_000))
        bonds = 48_000 * math.exp(rng.gauss(0, 0.1))
        history.append([day, "cns", *(round(x, -2) for x in (charge, marks, 0.04 * charge, loss))])
        bond_figures = (bonds, max(0, rng.gauss(2000, 1500)), 0.06 * bonds, rng.gauss(0, 0.3 * bonds))
        history.append([day, "balance_order", *(round(x, -2) for x in bond_figures)])
        deposit = round(1.1 * charge + marks + bonds, -2)
        backtests.append([day, "start_of_day", deposit, round(loss, -2)])
        backtests += ([day, "intraday", deposit, round(loss * rng.uniform(0.6, 1.4), -3)] for _ in range(2))
    return [[[f"{c:.0f}" if isinstance(c, float) else c for c in row] for row in rows] for rows in (history, backtests)]


def intraday(positions):
    marks = {row["security"]: row["price"] for row in positions}
    yield ["time", "book", "security", "quantity", "marked_price", "price", "settled_quantity"]
    for time, (bought, moves) in AFTERNOON.items():
        held = [(row["book"], row["security"], row["quantity"], row["fail_age"]) for row in positions]
        for book, name, quantity, age in [*held, *(("cns", name, shares, "0") for name, shares in bought.items())]:
            latest = f"{float(marks[name]) * (1 + moves[name]):.2f}" if name in moves else marks[name]
            yield [time, book, name, quantity, marks[name], latest, quantity if age == "2" and time > "11" else 0]


def tables():
    rng, days = random.Random(15), trading_days()
    positions = list(csv.DictReader((SAMPLE / "positions.csv").read_text().splitlines()))
    rows = [list(prices(days, positions, rng)), *history_and_backtests(days, rng), intraday(positions)]
    for name, table in zip(("prices.csv.gz", "history.csv.gz", "backtests.csv.gz", "intraday.csv"), rows, strict=True):
        text = io.StringIO()
        csv.writer(text, lineterminator="\n").writerows(table)
        yield name, text.getvalue().encode()


if __name__ == "__main__":
    for name, content in tables():
        (SAMPLE / name).write_bytes(gzip.compress(content, mtime=0) if name.endswith(".gz") else content)
