"""Looking for small values on which two formulas disagree, with the evaluator itself as the judge."""

import time
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal
from itertools import takewhile

import numpy as np

from interpreter.algebra.sides import Side, Undecidable, tested_part
from interpreter.algebra.trials import MadeUpRows, TrialRows, Trials, spelt
from interpreter.runtime.evaluation import Evaluation
from interpreter.runtime.expressions import evaluate
from interpreter.runtime.flags import FaultKind
from interpreter.runtime.inputs import InputData
from interpreter.runtime.many import Many
from interpreter.runtime.rows import Row
from interpreter.runtime.scope import Scope
from interpreter.runtime.values import Column, Value
from interpreter.syntax import nodes
from interpreter.syntax.parser import parse
from interpreter.types import ManyType, RowType, Type

# How many worlds, whether with awkward numbers too, and whether with missing values.
_ROUNDS = ((400, False, False), (4000, True, False), (1000, False, True))
# Below this, a difference may be only the rounding of a division or a root.
_NOISE = Decimal("1e-9")


@dataclass(frozen=True)
class Example:
    values: Mapping[str, str]
    first: str
    second: str


@dataclass(frozen=True)
class _Shown:
    """An outcome as text, with the numbers in it kept apart so that they can be compared for closeness."""

    text: str
    shape: str
    numbers: tuple[Decimal, ...] = ()
    is_error: bool = False

    def differs(self, other: "_Shown") -> bool:
        if self.shape != other.shape:
            return True
        return any(abs(a - b) > _NOISE * (1 + abs(a) / 10**4) for a, b in zip(self.numbers, other.numbers, strict=True))


def find_example(first: Side, second: Side, deadline: float) -> Example | None:
    parts = [node for side in (first, second) for node in side.all_nodes()]
    # `with` would run other rules' real formulas on made-up values, which shows nothing about this one.
    if any(isinstance(node, nodes.Application) for node in parts):
        return None
    literals = [node for node in parts if isinstance(node, nodes.Literal)]
    minds_gaps = any(map(tested_part, parts))
    # Two figures that differ say more than a figure beside an error, so that kind is only a fallback.
    fallback = None
    with suppress(Undecidable):
        for size, wide, with_blanks in _ROUNDS[: 2 + minds_gaps]:
            trials = Trials(size, literals, wide, with_blanks)
            outcomes = [_Outcome(side, trials) for side in (first, second)]
            for world in takewhile(lambda _: time.monotonic() < deadline, trials.simplest_first()):
                a, b = (outcome.at(world) for outcome in outcomes)
                if a and b and a.differs(b):
                    if not (a.is_error or b.is_error):
                        return Example(trials.example(world), a.text, b.text)
                    fallback = fallback or Example(trials.example(world), a.text, b.text)
            if fallback:
                break
    return fallback


def _no_inputs(name: str) -> InputData:
    raise Undecidable


class _Outcome:
    def __init__(self, side: Side, trials: Trials) -> None:
        self.run, self.type = Evaluation(side.program, _no_inputs, trials.size), side.type
        worlds = np.arange(trials.size)
        rows = TrialRows(side, trials, self.run, None, "", worlds, lambda row: "")
        if level := side.definition.level:
            rows = TrialRows(side, trials, self.run, level, "this", worlds, lambda row: "", (rows, worlds))
        self.value = evaluate(parse(side.source), Scope(rows, side.definition))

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
