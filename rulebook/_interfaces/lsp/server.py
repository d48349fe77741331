"""The protocol: open documents in, and findings and answers out."""

import asyncio
import gc
import logging
import re
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from lsprotocol import types as lsp
from pygls.lsp.server import LanguageServer
from pygls.uris import from_fs_path, to_fs_path

from interpreter.checking.probing import Meaning
from interpreter.problems import Problem, Span
from rulebook._errors import RuleFileError
from rulebook._interfaces.lsp.completion import completions
from rulebook._interfaces.lsp.describing import hover
from rulebook._interfaces.lsp.homes import Home, home_of
from rulebook._interfaces.lsp.mending import CURSOR, loaded, text_on_disk, tree_of, with_cursor
from rulebook._interfaces.lsp.names import Names, word_at
from rulebook._interfaces.lsp.positions import Positions
from rulebook._interfaces.lsp.slots import Slot, schema_under
from rulebook._output.blocks import Block, Paragraph
from rulebook._output.markdown import to_markdown
from rulebook._questions.check import findings
from rulebook._reads import reading_drafts
from rulebook._rules.files.problems import locate
from rulebook._rules.files.yaml_tree import Origin
from rulebook._words import printable

# Seconds. Keystrokes that came while the last check ran are all taken in before the next.
_PAUSE = 0.03
_REST = 5
_Cursor = lsp.CompletionParams | lsp.HoverParams | lsp.DefinitionParams | lsp.ReferenceParams


