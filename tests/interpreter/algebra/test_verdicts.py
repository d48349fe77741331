"""Verdicts on chosen formulas, and on random ones. SEEDS=500 runs more of those."""

import itertools
import os
import random
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal
from fractions import Fraction

import pytest

from interpreter import types as t
from interpreter.algebra import solver
from interpreter.algebra.meaning import Premise
from interpreter.algebra.proof import prove_same
from interpreter.algebra.sides import Side
from interpreter.algebra.verdict import compare
from interpreter.checking.checker import check
from interpreter.definitions import Definition
from interpreter.problems import Source
from interpreter.syntax.parser import parse
from tests.interpreter.algebra import formulas
from tests.interpreter.harness import value
from tests.shared_data import REPOSITORY

SEEDS = range(int(os.environ.get("SEEDS", "40")))
ROW = t.RowType({"x": t.NUMBER, "y": t.NUMBER, "kind": t.choice("red", "blue")}, input="rows")
INPUTS = {
    **dict.fromkeys("abc", t.NUMBER),
    "cash": t.MONEY,
    "flag": t.BOOLEAN,
    "colour": t.choice("red", "blue", "green"),
    "day": t.DATE,
    "rows": t.ManyType(ROW),
}
GRID = [dict(zip("abc", values, strict=True)) for values in itertools.product((-2, 0, 1, 2, 3, 5, 9), repeat=3)]


def side(formula, lets=None, **helpers):
    lets = {name: Source(text) for name, text in (lets or {}).items()}
    rule = Definition(Source("result"), Source(formula), lets=lets)
    program = check([rule, *(Definition(Source(name), Source(text)) for name, text in helpers.items())], INPUTS)
    return Side(program, "result", rule.formula)


def answer(first, second):
    return compare(*(side(each) if isinstance(each, str) else each for each in (first, second))).answer


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("a + b", "b + a"),
        ("3 * (b + c)", "c * 3 + 3 * b"),
        ("-(a * b)", "b * -a"),
        ("a * 90 / 360", "a * 25%"),
        ("a / 0.5", "a + a"),
        ("(a + 2 * b) * 3 / 3", "b + a + b"),
        ("cash * 5%", "0.05 * cash"),
        ("a / 4", "25% * a"),
        ("max(a, max(b, c))", "max(c, b, a)"),
        ("max(a, b) + c", "max(a + c, b + c)"),
        ("max(a, b)", "if a >= b then a else b"),
        ("if a > 0 then a else 0", "if a >= 0 then a else 0"),
        ("not (a > b or flag)", "b >= a and not flag"),
        ("1 <= a <= 2", "a <= 2 and a >= 1"),
        ('colour in ["red", "blue"]', 'colour == "blue" or colour == "red"'),
        ('colour not in ["red", "blue"]', 'not (colour == "blue" or colour == "red")'),
        ("cents(cash * (a + b))", "cents((b + a) * cash)"),
        ('round(cash, $0.01, "half_away_from_zero")', "cents(cash)"),
        ('round(a, 5, "up")', '-round(-a, 5, "down")'),
        ("if b == 0 then 0 else a / b + c", "if b != 0 then c + a / b else 0"),
        ("sum(r.x * r.y for r in rows if r.x > a)", "sum(q.y * q.x for q in rows if a < q.x)"),
        ("sum(2 * r.x + r.y for r in rows)", "sum(r.y for r in rows) + 2 * sum(r.x for r in rows)"),
        ("assessed(cash) + $1", "$1 + assessed(cash)"),
        ("a otherwise b", "if given(a) then a else b"),
        ("sum(sum(q.x * r.y for q in rows) for r in rows)", "sum(sum(r.y * q.x for q in rows) for r in rows)"),
        ("given(a) and a > b", "given(a) and b < a"),
        (
            "max(r.x for r in rows) + sum(r.x / r.y for r in rows)",
            "sum(q.x / q.y for q in rows) + max(r.x for r in rows)",
        ),
    ],
)
def test_rewrites_are_proved(first, second):
    assert answer(first, second) == "same"


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("a > b", "a >= b"),
        ("cash > $250,000", "cash >= $250,000"),
        ("a + 3 > 10", "a + 3 >= 10"),
        ("day > 2020-01-01", "day >= 2020-01-01"),
        ("cash * 5%", "cash * 5.01%"),
        ("cents(cash) + cents(cash)", "cents(cash + cash)"),
        ('round(cash, $0.01, "half_even")', "cents(cash)"),
        ('round(a, 5, "up")', 'round(a, 5, "away_from_zero")'),
        ("a / b * b", "a"),
        ("a / b > 1", "a > b"),
        ("a otherwise 0", "a"),
        ("assessed(cash)", "cash otherwise $0"),
        ("assessed(a + b, 0)", "assessed(a, 0) + assessed(b, 0)"),
        ("sum(max(r.x, 0) for r in rows)", "max(sum(r.x for r in rows), 0)"),
        ("sum(r.x * r.y for r in rows)", "sum(r.x for r in rows) * sum(r.y for r in rows)"),
        ('sum(r.x for r in rows if r.kind == "red")', "sum(r.x for r in rows)"),
        ("largest(r.x for r in rows, 1, 0)", "largest(r.x for r in rows, 2, 0)"),
        ("r.x for r in rows sorted by r.y", "r.x for r in rows"),
        ("cash", "a"),
        # What is read in only some cases, or only if asked for.
        ("assessed(a, b) + b - b", "assessed(a, b)"),
        ("{x: a + b - b, y: b}", "{x: a, y: b}"),
        ("count(rows) + 0 * sum(r.x for r in rows)", "count(rows)"),
        ("(a / b) otherwise 5", "if (b otherwise 1) == 0 then a / b else ((a / b) otherwise 5)"),
        # A guard that no longer comes first.
        ("given(a) and a > 0", "a > 0 and given(a)"),
        ("count(rows) > 0 and max(r.x for r in rows) > 5", "max(r.x for r in rows) > 5 and count(rows) > 0"),
        ("a != 0 and sum(r.x / a for r in rows) > 1", "sum(r.x / a for r in rows) > 1 and a != 0"),
        ("a >= 0 and sqrt(a) > 2", "sqrt(a) > 2 and a >= 0"),
        ("flag and assessed(cash) > $0", "assessed(cash) > $0 and flag"),
        ('sum(if flag then refuse("no") else 0 for r in rows)', 'sum(if flag then refuse("no") else 0 for n in [1])'),
    ],
)
def test_real_changes_come_with_an_example(first, second):
    verdict = compare(side(first), side(second))
    assert verdict.answer == "different"
    assert verdict.example.first != verdict.example.second


