"""Which values may be fitted, and how far the rules let each go."""

import math
from collections.abc import Container, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal

from interpreter.display import plain_number, show
from interpreter.problems import did_you_mean
from interpreter.runtime.pins import Pins
from interpreter.types import MONEY, Scalar
from rulebook._engine.address import Address
from rulebook._errors import RefusedError, UsageError
from rulebook._questions._common.varying import amounts_of, as_typed, entry_of, is_count, pins_with, range_of, title_at
from rulebook._rules.doubts.in_ranges import parameter, within_bound
from rulebook._rules.edition import Edition
from rulebook._rules.rule import Rule
from rulebook._rules.timeline import Timeline

# Stands in --fit for every value that is fitted by default.
ASSUMED = "assumed"
# A plausible range is only our guess, so the search may go this many times beyond it.
_BEYOND = 10


@dataclass(frozen=True)
class Unknown:
    """One value, or one entry of a table, as one filing left it. The search sees it as a place on a line."""

    address: Address
    version: str
    title: str = field(compare=False)
    type_: Scalar = field(compare=False)
    ours: Decimal = field(compare=False)
    plausible: tuple[Decimal, Decimal] | None = field(compare=False)
    edition: Edition = field(compare=False)

    @property
    def rule(self) -> Rule:
        return self.edition.rules[self.address.name]

    @property
    def is_whole(self) -> bool:
        ends = self.plausible or ()
        return is_count(self.ours, self.type_) and all(each == each.to_integral_value() for each in ends)

    @property
    def is_open(self) -> bool:
        """Whether it is anything but a fixed word of the rule text."""
        rule = self.rule
        return not rule.has("fixed") and ((rule.unfitted or rule).status != "stated" or bool(rule.adjustable))

    @property
    def is_default(self) -> bool:
        """A count is left out: it changes which rows are read, so each trial of one costs a whole evaluation."""
        rule = self.rule.unfitted or self.rule
        is_unpublished = rule.status == "assumed" or (rule.status != "stated" and self.plausible is not None)
        return self.is_open and is_unpublished and not self.is_whole

    @property
    def usual(self) -> tuple[float, float]:
        """Where to look first."""
        ends = [float(each) for each in (*(self.plausible or ()), self.ours)]
        low, high = min(ends), max(ends)
        if low < high:
            return low, high
        return (min(low / 2, low * 2), max(low / 2, low * 2)) if low else (0.0, 1.0)

    def place(self, value: float | Decimal) -> float:
        """In logarithms, a product of values is a sum, which the slopes show for what it is."""
        low, high = self.usual
        return math.log(value) if low > 0 else float(value) / (high - low)

    def at(self, place: float, digits: int = 12) -> Decimal:
        low, high = self.usual
        value = math.exp(place) if low > 0 else place * (high - low)
        return Decimal(round(value) if self.is_whole else plain_number(Decimal(f"{value:.{digits}g}")))

    def shown(self, value: Decimal) -> str:
        return show(value, self.type_)

    def literal(self, value: Decimal) -> str:
        """As a rule file spells it."""
        text = f"${plain_number(abs(value), grouped=True)}" if self.type_ == MONEY else as_typed(abs(value), self.type_)
        return "-" * (value < 0) + text

    def is_implausible(self, value: Decimal) -> bool:
        return self.plausible is not None and not self.plausible[0] <= value <= self.plausible[1]

    def is_in(self, edition: Edition) -> bool:
        rule = edition.rules.get(self.address.name)
        return rule is not None and rule.version == self.version

    @property
    def widest(self) -> tuple[float, float]:
        low, high = self.usual
        if low > 0:
            return self.place(low / _BEYOND), self.place(high * _BEYOND)
        return self.place(low) - _BEYOND * (low < 0), self.place(high) + _BEYOND

    def limits(self, others: Sequence["Unknown"], held: Mapping["Unknown", Decimal]) -> tuple[float, float]:
        """Found by trying the rule's own `require`. A bound that is another unknown is taken at its loosest."""
        name = self.address.name
        named = self.edition.program.check_uses.get(name, set())
        bounding = [each for each in others if each.address.name in named and each != self]
        ends = [{each: each.at(each.widest[side]) for each in bounding} for side in (0, 1) if bounding]

        def allows(value: Decimal) -> bool:
            trials = (pins_for({**held, **end, self: value}, self.edition, {}) for end in ({}, *ends))
            return not self.rule.requires or any(within_bound(self.edition, name, pins) for pins in trials)

        def limit(outside: float) -> float:
            inside = self.place(self.ours)
            if allows(self.at(outside)):
                return outside
            for _ in range(20):
                middle = (inside + outside) / 2
                inside, outside = (middle, outside) if allows(self.at(middle)) else (inside, middle)
            # A stated bound is a round number.
            return self.place(rounded) if allows(rounded := self.at(inside, 4)) and rounded else inside

        return limit(self.widest[0]), limit(self.widest[1])


def pins_for(values: Mapping[Unknown, Decimal], edition: Edition, set_: Pins) -> Pins:
    return pins_with(set_, {unknown.address: value for unknown, value in values.items() if unknown.is_in(edition)})


def _every_value(timeline: Timeline, editions: Sequence[Edition]) -> Iterator[Unknown]:
    seen = set()
    for edition in editions:
        for name, rule in edition.rules.items():
            if rule.is_parameter and (name, rule.version) not in seen:
                seen.add((name, rule.version))
                for address, type_ in amounts_of(edition, name).items():
                    if isinstance(ours := parameter(edition, name, entry_of(address)).value, Decimal):
                        title, plausible = title_at(timeline, rule, address), range_of(rule.unfitted or rule, address)
                        yield Unknown(address, rule.version, title, type_, ours, plausible, edition)


def choose(
    timeline: Timeline, editions: Sequence[Edition], asked: Sequence[str], settings: Container[Address]
) -> tuple[list[Unknown], list[Unknown]]:
    """Those to fit, single values before the entries of tables; and the others that --fit could name."""
    every = sorted(_every_value(timeline, editions), key=lambda each: bool(each.address.keys))
    every, chosen = [each for each in every if each.address not in settings], set[Unknown]()
    for text in asked or [ASSUMED]:
        address = Address.parse(text)
        named = [each for each in every if address in (each.address, Address(each.address.name))]
        if text == ASSUMED and not named:
            chosen.update(each for each in every if each.is_default)
        elif not named:
            names = {str(each.address) for each in every} | {each.address.name for each in every}
            hint = did_you_mean(str(address), names, "Leave out --fit to fit every assumed value.")
            reason = "you gave it with --set" if address in settings else "the rules of these days have no such value"
            raise UsageError(f"--fit {text}: {reason}. {'Give one or the other.' if address in settings else hint}")
        elif not any(each.is_open for each in named):
            raise RefusedError(
                f"--fit {text}: the value is stated ({named[-1].edition.citation(address.name)}), and we know of no "
                "power to change it without a filing. If it has changed, give the new one with --set or an overlay."
            )
        chosen.update(each for each in named if each.is_open)
    return [each for each in every if each in chosen], [each for each in every if each not in chosen and each.is_open]
