"""Tracing a fault that shows in an older rule to the entry of the amendment that brought it about."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from interpreter.problems import Problem
from rulebook._rules.amendment import Amendment
from rulebook._rules.files.causes import walk
from rulebook._rules.files.fields import listed
from rulebook._rules.files.yaml_tree import Origin, Text
from rulebook._rules.rule import BODIES

if TYPE_CHECKING:
    from rulebook._rules.edition import Edition

# The keys that can break another rule, the likeliest first.
_OPERATIVE = ("per", "each", "key", *BODIES, "let", "part_of", "require", "warn")


def blamed(edition: "Edition", faults: Callable[["Edition"], Sequence[Problem]]) -> list[Problem]:
    """`faults` is asked of earlier editions too, to find the first that has each one."""
    known: dict[Edition, set[object]] = {}

    def has(edition: "Edition", fault: Problem) -> bool:
        if edition not in known:
            known[edition] = set(map(_identity, faults(edition)))
        return _identity(fault) in known[edition]

    found = []
    for fault in faults(edition):
        first = edition
        while not _is_in(fault, first.applied[-1]) and first.earlier and has(first.earlier, fault):
            first = first.earlier
        is_home = _is_in(fault, first.applied[-1]) or not first.earlier
        found.append(fault if is_home else _moved(fault, first))
    return found


def _origin(fault: Problem) -> Origin | None:
    return origin if fault.span and isinstance(origin := fault.span.source.origin, Origin) else None


def _identity(fault: Problem) -> object:
    origin = _origin(fault)
    return fault.message, origin and (origin.path, origin.line)


def _is_in(fault: Problem, amendment: Amendment) -> bool:
    origin = _origin(fault)
    return origin is None or origin.path == str(amendment.path)


def _moved(fault: Problem, edition: "Edition") -> Problem:
    amendment, earlier = edition.applied[-1], edition.earlier
    assert earlier
    victim = f"`{fault.rule}`" if fault.rule else "an older rule"
    if amendment.is_sunset:
        message = f"{amendment.id} undoes {amendment.filing}, which breaks {victim}: {fault.message}"
        hint = f"Amend {victim} before {amendment.effective}, or give a later filing `cancel: {amendment.id}`."
        return replace(fault, message=message, span=amendment.tree.start.source.span, hint=hint, shows_at=fault.span)
    entries = _entries(amendment)
    suspects = [name for name in _reached(fault, edition) if name in entries]
    # A rule with a fault has no type, which says nothing about whether it is the cause.
    changes = ((name, _change(name, earlier, edition)) for name in suspects)
    name, change = next(((name, change) for name, change in changes if change), ("", ""))
    name = name or next(iter(suspects), "")
    at = entries.get(name, amendment.tree.text("filing"))
    if (
        name in amendment.changes("amend")
        and "values" in (keys := amendment.changes("amend")[Text(name)])
        and at == "values"
    ):
        before, after = (getattr(each.typed[0].types.get(name), "fields", {}) for each in (earlier, edition))
        altered = [key for key in keys["values"] if before.get(key) != after.get(key)]
        if altered and before and after:
            at, old, new = altered[0], before.get(altered[0]), after[altered[0]]
            change = f"changes `{name}.{at}` from {old} to {new}" if old else f"gives `{name}` {new} under `{at}`"
    did = change or (f"{'adds' if name not in earlier.rules else 'changes'} `{name}`" if name else "makes a change")
    message = f"{amendment.id} {did}, which breaks {'it' if name == fault.rule and name else victim}: {fault.message}"
    undo = f"Keep `{name}` as it was, or amend {victim} in the same filing."
    hint = undo if change and name != fault.rule and name in earlier.rules and name in edition.rules else fault.hint
    return replace(fault, message=message, span=at.source.span, hint=hint or undo, shows_at=fault.span)


def _entries(amendment: Amendment) -> dict[str, Text]:
    """For each rule that the amendment touches in a way that can matter to others, the place where it does."""
    entries = {str(name): name for pair in amendment.changes("rename").items() for name in pair}
    entries |= {str(name): name for name in (*listed(amendment.tree, "repeal"), *amendment.changes("add"))}
    for name, keys in amendment.changes("amend").items():
        if key := next((key for key in _OPERATIVE if key in keys), None):
            entries[str(name)] = keys.key(key)
    return entries


def _reached(fault: Problem, edition: "Edition") -> Iterator[str]:
    """The names that the fault may rest on, nearest first. It goes by spelling, since the rules do not type."""
    queue = [*_words(fault.span.text if fault.span else ""), *re.findall(r"`(\w+)`", fault.message), fault.rule]
    seen = set(queue)
    for name in queue:
        yield name
        if rule := edition.rules.get(name):
            texts = (node for path, node in walk(rule.keys) if isinstance(node, Text) and path[0] in _OPERATIVE)
            used = [word for text in texts if text not in rule.part_of for word in _words(text)]
            used += [part.name for part in edition.parts(name)]
            for each in (edition.earlier, edition):
                used += [each.typed[0].level_tables.get(rule.level or "", "")] if each else []
            queue += [word for word in dict.fromkeys(used) if word not in seen]
            seen.update(used)


def _words(text: str) -> list[str]:
    return re.findall(r"[a-z][a-z0-9_]*", text)


def _change(name: str, earlier: "Edition", edition: "Edition") -> str:
    """How the rule now looks different to those that use it."""
    if name not in edition.rules:
        return f"{'renames' if name in edition.applied[-1].changes('rename') else 'repeals'} `{name}`"
    if name not in earlier.rules:
        return ""
    old, new = earlier.rules[name], edition.rules[name]
    if old.level != new.level:
        return f"makes `{name}` one value per {new.level}"
    if old.keys.text("each") != new.keys.text("each"):
        return f"makes `{name}` the level `{new.keys.text('each')}`"
    before, after = earlier.typed[0].types.get(name), edition.typed[0].types.get(name)
    if not (before and after) or before == after:
        return ""
    return f"changes `{name}` from {before} to {after}" if str(before) != str(after) else f"changes what `{name}` holds"
