from decimal import Decimal

import pytest

from interpreter.runtime.flags import FaultKind
from tests.interpreter.harness import BASKET, evaluation, item, value

# The basket holds fruit for 2 x 1.50 + 3 x 0.40 = 4.20, and nuts for 10 x 0.20 = 2.00.
RULES = {
    "rate": "10%",
    "bought": "{name: i.name, kind: i.kind, cost: i.n * i.price} for i in items",
    "kinds": {"formula": "group bought by kind into members", "each": "sort", "key": ["kind"]},
    "lines": {"formula": "members", "per": "sort", "each": "line", "key": ["name"]},
    "tax": {"formula": "cost * rate", "per": "line"},
    "subtotal": {"formula": "sum(x.cost for x in lines)", "per": "sort"},
    "taxed": {"formula": "subtotal + sum(x.tax for x in lines)", "per": "sort"},
    "share": {"formula": "cost / subtotal", "per": "line"},
    "total": "sum(k.taxed for k in kinds)",
}


def test_a_rule_has_a_value_for_each_row_of_its_level():
    found = {path: cell.value for path, cell in evaluation(RULES).cells("tax")}
    assert found == {
        ("fruit", "fig"): Decimal("0.30"),
        ("fruit", "lime"): Decimal("0.12"),
        ("nut", "pecan"): Decimal("0.20"),
    }


@pytest.mark.parametrize(
    ("formula", "inputs"),
    [
        ("rate", []),
        ("total + total", ["items"]),
        ("if me.keen then $0 else total", ["me"]),
        ("me.cash otherwise total", ["me"]),
        ("false and total > $0", []),
        ('total with bought = [{name: "x", kind: "nut", cost: $1}]', []),
    ],
)
def test_only_the_inputs_that_are_needed_are_loaded(formula, inputs):
    loaded = []
    evaluation({**RULES, "x": formula}, loaded=loaded).value("x")
    assert loaded == inputs


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("total with rate = 50%", "9.30"),
        ("(total with rate = 0) + total + (total with rate = 1)", "25.42"),  # 6.20 + 6.82 + 12.40
        ("total with rate = (rate * 2)", "7.44"),
        ("total with bought = nuts", "2.20"),
        ('total with items = (i for i in items if i.name == "fig")', "3.30"),
        ("total with rate = 0 and bought = nuts", "2.00"),
        ("untaxed with bought = nuts", "2.00"),
        ("doubled with rate = 25%", "9.30"),  # the inner `with` doubles the outer one's rate
        ("untaxed with rate = 25%", "6.20"),  # the inner `with` wins
        ("sum(total with rate = r for r in [0, 1])", "18.60"),
        ("sum(k.flat for k in kinds)", "2.62"),  # $1 and the usual tax, for each kind
    ],
)
def test_with_applies_one_formula_to_other_values(formula, expected):
    more = {
        "nuts": 'b for b in bought if b.kind == "nut"',
        "untaxed": "total with rate = 0",
        "doubled": "total with rate = (rate * 2)",
        "flat": {"formula": "taxed with subtotal = $1", "per": "sort"},
    }
    assert value(formula, **RULES, **more) == Decimal(expected)


def test_a_bound_holds_inside_with():
    rules = RULES | {"total": {"formula": RULES["total"], "require": ["total < $10"]}, "x": "total with rate = 1"}
    [(_, found)] = evaluation(rules).cells("x")
    assert found.fault.message.endswith("Here total is $12.40.")


def test_a_variable_hides_a_rule_only_inside_its_own_for():
    assert value("sum(rate for rate in [1, 2]) + rate", rate="10") == 13


def test_groups_come_in_the_order_of_their_keys_and_sorting_is_stable():
    assert value("g.name for g in (group items by name)") == ["fig", "lime", "pecan"]
    assert value("i.name for i in items sorted by i.kind") == ["fig", "lime", "pecan"]


def test_one_subjects_fault_or_want_leaves_the_others_their_figures():
    free = {"items": [item("air", "nut", 1, 0)]}
    run = evaluation(RULES | {"x": "sum(x.share for k in kinds for x in k.lines)"}, [free, BASKET, {}, {"items": []}])
    faulty, whole, wanting, empty = (run.cells("x", subject)[0][1] for subject in range(4))
    assert (faulty.fault.kind, faulty.fault.rule) == (FaultKind.DIVISION_BY_ZERO, "share")
    assert (whole.value, wanting.value, wanting.needs[0].table, empty.value) == (2, None, "items", 0)


@pytest.mark.parametrize(
    "formula",
    [
        "total / $1",
        "(total with rate = 1) / $1",
        "sum(total with rate = i.n for i in items) / $1",
        "count(group items by kind and name into rest)",
        "sum(shelves[i.name].aisle for i in items)",
        "sum({fruit: 1, nut: 2}[i.kind] for i in items)",
        "sum(a.n * b.n for a in items for b in items if a.n in [b.n, 1] sorted by a.name)",
        "sum(if i.n > 0 then max(i.n, 1) else sqrt(i.n otherwise 1) for i in items)",
        "sum(largest([i.n], 1) + ewma([i.n], 0.5) + count(changes([i.n, 1])) for i in items)",
        "sum(blanks(window(readings, 2024-01-05, i.n), i.name) for i in items)",
        'count(i for i in items if is_business_day(add_months(2024-01-02, i.n), "NYSE"))',
        "largest(i.n for i in items, 1, 0)",
    ],
)
def test_an_empty_table(formula):
    assert value(formula, {"items": []}, **RULES) == 0


def test_a_pinned_amount_replaces_one_row_and_stays_out_of_with():
    run = evaluation(RULES | {"x": "total with rate = 0"}, pins={"taxed": {("nut",): Decimal(100)}})
    assert [run.cells(name)[0][1].value for name in ("total", "x")] == [Decimal("104.62"), Decimal("6.20")]
