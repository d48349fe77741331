import pytest

from interpreter.runtime.flags import FaultKind, Need
from tests.interpreter.harness import BASKET, cell, evaluation, item, value

HUGE = "90000000000000000000"
BROKEN = {
    "1 / 0": FaultKind.DIVISION_BY_ZERO,
    'shelves["lime"].aisle': FaultKind.LOOKUP_MISS,
    "sum({fig: 1, pecan: 2}[i.name] for i in items)": FaultKind.LOOKUP_MISS,
    f"{HUGE} + {HUGE}": FaultKind.OVERFLOW,
    f"{HUGE} * -2": FaultKind.OVERFLOW,
    f"{HUGE} / 0.5": FaultKind.OVERFLOW,
    f"sum([{HUGE}, {HUGE}, {HUGE}, {HUGE}])": FaultKind.OVERFLOW,
}


@pytest.mark.parametrize("formula", BROKEN)
def test_each_fault_has_its_kind_and_no_fallback_hides_it(formula):
    for wrapped in (formula, f"({formula}) otherwise 0", f"assessed({formula}, 0)", f"given({formula})"):
        found = cell(wrapped)
        assert (found.value, found.fault.kind) == (None, BROKEN[formula])


@pytest.mark.parametrize("formula", [*BROKEN, 'missing("a note")', 'refuse("no")'])
def test_a_branch_not_taken_raises_nothing(formula):
    assert value(f"if me.keen then 1 else {formula}") == 1
    assert value(f"me.age otherwise {formula}") == 30
    assert value(f"me.keen or (if true then {formula} else 0) > 0") is True
    assert value(f"not me.keen and (if true then {formula} else 0) > 0") is False


def test_a_branch_raises_nothing_for_the_rows_that_do_not_take_it():
    assert value("if x == 0 then 0 else 6 / x for x in [2, 0, 3]") == [3, 0, 2]
    assert value("6 / x for x in [2, 0, 3] if x != 0") == [3, 2]


def test_neither_branch_raises_while_the_condition_lacks_an_input():
    found = cell("sum(if me.keen then [1] else [1 / 0])", {})
    assert (found.fault, found.needs) == (None, (Need("me", "keen"),))


def test_a_fault_names_its_rule_its_text_and_its_row():
    fault = cell("1 + ratios", ratios="sum(1 / (i.n - 10) for i in items)").fault
    assert (fault.rule, fault.message, fault.place) == ("ratios", "`1 / (i.n - 10)` divides by zero.", "item pecan")


@pytest.mark.parametrize(
    ("formula", "subject", "need"),
    [
        ("count(items)", {}, Need("items")),
        ("me.cash * 0", {}, Need("me", "cash")),
        ("if me.keen then 1 else 1", {}, Need("me", "keen")),
        ("sum(i.n for i in items)", {"items": [item("a", "nut", 1, 1), item("b", "nut", None, 1)]}, Need("items", "n")),
        ("count(i for i in items if i.n > 0)", {"items": [item("b", "nut", None, 1)]}, Need("items", "n")),
        ("count(group items by n)", {"items": [item("b", "nut", None, 1)]}, Need("items", "n")),
        ('if true then missing("a note") else 1', {}, Need(description="a note")),
    ],
)
def test_a_missing_input_is_never_zero(formula, subject, need):
    found = cell(formula, subject)
    assert (found.value, found.fault, found.needs) == (None, None, (need,))


def test_assessed_marks_all_that_is_built_on_it_and_otherwise_does_not():
    found = cell("if part < $1 then 1 else 2", {}, part="assessed(me.cash)")
    assert (found.value, found.gaps) == (1, (Need("me", "cash"),))
    assert cell("if part < $1 then 1 else 2", {}, part="me.cash otherwise $0").gaps == ()


def test_a_broken_bound_shows_the_values():
    fault = cell("rate", limit="10%", rate={"formula": "12%", "require": ["rate <= limit"]}).fault
    assert fault.message == "The bound `rate <= limit` does not hold. Here rate is 12% and limit is 10%."


def test_a_requirement_on_rows_names_the_offenders():
    fault = cell({"formula": "1", "require": ["i.n > 5 for i in items"]}).fault
    assert fault.message.endswith("See item fig; item lime.")


def test_a_warning_goes_only_to_the_subjects_that_earn_it():
    rule = {"formula": "1", "warn": [("i.n > 5 for i in items", "A lot")]}
    run = evaluation({"x": rule}, [{"items": []}, BASKET])
    run.value("x")
    assert [(n.message, n.labels(0), n.labels(1)) for n in run.notices] == [("A lot", [], ["item pecan"])]
