"""The two charges that SR-NSCC-2016-005 takes from a book's earlier days."""

from itertools import pairwise

from .arithmetic import ZERO, cents, ewma, total
from .day import rows_of
from .tables import number

LOOK_BACK = 100
PEAK_ROWS = 10
MRD_DECAY = 0.97
MRD_MULTIPLIER = 1
COVERAGE_DECAY = 0.97


def history_lines(day, book, volatility_charge, mark_to_market):
    rows = rows_of(day.history, book)
    if not rows:
        return dict.fromkeys(("mrd_volatility", "mrd", "coverage_component"))

    id_net = day.supplied.get("id_net_mark_to_market") if book == "cns" else None
    volatility = _average_rise(rows, "volatility_charge", volatility_charge)
    marks = _average_rise(rows, "mark_to_market", total([mark_to_market, id_net]))
    return {"mrd_volatility": volatility, "mrd": cents(volatility + marks), "coverage_component": _coverage(day, rows)}


def _average_rise(rows, column, today):
    entries = [number(row, column) for row in rows] + [today]
    rises = [max(ZERO, later - earlier) for earlier, later in pairwise(entries)]
    return MRD_MULTIPLIER * ewma(rises[-LOOK_BACK:], MRD_DECAY)


def _coverage(day, rows):
    margins = ["volatility_charge", "mrd"]
    margins += [name for name in ("illiquid_charge", "market_maker_domination") if name in day.supplied]
    deficiencies = [
        max(ZERO, number(row, "liquidation_loss") - total(number(row, name) for name in margins))
        for row in rows
        if number(row, "liquidation_loss") is not None
    ]
    if not deficiencies:
        return None
    peaks = [max(deficiencies[: index + 1][-PEAK_ROWS:]) for index in range(len(deficiencies))]
    return cents(ewma(peaks[-LOOK_BACK:], COVERAGE_DECAY))
