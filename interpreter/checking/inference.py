"""Working out the type of each part of one rule, and what each name in it refers to."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from typing import TYPE_CHECKING

from interpreter.checking.operators import Mismatch, binary_type
from interpreter.definitions import Definition
from interpreter.functions import FUNCTIONS
from interpreter.functions.bands import band_type
from interpreter.functions.numbers import MODES
from interpreter.problems import LanguageError, Source, did_you_mean
from interpreter.syntax import nodes
from interpreter.syntax.parser import parse
from interpreter.types import (
    AMOUNTS,
    BOOLEAN,
    NOTHING,
    KeyedType,
    ManyType,
    RowType,
    Scalar,
    Type,
    is_textual,
    parts,
    unify,
)

if TYPE_CHECKING:
    from interpreter.checking.checker import Checker

Variables = Mapping[str, Type]

MAX_TOTAL_DEPTH = 1_500
MAX_TYPE_PARTS = 2_000


class AlreadyReported(Exception):
    """Unwinds from a fault that is on the list, so that it is not reported again for everything built on it."""


class Inference:
    def __init__(self, checker: "Checker", definition: Definition) -> None:
        self.checker, self.program, self.definition = checker, checker.program, definition
        self.report = checker.report
        self.uses = self.program.uses[definition.name.text]
        self.levels = self.program.levels(definition.level)
        self._lets: dict[str, Type | None] = {}
        # Most rules have no `refuse`, `missing` or `[]`, and are spared the search for types left unsettled.
        self._has_untyped = False

    def formula(self) -> Type:
        return self._whole(self.definition.formula, {})

    def checks(self, own_type: Type) -> None:
        name, reported = self.definition.name.text, len(self.checker.problems)
        self.uses = self.program.check_uses[name]
        for check in (*self.definition.requires, *self.definition.warns):
            with suppress(AlreadyReported):
                if (found := self._whole(check.condition, {name: own_type})) not in (BOOLEAN, ManyType(BOOLEAN)):
                    self.report(f"A condition is true or false, and this is {found}.", check.condition.span)
        for let, source in self.definition.lets.items():
            if let not in self._lets and len(self.checker.problems) == reported:
                self.report(f"Nothing uses `{let}`.", source.span, "Use it in the formula, or remove it from `let`.")

    def _whole(self, source: Source, variables: Variables) -> Type:
        try:
            tree = parse(source)
        except LanguageError as error:
            self.checker.problems.extend(error.problems)
            raise AlreadyReported from None
        type_ = self.infer(tree, variables)
        for node in tree.walk() if self._has_untyped else ():
            if NOTHING in parts(self.program.node_types.get(node, BOOLEAN)):
                hint = "Use `refuse`, `missing` and `[]` beside an alternative that has a value."
                raise self.report("Nothing says what type this has.", node.span, hint)
        return type_

    def infer(self, node: nodes.Node, variables: Variables) -> Type:
        self.checker.depth += 1
        try:
            if self.checker.depth > MAX_TOTAL_DEPTH:
                raise Mismatch(f"Formulas and `let`s nest more than {MAX_TOTAL_DEPTH:,} deep here.", "Use fewer steps.")
            type_ = self.program.node_types[node] = self._infer(node, variables)
            self._has_untyped |= type_ is NOTHING or (isinstance(node, nodes.Listing) and not node.items)
            if isinstance(node, nodes.Record) and len(parts(type_)) > MAX_TYPE_PARTS:
                raise Mismatch(f"This row has more than {MAX_TYPE_PARTS:,} fields in all.", "Keep only those in use.")
        except Mismatch as mismatch:
            raise self.report(mismatch.message, node.span, mismatch.hint) from None
        finally:
            self.checker.depth -= 1
        return type_

    def _each(self, operands: Iterable[nodes.Node], variables: Variables) -> list[Type]:
        """Carries on past a faulty operand, so that the faults of its neighbours are found too."""
        types, failed = [], False
        for operand in operands:
            try:
                types.append(self.infer(operand, variables))
            except AlreadyReported:
                failed = True
        if failed:
            raise AlreadyReported
        return types

    def _infer(self, node: nodes.Node, variables: Variables) -> Type:
        match node:
            case nodes.Literal():
                return node.type
            case nodes.Name():
                return variables[node.name] if node.name in variables else self._name(node)
            case nodes.Field():
                return self._field(self.infer(node.row, variables), node)
            case nodes.Lookup():
                return self._lookup(*self._each((node.table, node.key), variables))
            case nodes.Unary():
                operand = self.infer(node.operand, variables)
                if operand not in ((BOOLEAN,) if node.operator == "not" else AMOUNTS):
                    raise Mismatch(f"`{node.operator}` does not apply to {operand}.")
                return operand
            case nodes.Binary():
                type_ = binary_type(node.operator, *self._each((node.left, node.right), variables))
                chooses = node.operator in ("otherwise", "and", "or")
                return self._settle((node.left, node.right), type_) if chooses else type_
            case nodes.Conditional():
                condition, *_ = self._each((node.condition, node.then, node.otherwise), variables)
                self._require_boolean(node.condition, condition)
                return self._common((node.then, node.otherwise), "The two branches")
            case nodes.Listing():
                self._each(node.items, variables)
                return ManyType(self._common(node.items, "The items"))
            case nodes.Record():
                types = self._each((binding.value for binding in node.fields), variables)
                return RowType(dict(zip(self._distinct(node.fields), types, strict=True)))
            case nodes.Call():
                return self._call(node, variables)
            case nodes.Comprehension():
                return self._comprehension(node, dict(variables))
            case nodes.Grouping():
                return self._grouping(node, variables)
        assert isinstance(node, nodes.Application)
        return self._application(node, variables)

    def _name(self, node: nodes.Name) -> Type:
        name = node.name
        if name in self.definition.lets:
            return self._let(node)
        if found := self._member([*self.levels, None], node):
            return found
        if name in self.program.inputs:
            self.uses.add(name)
            return self.program.inputs[name]
        if other := self.program.definitions.get(name):
            table = self.program.level_tables.get(other.level or "", "its table")
            hint = f"Go through its rows, as in sum(x.{name} for x in {table})."
            raise Mismatch(f"`{name}` has one value per {other.level}, so it has no single value here.", hint)
        fields = (field for level in self.levels for field in self.program.level_rows[level].fields)
        known = [*self.program.definitions, *self.program.inputs, *self.definition.lets, *fields]
        hint = self.checker.explain_absence(name) or did_you_mean(name, known, "Add a rule of that name.")
        raise Mismatch(f"`{name}` is not defined.", hint)

    def _let(self, node: nodes.Name) -> Type:
        if node.name not in self._lets:
            self._lets[node.name] = None
            try:
                self._lets[node.name] = self._whole(self.definition.lets[node.name], {})
            except AlreadyReported:
                self._lets[node.name] = NOTHING
        if (type_ := self._lets[node.name]) is None:
            raise Mismatch(f"`{node.name}` is defined in terms of itself.", "Give the `let` another name.")
        if type_ == NOTHING:
            raise AlreadyReported
        return type_

    def _member(self, levels: list[str | None], node: nodes.Name | nodes.Field) -> Type | None:
        """A field or a rule of one of the levels, innermost first."""
        rule = self.program.definitions.get(node.name)
        for level in levels:
            if level and node.name in (row := self.program.level_rows[level]).fields:
                return self._own_field(row, node.name)
            if rule and rule.level == level:
                self.program.references[node] = node.name
                type_ = self.checker.rule_type(node.name, node.span)
                self.uses.add(node.name)
                return type_
        return None

    def _own_field(self, row: RowType, name: str) -> Type:
        if row.input:
            self.uses.add(f"{row.input}.{name}")
        return row.fields[name]

    def _field(self, row: Type, node: nodes.Name | nodes.Field) -> Type:
        if not isinstance(row, RowType):
            raise Mismatch(f"Only a row has fields, and this is {row}.", "Take its rows one by one with `for`.")
        if node.name in row.fields:
            return self._own_field(row, node.name)
        levels = self.program.levels(row.level)
        if found := self._member([*levels], node):
            return found
        known = [*row.fields, *(name for name, rule in self.program.definitions.items() if rule.level in levels)]
        hint = did_you_mean(node.name, known, "It has " + ", ".join(known[:12]) + ".")
        raise Mismatch(f"This row has no `{node.name}`.", self.checker.explain_absence(node.name) or hint)

    def _lookup(self, table: Type, key: Type) -> Type:
        if not is_textual(key):
            hint = "To look it up in bands, write band(table, value)." * bool(band_type([table, key]))
            raise Mismatch(f"A look-up key is text, and this is {key}.", hint)
        if isinstance(table, KeyedType):
            return table.result
        if isinstance(table, RowType) and not table.level:
            first, *rest = table.fields.values()
            if isinstance(first, Scalar) and all(other == first for other in rest):
                return first
        raise Mismatch(f"Nothing can be looked up in {table}.", "Use a keyed input, or values of one type.")

    def _call(self, node: nodes.Call, variables: Variables) -> Type:
        types = self._each(node.arguments, variables)
        if not (function := FUNCTIONS.get(node.function)):
            raise Mismatch(f"There is no function `{node.function}`.", did_you_mean(node.function, FUNCTIONS))
        if (type_ := band_type(types) if function.name == "band" else function.result_type(types)) is None:
            forms = " or ".join(f"{node.function}({form.partition(' -> ')[0]})" for form in function.forms)
            raise Mismatch(f"`{node.function}` cannot take {' and '.join(map(str, types))}.", f"Write {forms}.")
        if function.name == "round" and not (isinstance(types[2], Scalar) and set() < types[2].options <= {*MODES}):
            hint = "Write one of " + ", ".join(f'"{mode}"' for mode in MODES) + "."
            raise self.report("This is not a way of rounding.", node.arguments[2].span, hint)
        return self._settle((each for each in node.arguments if unify(self.program.node_types[each], type_)), type_)

    def _comprehension(self, node: nodes.Comprehension, variables: dict[str, Type]) -> Type:
        for clause in node.clauses:
            if not isinstance(source := self.infer(clause.source, variables), ManyType):
                raise self.report(f"`for` goes through a table or a series, and this is {source}.", clause.source.span)
            variables[clause.variable] = source.element
            if clause.condition:
                self._require_boolean(clause.condition, self.infer(clause.condition, variables))
        if node.order and not isinstance(order := self.infer(node.order, variables), Scalar):
            raise self.report(f"Rows cannot be sorted by {order}.", node.order.span)
        return ManyType(self.infer(node.body, variables))

    def _grouping(self, node: nodes.Grouping, variables: Variables) -> Type:
        if not isinstance(table := self.infer(node.table, variables), ManyType):
            raise Mismatch(f"`group` takes a table, and this is {table}.")
        fields = {key.name: self._field(table.element, key) for key in node.keys}
        if not all(isinstance(type_, Scalar) for type_ in fields.values()) or node.into in fields:
            raise Mismatch("Group by plain values, and give `into` a name of its own.")
        return ManyType(RowType({**fields, node.into: table} if node.into else fields))

    def _application(self, node: nodes.Application, variables: Variables) -> Type:
        with self.checker.replacing(node, self._open_rules_replaced(node, variables)):
            return self._applied(node, variables)

    def _open_rules_replaced(self, node: nodes.Application, variables: Variables) -> dict[str, Type]:
        """A rule may depend on itself through a `with` that replaces it, since the work ends there.

        That is sure only of a rule with no level, and if no rows are handed in that lead back to the original.
        """
        names = [binding.name for binding in node.bindings]
        if not (open_ := [n for n in names if self.checker.is_open(n) and not self.program.definitions[n].level]):
            return {}
        types = dict(zip(names, self._each((binding.value for binding in node.bindings), variables), strict=True))
        if any(isinstance(part, RowType) and part.level for type_ in types.values() for part in parts(type_)):
            raise Mismatch(f"Rows of a level could lead back to `{open_[0]}`.", "Hand `with` rows of plain fields.")
        return {name: types[name] for name in open_ if types[name] in (*AMOUNTS, BOOLEAN)}

    def _applied(self, node: nodes.Application, variables: Variables) -> Type:
        applied = node.rule.name
        type_ = self.infer(node.rule, {})
        if node.rule not in self.program.references:
            raise Mismatch(f"`with` applies a rule, and `{applied}` is not one.")
        level = self.program.definitions[applied].level
        self._distinct(node.bindings)
        for binding in node.bindings:
            name, rule = binding.name, self.program.definitions.get(binding.name)
            if name not in self.program.reach(applied):
                hint = did_you_mean(name, self.program.reach(applied), "Replace something that it uses.")
                raise self.report(f"`{applied}` does not depend on `{name}`.", binding.span, hint)
            if (rule.level if rule else None) != level or (rule and rule.each):
                hint = f"Replace a rule that holds per the same level as `{applied}` and has no `each`."
                raise self.report(f"`{name}` cannot be replaced here.", binding.span, hint)
            wanted = self.checker.rule_type(name, binding.span) if rule else self.program.inputs[name]
            if unify(found := self.infer(binding.value, variables), wanted) != wanted:
                raise self.report(f"`{name}` is {wanted}, and this is {found}.", binding.value.span)
            self._settle((binding.value,), wanted)
        return type_

    def _distinct(self, bindings: tuple[nodes.Binding, ...]) -> list[str]:
        names = [binding.name for binding in bindings]
        for position, binding in enumerate(bindings):
            if binding.name in names[:position]:
                raise self.report(f"`{binding.name}` is given twice.", binding.span, "Remove one.")
        return names

    def _require_boolean(self, node: nodes.Node, type_: Type) -> None:
        if type_ != BOOLEAN:
            raise self.report(f"A condition is true or false, and this is {type_}.", node.span, "Compare it.")

    def _common(self, alternatives: tuple[nodes.Node, ...], what: str) -> Type:
        common: Type = NOTHING
        for node in alternatives:
            if (both := unify(common, type_ := self.program.node_types[node])) is None:
                hint = "Write money with a dollar sign, as in $0." if common in AMOUNTS and type_ in AMOUNTS else ""
                raise self.report(f"{what} differ in type: {common} and {type_}.", node.span, hint)
            common = both
        return self._settle(alternatives, common)

    def _settle(self, alternatives: Iterable[nodes.Node], type_: Type) -> Type:
        """Hands a type down to the `refuse`, `missing` and `[]` that had none of their own."""
        for node in alternatives if self._has_untyped else ():
            if NOTHING not in parts(self.program.node_types[node]):
                continue
            self.program.node_types[node] = type_
            match node, type_:
                case nodes.Conditional(then=then, otherwise=otherwise), _:
                    self._settle((then, otherwise), type_)
                case nodes.Comprehension(body=body), ManyType(element=element):
                    self._settle((body,), element)
                case nodes.Record(fields=bindings), RowType(fields=fields):
                    for binding in bindings:
                        self._settle((binding.value,), fields[binding.name])
        return type_
