"""Which of the changes between two dates a reader should meet first."""

from collections.abc import Iterable
from datetime import date
from functools import lru_cache

import networkx as nx

from rulebook._questions.diff.changes import Change
from rulebook._rules.edition import Edition
from rulebook._rules.rule import Rule
from rulebook._rules.timeline import Timeline

# Each group's heading, and whether it starts open.
GROUPS = {
    "Main figures added or ended": True,
    "Rates, amounts and limits that changed": True,
    "Main figures whose formula changed": True,
    "Rates and amounts added or ended": True,
    "Other terms that changed": True,
    "Changes of wording only": False,
    "Our own working": False,
}
_ARRIVED, _REVALUED, _REWORKED, _NEW_VALUE, _OTHER, _WORDING, _WORKING = range(len(GROUPS))


def by_weight(
    timeline: Timeline, start: date, end: date, changes: Iterable[list[Change]]
) -> list[tuple[int, list[Change]]]:
    """Each rule's changes, with the number of their group. Within a group, the rules that head a section come first,
    and among them those nearest to the total."""
    weighed = []
    for own in changes:
        name = own[0].name
        edition = timeline.on(start if own[0].kind == "repealed" or name not in timeline.on(end).rules else end)
        steps = _steps_to(edition, timeline.manifest.total).get(name, len(edition.rules))
        rule = edition.rules[name]
        weighed.append(((_group(rule, own), "section" not in rule.keys, steps, name), own))
    return [(weight[0], own) for weight, own in sorted(weighed, key=lambda each: each[0])]


def _group(rule: Rule, changes: list[Change]) -> int:
    kinds = {change.kind for change in changes} - {"wording", "renamed"}
    if rule.has("working"):
        return _WORKING
    if not kinds:
        # A provision is nothing but its words.
        is_reworded = any(edit.label == "text" for change in changes for edit in change.edits)
        return _OTHER if is_reworded and not rule.body else _WORDING
    is_whole = not kinds.isdisjoint(("added", "repealed"))
    if rule.is_parameter:
        return _NEW_VALUE if is_whole else _REVALUED
    return _OTHER if not rule.has("public") else _ARRIVED if is_whole else _REWORKED


@lru_cache(maxsize=256)
def _steps_to(edition: Edition, total: str) -> dict[str, int]:
    graph = edition.program.graph
    return dict(nx.single_source_shortest_path_length(graph.reverse(copy=False), total)) if total in graph else {}
