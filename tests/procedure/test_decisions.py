"""What the worked cases cannot show of NSCC's decisions: the command's output, and the filing that a refusal names."""

import pytest

import rulebook

BOND = {"security": "BOND", "asset_class": "corporate_bond", "quantity": 150_000, "price": 100}
# The volatility charge rises from $300,000 to $800,000, and the exposure is $400,000.
DAY = {
    "positions": [BOND],
    "intraday": [{"time": "10:00", "security": "BOND", "quantity": 400_000, "marked_price": 100, "price": 99}],
}
LOWER = {"action": "lower_threshold", "ground": "volatile_market", "applies_to": "all_members"}
REDUCE = {"charge": "volatility", "action": "reduce", "ground": "erroneous_data", "time": "10:00", "amount": 150_000}


@pytest.mark.parametrize(
    ("decision", "day", "filing"),
    [
        (
            LOWER | {"charge": "volatility", "applies_to": "member", "threshold": "90%"},
            "2024-06-03",
            "SR-NSCC-2022-009",
        ),
        (LOWER | {"charge": "volatility", "threshold": "150%"}, "2024-06-03", "SR-NSCC-2022-009"),
        (LOWER | {"charge": "mark_to_market", "threshold": "90%"}, "2019-06-03", "SR-NSCC-2016-005"),
        (REDUCE, "2025-12-15", "SR-NSCC-2025-005"),
    ],
)
def test_a_refusal_names_the_filing_that_governs(decision, day, filing):
    with pytest.raises(rulebook.RefusedError, match=filing):
        rulebook.intraday(DAY | {"decisions": [decision]}, day)


def test_the_report_shows_the_calculated_and_the_collected_amount_with_ground_and_approver():
    report = rulebook.intraday(DAY | {"decisions": [REDUCE | {"approver": "Market Risk"}]}, "2025-12-15")
    lines = [" ".join(line.split()) for line in report.to_text().splitlines()]
    assert "10:00 CNS and balance order 500,000.00 300,000.00 -200,000.00 -250,000.00 500,000.00 150,000.00" in lines
    assert "10:00 400,000.00 150,000.00 550,000.00 11:00" in lines
    assert "10:00 volatility reduce erroneous data Market Risk" in lines


def test_a_decision_for_another_member_or_day_does_not_count():
    relief = {"charge": "volatility", "action": "not_collect", "ground": "offsetting_trades"}
    decisions = [relief | {"member": "B", "date": "2024-06-03"}, relief | {"member": "A", "date": "2024-06-04"}]
    tables = DAY | {"decisions": decisions}
    for day, collected in (("2024-06-03", 500_000), ("2024-06-04", 0)):
        [snapshot] = rulebook.intraday(tables, day, member="A").rows["snapshots"]
        assert snapshot.values["intraday_volatility_collected"] == collected


def test_a_later_amendment_to_the_volatility_charge_reaches_the_intraday_one(tmp_path):
    overlay = tmp_path / "double.yaml"
    overlay.write_text("filing: double\ntitle: Double\namend:\n  position_haircut: {formula: gross * 4%}\n")
    [snapshot] = rulebook.intraday(DAY, "2025-12-15", overlay=overlay).rows["snapshots"]
    assert snapshot.values["intraday_volatility_charge"] == 1_000_000  # 4% of ($40 million - $15 million)


def test_a_refusal_of_two_reductions_names_both_rows(tmp_path):
    decisions = tmp_path / "decisions.csv"
    row = "volatility,reduce,erroneous_trade,10:00,X"
    decisions.write_text(f"charge,action,ground,time,approver,amount\n{row},150000\n{row},300000\n")
    with pytest.raises(rulebook.RefusedError, match=r"line 2.*line 3"):
        rulebook.intraday(DAY | {"decisions": decisions}, "2025-12-15")


def trigger_for(member, members, *rows):
    """The mark-to-market threshold in dollars, where each row lowers it to 40% for a `member` and an `applies_to`."""
    tables = {name: [row | {"member": each} for each in members for row in table] for name, table in DAY.items()}
    lower = LOWER | {"charge": "mark_to_market", "threshold": "40%"}
    tables["decisions"] = [lower | {"member": named, "applies_to": reach} for named, reach in rows]
    [snapshot] = rulebook.intraday(tables, "2025-12-15", member=member).to_dict()["snapshots"]
    return snapshot["tests"][0]["values"]["intraday_mtm_trigger"]


@pytest.mark.parametrize("row", [("A", "all_members"), ("", "member"), ("", "group")])
def test_a_row_whose_reach_contradicts_its_member_is_refused(row):
    with pytest.raises(rulebook.InputError, match="contradicts itself"):
        trigger_for("B", "AB", row)


@pytest.mark.parametrize(
    ("members", "rows", "trigger"),
    [
        ("AB", [("", "all_members")], "120000.00"),  # 40% of $300,000
        ("AB", [("A", "all_members"), ("B", "all_members")], "120000.00"),
        ("AB", [("B", "member")], "120000.00"),
        ("AB", [("A", "member")], "240000.00"),  # 80% of $300,000
        ("B", [("B", "all_members")], "120000.00"),
        ("B", [("", "member")], "120000.00"),
    ],
)
def test_a_row_that_can_mislead_nobody_stands(members, rows, trigger):
    assert trigger_for("B", members, *rows) == trigger
