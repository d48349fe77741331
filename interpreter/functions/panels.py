"""Functions of a panel: observations, such as closing prices, by key and date."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from itertools import chain, groupby

import numpy as np
import polars as pl

from interpreter.columns.indexes import spread
from interpreter.columns.kernels import once_per_value
from interpreter.columns.storage import Coded, Scaled, Storage, gather, is_set_at
from interpreter.runtime import arithmetic
from interpreter.runtime import flags as fl
from interpreter.runtime.arithmetic import Floats, whole_numbers
from interpreter.runtime.flags import FaultKind, Flags, Index, Mask, Need
from interpreter.runtime.inputs import PanelData, Window, positions_in
from interpreter.runtime.many import Many
from interpreter.runtime.registry import builtin
from interpreter.runtime.rows import Row
from interpreter.runtime.scope import Site
from interpreter.runtime.values import Column

# So many observations are worked on at a time, which bounds the memory that a large panel needs beside itself.
_CELLS_AT_A_TIME = 1 << 18
# Owners whose windows start this close together share one pass over the returns.
_NEIGHBOURS = 8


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
    panel = span.panel

    def counted(keys: Storage, size: int, start: Index, end: Index) -> Storage:
        lines = panel.gappy[positions_in(panel.keys, Column(keys, size=size))]
        return Scaled((panel.running_blanks[lines, end] - panel.running_blanks[lines, start]).astype(np.int64))

    if len(span.which) == 1:
        start, end = span.starts[span.which], span.ends[span.which]
        counts = once_per_value(lambda keys: counted(keys, keys.length, start, end), key.storage)
    elif isinstance(coded := key.storage, Coded) and not is_set_at(_has_blanks(panel, coded.values), coded.codes):
        counts = Scaled(np.zeros(1, np.int64))
    else:
        counts = counted(key.storage, key.size, span.start, span.end)
    return Column(counts, size=span.size, flags=fl.merge(span.flags, key.flags))


def _has_blanks(panel: PanelData, keys: Storage) -> Mask:
    return panel.gappy[positions_in(panel.keys, Column(keys, size=keys.length))] > 0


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
    sound = np.flatnonzero(fl.sound(flags, span.size) & (ends > starts + 1))
    if len(sound) < _NEIGHBOURS:
        for owner in sound.tolist():
            own = slice(weights.offsets[owner], weights.offsets[owner + 1])
            series[owner] = _product(span.panel, lines[own], amounts[own], starts[owner], ends[owner])
    else:
        first = int(starts[sound].min())
        observations, lines = _block(span.panel, lines, first, int(ends[sound].max()))
        for owner, product in _products(observations, lines, amounts, weights, sound, starts - first, ends - first):
            series[owner] = product
    owners = np.repeat(np.arange(span.size), [len(each) for each in series])
    per_item = Site(site.scope.inner(owners), site.node)
    items = arithmetic.from_floats(per_item, np.concatenate([np.zeros(0), *series]), None)
    return Many.grouped(owners, items, span.size, flags)


def _product(panel: PanelData, lines: Index, amounts: Floats, start: int, end: int) -> Floats:
    """Every road to a product adds the same terms in the same order, and none is by BLAS, so that a result depends
    on neither the batch nor the threads."""
    total: Floats | None = None
    kept = _kept_returns(panel, start, end) if 2 * len(lines) > len(panel.keys) else None
    # NumPy adds up a single column in an order of its own.
    for part in parts_of(len(lines), end - start) if end > start + 2 else [slice(None)]:
        own = amounts[part]
        returns = _simple_returns(_observations(panel, lines[part], start, end)) if kept is None else kept[lines[part]]
        if total is not None:
            own, returns = np.append(1.0, own), np.vstack([total, returns])
        total = np.einsum("k,kd->d", own, returns)
    return np.zeros(end - start - 1) if total is None else total


def _kept_returns(panel: PanelData, start: int, end: int) -> Floats | None:
    """Those of every line, and last those of an unknown key. None if they would take much room."""
    if len(panel.keys) * (end - start) > 8 * _CELLS_AT_A_TIME:
        return None
    if (kept := panel.last_returns) is None or kept[:2] != (start, end):
        every = np.append(np.arange(len(panel.keys)), -1)
        kept = panel.last_returns = start, end, _simple_returns(_observations(panel, every, start, end))
    return kept[2]


def _products(
    observations: Floats, lines: Index, amounts: Floats, weights: Many, owners: Index, starts: Index, ends: Index
) -> Iterator[tuple[int, Floats]]:
    """The same for many owners, who share the work on the returns."""
    returns, dense = np.empty((len(observations), observations.shape[1] - 1)), list[int]()

    def worked_out(part: slice) -> tuple[bool, Mask]:
        returns[part] = own = _simple_returns(observations[part])
        return bool(np.isfinite(own.sum())), np.isnan(observations[part].min(axis=0, initial=0))

    with ThreadPoolExecutor(pl.thread_pool_size()) as pool:
        found = list(pool.map(worked_out, parts_of(*observations.shape) or [slice(0)]))
    is_finite, has_blanks = all(each for each, _ in found), np.any([each for _, each in found], axis=0)
    for owner in owners[np.argsort(starts[owners], kind="stable")].tolist():
        own, start, end = slice(weights.offsets[owner], weights.offsets[owner + 1]), starts[owner], ends[owner]
        held = lines[own]
        late = np.flatnonzero(np.isnan(observations[held, start])) if has_blanks[start] else held[:0]
        # One who holds most lines, in their order, can take the rest at a weight of nothing, and needs no copy.
        is_most = 2 * len(held) > len(returns) and (held[1:] > held[:-1]).all()
        if is_most and is_finite and not len(late) and end - start > _NEIGHBOURS:
            dense.append(owner)
            continue
        matrix = returns[held, start : end - 1]
        if len(late):
            # The first observation in the window has nothing before it there.
            matrix[late, np.argmax(~np.isnan(observations[held[late], start + 1 : end]), axis=1)] = 0
        yield owner, np.einsum("k,kd->d", amounts[own], matrix)

    def together(group: list[int]) -> list[tuple[int, Floats]]:
        table, first = np.zeros((len(returns), len(group))), starts[group[0]]
        for column, owner in enumerate(group):
            own = slice(weights.offsets[owner], weights.offsets[owner + 1])
            table[lines[own], column] = amounts[own]
        products = np.einsum("ko,kd->od", table, returns[:, first : ends[group].max() - 1])
        return [(o, each[starts[o] - first : ends[o] - first - 1]) for o, each in zip(group, products, strict=True)]

    with ThreadPoolExecutor(pl.thread_pool_size()) as pool:
        groups = [list(near) for _, near in groupby(dense, lambda owner: starts[owner] // _NEIGHBOURS)]
        yield from chain.from_iterable(pool.map(together, groups))


@builtin(
    "window, weights -> money",
    says={"weighted_change(a, weights)": "the gain or loss across {a} from holding {weights}"},
)
def weighted_change(site: Site, span: Window, weights: Many) -> Column:
    """The sum of weight times simple return from the first date of the window to its last, over a table of
    `{key, weight}`, to 15 digits. A blank repeats the panel's observation before it. A key with no observation by
    the first date has a return of 0."""
    lines, amounts, flags = _weights(span, weights)
    if len(span.starts) * (len(span.panel.keys) + 1) < 2 * len(lines):
        # Most keys are held in most windows, and their observations lie closer together by key than by owner.
        every = np.arange(-1, len(span.panel.keys))[:, None]
        table = _changes(span.panel, every, span.starts, span.ends).T.ravel()
        returns = table.take(np.repeat(spread(span.which, span.size) * len(every) + 1, weights.counts) + lines)
    else:
        returns = _changes(span.panel, lines, span.start.take(weights.owners), span.end.take(weights.owners))
    totals = np.bincount(weights.owners, amounts * returns, span.size)
    return arithmetic.from_floats(site, totals.astype(float), flags)


def _changes(panel: PanelData, lines: Index, starts: Index, ends: Index) -> Floats:
    """Each line's simple return across a window, or 0."""
    with np.errstate(all="ignore"):
        returns = _latest(panel, lines, ends) / _latest(panel, lines, starts + 1) - 1
    returns[np.isnan(returns)] = 0
    return returns


