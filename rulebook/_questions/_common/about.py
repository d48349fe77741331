"""The head and the foot that reports share: the answer and its doubts, and what the report was made from."""

import re
from collections.abc import Iterable, Mapping, Sequence
from pathlib import PurePath

from rulebook._output.blocks import Block, Bullets, Heading, Paragraph, titled
from rulebook._rules.in_words import speller
from rulebook._rules.manifest import Manifest
from rulebook._rules.timeline import Timeline
from rulebook._words import first_few, one_line

_NAME = re.compile(r"`(\w+)(?:\.(\w+)|\[([^\]`]+)\])?`")
# A sentence that says what to type, or points into a rule file.
_EXACT = re.compile(r"--[a-z]|\.ya?ml\b|\b(?:Give|Add|Write|Rename|Record|Name|Use|Call|Put) ")


def aloud(timeline: Timeline, text: str, known: Mapping[str, str]) -> str:
    """With the names of rules, tables and columns in words. What the user must type stays exact."""
    spell, tables = speller(timeline), timeline.tables
    inputs = {*tables, *(name for table in tables.values() for name in table.columns)}

    def words(match: re.Match[str]) -> str:
        name, column, key = match.groups()
        if column:
            return f"“{spell(column)}” in “{spell(name)}”" if name in tables else match[0]
        if name in inputs and not key:
            return f"“{spell(name)}”"
        return f"“{known[name]}”" + (f" for {key}" if key else "") if name in known else match[0]

    return "".join(each if _EXACT.search(each) else _NAME.sub(words, each) for each in re.split(r"(?<=\. )", text))


def head(title: str, firm: str | None, answer: str, doubts: Mapping[str, Sequence[str]], facts: str) -> list[Block]:
    notices = (Bullets(items, topic) for topic, items in doubts.items() if items)
    heading = Heading(f"{firm}: {title}" if firm else title, 1)
    return [heading, Paragraph(answer.strip(), is_lead=True), *notices, Paragraph(facts.strip())]


def sample_words(manifest: Manifest, files: Mapping[str, str]) -> str:
    """A table of the user's own may stand in for one of the sample's, and the rest is still made up."""
    if own := [name for name, label in files.items() if not label.startswith("sample/")]:
        return f" But for {first_few(own)}, the input is the sample, which is made up."
    return f" {manifest.sample_note}"


def users_changes(overlays: Iterable[str], settings: Mapping[str, str]) -> list[str]:
    return [*(f"Overlay: {each}" for each in overlays), *(f"Set by you: `{n}` = {v}" for n, v in settings.items())]


def made_with(manifest: Manifest) -> str:
    """Never for a JSON result: a receipt must verify after an upgrade."""
    from importlib import metadata

    try:
        product = f"rulebook {metadata.version('nscc-rulebook')}"
    except metadata.PackageNotFoundError:
        product = "a copy of rulebook that is not installed"
    version = f", version {manifest.version}" if manifest.version else ""
    return f"Made by {product} from the rules “{manifest.title}”{version}. {manifest.provenance}".strip()


def colophon(manifest: Manifest | None) -> list[Block]:
    return [Paragraph(made_with(manifest))] if manifest else []


def foot(timeline: Timeline, defaulted: Iterable[str], files: Mapping[str, str], read_with: list[str]) -> list[Block]:
    spell, by_table = speller(timeline), dict[str, list[str]]()
    for table, _, column in (name.partition(".") for name in defaulted):
        by_table.setdefault(spell(table), []).append(spell(column))
    fits = (
        one_line(e.tree.text("note"))
        for e in timeline.overlays
        if any("fitted_to" in k for k in e.changes("amend").values())
    )
    about = [
        _inputs(files),
        *read_with,
        *fits,
        made_with(timeline.manifest),
    ]
    return [
        *titled("Columns that took their default", [f"In {t}: {', '.join(c)}." for t, c in by_table.items()]),
        *titled("About this report", [each for each in about if each]),
    ]


def _inputs(files: Mapping[str, str]) -> str:
    paths = list(dict.fromkeys(files.values()))
    folders = {PurePath(path).parent for path in paths}
    if len(paths) > 1 and len(folders) == 1 and (folder := folders.pop()).name:
        return f"Input, in {folder}: {', '.join(PurePath(path).name for path in paths)}."
    return f"Input: {', '.join(paths)}." if paths else ""
