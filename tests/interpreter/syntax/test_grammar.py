import pytest

from tests.interpreter.harness import problems, value


# Each would give another value, or a type error, if it were grouped the other way.
@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("2 + 3 * 4", 14),
        ("(2 + 3) * 4", 20),
        ("10 - 4 - 3", 3),
        ("24 / 4 / 2", 3),
        ("24 / 4 * 2", 12),
        ("-2 + 5", 3),
        ("2 - -3", 5),
        ("-me.age + 1", -29),
        ("1 + 1 == 2", True),
        ("1 + 1 in [2]", True),
        ("not 1 > 2", True),
        ("not false and false", False),
        ("true or true and false", True),
        ("1 < 2 <= 2", True),
        ("1 < 3 < 2", False),
        ("3 < 1 < 2", False),
        ("me.age otherwise 1 + 1", 30),
        ("if true then 1 else 2 + 10", 1),
        ("if false then 1 else if true then 2 else 3", 2),
        ("if x > 1 then x else 0 for x in [1, 2]", [0, 2]),
        ("x + y for x in [10, 20] for y in [1, 2] if y > 1", [12, 22]),
        ("x for x in [2, 3, 1] sorted by -x", [3, 2, 1]),
    ],
)
def test_precedence(formula, expected):
    assert value(formula) == expected


@pytest.mark.parametrize(
    ("formula", "message", "hint"),
    [
        ("1 +", "The formula ends too soon.", "A value or a name belongs here."),
        ("if true then 1", "The formula ends too soon.", "Every `if` needs an `else`."),
        ("if true 1 else 2", "`1` is not expected here.", "`if` needs `then` after its condition."),
        ("max(1, 2", "The formula ends too soon.", "A `)` or an operator may be missing."),
        ("1 = 1", "`=` is not expected here.", "To compare two values, write `==`."),
        ("'fig'", "`'` is not expected here.", 'Put text in double quotes, as in "red".'),
        ("2 ^ 3", "`^` is not expected here.", "There is no power operator: use `power` or `sqrt`."),
        ("MAX(1, 2)", "`M` is not expected here.", "Names are in lower case."),
        ("1 + if true then 1 else 2", "`if` is not expected here.", "Put the `if … then … else …` in parentheses."),
    ],
)
def test_a_syntax_error_says_what_to_write(formula, message, hint):
    [problem] = problems(x=formula)
    assert (problem.message, problem.hint) == (message, hint)
