"""A checked set of definitions: the type of everything, and what depends on what."""

from collections.abc import Mapping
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
    _reach: dict[str, frozenset[str]] = field(default_factory=dict)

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

    def reach(self, name: str) -> frozenset[str]:
        """Everything that `name` depends on, however indirectly."""
        if name not in self._reach:
            direct = self.uses.get(name, set()) | self.check_uses.get(name, set())
            if name in self.definitions and (level := self.definitions[name].level):
                direct.add(self.level_tables[level])
            self._reach[name] = frozenset(direct).union(*map(self.reach, direct))
        return self._reach[name]

    @cached_property
    def graph(self) -> "nx.DiGraph[str]":
        """An edge runs from each rule, input or input column to the rules whose formulas name it."""
        import networkx as nx  # slow to import, and evaluation does without it

        graph: nx.DiGraph[str] = nx.DiGraph()
        graph.add_nodes_from(self.definitions)
        graph.add_edges_from((used, name) for name in self.definitions for used in sorted(self.uses[name]))
        return graph