@pytest.mark.parametrize(
    ("first", "second", "premise"),
    [
        ("cents(cash * 90 / 360)", "cents(cash / 360 * 90)", Premise.EXACT_ARITHMETIC),
        ("whole_cents(cash / 3 * 3)", "whole_cents(cash)", Premise.EXACT_ARITHMETIC),
        ("a / 3 * 3 >= b", "a >= b", Premise.EXACT_ARITHMETIC),
        ("max(a / 3 * 3, b)", "max(a, b)", Premise.EXACT_ARITHMETIC),
        ("a * (b + c)", "c * a + a * b", Premise.EXACT_ARITHMETIC),
        ("sum(r.x / 3 for r in rows)", "sum(r.x * (1 / 3) for r in rows)", Premise.EXACT_ARITHMETIC),
        ("if b == 0 then 0 else 3 * (1 / b)", "if b == 0 then 0 else 3 / b", Premise.EXACT_ARITHMETIC),
        ("not (a > b or flag)", "not flag and b >= a", Premise.NOTHING_MISSING),
        ("a + 0 * b", "a", Premise.NOTHING_MISSING),
    ],
)
def test_what_is_equal_only_on_a_premise_says_which_and_shows_a_difference(first, second, premise):
    verdict = compare(side(first), side(second))
    assert (verdict.answer, verdict.premises) == ("different", {premise})


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("sqrt(a / 3 * 3)", "sqrt(a)"),
        ("ewma((r.x / 3 * 3 for r in rows), 0.9)", "ewma((r.x for r in rows), 0.9)"),
        ("5% * (a + b)", "5% * a + 5% * b"),
    ],
)
def test_a_rounding_that_no_example_shows_is_still_not_the_same(first, second):
    verdict = compare(side(first), side(second))
    assert verdict.answer != "same" and verdict.premises == {Premise.EXACT_ARITHMETIC}


def test_products_and_quotients_round_alike_as_the_proof_takes_them_to():
    # Halves of the last place go to the even digit, whatever the sign.
    for units, half in ((1, 0), (3, 2), (5, 2), (-3, -2), (-5, -2)):
        tiny = f"({units} * 0.000000000000000001)"
        assert value(f"{tiny} / 2") == value(f"{tiny} * 0.5") == Decimal(half).scaleb(-18)


@pytest.mark.parametrize(
    ("first", "second", "expected"),
    [
        ("size + 1", "abs(a) + 1", "undecided"),
        ("double + 1", "abs(a) * 2 + 1", "undecided"),
        ("size + 1", "twin + 1", "undecided"),
        ("double + 1", "size * 2 + 1", "same"),
    ],
)
def test_a_name_that_with_replaces_is_not_its_formula(first, second, expected):
    rules = {"size": "abs(a)", "twin": "abs(a)", "double": "size * 2"}
    applied = {"other": "double with size = b"}
    assert answer(side(first, **rules), side(second, **rules)) == "same"
    assert answer(side(first, **rules, **applied), side(second, **rules)) == expected
    assert answer(side(first, **rules), side(second, **rules, **applied)) == expected


def test_the_example_sits_on_the_boundary():
    example = compare(side("cash > $250,000"), side("cash >= $250,000")).example
    assert (example.values, example.first, example.second) == ({"cash": "$250,000"}, "false", "true")


