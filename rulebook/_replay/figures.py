"""Reading one figure for every day of a batch at once, by the same conventions as `Run.figure` for one."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from interpreter.functions.aggregates import too_large_to_add, totals
from interpreter.runtime import flags as fl
from interpreter.runtime.arithmetic import without
from interpreter.runtime.evaluation import Evaluation
from interpreter.runtime.flags import Flags, Mask
from interpreter.runtime.many import Many
from interpreter.runtime.values import Column, dtype_of, to_mask
from interpreter.syntax.literals import DIGITS, PLACES
from interpreter.types import MONEY, Scalar
from rulebook._errors import NumericOverflowError
from rulebook._replay.doubts import split_off_doubt
from rulebook._timeline.rule import Rule

CENTS = pl.Decimal(38, 2)


@dataclass(frozen=True)
class Figures:
    """For each day: the value, null where there is none; and the flags of all the rows behind it."""

    values: pl.Series
    blank: Mask
    flags: Flags
    # Whether it uses a fed figure that was incomplete.
    in_doubt: Mask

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


def read_figures(evaluation: Evaluation, rule: Rule) -> Figures:
    column, size = evaluation.value(rule.name), evaluation.size
    assert isinstance(column, Column)
    if not rule.level:
        return Figures(column.known.alias(rule.name), ~column.sound, *split_off_doubt(column.flags, evaluation, size))
    days, of_rows = evaluation.instance(rule.level).subjects, evaluation.level_flags(rule.level)
    flags = fl.within(of_rows, fl.fold(column.flags, days, size))
    known = Column(column.known, size=column.size)
    by_day = Many.grouped(days, known, size)
    if too_large_to_add(by_day) is not None:
        raise NumericOverflowError(
            f"`{rule.name}` overflows when added up over `{rule.level}`: a figure has at most {DIGITS - PLACES} digits "
            "before the point. Check the input's amounts."
        )
    sums = Column(totals(by_day), size=size)
    blank = np.bincount(days[~column.sound], minlength=size) > 0
    if rule.has("optional") and blank.any():
        # It goes ahead without a row, unless that would show what is not assessed as zero.
        blank &= ~to_mask(sums.data != 0, size)
    blank |= fl.marked(flags, fl.FAULT, size) | ~fl.sound(of_rows, size)
    values = (without(sums, blank) if blank.any() else sums).full.alias(rule.name)
    return Figures(values, blank, *split_off_doubt(flags, evaluation, size))