def _latest(panel: PanelData, lines: Index, ends: Index) -> Floats:
    """For each line, its last observation before an end, or NaN."""
    lines, dates = np.broadcast_arrays(lines, np.minimum(ends, len(panel.dates)) - 1)
    if not panel.observations.size:
        return np.full(lines.shape, np.nan)
    found: Floats = panel.observations.take(lines * len(panel.dates) + dates, mode="clip")
    is_nowhere = (lines < 0) | (dates < 0)
    if (blank := np.isnan(found) & ~is_nowhere).any():
        gappy = lines[blank]
        found[blank] = panel.observations[gappy, panel.last_observed[panel.gappy[gappy] - 1, dates[blank]]]
    found[is_nowhere] = np.nan
    return found


def _observations(panel: PanelData, lines: Index, start: int, end: int) -> Floats:
    """An unknown key has a blank line."""
    if not len(panel.keys):
        return np.full((len(lines), end - start), np.nan)
    found: Floats = panel.observations[lines, start:end]
    found[lines < 0] = np.nan
    return found


def _block(panel: PanelData, lines: Index, start: int, end: int) -> tuple[Floats, Index]:
    """The observations of the lines in use, or of all if that is most, and each line's place among them."""
    in_use = np.zeros(len(panel.keys) + 1, bool)
    in_use[lines] = True
    if not in_use[-1] and 2 * in_use.sum() > len(in_use):
        return panel.observations[:, start:end], lines
    used = np.flatnonzero(in_use)
    return _observations(panel, np.where(used < len(panel.keys), used, -1), start, end), (np.cumsum(in_use) - 1)[lines]


def parts_of(lines: int, dates: int) -> list[slice]:
    step = _CELLS_AT_A_TIME // (dates + 1) + 1
    return [slice(start, start + step) for start in range(0, lines, step)]


def fill_forward(observations: Floats) -> None:
    """Each blank takes the observation before it on its line, if there is one."""
    if not len(gappy := np.flatnonzero(np.isnan(observations).any(axis=1))):
        return
    dates = np.where(np.isnan(observations[gappy]), 0, np.arange(observations.shape[1]))
    observations[gappy] = np.take_along_axis(observations[gappy], np.maximum.accumulate(dates, axis=1), axis=1)


def _simple_returns(observations: Floats) -> Floats:
    with np.errstate(all="ignore"):
        returns = observations[:, 1:] / observations[:, :-1]
        if np.isnan(returns.min(initial=0)):
            filled = observations[gappy := np.flatnonzero(np.isnan(returns.min(axis=1)))]
            fill_forward(filled)
            ratios = filled[:, 1:] / filled[:, :-1]
            returns[gappy] = np.where(np.isnan(ratios), 1, ratios)
    returns -= 1
    return returns
