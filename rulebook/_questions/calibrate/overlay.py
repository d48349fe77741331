"""The overlay that carries a calibration, each value with its basis."""

from collections.abc import Container, Mapping, Sequence
from dataclasses import replace
from typing import Any

import yaml

from rulebook._questions._common.varying import entry_of
from rulebook._questions.calibrate.findings import FittedDate, FittedValue, LineFit
from rulebook._questions.calibrate.learning import BOUNDED
from rulebook._questions.calibrate.line import percent
from rulebook._questions.calibrate.unknowns import Unknown
from rulebook._words import one_line, printable


def one_version_each(found: Mapping[Unknown, FittedValue]) -> dict[Unknown, FittedValue]:
    """An overlay has one entry for a rule, which goes to the latest version that was fitted."""
    saved = sorted((each for each in found if found[each].value is not None), key=lambda u: len(u.edition.applied))
    latest = {each.address.name: each.version for each in saved}
    why = " It is not saved: the overlay holds a later filing's version."
    earlier = (each for each in saved if each.version != latest[each.address.name])
    return {**found, **{u: replace(found[u], value=None, sentence=found[u].sentence + why) for u in earlier}}


def free_name(name: str, taken: Container[str]) -> str:
    return free_name(f"{name}-again", taken) if name in taken else name


def overlay_text(
    name: str,
    statements: str,
    note: str,
    values: Mapping[Unknown, FittedValue],
    dates: Sequence[FittedDate],
    lines: Mapping[str, LineFit],
) -> str | None:
    """None if nothing was learnt. `statements` says which they were."""
    by_rule: dict[str, dict[Unknown, FittedValue]] = {}
    for unknown, found in values.items():
        if found.value is not None:
            by_rule.setdefault(unknown.address.name, {})[unknown] = found
    amend = {str(rule): _entry(own, statements, lines) for rule, own in by_rule.items()}
    for unknown, found in values.items():
        if found.result == BOUNDED and (entry := _narrowed(unknown, found, statements)):
            amend.setdefault(str(unknown.address.name), entry)
    go_live = {
        each.filing: {
            **{key: str(getattr(each, key)) for key in ("date", "earliest", "latest")},
            "status": "fitted",
            "basis": printable(f"Fitted to {statements}. {each.sentence}"),
        }
        for each in dates
        if each.is_saved
    }
    head = {"format": 1, "filing": name, "title": "Values and dates fitted to statements", "note": printable(note)}
    body = {key: entries for key, entries in (("go_live", go_live), ("amend", amend)) if entries}
    return yaml.safe_dump(head | body, sort_keys=False, allow_unicode=True, width=110) if body else None


def _narrowed(unknown: Unknown, found: FittedValue, statements: str) -> dict[str, Any] | None:
    """Our value stands, but the range of a total must no longer try what the statements rule out."""
    if not (usual := unknown.plausible) or unknown.address.keys or unknown.rule.status != "assumed":
        return None
    low, high = max(usual[0], found.low or usual[0]), min(usual[1], found.high or usual[1])
    basis = f"{one_line(unknown.rule.basis)} Its range was narrowed by {statements}. {found.sentence}".strip()
    entry = {"range": f"{unknown.literal(low)} to {unknown.literal(high)}", "fitted_to": unknown.version}
    return entry | {"basis": printable(basis)} if (low, high) != usual and low <= unknown.ours <= high else None


def _entry(values: Mapping[Unknown, FittedValue], statements: str, lines: Mapping[str, LineFit]) -> dict[str, Any]:
    first = next(iter(values))
    basis = [f"Fitted to {statements}."]
    for line in (lines[name] for name in dict.fromkeys(each.line for each in values.values())):
        held = "" if line.error_after is None else f", and by {percent(line.error_after)} on the days held back"
        basis.append(f"“{line.title}” is then missed by {percent(line.error or 0)} on the days fitted{held}.")
    basis += [f"For {entry_of(u.address)}: " * bool(u.address.keys) + found.sentence for u, found in values.items()]
    if rest := [key for key in first.rule.entries if key not in {entry_of(each.address) for each in values}]:
        basis.append(f"Not fitted here: {', '.join(f'{key} ({first.rule.status_of(key)})' for key in rest)}.")
    given = {entry_of(u.address): u.literal(found.value) for u, found in values.items() if found.value is not None}
    ranges = {
        entry_of(u.address): f"{u.literal(found.low)} to {u.literal(found.high)}"
        for u, found in values.items()
        if found.low is not None and found.high is not None
    }
    entry: dict[str, Any] = {"values": given} if first.address.keys else {"value": given[""]}
    entry |= {"range": ranges.get("", ranges)} if ranges else {}
    return entry | {"status": "fitted", "fitted_to": first.version, "basis": printable(" ".join(basis))}
