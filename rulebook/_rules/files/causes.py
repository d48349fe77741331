"""The cause behind a fault that YAML or the schema reports by its symptom: a comma, a tab, a pasted space."""

import re
from collections.abc import Iterator
from typing import Any

from interpreter.problems import Problem
from rulebook._rules.files.yaml_tree import Items, Map, Origin, Text, problem


def walk(node: Any, path: tuple[Text, ...] = ()) -> Iterator[tuple[tuple[Text, ...], Any]]:
    """Every node, with the keys that lead to it."""
    yield path, node
    if isinstance(node, Map):
        for key, value in node.items():
            yield from walk(value, (*path, key))
    elif isinstance(node, Items):
        for item in node:
            yield from walk(item, path)


def quoted(text: str) -> str:
    """As YAML, with nothing in it special."""
    return "'" + text.replace("'", "''") + "'" if re.search(r'["\\]', text) else f'"{text}"'


def split_values(tree: Map) -> Iterator[Text]:
    """Each value that a comma has cut short inside `{…}` or `[…]`, as its author meant it."""
    for _, node in walk(tree):
        runs = _runs_in_map(node) if isinstance(node, Map) else _runs_in_list(node) if isinstance(node, Items) else []
        for first, *_, last in (run for run in runs if len(run) > 1):
            start, end = first.origin, last.origin
            assert start and end
            lines = [*start.lines[start.line : end.end_line], start.lines[end.end_line][: end.end_column]]
            text = " ".join(line.strip() for line in (lines[0][start.column :], *lines[1:]))
            yield Text(
                text, Origin(start.path, start.lines, start.line, start.column, "", end.end_line, end.end_column)
            )


def split_problem(value: Text) -> Problem:
    hint = f"Write `{quoted(value)}`: inside brackets, a comma ends a value that has no quotes."
    return problem(value, f"A comma cuts `{value}` short.", hint)


def _is_plain(node: Any) -> bool:
    return isinstance(node, Text) and bool(node) and node.origin is not None and not node.origin.style


def _runs_in_map(node: Map) -> list[list[Text]]:
    runs: list[list[Text]] = [[]]
    for key, value in zip(node.written[::2], node.written[1::2], strict=True):
        is_stray = _is_plain(key) and value == "" and not re.match(r"\s*:", key.after) and not re.match(r"\w+:", key)
        if is_stray and runs[-1] and runs[-1][-1].after.lstrip().startswith(","):
            runs[-1].append(key)
        else:
            runs.append([value] if _is_plain(value) else [])
    return runs


def _runs_in_list(node: Items) -> list[list[Text]]:
    runs: list[list[Text]] = [[]]
    for item in node:
        before = "".join(runs[-1])
        is_cut = before and _is_plain(item) and runs[-1][-1].after.startswith(",")
        is_in_number = (
            is_cut and re.search(r"(?<![\w.:-])[0-9]+$", before) and re.match(r",[0-9]{3}\b", runs[-1][-1].after)
        )
        if is_in_number or (is_cut and before.count("(") > before.count(")")):
            runs[-1].append(item)
        else:
            runs.append([item] if _is_plain(item) else [])
    return runs


def by_cause(problems: list[Problem], tree: Map | None = None) -> list[Problem]:
    """The same faults, with each symptom of a known slip replaced by that slip."""
    splits = list(split_values(tree)) if tree and problems else []
    found: dict[object, Problem] = {}
    for each in problems:
        origin = each.span.source.origin if each.span else None
        cause = isinstance(origin, Origin) and (
            _odd_space(origin) or _split_at(origin, splits) or _comment(origin, each)
        )
        at = cause.span.source.origin if cause and cause.span else None
        found.setdefault((at.line, at.column) if isinstance(at, Origin) else each, cause or each)
    return list(found.values())


def _split_at(at: Origin, splits: list[Text]) -> Problem | None:
    for value in splits:
        if (o := value.origin) and (o.line, o.column) <= (at.line, at.column) <= (o.end_line, o.end_column):
            return split_problem(value)
    return None


def _odd_space(at: Origin) -> Problem | None:
    # A line that YAML cannot read as a key may be reported on the next.
    for number in (at.line, at.line - 1):
        line = at.lines[number] if 0 <= number < len(at.lines) else ""
        tab = re.match(r" *(\t)", line) if number == at.line else None
        if (
            found := tab
            or re.match(r"[ -]*(?:\w+:)?([^\S \t]|\u200b)", line)
            or re.search(r"[{,] *(?:\w+:)?(\xa0)", line)
        ):
            place = Text("", Origin(at.path, at.lines, number, found.start(1)))
            if tab:
                hint = "Replace each tab with spaces, so that the line stands level with those that it belongs with."
                return problem(place, "This line is indented with a tab, which YAML does not allow.", hint)
            hint = "Replace each with an ordinary space. They come with text pasted from a web page or a document."
            return problem(
                place, "This line has a non-breaking or other special space, which YAML reads as text.", hint
            )
    return None


def _comment(at: Origin, fault: Problem) -> Problem | None:
    """A comment ends a value with no quotes, so YAML cannot place the line that carries it on."""
    if not fault.message.startswith("This is not valid YAML") or not 0 < at.line < len(at.lines):
        return None
    before, line = at.lines[at.line - 1], at.lines[at.line]
    if (found := re.search(r"(?<!\S)#", before)) and not re.match(r"\s*(- )?\w+:|\s*$", line):
        hint = "Put `|` after the key, and the whole value on the lines below it. Inside brackets, put quotes round it."
        place = Text("", Origin(at.path, at.lines, at.line - 1, found.start()))
        return problem(place, "This `#` starts a comment, which ends the value before its next line.", hint)
    return None
