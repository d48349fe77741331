"""Functions of dates and times."""

from collections.abc import Callable
from datetime import date
from functools import cache

import numpy as np
import polars as pl

from interpreter.columns.kernels import once_per_value
from interpreter.columns.storage import DECIMAL, General
from interpreter.runtime import flags as fl
from interpreter.runtime.arithmetic import whole_numbers
from interpreter.runtime.flags import FaultKind, Flags
from interpreter.runtime.registry import builtin
from interpreter.runtime.scope import Site
from interpreter.runtime.values import Column, to_mask

_FURTHEST = -10_000
_CALENDAR_YEARS = range(1990, 2101)


@builtin("date -> date", says={"month_start(a)": "the first day of the month of {a}"})
def month_start(site: Site, day: Column) -> Column:
    """The first day of the date's month."""
    starts = once_per_value(
        lambda days: General(pl.Series(days.series.to_numpy().astype("datetime64[M]").astype("datetime64[D]"))),
        day.storage,
    )
    return Column(starts, size=day.size, flags=day.flags)


def _numbered(day: Column, part: pl.Series) -> Column:
    return Column(part.cast(DECIMAL), size=day.size, flags=day.flags)


@builtin("date -> number", says={"month_of(a)": "the month number of {a}"})
def month_of(site: Site, day: Column) -> Column:
    """The date's month, from 1 for January."""
    return _numbered(day, day.full.dt.month())


@builtin("date -> number", says={"day_of(a)": "the day of the month of {a}"})
def day_of(site: Site, day: Column) -> Column:
    """The date's day of the month."""
    return _numbered(day, day.full.dt.day())


@builtin("date -> number", says={"weekday_of(a)": "the weekday of {a} counted from Monday as 1"})
def weekday_of(site: Site, day: Column) -> Column:
    """The date's day of the week, from 1 for Monday to 7 for Sunday."""
    return _numbered(day, day.full.dt.weekday())


def _dated(site: Site, dates: pl.Series, flags: Flags, years: range = range(1, 10_000)) -> Column:
    days = dates.to_numpy()
    outside = (days < np.datetime64(date(years[0], 1, 1))) | (days > np.datetime64(date(years[-1], 12, 31)))
    message = f"`{site.text}` falls outside the years {years[0]} to {years[-1]}."
    # Left in, such a date could be moved on past what Polars can hold.
    kept = dates.set(pl.Series(outside), None) if outside.any() else dates
    return Column(kept, size=len(dates), flags=site.fault(flags, outside, FaultKind.OVERFLOW, message))


@builtin(
    "date, number -> date",
    says={"add_days(a, -n)": "the date {n} days before {a}", "add_days(a, n)": "the date {n} days after {a}"},
)
def add_days(site: Site, day: Column, count: Column) -> Column:
    """So many calendar days later, or earlier."""
    counts, flags = whole_numbers(site, count, day.flags, _FURTHEST)
    return _dated(site, pl.Series(day.full.to_numpy() + counts), flags)


@builtin(
    "date, number -> date",
    says={"add_months(a, -n)": "the date {n} months before {a}", "add_months(a, n)": "the date {n} months after {a}"},
)
def add_months(site: Site, day: Column, count: Column) -> Column:
    """So many months later, or earlier. A day that the month lacks becomes its last."""
    counts, flags = whole_numbers(site, count, day.flags, _FURTHEST)
    return _dated(site, day.full.dt.offset_by(pl.Series(counts).cast(pl.String) + "mo"), flags)


@builtin("time, number -> time", says={"add_minutes(a, n)": "the time reached by adding {n}, in minutes, to {a}"})
def add_minutes(site: Site, time: Column, count: Column) -> Column:
    """So many minutes later. It does not wrap at midnight."""
    minutes, flags = whole_numbers(site, count, time.flags, 0)
    return Column(time.full + pl.Series(minutes * 60), size=time.size, flags=flags)


@cache
def _calendar(market: str) -> np.busdaycalendar | None:
    import holidays  # slow to import, and few rules need it

    if market not in holidays.list_supported_financial():
        return None
    return np.busdaycalendar(holidays=sorted(holidays.financial_holidays(market, years=_CALENDAR_YEARS)))


def _by_market(
    site: Site, day: Column, market: Column, flags: Flags, apply: Callable[[np.busdaycalendar], np.ndarray]
) -> tuple[np.ndarray, Flags]:
    flags = _dated(site, day.full, fl.merge(flags, market.flags), _CALENDAR_YEARS).flags
    result = apply(np.busdaycalendar())
    for name in market.data.drop_nulls().unique(maintain_order=True):
        rows = to_mask(market.data == name, market.size)
        if (calendar := _calendar(name)) is None:
            flags = site.fault(flags, rows, FaultKind.LOOKUP_MISS, f'There is no market calendar "{name}".')
        else:
            result = np.where(rows, apply(calendar), result)
    return result, flags


@builtin(
    "date, number, text -> date",
    says={
        "add_business_days(a, 1, market)": "the next {market} business day after {a}",
        "add_business_days(a, -1, market)": "the last {market} business day before {a}",
        "add_business_days(a, -n, market)": "the date {n} business days of {market} before {a}",
        "add_business_days(a, n, market)": "the date {n} business days of {market} after {a}",
    },
)
def add_business_days(site: Site, day: Column, count: Column, market: Column) -> Column:
    """So many open days later, or earlier, on a market's calendar such as "NYSE". The date itself is never counted,
    and a count of 0 is an error."""
    counts, flags = whole_numbers(site, count, day.flags, _FURTHEST)
    flags = site.fault(flags, counts == 0, FaultKind.REFUSED, f"`{site.text}` needs a whole number other than 0.")
    days = day.full.to_numpy()

    def moved(calendar: np.busdaycalendar) -> np.ndarray:
        # From a closed day, the first step lands on the nearest open one.
        later = np.busday_offset(days, counts, "backward", busdaycal=calendar)
        return np.where(counts > 0, later, np.busday_offset(days, counts, "forward", busdaycal=calendar))

    later, flags = _by_market(site, day, market, flags, moved)
    return _dated(site, pl.Series(later), flags, _CALENDAR_YEARS)


@builtin("date, text -> boolean", says={"is_business_day(a, market)": "{a} is a business day of {market}"})
def is_business_day(site: Site, day: Column, market: Column) -> Column:
    """Whether the market is open on the date."""
    days = day.full.to_numpy()
    return Column.of_mask(*_by_market(site, day, market, day.flags, lambda each: np.is_busday(days, busdaycal=each)))
