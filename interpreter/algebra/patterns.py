"""Which of a built-in's phrases a call takes."""

from collections.abc import Mapping, Sequence
from functools import cache

from interpreter import types as t
from interpreter.functions import FUNCTIONS
from interpreter.problems import Source
from interpreter.syntax import nodes
from interpreter.syntax.parser import parse

Slots = dict[str, Sequence[nodes.Node]]


def phrasing(node: nodes.Node, types: Mapping[nodes.Node, t.Type]) -> tuple[str, Slots] | None:
    """For a call, or `not` before one: its template, and what goes in each slot."""
    call = node.operand if isinstance(node, nodes.Unary) else node
    for pattern, template in FUNCTIONS[call.function].phrases.items() if isinstance(call, nodes.Call) else ():
        slots: Slots = {}
        if _matches(_pattern(pattern), node, types, slots):
            return template, slots
    return None


@cache
def _pattern(text: str) -> nodes.Node:
    return parse(Source(text))


def _matches(pattern: nodes.Node, node: nodes.Node, types: Mapping[nodes.Node, t.Type], slots: Slots) -> bool:
    if isinstance(pattern, nodes.Name):
        slots[pattern.name] = [node]
        if pattern.name == "each":
            return isinstance(node, nodes.Comprehension) and node.order is None
        return pattern.name != "moment" or types[node] in (t.DATE, t.TIME)
    labels = ("function", "operator", "value", "type")
    if type(pattern) is not type(node) or any(getattr(pattern, k, 0) != getattr(node, k, 0) for k in labels):
        return False
    wanted, found = list(pattern.children()), list(node.children())
    if [each.span.text for each in wanted] == ["several"]:
        slots["several"] = found
        return len(found) > 1
    return len(wanted) == len(found) and all(_matches(a, b, types, slots) for a, b in zip(wanted, found, strict=True))
