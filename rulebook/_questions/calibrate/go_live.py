"""The go-live days that the statements allow."""

from collections.abc import Callable, Iterator, Sequence
from datetime import date, timedelta

import numpy as np

from interpreter.runtime.arithmetic import Floats
from rulebook._questions.calibrate.days import Dates, Windows
from rulebook._questions.calibrate.findings import FittedDate
from rulebook._questions.calibrate.line import Line
from rulebook._questions.calibrate.search import ODD, REFUSED
from rulebook._rules.amendment import Amendment
from rulebook._rules.timeline import Timeline

Errors = Callable[[Dates], Floats]
# In squared scatters. A day that fits worse than the best by this much is 100 times less likely.
_ALLOWANCE = 9.2


def windows_of(timeline: Timeline, days: Sequence[date]) -> dict[Amendment, tuple[date, date]]:
    """A window with no known end may run past the last statement."""
    doubts = dict.fromkeys(each for day in days for each in timeline.in_doubt(day) if not each.is_overlay)
    return {
        each: (each.earliest, max(each.latest, days[-1] + timedelta(1)) if each.window_is_open else each.latest)
        for each in doubts
    }


class GoLive:
    """`open` has, for each filing, the first statement days under it that are still possible."""

    def __init__(self, windows: Windows, days: Sequence[date]) -> None:
        self.windows, self.days = windows, days
        self.dates = {filing: filing.effective for filing in windows}
        self.open = {
            filing: sorted({latest, *(day for day in days if earliest <= day < latest)})
            for filing, (earliest, latest) in windows.items()
        }

    def felt_in(self, errors: Errors) -> list[Amendment]:
        return [each for each in self.open if not np.array_equal(*self._either_way(errors, self.dates, each))]

    def _either_way(self, errors: Errors, dates: Dates, filing: Amendment) -> tuple[Floats, Floats]:
        new, old = (np.nan_to_num(errors({**dates, filing: self.open[filing][end]}), nan=REFUSED) for end in (0, -1))
        return new, old

    def starts(self, filings: Sequence[Amendment]) -> Iterator[Dates]:
        yield self.dates
        for filing in filings:
            days = self.open[filing]
            yield from ({**self.dates, filing: day} for day in (days[len(days) // 2], days[0], days[-1]))

    def _errors_by_day(self, line: Line, errors: Errors, dates: Dates, filing: Amendment) -> dict[date, Floats]:
        """A day is under the old rules or the new, so two evaluations serve for every choice."""
        new, old = self._either_way(errors, dates, filing)
        return {day: np.where(line.dates >= day, new, old) for day in self.open[filing]}

    def likeliest(self, line: Line, errors: Errors, dates: Dates, filings: Sequence[Amendment]) -> Dates:
        for filing in filings:
            found = self._errors_by_day(line, errors, dates, filing)
            costs = {day: (np.log1p(abs(each) / 0.01).sum(), abs(day - dates[filing])) for day, each in found.items()}
            dates = {**dates, filing: min(costs, key=lambda day: costs[day])}
        return dates

    def narrow(self, line: Line, errors: Errors, dates: Dates, filings: Sequence[Amendment], scatter: Floats) -> None:
        """An odd day fits neither side, and so counts for neither."""
        for filing in filings:
            found = self._errors_by_day(line, errors, dates, filing)
            costs = {day: np.minimum((each / scatter) ** 2, ODD**2).sum() for day, each in found.items()}
            allowed = [day for day in costs if costs[day] <= min(costs.values()) + _ALLOWANCE]
            self.open[filing] = [day for day in costs if allowed[0] <= day <= allowed[-1]]
            self.dates[filing] = min(allowed, key=lambda day: (costs[day], abs(day - filing.effective)))

    def finding(self, filing: Amendment, is_shut: Callable[[date], object]) -> FittedDate:
        first, last, window = self.open[filing][0], self.open[filing][-1], self.windows[filing]
        earliest = max([window[0], *(day + timedelta(1) for day in self.days if day < first)])
        if (earliest, last) == window:
            sentence = f"No line that fits tells when {filing.id} went live, so we still take {filing.effective}."
            return FittedDate(
                filing.id, "not learnt", filing.effective, filing.earliest, filing.latest, filing.effective, sentence
            )
        while earliest < first and is_shut(earliest):
            earliest += timedelta(1)
        if filing.window_is_open and last > self.days[-1]:
            last = max(earliest, last) + (filing.latest - filing.effective)
        # Our own date stands if the statements cannot tell it from the best.
        best = self.dates[filing]
        is_as_good = earliest <= filing.effective <= last and all(
            (day >= best) == (day >= filing.effective) for day in self.days
        )
        day = filing.effective if is_as_good else min(max(best, earliest), last)
        is_before, is_after = first <= self.days[0], earliest > self.days[-1]
        if is_before or is_after:
            side = f"already live on {self.days[0]}" if is_before else f"not yet live on {self.days[-1]}"
            choice = "We still take" if day == filing.effective else f"That rules out {filing.effective}, so we take"
            sentence = f"The statements show only that {filing.id} was {side}. {choice} {day}."
            return FittedDate(filing.id, "bounded", filing.effective, earliest, last, day, sentence)
        when = f"on {day}" if earliest == last else f"between {earliest} and {last}, of which we take {day}"
        sentence = f"By the statements, {filing.id} went live {when}. We had taken {filing.effective}."
        return FittedDate(filing.id, "fitted", filing.effective, earliest, last, day, sentence)
