"""What each holding adds to a figure: its slope as that holding is scaled, read off the rules' own formulas."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

import numpy as np
import polars as pl

from interpreter.columns.indexes import Index
from interpreter.columns.tape import Floats
from interpreter.display import EXACT
from interpreter.functions.slopes import new_tape
from interpreter.runtime.values import Column, Value
from rulebook._engine.portfolio.holdings import BOOK, KEY, QUANTITY, Holdings, portfolio_of
from rulebook._engine.request import Request
from rulebook._engine.run import Run
from rulebook._rules.edition import Edition

# Each book's lines are rounded to the cent, and slopes are not.
_ROUNDING, _FLOAT_ERROR = 0.1, 1e-11


def taped(request: Request, edition: Edition | None = None) -> Run:
    names = portfolio_of(request.timeline)
    return Run(replace(request, trunk=None), edition, tracing=True, tape=new_tape(names.table, names.quantity))


def row_shares(holdings: Holdings, value: Value, rows: Index | Sequence[int] | None = None) -> Floats:
    """For each row of the holdings: if it grew by 1%, the value would rise by about 1% of this."""
    tape = holdings.run.evaluation.tape
    assert tape and isinstance(value, Column)
    if value.entries is None:
        return np.zeros(holdings.frame.height)
    slopes = tape.slopes(value.entries[np.flatnonzero(value.sound) if rows is None else rows])
    return slopes * np.asarray(holdings.rows[QUANTITY].cast(pl.Float64), np.float64)


def position_numbers(holdings: Holdings) -> Index:
    """For each row, its place among the positions."""
    places = holdings.positions.select(BOOK, KEY).with_row_index()
    return holdings.rows.join(places, on=[BOOK, KEY], maintain_order="left")["index"].to_numpy().astype(np.int64)


@dataclass(frozen=True)
class Shares:
    amounts: list[Decimal]
    # What of the figure they leave unexplained. It is zero where the figure grows in proportion to the holdings.
    rest: Decimal


def shares_of(figure: Decimal, of_rows: Floats, groups: Index, count: int) -> Shares:
    """In cents. Where they add up but for rounding, the odd cents go where they change a share least."""
    exact = np.bincount(groups, of_rows, count) * 100
    cents = np.rint(exact)
    odd, moving = int(figure.scaleb(2, EXACT)) - sum(map(int, cents)), np.flatnonzero(exact)
    if len(moving) and abs(exact.sum() / 100 - float(figure)) <= _ROUNDING + _FLOAT_ERROR * np.abs(of_rows).sum():
        nearest = moving[np.argsort(-np.sign(odd) * (exact - cents)[moving], kind="stable")]
        np.add.at(cents, np.resize(nearest, abs(odd)), np.sign(odd))
    whole = list(map(int, cents))
    return Shares([_money(each) for each in whole], EXACT.subtract(figure, _money(sum(whole))))


def _money(cents: int) -> Decimal:
    return Decimal(cents).scaleb(-2, EXACT)
