"""Calibrating to the reference's statements, and scoring the result against what was hidden."""

import sys
from collections import Counter

import polars as pl

import rulebook
from tests.reference.statements import made_up_firm


def frames(tables):
    return {name: pl.DataFrame(rows) for name, rows in tables.items()}


def calibrated(firm, days=None, lines=None, **options):
    given = {day: {name: own[name] for name in lines or own} for day, own in list(firm.statements.items())[:days]}
    return rulebook.calibrate(frames(firm.tables), given, **options)


def ranges_hold(firm, result):
    """For each hidden value that was given a limit of its own: whether the true value is inside."""
    limited = (v for v in result.values if v.name in firm.values and (v.low or v.high) and not v.together_with)
    return {v.name: float(v.low or 0) <= firm.values[v.name] <= float(v.high or "inf") for v in limited}


if __name__ == "__main__":
    # Prints the shares in docs/calibrating.md, for the seeds from one number up to another.
    tally = Counter()
    for seed in range(*map(int, sys.argv[1:])):
        firm = made_up_firm(seed, days=60, noise=0.01)
        result = calibrated(firm)
        held, (found,) = ranges_hold(firm, result), result.go_live
        tally.update({"runs": 1, "fits": result.ok, "ranges": len(held), "ranges that hold": sum(held.values())})
        tally.update({"dates that hold": found.earliest <= firm.go_live <= found.latest})
        tally.update(f"missed {name}" for name, holds in held.items() if not holds)
        print(seed, dict(tally), flush=True)
