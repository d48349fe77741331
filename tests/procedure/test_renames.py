"""A filing that only renames rules moves no figure, and drops none from any report."""

from pathlib import Path

import pytest

import rulebook

DAY, EFFECTIVE = "2025-12-15", "2025-12-12"
# One or more from each part of the manifest: lines, winners, steps, risk, listings and feeds.
RENAMED = (
    *("member_charges", "book_charges", "minimum_cash", "var_charge", "volatility_charge", "mrd"),
    *("gap_risk", "group_charge", "excess_capital_premium", "intraday_call", "intraday_volatility_charge"),
)


@pytest.fixture(scope="module")
def overlay(tmp_path_factory):
    path = tmp_path_factory.mktemp("renames") / "renames.yaml"
    # Through a second name, so that a chain is followed.
    names = ", ".join(f"{name}: was_{name}, was_{name}: new_{name}" for name in RENAMED)
    path.write_text(f"format: 1\nfiling: names\ntitle: New names\neffective: {EFFECTIVE}\nrename: {{{names}}}\n")
    return path


def both(question, overlay, *arguments, **options):
    return [question("sample", *arguments, overlay=each, **options) for each in (None, overlay)]


def test_the_statement(overlay):
    old, new = both(rulebook.evaluate, overlay, DAY)
    assert [line.amount for line in new.lines] == [line.amount for line in old.lines]
    assert len(new.winners) == len(old.winners) > 0


def test_the_calls(overlay):
    old, new = both(rulebook.intraday, overlay, DAY)
    assert [[*row.values.values()] for row in new.rows["snapshots"]] == [
        [*row.values.values()] for row in old.rows["snapshots"]
    ]


def test_the_shares(overlay):
    old, new = both(rulebook.drivers, overlay, DAY, top=1)
    assert [each.share for each in new.positions] == [each.share for each in old.positions]


@pytest.mark.long
def test_the_steps(overlay):
    old, new = both(rulebook.headroom, overlay, DAY)
    assert [(step.charge, step.distance) for step in new.steps] == [(step.charge, step.distance) for step in old.steps]


def test_the_history_that_a_replay_feeds_itself(overlay, tmp_path):
    def totals(each):
        rulebook.replay("sample", "2025-12-10", DAY, out := Path(tmp_path, f"{bool(each)}.csv"), overlay=each)
        return [line.split(",")[2] for line in out.read_text().splitlines()]

    assert totals(overlay) == totals(None)
