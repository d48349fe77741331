"""`check`: every edition of a rulebook, with all its faults and warnings at once."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path
from typing import Annotated

import polars as pl

from interpreter.checking.checker import check as check_language
from interpreter.checking.checker import sharing_work
from interpreter.problems import LanguageError, Problem, did_you_mean
from interpreter.program import Program
from interpreter.runtime.evaluation import Evaluation
from interpreter.types import MONEY
from rulebook._engine.period.feed_checks import layout_faults
from rulebook._errors import UsageError
from rulebook._inputs.cells.parsing import read_cells
from rulebook._output.blocks import Block, Code, Paragraph
from rulebook._output.report import Report
from rulebook._questions._common.declaring import Option, question
from rulebook._questions._common.options import Overlays, Rules, to_paths
from rulebook._questions.test.case_files import Case, read_cases
from rulebook._rules.amendment import Amendment
from rulebook._rules.blame import blamed
from rulebook._rules.doubts.gathering import change_doubts, doubts, file_doubts
from rulebook._rules.doubts.in_dates import approval_doubts
from rulebook._rules.doubts.in_sources import source_doubts
from rulebook._rules.edition import Edition, fault_in
from rulebook._rules.files.bundled import BUNDLED, validating_all
from rulebook._rules.files.problems import render_problem
from rulebook._rules.files.yaml_tree import Text, problem
from rulebook._rules.loading import read_folder, yaml_files
from rulebook._rules.portfolio import column_faults
from rulebook._rules.scheduling import View
from rulebook._rules.timeline import Applied, Timeline
from rulebook._words import counted

__all__ = ["CheckResult", "check"]


@dataclass(frozen=True)
class CheckResult(Report):
    ok: bool
    editions: int
    rules: int
    problems: tuple[str, ...]
    # What loads and runs, but probably does not do what its author meant.
    warnings: tuple[str, ...] = ()

    def _blocks(self) -> list[Block]:
        checked = f"{counted(self.editions, 'edition')} and {counted(self.rules, 'rule')} checked"
        found = counted(len(self.problems), "fault") if self.problems else "no faults"
        if self.warnings:
            warned = f"{counted(len(self.warnings), 'warning')} to look into"
            found = f"{found}, and {warned}" if self.problems else f"{warned}. The rules run, but perhaps not as meant"
        warnings = (Code(f"Warning: {each}") for each in self.warnings)
        return [*map(Code, self.problems), *warnings, Paragraph(f"{checked}: {found}.")]


@question("check")
def check(
    *,
    rules: Rules = None,
    overlay: Overlays = None,
    strict: Annotated[bool, Option("Count a warning as a finding too.")] = False,
) -> CheckResult:
    """Find every fault in every edition of a rulebook, and warn of likely slips."""
    timeline, problems, warnings = findings(BUNDLED if rules is None else Path(rules), to_paths(overlay))
    rendered = tuple(dict.fromkeys(map(render_problem, problems)))
    warned = tuple(each for each in dict.fromkeys(map(render_problem, warnings)) if each not in rendered)
    ok = not rendered and not (strict and warned)
    editions, names = (len(_sequences(timeline)), len(timeline.rule_names)) if timeline else (0, 0)
    return CheckResult(ok, editions, names, rendered, warned)


@validating_all()
@sharing_work()
def findings(folder: Path, overlays: Sequence[Path]) -> tuple[Timeline | None, list[Problem], list[Problem]]:
    """As much as can be read, its faults and its warnings. The language server shows these too."""
    timeline, problems = read_folder(folder, overlays, read_cells)
    warnings: list[Problem] = []
    if timeline:
        sequences = _sequences(timeline)
        problems += (fault for applied in sequences for fault in _edition_faults(timeline, applied))
        if not problems:
            problems += [*_window_faults(timeline, sequences), *_layout_faults(timeline, sequences)]
        problems += _filing_faults(timeline)
        warnings += [*approval_doubts(timeline), *doubts(timeline, with_bundled=True)]
        for change in (each for each in timeline.set_aside if each.id == each.filing and not each.cancelled_by):
            _examine(timeline, change, problems, warnings)
    for path in yaml_files(folder / "cases"):
        try:
            cases = read_cases(path)
            problems += _unknown_filings(timeline, cases) if timeline else ()
            warnings += file_doubts(path)
        except LanguageError as error:
            problems += error.problems
    # These put no figure in doubt, so they come last, and no statement repeats them.
    warnings += source_doubts(timeline) if timeline else ()
    return timeline, problems, warnings


def _examine(timeline: Timeline, filing: Amendment, problems: list[Problem], warnings: list[Problem]) -> None:
    """A proposal must fit every later filing. A withdrawn one need not: its successor may well use the same names."""
    try:
        timeline = timeline.viewed(View(asked=[filing.id]))
    except LanguageError as error:
        problems += error.problems
        return
    filing = timeline.filing(filing.id)
    sequences = [each for each in _sequences(timeline) if filing in each or filing.moves_others]
    if filing.state == "proposed":
        warnings += (each for part in timeline.parts_of(filing) for each in change_doubts(timeline, part))
    else:
        sequences = [each for each in sequences if each[-1] is filing]
    for fault in (fault for applied in sequences for fault in _edition_faults(timeline, applied)):
        others = (each for each in timeline.set_aside if any(f"`{name}`" in fault.message for name in each.new_names))
        if other := next((each for each in others if not each.cancelled_by), None):
            fault = replace(fault, hint=f"{other.standing} If this filing needs it, add `builds_on: {other.filing}`.")
        problems.append(fault)


def _sequences(timeline: Timeline) -> list[Applied]:
    """The rulebook after each change, and on each date with its overlays."""
    filed = tuple(each for each in timeline.amendments if not each.is_overlay)
    steps = [filed[: count + 1] for count in range(len(filed))]
    return list(dict.fromkeys([*steps, *map(timeline.applied_on, _days(timeline))]))


def _days(timeline: Timeline) -> list[date]:
    """An overlay with no date is held to the latest rules alone: it may well amend a rule that earlier ones lack."""
    return [timeline.last_date] if any(not each.is_dated for each in timeline.amendments) else timeline.dates


def _edition_faults(timeline: Timeline, applied: Applied) -> Iterator[Problem]:
    edition = timeline.edition(applied)
    try:
        _ = edition.checked
    except LanguageError as error:
        yield from error.problems
    yield from blamed(edition, _bound_faults)
    yield from blamed(edition, lambda each: _total_faults(each, timeline.manifest.total))
    for name, rule in edition.rules.items():
        if not edition.section(name) and rule.keys.text("section_of") in (*edition.rules, ""):
            yield problem(rule.name, f"`{name}` cites no section.", "Add `section`, or `section_of` another rule.")
        if not rule.text:
            yield problem(rule.name, f"`{name}` has no description.", "Add `text`, in plain words.")
        if "status" not in rule.keys and not rule.has("working"):
            at = rule.keys.key(rule.body) if rule.body else rule.name
            yield problem(at, f"`{name}` has no status here.", "Add `status`: stated, secondary or assumed.")


def _total_faults(edition: Edition, total: Text) -> list[Problem]:
    program, faults = edition.typed
    if faults or edition.problems or (program.types.get(total) == MONEY and not edition.rules[total].level):
        return []
    hint = "The total is money, and has no `per`. The manifest names it."
    return [Problem(f"`{total}` is not one amount of money.", total.source.span, hint, str(total))]


def _parameters_alone(edition: Edition) -> Program | None:
    """Lets bounds be checked although some formula is faulty."""
    with suppress(LanguageError):
        return check_language([rule.definition(()) for rule in edition.rules.values() if rule.is_parameter], {})
    return None


def _bound_faults(edition: Edition) -> list[Problem]:
    program = _parameters_alone(edition) if edition.typed[1] else edition.typed[0]
    if program is None:
        return []
    found = []
    evaluation = Evaluation(program, lambda name: pl.Series([None], dtype=pl.Date))
    for name in program.definitions:
        if edition.rules[name].is_parameter and (fault := evaluation.cell(evaluation.value(name), 0).fault):
            culprit = edition.rules[fault.rule]
            hint = "Change the value, or amend the bound too."
            found.append(fault_in(culprit, culprit.keys.key(culprit.body), fault.message, hint))
    return found


def _window_faults(timeline: Timeline, checked: Sequence[Applied]) -> Iterator[Problem]:
    """A change may have gone live anywhere in its window, so the rules must stand up either way."""
    days = {*timeline.dates, *(each.earliest for each in timeline.amendments if each.is_dated)}
    overlays_from = _days(timeline)[0]
    readings = {
        tuple(each for each in applied if not each.is_overlay or day >= overlays_from): doubt
        for day in sorted(days)
        for doubt, applied in timeline.other_readings(day)
    }
    for applied, doubt in readings.items():
        try:
            if applied not in checked:
                _ = timeline.edition(applied).checked
        except LanguageError as error:
            hint = f"This arises if {doubt.id} went live elsewhere in its window. Narrow the window."
            yield from (replace(each, hint=hint) for each in error.problems)


def _layout_faults(timeline: Timeline, checked: Sequence[Applied]) -> Iterator[Problem]:
    manifest = timeline.manifest
    known, levels = _ever_named(timeline), set[str]()
    editions = list(map(timeline.edition, checked))
    for rows in (edition.program.level_rows for edition in editions):
        levels.update(rows)
        known.update(field for row in rows.values() for field in row.fields)
    sections = [section for listing in manifest.listings.values() for section in listing.sections]
    names: list[Text | None] = [manifest.heading, *manifest.lines, *manifest.also, *manifest.winners]
    names += [name for section in sections for name in (section.where, *section.columns)]
    names += [name for section in sections for name in section.chart]
    names += [name for step in manifest.steps for name in dict.fromkeys((step.charge, step.test))]
    if portfolio := manifest.portfolio:
        names.append(portfolio.risk)
        yield from column_faults(portfolio, manifest.steps, timeline.tables)
    yield from _unknown(names, known, "rule")
    if manifest.replay:
        yield from layout_faults(manifest.replay, timeline, editions)
    listed = (level for listing in manifest.listings.values() for level in listing.rows.values())
    yield from _unknown([manifest.summed_level, *listed, *(section.level for section in sections)], levels, "level")


def _unknown(names: Sequence[Text | None], known: set[str], noun: str) -> Iterator[Problem]:
    for name in names:
        if name and name not in known:
            yield problem(name, f"No edition has a {noun} `{name}`.", did_you_mean(name, known, "Remove it."))


def _unknown_filings(timeline: Timeline, cases: Sequence[Case]) -> Iterator[Problem]:
    for name in (case.filing for case in cases if case.filing):
        try:
            timeline.filing(name)
        except UsageError:
            hint = did_you_mean(name, (each.id for each in timeline.changes), "`rulebook timeline` lists them.")
            yield problem(name, f"There is no filing {name}.", hint)


def _ever_named(timeline: Timeline) -> set[str]:
    return {name for each in timeline.changes for name in each.new_names}


def _filing_faults(timeline: Timeline) -> Iterator[Problem]:
    for each in (each for each in timeline.changes if each.id == each.filing):
        if each.approved and each.is_dated and each.earliest < each.approved:
            yield problem(each.tree.text("approved"), f"{each.id} goes live before this.", "Correct one of the dates.")
        for verb, day in (("approved", each.approved), ("withdrawn", each.withdrawn)):
            if each.filed and day and day < each.filed:
                yield problem(each.tree.text("filed"), f"{each.id} is {verb} before this.", "Correct one of the dates.")
        yield from _unknown([n for p in each.provisions for n in p.rules], _ever_named(timeline), "rule")
