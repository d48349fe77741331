"""Functions of a panel: observations, such as closing prices, by key and date."""

import numpy as np
import polars as pl

from interpreter.columns.kernels import once_per_value
from interpreter.columns.storage import Scaled, Storage, gather
from interpreter.runtime import arithmetic
from interpreter.runtime import flags as fl
from interpreter.runtime.arithmetic import Floats, whole_numbers
from interpreter.runtime.flags import FaultKind, Flags, Index, Need
from interpreter.runtime.inputs import PanelData, Window, positions_in
from interpreter.runtime.many import Many
from interpreter.runtime.registry import builtin
from interpreter.runtime.rows import Row
from interpreter.runtime.scope import Site
from interpreter.runtime.values import Column


@builtin(
    "panel, date, number -> window",
    says={"window(a, day, n)": "{a}, on as many dates before {day} as {n}"},
)
def window(site: Site, source: Window, before: Column, length: Column) -> Window:
    """The last so many dates of the panel before a date. Too few is an error."""
    lengths, flags = whole_numbers(site, length, fl.merge(source.flags, before.flags))
    end = np.searchsorted(source.panel.dates.to_numpy(), before.full.to_numpy())

    def too_few(row: int) -> str:
        found = f"{source.panel.place} has {end[row]:,} dates before {before.at(row)}"
        return f"{found}, and {lengths[row]:,} are needed. Add earlier dates."

    flags = site.fault(flags, end < lengths, FaultKind.REFUSED, too_few)
    start = np.where(fl.sound(flags, source.size), end - lengths, end)
    return Window.between(source.panel, start, end, flags)


@builtin(
    "panel, date, number -> window",
    says={"window_ahead(a, day, n)": "{a}, on the last date before {day} and then on as many more dates as {n}"},
)
def window_ahead(site: Site, source: Window, day: Column, length: Column) -> Window:
    """The panel's last date before a day, and then so many dates from that day on. Until the panel has them all,
    the window is missing."""
    lengths, flags = whole_numbers(site, length, fl.merge(source.flags, day.flags))
    first = np.searchsorted(source.panel.dates.to_numpy(), day.full.to_numpy())
    short = ((first == 0) | (first + lengths > len(source.panel.dates))) & fl.sound(flags, source.size)
    need = Need(description=f"more dates in {source.panel.place}, on both sides of the day")
    flags = fl.merge(flags, site.scope.run.ledger.raise_need(short, need))
    sound = fl.sound(flags, source.size)
    return Window.between(source.panel, (first - 1) * sound, (first + lengths) * sound, flags)


@builtin("window -> date", says={"last_date(a)": "the last date of {a}"})
def last_date(site: Site, span: Window) -> Column:
    """The newest date of a window."""
    dates = pl.concat([pl.Series([None], dtype=pl.Date), span.panel.dates])
    return Column(gather(dates, span.end), size=span.size, flags=span.flags)


@builtin("window, text -> number", says={"blanks(a, key)": "the number of dates in {a} with nothing for {key}"})
def blanks(site: Site, span: Window, key: Column) -> Column:
    """On how many dates of the window the key has no observation."""
    seen = span.panel.running_count

    def counted(keys: Storage, size: int, start: Index, end: Index) -> Storage:
        lines = positions_in(span.panel.keys, Column(keys, size=size))
        return Scaled(end - start - (seen[lines, end] - seen[lines, start]))

    if len(span.which) == 1:
        start, end = span.starts[span.which], span.ends[span.which]
        counts = once_per_value(lambda keys: counted(keys, keys.length, start, end), key.storage)
    else:
        counts = counted(key.storage, key.size, span.start, span.end)
    return Column(counts, size=span.size, flags=fl.merge(span.flags, key.flags))


def _weights(span: Window, weights: Many) -> tuple[Index, Floats, Flags]:
    """Each weight's line in the panel, or -1, and its amount."""
    assert isinstance(weights.items, Row)
    keys, amounts = weights.items.field("key"), weights.items.field("weight")
    assert isinstance(keys, Column) and isinstance(amounts, Column)
    row_flags = fl.fold(fl.merge(keys.flags, amounts.flags), weights.owners, weights.size)
    flags = fl.merge(span.flags, fl.within(weights.flags, row_flags))
    return positions_in(span.panel.keys, keys), arithmetic.to_floats(amounts), flags


