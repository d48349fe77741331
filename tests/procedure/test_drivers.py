from decimal import Decimal

import pytest

import rulebook
from tests import reference
from tests.procedure.books import book, books, is_of, times, with_positions
from tests.rulebook.helpers import DAY, bonds, overlay

STEP = Decimal("0.0001")


@pytest.mark.parametrize("which", books(range(5)))
def test_shares_add_up_and_agree_with_the_reference_and_with_edited_files(which):
    tables, as_of, day = book(which)
    found = rulebook.drivers(tables, as_of, rules_as_of=day, top=2)
    assert sum(each.share for each in found.positions) == found.charge
    assert found.charge == rulebook.evaluate(tables, as_of, rules_as_of=day).values["volatility_charge"]
    assert [each.if_closed is not None for each in found.positions[:3]] == [True, True, False]

    hedge = min(found.positions, key=lambda each: each.share)
    for position in (found.positions[0], hedge):
        low, high = (
            reference.start_of_day(
                with_positions(
                    tables, (times(r, "quantity", f) if is_of(r, position) else r for r in tables["positions"])
                ),
                as_of,
                day,
            )
            for f in (1 - STEP, 1 + STEP)
        )
        ours = {"volatility_charge": position.share, **position.lines}
        for name in {"volatility_charge", "mark_to_market", "mla_charge", "mrd", "excess_capital_premium"} & low.keys():
            if low[name] is not None:
                # The reference rounds each book to the cent, and a cent over the step is $50.
                slope = (high[name] - low[name]) / (2 * STEP)
                assert abs(ours.get(name, 0) - slope) <= 400 + abs(slope) / 10**5, name

    for position in found.positions[:2]:
        rest = with_positions(tables, (row for row in tables["positions"] if not is_of(row, position)))
        assert position.if_closed == rulebook.evaluate(rest, as_of, rules_as_of=day).total


DESKS = {
    "positions": {
        "security": ["A", "A", "B", "C"],
        "quantity": [30_000_000, -10_000_000, 5_000_000, 1_000_000],
        "price": [1, 1, 1, 1],
        "asset_class": ["corporate_bond", "corporate_bond", "corporate_bond", "uit"],
        "Trading Desk": ["east", "=west", "=west", None],
    }
}


def test_groups_split_a_position_that_two_desks_hold():
    found = rulebook.drivers(DESKS, DAY, by="trading desk")
    # Each haircut is 2%, and the short in A offsets the long.
    assert {g.name: g.share for g in found.groups} == {"east": 600_000, "=west": -100_000, "(blank)": 20_000}
    assert {p.security: p.share for p in found.positions} == {"A": 400_000, "B": 100_000, "C": 20_000}
    assert {g.name: g.if_closed for g in found.groups}["=west"] == 620_000
    assert [g.name for g in rulebook.drivers(DESKS, DAY, by="asset_class").groups] == ["corporate_bond", "uit"]
    with pytest.raises(rulebook.UsageError, match="Did you mean `Trading Desk`"):
        rulebook.drivers(DESKS, DAY, by="Trading Dsk")


def test_shares_follow_an_overlay_and_say_what_they_cannot_explain(tmp_path):
    body = """
        amend:
          haircut_charge: {formula: "cents($1,000 + 3 * sum(p.position_haircut for p in net_positions))"}
    """
    found = rulebook.drivers(DESKS, DAY, overlay=overlay(tmp_path, body, DAY))
    assert [p.share for p in found.positions] == [1_200_000, 300_000, 60_000]
    assert found.unallocated == {"volatility_charge": 1_000}
    assert any("leave $1,000.00 of it unexplained" in each for each in found.warnings)


def test_a_figure_that_is_set_belongs_to_no_position():
    found = rulebook.drivers(bonds(), DAY, set={"volatility_charge": 500})
    assert (found.positions[0].share, found.unallocated["volatility_charge"]) == (0, 500)


def test_explain_lists_the_shares_of_the_risk():
    assert [(s.security, s.share) for s in rulebook.explain(DESKS, DAY, top=2).shares] == [
        ("A", 400_000),
        ("B", 100_000),
    ]
    assert rulebook.explain(DESKS, DAY, rule="haircut_charge").shares_of == "haircut_charge"
    assert rulebook.explain(DESKS, DAY, rule="fails_charge").shares == ()


PORTFOLIO = "portfolio: {table: dragons, key: dragon, quantity: weight, price: %s, part: wing, risk: feed}\n"


def test_another_rulebook_declares_its_own_portfolio(stables):
    manifest, inputs = stables / "rulebook.yaml", stables / "inputs.yaml"
    plain, dragons = (
        manifest.read_text(),
        {"dragons": {"dragon": ["Ash", "Ember"], "weight": [10, 4], "colour": ["green", "red"]}},
    )
    with pytest.raises(rulebook.UsageError, match="Give it a `portfolio`"):
        rulebook.drivers(dragons, "2001-06-01", rules=stables)
    inputs.write_text(
        inputs.read_text().replace("      scorches:", "      worth: {type: money, default: 1}\n      scorches:")
    )
    manifest.write_text(plain + PORTFOLIO % "weight")
    with pytest.raises(rulebook.RuleFileError, match="Name one of: worth"):
        rulebook.drivers(dragons, "2001-06-01", rules=stables)
    manifest.write_text(plain + PORTFOLIO % "worth")
    # $2 a portion, and a red dragon eats one and a half for each stone.
    found = rulebook.drivers(dragons, "2001-06-01", rules=stables).positions
    assert [(each.security, each.share) for each in found] == [("Ash", 20), ("Ember", 12)]
