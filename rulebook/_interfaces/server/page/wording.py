"""A report or a refusal, for the page. A message speaks of flags and commands, and here those become controls.

A flag with its whole value is a button that applies it. One whose value has a blank, such as HEADING, opens its form.
Any other is the name of its control, and a command is the name of its tab.
"""

import json
import re
import shlex
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, fields, is_dataclass, replace
from typing import Any

from markupsafe import Markup, escape

from rulebook._output.blocks import Block, Choice, Cites, Code, Opens, Paragraph, settled, url_of
from rulebook._output.html import prose, report_fragment
from rulebook._words import printable

# The field that holds a whole input, and two shared options that a request gives by way of its uploads.
FILES, FILL, OVERLAY = "files", "fill", "overlay"

_WORD = r""""(?:[^"\n]|"")*"|'[^'\n]*'(?:"'"'[^'\n]*')*|[^\s"'`]+?"""
# A full stop is part of the word where the sentence plainly goes on, as in `--exclude Price=. (they will be named)`.
_ARGUMENT = re.compile(rf" ({_WORD})(?=\)?(?:[,;:]|\.(?! (?:\(|--|or |and )))?(?:\s|$))")
_MENTION = re.compile(
    r"`rulebook (?P<quoted>[a-z-]+)(?P<rest>[^`\n]*)`"
    r"|\brulebook (?P<bare>[a-z-]+)(?P<flags>(?: --[a-z-]+)+)"
    # What the user's own files say is quoted, and stays text.
    r"|`[^`\n]*`|(?<!\w)'[^'\n]*'"
    r"|(?<![\w-])(?P<flag>--[a-z]+(?:-[a-z]+)*)"
)
_BLANK = re.compile(r"\b(?:AMOUNT|FACTOR|FILE|HEADING|NAME|NUMBER|OPTION|RATE|TEXT|VALUE)\b")
# A cure is a button, so it is pressed and not given.
_VERB = re.compile(r"\b(?:[Gg]ive|[Aa]dd|[Uu]se) $")
_NAMING_A_FILE = re.compile(r"Name its file with --table \w+=PATH")
# The lines of a file that an error shows, and the marks beneath them.
_EXCERPT = re.compile(r"((?:^ *\d* \|.*\n?)+)", re.MULTILINE)
# Flags that the page has no control for, since it does their work in another way.
_OTHERWISE = {
    "--table": "its list under “Your files”",
    "--overlay": "an overlay in “Your files”",
    "--overlay FILE": "adding it to “Your files”",
    "--profile": "profile in “Your files”",
    "--format": "“Download”",
    "--history-out": "“Download”",
    "--out": "“Download”",
    "--save": "“Download”",
}


def table_field(upload: str) -> str:
    """The field that says which table each file of an input is."""
    return "table" if upload == FILES else f"{upload}_table"


@dataclass(frozen=True)
class Control:
    field: str
    label: str
    kind: str
    says: str = ""
    choices: tuple[str, ...] = ()

    def words(self, value: str) -> str:
        if not self.says:
            return f"{self.label}: {value}"
        first, _, second = value.partition("=") if self.kind in ("pairs", "lists") else (value, "", "")
        return f"Do not read {first}" if (self.field, second) == ("map", "none") else self.says.format(first, second)

    def takes(self, value: str) -> bool:
        if self.kind in ("pairs", "lists"):
            return bool(self.says) and "=" in value
        if self.kind == "date":
            return bool(re.fullmatch(r"\d{4}-\d\d-\d\d", value))
        return value in self.choices if self.choices else bool(self.says)


