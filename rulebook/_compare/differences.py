"""Which editions to compare, for two dates, one filing or two rulebooks, and which filings made each change."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date, timedelta
from functools import lru_cache
from itertools import pairwise

from rulebook._compare.aspects import column_aspects
from rulebook._compare.changes import KINDS, Change, Verdicts, changes_between, edits_between, text_changes
from rulebook._compare.steps import steps_between
from rulebook._files.fields import listed
from rulebook._timeline.amendment import Amendment
from rulebook._timeline.edition import Edition
from rulebook._timeline.timeline import Applied, Timeline


def along_timeline(
    timeline: Timeline, start: Applied, end: Applied, verdicts: Verdicts | None = None
) -> tuple[Change, ...]:
    steps = steps_between(timeline, start, end)
    editions = [timeline.edition(applied) for applied in (start, *(step.applied for step in steps))]
    renames = [_renames([step.amendment], step.undoes) for step in steps]
    # For each rule, under its last name, the kinds of change that each filing made to it.
    made: dict[str, dict[str, set[str]]] = {}
    for number, (step, (before, after)) in enumerate(zip(steps, pairwise(editions), strict=True)):
        later = _chained(renames[number + 1 :])
        for name, kind in _kinds_changed(before, after, tuple(renames[number].items())):
            made.setdefault(later.get(name, name), {}).setdefault(step.amendment.id, set()).add(kind)
    renamed, order = _chained(renames), [each.id for each in timeline.amendments]

    def filings(change: Change) -> tuple[str, ...]:
        touches = made.get(renamed.get(change.name, change.name) if change.kind == "repealed" else change.name, {})
        whole = change.kind in ("added", "repealed")
        found = [id_ for id_, kinds in touches.items() if whole or change.kind in kinds] or list(touches)
        return tuple(sorted(found, key=order.index))

    found = changes_between(editions[0], editions[-1], renamed, verdicts)
    return _sorted([replace(change, filings=filings(change)) for change in found])


@lru_cache(maxsize=256)
def _kinds_changed(before: Edition, after: Edition, renamed: tuple[tuple[str, str], ...]) -> list[tuple[str, str]]:
    return [(change.name, change.kind) for _, change in text_changes(before, after, dict(renamed))]


def _renames(amendments: Sequence[Amendment], undoes: bool = False) -> dict[str, str]:
    chained = _chained([{str(old): str(new) for old, new in each.changes("rename").items()} for each in amendments])
    return {new: old for old, new in chained.items()} if undoes else chained


def _chained(renames: Sequence[Mapping[str, str]]) -> dict[str, str]:
    result: dict[str, str] = {}
    for step in renames:
        fresh = {old: new for old, new in step.items() if old not in result.values()}
        result = {old: step.get(new, new) for old, new in result.items()} | fresh
    return {old: new for old, new in result.items() if old != new}


def _sorted(changes: list[Change]) -> tuple[Change, ...]:
    return tuple(sorted(changes, key=lambda c: (c.name, c.from_ or date.min, KINDS.index(c.kind))))


def between_rulebooks(old: Timeline, new: Timeline, day: date | None) -> tuple[Change, ...]:
    """Without a day, on every date: an edit to an old filing shows, although a later one replaces it."""
    first = max(old.baseline.effective, new.baseline.effective)
    days = [day] if day else sorted({max(each, first) for each in (*old.dates, *new.dates)})
    found: list[Change] = []
    running: dict[object, int] = {}
    for each in days:
        before, after = old.on(each), new.on(each)
        renamed = _chained([_renames(before.applied, undoes=True), _renames(after.applied)])
        renamed = {a: b for a, b in renamed.items() if a in before.rules and a not in after.rules}
        current = {(change.name, change.kind, change.edits) for _, change in text_changes(before, after, renamed)}
        for key in running.keys() - current:
            position = running.pop(key)
            found[position] = replace(found[position], until=each - timedelta(1))
        # Verdicts take time, so they are asked for only on a date with something new.
        for change in changes_between(before, after, renamed) if current - running.keys() else ():
            if running.setdefault((change.name, change.kind, change.edits), len(found)) == len(found):
                found.append(replace(change, filings=_responsible(change, before, after), from_=each, until=day))
    return _sorted([*found, *_input_changes(old, new)])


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


def _input_changes(old: Timeline, new: Timeline) -> Iterator[Change]:
    ours, theirs = (
        {
            f"{table.name}.{name}": column_aspects(c)
            for table in side.tables.values()
            for name, c in table.columns.items()
        }
        for side in (old, new)
    )
    for name in {**ours, **theirs}:
        if name not in ours or name not in theirs:
            before, after = (side.get(name, {}).get("bound", {}) for side in (ours, theirs))
            yield Change(name, "added" if name in theirs else "repealed", (), edits_between(before, after))
            continue
        for kind in ours[name]:
            if edits := edits_between(ours[name][kind], theirs[name][kind]):
                yield Change(name, kind, (), edits)


def date_changes(old: Timeline, new: Timeline) -> Iterator[str]:
    """Differences in the filings' own dates. A window or an approval date changes no rule's text."""

    def dates(each: Amendment) -> dict[str, object]:
        window = f"{each.earliest} to {each.latest}"
        return {"effective date": each.effective, "go-live window": window, "approval date": each.approved}

    ours, theirs = ({each.id: dates(each) for each in side.amendments} for side in (old, new))
    for id_ in {**ours, **theirs}:
        if id_ not in ours or id_ not in theirs:
            yield f"{id_} is only in the {'first' if id_ in ours else 'second'} rulebook."
            continue
        moved = [
            f"{what} {was} becomes {theirs[id_][what]}" for what, was in ours[id_].items() if was != theirs[id_][what]
        ]
        yield from [f"{id_}: {'; '.join(moved)}."] if moved else []
