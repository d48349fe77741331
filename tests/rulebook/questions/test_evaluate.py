import json
import re
from datetime import date
from decimal import Decimal

import polars as pl
import pytest

import rulebook
from tests.rulebook.bond_member import BONDS, DAY, bond


def squeezed(report):
    return [" ".join(line.split()) for line in report.to_text().splitlines()]


def test_the_json_has_money_as_text_null_where_not_assessed_and_nothing_where_not_in_force():
    found = json.loads(rulebook.evaluate(BONDS, DAY, accept=["price", "contract_price"]).to_json())
    assert (found["as_of"], found["complete"], found["warnings"]) == (DAY, False, [])
    assert (found["values"]["required_fund_deposit"], found["values"]["mrd"]) == ("700000.00", None)
    assert "illiquid_charge" not in found["values"]
    assert "bond_haircut" in found["assumed"]
    assert "positions.fail_age" in found["defaulted"]
    assert "positions.book" not in found["defaulted"]


def test_the_text_gives_each_line_its_section_amount_and_share_and_says_what_is_missing():
    lines = squeezed(rulebook.evaluate(BONDS, DAY))
    assert any(re.fullmatch(r"Volatility charge I\.\(A\).* 500,000\.00 71\.4%", line) for line in lines)
    assert "Mark-to-market I.(A)(1)(b), (2)(b) 200,000.00 28.6%" in lines
    assert "Backtesting charge I.(B)(3) not assessed" in lines
    assert "Watch List deposit I.(B)(1) none supplied" in lines
    assert "Required Fund Deposit (incomplete) I.(A) 700,000.00 100.0%" in lines
    assert "- Backtesting charge needs the “backtests” table." in lines
    assert "- Excess capital premium needs “net capital” in “member”." in lines


def test_the_minimum_is_a_line_so_that_the_statement_foots():
    statement = rulebook.evaluate({"positions": [bond(quantity=1000)]}, DAY)
    assert {line.name: line.amount for line in statement.lines if line.amount} == {
        "volatility_charge": 2000,
        "minimum_deposit_top_up": 248_000,
    }


def test_a_line_that_lacks_one_books_part_is_incomplete():
    tables = {"positions": [bond(contract_price=101), bond("balance_order", contract_price=None)]}
    [line] = (line for line in rulebook.evaluate(tables, DAY).lines if line.name == "mark_to_market")
    assert (line.state, line.amount, line.by_book) == ("incomplete", 200_000, {"balance_order": None, "cns": 200_000})


def test_a_charge_that_cannot_be_assessed_on_the_only_book_that_bears_it_is_not_zero():
    tables = {"positions": [bond(fail_age=3), bond("balance_order", fail_age=0)]}
    assert rulebook.evaluate(tables, "2024-06-03").values["fails_charge"] is None


def test_strict_makes_not_assessed_an_error():
    with pytest.raises(rulebook.MissingInputError, match=r"not fully assessed.*`backtests`"):
        rulebook.evaluate(BONDS, DAY, strict=True)


def test_only_the_assumed_values_that_the_figure_rests_on_are_listed():
    assumed = rulebook.evaluate(BONDS, DAY, rule="haircut_charge").assumed
    assert "bond_haircut" in assumed
    assert not {"general_haircut", "var_decay", "mla_volume_share"} & set(assumed)


def test_the_leg_that_won_is_named():
    # A price that never moves has no VaR, which leaves 5 bp of bid-ask against a floor of 6% on $1,000,000.
    days = pl.date_range(date(2024, 12, 1), date(2025, 12, 14), eager=True)
    tables = {
        "positions": [{"security": "AAA", "quantity": 10_000, "price": 100, "market_cap": 5e10}],
        "prices": pl.DataFrame({"date": days, "AAA": 100.0}),
    }
    text = " ".join(squeezed(rulebook.evaluate(tables, DAY)))
    assert "Margin floor $60,000.00 beats Core parametric estimate $500.00. Gap risk $100,000.00 is added." in text


def test_a_rule_asked_for_needs_only_its_own_inputs(tmp_path):
    (tmp_path / "backtests.csv").write_text("nonsense\n1\n")
    tables = BONDS | {"backtests": tmp_path / "backtests.csv"}
    statement = rulebook.evaluate(tables, DAY, rule=["mark_to_market", "haircut_charge[cns]", "treatment"])
    assert statement.values == {
        "mark_to_market": 200_000,
        "haircut_charge[cns]": 400_000,
        "treatment[balance_order, BOND]": "bond_or_uit",
        "treatment[cns, BOND]": "bond_or_uit",
    }
    assert (statement.total, statement.complete) == (None, True)
    assert rulebook.evaluate({}, DAY, rule="minimum_deposit").values == {"minimum_deposit": 250_000}


def test_with_several_members_one_must_be_chosen():
    tables = {"positions": [bond(member="A"), bond(quantity=300_000, member="B")]}
    assert [rulebook.evaluate(tables, DAY, member=name).total for name in "AB"] == [400_000, 600_000]
    with pytest.raises(rulebook.UsageError, match="more than one member: A, B"):
        rulebook.evaluate(tables, DAY)
    with pytest.raises(rulebook.UsageError, match="no member 'C'"):
        rulebook.evaluate(tables, DAY, member="C")


def test_paths_and_data_frames_give_the_same_figures(sample):
    frames = {name: pl.read_csv(path, try_parse_dates=name != "intraday") for name, path in sample.items()}
    frames["history"] = frames["history"].lazy()
    from_frames = rulebook.evaluate(frames, date(2025, 12, 15))
    assert from_frames.values == rulebook.evaluate(sample["positions"].parent, DAY).values
    assert from_frames.values["family_issued_charge"] == Decimal("174600.00")  # 6,000 x $29.10


def test_a_misspelt_option_is_not_ignored():
    with pytest.raises(TypeError, match="rules_asof"):
        rulebook.evaluate(BONDS, DAY, rules_asof="2020-01-02")


def test_the_intraday_json_lists_snapshots_in_order_of_time():
    rows = [bond(time=time, marked_price=price) for time, price in (("10:15", 103), ("9:45", 100))]
    found = rulebook.intraday(BONDS | {"intraday": rows}, DAY).to_dict()["snapshots"]
    assert [(each["time"], each["values"]["intraday_mark_to_market_charge"]) for each in found] == [
        ("09:45", "0.00"),
        ("10:15", "600000.00"),
    ]
