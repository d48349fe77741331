"""Arithmetic as the evaluator does it. SymPy multiplies out, and each product or rounding becomes an unknown."""

from fractions import Fraction
from functools import reduce
from typing import Any

from sympy import Add, Mul, Rational, Symbol

from interpreter.algebra.sides import Undecidable
from interpreter.algebra.solver import NO, YES, Fact, Number, Solver, at_most, equal, every, implies, no, some
from interpreter.syntax.literals import PLACES

# A SymPy polynomial, whose symbols are the solver's names.
Polynomial = Any
ZERO, ONE = "0.0", "1.0"

LAST_PLACE, CENT, _HALF = Fraction(1, 10**PLACES), Fraction(1, 100), Fraction(1, 2)
# For each way of rounding, in steps: the most that it takes from a figure's size, and the most that it adds.
_ROUNDINGS: dict[str, tuple[Fraction | int, Fraction | int]] = {
    "product": (1, 1),
    "half_away_from_zero": (_HALF, _HALF),
    "half_even": (_HALF, _HALF),
    "towards_zero": (1, 0),
    "away_from_zero": (0, 1),
}
# Those that are one of the above below zero, and another above it.
_BY_SIGN = {"up": ("towards_zero", "away_from_zero"), "down": ("away_from_zero", "towards_zero")}
_MOST_TO_MULTIPLY_OUT = 24
_MOST_COMPARED = 24
_LARGEST_CONSTANT = 10**80


