"""From the text of a formula to its tree."""

from functools import reduce
from itertools import pairwise
from typing import TYPE_CHECKING, Any
from weakref import WeakKeyDictionary

from interpreter.problems import LanguageError, Problem, Source, Span
from interpreter.syntax import nodes
from interpreter.syntax.literals import read_literal

if TYPE_CHECKING:
    from interpreter.syntax.grammar import Outline

MAX_DEPTH = 100
MAX_LENGTH = 50_000
KEYWORDS = frozenset(
    {"and", "by", "else", "false", "for", "group", "if", "in", "into", "not", "or", "otherwise", "sorted"}
    | {"then", "true", "with"}
)

# Outlines by their text, which a caller may have kept from an earlier run. They spare it loading the grammar.
known_outlines: dict[str, "Outline"] = {}
_trees: WeakKeyDictionary[Source, nodes.Node] = WeakKeyDictionary()


def parse(source: Source) -> nodes.Node:
    """The tree of `source`. Editions share their unchanged sources, and so parse each once."""
    if (tree := _trees.get(source)) is None:
        # The spans hold a twin of the source: holding the key itself would keep the entry alive for ever.
        tree = _trees[source] = _build(outline_of(source), Source(source.text, source.origin), 0)
    return tree


def outline_of(source: Source) -> "Outline":
    if found := known_outlines.get(source.text):
        return found
    if len(source.text) > MAX_LENGTH:
        message = f"The formula is over {MAX_LENGTH:,} characters long."
        raise LanguageError(Problem(message, Span(source, 0, 1), "Split it into several rules."))
    from interpreter.syntax.grammar import outline  # slow to import

    return outline(source, MAX_DEPTH)


def _build(outline: "Outline", source: Source, depth: int) -> Any:
    """A token comes back as its span."""
    kind, start, end, *inner = outline
    span = Span(source, start, end)
    if kind.isupper():
        return span
    if depth + (len(inner) // 2 if kind == "chain" else 0) > MAX_DEPTH:
        message = f"The formula nests more than {MAX_DEPTH} deep."
        raise LanguageError(Problem(message, span, "Give its parts names with `let`."))
    parts: list[Any] = [part and _build(part, source, depth + 1) for part in inner]
    match kind:
        case "literal":
            try:
                return nodes.Literal(span, *read_literal(inner[0][0], parts[0].text))
            except ValueError as error:
                raise LanguageError(Problem(f"`{span.text}` is not possible: {error}.", span)) from None
        case "name":
            return _name(parts[0])
        case "names":
            return tuple(map(_name, parts))
        case "field":
            return nodes.Field(span, parts[0], parts[1].text)
        case "lookup":
            return nodes.Lookup(span, *parts)
        case "unary":
            return nodes.Unary(span, parts[0].text, parts[1])
        case "binary":
            return nodes.Binary(span, parts[1].text, parts[0], parts[2])
        case "otherwise":
            return nodes.Binary(span, "otherwise", *parts)
        case "membership":
            return nodes.Binary(span, "in", *parts)
        case "exclusion":
            return nodes.Unary(span, "not", nodes.Binary(span, "in", parts[0], parts[2]))
        case "chain":
            return _chain(span, parts[::2], parts[1::2])
        case "conditional":
            return nodes.Conditional(span, *parts)
        case "call":
            return nodes.Call(span, parts[0].text, tuple(parts[1:]))
        case "listing":
            return nodes.Listing(span, tuple(parts))
        case "entry" | "binding":
            return nodes.Binding(span, parts[0].text, parts[1])
        case "record":
            return nodes.Record(span, tuple(parts))
        case "clause":
            return nodes.Clause(span, parts[0].text, parts[1], parts[2])
        case "comprehension":
            return nodes.Comprehension(span, parts[0], tuple(parts[1:-1]), parts[-1])
        case "grouping":
            return nodes.Grouping(span, parts[0], parts[1], parts[2] and parts[2].text)
        case _:
            return nodes.Application(span, _name(parts[0]), tuple(parts[1:]))


def _name(token: Span) -> nodes.Name:
    return nodes.Name(token, token.text)


def _chain(span: Span, operands: list[nodes.Node], operators: list[Span]) -> nodes.Node:
    """`a <= b <= c` means `a <= b and b <= c`."""
    # A middle operand is used twice, so chains within chains would double the work at each level.
    for inner in (node for operand in operands[1:-1] for node in operand.walk()):
        if isinstance(inner, nodes.Binary) and inner.operator == "and" and inner.left.span is inner.span:
            message = "A chain of comparisons cannot stand in the middle of another."
            raise LanguageError(Problem(message, inner.span, "Give it a name with `let`."))
    links = [
        nodes.Binary(span, operator.text, left, right)
        for operator, (left, right) in zip(operators, pairwise(operands), strict=True)
    ]
    return reduce(lambda left, right: nodes.Binary(span, "and", left, right), links)
