"""Formulas that parse, but probably do not say what their author meant."""

import re
from collections.abc import Collection, Iterator
from itertools import pairwise

from interpreter.problems import LanguageError, Problem, Source, Span
from interpreter.program import Program
from interpreter.syntax import nodes
from interpreter.syntax.parser import parse
from interpreter.types import AMOUNTS, Scalar


def parsed(source: Source) -> nodes.Node | None:
    try:
        return parse(source)
    except LanguageError:
        return None


def comments(source: Source) -> list[Span]:
    return [Span(source, *match.span(1)) for match in re.finditer(r'"[^"\n]*"|(#[^\n]*)', source.text) if match[1]]


def continuation(comment: str, names: Collection[str]) -> str:
    """The end of a comment, where it reads as more of the formula: `+ $100` in `# the base + $100`."""
    for operator in list(re.finditer(r"(?<=[\s#])[-+*/] ", comment))[:10]:
        rest = comment[operator.start() :].partition("#")[0].strip()
        parts = list(tree.walk()) if (tree := parsed(Source(f"0 {rest}"))) else []
        used = [part.name for part in parts if isinstance(part, nodes.Name)]
        # `# Rule 4 - 2019` is prose, and `# 2% + 1%` is the working of what stands before it.
        is_working = re.search(r"[0-9%)]\s*$", comment[: operator.start()])
        if parts and not is_working and all(name in names for name in used) and (used or re.search(r"[$%]", rest)):
            return rest
    return ""


def formula_doubts(source: Source) -> Iterator[Problem]:
    if not (tree := parsed(source)):
        return
    parts = list(tree.walk())
    amounts = {part for part in parts if isinstance(part, nodes.Literal) and part.type in AMOUNTS}
    spans = sorted((each.span for each in amounts), key=lambda span: span.start)
    yield from _split_numbers(source, spans)
    for span in spans:
        if re.fullmatch(r"\$[1-9][0-9]{0,2}\.[0-9]{2}0", span.text):
            hint = f"Write `{span.text.replace('.', '')}` for thousands, or else `{span.text[:-1]}`."
            yield Problem(f"`{span.text}` is read as {span.text[:-1]}.", span, hint)
    if re.fullmatch(r"\s*\(\s*\$?[0-9][0-9,.]*[%a-z ]*\)\s*", source.text) and amounts:
        hint = f"Write `-{spans[0].text}` for a negative amount, or else `{spans[0].text}`."
        yield Problem("Parentheses do not make an amount negative.", source.span, hint)
    for part in parts:
        if isinstance(part, nodes.Binary) and re.fullmatch(_NOT_A_DATE, part.span.text):
            yield Problem(f"`{part.span.text}` is read as arithmetic.", part.span, "Write a date as YYYY-MM-DD.")
        if isinstance(part, nodes.Conditional):
            yield from _zero_fallback(part.otherwise, "else")
        elif isinstance(part, nodes.Binary) and part.operator == "otherwise":
            yield from _zero_fallback(part.right, "otherwise")


_NOT_A_DATE = r"(19|20)\d\d([-/])\d\d?\2\d\d?|\d\d?([-/])\d\d?\3(19|20)\d\d"


def _split_numbers(source: Source, amounts: list[Span]) -> Iterator[Problem]:
    runs: list[list[Span]] = []
    for left, right in pairwise(amounts):
        if source.text[left.end : right.start] == "," and re.fullmatch(r"\$?[0-9,]+", left.text):
            if runs and runs[-1][-1] is left:
                runs[-1].append(right)
            else:
                runs.append([left, right])
    for run in runs:
        span = Span(source, run[0].start, run[-1].end)
        if re.fullmatch(r"[1-9][0-9]{0,2}(,[0-9]{2,3})*,[0-9]{3}(?![0-9])[^,]*", span.text):
            whole = span.text.replace(",", "")
        # `[1,2]` is a fair way to write a list, but not in a formula whose other commas have a space.
        elif re.fullmatch(r"\$?[0-9]+,[0-9][0-9% bp]*", span.text) and (span.text[0] == "$" or ", " in source.text):
            whole = span.text.replace(",", ".")
        else:
            continue
        apart = ", ".join(each.text for each in run)
        hint = f"Write `{whole}` for one number, or `{apart}` for {len(run)}."
        yield Problem(f"`{span.text}` is read as {len(run)} numbers.", span, hint)


def _zero_fallback(fallback: nodes.Node, word: str) -> Iterator[Problem]:
    """Nobody adds to zero on purpose: in `a otherwise $0 + b`, the `b` was meant for both cases."""
    while isinstance(fallback, nodes.Binary) and fallback.operator in ("+", "-"):
        first = fallback.left
        is_zero = isinstance(first, nodes.Literal) and first.value == 0
        if is_zero and first.span.source.text[: first.span.start].rstrip().endswith(word):
            span = Span(first.span.source, first.span.end, fallback.span.end)
            opening = "if … then … else" if word == "else" else "… otherwise"
            hint = f"To count it in both cases, put parentheses round `{opening} {first.span.text}`. Or drop the zero."
            yield Problem(f"`{span.text.strip()}` counts only after `{word}`.", span, hint)
        fallback = first


def fields_read(program: Program, rule: str) -> set[str] | None:
    """Which fields of a row the other rules can read. None if it may be any."""
    mentions = {node for node, name in program.references.items() if name == rule}
    read: set[str] = set()
    for node in program.node_types:
        if isinstance(node, nodes.Field) and node.row in mentions:
            read.add(node.name)
            mentions.remove(node.row)
        elif isinstance(node, nodes.Lookup) and node.table in mentions:
            if not (isinstance(key := program.node_types[node.key], Scalar) and key.options):
                return None
            read |= key.options
            mentions.remove(node.table)
    return None if mentions else read
