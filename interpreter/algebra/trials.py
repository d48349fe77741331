"""Made-up values for the names that two formulas use: many small worlds at once, each drawn when first read."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from itertools import permutations

import numpy as np
import polars as pl

from interpreter.algebra.sides import Side, Undecidable
from interpreter.display import EXACT, Plain, show
from interpreter.runtime.evaluation import Evaluation
from interpreter.runtime.expressions import evaluate
from interpreter.runtime.flags import Index, Mask, Need
from interpreter.runtime.instance import Instance
from interpreter.runtime.many import Many
from interpreter.runtime.rows import LazyRows, Row
from interpreter.runtime.scope import Scope
from interpreter.runtime.values import Column, Value, dtype_of
from interpreter.syntax.nodes import Literal
from interpreter.syntax.parser import parse
from interpreter.types import ManyType, RowType, Scalar, Type

Label = Callable[[int], str]

_SMALL = [Decimal(text) for text in ("1", "2", "0", "3", "10", "5", "4", "100")]
_RATES = [Decimal(text) for text in ("0.1", "0.5", "1", "0", "0.2")]
_SIGNED = [Decimal(text) for text in ("-1", "-2", "0.5", "0.005", "-10", "7", "1000")]
_MOST_LITERALS = 8
_MOST_ROWS = 200_000


@dataclass(frozen=True)
class Draw:
    """A column of made-up values, or of row counts. A lower choice is a simpler value."""

    worlds: Index
    choices: Index
    blank: Mask
    texts: Sequence[str | None]
    label: Label


class Trials:
    """Both sides read the same draws, which are kept by the path that leads to them."""

    def __init__(self, size: int, literals: Sequence[Literal], wide: bool, with_blanks: bool) -> None:
        self.size, self.literals, self.wide, self.with_blanks = size, literals, wide, with_blanks
        self.draws: dict[str, Draw] = {}
        self._pools: dict[str, list[Plain]] = {}
        self._random = np.random.default_rng(0)

    def draw(self, path: str, worlds: Index, label: Label, texts: Sequence[str | None], may_lack: bool) -> Draw:
        if path not in self.draws:
            # Skewed towards the front of the pool, so that simple values and ties are common.
            choices = (self._random.random(len(worlds)) ** 1.5 * len(texts)).astype(np.int64)
            blank = self._random.random(len(worlds)) < (0.2 if may_lack and self.with_blanks else 0)
            self.draws[path] = Draw(worlds, choices, blank, texts, label)
        if len(worlds) != len(self.draws[path].worlds) or len(worlds) > _MOST_ROWS:
            raise Undecidable
        return self.draws[path]

    def pool(self, path: str, type_: Scalar) -> list[Plain]:
        return self._pools.setdefault(path, self._candidates(type_))

    def _candidates(self, type_: Scalar) -> list[Plain]:
        own = list(dict.fromkeys(each.value for each in self.literals if each.type.kind == type_.kind))
        match type_.kind:
            case "boolean":
                return [False, True]
            case "choice":
                return [*sorted(type_.options)]
            case "text":
                return ["a", "b", *(each.value for each in self.literals if each.type.kind == "choice")]
            case "time":
                return [36_000, 39_600, *(t + s for t in own if isinstance(t, int) for s in (0, 60, -60) if t + s >= 0)]
            case "date":
                days = [day for day in (date(2024, 1, 2), *own) if isinstance(day, date) and 1 < day.year < 9999]
                return [day + timedelta(shift) for day in days for shift in (0, 1, -1, 40)]
        return [*dict.fromkeys(self._numbers(type_))]

    def _numbers(self, type_: Scalar) -> list[Decimal]:
        written = list(dict.fromkeys(e.value for e in self.literals if isinstance(e.value, Decimal)))[:_MOST_LITERALS]
        numbers = [*(_RATES if type_.percent else _SMALL), *written]
        if self.wide:
            # Where a comparison is likely to be an exact tie.
            numbers += [*_SIGNED, *(n + step for n in written for step in (1, -1, Decimal("0.01"), Decimal("-0.01")))]
            for a, b in permutations([*written, Decimal(1)], 2):
                numbers += [a + b, a - b, a * b, *([EXACT.divide(a, b)] if b else [])]
        return [n for n in numbers if abs(n) < 10**15 and n == round(n, 8)]

    def example(self, world: int) -> dict[str, str]:
        return {
            draw.label(row): text
            for draw in self.draws.values()
            for row in np.flatnonzero(draw.worlds == world).tolist()
            if (text := "missing" if draw.blank[row] else draw.texts[draw.choices[row]])
        }

    def simplest_first(self) -> list[int]:
        costs = np.zeros(self.size)
        for draw in self.draws.values():
            costs += np.bincount(draw.worlds, 4 + draw.choices + 20 * draw.blank, self.size)
        order: list[int] = np.argsort(costs, kind="stable").tolist()
        return order


class TrialRows(Instance):
    """Rows of a level whose fields and rules are made up, except for the rules that are written out."""

    def __init__(
        self,
        side: Side,
        trials: Trials,
        run: Evaluation,
        level: str | None,
        path: str,
        worlds: Index,
        label: Label,
        within: "tuple[TrialRows, Index] | None" = None,
    ) -> None:
        self.side, self.trials, self.route, self.worlds, self.label = side, trials, path, worlds, label
        parent = self._parent(run, level, within) if level else (None, None)
        super().__init__(run, level, Row.of({}, len(worlds)), *parent)

    def _parent(self, run: Evaluation, level: str, within: "tuple[TrialRows, Index] | None") -> tuple[Instance, Index]:
        assert within
        wanted = run.program.definitions[run.program.level_tables[level]].level
        rows: Instance = within[0]
        index = within[1]
        while rows.parent and rows.level != wanted:
            rows, index = rows.parent, rows.parent_index[index]
        if rows.level == wanted:
            return rows, index
        made_up = TrialRows(self.side, self.trials, run, wanted, f"{self.route}^", self.worlds, self.label, within)
        return made_up, np.arange(len(self.worlds))

    def _find(self, name: str) -> Value:
        program = self.run.program
        fields = program.level_rows[self.level].fields if self.level else program.inputs
        rule = program.definitions.get(name)
        if name in fields:
            type_, shared = fields[name], name
        elif rule and rule.level == self.level and name not in self.side.written_out:
            # A rule's own conditions are compared with its value left free, like any other.
            type_, shared = program.types[name], self.side.shared(name)
        elif rule and rule.level == self.level and not rule.each:
            # Without its bounds, which the made-up values around it need not respect.
            return evaluate(parse(rule.formula), Scope(self, rule))
        else:
            return super()._find(name)
        index = np.arange(self.size)
        return self._made_up(type_, f"{self.route}.{shared}", lambda row: _joined(self.label(row), name), index)

    def _made_up(self, type_: Type, path: str, label: Label, index: Index) -> Value:
        """`index` gives each value's row in these rows."""
        worlds, size = self.worlds[index], len(index)
        if isinstance(type_, Scalar):
            pool = self.trials.pool(path, type_)
            draw = self.trials.draw(path, worlds, label, [spelt(each, type_) for each in pool], may_lack=True)
            column = Column(pl.Series(pool, dtype=dtype_of(type_)), size=len(pool)).take(draw.choices)
            return column.with_flags(self.run.ledger.raise_need(draw.blank, Need(description=path)))
        if isinstance(type_, ManyType):
            counts = self.trials.draw(path + "#", worlds, label, ["no rows", None, None, None], may_lack=False).choices
            owners = np.repeat(np.arange(size), counts)

            def item(row: int) -> str:
                return f"{label(int(owners[row]))}[{row - np.searchsorted(owners, owners[row]) + 1}]"

            return Many.grouped(owners, self._made_up(type_.element, path + "[]", item, index[owners]), size)
        if not isinstance(type_, RowType):
            raise Undecidable
        if type_.level:
            return Row(
                TrialRows(self.side, self.trials, self.run, type_.level, path, worlds, label, (self, index)), size=size
            )

        def field(name: str) -> Value:
            return self._made_up(type_.fields[name], f"{path}.{name}", lambda row: f"{label(row)}.{name}", index)

        return Row(MadeUpRows(size, field, label), size=size)

    def place(self, row: int) -> str:
        return self.label(row)


class MadeUpRows(LazyRows):
    """Told apart from records that a formula built, because these are known by their place alone."""


def _joined(row: str, name: str) -> str:
    return f"{row}.{name}" if row else name


def spelt(value: Plain, type_: Type) -> str:
    if isinstance(value, Decimal) and (exact := f"{value.normalize(EXACT):f}") and value != round(value, 2):
        return f"${exact}".replace("$-", "-$") if str(type_) == "money" else exact
    return f'"{value}"' if isinstance(value, str) else show(value, type_).removesuffix(".00")
