"""The figures of a separate implementation, on real and made-up books, under the rules of each date."""

import json
from decimal import Decimal

import pytest

import rulebook
from tests.shared_data import SHARED, needs_shared

INPUTS = [
    "data/sp500-2023-01-03",
    "data/fails-2021-01-28",
    "cases/small-broker",
    "cases/large-dealer",
    "cases/securities-lender",
]


def expected_for(name):
    return json.loads((SHARED / f"{name}.expected.json").read_text(), parse_float=Decimal)


def misses(found, expected):
    """Five cents, or one part in a billion of a larger amount."""
    return {
        name: (found.get(name), figure)
        for name, figure in expected.items()
        if found.get(name) is None
        or abs(found[name] - Decimal(figure)) > max(Decimal("0.05"), abs(Decimal(figure)) / 10**9)
    }


@needs_shared
@pytest.mark.parametrize("name", INPUTS)
def test_start_of_day(name):
    expected = expected_for(name)
    for run in expected["runs"]:
        statement = rulebook.evaluate(SHARED / name, expected["as_of"], rules_as_of=run["rules_as_of"])
        assert misses(statement.values, run["values"]) == {}, run["rules_as_of"]
        assert sum(line.amount or 0 for line in statement.lines) == statement.total
        assert "other" not in [line.name for line in statement.lines]


@needs_shared
@pytest.mark.parametrize("name", ["cases/large-dealer", "cases/securities-lender"])
def test_intraday(name):
    expected = expected_for(name)
    for run in expected["runs"]:
        listing = rulebook.intraday(SHARED / name, expected["as_of"], rules_as_of=run["rules_as_of"])
        snapshots = {row.keys["time"]: row.values for row in listing.rows["snapshots"]}
        assert snapshots.keys() == run["intraday"].keys()
        for time, figures in run["intraday"].items():
            assert misses(snapshots[time], figures) == {}, (run["rules_as_of"], time)
