"""Plausible ranges that cannot be right, and fitted values that would never apply or do not say what they rest on."""

from collections.abc import Iterator
from decimal import Decimal

import polars as pl

from interpreter.problems import Problem
from interpreter.runtime.evaluation import Cell, Evaluation
from interpreter.runtime.pins import Pins
from interpreter.runtime.rows import Row
from rulebook._rules.amendment import Amendment
from rulebook._rules.edition import Edition
from rulebook._rules.files.yaml_tree import Map, Text, problem
from rulebook._rules.rule import Rule, range_ends
from rulebook._rules.timeline import Timeline


def range_doubts(timeline: Timeline, amendment: Amendment) -> Iterator[Problem]:
    for name, keys in (entry for verb in ("amend", "add") for entry in amendment.changes(verb).items()):
        if keys.keys().isdisjoint({"range", "fitted_to"}) and keys.text("status") != "fitted":
            continue
        editions = (each for each in map(timeline.on, reversed(timeline.dates)) if name in each.rules)
        edition = next((each for each in editions if each.rules[name].filings[-1] == amendment.id), None)
        if edition:
            yield from _of_fit(name, keys, edition.rules[name])
            yield from _of_ranges(edition, edition.rules[name]) if "range" in keys else ()
        elif "fitted_to" in keys and all(
            amendment.id not in each.rules[name].filings for each in _with(timeline, name)
        ):
            message = f"No edition has `{name}` as {keys.text('fitted_to')} left it, so this entry never applies."
            yield problem(name, message, "Give the overlays that it was fitted under first, or calibrate again.")


def _with(timeline: Timeline, name: str) -> Iterator[Edition]:
    return (each for each in map(timeline.on, timeline.dates) if name in each.rules)


def _of_fit(name: Text, keys: Map, rule: Rule) -> Iterator[Problem]:
    if keys.text("status") == "fitted" and not (rule.is_parameter and rule.basis):
        hint = "Give a `value`, and a `basis` that names the statements. Otherwise mark it `assumed`."
        yield problem(name, f"`{name}` is marked fitted, and does not say what was fitted to what.", hint)
    elif "fitted_to" in keys and keys.keys() & {"value", "values"} and rule.status != "fitted":
        yield problem(name, f"`{name}` has `fitted_to`, and is {rule.status}.", "Add `status: fitted`, or remove it.")


def _of_ranges(edition: Edition, rule: Rule) -> Iterator[Problem]:
    for key, text in rule.ranges.items():
        label = f"{rule.name}[{key}]" if key else rule.name
        if not rule.is_parameter or key not in (rule.entries or [""]):
            hint = "A `value` takes one range, and `values` one for each of its keys."
            yield problem(text, f"There is no single value `{label}` for this range.", hint)
        elif not (ends := range_ends(text)):
            yield problem(text, "This range cannot be read.", "Write two amounts, the lower first, as in 5% to 20%.")
        elif not (edition.problems or edition.typed[1]):
            value = parameter(edition, rule.name, key).value
            if not isinstance(value, Decimal) or not ends[0] <= value <= ends[1]:
                yield problem(text, f"This range does not hold the value of `{label}`.", "Correct one of them.")
            elif not all(within_bound(edition, rule.name, {rule.name: {(key,) * bool(key): end}}) for end in ends):
                yield problem(text, f"This range goes beyond the bound on `{label}`.", "Keep it inside `require`.")


def parameter(edition: Edition, name: str, key: str = "", pins: Pins | None = None) -> Cell:
    evaluation = Evaluation(edition.typed[0], lambda _: pl.Series([None], dtype=pl.Date), pins=pins)
    value = evaluation.value(name)
    return evaluation.cell(value.field(key) if key and isinstance(value, Row) else value, 0)


def within_bound(edition: Edition, name: str, pins: Pins) -> bool:
    return not parameter(edition, name, pins=pins).fault
