"""How each operation's result moves with its operands, for an evaluation that keeps a tape.

A threshold is taken not to be crossed, and rounding to change nothing.
"""

from collections.abc import Callable, Iterator
from copy import copy
from typing import cast

import numpy as np

from interpreter.columns.indexes import Index, identity
from interpreter.columns.tape import Floats, Link, Tape
from interpreter.functions.aggregates import items_of
from interpreter.functions.panels import _latest, _observations, _simple_returns, _weights
from interpreter.runtime.arithmetic import to_floats
from interpreter.runtime.inputs import Window
from interpreter.runtime.many import Many
from interpreter.runtime.rows import Row
from interpreter.runtime.values import Column, Value

# An operand, and what turns the weights of the result's numbers into those of the operand's.
Slope = tuple[Column, Callable[[Floats], Floats]]
Slopes = Iterator[Slope]


def new_tape(table: str, column: str) -> Tape:
    return Tape(table, column, _follow)


def _follow(tape: Tape, operation: str, result: Value, *operands: Value) -> Value:
    if operation not in SLOPES or not any(map(_is_followed, operands)):
        return result
    with np.errstate(all="ignore"):
        slopes = list(SLOPES[operation](result, *operands))
    links: list[Link] = [(operand.entries, back) for operand, back in slopes if operand.entries is not None]
    numbers = items_of(result) if isinstance(result, Many) else result
    assert isinstance(numbers, Column)
    numbers = Column(numbers.storage, size=numbers.size, flags=numbers.flags, entries=tape.add(numbers.size, links))
    if isinstance(result := copy(result), Many):
        result.items = numbers
    return result if isinstance(result, Many) else numbers


def _is_followed(value: Value) -> bool:
    numbers = value.items if isinstance(value, Many) else value
    # Weights are the only rows that an operation works on.
    numbers = numbers.field("weight") if isinstance(numbers, Row) else numbers
    return isinstance(numbers, Column) and numbers.entries is not None


def _times(operand: Column, slope: Floats | float, owners: Index | None = None) -> Slope:
    return operand, lambda weights: (weights if owners is None else weights[owners]) * slope


def _each(*slopes: Callable[..., Floats | float]) -> Callable[..., Slopes]:
    """An operation on each row by itself. A slope for each operand takes the result and the operands, as floats."""

    def found(result: Column, *operands: Column) -> Slopes:
        numbers = [to_floats(each) for each in (result, *operands[: len(slopes)])]
        yield from (_times(operand, slope(*numbers)) for operand, slope in zip(operands, slopes, strict=False))

    return found


def _sum(result: Column, series: Many) -> Slopes:
    yield _times(items_of(series), 1, series.owners)


def _picked(result: Column, *operands: Column | Many) -> Slopes:
    """The result is one of the operands. Equal items of a series share it; of equal legs, the first has it."""
    best, open_rows = to_floats(result), np.ones(result.size, bool)
    for operand in operands:
        if isinstance(operand, Many):
            won = to_floats(items_of(operand)) == best[operand.owners]
            ties = np.bincount(operand.owners, won, result.size)
            yield _times(items_of(operand), won / ties[operand.owners], operand.owners)
            open_rows = ties == 0
        else:
            won = open_rows & (to_floats(operand) == best)
            yield _times(operand, won.astype(float))
            open_rows = open_rows & ~won


def _changes(result: Many, series: Many) -> Slopes:
    items = items_of(series)
    later = np.flatnonzero(identity(items.size) > np.repeat(series.offsets[:-1], series.counts))
    yield from (_times(items.take(later), 1), _times(items.take(later - 1), -1))


def _rolling_max(result: Many, series: Many, length: Column) -> Slopes:
    items, peaks = to_floats(items_of(series)), to_floats(items_of(result))
    # A peak is the newest item that equals it.
    source = identity(len(items)).copy()
    while (behind := (items[source] < peaks) & (source > 0)).any():
        source[behind] -= 1
    yield _times(items_of(series).take(source), 1)


def _average(result: Column, series: Many, decay: Column | None = None, squares: bool = False) -> Slopes:
    owners, items, mean = series.owners, to_floats(items_of(series)), to_floats(result)[series.owners]
    ages = series.offsets[1:][owners] - 1 - np.arange(len(items))
    decays = np.ones(len(items)) if decay is None else to_floats(decay)[owners]
    weights = decays**ages / np.bincount(owners, decays**ages, series.size)[owners]
    yield _times(items_of(series), weights * (items / mean if squares else 1), owners)
    if decay is not None:
        apart = (items**2 - mean**2) / (2 * mean) if squares else items - mean
        yield _times(decay, np.bincount(owners, weights * ages / decays * apart, series.size).astype(float))


def _amounts(weights: Many) -> Column:
    return cast(Column, cast(Row, weights.items).field("weight"))


def _weighted_returns(result: Many, span: Window, weights: Many) -> Slopes:
    lines = _weights(span, weights)[0]

    def backwards(of_dates: Floats) -> Floats:
        found = np.zeros(len(lines))
        for owner in np.flatnonzero(result.counts):
            own, dates = (slice(each.offsets[owner], each.offsets[owner + 1]) for each in (weights, result))
            if owner not in returns:
                start, end = int(span.start[owner]), int(span.end[owner])
                returns[owner] = _simple_returns(_observations(span.panel, lines[own], start, end))
            found[own] = np.einsum("kd,d->k", returns[owner], of_dates[dates])
        return found

    returns: dict[object, Floats] = {}
    yield _amounts(weights), backwards


def _weighted_change(result: Column, span: Window, weights: Many) -> Slopes:
    lines = _weights(span, weights)[0]
    first, last = (_latest(span.panel, lines, each.take(weights.owners)) for each in (span.start + 1, span.end))
    yield _times(_amounts(weights), last / first - 1, weights.owners)


_UNCHANGED = _each(lambda result, a: 1)
# A built-in that is not here either hands its operands on as they are, or does not move with them.
SLOPES: dict[str, Callable[..., Slopes]] = {
    "+": _each(lambda result, a, b: 1, lambda result, a, b: 1),
    "-": _each(lambda result, a, b: 1, lambda result, a, b: -1),
    "*": _each(lambda result, a, b: b, lambda result, a, b: a),
    "/": _each(lambda result, a, b: 1 / b, lambda result, a, b: -result / b),
    "minus": _each(lambda result, a: -1),
    "abs": _each(lambda result, a: np.sign(a)),
    "sqrt": _each(lambda result, a: 0.5 / result),
    "power": _each(lambda result, a, n: np.where(n == 0, 0, n * a ** (n - 1)), lambda result, a, n: 0),
    "round": _UNCHANGED,
    "cents": _UNCHANGED,
    "whole_cents": _UNCHANGED,
    "sum": _sum,
    "max": _picked,
    "min": _picked,
    "largest": lambda result, series, rank, *default: _picked(result, series, *default),
    "changes": _changes,
    "rolling_max": _rolling_max,
    "ewma": _average,
    "root_mean_square": lambda result, series, decay=None: _average(result, series, decay, squares=True),
    "weighted_returns": _weighted_returns,
    "weighted_change": _weighted_change,
}
