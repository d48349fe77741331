"""`diff`: between two dates, across one filing, or between two rulebook folders."""

import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import Annotated, Unpack

from interpreter.algebra.verdict import BOTH_WAYS, Direction, direction_of
from rulebook._engine.go_live import window_words
from rulebook._engine.values import DateLike, to_day
from rulebook._errors import UsageError
from rulebook._inputs.sources import NotAPath, PathLike
from rulebook._output.blocks import Piece
from rulebook._questions._common.declaring import Option, question
from rulebook._questions._common.options import RuleOptions, open_rulebook, optional_day
from rulebook._questions.diff.branches import is_substance
from rulebook._questions.diff.changes import Change, Edit, WorkedExample
from rulebook._questions.diff.editions import along_timeline, between_rulebooks, day_by_day
from rulebook._questions.diff.examples import Comparison, SampleEffect, SampleLine, read_afresh
from rulebook._questions.diff.folder_facts import filing_changes, input_changes, manifest_changes
from rulebook._questions.diff.judging import Disagreement, Judge
from rulebook._questions.diff.report import Diff
from rulebook._rules.amendment import Amendment
from rulebook._rules.edition import Edition
from rulebook._rules.in_words import title_of
from rulebook._rules.steps import around, chained, left_out, renames_in, steps_between
from rulebook._rules.timeline import Timeline

__all__ = ["Change", "Diff", "Disagreement", "Edit", "Piece", "SampleEffect", "SampleLine", "WorkedExample", "diff"]

# Two editions, and the rules of the first that the second calls something else.
Pair = tuple[tuple[Edition, Edition], Mapping[str, str]]

_DATE_STANDING = {
    "assumed": ", a date that we assume",
    "fitted": ", a date fitted to statements",
    "secondary": ", a date known at second hand",
}
_FIRST = Option(
    "A date, a rulebook folder, or by itself a filing.", "FROM", is_argument=True, text_fields=("from", "filing")
)
_SECOND = Option("A second date or folder.", "TO", is_argument=True, text_fields=("to",))


@question("diff")
def diff(
    first: Annotated[DateLike | PathLike, _FIRST],
    second: Annotated[DateLike | PathLike | None, _SECOND] = None,
    *,
    as_of: Annotated[DateLike | None, Option("With two folders, compare only this day's rules.")] = None,
    full: Annotated[bool, Option("Show all wording, and our own working, in the text format too.")] = False,
    formulas: Annotated[bool, Option("Add the formulas, and the names of the rules.")] = False,
    **options: Unpack[RuleOptions],
) -> Diff:
    """What changed in the rules."""
    read_afresh()
    return replace(_compared(first, second, as_of, options), _full=full, _formulas=formulas)


def _compared(
    first: DateLike | PathLike, second: DateLike | PathLike | None, as_of: DateLike | None, options: RuleOptions
) -> Diff:
    folders = [each for each in (first, second) if isinstance(each, os.PathLike) or _names_a_folder(each)]
    if len(folders) == 2:
        if options.get("rules"):
            raise UsageError("--rules has no place when two folders are compared. Leave it out.")
        old, new = (open_rulebook({**options, "rules": Path(str(folder))}) for folder in folders)
        return of_rulebooks(old, new, optional_day(as_of, "--as-of"))
    if as_of is not None or (folders and second is not None):
        raise UsageError("Compare two dates, two rulebook folders, or one filing. --as-of goes only with folders.")
    timeline = open_rulebook(options)
    if second is None:
        if not isinstance(first, str) or re.fullmatch(r"\d{4}-\d\d-\d\d", first):
            raise UsageError(f"{first} needs something to be compared with. Give two dates, two folders, or a filing.")
        return of_filing(timeline, timeline.filing(first))
    assert not isinstance(first, os.PathLike) and not isinstance(second, os.PathLike)
    return of_dates(timeline, to_day(first, "FROM"), to_day(second, "TO"))


def _names_a_folder(text: object) -> bool:
    if not isinstance(text, str) or isinstance(text, NotAPath) or re.fullmatch(r"[\d/.-]{8,10}", text):
        return False
    return "/" in text or "\\" in text or Path(text).is_dir()


