"""Made-up Members against the row-by-row reference. SEEDS=400 runs more of them."""

import os
import random
from decimal import Decimal

import pytest

import rulebook
from tests import reference
from tests.reference.dates import BASELINE, EFFECTIVE
from tests.reference.members import random_member, with_clients

DATES = sorted({BASELINE, *EFFECTIVE.values()})
SEEDS = range(int(os.environ.get("SEEDS", len(DATES))))


def draw(seed):
    """The seeds go round the editions from the newest, which have the most to get wrong."""
    day = DATES[-1 - seed % len(DATES)]
    tables, as_of = random_member(seed, sft=day >= EFFECTIVE["2022-003"] and seed % 4 != 3)
    return with_clients(tables, seed) if seed % 3 != 2 else tables, as_of, day


def differences(found, expected):
    """The reference's statistics are exact and ours have 15 digits, so a rounding may fall the other way."""

    def differs(ours, theirs):
        if ours is None or theirs is None:
            return ours is not theirs
        return abs(ours - theirs) > max(Decimal("0.02"), abs(theirs) / 10**11)

    amounts = {name: figure for name, figure in expected.items() if not name.endswith("backtest_coverage")}
    return {name: (found[name], figure) for name, figure in amounts.items() if differs(found[name], figure)}


def snapshots(tables, as_of, day):
    listed = rulebook.intraday(tables, as_of, rules_as_of=day).rows["snapshots"] if "intraday" in tables else ()
    return {row.keys["time"]: row.values for row in listed}


@pytest.mark.parametrize("seed", SEEDS)
def test_every_figure_agrees_and_the_statement_foots(seed, request):
    if seed % 2:
        request.getfixturevalue("as_if_long")
    tables, as_of, day = draw(seed)
    statement = rulebook.evaluate(tables, as_of, rules_as_of=day)
    assert differences(statement.values, reference.start_of_day(tables, as_of, day)) == {}

    assert sum(line.amount or 0 for line in statement.lines) == statement.total
    for line in statement.lines:
        assert line.name != "other"
        assert not line.parts or sum(part.amount for part in line.parts) == line.amount
        assert not line.by_book or sum(filter(None, line.by_book.values())) == (line.amount or 0)

    ours, theirs = snapshots(tables, as_of, day), reference.intraday(tables, as_of, day)
    assert {time: differences(ours[time], theirs[time]) for time in theirs} == {time: {} for time in ours}


def split(row, rng):
    """Two rows that add up to the one. Both keep its sign, since a short fail is charged and a long one may not be."""
    share = Decimal(rng.randint(1, 99)) / 100
    sizes = [name for name in ("quantity", "settled_quantity") if name in row]
    return [row | {name: str(Decimal(row[name]) * part) for name in sizes} for part in (share, 1 - share)]


@pytest.mark.parametrize("seed", SEEDS[::9])
def test_shuffling_and_splitting_rows_changes_nothing(seed):
    tables, as_of, day = draw(seed)
    rng = random.Random(seed)
    changed = dict(tables)
    for name in sorted({"positions", "intraday"} & tables.keys()):
        changed[name] = [part for row in tables[name] for part in split(row, rng)]
    changed = {name: rng.sample(rows, len(rows)) for name, rows in changed.items()}
    before, after = (rulebook.evaluate(each, as_of, rules_as_of=day).values for each in (tables, changed))
    assert after == before
    assert snapshots(changed, as_of, day) == snapshots(tables, as_of, day)
