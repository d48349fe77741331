"""Evaluating each kind of node, for all the rows of a scope at once."""

import operator
from functools import lru_cache, partial
from typing import TypeGuard, TypeVar, cast

import numpy as np
import polars as pl

from interpreter.columns import kernels
from interpreter.columns.indexes import compose, identity, pick, rows_where
from interpreter.columns.ordering import grouped_order, order_keys, sort_order
from interpreter.columns.storage import Coded
from interpreter.runtime import arithmetic
from interpreter.runtime import flags as fl
from interpreter.runtime.combine import choose, concatenate
from interpreter.runtime.distinct import per_value
from interpreter.runtime.flags import FaultKind, Index
from interpreter.runtime.inputs import Keyed, not_listed, positions_by_code, positions_in
from interpreter.runtime.many import Many, Origin, Repeated, Stemmed
from interpreter.runtime.registry import FUNCTIONS
from interpreter.runtime.rows import Row
from interpreter.runtime.scope import Scope, Site
from interpreter.runtime.values import Column, Value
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
            change = kernels.negated if node.operator == "not" else partial(kernels.signed, operator.neg)
            result = per_value(lambda each: Column(change(each.storage), size=each.size, flags=each.flags), operand)
            return _taped(scope, "minus", result, operand)
        case nodes.Binary():
            return _binary(node, scope)
        case nodes.Conditional():
            return _branch(evaluate_as(Column, node.condition, scope), node.then, node.otherwise, scope)
        case nodes.Call():
            arguments = [evaluate(argument, scope) for argument in node.arguments]
            return _taped(scope, node.function, FUNCTIONS[node.function].run(Site(scope, node), *arguments), *arguments)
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


def _taped(scope: Scope, operation: str, result: Value, *operands: Value) -> Value:
    tape = scope.run.tape
    return cast(Value, tape.follow(tape, operation, result, *operands)) if tape else result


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

    if not condition.has(True):
        return per_value(_decided, condition, side(otherwise))
    if not condition.has(False):
        return per_value(_decided, condition, side(then))
    return per_value(_decided, condition, side(then), side(otherwise))


def _is_bare(value: Value | None) -> TypeGuard[Column]:
    """Whether its storage is all there is to it."""
    return isinstance(value, Column) and not value.flags and value.entries is None


def _decided(condition: Column, chosen: Value, other: Value | None = None) -> Value:
    """With no `other`, every row whose condition has a value takes `chosen`."""
    result = chosen
    if _is_bare(chosen) and _is_bare(other):
        result = Column(kernels.select(condition.storage, chosen.storage, other.storage), size=condition.size)
    elif other:
        result = choose(condition.where(True), chosen, other, condition.storage)
    if condition.flags:
        result = result.with_flags(fl.merge(condition.flags, result.flags and fl.only(result.flags, condition.sound)))
    return result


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
        return _membership(left, evaluate_as(Many, node.right, scope))
    apply, right = partial(arithmetic.apply, Site(scope, node), node.operator), evaluate_as(Column, node.right, scope)
    if node.operator in nodes.COMPARISONS:
        return per_value(apply, left, right)
    return _taped(scope, node.operator, apply(left, right), left, right)


def _membership(wanted: Column, options: Many) -> Column:
    flags = fl.merge(wanted.flags, options.all_flags)
    items = (options.once if isinstance(options, Repeated) else options).items
    assert isinstance(items, Column)
    if isinstance(options, Repeated):
        found = kernels.once_per_value(partial(kernels.among, items.full), wanted.storage)
        return Column(found, size=wanted.size, flags=flags)
    if not items.size:
        return Column.of_mask(np.zeros(wanted.size, bool), flags)
    equal = Column(kernels.calculate("==", wanted.storage.take(options.owners), items.storage), size=items.size)
    return Column.of_mask(np.bincount(options.owners[equal.where(True)], minlength=wanted.size) > 0, flags)


def _constants(values: list[Value]) -> Value | None:
    """The values end to end, one row of each, if each is the same in every row."""
    columns = [each for each in values if _is_bare(each) and each.storage.length == 1]
    return concatenate([Column(each.storage, size=1) for each in columns]) if len(columns) == len(values) else None


