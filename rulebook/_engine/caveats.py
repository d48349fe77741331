"""What a reader must know about a run's figures: warnings, assumed values and defaults."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import lru_cache

from interpreter.display import EXACT, show
from interpreter.runtime.evaluation import Evaluation
from interpreter.runtime.inputs import TableData
from interpreter.types import Scalar
from rulebook._engine.address import Address
from rulebook._engine.failures import selector_words
from rulebook._engine.lines import line_names
from rulebook._engine.run import Run
from rulebook._inputs.controls import day_doubts
from rulebook._inputs.selection import Selection
from rulebook._rules.edition import Edition
from rulebook._rules.files.bundled import is_bundled
from rulebook._rules.files.problems import one_line_problem
from rulebook._rules.rule import Rule
from rulebook._rules.timeline import Timeline
from rulebook._words import by_cost, counted, first_few, weighed


@dataclass(frozen=True)
class Assumption:
    """A value, or with no `value` a formula, that is our placeholder or our reading."""

    name: str
    title: str
    value: str | None
    basis: str

    @property
    def brief(self) -> str:
        value = self.value or ""
        return f"({value.count(', ') + 1} values)" if ", " in value else value


def warnings(run: Run, first: Iterable[str] = ()) -> tuple[str, ...]:
    return by_cost(weighed_warnings(run, first))


def weighed_warnings(run: Run, first: Iterable[str] = ()) -> list[str]:
    return [
        *first,
        *about_the_rules(run.request.timeline, run.request.rules_as_of),
        *run.notes,
        *_rule_warnings(run),
        *_input_warnings(run),
        *_out_of_force(run),
        *_set_and_unread(run),
    ]


def about_the_rules(timeline: Timeline, day: date) -> Iterable[str]:
    manifest = timeline.manifest
    yield from (weighed(text, math.inf) for text in timeline.not_in_force(day))
    if (through := manifest.researched_through) and day > through:
        known = f" Known and not encoded: {', '.join(manifest.later_changes)}." if manifest.later_changes else ""
        yield f"The rulebook is researched through {through}. Any later change to the rules is missing from it.{known}"
    yield from _fitted(timeline, max(day, timeline.baseline.effective)) if timeline.overlays else ()
    if timeline.overlays or not is_bundled(timeline.folder):
        yield from _doubts(timeline)


def _fitted(timeline: Timeline, day: date) -> Iterable[str]:
    def named(rule: Rule) -> str:
        keys = [str(key) for key in rule.entries if rule.status_of(key) == "fitted"]
        return f"`{rule.name}` " + (f"(for {', '.join(keys)})" if keys else rule.keys.text(rule.body))

    rules, dates = timeline.on(day).rules, (each for each in timeline.amendments if each.date_status == "fitted")
    found = [named(rule) for rule in rules.values() if rule.status == "fitted"]
    found += [f"{each.id} going live on {each.effective}" for each in dates]
    if found:
        yield f"Fitted to statements, and not the word of {timeline.manifest.words.authority}: {'; '.join(found)}."
    for overlay in (each for each in timeline.overlays if each.effective <= day):
        for name, keys in overlay.changes("amend").items():
            if name in rules and overlay.id not in rules[name].filings and "fitted_to" in keys:
                yield (
                    f"The fitted `{name}` is not used on {day}. It was fitted to the rule of {keys.text('fitted_to')}, "
                    f"and that of {rules[name].version} is in force."
                )


@lru_cache(maxsize=4)
def _doubts(timeline: Timeline) -> list[str]:
    """What `check` would warn of in the user's own files."""
    from rulebook._rules.doubts.gathering import doubts

    return list(map(one_line_problem, doubts(timeline, with_bundled=False)))


def _rule_warnings(run: Run) -> Iterable[str]:
    labels: dict[str, dict[str, None]] = {}
    for notice in run.evaluation.notices:
        labels.setdefault(notice.message, {}).update(dict.fromkeys(filter(None, notice.labels(0))))
    for message, named in labels.items():
        count = f" ({len(named):,})" if len(named) > 1 else ""
        separator = "; " if any(", " in label for label in named) else ", "
        yield f"{message.rstrip('.')}{count}: {first_few(named, separator=separator)}." if named else message


def _input_warnings(run: Run) -> Iterable[str]:
    dataset = run.request.dataset
    yield from (text for _, text in day_doubts(run.selection, (run.request.as_of,) * 2))
    yield from dataset.warnings
    for table, keys in run.evaluation.unlisted.items():
        if keys and table in dataset.sources:
            yield f"Not in `{table}`, so given its defaults ({len(keys):,}): {first_few(sorted(keys))}."
    for table in sorted(run.selection.unmatched):
        if dataset.specs[table].shape == "row":
            yield f"`{table}` has no row {selector_words(table, run)}, so none of it was used."


