"""A rule's requirements and warnings."""

from collections.abc import Callable

import numpy as np

from interpreter import frozen
from interpreter.definitions import Check
from interpreter.display import show
from interpreter.runtime import flags as fl
from interpreter.runtime.expressions import evaluate
from interpreter.runtime.flags import FaultKind, Index
from interpreter.runtime.many import Many, Stemmed
from interpreter.runtime.scope import Scope, Site
from interpreter.runtime.values import Column, Value
from interpreter.syntax import nodes
from interpreter.syntax.parser import parse

_SHOWN = 5


@frozen
class Notice:
    """One warning, and the rows that earned it. Names are made on demand: there may be millions."""

    rule: str
    message: str
    subjects: Index
    label: Callable[[int], str]

    def labels(self, subject: int) -> list[str]:
        return [self.label(int(position)) for position in np.flatnonzero(self.subjects == subject)]


def enforce(scope: Scope, value: Value) -> Value:
    """A requirement that lacks an input is not judged: whatever needs that input will say so."""
    for check in scope.definition.requires:
        value = _enforce(scope, check, value)
    return value


def _enforce(scope: Scope, check: Check, value: Value) -> Value:
    tree = parse(check.condition)
    site, verdict = Site(scope, tree), evaluate(tree, scope)
    message = check.message or f"The bound `{site.text}` does not hold."
    if isinstance(verdict, Many):
        flags, verdict = verdict.all_flags, _thinned(verdict, False)
        assert isinstance(verdict.items, Column)
        offenders = np.flatnonzero(verdict.items.where(False))
        owners = verdict.owners_of(offenders)
        broken = np.bincount(owners, minlength=scope.size) > 0

        def describe(row: int) -> str:
            own = offenders[owners == row]
            more = f" and {len(own) - _SHOWN:,} more" if len(own) > _SHOWN else ""
            return f"{message} See {'; '.join(verdict.item_place(int(item)) for item in own[:_SHOWN])}{more}."
    else:
        assert isinstance(verdict, Column)
        broken, flags = verdict.where(False), verdict.flags

        def describe(row: int) -> str:
            return message + _values_named(tree, scope, row)

    flags = fl.merge(value.flags, fl.moved(flags, fl.FAULT, fl.FAULT))
    return value.with_flags(site.fault(flags, broken, FaultKind.REFUSED, describe))


def _thinned(verdict: Many, wanted: bool) -> Many:
    """Shared items are written out only if they are the ones wanted."""
    if isinstance(verdict, Stemmed) and isinstance(items := verdict.parts.items, Column):
        return verdict.only(np.flatnonzero(items.where(wanted)))
    return verdict


def _values_named(condition: nodes.Node, scope: Scope, row: int) -> str:
    types = {node.name: scope.run.program.node_types.get(node) for node in condition.walk() if type(node) is nodes.Name}
    shown = [
        f"{name} is {show(value.at(row), type_)}"
        for name, type_ in types.items()
        if type_ and isinstance(value := scope.names.get(name), Column) and value.sound[row]
    ]
    return f" Here {' and '.join(shown)}." if shown else ""


def warn(scope: Scope, value: Value) -> None:
    for check in scope.definition.warns:
        _warn(scope, check, value)


def _warn(scope: Scope, check: Check, value: Value) -> None:
    verdict = evaluate(parse(check.condition), scope)
    verdict = _thinned(verdict, True) if isinstance(verdict, Many) else verdict
    items = verdict.items if isinstance(verdict, Many) else verdict
    assert isinstance(items, Column)
    found = np.flatnonzero(items.where(True))
    owners = verdict.owners_of(found) if isinstance(verdict, Many) else found
    found, owners = (each[value.sound[owners]] for each in (found, owners))

    def label(position: int) -> str:
        item = int(found[position])
        return verdict.item_place(item) if isinstance(verdict, Many) else scope.place(item, brief=True)

    if len(found):
        subjects = scope.instance.subjects[owners]
        scope.run.notices.append(Notice(scope.definition.name.text, check.message, subjects, label))
