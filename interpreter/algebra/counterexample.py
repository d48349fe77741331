"""Looking for small values on which two formulas disagree, with the evaluator itself as the judge."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal

import numpy as np

from interpreter.algebra.sides import Side, Undecidable, no_inputs
from interpreter.algebra.trials import MadeUpRows, Round, TrialRows, Trials, spelt
from interpreter.algebra.writing_out import changed_constants
from interpreter.runtime.checks import enforce
from interpreter.runtime.evaluation import Evaluation
from interpreter.runtime.expressions import evaluate
from interpreter.runtime.flags import FAULT, GAPS, NEEDS, FaultKind, Mask, marked
from interpreter.runtime.many import Many
from interpreter.runtime.rows import Row
from interpreter.runtime.scope import Scope
from interpreter.runtime.values import Column, Value, to_mask
from interpreter.syntax import nodes
from interpreter.syntax.parser import parse
from interpreter.types import ManyType, RowType, Scalar, Type, choice

_WORLDS = {Round.SIMPLE: 400, Round.AWKWARD: 4000, Round.TIES: 20_000, Round.BLANKS: 1000, Round.FINE: 1000}
_MOST_SPELT_OUT = 2000
_MOST_FOR_A_BETTER_ONE = 200
# Below this, a difference is only the rounding of a product, a quotient or a root.
_NOISE = Decimal("1e-9")
# How much a disagreement tells a reader.
_NONE, _IN_LAST_PLACES, _AN_ERROR, _PLAIN = range(4)


@dataclass(frozen=True)
class Example:
    values: Mapping[str, str]
    first: str
    second: str
    # Those of the values that are given to rules, and not worked out from inputs.
    supposed: tuple[str, ...] = ()
    # Those that follow from the others, for rules that both formulas name.
    worked_out: tuple[str, ...] = ()


@dataclass(frozen=True)
class _Shown:
    """An outcome as text, with the numbers in it kept apart so that they can be compared for closeness."""

    text: str
    shape: str
    numbers: tuple[Decimal, ...] = ()
    is_error: bool = False

    def moves(self, way: int, to: "_Shown") -> bool:
        return not way or any((b - a) * way > 0 for a, b in zip(self.numbers, to.numbers, strict=False))

    def disagreement(self, other: "_Shown") -> int:
        if self.shape != other.shape:
            return _AN_ERROR if self.is_error or other.is_error else _PLAIN
        if any(abs(a - b) > _NOISE * (1 + abs(a) / 10**4) for a, b in zip(self.numbers, other.numbers, strict=True)):
            return _PLAIN
        return _NONE if self.numbers == other.numbers else _IN_LAST_PLACES


def find_example(first: Side, second: Side, way: int = 0, as_check: bool = False) -> Example | None:
    """With a `way` of 1 or -1, both must have a value, and the second must be the higher or the lower.

    `as_check` asks only whether there is one, and takes the formulas' own row from its table.
    """
    parts = [node for side in (first, second) for node in side.all_nodes()]
    # `with` would run other rules' real formulas on made-up values, which shows nothing about this one.
    if any(isinstance(node, nodes.Application) for node in parts):
        return None
    # A constant that the change itself makes is likeliest to tell the two apart, so those come first.
    own = [node for side in (first, second) for node in side.own_nodes()]
    literals = [node for node in (*own, *parts) if isinstance(node, nodes.Literal)]
    # Made-up text would miss every entry of a table, and both sides would be the same error.
    if any(isinstance(node, nodes.Lookup) for node in parts):
        entries = (node for node in parts if isinstance(node, nodes.Binding))
        literals += [nodes.Literal(each.span, each.name, choice(each.name)) for each in entries]
    pools = {f".{name}": values for name, values in changed_constants(first, second).items()}
    shared = [] if as_check else sorted(_rules_named(first).keys() & _rules_named(second).keys())
    best, weight = None, (_NONE, True)
    with suppress(Undecidable):
        for round_, size in _WORLDS.items():
            if way and round_ not in (Round.SIMPLE, Round.AWKWARD):
                break
            # Only plain values can be compared without being spelt out.
            size = size if isinstance(first.type, Scalar) else min(size, _MOST_SPELT_OUT)
            trials = Trials(size, literals, round_, pools)
            ours, theirs = (_Outcome(side, trials, shared, as_check, bool(way)) for side in (first, second))
            for tried, world in enumerate(trials.simplest_first(ours.may_differ(theirs, way))):
                if tried >= (_MOST_FOR_A_BETTER_ONE if best else _MOST_SPELT_OUT):
                    break
                a, b = ours.at(world), theirs.at(world)
                if not (a and b and a.moves(way, b) and (found := a.disagreement(b)) and (found, True) > weight):
                    continue
                # Where a rule that both read has changed too, the best example owes nothing to that.
                if (found, is_own_doing := ours.rules_at(world) == theirs.rules_at(world)) > weight:
                    inputs, supposed = trials.values(world, of_inputs=True), trials.values(world, of_inputs=False)
                    rules = ours.figures_at(world) if is_own_doing else {}
                    best = Example(inputs | supposed | rules, a.text, b.text, tuple(supposed), tuple(rules))
                    weight = found, is_own_doing
                if as_check or weight == (_PLAIN, True):
                    return best
            if weight[0] == _PLAIN or (weight[0] == _AN_ERROR and round_ is not Round.SIMPLE):
                break
    return best


def _rules_named(side: Side) -> dict[str, nodes.Name]:
    named = (node for node in side.own_nodes() if isinstance(node, nodes.Name))
    return {side.shared(node.name): node for node in named if side.program.references.get(node) in side.written_out}


class _Outcome:
    def __init__(self, side: Side, trials: Trials, shared: list[str], has_real_row: bool, is_enforced: bool) -> None:
        self.run, self.type = Evaluation(side.program, no_inputs, trials.size), side.type
        rows = TrialRows(side, trials, self.run, None, "", np.arange(trials.size), lambda row: "")
        if level := side.definition.level:
            rows = rows.one_row(level, has_real_row)
        scope, named = Scope(rows, side.definition), _rules_named(side)
        self.value = evaluate(parse(side.source), scope)
        if is_enforced and side.source is side.definition.formula:
            scope.names[side.rule] = self.value
            self.value = enforce(scope, self.value)
        self._side, self._rules = side, {named[name]: evaluate(named[name], scope) for name in shared}

    def may_differ(self, other: "_Outcome", way: int) -> Mask:
        """Most worlds can be passed over without spelling them out."""
        a, b = self.value, other.value
        if not (isinstance(a, Column) and isinstance(b, Column)):
            return np.ones(a.size, bool)
        if way:
            return to_mask(b.full > a.full if way > 0 else b.full < a.full, a.size) & a.sound & b.sound
        flags = [marked(a.flags, kind, a.size) != marked(b.flags, kind, a.size) for kind in (FAULT, NEEDS, GAPS)]
        found: Mask = np.any([a.full.ne_missing(b.full).to_numpy() & a.sound, *flags], axis=0)
        return found

    def rules_at(self, world: int) -> list[_Shown] | None:
        types = self._side.program.node_types
        with suppress(OverflowError, Undecidable):
            return [self._shown(value, types[node], world) for node, value in self._rules.items()]
        return None

    def figures_at(self, world: int) -> dict[str, str]:
        return {
            node.name: spelt(value.at(world), self._side.program.node_types[node])
            for node, value in self._rules.items()
            if isinstance(value, Column) and value.sound[world] and not self._side.is_constant(node.name)
        }

    def at(self, world: int) -> _Shown | None:
        """None where the outcome says nothing about meaning."""
        try:
            return self._shown(self.value, self.type, world)
        except OverflowError:
            return None

    def _shown(self, value: Value, type_: Type, row: int) -> _Shown:
        cell = self.run.cell(value, row)
        if cell.fault and cell.fault.kind is FaultKind.OVERFLOW:
            raise OverflowError
        if cell.fault:
            return _Shown(f"an error ({cell.fault.kind.value})", "error", is_error=True)
        if cell.needs:
            return _Shown("not assessed", "not assessed")
        if isinstance(value, Column):
            text, mark = spelt(found := value.at(row), type_), " (incomplete)" if cell.gaps else ""
            return (
                _Shown(text + mark, mark, (found,)) if isinstance(found, Decimal) else _Shown(text + mark, text + mark)
            )
        if isinstance(value, Many) and isinstance(type_, ManyType):
            items = range(value.offsets[row], value.offsets[row + 1])
            return _together("[]", {item: self._shown(value.items, type_.element, item) for item in items})
        assert isinstance(value, Row) and isinstance(type_, RowType)
        if isinstance(value.rows, TrialRows | MadeUpRows):
            return _Shown(value.place(row), value.place(row))
        if type_.level or type_.input:
            raise Undecidable
        return _together(
            "{}", {name: self._shown(value.field(name), type_.fields[name], row) for name in sorted(type_.fields)}
        )


def _together(brackets: str, parts: Mapping[int, _Shown] | Mapping[str, _Shown]) -> _Shown:
    def joined(texts: Iterator[str]) -> str:
        labelled = (f"{key}: {text}" if isinstance(key, str) else text for key, text in zip(parts, texts, strict=True))
        return brackets[0] + ", ".join(labelled) + brackets[1]

    shown = parts.values()
    numbers = tuple(number for part in shown for number in part.numbers)
    return _Shown(joined(part.text for part in shown), joined(part.shape + "." for part in shown), numbers)
