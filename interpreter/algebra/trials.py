"""Made-up values for the names that two formulas use: many small worlds at once, each drawn when first read."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from enum import Enum, auto
from functools import lru_cache
from itertools import permutations

import numpy as np
import polars as pl

from interpreter.algebra.sides import Side, Undecidable
from interpreter.definitions import Definition
from interpreter.display import EXACT, Plain, show
from interpreter.runtime.checks import enforce
from interpreter.runtime.evaluation import Evaluation
from interpreter.runtime.expressions import evaluate
from interpreter.runtime.flags import FAULT, Index, Mask, Need, marked
from interpreter.runtime.instance import Instance
from interpreter.runtime.many import Many
from interpreter.runtime.rows import LazyRows, Row
from interpreter.runtime.scope import Scope
from interpreter.runtime.values import Column, Value, dtype_of
from interpreter.syntax.nodes import Binary, Call, Literal, Node
from interpreter.syntax.parser import parse
from interpreter.types import ManyType, RowType, Scalar, Type

Label = Callable[[int], str]

_SMALL = [Decimal(text) for text in ("1", "2", "0", "3", "10", "5", "4", "100")]
_RATES = [Decimal(text) for text in ("0.1", "0.5", "1", "0", "0.2")]
_SIGNED = [Decimal(text) for text in ("-1", "-2", "0.5", "0.005", "-10", "7", "1000")]
# Numbers whose products need more than 18 places, and amounts whose halves and quarters end in half a cent.
_FINE = [Decimal(text) for text in ("0.1234567891", "0.7777777777", "0.01", "0.02", "0.06", "0.14", "0.15", "0.22")]
_MOST_LITERALS = 8
_MOST_ROWS = 200_000


class Round(Enum):
    """What the made-up values are like."""

    SIMPLE = auto()
    AWKWARD = auto()
    TIES = auto()
    BLANKS = auto()
    FINE = auto()


@dataclass(frozen=True)
class Draw:
    """A column of made-up values, or of row counts. A lower choice is a simpler value."""

    worlds: Index
    choices: Index
    blank: Mask
    texts: Sequence[str | None]
    label: Label
    is_input: bool


class Trials:
    """Both sides read the same draws, which are kept by the path that leads to them."""

    def __init__(self, size: int, literals: Sequence[Literal], round_: Round, pools: Mapping[str, list[Plain]]) -> None:
        self.size, self.literals, self.round = size, literals, round_
        # The worlds in which a made-up value breaks its rule's bounds.
        self.impossible = np.zeros(size, bool)
        self.draws: dict[str, Draw] = {}
        self._pools = dict(pools)
        self._by_type: dict[object, list[Plain]] = {}
        self._random = np.random.default_rng(0)

    def draw(
        self, path: str, worlds: Index, label: Label, texts: Sequence[str | None], is_input: bool, may_lack: bool
    ) -> Draw:
        if path not in self.draws:
            # Skewed towards the front of the pool, so that simple values and ties are common.
            choices = (self._random.random(len(worlds)) ** 1.5 * len(texts)).astype(np.int64)
            blank = self._random.random(len(worlds)) < (0.2 if may_lack else 0)
            self.draws[path] = Draw(worlds, choices, blank, texts, label, is_input)
        if len(worlds) != len(self.draws[path].worlds) or len(worlds) > _MOST_ROWS:
            raise Undecidable
        return self.draws[path]

    def pool(self, path: str, type_: Scalar, is_possible: Callable[[Plain], bool]) -> list[Plain]:
        if path not in self._pools:
            if (kind := (type_, type_.percent)) not in self._by_type:
                self._by_type[kind] = self._candidates(type_)
            self._pools[path] = [*filter(is_possible, self._by_type[kind])]
        if not self._pools[path]:
            raise Undecidable
        return self._pools[path]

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
        if self.round is Round.TIES:
            # Few values, among which one is just a given share of another, or of the two together.
            wholes = [EXACT.divide(1, n) for n in written if 0 < n < 1]
            numbers = [Decimal(1), *(whole - part for whole in wholes for part in (1, 0)), Decimal(0), *written]
        if self.round is Round.FINE:
            numbers = [*_FINE, *written]
        if self.round is Round.AWKWARD:
            # Where a comparison is likely to be an exact tie.
            numbers += [*_SIGNED, *(n + step for n in written for step in (1, -1, Decimal("0.01"), Decimal("-0.01")))]
            for a, b in permutations([*written, Decimal(1)], 2):
                numbers += [a + b, a - b, a * b, *([EXACT.divide(a, b)] if b else [])]
        return [n for n in numbers if abs(n) < 10**15 and n == round(n, 10)]

    def values(self, world: int, of_inputs: bool) -> dict[str, str]:
        return {
            draw.label(row): text
            for draw in self.draws.values()
            if draw.is_input == of_inputs
            for row in np.flatnonzero(draw.worlds == world).tolist()
            if (text := "missing" if draw.blank[row] else draw.texts[draw.choices[row]])
        }

    def simplest_first(self, wanted: Mask) -> list[int]:
        costs = np.zeros(self.size)
        for draw in self.draws.values():
            costs += np.bincount(draw.worlds, 4 + draw.choices + 20 * draw.blank, self.size)
        order = np.argsort(costs, kind="stable")
        worlds: list[int] = order[(wanted & ~self.impossible)[order]].tolist()
        return worlds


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
        fields: Row | None = None,
    ) -> None:
        self.side, self.trials, self.route, self.worlds, self.label = side, trials, path, worlds, label
        parent = self._parent(run, level, within) if level else (None, None)
        self._has_real_fields = fields is not None
        super().__init__(run, level, Row.of({}, len(worlds)) if fields is None else fields, *parent)

    def one_row(self, level: str, is_real: bool) -> "TrialRows":
        """For each world, a row of the level: made up, or else the first of its table, if that is written out."""
        side, trials, within = self.side, self.trials, (self, self.worlds)
        made_up = TrialRows(side, trials, self.run, level, "this", self.worlds, self.label, within)
        if (name := side.program.level_tables[level]) not in side.written_out or not is_real:
            return made_up
        parent = made_up.parent
        assert isinstance(parent, TrialRows)
        table = parent.field(name)
        assert isinstance(table, Many) and isinstance(table.items, Row)
        trials.impossible |= (table.counts == 0) | ~table.sound
        if not table.items.size:
            return made_up
        first = table.items.take(np.minimum(table.offsets[:-1], table.items.size - 1))
        return TrialRows(side, trials, self.run, level, "this", self.worlds, self.label, (parent, self.worlds), first)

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
        index = np.arange(self.size)

        def label(row: int) -> str:
            return _joined(self.label(row), name)

        if name in fields and self._has_real_fields:
            return self.fields.field(name)
        if name in fields:
            table = program.level_rows[self.level].input if self.level else name
            return self._made_up(fields[name], f"{self.route}.{name}", label, index, table, name)
        if not rule or rule.level != self.level:
            return super()._find(name)
        if name in self.side.written_out and rule.each:
            return self._real_rows(rule, rule.each.text)
        if name in self.side.written_out:
            scope = Scope(self, rule)
            scope.names[name] = evaluate(parse(rule.formula), scope)
            return enforce(scope, scope.names[name])
        value = self._made_up(program.types[name], f"{self.route}.{self.side.shared(name)}", label, index, None, name)
        # A rule's own conditions are compared with its value left free.
        if name != self.side.rule:
            self._rule_out_breaches(rule, value)
        return value

    def _real_rows(self, rule: Definition, level: str) -> Many:
        table, name = evaluate(parse(rule.formula), Scope(self, rule)), rule.name.text
        assert isinstance(table, Many) and isinstance(table.items, Row)
        path, owners = f"{self.route}.{self.side.shared(name)}[]", table.owners
        label = _item_label(lambda row: _joined(self.label(row), name), owners)
        rows = TrialRows(
            self.side, self.trials, self.run, level, path, self.worlds[owners], label, (self, owners), table.items
        )
        return Many(table.offsets, Row(rows, size=rows.size), size=table.size, flags=table.flags)

    def _rule_out_breaches(self, rule: Definition, value: Value) -> None:
        """Bounds that rest on other made-up values are left alone: they would fill the example with those."""
        name = rule.name.text
        if rule.requires and all(map(self.side.is_constant, self.run.program.check_uses[name])):
            scope = Scope(self, rule)
            real = {used: self.run.value(used) for used in self.run.program.check_uses[name]}
            scope.names = {used: each.take(self.worlds) for used, each in real.items()} | {name: value}
            self.trials.impossible[self.worlds[marked(enforce(scope, value).flags, FAULT, self.size)]] = True

    def _made_up(self, type_: Type, path: str, label: Label, index: Index, table: str | None, column: str) -> Value:
        """`index` gives each value's row in these rows. With no `table`, the value is a rule's and not an input's."""
        worlds, size = self.worlds[index], len(index)
        if isinstance(type_, Scalar):
            pool = self.trials.pool(path, type_, lambda value: self._is_possible(table, column, value))
            texts, values = _prepared(tuple(pool), type_, type_.percent)
            may_lack = self.trials.round is Round.BLANKS and self._is_possible(table, column, None)
            draw = self.trials.draw(path, worlds, label, texts, self._is_input(table), may_lack)
            return values.take(draw.choices).with_flags(self.run.ledger.raise_need(draw.blank, Need(description=path)))
        if isinstance(type_, ManyType):
            sizes = ["no rows", None, None, None]
            counts = self.trials.draw(path + "#", worlds, label, sizes, self._is_input(table), may_lack=False).choices
            owners = np.repeat(np.arange(size), counts)
            items = self._made_up(type_.element, path + "[]", _item_label(label, owners), index[owners], table, column)
            return Many.grouped(owners, items, size)
        if not isinstance(type_, RowType):
            raise Undecidable
        if type_.level:
            return Row(
                TrialRows(self.side, self.trials, self.run, type_.level, path, worlds, label, (self, index)), size=size
            )

        def field(name: str) -> Value:
            def inner(row: int) -> str:
                return f"{label(row)}.{name}"

            return self._made_up(type_.fields[name], f"{path}.{name}", inner, index, type_.input or table, name)

        return Row(MadeUpRows(size, field, label), size=size)

    def _is_input(self, table: str | None) -> bool:
        """The rows of a level are made up whole, so all that is in them is supposed."""
        return bool(table) and self.route.rstrip("^") in ("", "this")

    def _is_possible(self, table: str | None, column: str, value: Plain | None) -> bool:
        if table:
            return self.side.admits(table, column, value)
        # Many a rule can never be missing or negative, so an example does not rest on that unless it is tested for.
        if value is None:
            return any(map(_tests_for_a_value, self.side.own_nodes()))
        is_rule = column in self.side.program.definitions and column != self.side.rule
        return not is_rule or not isinstance(value, Decimal) or value >= 0

    def place(self, row: int) -> str:
        return self.label(row)


