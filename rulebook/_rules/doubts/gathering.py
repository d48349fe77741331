"""Warnings about rule files: what loads and runs, but probably does not do what its author meant."""

import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from interpreter.problems import LanguageError, Problem
from rulebook._rules.amendment import Amendment
from rulebook._rules.doubts.in_applications import application_doubts
from rulebook._rules.doubts.in_dates import date_doubts
from rulebook._rules.doubts.in_ranges import range_doubts
from rulebook._rules.doubts.in_rules import rule_doubts
from rulebook._rules.doubts.in_text import text_doubts, unread_files
from rulebook._rules.files.bundled import is_bundled
from rulebook._rules.files.problems import locate
from rulebook._rules.files.yaml_tree import Origin, read_yaml
from rulebook._rules.timeline import Timeline


def doubts(timeline: Timeline, with_bundled: bool) -> list[Problem]:
    found: list[Problem] = []
    if with_bundled or not is_bundled(timeline.folder):
        found += unread_files(timeline.folder)
        found += (each for name in ("rulebook.yaml", "inputs.yaml") for each in file_doubts(timeline.folder / name))
    for amendment in timeline.amendments:
        if with_bundled or amendment.is_overlay or not is_bundled(amendment.path):
            found += change_doubts(timeline, amendment)
    return found


def change_doubts(timeline: Timeline, change: Amendment) -> list[Problem]:
    # The first change has the whole file's text.
    own = change.tree.once(text_doubts, tuple(timeline.rule_names)) if change.id == change.filing else []
    own += [*rule_doubts(timeline, change), *date_doubts(timeline, change)]
    own += [*range_doubts(timeline, change), *application_doubts(timeline, change)]
    return sorted(filter(stands, own), key=lambda each: locate(each.span) if each.span else (0, 0, 0))


def file_doubts(path: Path) -> Iterator[Problem]:
    """For a file that holds no rules. One that cannot be read has a fault, which is reported elsewhere."""
    with suppress(LanguageError):
        yield from filter(stands, read_yaml(path)[0].once(text_doubts, ()))


def stands(doubt: Problem) -> bool:
    if not (doubt.span and isinstance(origin := doubt.span.source.origin, Origin) and origin.lines):
        return True
    return not re.search(r"\s#\s*as written\b", origin.lines[locate(doubt.span)[0]], re.IGNORECASE)
