"""The two formulas under comparison, and which of the rules they name must be written out."""

from collections.abc import Callable, Hashable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import lru_cache

from interpreter.definitions import Definition
from interpreter.display import Plain
from interpreter.problems import Source
from interpreter.program import Program
from interpreter.runtime.evaluation import Evaluation
from interpreter.runtime.inputs import InputData
from interpreter.syntax import nodes
from interpreter.syntax.parser import parse
from interpreter.types import Type

# Whether a column of an input can hold a value. None stands for a blank that leaves the value missing.
Admits = Callable[[str, str, Plain | None], bool]
# What is known of every value in an input's column: the table, the column, a comparison and its limit.
Limits = tuple[tuple[str, str, str, Plain], ...]
_LITERAL_PARTS = (nodes.Literal, nodes.Unary, nodes.Record, nodes.Binding, nodes.Listing)


class Undecidable(Exception):
    """The attempt is given up. That is no evidence either way."""


def no_inputs(name: str) -> InputData:
    raise Undecidable


def words_of(node: nodes.Node) -> Hashable:
    """All that a node says, apart from its operands."""

    def words(part: object) -> Hashable:
        return tuple(map(words, part)) if isinstance(part, tuple) else isinstance(part, nodes.Node) or repr(part)

    return type(node), *(words(part) for key, part in vars(node).items() if key != "span")


@lru_cache(maxsize=2048)
def _with_lets(tree: nodes.Node, lets: tuple[tuple[str, Source], ...]) -> list[nodes.Node]:
    """Every node of a tree, and of the `let`s that it needs."""
    queue, unseen, found = [tree], dict(lets), []
    while queue:
        for node in queue.pop().walk():
            found.append(node)
            if isinstance(node, nodes.Name) and node.name in unseen:
                queue.append(parse(unseen.pop(node.name)))
    return found


@lru_cache(maxsize=2048)
def _named_nodes(tree: nodes.Node, lets: tuple[tuple[str, Source], ...]) -> list[nodes.Name | nodes.Field]:
    parts = _with_lets(tree, lets)
    local = {*dict(lets), *(node.variable for node in parts if isinstance(node, nodes.Clause))}
    return [n for n in parts if isinstance(n, nodes.Field) or (isinstance(n, nodes.Name) and n.name not in local)]


@lru_cache(maxsize=4096)
def _is_sound(program: Program, constant: str) -> bool:
    return Evaluation(program, no_inputs).value(constant).flags is None


@lru_cache(maxsize=32768)
def _names_in(
    program: Program, rule: str, source: Source | None, aliases: tuple[tuple[str, str], ...]
) -> Mapping[str, str | None]:
    definition, shared = program.definitions[rule], dict(aliases)
    named = _named_nodes(parse(source or definition.formula), tuple(definition.lets.items()))
    rules = ((node.name, program.references.get(node)) for node in named)
    # In `rate: member.rate` the field is not the rule.
    return {shared.get(name, name) if used else f".{name}": used for name, used in rules}


