"""The backtesting charges, Procedure XV I.(B)(3)."""

from decimal import Decimal

from .arithmetic import ZERO, cents, largest, percent
from .tables import number

COVERAGE_TARGET = percent(99)


def backtesting_lines(day):
    lines = {}
    lines["backtest_coverage"], lines["backtesting_charge"] = _backtest(day, "start_of_day", rank=3)
    if "2016-005" in day.rules and "2022-009" not in day.rules:
        lines["intraday_backtest_coverage"], lines["intraday_backtesting_charge"] = _backtest(day, "intraday", rank=5)
    return lines


def _backtest(day, slice_name, rank):
    end = day.date.replace(day=1)
    start = end.replace(year=end.year - 1)
    shortfalls = [
        number(row, "liquidation_loss") - (number(row, "deposit") - number(row, "backtesting_charge", ZERO))
        for row in day.backtests
        if (row.get("slice") or "start_of_day") == slice_name and start.isoformat() <= row["date"] < end.isoformat()
    ]
    if not shortfalls:
        return None, None
    deficiencies = [shortfall for shortfall in shortfalls if shortfall > 0]
    coverage = 1 - Decimal(len(deficiencies)) / len(shortfalls)
    return coverage, cents(largest(deficiencies, rank)) if coverage < COVERAGE_TARGET else ZERO
