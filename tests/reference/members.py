"""Small made-up Members, drawn from a seed, that between them reach the branches of Procedure XV."""

import random
from datetime import date, timedelta
from decimal import Decimal

from .day import ALWAYS_SUPPLIED, REPEALED_BY
from .market import NYSE, WINDOW_DATES
from .securities import DEBT, ETPS

ASSET_CLASSES = ("equity", *ETPS, *DEBT, "uit")
MARKET_CAPS = ("", "50000000", "299999999", "300000000", "1999999999", "2000000000", "10000000000", "800000000000")
FAIL_AGES = (1, 4, 5, 10, 11, 20, 21, 60)
TIMES = ("10:00", "11:15", "13:30", "16:30")

OPTIONAL_TABLES = ("history", "backtests", "intraday", "baskets")
OPTIONAL_COLUMNS = (
    ("positions", "contract_price"),
    ("positions", "fail_age"),
    ("securities", "market_cap"),
    ("securities", "haircut"),
    ("member", "excess_net_capital"),
    ("member", "net_capital"),
    ("history", "mrd"),
    ("history", "liquidation_loss"),
    ("backtests", "backtesting_charge"),
    ("intraday", "settled_quantity"),
    ("baskets", "unreliable"),
)


def random_member(seed, sft=False):
    """Return `(tables, as_of)`. With `sft`, the Member is valid only under the rules from SR-NSCC-2022-003 on."""
    rng = random.Random(seed)
    as_of = _weekdays_before(date(2024, 1, 1) + timedelta(rng.randrange(700)), 1)[0]
    books = ["cns", "balance_order", "sft"] if sft else ["cns", "balance_order"]
    if sft and rng.random() < 0.3:
        books.remove(rng.choice(books[:2]))
    size = 10 ** rng.choice((3, 6, 8, 9, 9, 10))  # dollars in a typical position

    securities = _securities(rng)
    quotes = {row["security"]: _quote(rng, row) for row in securities}
    positions = _positions(rng, books, quotes, size)
    tables = {
        "positions": positions,
        "securities": securities,
        "prices": _prices(rng, list(quotes), as_of),
        "member": [_member(rng, size, sft)],
        "history": _history(rng, books, as_of, size),
        "backtests": _backtests(rng, as_of, size),
        "intraday": _intraday(rng, books, positions, quotes, size),
        "baskets": _baskets(rng, securities),
    }
    _leave_out(rng, tables)
    return {name: rows for name, rows in tables.items() if rows}, as_of.isoformat()


def with_clients(tables, seed):
    """The same Member as an agent. Rows of every book name clients, though only the SFT book's count."""
    rng = random.Random(seed)
    names = rng.choice((["Ash", "Birch"], ["Ash", ""], ["Ash", "Birch", "Cedar", ""]))
    held = tables.keys() & {"positions", "intraday"}
    return tables | {name: [row | {"client": rng.choice(names)} for row in tables[name]] for name in sorted(held)}


def _weekdays_before(day, count):
    days = (day - timedelta(back) for back in range(2 * count + 3, 0, -1))
    return [earlier for earlier in days if earlier.weekday() < 5][-count:]


def _chance(rng, probability):
    return "true" if rng.random() < probability else "false"


def _money(rng, size, low, high):
    return f"{size * rng.uniform(low, high):.2f}"


def _near(rng, price, spread):
    return f"{float(price) * (1 + rng.uniform(-spread, spread)):.6f}"


def _securities(rng):
    classes = ["equity", "equity", "etp", *rng.sample(ASSET_CLASSES, len(ASSET_CLASSES))]
    classes += rng.choices(("equity", "equity", "etp"), k=14)
    return [
        {
            "security": f"S{index:02}",
            "asset_class": asset_class,
            "market_cap": rng.choice(MARKET_CAPS) if asset_class == "equity" else "",
            "illiquid": _chance(rng, 0.15),
            "family_issued": _chance(rng, 0.1),
            "index_etf": _chance(rng, 0.5 if asset_class in ETPS else 0),
            "diversified_etf": _chance(rng, 0.5 if asset_class in ETPS else 0),
            "haircut": rng.choice(("", "", "", "0.1", "0.125", "0.35")),
        }
        for index, asset_class in enumerate(classes[: rng.randint(5, 25)])
    ]


def _quote(rng, security):
    if rng.random() < (0.5 if security["illiquid"] == "true" else 0.03):
        return rng.choice(("0.0007", "0.004", "0.0099", "0.01"))
    return f"{rng.uniform(1, 400):.2f}"


def _quantity(rng, price, size):
    return rng.choice((1, -1)) * max(1, round(size * rng.lognormvariate(-0.5, 1) / float(price)))


def _positions(rng, books, quotes, size):
    # A book with no rows today lives on through its history.
    open_books = books if rng.random() < 0.9 else rng.sample(books, len(books) - 1)
    rows = []
    for book in open_books:
        for security in rng.sample(list(quotes), rng.randint(2, len(quotes))):
            price = quotes[security]
            first = _quantity(rng, price, size)
            lots = rng.choices(([first], [first, _quantity(rng, price, size)], [first, -first]), (7, 2, 1))[0]
            rows += [
                {
                    "book": book,
                    "security": security,
                    "quantity": str(quantity),
                    "price": price,
                    "contract_price": _near(rng, price, 0.04),
                    "fail_age": str(rng.choice(FAIL_AGES) if book != "sft" and rng.random() < 0.2 else 0),
                    "non_returned": _chance(rng, 0.25 if book == "sft" else 0),
                }
                for quantity in lots
            ]
    rng.shuffle(rows)
    return rows


