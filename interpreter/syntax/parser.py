"""Parsing a formula, with errors that point at the place."""

import re
from functools import cache, reduce
from itertools import pairwise
from pathlib import Path
from typing import Any
from weakref import WeakKeyDictionary

from lark import Lark, Token, Tree, UnexpectedInput, UnexpectedToken

from interpreter.problems import LanguageError, Problem, Source, Span
from interpreter.syntax import nodes
from interpreter.syntax.literals import read_literal

MAX_DEPTH = 100
MAX_LENGTH = 50_000
KEYWORDS = frozenset(
    {"and", "by", "else", "false", "for", "group", "if", "in", "into", "not", "or", "otherwise", "sorted"}
    | {"then", "true", "with"}
)

_EXPECTED = {
    "THEN": "`if` needs `then` after its condition.",
    "ELSE": "Every `if` needs an `else`.",
    "RPAR": "A `)` or an operator may be missing.",
    "RSQB": "A `]` or an operator may be missing.",
    "RBRACE": "A `}` or a comma may be missing.",
    "MONEY": "A value or a name belongs here.",
}
_MISTAKES = {
    "=": "To compare two values, write `==`.",
    "'": 'Put text in double quotes, as in "red".',
    "^": "There is no power operator: use `power` or `sqrt`.",
    "if": "Put the `if … then … else …` in parentheses.",
}


@cache
def _parser() -> Lark:
    grammar = Path(__file__).with_name("grammar.lark").read_text(encoding="utf-8")
    return Lark(grammar, parser="lalr", lexer="basic", propagate_positions=True, maybe_placeholders=True)


_trees: WeakKeyDictionary[Source, nodes.Node] = WeakKeyDictionary()


def parse(source: Source) -> nodes.Node:
    """The tree of `source`. Editions share their unchanged sources, and so parse each once."""
    if source not in _trees:
        if len(source.text) > MAX_LENGTH:
            message = f"The formula is over {MAX_LENGTH:,} characters long."
            raise LanguageError(Problem(message, Span(source, 0, 1), "Split it into several rules."))
        try:
            tree = _parser().parse(source.text)
        except UnexpectedInput as error:
            raise LanguageError(_syntax_problem(source, error)) from None
        # The spans hold a twin of the source: holding the key itself would keep the entry alive for ever.
        _trees[source] = _build(tree, Source(source.text, source.origin), 0)
    return _trees[source]


def _syntax_problem(source: Source, error: UnexpectedInput) -> Problem:
    from interpreter.syntax.cures import known_slip  # a sound formula does without it

    accepted = error.accepts if isinstance(error, UnexpectedToken) else set()
    hint = next((text for token, text in _EXPECTED.items() if token in accepted), "")
    if isinstance(error, UnexpectedToken) and error.token.type == "$END":
        end = len(source.text.rstrip())
        return Problem("The formula ends too soon.", Span(source, max(end - 1, 0), end), hint)
    start = error.pos_in_stream or 0
    if slip := known_slip(source, start):
        return slip
    found = str(error.token) if isinstance(error, UnexpectedToken) else source.text[start]
    hint = "Names are in lower case." if found.isupper() else _MISTAKES.get(found, hint)
    if found == "==" and "EQUAL" in accepted:
        hint = "After `with`, write `=`."
    elif found == "=" and re.fullmatch(r"\s*[a-z]\w*\s*", source.text[:start]):
        hint += " To give the rule its value, leave out the name and the `=`."
    elif found == '"':
        hint = 'Close the text with another `"` on the same line. If it holds ` #`, write the formula under `|`.'
    span = Span(source, start, start + len(found))
    return Problem(f"`{found}` is not expected here.", span, hint or "An operator may be missing before it.")


def _build(tree: Tree[Token], source: Source, depth: int) -> Any:
    span = Span(source, tree.meta.start_pos, tree.meta.end_pos)
    if depth + (len(tree.children) // 2 if tree.data == "chain" else 0) > MAX_DEPTH:
        message = f"The formula nests more than {MAX_DEPTH} deep."
        raise LanguageError(Problem(message, span, "Give its parts names with `let`."))
    parts: list[Any] = [_build(part, source, depth + 1) if isinstance(part, Tree) else part for part in tree.children]

    def name(token: Token) -> nodes.Name:
        return nodes.Name(Span(source, token.start_pos or 0, token.end_pos or 0), str(token))

    match tree.data:
        case "literal":
            try:
                return nodes.Literal(span, *read_literal(parts[0].type, str(parts[0])))
            except ValueError as error:
                raise LanguageError(Problem(f"`{span.text}` is not possible: {error}.", span)) from None
        case "name":
            return name(parts[0])
        case "names":
            return tuple(map(name, parts))
        case "field":
            return nodes.Field(span, parts[0], str(parts[1]))
        case "lookup":
            return nodes.Lookup(span, *parts)
        case "unary":
            return nodes.Unary(span, str(parts[0]), parts[1])
        case "binary":
            return nodes.Binary(span, str(parts[1]), parts[0], parts[2])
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
            return nodes.Call(span, str(parts[0]), tuple(parts[1:]))
        case "listing":
            return nodes.Listing(span, tuple(parts))
        case "entry" | "binding":
            return nodes.Binding(span, str(parts[0]), parts[1])
        case "record":
            return nodes.Record(span, tuple(parts))
        case "clause":
            return nodes.Clause(span, str(parts[0]), parts[1], parts[2])
        case "comprehension":
            return nodes.Comprehension(span, parts[0], tuple(parts[1:-1]), parts[-1])
        case "grouping":
            return nodes.Grouping(span, parts[0], parts[1], parts[2] and str(parts[2]))
        case _:
            return nodes.Application(span, name(parts[0]), tuple(parts[1:]))


def _chain(span: Span, operands: list[nodes.Node], operators: list[Token]) -> nodes.Node:
    """`a <= b <= c` means `a <= b and b <= c`."""
    # A middle operand is used twice, so chains within chains would double the work at each level.
    for inner in (node for operand in operands[1:-1] for node in operand.walk()):
        if isinstance(inner, nodes.Binary) and inner.operator == "and" and inner.left.span is inner.span:
            message = "A chain of comparisons cannot stand in the middle of another."
            raise LanguageError(Problem(message, inner.span, "Give it a name with `let`."))
    links = [
        nodes.Binary(span, str(operator), left, right)
        for operator, (left, right) in zip(operators, pairwise(operands), strict=True)
    ]
    return reduce(lambda left, right: nodes.Binary(span, "and", left, right), links)
