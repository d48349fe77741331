"""Which editions to compare, for two dates, one filing or two rulebooks, and which filings made each change."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date, timedelta
from functools import lru_cache
from itertools import pairwise

from rulebook._questions.diff.changes import KINDS, Change, changes_between, text_changes
from rulebook._questions.diff.folder_facts import input_changes
from rulebook._questions.diff.judging import Judge
from rulebook._rules.edition import Edition
from rulebook._rules.files.fields import listed
from rulebook._rules.steps import chained, renames_in, steps_between
from rulebook._rules.timeline import Applied, Timeline


def along_timeline(timeline: Timeline, start: Applied, end: Applied, is_judged: bool = True) -> tuple[Change, ...]:
    """Verdicts and reach are slow to find, so a caller with many pairs to compare does without."""
    steps = steps_between(timeline, start, end)
    editions = [timeline.edition(applied) for applied in (start, *(step.applied for step in steps))]
    renames = [step.renames for step in steps]
    # For each rule, under its last name, the kinds of change that each filing made to it.
    made: dict[str, dict[str, set[str]]] = {}
    for number, (step, (before, after)) in enumerate(zip(steps, pairwise(editions), strict=True)):
        later = chained(renames[number + 1 :])
        for name, kind in _kinds_changed(before, after, tuple(renames[number].items())):
            made.setdefault(later.get(name, name), {}).setdefault(step.amendment.id, set()).add(kind)
    renamed, order = chained(renames), [each.id for each in timeline.amendments]

    def filings(change: Change) -> tuple[str, ...]:
        touches = made.get(renamed.get(change.name, change.name) if change.kind == "repealed" else change.name, {})
        whole = change.kind in ("added", "repealed")
        found = [id_ for id_, kinds in touches.items() if whole or change.kind in kinds] or list(touches)
        return tuple(sorted(found, key=order.index))

    judge = Judge((timeline.tables,)) if is_judged else None
    found = changes_between((timeline, timeline), editions[0], editions[-1], renamed, judge)
    return _sorted([change._with(filings=filings(change)) for change in found])


@lru_cache(maxsize=256)
def _kinds_changed(before: Edition, after: Edition, renamed: tuple[tuple[str, str], ...]) -> list[tuple[str, str]]:
    return [(change.name, change.kind) for _, change in text_changes(before, after, dict(renamed))]


def _sorted(changes: list[Change]) -> tuple[Change, ...]:
    return tuple(sorted(changes, key=lambda c: (c.name, c.from_ or date.min, KINDS.index(c.kind))))


def day_by_day(
    old: Timeline, new: Timeline, day: date | None
) -> Iterator[tuple[date, Edition, Edition, dict[str, str]]]:
    """Each day on which either rulebook changes, with both editions and the rules that they name differently."""
    first = max(old.baseline.effective, new.baseline.effective)
    for each in [day] if day else sorted({max(each, first) for each in (*old.dates, *new.dates)}):
        before, after = old.on(each), new.on(each)
        renamed = chained([renames_in(before.applied, undoes=True), renames_in(after.applied)])
        yield each, before, after, {a: b for a, b in renamed.items() if a in before.rules and a not in after.rules}


def between_rulebooks(old: Timeline, new: Timeline, day: date | None) -> tuple[Change, ...]:
    """Without a day, on every date: an edit to an old filing shows, although a later one replaces it."""
    found: list[Change] = []
    running: dict[object, int] = {}
    judge = Judge((old.tables, new.tables))
    for each, before, after, renamed in day_by_day(old, new, day):
        # The same edit can get another verdict on a later date, once a rule that it rests on is amended.
        changes = changes_between((old, new), before, after, renamed, judge)
        current = {(c.name, c.kind, c.edits, c.verdict, c.caveat, c.direction): c for c in changes}
        for key in running.keys() - current.keys():
            position = running.pop(key)
            found[position] = replace(found[position], until=each - timedelta(1))
        for key, change in current.items():
            if running.setdefault(key, len(found)) == len(found):
                found.append(replace(change, filings=_responsible(change, before, after), from_=each, until=day))
    return _sorted([*found, *input_changes(old, new)])


def _responsible(change: Change, before: Edition, after: Edition) -> tuple[str, ...]:
    """The filings that touch the rule on one side only; failing that, the last to touch it."""
    names = {change.name, *(edit.before for edit in change.edits if change.kind == "renamed")}

    def filings(edition: Edition) -> list[str]:
        rules = [rule for name in names for rule in (edition.rules.get(name), *edition.parts(name)) if rule]
        repeals = [each.id for each in edition.applied if change.name in listed(each.tree, "repeal")]
        return list(dict.fromkeys([*(filing for rule in rules for filing in rule.filings), *repeals]))

    ours, theirs = filings(before), filings(after)
    rule = after.rules.get(change.name) or before.rules[change.name]
    one_sided = [filing for filing in (*ours, *theirs) if (filing in ours) != (filing in theirs)]
    return tuple(one_sided or [rule.filings[-1] if change.kind == "wording" else rule.filing])