class MadeUpRows(LazyRows):
    """Told apart from records that a formula built, because these are known by their place alone."""


@lru_cache(maxsize=512)
def _prepared(pool: tuple[Plain, ...], type_: Scalar, is_rate: bool) -> tuple[list[str], Column]:
    """Most made-up values share a few pools. A rate equals a number as a type, but is spelt otherwise."""
    return [spelt(each, type_) for each in pool], Column(pl.Series(pool, dtype=dtype_of(type_)), size=len(pool))


def _tests_for_a_value(node: Node) -> bool:
    is_call = isinstance(node, Call) and node.function in ("given", "assessed")
    return is_call or (isinstance(node, Binary) and node.operator == "otherwise")


def _item_label(table: Label, owners: Index) -> Label:
    return lambda row: f"{table(int(owners[row]))}[{row - np.searchsorted(owners, owners[row]) + 1}]"


def _joined(row: str, name: str) -> str:
    return f"{row}.{name}" if row else name


def spelt(value: Plain, type_: Type) -> str:
    if isinstance(value, Decimal) and (exact := f"{value.normalize(EXACT):f}") and value != round(value, 2):
        return f"${exact}".replace("$-", "-$") if str(type_) == "money" else exact
    return f'"{value}"' if isinstance(value, str) else show(value, type_).removesuffix(".00")
