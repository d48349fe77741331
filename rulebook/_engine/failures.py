"""Putting the evaluator's faults and needs into a user's terms."""

from collections.abc import Sequence
from pathlib import PurePath
from typing import TYPE_CHECKING

from interpreter.runtime.flags import Fault, FaultKind, Need
from rulebook import _errors
from rulebook._rules.files.problems import locate
from rulebook._rules.files.yaml_tree import Origin
from rulebook._rules.tables.declarations import DATE_COLUMN
from rulebook._words import cost_of, first_few

if TYPE_CHECKING:
    from rulebook._engine.run import Run

_ERRORS: dict[FaultKind, tuple[type[_errors.RulebookError], str]] = {
    FaultKind.LOOKUP_MISS: (_errors.LookupMissError, " Add the entry, or correct the input that asks for it."),
    FaultKind.DIVISION_BY_ZERO: (_errors.DivisionByZeroError, " Check the inputs and settings behind the divisor."),
    FaultKind.OVERFLOW: (_errors.NumericOverflowError, " Check the inputs for a misplaced decimal point."),
    FaultKind.REFUSED: (_errors.RefusedError, ""),
}
_DATED = {"same_day": "dated {}", "latest": "dated on or before {}", "earlier": "dated before {}"}


def fault_error(fault: Fault, run: "Run") -> _errors.RulebookError:
    error, cure = _ERRORS[fault.kind]
    rule = run.edition.rules[fault.rule]
    place = f"{fault.place}: " if fault.place else ""
    if rule.is_parameter and fault.kind is FaultKind.REFUSED:
        involved = {fault.rule, *run.program.reach(fault.rule)}
        settings = [f"--set {address}" for address in run.settings.rules if address.name in involved]
        filings = {run.edition.rules[name].filing for name in involved if name in run.edition.rules}
        overlays = [str(each.path) for each in run.edition.applied if each.is_overlay and each.id in filings]
        place, cure = "".join(f"{culprit}: " for culprit in (settings or overlays)[:1]), " Choose a value within it."
    dataset = run.request.dataset
    for spec in (each for each in dataset.specs.values() if each.series_checks and run.selection.has_read(each.name)):
        panel, calendar = dataset.panel(spec.name), spec.name in dataset.sources and dataset.calendar_of(spec)
        if panel and calendar and fault.message.startswith(f"{panel.place} has "):
            cure += f" A date on which {calendar.market} was shut counts only if something that is held moves on it."
            cure += "".join(f" {each}" for each in dataset.warnings if cost_of(each) >= 1 and panel.place in each)
    source, worded = "", f", as worded by {rule.filings[-1]}" if rule.filings[-1] != rule.filing else ""
    if isinstance(origin := fault.span.source.origin, Origin):
        source = f", at {PurePath(origin.path).name}:{locate(fault.span)[0] + 1}"
    return error(
        f"{place}{fault.message}{cure}\n  Rule `{fault.rule}` ({run.edition.citation(fault.rule)}{worded}){source}"
    )


def need_words(need: Need, run: "Run") -> str:
    if need.description:
        return need.description
    if need.table in run.selection.unmatched:
        return f"rows in `{need.table}` {selector_words(need.table, run)}"
    return f"`{need.column}` in `{need.table}`{_blank_rows(need, run)}" if need.column else f"the `{need.table}` table"


def selector_words(table: str, run: "Run") -> str:
    """What a row of the table must carry to count in this run."""
    request, typed = run.request, run.request.dataset.table(table)
    columns = typed.frame.columns if typed else []
    dated = _DATED.get(request.timeline.tables[table].dates, "") if DATE_COLUMN in columns else ""
    whose = f"for {request.member}" if request.dataset.subject in columns else ""
    return f"{whose} {dated.format(request.as_of)}".strip()


def _blank_rows(need: Need, run: "Run") -> str:
    typed = run.request.dataset.table(need.table)
    if not typed or need.column not in typed.frame.columns:
        return ""
    rows = run.selection.rows_without(need.table, need.column)
    return f" (blank on {first_few(map(typed.raw.position, rows), 3)})" if rows else ""


def remedy(needs: Sequence[Need], run: "Run") -> str:
    dataset, need = run.request.dataset, needs[0]
    source = dataset.sources.get(need.table)
    where = dataset.raw(need.table).label if source is not None else ""
    if need.table in run.selection.unmatched:
        dated = "dated" in selector_words(need.table, run)
        undated = f" To use its rows whatever their date, give --map {need.table}.{DATE_COLUMN}=none." if dated else ""
        return f"Check the as-of date, or add them to {where}.{undated}"
    if need.column and where:
        cure = f"Fill it in, in {where}"
    elif need.table and dataset.folder:
        cure = f"Add {need.table}.csv to {dataset.folder}"
    else:
        cure = f"Name its file with --table {need.table}=PATH" if need.table else "Add it to the input"
    if need.column and dataset.specs[need.table].shape == "row":
        return f"{cure}, or use --set {need.column}=VALUE."
    lines = (part.name for name in run.manifest.lines for part in run.edition.parts(name) if not part.has("optional"))
    if run.evaluation.level_status(run.manifest.summed_level).needs:
        return f"{cure}."
    stuck = next((name for name in lines if need in run.figure(name).needs), None)
    return f"{cure}, or give the figure with --set {stuck}=AMOUNT." if stuck else f"{cure}."
