"""Long replays and large books, against the release and against smaller ones."""

from dataclasses import replace
from datetime import date
from statistics import mean, median

import polars as pl

import rulebook
from tests.benchmarks import made_up
from tests.benchmarks.measuring import Row, compared, duration, each, in_turns, megabytes, timed

FIRST, END = date(2017, 2, 27), "2099-12-31"
TURNS, _LOOP_DAYS = 3, 20


def _replay(bench, given, first=FIRST, *rest, of_release=False):
    """The job, whose files go in a folder of their own."""
    (out := bench.folder / f"{given.name}-{'release' if of_release else 'out'}").mkdir(exist_ok=True)
    return "replay", given, first, END, out / "figures.parquet", *rest


def _time(work, ours, theirs, at_most):
    return compared(f"{work}: time", each("seconds", ours), each("seconds", theirs), at_most)


def _memory(work, ours, theirs, at_most):
    return compared(f"{work}: peak memory", each("peak", ours), each("peak", theirs), at_most, shown=megabytes)


def _with_totals(row, ours, release):
    """A rule that has been corrected since the release may move a total, so this is reported and not asserted."""
    if not release:
        return row
    moved = sum(a != b for a, b in zip(ours[0].totals, release[0].totals, strict=True))
    return replace(row, measured=f"{row.measured}; " + (f"{moved:,} totals differ" if moved else "the same totals"))


def long_replay(bench):
    days = 2300 // bench.scale
    for size in (500, 2000):
        given = made_up.save_period(bench.folder / f"long-{size}", FIRST, days, size)
        as_text = made_up.as_csv(given, bench.folder / "text") if size == 2000 else None
        found = in_turns(
            TURNS,
            ours=bench.alone(_replay(bench, given)),
            release=bench.alone(_replay(bench, given, of_release=True), of_release=True),
            text=as_text and bench.alone(_replay(bench, as_text)),
        )
        work, ours = f"Replay of {days:,} days of {size:,} positions", found["ours"]
        yield _with_totals(_time(f"{work}, against the release", ours, found["release"], 0.5), ours, found["release"])
    assert found["text"][0].totals == ours[0].totals, "CSV and Parquet differ"
    peak, seconds = median(each("peak", ours)), median(each("seconds", ours))
    yield Row(f"{work}: peak memory", megabytes(peak), peak / 1e9, at_most=2, unit=" GB")
    yield _memory("The same from CSV, against Parquet", found["text"], ours, 1.25)
    yield _time("The same from CSV, against Parquet", found["text"], ours, None)
    loop = _loop_of_evaluate(given, bench.folder / f"{given.name}-out")
    measured = f"{duration(loop)} a day against {duration(seconds / days)}"
    yield Row("A loop of warm `evaluate`, against that replay", measured, loop * days / seconds, at_least=5)


def _loop_of_evaluate(given, out):
    replayed, seconds = pl.read_parquet(out / "figures.parquet").select("date", "required_fund_deposit"), []
    for day, total in replayed.gather_every(max(replayed.height // _LOOP_DAYS, 1)).rows():
        tables = _just_the_day(given, out, day)
        turns = in_turns(TURNS, day=timed(lambda: rulebook.evaluate(tables, day)))["day"]  # noqa: B023
        assert turns[0].result.total == total, f"the replay and evaluate differ on {day}"
        seconds.append(median(each("seconds", turns)))
    return mean(seconds)


def _just_the_day(given, fed, day):
    """In memory, and cut down to what the day needs: the best that a loop could be given."""
    positions = pl.scan_parquet(given / "positions.parquet").filter(date=day).collect()
    prices = pl.read_parquet(given / "prices.parquet", columns=["date", *positions["security"]])
    tables = {name: pl.read_parquet(given / f"{name}.parquet") for name in ("securities", "member")}
    tables |= {
        name: pl.read_parquet(fed / f"{name}.parquet").filter(pl.col("date") < day) for name in ("history", "backtests")
    }
    return tables | {"positions": positions, "prices": prices.filter(pl.col("date") < day).tail(254)}


def more_days(bench):
    """A small book, one edition and a warm process leave history nothing to hide behind."""
    days, jobs = 920 // bench.scale, {}
    for name, count in (("warming", 5), ("short", days), ("long", 10 * days)):
        jobs[name] = _replay(bench, made_up.save_period(bench.folder / name, FIRST, count, 50), FIRST, made_up.AS_OF)
    found = in_turns(TURNS, **{name: bench.alone(jobs["warming"], jobs[name]) for name in ("long", "short")})
    yield _time(f"Replay of {10 * days:,} days against {days:,}, of 50 positions", found["long"], found["short"], 11)


def more_members(bench):
    days, first, contenders = 250 // bench.scale, date(2024, 1, 15), {}
    for name, count in (("many", 20), ("few", 2)):
        given = made_up.save_period(bench.folder / name, first, days, 1000, [f"M{n:03}" for n in range(count)])
        contenders[name] = bench.alone(_replay(bench, given, first))
    work, found = f"20 Members against 2, each {days} days of 1,000 positions", in_turns(TURNS, **contenders)
    yield _time(work, found["many"], found["few"], 11)
    yield _memory(work, found["many"], found["few"], 1.5)


def more_positions(bench):
    sizes, ours = [size // bench.scale for size in (5000, 20_000, 50_000)], {}
    for size in sizes:
        tables = made_up.one_day(size)
        tables["prices"] = tables["prices"].unpivot(index="date", variable_name="security", value_name="close")
        jobs = [
            ("evaluate", given, made_up.AS_OF) for given in ("sample", made_up.save(tables, bench.folder / str(size)))
        ]
        found = in_turns(TURNS, ours=bench.alone(*jobs), release=bench.alone(*jobs, of_release=True) if ours else None)
        ours[size], release = found.values()
        if size != sizes[0]:
            work = f"`evaluate` of {size:,} positions, against the release"
            yield _memory(work, ours[size], release, 0.5)
            yield _with_totals(_time(work, ours[size], release, 1), ours[size], release)
    yield _time(f"`evaluate` of {sizes[-1]:,} positions against {sizes[0]:,}", ours[sizes[-1]], ours[sizes[0]], 10)
