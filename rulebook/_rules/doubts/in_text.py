"""What YAML reads differently from the person who wrote it, and files that are not read at all."""

import re
from collections.abc import Collection, Iterator
from contextlib import suppress
from pathlib import Path

from interpreter.checking.doubts import comments, continuation, formula_doubts
from interpreter.problems import Problem, Span, closest
from rulebook._reads import note_read
from rulebook._rules.files.causes import quoted, split_problem, split_values, walk
from rulebook._rules.files.problems import locate
from rulebook._rules.files.schema import keys_of
from rulebook._rules.files.yaml_tree import Items, Map, Origin, Text, problem

_FORMULAS = ("formula", "value", "values", "bands", "let", "require", "warn")
_PROSE = ("title", "text", "basis", "say", "note", "section", "caveat", "release", "filing", "name", "working", "id")
_PROSE_LISTS = ("synonyms", "preferred", "options", "warns", "never_warns", "error", "columns")
_BACKUPS = ("~", ".bak", ".orig", ".swp", ".old")


def text_doubts(tree: Map, names: Collection[str]) -> Iterator[Problem]:
    """`names` are those of the rules, by which a formula in a comment is told from prose."""
    yield from map(split_problem, split_values(tree))
    for path, node in walk(tree):
        if isinstance(node, Items):
            yield from _joined_items(node)
        elif isinstance(node, Map):
            keys = [key for key in node if key in _PROSE and not is_formula((*path, key))]
            yield from (each for key in keys if isinstance(node[key], Text) for each in _swallowed_keys(node, key))
        elif is_formula(path):
            yield from formula_doubts(node.source)
            yield from _formula_in_comment(node, {*names, *re.findall(r"\w+", node.partition("#")[0])})
        elif path[-1] in _PROSE or not set(path[-2:]).isdisjoint(_PROSE_LISTS):
            yield from _text_in_comment(node)


def is_formula(path: tuple[str, ...]) -> bool:
    path = path[1:] if path[:1] == ("phases",) else path
    is_in_body = len(path) > 2 and path[0] in ("add", "amend") and path[2] in _FORMULAS
    return is_in_body and not (path[2] in ("require", "warn") and path[-1] == "say")


def _on_line(like: Origin, line: int, column: int) -> Text:
    """The rest of a line of the file."""
    return Text(like.lines[line][column:].rstrip(), Origin(like.path, like.lines, line, column))


def _lines_of(text: Text) -> Iterator[Text]:
    """The lines of a value after the one that it starts on."""
    origin = text.origin
    assert origin
    for number in range(origin.line + 1, min(origin.end_line + bool(origin.end_column), len(origin.lines))):
        if (line := origin.lines[number]).strip():
            yield _on_line(origin, number, len(line) - len(line.lstrip()))


def _comment_after(text: Text) -> Text | None:
    """The YAML comment that ends a value with no quotes."""
    origin = text.origin
    if origin and not origin.style and (gap := re.match(r"[ \t]+(?=#)", text.after)):
        return _on_line(origin, origin.end_line, origin.end_column + gap.end())
    return None


def _text_in_comment(text: Text) -> Iterator[Problem]:
    origin = text.origin
    assert origin
    if comment := _comment_after(text):
        is_set_apart = re.match(r"[ \t]{2,}#(?![0-9])", text.after) or (text.endswith(".") and comment[:2] == "# ")
        if not is_set_apart:
            hint = f"Write `{quoted(text + text.after.rstrip())}`. If it is a comment, put two spaces before `# `."
            yield problem(comment, "This is read as a comment, so the text ends before it.", hint)
    elif not origin.style and not text.after.strip() and (below := origin.end_line + 1) < len(origin.lines):
        found, first = re.match(r" +(?=#[0-9])", origin.lines[below]), origin.lines[origin.line]
        if found and found.end() >= min(origin.column, len(first) - len(first.lstrip()) + 1):
            hint = "Put `>` after the key, and all the text on the lines below it."
            yield problem(_on_line(origin, below, found.end()), "This line is read as a comment, not as text.", hint)


