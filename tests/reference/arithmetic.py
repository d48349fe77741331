"""Rounding, ranking and the two statistics that need floats."""

import math
from decimal import ROUND_HALF_UP, Decimal

ZERO = Decimal(0)
CENT = Decimal("0.01")

# Wide enough that no product of two inputs is rounded.
PRECISION = 60


def cents(amount):
    return amount.quantize(CENT, ROUND_HALF_UP)


def percent(figure):
    return Decimal(figure) / 100


def total(amounts):
    """Add the amounts that are assessed."""
    return sum((amount for amount in amounts if amount is not None), ZERO)


def largest(amounts, rank):
    ordered = sorted(amounts, reverse=True)
    return ordered[rank - 1] if len(ordered) >= rank else ZERO


def root(number):
    return Decimal(repr(math.sqrt(number)))


def ewma(oldest_first, decay):
    weights = [decay**age for age in range(len(oldest_first))]
    weighted = [weight * float(value) for weight, value in zip(weights, reversed(oldest_first), strict=True)]
    return Decimal(repr(math.fsum(weighted) / math.fsum(weights)))
