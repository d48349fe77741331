"""The two formulas under comparison, and which of the rules they name must be written out."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import lru_cache

from interpreter.checking.program import Program
from interpreter.definitions import Definition
from interpreter.problems import Source
from interpreter.syntax import nodes
from interpreter.syntax.parser import parse
from interpreter.types import Type

# Functions that have a value whenever their arguments do. `max` and `min` of several legs do too.
_SAFE = {"abs", "all", "any", "assessed", "cents", "changes", "concat", "count", "given", "sum", "whole_cents"}


def can_fail(node: nodes.Node) -> bool:
    """Whether this step can be left without a value although its operands have theirs."""
    match node:
        case nodes.Call(function="max" | "min"):
            return len(node.arguments) == 1
        case nodes.Call():
            return node.function not in _SAFE
        case nodes.Binary(operator="/", right=divisor):
            return not (isinstance(divisor, nodes.Literal) and divisor.value)
    return isinstance(node, nodes.Lookup)


def tested_part(node: nodes.Node) -> nodes.Node | None:
    """What `given`, `assessed` or `otherwise` allows to be missing."""
    match node:
        case nodes.Call(function="given" | "assessed", arguments=(part, *_)):
            return part
        case nodes.Binary(operator="otherwise", left=part):
            return part
    return None


class Undecidable(Exception):
    """The attempt is given up. That is no evidence either way."""


def _with_lets(tree: nodes.Node, lets: Mapping[str, Source]) -> Iterator[nodes.Node]:
    """Every node of a tree, and of the `let`s that it needs."""
    queue, seen = [tree], set()
    while queue:
        for node in queue.pop().walk():
            yield node
            if isinstance(node, nodes.Name) and node.name in lets and node.name not in seen:
                seen.add(node.name)
                queue.append(parse(lets[node.name]))


@lru_cache(maxsize=2048)
def _named_nodes(tree: nodes.Node, lets: tuple[tuple[str, Source], ...]) -> list[nodes.Name | nodes.Field]:
    parts = list(_with_lets(tree, dict(lets)))
    local = {*dict(lets), *(node.variable for node in parts if isinstance(node, nodes.Clause))}
    return [n for n in parts if isinstance(n, nodes.Field) or (isinstance(n, nodes.Name) and n.name not in local)]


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

    @property
    def definition(self) -> Definition:
        return self.program.definitions[self.rule]

    @property
    def type(self) -> Type:
        return self.program.node_types[parse(self.source)]

    def shared(self, name: str) -> str:
        return self.aliases.get(name, name)

    def all_nodes(self) -> Iterator[nodes.Node]:
        for tree, definition in self._trees():
            yield from _with_lets(tree, definition.lets)

    def _trees(self) -> Iterator[tuple[nodes.Node, Definition]]:
        yield parse(self.source), self.definition
        for rule in map(self.program.definitions.__getitem__, sorted(self.written_out)):
            yield parse(rule.formula), rule

    def beneath(self, tree: nodes.Node, definition: Definition) -> Iterator[nodes.Node]:
        """Every node of one part of a rule, with the `let`s and the written-out rules that it needs."""
        queue, seen = [(tree, definition)], set()
        while queue:
            tree, definition = queue.pop()
            for node in _with_lets(tree, definition.lets):
                yield node
                if (name := self.program.references.get(node)) in self.written_out and name not in seen:
                    seen.add(name)
                    rule = self.program.definitions[name]
                    queue.append((parse(rule.formula), rule))

    def tested_names(self) -> set[str]:
        """What the formula itself expects may be missing. A row is left out in favour of its field."""
        tests = [
            (part, definition)
            for tree, definition in self._trees()
            for node in _with_lets(tree, definition.lets)
            if (part := tested_part(node))
        ]
        parts = [node for test in tests for node in self.beneath(*test)]
        rows = {node.row for node in parts if isinstance(node, nodes.Field)}
        return {self.shared(n.name) for n in parts if isinstance(n, nodes.Name | nodes.Field) and n not in rows}

    def _names(self, definition: Definition, source: Source | None = None) -> dict[str, str | None]:
        """By shared name, the rules, fields and inputs that a text names. For a rule, also its name here."""
        named = _named_nodes(parse(source or definition.formula), tuple(definition.lets.items()))
        return {self.shared(node.name): self.program.references.get(node) for node in named}

    def free_names(self) -> dict[str, str | None]:
        names = self._names(self.definition, self.source)
        for rule in self.written_out:
            names |= self._names(self.program.definitions[rule])
        return {name: rule for name, rule in names.items() if rule not in self.written_out}

    def _built_from(self, rule: str, stops: set[str]) -> set[str]:
        """What a rule comes down to, following its uses no further than `stops`."""
        queue, seen, found = [rule], {rule}, set()
        while queue:
            for name, used in self._names(self.program.definitions[queue.pop()]).items():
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
            if self._text(rule) != other._text(theirs[name]):
                return False
            has_twin = bool(parts) and parts in (*our_own, *their_own)
            return has_twin or (basis <= named and not basis.isdisjoint(one_sided))

        return {rule for name, rule in ours.items() if rule and restates(name, rule)}

    def _parts(self, rule: str) -> set[str]:
        return set(self._names(self.program.definitions[rule]))

    def _text(self, rule: str | None) -> list[str]:
        definition = self.program.definitions.get(rule or "")
        return [source.text for source in (definition.formula, *definition.lets.values())] if definition else []

    def written_texts(self) -> tuple[tuple[str, ...], ...]:
        return tuple((rule, *self._text(rule)) for rule in sorted(self.written_out))

    def writing_out(self, names: set[str]) -> "Side":
        return replace(self, written_out=self.written_out | names)
