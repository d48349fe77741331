"""YAML as a tree of text that remembers where each piece stands.

Nothing is coerced: ticker `ON`, section `1.10` and CUSIP `001055102` stay as written. The tree is built from the
parser's events, because by the time PyYAML composes nodes an alias can no longer be told from a copy.
"""

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Any, Self

import yaml

from interpreter.problems import LanguageError, Problem, Source
from rulebook._reads import drafts, note_read

MAX_BYTES = 2_000_000
MAX_NESTING = 30
# The style of text that we wrote out from what the file says, and that is not in the file letter for letter.
GENERATED = "generated"

_END = yaml.CollectionEndEvent
Loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)


@dataclass(eq=False, slots=True)
class Origin:
    """Where a piece of text starts in its file, counting from 0."""

    path: str
    lines: tuple[str, ...] = ()
    line: int = 0
    column: int = 0
    style: str = ""
    # Just past its end.
    end_line: int = 0
    end_column: int = 0


class Text(str):
    # A slot spares most texts a dictionary.
    __slots__ = ("__dict__", "origin")
    origin: Origin | None

    def __new__(cls, text: str, origin: Origin | None = None) -> Self:
        self = str.__new__(cls, text)
        self.origin = origin
        return self

    @cached_property
    def source(self) -> Source:
        return Source(str(self), self.origin)

    @property
    def after(self) -> str:
        """What follows it on its last line."""
        at = self.origin
        return at.lines[at.end_line][at.end_column :] if at and at.end_line < len(at.lines) else ""


_EMPTY = Text("")


class Map(dict[Text, Any]):
    start: Text
    # Its keys and values by turns, as the file has them, repeats included.
    written: Sequence[Any] = ()

    def key(self, name: str) -> Text:
        return next(key for key in self if key == name)

    def text(self, name: str) -> Text:
        """The scalar under a key, or empty text."""
        found: Text = self.get(name, _EMPTY)  # type: ignore[call-overload]
        return found

    def once(self, find: Callable[..., Iterable[Any]], *arguments: Hashable) -> list[Any]:
        """`find(self, *arguments)`, kept with the tree, which is the same for as long as its file is."""
        kept = vars(self).setdefault("_found", {})
        if find not in kept or kept[find][0] != arguments:
            kept[find] = arguments, list(find(self, *arguments))
        return list(kept[find][1])


class Items(list[Any]):
    start: Text


def problem(at: Text | Map | Items, message: str, hint: str = "") -> Problem:
    return Problem(message, (at if isinstance(at, Text) else at.start).source.span, hint)


def read_yaml(path: Path, data: bytes | None = None) -> tuple[Map, list[Problem]]:
    """The tree, and the faults that leave it usable. Raises LanguageError for one that does not.

    Given `data`, the path is only a label.
    """
    whole_file = Text("", Origin(str(path)))
    parse: Callable[[str, str], tuple[Map, list[Problem]]] = parse_yaml
    try:
        if data is None and drafts() and (draft := drafts().get(path.resolve())) is not None:
            data, parse = draft.encode(errors="surrogatepass"), _drafted_before
        elif data is None:
            parse = _parsed_before
            note_read(path)
            with path.open("rb") as file:
                data = file.read(MAX_BYTES + 1)
        assert data is not None
        if len(data) > MAX_BYTES:
            raise LanguageError(problem(whole_file, f"The file is over {MAX_BYTES:,} bytes.", "Split it."))
        text = data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    except OSError as error:
        raise LanguageError(problem(whole_file, f"Cannot be read: {error.strerror}.", "Check the path.")) from None
    except UnicodeDecodeError:
        raise LanguageError(problem(whole_file, "The file is not UTF-8 text.", "Save it as UTF-8.")) from None
    tree, problems = parse(text, str(path))
    return tree, list(problems)


