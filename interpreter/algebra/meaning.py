"""What a formula means, as the evaluator would work it out. Whatever is not known here is opaque."""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal
from enum import Enum, auto
from fractions import Fraction
from functools import cache, partial, reduce

from interpreter.algebra.outcomes import ERROR, INCOMPLETE, LACKING, Outcome, Outcomes, Troubles
from interpreter.algebra.sides import Side, Undecidable, words_of
from interpreter.algebra.solver import NO, YES, Fact, Number, equal, every, implies, no, some
from interpreter.algebra.terms import CENT, LAST_PLACE, ONE, ZERO
from interpreter.definitions import Definition
from interpreter.display import Plain
from interpreter.functions.bands import EDGES, edges_of
from interpreter.syntax import nodes
from interpreter.syntax.parser import parse
from interpreter.types import AMOUNTS, BOOLEAN, NOTHING, KeyedType, ManyType, RowType, Scalar, Type, is_textual

# Built-ins that give nothing negative, unless an item or the argument at one of these places is negative.
_KEEPS_SIGN: dict[str, tuple[int, ...]] = {
    **dict.fromkeys(("sqrt", "root_mean_square"), ()),
    **dict.fromkeys(("max", "min", "ewma", "first", "last", "rolling_max", "round", "power"), (0,)),
    "largest": (0, 2),
}


class Premise(Enum):
    """Something untrue that a proof may be allowed to assume. Only a proof that needs none shows sameness."""

    EXACT_ARITHMETIC = auto()
    NOTHING_MISSING = auto()
    NOTHING_REPLACED = auto()
    NO_CHECKS = auto()


@dataclass(frozen=True)
class Reading:
    """A rule that was read and not written out, with its place on each side that has it."""

    whole: Outcome
    places: "list[Place]"
    # For a table, that of the loop that goes through it.
    depth: int = 0
    # A `with` does not follow the rule's formula for this row, but shares what is true of every row.
    is_applied: bool = False


class World(Outcomes):
    """Any values at all for the names that two sides share."""

    def __init__(self, first: Side, second: Side, premises: frozenset[Premise]) -> None:
        super().__init__(Premise.NOTHING_MISSING not in premises)
        self.sides, self.premises = (first, second), premises
        self.known: dict[Hashable, Outcome] = {}
        self.readings: dict[tuple[Number, int], Reading] = {}
        # The values that what was learnt rests on in its turn.
        self.leads: list[Number] = []

    def plain(self, value: Plain) -> Number:
        if isinstance(value, str):
            return self.text(value)
        return self.literal(Fraction(value.toordinal() if isinstance(value, date) else value))

    def is_replaced(self, side: Side, name: str) -> bool:
        return name in side.replaced and Premise.NOTHING_REPLACED not in self.premises

    def agree(self, a: Outcome, b: Outcome, type_: Type, depth: int) -> Fact:
        """With no `depth` to go by, the items of a table are left out."""
        if isinstance(type_, ManyType) and depth:
            (in_a, x), (in_b, y) = self.item(a, depth), self.item(b, depth)
            same = every(f"(= {in_a} {in_b})", implies(in_a, self.agree(x, y, type_.element, 0)))
        elif isinstance(type_, RowType) and not type_.level:
            kinds = ((name, kind) for name, kind in type_.fields.items() if isinstance(kind, Scalar))
            same = every(*(self.agree(self.field(a, name), self.field(b, name), kind, 0) for name, kind in kinds))
        else:
            same = equal(a.value, b.value) if b.value and not isinstance(type_, ManyType) else YES
            self.leads.append(b.value)
        return every(same, equal(self.worst(a.troubles), self.worst(b.troubles)))

    def places(self, side: Side, name: str, row: Number) -> "list[Place]":
        """A rule on each side that has it. None at all if they are not alike in kind."""
        names = ((each, own) for each in self.sides if (own := each.own_name(side.shared(name))))
        places = [Place(self, each, each.program.definitions[own], row) for each, own in names]
        return places if len({(each.definition.level, str(each.type)) for each in places}) == 1 else []

    def rule(self, side: Side, name: str, row: Number) -> Outcome:
        """A rule that is not written out."""
        shared, type_ = side.shared(name), side.program.types[name]
        places = self.places(side, name, row)
        is_constant = bool(places) and all(each.side.is_constant(each.name) for each in places)
        whole = self.opaque(("rule", shared), row, is_sure=is_constant or not self.can_lack)

        def item(depth: int) -> tuple[Fact, Outcome]:
            self.readings.setdefault((whole.value, depth), Reading(whole, places, depth))
            is_there, found = self.item(whole, depth)
            if side.program.definitions[name].each:
                self.assume(equal(self.unknown("container", found.value), row))
            return is_there, found

        # A rule's own conditions are compared with its value left free.
        if not places or self.is_replaced(side, name) or any(each.name == each.side.rule for each in places):
            return whole
        if isinstance(type_, ManyType):
            return replace(whole, item=item)
        if is_constant and isinstance(type_, RowType):
            whole = replace(whole, fields=lambda entry: Outcome(self.unknown(("field", entry), whole.value)))
        self.readings.setdefault((whole.value, 0), Reading(whole, places))
        return whole

    def learn_definition(self, reading: Reading) -> None:
        """The rule may follow that of either side."""
        facts = (self._follows(reading.whole, place, reading.depth) for place in reading.places)
        self.assume(some(*facts), frozenset(place.side.shared(place.name) for place in reading.places))

    def _follows(self, whole: Outcome, place: "Place", depth: int) -> Fact:
        meant, program = place.checked(), place.side.program
        if not place.definition.each:
            return self.agree(whole, meant, place.type, depth)

        def item(depth: int) -> tuple[Fact, Outcome]:
            """The rows of a level are new rows with the same fields."""
            is_there, row = self.item(meant, depth)
            return is_there, Outcome(fields=partial(self.field, row))

        fields = program.level_rows[place.definition.each.text].fields
        return self.agree(whole, replace(meant, item=item), ManyType(RowType(fields)), depth)

    def declared(self, whole: Outcome, type_: Type, table: str, column: str) -> Outcome:
        """An input, or a part of one, which keeps to its declaration."""

        def item(depth: int) -> tuple[Fact, Outcome]:
            assert isinstance(type_, ManyType)
            is_there, found = self.item(whole, depth)
            return is_there, self.declared(found, type_.element, table, column)

        if isinstance(type_, ManyType):
            return replace(whole, item=item)
        if isinstance(type_, RowType):
            row = Outcome(whole.value)
            return replace(whole, fields=lambda n: self.declared(self.field(row, n), type_.fields[n], table, n))
        if isinstance(type_, Scalar):
            limits = (each[2:] for each in self.sides[0].limits if each[:2] == (table, column))
            facts = [self.compared(operator, whole.value, self.plain(limit)) for operator, limit in limits]
            options = [equal(whole.value, self.text(each)) for each in sorted(type_.options)]
            self.assume(implies(self.sound(whole.troubles), every(*facts, some(*options or [YES]))))
        return whole


