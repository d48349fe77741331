"""Questions about one day, against a warm `evaluate` of it."""

import rulebook
from tests.benchmarks import made_up
from tests.benchmarks.measuring import compared, each, in_turns, timed


def _saved(folder, size):
    (folder := folder / f"day-{size}").mkdir()
    for name, frame in made_up.one_day(size).items():
        frame.write_csv(folder / f"{name}.csv")
    return folder


def measure(bench):
    size, day = 2000 // bench.scale, made_up.AS_OF
    small, large = _saved(bench.folder, size), _saved(bench.folder, 10 * size)
    loaded = rulebook.load_day(small, day)
    warm = timed(lambda: rulebook.evaluate(small, day))
    # A what-if is so short that the median of a few turns says little.
    quick = in_turns(25, evaluate=warm, what_if=timed(lambda: loaded.what_if(trade={"S00001": -5000})))
    work = f"Warm `evaluate` of {size:,} positions, against a trade on a loaded day"
    yield compared(work, *(each("seconds", found) for found in quick.values()), None, 5)
    turns = in_turns(
        5,
        evaluate=warm,
        drivers=timed(lambda: rulebook.drivers(small, day)),
        large=timed(lambda: rulebook.drivers(large, day)),
    )
    evaluate, drivers, large = (each("seconds", found) for found in turns.values())
    yield compared(f"`drivers` of {size:,} positions, against warm `evaluate`", drivers, evaluate, 10)
    yield compared(f"`drivers` of {10 * size:,} positions against {size:,}", large, drivers, 12)
