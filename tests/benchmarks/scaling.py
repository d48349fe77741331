"""A long replay against a loop of `evaluate`, and how time and memory grow."""

from datetime import date

import polars as pl

import rulebook
from tests.benchmarks import made_up
from tests.benchmarks.measuring import Row, best_of, duration, in_a_new_process, megabytes

END = "2025-12-31"
_LOOP_DAYS = 20


def long_replay(folder, scale):
    days, first = 2300 // scale, date(2017, 2, 27)
    given, out = made_up.save_period(folder / "long", first, days, 2000), folder / "long.parquet"
    seconds, peak = in_a_new_process("replay", given, first, END, out)
    replayed, each_day = pl.read_parquet(out), []
    for day, total in replayed.gather_every(max(days // _LOOP_DAYS, 1)).select("date", "required_fund_deposit").rows():
        tables = _just_the_day(given, folder, day)
        taken, statement = best_of(2, day=lambda: rulebook.evaluate(tables, day))["day"]  # noqa: B023
        assert statement.total == total, f"the replay and evaluate differ on {day}"
        each_day.append(taken)
    loop, work = sum(each_day) / len(each_day), f"Replay of {days:,} days of 2,000 positions"
    measured = f"{duration(loop)} a day against {duration(seconds / days)} ({duration(seconds)} in all)"
    yield Row(f"{work}: a loop of warm `evaluate` against it", measured, loop * days / seconds, at_least=5)
    yield Row(f"{work}: peak memory", megabytes(peak), peak / 1e9, at_most=2, unit=" GB")


def _just_the_day(given, fed, day):
    """In memory, and cut down to what the day needs: the best that a loop could be given."""
    positions = pl.scan_parquet(given / "positions.parquet").filter(date=day).collect()
    prices = pl.read_parquet(given / "prices.parquet", columns=["date", *positions["security"]])
    tables = {name: pl.read_parquet(given / f"{name}.parquet") for name in ("securities", "member")}
    tables |= {
        name: pl.read_parquet(fed / f"{name}.parquet").filter(pl.col("date") < day) for name in ("history", "backtests")
    }
    return tables | {"positions": positions, "prices": prices.filter(pl.col("date") < day).tail(254)}


def _tenfold(work, small, large, most_time, most_memory):
    yield Row(f"{work}: time", f"{duration(large[0])} against {duration(small[0])}", large[0] / small[0], most_time)
    yield Row(
        f"{work}: memory", f"{megabytes(large[1])} against {megabytes(small[1])}", large[1] / small[1], most_memory
    )


def more_members(folder, scale):
    days, first, results = 250 // scale, date(2024, 1, 15), []
    for count in (2, 20):
        members = [f"M{number:03}" for number in range(count)]
        given = made_up.save_period(folder / f"members-{count}", first, days, 1000, members)
        results.append(in_a_new_process("replay", given, first, END, folder / f"members-{count}.parquet"))
    yield from _tenfold(f"20 Members against 2, each {days} days of 1,000 positions", *results, 11, 1.5)


def more_positions(folder, scale):
    sizes, results = (5000 // scale, 50_000 // scale), []
    for size in sizes:
        tables = made_up.one_day(size)
        tables["prices"] = tables["prices"].unpivot(index="date", variable_name="security", value_name="close")
        results.append(in_a_new_process("evaluate", made_up.save(tables, folder / f"positions-{size}"), made_up.AS_OF))
    yield from _tenfold(f"`evaluate` of {sizes[1]:,} positions against {sizes[0]:,}", *results, 10, 10)
