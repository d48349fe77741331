"""The data behind the site's scripts. It is written as scripts, because a page opened from disk cannot fetch."""

import json
from collections.abc import Iterable, Mapping
from itertools import combinations

from rulebook._engine.go_live import window_words
from rulebook._output.html import render
from rulebook._questions.diff.changes import Verdicts
from rulebook._questions.diff.editions import along_timeline
from rulebook._questions.diff.report import by_kind, by_rule, rule_branch
from rulebook._questions.docs.views import TEMPLATES
from rulebook._questions.show import RuleText
from rulebook._rules.timeline import Timeline


def _script(name: str, data: object) -> str:
    return f"const {name} = {json.dumps(data, separators=(',', ':'), default=str)};\n"


def editions_script(timeline: Timeline) -> str:
    doubts = (each for each in timeline.amendments[1:] if each.earliest < each.latest)
    windows = [{"earliest": each.earliest, "latest": each.latest, "words": window_words(each)} for each in doubts]
    through = timeline.manifest.researched_through
    return _script("EDITIONS", {"days": timeline.dates, "windows": windows, "researchedThrough": through})


def changes_script(timeline: Timeline, links: Mapping[str, str]) -> str:
    """Every pair of editions. Most pairs share most changes, so each piece is stored once."""
    pieces: dict[object, int] = {}
    markup: list[str] = []
    pairs: dict[str, list[tuple[str, list[int]]]] = {}
    verdicts: Verdicts = {}
    for start, end in combinations(timeline.dates, 2):
        sections = pairs[f"{start} {end}"] = []
        for title, changes in by_kind(
            along_timeline(timeline, timeline.applied_on(start), timeline.applied_on(end), verdicts)
        ):
            numbers = []
            for own in by_rule(changes):
                key = tuple((c.name, c.kind, c.filings, c.edits, c.verdict, c.caveat, str(c.example)) for c in own)
                if pieces.setdefault(key, len(markup)) == len(markup):
                    markup.append(
                        render("change.html", TEMPLATES, item=rule_branch(own, True, True), links=links).strip()
                    )
                numbers.append(pieces[key])
            sections.append((title, numbers))
    return _script("CHANGES", {"pieces": markup, "pairs": pairs})


def index_script(timeline: Timeline, rules: Iterable[RuleText], links: Mapping[str, str]) -> str:
    latest = timeline.on(timeline.last_date).rules

    def entry(name: str, title: str, note: str, text: str, weight: int) -> dict[str, object]:
        return {"name": name, "title": title, "note": note, "text": text, "weight": weight, "address": links[name]}

    def of_rule(rule: RuleText) -> dict[str, object]:
        current = latest.get(rule.name)
        note = " · ".join((rule.section, rule.status, rule.filing if current else "no longer in force"))
        return entry(rule.name, rule.title, note, rule.text, 0 if current is None else 2 + 4 * current.has("public"))

    filings = (
        entry(a.id, a.title, f"filing · {a.release}", " ".join(p.text for p in a.provisions), 3)
        for a in timeline.amendments
    )
    tables = (
        entry(name, f"The {name} table", "input", f"{table.text} Columns: {', '.join(table.columns)}.", 3)
        for name, table in timeline.tables.items()
    )
    return _script("INDEX", [*map(of_rule, rules), *filings, *tables])
