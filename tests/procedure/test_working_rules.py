"""Our own working is never passed off as NSCC's word, nor counted as an assumption."""

import pytest

import rulebook

DAY = "2025-12-15"


def test_show_tells_working_from_a_term_and_from_a_reading():
    rules = {rule["name"]: (rule["working"], rule["status"]) for rule in rulebook.show(None, DAY).to_dict()["rules"]}
    assert rules["holdings"] == (True, "working")
    assert rules["mark_to_market_today"] == (True, "assumed")
    assert rules["var_charge"] == (False, "stated")
    assert {status for working, status in rules.values() if working} == {"working", "assumed"}


def test_a_statement_lists_a_working_rule_only_if_it_is_also_a_reading():
    assumed = rulebook.evaluate("sample", DAY).assumed
    assert ("holdings" in assumed, "mark_to_market_today" in assumed) == (False, True)


def test_explain_and_graph_say_working(cli):
    derivation = cli("explain", "sample", "--as-of", DAY, "--rule", "minimum_deposit_top_up", "--depth", "1")
    assert "our own working" in derivation.output
    assert {node.name: node.status for node in rulebook.graph(DAY).nodes}["holdings"] == "working"


@pytest.mark.parametrize(
    ("change", "standing"),
    [
        ("{text: Reworded.}", (True, "working")),
        ("{formula: gross * 4%}", (False, "assumed")),
        ("{formula: gross * 4%, status: stated}", (False, "stated")),
        ("{formula: gross * 4%, working: true}", (True, "working")),
        ("{working: true, status: stated}", (True, "working")),
        ("{status: secondary}", (False, "secondary")),
    ],
)
def test_a_new_formula_or_status_does_not_inherit_it(change, standing, tmp_path):
    overlay = tmp_path / "change.yaml"
    overlay.write_text(f"filing: change\ntitle: A change\namend:\n  position_haircut: {change}\n")
    rule = rulebook.show("position_haircut", DAY, overlay=overlay)
    assert (rule.working, rule.status) == standing
