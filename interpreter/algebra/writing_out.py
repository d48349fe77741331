"""How far the rules that two formulas name are followed into their own formulas."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import lru_cache

from interpreter.algebra.sides import Side, words_of
from interpreter.checking.applications import applications
from interpreter.display import Plain
from interpreter.program import Program
from interpreter.syntax import nodes
from interpreter.syntax.parser import parse
from interpreter.types import PANEL, KeyedType, ManyType, Opaque, RowType, Scalar, parts

# An example with more names than this is too long to read.
_MOST_NAMES = 10
# How many rules may lie between a name and the inputs, and how far below a supposed value the check goes.
_MOST_RULES = 8
_DEPTH_OF_CHECK = 2


def stages(first: Side, second: Side) -> Iterator[tuple[Side, Side]]:
    """The two as they are written, and then with more and more rules written out."""
    first, second = with_replacements(first, second)
    yield first, second
    # A part may have been moved into a rule of its own.
    while any(more := (first.stand_ins(second), second.stand_ins(first))):
        first, second = first.writing_out(more[0]), second.writing_out(more[1])
        yield first, second


def with_replacements(first: Side, second: Side) -> tuple[Side, Side]:
    shared = {side.shared(name) for side in (first, second) for name in _all_replaced(side.program)}
    first, second = (
        replace(side, replaced=frozenset(side.own_name(name) or name for name in shared)) for side in (first, second)
    )
    return first, second


@dataclass(frozen=True)
class Footing:
    """All the text that is known of some sides. What is proved of them holds of any with an equal footing."""

    sides: tuple[Side, ...] = field(compare=False)
    texts: tuple[object, ...]

    @classmethod
    def of(cls, *sides: Side) -> "Footing":
        names, found = [side.shared(side.rule) for side in sides], list[object]()
        for shared in names:
            for at, side in enumerate(sides):
                if name := side.own_name(shared):
                    found.append((at, shared, name, name in side.replaced, _texts(side.program, name, True)))
                    names += sorted({*map(side.shared, _named(side.program, name))} - {*names})
        inputs = ((side.source.text, side.limits, *_inputs(side.program, side.replaced)) for side in sides)
        return cls(sides, (*found, *inputs))


@lru_cache(maxsize=64)
def _inputs(program: Program, replaced: frozenset[str]) -> tuple[object, ...]:
    return tuple((name, name in replaced, repr(type_)) for name, type_ in program.inputs.items())


def _named(program: Program, name: str) -> set[str]:
    level = program.definitions[name].level
    return program.uses[name] | program.check_uses[name] | ({program.level_tables[level]} if level else set())


@lru_cache(maxsize=16384)
def _texts(program: Program, name: str, with_checks: bool) -> tuple[object, ...]:
    rule = program.definitions[name]
    lets = tuple((let, source.text) for let, source in rule.lets.items())
    checks = [tuple(each.condition.text for each in own) for own in (rule.requires, rule.warns) if with_checks]
    return rule.level, rule.each and rule.each.text, rule.formula.text, lets, *checks


def changed_beneath(first: Side, second: Side, with_checks: bool) -> list[set[str]]:
    """For each side, the rules that its own rests on and that may come to something else on the other side."""

    def spelling(side: Side, name: str | None) -> object:
        """The same words can mean another rule, and a renamed rule is still the same one."""
        if name is None:
            return None
        rule, program = side.program.definitions[name], side.program
        if not side.aliases:
            return _named(program, name) if with_checks else program.uses[name], _texts(program, name, with_checks)
        texts = (
            rule.formula,
            *rule.lets.values(),
            *(e.condition for e in (*rule.requires, *rule.warns) if with_checks),
        )
        parts = [
            (type(node), side.shared(used))
            if (used := program.references.get(node))
            else (words_of(node), isinstance(node, nodes.Binding) and side.shared(node.name))
            for text in texts
            for node in parse(text).walk()
        ]
        return rule.level, rule.each and rule.each.text, *rule.lets, len(rule.requires) * with_checks, *parts

    found = []
    for side, other in ((first, second), (second, first)):
        names = {side.rule, *side.program.reach(side.rule)} & {*side.program.definitions}
        edited = {name for name in names if spelling(side, name) != spelling(other, other.own_name(side.shared(name)))}
        found.append({name for name in names if name in edited or not edited.isdisjoint(side.program.reach(name))})
    return found


def apart(first: Side, second: Side) -> tuple[Side, Side] | None:
    """Each side with its own rules all the way down. The two then share only the inputs, and rules that are alike.

    None where a rule differs and cannot be written out, since nothing could be proved of it.
    """
    sides, changed, found = with_replacements(first, second), changed_beneath(first, second, True), []
    for at, (side, own) in enumerate(zip(sides, changed, strict=True)):
        rules = [side.program.definitions[name] for name in own]
        hidden = {node.rule.name for rule in rules for node in applications(rule)} | side.replaced
        hidden |= {rule.name.text for rule in rules if rule.each}
        if any(sides[1 - at].own_name(side.shared(name)) in changed[1 - at] for name in hidden & own):
            return None
        aliases = {**side.aliases, **{name: f"{name} {at}" for name in own}}
        found.append(replace(side, aliases=aliases, written_out=frozenset(own)))
    return found[0], found[1]


def further(first: Side, second: Side) -> tuple[Side, Side]:
    """With the rules beneath written out too. That makes a poor example, but shows whether one is possible."""
    tables = {
        side.shared(side.program.level_tables[level]) for side in (first, second) if (level := side.definition.level)
    }
    for _ in range(_DEPTH_OF_CHECK):
        pair = _Pair(first, second)
        first, second = pair.writing_out(filter(pair.can_be_tried, pair.free_names() | tables))
    return first, second


@lru_cache(maxsize=64)
def _all_replaced(program: Program) -> frozenset[str]:
    return frozenset(_replaced(program))


def _replaced(program: Program) -> Iterator[str]:
    for node in (node for rule in program.definitions.values() for node in applications(rule)):
        yield from (binding.name for binding in node.bindings)
        # Rows that pass into or out of a `with` answer to other outer values than the formula that reads them.
        types = (program.node_types[each] for each in (node, *(binding.value for binding in node.bindings)))
        if any(isinstance(part, RowType) and part.level for type_ in types for part in parts(type_)):
            yield from (name for name, rule in program.definitions.items() if rule.level)


class _Pair:
    """Rules by the names that both sides share. One is written out on both or on neither, or the two could disagree."""

    def __init__(self, *sides: Side) -> None:
        self.sides = sides
        self.written = {side.shared(name) for side in sides for name in side.written_out}

    def rules(self, shared: str) -> list[tuple[Side, str]]:
        return [(side, name) for side in self.sides if (name := side.own_name(shared)) and name != side.rule]

    def made_of(self, shared: str) -> set[str]:
        rules = [(side, side.program.definitions[name]) for side, name in self.rules(shared)]
        texts = ((side, rule, text) for side, rule in rules for text in (None, *(c.condition for c in rule.requires)))
        return {part for side, rule, text in texts for part in side.names_in(rule, text)} - {shared, f".{shared}"}

    def free_names(self) -> set[str]:
        own = (side.names_in(side.definition, side.source) for side in self.sides)
        return set().union(*own, *map(self.made_of, self.written)) - self.written

    def can_be_tried(self, shared: str) -> bool:
        return any(self.rules(shared)) and all(_can_be_tried(side.program, name) for side, name in self.rules(shared))

    def is_table_of_level(self, shared: str) -> bool:
        return any(side.program.definitions[name].each for side, name in self.rules(shared))

    def is_reshaped(self, shared: str) -> bool:
        types = {str(side.program.types[name]) for side, name in self.rules(shared) if side.is_constant(name)}
        return len(types) > 1

    def is_data(self, shared: str) -> bool:
        """An input or a field, rows that stand for the user's own, or a class that prices decide."""
        return all(_is_data(side.program, name) for side, name in self.rules(shared))

    def tables_beneath(self, shared: str) -> set[str]:
        return {
            side.shared(table) if table in side.program.types else f".{table}"
            for side, name in self.rules(shared)
            for table in side.program.reach(name)
            if isinstance(side.program.types.get(table, side.program.inputs.get(table)), ManyType)
        }

    def writing_out(self, names: Iterable[str]) -> tuple[Side, Side]:
        rules = [rule for shared in {*names, *self.written} for rule in self.rules(shared)]
        first, second = (side.writing_out({name for owner, name in rules if owner is side}) for side in self.sides)
        return first, second