def parse_yaml(text: str, path: str) -> tuple[Map, list[Problem]]:
    builder = _Builder(text, path)
    try:
        return builder.document(), builder.problems
    except yaml.MarkedYAMLError as error:
        hint = "Check the indentation. Quote text that has `: ` or ` #` in it, or starts with a bracket or a quote."
        hint += " Inside `{…}`, also quote text that has a comma or a square bracket in it."
        at = builder.at(error.problem_mark or error.context_mark)
        raise LanguageError(problem(at, f"This is not valid YAML: {error.problem}.", hint)) from None
    except (yaml.YAMLError, UnicodeError):
        found = yaml.reader.Reader.NON_PRINTABLE.search(text)
        before = (text[: found.start()] + "?").splitlines() if found else []
        at = Text("", Origin(path, builder.lines, len(before) - 1, len(before[-1]) - 1) if before else Origin(path))
        hint = f"Remove it{f': it is U+{ord(found[0]):04X}' if found else ''}."
        raise LanguageError(problem(at, "The file holds a character that YAML forbids.", hint)) from None


# A process that loads the rules again, with another overlay, gets the same trees and so parses no formula twice.
_parsed_before = lru_cache(maxsize=128)(parse_yaml)
# Every keystroke makes a new text, so few are kept.
_drafted_before = lru_cache(maxsize=24)(parse_yaml)


class _Builder:
    def __init__(self, text: str, path: str) -> None:
        self.text, self.path, self.lines = text, path, tuple(text.splitlines())
        self.problems: list[Problem] = []

    def at(self, mark: Any, text: str = "", style: str | None = "", end: Any = None) -> Text:
        end = end or mark
        return Text(text, Origin(self.path, self.lines, mark.line, mark.column, style or "", end.line, end.column))

    def document(self) -> Map:
        events = iter(Loader(self.text).get_event, None)
        roots = (event for event in events if isinstance(event, yaml.NodeEvent))
        first = next(roots, None)
        root = first and self.node(first, events, 0)
        if not isinstance(root, Map):
            at = Text("", Origin(self.path))
            raise LanguageError(problem(at, "The file holds no keys.", "Write `key: value` lines, with a plain space."))
        if extra := next(roots, None):
            hint = "Move what follows the `---` to a file of its own. If it is all one change, remove the `---`."
            raise LanguageError(problem(self.at(extra.start_mark), "A file holds one document.", hint))
        return root

    def node(self, event: Any, events: Iterator[Any], depth: int) -> Text | Map | Items:
        is_scalar = isinstance(event, yaml.ScalarEvent)
        if is_scalar and not (event.anchor or event.tag or depth > MAX_NESTING):
            # Nearly every event is one of these.
            first, last = event.start_mark, event.end_mark
            origin = Origin(self.path, self.lines, first.line, first.column, event.style or "", last.line, last.column)
            return Text(event.value, origin)
        start = self.at(event.start_mark)
        if depth > MAX_NESTING:
            raise LanguageError(problem(start, f"The file nests more than {MAX_NESTING} deep.", "Flatten it."))
        if event.anchor:
            self.problems.append(problem(start, "Anchors and aliases are not allowed.", "Write the value out."))
        if getattr(event, "tag", None):
            self.problems.append(problem(start, "Tags are not allowed.", "Remove it: every value is read as text."))
        if is_scalar:
            return self.at(event.start_mark, event.value, event.style, event.end_mark)
        if isinstance(event, yaml.AliasEvent):
            return start
        children = Items()
        children.start = start
        while not isinstance(child := next(events), _END):
            children.append(self.node(child, events, depth + 1))
        return children if isinstance(event, yaml.SequenceStartEvent) else self.mapping(children)

    def mapping(self, children: Items) -> Map:
        result = Map()
        result.start, result.written = children.start, children
        for key, value in zip(children[::2], children[1::2], strict=True):
            if not isinstance(key, Text):
                self.problems.append(problem(key, "A key is plain text.", "Put quotes round a formula in braces."))
            elif key in result:
                first = result.key(key).origin
                hint = f"Keep one: the first is on line {first.line + 1 if first else '?'}."
                self.problems.append(problem(key, f"`{key}` is given twice.", hint))
            else:
                result[key] = value
        return result
