"""What a formula may come to: a number, a row or a table, together with what may be wrong with it."""

from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass, replace
from functools import cache, reduce
from itertools import product

from interpreter.algebra.solver import YES, Fact, Number, at_most, equal, every, implies, no
from interpreter.algebra.terms import ONE, ZERO, Terms, parts_of
from interpreter.types import AMOUNTS, ManyType, RowType, Type

# The evaluator's flags, on one scale. A value is as bad as the worst of its troubles; with none, all is well.
Troubles = frozenset[Number]
INCOMPLETE, LACKING, ERROR = ONE, "2.0", "3.0"


@dataclass(frozen=True)
class Outcome:
    """A table has an item at some places and none at others, so a filter moves nothing.

    A row or a table that a formula builds has no `value`, only `fields` or an `item`.
    """

    value: Number = ""
    troubles: Troubles = frozenset()
    fields: "Callable[[str], Outcome] | None" = None
    # For a loop of this depth: whether the place that it has come to has an item, and that item.
    item: "Callable[[int], tuple[Fact, Outcome]] | None" = None
    # The table that it was made from.
    origin: Number = ""

    def troubled(self, troubles: Troubles) -> "Outcome":
        return replace(self, troubles=self.troubles | troubles)


@dataclass(frozen=True)
class _Fold:
    """An unknown that brings a table's items down to one number. Any place may stand for all of them."""

    kind: tuple[str, int, Number]
    result: Number
    part: Number
    # Whether that part has a value, and whether all have.
    is_part_sound: Fact = YES
    is_sound: Fact = YES


