"""Applying the grammar to a formula, with errors that point at the place."""

import re
from functools import cache
from pathlib import Path
from typing import Any

from lark import Lark, Token, Tree, UnexpectedInput, UnexpectedToken

from interpreter.problems import LanguageError, Problem, Source, Span

# A part of a formula, as plain data: the grammar's name for it, where it starts and ends, and then its own parts.
# A token's name is in capitals. A part that may be left out, and is, is None.
Outline = list[Any]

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


def outline(source: Source, most_depth: int) -> Outline:
    """What lies deeper has no parts."""

    def plain(part: Tree[Token] | Token, depth: int) -> Outline:
        if isinstance(part, Token):
            return [part.type, part.start_pos, part.end_pos]
        parts = (each and plain(each, depth + 1) for each in part.children if depth <= most_depth)
        return [str(part.data), part.meta.start_pos, part.meta.end_pos, *parts]

    try:
        return plain(_parser().parse(source.text), 0)
    except UnexpectedInput as error:
        raise LanguageError(_syntax_problem(source, error)) from None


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
