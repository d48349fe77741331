"""However often a file moves its marks, the Member is called for the same losses."""

import random

import pytest

import rulebook
from tests import reference

DAY = "2025-12-15"
SECURITIES = [{"security": name, "asset_class": "corporate_bond"} for name in "ABC"]


def snapshots(seed, moving):
    """Longs fall and shorts rise. Each hour brings a trade, and with `moving` some securities get a new mark."""
    rng = random.Random(seed)
    sides, prices = {"A": 1, "B": -1, "C": 1}, dict.fromkeys("ABC", 100)
    lots, rows = [(name, side * 1000, 100) for name, side in sides.items()], []
    for hour in range(10, 16):
        traded, marked = rng.choice("ABC"), rng.sample("ABC", rng.randint(0, 3))
        lots.append((traded, sides[traded] * rng.randint(1, 500), prices[traded] - sides[traded]))
        prices = {name: price - sides[name] * rng.randint(3, 6) for name, price in prices.items()}
        rows += [
            {"time": f"{hour}:00", "security": name, "quantity": size, "marked_price": mark, "price": prices[name]}
            for name, size, mark in lots
        ]
        lots = [(name, size, prices[name] if moving and name in marked else mark) for name, size, mark in lots]
    return [{column: str(cell) for column, cell in row.items()} for row in rows]


def calls(rows):
    # The threshold is 80% of 2% of $100,000, which every hour's loss passes by itself.
    positions = [{"security": "A", "quantity": "1000", "price": "100"}]
    tables = {"securities": SECURITIES, "positions": positions, "intraday": rows}
    ours = [row.values["intraday_mark_to_market_call"] for row in rulebook.intraday(tables, DAY).rows["snapshots"]]
    assert ours == [each["intraday_mark_to_market_call"] for each in reference.intraday(tables, DAY, DAY).values()]
    return ours


@pytest.mark.parametrize("seed", range(4))
def test_moving_the_marks_changes_no_call(seed):
    kept = calls(snapshots(seed, moving=False))
    moved = calls(snapshots(seed, moving=True))
    assert moved == kept
    last = [row for row in snapshots(seed, moving=False) if row["time"] == "15:00"]
    assert sum(moved) == sum(int(r["quantity"]) * (int(r["marked_price"]) - int(r["price"])) for r in last)
