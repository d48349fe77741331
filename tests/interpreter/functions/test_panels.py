"""A panel's statistics, by each of the roads that they may take, against a loop over the observations."""

from datetime import date, timedelta
from itertools import pairwise

import numpy as np
import polars as pl
import pytest

from interpreter.functions import panels
from interpreter.runtime.evaluation import Evaluation
from interpreter.runtime.inputs import PanelData
from tests.interpreter import harness

KEYS, DATES, WINDOW = [f"k{n:02}" for n in range(30)], 50, 14
RULES = {
    "span": f"window(readings, add_days(2024-01-01, me.age), {WINDOW})",
    "held": "{key: i.name, weight: i.price} for i in items",
    "returns": "weighted_returns(span, held)",
    "change": "weighted_change(span, held)",
    "gaps": "sum(blanks(span, i.name) for i in items)",
}


def _run(observations, subjects):
    days = pl.Series([date(2024, 1, 1) + timedelta(n) for n in range(DATES)])
    plain, panel = harness.evaluation(RULES, subjects), PanelData(pl.Series(KEYS), days, observations)
    run = Evaluation(plain.program, lambda name: panel if name == "readings" else plain.load(name), len(subjects))
    return [run.value("returns").items.full.to_list(), *(run.value(name).full.to_list() for name in ("change", "gaps"))]


def _by_loop(observations, subject):
    end = subject["me"]["age"]
    returns, change, gaps = np.zeros(WINDOW - 1), 0, 0
    for item in subject["items"]:
        line = observations[KEYS.index(item["name"])] if item["name"] in KEYS else np.full(DATES, np.nan)
        seen = [(day, line[day]) for day in range(end) if not np.isnan(line[day])]
        within = [each for each in seen if each[0] >= end - WINDOW]
        for (_, before), (day, after) in pairwise(within):
            returns[day - (end - WINDOW) - 1] += item["price"] * (after / before - 1)
        if earlier := [value for day, value in seen if day <= end - WINDOW]:
            change += item["price"] * (seen[-1][1] / earlier[-1] - 1)
        gaps += WINDOW - len(within)
    return returns, change, gaps


@pytest.mark.parametrize("blank_share", [0, 0.01, 0.3])
def test_a_batch_gives_the_very_digits_of_each_day_alone(blank_share, monkeypatch, as_if_long):
    rng = np.random.default_rng(5)
    observations = np.where(
        rng.random((len(KEYS), DATES)) < blank_share, np.nan, rng.uniform(50, 60, (len(KEYS), DATES))
    )
    subjects = []
    for end in range(WINDOW, DATES):
        names = rng.choice([*KEYS, "unknown"], 3 if end % 7 == 0 else 25, replace=end % 11 == 0).tolist()
        items = [
            {"name": name, "price": int(rng.integers(-(10**9), 10**9))}
            for name in (sorted(names) if end % 5 else names)
        ]
        subjects.append({"me": {"age": end}, "items": items})
    together = _run(observations, subjects)
    for found, wanted in zip(
        together, zip(*(_by_loop(observations, each) for each in subjects), strict=True), strict=True
    ):
        assert list(map(float, found)) == pytest.approx(np.ravel(wanted), rel=1e-9)
    monkeypatch.setattr(panels, "_CELLS_AT_A_TIME", 100)
    alone = [_run(observations, [each]) for each in subjects]
    assert [[figure for own in each for figure in own] for each in zip(*alone, strict=True)] == together


@pytest.mark.parametrize("held", [KEYS, KEYS[-3:], [KEYS[-1], "unknown"]])
def test_one_blank_on_the_last_line_when_a_window_opens(held):
    observations = np.random.default_rng(6).uniform(50, 60, (len(KEYS), DATES))
    observations[-1, 4] = np.nan
    items = [{"name": name, "price": 1000} for name in held]
    subjects = [{"me": {"age": end}, "items": items} for end in range(WINDOW, WINDOW + 10)]
    expected = zip(*(_by_loop(observations, each) for each in subjects), strict=True)
    for found, wanted in zip(_run(observations, subjects), expected, strict=True):
        assert list(map(float, found)) == pytest.approx(np.ravel(wanted), rel=1e-9)
