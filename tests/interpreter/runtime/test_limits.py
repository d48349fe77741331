"""At 20 digits before the point and 18 after it, a result is exact or is a fault, and spares the other rows."""

import itertools
import operator
from decimal import ROUND_DOWN, ROUND_HALF_EVEN, ROUND_HALF_UP, Decimal, localcontext

import pytest

from interpreter.runtime.flags import FaultKind
from tests.interpreter.harness import cell, evaluation

NINES, LEAST = "9" * 20, "0." + "0" * 17 + "1"
MOST = f"{NINES}.{'9' * 18}"
# Those near 2 ** 62 are where 64-bit units give way to decimals.
SIZES = [MOST, f"{NINES}.995", f"{NINES}.994", "5" + "0" * 19, str(2**62), str(2**62 - 1), "3037000500", "1", LEAST]
EDGES = [Decimal(sign + size) for size in SIZES for sign in "+-"]
CENT = Decimal("0.01")
FORMULAS = {
    "me.cash + me.age * $1": operator.add,
    "me.cash - me.age * $1": operator.sub,
    "me.cash * me.age": operator.mul,
    "me.cash / me.age": operator.truediv,
    "cents(me.cash)": lambda a, b: a.quantize(CENT, ROUND_HALF_UP),
    "whole_cents(me.cash)": lambda a, b: a.quantize(CENT, ROUND_DOWN),
    "abs(me.cash)": lambda a, b: abs(a),
    "-me.cash": lambda a, b: -a,
    "max(me.cash, me.age * $1)": max,
    "min([me.cash, me.age * $1])": min,
    "largest([me.cash, me.age * $1], 2)": min,
    "sum(changes([me.age * $1, me.cash]))": operator.sub,
    "max(rolling_max([me.cash, me.age * $1], 2))": max,
    "if me.cash < me.age * $1 then 1 else 0": lambda a, b: Decimal(a < b),
}


@pytest.mark.parametrize("formula", FORMULAS)
@pytest.mark.parametrize("edges", [EDGES, EDGES[2:6], EDGES[10:16]], ids=["long", "short", "in 64 bits"])
def test_a_result_is_exact_or_overflows(formula, edges):
    pairs = list(itertools.product(edges, repeat=2))
    run = evaluation({"result": formula}, [{"me": {"cash": a, "age": b}} for a, b in pairs])
    for row, (a, b) in enumerate(pairs):
        found = run.cell(run.value("result"), row)
        with localcontext(prec=100):
            exact = FORMULAS[formula](a, b).quantize(Decimal(LEAST), ROUND_HALF_EVEN)
        if exact.copy_abs() >= 10**20:
            assert found.fault.kind == FaultKind.OVERFLOW, (a, b)
        else:
            assert (found.value, found.fault) == (exact, None), (a, b)


@pytest.mark.parametrize(
    "formula",
    [
        f"cents(${MOST})",
        f"sum([{MOST}, {LEAST}])",
        f"ewma([{MOST}, {MOST}], 1)",
        f"root_mean_square([{MOST}])",
        f'weighted_change(window(readings, 2025-01-01, 5), [{{key: "fig", weight: ${MOST}}}])',
        f'sum(weighted_returns(window(readings, 2025-01-01, 5), [{{key: "fig", weight: ${MOST}}}]))',
        "add_days(9999-12-31, 1)",
        "add_months(" * 4 + "9999-12-31" + ", 1000000)" * 4,
        'add_business_days(add_days(9999-12-31, 1), 1, "NYSE")',
        "add_months(0001-01-31, -1)",
    ],
)
def test_what_does_not_fit_is_a_fault_only_where_it_is_used(formula):
    assert cell(formula).fault.kind == FaultKind.OVERFLOW
    assert cell(f"count([{formula}])").value == 1
