"""Doubts about when a change applies: no approval, a date inside a formula, a partial delay, a sunset overtaken."""

from collections.abc import Iterator
from datetime import date

from interpreter.checking.doubts import parsed
from interpreter.problems import Problem
from interpreter.syntax import nodes
from rulebook._rules.amendment import Amendment
from rulebook._rules.doubts.in_rules import AS_WRITTEN, made_by
from rulebook._rules.edition import Edition
from rulebook._rules.files.fields import mapping
from rulebook._rules.files.yaml_tree import problem
from rulebook._rules.tables.declarations import AS_OF
from rulebook._rules.timeline import Timeline

_COMPARISONS = ("<", "<=", ">", ">=", "==", "!=", "in", "not in")


def approval_doubts(timeline: Timeline) -> Iterator[Problem]:
    """A report says this in its own words, and only on the days that the filing governs."""
    for each in (each for each in timeline.amendments[1:] if each.is_unapproved and each.id == each.filing):
        hint = "Add `state: proposed` to keep it out. If it is in force, add `approved: DATE` or `state: approved`."
        yield problem(each.tree.key("filed"), f"{each.id} applies, and nothing says that it was approved.", hint)
    for each in (each for each in timeline.set_aside if each.id == each.filing and each.approved):
        if each.withdrawn and each.effective < each.withdrawn:
            hint = "If it was in force until then, put `sunset` in place of `withdrawn`, and remove its `state`."
            yield problem(each.tree.key("withdrawn"), f"{each.id} was due before this, and applies on no day.", hint)


def date_doubts(timeline: Timeline, change: Amendment) -> Iterator[Problem]:
    edition = made_by(timeline, change)
    yield from _fixed_dates(change, edition)
    yield from _of_delays(timeline, change)
    yield from _under_sunset(timeline, change, edition)


def _fixed_dates(change: Amendment, edition: Edition) -> Iterator[Problem]:
    def is_fixed(node: nodes.Node) -> bool:
        """A date, or a parameter that holds one, with no input beside it."""
        names = [part.name for part in node.walk() if isinstance(part, nodes.Name)]
        rules = [rule for name in names if (rule := edition.rules.get(name)) and rule.is_parameter]
        texts = (text for rule in rules for text in (rule.keys.text("value"), *rule.entries.values()) if text)
        parts = (part for tree in (node, *(parsed(text.source) for text in texts)) if tree for part in tree.walk())
        return len(rules) == len(names) and any(isinstance(getattr(part, "value", None), date) for part in parts)

    def reads_day(node: nodes.Node) -> bool:
        return any(isinstance(part, nodes.Name) and part.name == AS_OF for part in node.walk())

    for keys in (keys for verb in ("amend", "add") for keys in change.changes(verb).values()):
        for text in (text for text in (keys.text("formula"), *mapping(keys, "let").values()) if AS_OF in text):
            parts = tree.walk() if (tree := parsed(text.source)) else ()
            pairs = (each for each in parts if isinstance(each, nodes.Binary) and each.operator in _COMPARISONS)
            for each in pairs:
                if any(reads_day(a) and is_fixed(b) for a, b in ((each.left, each.right), (each.right, each.left))):
                    message = (
                        f"This compares `{AS_OF}` with a fixed date, so the rule changes on a day that the timeline, "
                        "`diff` and --rules-as-of do not see."
                    )
                    hint = (
                        f"Give the filing `phases`, each with its `effective` and `amend`, or a `sunset`. {AS_WRITTEN}"
                    )
                    yield Problem(message, each.span, hint)
                    break


def _of_delays(timeline: Timeline, change: Amendment) -> Iterator[Problem]:
    for moved in (each for each in timeline.changes if each.delayed_by == change.id):
        name, parts = change.changes("delay").key(moved.id), timeline.parts_of(moved)
        for each in parts[parts.index(moved) + 1 :]:
            if each.id not in change.delays and not each.cancelled_by:
                hint = f"Add `{each.id}` under `delay`, with its new date. {AS_WRITTEN}"
                yield problem(name, f"This moves {name} alone: {each.id} stays on {each.effective}.", hint)
        if change.is_dated and moved.delayed_from and moved.delayed_from < change.known_from:
            message = f"{name} was due on {moved.delayed_from}, before this delay was known on {change.known_from}."
            hint = f"It now applies on none of those days. If it was known sooner, say so with `approved`. {AS_WRITTEN}"
            yield problem(name, message, hint)


def _under_sunset(timeline: Timeline, change: Amendment, edition: Edition) -> Iterator[Problem]:
    """Only the later filing's text can say whether it meant to outlast the earlier one."""
    if change.is_overlay:
        return
    for sunset in (each for each in timeline.amendments if each.is_sunset and each not in edition.applied):
        ids = {each.id for each in timeline.parts_of(sunset)}
        if sunset.is_overlay or change.id in ids:
            continue
        for name in change.changes("amend"):
            if (rule := edition.rules.get(name)) and not ids.isdisjoint(rule.filings):
                if rule.filings[0] in ids:
                    message = f"`{name}` ends with {sunset.id} on {sunset.effective}, and this entry with it."
                    cure = f"To keep all of {sunset.filing}, add `cancel: {sunset.id}`."
                else:
                    message = f"{sunset.id} undoes its changes to `{name}` on {sunset.effective}, and this entry stays."
                    cure = "To end it too, give this filing a `sunset` or a phase on that day."
                ends = (each.effective for each in timeline.parts_of(change) if each.id != change.id)
                if sunset.effective not in ends:
                    yield problem(name, message, f"{cure} {AS_WRITTEN}")
