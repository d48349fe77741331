"""Getting what can be had from half-typed files, by blanking the lines that stop them loading. No line moves.

This serves completion and looking up. Findings come from the text as it is.
"""

import re
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

import yaml

from interpreter.problems import LanguageError
from rulebook._inputs.cells.parsing import read_cells
from rulebook._interfaces.lsp.homes import Home
from rulebook._reads import reading_drafts
from rulebook._rules.files.problems import locate
from rulebook._rules.files.yaml_tree import MAX_BYTES, Loader, Map, Origin, parse_yaml, read_yaml
from rulebook._rules.loading import read_folder
from rulebook._rules.timeline import Timeline

# It stands at the cursor, so that there is always a word there to find.
CURSOR = "zzcursorzz"
_CLOSINGS = ("", '"', "'", "]", "}", '"}', "'}", "]}", "}]", ":")
_MOST_TRIES = 12


def tree_of(text: str, path: Path) -> Map:
    with suppress(LanguageError):
        return parse_yaml("".join(_parsable(_lines(text))), str(path))[0]
    return Map()


def with_cursor(text: str, line: int, column: int) -> str:
    """With CURSOR in place, and with the colon, quote or bracket that its line may still lack."""
    lines = _lines(text) + ["\n"] * (line + 1 - len(_lines(text)))
    typed = lines[line][:column] + CURSOR + lines[line][column:].rstrip()
    # A quote must not close one that another line has left open.
    closings = [":"] if re.fullmatch(r"[ -]*\w+", typed) else []
    closings += [each for each in _CLOSINGS if all(mark in typed for mark in each if mark in "'\"")]
    for others in (lines, _parsable([*lines[:line], "\n", *lines[line + 1 :]]), lines[:line]):
        for closing in closings:
            if _fault(tried := [*others[:line], f"{typed}{closing}\n", *others[line + 1 :]]) is None:
                return "".join(tried)
    return text


def loaded(home: Home, drafts: Mapping[Path, str]) -> Timeline | None:
    texts = dict(drafts)
    for _ in range(_MOST_TRIES):
        with reading_drafts(texts):
            timeline, problems = read_folder(home.folder, home.overlays, read_cells)
        if timeline and {each.path for each in timeline.changes} >= set(home.overlays):
            return timeline
        faulty: dict[Path, set[int]] = {}
        for span in (each.span for each in problems if each.span):
            if isinstance(origin := span.source.origin, Origin):
                faulty.setdefault(Path(origin.path), set()).add(locate(span)[0])
        for path, numbers in faulty.items():
            text = texts.get(path.resolve(), text_on_disk(path))
            if (mended := _mended(text, numbers, path, home)) != text:
                texts[path.resolve()] = mended
            else:
                texts.pop(path.resolve(), None)
    return None


def text_on_disk(path: Path) -> str:
    with suppress(LanguageError):
        if origin := read_yaml(path)[0].start.origin:
            return "\n".join(origin.lines)
    with suppress(OSError), path.open(encoding="utf-8-sig", errors="replace", newline="") as file:
        return file.read(MAX_BYTES)
    return ""


def _mended(text: str, faulty: set[int], path: Path, home: Home) -> str:
    lines = _lines(text)
    if _fault(lines) is not None:
        return "".join(_parsable(lines))
    if home.kind_of(path) == "amendment":
        # Until it has a date, an amendment comes last.
        day = "0001-01-01" if path.name == "baseline.yaml" else "9000-01-01"
        needed = {"filing": "this draft", "title": "Untitled"} | ({} if path in home.overlays else {"effective": day})
        tree = tree_of(text, path)
        if lacking := [f"{key}: {value}\n" for key, value in needed.items() if key not in tree]:
            return "".join(lines + lacking if tree else lacking)
    for number in faulty:
        _blank(lines, number)
    return "".join(lines)


def _lines(text: str) -> list[str]:
    return [line + "\n" for line in text.removeprefix("\ufeff").splitlines()]


def _parsable(lines: list[str]) -> list[str]:
    lines = list(lines)
    for _ in range(_MOST_TRIES):
        if (number := _fault(lines)) is None:
            break
        _blank(lines, number)
    return lines


def _blank(lines: list[str], number: int) -> None:
    """The line, and those that are indented under it."""
    indents = [len(line) - len(line.lstrip()) if line.strip() else None for line in lines[number:]]
    for count, indent in enumerate(indents):
        if count and indent is not None and (indents[0] is None or indent <= indents[0]):
            break
        lines[number + count] = "\n"


def _fault(lines: list[str]) -> int | None:
    """The line that stops YAML. For a quote, a bracket or a key that is left open, it is where that began."""
    text = "".join(lines)
    try:
        for _ in yaml.parse(text, Loader=Loader):
            pass
    except yaml.MarkedYAMLError as error:
        mark = ("block" not in (error.context or "") and error.context_mark) or error.problem_mark
        number = min(mark.line if mark else 0, len(lines) - 1)
        # A key with no colon yet runs on into the line below.
        is_run_on = number and re.fullmatch(r"\s*\w+\s*", lines[number - 1]) and "mapping values" in str(error.problem)
        return number - 1 if is_run_on else number
    except (yaml.YAMLError, UnicodeError):
        return next((n for n, line in enumerate(lines) if yaml.reader.Reader.NON_PRINTABLE.search(line)), 0)
    return None
