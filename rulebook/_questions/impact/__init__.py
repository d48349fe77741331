"""`impact`: what a change in the rules costs, on a day or over a period; or what one value does to the total."""

from typing import Annotated, Unpack, overload

from rulebook._engine.period.checkpoint import beside
from rulebook._engine.sides import choose_sides
from rulebook._engine.values import DateLike, to_day
from rulebook._errors import UsageError
from rulebook._inputs.sources import PathLike
from rulebook._questions._common.declaring import Option, question
from rulebook._questions._common.line_changes import ImpactLine
from rulebook._questions._common.options import (
    Data,
    Progress,
    RunOptions,
    Scheduler,
    open_request,
    open_rulebook,
    profiled,
)
from rulebook._questions.impact import sensitivity
from rulebook._questions.impact.one_day import FilingStep, Impact, ImpactStep, impact_on_a_day, with_every_step
from rulebook._questions.impact.period import PeriodChange, PeriodImpact, period_impact
from rulebook._questions.impact.sensitivity import Point, Ranking, Sensitivity, Sweep, rank_assumptions, sweep

__all__ = [
    "FilingStep",
    "Impact",
    "ImpactLine",
    "ImpactStep",
    "PeriodChange",
    "PeriodImpact",
    "Point",
    "Ranking",
    "Sensitivity",
    "Sweep",
    "impact",
    "period_impact",
    "rank_assumptions",
    "sweep",
]

_FROM = Option("The rules to start from. Default: the day's own.", page_default=lambda timeline: timeline.dates[0])


@overload
def impact(
    input: Data,
    as_of: DateLike,
    from_: DateLike | None = None,
    to: DateLike | None = None,
    *,
    filing: str | None = None,
    **options: Unpack[RunOptions],
) -> Impact: ...
@overload
def impact(
    input: Data,
    as_of: DateLike | None = None,
    from_: DateLike | None = None,
    to: DateLike | None = None,
    *,
    filing: str | None = None,
    period: str | None = None,
    sweep: str | None = None,
    points: int | None = None,
    assumptions: bool = False,
    **options: Unpack[RunOptions],
) -> Impact | PeriodImpact | Sweep | Ranking: ...
@question("impact", button=(30, "Impact"))
def impact(
    input: Data,
    as_of: Annotated[DateLike | None, Option("The business day whose data is used.")] = None,
    from_: Annotated[DateLike | None, _FROM] = None,
    to: Annotated[DateLike | None, Option("The rules to end with. Default: the day's own.")] = None,
    *,
    filing: Annotated[str | None, Option("Price this one filing, in place of two dates.", "ID")] = None,
    period: Annotated[str | None, Option("Every day of a period, in place of one day.", "START..END")] = None,
    sweep: Annotated[str | None, Option("Show the total across a range of one parameter.", "NAME=A..B")] = None,
    points: Annotated[int | None, Option(f"How many values a sweep takes. Default: {sensitivity.POINTS}.")] = None,
    assumptions: Annotated[bool, Option("Rank the assumed values by how far each moves the total.")] = False,
    resume: Annotated[PathLike | None, Option("Where a period's work is kept.", from_out=beside, is_aside=True)] = None,
    scheduler: Scheduler = None,
    progress: Progress = False,
    **options: Unpack[RunOptions],
) -> Impact | PeriodImpact | Sweep | Ranking:
    """What a change in the rules costs.

    With no dates and no filing, the overlays are priced.
    """
    if sum(map(bool, (sweep, assumptions, period or from_ or to or filing))) > 1 or (points is not None and not sweep):
        raise UsageError("Give one of: two dates or a filing, --sweep (which --points goes with), or --assumptions.")
    if period and as_of is None:
        start, dots, end = period.partition("..")
        if not dots:
            raise UsageError(f"--period {period!r} needs two dates, as in 2024-01-02..2024-12-31.")
        return period_impact(
            input,
            start,
            end,
            from_,
            to,
            filing=filing,
            resume=resume,
            scheduler=scheduler,
            progress=progress,
            **options,
        )
    if period or as_of is None:
        raise UsageError("Give the day as --as-of DATE, or the days as --period START..END.")
    if scheduler:
        raise UsageError("--scheduler goes with --period. Leave it out for one day.")
    if sweep:
        return sensitivity.sweep(
            input, as_of, sweep, points=sensitivity.POINTS if points is None else points, **options
        )
    if assumptions:
        return rank_assumptions(input, as_of, **options)
    options = profiled(input, options)
    timeline, day = open_rulebook(options, RunOptions).asking_for(filing), to_day(as_of, "--as-of")
    sides = choose_sides(timeline, options.get("rules_as_of"), from_, to, filing)
    rules_day = max(side.day or day for side in sides)
    request = open_request(input, as_of, {**options, "rules_as_of": rules_day}, timeline)
    found = impact_on_a_day(request, sides)
    return with_every_step(found, request, filing) if filing else found
