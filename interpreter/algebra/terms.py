"""Symbolic values. Whatever algebra cannot look into becomes an unknown, shared by all that are provably equal."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction

from sympy import QQ

from interpreter.algebra.cases import RING, UNKNOWNS, Cases, Polynomial, product
from interpreter.algebra.sides import Undecidable
from interpreter.syntax.literals import PLACES


@dataclass(frozen=True)
class Ratio:
    """Any plain value. Dates, texts and booleans are numbered, and a table is a lone unknown."""

    top: Polynomial
    bottom: Polynomial = RING.one

    @classmethod
    def of(cls, number: Fraction | int) -> "Ratio":
        return cls(RING(QQ(number.numerator, number.denominator)))

    def __add__(self, other: "Ratio") -> "Ratio":
        if self.bottom == other.bottom:
            return Ratio(self.top + other.top, self.bottom)
        top = product(self.top, other.bottom) + product(other.top, self.bottom)
        return Ratio(top, product(self.bottom, other.bottom))

    def __neg__(self) -> "Ratio":
        return Ratio(-self.top, self.bottom)

    def __sub__(self, other: "Ratio") -> "Ratio":
        return self + -other

    def is_constant_to(self, places: int) -> bool:
        """Whether it is one known number, with at most so many decimal places."""
        is_constant = self.top.is_ground and self.bottom.is_ground
        return bool(is_constant and (self.top.LC / self.bottom.LC * 10**places).denominator == 1)

    def __mul__(self, other: "Ratio") -> "Ratio":
        return Ratio(product(self.top, other.top), product(self.bottom, other.bottom))


@dataclass(frozen=True, eq=False)
class Deferred:
    """A part that counts only if it is read, such as a row's field or a loop's item.

    Two are equal if they agree in every case, and read the same things to do so. `work_out` is handed a label that
    both share, with which a loop names its item.
    """

    work_out: Callable[[object], "Term"]


Term = Ratio | Deferred | dict[str, "Term"] | str
TRUE, FALSE = Ratio.of(1), Ratio.of(0)


class NoValue(Exception):
    """The formula has no value in this case. The argument says why."""


class Terms:
    def __init__(self, cases: Cases) -> None:
        self.cases = cases
        self.unknowns: list[tuple[object, Sequence[Term]]] = []
        self._texts: dict[str, int] = {}
        self._risks: set[Polynomial] = set()
        self._opened: set[int] = set()

    def text(self, text: str) -> Ratio:
        return Ratio.of(self._texts.setdefault(text, len(self._texts)))

    def unknown(self, label: object, *arguments: Term) -> Ratio:
        """Equal arguments give the same unknown, as they would give the same value."""
        for number, (other, others) in enumerate(list(self.unknowns)):
            if other == label and self._matches(number, arguments, others):
                return Ratio(UNKNOWNS[number])
        if len(self.unknowns) == len(UNKNOWNS):
            raise Undecidable
        self.unknowns.append((label, arguments))
        return Ratio(UNKNOWNS[len(self.unknowns) - 1])

    def _matches(self, number: int, arguments: Sequence[Term], others: Sequence[Term]) -> bool:
        # A loop inside this unknown would otherwise be compared with the unknown itself, without end.
        if number in self._opened:
            return False
        self._opened.add(number)
        try:
            return self.all_equal(arguments, others)
        finally:
            self._opened.remove(number)

    def risk(self, unknown: Ratio) -> Ratio:
        """Notes that what may have no value was read. Both sides must read it in the same cases, or a guard moved."""
        self._risks.add(unknown.top)
        return unknown

    def rounded(self, exact: Ratio) -> Ratio:
        """As the evaluator rounds products and quotients alike, in the same way on both sides of zero."""
        if exact.is_constant_to(PLACES):
            return exact
        if exact.top.LC * exact.bottom.LC < 0:
            return -self.unknown("rounded", -exact)
        return self.unknown("rounded", exact)

    def positive(self, value: Ratio) -> bool:
        return self.cases.positive(value.top if self.cases.positive(value.bottom) else -value.top)

    def all_equal(self, these: Sequence[Term], those: Sequence[Term]) -> bool:
        return len(these) == len(those) and all(map(self.equal, these, those))

    def equal(self, a: Term, b: Term) -> bool:
        """True only where that is certain in the present case."""
        if isinstance(a, Ratio) and isinstance(b, Ratio):
            return self.cases.surely_zero((a - b).top)
        if isinstance(a, dict) and isinstance(b, dict):
            return a.keys() == b.keys() and all(self.equal(a[name], b[name]) for name in a)
        if isinstance(a, Deferred) and isinstance(b, Deferred):
            label = object()
            return a is b or self.always_agree(lambda: a.work_out(label), lambda: b.work_out(label))
        return isinstance(a, str) and a == b

    def always_agree(self, first: Callable[[], Term], second: Callable[[], Term]) -> bool:
        known = len(self.unknowns)

        def agree() -> bool:
            # An unknown may be shared because of the facts of one case, so none outlives its case.
            try:
                (ours, our_risks), (theirs, their_risks) = self._outcome(first), self._outcome(second)
                same_risks = our_risks == their_risks or self._merged(our_risks) == self._merged(their_risks)
                return same_risks and self.equal(ours, theirs)
            finally:
                del self.unknowns[known:]

        return self.cases.always(agree)

    def _merged(self, risks: set[Polynomial]) -> set[Polynomial]:
        """Facts that came later may have shown two unknowns to be one."""
        entries = [self.unknowns[number] for number in sorted(map(UNKNOWNS.index, risks))]
        return {self.unknown(label, *arguments).top for label, arguments in entries}

    def _outcome(self, calculate: Callable[[], Term]) -> tuple[Term, set[Polynomial]]:
        outer, self._risks = self._risks, set()
        try:
            return calculate(), self._risks
        except NoValue as reason:
            return str(reason), set()
        finally:
            self._risks = outer
