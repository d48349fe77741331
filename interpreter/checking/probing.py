"""What a word means, and which words could stand there, at a place in a formula that need not be finished.

The text round the place is read as tokens. The pieces that matter, such as a loop's table, go to the checker itself.
"""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace

from interpreter.checking.checker import Checker
from interpreter.checking.inference import AlreadyReported, Inference
from interpreter.definitions import Definition
from interpreter.functions import FUNCTIONS
from interpreter.problems import LanguageError, Source
from interpreter.program import Program
from interpreter.syntax.parser import KEYWORDS, parse
from interpreter.types import ManyType, RowType, Type

# Text and comments are one token each, and a word that is fast to a number, as in `5bp`, is part of it.
_TOKEN = re.compile(r'"[^"\n]*"?|#[^\n]*|\$[0-9]+(?:,[0-9]{3})+|\w+|[=!<>]=|\S')
_STEP = {**dict.fromkeys("([{", 1), **dict.fromkeys(")]}", -1)}


@dataclass(frozen=True)
class Meaning:
    """A rule, input, level or function; or a column, field, entry, let or variable, with what it belongs to."""

    kind: str
    name: str
    owner: str = ""
    type: Type | None = field(default=None, compare=False)
    # For a variable, where in the formula its `for` names it.
    start: int = 0


def words(text: str) -> Iterator[re.Match[str]]:
    return (token for token in _TOKEN.finditer(text) if token[0].isidentifier())


def members(program: Program, row: RowType) -> dict[str, Meaning]:
    """What can follow a row and a dot. The innermost level has the last word."""
    found: dict[str, Meaning] = {}
    for level in reversed(program.levels(row.level)):
        found |= _rules(program, level) | _fields(program.level_rows.get(level, RowType({})))
    return found | _fields(row)


def _rules(program: Program, level: str | None) -> dict[str, Meaning]:
    names = (name for name, each in program.definitions.items() if each.level == level)
    return {name: Meaning("rule", name, type=program.types.get(name)) for name in names}


def _fields(row: RowType) -> dict[str, Meaning]:
    kind, owner = ("column", row.input) if row.input else ("field", row.level or "")
    return {name: Meaning(kind, name, owner, type_) for name, type_ in row.fields.items()}


class Probe:
    """At the word of `text` that holds `offset`. `text` is a formula of `definition`, which need not be in force."""

    def __init__(self, program: Program, definition: Definition, text: str, offset: int) -> None:
        self.program, self.text = program, text
        self.definition = definition if definition.level in program.level_rows else replace(definition, per=None)
        self.tokens = [token for token in _TOKEN.finditer(text) if not token[0].startswith("#")]
        self.at = next((i for i, token in enumerate(self.tokens) if token.start() <= offset < token.end()), -1)

    def meaning(self) -> Meaning | None:
        word = self._word(self.at)
        if self._word(self.at + 1) == "(" and word in FUNCTIONS:
            return Meaning("function", word)
        if self._word(self.at - 1) == "for":
            return self._variables(self.at, with_own=True).get(word)
        is_label = self._word(self.at + 1) == ":" and self._word(self.at - 1) in ("{", ",")
        return None if is_label else self.names().get(word)

    def choices(self) -> list[Meaning]:
        names = list(self.names().values())
        if not names or self._row_tokens() is not None or self._word(self.at - 1) == "with":
            return names
        keywords = (Meaning("keyword", word) for word in sorted(KEYWORDS))
        return [*names, *(Meaning("function", name) for name in FUNCTIONS), *keywords]

    def names(self) -> dict[str, Meaning]:
        program, definition, before = self.program, self.definition, self._word(self.at - 1)
        if not self._word(self.at).isidentifier() or before in ("for", "into"):
            return {}
        variables = self._variables(self.at)
        if rows := self._row_tokens():
            type_ = self._type(self._source(*rows), variables)
            row = type_.element if isinstance(type_, ManyType) and before != "." else type_
            if not isinstance(row, RowType):
                return {}
            found = members(program, row)
            # The fields of a rule that is one row, such as a parameter with `values`, are its entries.
            rule = self._word(rows[1] - 1) if not (row.level or row.input) else ""
            is_rule = rule in program.definitions and rule not in (*variables, *definition.lets)
            return {name: replace(each, kind="entry", owner=rule) for name, each in found.items()} if is_rule else found
        found = {name: Meaning("input", name, type=type_) for name, type_ in program.inputs.items()}
        found |= _rules(program, None) | members(program, RowType({}, definition.level))
        if before == "with" or self._word(self.at + 1) == "=":
            return found | {name: Meaning("rule", name) for name in program.definitions}
        owner = definition.name.text
        return found | {name: Meaning("let", name, owner, self._type(name, {})) for name in definition.lets} | variables

    def _word(self, index: int) -> str:
        return self.tokens[index][0] if 0 <= index < len(self.tokens) else ""

    def _source(self, first: int, end: int) -> str:
        return self.text[self.tokens[first].start() : self.tokens[end - 1].end()] if first < end else ""

    def _beside(self, index: int, step: int) -> Iterator[int]:
        """The tokens on one side that are within the same brackets and commas. A bracketed part gives its far end."""
        depth = 0
        while word := self._word(index := index + step):
            depth += _STEP.get(word, 0) * step
            if depth < 0 or (not depth and word == ","):
                return
            if not depth:
                yield index

    def _row_tokens(self) -> tuple[int, int] | None:
        """The tokens of the row before a dot, or of the table that is being grouped by this word."""
        end = self.at - 1
        if self._word(end) != ".":
            while self._word(end) == "and":
                end -= 2
            if self._word(end) != "by":
                return None
        first = end
        for index in self._beside(end, -1):
            word, following = self._word(index), self._word(first)
            is_part = word in "([{" or (word.isidentifier() and word not in KEYWORDS)
            if not (is_part if first == end or following in ".[(" else word == "."):
                break
            first = index
        return (first, end) if self._word(self.at - 1) == "." or self._word(first - 1) == "group" else None

    def _variables(self, index: int, with_own: bool = False) -> dict[str, Meaning]:
        """Those of the loops round a token, outermost first. A clause sees only the clauses before it."""
        left = [index, *self._beside(index, -1)]
        opening = left[-1] - 1
        while self._word(opening) == ",":
            opening = [opening, *self._beside(opening, -1)][-1] - 1
        found = self._variables(opening) if opening >= 0 else {}
        level = list(self._beside(left[-1] - 1, 1))
        clauses = [each for each in level if self._word(each) == "for" and self._word(each + 2) == "in"]
        for start in clauses:
            ends = (each for each in level if each > start + 2 and self._word(each) in ("for", "if", "sorted"))
            end = next(ends, level[-1] + 1)
            if clauses[0] < index < end and not (with_own and start < index):
                break
            table, name = self._type(self._source(start + 3, end), found), self.tokens[start + 1]
            element = table.element if isinstance(table, ManyType) else None
            found[name[0]] = Meaning("variable", name[0], self.definition.name.text, element, name.start())
        return found

    def _type(self, text: str, variables: dict[str, Meaning]) -> Type | None:
        known, name = self.program, self.definition.name.text
        scratch = replace(known, types=dict(known.types), level_rows=dict(known.level_rows), node_types={})
        scratch.uses, scratch.check_uses = known.uses | {name: set()}, dict(known.check_uses)
        scratch.references = {}
        scratch.forget_reach()
        types = {name: each.type for name, each in variables.items() if each.type}
        with suppress(AlreadyReported, LanguageError):
            return Inference(Checker(scratch, lambda name: ""), self.definition).infer(parse(Source(text)), types)
        return None
