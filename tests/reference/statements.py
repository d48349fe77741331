"""A made-up Member, and the statements that it would be sent under hidden values and a hidden go-live day."""

import random
from contextlib import ExitStack
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from unittest.mock import patch

from . import dates, history, mla, positions, volatility
from .arithmetic import ZERO, cents, percent, total
from .books import lines_by_book
from .day import Day
from .market import NYSE

# Where the reference keeps each value, and the span from which a hidden one is drawn.
HIDDEN = {
    "var_quantile": (volatility, "QUANTILE", 2.2, 3.1),
    "var_decay": (volatility, "DECAY", 0.94, 0.985),
    "floor_directional_rate": (volatility, "FLOOR_DIRECTIONAL", 0.035, 0.09),
    "floor_balanced_rate": (volatility, "FLOOR_BALANCED", 0.007, 0.025),
    "general_haircut": (positions, "GENERAL_HAIRCUT", 0.1, 0.4),
    "bond_haircut": (positions, "BOND_HAIRCUT", 0.02, 0.08),
    "mrd_multiplier": (history, "MRD_MULTIPLIER", 0.7, 2.2),
    "mrd_decay": (history, "MRD_DECAY", 0.95, 0.985),
    "coverage_decay": (history, "COVERAGE_DECAY", 0.94, 0.985),
    "mla_impact_multiple": (mla, "IMPACT_MULTIPLE", 0.7, 1.8),
    "mla_proportion": (mla, "PROPORTION", 0.55, 1),
}
STATED = {"gap_haircut_first": (volatility, "GAP_FIRST")}
LINES = (
    "var_charge",
    "haircut_charge",
    "volatility_charge",
    "mark_to_market",
    "mrd",
    "coverage_component",
    "mla_charge",
)
FILING, FIRST_DAY, EARLIER_ROWS = "2022-015", date(2023, 8, 21), 30
KINDS = [
    *[
        {"market_cap": str(cap)}
        for cap in (10**11, 10**11, 5 * 10**10, 5 * 10**9, 5 * 10**9, 10**9, 10**9, 10**8, 10**8)
    ],
    {"asset_class": "etp", "diversified_etf": "true", "index_etf": "true"},
    {"illiquid": "true", "market_cap": "50000000"},
    {"asset_class": "uit"},
]


@dataclass
class Firm:
    """`tables` has the history from before the statements; `record` has that of their days, with every loss."""

    tables: dict
    record: list
    statements: dict
    values: dict
    go_live: date

    def history_on(self, day):
        """A loss takes three days to be known."""
        recent = {each.isoformat() for each in [d for d in self.statements if d < day][-2:]}
        rows = (row for row in self.record if row["date"] < day.isoformat())
        return self.tables["history"] + [
            row | {"liquidation_loss": ""} if row["date"] in recent else row for row in rows
        ]


def open_days(first, count, step=1):
    days = (first + timedelta(step * n) for n in range(2 * count + 9))
    return sorted([day for day in days if day.weekday() < 5 and day not in NYSE][:count])


def historical_var(day, held, book, usual=volatility.volatility_lines):
    """Another model altogether: the third worst of the window's daily losses, scaled to three days."""
    lines = usual(day, held, book)
    losses = sorted(volatility._daily_profits(day, positions.treated_as(held, "var")))
    lines["core_parametric"] = Decimal(-losses[2] * 3**0.5) + lines["bid_ask_charge"]
    lines["var_charge"] = cents(volatility._var_charge(day.rules, lines, book))
    return lines | {"volatility_charge": lines["var_charge"] + lines["haircut_charge"]}


