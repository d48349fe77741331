import operator
import random
from decimal import Decimal
from fractions import Fraction

import pytest

from interpreter import types as t
from interpreter.algebra.wording import Vocabulary, Wording
from interpreter.checking.checker import check
from interpreter.definitions import Definition
from interpreter.functions import FUNCTIONS
from interpreter.problems import Source
from interpreter.syntax.parser import parse
from tests.interpreter.formulas import random_rules, random_subject, text
from tests.interpreter.harness import evaluation

INPUTS = {
    **dict.fromkeys(("a", "b", "c"), t.NUMBER),
    **dict.fromkeys(("rent", "fee"), t.MONEY),
    "day": t.DATE,
    "rows": t.ManyType(t.RowType({"size": t.NUMBER, "cost": t.MONEY, "late": t.BOOLEAN})),
}


def said(formula, **lets):
    rule = Definition(Source("result"), Source(formula), lets={name: Source(each) for name, each in lets.items()})
    return Wording(check([rule], INPUTS), rule, Vocabulary()).sentences(parse(rule.formula))


@pytest.mark.parametrize(
    ("formula", "words"),
    [
        ("a + b * c", "The a plus the b times the c."),
        ("(a + b) * c", "The sum of the a and the b, times the c."),
        ("a - (b - c)", "The a less the result of the b less the c."),
        ('round(rent, $100, "up")', "The rent, rounded up to a multiple of $100."),
        ("power(a, 3) + b", "The result of raising the a to the power of 3, plus the b."),
        ("a not in [1, 2]", "Whether the a is none of 1 and 2."),
        ('add_business_days(day, -2, "NYSE")', "The date 2 business days of “NYSE” before the day."),
        ("max(a, b) + c", "The higher of the a and the b, plus the c."),
        ("max(a, b + c)", "The higher of the a and the sum of the b and the c."),
        ("rent * 10% + 5% * fee", "10% of the rent plus 5% of the fee."),
        ("max($0, rent - fee)", "The amount, if any, by which the rent exceeds the fee."),
        ("max(day, 2020-01-01)", "The later of the day and 2020-01-01."),
        ("1 <= a < b", "Whether the a is at least 1 and the a is less than the b."),
        ("a > 1 and (b > 1 or c > 1)", "Whether the a exceeds 1, and either the b exceeds 1 or the c exceeds 1."),
        ("a > 1 and b > 1 or c > 1", "Whether both the a exceeds 1 and the b exceeds 1, or the c exceeds 1."),
        ("not (a > 1 or b > 1)", "Whether it is not true that either the a exceeds 1 or the b exceeds 1."),
        ("sum(r.cost for r in rows if r.size > 2)", "The total cost of the rows whose size exceeds 2."),
        ("any(r.late for r in rows)", "Whether at least one of the rows is marked “late”."),
        (
            "if a > 1 then (if b > 1 then rent else fee) else $0",
            "If the a exceeds 1, then amount A; otherwise nothing. "
            "Amount A is, if the b exceeds 1, then the rent; otherwise the fee.",
        ),
        (
            "cents(sum(r.cost * a for r in rows))",
            "The total, for each of the rows, of its cost times the a, with the result rounded to the cent.",
        ),
        (
            "sum(cents(r.cost * a) for r in rows)",
            "The total, for each of the rows, of amount A. "
            "For each of the rows, amount A is its cost times the a, rounded to the cent.",
        ),
    ],
)
def test_a_formula_reads_as_one_would_say_it(formula, words):
    assert said(formula) == words


def test_a_let_is_explained_once_after_the_sentence_that_uses_it():
    assert said("spare + spare", spare="rent - fee") == (
        "The spare amount plus the spare amount. The spare amount is the rent less the fee."
    )


@pytest.mark.parametrize("name", FUNCTIONS)
def test_every_form_of_a_built_in_has_a_phrase_that_takes_any_arguments(name):
    calls = [parse(Source(pattern)) for pattern in FUNCTIONS[name].phrases if not pattern.startswith("not ")]
    shapes = [[each.span.text for each in call.arguments] for call in calls]
    general = [s for s in shapes if all(a.isidentifier() and a not in ("each", "moment", "false") for a in s)]
    for form in FUNCTIONS[name].forms:
        count = form.count(",") + 1
        assert ["several"] in general if "..." in form else count in map(len, general)


