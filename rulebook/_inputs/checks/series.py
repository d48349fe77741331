"""Signs that a panel's series are not what they should be."""

from collections.abc import Collection, Iterator
from datetime import date

import numpy as np
from numpy.typing import NDArray

from interpreter.functions.panels import fill_forward, parts_of
from interpreter.runtime.arithmetic import Floats
from interpreter.runtime.inputs import PanelData
from rulebook._rules.tables.declarations import SeriesChecks
from rulebook._words import alarm, first_few

# How near a move must be to a split's ratio, and how many times the series' usual move.
_LEAST_SLACK, _MOST_SLACK, _TIMES_USUAL = 0.05, 0.09, 8
_MONTH, _YEAR = 31, 365
_STALE = "No new `{value}` on the last {least} dates, so the history may be stale"
_FROZEN = "No new `{value}` on {least} or more dates in a row, which count as days without a move"
_SELDOM = "A new `{value}` on few of the dates, as when weekly values are carried over each day"


def series_warnings(
    panel: PanelData,
    checks: SeriesChecks,
    value: str,
    held: Collection[str] | None,
    span: tuple[date, date] | None,
    is_real: bool,
) -> Iterator[str]:
    """Only what could move a figure: the keys in `held`, on the last dates before each day of the `span`.

    A series that never moves is a fault if it `is_real`. In a worked case it only keeps the arithmetic short.
    """
    days = panel.dates.to_numpy()
    first, end = map(int, np.searchsorted(days, np.array(span, "datetime64[D]"))) if span else (0, len(days))
    start = max(first - checks.last_dates, 0) if checks.last_dates else 0
    line_of = {key: line for line, key in enumerate(panel.keys.to_list()) if held is None or key in held}
    days, lines, keys = days[start:end], list(line_of.values()), list(line_of)
    if len(days) < 2 or not keys:
        return
    if span and checks.gap_days and (age := (span[1] - days[-1].item()).days) > max(_MONTH, checks.gap_days):
        older = f"{age / _YEAR:.1f} years" if age > _YEAR else f"{age} days"
        yield alarm(
            f"{panel.place} ends on {days[-1]}, {older} before {span[1]}, so the figure rests on the market of another "
            "time. Add the dates since, or correct the date.",
            min(age / _YEAR, 1),
        )
    gaps = np.diff(days).astype(np.int64)
    if checks.gap_days and len(gaps) > 3 and (usual := int(np.median(gaps))) > 3:
        yield alarm(
            f"{panel.place} has a date every {usual} days, and each step counts as one day's move. Give daily values."
        )
    elif checks.gap_days and (wide := np.flatnonzero(gaps > checks.gap_days)).size:
        between = first_few((f"{days[n]} and {days[n + 1]}" for n in wide), 2, "; ")
        yield alarm(f"{panel.place} has no dates between {between}. A move across a gap counts as one day's.", 0)
    dates, moves = days.tolist(), list[tuple[float, str]]()
    stalled: dict[str, list[str]] = {_STALE: [], _FROZEN: [], _SELDOM: []}
    for part in parts_of(len(keys), len(days)):
        seen = panel.observations[lines[part], start:end]
        has_begun = ~np.isnan(seen)
        with np.errstate(all="ignore"):
            ratios = _ratios(seen)
            sizes = np.maximum(ratios.max(axis=1), 1 / ratios.min(axis=1))
        moves += _jumps(ratios, sizes, checks, keys[part], dates)
        if checks.stale_dates and len(days) > checks.stale_dates:
            firsts = np.where(has_begun.any(axis=1), has_begun.argmax(axis=1), len(days))
            still = (ratios == 1) & (np.arange(ratios.shape[1]) >= firsts[:, None]) & (is_real | (sizes > 1))[:, None]
            for kind, found in _stalled(still, checks.stale_dates, keys[part], dates):
                stalled[kind].append(found)
    if moves:
        largest = first_few((move for _, move in sorted(moves, key=lambda each: -each[0])), 3)
        what = f"A move in `{value}` that may be an unadjusted split ({len(moves):,}): {largest}."
        yield alarm(what, len(moves) / len(keys))
    for kind, named in stalled.items():
        if named:
            what = kind.format(value=value, least=checks.stale_dates)
            yield alarm(f"{what} ({len(named):,}): {first_few(named)}.", len(named) / len(keys))


def _jumps(
    ratios: Floats, sizes: Floats, checks: SeriesChecks, keys: list[str], days: list[date]
) -> Iterator[tuple[float, str]]:
    least = min(filter(None, (checks.jump, *(each * (1 - _MOST_SLACK) for each in checks.splits))), default=np.inf)
    for line in np.flatnonzero(sizes >= least):
        steps = np.abs(np.log(ratios[line]))
        suspect = steps >= np.log(checks.jump or np.inf) - 1e-12
        # The day's own move comes on top of a split, so a lively series gets more slack.
        unusual = _TIMES_USUAL * np.median(steps)
        for split in checks.splits:
            suspect |= (np.abs(steps - np.log(split)) < np.clip(unusual / 1.5, _LEAST_SLACK, _MOST_SLACK)) & (
                steps > unusual
            )
        if suspect.any():
            at = int((steps * suspect).argmax())
            yield sizes[line], f"{keys[line]} {ratios[line, at] - 1:+,.0%} on {days[at + 1]}"


def _stalled(still: NDArray[np.bool_], least: int, keys: list[str], days: list[date]) -> Iterator[tuple[str, str]]:
    """`still` is true for each step on which a series that has begun does not move."""
    for line in np.flatnonzero(np.count_nonzero(still, axis=1) >= least):
        edges = np.flatnonzero(np.diff(still[line], prepend=False, append=False))
        starts, ends = edges[::2], edges[1::2]
        longest = (ends - starts).argmax()
        if still[line, -least:].all():
            yield _STALE, keys[line]
        elif ends[longest] - starts[longest] >= least:
            yield _FROZEN, f"{keys[line]} from {days[starts[longest]]} to {days[ends[longest]]}"
        elif still[line].mean() > 0.7:
            yield _SELDOM, keys[line]


def _ratios(seen: Floats) -> Floats:
    """Each observation over the one before it, and 1 for a blank or a first. The blanks in `seen` get filled."""
    fill_forward(seen)
    ratios = seen[:, 1:] / seen[:, :-1]
    ratios[~(ratios > 0)] = 1
    return ratios
