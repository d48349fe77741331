import random
from datetime import date, timedelta
from decimal import Decimal

import polars as pl
import pytest

import rulebook
from tests.procedure.books import book, books, times
from tests.rulebook.helpers import DAY, overlay


def next_day(tables, as_of, seed):
    """A day on: one security is closed, prices move, some quantities change, and the first security is new."""
    rng, rows = random.Random(seed), tables["positions"]
    keys = list(dict.fromkeys(row["security"] for row in rows))
    moves = {key: Decimal(rng.randint(90, 110)) / 100 for key in keys}
    later = [times(row, "price", moves[row["security"]]) for row in rows if row["security"] != keys[1]]
    later = [times(row, "quantity", 2) if row["security"] in keys[2:5] else row for row in later]
    earlier = [row for row in rows if row["security"] != keys[0]]
    day = date.fromisoformat(as_of)
    return (
        tables | {"positions": earlier},
        tables | {"positions": later},
        day + timedelta(3 if day.weekday() == 4 else 1),
    )


def assert_foots(found):
    assert sum(cause.change for cause in found.causes) == found.change == found.to - found.from_
    assert sum(line.change or 0 for line in found.lines) == found.change
    for cause in found.causes:
        assert sum(cause.lines.values()) == cause.change
        assert not cause.parts or sum(part.change for part in cause.parts) == cause.change
    for line in found.lines:
        assert sum(cause.lines.get(line.name, 0) for cause in found.causes) == (line.change or 0)


@pytest.mark.parametrize("which", books(range(3)))
def test_each_end_equals_evaluate_and_the_causes_add_up(which):
    tables, as_of, day = book(which)
    earlier, later, to = next_day(tables, as_of, 1)
    found = rulebook.change(later, as_of, to, earlier=earlier, rules_as_of=day, top=2)
    ends = [rulebook.evaluate(*each, rules_as_of=day).total for each in ((earlier, as_of), (later, to))]
    assert [found.from_, found.to] == ends
    assert_foots(found)
    assert [cause.cause for cause in found.causes[:3]] == ["rules", "market", "positions"]
    assert not any("no figure by itself" in each for each in found.warnings)
    assert "calendar" not in [cause.cause for cause in found.causes] or to.month != int(as_of[5:7])


def test_the_samples_move_is_mostly_a_filing():
    found = rulebook.change("sample", "2025-12-12", DAY)
    rules = found.causes[0]
    # The short fail of $330,750 goes from 5% to 15%, and the long one of $218,400 from 5% to nothing.
    assert rules.lines == {"fails_charge": Decimal("33075.00") - Decimal("10920.00")}
    assert [part.cause for part in rules.parts if part.change] == ["SR-NSCC-2025-013"]
    assert found.change == Decimal("15072.82")
    assert_foots(found)


def write_day(folder, rows, capital):
    folder.mkdir()
    keys, quantities, prices, kinds = zip(*rows, strict=True)
    pl.DataFrame({"security": keys, "quantity": quantities, "price": prices}).write_csv(folder / "positions.csv")
    pl.DataFrame({"security": keys, "asset_class": "corporate_bond", "illiquid": kinds}).write_csv(
        folder / "securities.csv"
    )
    pl.DataFrame({"net_capital": [capital]}).write_csv(folder / "member.csv")


def test_a_folder_for_each_day_by_cause_part_and_position(tmp_path):
    million = 1_000_000
    write_day(tmp_path / "2024-06-03", [("KEPT", 20 * million, 1.0, False), ("GONE", 9 * million, 1.0, False)], 10**9)
    write_day(tmp_path / "20240604", [("KEPT", 25 * million, 1.5, False), ("NEW", 4 * million, 1.0, True)], million)
    found = rulebook.change(tmp_path, "2024-06-03", "2024-06-04", set={"mla_charge": 0})
    parts = {part.cause: part.change for cause in found.causes for part in cause.parts if part.change}
    # Bonds take 2%, and the new one, which only the later folder says is illiquid, 10%.
    assert parts == {"prices": 200_000, "opened": 400_000, "closed": -180_000, "resized": 150_000}
    assert [(p.security, p.kind, p.alone) for p in found.positions] == [
        ("NEW", "opened", 400_000),
        ("GONE", "closed", -180_000),
        ("KEPT", "resized", 150_000),
    ]
    # (1.15m - 1m) * 1.15
    assert {cause.cause: cause.change for cause in found.causes}["member"] == 172_500
    assert found.events == (
        "`excess_capital_premium` starts: it goes from $0.00 to $172,500.00. It turned with the member table.",
    )


def test_a_series_that_the_later_input_has_dropped_is_no_move_of_the_market(sample):
    rows, prices = (pl.read_csv(sample[name], infer_schema=False) for name in ("positions", "prices"))
    later = sample | {"positions": rows.filter(pl.col("security") != "BIRCHTECH"), "prices": prices.drop("BIRCHTECH")}
    found = rulebook.change(later, DAY, DAY, earlier=sample)
    assert {cause.cause for cause in found.causes if cause.change} == {"positions"}


def test_another_leg_taking_over_is_named(tmp_path):
    higher = overlay(tmp_path, "amend: {floor_balanced_rate: {value: 50%}}", DAY)
    assert rulebook.change("sample", "2025-12-12", DAY, overlay=higher).events == (
        "In `var_charge`, CNS, `margin_floor` takes over from `core_parametric`. It turned with proposal.",
    )


def test_a_new_month_is_the_dates_own_doing():
    rows = {"security": ["B"], "quantity": [10**8], "price": [1], "asset_class": ["corporate_bond"]}
    tests = {"date": ["2024-04-10", "2024-05-01", "2024-05-02", "2024-05-03"], "deposit": [100] * 4}
    tables = {"positions": rows, "backtests": tests | {"liquidation_loss": [0, 130, 120, 110]}}
    found = rulebook.change(tables, "2024-05-31", "2024-06-03")
    assert [(cause.cause, cause.change) for cause in found.causes if cause.change] == [("calendar", 10)]


def test_the_days_must_be_in_order():
    with pytest.raises(rulebook.UsageError, match="--from that is before --to"):
        rulebook.change("sample", DAY, "2025-12-12")


def test_a_folder_of_days_without_the_day_or_given_for_one_day(tmp_path):
    write_day(tmp_path / "20240604", [("BOND", 100, 1.0, False)], 10**9)
    with pytest.raises(rulebook.UsageError, match=r"no folder for 2024-06-03\. Add one, or choose from 20240604"):
        rulebook.change(tmp_path, "2024-06-03", "2024-06-04")
    with pytest.raises(rulebook.UsageError, match=r"Give .*20240604 in its place"):
        rulebook.evaluate(tmp_path, "2024-06-04")