def _formula_in_comment(text: Text, names: Collection[str]) -> Iterator[Problem]:
    remarks = comments(text.source)
    for remark in remarks:
        first, last = locate(remark)[0], locate(Span(remark.source, remark.end - 1, remark.end))[0]
        joined = (line for line in _lines_of(text) if line.origin and first < line.origin.line <= last)
        if lost := next((line for line in joined if not line.startswith("#")), None):
            is_folded = text.origin and text.origin.style == ">"
            hint = (
                "Write `|` in place of `>`" if is_folded else "Put `|` after the key, with the formula unquoted below"
            )
            message = f"This is left out of the formula: YAML joins it to the comment on line {first + 1}."
            yield problem(lost, message, f"{hint}, so that each comment ends with its line.")
            return
    # A comment with a line to itself is a part of the formula that somebody set aside.
    beside = [each for each in remarks if text[: each.start].rpartition("\n")[2].strip()]
    for remark in beside + ([after.source.span] if (after := _comment_after(text)) is not None else []):
        if rest := continuation(remark.text, names):
            start = remark.start + remark.text.index(rest)
            hint = "Move it before the `#`. If it is only a remark, give the comment a line of its own."
            span = Span(remark.source, start, start + len(rest))
            yield Problem(f"`{rest}` is in a comment, so it is left out of the formula.", span, hint)


def _swallowed_keys(parent: Map, key: Text) -> Iterator[Problem]:
    for line in _lines_of(parent[key]):
        found = re.match(r"(\w+):(\s|$)", line)
        if (
            found
            and found[1] not in parent
            and found[1] in (*keys_of("rule"), *keys_of("amendment"), *keys_of("column"))
        ):
            hint = f"If `{found[1]}` is a key, indent it no further than `{key}`. If not, break the line elsewhere."
            yield problem(line, f"This line is read as more of the `{key}` above it.", hint)
            return


def _joined_items(items: Items) -> Iterator[Problem]:
    for item in items:
        if isinstance(item, Text) and item.origin and not item.origin.style:
            for line in (line for line in _lines_of(item) if line.startswith("- ")):
                hint = "For a new item, put its `-` under the one above. For a minus, put it at the end of that line."
                yield problem(line, "This line is read as more of the item above it.", hint)


def unread_files(folder: Path) -> Iterator[Problem]:
    """Files that look like amendments or cases, with an ending or in a folder that is passed over."""
    for path in sorted(folder.glob("*")):
        place = closest(path.name, ("amendments", "cases")) if path.is_dir() else ""
        is_misplaced = bool(place) and not ((folder / str(place)).is_dir() and path.samefile(folder / str(place)))
        for file in sorted(path.rglob("*")) if place else [path]:
            is_yaml = file.suffix.lower() in (".yaml", ".yml")
            is_set_aside = file.name.startswith(".") or file.name.endswith(_BACKUPS)
            if (is_misplaced or not is_yaml) and not is_set_aside and (home := _home(file)):
                # A receipt's archive needs the file, to give the same warning again.
                note_read(file)
                name = file.name if is_yaml else re.sub(r"\.ya?ml$", "", file.stem, flags=re.IGNORECASE) + ".yaml"
                hint = f"Save it as plain text in `{home}/{name}`, or move it out of the rulebook's folder."
                yield problem(Text("", Origin(str(file))), "This file is never read.", hint)


def _home(file: Path) -> str:
    with suppress(OSError):
        if file.is_file() and file.suffix.lower() not in (".md", ".rst"):
            with file.open("rb") as stream:
                start = stream.read(4096).replace(b"\0", b"")
            if re.search(rb'(^|\{|\xbf|\xfe)\s*"?filing"?:', start, re.MULTILINE):
                return "amendments"
            if re.search(rb"^cases:", start, re.MULTILINE):
                return "cases"
            if re.search(r"\.ya?ml\.", file.name, re.IGNORECASE) and file.parent.name in ("amendments", "cases"):
                return file.parent.name
    return ""
