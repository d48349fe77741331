"""A fault that an amendment causes in an older rule points into that amendment."""

import pytest

import rulebook

CITED = "section: 9, status: stated, text: Words."


@pytest.mark.parametrize(
    ("text", "cause", "shows_at"),
    [
        (
            "amend:\n  feed_rate: {status: stated, value: 3, require: feed_rate > 0}",
            "5:31: decree-new changes `feed_rate` from money to number, which breaks `feed`: `cents` cannot take",
            "baseline.yaml:37:14",
        ),
        (
            "amend:\n  feed_rate: {status: stated, value: $4}\n  appetite: {status: stated, values: {red: $2}}",
            "6:39: decree-new changes `appetite.red` from number to money, which breaks `feed`: Nothing can be looked",
            "baseline.yaml:36:28",
        ),
        (
            "repeal: [fireproofing, feed_rate]",
            "4:24: decree-new repeals `feed_rate`, which breaks `feed`: `feed_rate` is not defined.",
            "baseline.yaml:37:20",
        ),
        (
            "amend:\n  feed_rate: {status: stated, formula: bill}",
            "5:40: A rule depends on itself",
            None,
        ),
        (
            "amend:\n  wing_charges: {status: stated, section: 1}\n  keeper_charges: {per: wing}",
            "6:20: decree-new makes `keeper_charges` one value per wing, which breaks `repairs`:",
            "baseline.yaml:56:14",
        ),
        (
            "amend:\n  feed_rate: {require: feed_rate > $5}",
            "5:15: decree-new changes `feed_rate`, which breaks it: The bound `feed_rate > $5` does not hold.",
            "decree-1.yaml:7:32",
        ),
        (
            "amend:\n  bill: {status: stated, formula: 1}",
            "5:26: decree-new changes `bill` from money to number, which breaks it: `bill` is not one amount",
            "rulebook.yaml:6:10",
        ),
    ],
)
def test_the_cause_comes_first_and_then_the_place_where_it_shows(amended, text, cause, shows_at):
    rules = amended(text)
    # A later filing inherits the fault, and is not blamed for it.
    later = "filing: later\ntitle: Later\neffective: 2005-01-01\namend: {repairs: {status: stated, formula: $1}}\n"
    (rules / "amendments" / "later.yaml").write_text(later)
    faults = rulebook.check(rules=rules).problems
    assert all(each.startswith(str(rules / "amendments" / "new.yaml")) for each in faults)
    assert cause in faults[0].splitlines()[0]
    assert shows_at is None or f"{shows_at}: It shows here." in faults[0]


def test_a_cycle_that_closes_in_an_older_formula(amended, tmp_path):
    rules = amended(f"add:\n  hen: {{{CITED}, formula: '1'}}\n  egg: {{{CITED}, formula: hen}}")
    (overlay := tmp_path / "o.yaml").write_text("filing: o\ntitle: O\namend:\n  hen: {status: stated, formula: egg}\n")
    with pytest.raises(rulebook.RuleFileError) as caught:
        rulebook.evaluate("sample", "2005-01-01", rules=rules, overlay=overlay)
    [fault] = caught.value.problems
    assert fault.startswith(f"{overlay}:4:25: o changes `hen`, which breaks `egg`: A rule depends on itself")
    assert "new.yaml:6:60: It shows here." in fault


def test_a_change_of_type_is_followed_through_the_rules_between(amended, tmp_path):
    rules = amended(f"""
        add:
          share: {{{CITED}, value: 5%}}
          doubled: {{{CITED}, formula: 2 * share}}
          tip: {{{CITED}, part_of: keeper_charges, formula: doubled * repairs}}
    """)
    (overlay := tmp_path / "o.yaml").write_text("filing: o\ntitle: O\namend:\n  share: {status: stated, value: $5}\n")
    [fault] = rulebook.check(rules=rules, overlay=overlay).problems
    assert fault.startswith(f"{overlay}:4:27: o changes `share` from number to money, which breaks `tip`")
