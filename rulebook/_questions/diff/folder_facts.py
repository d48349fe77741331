"""What two rulebook folders say apart from their rules: the inputs, the filings' own facts, and the manifest."""

from collections.abc import Iterator, Mapping
from typing import Any

from rulebook._questions.diff.aspects import Aspects
from rulebook._questions.diff.changes import Change, edits_between
from rulebook._rules.amendment import Amendment
from rulebook._rules.files.fields import mapping
from rulebook._rules.files.schema import read_file
from rulebook._rules.files.yaml_tree import Map
from rulebook._rules.tables.columns import ColumnSpec
from rulebook._rules.timeline import Timeline
from rulebook._words import one_line

# The keys of a column that `_column_aspects` takes from its specification.
_COLUMN_KEYS = ("type", "options", "required", "default", "at_least", "at_most", "above", "text")
_PROSE_KEYS = ("text", "starter")


def _flattened(tree: Any, path: str = "") -> dict[str, str]:
    """Every value by its dotted path. Going by the file, and not by a list of keys, leaves no key uncompared."""
    if isinstance(tree, list) and any(isinstance(item, Mapping | list) for item in tree):
        tree = dict(enumerate(tree, 1))
    if not isinstance(tree, Mapping):
        return {path: one_line(", ".join(tree) if isinstance(tree, list) else tree)}
    branches = (_flattened(value, f"{path}.{key}".lstrip(".")) for key, value in tree.items())
    return {leaf: text for branch in branches for leaf, text in branch.items()}


def _without(keys: Map, *left_out: str) -> dict[str, str]:
    return _flattened({key: value for key, value in keys.items() if key not in left_out})


def _column_aspects(column: ColumnSpec, keys: Map) -> Aspects:
    limits = [f"{key.replace('_', ' ')} {limit}" for key, limit in column.limits.items()]
    allowed = [column.kind, *column.options, *limits, *(["required"] if column.required else [])]
    return {
        "value": {"default": "" if column.default is None else str(column.default)},
        "bound": {"": ", ".join(allowed), **_without(keys, *_COLUMN_KEYS)},
        "wording": {"text": column.text},
    }


def _input_aspects(timeline: Timeline) -> dict[str, Aspects]:
    found: dict[str, Aspects] = {}
    trees = (read_file(timeline.folder / "inputs.yaml", "inputs"), *(each.tree for each in timeline.amendments))
    for name, keys in (entry for tree in trees for entry in mapping(tree, "inputs").items()):
        prose = {key: one_line(keys.text(key)) for key in _PROSE_KEYS}
        found.setdefault(str(name), {"bound": _without(keys, "columns", *_PROSE_KEYS), "wording": prose})
        for column, entry in mapping(keys, "columns").items():
            found[f"{name}.{column}"] = _column_aspects(timeline.tables[name].columns[column], entry)
    return found


def input_changes(old: Timeline, new: Timeline) -> Iterator[Change]:
    ours, theirs = _input_aspects(old), _input_aspects(new)
    for name in {**ours, **theirs}:
        if name not in ours or name not in theirs:
            before, after = (side.get(name, {}).get("bound", {}) for side in (ours, theirs))
            yield Change(name, "added" if name in theirs else "repealed", (), edits_between(before, after))
            continue
        for kind in ours[name]:
            if edits := edits_between(ours[name][kind], theirs[name][kind]):
                yield Change(name, kind, (), edits)


def _sentences(place: str, ours: Mapping[str, str], theirs: Mapping[str, str]) -> Iterator[str]:
    edits = edits_between(ours, theirs)
    if moved := [f"{edit.label} {edit.before or '(none)'} becomes {edit.after or '(none)'}" for edit in edits]:
        yield f"{place}: {'; '.join(moved).removesuffix('.')}."


def _facts(filing: Amendment) -> dict[str, str]:
    told_elsewhere = (
        "format",
        "effective",
        "approved",
        "inputs",
        "add",
        "amend",
        "rename",
        "repeal",
        "phases",
        "sunset",
    )
    return {
        "effective date": str(filing.effective),
        "go-live window": f"{filing.earliest} to {filing.latest}",
        "approval date": str(filing.approved or ""),
        "date's status": filing.date_status,
        "date's note": filing.date_note,
        "order on the day": str(filing.order),
        **_without(filing.tree, *told_elsewhere),
    }


def filing_changes(old: Timeline, new: Timeline) -> Iterator[str]:
    """A window, an approval date or a title changes no rule's text."""
    ours, theirs = ({each.id: _facts(each) for each in side.changes} for side in (old, new))
    for id_ in {**ours, **theirs}:
        if id_ in ours and id_ in theirs:
            yield from _sentences(id_, ours[id_], theirs[id_])
        else:
            yield f"{id_} is only in the {'first' if id_ in ours else 'second'} rulebook."


def manifest_changes(old: Timeline, new: Timeline) -> Iterator[str]:
    """It chooses the total and what a replay feeds back, so it can move figures although no rule differs."""
    ours, theirs = (_flattened(read_file(side.folder / "rulebook.yaml", "manifest")) for side in (old, new))
    return _sentences("rulebook.yaml", ours, theirs)
