"""The data behind the site's scripts. It is written as scripts, because a page opened from disk cannot fetch."""

import json
from collections.abc import Iterable, Mapping
from functools import partial
from itertools import combinations

from rulebook._output.html import render
from rulebook._questions.diff.changes import Change
from rulebook._questions.diff.editions import along_timeline
from rulebook._questions.diff.report import by_rule, rule_branch
from rulebook._questions.docs.views import TEMPLATES, doubt_words, rule_view, spans
from rulebook._questions.docs.weighing import GROUPS, by_weight
from rulebook._rules.edition import Edition
from rulebook._rules.timeline import Timeline


def _script(name: str, data: object) -> str:
    return f"const {name} = {json.dumps(data, separators=(',', ':'), default=str)};\n"


def editions_script(timeline: Timeline) -> str:
    doubts = (each for each in timeline.amendments[1:] if each.earliest < each.latest)
    windows = [{"id": a.id, "earliest": a.earliest, "latest": a.latest, "words": doubt_words(a)} for a in doubts]
    through = timeline.manifest.researched_through
    return _script("EDITIONS", {"days": timeline.dates, "windows": windows, "researchedThrough": through})


def changes_script(timeline: Timeline, links: Mapping[str, str]) -> str:
    """Every pair of editions. Most pairs share most changes, so each piece is stored once."""
    known: dict[object, int] = {}
    pieces: dict[str, int] = {}
    pairs: dict[str, list[list[int]]] = {}
    for start, end in combinations(timeline.dates, 2):
        groups = pairs[f"{start} {end}"] = [[] for _ in GROUPS]
        changes = along_timeline(timeline, timeline.applied_on(start), timeline.applied_on(end), is_judged=False)
        for group, own in by_weight(timeline, start, end, by_rule(changes)):
            if (key := tuple(map(_wording, own))) not in known:
                piece = render("change.html", TEMPLATES, item=rule_branch(own, True, True), links=links).strip()
                known[key] = pieces.setdefault(piece, len(pieces))
            groups[group].append(known[key])
    filings = [
        {"id": each.id, "title": each.title, "day": each.effective, "address": links[each.id]}
        for each in timeline.amendments[1:]
    ]
    return _script("CHANGES", {"groups": list(GROUPS.items()), "pieces": [*pieces], "pairs": pairs, "filings": filings})


def _wording(change: Change) -> object:
    """All that the layout of an unjudged change is made from."""
    edits = tuple((edit.label, edit.before, edit.after) for edit in change.edits)
    return change.name, change.kind, change.filings, edits, change._before, change._after


def index_script(timeline: Timeline, names: Iterable[str], links: Mapping[str, str]) -> str:
    """Each entry has its versions, oldest first. A filing or a table has one, which holds on every date."""

    def entry(name: str, *versions: Mapping[str, object]) -> dict[str, object]:
        other_names = timeline.manifest.also_called.get(name, ())
        return {"name": name, "address": links[name], "alsoCalled": other_names, "versions": versions}

    def version(name: str, edition: Edition) -> dict[str, object]:
        if name not in edition.rules:
            return {}
        view, rule = rule_view(timeline, edition, name), edition.rules[name]
        note = " · ".join(filter(None, (view.section, "our working" if view.is_working else rule.status, rule.filing)))
        text = f"{view.value}. {rule.text}" if rule.is_parameter else rule.text
        weight = -15 if view.is_working else 2 + 4 * rule.has("public")
        return {"title": view.title, "note": note, "text": text, "weight": weight}

    def of_rule(name: str) -> dict[str, object]:
        held = (each for each in spans(timeline, partial(version, name)) if each.value)
        return entry(name, *({**each.value, "from": each.first, "until": each.until} for each in held))

    def other(name: str, title: str, note: str, text: str) -> dict[str, object]:
        return entry(name, {"title": title, "note": note, "text": text, "weight": 3})

    filings = (
        other(
            each.id,
            each.title,
            " · ".join(filter(None, (f"{each.state} filing".strip(), each.id, each.release, each.citation))),
            " ".join(provision.text for provision in each.provisions),
        )
        for each in timeline.changes
    )
    tables = (
        other(name, f"The {name} table", "input", f"{table.text} Columns: {', '.join(table.columns)}.")
        for name, table in timeline.tables.items()
    )
    return _script("INDEX", [*map(of_rule, names), *filings, *tables])
