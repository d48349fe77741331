"""A book with its ETFs replaced by their in-kind baskets (SR-NSCC-2023-011)."""

from collections import defaultdict
from decimal import Decimal

from .positions import treat
from .tables import flag, number


def decompose(day, positions):
    values, haircut_values = defaultdict(Decimal), defaultdict(Decimal)
    for position in positions:
        basket = [row for row in day.baskets if row["etf"] == position.security.name]
        if position.treatment == "family" or not basket or any(flag(row, "unreliable") for row in basket):
            values[position.security.name] += position.value
            haircut_values[position.security.name] += position.haircut_value
            continue
        for row in basket:
            # A basket gives a value and no price, so the one-cent floor has nothing to act on.
            part = position.value * number(row, "weight")
            values[row["security"]] += part
            haircut_values[row["security"]] += part
    return [treat(day, day.security(name), value, haircut_values[name]) for name, value in values.items() if value]