def made_up_firm(seed, days=50, books=("cns",), noise=0, values=None, model=None, size=10**7, waived=None):
    """`noise` moves each charge by that share at random, and what is built on a charge takes it as moved.

    `values` replace hidden ones. On the `waived`th day, the VaR charge is halved."""
    rng, period = random.Random(seed), open_days(FIRST_DAY, days + 3)
    drawn = {name: round(rng.uniform(low, high), 4) for name, (_, _, low, high) in HIDDEN.items()} | (values or {})
    tables = _inputs(rng, period, books, size)
    firm = Firm(tables, [], {}, drawn, rng.choice(period[6 : min(days * 3 // 5, 45)]))

    def noisy(amount):
        return cents(amount * Decimal(1 + rng.gauss(0, noise)))

    def charged(day, held, book):
        lines = (model or usual)(day, held, book)
        var = noisy(lines["var_charge"]) / (2 if waived is not None and day.date == period[waived] else 1)
        lines |= {"var_charge": cents(var), "haircut_charge": noisy(lines["haircut_charge"])}
        return lines | {"volatility_charge": lines["var_charge"] + lines["haircut_charge"]}

    usual = volatility.volatility_lines
    with ExitStack() as stack:
        for name, value in drawn.items():
            module, constant, *_ = (HIDDEN | STATED)[name]
            stack.enter_context(patch.object(module, constant, value if "decay" in name else Decimal(str(value))))
        stack.enter_context(patch.dict(dates.EFFECTIVE, {FILING: firm.go_live}))
        stack.enter_context(patch(f"{__package__}.books.volatility_lines", charged))
        for today in period[:days]:
            day = Day(tables | {"history": firm.history_on(today)}, today, today)
            by_book = lines_by_book(day)
            for book, lines in by_book.items():
                lines |= {name: noisy(lines[name]) for name in LINES[4:]}
                row = {name: str(lines[name]) for name in ("volatility_charge", "mark_to_market", "mrd")}
                firm.record.append({"date": str(today), "book": book, "liquidation_loss": str(_loss(day, book)), **row})
            lines = {name: total(each[name] for each in by_book.values()) for name in LINES}
            whole = max(Decimal(250_000), total(lines[name] for name in LINES[2:]))
            firm.statements[today] = lines | {"required_fund_deposit": whole}
    return firm


def _loss(day, book):
    """What the book loses from the last close to the third close after it."""
    prices = day.market.prices
    last = max(n for n, row in enumerate(prices) if row["date"] < day.date.isoformat())
    rows = (row for row in day.positions if row["book"] == book)
    moves = (int(r["quantity"]) * (Decimal(prices[last + 3][r["security"]]) - Decimal(r["price"])) for r in rows)
    return cents(-sum(moves, ZERO))


def _inputs(rng, period, books, size):
    """The market is calm or stormy by turns, and the book swings from hedged to one-sided, so every leg wins."""
    earlier, names = open_days(FIRST_DAY - timedelta(1), 256, -1), [f"S{n:02}" for n in range(len(KINDS))]
    closes, prices, held = {name: rng.uniform(20, 200) for name in names}, [], []
    for number, day in enumerate([*earlier, *period]):
        for book in books if day in period[:-3] else ():
            lean = rng.uniform(-0.2, 1.2)
            for name in names:
                quantity = round(size * rng.lognormvariate(0, 0.7) / closes[name]) * (1 if rng.random() < lean else -1)
                cells = {"quantity": str(quantity), "price": f"{closes[name]:.2f}"}
                contract = f"{closes[name] * rng.uniform(0.995, 1.005):.2f}"
                held.append({"date": str(day), "book": book, "security": name, **cells, "contract_price": contract})
        storm = 1.8 if number // 20 % 3 == 1 else 0.8
        market = rng.gauss(0, 0.011)
        closes = {
            name: round(close * (1 + storm * (market + rng.gauss(0, 0.012))), 2) for name, close in closes.items()
        }
        prices.append({"date": str(day), **{name: f"{close:.2f}" for name, close in closes.items()}})

    def amount(low, high):
        return str(cents(percent(f"{rng.uniform(low, high):.6f}") * size))

    rows = [
        {"date": str(day), "book": book, "volatility_charge": amount(60, 120), "mark_to_market": amount(0, 1)}
        | {"mrd": amount(5, 10), "liquidation_loss": amount(-100, 160)}
        for day in earlier[-EARLIER_ROWS:]
        for book in books
    ]
    blank = dict.fromkeys((key for kind in KINDS for key in kind), "")
    return {
        "positions": held,
        "prices": prices,
        "securities": [{"security": name, **blank, **kind} for name, kind in zip(names, KINDS, strict=True)],
        "member": [{"credit_rating": "3", "net_capital": str(size * 1000)}],
        "history": rows,
    }
