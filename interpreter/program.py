"""A checked set of definitions: the type of everything, and what depends on what."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING

from interpreter.definitions import Definition
from interpreter.syntax.nodes import Node
from interpreter.types import RowType, Type

if TYPE_CHECKING:
    import networkx as nx


@dataclass(eq=False)
class Program:
    definitions: Mapping[str, Definition]
    inputs: Mapping[str, Type]
    types: dict[str, Type] = field(default_factory=dict)
    # For each level, the rule whose rows make it, and the type of those rows.
    level_tables: dict[str, str] = field(default_factory=dict)
    level_rows: dict[str, RowType] = field(default_factory=dict)
    # For each rule, the rules, inputs and `input.column`s that its formula names, and those that its checks name.
    uses: dict[str, set[str]] = field(default_factory=dict)
    check_uses: dict[str, set[str]] = field(default_factory=dict)
    node_types: dict[Node, Type] = field(default_factory=dict)
    references: dict[Node, str] = field(default_factory=dict)
    # The uses that close a circle, as (user, applied rule), and the rules on it that the user's `with` replaces.
    circles: dict[tuple[str, str], frozenset[str]] = field(default_factory=dict)
    # For each name that a rule used to have, its name here.
    former_names: Mapping[str, str] = field(default_factory=dict)
    # For each rule, the length of the longest chain of rules that it ends.
    chains: dict[str, int] = field(default_factory=dict)
    # The rules that were being typed when a fault was met. One with a faulty check still has a type.
    troubled: set[str] = field(default_factory=set)
    _reach: dict[str, frozenset[str]] = field(default_factory=dict)
    _straight: dict[str, frozenset[str]] = field(default_factory=dict)

    def called(self, name: str) -> str:
        """The rule's name here, given any that it has had."""
        return self.former_names.get(name, name)

    def levels(self, level: str | None) -> list[str]:
        """The level and those that contain it, innermost first."""
        chain: list[str] = []
        while level in self.level_tables and level not in chain:
            chain.append(level)
            level = self.definitions[self.level_tables[level]].level
        return chain

    def visible(self, level: str | None) -> dict[str, Type]:
        """The type of every rule, and of every field that a row of the level can see."""
        types = dict(self.types)
        for each in reversed(self.levels(level)):
            types |= self.level_rows[each].fields
        return types

    def named(self, name: str) -> set[str]:
        """What `name` depends on directly."""
        direct = self.uses.get(name, set()) | self.check_uses.get(name, set())
        if name in self.definitions and (level := self.definitions[name].level):
            direct.add(self.level_tables[level])
        return direct

    def reach(self, name: str) -> frozenset[str]:
        """Everything else that `name` depends on, however indirectly."""
        if name not in self._reach:
            found = self._straight_reach(name)
            while more := {
                rule for user, rule in self.circles if (user == name or user in found) and rule not in found
            }:
                found = found.union(more, *map(self._straight_reach, more))
            self._reach[name] = found - {name} if name in found else found
        return self._reach[name]

    def _straight_reach(self, name: str) -> frozenset[str]:
        if name not in self._straight:
            direct = [used for used in self.named(name) if (name, used) not in self.circles]
            self._straight[name] = frozenset(direct).union(*map(self._straight_reach, direct))
        return self._straight[name]

    def reach_short_of(self, name: str, replaced: Collection[str]) -> set[str]:
        """`name` and what it depends on, stopping at each replaced rule and at each use that closes a circle."""
        found, queue = set(replaced), [name]
        while queue:
            if (each := queue.pop()) not in found:
                found.add(each)
                queue += (used for used in self.named(each) if (each, used) not in self.circles)
        return found.difference(replaced)

    def forget_reach(self) -> None:
        self._reach, self._straight = {}, {}

    @cached_property
    def graph(self) -> "nx.DiGraph[str]":
        """An edge runs from each rule, input or input column to the rules whose formulas name it.

        A use that closes a circle is left out, so that the graph can be laid out in order.
        """
        import networkx as nx  # slow to import, and evaluation does without it

        graph: nx.DiGraph[str] = nx.DiGraph()
        graph.add_nodes_from(self.definitions)
        graph.add_edges_from((used, name) for name in self.definitions for used in sorted(self.uses[name]))
        graph.remove_edges_from((rule, user) for user, rule in self.circles)
        return graph
