"""Go-live windows and parameters' values, along the rulebook's years. Places are in per cent, as in `charts`."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import cached_property, lru_cache, partial

from interpreter.syntax import nodes
from interpreter.syntax.parser import parse
from rulebook._output.time_charts import LEFT, RIGHT, TimeAxis
from rulebook._questions.docs.views import spans
from rulebook._rules.amendment import Amendment
from rulebook._rules.edition import Edition
from rulebook._rules.in_words import speller, title_of
from rulebook._rules.timeline import Timeline

# Where the first and last dates stand. The room on the right is for what is still in force.
_START, _END = 2, 94
_TOP, _BOTTOM = 16, 84


@dataclass(frozen=True)
class Axis:
    first: date
    last: date
    start: int = _START
    end: int = _END

    def x(self, day: date) -> float:
        return self._placed(TimeAxis(self.first, self.last).x(max(day, self.first)))

    @cached_property
    def ticks(self) -> list[tuple[float, str]]:
        return [(self._placed(tick.at), tick.label) for tick in TimeAxis(self.first, self.last).ticks()]

    def _placed(self, at: float) -> float:
        return round(self.start + (self.end - self.start) * (at - LEFT) / (RIGHT - LEFT), 2)


@dataclass(frozen=True)
class Window:
    filing: Amendment
    # The date that is used, and the window's start and width.
    x: float
    start: float
    width: float


@dataclass(frozen=True)
class Step:
    label: str
    status: str
    start: float
    end: float
    y: float


@dataclass(frozen=True)
class Chart:
    axis: Axis
    windows: list[Window]
    title: str = ""
    # What the steps show, for a reader who cannot see them.
    description: str = ""
    steps: tuple[Step, ...] = ()


@lru_cache(maxsize=4)
def _axis(timeline: Timeline) -> Axis:
    ends = [timeline.dates[-1], *(each.latest for each in timeline.amendments if each.is_dated)]
    return Axis(timeline.dates[0], max(ends))


def _window(axis: Axis, filing: Amendment) -> Window:
    start = axis.x(filing.earliest)
    return Window(filing, axis.x(filing.effective), start, round(axis.x(filing.latest) - start, 2))


def go_live_chart(timeline: Timeline) -> Chart:
    return Chart(axis := _axis(timeline), [_window(axis, each) for each in timeline.amendments if each.is_dated])


@lru_cache(maxsize=1024)
def value_charts(timeline: Timeline, name: str) -> list[Chart]:
    """One for each number of a parameter that has had more than one value."""
    axis, charts = _axis(timeline), []
    forms = [rule for day in timeline.dates if (rule := timeline.on(day).rules.get(name)) and rule.is_parameter]
    for entry in dict.fromkeys(key for rule in forms for key in rule.entries or [""]):
        held = [(span, *span.value) for span in spans(timeline, partial(_number, name, entry)) if span.value]
        numbers = [number for _, number, _, _ in held]
        if len(set(numbers)) < 2:
            continue
        low, high = min(Decimal(0), *numbers), max(Decimal(0), *numbers)
        steps = tuple(
            Step(
                label,
                status,
                axis.x(span.first),
                axis.x(span.until) if span.until else 100,
                round(_BOTTOM - (_BOTTOM - _TOP) * float((number - low) / (high - low)), 2),
            )
            for span, number, label, status in held
        )
        setters = {timeline.on(span.first).rules[name].filing for span, *_ in held[1:]}
        windows = [_window(axis, each) for each in timeline.amendments if each.id in setters and each.is_dated]
        title = title_of(timeline, forms[-1]) + (f": {speller(timeline)(entry)}" if entry else "")
        description = "; ".join(f"{label} {span}" for span, _, label, _ in held)
        charts.append(Chart(axis, [each for each in windows if each.width], title, description, steps))
    return charts


def _number(name: str, entry: str, edition: Edition) -> tuple[Decimal, str, str] | None:
    """The value, as it is written, and its status. None unless it is a plain number."""
    if not (rule := edition.rules.get(name)):
        return None
    text = rule.entries.text(entry) if entry else rule.keys.text("value")
    node = parse(text.source) if text and rule.is_parameter else None
    value = node.value if isinstance(node, nodes.Literal) else None
    return (value, text.strip(), rule.status_of(entry)) if isinstance(value, Decimal) else None
