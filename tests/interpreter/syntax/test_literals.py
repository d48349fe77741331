from datetime import date
from decimal import Decimal

import pytest

from tests.interpreter.harness import problems, program, value


@pytest.mark.parametrize(
    ("text", "expected", "kind"),
    [
        ("12", 12, "number"),
        ("0.97", Decimal("0.97"), "number"),
        ("2.5%", Decimal("0.025"), "number"),
        ("12.3 bp", Decimal("0.00123"), "number"),
        ("5bp", Decimal("0.0005"), "number"),
        ("$0.01", Decimal("0.01"), "money"),
        ("$1,234,567.89", Decimal("1234567.89"), "money"),
        ("$300 million", 300_000_000, "money"),
        ("$0.1 billion", 100_000_000, "money"),
        ("12345678901234567890.123456789012345678", Decimal("12345678901234567890.123456789012345678"), "number"),
        ("true", True, "boolean"),
        ("false", False, "boolean"),
        ("2024-02-29", date(2024, 2, 29), "date"),
        ("9:30", 9 * 3600 + 30 * 60, "time"),
        ("24:00", 24 * 3600, "time"),
        ('"a # b"', "a # b", "choice"),
        ("7 # a comment", 7, "number"),
    ],
)
def test_a_literal_has_its_value_and_type(text, expected, kind):
    assert value(text) == expected
    assert str(program({"x": text}).types["x"]) == kind


@pytest.mark.parametrize("text", ["2023-02-29", "24:01", "10:60", "1" + "0" * 20, "0." + "0" * 18 + "1"])
def test_an_impossible_literal_is_refused_and_never_rounded(text):
    [problem] = problems(x=text)
    assert problem.message.startswith(f"`{text}` is not possible: ")


def test_a_comma_after_money_separates_arguments_unless_three_digits_follow():
    assert value("max($1,$2,000)") == 2000
    assert value("largest([$5], 1, $1,000)") == 5


def test_a_name_may_start_with_a_keyword():
    assert value("truely + iffy + order", truely="1", iffy="2", order="4") == 7
