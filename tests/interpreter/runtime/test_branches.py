"""A branch gives what a new evaluation would, and works out only what its changes reach."""

import random
from decimal import Decimal
from functools import cache

import pytest

from tests.interpreter.formulas import random_rules, random_subject, text
from tests.interpreter.harness import BASKET, evaluation


def kept(rules, subject, **options):
    run = evaluation(rules, [subject], **options)
    run.load = cache(run.load)
    return run


def cells(run, names):
    found = {name: run.cells(name) for name in names}
    return {n: [(p, c.value, c.fault and c.fault.message, set(c.needs)) for p, c in rows] for n, rows in found.items()}


@pytest.mark.parametrize("seed", range(12))
def test_a_branch_equals_a_new_evaluation(seed):
    rng = random.Random(seed)
    rules = {name: text(tree) for name, tree in random_rules(rng, 10).items()}
    one, other = random_subject(rng, named=False), random_subject(rng, named=False)
    trunk = kept(rules, one)
    before = cells(trunk, rules)
    pins = {name: {(): Decimal(3)} for name in rules if trunk.program.types[name].kind == "number" and seed % 2}
    pins = dict(list(pins.items())[:1])
    fresh = kept(rules, one | {"me": other["me"]}, pins=pins)
    branch = trunk.branch(lambda name: (fresh if name == "me" else trunk).load(name), pins)
    assert cells(branch, rules) == cells(fresh, rules)
    assert cells(trunk, rules) == before
    # A branch that changed nothing has loaded nothing, and its own branches must still see what differs.
    cells(idle := trunk.branch(), rules)
    assert cells(idle.branch(branch.load, pins), rules) == cells(fresh, rules)


def test_only_what_a_change_reaches_is_worked_out_again():
    rules = {
        "lines": {"formula": "items", "each": "line", "key": ["name"]},
        "cost": {"formula": "n * price", "per": "line", "warn": [("cost > $2", "Dear.")]},
        "tax": {"formula": "cost * rate", "per": "line", "warn": [("tax > $1", "Taxing.")]},
        "rate": "10%",
        "due": "sum(l.cost + l.tax for l in lines)",
    }
    trunk = kept(rules, BASKET)
    assert trunk.value("due").at(0) == Decimal("6.82")  # (3 + 2 + 1.2) * 1.1
    branch = trunk.branch(pins={"rate": {(): Decimal("0.5")}})
    assert branch.value("due").at(0) == Decimal("9.3")  # 6.2 * 1.5
    assert branch.value("cost") is trunk.value("cost")
    assert [[each.message for each in run.notices] for run in (trunk, branch)] == [["Dear."], ["Dear.", "Taxing."]]
