"""A book with its ETFs replaced by their in-kind baskets (SR-NSCC-2023-011)."""

from collections import defaultdict
from decimal import Decimal

from .tables import flag, number


def decompose(day, positions):
    """The net value of each security, and the positions that stayed whole."""
    values, whole = defaultdict(Decimal), []
    for position in positions:
        basket = [row for row in day.baskets if row["etf"] == position.security.name]
        if not basket or any(flag(row, "unreliable") for row in basket):
            values[position.security.name] += position.value
            whole.append(position)
            continue
        for row in basket:
            values[row["security"]] += position.value * number(row, "weight")
    return values, whole
