"""The way from one edition to another, one filing at a time."""

from dataclasses import dataclass

from rulebook._errors import UsageError
from rulebook._timeline.amendment import Amendment
from rulebook._timeline.timeline import Applied, Timeline


@dataclass(frozen=True)
class Step:
    amendment: Amendment
    # Going back in time, a step takes its filing away.
    undoes: bool
    applied: Applied


def steps_between(timeline: Timeline, start: Applied, end: Applied) -> list[Step]:
    """In the timeline's order, or its reverse. An overlay that applies at both ends stays on top throughout."""
    leaving = [each for each in reversed(start) if each not in end]
    arriving = [each for each in end if each not in start]
    steps, current = [], set(start)
    for amendment in (*leaving, *arriving):
        current ^= {amendment}
        steps.append(
            Step(amendment, amendment in leaving, tuple(each for each in timeline.amendments if each in current))
        )
    return steps


def around(timeline: Timeline, filing: Amendment) -> tuple[Applied, Applied]:
    """The rules just before a filing and just after it, apart from any other filing of the same day."""
    if filing is timeline.baseline:
        raise UsageError("Nothing comes before the baseline. `rulebook show` lists its rules with --as-of its date.")
    day = filing.effective if filing.is_dated else timeline.last_date
    position = timeline.amendments.index
    after = tuple(each for each in timeline.applied_on(day) if position(each) <= position(filing))
    return after[:-1], after
