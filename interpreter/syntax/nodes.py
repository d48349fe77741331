"""The tree of a formula. Nodes compare by identity, so they can key the checker's and the evaluator's records."""

from collections.abc import Iterator
from dataclasses import dataclass

from interpreter.display import Plain
from interpreter.problems import Span
from interpreter.types import Scalar


@dataclass(eq=False, repr=False)
class Node:
    span: Span

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self.span.text!r})"

    def children(self) -> Iterator["Node"]:
        for part in vars(self).values():
            if isinstance(part, Node):
                yield part
            elif isinstance(part, tuple):
                yield from part

    def walk(self) -> Iterator["Node"]:
        waiting = [self]
        while waiting:
            yield (node := waiting.pop())
            waiting += [*node.children()][::-1]


@dataclass(eq=False, repr=False)
class Literal(Node):
    value: Plain
    type: Scalar


@dataclass(eq=False, repr=False)
class Name(Node):
    name: str


@dataclass(eq=False, repr=False)
class Field(Node):
    row: Node
    name: str


@dataclass(eq=False, repr=False)
class Lookup(Node):
    table: Node
    key: Node


@dataclass(eq=False, repr=False)
class Unary(Node):
    operator: str
    operand: Node


@dataclass(eq=False, repr=False)
class Binary(Node):
    """Arithmetic, a comparison, `and`, `or`, `in` or `otherwise`."""

    operator: str
    left: Node
    right: Node


@dataclass(eq=False, repr=False)
class Conditional(Node):
    condition: Node
    then: Node
    otherwise: Node


@dataclass(eq=False, repr=False)
class Call(Node):
    function: str
    arguments: tuple[Node, ...]


@dataclass(eq=False, repr=False)
class Listing(Node):
    items: tuple[Node, ...]


@dataclass(eq=False, repr=False)
class Binding(Node):
    """`name: value` in a record, or `name = value` after `with`."""

    name: str
    value: Node


@dataclass(eq=False, repr=False)
class Record(Node):
    fields: tuple[Binding, ...]


@dataclass(eq=False, repr=False)
class Clause(Node):
    variable: str
    source: Node
    condition: Node | None


@dataclass(eq=False, repr=False)
class Comprehension(Node):
    body: Node
    clauses: tuple[Clause, ...]
    order: Node | None


@dataclass(eq=False, repr=False)
class Grouping(Node):
    table: Node
    keys: tuple[Name, ...]
    into: str | None


@dataclass(eq=False, repr=False)
class Application(Node):
    rule: Name
    bindings: tuple[Binding, ...]


COMPARISONS = ("<", "<=", ">", ">=", "==", "!=")