ARITHMETIC = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": lambda a, b: a / b if b else Fraction(977)}


def number(rng, depth, in_loop=False):
    """A formula, and separate code that works it out."""
    if depth == 0 or rng.random() < 0.15:
        name = rng.choice(["a", "10%", "r.size" if in_loop else "b"])
        return name, lambda v: v[name]
    kind = rng.choice([*ARITHMETIC, *ARITHMETIC, "max", "min", "abs", "neg", "if", "sum", "sum"])
    (x, f), (y, g) = (number(rng, depth - 1, in_loop or kind == "sum") for _ in range(2))
    if kind in ARITHMETIC:
        return f"({x} {kind} {y})", lambda v: ARITHMETIC[kind](f(v), g(v))
    if kind in ("max", "min"):
        return f"{kind}({x}, {y})", lambda v: (max if kind == "max" else min)(f(v), g(v))
    if kind in ("abs", "neg"):
        return (f"abs({x})", lambda v: abs(f(v))) if kind == "abs" else (f"(-{x})", lambda v: -f(v))
    z, h = condition(rng, depth - 1, in_loop or kind == "sum")
    if kind == "if":
        return f"(if {z} then {x} else {y})", lambda v: f(v) if h(v) else g(v)
    if in_loop:
        return x, f
    if rng.random() < 0.5:
        return f"sum({x} for r in rows)", lambda v: sum(map(f, each_row(v)))
    return f"sum({x} for r in rows if {z})", lambda v: sum(f(row) for row in each_row(v) if h(row))


def condition(rng, depth, in_loop=False):
    kind = rng.choice(["and", "or", "and", "or", "not", "any", "all", ">"]) if depth else ">"
    if kind == ">":
        (x, f), (y, g) = number(rng, depth, in_loop), number(rng, 0, in_loop)
        return f"{x} > {y}", lambda v: f(v) > g(v)
    (x, f), (y, g) = (condition(rng, rng.randrange(depth), in_loop or kind in ("any", "all")) for _ in range(2))
    if kind in ("and", "or"):
        return f"({x} {kind} {y})", lambda v: (f(v) and g(v)) if kind == "and" else (f(v) or g(v))
    if kind == "not" or in_loop:
        return f"(not {x})", lambda v: not f(v)
    return f"{kind}({x} for r in rows)", lambda v: (any if kind == "any" else all)(map(f, each_row(v)))


def each_row(values):
    return [values | {"r.size": size} for size in values["sizes"]]


def test_formulas_that_differ_in_value_never_share_a_sentence():
    rng = random.Random(14)

    def draw():
        return Fraction(rng.randint(-40, 40), 7)

    trials = [{"a": draw(), "b": draw(), "10%": Fraction(Decimal("0.1")), "sizes": [draw(), draw()]} for _ in range(8)]
    formulas = dict(rng.choice([number, number, condition])(rng, rng.choice([2, 2, 2, 3])) for _ in range(2500))
    meanings, shared = {}, 0
    for formula, work_out in formulas.items():
        words, values = said(formula), [work_out(each) for each in trials]
        assert not set(words) & set("()[]{}_\0"), formula
        other, its_values = meanings.setdefault(words, (formula, values))
        assert its_values == values, f"{formula} and {other} both read: {words}"
        shared += other != formula
    # Such as `a * 10%` and `10% * a`, so the comparison above does run.
    assert shared > 3


@pytest.mark.parametrize("seed", range(5))
def test_any_formula_has_words_with_no_brackets(seed):
    rng = random.Random(seed)
    program = evaluation(
        {name: text(tree) for name, tree in random_rules(rng, 10).items()}, [random_subject(rng, named=True)]
    ).program
    for rule in program.definitions.values():
        words = Wording(program, rule, Vocabulary()).sentences(parse(rule.formula))
        assert words.endswith((".", ".”")) and not set(words) & set("()[]{}\0"), rule.formula.text