def of_dates(timeline: Timeline, start: date, end: date) -> Diff:
    timeline.require_overlays_apply(max(start, end))
    before, after = timeline.applied_on(start), timeline.applied_on(end)
    steps = steps_between(timeline, before, after)
    filings = {step.amendment for step in steps}
    doubts = (doubt for day in sorted({start, end}) for doubt in timeline.in_doubt(day) if start != end)
    found = Diff(
        from_=str(start),
        to=str(end),
        title=f"Changes from {start} to {end}",
        filings=tuple(each.id for each in timeline.amendments if each in filings),
        provisions=(),
        changes=along_timeline(timeline, before, after),
        notes=tuple(dict.fromkeys(map(window_words, doubts))),
        warnings=tuple(timeline.not_in_force(max(start, end))),
    )
    comparison = Comparison((timeline, timeline), (timeline.on(start), timeline.on(end)), max(start, end))
    return _illustrated(found, comparison, [(comparison.editions, chained([step.renames for step in steps]))])


def of_filing(timeline: Timeline, filing: Amendment, cases_to_search: int = Comparison.cases_to_search) -> Diff:
    timeline = timeline.asking_for(filing.id)
    filing = timeline.filing(filing.id)
    before, after = around(timeline, filing)
    day = max(timeline.day_of(filing), timeline.baseline.effective)
    when = f" (effective {filing.effective}, {filing.date_status})" if filing.is_dated else ""
    editions = timeline.edition(before), timeline.edition(after)
    named = {name for provision in filing.provisions for name in provision.rules}
    found = Diff(
        from_=before[-1].id,
        to=filing.id,
        title=f"{filing.id}: {filing.title}{when}",
        filings=(filing.id,),
        provisions=filing.provisions,
        changes=along_timeline(timeline, before, after),
        notes=left_out(timeline, filing),
        warnings=tuple(timeline.not_in_force(day)),
        _heading=f"{filing.id}: {filing.title}",
        _dating=f"Effective {filing.effective}{_DATE_STANDING.get(filing.date_status, '')}. " * filing.is_dated,
        _titles={name: title_of(timeline, e.rules[name]) for e in editions for name in named & e.rules.keys()},
    )
    return _illustrated(
        found, Comparison((timeline, timeline), editions, day, cases_to_search), [(editions, renames_in([filing]))]
    )


def of_rulebooks(old: Timeline, new: Timeline, day: date | None) -> Diff:
    found = Diff(
        from_=str(old.folder),
        to=str(new.folder),
        title=f"Changes from {old.folder} to {new.folder}, on {day or 'every date'}",
        filings=(),
        provisions=(),
        changes=between_rulebooks(old, new, day),
        notes=(*filing_changes(old, new), *manifest_changes(old, new)),
        warnings=tuple(dict.fromkeys(text for each in (old, new) for text in each.not_in_force(day or date.max))),
    )
    # The examples are of one day: the last on which a difference begins.
    latest = max((each.from_ for each in found.changes if each.from_), default=day or max(old.last_date, new.last_date))
    # Inputs that are declared otherwise may be read otherwise, and then a proof about the same inputs is no use.
    is_provable = all(change.kind == "wording" for change in input_changes(old, new))
    pairs = [((before, after), renamed) for _, before, after, renamed in day_by_day(old, new, day) if is_provable]
    return _illustrated(found, Comparison((old, new), (old.on(latest), new.on(latest)), latest), pairs)


def _direction(
    changes: Sequence[Change], comparison: Comparison, pairs: Sequence[Pair]
) -> tuple[Direction, tuple[WorkedExample, ...]]:
    """Of the total: proved of every pair of editions, or else seen to go both ways."""
    judge, ways = Judge(tuple(each.tables for each in comparison.timelines)), BOTH_WAYS
    for editions, renamed in pairs:
        ways = judge.of_total(editions, [each.manifest.total for each in comparison.timelines], renamed, ways)
    if pairs and ways:
        return direction_of(ways), ()
    seen: dict[int, WorkedExample] = {}
    for way, example in comparison.moves_of_total([*filter(is_substance, changes)]):
        seen.setdefault(way, example)
        if seen.keys() == BOTH_WAYS:
            return "either", (seen[1], seen[-1])
    return "unknown", ()


def _illustrated(found: Diff, comparison: Comparison, pairs: Sequence[Pair]) -> Diff:
    direction, witnesses = _direction(found.changes, comparison, pairs)
    reached = {name for change in filter(is_substance, found.changes) for name in (change.name, *change.reaches)}
    lines = {name: title for name, title in comparison.lines.items() if name in reached}
    return replace(
        found,
        changes=comparison.with_examples(found.changes),
        lines_reached=lines,
        sample=comparison.sample_effect() if lines else None,
        direction=direction,
        witnesses=witnesses,
        _words=comparison.timelines[1].manifest.words,
        _manifest=comparison.timelines[1].manifest,
    )
