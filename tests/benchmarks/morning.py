"""Questions about one day, against a warm `evaluate` of it."""

import time
from statistics import median

import rulebook
from tests.benchmarks import made_up
from tests.benchmarks.measuring import Row, duration


def _medians(turns, **contenders):
    seconds = {name: [] for name in contenders}
    for _ in range(turns + 1):
        for name, contender in contenders.items():
            start = time.perf_counter()
            contender()
            seconds[name].append(time.perf_counter() - start)
    return {name: median(each[1:]) for name, each in seconds.items()}


def _saved(folder, size):
    (folder := folder / f"day-{size}").mkdir()
    for name, frame in made_up.one_day(size).items():
        frame.write_csv(folder / f"{name}.csv")
    return folder


def measure(folder, scale):
    size, day = 2000 // scale, made_up.AS_OF
    small, large = _saved(folder, size), _saved(folder, 10 * size)
    loaded = rulebook.load_day(small, day)
    seconds = _medians(
        7,
        evaluate=lambda: rulebook.evaluate(small, day),
        what_if=lambda: loaded.what_if(trade={"S00001": -5000}),
        drivers=lambda: rulebook.drivers(small, day),
    ) | _medians(3, large=lambda: rulebook.drivers(large, day))

    def against(work, name, other, **target):
        return Row(
            work,
            f"{duration(seconds[name])} against {duration(seconds[other])}",
            seconds[name] / seconds[other],
            **target,
        )

    yield against(
        f"Warm `evaluate` of {size:,} positions, against a trade on a loaded day", "evaluate", "what_if", at_least=5
    )
    yield against(f"`drivers` of {size:,} positions, against warm `evaluate`", "drivers", "evaluate", at_most=10)
    yield against(f"`drivers` of {10 * size:,} positions against {size:,}", "large", "drivers", at_most=12)
