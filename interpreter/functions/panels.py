"""Functions of a panel: observations, such as closing prices, by key and date."""

from functools import lru_cache

import numpy as np
import polars as pl

from interpreter.functions.registry import builtin, whole_numbers
from interpreter.runtime import arithmetic
from interpreter.runtime import flags as fl
from interpreter.runtime.arithmetic import Floats
from interpreter.runtime.flags import FaultKind
from interpreter.runtime.inputs import Window, positions_in
from interpreter.runtime.scope import Site
from interpreter.runtime.values import DECIMAL, Column, Many, Row, gather


@builtin("panel, date, number -> window")
def window(site: Site, source: Window, before: Column, length: Column) -> Window:
    """The last so many dates of the panel before a date. Too few is an error."""
    lengths, flags = whole_numbers(site, length, fl.merge(source.flags, before.flags))
    end = np.searchsorted(source.panel.dates.to_numpy(), before.full.to_numpy())

    def too_few(row: int) -> str:
        found = f"{source.panel.place} has {end[row]:,} dates before {before.at(row)}"
        return f"{found}, and {lengths[row]:,} are needed. Add earlier dates."

    flags = site.fault(flags, end < lengths, FaultKind.REFUSED, too_few)
    start = np.where(fl.sound(flags, source.size), end - lengths, end)
    return Window(source.panel, start, end, size=source.size, flags=flags)


@builtin("window -> date")
def last_date(site: Site, span: Window) -> Column:
    """The newest date of a window."""
    dates = pl.concat([pl.Series([None], dtype=pl.Date), span.panel.dates])
    return Column(gather(dates, span.end), size=span.size, flags=span.flags)


@builtin("window, text -> number")
def blanks(site: Site, span: Window, key: Column) -> Column:
    """On how many dates of the window the key has no observation."""
    lines, seen = positions_in(span.panel.keys, key), span.panel.running_count
    counts = span.end - span.start - (seen[lines, span.end] - seen[lines, span.start])
    return Column(pl.Series(counts).cast(DECIMAL), size=span.size, flags=fl.merge(span.flags, key.flags))


@builtin("window, weights -> series of money")
def weighted_returns(site: Site, span: Window, weights: Many) -> Many:
    """For each date of the window but the first, the sum of weight times simple return over a table of
    `{key, weight}`, to 15 digits. A blank repeats the observation before it in the window, and a key's returns are
    0 until its first."""
    assert isinstance(weights.items, Row)
    keys, amounts = weights.items.field("key"), weights.items.field("weight")
    assert isinstance(keys, Column) and isinstance(amounts, Column)
    row_flags = fl.fold(fl.merge(keys.flags, amounts.flags), weights.owners, weights.size)
    flags = fl.merge(span.flags, weights.flags, row_flags)
    lines, numbers = positions_in(span.panel.keys, keys), arithmetic.to_floats(amounts)
    used, lines = np.unique(lines, return_inverse=True)

    @lru_cache(maxsize=1)
    def returns(start: int, end: int) -> Floats:
        return _simple_returns(np.where(used[:, None] < 0, np.nan, _observations(span, used, start, end)))

    series = [np.zeros(0)] * span.size
    sound = np.flatnonzero(fl.sound(flags, span.size))
    # One product per owner, so that a result never depends on what else is in the batch.
    for owner in sound[np.argsort(span.end[sound], kind="stable")]:
        own = slice(weights.offsets[owner], weights.offsets[owner + 1])
        series[owner] = numbers[own] @ returns(span.start[owner], span.end[owner])[lines[own]]
    owners = np.repeat(np.arange(span.size), [len(each) for each in series])
    per_item = Site(site.scope.inner(owners), site.node)
    items = arithmetic.from_floats(per_item, np.concatenate([np.zeros(0), *series]), None)
    return Many.grouped(owners, items, span.size, flags)


def _observations(span: Window, lines: fl.Index, start: int, end: int) -> Floats:
    if not len(span.panel.keys):
        return np.full((len(lines), end - start), np.nan)
    return span.panel.observations[lines, start:end]


def _simple_returns(observations: Floats) -> Floats:
    latest = np.maximum.accumulate(np.where(np.isnan(observations), 0, np.arange(observations.shape[1])), axis=1)
    filled = np.take_along_axis(observations, latest, axis=1)
    with np.errstate(all="ignore"):
        returns = filled[:, 1:] / filled[:, :-1] - 1
    return np.where(np.isnan(returns), 0.0, returns)
