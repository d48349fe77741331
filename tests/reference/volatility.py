"""The volatility charge of one book, Procedure XV I.(A)(1)(a)."""

import math
from decimal import Decimal

from .arithmetic import ZERO, cents, ewma, largest, percent, root, total
from .market import WINDOW_DATES
from .positions import net, treated_as
from .securities import ETPS

QUANTILE = Decimal("2.33")
DAYS_OF_RISK = 3
DECAY = 0.97
FLOOR_DIRECTIONAL, FLOOR_BALANCED = percent(6), percent("1.5")
GAP_FIRST, GAP_SECOND = percent(10), percent(5)
SPREAD_BP = {"large": "5.0", "medium": "5.0", "small": "12.3", "micro": "23.1", "etp": "1.5"}


def volatility_lines(day, positions, book):
    held = treated_as(positions, "var")
    squares = [profit**2 for profit in _daily_profits(day, held)]
    scale = QUANTILE * root(DAYS_OF_RISK)

    lines = {"ewma_var": scale * root(ewma(squares, DECAY))}
    if "2017-020" in day.rules:
        lines["even_var"] = scale * root(math.fsum(squares) / len(squares))
        lines["margin_floor"] = _margin_floor(held)
        lines["gap_risk"] = _gap_risk(day.rules, held, total(position.gross for position in positions))
    if "2020-016" in day.rules:
        lines["bid_ask_charge"] = total(position.gross * _spread(position.security) for position in held)

    estimate = max(lines["ewma_var"], lines.get("even_var", ZERO))
    lines["core_parametric"] = estimate + lines.get("bid_ask_charge", ZERO)
    lines["var_charge"] = cents(_var_charge(day.rules, lines, book))
    lines["haircut_charge"] = cents(total(position.haircut for position in treated_as(positions, "haircut")))
    lines["volatility_charge"] = lines["var_charge"] + lines["haircut_charge"]
    return lines


def sum_over_clients(day, rows):
    """The SFT book's charge: each client's own, with the rows that name none as one more."""
    clients = {}
    for row in rows:
        clients.setdefault(row.get("client") or None, []).append(row)
    return total(volatility_lines(day, net(day, own), "sft")["volatility_charge"] for own in clients.values())


def _daily_profits(day, held):
    profits = [0.0] * (WINDOW_DATES - 1)
    for position in held:
        value = float(position.value)
        for index, change in enumerate(day.market.returns(position.security.name)):
            profits[index] += value * change
    return profits


def _spread(security):
    return Decimal(SPREAD_BP["etp" if security.asset_class in ETPS else security.size]) / 10_000


def _margin_floor(held):
    long = total(position.gross for position in held if position.value > 0)
    short = total(position.gross for position in held if position.value < 0)
    return FLOOR_DIRECTIONAL * abs(long - short) + FLOOR_BALANCED * min(long, short)


def _concentration_threshold(rules):
    for filing, threshold in (("2022-015", 10), ("a9055", 5), ("gap-threshold-10", 10)):
        if filing in rules:
            return percent(threshold)
    return percent(30)


def _gap_risk(rules, held, book_gross):
    if "2022-015" in rules:
        exposed = [position.gross for position in held if not position.security.diversified_etf]
        first, second = largest(exposed, 1), largest(exposed, 2)
    else:
        exposed = [position.gross for position in held if not position.security.index_etf]
        first, second = largest(exposed, 1), ZERO
    if first + second > _concentration_threshold(rules) * book_gross:
        return first * GAP_FIRST + second * GAP_SECOND
    return ZERO


def _var_charge(rules, lines, book):
    if "2017-020" not in rules:
        return lines["core_parametric"]
    floored = max(lines["core_parametric"], lines["margin_floor"])
    if "2022-015" in rules or book == "sft":
        return floored + lines["gap_risk"]
    return max(floored, lines["gap_risk"])
