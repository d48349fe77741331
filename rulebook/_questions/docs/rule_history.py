"""What each filing did to a rule, or to the parameters that the rule rests on."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

from rulebook._output.blocks import Block, Tree
from rulebook._questions.diff.report import Diff, rule_branch
from rulebook._questions.docs.views import RuleView, lineage, rule_view
from rulebook._questions.show import rule_history
from rulebook._questions.timeline import Filing, describe_filing
from rulebook._rules.amendment import Amendment
from rulebook._rules.edition import Edition
from rulebook._rules.steps import around
from rulebook._rules.timeline import Timeline


@dataclass(frozen=True)
class Event:
    filing: Filing
    summary: str
    redline: list[Block]
    # Each parameter that moved, before and after. None where the rule did not rest on it.
    values: list[tuple[RuleView | None, RuleView | None]]


@lru_cache(maxsize=16384)
def parameters_of(edition: Edition, name: str) -> tuple[str, ...]:
    """Those that the rule rests on, short of other public figures, which have pages of their own."""
    found: dict[str, bool] = {}
    queue = [name]
    while queue:
        for used in sorted(edition.program.uses.get(queue.pop(0), ())):
            if (rule := edition.rules.get(used)) and used not in found:
                found[str(used)] = rule.is_parameter
                is_own = lineage(edition, used)[0] == lineage(edition, name)[0] and not rule.has("public")
                queue += [used] if is_own or rule.is_parameter else []
    return tuple(used for used, is_parameter in found.items() if is_parameter)


@lru_cache(maxsize=256)
def _editions_around(timeline: Timeline, filing: Amendment) -> tuple[Edition, Edition]:
    if filing is timeline.baseline:
        return Edition(timeline.input_types), timeline.edition((filing,))
    before, after = around(timeline, filing)
    return timeline.edition(before), timeline.edition(after)


def events(timeline: Timeline, name: str, diff_of: Callable[[Amendment], Diff]) -> list[Event]:
    touches, found = {touch.filing: touch.change for touch in rule_history(timeline, name)}, []
    for filing in timeline.amendments:
        editions = _editions_around(timeline, filing)
        old, new = (rule_view(timeline, each, name) if name in each.rules else None for each in editions)
        summary, redline = touches.get(filing.id, "").partition(":")[0], list[Block]()
        values = _moved_values(timeline, name, *editions) if new else []
        if old and new and (summary or old.rule.body == "sum_of_parts") and old != new:
            own = [change for change in diff_of(filing).changes if change.name == name]
            redline = [Tree([rule_branch(own, True, False, with_reach=False)])] if own else []
        if old and new and not summary:
            moved = f"moved to {new.section}" if old.section != new.section else ""
            reworded = "changed by way of a rule that it uses" if old.words != new.words and not values else ""
            summary = "; ".join(filter(None, ("values changed" if values else "", moved, reworded)))
        if summary:
            found.append(Event(describe_filing(filing), summary, redline, values))
    return found


def _moved_values(
    timeline: Timeline, name: str, before: Edition, after: Edition
) -> list[tuple[RuleView | None, RuleView | None]]:
    def values(edition: Edition) -> dict[str, RuleView]:
        used = parameters_of(edition, name) if name in edition.rules else ()
        return {each: rule_view(timeline, edition, each) for each in used}

    def shown(view: RuleView | None) -> object:
        return view and (view.value, view.rule.status, view.bounds)

    old, new = values(before), values(after)
    pairs = [(old.get(each), new.get(each)) for each in {**old, **new} if shown(old.get(each)) != shown(new.get(each))]
    # A parameter's own later changes are in its redline.
    is_new_parameter = after.rules[name].is_parameter and name not in before.rules
    return [(None, rule_view(timeline, after, name)), *pairs] if is_new_parameter else pairs