def _prices(rng, names, as_of):
    # Rows before the window, and one on the as-of date, are there to be ignored.
    days = [*_weekdays_before(as_of, WINDOW_DATES + rng.choice((11, 12, 23))), as_of]
    window = range(len(days) - 1 - WINDOW_DATES, len(days) - 1)
    rows = [{"date": day.isoformat()} for day in days]
    still = NYSE if rng.random() < 0.5 else ()
    for name in names:
        count = rng.choice((0, 0, 0, 0, 0, 3, 12, 25, 26, 120, WINDOW_DATES))
        missing = set(window[:count] if rng.random() < 0.3 else rng.sample(window, count))
        if count == WINDOW_DATES and rng.random() < 0.5:
            continue
        close, volatility = rng.uniform(5, 300), rng.choice((0.003, 0.015, 0.05))
        for index, row in enumerate(rows):
            close *= 1 if days[index] in still else rng.lognormvariate(0, volatility)
            row[name] = "" if index in missing else f"{close:.4f}"
    return rows


def _member(rng, size, sft):
    row = {
        "credit_rating": str(rng.randint(1, 7)),
        "excess_net_capital": _money(rng, size, 0.3, 6),
        "net_capital": _money(rng, size, 0.2, 3),
    }
    for name in (*REPEALED_BY, *ALWAYS_SUPPLIED, *(["sft_special_charge"] if sft else [])):
        if rng.random() < 0.5:
            row[name] = _money(rng, size, 0, 0.1)
    return row


def _history(rng, books, as_of, size):
    rows = []
    for book in books:
        count = rng.choice((0, 1, 9, 40, 100, 101, 125))
        days = [*_weekdays_before(as_of, count), as_of] if count else []
        rows += [
            {
                "date": day.isoformat(),
                "book": book,
                "volatility_charge": _money(rng, size, 0.4, 0.8),
                "mark_to_market": _money(rng, size, 0, rng.choice((0, 0.1))),
                "mrd": _money(rng, size, 0, 0.05),
                "illiquid_charge": _money(rng, size, 0, 0.03),
                "market_maker_domination": _money(rng, size, 0, 0.03),
                "liquidation_loss": "" if (as_of - day).days < 3 or rng.random() < 0.05 else _money(rng, size, -1, 0.9),
            }
            for day in days
        ]
    rng.shuffle(rows)
    return rows


def _backtests(rng, as_of, size):
    rows = []
    for slice_name in rng.choice((["start_of_day"], ["start_of_day", "intraday"], ["start_of_day", "intraday"])):
        deficient_share = rng.choice((0, 0.01, 0.02, 0.05))
        rows += [
            {
                "date": day.isoformat(),
                "slice": slice_name,
                "deposit": _money(rng, size, 0.95, 1.05),
                "backtesting_charge": _money(rng, size, 0, rng.choice((0, 0.1))),
                "liquidation_loss": _money(rng, size, *((0.9, 1.5) if rng.random() < deficient_share else (-1, 0.8))),
            }
            for day in _weekdays_before(as_of, rng.choice((60, 300)))
        ]
    return rows


def _intraday(rng, books, positions, quotes, size):
    rows = []
    for time in sorted(rng.sample(TIMES, rng.randint(1, 3))):
        growth, shock = rng.choice((1, 1, 2, 4)), rng.choice((0.002, 0.1, 0.6))
        lots = [(row["book"], row["security"], int(row["quantity"]) * growth, row["price"]) for row in positions]
        # Today's trades carry their own marks, so one security can have several.
        for security in rng.sample(list(quotes), 3):
            price = quotes[security]
            lots.append((rng.choice(books), security, _quantity(rng, price, size), _near(rng, price, 0.02)))
        latest = {security: _near(rng, price, shock) for security, price in quotes.items()}
        rows += [
            {
                "time": time,
                "book": book,
                "security": security,
                "quantity": str(quantity),
                "price": latest[security],
                "marked_price": mark,
                "settled_quantity": str(rng.choice((0, 0, 0, 0, int(quantity / 2), quantity))),
            }
            for book, security, quantity, mark in lots
        ]
    return rows


def _baskets(rng, securities):
    rows = []
    for etf in (row["security"] for row in securities if row["asset_class"] in ETPS and rng.random() < 0.7):
        others = [row["security"] for row in securities if row["security"] != etf]
        constituents = rng.sample(others, rng.randint(2, 4))
        cuts = [0, *sorted(rng.sample(range(1, 100), len(constituents) - 1)), 100]
        unreliable = _chance(rng, 0.2)
        rows += [
            {"etf": etf, "security": name, "weight": str(Decimal(high - low) / 100), "unreliable": unreliable}
            for name, low, high in zip(constituents, cuts[:-1], cuts[1:], strict=True)
        ]
    return rows


def _leave_out(rng, tables):
    columns = [pair for pair in OPTIONAL_COLUMNS if rng.random() < 0.08]
    # A rating may be missing only where it decides no position's treatment.
    if rng.random() < 0.2 and all(row["family_issued"] == "false" for row in tables["securities"]):
        columns.append(("member", "credit_rating"))
    for table, column in columns:
        for row in tables[table]:
            del row[column]
    if "contract_price" in tables["positions"][0] and rng.random() < 0.1:
        rng.choice(tables["positions"])["contract_price"] = ""
    for table in OPTIONAL_TABLES:
        if rng.random() < 0.1:
            del tables[table]
