"""For each assumed value behind a break, the value that would close it."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cache
from itertools import pairwise, zip_longest

import numpy as np

from interpreter.display import show
from interpreter.runtime.evaluation import Evaluation
from interpreter.types import MONEY, Scalar
from rulebook._engine.address import Address
from rulebook._engine.caveats import Assumption
from rulebook._engine.figures import read_figures
from rulebook._engine.run import Run
from rulebook._errors import RulebookError
from rulebook._questions._common.varying import amounts_of, as_typed, pins_with, range_of, title_at
from rulebook._questions.reconcile.comparing import AGREES, BREAK, EXPLAINED, ComparedLine, Comparison

CLOSES, CANNOT, NO_EFFECT = "closes", "cannot close", "no effect"

# A value with no upper bound is tried up to this many times ours.
_FARTHEST = 100
# Where to look on the way from our value to a bound. A higher-of rule may hide a value at both ends, and not between.
# They are tried only if the end of the plausible range shows such a turn, or the bound goes past the break.
_STOPS = tuple(map(Decimal, ("0.003", "0.03", "0.1", "0.25", "0.6", "1")))
_MOST_STEPS, _PLACES, _BOUND_DIGITS = 30, 14, 4

# What is left unexplained at a value, or None where there is no figure.
Remainder = Callable[[Decimal], Decimal | None]


@dataclass(frozen=True)
class Closer:
    """One assumed value, or one entry of a table of them, moved by itself."""

    name: str
    title: str
    ours: str
    # One of: closes, cannot close, no effect. The last two speak of the values tried, from `lowest` to `highest`.
    result: str
    lowest: str
    highest: str
    # As --set takes it: the value that closes the break, or else the one that came nearest; and what it leaves.
    value: str | None = None
    unexplained: Decimal | None = None
    # Whether a value that closes it lies in the range that we think plausible, if the rules give one.
    is_plausible: bool | None = None
    # The lines that were settled, and that it would break.
    opens: tuple[str, ...] = ()


def closers(
    day: Comparison, lines: dict[Address, ComparedLine], address: Address, assumptions: tuple[Assumption, ...]
) -> tuple[Closer, ...]:
    """Those that close it come first: the plausible before the rest, and the harmless before the others."""
    found = []
    for name in (each.name for each in assumptions if each.value is not None):
        free = (each for each in amounts_of(day.run.edition, name) if each not in day.run.settings.rules)
        searches = [_Search(day, lines, address, each) for each in free]
        is_idle = len(searches) > 1 and _is_idle(searches)
        found += [each.idle() if is_idle else each.closer() for each in searches]
    order = (CLOSES, CANNOT, NO_EFFECT)
    return tuple(sorted(found, key=lambda c: (order.index(c.result), c.is_plausible is False, bool(c.opens))))


def _is_idle(entries: list["_Search"]) -> bool:
    """Whether a table moves nothing with all its entries at either end of their plausible ranges."""
    ranges, first = {each.value: each.plausible for each in entries if each.plausible}, entries[0]
    moves = ({value: ends[side] for value, ends in ranges.items()} for side in (0, 1))
    now = first.lines[first.line].unexplained
    return len(ranges) == len(entries) and all(first.left(each) == now for each in moves)


class _Search:
    def __init__(self, day: Comparison, lines: dict[Address, ComparedLine], line: Address, value: Address) -> None:
        self.day, self.lines, self.line, self.value, self.run = day, lines, line, value, day.again(line)
        ours, type_ = day.run.figure(value).value, day.run.type_of(value)
        assert isinstance(ours, Decimal) and isinstance(type_, Scalar)
        self.ours, self.type, self.allowed = ours, type_, day.allowed.on(lines[line].theirs)
        self.plausible = range_of(day.run.edition.rules[value.name], value)
        self.quick: Remainder = cache(lambda to: self.left({value: to}) if self._is_allowed(to) else None)
        # A count, such as of days, is one for which the rules refuse a fraction.
        is_whole = ours == int(ours) and type_ != MONEY and not type_.percent
        self.places = 0 if is_whole and self.quick(ours + Decimal("0.5")) is None else _PLACES

    def idle(self) -> Closer:
        return self._found(NO_EFFECT, self.plausible or (self.ours, self.ours))

    def _found(self, result: str, ends: tuple[Decimal, Decimal]) -> Closer:
        title = title_at(self.run.request.timeline, self.run.edition.rules[self.value.name], self.value)
        return Closer(
            str(self.value), title, show(self.ours, self.type), result, self._typed(ends[0]), self._typed(ends[1])
        )

    def closer(self) -> Closer:
        closer = self._found(CANNOT, ends := (self._end(-1), self._end(1)))
        if (best := self._best(self.quick, ends)) is None:
            return replace(closer, result=NO_EFFECT)
        if abs(left := self.quick(best) or Decimal(0)) > self.allowed:
            return replace(closer, value=self._typed(best), unexplained=left)
        if (after := self._with(best)) and abs(after[1]) > self.allowed:
            # It also moves how their figures are split among the rows, which a branch keeps as it was.
            again = self._best(lambda each: tried[1] if (tried := self._with(each)) else None, ends)
            after = self._with(best := best if again is None else again)
        if not after or abs(after[1]) > self.allowed:
            return replace(closer, value=self._typed(best), unexplained=after[1] if after else None)
        return replace(
            closer,
            result=CLOSES,
            value=self._typed(best),
            unexplained=after[1],
            is_plausible=self.plausible[0] <= best <= self.plausible[1] if self.plausible else None,
            opens=tuple(self._opened(after[0])),
        )

    def _typed(self, value: Decimal) -> str:
        return as_typed(value, self.type)

    def _branch(self, values: Mapping[Address, Decimal]) -> Evaluation:
        return self.run.evaluation.branch(pins=pins_with(self.run.evaluation.pins, values))

    def _is_allowed(self, value: Decimal) -> bool:
        """By its own bounds, and by those of other values that are stated in its terms."""
        branch, program = self._branch({self.value: value}), self.run.program
        bounded = (name for name, rule in self.run.edition.rules.items() if rule.is_parameter and rule.requires)
        involved = (name for name in bounded if self.value.name in (name, *program.reach(name)))
        return not any(branch.cell(branch.value(name), 0).fault for name in involved)

    def left(self, values: Mapping[Address, Decimal]) -> Decimal | None:
        branch, rule = self._branch(values), self.run.edition.rules[self.line.name]
        try:
            level = branch.instance(rule.level)
            rows = np.flatnonzero([self.line.covers(level.path(row)) for row in range(level.size)])
            figure = read_figures(branch, rule, rows).values[0]
        except RulebookError:
            return None
        finally:
            branch.release()
        return self.day.judged(self.line, None, figure).unexplained

    def _with(self, value: Decimal) -> tuple[Comparison, Decimal] | None:
        """The day as --set would have it, and what is then unexplained."""
        request = self.day.run.request
        try:
            settings = {**request.settings, str(self.value): self._typed(value)}
            run = Run(replace(request, settings=settings, trunk=self.day.run.evaluation))
            day = Comparison(run, self.day.theirs, self.day.allowed)
            left = day.worked_out(self.line).unexplained
        except RulebookError:
            return None
        return None if left is None else (day, left)

    def _opened(self, after: Comparison) -> Iterator[str]:
        for each in after.known:
            is_moved = self.value.name in self.run.program.reach(each.name)
            if is_moved and self.lines[each].result in (AGREES, EXPLAINED) and after.worked_out(each).result == BREAK:
                yield str(each)

    def _end(self, direction: int) -> Decimal:
        """The farthest value that gives a figure. A bound is a test and no number, so it is found by halving."""
        size = abs(self.ours) or Decimal(1_000_000 if self.type == MONEY else 1)
        if direction < 0:
            outer = Decimal(0) if self.ours >= 0 else -size * _FARTHEST
        else:
            outer = Decimal(1) if self.type.percent and self.ours < 1 else size * _FARTHEST
        places = min(self.places, _BOUND_DIGITS - 1 - size.adjusted()) if self.places else 0
        # Where the input runs out is dearer to find, and need be known only to a quarter of the way there.
        for holds, share in ((self._is_allowed, 0), (lambda value: self.quick(value) is not None, Decimal("0.25"))):
            inner = outer if holds(outer) else self.ours
            # Most often it is only the end itself that fails, as a zero does.
            middle = round(outer - direction * Decimal(1).scaleb(-places), places)
            while (middle - inner) * (outer - middle) > 0 and abs(outer - inner) > share * abs(inner - self.ours):
                inner, outer = (middle, outer) if holds(middle) else (inner, middle)
                middle = round((inner + outer) / 2, places)
            outer = inner
        return outer

    def _best(self, left: Remainder, ends: tuple[Decimal, Decimal]) -> Decimal | None:
        """The first that closes it, going out from ours. Else the nearest miss, or None if nothing moves it."""
        tried = {self.ours: self.lines[self.line].unexplained or Decimal(0)}

        def known(value: Decimal) -> bool:
            if value not in tried and (remainder := left(value)) is not None:
                tried[value] = remainder
            return value in tried

        def nearest() -> Decimal:
            return min(tried, key=lambda each: abs(tried[each]))

        def stops(end: Decimal, usual: Decimal | None) -> list[Decimal]:
            """A table has many entries, so each is tried only at its ends."""
            every = [round(self.ours + (end - self.ours) * stop, self.places) for stop in _STOPS]
            between = usual if usual is not None and (usual - self.ours) * (end - usual) > 0 else every[2]
            few = [self.ours, end] if self.value.keys else [self.ours, between, end]
            found = [tried[each] for each in filter(known, few)]
            if self.value.keys or (found[0] * found[-1] > 0 and found in (sorted(found), sorted(found, reverse=True))):
                return few
            return sorted({*few, *every}, key=lambda each: abs(each - self.ours))

        sides = map(stops, ends, self.plausible or (None, None))
        for pair in (pair for pairs in zip_longest(*(pairwise(filter(known, s)) for s in sides)) for pair in pairs):
            if pair and tried[pair[0]] * tried[pair[1]] <= 0:
                self._narrow(pair[0], pair[1], tried, known)
                if abs(tried[nearest()]) <= self.allowed:
                    break
        if abs(tried[nearest()]) <= self.allowed:
            return self._shortest(nearest(), tried, known)
        return nearest() if len(set(tried.values())) > 1 else None

    def _narrow(self, a: Decimal, b: Decimal, tried: dict[Decimal, Decimal], known: Callable[[Decimal], bool]) -> None:
        """By false position, halving the weight of an end that stays, which copes with a kink."""
        at_a, at_b = tried[a], tried[b]
        for _ in range(_MOST_STEPS):
            if abs(at_b) <= self.allowed / 100:
                return
            guesses = (round(each, self.places) for each in (b - at_b * (b - a) / (at_b - at_a), (a + b) / 2))
            if (value := next((each for each in guesses if each not in (a, b)), None)) is None or not known(value):
                return
            a, at_a = (b, at_b) if tried[value] * at_b < 0 else (a, at_a / 2)
            b, at_b = value, tried[value]

    def _shortest(self, root: Decimal, tried: dict[Decimal, Decimal], known: Callable[[Decimal], bool]) -> Decimal:
        """With no more digits than the tolerance calls for. The slope spares trying those that are plainly too few."""
        beside = min((each for each in tried if tried[each] != tried[root]), key=lambda each: abs(each - self.ours))
        slope = abs((tried[beside] - tried[root]) / (beside - root))
        for value in (round(root, places) for places in range(1 - root.adjusted(), self.places)):
            is_near = abs(value - root) * slope <= self.allowed + Decimal("0.01")
            if is_near and known(value) and abs(tried[value]) <= self.allowed:
                return value
        return root
