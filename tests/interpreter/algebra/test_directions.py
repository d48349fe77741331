"""Which way a change moves a figure: on chosen formulas, and on random ones against the evaluator.

SEEDS=300 runs more of those.
"""

import os
import random
from collections import Counter
from decimal import Decimal

import pytest

from interpreter.algebra.sides import Side
from interpreter.algebra.verdict import BOTH_WAYS, compare, direction_of, order_of, order_of_whole
from interpreter.problems import LanguageError
from interpreter.types import AMOUNTS
from tests.interpreter import harness
from tests.interpreter.algebra.test_against_evaluation import is_shown, subject_of
from tests.interpreter.formulas import random_rules, random_subject, text

SEEDS = range(int(os.environ.get("SEEDS", "4")))
LIMITS = (("items", "price", ">=", Decimal(0)),)
ITEMS = {"formula": "{name: i.name, worth: i.n * i.price} for i in items", "each": "line", "key": ["name"]}


def bands(low, high, edge=10):
    edges = f"{{low: {{below: {edge}}}, high: {{from: {edge}}}}}"
    return f"{{low_long: {low}, low_short: 9, high_long: {high}, high_short: 9, bands: {edges}}}"


def sides(before, after, rule="result", limits=()):
    programs = harness.program(before), harness.program(after)

    def admits(table, column, value):
        return not limits or column != "price" or value is None or value >= 0

    return [Side(each, rule, each.definitions[rule].formula, admits=admits, limits=limits) for each in programs]


@pytest.mark.parametrize(
    ("first", "second", "rules", "expected"),
    [
        ("me.cash", "max(me.cash, $5)", {}, "up"),
        ("cents(abs(me.cash) * 5%)", "cents(abs(me.cash) * 6%)", {}, "up"),
        ("me.cash * 5%", "me.cash * 6%", {}, "either"),
        ("abs(me.cash)", "whole_cents(abs(me.cash))", {}, "down"),
        # A third of $2 rounds up at the last place, and a third of $1 down.
        ("me.cash", "me.cash / 3 * 3", {}, "either"),
        ("sum(i.price for i in items)", "sum(i.price for i in items if i.n > 1)", {}, "down"),
        ("sum(i.n for i in items)", "sum(i.n for i in items if i.n > 1)", {}, "either"),
        ("count(items)", "count(i for i in items if i.n > 1)", {}, "down"),
        ("me.age", "me.age + sqrt(me.age)", {}, "up"),
        ("me.cash", 'round(me.cash, $25, "up")', {}, "up"),
        ("me.cash", 'round(me.cash, $25, "away_from_zero")', {}, "either"),
        ('round(me.age, 5, "half_even")', 'round(me.age - 1, 5, "half_even")', {}, "down"),
        ("me.age * 0", "band(rates, me.age).long", {"rates": bands(1, 2)}, "up"),
        ("me.age * 0", "band(rates, me.age).long", {"rates": bands(1, -2)}, "either"),
        # What is known of a name: its sign, its definition or its bound.
        ("me.cash", "me.cash + extra", {"extra": "largest(i.price for i in items, 2, $0)"}, "up"),
        ("me.cash", "me.cash + extra", {"extra": "largest(i.price for i in items, 2, -$1)"}, "either"),
        ("me.age", "me.age + extra", {"extra": {"formula": "sum(i.n for i in items)", "require": ["extra > 1"]}}, "up"),
        ("$0", "sum(x.size for x in lines)", {"lines": ITEMS, "size": {"formula": "abs(worth)", "per": "line"}}, "up"),
        # A missing input turns a whole sum into $0, so a part that is never negative can lower it.
        ("assessed(abs(me.cash))", "assessed(abs(me.cash)) + assessed(sum(i.price for i in items))", {}, "up"),
        ("assessed(abs(me.cash))", "assessed(abs(me.cash) + sum(i.price for i in items))", {}, "unknown"),
        ("abs(me.cash) otherwise $9", "(abs(me.cash) + $0 * me.age) otherwise $9", {}, "unknown"),
        # `with` can give a name a value that its formula never has.
        ("$0", "fee", {"fee": "size * 2", "size": "abs(me.cash)"}, "up"),
        ("$0", "fee with size = me.cash", {"fee": "size * 2", "size": "abs(me.cash)"}, "unknown"),
        ("$0", "fee with size = me.cash", {"fee": "abs(size)", "size": "me.cash * 2"}, "up"),
        # Nothing is claimed of a figure that there never is, or of what has no size.
        ("me.cash", 'if me.keen then refuse("no") else me.cash / 0', {}, "unknown"),
        ("me.age > 1", "me.age > 2", {}, "unknown"),
    ],
)
def test_direction(first, second, rules, expected):
    pair = sides({"result": first, **rules}, {"result": second, **rules}, limits=LIMITS)
    assert compare(*pair).direction == expected


def test_a_name_may_follow_either_version_of_its_definition():
    before, after = {"result": "$0", "fee": "abs(me.cash)"}, {"result": "fee", "fee": "me.cash"}
    assert order_of(*sides(before, after)) == order_of(*sides(after, before)) == "unknown"


def test_a_witness_owes_nothing_to_a_change_in_a_rule_that_is_read():
    # For a given fee, the new formula is never the lower. But the prover cannot tell, and the new fee can be lower.
    before = {"result": "fee", "fee": "abs(me.age) * 2"}
    after = {"result": "fee + day_of(2024-01-01) * abs(fee)", "fee": "min(abs(me.age) * 2, 5)"}
    assert compare(*sides(before, after)).direction == "unknown"


