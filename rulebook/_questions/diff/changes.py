"""The changes between two editions, each with its kind, its redline, its verdict and its reach."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from functools import lru_cache

import networkx as nx

from interpreter.syntax.parser import parse
from rulebook._engine.lines import line_names
from rulebook._output.blocks import Piece
from rulebook._questions.diff.aspects import rule_aspects
from rulebook._questions.diff.judging import Disagreement, Judge
from rulebook._questions.diff.redline import redline
from rulebook._questions.diff.versions import Version, version_of
from rulebook._rules.edition import Edition
from rulebook._rules.timeline import Timeline

KINDS = ("added", "repealed", "renamed", "formula", "value", "bound", "wording")


@dataclass(frozen=True)
class Edit:
    """One text of a rule. The main one has no label."""

    label: str
    before: str
    after: str
    redline: tuple[Piece, ...]


@dataclass(frozen=True)
class WorkedExample:
    """A rule's figure under both versions: in a worked case, or with no `case`, in the sample."""

    case: str | None
    place: str
    # None on a side that lacks the rule.
    before: str | None
    after: str | None


@dataclass(frozen=True)
class Change:
    name: str
    kind: str
    filings: tuple[str, ...]
    edits: tuple[Edit, ...]
    # same, different or undecided; None where there are no two formulas to compare.
    verdict: str | None = None
    example: Disagreement | None = None
    # Every rule downstream, nearest first, and those of them that are public.
    reaches: tuple[str, ...] = ()
    reaches_public: tuple[str, ...] = ()
    # Between two rulebooks: the first day on which they differ so, and the last if there is one.
    from_: date | None = None
    until: date | None = None
    # What limits the verdict, such as that the two were shown equal only in exact arithmetic.
    caveat: str | None = None
    # After the change, or before a repeal: stated, secondary, assumed, fitted or working. None for an input.
    status: str | None = None
    title: str = ""
    # The rule's body in words, on each side that has the rule.
    words_before: str | None = None
    words_after: str | None = None
    worked_example: WorkedExample | None = None
    # Which way this change alone can move the rule's own figure, for given values of the rules that it reads.
    direction: str = "unknown"
    # For `either`: a rise, and then a fall.
    witnesses: tuple[Disagreement, ...] = ()
    _before: Version | None = field(default=None, repr=False, compare=False)
    _after: Version | None = field(default=None, repr=False, compare=False)

    def _with(self, **fields: object) -> "Change":
        """As `replace`, which is too slow for every pair of editions."""
        vars(changed := object.__new__(Change)).update(vars(self), **fields)
        return changed

    @property
    def version(self) -> Version | None:
        return self._after or self._before

    @property
    def is_working(self) -> bool:
        return self.status == "working" and (not self._before or self._before.status == "working")


def edits_between(before: Mapping[str, str], after: Mapping[str, str]) -> tuple[Edit, ...]:
    if before == after:
        return ()
    texts = ((label, before.get(label, ""), after.get(label, "")) for label in {**before, **after})
    return tuple(Edit(label, old, new, redline(old, new)) for label, old, new in texts if old != new)


def changes_between(
    timelines: tuple[Timeline, Timeline],
    before: Edition,
    after: Edition,
    renamed: Mapping[str, str],
    judge: Judge | None,
) -> list[Change]:
    """Their `filings` are left for the caller, who knows how the editions are related."""
    found = []
    for old, change in text_changes(before, after, renamed):
        first = None if change.kind == "added" else version_of(timelines[0], before, old)
        second = None if change.kind == "repealed" else version_of(timelines[1], after, change.name)
        change = _told(change, first, second)
        if judge and change.kind in ("added", "repealed"):
            timeline, edition = (timelines[1], after) if second else (timelines[0], before)
            if change.name in line_names(timeline.manifest, edition):
                change = replace(change, direction=judge.of_line(edition, change.name, is_added=bool(second)))
        if judge:
            change = _with_reach(_judged(change, old, before, after, renamed, judge), old, before, after, renamed)
        found.append(change)
    return found


def _told(change: Change, before: Version | None, after: Version | None) -> Change:
    version = after or before
    assert version
    old, new = (side.words if side else None for side in (before, after))
    return change._with(
        status=version.status,
        title=version.title,
        words_before=old,
        words_after=new,
        _before=before,
        _after=after,
    )


def text_changes(before: Edition, after: Edition, renamed: Mapping[str, str]) -> Iterator[tuple[str, Change]]:
    """Each change with the rule's name in `before`."""
    partners = {old: renamed.get(old, old) for old in before.rules if renamed.get(old, old) in after.rules}
    partners = {old: new for old, new in partners.items() if old in renamed or new not in renamed.values()}
    for old in before.rules.keys() - partners.keys():
        yield old, _whole(before, old, "repealed")
    for new in after.rules.keys() - partners.values():
        yield new, _whole(after, new, "added")
    for old, new in partners.items():
        if old != new:
            yield old, Change(new, "renamed", (), edits_between({"": old}, {"": new}))
        if before.rules[old] is not after.rules[new] or before.rules[old].body == "sum_of_parts":
            yield from ((old, change) for change in _rule_changes(before, old, after, new, renamed))