def test_moving_a_part_into_a_let_or_a_rule_changes_nothing():
    plain = "max(a * b, c) + sum(r.x for r in rows) * 5%"
    assert (
        answer(plain, side("max(both, c) + rest", {"both": "b * a", "rest": "5% * sum(r.x for r in rows)"})) == "same"
    )
    assert (
        answer(plain, side("max(c, both) + total * rate", both="a * b", total="sum(r.x for r in rows)", rate="5%"))
        == "same"
    )
    assert (
        answer(plain, side("max(c, both) + total * rate", both="a * b", total="sum(r.x for r in rows)", rate="6%"))
        == "different"
    )


def test_a_rule_and_its_own_definition_are_never_given_separate_values():
    assert answer(side("size + size", size="abs(a)"), side("size + abs(a)", size="abs(a)")) == "same"
    assert answer(side("size * 2", size="abs(a)"), side("size + twin", size="abs(a)", twin="abs(a)")) == "same"


def test_what_is_neither_proved_nor_refuted_is_undecided():
    # True, but only for a reason that the prover does not know: no day of a month is over 31.
    assert answer("min(day_of(day), 31)", "day_of(day)") == "undecided"
    # False, but only on one value that no small search meets.
    assert answer("if a * 7919 == 1234567 * 31 + 2 then 1 else 0", "0 * a") == "undecided"


def test_a_proof_that_runs_out_of_effort_gives_undecided(monkeypatch):
    pair = "max(a, b) + max(b, c) + min(a, b)", "a + b + max(c, b)"
    assert answer(*pair) == "same"
    monkeypatch.setattr(solver, "_EFFORT_PER_QUESTION", 1)
    assert answer(*pair) == "undecided"


def test_z3_is_loaded_only_for_a_question_that_the_terms_leave_open():
    code = (
        "import sys; from tests.interpreter.algebra.test_verdicts import answer\n"
        "print(answer('a + b', 'b + a'), 'z3' in sys.modules, answer('abs(a * a)', 'a * a'), 'z3' in sys.modules)"
    )
    said = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True, cwd=REPOSITORY)
    assert said.stdout.split() == ["same", "False", "same", "True"]


def test_threads_reach_the_same_verdicts():
    trees = [(formulas.formula(rng, 3), rng) for rng in map(random.Random, range(12))]
    pairs = [(side(formulas.text(tree)), side(formulas.text(formulas.rewritten(tree, rng)))) for tree, rng in trees]
    pairs += [(side("max(a, b)"), side(f"max(a, b, {n})")) for n in range(4)]
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(compare, *zip(*pairs, strict=True))) == [compare(*pair) for pair in pairs]


def reworded(formula, **words):
    """With an operator or a built-in that the language may gain, in place of one that it has."""
    found = side(formula)
    for node in parse(found.source).walk():
        for part in ("operator", "function"):
            if getattr(node, part, None) in words:
                setattr(node, part, words[getattr(node, part)])
    return found


@pytest.mark.parametrize(
    ("words", "formula", "twin", "other"),
    [
        ({"*": "^"}, "a * (b + 1)", "a * (1 + b)", "(b + 1) * a"),
        ({"in": "among"}, "a in [b + 1, 2]", "a in [1 + b, 2]", "a in [b, 2]"),
        ({"max": "round_to"}, "max(a, b + 1)", "max(a, 1 + b)", "max(b + 1, a)"),
        ({"-": "~"}, "-(a + 1)", "-(1 + a)", "-a + -1"),
    ],
)
def test_what_the_prover_does_not_know_is_opaque(words, formula, twin, other):
    def is_proved(second):
        return prove_same(reworded(formula, **words), second, frozenset(Premise), learns=True) is not None

    assert is_proved(reworded(twin, **words))
    assert not is_proved(reworded(other, **words)) and not is_proved(side(twin))


def test_equivalent_rewrites_are_never_called_different():
    answers = []
    for seed in SEEDS:
        rng = random.Random(seed)
        tree = formulas.formula(rng, 3)
        answers.append(answer(formulas.text(tree), formulas.text(formulas.rewritten(tree, rng))))
    assert "different" not in answers
    assert answers.count("same") >= 0.97 * len(SEEDS)


def test_changed_constants_and_comparisons_are_never_called_the_same():
    effective = 0
    for seed in SEEDS:
        rng = random.Random(seed)
        tree = formulas.formula(rng, 3)
        for mutant in itertools.islice(formulas.mutants(tree), seed % 2, 3, 2):
            verdict = compare(side(formulas.text(tree)), side(formulas.text(formulas.rewritten(mutant, rng))))
            # A change in a branch that is never taken is no change, so fractions decide which ones count.
            if any(formulas.value(tree, point) != formulas.value(mutant, point) for point in GRID):
                effective += 1
                assert verdict.answer != "same", seed
            if verdict.example:
                shown = {name: Fraction(text.replace(",", "")) for name, text in verdict.example.values.items()}
                point = dict.fromkeys("abc", 0) | shown
                assert formulas.value(tree, point) != formulas.value(mutant, point), seed
    assert effective > len(SEEDS) / 2
