"""Evaluating each kind of node, for all the rows of a scope at once."""

from typing import TypeVar

import numpy as np
import polars as pl

from interpreter.functions import FUNCTIONS
from interpreter.runtime import arithmetic
from interpreter.runtime import flags as fl
from interpreter.runtime.combine import choose, concatenate
from interpreter.runtime.flags import FaultKind
from interpreter.runtime.inputs import Keyed, not_listed, positions_in
from interpreter.runtime.scope import Scope, Site
from interpreter.runtime.values import Column, Many, Row, Value, sort_order, to_mask
from interpreter.syntax import nodes
from interpreter.syntax.parser import parse
from interpreter.types import RowType

V = TypeVar("V", bound=Value)


def evaluate(node: nodes.Node, scope: Scope) -> Value:
    scope.note_use(node)
    value = _evaluate(node, scope)
    if scope.run.tracing:
        scope.record[node] = value
    return value


def evaluate_as(shape: type[V], node: nodes.Node, scope: Scope) -> V:
    value = evaluate(node, scope)
    assert isinstance(value, shape), "the checker has ruled this out"
    return value


def _evaluate(node: nodes.Node, scope: Scope) -> Value:
    match node:
        case nodes.Literal():
            return Column.constant(node.value, node.type, scope.size)
        case nodes.Name():
            return _resolve(node.name, scope)
        case nodes.Field():
            return evaluate_as(Row, node.row, scope).field(node.name)
        case nodes.Lookup():
            return _lookup(node, scope)
        case nodes.Unary():
            operand = evaluate_as(Column, node.operand, scope)
            data = ~operand.data if node.operator == "not" else -operand.data
            return Column(data, size=scope.size, flags=operand.flags)
        case nodes.Binary():
            return _binary(node, scope)
        case nodes.Conditional():
            return _branch(evaluate_as(Column, node.condition, scope), node.then, node.otherwise, scope)
        case nodes.Call():
            arguments = [evaluate(argument, scope) for argument in node.arguments]
            return FUNCTIONS[node.function].run(Site(scope, node), *arguments)
        case nodes.Listing():
            return _listing(node, scope)
        case nodes.Record():
            return Row.of({field.name: evaluate(field.value, scope) for field in node.fields}, scope.size)
        case nodes.Comprehension():
            return _comprehension(node, scope)
        case nodes.Grouping():
            return _grouping(node, scope)
    assert isinstance(node, nodes.Application)
    scope.note_use(node.rule)
    replacements = {binding.name: evaluate(binding.value, scope) for binding in node.bindings}
    copy = scope.instance.copy_for(scope, scope.run.program.definitions[node.rule.name].level, replacements)
    if scope.run.tracing:
        scope.copies[node] = copy
    return copy.field(node.rule.name)


def _resolve(name: str, scope: Scope) -> Value:
    if name not in scope.names:
        if scope.outer:
            scope.names[name] = _resolve(name, scope.outer).take(scope.index)
        elif name in scope.definition.lets:
            scope.names[name] = evaluate(parse(scope.definition.lets[name]), scope)
        else:
            scope.names[name] = scope.instance.field(name)
    return scope.names[name]


def _branch(condition: Column, then: nodes.Node | None, otherwise: nodes.Node | None, scope: Scope) -> Value:
    """A branch that no row takes is not evaluated. A branch of None stands for the condition itself."""

    def side(node: nodes.Node | None) -> Value:
        return evaluate(node, scope) if node else condition

    taken, decided = condition.where(True), condition.sound
    if not taken.any():
        result = side(otherwise)
    elif (taken == decided).all():
        result = side(then)
    else:
        result = choose(taken, side(then), side(otherwise))
    return result.with_flags(fl.merge(condition.flags, fl.only(result.flags, decided)))