@builtin(
    "window, weights -> series of money",
    says={"weighted_returns(a, weights)": "the gain or loss on each date of {a} from holding {weights}"},
)
def weighted_returns(site: Site, span: Window, weights: Many) -> Many:
    """For each date of the window but the first, the sum of weight times simple return over a table of
    `{key, weight}`, to 15 digits. A blank repeats the observation before it in the window, and a key's returns are
    0 until its first."""
    lines, amounts, flags = _weights(span, weights)
    starts, ends = span.start, span.end
    series = [np.zeros(0)] * span.size
    if len(sound := np.flatnonzero(fl.sound(flags, span.size) & (ends > starts + 1))):
        first = int(starts[sound].min())
        observations, lines = _block(span.panel, lines, first, int(ends[sound].max()))
        returns = _simple_returns(observations)
    # One product per owner, and none by BLAS, so that a result depends on neither the batch nor the threads.
    for owner in sound:
        own = slice(weights.offsets[owner], weights.offsets[owner + 1])
        start, end = starts[owner] - first, ends[owner] - first
        matrix = returns[lines[own], start : end - 1]
        if len(late := np.flatnonzero(np.isnan(observations[lines[own], start]))):
            # The first observation in the window has nothing before it there.
            matrix[late, np.argmax(~np.isnan(observations[lines[own][late], start + 1 : end]), axis=1)] = 0
        series[owner] = np.einsum("k,kd->d", amounts[own], matrix)
    owners = np.repeat(np.arange(span.size), [len(each) for each in series])
    per_item = Site(site.scope.inner(owners), site.node)
    items = arithmetic.from_floats(per_item, np.concatenate([np.zeros(0), *series]), None)
    return Many.grouped(owners, items, span.size, flags)


@builtin(
    "window, weights -> money",
    says={"weighted_change(a, weights)": "the gain or loss across {a} from holding {weights}"},
)
def weighted_change(site: Site, span: Window, weights: Many) -> Column:
    """The sum of weight times simple return from the first date of the window to its last, over a table of
    `{key, weight}`, to 15 digits. A blank repeats the panel's observation before it. A key with no observation by
    the first date has a return of 0."""
    lines, amounts, flags = _weights(span, weights)
    first, last = (_latest(span.panel, lines, each.take(weights.owners)) for each in (span.start + 1, span.end))
    with np.errstate(all="ignore"):
        returns = last / first - 1
    totals = np.bincount(weights.owners, amounts * np.where(np.isnan(returns), 0.0, returns), span.size)
    return arithmetic.from_floats(site, totals.astype(float), flags)


def _latest(panel: PanelData, lines: Index, ends: Index) -> Floats:
    """For each line, its last observation before an end, or NaN."""
    observations, firsts = panel.observed
    counts = panel.running_count[lines, np.minimum(ends, len(panel.dates))]
    return observations[np.where(counts > 0, firsts[lines] + counts, 0)]


def _block(panel: PanelData, lines: Index, start: int, end: int) -> tuple[Floats, Index]:
    """The observations of the lines in use, and each line's place among them. An unknown key has a blank line."""
    in_use = np.zeros(len(panel.keys) + 1, bool)
    in_use[lines], in_use[-1] = True, True
    known = panel.observations[np.flatnonzero(in_use[:-1]), start:end]
    return np.concatenate([known, np.full((1, end - start), np.nan)]), (np.cumsum(in_use) - 1)[lines]


def fill_forward(observations: Floats) -> None:
    """Each blank takes the observation before it on its line, if there is one."""
    gappy = np.flatnonzero(np.isnan(observations).any(axis=1))
    dates = np.where(np.isnan(observations[gappy]), 0, np.arange(observations.shape[1]))
    observations[gappy] = np.take_along_axis(observations[gappy], np.maximum.accumulate(dates, axis=1), axis=1)


def _simple_returns(observations: Floats) -> Floats:
    filled = observations.copy()
    fill_forward(filled)
    with np.errstate(all="ignore"):
        returns = filled[:, 1:] / filled[:, :-1] - 1
    returns[np.isnan(returns)] = 0.0
    return returns