def _lookup(node: nodes.Lookup, scope: Scope) -> Value:
    table, key, site = evaluate(node.table, scope), evaluate_as(Column, node.key, scope), Site(scope, node)
    if isinstance(table, Keyed):
        return table.look_up(site, key)
    row_type = scope.run.program.node_types[node.table]
    assert isinstance(table, Row) and isinstance(row_type, RowType)
    names, entries = pl.Series(list(row_type.fields)), [table.field(name) for name in row_type.fields]
    constants = _constants(entries)
    if isinstance(constants, Column) and isinstance(coded := key.storage, Coded):
        by_code = positions_by_code(names, coded)
        if by_code is not None:
            return Column(constants.storage.take(by_code).take(coded.codes), size=scope.size, flags=key.flags)
    found = positions_in(names, key)
    flags = site.fault(key.flags, found < 0, FaultKind.LOOKUP_MISS, not_listed(node.table.span.text, key))
    chosen = np.maximum(found, 0)
    if constants:
        return constants.take(chosen).with_flags(flags)
    picked = concatenate(entries).take(chosen * scope.size + identity(scope.size))
    return picked.with_flags(fl.merge(flags, fl.only(picked.flags, found >= 0)))


def _listing(node: nodes.Listing, scope: Scope) -> Value:
    if not node.items:
        return Site(scope, node).blank()
    values, count, size = [evaluate(item, scope) for item in node.items], len(node.items), scope.size
    if constants := _constants(values):
        return Repeated(Many(np.array([0, count]), constants, size=1), size=size)
    by_row = np.arange(count * size).reshape(count, size).T.ravel()
    return Many(np.arange(size + 1) * count, concatenate(values).take(by_row), size=size)


def _comprehension(node: nodes.Comprehension, scope: Scope) -> Many:
    inner, flags, offsets = scope, None, identity(scope.size + 1)
    of_source = None

    def charge_to_owners(raised: fl.Flags) -> fl.Flags:
        return flags if raised is None else fl.merge(flags, fl.fold(raised, inner.rows_in(scope), scope.size))

    for clause in node.clauses:
        source = evaluate_as(Many, clause.source, inner)
        if inner is scope:
            if isinstance(source, Stemmed) and (shared := _along_stems(node, scope, source)):
                return shared
            of_source = source.flags
        else:
            flags = charge_to_owners(source.flags)
        inner = inner.inner(source.owners, clause.variable, source.items)
        offsets = pick(source.offsets, offsets)
        if clause.condition:
            condition = evaluate_as(Column, clause.condition, inner)
            flags = charge_to_owners(condition.flags)
            inner = inner.inner(rows_where(condition.where(True)))
            offsets = offsets if inner.size == condition.size else np.searchsorted(inner.index, offsets)
    if node.order:
        key = evaluate_as(Column, node.order, inner)
        flags = charge_to_owners(key.flags)
        inner = inner.inner(sort_order(inner.rows_in(scope), [key.storage]))
    flags = fl.within(of_source, flags)
    return Many(offsets, evaluate(node.body, inner), (inner, identity(inner.size)), size=scope.size, flags=flags)


