"""Bid-ask, margin floor and gap risk on many books in memory: our YAML against other tools."""

import json
from contextlib import contextmanager
from decimal import ROUND_HALF_UP, Decimal
from subprocess import PIPE, Popen

import numpy as np
import polars as pl

from interpreter.columns.storage import codes_among
from interpreter.runtime.evaluation import Evaluation
from rulebook._engine.request import load_rules, open_dataset
from rulebook._inputs.selection import Selection
from tests.benchmarks import made_up
from tests.benchmarks.measuring import Row, Timing, compared, each, in_turns, timed
from tests.benchmarks.rivals import with_numpy, with_polars
from tests.shared_data import REPOSITORY

NAMES = ("bid_ask_charge", "margin_floor", "gap_risk")
TURNS = 7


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
        return self.codes() | self.standing_data() | {name: units / 1e18 for name, units in stored.items()}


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


@contextmanager
def elsewhere(bench, name):
    """A contender in the rivals' Python, or None if that lacks the tool."""
    command = [bench.rivals, "-m", "tests.benchmarks.rivals", name, bench.folder / "arrays.npz"]
    with (
        (log := bench.folder / f"{name}.log").open("w") as errors,
        Popen(command, cwd=REPOSITORY, stdin=PIPE, stdout=PIPE, stderr=errors, text=True) as rival,
    ):

        def turn():
            print(file=rival.stdin, flush=True)
            answer = rival.stdout.readline()
            assert answer, log.read_text()
            return Timing(*json.loads(answer))

        is_ready = rival.stdout.readline()
        assert is_ready or "ModuleNotFoundError" in log.read_text(), log.read_text()
        yield turn if is_ready else None


def measure(bench):
    books = Books(max(500 // bench.scale, 3), 4000)
    data = books.arrays()
    floats, decimals = with_numpy.prepare(data), with_polars.prepare(data)
    np.savez(bench.folder / "arrays.npz", **data)
    with elsewhere(bench, "with_openfisca") as openfisca:
        contenders = {
            "numpy": timed(lambda: with_numpy.run(floats)),
            "ours": timed(ours, books.with_columns_converted),
            "openfisca": openfisca,
            "numpy_from_tables": timed(lambda: with_numpy.run(books.floats())),
            "ours_from_tables": timed(lambda: ours(books.evaluation())),
            "polars": timed(lambda: with_polars.run(decimals)),
        }
        in_turns(1, **contenders)
        found = in_turns(TURNS, **contenders)
    with elsewhere(bench, "with_zen") as zen:
        found |= in_turns(3, zen=zen)
    truth, seconds = list(exact(data)), {name: each("seconds", turns) for name, turns in found.items()}

    def against(work, name, other, *target):
        return compared(f"Three charges, {work}", seconds[name], seconds[other], *target)

    yield against("ours against NumPy, each from its own arrays", "ours", "numpy", 2)
    yield against("ours against OpenFisca-Core, each from its own arrays", "ours", "openfisca")
    work, pairs = (
        f"The same, in our worst of {TURNS} turns",
        zip(seconds["ours"], seconds["openfisca"] or (), strict=False),
    )
    worst = max(pairs, key=lambda pair: pair[0] / pair[1], default=None)
    yield compared(work, worst and worst[:1], worst and worst[1:], 1)
    yield against("ours against NumPy, both from the same tables", "ours_from_tables", "numpy_from_tables", 3)
    yield against("zen-engine against ours from the tables", "zen", "ours_from_tables", None, 20)
    yield against("exact Polars against NumPy", "polars", "numpy")
    tools = {"polars": "exact Polars", "openfisca": "OpenFisca-Core", "zen": "zen-engine"}
    for name, label in ({"ours_from_tables": "ours", "numpy": "NumPy"} | tools).items():
        if found[name]:
            worst, right = error_in_cents(found[name][-1].result, truth)
            yield Row(f"Error, {label}", f"at most {worst:,} cents; {right:.1%} of books right to the cent")