@dataclass(frozen=True)
class Wording:
    # The page of each rule, table and filing; the control of each flag; the label and address of each command.
    links: Mapping[str, str]
    controls: Mapping[str, Control]
    commands: Mapping[str, tuple[str, str]]

    def report(self, blocks: Sequence[Block]) -> str:
        return report_fragment(self._live(settled(blocks, full=True)), self.links)

    def refusal(self, message: str) -> str:
        def shown(number: int, piece: str) -> Iterator[Markup]:
            lines = piece.strip("\n").splitlines()
            if number % 2:
                yield Markup("<pre>{}</pre>").format("\n".join(map(printable, lines)))
            else:
                yield from (Markup("<p>{}</p>").format(self.said(line.strip())) for line in lines)

        return Markup().join(each for pair in enumerate(_EXCERPT.split(message)) for each in shown(*pair))

    def _live(self, part: Any) -> Any:
        if isinstance(part, Opens):
            button = '<button type="button" class="link" data-opens="{}" data-fields="{}"{}>{}</button>'
            state = Markup(' aria-expanded="false"' * part.in_place)
            return Markup(button).format(part.command, json.dumps(part.fields), state, printable(str(part)))
        if isinstance(part, Cites) and part and part.rule in self.links:
            return Markup('<a href="{}">{}</a>').format(self.links[part.rule], printable(str(part)))
        if isinstance(part, Choice):
            entry = Markup('<option value="{}"{}>{}</option>')
            entries = (entry.format(v, " selected" * (words == part), words) for words, v in part.entries.items())
            select = Markup('<select data-choice="{}" aria-label="{}">{}</select>')
            return select.format(part.field, printable(part.label), Markup().join(entries))
        if isinstance(part, Paragraph) and part.is_lead:
            first, stop, rest = part.text.partition(". ")
            headline = Markup('<strong class="headline">{}</strong> {}')
            return replace(part, text=headline.format(self.said(first + stop.strip()), self.said(rest)))
        if isinstance(part, str):
            return self.said(part) if ("--" in part or "rulebook " in part) and not url_of(part) else part
        if isinstance(part, list | tuple):
            return list(map(self._live, part))
        if is_dataclass(part) and not isinstance(part, type | Code):
            return replace(part, **{each.name: self._live(getattr(part, each.name)) for each in fields(part)})
        return part

    def said(self, text: str) -> Markup:
        return Markup().join(self._pieces(_NAMING_A_FILE.sub("Add it to “Your files”", printable(str(text)))))

    def _pieces(self, text: str) -> Iterator[Markup]:
        done = at = 0
        while found := _MENTION.search(text, at):
            at, control = found.end(), None
            if command := found["quoted"] or found["bare"]:
                control = self._command(command, (found["rest"] or found["flags"] or "").split())
            elif found["flag"]:
                control, at = self._flag(text, found["flag"], at)
            if control:
                before = text[done : found.start()]
                if 'class="cure"' in control:
                    before = _VERB.sub(lambda verb: "Press " if verb[0][0].isupper() else "press ", before)
                yield from (prose(before, self.links), control)
                done = at
        yield prose(text[done:], self.links)

    def _command(self, command: str, words: Sequence[str]) -> Markup | None:
        if command not in self.commands:
            return None
        label, address = self.commands[command]
        if not address.startswith("#"):
            named = next((self.links[word] for word in words if word in self.links), address)
            return Markup('<a href="{}">{}</a>').format(named, label)
        pairs = zip(words, [*words[1:], "--"], strict=False)
        given = {
            f[2:]: "true" if v[:2] == "--" else v.strip('"') for f, v in pairs if f[:2] == "--" and not v.isupper()
        }
        button = Markup('<button type="button" class="link" data-opens="{}" data-fields="{}">{}</button>')
        return button.format(command, json.dumps(given), label)

    def _flag(self, text: str, flag: str, at: int) -> tuple[Markup | None, int]:
        """Its control, and where the text goes on."""
        if flag in _OTHERWISE:
            after = re.compile(r" (?:\w+=)?[A-Z]{3,}\b| (?:html or xlsx|html|json)\b").match(text, at)
            end = after.end() if after else at
            return escape(_OTHERWISE.get(flag + text[at:end], _OTHERWISE[flag])), end
        if not (control := self.controls.get(flag)):
            return None, at
        uses, end = [], at
        # Flags that stand side by side are one cure, and half of it would give a wrong figure.
        while (argument := _ARGUMENT.match(text, at)) and control.takes(value := _unquoted(argument[1])):
            uses.append((control, value))
            end = argument.end()
            more = re.compile(r" (--[a-z-]+)").match(text, end)
            if not (more and more[1] in self.controls):
                break
            control, at = self.controls[more[1]], more.end()
        words = "; ".join(control.words(value) for control, value in uses)
        # What the user gave is quoted back before a colon, and is no cure.
        if not uses or text.startswith((":", " is before"), end):
            control = self.controls[flag]
            link = Markup('<button type="button" class="link" data-shows="{}">“{}”</button>')
            return link.format(control.field, words or control.label), end
        pairs = json.dumps([(control.field, value) for control, value in uses])
        if blank := _BLANK.search(" ".join(value.partition("=")[2] for _, value in uses)):
            words = re.sub(rf"“?\b{blank[0]}\b”?", f"{'an' if blank[0][0] in 'AO' else 'a'} {blank[0].lower()}", words)
            button = Markup('<button type="button" class="cure" data-edits="{}" data-blank="{}">{}…</button>')
            return button.format(pairs, blank[0], words), end
        return Markup('<button type="button" class="cure" data-applies="{}">{}</button>').format(pairs, words), end


def _unquoted(word: str) -> str:
    """The reverse of `shell_word`."""
    if word.startswith('"'):
        return word[1:-1].replace('""', '"')
    return shlex.split(word)[0] if word.startswith("'") else word
