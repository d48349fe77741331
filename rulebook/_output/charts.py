"""Where a chart's marks go, in per cent of its width and height, so that it fits any page with its type unscaled."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from decimal import Decimal
from itertools import accumulate, pairwise

from interpreter.display import clock, plain_number
from rulebook._output.blocks import Bars, Course, Figure, Trend

_MOST_TIME_LABELS = 5
# Room at the sides for the first and last time labels.
_MARGIN = 6
# Told apart by lightness too, and on a page by their dashes.
SERIES_COLOURS = ("#1D4E89", "#D9730D", "#0B6A3F", "#A4262C", "#7A5CB8", "#586373")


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


def _scale(amounts: Iterable[Decimal]) -> tuple[Callable[[float], float], list[tuple[float, str]]]:
    """The height of an amount, and the grid lines. It always takes in zero."""
    values = [0.0, *map(float, amounts)]
    step = round_step((max(values) - min(values)) / 4 or 1)
    low, high = math.floor(min(values) / step), math.floor(max(values) / step) + 1

    def height(value: float) -> float:
        return round(90 - 84 * (value / step - low) / (high - low), 2)

    return height, [(height(line * step), short_money(line * step)) for line in range(low, high + 1)]


def plot(chart: Course) -> Plot:
    height, grid = _scale(value for point in chart.points for value in point[1:])
    first, last = chart.points[0][0], chart.points[-1][0]
    marks, labelled = [], -100.0
    for time, amount, threshold in chart.points:
        x = round(_MARGIN + (100 - 2 * _MARGIN) * ((time - first) / (last - first) if last > first else 0.5), 2)
        labelled = x if (shows_time := x - labelled >= 80 / _MOST_TIME_LABELS) else labelled
        reached = amount > 0 and amount >= threshold
        marks.append(
            Mark(x, height(float(amount)), height(float(threshold)), reached, clock(time), shows_time, Figure(amount))
        )
    return Plot(marks, grid)


@dataclass(frozen=True)
class Lines:
    # Each series' name and colour, and for each day its place and its words, or None.
    series: list[tuple[str, str, list[tuple[float, float, str] | None]]]
    grid: list[tuple[float, str]]
    dates: list[tuple[float, str]]


def lines(chart: Trend) -> Lines:
    """The days stand evenly apart, so that a weekend is no gap."""
    height, grid = _scale(each for _, amounts in chart.series for each in amounts if each is not None)
    last = len(chart.days) - 1
    places = [round(_MARGIN + (100 - 2 * _MARGIN) * (n / last if last else 0.5), 2) for n in range(last + 1)]
    series = [
        (
            name,
            colour,
            [
                None if amount is None else (x, height(float(amount)), f"{name}, {day}: {Figure(amount)}")
                for x, day, amount in zip(places, chart.days, amounts, strict=True)
            ],
        )
        for (name, amounts), colour in zip(chart.series, SERIES_COLOURS, strict=False)
    ]
    labelled = sorted({0, last // 2, last})
    return Lines(series, grid, [(places[n], str(chart.days[n])) for n in labelled])


def round_step(rough: float, factors: tuple[float, ...] = (1, 2, 5, 10)) -> float:
    power = 10.0 ** math.floor(math.log10(rough))
    return next(factor * power for factor in factors if factor * power >= rough)


def short_money(amount: float) -> str:
    size, unit = next(
        ((size, unit) for size, unit in ((1e9, "bn"), (1e6, "m"), (1e3, "k")) if abs(amount) >= size), (1, "")
    )
    return f"{'-' * (amount < 0)}${plain_number(Decimal(abs(amount) / size), 2, grouped=True)}{unit}"
