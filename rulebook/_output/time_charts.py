"""Where things go in a chart of amounts over time. Coordinates are the SVG's own, and only here do amounts float."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta

from rulebook._output.charts import round_step, short_money

WIDTH, LEFT, RIGHT = 960, 64, 944
_TICKS = 10
_MARK_GAP = 18


@dataclass(frozen=True)
class Tick:
    at: float
    label: str
    # Marks that would collide stand on different rows.
    row: int = 0


@dataclass(frozen=True)
class TimeAxis:
    first: date
    last: date

    def x(self, day: date) -> float:
        span = (self.last - self.first).days
        return round(LEFT + (RIGHT - LEFT) * ((day - self.first).days / span if span else 0.5), 1)

    def ticks(self) -> list[Tick]:
        days = [self.first + timedelta(n) for n in range((self.last - self.first).days + 1)]
        months = [day for day in days if day.day == 1]
        years = [day for day in months if day.month == 1]
        chosen, form = (years, "%Y") if len(years) > 3 else (months, "%b %Y") if len(months) > 2 else (days, "%d %b %Y")
        return [Tick(self.x(day), day.strftime(form)) for day in chosen[:: math.ceil(len(chosen) / _TICKS)]]

    def marks(self, days: Sequence[date]) -> list[Tick]:
        """Numbered from 1, each on the lowest row that has room."""
        marks, ends = [], list[float]()
        for number, x in enumerate(map(self.x, days), 1):
            row = next((row for row, end in enumerate(ends) if x - end >= _MARK_GAP), len(ends))
            ends[row : row + 1] = [x]
            marks.append(Tick(x, str(number), row))
        return marks


@dataclass(frozen=True)
class Plot:
    height: int
    path: str
    levels: list[Tick]


def plot(axis: TimeAxis, days: Sequence[date], amounts: Sequence[float | None], height: int, levels: int) -> Plot:
    """A blank breaks the line. The scale always takes in zero."""
    known = [0.0, *(amount for amount in amounts if amount is not None)]
    step = round_step((max(known) - min(known)) / levels or 1, (1, 2, 2.5, 5, 10))
    low, high = math.floor(min(known) / step), max(math.ceil(max(known) / step), 1)

    def y(amount: float) -> float:
        return round(height * (high - amount / step) / (high - low), 1)

    points = []
    for day, before, amount in zip(days, [None, *amounts], amounts, strict=False):
        if amount is not None:
            point = f"{axis.x(day):g},{y(amount):g}"
            # A stretch starts with its first point twice, so that a day between two blanks is a dot.
            points.append(f"M{point} {point}" if before is None else f" {point}")
    return Plot(height, "".join(points), [Tick(y(n * step), short_money(n * step)) for n in range(low, high + 1)])
