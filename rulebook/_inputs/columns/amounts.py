"""Amounts given in another form: unsigned, beside a column for the side; or as a total in place of a unit value."""

from collections.abc import Sequence

import numpy as np
import polars as pl

from interpreter.runtime.arithmetic import SAFE_LIMIT
from interpreter.runtime.values import DECIMAL
from rulebook._errors import InputError
from rulebook._inputs.cells.parsing import as_text, read_cells
from rulebook._inputs.columns.bad_cells import refuse_bad_cells
from rulebook._inputs.columns.units import accept_option, is_accepted, scale_option
from rulebook._inputs.file_options import Reading
from rulebook._inputs.forms import ROW
from rulebook._inputs.tables.headings import Matching, map_option
from rulebook._rules.tables.columns import ColumnSpec
from rulebook._rules.tables.declarations import Sign, Total

# Marks the rows whose unit value was worked out from their total.
DERIVED = "_derived"
_ROWS_SAMPLED = 1000
# How far a total may be from count times unit value: the value may be rounded to a cent, the total to a dollar.
_RELATIVE_SLACK, _UNIT_SLACK, _TOTAL_SLACK = 0.001, 0.005, 1.0


def refuse_unread_side(matching: Matching, table: str, sign: Sign, reading: Reading) -> None:
    """Left unread, such a column would turn every negative amount into a positive one."""
    name, amounts = sign.column.name, matching.found.get(sign.of[0])
    if name in matching.found or name in matching.chosen or amounts is None or sign.of[0] in reading.scales:
        return
    for cells in matching.unused[:_ROWS_SAMPLED]:
        if cells.dtype.is_numeric() or is_accepted(cells.name or "(blank)", reading):
            continue
        if read_cells(cells.head(_ROWS_SAMPLED), sign.column)[1]:
            continue
        sides, faults = read_cells(cells, sign.column)
        if (
            not faults
            and (is_negative := (sides == sign.negative).fill_null(False)).any()
            and not _has_negatives(amounts)
        ):
            words = "|".join(as_text(cells.filter(is_negative)).unique(maintain_order=True))
            negate = scale_option(table, sign.of[0], "-1", f"{cells.name}={words}")
            cure = negate if sides.has_nulls() else map_option(name, cells.name)
            cure = cure if cells.name else f"it the heading `{name}`"
            raise InputError(
                f"{matching.raw.label}: `{cells.name}` seems to say which rows are {sign.negative}. "
                f"If it does, give {cure}; if not, give {accept_option(cells.name)}."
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


def with_unit_values(frame: pl.DataFrame, matching: Matching, table: str, total: Total) -> pl.DataFrame:
    """Fills the blank unit values. A total may be unsigned, but may not contradict the sign of its count."""
    name = total.column.name
    if total.of not in frame.columns:
        frame = frame.with_columns(pl.lit(None, DECIMAL).alias(total.of))
    amount, count, unit = (frame[each].cast(pl.Float64).to_numpy() for each in (name, total.times, total.of))
    slack = np.abs(amount) * _RELATIVE_SLACK + np.abs(count) * _UNIT_SLACK + _TOTAL_SLACK
    if len(rows := np.flatnonzero(np.abs(np.abs(amount) - np.abs(count * unit)) > slack)):
        theirs, ours = matching.found[name].name, matching.found[total.of].name
        cure = f"Say which to use, with {map_option(name, theirs)} or {map_option(total.of, ours)}."
        with np.errstate(all="ignore"):
            power = np.log10(abs(amount[rows[0]] / (count[rows[0]] * unit[rows[0]])))
        if abs(abs(power) - 2) < 0.001:
            cure = f"`{ours}` seems to be in another unit. To go by the total, give {map_option(name, theirs)}."
        elif min(abs(power + 3), abs(power + 6)) < 0.05 and len(rows) * 2 > frame.height:
            cure = f"`{theirs}` seems to be scaled. To go by `{ours}`, give {map_option(total.of, ours)}."
        raise InputError(
            f"{matching.raw.label}: `{matching.found[total.times].name}` times `{ours}` is not `{theirs}` on "
            f"{matching.raw.positions(rows, matching.names)}: the first is {count[rows[0]] * unit[rows[0]]:,.2f} "
            f"against {amount[rows[0]]:,.2f}. {cure}"
        )
    derived = np.isnan(unit) & ~np.isnan(amount)
    faults = [
        ((amount < 0) & (count > 0), f"is negative, and `{total.times}` is positive"),
        (derived & (np.abs(amount) > np.abs(count) * SAFE_LIMIT), f"cannot be shared out over its `{total.times}`"),
    ]
    if name in matching.found:
        negate = scale_option(table, total.times, "-1", f"{matching.found[name].name}<0")
        cures = (
            [f"Or, if its sign is the row's, give {negate}."] if faults[0][0].any() and not (count < 0).any() else []
        )
        bad = [(matching.found[name], [(pl.Series(mask), why) for mask, why in faults])]
        refuse_bad_cells(matching.raw, bad, matching.names, cures)
    divisor = pl.when(pl.col(total.times) == 0).then(pl.lit(1, DECIMAL)).otherwise(pl.col(total.times).abs())
    each = pl.when(pl.Series(derived)).then(pl.col(name).abs()) / divisor
    return frame.with_columns(pl.coalesce(total.of, each), pl.Series(DERIVED, derived))


def first_sum(frame: pl.DataFrame, total: Total) -> int | None:
    """Without a unit value to give it away, a row of totals under any label would pass for data."""
    is_sum = frame[DERIVED].to_numpy() & (np.arange(frame.height) > 1)
    for each in (frame[name].cast(pl.Float64).fill_null(0).to_numpy() for name in (total.times, total.column.name)):
        gaps = (np.abs(2 * each - np.cumsum(each)), np.abs(each + np.abs(each) - np.cumsum(np.abs(each))))
        is_sum &= (np.minimum(*gaps) < _TOTAL_SLACK) & (each != 0)
    return int(is_sum.argmax()) if is_sum.any() else None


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
