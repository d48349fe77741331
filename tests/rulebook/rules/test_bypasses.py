import pytest

import rulebook
from interpreter.checking.bypasses import bypasses
from tests.interpreter.harness import program
from tests.rulebook.helpers import overlay

RULES = {"fruit": 'i for i in items if i.kind == "fruit"', "age": "me.age otherwise 0", "few": "first(items, 1)"}


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("count(fruit) + age", []),
        ("count(fruit) + age + me.cash / $1", []),
        ("count(fruit) + age + count(items)", [("items", ["score"])]),
        ("count(fruit) + age + count(few)", [("items", ["score", "few"])]),
        ("count(fruit) + age + me.age", [("me.age", ["score"])]),
    ],
)
def test_an_input_that_is_read_beside_the_rule_that_stands_for_it(formula, expected):
    checked = program(RULES | {"score": formula, "again": "score with fruit = [] and age = 1"})
    assert [(each.input, [rule for rule, _ in each.path]) for each in bypasses(checked)] == expected


def test_the_bundled_rules_have_none_and_an_overlay_that_goes_round_holdings_is_told_where(tmp_path):
    body = """
    add:
      size_charge:
        {section: 9, status: assumed, text: A charge., per: book, part_of: volatility_charge,
         formula: cents(1% * sum(abs(r.quantity * r.price) for r in book_rows))}
    """
    [warning] = rulebook.check(overlay=(path := overlay(tmp_path, body, "2021-01-04"))).warnings
    assert warning.startswith(f"{path}:9:")
    assert "`book_rows` reads `positions` itself" in warning and "Go through `holdings`." in warning


def test_where_the_applied_rule_reads_the_input_itself_the_cure_is_to_replace_that(amended):
    term = "section: 9, status: assumed, text: A term."
    rules = amended(f"""
    add:
      heavy: {{{term}, formula: d for d in dragons if d.weight > 50}}
      score: {{{term}, formula: count(heavy) + count(dragons)}}
    """)

    def warnings(more):
        body = f"add: {{again: {{{term}, formula: 'score with heavy = first(heavy, 1){more}'}}}}"
        return rulebook.check(rules=rules, overlay=overlay(rules.parent, body)).warnings

    assert "Have this `with` replace `dragons` too." in warnings("")[0]
    assert warnings(" and dragons = first(dragons, 1)") == ()
