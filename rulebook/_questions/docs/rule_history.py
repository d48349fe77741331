"""What each filing did to a rule, or to the parameters and lesser terms that it rests on."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import lru_cache

from rulebook._output.blocks import Block, Tree
from rulebook._questions.diff.report import Diff, rule_branch
from rulebook._questions.docs.views import RuleView, lineage, rule_view
from rulebook._questions.show import Touch
from rulebook._questions.timeline import Filing, describe_filing
from rulebook._rules.amendment import Amendment
from rulebook._rules.edition import Edition
from rulebook._rules.rule import Rule
from rulebook._rules.steps import around, renames_in
from rulebook._rules.timeline import Timeline


@dataclass(frozen=True)
class Event:
    filing: Filing
    summary: str
    redline: list[Block]
    # Each parameter that moved, before and after. None where the rule did not rest on it.
    values: list[tuple[RuleView | None, RuleView | None]]
    # The other rules beneath it that were changed or brought in.
    terms: list[RuleView]


@lru_cache(maxsize=16384)
def beneath(edition: Edition, name: str) -> dict[str, Rule]:
    """The parameters that the rule rests on, and the lesser terms of its own section that lead to them.

    It stops at other public figures, which have histories of their own."""
    found: dict[str, Rule] = {}
    queue = [name] if name in edition.rules else []
    for user in queue:
        for used in sorted(edition.program.uses.get(user, ())):
            if (rule := edition.rules.get(used)) and used not in queue:
                is_own = lineage(edition, used)[0] == lineage(edition, name)[0] and not rule.has("public")
                if is_own or rule.is_parameter:
                    found[str(used)] = rule
                    queue.append(used)
    return found


@lru_cache(maxsize=256)
def footing(timeline: Timeline, edition: Edition, name: str) -> dict[str, object]:
    """For each rule beneath this one, what would have to change for this one to be in a new version."""

    def substance(view: RuleView) -> object:
        return (view.value, view.rule.status, view.bounds, view.sources) if view.rule.is_parameter else view.rule.filing

    return {used: substance(rule_view(timeline, edition, used)) for used in beneath(edition, name)}


@lru_cache(maxsize=256)
def _editions_around(timeline: Timeline, filing: Amendment) -> tuple[Edition, Edition]:
    if filing is timeline.baseline:
        return Edition(timeline.input_types), timeline.edition((filing,))
    before, after = around(timeline, filing)
    return timeline.edition(before), timeline.edition(after)


def events(
    timeline: Timeline, name: str, history: Iterable[Touch], diff_of: Callable[[Amendment], Diff]
) -> list[Event]:
    touches, found = {touch.filing: touch.change for touch in history}, []
    for filing in timeline.amendments:
        old, new = _views(timeline, filing, name)
        summary, redline = touches.get(filing.id, "").partition(":")[0], list[Block]()
        pairs = list(_moved(timeline, filing, name)) if new else []
        values = [(a, b) for a, b in pairs if (view := b or a) and view.rule.is_parameter]
        terms = [b for a, b in pairs if old and b and not b.rule.is_parameter]
        if old and new and old != new and (summary or new.rule.body == "sum_of_parts"):
            own = [change for change in diff_of(filing).changes if change.name == name]
            redline = [Tree([rule_branch(own, True, False)])] if own else []
        if old and new and not summary:
            reasons = {
                "values changed": values,
                "changed through a rule that it uses": terms or (not values and (pairs or old.words != new.words)),
                f"moved to {new.section}": old.section != new.section,
            }
            summary = "; ".join(words for words, holds in reasons.items() if holds)
        if new and new.rule.is_parameter and (not old or old.value != new.value):
            values.insert(0, (old, new))
        if summary:
            found.append(Event(describe_filing(filing), summary, redline, values, terms))
    return found


def _views(timeline: Timeline, filing: Amendment, name: str) -> list[RuleView | None]:
    editions = _editions_around(timeline, filing)
    return [rule_view(timeline, edition, name) if name in edition.rules else None for edition in editions]


def _moved(timeline: Timeline, filing: Amendment, name: str) -> Iterator[tuple[RuleView | None, RuleView | None]]:
    """What the filing changed beneath the rule, before and after. A rule that it renamed is still the same rule."""
    before, after = (footing(timeline, each, name) for each in _editions_around(timeline, filing))
    renamed = renames_in([filing]) if before else {}
    old_names = {renamed.get(used, used): used for used in before}
    for used in {**old_names, **after}:
        old = old_names.get(used, "")
        if before.get(old) != after.get(used):
            yield _views(timeline, filing, old)[0], _views(timeline, filing, used)[1] if used in after else None
