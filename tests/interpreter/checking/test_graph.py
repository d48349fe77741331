import random
from itertools import permutations

import networkx as nx
import pytest

from interpreter.checking.checker import MAX_CHAIN
from tests.interpreter.harness import evaluation, problems, program, value


def test_a_cycle_shows_every_edge():
    [problem] = problems(outside="a", a="b + 1", b="c + 1", c="a + 1")
    assert problem.message == "A rule depends on itself: `a` uses `b`, `b` uses `c`, `c` uses `a`."


def test_a_cycle_counts_even_in_a_branch_that_is_never_taken():
    [problem] = problems(a="if true then 1 else a")
    assert problem.message == "A rule depends on itself: `a` uses `a`."


def test_a_bound_may_name_its_own_rule():
    assert value("a", a={"formula": "2", "require": ["a > 1"]}) == 2


def test_the_graph_has_an_edge_for_each_rule_and_column_that_a_formula_names():
    checked = program({"rate": "2", "cost": "rate * me.cash", "idle": "1"})
    assert set(checked.graph.edges) == {("rate", "cost"), ("me", "cost"), ("me.cash", "cost")}
    assert "idle" in checked.graph


def chain(length):
    return {f"r{n}": f"r{n + 1} + 1" for n in range(length)} | {f"r{length}": "0"}


def test_the_longest_chain_allowed_evaluates_and_a_longer_one_is_refused():
    assert value("r0", **chain(MAX_CHAIN - 2)) == MAX_CHAIN - 2
    assert [p.message for p in problems(**chain(MAX_CHAIN))] == [
        "More than 150 rules depend on one another in a chain."
    ]


# The square of a total, plus what squaring each kind apart would change.
BY_PARTS = {
    "rows": "{n: i.n} for i in items",
    "whole": "power(sum(r.n for r in rows), 2) + change",
    "change": "apart - (whole with change = 0)",
    "apart": "sum(whole with rows = ({n: i.n} for i in k.own) and change = 0 for k in (group items by kind into own))",
}


def test_a_rule_sums_another_over_parts_of_its_rows_in_whatever_order_they_are_written():
    for order in permutations(BY_PARTS):
        checked = program({name: BY_PARTS[name] for name in order})
        assert {"whole", "change", "items.n"} <= checked.reach("apart")
        assert nx.is_directed_acyclic_graph(checked.graph)
    # There are 2 + 3 fruit and 10 nuts.
    assert value("whole", **BY_PARTS) == 5**2 + 10**2


def test_two_rules_may_each_apply_the_sum_that_they_are_in():
    # a = 1 + b, with a as 0, where b is then 2 x 1. b = 2 x (1 + a), with b as 0, where a is then 1.
    assert value("whole", whole="1 + a + b", a="whole with a = 0", b="2 * (whole with b = 0)") == 1 + 3 + 4


@pytest.mark.parametrize(
    ("rules", "message"),
    [
        ({"part": "(whole with part = 0) + whole"}, "depends on itself"),
        ({"part": "whole + (whole with part = 0)"}, "depends on itself"),
        ({"part": "whole with part = whole"}, "depends on itself"),
        ({"part": "whole with rate = 0"}, "depends on itself"),
        ({"part": "if whole_again > 0 then true else false", "whole_again": "whole with part = 0"}, "replaces it by"),
        (
            {
                "kinds": {"formula": "group items by kind", "each": "sort", "key": ["kind"]},
                "share": {"formula": "whole", "per": "sort"},
                "listed": "k for k in kinds",
                "rate": "count(listed)",
                "part": "whole with part = 0 and listed = kinds",
            },
            "could lead back",
        ),
        (
            {
                "kinds": {"formula": "group items by kind", "each": "sort", "key": ["kind"]},
                "own": {"formula": "share with own = 0", "per": "sort"},
                "share": {"formula": "own + part", "per": "sort"},
                "part": "sum(k.own for k in kinds)",
            },
            "depends on itself",
        ),
    ],
)
def test_a_circle_that_might_not_end_is_still_refused(rules, message):
    rules = {"whole": "rate + part", "rate": "1"} | rules
    for order in (rules, dict(reversed(rules.items()))):
        assert any(message in each.message for each in problems(**order))


def test_random_circles_are_refused_or_end_with_the_right_value():
    def worked(rules, name, replaced, depth=0):
        assert depth < 30
        terms = (worked(rules, used, replaced | {cut}, depth + 1) for used, cut in rules[name])
        return 0 if name in replaced else 1 + sum(terms)

    circles = 0
    for rng in map(random.Random, range(600)):
        rules = {
            name: [(rng.choice("abcd"), rng.choice([*"abcd", name, name, "", ""])) for _ in range(rng.randint(0, 2))]
            for name in "abcd"
        }
        texts = {
            name: " + ".join(["1", *(f"({used} with {cut} = 0)" if cut else used for used, cut in terms)])
            for name, terms in rules.items()
        }
        if not problems(**texts) and program(texts).circles:
            circles += 1
            assert [evaluation(texts).cells(name)[0][1].value for name in rules] == [
                worked(rules, name, set()) for name in rules
            ], texts
    assert circles > 3
