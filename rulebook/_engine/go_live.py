"""Inside a go-live window: the figures if the change went live on the other side of the date."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import date

from interpreter.display import show
from interpreter.types import MONEY
from rulebook._engine.run import Run
from rulebook._engine.values import Value
from rulebook._errors import RulebookError
from rulebook._rules.amendment import Amendment
from rulebook._words import first_few

# The figures to compare. Any Decimal among them is money.
Amounts = Mapping[str, Value]


@dataclass(frozen=True)
class OtherReading:
    filing: str
    earliest: date
    latest: date
    # Whether the change is in force in this reading, which is the opposite of the main one.
    in_force: bool
    # Only the figures that differ. None is one that this reading does not have, or cannot assess.
    values: Amounts
    error: str | None
    sentence: str


def other_readings(run: Run, measure: Callable[[Run], Amounts]) -> tuple[OtherReading, ...]:
    """Each doubt is taken by itself, and reported only if it moves one of the measured figures."""
    request, found = run.request, []
    doubts = request.timeline.other_readings(request.rules_as_of)
    ours = measure(run) if doubts else {}
    for doubt, applied in doubts:
        try:
            theirs, error = measure(Run(request, request.timeline.edition(applied))), None
        except RulebookError as failure:
            theirs, error = ours, str(failure).splitlines()[0]
        # A charge that is absent on one side and zero on the other has not moved.
        moved = {n: theirs.get(n) for n in {**ours, **theirs} if theirs.get(n, 0) != ours.get(n, 0)}
        if moved or error:
            live = doubt in applied
            changes = (f"`{name}` is {_words(value)}, not {_words(ours.get(name))}" for name, value in moved.items())
            outcome = f"there is no figure: {error}" if error else first_few(changes, 3, "; ") + "."
            sentence = f"{window_words(doubt)} If it was {'already' if live else 'not yet'} in force, {outcome}"
            found.append(OtherReading(doubt.id, doubt.earliest, doubt.latest, live, moved, error, sentence))
    return tuple(found)


def window_words(doubt: Amendment) -> str:
    if doubt.window_is_open:
        return f"{doubt.id} went live on or after {doubt.earliest}, on a day that we do not know."
    return f"{doubt.id} went live between {doubt.earliest} and {doubt.latest}, on a day that we do not know."


def _words(value: Value) -> str:
    return "absent" if value is None else show(value, MONEY)


def doubts_of(run: Run) -> list[str]:
    """For a report that gives only the main reading."""
    doubts = run.request.timeline.other_readings(run.request.rules_as_of)
    return [f"{window_words(each)} `rulebook evaluate` gives both figures." for each, _ in doubts]
