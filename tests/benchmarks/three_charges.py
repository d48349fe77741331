"""Bid-ask, margin floor and gap risk on many books in memory: our YAML against other tools."""

import subprocess
from decimal import ROUND_HALF_UP, Decimal

import numpy as np
import polars as pl

from interpreter.columns.storage import codes_among
from interpreter.runtime.evaluation import Evaluation
from rulebook._engine.request import load_rules, open_dataset
from rulebook._inputs.selection import Selection
from tests.benchmarks import made_up
from tests.benchmarks.measuring import Row, best_of, duration
from tests.benchmarks.rivals import with_numpy, with_polars
from tests.shared_data import REPOSITORY

NAMES = ("bid_ask_charge", "margin_floor", "gap_risk")


class Books:
    """The tables, already read and checked."""

    def __init__(self, count, size):
        timeline, tables = load_rules(), made_up.one_day(size, count, listed=size * 3 // 2)
        self.program, self.dataset = timeline.on(made_up.AS_OF).program, open_dataset(timeline, tables)
        self.days = [(member, made_up.AS_OF) for member in tables["positions"]["member"].unique().sort()]
        self.positions, self.listing = (self.dataset.table(name).frame for name in ("positions", "securities"))
        self.closes = self.dataset.panel("prices").observations

    def evaluation(self):
        return Evaluation(self.program, Selection(self.dataset, self.days).load, len(self.days))

    def with_columns_converted(self):
        """As each rival starts: with identifiers as integers, and amounts as machine numbers."""
        evaluation = self.evaluation()
        rows = evaluation.root.field("positions").items
        assert all(rows.field(name).storage.scaled for name in ("quantity", "price"))
        assert all(rows.field(name).size for name in ("book", "security"))
        return evaluation

    def codes(self):
        members = self.positions["member"].rle().struct.field("len").to_numpy()
        securities = codes_among(self.positions["security"], self.listing["security"]).to_numpy()
        return {"book": np.repeat(np.arange(len(members)), members), "security": securities, "closes": self.closes}

    def standing_data(self):
        return {
            "market_cap": self.listing["market_cap"].cast(float).to_numpy(),
            "is_fund": (self.listing["asset_class"] == "etp").to_numpy(),
            "illiquid": self.listing["illiquid"].to_numpy(),
            "diversified": self.listing["diversified_etf"].to_numpy(),
        }

    def arrays(self):
        amounts = {"quantity": self.positions["quantity"], "cents": self.positions["price"] * 100}
        whole = {name: column.cast(pl.Int64).to_numpy() for name, column in amounts.items()}
        return self.codes() | self.standing_data() | whole

    def floats(self):
        """The quickest way that we know from the same tables to NumPy's arrays."""
        stored = {name: self.positions[name].to_physical().cast(float).to_numpy() for name in ("quantity", "price")}
        return self.codes() | self.standing_data() | {name: each / 1e18 for name, each in stored.items()}


def ours(evaluation):
    figures = list(zip(*(evaluation.value(name).known for name in NAMES), strict=True))
    evaluation.release()
    return figures


def exact(data):
    """In Python's whole numbers, one position at a time."""
    cap, books = np.nan_to_num(data["market_cap"]), [{} for _ in range(data["book"].max() + 1)]
    # In tenths of a basis point.
    rates = np.where(data["is_fund"], 15, np.where(cap < 3e8, 231, np.where(cap < 2e9, 123, 50))).tolist()
    illiquid, diversified = data["illiquid"].tolist(), data["diversified"].tolist()
    for book, security, quantity, cents in zip(
        *(data[n].tolist() for n in ("book", "security", "quantity", "cents")), strict=True
    ):
        books[book][security] = books[book].get(security, 0) + quantity * cents
    for book in books:
        var = {security: value for security, value in book.items() if not illiquid[security]}
        long, short = (sum(abs(value) for value in var.values() if value * sign > 0) for sign in (1, -1))
        second, first = sorted(abs(value) for security, value in var.items() if not diversified[security])[-2:]
        passes = 10 * (first + second) > sum(map(abs, book.values()))
        yield (
            Decimal(sum(abs(value) * rates[security] for security, value in var.items())) / 10**7,
            Decimal(60 * abs(long - short) + 15 * min(long, short)) / 10**5,
            Decimal(10 * first + 5 * second if passes else 0) / 10**4,
        )


def error_in_cents(found, truth):
    """The worst, once both are rounded to the cent, and the share of books with all three figures right."""

    def cents(amount):
        return int((Decimal(str(amount)) * 100).quantize(1, ROUND_HALF_UP))

    pairs = zip(found, truth, strict=True)
    worst = [max(abs(cents(a) - cents(b)) for a, b in zip(*pair, strict=True)) for pair in pairs]
    return max(worst), worst.count(0) / len(worst)


def elsewhere(python, name, folder):
    """None if that Python lacks the tool."""
    command = [python, "-m", "tests.benchmarks.rivals", name, folder / "arrays.npz", folder / "result.npz"]
    done = subprocess.run(command, cwd=REPOSITORY, capture_output=True, text=True)
    if "ModuleNotFoundError" in done.stderr:
        return None
    assert done.returncode == 0, done.stderr
    with np.load(folder / "result.npz") as result:
        return float(result["seconds"]), result["figures"]


def measure(folder, scale, rivals_python):
    books = Books(max(500 // scale, 3), 4000)
    data = books.arrays()
    floats, decimals = with_numpy.prepare(data), with_polars.prepare(data)
    results = best_of(
        5,
        numpy=lambda: with_numpy.run(floats),
        ours=(books.with_columns_converted, ours),
        numpy_from_tables=lambda: with_numpy.run(books.floats()),
        ours_from_tables=lambda: ours(books.evaluation()),
        polars=lambda: with_polars.run(decimals),
    )
    np.savez(folder / "arrays.npz", **data)
    results |= {name: elsewhere(rivals_python, f"with_{name}", folder) for name in ("zen", "openfisca")}
    truth, seconds = list(exact(data)), {name: found[0] for name, found in results.items() if found}

    def against(work, name, other, *target):
        if not (results[name] and results[other]):
            return Row(work, "not installed")
        return Row(
            work,
            f"{duration(seconds[name])} against {duration(seconds[other])}",
            seconds[name] / seconds[other],
            *target,
        )

    yield against(
        "Three charges, ours against NumPy, both from the same tables", "ours_from_tables", "numpy_from_tables", 3
    )
    yield against("Three charges, ours against NumPy, each from its own arrays", "ours", "numpy", 3)
    yield against("Three charges, zen-engine against ours from the tables", "zen", "ours_from_tables", None, 20)
    yield against("Three charges, zen-engine against ours from our own arrays", "zen", "ours", None, 20)
    tools = {"polars": "exact Polars", "openfisca": "OpenFisca-Core", "zen": "zen-engine"}
    for name in ("polars", "openfisca"):
        yield against(f"Three charges, {tools[name]} against NumPy", name, "numpy")
    for name, label in ({"ours_from_tables": "ours", "numpy": "NumPy"} | tools).items():
        if results[name]:
            worst, right = error_in_cents(results[name][1], truth)
            yield Row(f"Error, {label}", f"at most {worst:,} cents; {right:.1%} of books right to the cent")
