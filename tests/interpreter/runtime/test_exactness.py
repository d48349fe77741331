from decimal import Decimal, localcontext

import pytest

from tests.interpreter.harness import item, value


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("0.1 + 0.2", "0.3"),
        ("1.25 * 0.05", "0.0625"),
        ("$9,007,199,254,740,993 + $0.01", "9007199254740993.01"),  # 2**53 + 1, which a float cannot hold
        ("2 / 3", "0.666666666666666667"),
        ("cents($1.005)", "1.01"),
    ],
)
def test_arithmetic_is_decimal(formula, expected):
    assert value(formula) == Decimal(expected)


def test_a_thousand_exposures_of_exactly_80_percent_all_meet_it_and_none_exceeds_it():
    charges = [Decimal(100_003 + 7919 * n) / 100 for n in range(1000)]
    rows = {"items": [item("", "nut", charge * 4 / 5, charge) for charge in charges]}
    assert any(float(row["n"]) < 0.8 * float(row["price"]) for row in rows["items"]), "floats would get these right"
    assert value("count(i for i in items if i.n * $1 >= 80% * i.price)", rows) == 1000
    assert value("count(i for i in items if i.n * $1 > 80% * i.price)", rows) == 0


def test_the_host_programs_decimal_context_changes_nothing():
    with localcontext(prec=3):
        found = value("cents($1,234,567.891 * 1.5)")
    assert found == Decimal("1851851.84")
