"""The values of the rules as things to vary: what `impact`, `evaluate --range`, `reconcile` and `calibrate` share."""

from collections.abc import Mapping
from decimal import Decimal

import polars as pl

from interpreter.display import plain_number, to_cents
from interpreter.runtime.combine import choose
from interpreter.runtime.evaluation import Evaluation
from interpreter.runtime.pins import Pins
from interpreter.runtime.values import DECIMAL, Column, Value
from interpreter.types import AMOUNTS, MONEY, Scalar, Type
from rulebook._engine.address import Address
from rulebook._engine.run import Run
from rulebook._rules.edition import Edition
from rulebook._rules.in_words import speller, title_of
from rulebook._rules.rule import Rule, range_ends
from rulebook._rules.timeline import Timeline


def amounts_of(edition: Edition, name: str) -> dict[Address, Scalar]:
    """A parameter, or each entry of its table, with its type. What is no number or amount cannot be varied."""
    rule, type_ = edition.rules[name], edition.program.types.get(name)
    types = {Address(name, (str(key),)): getattr(type_, "fields", {}).get(key) for key in rule.entries}
    found = (types or {Address(name): type_}).items()
    return {a: each for a, each in found if rule.is_parameter and isinstance(each, Scalar) and each in AMOUNTS}


def entry_of(address: Address) -> str:
    return "".join(address.keys)


def range_of(rule: Rule, address: Address) -> tuple[Decimal, Decimal] | None:
    return range_ends(rule.ranges.get(entry_of(address), ""))


def title_at(timeline: Timeline, rule: Rule, address: Address) -> str:
    return ", ".join([title_of(timeline, rule), *map(speller(timeline), address.keys)])


def pins_with(pins: Pins, values: Mapping[Address, Decimal]) -> Pins:
    found = {name: dict(own) for name, own in pins.items()}
    for address, value in values.items():
        found.setdefault(address.name, {})[address.keys] = value
    return found


def varied(run: Run, values: Mapping[Address, Decimal], trunk: Evaluation | None = None) -> tuple[Decimal, Evaluation]:
    """The total with other values, and its evaluation. Raises what --set would, as for a broken bound."""
    branch = (trunk or run.evaluation).branch(pins=pins_with(run.evaluation.pins, values))
    for name, rule in run.edition.rules.items():
        if rule.is_parameter and rule.requires:
            run.raise_fault(branch.cell(branch.value(name), 0))
    total = run.require(branch.cell(branch.value(run.manifest.total), 0), f"`{run.manifest.total}`").value
    assert isinstance(total, Decimal)
    return to_cents(total), branch


def put_in_rows(evaluation: Evaluation, name: str, amounts: Mapping[int, Decimal]) -> Value:
    """Has their figures stand in for some rows of a rule, and gives the whole column."""
    instance = evaluation.instance(evaluation.program.definitions[name].level)
    theirs = pl.Series([amounts.get(row) for row in range(instance.size)], dtype=DECIMAL)
    column = Column(theirs.fill_null(0), size=instance.size)
    instance.put(name, choose(theirs.is_not_null().to_numpy(), column, instance.field(name)))
    return instance.field(name)


def as_typed(value: Decimal, type_: Scalar) -> str:
    return f"{plain_number(value * 100)}%" if type_.percent else plain_number(value)


def is_count(value: object, type_: Type) -> bool:
    """A plain whole number above 2 is taken to count something, such as days; 1 and 2 are multiples."""
    plain = isinstance(type_, Scalar) and type_ != MONEY and not type_.percent
    return plain and isinstance(value, Decimal) and value > 2 and value == value.to_integral_value()
