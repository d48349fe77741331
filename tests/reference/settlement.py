"""Charges worked out on the rows as given: mark-to-market, fails and non-returned SFTs."""

from .arithmetic import ZERO, cents, percent, total
from .day import rows_of
from .tables import flag, number


def mark_to_market(rows):
    if any(number(row, "contract_price") is None for row in rows):
        return None
    loss = total(number(row, "quantity") * (number(row, "contract_price") - number(row, "price")) for row in rows)
    return cents(max(ZERO, loss))


def fails_charge(day):
    failing = [row for row in rows_of(day.positions, "cns") if number(row, "fail_age", ZERO) > 0]
    if "2025-013" in day.rules:
        shorts = [row for row in failing if number(row, "quantity") < 0]
        return cents(total(_gross(row) * _rate_by_age(number(row, "fail_age")) for row in shorts))
    return _charge_by_rating(failing, day.rating, rate_for_seven=20 if "2017-015" in day.rules else 10)


def non_returned_sft_charge(day):
    outstanding = [row for row in rows_of(day.positions, "sft") if flag(row, "non_returned")]
    return _charge_by_rating(outstanding, day.rating, rate_for_seven=20)


def _charge_by_rating(rows, rating, rate_for_seven):
    if not rows:
        return ZERO
    if rating is None:
        return None
    rate = 5 if rating <= 4 else 10 if rating <= 6 else rate_for_seven
    return cents(total(_gross(row) for row in rows) * percent(rate))


def _rate_by_age(age):
    return percent(5 if age <= 4 else 15 if age <= 10 else 20 if age <= 20 else 100)


def _gross(row):
    return abs(number(row, "quantity") * number(row, "price"))
