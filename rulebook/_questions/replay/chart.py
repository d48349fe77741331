"""A replay as one HTML page: for each subject, the total and each line of the statement over time."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import polars as pl

from rulebook._engine.lines import line_names
from rulebook._engine.period.outcome import COMPLETE, DATE, Outcome, from_parquet
from rulebook._engine.period.plan import Plan
from rulebook._output import time_charts as geometry
from rulebook._output.blocks import settled
from rulebook._questions.replay.summary import MemberSummary, Replay
from rulebook._words import spelt_out

# A browser is slow with more. The page says so, and the largest are the ones drawn.
MOST_DRAWN = 25


def draw(plan: Plan, report: Replay) -> str:
    from rulebook._output.html import render, stylesheet

    manifest, titles = plan.timeline.manifest, dict[str, str]()
    for edition in plan.editions:
        lines = [name for name in (manifest.total, *line_names(manifest, edition)) if name in plan.figure_types]
        titles |= {name: edition.rules[name].title for name in lines}
    axis = geometry.TimeAxis(min(each.first for each in report.members), max(each.last for each in report.members))
    filings = [each for each in plan.timeline.amendments[1:] if axis.first <= each.effective <= axis.last]
    filings.sort(key=lambda each: each.effective)
    largest = sorted(zip(report.members, report._outcomes, strict=True), key=lambda pair: -pair[0].average)
    return render(
        "replay.html",
        Path(__file__).parent,
        title=f"{report._title}, {report.start} to {report.end}",
        style=stylesheet(),
        report=report,
        head=report._head(),
        foot=settled(report._closing(), full=True),
        geometry=geometry,
        ticks=axis.ticks(),
        marks=list(zip(axis.marks([each.effective for each in filings]), filings, strict=True)),
        members=[_member(axis, summary, outcome, titles) for summary, outcome in largest[:MOST_DRAWN]],
    )


def _spelt_out(named: MemberSummary) -> MemberSummary:
    return replace(named, member=named.member and spelt_out(named.member))


def _member(
    axis: geometry.TimeAxis, summary: MemberSummary, outcome: Outcome, titles: Mapping[str, str]
) -> dict[str, Any]:
    frame = from_parquet(outcome.figures)
    days, total = frame[DATE].to_list(), next(iter(titles))
    drawn = [name for name in titles if name == total or (frame[name] != 0).any()]
    plots = [
        (titles[name], geometry.plot(axis, days, frame[name].cast(pl.Float64).to_list(), *size))
        for name in drawn
        for size in [(200, 5) if name == total else (64, 2)]
    ]
    idle = [title for name, title in titles.items() if name not in drawn]
    return {"summary": _spelt_out(summary), "plots": plots, "idle": idle, "incomplete": list(_incomplete(axis, frame))}


def _incomplete(axis: geometry.TimeAxis, frame: pl.DataFrame) -> Iterator[tuple[float, float]]:
    """The left edge and the width of each run of incomplete days."""
    runs = frame.with_columns(pl.col(COMPLETE).rle_id().alias("_run")).filter(~pl.col(COMPLETE))
    for _, days in runs.group_by("_run", maintain_order=True).agg(DATE).iter_rows():
        yield axis.x(days[0]) - 1, round(axis.x(days[-1]) - axis.x(days[0]) + 2, 1)