class Terms(Solver):
    """Every plain value is a number here: a date by its day, a text by its turn, and true by 1."""

    def __init__(self) -> None:
        super().__init__()
        self._polynomials: dict[Number, Polynomial] = {f"{n}.0": Rational(n) for n in range(4)}
        self._numbers: dict[Polynomial, Number] = {}
        self._truths: dict[Fact, Number] = {}
        self._texts: dict[str, int] = {}
        # For each function that grows with its arguments, the arguments and results met so far.
        self._points: dict[str, dict[tuple[Number, ...], Number]] = {}
        # Comparing each such result with every other is dear, and seldom helps beneath the formulas themselves.
        self.compares_results = True
        self._literals: dict[Number, Fraction] = {}

    def polynomial(self, number: Number) -> Polynomial:
        return self._polynomials[number] if number in self._polynomials else Symbol(number)

    def constant(self, value: Fraction | int) -> Number:
        top, bottom = value.numerator, value.denominator
        if max(abs(top), bottom) > _LARGEST_CONSTANT:
            raise Undecidable
        text = f"{abs(top)}.0" if bottom == 1 else f"(/ {abs(top)}.0 {bottom}.0)"
        text = f"(- {text})" if top < 0 else text
        self._polynomials[text] = Rational(top, bottom)
        return text

    def literal(self, value: Fraction) -> Number:
        self._literals[self.constant(abs(value))] = abs(value)
        return self.constant(value)

    def text(self, text: str) -> Number:
        return self.constant(self._texts.setdefault(text, len(self._texts)))

    def number(self, polynomial: Polynomial) -> Number:
        if polynomial.is_Rational:
            return self.constant(Fraction(polynomial.p, polynomial.q))
        if polynomial.is_Symbol:
            return str(polynomial.name)
        if polynomial in self._numbers:
            return self._numbers[polynomial]
        parts = (
            f"(* {self.number(size)} {reduce(self._times, names or [ONE])})" for names, size in parts_of(polynomial)
        )
        name = self.define(f"(+ 0.0 {' '.join(parts)})")
        self._polynomials[name], self._numbers[polynomial] = polynomial, name
        return name

    def plus(self, a: Number, b: Number, times: int = 1) -> Number:
        return self.number(self.polynomial(a) + times * self.polynomial(b))

    def negated(self, a: Number) -> Number:
        return self.number(-self.polynomial(a))

    def choose(self, condition: Fact, a: Number, b: Number) -> Number:
        if a == b or condition in (YES, NO):
            return b if condition == NO else a
        return self.define(f"(ite {condition} {a} {b})", condition)

    def truth(self, fact: Fact) -> Number:
        name = self._truths.get(fact) or self.choose(fact, ONE, ZERO)
        return self._truths.setdefault(self.holds(name), name)

    def holds(self, boolean: Number) -> Fact:
        return self.compared("==", boolean, ONE)

    def compared(self, operator: str, a: Number, b: Number) -> Fact:
        if operator in (">", ">="):
            operator, a, b = operator.replace(">", "<"), b, a
        if a == b:
            return YES if operator in ("<=", "==") else NO
        if (
            a in self._polynomials
            and b in self._polynomials
            and (gap := self.polynomial(b) - self.polynomial(a)).is_Rational
        ):
            return YES if {"<": gap > 0, "<=": gap >= 0, "==": gap == 0, "!=": gap != 0}[operator] else NO
        return {"<": no(at_most(b, a)), "<=": at_most(a, b), "==": equal(a, b), "!=": no(equal(a, b))}[operator]

    def highest(self, *numbers: Number, operator: str = ">=") -> Number:
        return reduce(lambda a, b: self.choose(self.compared(operator, a, b), a, b), sorted(set(numbers)))

    def size(self, a: Number) -> Number:
        return self.highest(a, self.negated(a))

    def product(self, a: Number, b: Number) -> Number:
        """Exact, so it may have more places than a value can."""
        x, y = self.polynomial(a), self.polynomial(b)
        if x.is_Rational or y.is_Rational:
            return self.number(x * y)
        whole, lengths = self._times(a, b), (sum(max(len(names), 1) for names, _ in parts_of(e)) for e in (x, y))
        if next(lengths) * next(lengths) > _MOST_TO_MULTIPLY_OUT:
            return whole
        self.assume(equal(whole, multiplied_out := self.number((x * y).expand())))
        return multiplied_out

    def inverse(self, a: Number) -> Number:
        """Of zero, zero."""
        if (polynomial := self.polynomial(a)).is_Rational:
            return self.number(1 / polynomial) if polynomial else ZERO
        (names, size), *others = parts_of(polynomial)
        if not others and names != [a]:
            return reduce(self.product, map(self.inverse, names), self.number(1 / size))
        result = self.unknown("inverse", a)
        self.assume(every(*(f"(= ({sign} {a} 0.0) ({sign} {result} 0.0))" for sign in "<>")))
        return result

    def _times(self, a: Number, b: Number) -> Number:
        x, y = sorted((self.size(a), self.size(b)))
        size = self._growing("times", (x, y), [((x, ONE), x), ((ONE, y), y)])
        self.assume(equal(size, self._growing("times", (y, x), [])))
        self.assume(f"(= {equal(size, ZERO)} {some(equal(x, ZERO), equal(y, ZERO))})")
        return self.choose(f"(xor {' '.join(sorted(at_most(ZERO, e) for e in (a, b)))})", self.negated(size), size)

    def is_whole_multiple(self, a: Number, values: list[Number]) -> bool:
        """Of the parts of these values. They have 18 places at most, and so has any sum of whole multiples of them."""
        known = {name for value in values for names, _ in parts_of(self.polynomial(value)) for name in names}
        return all(
            len(names) == 1 and names[0] in known and size.is_Integer if names else (size * 10**PLACES).is_Integer
            for names, size in parts_of(self.polynomial(a))
        )

    def rounded(self, mode: str, step: Fraction, a: Number, *values: Number) -> Number:
        """Rounding is alike on both sides of zero, keeps the order, and cannot cross any of `values`."""
        if mode in _BY_SIGN:
            return self.choose(self.compared("<", a, ZERO), *(self.rounded(each, step, a) for each in _BY_SIGN[mode]))
        way, (less, more) = f"{mode} {step}", (step * each for each in _ROUNDINGS[mode])
        if (polynomial := self.polynomial(a)).is_Rational and Fraction(polynomial.p, polynomial.q) % step == 0:
            return a
        literals = self._literals.items() if self.compares_results else ()
        fixed = [ZERO, *map(self.size, values), *(n for n, e in literals if e % step == 0)]
        size = self._growing(way, (exact := self.size(a),), [((each,), each) for each in fixed[:_MOST_COMPARED]])
        self.assume(f"(<= (- {exact} {self.constant(less)}) {size} (+ {exact} {self.constant(more)}))")
        self.assume(equal(self.unknown(way, size), size))
        return self.choose(self.compared("<", a, ZERO), self.negated(size), size)

    def _growing(self, label: str, sizes: tuple[Number, ...], known: list[tuple[tuple[Number, ...], Number]]) -> Number:
        """A function that is never negative, and never falls as an argument rises."""
        result, points = self.unknown(label, *sizes), self._points.setdefault(label, {})
        self.assume(at_most(ZERO, result))
        for others, other in (
            *known,
            *(points.items() if self.compares_results and len(points) < _MOST_COMPARED else ()),
        ):
            self.assume(implies(every(*map(at_most, sizes, others)), at_most(result, other)))
            self.assume(implies(every(*map(at_most, others, sizes)), at_most(other, result)))
        points[sizes] = result
        return result


def parts_of(polynomial: Polynomial) -> list[tuple[list[Number], Polynomial]]:
    """Each term's factors and coefficient, in a fixed order."""
    parts = []
    for size, term in (each.as_coeff_Mul() for each in Add.make_args(polynomial)):
        powers = (factor.as_base_exp() for factor in Mul.make_args(term) if factor != 1)
        parts.append((sorted(base.name for base, power in powers for _ in range(power)), size))
    return sorted(parts, key=lambda part: part[0])
