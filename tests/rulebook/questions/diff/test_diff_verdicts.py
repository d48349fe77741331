"""What a verdict rests on beyond the two formulas, and how it says so."""

import json
from decimal import ROUND_HALF_UP, Decimal

import pytest

import rulebook
from tests.rulebook.helpers import STABLES, overlay

PLACE, CENT = Decimal("1e-18"), Decimal("0.01")


def proposal(folder, before, after):
    """A rule is a formula or its keys. `after` is laid over `before`, and that over the stables."""

    def entries(rules, **more):
        keys = {name: {"formula": rule} if isinstance(rule, str) else rule for name, rule in rules.items()}
        return {name: {"status": "stated"} | more | rule for name, rule in keys.items()}

    def lines(**parts):
        return "".join(f"{key}: {json.dumps(rules)}\n" for key, rules in parts.items() if rules)

    new = {"section": "9", "text": "A rule."}
    amended = entries({name: rule for name, rule in after.items() if name in before})
    added = entries({name: rule for name, rule in after.items() if name not in before}, **new)
    paths = [overlay(folder, lines(add=entries(before, **new)), None, "first")]
    return rulebook.diff("proposal", rules=STABLES, overlay=[*paths, overlay(folder, lines(add=added, amend=amended))])


def fee(diff):
    return next(change for change in diff.changes if (change.name, change.kind) == ("fee", "formula"))


def test_a_moved_division_is_a_cent_apart_and_says_why(tmp_path):
    diff = proposal(tmp_path, {"fee": "cents(keeper.damages * 90 / 360)"}, {"fee": "cents(keeper.damages / 360 * 90)"})
    (change,) = diff.to_dict()["changes"]
    amount = Decimal(change["example"]["values"]["keeper.damages"].strip("$"))
    expected = [each.quantize(CENT, ROUND_HALF_UP) for each in (amount / 4, (amount / 360).quantize(PLACE) * 90)]
    assert [Decimal(change["example"][side].strip("$")) for side in ("before", "after")] == expected
    assert (change["verdict"], abs(expected[0] - expected[1])) == ("different", CENT)
    assert "only in exact arithmetic" in change["caveat"]
    assert "only in exact arithmetic" in " ".join(diff.to_text().split())


def test_writing_out_what_with_replaces_is_not_the_same(tmp_path):
    rules = {"base": "keeper.damages", "fee": "base * 2", "stressed": "(fee with base = $100) + keeper.damages"}
    diff = proposal(tmp_path, rules | {"fee": "base * 2 + base"}, {"fee": "keeper.damages * 2 + base"})
    assert (fee(diff).verdict, fee(diff).caveat) == (
        "undecided",
        "shown equal only outside `with`, which can change `base`",
    )
    assert "equivalent" not in diff.to_text()


def test_a_rule_may_share_its_name_with_the_field_that_it_reads(tmp_path):
    rules = {"weight": {"formula": "sum(d.weight for d in dragons)"}, "rest": "count(dragons)", "fee": "weight + rest"}
    change = fee(proposal(tmp_path, rules, {"both": "weight + rest", "fee": "both"}))
    assert (change.verdict, change.caveat) == ("same", None)


def test_writing_out_a_parameter_says_that_a_setting_no_longer_reaches_it(tmp_path):
    rules = {"price": {"value": "$2"}, "fee": "price * count(dragons)"}
    diff = proposal(tmp_path, rules, {"fee": "$2 * count(dragons)"})
    assert fee(diff).verdict == "same"
    assert "equivalent, proved, unless --set changes `price`" in diff.to_text()


def test_writing_out_a_rule_loses_its_bound(tmp_path):
    rules = {"base": {"formula": "keeper.damages", "require": "base < $5"}, "fee": "base * 2"}
    change = fee(proposal(tmp_path, rules, {"fee": "keeper.damages * 2"}))
    assert (change.verdict, change.example.before) == ("different", "an error (refused)")
    assert Decimal(change.example.values["keeper.damages"].strip("$")) >= 5
    assert "`require` and `warn` of `base`" in change.caveat


def test_a_let_that_only_a_bound_reads_is_no_same(tmp_path):
    rule = {"formula": "keeper.damages", "require": "fee < cap"}
    before, after = ({"fee": rule | {"let": {"cap": cap}}} for cap in ("$5", "$6"))
    assert fee(proposal(tmp_path, before, after)).verdict == "undecided"


PETS = {
    "formula": "{dragon: d.dragon, low: d.weight, high: d.weight + 1} for d in dragons",
    "each": "pet",
    "key": "dragon",
}


@pytest.mark.parametrize(
    ("rules", "first", "second"),
    [
        ({}, "max(keeper.damages, $0)", "keeper.damages"),
        ({}, "count(d for d in dragons if d.weight > 0)", "count(dragons)"),
        ({}, "any(0 < d.scorches < 1 for d in dragons)", "any(d.scorches < d.scorches for d in dragons)"),
        ({"base": "sum(d.weight for d in dragons) + 5"}, "max(base, 5)", "base"),
        ({"rate": {"value": "5%"}}, "min(rate, 10%)", "rate"),
        ({"pets": PETS}, "sum(max(p.low, p.high) for p in pets)", "sum(p.high for p in pets)"),
        ({"pets": PETS}, {"formula": "max(low, high)", "per": "pet"}, "high"),
    ],
)
def test_no_example_defies_a_definition_or_a_declared_limit(tmp_path, rules, first, second):
    assert fee(proposal(tmp_path, rules | {"fee": first}, {"fee": second})).verdict != "different"


def test_a_new_part_of_a_sum_is_different_although_the_others_read_a_table_by_text():
    changes = rulebook.diff("decree-1", rules=STABLES).changes
    assert [change.verdict for change in changes if change.name == "wing_charges"] == ["different"]
