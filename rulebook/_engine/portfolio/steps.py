"""The comparisons that start a charge, read from its formula; and what turned between two runs."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal

from interpreter.display import show
from interpreter.runtime.expressions import evaluate
from interpreter.runtime.scope import Scope
from interpreter.runtime.values import Value
from interpreter.syntax import nodes
from interpreter.syntax.parser import parse
from interpreter.types import AMOUNTS, MONEY
from rulebook._engine.address import Address
from rulebook._engine.lines import line_names, winners
from rulebook._engine.run import Run
from rulebook._rules.in_words import speller
from rulebook._rules.timeline import Timeline


@dataclass(frozen=True)
class Comparison:
    """The charge needs the measure to pass the limit: from below if it `rises`, or else from above."""

    measure: nodes.Node
    limit: nodes.Node
    rises: bool

    def values(self, run: Run, rule: str) -> tuple[Value, Value]:
        """Afresh, since the formula may have stopped at an earlier comparison."""
        definition = run.program.definitions[rule]
        scope = Scope(run.evaluation.instance(definition.level), definition)
        return evaluate(self.measure, scope), evaluate(self.limit, scope)


def comparisons(run: Run, rule: str) -> list[Comparison]:
    """Those of the formula's first `if A > B and … then … else $0`, or its first `max($0, A - B)`."""
    for node in parse(run.program.definitions[rule].formula).walk():
        match node:
            case nodes.Conditional(otherwise=zero) if _is_zero(zero):
                found = list(_joined(run, node.condition))
                return [each for each in found if not _is_zero(each.limit)] or found
            case nodes.Call(function="max", arguments=(zero, nodes.Binary(operator="-") as excess)) if _is_zero(zero):
                return [Comparison(excess.left, excess.right, True)]
    return []


def _is_zero(node: nodes.Node) -> bool:
    return isinstance(node, nodes.Literal) and node.value == 0


def _joined(run: Run, node: nodes.Node) -> Iterator[Comparison]:
    match node:
        case nodes.Binary(operator="and"):
            yield from (*_joined(run, node.left), *_joined(run, node.right))
        case nodes.Binary(operator="<" | "<=" | ">" | ">=") if run.program.node_types[node.left] in AMOUNTS:
            yield Comparison(node.left, node.right, node.operator.startswith(">"))


@dataclass(frozen=True)
class Standing:
    """By rule and row, each charge that starts at a line, and the legs that won."""

    charges: Mapping[tuple[str, str], Decimal]
    legs: Mapping[tuple[str, str], tuple[str, ...]]


def standing(run: Run) -> Standing:
    return Standing(_stepped(run), {(each.rule, each.book): each.legs for each in winners(run, _traced(run))})


def turns(before: Standing, after: Standing, timeline: Timeline) -> dict[tuple[str, str], str]:
    """By rule and row, a sentence for each charge that starts or ends, and for each leg that takes over."""
    found, spell = {}, speller(timeline)
    old, new, was, now = before.charges, after.charges, before.legs, after.legs
    for name, row in (each for each in new if each in old and bool(old[each]) != bool(new[each])):
        where, amounts = f", {spell(row)}" if row else "", (show(each[name, row], MONEY) for each in (old, new))
        verb = "starts" if new[name, row] else "ends"
        found[name, row] = f"`{name}`{where} {verb}: it goes from {' to '.join(amounts)}."
    for name, row in (each for each in now if each in was and not set(now[each]) & set(was[each])):
        where = f", {spell(row)}" if row else ""
        found[name, row] = f"In `{name}`{where}, `{now[name, row][0]}` takes over from `{was[name, row][0]}`."
    return found


def _traced(run: Run) -> list[str]:
    """A branch has the trace of a rule only once it has been asked for it."""
    names = [str(name) for name in run.manifest.winners if name in run.evaluation.uses]
    for name in names:
        run.evaluation.value(name)
    return names


def _stepped(run: Run) -> dict[tuple[str, str], Decimal]:
    """The steps of the statement, and the lines that it shows only when they are not zero, such as a top-up."""
    rules = run.edition.rules
    names = [str(step.charge) for step in run.manifest.steps if not step.on_a_snapshot and step.charge in rules]
    names += [name for name in line_names(run.manifest, run.edition) if not rules[name].has("public")]
    rows = ((name, path, cell.value) for name in names for path, cell in run.rows(Address(name)))
    return {(name, " ".join(path)): value for name, path, value in rows if isinstance(value, Decimal)}
