"""Signs that a panel's series are not what they should be."""

from collections.abc import Iterator
from datetime import date

import numpy as np

from interpreter.functions.panels import fill_forward
from interpreter.runtime.arithmetic import Floats
from interpreter.runtime.inputs import PanelData
from rulebook._rules.tables.declarations import SeriesChecks
from rulebook._words import first_few


def series_warnings(
    panel: PanelData, checks: SeriesChecks, value: str, held: set[str] | None, before: date | None
) -> Iterator[str]:
    """Only what could move a figure: the keys in `held`, on the last dates `before` the day, if those are given."""
    days = panel.dates.to_numpy()
    end = len(days) if before is None else int(np.searchsorted(days, np.datetime64(before)))
    start = max(end - checks.last_dates, 0) if before and checks.last_dates else 0
    line_of = {key: line for line, key in enumerate(panel.keys.to_list()) if held is None or key in held}
    days, seen, keys = days[start:end], panel.observations[list(line_of.values()), start:end], list(line_of)
    if len(days) < 2 or not keys:
        return
    gaps = np.diff(days).astype(np.int64)
    if checks.gap_days and (wide := np.flatnonzero(gaps > checks.gap_days)).size:
        between = first_few((f"{days[n]} and {days[n + 1]}" for n in wide), 2, "; ")
        yield f"{panel.place} has no dates between {between}. A move across a gap counts as one day's."
    with np.errstate(all="ignore"):
        ratios = _ratios(seen)
        sizes = np.maximum(ratios.max(axis=1), 1 / ratios.min(axis=1))
    if checks.jump and (jumped := np.flatnonzero(sizes >= checks.jump)).size:
        largest_first = jumped[np.argsort(-sizes[jumped], kind="stable")]
        worst = np.abs(np.log(ratios[largest_first])).argmax(axis=1)
        moves = (
            f"{keys[n]} {ratios[n, at] - 1:+,.0%} on {days[at + 1]}" for n, at in zip(largest_first, worst, strict=True)
        )
        yield f"A move in `{value}` that may be an unadjusted split ({len(jumped):,}): {first_few(moves, 3)}."
    if checks.stale_dates and len(days) > checks.stale_dates:
        moving = (sizes > 1) & (ratios[:, -checks.stale_dates :] == 1).all(axis=1)
        if stale := [keys[line] for line in np.flatnonzero(moving)]:
            what = f"No new `{value}` on the last {checks.stale_dates} dates, so the history may be stale"
            yield f"{what} ({len(stale):,}): {first_few(stale)}."


def _ratios(seen: Floats) -> Floats:
    """Each observation over the one before it, and 1 for a blank or a first. The blanks in `seen` get filled."""
    fill_forward(seen)
    ratios = seen[:, 1:] / seen[:, :-1]
    ratios[~(ratios > 0)] = 1
    return ratios
