"""Whole commands, from the start of the process to its end."""

import re
import sys
import time
import urllib.request
from subprocess import PIPE, Popen

from tests.benchmarks import made_up
from tests.benchmarks.measuring import Timing, compared, each, in_turns
from tests.shared_data import REPOSITORY, SHARED


def _book(folder):
    if (real := SHARED / "data" / "sp500-2023-01-03").is_dir():
        return real, "2023-01-03", "the S&P 500 book"
    folder.mkdir()
    for name, frame in made_up.one_day(500).items():
        frame.write_csv(folder / f"{name}.csv")
    return folder, made_up.AS_OF, "a made-up book of 500 stocks"


def _until_the_page_is_served():
    start, direct = time.perf_counter(), urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with Popen([sys.executable, "-m", "rulebook", "serve", "--port=0"], cwd=REPOSITORY, stderr=PIPE, text=True) as run:
        try:
            page = direct.open(re.search(r"http://\S+/", run.stderr.readline())[0]).read()
            return Timing(time.perf_counter() - start, page)
        finally:
            run.terminate()


def measure(bench):
    book, day, label = _book(bench.folder / "cold")
    evaluate, docs = ("-m", "rulebook", "evaluate", book, "--as-of", day), ("-m", "rulebook", "docs")
    impact = "-m", "rulebook", "impact", book, "--as-of", day, "--from", "2017-01-03", "--to", "2025-12-15"
    quick = {
        "imports": bench.command("-c", "import polars, numpy"),
        "evaluate": bench.command(*evaluate),
        "released": bench.command(*evaluate, of_release=True),
        "impact": bench.command(*impact),
        "serve": _until_the_page_is_served,
    }
    slow = {"docs": bench.command(*docs, "site"), "old_docs": bench.command(*docs, "old-site", of_release=True)}
    # Bytecode is cached on first use, as it is for anyone's second command.
    in_turns(1, **quick)
    found = in_turns(max(9 // bench.scale, 3), **quick) | in_turns(3 if bench.scale == 1 else 1, **slow)

    def against(work, name, other, at_most):
        return compared(work, each("seconds", found[name]), each("seconds", found[other]), at_most)

    yield against(f"Cold `evaluate` of {label}, against the release", "evaluate", "released", 0.8)
    yield against("The same, against importing Polars and NumPy", "evaluate", "imports", 3)
    yield against("Cold `impact` across every filing, against cold `evaluate`", "impact", "evaluate", 3)
    yield against("`serve`, until it has sent the page, against cold `evaluate`", "serve", "evaluate", None)
    yield against("Cold `docs`, against the release", "docs", "old_docs", 1)
