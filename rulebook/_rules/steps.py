"""The way from one edition to another, one filing at a time."""

from collections.abc import Mapping, Sequence

from interpreter import frozen
from rulebook._errors import UsageError
from rulebook._rules.amendment import Amendment
from rulebook._rules.timeline import Applied, Timeline


@frozen
class Step:
    amendment: Amendment
    # Going back in time, a step takes its filing away.
    undoes: bool
    applied: Applied

    @property
    def renames(self) -> dict[str, str]:
        return renames_in([self.amendment], self.undoes)


def renames_in(amendments: Sequence[Amendment], undoes: bool = False) -> dict[str, str]:
    # One at a time, as they are applied: a filing may pass a name on, or swap two through a third.
    forward = chained([{str(old): str(new)} for each in amendments for old, new in each.changes("rename").items()])
    return {new: old for old, new in forward.items()} if undoes else forward


def chained(renames: Sequence[Mapping[str, str]]) -> dict[str, str]:
    result: dict[str, str] = {}
    for step in renames:
        # A name that an earlier step gave up now belongs to a newer rule.
        fresh = {old: new for old, new in step.items() if old not in result and old not in result.values()}
        result = {old: step.get(new, new) for old, new in result.items()} | fresh
    return {old: new for old, new in result.items() if old != new}


def steps_between(timeline: Timeline, start: Applied, end: Applied) -> list[Step]:
    """In the timeline's order, or its reverse. An overlay that applies at both ends stays on top throughout."""
    leaving = [each for each in reversed(start) if each not in end]
    arriving = [each for each in end if each not in start]
    steps, current = [], set(start)
    for amendment in (*leaving, *arriving):
        current ^= {amendment}
        steps.append(Step(amendment, amendment in leaving, tuple(each for each in timeline.changes if each in current)))
    return steps


def around(timeline: Timeline, filing: Amendment) -> tuple[Applied, Applied]:
    """The rules just before a filing and just after it, apart from any other filing of the same day."""
    if filing is timeline.baseline:
        raise UsageError("Nothing comes before the baseline. `rulebook show` lists its rules with --as-of its date.")
    day = timeline.day_of(filing)
    position = timeline.amendments.index
    after = tuple(each for each in timeline.applied_on(day) if position(each) <= position(filing))
    return after[:-1], after


def left_out(timeline: Timeline, change: Amendment) -> tuple[str, ...]:
    """What its filing does beyond the step from just before the change to just after it."""
    others = [each for each in timeline.parts_of(change) if each is not change and not each.cancelled_by]
    listed = ", ".join(f"{each.id} on {each.effective}" for each in others)
    notes = [f"This is one step of {change.filing}. The others, each under its own id: {listed}."] if others else []
    notes += [f"{change.id} moves {name} to {timing['effective']}." for name, timing in change.delays.items()]
    return (*notes, *(f"{change.id} cancels {name}." for name in change.cancels))
