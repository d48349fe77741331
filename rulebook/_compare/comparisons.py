"""The three things that `diff` compares, each as a report."""

from datetime import date

from rulebook._compare.declarations import filing_changes, manifest_changes
from rulebook._compare.differences import along_timeline, between_rulebooks
from rulebook._compare.steps import around, steps_between
from rulebook._reports.diff import Diff
from rulebook._run.readings import window_words
from rulebook._timeline.amendment import Amendment
from rulebook._timeline.timeline import Timeline


def of_dates(timeline: Timeline, start: date, end: date, full: bool = False) -> Diff:
    timeline.require_overlays_apply(max(start, end))
    before, after = timeline.applied_on(start), timeline.applied_on(end)
    filings = {step.amendment for step in steps_between(timeline, before, after)}
    doubts = (doubt for day in sorted({start, end}) for doubt in timeline.in_doubt(day) if start != end)
    return Diff(
        from_=str(start),
        to=str(end),
        title=f"Changes from {start} to {end}",
        filings=tuple(each.id for each in timeline.amendments if each in filings),
        provisions=(),
        changes=along_timeline(timeline, before, after),
        notes=tuple(dict.fromkeys(map(window_words, doubts))),
        _full=full,
    )


def of_filing(timeline: Timeline, filing: Amendment, full: bool = False) -> Diff:
    before, after = around(timeline, filing)
    when = f" (effective {filing.effective}, {filing.date_status})" if filing.is_dated else ""
    return Diff(
        from_=before[-1].id,
        to=filing.id,
        title=f"{filing.id}: {filing.title}{when}",
        filings=(filing.id,),
        provisions=filing.provisions,
        changes=along_timeline(timeline, before, after),
        notes=(),
        _full=full,
    )


def of_rulebooks(old: Timeline, new: Timeline, day: date | None, full: bool = False) -> Diff:
    return Diff(
        from_=str(old.folder),
        to=str(new.folder),
        title=f"Changes from {old.folder} to {new.folder}, on {day or 'every date'}",
        filings=(),
        provisions=(),
        changes=between_rulebooks(old, new, day),
        notes=(*filing_changes(old, new), *manifest_changes(old, new)),
        _full=full,
    )
