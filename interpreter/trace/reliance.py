"""What a result rests on: the rules, and the branches of their formulas, followed back from it row by row."""

import operator
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple, cast

import numpy as np

from interpreter.definitions import Check, Definition
from interpreter.functions.bands import EDGES
from interpreter.program import Program
from interpreter.runtime import flags as fl
from interpreter.runtime.instance import Instance
from interpreter.runtime.many import Many
from interpreter.runtime.rows import Row
from interpreter.runtime.scope import Scope
from interpreter.runtime.values import Column, Value
from interpreter.syntax import nodes
from interpreter.syntax.parser import parse
from interpreter.trace.record import Reading, source_text
from interpreter.types import MONEY, RowType

# The part of a value that is wanted: items by their place, and fields by name. With no steps it is a plain value
# itself, or only which items a series has.
Part = tuple[int | str, ...]
WHOLE: Part = ("*",)
_COMPARE = {">=": operator.ge, ">": operator.gt, "<=": operator.le, "<": operator.lt}
# Of each pair, the side that is taken when the test is false comes first.
_IF, _FILTER = ("is false", "is true"), ("leaves a row out", "keeps a row")
_FALLBACK, _RANK = ("is given", "is missing"), ("has enough values", "has too few values")
_WINS, _BROKEN, _WARNS = "wins", "is broken", "gives its warning"


class Branch(NamedTuple):
    """One way that a formula can go, as a part of it and what is said of that part."""

    node: nodes.Node
    outcome: str


def branches(definition: Definition, program: Program) -> Iterator[Branch]:
    for source in (*definition.lets.values(), definition.formula):
        for node in parse(source).walk():
            yield from _ways(node, program)
    yield from (Branch(parse(check.condition), _BROKEN) for check in definition.requires)
    yield from (Branch(parse(check.condition), _WARNS) for check in definition.warns)


def _ways(node: nodes.Node, program: Program) -> Iterator[Branch]:
    match node:
        case nodes.Conditional():
            yield from (Branch(node.condition, side) for side in _IF)
        case nodes.Clause(condition=nodes.Node() as condition):
            yield from (Branch(condition, side) for side in _FILTER)
        case nodes.Binary(operator="otherwise", left=value) | nodes.Call(function="assessed", arguments=(value, *_)):
            yield from (Branch(value, side) for side in _FALLBACK)
        case nodes.Call(function="max" | "min", arguments=(_, _, *_)):
            yield from (Branch(leg, _WINS) for leg in node.arguments)
        case nodes.Call(function="largest", arguments=(_, _, _)):
            yield from (Branch(node, side) for side in _RANK)
        case nodes.Call(function="band"):
            yield from (_in_band(node, name) for name in _bands(node, program))


def _bands(call: nodes.Call, program: Program) -> dict[str, list[str]]:
    """The edges that each band has."""
    bands = cast(RowType, cast(RowType, program.node_types[call.arguments[0]]).fields["bands"])
    return {name: list(cast(RowType, edges).fields) for name, edges in bands.fields.items()}


def _in_band(call: nodes.Call, name: str) -> Branch:
    return Branch(call.arguments[1], f"is in the band `{name}` of `{source_text(call.arguments[0])}`")


def _trouble(value: Value, row: int) -> tuple[int, int]:
    """Its fault, or else its needs."""
    fault, needs, _ = fl.of_row(value.all_flags if isinstance(value, Many) else value.flags, row)
    return fault, 0 if fault else needs


def _shares(value: Value, row: int, trouble: tuple[int, int]) -> bool:
    fault, needs = _trouble(value, row)
    return fault == trouble[0] and bool(fault or needs & trouble[1])


def _at(value: Value, row: int) -> Any:
    return value.at(row) if isinstance(value, Column) and not any(_trouble(value, row)) else None


