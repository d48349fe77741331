"""The excess capital premium, Procedure XV I.(B)(2)."""

from .arithmetic import ZERO, cents, total
from .day import REPEALED_BY
from .tables import number

RATIO_CAP = 2
CHARGES_COUNTED_AT_FIRST = ("volatility_charge", "family_issued_charge", "mark_to_market", "fails_charge", *REPEALED_BY)


def excess_capital_premium(day, lines):
    amended = "2022-005" in day.rules
    column = "net_capital" if amended else "excess_net_capital"
    capital = number(day.member, column)
    if capital is None:
        return None
    if capital <= 0:
        raise ValueError(f"{column} must be above zero")

    amount = lines["volatility_charge"] if amended else total(lines.get(name) for name in CHARGES_COUNTED_AT_FIRST)
    if amount <= capital:
        return ZERO
    if amended and amount > RATIO_CAP * capital:
        return cents((amount - capital) * RATIO_CAP)
    return cents((amount - capital) * amount / capital)
