"""Proving that two formulas agree for all values of the names in them, in exact arithmetic."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from fractions import Fraction
from functools import reduce

from interpreter.algebra.cases import Cases
from interpreter.algebra.sides import Side, Undecidable, can_fail
from interpreter.algebra.terms import FALSE, TRUE, Loop, NoValue, Ratio, Term, Terms, attempt
from interpreter.definitions import Definition
from interpreter.syntax import nodes
from interpreter.syntax.parser import parse
from interpreter.types import BOOLEAN, RowType

_MISSING = "missing"


def prove_same(first: Side, second: Side, deadline: float) -> bool:
    # Spreading a sum proves some rewrites and hides others, so both ways are tried.
    return any(_proves(first, second, Terms(Cases(deadline)), spreads_sums) for spreads_sums in (False, True))


def _proves(first: Side, second: Side, terms: Terms, spreads_sums: bool) -> bool:
    tested = frozenset(first.tested_names() | second.tested_names())

    def value(side: Side) -> Callable[[], list[Term]]:
        place = _Place(terms, side, side.definition, "this row", spreads_sums, tested)
        return lambda: [place.value(parse(side.source))]

    try:
        return terms.always_agree(value(first), value(second))
    except (Undecidable, RecursionError):
        return False


@dataclass(frozen=True)
class _Place:
    """A rule's formula, for one row, in the present case."""

    terms: Terms
    side: Side
    definition: Definition
    row: Term
    spreads_sums: bool
    # The names that may be missing here. Any other is taken to have a value.
    tested: frozenset[str]
    variables: Mapping[str, Term] = field(default_factory=dict)

    def ratio(self, node: nodes.Node) -> Ratio:
        if not isinstance(value := self.value(node), Ratio):
            raise Undecidable
        return value

    def holds(self, node: nodes.Node) -> bool:
        return self.terms.positive(self.ratio(node))

    def value(self, node: nodes.Node) -> Term:
        self.terms.cases.step()
        value = self._value(node)
        if isinstance(node, nodes.Name | nodes.Field) and self._is_tested(node):
            self.terms.risk(self.terms.unknown("lacks", value))
        if self.side.program.node_types[node] == BOOLEAN and isinstance(value, Ratio):
            return TRUE if self.terms.positive(value) else FALSE
        return value

    def _is_tested(self, node: nodes.Node) -> bool:
        if not isinstance(node, nodes.Name | nodes.Field) or node.name in self.side.written_out:
            return False
        is_let = isinstance(node, nodes.Name) and node.name in self.definition.lets
        return not is_let and self.side.shared(node.name) in self.tested

    def _opaque(self, node: nodes.Node, label: object, *arguments: Term) -> Ratio:
        value = self.terms.unknown(label, *arguments)
        return self.terms.risk(value) if can_fail(node) else value

    def _loop(self, node: nodes.Comprehension) -> Loop:
        loop = Loop(lambda item: self._item(node, item))
        if any(can_fail(part) or self._is_tested(part) for part in self.side.beneath(node, self.definition)):
            self.terms.risk(self.terms.unknown("loop", loop))
        return loop

    def _value(self, node: nodes.Node) -> Term:
        match node:
            case nodes.Literal(value=str(text)):
                return self.terms.text(text)
            case nodes.Literal(value=number):
                return Ratio.of(Fraction(number.toordinal() if isinstance(number, date) else number))
            case nodes.Name(name=name) if name in self.variables:
                return self.variables[name]
            case nodes.Name(name=name) if name in self.definition.lets:
                return replace(self, variables={}).value(parse(self.definition.lets[name]))
            case nodes.Name():
                return self._member(self.row, self.definition.level, node.name)
            case nodes.Field():
                row, type_ = self.value(node.row), self.side.program.node_types[node.row]
                if isinstance(row, dict):
                    return row[node.name]
                if isinstance(type_, RowType) and type_.level:
                    return self._member(row, type_.level, node.name)
                return self.terms.unknown(("field", node.name), row)
            case nodes.Unary():
                return TRUE - self.ratio(node.operand) if node.operator == "not" else -self.ratio(node.operand)
            case nodes.Binary():
                return self._binary(node)
            case nodes.Conditional():
                return self.value(node.then if self.holds(node.condition) else node.otherwise)
            case nodes.Call():
                return self._call(node)
            case nodes.Record():
                return {binding.name: self.value(binding.value) for binding in node.fields}
            case nodes.Comprehension():
                return self._loop(node)
            case nodes.Grouping():
                return self.terms.unknown(("group", *(k.name for k in node.keys), node.into), self.value(node.table))
            case nodes.Application():
                given = {self.side.shared(binding.name): self.value(binding.value) for binding in node.bindings}
                return self.terms.unknown(("with", self.side.shared(node.rule.name)), self.row, given)
        return self._opaque(node, type(node), *map(self.value, node.children()))

    def _member(self, row: Term, level: str | None, name: str) -> Term:
        program = self.side.program
        rule = program.definitions.get(name)
        while level and name not in program.level_rows[level].fields and not (rule and rule.level == level):
            level = program.definitions[program.level_tables[level]].level
            row = self.terms.unknown("container", row) if level else "the subject"
        is_field = bool(level and name in program.level_rows[level].fields)
        if rule and not is_field and name in self.side.written_out and not rule.each:
            return replace(self, definition=rule, row=row, variables={}).value(parse(rule.formula))
        return self.terms.unknown(("field", name if is_field else self.side.shared(name)), row if level else "")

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
                return self.terms.unknown("in", self.value(node.left), self.value(node.right))
        left, right = self.ratio(node.left), self.ratio(node.right)
        match node.operator:
            case "+" | "-":
                return left + right if node.operator == "+" else left - right
            case "*":
                return left * right
            case "/" if self._compare("==", right):
                raise NoValue("division by zero")
            case "/":
                return left * Ratio(right.bottom, right.top)
        return TRUE if self._compare(node.operator, left - right) else FALSE

    def _compare(self, operator: str, difference: Ratio) -> bool:
        positive = self.terms.positive
        if operator in ("==", "!="):
            return (positive(difference) or positive(-difference)) == (operator == "!=")
        return positive(difference if operator in (">", "<=") else -difference) == (operator in (">", "<"))

    def _given(self, node: nodes.Node) -> bool:
        inside = replace(self, tested=frozenset())
        try:
            value = inside.value(node)
        except NoValue as reason:
            if not str(reason).startswith(_MISSING):
                raise
            return False
        return self.terms.positive(self.terms.unknown("given", value, *inside._sources(node)))

    def _call(self, node: nodes.Call) -> Term:
        first, *rest = node.arguments
        match node.function:
            case "given":
                return TRUE if self._given(first) else FALSE
            case "assessed":
                # An unknown, and not a case of `given`: a sum of ten such lines would have a thousand cases.
                inside = replace(self, tested=frozenset())
                parts = [*inside._sources(first), inside._attempt(first), *map(self._attempt, rest)]
                # Reading it marks the figure incomplete, whatever becomes of its value.
                return self.terms.risk(self.terms.unknown("assessed", *parts))
            case "refuse" | "missing":
                raise NoValue(_MISSING if node.function == "missing" else "refused")
            case "abs":
                return value if self.terms.positive(value := self.ratio(first)) else -value
            case "max" | "min" if rest:
                beats = ">" if node.function == "max" else "<"
                return reduce(lambda a, b: a if self._compare(beats, a - b) else b, map(self.ratio, node.arguments))
            case "sum" if self.spreads_sums and isinstance(first, nodes.Comprehension):
                return self._sum(first, first.body)
        return self._opaque(node, node.function, *map(self.value, node.arguments))

    def _attempt(self, node: nodes.Node) -> Term:
        return attempt(lambda: self.value(node))

    def _sources(self, node: nodes.Node) -> list[Term]:
        """What may be missing from a value. Equal values need not be equally missing, so this goes by the spelling."""
        match node:
            case nodes.Name(name=name) if name in self.variables:
                return [self.variables[name]]
            case nodes.Name(name=name) if name in self.definition.lets:
                return replace(self, variables={})._sources(parse(self.definition.lets[name]))
            case nodes.Name(name=name) if name not in self.side.written_out:
                return [self.side.shared(name), self.row if self.definition.level else ""]
            case nodes.Field(name=name) if name not in self.side.written_out:
                return [self.side.shared(name), *self._sources(node.row)]
            case nodes.Literal():
                return []
            case nodes.Binary() | nodes.Unary() | nodes.Lookup() | nodes.Conditional() | nodes.Call():
                shape = getattr(node, "operator", getattr(node, "function", type(node).__name__))
                parts = ([self._attempt(child), *self._sources(child)] for child in node.children())
                return [shape, *(source for part in parts for source in part)]
        raise Undecidable

    def _item(self, node: nodes.Comprehension, item: object) -> tuple[list[Term], Callable[[], Term] | None]:
        place, selection = self, list[Term]()
        for number, clause in enumerate(node.clauses):
            selection.append(place.value(clause.source))
            place = replace(place, variables={**place.variables, clause.variable: self.terms.unknown((item, number))})
            if clause.condition and not place.holds(clause.condition):
                return selection, None
        return [*selection, place.value(node.order) if node.order else "unsorted"], lambda: place.value(node.body)

    def _sum(self, loop: nodes.Comprehension, body: nodes.Node) -> Ratio:
        """Spread over `+`, `-` and steady factors, so that `sum(k * x)` is seen to be `k * sum(x)`."""
        variables = {clause.variable for clause in loop.clauses}

        def is_steady(factor: nodes.Node) -> bool:
            # Taken outside, a factor that can fail would fail for an empty table too.
            inside = list(factor.walk())
            plain = all(isinstance(each, nodes.Literal | nodes.Name | nodes.Field) for each in inside)
            names = {each.name for each in inside if isinstance(each, nodes.Name)}
            is_local = not names.isdisjoint({*variables, *self.definition.lets, *self.side.written_out})
            return plain and not is_local and not any(map(self._is_tested, inside))

        match body:
            case nodes.Binary(operator="+", left=left, right=right):
                return self._sum(loop, left) + self._sum(loop, right)
            case nodes.Binary(operator="-", left=left, right=right):
                return self._sum(loop, left) - self._sum(loop, right)
            case nodes.Binary(operator="*", left=left, right=right) if is_steady(left) or is_steady(right):
                steady, varying = (left, right) if is_steady(left) else (right, left)
                return self.ratio(steady) * self._sum(loop, varying)
        return self.terms.unknown("sum", self._loop(replace(loop, body=body)))
