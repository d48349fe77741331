"""A rule's one figure for each day of a batch. A single day is a batch of one."""

import numpy as np
import polars as pl

from interpreter import frozen
from interpreter.columns.indexes import Index
from interpreter.functions.aggregates import too_large_to_add, totals
from interpreter.runtime import flags as fl
from interpreter.runtime.arithmetic import without
from interpreter.runtime.evaluation import Cell, Evaluation
from interpreter.runtime.flags import Flags, Ledger, Mask
from interpreter.runtime.many import Many
from interpreter.runtime.values import DECIMAL, Column, dtype_of, to_mask
from interpreter.syntax.literals import DIGITS, PLACES
from interpreter.types import AMOUNTS, MONEY, Scalar
from rulebook._errors import NumericOverflowError
from rulebook._rules.rule import Rule

CENTS = pl.Decimal(38, 2)


@frozen
class Figures:
    """For each day: the value, null where there is none; and the flags of all the rows behind it."""

    values: pl.Series
    blank: Mask
    flags: Flags

    def cell(self, day: int, ledger: Ledger) -> Cell:
        fault, needs, gaps = fl.of_row(self.flags, day)
        if fault or self.blank[day]:
            return Cell(fault=ledger.fault(fault), needs=() if fault else ledger.needs(needs))
        return Cell(self.values[day], gaps=(*ledger.needs(gaps), *ledger.needs(needs & ~gaps)))

    @property
    def faulty(self) -> Mask:
        return fl.marked(self.flags, fl.FAULT, len(self.values))

    @property
    def wants(self) -> fl.Marks:
        """The needs of each day, whether or not the figure went ahead without them."""
        both = fl.merge(fl.moved(self.flags, fl.NEEDS, fl.GAPS), self.flags)
        return both[fl.GAPS] if both else None

    @property
    def complete(self) -> Mask:
        return ~self.blank if self.wants is None else ~self.blank & (self.wants == 0)


def written_as(type_: Scalar) -> pl.DataType:
    return CENTS if type_ == MONEY else dtype_of(type_)


def in_cents(money: pl.Expr) -> pl.Expr:
    """Dropping places first makes room for an amount that rounds up to one more digit."""
    return money.truncate(3).cast(pl.Decimal(38, 3)).round(2, mode="half_away_from_zero").cast(CENTS)


def read_figures(evaluation: Evaluation, rule: Rule, rows: Index | None = None) -> Figures:
    """Its value, or the sum of its rows, or of some `rows`."""
    value, size = evaluation.value(rule.name), evaluation.size
    if not rule.level:
        assert isinstance(value, Column)
        return Figures(value.known.alias(rule.name), ~value.sound, value.flags)
    days, of_rows = evaluation.instance(rule.level).subjects, evaluation.level_flags(rule.level)
    if rows is not None:
        value, days = value.take(rows), days[rows]
    flags = fl.within(of_rows, fl.fold(value.flags, days, size))
    # What is no amount adds nothing, and has only its flags to give.
    is_amount = evaluation.program.types[rule.name] in AMOUNTS
    amounts = value.known if is_amount and isinstance(value, Column) else pl.zeros(value.size, DECIMAL, eager=True)
    known = Column(amounts, size=value.size)
    by_day = Many.grouped(days, known, size)
    if too_large_to_add(by_day) is not None:
        raise NumericOverflowError(
            f"`{rule.name}` overflows when added up over `{rule.level}`: a figure has at most {DIGITS - PLACES} digits "
            "before the point. Check the input's amounts."
        )
    sums = Column(totals(by_day), size=size)
    blank = np.bincount(days[~fl.sound(value.flags, value.size)], minlength=size) > 0
    if rule.has("optional") and blank.any():
        # It goes ahead without a row, unless that would show what is not assessed as zero.
        blank &= ~to_mask(sums.data != 0, size)
    blank |= fl.marked(flags, fl.FAULT, size) | ~fl.sound(of_rows, size)
    values = (without(sums, blank) if blank.any() else sums).full.alias(rule.name)
    return Figures(values, blank, flags)