@dataclass(frozen=True)
class Place:
    """A rule's formula, for one row."""

    world: World
    side: Side
    definition: Definition
    row: Number
    # Each with the depth of its loop.
    variables: Mapping[str, tuple[Outcome, int]] = field(default_factory=dict)
    _values: dict[nodes.Node, Outcome] = field(default_factory=dict, init=False)

    @property
    def name(self) -> str:
        return self.definition.name.text

    @property
    def type(self) -> Type:
        return self.side.program.types[self.name]

    def _depth(self, node: nodes.Node) -> int:
        """That of the innermost loop that the node depends on. A loop within the node is one deeper."""
        names = (each.name for each in node.walk() if isinstance(each, nodes.Name)) if self.variables else ()
        return max([self.world.depths.get(self.row, 0), *(self.variables[n][1] for n in names if n in self.variables)])

    def summary(self, node: nodes.Node) -> tuple[Number, Number]:
        return self.world.summary(self.value(node), self.side.type_of(node), self._depth(node))

    def _opaque(self, label: Hashable, *arguments: nodes.Node) -> Outcome:
        return self.world.opaque(label, *(number for each in arguments for number in self.summary(each)))

    def _test(self, node: nodes.Node) -> tuple[Fact, Troubles]:
        return self.world.holds((found := self.value(node)).value), found.troubles

    def value(self, node: nodes.Node) -> Outcome:
        if node not in self._values:
            is_boolean, found, world = self.side.type_of(node) == BOOLEAN, self._value(node), self.world
            self._values[node] = Outcome(world.truth(world.holds(found.value)), found.troubles) if is_boolean else found
        return self._values[node]

    def _value(self, node: nodes.Node) -> Outcome:
        world = self.world
        match node:
            case nodes.Literal():
                return Outcome(world.plain(node.value))
            case nodes.Name(name=name) if name in self.variables:
                return self.variables[name][0]
            case nodes.Name(name=name) if name in self.definition.lets:
                if (key := (id(self.side), self.name, name, self.row)) not in world.known:
                    world.known[key] = replace(self, variables={}).value(parse(self.definition.lets[name]))
                return world.known[key]
            case nodes.Name():
                return self.member(self.row, self.definition.level, node.name)
            case nodes.Field():
                row, type_ = self.value(node.row), self.side.type_of(node.row)
                if isinstance(type_, RowType) and type_.level:
                    return self.member(row.value, type_.level, node.name).troubled(row.troubles)
                return world.field(row, node.name)
            case nodes.Lookup():
                return self._lookup(node)
            case nodes.Unary(operator="not" | "-"):
                operand = self.value(node.operand)
                if node.operator == "not":
                    return Outcome(world.truth(no(world.holds(operand.value))), operand.troubles)
                return Outcome(world.negated(operand.value), operand.troubles)
            case nodes.Binary():
                return self._binary(node)
            case nodes.Conditional():
                return self._branch(node.condition, self.value(node.then), self.value(node.otherwise))
            case nodes.Call():
                return self._call(node)
            case nodes.Record():
                entries = {binding.name: binding.value for binding in node.fields}
                return Outcome(fields=cache(lambda name: self.value(entries[name])))
            case nodes.Listing():
                return Outcome(item=partial(self._listed, [*map(self.value, node.items)]))
            case nodes.Comprehension():
                return self._loop(node)
            case nodes.Grouping():
                keys = tuple((key.name, self.side.shared(key.name)) for key in node.keys)
                return self._opaque(("group", keys, node.into), node.table)
            case nodes.Application():
                return self._application(node)
        return self._unfamiliar(node)

    def _unfamiliar(self, node: nodes.Node) -> Outcome:
        """Taken to depend on its words and its operands, and on nothing else."""
        return self._opaque(words_of(node), *node.children())

    def member(self, row: Number, level: str | None, name: str) -> Outcome:
        world, side, program = self.world, self.side, self.side.program
        rule = program.definitions.get(name)
        while level and name not in program.level_rows[level].fields and not (rule and rule.level == level):
            level = program.definitions[program.level_tables[level]].level
            row = world.unknown("container", row) if level else ZERO
        if level and name in program.level_rows[level].fields:
            return world.read(("field", name), row)
        if not rule:
            if name not in program.inputs:
                raise Undecidable
            return self._declared(world.read(("input", side.shared(name))), program.inputs[name], name)
        if rule.each or world.is_replaced(side, name) or name not in side.written_out:
            return world.rule(side, name, row)
        return Place(world, side, rule, row).checked()

    def _declared(self, whole: Outcome, type_: Type, name: str) -> Outcome:
        is_alike = all(each.program.inputs.get(name) == self.side.program.inputs[name] for each in self.world.sides)
        is_own = is_alike and not self.world.is_replaced(self.side, name)
        return self.world.declared(whole, type_, name, name) if is_own else whole

    def checked(self) -> Outcome:
        """The rule's value, after its `require`s. To lose a warning counts as much as to lose one of those."""
        world, rule, name = self.world, self.definition, self.name
        if (key := (id(self.side), name, self.row)) in world.known:
            return world.known[key]
        # Its own conditions read this.
        found = world.known[key] = self.value(parse(rule.formula))
        if self.side.has_checks(name) and Premise.NO_CHECKS not in world.premises:
            for check in (*rule.requires, *rule.warns):
                if check in rule.requires and self.side.type_of(condition := parse(check.condition)) == BOOLEAN:
                    holds, troubles = self._test(condition)
                    world.leads.append(self.value(condition).value)
                    broken = every(world.sound(found.troubles | troubles), no(holds))
                    fails = some(broken, world.compared(">=", world.worst(troubles), ERROR))
                else:
                    label = "check", self.side.shared(name), check.condition.text, *self.side.text_of(name)
                    fails = world.holds(world.unknown(label, self.row))
                found = found.troubled(world.either(fails, frozenset([ERROR])))
        world.known[key] = found
        return found

    def _branch(self, condition: nodes.Node, a: Outcome, b: Outcome) -> Outcome:
        holds, troubles = self._test(condition)
        chosen = self.world.branch(holds, a, b)
        return replace(chosen, troubles=self.world.then(troubles, chosen.troubles))

    def _lookup(self, node: nodes.Lookup) -> Outcome:
        world, type_, name = self.world, self.side.type_of(node.table), self.side.program.references.get(node.table, "")
        is_fixed = self.side.is_constant(name) or self._is_fixed_band(node.table)
        if isinstance(type_, RowType) and is_textual(self.side.type_of(node.key)) and is_fixed:
            table, key = self.value(node.table), self.value(node.key)
            found = Outcome(ZERO, frozenset([ERROR]))
            for entry in sorted(type_.fields):
                is_wanted = world.compared("==", key.value, world.text(entry))
                found = world.branch(is_wanted, world.field(table, entry), found)
            return replace(found, troubles=world.then(key.troubles | table.troubles, found.troubles))
        whole, is_input = self._unfamiliar(node), isinstance(type_, KeyedType) and name in self.side.program.inputs
        return self._declared(whole, self.side.type_of(node), name) if is_input else whole

    def _is_fixed_band(self, node: nodes.Node) -> bool:
        if not (isinstance(node, nodes.Call) and node.function == "band"):
            return False
        side, name = self.side, self.side.program.references.get(node.arguments[0], "")
        # A table that the sides share must have the same bands on both.
        return side.is_constant(name) and (name in side.written_out or bool(self.world.places(side, name, ZERO)))

    def _band(self, type_: Type, table: Outcome, key: Outcome) -> Outcome:
        world = self.world

        def is_within(band: str, edge: str) -> Fact:
            return world.compared(EDGES[edge], key.value, reduce(world.field, ("bands", band, edge), table).value)

        tests = {band: every(*(is_within(band, edge) for edge in edges)) for band, edges in edges_of(type_).items()}

        def cell(column: str) -> Outcome:
            found = ZERO
            for band in reversed(tests):
                found = world.choose(tests[band], world.field(table, f"{band}_{column}").value, found)
            return Outcome(found)

        return Outcome(troubles=world.failing(_troubles([table, key]), no(some(*tests.values()))), fields=cache(cell))

    def _binary(self, node: nodes.Binary) -> Outcome:
        world = self.world
        match node.operator:
            case "and":
                return self._branch(node.left, self.value(node.right), Outcome(ZERO))
            case "or":
                return self._branch(node.left, Outcome(ONE), self.value(node.right))
            case "otherwise":
                left = self.value(node.left)
                return world.branch(world.lacks(left.troubles), self.value(node.right), left)
            case "in" | "not in" if isinstance(node.right, nodes.Listing):
                left, *options = operands = [*map(self.value, (node.left, *node.right.items))]
                is_among = some(*(world.compared("==", left.value, each.value) for each in options))
                return Outcome(world.truth(is_among if node.operator == "in" else no(is_among)), _troubles(operands))
            case operator if operator not in ("+", "-", "*", "/", *nodes.COMPARISONS):
                return self._unfamiliar(node)
        operands = [self.value(node.left), self.value(node.right)]
        (a, b), troubles = (each.value for each in operands), _troubles(operands)
        if node.operator in nodes.COMPARISONS:
            return Outcome(world.truth(world.compared(node.operator, a, b)), troubles)
        if node.operator in ("+", "-"):
            return Outcome(world.plus(a, b, 1 if node.operator == "+" else -1), troubles)
        values = [a, b]
        if node.operator == "/":
            b, troubles = world.inverse(b), world.failing(troubles, world.compared("==", b, ZERO))
        exact = world.product(a, b)
        if Premise.EXACT_ARITHMETIC in world.premises or world.is_whole_multiple(exact, values):
            return Outcome(exact, troubles)
        return Outcome(world.rounded("product", LAST_PLACE, exact, *values), troubles)

    def _call(self, node: nodes.Call) -> Outcome:
        world, operands, depth = self.world, [*map(self.value, node.arguments)], self._depth(node)
        troubles = _troubles(operands)
        match node.function, operands:
            case "given", [a]:
                return world.branch(world.lacks(troubles), Outcome(ZERO), Outcome(ONE, troubles))
            case "assessed", [a, *rest] if len(rest) < 2:
                stand_in = (rest[0] if rest else Outcome(ZERO)).troubled(frozenset([INCOMPLETE]))
                return world.branch(world.lacks(a.troubles), stand_in, a)
            case "refuse" | "missing", [_] if not troubles:
                return Outcome(ZERO, frozenset([ERROR if node.function == "refuse" else LACKING]))
            case "cents" | "whole_cents", [a]:
                mode = "half_away_from_zero" if node.function == "cents" else "towards_zero"
                return Outcome(world.rounded(mode, CENT, a.value), troubles)
            case "round", [a, *_]:
                match node.arguments[1:]:
                    case nodes.Literal(value=Decimal() as step), nodes.Literal(value=str(mode)) if step > 0:
                        return Outcome(world.rounded(mode, Fraction(step), a.value), troubles)
            case "band", [table, key] if self._is_fixed_band(node):
                return self._band(self.side.type_of(node.arguments[0]), table, key)
            case "abs", [a]:
                return Outcome(world.size(a.value), troubles)
            case "max" | "min", [_, _, *_]:
                operator = ">=" if node.function == "max" else "<="
                return Outcome(world.highest(*(each.value for each in operands), operator=operator), troubles)
            case "sum" | "count", [table]:
                is_there, item = world.item(table, depth + 1)
                return world.total(table, depth, is_there, item if node.function == "sum" else Outcome(ONE))
            case "any" | "all", [table]:
                is_there, item = world.item(table, depth + 1)
                flip = no if node.function == "all" else str
                one = world.most(table, depth, is_there, frozenset([world.truth(flip(world.holds(item.value)))]), ONE)
                found = world.truth(flip(world.compared(">", one, ZERO)))
                return Outcome(found, world.of_items(table, depth, is_there, item.troubles))
        whole = self._unfamiliar(node)
        if node.function in _KEEPS_SIGN:
            inputs = (node.arguments[at] for at in _KEEPS_SIGN[node.function] if at < len(operands))
            amounts = [world.amount(self.value(each), self.side.type_of(each), depth) for each in inputs]
            result = world.not_negative(*world.amount(whole, self.side.type_of(node), depth))
            world.lemmas[whole.value] = every(*(world.not_negative(*each) for each in amounts)), result
            world.parts[whole.value] = [value for _, value in amounts], []
        return whole

    def _application(self, node: nodes.Application) -> Outcome:
        world, name, bindings = self.world, node.rule.name, sorted(node.bindings, key=lambda each: each.name)
        label = "with", self.side.shared(name), *(self.side.shared(each.name) for each in bindings)
        whole = world.opaque(label, self.row, *(number for each in bindings for number in self.summary(each.value)))
        if (
            self.side.type_of(node) in AMOUNTS
            and name not in self.side.replaced
            and (places := world.places(self.side, name, ZERO))
        ):
            world.readings.setdefault((whole.value, 0), Reading(whole, places, is_applied=True))
        return whole

    def _listed(self, items: list[Outcome], depth: int) -> tuple[Fact, Outcome]:
        places = [equal(self.world.place(depth), self.world.constant(at)) for at in range(len(items))]
        found = items[0] if items else Outcome(ZERO)
        for is_here, item in zip(places[1:], items[1:], strict=True):
            found = self.world.branch(is_here, item, found)
        return some(*places), found

    def _loop(self, node: nodes.Comprehension) -> Outcome:
        world, depth, type_ = self.world, self._depth(node), self.side.type_of(node)
        assert isinstance(type_, ManyType)
        if len(node.clauses) == 1 and not node.order:
            return self._clause(node.clauses[0], depth, lambda inner, _: inner.value(node.body))

        def onwards(number: int, place: Place, depth: int) -> Outcome:
            """What becomes of one item of the clauses so far, as a number."""
            if number == len(node.clauses):
                parts = [each for part in (node.body, node.order) if part for each in place.summary(part)]
            else:
                table = place._clause(node.clauses[number], depth, partial(onwards, number + 1))
                parts = [*world.summary(table, ManyType(NOTHING), depth)]
            return Outcome(world.unknown("parts", *parts))

        return world.opaque(("loop", len(node.clauses)), onwards(0, self, depth).value)

    def _clause(self, clause: nodes.Clause, depth: int, body: "Callable[[Place, int], Outcome]") -> Outcome:
        world, source = self.world, self.value(clause.source)

        @cache
        def at(depth: int) -> tuple[Fact, Place, Fact, Troubles]:
            is_there, item = world.item(source, depth)
            inner = replace(self, variables={**self.variables, clause.variable: (item, depth)})
            return is_there, inner, *(inner._test(clause.condition) if clause.condition else (YES, frozenset()))

        @cache
        def item(depth: int) -> tuple[Fact, Outcome]:
            is_there, inner, is_kept, troubles = at(depth)
            return world.holds(world.truth(every(is_there, world.sound(troubles), is_kept))), body(inner, depth)

        is_there, _, _, troubles = at(depth + 1) if clause.condition else (NO, self, NO, frozenset[Number]())
        whole = world.of_items(source, depth, is_there, troubles) if troubles else source.troubles
        return Outcome(troubles=whole, item=item, origin=source.origin or source.value)


def _troubles(operands: list[Outcome]) -> Troubles:
    return frozenset().union(*(each.troubles for each in operands))