@dataclass(frozen=True)
class Side:
    """A rule's formula, or one of its conditions. The names that it uses stand for any values at all."""

    program: Program
    rule: str
    source: Source
    # The name that both sides go by, for each rule that they call differently.
    aliases: Mapping[str, str] = field(default_factory=dict)
    # Rules that are replaced by their own formulas.
    written_out: frozenset[str] = frozenset()
    # Names that need not equal their formulas, because a `with` on either side can give them other values.
    replaced: frozenset[str] = frozenset()
    admits: Admits = lambda table, column, value: True
    limits: Limits = ()

    @property
    def definition(self) -> Definition:
        return self.program.definitions[self.rule]

    @property
    def type(self) -> Type:
        return self.type_of(parse(self.source))

    def type_of(self, node: nodes.Node) -> Type:
        if not (found := node.type if isinstance(node, nodes.Literal) else self.program.node_types.get(node)):
            raise Undecidable
        return found

    def shared(self, name: str) -> str:
        return self.aliases.get(name, name)

    def own_name(self, shared: str) -> str | None:
        """What this side calls a rule, if it has the rule."""
        name = next((name for name, alias in self.aliases.items() if alias == shared), shared)
        return name if name in self.program.definitions and self.shared(name) == shared else None

    def has_checks(self, rule: str) -> bool:
        definition = self.program.definitions[rule]
        return bool(definition.warns or (definition.requires and not self._keeps_its_bounds(rule)))

    def is_constant(self, name: str) -> bool:
        """Whether the name is sure to have a value."""
        if not (rule := self.program.definitions.get(name)) or rule.level or name in self.replaced:
            return False
        is_literal = all(isinstance(node, _LITERAL_PARTS) for node in parse(rule.formula).walk())
        return is_literal and (not rule.requires or self._keeps_its_bounds(name))

    def _keeps_its_bounds(self, name: str) -> bool:
        is_steady = self.program.reach(name).isdisjoint({*self.replaced, *self.program.inputs})
        if self.program.definitions[name].level or not is_steady:
            return False
        return _is_sound(self.program, name)

    def own_nodes(self) -> Iterator[nodes.Node]:
        return iter(_with_lets(parse(self.source), tuple(self.definition.lets.items())))

    def all_nodes(self) -> Iterator[nodes.Node]:
        yield from self.own_nodes()
        for rule in map(self.program.definitions.__getitem__, sorted(self.written_out)):
            yield from _with_lets(parse(rule.formula), tuple(rule.lets.items()))

    def names_in(self, definition: Definition, source: Source | None = None) -> Mapping[str, str | None]:
        """By shared name, the rules, fields and inputs that a text names. For a rule, also its name here."""
        return _names_in(self.program, definition.name.text, source, tuple(self.aliases.items()))

    def free_names(self) -> dict[str, str | None]:
        names = dict(self.names_in(self.definition, self.source))
        for rule in self.written_out:
            names |= self.names_in(self.program.definitions[rule])
        return {name: rule for name, rule in names.items() if rule not in self.written_out}

    def _built_from(self, rule: str, stops: set[str]) -> set[str]:
        """What a rule comes down to, following its uses no further than `stops`."""
        queue, seen, found = [rule], {rule}, set()
        while queue:
            for name, used in self.names_in(self.program.definitions[queue.pop()]).items():
                if used is None or name in stops:
                    found.add(name)
                elif used not in seen:
                    seen.add(used)
                    queue.append(used)
        return found

    def stand_ins(self, other: "Side") -> set[str]:
        """Rules that may only restate what is said another way, and so cannot be given values freely."""
        ours, theirs = self.free_names(), other.free_names()
        named, one_sided = {*ours, *theirs}, ours.keys() ^ theirs.keys()
        # What each rule that only one side names is directly made of.
        our_own, their_own = (
            [side._parts(rule) for name, rule in names.items() if rule and name in one_sided]
            for side, names in ((self, ours), (other, theirs))
        )

        def restates(name: str, rule: str) -> bool:
            basis, parts = self._built_from(rule, named), self._parts(rule)
            if name in one_sided:
                has_twin = any(parts == other._parts(each) for each in theirs.values() if each)
                return basis <= named or has_twin or not all(map(parts.isdisjoint, their_own))
            if self.text_of(rule) != other.text_of(theirs[name]):
                return False
            has_twin = bool(parts) and parts in (*our_own, *their_own)
            return has_twin or (basis <= named and not basis.isdisjoint(one_sided))

        return {rule for name, rule in ours.items() if rule and restates(name, rule)}

    def _parts(self, rule: str) -> set[str]:
        return set(self.names_in(self.program.definitions[rule]))

    def text_of(self, rule: str | None) -> list[str]:
        definition = self.program.definitions.get(rule or "")
        return [source.text for source in (definition.formula, *definition.lets.values())] if definition else []

    def writing_out(self, names: set[str]) -> "Side":
        return replace(self, written_out=self.written_out | names)