def supplied_out_of_force(run: Run) -> list[tuple[str, str]]:
    """The table and column of each amount that can be supplied for a charge that the day's rules do not have."""
    return _supplied_on_other_days(run.request.timeline, run.edition)


@lru_cache(maxsize=32)
def _supplied_on_other_days(timeline: Timeline, edition: Edition) -> list[tuple[str, str]]:
    read = {rule.keys.text("supplied") for rule in edition.rules.values()}
    ever = {keys.text("supplied") for each in timeline.amendments for keys in each.changes("add").values()}
    return sorted(source.partition(".")[::2] for source in ever - read if source)


def _out_of_force(run: Run) -> Iterable[str]:
    columns_read, left_out = {table for table, _ in run.evaluation.columns_read}, []
    for table, column in supplied_out_of_force(run):
        data = run.selection.load(table) if table in columns_read or run.settings.columns else None
        if isinstance(data, TableData) and data.frame[column][0]:
            left_out.append(f"`{column}`")
    if left_out:
        amounts = counted(len(left_out), "supplied amount")
        yield f"{amounts} not in force on {run.request.rules_as_of}, and left out: {', '.join(left_out)}."


def _set_and_unread(run: Run) -> Iterable[str]:
    if not run.settings.columns or run.edition is not run.request.timeline.on(day := run.request.rules_as_of):
        return
    read = set[str]().union(*map(run.program.named, run.program.definitions))
    for table, column in run.settings.columns:
        if f"{table}.{column}" not in read and (table, column) not in supplied_out_of_force(run):
            yield f"The rules of {day} do not read `{column}`, so setting it changes nothing under them."


def rests_on(run: Run, names: Iterable[str]) -> list[str]:
    """The rules that the evaluation went through to reach these, less any that were not assessed."""
    seen = _reached(run, names)
    return [name for name in run.edition.rules if name in seen]


def _reached(run: Run, names: Iterable[str]) -> set[str]:
    seen, queue = set[str](), list(names)
    while queue:
        name = queue.pop()
        if name not in seen and not (run.edition.rules[name].has("optional") and run.figure(name).needs):
            seen.add(name)
            queue.extend(run.evaluation.uses.get(name, ()))
    return seen


def assumptions(run: Run, names: Iterable[str], status: str = "assumed") -> tuple[Assumption, ...]:
    """Values first, then formulas. What the user has set is theirs, and no longer our assumption.

    A table that was fitted in part is listed under each status with the entries that have it."""
    rules = (run.edition.rules[name] for name in rests_on(run, names))
    return tuple(
        Assumption(
            str(rule.name),
            rule.title,
            _parameter_text(run, rule, status) if rule.is_parameter else None,
            (rule if rule.status == status else rule.unfitted or rule).basis or rule.text,
        )
        for rule in sorted(rules, key=lambda rule: not rule.is_parameter)
        if rule.has_status(status) and Address(rule.name) not in run.settings.rules
    )


def stakes(run: Run, names: Iterable[str]) -> dict[str, Decimal]:
    """For each rule behind the total, the size of the statement lines that rest on it. Nothing is run again."""
    if run.manifest.total not in (used := rests_on(run, names)):
        return {}
    found, lines = dict.fromkeys(used, Decimal(0)), line_names(run.manifest, run.edition)
    while lines:
        if (name := lines.pop()) not in found:
            continue
        if run.edition.rules[name].body == "sum_of_parts" and not run.is_set(name):
            lines += [str(part.name) for part in run.edition.parts(name)]
        elif isinstance(amount := run.figure(name).value, Decimal):
            for each in _reached(run, [name]):
                found[each] = EXACT.add(found[each], amount.copy_abs())
    return found


def _parameter_text(run: Run, rule: Rule, status: str) -> str:
    """A parameter reads no input, so only a setting can change it."""
    kept = {} if run.settings.rules else run.request.kept
    if (key := (run.edition, rule.name, status)) not in kept:
        kept[key] = _values_shown(run, rule, status)
    return str(kept[key])


def _values_shown(run: Run, rule: Rule, status: str) -> str:
    def shown(address: Address) -> str:
        type_, value = run.type_of(address), run.figure(address).value
        return show(value, type_) if isinstance(type_, Scalar) and value is not None else str(rule.keys.text("value"))

    entries = (
        f"{key} {shown(Address(rule.name, (str(key),)))}" for key in rule.entries if rule.status_of(key) == status
    )
    return ", ".join(entries) or shown(Address(rule.name))


def defaulted(run: Run, evaluation: Evaluation, selection: Selection) -> tuple[str, ...]:
    """The columns that were read, and that took their default in at least one row."""
    return tuple(
        f"{table.name}.{name}"
        for table in run.request.timeline.tables.values()
        for name, column in table.columns.items()
        if column.default is not None
        and (table.name, name) in evaluation.columns_read
        and ((table.name, name) in selection.blank_columns or evaluation.unlisted.get(table.name))
    )