def _binary(node: nodes.Binary, scope: Scope) -> Value:
    if node.operator == "otherwise":
        given = evaluate(node.left, scope)
        lacking = fl.lacking(given.flags, scope.size)
        return choose(lacking, evaluate(node.right, scope), given) if lacking.any() else given
    left = evaluate_as(Column, node.left, scope)
    if node.operator == "and":
        return _branch(left, node.right, None, scope)
    if node.operator == "or":
        return _branch(left, None, node.right, scope)
    if node.operator == "in":
        options = evaluate_as(Many, node.right, scope)
        assert isinstance(options.items, Column)
        equal = to_mask(left.take(options.owners).full == options.items.full, options.items.size)
        found = np.bincount(options.owners[equal], minlength=scope.size) > 0
        return Column.of_mask(found, fl.merge(left.flags, options.all_flags))
    return arithmetic.apply(Site(scope, node), node.operator, left, evaluate_as(Column, node.right, scope))


def _lookup(node: nodes.Lookup, scope: Scope) -> Value:
    table, key, site = evaluate(node.table, scope), evaluate_as(Column, node.key, scope), Site(scope, node)
    if isinstance(table, Keyed):
        return table.look_up(site, key)
    row_type = scope.run.program.node_types[node.table]
    assert isinstance(table, Row) and isinstance(row_type, RowType)
    found = positions_in(pl.Series(list(row_type.fields)), key)
    flags = site.fault(key.flags, found < 0, FaultKind.LOOKUP_MISS, not_listed(node.table.span.text, key))
    entries = concatenate([table.field(name) for name in row_type.fields])
    picked = entries.take(np.maximum(found, 0) * scope.size + np.arange(scope.size))
    return picked.with_flags(fl.merge(flags, fl.only(picked.flags, found >= 0)))


def _listing(node: nodes.Listing, scope: Scope) -> Value:
    if not node.items:
        return Site(scope, node).blank()
    count, size = len(node.items), scope.size
    by_row = np.arange(count * size).reshape(count, size).T.ravel()
    items = concatenate([evaluate(item, scope) for item in node.items]).take(by_row)
    return Many(np.arange(size + 1) * count, items, size=size)


def _comprehension(node: nodes.Comprehension, scope: Scope) -> Many:
    inner, flags = scope, None

    def charge_to_owners(raised: fl.Flags) -> fl.Flags:
        return flags if raised is None else fl.merge(flags, fl.fold(raised, inner.rows_in(scope), scope.size))

    for clause in node.clauses:
        source = evaluate_as(Many, clause.source, inner)
        flags = charge_to_owners(source.flags)
        inner = inner.inner(source.owners, clause.variable, source.items)
        if clause.condition:
            condition = evaluate_as(Column, clause.condition, inner)
            flags = charge_to_owners(condition.flags)
            inner = inner.inner(np.flatnonzero(condition.where(True)))
    if node.order:
        key = evaluate_as(Column, node.order, inner)
        flags = charge_to_owners(key.flags)
        inner = inner.inner(sort_order(inner.rows_in(scope), [key.full]))
    result = Many.grouped(inner.rows_in(scope), evaluate(node.body, inner), scope.size, flags)
    result.made_in = inner, np.arange(inner.size)
    return result


def _grouping(node: nodes.Grouping, scope: Scope) -> Many:
    """Groups come out in the order of their keys, so the order of the rows changes nothing."""
    table = evaluate_as(Many, node.table, scope)
    assert isinstance(table.items, Row)
    keys: dict[str, Column] = {}
    for key in node.keys:
        if table.items.size:
            scope.note_use(key)
        column = table.items.field(key.name)
        assert isinstance(column, Column)
        keys[key.name] = column
    key_flags = fl.merge(*(column.flags for column in keys.values()))
    order = sort_order(table.owners, [column.full for column in keys.values()])
    order = order[fl.sound(key_flags, len(order))[order]]
    owners = table.owners[order]
    begins = np.ones(len(order), bool)
    begins[1:] = owners[1:] != owners[:-1]
    for column in keys.values() if len(order) > 1 else ():
        ordered = column.take(order).full
        begins[1:] |= to_mask(ordered[1:] != ordered[:-1], len(order) - 1)
    starts = np.flatnonzero(begins)
    fields: dict[str, Value] = {name: column.take(order[starts]) for name, column in keys.items()}
    if node.into:
        fields[node.into] = Many(np.append(starts, len(order)), table.items.take(order), size=len(starts))
    flags = fl.merge(table.flags, fl.fold(key_flags, table.owners, scope.size))
    return Many.grouped(owners[starts], Row.of(fields, len(starts)), scope.size, flags)
