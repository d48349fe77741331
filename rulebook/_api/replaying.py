"""Every Member and day of a period."""

from contextlib import closing
from dataclasses import replace
from pathlib import Path
from typing import Unpack

from rulebook._api.options import RunOptions, open_rulebook, reading_options
from rulebook._compare.steps import around
from rulebook._errors import UsageError
from rulebook._files.reads import note_read, noting_reads
from rulebook._inputs.dataset import Input, PathLike
from rulebook._replay.chart import draw
from rulebook._replay.checkpoint import Checkpoint
from rulebook._replay.impact import PeriodImpact, impact_report
from rulebook._replay.output import Outputs
from rulebook._replay.plan import Plan, check_plans
from rulebook._replay.running import progress_bar, run_plan
from rulebook._replay.source import Source
from rulebook._replay.summary import Replay, summary
from rulebook._run.values import DateLike, to_day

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
        plan = _plan(start, end, options, ("--from", "--to"))
        check_plans(plan)
        fed = [str(feed.table) for feed in plan.layout.feeds]
        outputs = Outputs.named(_path(out), chart if isinstance(chart, bool) else Path(chart), _path(history_out), fed)
        checkpoint = Checkpoint(outputs.figures) if outputs.figures else None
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
    scheduler: str | None = None,
    progress: bool = False,
    **options: Unpack[RunOptions],
) -> PeriodImpact:
    """The days from `start` to `end` under the rules of two dates. Either date defaults to each day's own.

    With `filing`, the rules just before it and just after. With neither, the rules without and with the overlays.
    """
    plans, labels = _sides(_plan(start, end, options, ("--period", "--period")), rules_from, rules_to, filing)
    check_plans(*plans)
    with closing(Source(plans, input, reading_options(options), options.get("member"))) as source:
        note_read(*source.files)
        with progress_bar(source, len(plans), progress) as advance:
            results = [run_plan(plan, source, scheduler, None, advance) for plan in plans]
        return impact_report(plans, labels, source, results)


def _path(given: PathLike | None) -> Path | None:
    return None if given is None else Path(given)


def _plan(start: DateLike, end: DateLike, options: RunOptions, flags: tuple[str, str]) -> Plan:
    rules_as_of = options.get("rules_as_of")
    return Plan(
        open_rulebook(options, RunOptions),
        to_day(start, flags[0]),
        to_day(end, flags[1]),
        None if rules_as_of is None else to_day(rules_as_of, "--rules-as-of"),
        dict(options.get("set") or {}),
        options.get("strict", False),
    )


def _sides(
    plan: Plan, rules_from: DateLike | None, rules_to: DateLike | None, filing: str | None
) -> tuple[list[Plan], list[str]]:
    timeline = plan.timeline

    def words(side: Plan) -> str:
        return f"the rules of {side.rules_as_of}" if side.rules_as_of else "each day's own rules"

    if filing is not None:
        if rules_from or rules_to or plan.rules_as_of:
            raise UsageError("--filing takes the place of --from, --to and --rules-as-of. Give one or the other.")
        change = timeline.filing(filing)
        day = timeline.day_of(change)
        absent = (tuple(a.id for a in timeline.amendments if a not in side) for side in around(timeline, change))
        sides = [replace(plan, rules_as_of=day, left_out=each) for each in absent]
        return sides, [f"the rules just {word} {change.id}" for word in ("before", "after")]
    if not (rules_from or rules_to):
        if not (overlays := tuple(each.id for each in timeline.amendments if each.is_overlay)):
            raise UsageError("Say what to price: --from and --to, --filing or --overlay.")
        return [replace(plan, left_out=overlays), plan], [words(plan), "the rules with the overlay"]
    days = ((rules_from, "--from"), (rules_to, "--to"))
    sides = [replace(plan, rules_as_of=to_day(day, flag)) if day else plan for day, flag in days]
    return sides, list(map(words, sides))
