"""One day's lines beside ours, each worked out again from their figures for the lines beneath it."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from decimal import Decimal

from interpreter.display import EXACT, show, to_cents
from interpreter.types import MONEY, RATE
from rulebook._engine.address import Address
from rulebook._engine.run import Run
from rulebook._engine.values import read_value, total
from rulebook._errors import InputError, UsageError

AGREES, EXPLAINED, BREAK, ADDS_UP = "agrees", "explained", "break", "adds up"
NOT_ASSESSED, NOT_IN_FORCE, NOT_ENCODED = "not assessed", "not in force", "not encoded"

Amounts = Mapping[Address, Decimal]


@dataclass(frozen=True)
class ComparedLine:
    name: str
    title: str
    theirs: Decimal
    ours: Decimal | None
    difference: Decimal | None
    # Ours once their figures stand in for the lines that it is built on, and what then remains of the difference.
    recalculated: Decimal | None
    unexplained: Decimal | None
    # One of: agrees, explained (by the lines beneath it), break, adds up (from differences that are each within the
    # tolerance), not assessed, not in force, not encoded.
    result: str


@dataclass(frozen=True)
class Tolerance:
    amount: Decimal
    is_share: bool

    @classmethod
    def read(cls, given: object) -> "Tolerance":
        is_share = str(given).strip().endswith("%")
        if (amount := Decimal(str(read_value(given, RATE if is_share else MONEY, "--tolerance")))) < 0:
            raise UsageError("--tolerance cannot be negative. Give dollars, such as 100, or a share, such as 0.5%.")
        return cls(amount, is_share)

    def on(self, theirs: Decimal) -> Decimal:
        return self.amount * theirs if self.is_share else self.amount

    def allows(self, difference: Decimal | None, theirs: Decimal) -> bool:
        return difference is not None and abs(difference) <= self.on(theirs)

    def __str__(self) -> str:
        return f"{show(self.amount, RATE)} of each line" if self.is_share else show(self.amount, MONEY)


class Comparison:
    """Their statement of one day. Only `worked_out` evaluates anything, so a batch may bring its own figures."""

    def __init__(self, run: Run, theirs: Amounts, allowed: Tolerance) -> None:
        self.run, self.theirs, self.allowed = run, theirs, allowed
        self.known = {address: amount for address, amount in theirs.items() if address.name in run.program.types}
        for address in self.known:
            if run.type_of(address) != MONEY:
                raise InputError(f"`{address}` is not an amount of money. Remove it from the statement.")
        # Charges that we do not have still explain part of their total.
        self._foreign = total(amount for address, amount in theirs.items() if address not in self.known)
        self._again: dict[Address, Run] = {}

    def beneath(self, address: Address) -> list[Address]:
        reach = self.run.program.reach(address.name)
        own_rows = (each for each in self.known if each.name == address.name and each.keys and not address.keys)
        return [*(each for each in self.known if each.name in reach), *own_rows]

    def again(self, address: Address) -> Run:
        """With their figures for the lines beneath it."""
        if address not in self._again:
            theirs = {str(each): self.known[each] for each in self.beneath(address)}
            self._again[address] = Run(self.run.request, self.run.edition, theirs) if theirs else self.run
        return self._again[address]

    def worked_out(self, address: Address) -> ComparedLine:
        run, again = self.run, self.again(address)
        own, cell = run.figure(address), again.figure(address)
        run.raise_fault(own)
        if again is not run and run.edition.rules[address.name].level:
            # How their figure was split among the books can move this line.
            run.notes += [note.replace("that you set", "on their statement") for note in again.notes]
        again.require(cell, f"`{address}`", optional=bool(run.edition.rules[address.name].has("optional")))
        return self.judged(address, own.value, cell.value)

    def judged(self, address: Address, own: object, again: object) -> ComparedLine:
        theirs, (ours, recalculated) = self.known[address], map(_cents, (own, again))
        if recalculated is not None and address.name == self.run.manifest.total:
            recalculated = EXACT.add(recalculated, self._foreign)
        difference, unexplained = (
            None if x is None else _cents(EXACT.subtract(theirs, x)) for x in (ours, recalculated)
        )
        if unexplained is None:
            result = NOT_ASSESSED
        elif not self.allowed.allows(unexplained, theirs):
            result = BREAK
        else:
            result = AGREES if self.allowed.allows(difference, theirs) else EXPLAINED
        title = self.run.edition.rules[address.name].title + (f", {' '.join(address.keys)}" if address.keys else "")
        return ComparedLine(str(address), title, theirs, ours, difference, recalculated, unexplained, result)

    def lines(self, ours: Mapping[Address, ComparedLine] | None = None) -> dict[Address, ComparedLine]:
        """In their order, with those that we do not have."""
        ours = {each: self.worked_out(each) for each in self.known} if ours is None else ours
        lines = {each: ours.get(each) or self._unknown(each) for each in self.theirs}

        def adds_up(address: Address) -> bool:
            has_cause = self._foreign and address.name == self.run.manifest.total
            return not has_cause and all(lines[each].result == AGREES for each in self.beneath(address))

        return {
            address: replace(line, result=ADDS_UP) if line.result == EXPLAINED and adds_up(address) else line
            for address, line in lines.items()
        }

    def _unknown(self, address: Address) -> ComparedLine:
        theirs = self.theirs[address]
        result = NOT_IN_FORCE if address.name in self.run.request.timeline.rule_names else NOT_ENCODED
        return ComparedLine(str(address), str(address), theirs, None, None, None, None, result if theirs else AGREES)

    def breaks(self, lines: Mapping[Address, ComparedLine]) -> tuple[str, ...]:
        """Deepest first."""
        unsettled = [address for address, line in lines.items() if line.result not in (AGREES, EXPLAINED)]
        unsettled.sort(key=lambda each: (len(self.beneath(each)), -abs(lines[each].unexplained or Decimal(0))))
        return tuple(map(str, unsettled))


def _cents(value: object) -> Decimal | None:
    return to_cents(value) if isinstance(value, Decimal) else None
