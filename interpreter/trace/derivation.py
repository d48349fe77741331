"""How a value came about, as steps that open one level at a time."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Literal

import numpy as np

from interpreter.runtime.arithmetic import to_floats
from interpreter.runtime.evaluation import Cell
from interpreter.runtime.instance import Instance
from interpreter.runtime.many import Many
from interpreter.runtime.rows import Row
from interpreter.runtime.scope import Scope
from interpreter.runtime.values import Column, Value
from interpreter.syntax import nodes
from interpreter.syntax.parser import parse
from interpreter.trace.record import Reading, source_text, summary
from interpreter.types import AMOUNTS, MONEY, ManyType, RowType, Type

Kind = Literal["rule", "let", "input", "field", "replacement"]
# Of a longer series, only the largest item is derived in its turn.
_ALL_OPENED = 3


@dataclass(frozen=True)
class Contributors:
    """The largest items of one series, by size."""

    of: str
    count: int
    type: Type
    items: tuple[tuple[str, Decimal], ...]


@dataclass(frozen=True)
class Step:
    kind: Kind
    name: str
    place: str
    type: Type
    cell: Cell
    summary: str
    # The same for every step that stands for the same value.
    identity: object = None
    # Both are None where no formula was evaluated: for an input, and for a rule that was pinned.
    reading: Reading | None = None
    tree: nodes.Node | None = field(default=None, repr=False)

    def contributors(self, most: int) -> Iterator[Contributors]:
        for node in self.reading.walk(self.tree) if self.reading and self.tree else ():
            assert self.reading
            if isinstance(node, nodes.Comprehension) and (found := _ranking(self.reading, node, most)):
                many, amounts, type_, rows = found
                items = ((many.item_place(row), amounts.at(row)) for row in rows)
                named = tuple((place, value) for place, value in items if place and isinstance(value, Decimal))
                if named and many.counts[self.reading.row] > 1:
                    yield Contributors(source_text(node.body), int(many.counts[self.reading.row]), type_, named)

    def children(self, most: int) -> list["Step"]:
        """What the formula names, and for each series, what its largest items name."""
        steps = _named(self.reading, self.tree, most) if self.reading and self.tree else ()
        return list({step.identity: step for step in steps}.values())


def rule_step(instance: Instance, row: int, name: str) -> Step:
    program = instance.run.program
    definition, copied = program.definitions.get(name), instance.copied
    if instance.level and name in (fields := program.level_rows[instance.level].fields):
        kind: Kind = "input" if program.level_rows[instance.level].input else "field"
        return _step(kind, name, instance, row, instance.field(name), fields[name])
    if instance.parent and (definition is None or definition.level != instance.level):
        return rule_step(instance.parent, int(instance.parent_index[row]), name)
    type_ = program.types[name] if definition else program.inputs[name]
    if copied and name in copied.replacements:
        application = next(node for node, copy in copied.scope.copies.items() if copy is instance)
        tree = next(b.value for b in application.children() if isinstance(b, nodes.Binding) and b.name == name)
        return _step("replacement", name, instance, row, instance.field(name), type_, Reading(copied.scope, row), tree)
    if copied and instance.inherits(name):
        return rule_step(copied.original, int(copied.index[row]), name)
    value = instance.field(name)
    if definition is None:
        return _step("input", name, instance, row, value, type_)
    scope, tree = instance.scopes[name], parse(definition.formula)
    pins = instance.run.pins.get(name, {})
    pinned = tree not in scope.record or (instance.actual and instance.path(row) in pins)
    pinned |= bool(pins) and isinstance(type_, RowType)
    return _step("rule", name, instance, row, value, type_, *(() if pinned else (Reading(scope, row), tree)))


def _step(
    kind: Kind,
    name: str,
    instance: Instance,
    row: int,
    value: Value,
    type_: Type,
    reading: Reading | None = None,
    tree: nodes.Node | None = None,
) -> Step:
    cell = instance.run.cell(value, row)
    identity = (name, id(instance), row, tree)
    return Step(kind, name, instance.place(row), type_, cell, summary(value, cell, type_, row), identity, reading, tree)


def _named(reading: Reading, tree: nodes.Node, most: int) -> Iterator[Step]:
    scope, row = reading.scope, reading.row
    types = scope.run.program.node_types
    for node in reading.walk(tree):
        match node:
            case nodes.Name() if step := _name_step(scope, row, node):
                # A row of inputs is shown through the fields that were read from it.
                yield from () if step.kind == "input" and isinstance(step.type, RowType) else (step,)
            case nodes.Field() if isinstance(owner := scope.record[node.row], Row):
                if isinstance(owner.rows, Instance) and owner.sound[row]:
                    yield rule_step(owner.rows, owner.pointer(row), node.name)
                elif getattr(types[node.row], "input", None):
                    text, place, cell = source_text(node), owner.place(row), reading.cell(node)
                    shown = summary(scope.record[node], cell, types[node], row)
                    yield Step(
                        "input", text, place, types[node], cell, shown, (text, id(owner.rows), owner.pointer(row))
                    )
            case nodes.Application():
                yield rule_step(scope.copies[node], row, node.rule.name)
            case nodes.Comprehension() if (found := _ranking(reading, node, most)) and found[0].made_in:
                inner, index = found[0].made_in
                for item in found[3] if found[0].counts[row] <= _ALL_OPENED else found[3][:1]:
                    yield from _named(Reading(inner, int(index[item])), node.body, most)


def _name_step(scope: Scope, row: int, node: nodes.Name) -> Step | None:
    type_ = scope.run.program.node_types[node]
    while scope.outer:
        if scope.variable == node.name:
            return None
        scope, row = scope.outer, int(scope.index[row])
    if node.name not in scope.definition.lets:
        return rule_step(scope.instance, row, node.name)
    tree = parse(scope.definition.lets[node.name])
    return _step("let", node.name, scope.instance, row, scope.record[tree], type_, Reading(scope, row), tree)


def _ranking(reading: Reading, node: nodes.Comprehension, most: int) -> tuple[Many, Column, Type, list[int]] | None:
    """The series, its amounts, and its largest items. A table of records is ranked by its first money field."""
    many, type_ = reading.scope.record[node], reading.scope.run.program.node_types[node]
    assert isinstance(many, Many) and isinstance(type_, ManyType)
    amounts, element = many.items, type_.element
    if isinstance(node.body, nodes.Record) and isinstance(many.items, Row) and isinstance(element, RowType):
        for name in [name for name, each in element.fields.items() if each == MONEY][:1]:
            amounts, element = many.items.field(name), MONEY
    if not isinstance(amounts, Column) or element not in AMOUNTS:
        return None
    own = np.arange(many.offsets[reading.row], many.offsets[reading.row + 1])
    # An item with no value comes first: it is why the total has none.
    picked = amounts.take(own)
    sizes = np.where(picked.sound, np.abs(to_floats(picked)), np.inf)
    return many, amounts, element, own[np.argsort(-sizes, kind="stable")[:most]].tolist()
