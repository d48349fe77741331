"""Where a part of a formula is evaluated: which rows it stands for, and what its names mean."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

from interpreter.columns.indexes import compose, identity
from interpreter.definitions import Definition
from interpreter.runtime import flags as fl
from interpreter.runtime.combine import blank
from interpreter.runtime.flags import Fault, FaultKind, Flags, Index, Mask
from interpreter.runtime.rows import Row
from interpreter.runtime.values import Value
from interpreter.syntax.nodes import Node

if TYPE_CHECKING:
    from interpreter.runtime.instance import Instance


class Scope:
    """A rule's scope has the rows of its level. Each `for` and each filter opens an inner one."""

    def __init__(
        self, instance: "Instance", definition: Definition, outer: "Scope | None" = None, index: Index | None = None
    ) -> None:
        self.instance, self.definition, self.run = instance, definition, instance.run
        self.outer = outer
        self.index: Index = identity(instance.size) if index is None else index
        self.size = len(self.index)
        self.variable: str | None = None
        self.names: dict[str, Value] = {}
        # The trace: every value worked out here, and the copy that each `with` made.
        self.record: dict[Node, Value] = {}
        self.copies: dict[Node, Instance] = {}
        self.uses: set[str] = outer.uses if outer else self.run.uses.setdefault(definition.name.text, set())

    def note_use(self, node: Node) -> None:
        """A rule that is read for no rows is not something that the result rests on."""
        if self.size and (rule := self.run.program.references.get(node)):
            self.uses.add(rule)

    def inner(self, index: Index, variable: str | None = None, value: Value | None = None) -> "Scope":
        """`index` gives, for each row of the new scope, its row in this one."""
        scope = Scope(self.instance, self.definition, self, index)
        if variable and value is not None:
            scope.variable, scope.names[variable] = variable, value
        return scope

    def rows_in(self, ancestor: "Scope | None" = None) -> Index:
        """Each row's row in an enclosing scope, or by default in the rule's own."""
        if self is ancestor or self.outer is None:
            return identity(self.size)
        return compose(self.outer.rows_in(ancestor), self.index)

    def place(self, row: int, brief: bool = False) -> str:
        bound = self.names.get(self.variable or "")
        if isinstance(bound, Row) and (place := bound.place(row)):
            return place
        if self.outer:
            return self.outer.place(int(self.index[row]), brief)
        return ", ".join(self.instance.key(row)) if brief else self.instance.place(row)


@dataclass(frozen=True)
class Site:
    """One node in one scope: what an operation needs in order to raise a fault."""

    scope: Scope
    node: Node

    @property
    def text(self) -> str:
        return " ".join(self.node.span.text.split())

    def blank(self) -> Value:
        program = self.scope.run.program
        return blank(program.node_types[self.node], self.scope.size, program)

    def fault(self, flags: Flags, rows: Mask, kind: FaultKind, message: str | Callable[[int], str]) -> Flags:
        """`flags` with a fault added on `rows`. A row that already has no value keeps its own cause."""

        def describe(row: int) -> Fault:
            text = message if isinstance(message, str) else message(row)
            return Fault(kind, self.scope.definition.name.text, self.node.span, text, self.scope.place(row))

        if not rows.any():
            return flags
        return fl.merge(flags, self.scope.run.ledger.raise_fault(rows & fl.sound(flags, len(rows)), describe))