def down_to_inputs(first: Side, second: Side, is_witness: bool) -> tuple[Side, Side]:
    """Writes out each rule that comes down to a few inputs. Half-way there, an example is longer and no truer."""
    pair = _Pair(first, second)
    named = pair.free_names()
    # A rule that has changed too gets one value for both sides, or its effect would pass for the formula's own.
    ours, theirs = changed_beneath(first, second, False)
    changed = {*map(first.shared, ours)} & {*map(second.shared, theirs)}
    # A table that gains or loses entries changes with the formula, and its real values make the better example.
    changed -= set() if is_witness else {*filter(pair.is_reshaped, changed)}
    starts = sorted(name for name in named - changed if pair.can_be_tried(name) and not pair.is_table_of_level(name))
    routes = {start: route for start in starts if (route := _route(pair, start, named | changed))}
    # Beside a value that is supposed, the rows that it should have come from would belie it.
    hidden = set().union(*(pair.tables_beneath(name) for name in named - routes.keys() if not pair.is_data(name)))
    free, written = named, set[str]()
    for start, (rules, leaves) in routes.items():
        after = free - {start} | leaves
        if leaves.isdisjoint(hidden) and len(after) <= max(_MOST_NAMES, len(free)):
            free, written = after, written | rules
    return pair.writing_out(written)


