"""`calibrate`: the assumed values and go-live dates that make our figures those of the statements."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import replace
from datetime import date
from decimal import Decimal
from pathlib import Path
from typing import Annotated, Unpack

import numpy as np

from interpreter.display import show
from interpreter.types import RATE
from rulebook._engine.address import Address
from rulebook._engine.caveats import about_the_rules
from rulebook._engine.period.plan import make_plans
from rulebook._engine.period.source import Source
from rulebook._engine.progress import Advance, progress_of
from rulebook._engine.sides import Side
from rulebook._engine.values import DateLike, read_value, to_mapping
from rulebook._errors import InputError, UsageError
from rulebook._inputs.sources import PathLike
from rulebook._questions._common.declaring import Option, question
from rulebook._questions._common.options import (
    Data,
    FileOptions,
    Progress,
    RuleOptions,
    Subject,
    open_rulebook,
    optional_day,
    profiled,
    reading_options,
    to_names,
)
from rulebook._questions._common.statements import TheirStatements, read_statements
from rulebook._questions.calibrate.days import Days
from rulebook._questions.calibrate.findings import (
    DIFFERS,
    FITS,
    NOT_ASSESSED,
    SUPPLIED,
    TOO_FEW,
    FittedDate,
    FittedValue,
    HeldBackDay,
    LineFit,
    MissedDay,
)
from rulebook._questions.calibrate.fitting import Fitting
from rulebook._questions.calibrate.line import money, percent, share
from rulebook._questions.calibrate.opening import Opened, only_subject, require_totals, their_days, warnings_of
from rulebook._questions.calibrate.overlay import free_name, one_version_each, overlay_text
from rulebook._questions.calibrate.report import Calibration
from rulebook._questions.calibrate.unknowns import ASSUMED, choose
from rulebook._reads import note_read, noting_reads
from rulebook._rules.in_words import title_of
from rulebook._words import by_cost, counted, first_few
from rulebook._writing import require_writable, write_whole

__all__ = ["Calibration", "FittedDate", "FittedValue", "HeldBackDay", "LineFit", "MissedDay", "calibrate"]

FEWEST_FITTED, FEWEST_HELD_BACK = 8, 2

_FIT = Option(f"Fit only this value, or NAME[KEY]. `{ASSUMED}` stands for all those fitted by default.", "NAME")
_SAVE = Option("Write the overlay to this file.", "OVERLAY", is_aside=True)


class CalibrateOptions(RuleOptions, FileOptions, total=False):
    member: Subject
    set: Annotated[Mapping[str, object] | None, Option("Hold a value at this, and do not fit it.", "NAME=VALUE")]


@question("calibrate", button=(65, "Calibrate"), applies=lambda timeline: bool(timeline.manifest.replay))
def calibrate(
    input: Data,
    statements: TheirStatements,
    *,
    save: Annotated[PathLike | None, _SAVE] = None,
    overwrite: Annotated[bool, Option("Let --save replace a file.", is_aside=True)] = False,
    fit: Annotated[str | Sequence[str], _FIT] = (),
    start: Annotated[DateLike | None, Option("Use earlier statements only as history.", flags=("--from",))] = None,
    end: Annotated[DateLike | None, Option("Leave out later statements.", flags=("--to",))] = None,
    hold_back: Annotated[int | None, Option("How many of the latest days to test on. Default: a fifth.")] = None,
    tolerance: Annotated[object, Option("The largest typical error that counts as a fit.")] = "2%",
    progress: Progress = False,
    **options: Unpack[CalibrateOptions],
) -> Calibration:
    """Fit the assumed values and go-live dates to the statements that you were sent.

    It says what was learnt and what was not, and tests the fit on the latest days. A poor fit is a finding.
    """
    allowed = _tolerance(tolerance)
    if hold_back is not None and hold_back < FEWEST_HELD_BACK:
        raise UsageError(f"--hold-back takes {FEWEST_HELD_BACK} or more: a fit that is not tested shows nothing.")
    if save is not None and Path(save).exists() and not overwrite:
        raise UsageError(f"{save} already exists. Choose another name, or add --overwrite to replace it.")
    with noting_reads() as inputs:
        options = profiled(input, options)
        timeline, reading = open_rulebook(options, CalibrateOptions), reading_options(options)
        given = read_statements(statements, timeline, reading)
        first, last = optional_day(start, "--from") or date.min, optional_day(end, "--to") or date.max
        dates = sorted({each.day for each in given.entries if each.day and each.day <= last})
        if not dates or dates[-1] < first:
            cure = "Check --from and --to." if start or end else "Add a `date` column, or give a file for each day."
            raise InputError(f"{given.label} has no statement with a date that can be used. {cure}")
        settings = to_mapping(options.get("set"), "--set")
        (plan,) = make_plans(timeline, [Side(timeline.amendments, None)], dates[0], dates[-1], settings, False)
        for text in (text for edition in plan.editions for text in plan.sets_rows(edition)):
            raise UsageError(f"--set {text}: that figure differs from day to day. Put it in the statements instead.")
        reading = replace(reading, used_elsewhere=given.used)
        with closing(Source([plan], input, reading, options.get("member"))) as source:
            theirs = their_days(given.of(member := only_subject(source)), timeline.manifest.total, last)
            opened = Opened(source, member, theirs, first)
    note_read(*inputs)
    if save is not None:
        require_writable(Path(save), inputs)
    days, dates = opened.days(opened.own_records), list(opened.theirs)
    rules = (rule for batch in days.every_batch for rule in batch.edition.rules.values())
    report = Calibration(
        ok=False,
        verdict="",
        member=member,
        start=dates[0],
        end=dates[-1],
        statements=len(dates),
        tolerance=show(allowed, RATE),
        overlays=tuple(f"{each.id} ({each.path})" for each in timeline.overlays),
        settings=plan.shown_settings(),
        warnings=by_cost([*given.warnings, *opened.warnings, *about_the_rules(timeline, dates[-1])]),
        firm=reading.firm,
        files=source.files,
        profile=reading.profile,
        _timeline=timeline,
        _titles={str(rule.name): title_of(timeline, rule) for rule in rules},
    )
    held = hold_back or max(FEWEST_HELD_BACK, len(dates) // 5)
    editions, set_ = [each.edition for each in days.every_batch], days.every_batch[-1].run.settings.rules
    free, others = choose(timeline, editions, to_names(fit), {*set_, *map(Address.parse, settings)})
    if len(dates) < FEWEST_FITTED + held:
        verdict = (
            f"Too few days, so nothing was fitted. The input has rows for {counted(len(dates), 'statement')}, "
            f"and it takes {FEWEST_FITTED + held}: {FEWEST_FITTED} to fit and {held} to test on. Sixty are better."
        )
        return replace(report, verdict=verdict)

    def attempt(days: Days) -> Calibration:
        with progress_of("Fitting", len(days.lines) + 1, "steps", progress) as advance:
            return _calibrated(report, Fitting(days, free, others, dates[-held], float(allowed)), given.label, advance)

    found = attempt(days)
    # A record that was completed afterwards shows each day what nobody knew then.
    if any(each.result == DIFFERS and days.reach(each.name) & opened.own_records for each in found.lines):
        found = min(found, attempt(opened.days(())), key=lambda r: sum(each.result != FITS for each in r.lines))
    report = found
    if save is None or not report.overlay:
        return report
    write_whole(Path(save), report.overlay.encode(), inputs)
    return replace(report, saved=str(save))


def _tolerance(given: object) -> Decimal:
    if not 0 < (allowed := Decimal(str(read_value(given, RATE, "--tolerance")))) <= Decimal("0.25"):
        raise UsageError(f"--tolerance {given}: give a share above 0% and up to 25%, such as 2%.")
    return allowed


def _calibrated(report: Calibration, fitting: Fitting, label: str, advance: Advance) -> Calibration:
    days, timeline = fitting.days, report._timeline
    total = Address(timeline.manifest.total)
    days.feed({}, fitting.go_live.dates)
    require_totals(days, dict(zip(days.days, days.figures([total], {}, {}, ())[0], strict=True)))
    warnings = [*report.warnings, *warnings_of(days)]
    for name in days.lines:
        fitting.fit(name)
        advance(1)
    calendar = timeline.tables[days.plan.layout.days].calendar
    go_live = {
        each: fitting.go_live.finding(each, lambda day: calendar and calendar.why_shut(day)) for each in days.windows
    }
    values, lines = one_version_each(fitting.found), fitting.lines
    warnings += [*fitting.warnings, *_doubts(fitting, list(go_live.values()))]

    # The test is of the overlay as it is saved. What the input cannot give at all is taken from the statements.
    taken = [n for n, e in lines.items() if e.result == SUPPLIED or (e.result == NOT_ASSESSED and e.error is None)]
    saved = {each: found.value for each, found in values.items() if found.value is not None}
    totals = []
    for trial, dates in (({}, {}), (saved, {each: found.date for each, found in go_live.items()})):
        days.feed(trial, dates)
        totals.append(days.figures([total], trial, dates, [name for name in taken if name != total.name])[0])
    held_back = tuple(
        HeldBackDay(day, days.theirs[day][total], money(before), money(after))
        for day, before, after in zip(days.days, *totals, strict=True)
        if day >= fitting.held_back_from and total in days.theirs.get(day, {})
    )
    advance(1)
    report = replace(
        report,
        held_back=held_back,
        error_before=_error([(each.theirs, each.before) for each in held_back]),
        error_after=_error([(each.theirs, each.after) for each in held_back]),
        lines=tuple(lines.values()),
        values=tuple(values.values()),
        go_live=tuple(go_live.values()),
        warnings=by_cost(warnings),
        _unknowns=tuple(values),
        _fed=tuple(each.name for each in days.fed if each.has_earlier_rows),
    )
    report = _with_verdict(report, fitting.tolerance)
    fitted = [day for day in days.theirs if day < fitting.held_back_from]
    whose = f" of {report.member}" if report.member else ""
    which = f"{counted(len(fitted), 'statement')}{whose} from {fitted[0]} to {fitted[-1]} ({Path(label).name})"
    under = [
        *(each.id for each in timeline.overlays),
        *(f"{name} = {value}" for name, value in report.settings.items()),
    ]
    note = f"Fitted to {which}. {report.verdict}"
    note += f" It holds only beside what it was fitted with: {'; '.join(under)}." * bool(under)
    name = free_name(f"fitted-{report.end}", {each.id.lower() for each in timeline.amendments})
    return replace(report, overlay=overlay_text(name, which, note, values, report.go_live, lines))


def _doubts(fitting: Fitting, go_live: Sequence[FittedDate]) -> Iterator[str]:
    days = fitting.days
    if shared := [f"`{name}`" for name in days.lines if any(name in each.shared for each in days.every_batch)]:
        level = days.plan.timeline.manifest.summed_level
        yield (
            f"The statements give one figure for more than one {level}, so we split each in proportion to our own: "
            f"{first_few(shared)}. Give each {level} its own line, as NAME[KEY], if you have them."
        )
    if unlisted := [str(day) for day in days.days if day not in days.record and days.fed]:
        yield f"With no statement, our own figures stand as the record of {first_few(unlisted)}."
    for each in (each for each in go_live if each.result == "fitted" and each.date > fitting.held_back_from):
        if each.earliest <= max(days.theirs):
            yield f"The date of {each.filing} was found from the days held back, so they do not test it."


def _error(pairs: Sequence[tuple[Decimal, Decimal | None]]) -> Decimal | None:
    whole = sum(theirs for theirs, _ in pairs)
    return share(float(sum(abs((ours or 0) - theirs) for theirs, ours in pairs) / whole)) if whole else None


def _with_verdict(report: Calibration, tolerance: float) -> Calibration:
    failed = [each.title for each in report.lines if each.result == DIFFERS]
    misses = [float(abs((each.after or 0) / each.theirs - 1)) for each in report.held_back if each.theirs]
    saved = sum(each.value is not None for each in report.values)
    dates = sum(each.is_saved for each in report.go_live)
    found = " and ".join(counted(n, noun) for n, noun in ((saved, "value"), (dates, "go-live date")) if n)
    problem = ""
    if failed:
        problem = f"This is not a calibration: no fit was found for {first_few(failed)}."
    elif not any(each.result == FITS for each in report.lines):
        problem = "This is not a calibration: no line could be assessed."
    elif misses and np.median(misses) > tolerance:
        problem = f"This is not a calibration: the total misses the days held back by over {report.tolerance}."
    if problem:
        words = [problem, f"The lines that do fit gave {found}." if found else "Nothing was learnt."]
    else:
        every = "Every line fits" if all(e.result in (FITS, SUPPLIED) for e in report.lines) else "Some lines fit"
        words = [f"{every}, with {found} fitted." if found else f"{every} with no value changed."]
    for result, lead in ((TOO_FEW, "Too few days to fit"), (NOT_ASSESSED, "Not assessed")):
        if titles := [each.title for each in report.lines if each.result == result]:
            words.append(f"{lead}: {first_few(titles)}.")
    if report.error_before is not None and report.error_after is not None:
        words.append(
            f"On the {counted(len(misses), 'day')} held back, our total was out by {percent(report.error_before)} on "
            f"average, and is now out by {percent(report.error_after)} ({percent(max(misses))} at worst)."
        )
    if odd := sorted({str(day.date) for each in report.lines if each.result == FITS for day in each.missed}):
        words.append(f"{counted(len(odd), 'odd day')}: {first_few(odd)}.")
    return replace(report, ok=not problem, verdict=" ".join(words))
