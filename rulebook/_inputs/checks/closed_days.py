"""A panel's dates on which the market was shut. They are no days of risk, unless something that is held moves."""

from collections.abc import Collection
from dataclasses import replace
from datetime import date

import numpy as np
import polars as pl

from interpreter.functions.panels import fill_forward, parts_of
from interpreter.runtime.inputs import PanelData
from rulebook._rules.tables.business_days import Calendar
from rulebook._words import alarm, counted, first_few, routine

# A year that the calendar does not list is slow to look up, and one so long before the first day is not worth it.
_YEARS_BEFORE = 3


def on_open_days(
    panel: PanelData, calendar: Calendar, held: Collection[str] | None, span: tuple[date, date] | None, last_dates: int
) -> tuple[PanelData, list[str]]:
    """What is said is said only of the `last_dates` before each day of the `span`."""
    days, since = panel.dates.to_numpy(), span[0].year - _YEARS_BEFORE if span else 1
    years = np.unique(days.astype("datetime64[Y]").astype(np.int64)) + 1970
    closed = [day for year in years[years >= since].tolist() for day in calendar.holidays(year)]
    shut = np.flatnonzero(~np.is_busday(days, holidays=closed))
    if not len(shut):
        return panel, []
    dates, keys = days.tolist(), panel.keys.to_list()
    lines = [line for line, key in enumerate(keys) if key in (held or ())] or list(range(len(keys)))
    moves = np.empty((len(lines), len(shut)), bool)
    for part in parts_of(len(lines), len(dates)):
        fill_forward(seen := panel.observations[lines[part]])
        moves[part] = np.abs(seen[:, shut] / seen[:, np.maximum(shut - 1, 0)] - 1) > 1e-12
    counts = np.asarray(moves.any(axis=0))
    # The first date has no close before it to move from, so it goes as most of the others do.
    counts[0] |= shut[0] == 0 and 2 * counts.sum() >= len(shut)
    kept = np.delete(np.arange(len(dates)), shut[~counts])
    start, end = np.searchsorted(days, np.array(span or (date.min, date.max), "datetime64[D]"))
    earlier = kept[kept < start]
    matters = (shut < end) & (shut >= (earlier[-last_dates] if 0 < last_dates <= len(earlier) else 0))
    notes = []
    for which, is_kept in ((matters & counts, True), (matters & ~counts, False)):
        if which.any():
            listed = f"{counted(int(which.sum()), 'date')} on which {calendar.market} was shut"
            listed += f" ({first_few((str(dates[n]) for n in shut[which]), 3)})"
            movers = first_few((keys[lines[n]] for n in np.flatnonzero(moves[:, which].any(axis=1))), 3)
            note = f"{panel.place} has {listed}. They count, since these move on them: {movers}."
            has_weekends = any(dates[n].weekday() > 4 for n in shut[which])
            passed = routine(f"{panel.place}: passed over {listed}, and nothing that is held moved.")
            notes.append(passed if not is_kept else alarm(note, 0.3) if has_weekends else note)
    return only_on(panel, panel.dates.gather(pl.Series(kept))), notes


def only_on(panel: PanelData, dates: pl.Series) -> PanelData:
    if len(dates) == len(panel.dates):
        return panel
    kept = panel.dates.is_in(dates.implode()).to_numpy()
    return replace(panel, dates=dates, observations=panel.observations.compress(kept, axis=1))
