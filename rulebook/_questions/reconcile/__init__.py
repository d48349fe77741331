"""`reconcile`: their statements beside ours, and the deepest lines at which the two part."""

from contextlib import suppress
from datetime import date
from typing import Annotated, Unpack, overload

from rulebook._engine.period.plan import Plan
from rulebook._engine.request import Request
from rulebook._engine.run import Run
from rulebook._engine.sides import Side
from rulebook._engine.values import DateLike, to_name
from rulebook._errors import InputError, UsageError
from rulebook._questions._common.declaring import Option, question
from rulebook._questions._common.options import (
    Data,
    RunOptions,
    open_request,
    open_rulebook,
    optional_day,
    profiled,
    reading_options,
)
from rulebook._questions._common.statements import Statements, TheirStatements, read_statements
from rulebook._questions.reconcile.closing import Closer
from rulebook._questions.reconcile.comparing import ComparedLine, Comparison, Tolerance
from rulebook._questions.reconcile.one_day import ReconciledLine, Reconciliation, reconcile_day
from rulebook._questions.reconcile.period import Period, span
from rulebook._questions.reconcile.period_report import LineHistory, PeriodReconciliation, ReconciledDay
from rulebook._rules.timeline import Timeline

__all__ = [
    "Closer",
    "ComparedLine",
    "LineHistory",
    "PeriodReconciliation",
    "ReconciledDay",
    "ReconciledLine",
    "Reconciliation",
    "reconcile",
]


@overload
def reconcile(
    input: Data,
    statement: TheirStatements,
    as_of: DateLike,
    *,
    tolerance: object = ...,
    quick: bool = ...,
    **options: Unpack[RunOptions],
) -> Reconciliation: ...


@overload
def reconcile(
    input: Data,
    statement: TheirStatements,
    *,
    start: DateLike | None = ...,
    end: DateLike | None = ...,
    tolerance: object = ...,
    **options: Unpack[RunOptions],
) -> PeriodReconciliation: ...


@question("reconcile", button=(60, "Reconcile"))
def reconcile(
    input: Data,
    statement: TheirStatements,
    as_of: Annotated[DateLike | None, Option("The business day. Without it, every day that both sides have.")] = None,
    *,
    start: Annotated[DateLike | None, Option("In place of --as-of, the first day.", flags=("--from",))] = None,
    end: Annotated[DateLike | None, Option("In place of --as-of, the last day.", flags=("--to",))] = None,
    tolerance: Annotated[object, Option("In dollars, or a share of each line such as 0.5%.")] = "0.01",
    quick: Annotated[bool, Option("Do not look for the values that would close one day's breaks.")] = False,
    **options: Unpack[RunOptions],
) -> Reconciliation | PeriodReconciliation:
    """The statements that you were sent, beside ours.

    A break is a finding. From Python, a statement may also be a frame, a mapping from lines to amounts, or a mapping
    from days to those.
    """
    day, first, last = optional_day(as_of, "--as-of"), optional_day(start, "--from"), optional_day(end, "--to")
    if day and (first or last):
        raise UsageError("--as-of is for one day, and --from and --to are for several. Leave out one or the other.")
    if first and last and first > last:
        raise UsageError(f"The period ends on {last}, before it starts on {first}. Swap the dates.")
    options, allowed = profiled(input, options), Tolerance.read(tolerance)
    timeline = open_rulebook(options, RunOptions)
    given = read_statements(statement, timeline, reading_options(options), day)
    asked = (day or first or date.min, day or last or date.max)
    request, given = _opened(input, day or _days(given, asked)[0], options, timeline, given)
    if day:
        theirs = given.lines.get(None) or given.lines[_days(given, asked)[0]]
        return reconcile_day(Comparison(Run(request), theirs, allowed), quick)
    days = _days(given, asked)
    side = Side(request.timeline.amendments, optional_day(options.get("rules_as_of"), "--rules-as-of"))
    plan = Plan(request.timeline, side, days[0], days[-1], request.settings, request.strict)
    return Period(request, plan, allowed).reconcile({each: given.lines[each] for each in days}, given.label, asked)


def _days(given: Statements, asked: tuple[date, date]) -> list[date]:
    if not (days := sorted({each.day for each in given.entries if each.day})):
        raise UsageError(f"{given.label} does not say which day it is for. Give --as-of, or add a `date` column.")
    if within := [day for day in days if asked[0] <= day <= asked[1]]:
        return within
    if asked[0] != asked[1]:
        raise InputError(f"{given.label} has no day in that period. It has {span(days)}. Change --from or --to.")
    undated = " If that date is not the day that it is for, give --map statement.date=none." * (len(days) == 1)
    raise InputError(f"{given.label} has nothing for {asked[0]}. It has {span(days)}. Check the day.{undated}")


def _opened(
    input: Data, day: date, options: RunOptions, timeline: Timeline, given: Statements
) -> tuple[Request, Statements]:
    """With the statements of the input's subject. If only the statements name one, --member chooses among those."""
    member, request = to_name(options.get("member"), "--member"), None
    try:
        request = open_request(input, day, options, timeline, given.used)
    except UsageError:
        with suppress(UsageError):
            unnamed: RunOptions = {**options, "member": None}
            request = open_request(input, day, unnamed, timeline, given.used) if member in given.subjects else None
        if request is None or request.member:
            raise
    request.dataset.warnings.extend(given.warnings)
    return request, given.of(request.member or member)
