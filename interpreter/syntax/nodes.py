"""The tree of a formula. Nodes compare by identity, so they can key the checker's and the evaluator's records."""

from collections.abc import Iterator

from interpreter import entity
from interpreter.display import Plain
from interpreter.problems import Span
from interpreter.types import Scalar


@entity
class Node:
    span: Span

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


@entity
class Literal(Node):
    value: Plain
    type: Scalar


@entity
class Name(Node):
    name: str


@entity
class Field(Node):
    row: Node
    name: str


@entity
class Lookup(Node):
    table: Node
    key: Node


@entity
class Unary(Node):
    operator: str
    operand: Node


@entity
class Binary(Node):
    """Arithmetic, a comparison, `and`, `or`, `in` or `otherwise`."""

    operator: str
    left: Node
    right: Node


@entity
class Conditional(Node):
    condition: Node
    then: Node
    otherwise: Node


@entity
class Call(Node):
    function: str
    arguments: tuple[Node, ...]


@entity
class Listing(Node):
    items: tuple[Node, ...]


@entity
class Binding(Node):
    """`name: value` in a record, or `name = value` after `with`."""

    name: str
    value: Node


@entity
class Record(Node):
    fields: tuple[Binding, ...]


@entity
class Clause(Node):
    variable: str
    source: Node
    condition: Node | None


@entity
class Comprehension(Node):
    body: Node
    clauses: tuple[Clause, ...]
    order: Node | None


@entity
class Grouping(Node):
    table: Node
    keys: tuple[Name, ...]
    into: str | None


@entity
class Application(Node):
    rule: Name
    bindings: tuple[Binding, ...]


COMPARISONS = ("<", "<=", ">", ">=", "==", "!=")