def _route(pair: _Pair, start: str, named: set[str]) -> tuple[set[str], set[str]] | None:
    """The rules between a name and the data, and that data."""
    rules, leaves = [start], set[str]()
    for rule in rules:
        for part in sorted(pair.made_of(rule) - named - pair.written - {*rules}):
            if pair.is_data(part):
                leaves.add(part)
            elif pair.can_be_tried(part) and len(rules) < _MOST_RULES:
                rules.append(part)
            else:
                return None
    return set(rules), leaves


def changed_constants(first: Side, second: Side) -> dict[str, list[Plain]]:
    """Those that both formulas name. An example gives each one of its two values, so as to show the formula's part."""

    def constants(side: Side) -> dict[str, Plain]:
        rules = side.names_in(side.definition, side.source).items()
        trees = {shared: parse(side.program.definitions[name].formula) for shared, name in rules if name}
        return {shared: tree.value for shared, tree in trees.items() if isinstance(tree, nodes.Literal)}

    ours, theirs = constants(first), constants(second)
    return {name: [value, theirs[name]] for name, value in ours.items() if theirs.get(name, value) != value}


@lru_cache(maxsize=16384)
def _is_data(program: Program, name: str) -> bool:
    type_ = program.types[name]
    if isinstance(type_, Scalar) and type_.kind in ("boolean", "choice"):
        return any(program.inputs.get(used) == PANEL for used in program.reach(name))
    return bool(program.definitions[name].each or (isinstance(type_, RowType) and type_.input))


@lru_cache(maxsize=16384)
def _can_be_tried(program: Program, name: str) -> bool:
    """Look-up tables and prices are not made up, and nor is what `with` needs."""
    rule = program.definitions[name]
    fields = program.level_rows[rule.each.text].fields if rule.each else {}
    # Rows with no plain field but their key can be made up as they are.
    if fields and {field for field, type_ in fields.items() if isinstance(type_, Scalar)} <= {k.text for k in rule.key}:
        return False
    types = (
        program.types.get(used, program.inputs.get(used)) for used in program.uses[name] | program.check_uses[name]
    )
    return not any(applications(rule)) and not any(isinstance(type_, KeyedType | Opaque) for type_ in types)
