"""Seeded, made-up markets and books of any size."""

from datetime import date

import numpy as np
import polars as pl

LOOK_BACK = 260
AS_OF = date(2024, 1, 2)


def weekdays(first, count):
    return pl.Series("date", np.busday_offset(first, np.arange(count), roll="forward"))


def securities(count, rng):
    """Mostly equities of every size. One in twenty is a fund, with no market cap, and one in fifty is illiquid."""
    is_fund = rng.random(count) < 0.05
    return pl.DataFrame(
        {
            "security": [f"S{number:05}" for number in range(count)],
            "asset_class": np.where(is_fund, "etp", "equity"),
            "market_cap": pl.Series((10 ** rng.uniform(7.5, 12, count)).astype(np.int64)).set(pl.Series(is_fund), None),
            "illiquid": rng.random(count) < 0.02,
            "diversified_etf": is_fund & (rng.random(count) < 0.5),
        }
    )


def closes(count, days, rng):
    """In cents, a line for each day. A stormy day now and then makes the backtests bite."""
    market = rng.normal(0, 0.009, (days, 1)) * np.where(rng.random((days, 1)) < 0.02, 6, 1)
    moves = np.cumsum(market + rng.normal(0, 0.015, (days, count)), axis=0)
    return np.maximum(np.round(rng.uniform(500, 30_000, count) * np.exp(moves)), 1).astype(np.int64)


def prices(names, dates, cents):
    return pl.DataFrame(cents / 100, schema=names.to_list()).insert_column(0, dates)


def dollars(cents):
    return pl.Series(cents).cast(pl.Decimal(18, 2)) / 100


def books(count, size, listed, rng):
    """For each book, distinct securities in no order, with quantities. A third of the books have two large bets."""
    held = np.stack([rng.permutation(listed)[:size] for _ in range(count)])
    quantities = rng.integers(1, 20_000, held.shape) * rng.choice([-1, 1], held.shape, p=[0.4, 0.6])
    quantities[::3, :2] *= size // 8 + 1
    return held, quantities


def positions(names, held, quantities, cents, rng):
    contract = np.maximum(cents + rng.integers(-20, 21, cents.shape), 1)
    return pl.DataFrame(
        {
            "security": names.gather(held.ravel()),
            "quantity": quantities.ravel(),
            "price": dollars(cents.ravel()),
            "contract_price": dollars(contract.ravel()),
        }
    )


def standing():
    return pl.DataFrame({"credit_rating": [3], "excess_net_capital": [10**9], "net_capital": [2 * 10**9]})


def one_day(size, count=1, listed=None, seed=7):
    """The tables of `count` Members on AS_OF."""
    rng, listed = np.random.default_rng(seed), listed or size
    listing, cents = securities(listed, rng), closes(listed, LOOK_BACK, rng)
    held, quantities = books(count, size, listed, rng)
    members = pl.Series("member", [f"M{number:03}" for number in range(count)]).gather(np.arange(held.size) // size)
    names, dates = listing["security"], weekdays(np.busday_offset(AS_OF, -LOOK_BACK), LOOK_BACK)
    return {
        "positions": positions(names, held, quantities, cents[-1][held], rng).insert_column(0, members),
        "securities": listing,
        "prices": prices(names, dates, cents),
        "member": standing(),
    }


def period(first, days, size, members=("M000",), seed=7):
    """The shared tables, and each Member's positions on `days` weekdays, made one Member at a time."""
    rng, listed = np.random.default_rng(seed), size * 5 // 4
    listing, cents = securities(listed, rng), closes(listed, LOOK_BACK + days + 3, rng)
    names, dates = listing["security"], weekdays(np.busday_offset(first, -LOOK_BACK, roll="forward"), len(cents))
    day = LOOK_BACK + np.arange(days)

    def of_each():
        for member in members:
            held, quantities = books(days, size, listed, rng)
            rows = positions(names, held, quantities, cents[day[:, None] - 1, held], rng)
            yield rows.select(pl.lit(member).alias("member"), dates.gather(np.repeat(day, size)), pl.all())

    return {"securities": listing, "prices": prices(names, dates, cents), "member": standing()}, of_each()


def save(tables, folder):
    folder.mkdir(parents=True)
    for name, frame in tables.items():
        frame.write_parquet(folder / f"{name}.parquet")
    return folder


def save_period(folder, first, days, size, members=("M000",)):
    shared, of_each = period(first, days, size, members)
    # By date and then by Member, as a firm's daily extracts would pile up.
    return save(shared | {"positions": pl.concat(of_each).sort("date", maintain_order=True)}, folder)


def as_csv(saved, folder):
    folder.mkdir()
    for path in saved.iterdir():
        pl.read_parquet(path).write_csv(folder / f"{path.stem}.csv")
    return folder
