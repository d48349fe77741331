"""Proving that two formulas agree for all values of the names in them, as the evaluator would work them out."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from enum import Enum, auto
from fractions import Fraction
from functools import reduce

from interpreter.algebra.cases import Cases
from interpreter.algebra.sides import Side, Undecidable
from interpreter.algebra.terms import FALSE, TRUE, Deferred, NoValue, Ratio, Term, Terms
from interpreter.definitions import Definition
from interpreter.syntax import nodes
from interpreter.syntax.parser import parse
from interpreter.types import BOOLEAN, RowType


class Premise(Enum):
    """Something untrue that a proof may be allowed to assume. Only a proof that needs none shows sameness."""

    EXACT_ARITHMETIC = auto()
    NOTHING_MISSING = auto()
    NOTHING_REPLACED = auto()
    NO_CHECKS = auto()


def prove_same(first: Side, second: Side, premises: frozenset[Premise], deadline: float) -> bool:
    def proves(spreads_sums: bool) -> bool:
        terms = Terms(Cases(deadline))
        a, b = (
            _Place(terms, side, side.definition, side.definition.level or "", spreads_sums, premises)
            for side in (first, second)
        )
        try:
            return terms.always_agree(lambda: a.value(parse(first.source)), lambda: b.value(parse(second.source)))
        except (Undecidable, RecursionError):
            return False

    # Spreading a sum proves some rewrites and hides others, so both ways are tried.
    return proves(False) or proves(True)


@dataclass(frozen=True)
class _Place:
    """A rule's formula, for one row, in the present case."""

    terms: Terms
    side: Side
    definition: Definition
    row: Term
    spreads_sums: bool
    premises: frozenset[Premise]
    variables: Mapping[str, Ratio] = field(default_factory=dict)

    def ratio(self, node: nodes.Node) -> Ratio:
        if not isinstance(value := self.value(node), Ratio):
            raise Undecidable
        return value

    def holds(self, node: nodes.Node) -> bool:
        return self.terms.positive(self.ratio(node))

    def value(self, node: nodes.Node) -> Term:
        self.terms.cases.step()
        value = self._value(node)
        if self.side.program.node_types[node] == BOOLEAN and isinstance(value, Ratio):
            return TRUE if self.terms.positive(value) else FALSE
        return value

    def _deferred(self, node: nodes.Node) -> Deferred:
        return Deferred(lambda _: self.value(node))

    def _opaque(self, label: object, *arguments: Term) -> Ratio:
        return self.terms.risk(self.terms.unknown(label, *arguments))

    def _read(self, unknown: Ratio) -> Ratio:
        return unknown if Premise.NOTHING_MISSING in self.premises else self.terms.risk(unknown)

    def _times(self, a: Ratio, b: Ratio) -> Ratio:
        """`a` is a value, so it has 18 places at most, and so has any whole multiple of it."""
        is_exact = Premise.EXACT_ARITHMETIC in self.premises or b.is_constant_to(0)
        return a * b if is_exact else self.terms.rounded(a * b)

    def _value(self, node: nodes.Node) -> Term:
        match node:
            case nodes.Literal(value=str(text)):
                return self.terms.text(text)
            case nodes.Literal(value=number):
                return Ratio.of(Fraction(number.toordinal() if isinstance(number, date) else number))
            case nodes.Name(name=name) if name in self.variables:
                return self._read(self.variables[name])
            case nodes.Name(name=name) if name in self.definition.lets:
                return replace(self, variables={}).value(parse(self.definition.lets[name]))
            case nodes.Name():
                return self._member(self.row, self.definition.level, node.name)
            case nodes.Field():
                row, type_ = self.value(node.row), self.side.program.node_types[node.row]
                if isinstance(type_, RowType) and type_.level:
                    return self._member(row, type_.level, node.name)
                if isinstance(row, dict) and isinstance(entry := row[node.name], Deferred):
                    return entry.work_out(None)
                unknown = self.terms.unknown(("field", node.name), row)
                return unknown if self._is_constant(node.row) else self._read(unknown)
            case nodes.Unary():
                return TRUE - self.ratio(node.operand) if node.operator == "not" else -self.ratio(node.operand)
            case nodes.Binary():
                return self._binary(node)
            case nodes.Conditional():
                return self.value(node.then if self.holds(node.condition) else node.otherwise)
            case nodes.Call():
                return self._call(node)
            case nodes.Record():
                return {binding.name: self._deferred(binding.value) for binding in node.fields}
            case nodes.Comprehension():
                return self._loop(node)
            case nodes.Grouping():
                return self._opaque(("group", *(k.name for k in node.keys), node.into), self.value(node.table))
            case nodes.Application():
                given: Term = {self.side.shared(each.name): self._deferred(each.value) for each in node.bindings}
                return self._opaque(("with", self.side.shared(node.rule.name)), self.row, given)
        return self._opaque(type(node), *map(self._deferred, node.children()))

    def _is_constant(self, node: nodes.Node) -> bool:
        return self.side.is_constant(self.side.program.references.get(node, ""))

    def _member(self, row: Term, level: str | None, name: str) -> Term:
        program = self.side.program
        rule = program.definitions.get(name)
        while level and name not in program.level_rows[level].fields and not (rule and rule.level == level):
            level = program.definitions[program.level_tables[level]].level
            row = self.terms.unknown("container", row) if level else ""
        if level and name in program.level_rows[level].fields:
            return self._read(self.terms.unknown(("field", name), row))
        may_be_replaced = name in self.side.replaced and Premise.NOTHING_REPLACED not in self.premises
        if not rule or rule.each or may_be_replaced or name not in self.side.written_out:
            unknown = self.terms.unknown(("field", self.side.shared(name)), row)
            return unknown if self.side.is_constant(name) else self._read(unknown)
        if self.side.has_checks(name) and Premise.NO_CHECKS not in self.premises:
            self._opaque(("checks", self.side.shared(name)), row)
        return replace(self, definition=rule, row=row, variables={}).value(parse(rule.formula))

    def _binary(self, node: nodes.Binary) -> Term:
        match node.operator:
            case "and":
                return self.value(node.right) if self.holds(node.left) else FALSE
            case "or":
                return TRUE if self.holds(node.left) else self.value(node.right)
            case "otherwise":
                return self.value(node.left if self._given(node.left) else node.right)
            case "in" if isinstance(node.right, nodes.Listing):
                left, options = self.ratio(node.left), [self.ratio(item) for item in node.right.items]
                return TRUE if any(self._compare("==", left - option) for option in options) else FALSE
            case "in":
                return self._opaque("in", self.value(node.left), self.value(node.right))
        left, right = self.ratio(node.left), self.ratio(node.right)
        match node.operator:
            case "+" | "-":
                return left + right if node.operator == "+" else left - right
            case "*":
                return self._times(right, left) if left.is_constant_to(0) else self._times(left, right)
            case "/" if self._compare("==", right):
                raise NoValue("division by zero")
            case "/":
                return self._times(left, Ratio(right.bottom, right.top))
        return TRUE if self._compare(node.operator, left - right) else FALSE

    def _compare(self, operator: str, difference: Ratio) -> bool:
        positive = self.terms.positive
        if operator in ("==", "!="):
            return (positive(difference) or positive(-difference)) == (operator == "!=")
        return positive(difference if operator in (">", "<=") else -difference) == (operator in (">", "<"))

    def _given(self, node: nodes.Node) -> bool:
        return self.terms.positive(self._opaque("given", *self._spelling(node)))

    def _call(self, node: nodes.Call) -> Term:
        first, *rest = node.arguments
        match node.function:
            case "given":
                return TRUE if self._given(first) else FALSE
            case "assessed":
                # An unknown, and not a case of `given`: a sum of ten such lines would have a thousand cases.
                return self._opaque("assessed", *self._spelling(first), *map(self._deferred, rest))
            case "refuse" | "missing":
                raise NoValue(node.function)
            case "cents" | "whole_cents":
                return self.terms.unknown(node.function, self.value(first))
            case "largest":
                return self._opaque(node.function, *map(self._deferred, node.arguments))
            case "abs":
                return value if self.terms.positive(value := self.ratio(first)) else -value
            case "max" | "min" if rest:
                beats = ">" if node.function == "max" else "<"
                return reduce(lambda a, b: a if self._compare(beats, a - b) else b, map(self.ratio, node.arguments))
            case "sum" if self.spreads_sums and isinstance(first, nodes.Comprehension):
                return self._sum(first, first.body)
        return self._opaque(node.function, *map(self.value, node.arguments))

    def _spelling(self, node: nodes.Node) -> list[Term]:
        """Equal values need not be missing for the same reason, so whether one is there goes by how it is written."""
        match node:
            case nodes.Name(name=name) if name in self.variables:
                return [self.variables[name]]
            case nodes.Name(name=name) if name in self.definition.lets:
                return replace(self, variables={})._spelling(parse(self.definition.lets[name]))
            case nodes.Name(name=name):
                return [self.side.shared(name), self.row]
            case nodes.Field(name=name):
                return ["." + self.side.shared(name), *self._spelling(node.row)]
            case nodes.Literal():
                return [self.value(node)]
            case nodes.Binary() | nodes.Unary() | nodes.Lookup() | nodes.Conditional() | nodes.Call():
                shape = getattr(node, "operator", getattr(node, "function", type(node).__name__))
                return [f"{shape}(", *(part for child in node.children() for part in self._spelling(child)), ")"]
        raise Undecidable

    def _loop(self, node: nodes.Comprehension) -> Ratio:
        return self._opaque("loop", Deferred(lambda item: self._clauses(node, item, 0)))

    def _clauses(self, node: nodes.Comprehension, item: object, number: int) -> Term:
        """What each `for` from this one on goes through, and what becomes of one item."""
        if number == len(node.clauses):
            return {"order": self._deferred(node.order) if node.order else "", "body": self._deferred(node.body)}
        clause = node.clauses[number]

        def onwards(_: object) -> Term:
            inner = replace(self, variables={**self.variables, clause.variable: self.terms.unknown((item, number))})
            is_kept = not clause.condition or inner.holds(clause.condition)
            return inner._clauses(node, item, number + 1) if is_kept else "left out"

        return {"source": self._deferred(clause.source), "item": Deferred(onwards)}

    def _sum(self, loop: nodes.Comprehension, body: nodes.Node) -> Ratio:
        """Spread over `+`, `-` and steady factors, so that `sum(k * x)` is seen to be `k * sum(x)`."""
        variables = {clause.variable for clause in loop.clauses}

        def is_steady(factor: nodes.Node) -> bool:
            # Taken outside, a factor is rounded once, and is read although the table is empty.
            names = {each.name for each in factor.walk() if isinstance(each, nodes.Name)}
            is_plain = all(isinstance(each, nodes.Literal | nodes.Name | nodes.Field) for each in factor.walk())
            if not is_plain or not names.isdisjoint({*variables, *self.definition.lets}):
                return False
            if isinstance(factor, nodes.Literal):
                return Premise.EXACT_ARITHMETIC in self.premises or self.ratio(factor).is_constant_to(0)
            is_there = Premise.NOTHING_MISSING in self.premises or self._is_constant(factor)
            return is_there and Premise.EXACT_ARITHMETIC in self.premises

        match body:
            case nodes.Binary(operator="+", left=left, right=right):
                return self._sum(loop, left) + self._sum(loop, right)
            case nodes.Binary(operator="-", left=left, right=right):
                return self._sum(loop, left) - self._sum(loop, right)
            case nodes.Binary(operator="*", left=left, right=right) if is_steady(left) or is_steady(right):
                steady, varying = (left, right) if is_steady(left) else (right, left)
                return self.ratio(steady) * self._sum(loop, varying)
        return self._opaque("sum", self._loop(replace(loop, body=body)))
