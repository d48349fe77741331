"""The start-of-day Required Fund Deposit and its cash minimums."""

from decimal import Decimal, localcontext

from .arithmetic import PRECISION, ZERO, cents, percent, total
from .backtesting import backtesting_lines
from .books import lines_by_book, member_lines
from .day import Day
from .premium import excess_capital_premium
from .settlement import fails_charge, non_returned_sft_charge
from .tables import number

SFT_MINIMUM = Decimal(250_000)
SFT_CASH_CAP = Decimal(5_000_000)

BOOK_CHARGES = (
    "volatility_charge",
    "family_issued_charge",
    "mark_to_market",
    "mrd",
    "coverage_component",
    "mla_charge",
)
MEMBER_CHARGES = ("fails_charge", "excess_capital_premium", "backtesting_charge", "intraday_backtesting_charge")


def start_of_day(tables, as_of, rules_as_of):
    """Member-level figures by public name: None where not assessed, absent where not in force."""
    with localcontext(prec=PRECISION):
        day = Day(tables, as_of, rules_as_of)
        books = lines_by_book(day)

        lines = member_lines(day, books) | day.supplied | backtesting_lines(day)
        lines["fails_charge"] = fails_charge(day)
        lines["excess_capital_premium"] = excess_capital_premium(day, lines)
        if "2022-003" in day.rules:
            lines |= _sft_lines(day, books.get("sft"))

        charges = [_book_total(book) for name, book in books.items() if name != "sft"]
        charges += [lines.get(name) for name in (*MEMBER_CHARGES, *day.supplied)]
        minimum = lines["minimum_deposit"] = Decimal(250_000 if "2021-005" in day.rules else 10_000)
        without_sft = max(minimum, total(charges))
        lines["required_fund_deposit"] = without_sft + lines.get("required_sft_deposit", ZERO)
        lines["minimum_cash"] = cents(max(minimum, percent(40) * without_sft))
        return lines


def _book_total(book):
    return total(book.get(name) for name in BOOK_CHARGES)


def _sft_lines(day, book):
    """Rule 56, section 12(c)."""
    non_returned = non_returned_sft_charge(day)
    special = number(day.member, "sft_special_charge", ZERO)
    deposit = cash = ZERO
    if book is not None:
        deposit = max(SFT_MINIMUM, total([_book_total(book), non_returned, special]))
        cash = max(SFT_MINIMUM, min(SFT_CASH_CAP, percent(10) * deposit))
    return {
        "non_returned_sft_charge": non_returned,
        "sft_special_charge": special,
        "required_sft_deposit": deposit,
        "sft_minimum_cash": cents(cash),
        "sft_minimum_cash_or_treasuries": cents(percent(40) * deposit),
    }