class Reliance:
    """Reads one traced evaluation of one subject. A part that was computed, and then not chosen, is not followed."""

    def __init__(self) -> None:
        self.rules: set[str] = set()
        self.branches: set[Branch] = set()
        self._seen: set[tuple[object, ...]] = set()
        self._waiting: list[tuple[Any, ...]] = []
        self._sources: dict[Scope, nodes.Node] = {}

    def follow(self, instance: Instance, row: int, name: str, part: Part = ()) -> None:
        self._then(self._rule, instance, row, name, part)
        self._finish()

    def follow_warning(self, scope: Scope, check: Check) -> None:
        tree = parse(check.condition)
        for row in range(scope.size) if tree in scope.record else ():
            if self._verdict(scope, row, tree, True):
                self.branches.add(Branch(tree, _WARNS))
        self._finish()

    def _then(self, *step: object) -> None:
        """A queue, since a chain of rules may be deeper than Python's stack."""
        if step not in self._seen:
            self._seen.add(step)
            self._waiting.append(step)

    def _finish(self) -> None:
        while self._waiting:
            step, *arguments = self._waiting.pop()
            step(*arguments)

    def _want(self, scope: Scope, row: int, node: nodes.Node, part: Part = ()) -> None:
        if node in scope.record:
            self._then(self._node, scope, row, node, part)

    def _rule(self, instance: Instance, row: int, name: str, part: Part) -> None:
        program, copied = instance.run.program, instance.copied
        definition = program.definitions.get(name)
        if instance.level and name in program.level_rows[instance.level].fields:
            self._row_of_level(instance, row, (name, *part))
        elif instance.parent and (definition is None or definition.level != instance.level):
            self._then(self._rule, instance.parent, int(instance.parent_index[row]), name, part)
        elif copied and name in copied.replacements:
            application = next(node for node, copy in copied.scope.copies.items() if copy is instance)
            bindings = cast(nodes.Application, application).bindings
            self._want(copied.scope, row, next(each.value for each in bindings if each.name == name), part)
        elif copied and instance.inherits(name):
            self._then(self._rule, copied.original, int(copied.index[row]), name, part)
        elif definition and name in instance.scopes:
            self._row_of_level(instance, row, ())
            self._definition(instance.scopes[name], row, part)

    def _row_of_level(self, instance: Instance, row: int, part: Part) -> None:
        if instance.copied:
            self._row_of_level(instance.copied.original, int(instance.copied.index[row]), part)
        elif instance.parent and instance.level:
            owner, table = int(instance.parent_index[row]), instance.run.program.level_tables[instance.level]
            item = row - int(np.searchsorted(instance.parent_index, owner))
            self._then(self._rule, instance.parent, owner, table, (item, *part))

    def _definition(self, scope: Scope, row: int, part: Part) -> None:
        definition, instance, run = scope.definition, scope.instance, scope.run
        name, value = definition.name.text, instance.field(definition.name.text)
        fault = run.cell(value, row).fault
        for tree in (parse(check.condition) for check in definition.requires):
            if fault and fault.span is tree.span:
                self.branches.add(Branch(tree, _BROKEN))
                self._verdict(scope, row, tree, False)
                return
        if definition.each and len(part) > 1 and part[1:] != WHOLE:
            table, (item, field) = cast(Many, value), cast(tuple[int, str], part[:2])
            if field not in run.program.level_rows[definition.each.text].fields:
                self._then(self._rule, cast(Row, table.items).rows, int(table.offsets[row]) + item, field, part[2:])
                return
        pins = run.pins.get(name, {}) if instance.actual or run.program.types[name] != MONEY else {}
        if not pins or pins.keys().isdisjoint([part[:1]] if isinstance(value, Row) else [(), instance.path(row)]):
            self.rules.add(name)
            self._want(scope, row, parse(definition.formula), part)

    def _verdict(self, scope: Scope, row: int, tree: nodes.Node, wanted: bool) -> bool:
        """Follows a condition, or those of a series of them, that came out as wanted."""
        if isinstance(scope.record[tree], Many):
            return self._items(scope, row, tree, lambda items, item: _at(items, item) is wanted)
        if found := _at(scope.record[tree], row) is wanted:
            self._want(scope, row, tree)
        return found

    def _items(self, scope: Scope, row: int, node: nodes.Node, counts: Callable[[Value, int], bool]) -> bool:
        series = cast(Many, scope.record[node])
        start = int(series.offsets[row])
        found = [item for item in range(series.counts[row]) if counts(series.items, start + item)]
        for part in [(item,) for item in found] + [()] * bool(found):
            self._want(scope, row, node, part)
        return bool(found)

    def _node(self, scope: Scope, row: int, node: nodes.Node, part: Part) -> None:
        value = scope.record[node]
        if part == WHOLE and not isinstance(value, Row):
            for each in [(), *((item, *WHOLE) for item in range(value.counts[row] if isinstance(value, Many) else 0))]:
                self._want(scope, row, node, each)
            return
        match node:
            case nodes.Name():
                self._name(scope, row, node.name, part)
            case nodes.Field():
                self._want(scope, row, node.row, (node.name, *part))
            case nodes.Lookup():
                self._want(scope, row, node.key)
                key = _at(scope.record[node.key], row)
                is_entry = key in getattr(scope.run.program.node_types[node.table], "fields", ())
                self._want(scope, row, node.table, (key, *part) if is_entry else ())
            case nodes.Conditional():
                if (verdict := self._test(scope, row, node.condition, _IF)) is not None:
                    self._want(scope, row, node.then if verdict else node.otherwise, part)
            case nodes.Binary(operator="otherwise"):
                self._fallback(scope, row, (node.left, node.right), part)
            case nodes.Record():
                for field in (each for each in node.fields if part == WHOLE or part[:1] == (each.name,)):
                    self._want(scope, row, field.value, part[1:] if part != WHOLE else part)
            case nodes.Listing():
                if part:
                    self._want(scope, row, node.items[cast(int, part[0])], part[1:])
            case nodes.Comprehension():
                self._comprehension(scope, row, node, part)
            case nodes.Grouping():
                self._grouping(scope, row, node, part)
            case nodes.Application():
                self._then(self._rule, scope.copies[node], row, node.rule.name, part)
            case nodes.Call(function="assessed"):
                self._fallback(scope, row, node.arguments, part)
            case nodes.Call(function="given"):
                self._want(scope, row, node.arguments[0])
            case _:
                operands = Reading(scope, row).counted(node)
                if not self._cause(scope, row, node, operands, part) and not self._choice(scope, row, node, part):
                    for operand in operands:
                        self._want(scope, row, operand, WHOLE)

    def _name(self, scope: Scope, row: int, name: str, part: Part) -> None:
        while scope.outer:
            owner = int(scope.index[row])
            if scope.variable == name:
                item = row - int(np.searchsorted(scope.index, owner))
                return self._want(scope.outer, owner, self._sources[scope], (item, *part))
            scope, row = scope.outer, owner
        if name in scope.definition.lets:
            return self._want(scope, row, parse(scope.definition.lets[name]), part)
        self._then(self._rule, scope.instance, row, name, part)

    def _test(self, scope: Scope, row: int, condition: nodes.Node, sides: tuple[str, str]) -> bool | None:
        self._want(scope, row, condition)
        verdict: bool | None = _at(scope.record[condition], row)
        if verdict is not None:
            self.branches.add(Branch(condition, sides[verdict]))
        return verdict

    def _fallback(self, scope: Scope, row: int, operands: Sequence[nodes.Node], part: Part) -> None:
        fault, needs, _ = fl.of_row(scope.record[operands[0]].flags, row)
        is_missing = bool(needs and not fault)
        self._want(scope, row, operands[0], () if is_missing else part)
        if not fault:
            self.branches.add(Branch(operands[0], _FALLBACK[is_missing]))
        if is_missing and operands[1:]:
            self._want(scope, row, operands[1], part)

    def _cause(self, scope: Scope, row: int, node: nodes.Node, operands: list[nodes.Node], part: Part) -> bool:
        """A result with no value rests only on the operands that left it so."""
        fault, needs, _ = fl.of_row(scope.record[node].flags, row)
        if not (fault or needs):
            return False
        trouble = fault, 0 if fault else needs
        causes = [each for each in operands if each in scope.record and _shares(scope.record[each], row, trouble)]
        is_gated = isinstance(node, nodes.Binary) and node.operator in ("and", "or")
        for operand in operands if is_gated else causes:
            self._want(scope, row, operand)
            if isinstance(scope.record.get(operand), Many):
                self._items(scope, row, operand, lambda items, item: _shares(items, item, trouble))
        return bool(causes)

    def _choice(self, scope: Scope, row: int, node: nodes.Node, part: Part) -> bool:
        """The functions whose result comes from only some of what they are given."""
        result = scope.record[node]
        if not isinstance(node, nodes.Call) or any(fl.of_row(result.flags, row)[: fl.GAPS]):
            return False
        first, *others = node.arguments
        best = _at(result, row)
        if node.function in ("max", "min") and others:
            winners = [leg for leg in node.arguments if _at(scope.record[leg], row) == best]
            # After a tie, the figure would be the same without either leg.
            if len(winners) == 1:
                self.branches.add(Branch(winners[0], _WINS))
            others = winners
        elif node.function in ("max", "min", "largest", "any", "all"):
            is_short = bool(others) and cast(Many, scope.record[first]).counts[row] < _at(scope.record[others[0]], row)
            self._want(scope, row, first)
            self._items(scope, row, first, lambda items, item: not is_short and _at(items, item) == best)
            if len(others) == 2:
                self.branches.add(Branch(node, _RANK[bool(is_short)]))
                others = others if is_short else others[:1]
        elif node.function in ("count", "first", "last", "concat"):
            self._slice(scope, row, node, part)
            others = list(node.arguments)
        elif node.function == "band":
            self._band(scope, row, node, part)
        else:
            return False
        for operand in others:
            self._want(scope, row, operand)
        return True

    def _slice(self, scope: Scope, row: int, call: nodes.Call, part: Part) -> None:
        if not part:
            return
        item = cast(int, part[0])
        for operand in call.arguments:
            count = int(cast(Many, scope.record[operand]).counts[row])
            item += count - int(cast(Many, scope.record[call]).counts[row]) if call.function == "last" else 0
            if item < count:
                return self._want(scope, row, operand, (item, *part[1:]))
            item -= count

    def _band(self, scope: Scope, row: int, call: nodes.Call, part: Part) -> None:
        table, key = call.arguments
        bands, value = cast(Row, cast(Row, scope.record[table]).field("bands")), _at(scope.record[key], row)
        for name, edges in _bands(call, scope.run.program).items():
            if all(_COMPARE[EDGES[e]](value, _at(cast(Row, bands.field(name)).field(e), row)) for e in edges):
                self.branches.add(_in_band(call, name))
                return self._want(scope, row, table, part if part in ((), WHOLE) else (f"{name}_{part[0]}", *part[1:]))

    def _comprehension(self, scope: Scope, row: int, node: nodes.Comprehension, part: Part) -> None:
        series = cast(Many, scope.record[node])
        assert series.made_in
        last, chain = series.made_in[0], [series.made_in[0]]
        while chain[0] is not scope:
            chain.insert(0, cast(Scope, chain[0].outer))
        # A filter and a sort each open a scope too, which has no variable.
        loops = [each for each in chain[1:] if each.variable]
        self._sources |= {inner: clause.source for inner, clause in zip(loops, node.clauses, strict=True)}
        if part:
            self._want(scope, row, node)
            return self._want(last, int(series.offsets[row]) + cast(int, part[0]), node.body, part[1:])

        def own(inner: Scope | None) -> list[int]:
            return np.flatnonzero(cast(Scope, inner).rows_in(scope) == row).tolist()

        for inner, clause in zip(loops, node.clauses, strict=True):
            for each in own(inner.outer):
                self._want(cast(Scope, inner.outer), each, clause.source)
            for each in own(inner) if clause.condition else ():
                self._test(inner, each, cast(nodes.Node, clause.condition), _FILTER)
        for each in own(last.outer) if node.order else ():
            self._want(cast(Scope, last.outer), each, cast(nodes.Node, node.order))

    def _grouping(self, scope: Scope, row: int, node: nodes.Grouping, part: Part) -> None:
        table, groups = cast(Many, scope.record[node.table]), cast(Many, scope.record[node])
        items = range(table.counts[row])

        def keys(of: Many, item: int) -> list[object]:
            return [_at(cast(Row, of.items).field(key.name), int(of.offsets[row]) + item) for key in node.keys]

        self._want(scope, row, node if part else node.table)
        if not part:
            for item in items:
                for key in node.keys:
                    self._want(scope, row, node.table, (item, key.name))
        elif part[1:] == WHOLE or (part[1:2] == (node.into,) and part[2:]):
            wanted = keys(groups, cast(int, part[0]))
            members = [item for item in items if keys(table, item) == wanted]
            for item in members if WHOLE in (part[1:], part[2:]) else [members[cast(int, part[2])]]:
                self._want(scope, row, node.table, (item, *(WHOLE if WHOLE in (part[1:], part[2:]) else part[3:])))
