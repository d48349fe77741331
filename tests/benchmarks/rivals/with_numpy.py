"""By hand, in float64. It nets each book by security and sorts out the VaR positions, as the rules do."""

import numpy as np

from . import (
    BALANCED,
    BID_ASK_RATES,
    BLANKS_ALLOWED,
    DIRECTIONAL,
    FIRST_HAIRCUT,
    MICRO_UNDER,
    SECOND_HAIRCUT,
    SMALL_UNDER,
    THRESHOLD,
    WINDOW,
)


def prepare(data):
    return data | {"quantity": data["quantity"].astype(float), "price": data["cents"] / 100}


def run(data):
    books, listed = int(data["book"].max()) + 1, len(data["illiquid"])
    cap = data["market_cap"]
    kind = np.select([data["is_fund"], ~(cap >= MICRO_UNDER), cap < SMALL_UNDER], [3, 2, 1], 0)
    in_var = ~data["illiquid"] & (np.isnan(data["closes"][:, -WINDOW:]).sum(axis=1) <= BLANKS_ALLOWED)
    cell = data["book"] * listed + data["security"]
    value = np.bincount(cell, data["quantity"] * data["price"], books * listed).reshape(books, listed)
    gross = np.abs(value)
    var_gross = gross * in_var
    bid_ask = (var_gross * np.array(BID_ASK_RATES, float)[kind]).sum(axis=1)
    both, net = var_gross.sum(axis=1), np.abs((value * in_var).sum(axis=1))
    floor = float(DIRECTIONAL) * net + float(BALANCED) * (both - net) / 2
    second, first = np.partition(var_gross * ~data["diversified"], -2, axis=1)[:, -2:].T
    passes = first + second > float(THRESHOLD) * gross.sum(axis=1)
    gap = np.where(passes, first * float(FIRST_HAIRCUT) + second * float(SECOND_HAIRCUT), 0)
    return np.stack([bid_ask, floor, gap], axis=1)
