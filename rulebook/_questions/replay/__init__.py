"""`replay`: every subject and day of a period."""

from contextlib import closing
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Annotated, Unpack

from rulebook._engine.period.checkpoint import Checkpoint, beside
from rulebook._engine.period.plan import make_plans
from rulebook._engine.period.running import run_plans
from rulebook._engine.period.source import Source
from rulebook._engine.sides import Side
from rulebook._engine.values import DateLike, to_day, to_mapping
from rulebook._inputs.sources import PathLike
from rulebook._questions._common.declaring import Option, question
from rulebook._questions._common.options import (
    Data,
    Progress,
    RunOptions,
    Scheduler,
    open_rulebook,
    optional_day,
    profiled,
    reading_options,
)
from rulebook._questions._common.period_report import Failure
from rulebook._questions.replay.chart import draw
from rulebook._questions.replay.memory import reusing_memory
from rulebook._questions.replay.outputs import Outputs
from rulebook._questions.replay.summary import MemberSummary, Replay, summary
from rulebook._reads import note_read, noting_reads

__all__ = ["Failure", "MemberSummary", "Replay", "replay"]

_OUT = Option("The file for the figures: .csv or .parquet.", is_required=True, is_aside=True)
_CHART = Option("The file for the chart. Default: beside the figures, as .html.", is_aside=True)
_HISTORY = Option("Also write the tables that the replay fed itself.", "DIR", is_aside=True)


@question("replay", button=(70, "Replay"), applies=lambda timeline: bool(timeline.manifest.replay))
@reusing_memory()
def replay(
    input: Data,
    start: Annotated[DateLike, Option("The first day.", flags=("--from",))],
    end: Annotated[DateLike, Option("The last day.", flags=("--to",))],
    out: Annotated[PathLike | None, _OUT] = None,
    *,
    chart: Annotated[PathLike | bool, _CHART] = True,
    history_out: Annotated[PathLike | None, _HISTORY] = None,
    scheduler: Scheduler = None,
    progress: Progress = False,
    **options: Unpack[RunOptions],
) -> Replay:
    """Every day of a period, each under its own rules.

    Earlier results feed later days. Where the input has rows for several, one that fails is a finding, and the others
    are kept. A run that writes its figures and is interrupted goes on where it stopped, when it is asked again.
    """
    with noting_reads() as inputs:
        options = profiled(input, options)
        timeline = open_rulebook(options, RunOptions)
        side = Side(timeline.amendments, optional_day(options.get("rules_as_of"), "--rules-as-of"))
        days, settings = (to_day(start, "--from"), to_day(end, "--to")), to_mapping(options.get("set"), "--set")
        (plan,) = plans = make_plans(timeline, [side], *days, settings, options.get("strict", False))
        fed = [str(feed.table) for feed in plan.layout.feeds]
        outputs = Outputs.named(_path(out), chart if isinstance(chart, bool) else Path(chart), _path(history_out), fed)
        checkpoint = Checkpoint(beside(outputs.figures)) if outputs.figures else None
        with closing(Source(plans, input, reading_options(options), options.get("member"))) as source:
            outputs.try_writing(inputs, source.shared.folder)
            (results,) = run_plans(plans, source, scheduler, checkpoint, progress)
            report = summary(plan, source, results, outputs)
    note_read(*inputs)
    if results.finished:
        page = draw(plan, report) if outputs.chart else ""
        outputs.write(results.finished, timeline.manifest.subject, page, inputs)
    # While one has failed, the others' results are kept for the run that follows its cure.
    if checkpoint and report.ok:
        checkpoint.remove()
    return replace(report, _chart=partial(draw, plan))


def _path(given: PathLike | None) -> Path | None:
    return None if given is None else Path(given)
