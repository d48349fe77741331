from interpreter.checking.checker import MAX_CHAIN
from tests.interpreter.harness import problems, program, value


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
