"""The smallest move that starts a charge, or ends one, found by working the rules out again."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from decimal import Decimal

import numpy as np
import polars as pl

from interpreter.display import EXACT, plain_number, show, to_cents
from interpreter.runtime.evaluation import Cell
from interpreter.runtime.values import DECIMAL
from interpreter.types import MONEY
from rulebook._engine.address import Address
from rulebook._engine.portfolio.holdings import Edits, Holdings, scaled, table_of, varied, with_rows
from rulebook._engine.portfolio.shares import position_numbers, row_shares
from rulebook._engine.portfolio.steps import Comparison
from rulebook._engine.run import Run
from rulebook._engine.values import read_cell, total
from rulebook._rules.portfolio import Step

_BASIS_POINT = Decimal("0.0001")
# How far to look: positions a thousand times as large, prices eleven times as high, a trillion of anything.
_MOST_GROWTH, _MOST_RISE, _MOST_UNITS = 10_000_000, 100_000, 10**12
_ALL_BUT_GONE = -9_999


@dataclass(frozen=True)
class Trigger:
    # By the kind of move: a share of every quantity, a quantity to trade, a share of every price, or dollars.
    size: Decimal
    book: str | None
    security: str | None
    # The charge once the move is made.
    charge: Decimal
    words: str


@dataclass(frozen=True)
class _Lever:
    """`edits` takes a whole number of `unit`s, between zero and one of the `limits`."""

    unit: Decimal
    limits: tuple[int, ...]
    edits: Callable[[Decimal], Edits]
    words: Callable[[Decimal], str]
    position: tuple[str | None, str | None] = (None, None)


class Prober:
    def __init__(self, holdings: Holdings, step: Step) -> None:
        self.holdings, self.step, self.names = holdings, step, holdings.names
        self.run = varied(holdings.run, self._edited(pl.all())) if step.on_a_snapshot else holdings.run

    def rows(self, run: Run, rule: str) -> list[tuple[int, tuple[str, ...], Cell]]:
        """Each with its number. Of snapshots, only the made-up one counts."""
        marks = set(self.names.snapshot_cells.values()) if self.step.on_a_snapshot else set()
        rows = enumerate(run.rows(Address(rule)))
        return [
            (n, tuple(k for k in path if k not in marks), cell)
            for n, (path, cell) in rows
            if marks <= set(path) or not path
        ]

    def charge(self, run: Run) -> Decimal:
        cells = [cell for _, _, cell in self.rows(run, self.step.charge)]
        for cell in cells:
            run.raise_fault(cell)
        return to_cents(total(cell.value for cell in cells if isinstance(cell.value, Decimal)))

    def trigger(self, nearest: tuple[Comparison, int] | None) -> tuple[Trigger | None, list[Run]]:
        """With the day as it would be after that move, and after one unit less."""
        is_charged = self.charge(self.run) > 0
        if not (lever := self._lever(is_charged, nearest)):
            return None, []
        charges: dict[int, Decimal] = {}

        def turns(units: int) -> bool:
            run = varied(self.run, lever.edits(units * lever.unit))
            charges[units] = self.charge(run)
            run.evaluation.release()
            return (charges[units] > 0) != is_charged

        if not (found := [units for limit in lever.limits for units in _first(turns, limit)]):
            return None, []
        size = (units := min(found, key=abs)) * lever.unit
        edge = [varied(self.run, lever.edits(each)) for each in (size, size - lever.unit.copy_sign(size))]
        return Trigger(size, *lever.position, charges[units], lever.words(size)), edge

    def _edited(self, change: pl.Expr, frame: pl.DataFrame | None = None) -> Edits:
        holdings, names = self.holdings, self.names
        frame = holdings.frame if frame is None else frame
        if not self.step.on_a_snapshot:
            return holdings.edited(frame.with_columns(change))
        columns = holdings.run.request.timeline.tables[names.snapshots].columns
        cells = [
            pl.lit(read_cell(text, columns[n], f"`{n}`"), columns[n].dtype).alias(n)
            for n, text in names.snapshot_cells.items()
        ]
        made_up = frame.with_columns(pl.col(names.price).alias(names.earlier_price), *cells).with_columns(change)
        # The real ones stay, since other tables may refer to them.
        both = [table_of(holdings.run, names.snapshots).frame, made_up.select(n for n in columns if n in made_up)]
        return with_rows(holdings.run, names.snapshots, pl.concat(both, how="diagonal"))

    def _lever(self, is_charged: bool, nearest: tuple[Comparison, int] | None) -> _Lever | None:
        names, later = self.names, " during the day" * self.step.on_a_snapshot
        if self.step.by == "all":
            return _Lever(
                _BASIS_POINT,
                (_ALL_BUT_GONE if is_charged else _MOST_GROWTH,),
                lambda size: self._edited(scaled(names.quantity, 1 + size)),
                lambda size: f"every position {'grew' if size > 0 else 'shrank'} by {abs(size):,.2%}{later}",
            )
        if self.step.by == "prices":
            return _Lever(
                _BASIS_POINT,
                (_ALL_BUT_GONE, _MOST_RISE),
                lambda size: self._edited(scaled(names.price, 1 + size)),
                lambda size: f"every price {'rose' if size > 0 else 'fell'} by {abs(size):,.2%}{later}",
            )
        if self.step.by == "adding":
            table, _, column = self.step.to.partition(".")
            frame = table_of(self.run, table).frame
            return _Lever(
                Decimal(1),
                (-_MOST_UNITS if is_charged else _MOST_UNITS,),
                lambda size: with_rows(self.run, table, frame.with_columns(pl.col(column) + pl.lit(size, DECIMAL))),
                lambda size: (
                    f"each `{self.step.to}` had been {show(abs(size), MONEY)} {'larger' if size > 0 else 'smaller'}"
                ),
            )
        return self._one_position(is_charged, *nearest) if nearest and self.run.evaluation.tape else None

    def _one_position(self, is_charged: bool, comparison: Comparison, row: int) -> _Lever | None:
        """The one whose growth does most to pass the limit."""
        holdings = self.holdings
        measure, limit = (row_shares(holdings, each, [row]) for each in comparison.values(self.run, self.step.test))
        towards = np.bincount(position_numbers(holdings), measure - limit if comparison.rises else limit - measure)
        if not (towards > 0).any():
            return None
        book, key, held, _ = holdings.positions.row(int(towards.argmax()))
        price, sign = holdings.price_of(key) or Decimal(0), 1 if held > 0 else -1

        def words(size: Decimal) -> str:
            count, worth = (
                plain_number(abs(size), grouped=True),
                show(to_cents(EXACT.multiply(abs(size), price)), MONEY),
            )
            return f"you {'bought' if size > 0 else 'sold'} {count} {key}, worth {worth}"

        return _Lever(
            Decimal(1),
            (-int(held) if is_charged else sign * _MOST_UNITS,),
            lambda size: self._edited(pl.all(), holdings.with_added([holdings.trade(book, key, size, price, price)])),
            words,
            (book, key),
        )


def _first(turns: Callable[[int], bool], limit: int) -> Iterator[int]:
    """A number that turns it while the one before does not, going out from zero to the limit; or nothing."""
    sign, low, high = -1 if limit < 0 else 1, 0, min(1024, abs(limit))
    while not turns(sign * high):
        if high == abs(limit):
            return
        low, high = high, min(high * 8, abs(limit))
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (low, middle) if turns(sign * middle) else (middle, high)
    yield sign * high