def _along_stems(node: nodes.Comprehension, scope: Scope, source: Stemmed) -> Stemmed | None:
    """Goes through each stem once, as the row that has the most of it. That serves the other rows if all that was read
    from outside is the same for them. If it is not, the stem is parted and gone through again.

    None if the rows must be taken one by one. So they must after a fault, whose words name one of them.
    """
    if len(node.clauses) > 1 or not scope.size or _applies(node):
        return None
    clause, telling = node.clauses[0], dict[str, Column]()
    while True:
        series, longest = source.parted([each.storage for each in telling.values()])
        outside = scope.inner(np.append(longest, identity(scope.size)))
        inner, flags = outside.inner(series.parts.owners, clause.variable, series.parts.items), None
        if clause.condition:
            condition = evaluate_as(Column, clause.condition, inner)
            flags, kept = series.folded(condition.flags), rows_where(condition.where(True))
            series, inner = series.only(kept), inner.inner(kept)
        key = evaluate_as(Column, node.order, inner) if node.order else None
        items = evaluate(node.body, inner)
        differing = {name: scope.names[name] for name in outside.names.keys() - telling.keys()}
        differing = {name: value for name, value in differing.items() if not _is_uniform(value)}
        if not all(map(_is_bare, differing.values())) or fl.has_fault(flags) or fl.has_fault(items.flags):
            return None
        columns = cast(dict[str, Column], differing)
        if all(_is_same(each, longest[series.which]) for each in columns.values()):
            break
        telling |= columns
    if key and (key.flags or not _is_in_order(series, key)):
        return None
    parts = Many(series.parts.offsets, items, size=series.parts.size)
    origin = Origin(scope, identity(scope.size), clause.variable, series.parts.items)
    return Stemmed(parts, series.which, series.lengths, flags=fl.within(source.flags, flags), origin=origin)


@lru_cache(maxsize=256)
def _applies(node: nodes.Node) -> bool:
    return any(isinstance(each, nodes.Application) for each in node.walk())


def _is_uniform(value: Value) -> bool:
    is_one = isinstance(value, Repeated | Keyed) or (isinstance(value, Column) and value.storage.length == 1)
    return is_one and not value.flags


def _is_same(column: Column, others: Index) -> bool:
    return not Column(kernels.calculate("!=", column.storage, column.storage.take(others)), size=column.size).has(True)


def _is_in_order(series: Stemmed, key: Column) -> bool:
    if key.storage.length <= 1:
        return True
    keys, parts = order_keys(key.storage)[0], series.parts
    falls = np.flatnonzero(keys[1:] < keys[:-1]) + 1
    joined = (series.lengths > 0) & (parts.counts[series.stem_count :] > 0)
    tips = parts.offsets[series.stem_count : -1][joined]
    return bool(np.isin(falls, parts.offsets).all() and (keys[series.stem_ends[joined] - 1] <= keys[tips]).all())


def _first_of_each(table: Stemmed, names: list[str]) -> Stemmed:
    """Without the rows that only repeat the keys of an earlier one."""
    keys = [cast(Column, cast(Row, table.parts.items).field(name)) for name in names]
    if any(key.flags for key in keys):
        return table
    order, begins = grouped_order(table.parts.offsets, [key.storage for key in keys])
    return table.only(np.sort(order[begins[:-1]]))


def _grouping(node: nodes.Grouping, scope: Scope) -> Many:
    """Groups come out in the order of their keys, so the order of the rows changes nothing."""
    table = evaluate_as(Many, node.table, scope)
    if isinstance(table, Stemmed) and not node.into:
        table = _first_of_each(table, [key.name for key in node.keys])
    assert isinstance(table.items, Row)
    keys: dict[str, Column] = {}
    for key in node.keys:
        if table.items.size:
            scope.note_use(key)
        column = table.items.field(key.name)
        assert isinstance(column, Column)
        keys[key.name] = column
    key_flags = fl.merge(*(column.flags for column in keys.values()))
    kept = rows_where(fl.sound(key_flags, table.items.size)) if key_flags else identity(table.items.size)
    by_owner = np.searchsorted(kept, table.offsets)
    order, offsets = grouped_order(by_owner, [column.storage.take(kept) for column in keys.values()])
    order, size = compose(kept, order), len(offsets) - 1
    firsts = order if size == len(order) else order.take(offsets[:-1])
    fields: dict[str, Value] = {name: column.take(firsts) for name, column in keys.items()}
    if node.into:
        fields[node.into] = Many(offsets, table.items.take(order), size=size)
    flags = fl.within(table.flags, key_flags and fl.fold(key_flags, table.owners, scope.size))
    # Sorting moves no row to another owner, so each owner's groups begin where its rows do.
    return Many(np.searchsorted(offsets, by_owner), Row.of(fields, size), size=scope.size, flags=flags)
