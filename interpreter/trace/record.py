"""One row's path through a formula: the parts that counted, the branches taken, and the legs that won."""

import re
from collections.abc import Iterator

from interpreter import frozen
from interpreter.display import show
from interpreter.runtime import flags as fl
from interpreter.runtime.evaluation import Cell
from interpreter.runtime.many import Many
from interpreter.runtime.scope import Scope
from interpreter.runtime.values import Column, Value
from interpreter.syntax import nodes
from interpreter.types import Type

# Quoted text, which stays as it is, or a run of spaces and comments.
_TEXT_OR_GAP = re.compile(r'("[^"\n]*")|(?:\s|#[^\n]*)+')


@frozen
class Contest:
    """A `max` or a `min` of several legs. More than one winner is a tie."""

    call: nodes.Call
    winners: tuple[nodes.Node, ...]


def source_text(node: nodes.Node) -> str:
    return _on_one_line(node.span.text)


def _on_one_line(text: str) -> str:
    return _TEXT_OR_GAP.sub(lambda match: match[1] or " ", text).strip()


def summary(value: Value, cell: Cell, type_: Type, row: int) -> str:
    if cell.fault or cell.needs:
        return "error" if cell.fault else "not given"
    if cell.value is not None:
        return show(cell.value, type_)
    if isinstance(value, Many):
        noun = "value" if isinstance(value.items, Column) else "row"
        return f"{value.counts[row]:,} {noun}{'' if value.counts[row] == 1 else 's'}"
    return ""


@frozen
class Reading:
    scope: Scope
    row: int

    def cell(self, node: nodes.Node) -> Cell:
        value = self.scope.record.get(node)
        return Cell() if value is None else self.scope.run.cell(value, self.row)

    def counted(self, node: nodes.Node) -> list[nodes.Node]:
        """The operands that this row's value came from. Other rows may have needed more of them."""
        match node:
            case nodes.Conditional():
                verdict = self.cell(node.condition).value
                return [node.condition, *([] if verdict is None else [node.then if verdict else node.otherwise])]
            case nodes.Binary(operator="and" | "or"):
                settled = self.cell(node.left).value is not (node.operator == "and")
                return [node.left] if settled else [node.left, node.right]
            case nodes.Binary(operator="otherwise"):
                given = self.scope.record[node.left]
                return [node.left, node.right] if fl.lacking(given.flags, given.size)[self.row] else [node.left]
            case nodes.Comprehension():
                return [node.clauses[0].source]
            case nodes.Grouping():
                return [node.table]
            case nodes.Record(fields=bindings) | nodes.Application(bindings=bindings):
                return [binding.value for binding in bindings]
        return list(node.children())

    def walk(self, node: nodes.Node) -> Iterator[nodes.Node]:
        if node in self.scope.record:
            yield node
            for operand in self.counted(node):
                yield from self.walk(operand)

    def contests(self, tree: nodes.Node) -> Iterator[Contest]:
        for node in self.walk(tree):
            if isinstance(node, nodes.Call) and node.function in ("max", "min") and len(node.arguments) > 1:
                best = self.cell(node).value
                if best is not None:
                    yield Contest(node, tuple(leg for leg in node.arguments if self.cell(leg).value == best))

    def branches(self, tree: nodes.Node) -> Iterator[tuple[nodes.Node, bool]]:
        for node in self.walk(tree):
            if isinstance(node, nodes.Conditional) and (verdict := self.cell(node.condition).value) is not None:
                yield node.condition, bool(verdict)

    def filled(self, node: nodes.Node) -> str:
        """The formula with values in place of names and totals, and an ellipsis for each part that did not count."""
        return _on_one_line(self._filled(node))

    def _filled(self, node: nodes.Node) -> str:
        record, types = self.scope.record, self.scope.run.program.node_types
        looks_up = isinstance(node, nodes.Name | nodes.Field | nodes.Lookup | nodes.Application)
        reduces = isinstance(node, nodes.Call) and not all(isinstance(record.get(a), Column) for a in node.arguments)
        if (looks_up or reduces) and isinstance(value := record.get(node), Column):
            text = summary(value, self.cell(node), types[node], self.row)
            return f'"{text}"' if isinstance(self.cell(node).value, str) else text
        if looks_up or node not in record or isinstance(node, nodes.Comprehension | nodes.Grouping | nodes.Literal):
            return source_text(node)
        if isinstance(node, nodes.Binary) and node.left.span == node.span:
            # The links of `a <= b <= c` share one span and an operand, so they are written out in full.
            return " and ".join(self._link(link) for link in self.counted(node))
        operands, counted = self._operands(node), self.counted(node)
        text, position, pieces = node.span.source.text, node.span.start, []
        for operand in operands:
            pieces += [text[position : operand.span.start], self._filled(operand) if operand in counted else "…"]
            position = operand.span.end
        return "".join(pieces) + text[position : node.span.end]

    def _link(self, node: nodes.Node) -> str:
        assert isinstance(node, nodes.Binary)
        if node.operator == "and":
            return self._filled(node)
        return f"{self._filled(node.left)} {node.operator} {self._filled(node.right)}"

    def _operands(self, node: nodes.Node) -> list[nodes.Node]:
        if isinstance(node, nodes.Record):
            return [binding.value for binding in node.fields]
        return list(node.children())
