"""Going through every case of a piecewise formula, leaving out those that cannot arise."""

import itertools
import time
from collections.abc import Callable
from fractions import Fraction
from typing import Any

from sympy import QQ, ring

from interpreter.algebra.sides import Undecidable

# One of SymPy's sparse polynomials, with rational coefficients.
Polynomial = Any
# The polynomial is above zero or, if not strict, at least zero.
Fact = tuple[Polynomial, bool]

RING, *UNKNOWNS = ring("x:64", QQ)

# Reading the clock is a call to the system.
_STEPS_PER_LOOK = 16
_MOST_STEPS = 40_000
_MOST_FACTS = 400
_MOST_TERMS = 2_000


def product(a: Polynomial, b: Polynomial) -> Polynomial:
    if len(a) * len(b) > _MOST_TERMS:
        raise Undecidable
    return a * b


class Cases:
    """Runs a function again and again, answering its questions about signs in every possible way."""

    def __init__(self, deadline: float) -> None:
        self._facts: list[Fact] = []
        self._answers: list[bool] = []
        self._asked = 0
        self._steps, self._calls, self._deadline = 0, itertools.count(), deadline

    def step(self, cost: int = 1) -> None:
        # The count is what normally stops a proof, so that a verdict does not depend on the machine.
        self._steps += cost
        is_late = next(self._calls) % _STEPS_PER_LOOK == 0 and time.thread_time() > self._deadline
        if self._steps > _MOST_STEPS or is_late:
            raise Undecidable

    def always(self, claim: Callable[[], bool]) -> bool:
        """Whether the claim holds in every case that the present facts allow."""
        outer, known = (self._answers, self._asked), len(self._facts)
        self._answers = []
        try:
            while True:
                self._asked = 0
                if not claim():
                    return False
                del self._facts[known:]
                while self._answers and not self._answers[-1]:
                    self._answers.pop()
                if not self._answers:
                    return True
                self._answers[-1] = False
        finally:
            del self._facts[known:]
            self._answers, self._asked = outer

    def positive(self, value: Polynomial) -> bool:
        above, not_above = (value, True), (-value, False)
        if value.is_ground:
            return bool(value.LC > 0)
        if not (can_be_above := self._possible(above)) or not self._possible(not_above):
            return can_be_above
        if self._asked == len(self._answers):
            self._answers.append(True)
        answer = self._answers[self._asked]
        self._asked += 1
        self._facts.append(above if answer else not_above)
        return answer

    def surely_zero(self, value: Polynomial) -> bool:
        loose = [fact for fact, strict in self._facts if not strict]
        if zeros := [fact for fact in loose if -fact in loose]:
            value = value.rem(zeros)
        return not value or not (self._possible((value, True)) or self._possible((-value, True)))

    def _possible(self, fact: Fact) -> bool:
        """Fourier-Motzkin elimination, with each product of unknowns as an unknown of its own.

        That can only find a case possible when it is not, which costs a proof and never gives a false one.
        """
        rows = [(_coefficients(value), strict) for value, strict in (fact, *self._facts)]
        constant = RING.zero_monom
        while True:
            if any(_contradicts(row, strict) for row, strict in rows if row.keys() <= {constant}):
                return False
            rows = [(row, strict) for row, strict in rows if row.keys() - {constant}]
            if not rows:
                return True
            term = next(term for term in rows[0][0] if term != constant)
            ups, downs = ([each for each in rows if sign * each[0].get(term, 0) > 0] for sign in (1, -1))
            if len(ups) * len(downs) > _MOST_FACTS:
                raise Undecidable
            self.step(1 + len(ups) * len(downs))
            rows = [each for each in rows if term not in each[0]]
            rows += [(_cancel(term, up, down), a or b) for up, a in ups for down, b in downs]


_Row = dict[tuple[int, ...], Fraction]


def _coefficients(value: Polynomial) -> _Row:
    return {term: Fraction(int(number.numerator), int(number.denominator)) for term, number in value.items()}


def _contradicts(row: _Row, strict: bool) -> bool:
    constant = sum(row.values())
    return constant < 0 or (strict and constant == 0)


def _cancel(term: tuple[int, ...], up: _Row, down: _Row) -> _Row:
    sums = {each: up.get(each, 0) / up[term] - down.get(each, 0) / down[term] for each in up | down}
    return {each: number for each, number in sums.items() if number}
