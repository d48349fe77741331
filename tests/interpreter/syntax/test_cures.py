"""Each cure is applied as it is worded, to the text that the fault underlines."""

import re
from datetime import date
from decimal import Decimal

import pytest

from tests.interpreter.harness import problems, value


def cured(formula, choice=0):
    while found := problems(x=formula):
        span, hint = found[0].span, found[0].hint
        new = "" if hint.startswith("Remove it") else re.findall("`(.+?)`", hint)[choice]
        assert "," not in new
        assert new != span.text
        formula = formula[: span.start] + new + formula[span.end :]
    return formula


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("6 \u00d7 7", 42),
        ("6 \u00b7 7", 42),
        ("6 x 7", 42),
        ("10% of $50", 5),
        ("6 \u00f7 4", "1.5"),
        ("7 \u2013 2", 5),
        ("7 \u2014 2 \u2212 1", 4),
        ("\u22125%", "-0.05"),
        ("2 \u2265 2", True),
        ("3 \u2264 2", False),
        ("3 \u2260 2", True),
        ("3 => 2", True),
        ("3 =< 2", False),
        ("3 > = 3", True),
        ("3 <> 3", False),
        ("3 = 3", True),
        ("me.age = 31", False),
        ("3 === 3", True),
        ("true && false", False),
        ("true || false", True),
        ("!true", False),
        ("=1 + 2", 3),
        ("if false then 1 elif true then 2 else 3", 2),
        ("$5M", 5_000_000),
        ("$5 MM + $1", 5_000_001),
        ("$2.5bn", 2_500_000_000),
        ("$5million", 5_000_000),
        ("$5 Million", 5_000_000),
        ("$1,500m", 1_500_000_000),
        ("$250k", 250_000),
        ("$1.5 thousand", 1_500),
        ("$1 trillion", 10**12),
        ("5m", 5_000_000),
        ("5 million dollars", 5_000_000),
        ("US$5", 5),
        ("USD 5", 5),
        ("5 USD", 5),
        ("5$", 5),
        ("$ 5", 5),
        ("$-5", -5),
        ("$.50", "0.5"),
        ("$1,5 million", 1_500_000),
        ("max($1,5 million, $1)", 1_500_000),
        ("$250,50", "250.5"),
        ("$250 000", 250_000),
        ("$250\u202f000", 250_000),
        ("$1.250.000", 1_250_000),
        ("$1.250,75", "1250.75"),
        ("$1,00,000", 100_000),
        ("$5\u00a0million", 5_000_000),
        ("$5\tmillion", 5_000_000),
        ("12\u00a0bp", "0.0012"),
        ("250,000", 250_000),
        ("1_000", 1_000),
        ("1e6", 1_000_000),
        ("10 percent", "0.1"),
        ("10 per cent", "0.1"),
        ("10 %", "0.1"),
        ("10\uff05", "0.1"),
        ("2,5%", "0.025"),
        ("1,125%", "0.01125"),
        (".5%", "0.005"),
        ("5 bps", "0.0005"),
        ("25 basis points", "0.0025"),
        ("\uff081 + 2\uff09 * 2", 6),
        ("1 +\u200b 2", 3),
        ("shelves[\u201cfig\u201d].aisle", 4),
        ("shelves[\u2018fig\u2019].aisle", 4),
        ('shelves["fig\u201d].aisle', 4),
        ("2024\u201301\u201331", date(2024, 1, 31)),
    ],
)
def test_the_cure_gives_the_figure_that_was_meant(formula, expected):
    assert problems(x=formula)
    assert value(cured(formula)) == (Decimal(expected) if isinstance(expected, str) else expected)


@pytest.mark.parametrize(("formula", "readings"), [("$250,00", [250, 250_000]), ("5m", [5_000_000, 5_000_000])])
def test_where_two_things_may_be_meant_both_are_offered(formula, readings):
    both = [cured(formula, choice) for choice in (0, 1)]
    assert both[0] != both[1]
    assert list(map(value, both)) == readings


def test_a_tab_or_a_non_breaking_space_between_words_is_a_space():
    assert value("1\t+\u00a02") == 3
