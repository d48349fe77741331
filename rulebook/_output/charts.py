"""Where a chart's marks go, in per cent of its width and height, so that it fits any page with its type unscaled."""

import math
from dataclasses import dataclass
from decimal import Decimal
from itertools import accumulate, pairwise

from interpreter.display import clock, plain_number
from rulebook._output.blocks import Bars, Course, Figure

_MOST_TIME_LABELS = 5
# Room at the sides for the first and last time labels.
_MARGIN = 6


@dataclass(frozen=True)
class Bar:
    label: str
    figure: Figure
    start: float
    length: float
    # One of: amount, total, rise, fall.
    role: str


def bars(chart: Bars) -> list[Bar]:
    amounts = [amount for _, amount in chart.amounts]
    spans, roles = [(Decimal(0), amount) for amount in amounts], ["amount"] * len(amounts)
    if chart.is_waterfall:
        levels = list(accumulate(amounts[:-1]))
        spans[1:-1] = pairwise(levels)
        roles = ["total", *("rise" if amount >= 0 else "fall" for amount in amounts[1:-1]), "total"]
    ends = [Decimal(0), *(end for span in spans for end in span)]
    low, width = min(ends), max(ends) - min(ends) or 1
    return [
        Bar(
            label,
            Figure(amount, "change" if role in ("rise", "fall") else "money"),
            round(float((min(span) - low) / width) * 99.5, 2),
            # Never so thin that it cannot be seen.
            max(round(float(abs(span[1] - span[0]) / width) * 99.5, 2), 0.3),
            role,
        )
        for (label, amount), span, role in zip(chart.amounts, spans, roles, strict=True)
    ]


@dataclass(frozen=True)
class Mark:
    x: float
    y: float
    threshold_y: float
    reached: bool
    time: str
    shows_time: bool
    amount: Figure


@dataclass(frozen=True)
class Plot:
    marks: list[Mark]
    # Each grid line's height and label.
    grid: list[tuple[float, str]]


def plot(chart: Course) -> Plot:
    values = [0.0, *(float(value) for point in chart.points for value in point[1:])]
    step = round_step((max(values) - min(values)) / 4 or 1)
    low, high = math.floor(min(values) / step), math.floor(max(values) / step) + 1
    first, last = chart.points[0][0], chart.points[-1][0]

    def height(value: float) -> float:
        return round(90 - 84 * (value / step - low) / (high - low), 2)

    marks, labelled = [], -100.0
    for time, amount, threshold in chart.points:
        x = round(_MARGIN + (100 - 2 * _MARGIN) * ((time - first) / (last - first) if last > first else 0.5), 2)
        labelled = x if (shows_time := x - labelled >= 80 / _MOST_TIME_LABELS) else labelled
        reached = amount > 0 and amount >= threshold
        marks.append(
            Mark(x, height(float(amount)), height(float(threshold)), reached, clock(time), shows_time, Figure(amount))
        )
    return Plot(marks, [(height(line * step), short_money(line * step)) for line in range(low, high + 1)])


def round_step(rough: float, factors: tuple[float, ...] = (1, 2, 5, 10)) -> float:
    power = 10.0 ** math.floor(math.log10(rough))
    return next(factor * power for factor in factors if factor * power >= rough)


def short_money(amount: float) -> str:
    size, unit = next(
        ((size, unit) for size, unit in ((1e9, "bn"), (1e6, "m"), (1e3, "k")) if abs(amount) >= size), (1, "")
    )
    return f"{'-' * (amount < 0)}${plain_number(Decimal(abs(amount) / size), 2, grouped=True)}{unit}"
