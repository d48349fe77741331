"""Random formulas, for many subjects at once, against the row-by-row evaluator. SEEDS=500 runs more of them."""

import os
import random
from collections import Counter

import pytest

from tests.interpreter import plain
from tests.interpreter.formulas import random_rules, random_subject, text
from tests.interpreter.harness import evaluation

SEEDS = range(int(os.environ.get("SEEDS", 30)))


def draw(seed):
    rng = random.Random(seed)
    return random_rules(rng, 10), [random_subject(rng, named=seed % 4 != 0) for _ in range(8)]


def outcomes(rules, subjects):
    run = evaluation({name: text(tree) for name, tree in rules.items()}, subjects)
    cells = {name: [run.cells(name, n)[0][1] for n in range(len(subjects))] for name in rules}
    return {
        name: [plain.FAULT if cell.fault else plain.LACKING if cell.needs else cell.value for cell in row]
        for name, row in cells.items()
    }


@pytest.mark.parametrize("seed", SEEDS)
def test_columns_agree_with_rows(seed, request):
    if seed % 2:
        request.getfixturevalue("as_if_long")
    rules, subjects = draw(seed)
    for name, found in outcomes(rules, subjects).items():
        assert found == [plain.figure(rules, name, subject) for subject in subjects], text(rules[name])


@pytest.mark.parametrize("seed", SEEDS[::10])
def test_many_subjects_at_once_equal_one_at_a_time(seed):
    rules, subjects = draw(seed)
    together = outcomes(rules, subjects)
    for number, subject in enumerate(subjects):
        assert outcomes(rules, [subject]) == {name: [found[number]] for name, found in together.items()}


def test_the_formulas_mostly_have_values_and_sometimes_fail_in_each_way():
    seen = Counter()
    for rules, subjects in map(draw, range(40)):
        seen.update(plain.worst(plain.figure(rules, name, subject)) for name in rules for subject in subjects)
        seen["with"] += sum(" with " in text(tree) for tree in rules.values())
    assert seen[None] > seen.total() / 2
    assert min(seen[plain.FAULT], seen[plain.LACKING], seen["with"]) > 30
