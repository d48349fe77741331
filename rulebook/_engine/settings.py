"""`--set`: working out what each name refers to, and holding each value to its type."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

from interpreter.display import Plain, show, to_cents
from interpreter.problems import did_you_mean
from interpreter.types import MONEY, RowType, Scalar
from rulebook._engine.address import Address
from rulebook._engine.values import read_cell, read_value
from rulebook._errors import RefusedError, UsageError
from rulebook._rules.edition import Edition
from rulebook._rules.timeline import Timeline


@dataclass
class Settings:
    rules: dict[Address, Plain] = field(default_factory=dict)
    columns: dict[tuple[str, str], Plain] = field(default_factory=dict)
    # Each setting as it was understood.
    shown: dict[str, str] = field(default_factory=dict)


def read_settings(
    given: Mapping[str, object], timeline: Timeline, edition: Edition, day: date, only_in_force: bool = False
) -> Settings:
    """With `only_in_force`, a setting for a rule of some other date is passed over."""
    settings = Settings()
    columns = {
        Address(*address): (table.name, column)
        for table in timeline.tables.values()
        if table.shape == "row"
        for column in table.columns.values()
        for address in ((column.name,), (table.name, (column.name,)))
    }
    for text, value in given.items():
        address, what = Address.parse(text), f"--set {text}"
        if address.name in edition.rules:
            if (type_ := _type_to_set(address, edition, only_in_force)) is None:
                continue
            settings.rules[address] = parsed = read_value(value, type_, what)
            _refuse_nonsense(address, parsed, type_, edition)
        elif address in columns:
            table, column = columns[address]
            type_ = column.type
            settings.columns[table, column.name] = parsed = read_cell(str(read_value(value, type_, what)), column, what)
        elif address.name in timeline.rule_names:
            if only_in_force:
                continue
            raise timeline.absence(address.name, edition, day)
        else:
            known = [*timeline.rule_names, *(column.name for _, column in columns.values())]
            hint = did_you_mean(address.name, known, "`rulebook show` lists the rules.")
            raise UsageError(f"{what}: there is no rule or single input value of that name. {hint}")
        settings.shown[str(address)] = show(parsed, type_)
    return settings


def _type_to_set(address: Address, edition: Edition, only_in_force: bool) -> Scalar | None:
    name = address.name
    rule, type_ = edition.rules[name], edition.program.types.get(name)
    if rule.has("fixed"):
        raise RefusedError(f"`{name}` is fixed by the rule text ({edition.citation(name)}), and cannot be set.")
    if isinstance(type_, RowType) and rule.entries:
        if len(address.keys) != 1 or address.keys[0] not in rule.entries:
            if only_in_force:
                return None
            raise UsageError(f"--set {address}: name one entry, as in {name}[KEY]. They are {', '.join(rule.entries)}.")
        type_ = type_.fields[address.keys[0]]
    elif address.keys and not rule.level:
        raise UsageError(f"--set {address}: `{name}` has a single value. Leave out the brackets.")
    if not isinstance(type_, Scalar):
        raise UsageError(f"--set {address}: `{name}` is {type_ or 'only words'}. Only a plain value can be set.")
    return type_


def _refuse_nonsense(address: Address, value: Plain, type_: Scalar, edition: Edition) -> None:
    rule = edition.rules[address.name]
    if not isinstance(value, Decimal):
        return
    own = rule.entries.text(address.keys[0]) if rule.entries else rule.keys.text("value")
    if value < 0 and (rule.part_of or rule.has("public") or rule.is_parameter) and not own.startswith("-"):
        raise UsageError(f"--set {address}: the value cannot be negative.")
    if type_ == MONEY and rule.part_of and value != to_cents(value):
        raise UsageError(f"--set {address}: a line of the statement is in whole cents. Round it.")
