"""Whole commands, from the start of the process to its end."""

from functools import partial

from tests.benchmarks import made_up
from tests.benchmarks.measuring import Row, best_of, duration, run_python
from tests.shared_data import SHARED


def _book(folder):
    if (real := SHARED / "data" / "sp500-2023-01-03").is_dir():
        return real, "2023-01-03", "the S&P 500 book"
    folder.mkdir()
    for name, frame in made_up.one_day(500).items():
        frame.write_csv(folder / f"{name}.csv")
    return folder, made_up.AS_OF, "a made-up book of 500 stocks"


def measure(folder, scale):
    book, day, label = _book(folder / "cold")
    command = partial(partial, run_python, "-m", "rulebook")
    commands = {
        "imports": partial(run_python, "-c", "import polars, numpy"),
        "evaluate": command("evaluate", book, "--as-of", day),
        "impact": command("impact", book, "--as-of", day, "--from", "2017-01-03", "--to", "2025-12-15"),
        "docs": command("docs", folder / "site"),
    }
    # Bytecode is cached on first use, as it is for anyone's second command.
    seconds = {name: found[0] for name, found in best_of(max(7 // scale, 2), **commands).items()}

    def against(work, name, other, at_most):
        measured = f"{duration(seconds[name])} against {duration(seconds[other])}"
        return Row(work, measured, seconds[name] / seconds[other], at_most)

    yield against(f"Cold `evaluate` of {label}, against importing Polars and NumPy", "evaluate", "imports", 3)
    yield against("Cold `impact` across every filing, against cold `evaluate`", "impact", "evaluate", 3)
    yield against("Cold `docs`, against cold `evaluate`", "docs", "evaluate", 15)
