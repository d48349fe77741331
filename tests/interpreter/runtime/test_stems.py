"""Series that share a stem give what the same series give when each is written out in full."""

import random
from dataclasses import replace

import numpy as np
import pytest

from interpreter.runtime.evaluation import Evaluation
from interpreter.runtime.many import Many, Stemmed
from tests.interpreter import harness

PRICES = "(i.price for i in items)"
# These need nothing written out, however long the stem.
SHARED = [
    "count(i for i in items if i.n > age)",
    f"ewma(last((max($0, c) for c in changes(concat({PRICES}, [cash]))), 3), 0.9)",
    "last(rolling_max((i.n for i in items if given(i.price)), 3), 2)",
    'first((i.n + age for i in items if i.kind == "nut" or i.n > 3), 2)',
    "max(i.n for i in items) - min(i.n * age for i in items)",
    "max(i.price for i in items)",
    "count(group (items otherwise []) by kind)",
    f"last(if age > 1 then {PRICES} else [cash], 2)",
    f'last(if age > 1 then missing("age") else {PRICES}, 2)',
    "last((assessed(i.price) for i in items sorted by i.name), 2)",
]
OTHERS = [
    "i.n for i in items if i.price > cash",
    "i.n for i in items sorted by i.n",
    "i.name for i in items sorted by i.price",
    "sum(1 / (i.n - age) for i in items)",
    "i.n for i in items if 6 / i.n > 2",
    "i.n for i in items if i.n > 4 and me.keen",
    "i.n for i in items if i.n > count(items) - 5",
    "count(j for j in items if j.n < i.n) for i in items",
    "i.n + j for i in items for j in [1, age]",
    "(double with age = i.n) for i in items",
    "rolling_max((i.n for i in items), age + 1)",
    f"rolling_max({PRICES}, 4)",
    f"changes(changes({PRICES}))",
    "sum(r.n for r in g.rows) for g in (group items by kind into rows)",
    "g.price for g in (group items by price)",
    f"if age > 1 then {PRICES} else changes({PRICES})",
    "k.of_kind for k in kinds",
]
RULES = {
    "age": "me.age",
    "cash": "me.cash",
    "double": "2 * age",
    "kinds": {"formula": "group items by kind", "each": "sort", "key": ["kind"]},
    "of_kind": {"formula": "ewma(last((i.n for i in items if i.kind == kind), 2), 0.5)", "per": "sort"},
}
CHECKED = {"require": ["i.n != age + 7 for i in items"], "warn": [("i.n < age for i in items if i.n > 0", "low")]}


def _days(seed):
    """Each day has some first rows of one history, and a few of its own."""
    rng = random.Random(seed)

    def row(name):
        price = None if rng.random() < seed % 3 * 0.06 else rng.randrange(900) / 4
        return harness.item(f"{name:03}", rng.choice(["fruit", "nut"]), rng.randrange(9), price)

    stem = sorted(rng.randrange(12) for _ in range(rng.randrange(2, 7)))
    history, tips = list(map(row, range(stem[-1]))), [[row(n + k) for k in range(rng.randrange(3))] for n in stem]
    own = [{"age": rng.randrange(4), "cash": rng.choice([90, 90, 30, None]), "keen": rng.random() < 0.5} for _ in stem]
    return history, stem, tips, own


def _both(rules, seed):
    history, stem, tips, own = _days(seed)
    subjects = [
        {"me": me} | ({"items": history[:n] + tip} if n or tip else {})
        for n, tip, me in zip(stem, tips, own, strict=True)
    ]
    plain = harness.evaluation(rules, subjects)
    rows = harness.evaluation({}, [{"items": history + [row for tip in tips for row in tip]}]).load("items")
    owners = np.repeat(np.arange(len(stem)), list(map(len, tips)))
    picks = len(history) + np.arange(len(owners))
    table = replace(rows, owners=owners, picks=picks, stem=np.array(stem), absent=plain.load("items").absent)
    return plain, Evaluation(plain.program, lambda name: table if name == "items" else plain.load(name), len(stem))


def _outcome(run, name):
    def told(value, row):
        cell = run.cell(value, row)
        return cell.value, cell.fault and (cell.fault.message, cell.fault.place), set(cell.needs), set(cell.gaps)

    value = run.value(name)
    found = [told(value, row) for row in range(value.size)]
    for row in np.flatnonzero(value.sound) if isinstance(value, Many) else ():
        found.append([told(value.items, item) for item in range(*value.offsets[row : row + 2])])
    return found, [(each.message, list(map(each.labels, range(run.size)))) for each in run.notices], run.uses


@pytest.mark.parametrize("formula", SHARED + OTHERS)
def test_a_stem_changes_no_value_fault_or_warning(formula, request):
    for seed in range(9):
        if seed == 6:
            request.getfixturevalue("as_if_long")
        plain, shared = _both(RULES | {"result": {"formula": formula} | (CHECKED if seed % 2 else {})}, seed)
        assert _outcome(shared, "result") == _outcome(plain, "result"), seed


@pytest.mark.parametrize("formula", SHARED)
def test_a_long_stem_is_not_written_out_for_each_day(formula, monkeypatch):
    days, written, slices = 60, [], Stemmed.slices
    monkeypatch.setattr(Stemmed, "slices", lambda *given: written.append(given[2].sum()) or slices(*given))
    history = [harness.item(f"{n:03}", "nut", 5, n) for n in range(days)]
    plain = harness.evaluation(
        RULES | {"result": {"formula": formula} | CHECKED}, [{"me": {"age": n % 3, "cash": 1}} for n in range(days)]
    )
    rows, none = harness.evaluation({}, [{"items": history}]).load("items"), np.zeros(0, np.int64)
    table = replace(rows, owners=none, picks=none, stem=np.arange(1, days + 1), absent=None)
    Evaluation(plain.program, lambda name: table if name == "items" else plain.load(name), days).value("result")
    assert max(written) <= 3 * days