@pytest.mark.parametrize(
    ("new", "of_table", "of_result"),
    [
        (bands(1, 3), "up", "up"),
        (bands(0, 2), "down", "down"),
        (bands(0, 3), "either", "unknown"),
        # A higher cell, which an age of 15 no longer reaches.
        (bands(1, 3, edge=20), "unknown", "unknown"),
    ],
)
def test_a_table_of_bands_moves_with_its_cells(new, of_table, of_result):
    formula = 'round(abs(me.cash) * band(rates, me.age)[if me.keen then "long" else "short"], $5, "up")'
    before, after = ({"result": formula, "rates": rates} for rates in (bands(1, 2), new))
    assert compare(*sides(before, after, "rates")).direction == of_table
    assert direction_of(order_of_whole(*sides(before, after), BOTH_WAYS)) == of_result


def test_the_rows_of_a_level_are_told_apart_although_they_are_made_of_the_same_rows():
    rules = {
        "kinds": {"formula": "group items by kind", "each": "sort", "key": ["kind"]},
        "all_items": {"formula": "items", "per": "sort", "each": "line", "key": ["name"]},
        "own": {"formula": 'if kind == "nut" then n else -n', "per": "line"},
        "result": "sum(sum(x.own for x in s.all_items) for s in kinds)",
    }
    assert order_of(*sides(rules | {"result": "0"}, rules)) == "unknown"


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({}, "same"),
        ({"rate": "6%"}, "up"),
        ({"rate": "4%", "floor": "$1"}, "down"),
        ({"rate": "6%", "floor": "$1"}, "unknown"),
        ({"rebate": "$2"}, "down"),
        ({"rebate": "$0", "fee": {"formula": "cents(abs(worth) * rate) + $0", "per": "line"}}, "up"),
        ({"floor": {"formula": "$5", "require": ["floor > me.cash"]}}, "same"),
        # Other rows altogether.
        ({"lines": ITEMS | {"formula": ITEMS["formula"] + " if i.n > 1"}}, "unknown"),
    ],
)
def test_all_the_changes_together(changes, expected):
    rules = {
        "lines": ITEMS,
        "fee": {"formula": "cents(abs(worth) * rate)", "per": "line"},
        "result": "max(floor, assessed(sum(x.fee for x in lines)) - rebate)",
        **{"rate": "5%", "floor": "$5", "rebate": "$1"},
    }
    assert direction_of(order_of_whole(*sides(rules, rules | changes), BOTH_WAYS)) == expected


def nudges(tree, rng):
    """Each is the whole tree with one part changed. Most do not pass the checker."""
    if not isinstance(tree, tuple) or (tree[0] in ("constant", "rule", "me") and rng.random() < 0.5):
        return
    for zero, one in ((("constant", "0", 0), ("constant", "1", 1)), (("constant", "$0", 0), ("constant", "$1", 1))):
        if tree[0] in ("+", "-", "*", "/", "max", "min", "sum", "if", "me", "rule", "otherwise", "assessed"):
            yield from ((kind, tree, part) for kind in ("max", "min", "+") for part in (zero, one))
            yield "*", tree, ("constant", "0.7", Decimal("0.7"))
            yield "otherwise", tree, one
    for at in range(1, len(tree)):
        yield from ((*tree[:at], new, *tree[at + 1 :]) for new in nudges(tree[at], rng))


def figures(rules, name, subjects):
    run = harness.evaluation(rules, subjects)
    return [run.cell(run.value(name), row) for row in range(len(subjects))]


def moves(before, after, name, subjects):
    pairs = zip(figures(before, name, subjects), figures(after, name, subjects), strict=True)
    return {
        "up" if b.value > a.value else "down" for a, b in pairs if None not in (a.value, b.value) and a.value != b.value
    }


@pytest.mark.long
def test_every_direction_agrees_with_the_evaluator():
    counts = Counter()
    for seed in SEEDS:
        rng = random.Random(seed)
        trees = random_rules(rng, 5)
        before = {name: text(tree) for name, tree in trees.items()}
        subjects = [random_subject(random.Random(f"{seed} {number}"), True) for number in range(40)]
        amounts = [name for name, type_ in harness.program(before).types.items() if type_ in AMOUNTS]
        for name in amounts:
            options = list(nudges(trees[name], rng))
            for new in rng.sample(options, min(3, len(options))):
                after = before | {name: text(new)}
                try:
                    verdict = compare(*sides(before, after, name))
                except LanguageError:
                    continue
                about = seed, name, before, after[name]
                claims = [(name, verdict.direction)]
                claims += [(e, direction_of(order_of_whole(*sides(before, after, e), BOTH_WAYS))) for e in amounts]
                for rule, direction in claims:
                    counts[direction] += 1
                    if direction in ("up", "down", "same"):
                        assert moves(before, after, rule, subjects) <= {direction}, (rule, direction, about)
                for way, example in zip(("up", "down"), verdict.witnesses, strict=False):
                    if not example.supposed:
                        subject = [subject_of(example)]
                        assert moves(before, after, name, subject) == {way}, (example, about)
                        assert is_shown(figures(after, name, subject)[0], example.second)
    assert min(counts["up"], counts["down"]) > len(SEEDS) / 2 and counts["either"], counts
