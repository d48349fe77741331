"""Every Member and day of a period."""

from contextlib import closing
from pathlib import Path
from typing import Unpack

from rulebook._api.options import RunOptions, open_rulebook, reading_options
from rulebook._compare.sides import Side, choose_sides
from rulebook._files.reads import note_read, noting_reads
from rulebook._inputs.dataset import Input, PathLike
from rulebook._replay.chart import draw
from rulebook._replay.checkpoint import Checkpoint, beside
from rulebook._replay.impact import PeriodImpact, impact_report
from rulebook._replay.output import Outputs
from rulebook._replay.plan import Plan, check_plans
from rulebook._replay.running import progress_bar, run_plan
from rulebook._replay.source import Source
from rulebook._replay.summary import Replay, summary
from rulebook._run.values import DateLike, to_day, to_mapping
from rulebook._timeline.timeline import Timeline

__all__ = ["PeriodImpact", "Replay", "period_impact", "replay"]


def replay(
    input: Input,
    start: DateLike,
    end: DateLike,
    out: PathLike | None = None,
    *,
    chart: PathLike | bool = True,
    history_out: PathLike | None = None,
    scheduler: str | None = None,
    progress: bool = False,
    **options: Unpack[RunOptions],
) -> Replay:
    """Every Member and business day from `start` to `end`, with earlier results feeding later days.

    `out` is a .csv or .parquet file. The chart goes beside it, unless `chart` is a path or False. A Member that fails
    is listed in `failed`, and raises nothing. With `out`, a run that stopped goes on where it was.
    """
    with noting_reads() as inputs:
        timeline, rules_as_of = open_rulebook(options, RunOptions), options.get("rules_as_of")
        side = Side(timeline.amendments, None if rules_as_of is None else to_day(rules_as_of, "--rules-as-of"))
        plan = _plan(timeline, side, start, end, options, ("--from", "--to"))
        check_plans(plan)
        fed = [str(feed.table) for feed in plan.layout.feeds]
        outputs = Outputs.named(_path(out), chart if isinstance(chart, bool) else Path(chart), _path(history_out), fed)
        checkpoint = Checkpoint(beside(outputs.figures)) if outputs.figures else None
        with closing(Source([plan], input, reading_options(options), options.get("member"))) as source:
            inputs.update(source.files)
            outputs.try_writing(inputs, source.shared.folder)
            with progress_bar(source, 1, progress) as advance:
                results = run_plan(plan, source, scheduler, checkpoint, advance)
            report = summary(plan, source, results, outputs)
    note_read(*inputs)
    if results.finished:
        page = draw(plan, report) if outputs.chart else ""
        outputs.write(results.finished, plan.timeline.manifest.subject, page, inputs)
    # While a Member has failed, the others' results are kept for the run that follows its cure.
    if checkpoint and report.ok:
        checkpoint.remove()
    return report


def period_impact(
    input: Input,
    start: DateLike,
    end: DateLike,
    rules_from: DateLike | None = None,
    rules_to: DateLike | None = None,
    *,
    filing: str | None = None,
    resume: PathLike | None = None,
    scheduler: str | None = None,
    progress: bool = False,
    **options: Unpack[RunOptions],
) -> PeriodImpact:
    """The days from `start` to `end` under the rules of two dates. Either date defaults to each day's own.

    With `filing`, the rules just before it and just after. With neither, the rules without and with the overlays.
    Finished Members are kept in the folder `resume` until all are, so a run that stopped goes on where it was.
    """
    timeline = open_rulebook(options, RunOptions)
    sides = choose_sides(timeline, options.get("rules_as_of"), rules_from, rules_to, filing)
    plans = [_plan(timeline, side, start, end, options, ("--period", "--period")) for side in sides]
    check_plans(*plans)
    checkpoint = None if resume is None else Checkpoint(Path(resume))
    with closing(Source(plans, input, reading_options(options), options.get("member"))) as source:
        note_read(*source.files)
        with progress_bar(source, len(plans), progress) as advance:
            results = [run_plan(plan, source, scheduler, checkpoint, advance) for plan in plans]
        report = impact_report(plans, source, results)
    if checkpoint and report.ok:
        checkpoint.remove()
    return report


def _path(given: PathLike | None) -> Path | None:
    return None if given is None else Path(given)


def _plan(
    timeline: Timeline, side: Side, start: DateLike, end: DateLike, options: RunOptions, flags: tuple[str, str]
) -> Plan:
    days = to_day(start, flags[0]), to_day(end, flags[1])
    return Plan(timeline, side, *days, to_mapping(options.get("set"), "--set"), options.get("strict", False))