@lru_cache(maxsize=4096)
def _whole(edition: Edition, name: str, kind: str) -> Change:
    aspects = rule_aspects(edition, name)
    body, wording = aspects.get("formula") or aspects.get("value") or {}, aspects["wording"]
    own = {"": body.get("", ""), "bound": aspects["bound"][""], "section": wording["section"], "text": wording["text"]}
    return Change(name, kind, (), edits_between({}, own) if kind == "added" else edits_between(own, {}))


def _rule_changes(before: Edition, old: str, after: Edition, new: str, renamed: Mapping[str, str]) -> Iterator[Change]:
    ours, theirs = dict(rule_aspects(before, old)), dict(rule_aspects(after, new))
    if ours.keys() != theirs.keys():
        for aspects in (ours, theirs):
            aspects["formula"] = aspects.pop("value", aspects.get("formula", {}))
    # A section that only follows another rule's is that rule's change.
    anchors = [edition.rules[name].keys.text("section_of") for edition, name in ((before, old), (after, new))]
    if anchors[0] and renamed.get(anchors[0], anchors[0]) == anchors[1]:
        ours["wording"] = {**ours["wording"], "section": theirs["wording"]["section"]}
    is_changed = False
    for kind in (kind for kind in KINDS if kind in ours):
        edits = tuple(edit for edit in edits_between(ours[kind], theirs[kind]) if not _only_follows(edit, renamed))
        if not edits and renamed and kind in ("formula", "value"):
            edits = _redirections(before, old, after, new, renamed)
        # A changed rule is of course read somewhere new. That is news only where nothing else differs.
        if edits := tuple(edit for edit in edits if edit.label != "sources" or (len(edits) == 1 and not is_changed)):
            is_changed = True
            yield Change(new, kind, (), edits)


def _redirections(before: Edition, old: str, after: Edition, new: str, renamed: Mapping[str, str]) -> tuple[Edit, ...]:
    """The same words can mean another rule, when a new one takes over a name. Both sides are in the later names."""
    ours, theirs = [renamed.get(name, name) for name in _uses(before, old)], _uses(after, new)
    return edits_between({"uses": ", ".join(ours)}, {"uses": ", ".join(theirs)})


def _uses(edition: Edition, name: str) -> list[str]:
    program = edition.program
    texts = (rule.formula, *rule.lets.values()) if (rule := program.definitions.get(name)) else ()
    return [used for text in texts for node in parse(text).walk() if (used := program.references.get(node))]


def _only_follows(edit: Edit, renamed: Mapping[str, str]) -> bool:
    """Whether the text changed only to keep up with a rule's new name."""
    if not any(name in edit.after for name in renamed.values()):
        return False
    old, new = re.split(r"(\w+)", edit.before), re.split(r"(\w+)", edit.after)
    pairs = zip(old, new, strict=False)
    # A new name that the text already used for something else may hide a real change.
    return len(old) == len(new) and all(a == b or (renamed.get(a) == b and b not in old) for a, b in pairs)


def _judged(
    change: Change, old: str, before: Edition, after: Edition, renamed: Mapping[str, str], judge: Judge
) -> Change:
    # A limit decides whether there is a figure, and never what it is.
    if change.kind in ("bound", "renamed", "wording"):
        change = replace(change, direction="same")
    if change.kind not in ("formula", "value", "bound") or any(
        edit.label in ("fixed", "each") for edit in change.edits
    ):
        return change
    swapped = any(edit.before > edit.after for edit in change.edits[:1])
    found = judge.judge(change.kind, before, old, after, change.name, renamed, swapped)
    if change.kind != "bound":
        change = replace(change, direction=found.direction, witnesses=found.witnesses)
    return replace(change, verdict=found.verdict, example=found.example, caveat=found.caveat)


def _with_reach(change: Change, old: str, before: Edition, after: Edition, renamed: Mapping[str, str]) -> Change:
    distances: dict[str, int] = {}
    for edition, name, names in ((before, old, renamed), (after, change.name, {})):
        if name in (graph := edition.program.graph):
            for reached, steps in nx.single_source_shortest_path_length(graph, name).items():
                reached = names.get(reached, reached)
                distances[reached] = min(steps, distances.get(reached, steps))
    reaches = sorted((name for name, steps in distances.items() if steps), key=lambda name: (distances[name], name))
    # The subject's own figures first, then those of its innermost rows.
    depths = {
        name: len(edition.program.levels(rule.level)) > 1
        for name in reaches
        for edition in (before, after)
        if (rule := edition.rules.get(name)) and rule.has("public")
    }
    public = sorted(depths, key=depths.__getitem__)
    return replace(change, reaches=tuple(reaches), reaches_public=tuple(public))
