"""Amounts given in another form: unsigned, beside a column for the side; or as a total in place of a unit value."""

from collections.abc import Sequence

import numpy as np
import polars as pl

from interpreter.runtime.arithmetic import SAFE_LIMIT
from interpreter.runtime.values import DECIMAL
from rulebook._errors import InputError
from rulebook._inputs.cells.parsing import read_cells
from rulebook._inputs.columns.bad_cells import refuse_bad_cells
from rulebook._inputs.file_options import UNREAD
from rulebook._inputs.forms import ROW
from rulebook._inputs.tables.headings import Matching, map_option
from rulebook._rules.tables.columns import ColumnSpec
from rulebook._rules.tables.declarations import Sign, Total

# Marks the rows whose unit value was worked out from their total.
DERIVED = "_derived"
_ROWS_SAMPLED = 1000
# How far a total may be from count times unit value: the value may be rounded to a cent, the total to a dollar.
_RELATIVE_SLACK, _UNIT_SLACK, _TOTAL_SLACK = 0.001, 0.005, 1.0


def refuse_unread_side(matching: Matching, sign: Sign) -> None:
    """Left unread, such a column would turn every negative amount into a positive one."""
    if sign.column.name in matching.found or sign.column.name in matching.chosen:
        return
    amounts = matching.found.get(sign.of[0])
    for cells in matching.unused[:_ROWS_SAMPLED]:
        if cells.dtype.is_numeric() or read_cells(cells.head(_ROWS_SAMPLED), sign.column)[1]:
            continue
        sides, faults = read_cells(cells, sign.column)
        if not faults and (sides == sign.negative).any() and amounts is not None and not _has_negatives(amounts):
            name = sign.column.name
            raise InputError(
                f"{matching.raw.label}: `{cells.name}` seems to say which rows are {sign.negative}. "
                f"If it does, give {map_option(name, cells.name or 'HEADING')}; if not, give --map {name}={UNREAD}."
            )


def _has_negatives(cells: pl.Series) -> bool:
    return (read_cells(cells, ColumnSpec("", "number"), approximate=True)[0] < 0).any()


def with_signs(frame: pl.DataFrame, matching: Matching, sign: Sign) -> pl.DataFrame:
    side = frame[sign.column.name]
    is_negative, bad = (side == sign.negative).fill_null(False), []
    signed = [name for name in sign.of if name in frame.columns]
    for name in (name for name in signed if name in matching.found):
        minus, plus = ((frame[name] < 0).fill_null(False), (frame[name] > 0).fill_null(False))
        faults = [
            (minus & (side != sign.negative).fill_null(False), f"is negative, and its row is {sign.positive}"),
            (plus & side.is_null(), f"has no `{sign.column.name}` to give it a sign"),
        ]
        if (minus & is_negative).any():
            reason = f"is positive, though other {sign.negative} rows are negative. Sign all of them, or none"
            faults.append((plus & is_negative, reason))
        bad.append((matching.found[name], faults))
    refuse_bad_cells(matching.raw, bad, matching.names)
    flipped = (pl.when(is_negative).then(-pl.col(name).abs()).otherwise(name).alias(name) for name in signed)
    return frame.with_columns(flipped).drop(sign.column.name)


def with_unit_values(frame: pl.DataFrame, matching: Matching, total: Total) -> pl.DataFrame:
    """Fills the blank unit values. A total may be unsigned, but may not contradict the sign of its count."""
    name = total.column.name
    if total.of not in frame.columns:
        frame = frame.with_columns(pl.lit(None, DECIMAL).alias(total.of))
    amount, count, unit = (frame[each].cast(pl.Float64).to_numpy() for each in (name, total.times, total.of))
    slack = np.abs(amount) * _RELATIVE_SLACK + np.abs(count) * _UNIT_SLACK + _TOTAL_SLACK
    if len(rows := np.flatnonzero(np.abs(np.abs(amount) - np.abs(count * unit)) > slack)):
        theirs, ours = matching.found[name].name, matching.found[total.of].name
        raise InputError(
            f"{matching.raw.label}: `{matching.found[total.times].name}` times `{ours}` is not `{theirs}` on "
            f"{matching.raw.positions(rows, matching.names)}: the first is {count[rows[0]] * unit[rows[0]]:,.2f} "
            f"against {amount[rows[0]]:,.2f}. Say which to use, with {map_option(name, theirs)} or "
            f"{map_option(total.of, ours)}."
        )
    derived = np.isnan(unit) & ~np.isnan(amount)
    faults = [
        ((amount < 0) & (count > 0), f"is negative, and `{total.times}` is positive"),
        (derived & (np.abs(amount) > np.abs(count) * SAFE_LIMIT), f"cannot be shared out over its `{total.times}`"),
    ]
    if name in matching.found:
        refuse_bad_cells(
            matching.raw, [(matching.found[name], [(pl.Series(m), why) for m, why in faults])], matching.names
        )
    divisor = pl.when(pl.col(total.times) == 0).then(pl.lit(1, DECIMAL)).otherwise(pl.col(total.times).abs())
    each = pl.when(pl.Series(derived)).then(pl.col(name).abs()) / divisor
    return frame.with_columns(pl.coalesce(total.of, each), pl.Series(DERIVED, derived))


def ends_in_a_sum(frame: pl.DataFrame, total: Total) -> bool:
    """Without a unit value to give it away, a row of totals under any label would pass for data."""
    columns = [frame[name].cast(pl.Float64).to_numpy() for name in (total.times, total.column.name)]
    return frame.height > 2 and all(
        min(abs(each[-1] - each[:-1].sum()), abs(each[-1] - np.abs(each[:-1]).sum())) < _TOTAL_SLACK for each in columns
    )


def as_compared(frame: pl.DataFrame, total: Total, key: Sequence[str]) -> pl.DataFrame:
    """For the check that rows agree: unit values that differ only by the rounding of their totals become equal."""
    unit, count = pl.col(total.of), pl.col(total.times).abs()
    in_whole_dollars = (pl.col(total.column.name) == pl.col(total.column.name).floor()).all()
    surest = unit.sort_by(DERIVED, -count).drop_nulls().first().over(key)
    gap = (unit - surest).abs().cast(pl.Float64) * count.cast(pl.Float64)
    agrees = pl.col(DERIVED) & (gap <= pl.when(in_whole_dollars).then(_TOTAL_SLACK).otherwise(2 * _UNIT_SLACK))
    return frame.with_columns(pl.when(agrees).then(surest).otherwise(unit).alias(total.of))


def with_exact_totals(frame: pl.DataFrame, total: Total) -> pl.DataFrame:
    """Where the division left a remainder, one unit gets a row of its own and carries it.

    $100 for 3 becomes 2 at 33.333333333333333333 and 1 at 33.333333333333333334, which the rules add up to $100.
    """
    unit, count, amount = pl.col(total.of), pl.col(total.times), pl.col(total.column.name).abs()
    inexact = pl.col(DERIVED) & (count.abs() > 1) & (count.abs() * pl.when(DERIVED).then(unit) != amount)
    if (split := frame.filter(inexact)).height:
        one = pl.when(count < 0).then(pl.lit(-1, DECIMAL)).otherwise(pl.lit(1, DECIMAL))
        last = split.with_columns(one.alias(total.times), (amount - (count - one).abs() * unit).alias(total.of))
        rest = frame.with_columns(pl.when(inexact).then(count - one).otherwise(count).alias(total.times))
        frame = pl.concat([rest, last]).sort(ROW, maintain_order=True)
    return frame.drop(DERIVED, total.column.name)