class Outcomes(Terms):
    def __init__(self, can_lack: bool) -> None:
        super().__init__()
        self.can_lack = can_lack
        self.folds: dict[_Fold, None] = {}
        # Where the first can be proved of any item, the second is true of the unknown.
        self.lemmas: dict[Number, tuple[Fact, Fact]] = {}

    def worst(self, troubles: Troubles) -> Number:
        return self.highest(*troubles or [ZERO])

    def sound(self, troubles: Troubles) -> Fact:
        return every(*(self.compared("<", each, LACKING) for each in troubles))

    def lacks(self, troubles: Troubles) -> Fact:
        return every(no(self.sound(troubles)), self.compared("<", self.worst(troubles), ERROR))

    def either(self, condition: Fact, a: Troubles, b: Troubles = frozenset()) -> Troubles:
        return a & b | {self.choose(condition, self.worst(a - b), self.worst(b - a))} - {ZERO}

    def failing(self, troubles: Troubles, condition: Fact) -> Troubles:
        """What already has no value keeps its own cause."""
        return troubles | self.either(every(self.sound(troubles), condition), frozenset([ERROR]))

    def then(self, first: Troubles, second: Troubles) -> Troubles:
        """The second counts only where the first leaves a value."""
        return first | self.either(self.sound(first), second)

    def opaque(self, label: Hashable, *arguments: Number, is_sure: bool = False) -> Outcome:
        value = self.unknown(label, *arguments)
        # To know more of the arguments would say nothing of it.
        self.parts.pop(value, None)
        if is_sure:
            return Outcome(value)
        trouble = self.unknown(("trouble", label), *arguments)
        self.assume(f"(<= {ZERO} {trouble} {ERROR})")
        return Outcome(value, frozenset([trouble]))

    def read(self, label: Hashable, *arguments: Number) -> Outcome:
        found = self.opaque(label, *arguments, is_sure=not self.can_lack)
        self.parts[found.value] = [*arguments], []
        return found

    def place(self, depth: int) -> Number:
        return self.unknown(("place", depth), depth=depth)

    def field(self, row: Outcome, name: str) -> Outcome:
        return (row.fields(name) if row.fields else self.read(("field", name), row.value)).troubled(row.troubles)

    def item(self, table: Outcome, depth: int) -> tuple[Fact, Outcome]:
        if table.item:
            return table.item(depth)
        where = table.value, self.place(depth)
        return self.holds(self.unknown("has", *where)), self.read("item", *where)

    def amount(self, found: Outcome, type_: Type, depth: int) -> tuple[Fact, Number]:
        """An amount or any item of a series of them, and whether it is there with a value. Of anything else, 0."""
        if isinstance(type_, ManyType):
            is_there, item = self.item(found, depth + 1)
            given, value = self.amount(item, type_.element, depth + 1)
            return every(self.sound(found.troubles), is_there, given), value
        return self.sound(found.troubles), found.value if type_ in AMOUNTS else ZERO

    def not_negative(self, given: Fact, value: Number) -> Fact:
        return implies(given, self.compared(">=", value, ZERO))

    def branch(self, condition: Fact, a: Outcome, b: Outcome) -> Outcome:
        def item(depth: int) -> tuple[Fact, Outcome]:
            (in_a, x), (in_b, y) = self.item(a, depth), self.item(b, depth)
            return self.holds(self.choose(condition, self.truth(in_a), self.truth(in_b))), self.branch(condition, x, y)

        def field(name: str) -> Outcome:
            return self.branch(condition, self.field(a, name), self.field(b, name))

        value = a.value and b.value and self.choose(condition, a.value, b.value)
        troubles, origin = self.either(condition, a.troubles, b.troubles), min(e.origin or e.value for e in (a, b))
        fields, items = (a.fields or b.fields) and cache(field), (a.item or b.item) and cache(item)
        return Outcome(value, troubles, fields, items, origin)

    def summary(self, outcome: Outcome, type_: Type, depth: int) -> tuple[Number, Number]:
        """Two outcomes with equal summaries cannot be told apart."""
        if outcome.value:
            value = outcome.value
        elif isinstance(type_, RowType):
            names = tuple(sorted(type_.fields))
            parts = (self.summary(self.field(outcome, name), type_.fields[name], depth) for name in names)
            value = self.unknown(("row", names), *(number for part in parts for number in part))
        else:
            assert isinstance(type_, ManyType)
            is_there, item = self.item(outcome, depth + 1)
            parts_of_item = (self.choose(is_there, e, ZERO) for e in self.summary(item, type_.element, depth + 1))
            value = self._fold("table", outcome, depth, self.unknown("entry", self.truth(is_there), *parts_of_item))
        return self.choose(self.sound(outcome.troubles), value, ZERO), self.worst(outcome.troubles)

    def _folded(self, kind: str, depth: int, part: Number) -> Number:
        return ZERO if part == ZERO else self.unknown((kind, depth, part), depth=depth)

    def _fold(self, kind: str, table: Outcome, depth: int, part: Number, *soundness: Fact) -> Number:
        result = self._folded(kind, depth, part)
        self.parts[result] = [part], []
        self.folds[_Fold((kind, depth, table.origin or table.value), result, part, *soundness)] = None
        return result

    def most(self, table: Outcome, depth: int, is_there: Fact, parts: Troubles, limit: Number = ERROR) -> Number:
        """The highest over all items, of parts that run from 0 to the limit. With no items, 0."""
        result = self._fold("most", table, depth, self.choose(is_there, self.worst(parts), ZERO))
        singly = [self._folded("most", depth, self.choose(is_there, each, ZERO)) for each in sorted(parts)]
        self.assume(every(equal(result, self.worst(frozenset(singly))), f"(<= {ZERO} {result} {limit})"))
        return result

    def of_items(self, table: Outcome, depth: int, is_there: Fact, troubles: Troubles) -> Troubles:
        return self.then(table.troubles, frozenset([self.most(table, depth, is_there, troubles)]) - {ZERO})

    def total(self, table: Outcome, depth: int, is_there: Fact, item: Outcome) -> Outcome:
        troubles, part = self.of_items(table, depth, is_there, item.troubles), self.choose(is_there, item.value, ZERO)
        is_part_sound, is_sound = implies(is_there, self.sound(item.troubles)), self.sound(troubles)
        result, spread = self._fold("sum", table, depth, part, is_part_sound, is_sound), ZERO
        # Spread over its terms and their steady factors, so that `sum(k * x + y)` is `k * sum(x) + sum(y)`.
        for names, size in parts_of(self.polynomial(item.value)):
            steady = [name for name in names if self.depths[name] <= depth]
            varying = reduce(self.product, (name for name in names if name not in steady), ONE)
            term = self._folded("sum", depth, self.choose(is_there, varying, ZERO))
            spread = self.plus(spread, reduce(self.product, [self.number(size), *steady], term))
        self.assume(equal(result, spread))
        self.lemmas[result] = implies(is_part_sound, at_most(ZERO, part)), implies(is_sound, at_most(ZERO, result))
        return Outcome(result, troubles)

    def likenesses(self, ours: dict[_Fold, None], theirs: dict[_Fold, None]) -> Iterator[tuple[Fact, Fact]]:
        """Lemmas that compare two loops over one table item by item. An inner loop comes before its outer one."""
        for b, a in product(theirs, ours):
            if a.kind == b.kind and a.result != b.result and not (a in theirs and b in ours):
                given, sound = every(a.is_part_sound, b.is_part_sound), every(a.is_sound, b.is_sound)
                tests = [equal] if a.kind[0] == "table" else [at_most, lambda x, y: at_most(y, x)]
                for test in tests:
                    yield implies(given, test(a.part, b.part)), implies(sound, test(a.result, b.result))