class Server(LanguageServer):
    def __init__(self, rules: Path | None, overlays: Sequence[Path]) -> None:
        # Whole texts, because pygls would apply an edit by Python's idea of a line, which is not the editor's.
        super().__init__("rulebook", "1", text_document_sync_kind=lsp.TextDocumentSyncKind.Full)
        self.rules, self.overlays = rules, overlays
        # By the editor's own spelling of each address, which is the only one that it is sure to know.
        self.homes: dict[str, Home] = {}
        self.found: dict[Home, list[tuple[str, lsp.Diagnostic]]] = {}
        # The files that now show a finding, and those that have changed since.
        self.shown: set[str] = set()
        self.touched: set[str] = set()
        self.timer: asyncio.TimerHandle | None = None
        # For one message: each file's address and positions.
        self.pages: dict[Path, tuple[str, Positions]] = {}
        for method in ("didOpen", "didChange", "didSave", "didClose"):
            self._on(f"textDocument/{method}", self._changed)
        self._on(lsp.TEXT_DOCUMENT_COMPLETION, self._complete, lsp.CompletionOptions(trigger_characters=["."]))
        self._on(lsp.TEXT_DOCUMENT_HOVER, self._hover)
        self._on(lsp.TEXT_DOCUMENT_DEFINITION, self._definition)
        self._on(lsp.TEXT_DOCUMENT_REFERENCES, self._references)

    def _on(self, method: str, answer: Callable[[Any], Any], options: object = None) -> None:
        def handle(params: Any) -> Any:
            self.pages.clear()
            return answer(params)

        self.feature(method, options)(handle)

    def _text(self, uri: str) -> str:
        return self.workspace.get_text_document(uri).source

    def _drafts(self) -> dict[Path, str]:
        return {_path(uri).resolve(): self._text(uri) for uri in self.homes}

    def _page(self, path: Path) -> tuple[str, Positions]:
        if path not in self.pages:
            uri = next((each for each in self.homes if _path(each).resolve() == path.resolve()), None)
            encoding = self.workspace.position_encoding or "utf-16"
            positions = Positions(self._text(uri) if uri else text_on_disk(path), getattr(encoding, "value", encoding))
            self.pages[path] = uri or from_fs_path(str(path)) or "", positions
        return self.pages[path]

    def _location(self, span: Span | None) -> lsp.Location | None:
        if not (span and isinstance(origin := span.source.origin, Origin)):
            return None
        uri, positions = self._page(Path(origin.path))
        return lsp.Location(uri, positions.range(*locate(span)))

    def _changed(self, params: Any) -> None:
        uri = params.text_document.uri
        own, path = self.homes.get(uri), _path(uri).resolve()
        for home in list(self.found):
            if home == own or home.folder.resolve() in path.parents or path in map(Path.resolve, home.overlays):
                del self.found[home]
        if isinstance(params, lsp.DidCloseTextDocumentParams):
            self.homes.pop(uri, None)
        elif to_fs_path(uri) and (found := home_of(_path(uri), self._text(uri), self.rules, self.overlays)):
            self.homes[uri] = found
        self.touched |= {uri} & self.homes.keys()
        if self.timer:
            self.timer.cancel()
        self.timer = asyncio.get_running_loop().call_later(_PAUSE, self._publish)

    def _publish(self) -> None:
        self.pages.clear()
        owners = {home: uri for uri, home in self.homes.items()}
        self.found = {
            home: self.found[home] if home in self.found else self._check(home, uri) for home, uri in owners.items()
        }
        by_file: dict[str, list[lsp.Diagnostic]] = {uri: [] for uri in sorted(self.shown | self.touched)}
        for uri, each in (entry for found in self.found.values() for entry in found):
            others = by_file.setdefault(uri, [])
            if all((other.range, other.message) != (each.range, each.message) for other in others):
                others.append(each)
        # The files that were typed in come last, so that an editor which waits for one has the rest by then.
        for uri in sorted(by_file, key=lambda uri: uri in self.touched):
            version = self.workspace.get_text_document(uri).version if uri in self.homes else None
            self.text_document_publish_diagnostics(lsp.PublishDiagnosticsParams(uri, by_file[uri], version))
        self.shown, self.touched = {uri for uri, found in by_file.items() if found}, set()
        # Left to itself, Python would collect in the middle of a later check. The long collection waits for a rest.
        gc.collect(0)
        self.timer = asyncio.get_running_loop().call_later(_REST, gc.collect)

    def _check(self, home: Home, uri: str) -> list[tuple[str, lsp.Diagnostic]]:
        """A finding that has no place goes at the top of `uri`."""
        try:
            with reading_drafts(self._drafts()):
                _, faults, warnings = findings(*home)
        except Exception as error:
            # Silence would pass for a clean file.
            logging.exception("The check failed.")
            faults, warnings = [Problem(f"These rules could not be checked: {error}")], []
        top = lsp.Location(uri, lsp.Range(lsp.Position(0, 0), lsp.Position(0, 0)))
        found = []
        for severity, problems in ((lsp.DiagnosticSeverity.Error, faults), (lsp.DiagnosticSeverity.Warning, warnings)):
            for each in problems:
                at, symptom = self._location(each.span) or top, self._location(each.shows_at)
                related = [lsp.DiagnosticRelatedInformation(symptom, "It shows here.")] if symptom else None
                message = printable(f"{each.message}\n{each.hint}".strip())
                diagnostic = lsp.Diagnostic(at.range, message, severity, source="rulebook", related_information=related)
                found.append((at.uri, diagnostic))
        return found

    def _names(self, uri: str, text: str, line: int) -> Names | None:
        home, path = self.homes[uri], _path(uri)
        # A table that names a column which it lacks would not load at all, and only a rule needs the cursor's line.
        to_load = text if home.kind_of(path) == "amendment" else re.sub(f"(?m)^.*{CURSOR}.*$", "", text)
        drafts = self._drafts() | {path.resolve(): to_load}
        if not (timeline := loaded(home, drafts)):
            return None
        for own in (each for each in timeline.set_aside if each.path.resolve() == path.resolve()):
            with suppress(RuleFileError):
                timeline = timeline.asking_for(own.id)
        files = home.folder / "inputs.yaml", home.folder / "rulebook.yaml"
        inputs, manifest = (tree_of(drafts.get(each.resolve()) or text_on_disk(each), each) for each in files)
        return Names(timeline, path, home.kind_of(path), tree_of(text, path), inputs, manifest, line)

    def _place(self, params: _Cursor) -> tuple[int, int]:
        return self._page(_path(params.text_document.uri))[1].place(params.position)

    def _complete(self, params: lsp.CompletionParams) -> list[lsp.CompletionItem]:
        if (uri := params.text_document.uri) not in self.homes:
            return []
        line, column = self._place(params)
        rest = "".join(self._text(uri).splitlines()[line : line + 1])[column:]
        text, path = with_cursor(self._text(uri), line, column), _path(uri)
        names = self._names(uri, text, line)
        tree = names.tree if names else tree_of(text, path)
        return list(completions(tree, self.homes[uri].kind_of(path), names, bool(re.match(r"\w*:", rest))))

    def _word(self, params: _Cursor) -> tuple[Names, Slot, Span, Meaning | None] | None:
        uri = params.text_document.uri
        if uri not in self.homes or not (names := self._names(uri, self._text(uri), self._place(params)[0])):
            return None
        word = word_at(names.tree, names.kind, *self._place(params))
        return word and (names, *word, names.meaning(*word))

    def _hover(self, params: lsp.HoverParams) -> lsp.Hover | None:
        if not (word := self._word(params)):
            return None
        names, slot, span, meaning = word
        about_key = slot.is_key and not slot.is_name and schema_under(slot.schema, slot.text).get("description")
        blocks: list[Block] = hover(names, meaning) if meaning else [Paragraph(about_key)] if about_key else []
        content, at = lsp.MarkupContent(lsp.MarkupKind.Markdown, to_markdown(blocks)), self._location(span)
        return lsp.Hover(content, at.range) if blocks and at else None

    def _definition(self, params: lsp.DefinitionParams) -> lsp.Location | None:
        if not (word := self._word(params)):
            return None
        names, slot, _, meaning = word
        return self._location(names.definition(meaning, slot)) if meaning else None

    def _references(self, params: lsp.ReferenceParams) -> list[lsp.Location]:
        if not (word := self._word(params)):
            return []
        names, slot, _, meaning = word
        if not meaning:
            return []
        uses, home = self._locations(names.uses(meaning, slot)), self._locations([names.definition(meaning, slot)])
        found = uses | home if params.context.include_declaration else {k: uses[k] for k in uses.keys() - home.keys()}
        return [found[key] for key in sorted(found)]

    def _locations(self, spans: Iterable[Span | None]) -> dict[tuple[str, int, int], lsp.Location]:
        found = filter(None, map(self._location, spans))
        return {(each.uri, each.range.start.line, each.range.start.character): each for each in found}


def _path(uri: str) -> Path:
    return Path(to_fs_path(uri) or "")
