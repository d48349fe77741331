"""Slopes read off the tape, against finite differences of the row-by-row evaluator and of plain evaluations."""

import random
from decimal import Decimal

import pytest

from interpreter.functions.slopes import SLOPES, new_tape
from interpreter.runtime.registry import FUNCTIONS
from tests.interpreter import plain
from tests.interpreter.formulas import random_rules, random_subject, text
from tests.interpreter.harness import BASKET, evaluation, value

STEP = Decimal("1e-7")


def nudged(subject, row, by):
    items = [
        each | {"n": str(Decimal(each["n"]) + by)} if n == row else each for n, each in enumerate(subject["items"])
    ]
    return subject | {"items": items}


def unrounded(tree):
    """With no rounding, and with more of it resting on the column that is followed."""
    if not isinstance(tree, tuple):
        return tree
    if tree in (("me", "age"), ("me", "cash")):
        return "*", tree, ("sum", ("for", ("field", "w", "n"), "w", ("items",), ("constant", "true", True), None))
    if tree[0] == "round":
        return "+", unrounded(tree[1]), ("*", tree[2], ("constant", "0", Decimal(0)))
    return ("negative" if tree[0] in ("cents", "whole_cents") else tree[0], *map(unrounded, tree[1:]))


def slopes(rules, name, subject):
    run = evaluation(rules, [subject], tape=new_tape("items", "n"))
    return list(run.tape.slopes(run.value(name).entries))


def test_random_formulas_have_the_slopes_of_the_row_by_row_evaluator():
    moving = 0
    for seed in range(40):
        rng = random.Random(seed)
        rules = {name: unrounded(tree) for name, tree in random_rules(rng, 10).items()}
        subject = random_subject(rng, named=True)
        subject["items"] = [each | {"n": f"{rng.uniform(-3, 9):.4f}"} for each in subject.get("items", [])]
        run = evaluation({name: text(tree) for name, tree in rules.items()}, [subject], tape=new_tape("items", "n"))
        for name in rules:
            for row in range(len(subject["items"])):
                low, mid, high = (plain.figure(rules, name, nudged(subject, row, by)) for by in (-STEP, 0, STEP))
                if (
                    all(isinstance(each, Decimal) for each in (low, mid, high))
                    and abs(high + low - 2 * mid) < STEP / 100
                ):
                    found = run.tape.slopes(run.value(name).entries)
                    expected = float((high - low) / (2 * STEP))
                    assert (found[row] if len(found) else 0) == pytest.approx(expected, rel=1e-4, abs=1e-6), name
                    moving += expected != 0
    assert moving > 40


WEIGHTS = "({key: i.name, weight: i.n * i.price} for i in items)"
WINDOW = "window(readings, 2024-01-06, 5)"


@pytest.mark.parametrize(
    "formula",
    [
        "sqrt(sum(i.n * i.n for i in items))",
        "sum(power(i.n, 3) + power(i.n, -2) + power(i.n, 0) for i in items)",
        "ewma((i.n for i in items), 0.9)",
        "ewma((i.n for i in items), sum(i.n for i in items) / 20)",
        "root_mean_square(i.n for i in items)",
        "root_mean_square((i.n for i in items), sum(i.n for i in items) / 20)",
        "sum(rolling_max((i.n for i in items), 2))",
        "ewma(changes(i.n * i.n for i in items), 0.5)",
        "largest((i.n for i in items), 4, sum(i.n for i in items))",
        f"root_mean_square(weighted_returns({WINDOW}, {WEIGHTS}), 0.8)",
        f"weighted_change({WINDOW}, {WEIGHTS})",
    ],
)
def test_statistics(formula):
    ends = [[value(formula, nudged(BASKET, row, by)) for by in (-STEP, STEP)] for row in range(3)]
    expected = [float((high - low) / (2 * STEP)) for low, high in ends]
    assert any(expected)
    assert slopes({"result": formula}, "result", BASKET) == pytest.approx(expected, abs=1e-5)


def test_rounding_is_taken_to_change_nothing():
    assert slopes({"due": "cents(sum(i.n * i.price for i in items))"}, "due", BASKET) == pytest.approx([1.5, 0.2, 0.4])
    rounded = {"due": 'round(sum(i.n * i.price for i in items), $5, "up")'}
    assert slopes(rounded, "due", BASKET) == pytest.approx([1.5, 0.2, 0.4])


def test_every_built_in_that_gives_an_amount_has_slopes_or_needs_none():
    hands_on, counts = {"assessed", "concat", "first", "last"}, {"count", "blanks", "day_of", "month_of", "weekday_of"}
    numeric = ("amount", "money", "number", "ordered", "anything")
    giving = {name for name, each in FUNCTIONS.items() if any(form.endswith(numeric) for form in each.forms)}
    assert giving - SLOPES.keys() == hands_on | counts
