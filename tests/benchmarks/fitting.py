"""Calibrating to sixty days of statements, against one replay of those days."""

from datetime import date
from decimal import Decimal

import numpy as np
import polars as pl

import rulebook
from tests.benchmarks import made_up
from tests.benchmarks.measuring import compared, each, in_turns, timed

FIRST, DAYS, POSITIONS, EARLIER = date(2023, 9, 1), 60, 500, 110
HIDDEN = """
filing: hidden
title: What the statements were made with
go_live: {SR-NSCC-2022-015: 2023-10-02}
amend:
  var_quantile: {value: 2.71}
  var_decay: {value: 0.955}
  floor_directional_rate: {value: 7%}
  general_haircut: {value: 22%}
  mrd_multiplier: {value: 1.4}
  coverage_decay: {value: 0.96}
  mla_impact_multiple: {value: 1.5}
  # So small that the MLA is charged on every day, which makes it the dearest line to fit.
  mla_volume_share: {value: 0.05%}
"""
LINES = ["var_charge", "haircut_charge", "mark_to_market", "mrd", "coverage_component", "mla_charge"]


def inputs(folder, size):
    """Only the time is at stake here, so the statements are our own replay's. Its first days become the history."""
    start = np.busday_offset(FIRST, -EARLIER).item()
    shared, (positions,) = made_up.period(start, EARLIER + DAYS, size)
    (overlay := folder / "hidden.yaml").write_text(HIDDEN)
    truth = rulebook.replay(shared | {"positions": positions}, start, "2023-12-31", overlay=overlay)
    tables = {name: truth.fed(name).filter(pl.col("date") < FIRST) for name in ("history", "backtests")}
    tables |= shared | {"positions": positions.filter(pl.col("date") >= FIRST)}
    statements = truth.figures().filter(pl.col("date") >= FIRST).select("date", *LINES, "required_fund_deposit")
    return made_up.save(tables, folder / "input"), statements


def with_noise(statements):
    """On the charges that earlier days do not feed. Their total goes, since it would no longer add up."""
    random = np.random.default_rng(3)
    return statements.drop("required_fund_deposit").with_columns(
        (pl.col(name).cast(pl.Float64) * random.normal(1, 0.01, statements.height)).round(2)
        for name in ("var_charge", "mrd", "mla_charge")
    )


def measure(bench):
    size = max(POSITIONS // bench.scale, 20)
    input, statements = inputs(bench.folder, size)
    found = in_turns(
        3,
        replay=timed(lambda: rulebook.replay(input, FIRST, "2023-12-31")),
        exact=timed(lambda: rulebook.calibrate(input, statements)),
        noisy=timed(lambda: rulebook.calibrate(input, with_noise(statements))),
    )
    assert (result := found["exact"][0].result).ok and result.error_after < Decimal("0.001")
    for name, words in (("exact", ""), ("noisy", ", with 1% noise")):
        work = f"Calibrate to {DAYS} days of {size} positions across a go-live{words}, against a replay"
        yield compared(work, each("seconds", found[name]), each("seconds", found["replay"]), at_most=30)
