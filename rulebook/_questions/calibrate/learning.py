"""What a line's best fit says of each value: its range, whether it acts alone, and whether to move it at all."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from interpreter.runtime.arithmetic import Floats
from interpreter.runtime.flags import Mask
from rulebook._questions.calibrate.search import FINEST, LEAST_ODD, ODD, Problem, beyond, descend, moved, nearest

FITTED, TOGETHER, THIN, BOUNDED, UNTOUCHED = "fitted", "only together", "too few days", "bounded", "not learnt"
# A range is meant to hold the true value this often.
CONFIDENCE = 0.95
# A value that acts on fewer figures than this could as well be fitting an odd day.
_FEWEST_FIGURES, _LARGE_MISS = 4, 0.02
# The slopes were taken over a longer step than this, so no kink lies within it.
_TOO_NARROW_TO_TRY = 2e-4


@dataclass(frozen=True)
class Lesson:
    result: str
    place: float
    # None for a side on which the statements set no limit.
    low: float | None
    high: float | None
    # The values whose effects it cannot be told from, and the figures on which it acts.
    partners: tuple[int, ...]
    figures: int
    # How far its place can be rounded without a trace in the errors.
    grain: float


def persistence(errors: Floats) -> float:
    """How far each day's error repeats the one before, from 0 to 1."""
    size = float(errors @ errors)
    return max(0.0, float(errors[1:] @ errors[:-1]) / size) if size else 0.0


class Evidence:
    """The errors round the best fit, with the odd days left out.

    `inherited` has, for each value that an earlier line settled, how the errors change at the end of its range."""

    def __init__(self, problem: Problem, best: Floats, inherited: Sequence[Floats]) -> None:
        from scipy.special import stdtrit

        self.problem, errors = problem, problem.errors(best)
        self.kept = ~problem.odd(errors)
        self.acts = problem.slopes(best, range(len(best)))
        for index in np.flatnonzero(self.acts.any(axis=0)).tolist():
            # A descent may leave a floor just touching a day. That is no sign that the floor won.
            sides = [each for side in (1, -1) if (each := problem.slope(best, index, side)) is not None]
            self.acts[:, index] = np.where(np.all(sides, axis=0), np.mean(sides, axis=0), 0)
        self.acts[~problem.charged & (abs(errors) < LEAST_ODD)] = 0
        self.slopes = self.acts * self.kept[:, None]
        self.acting = problem.independent(self.slopes)
        own = errors[self.kept & problem.telling(errors)]
        freedom = max(len(own) - len(self.acting), 1)
        scatter = float(np.sqrt(own @ own / freedom))
        self.scatter = np.maximum(max(scatter, FINEST), problem.rounding)
        # Errors that persist from day to day are fewer than they look. The estimate runs low in a short series.
        again = min(persistence(own) * (1 + 4 / freedom), 0.95) if scatter > FINEST else 0
        fewer = (1 + again) / (1 - again)
        self.allowance = fewer * float(stdtrit(max(freedom / fewer, 2), (1 + CONFIDENCE) / 2)) ** 2
        self.least = self.cost(best)
        shifts = [nearest(self.weighed(self.acting), each * self.kept / self.scatter) for each in inherited]
        self.doubt = dict(zip(self.acting, np.linalg.norm(shifts, axis=0), strict=True)) if shifts else {}

    def weighed(self, indexes: Sequence[int]) -> Floats:
        return self.slopes[:, indexes] / self.scatter[:, None]

    def cost(self, place: Floats, making_up: Sequence[int] = ()) -> float:
        errors = self.problem.errors(place) * self.kept / self.scatter
        errors = beyond(self.weighed(making_up), errors) if making_up else errors
        return float(np.minimum(errors**2, max(ODD**2, 2 * self.allowance)).sum())

    def allows(self, place: Floats, making_up: Sequence[int] = ()) -> bool:
        return self.cost(place, making_up) <= self.least + self.allowance

    def shifted(self, place: Floats, indexes: Sequence[int], to: Floats, others: Sequence[int]) -> Floats:
        """With some values moved, and the others making up for it as far as the slopes say."""
        effect = self.weighed(indexes) @ (to - place[indexes])
        result = moved(moved(place, others, place[others] - nearest(self.weighed(others), effect)), indexes, to)
        return np.clip(result, *self.problem.limits)

    def reach(self, index: int) -> float:
        """How far the slopes alone say that a value can go."""
        own = beyond(self.weighed([each for each in self.acting if each != index]), self.weighed([index])[:, 0])
        alone = np.sqrt(self.allowance) / max(float(np.linalg.norm(own)), 1e-9)
        return float(np.hypot(alone, self.doubt.get(index, 0)))

    def end(self, place: Floats, index: int, side: int) -> float | None:
        """Slopes say nothing of what lies past a kink, so the end that they give is tried, and passed if it can be."""
        others = [each for each in self.acting if each != index]
        limit = (self.problem.limits if index in self.acting else self.problem.probes(place))[side, index]

        def allowed(at: float) -> bool:
            return self.allows(self.shifted(place, [index], np.array([at]), others), others)

        inside, outside, halvings = place[index], limit, 9
        if index in self.acting:
            reach = self.reach(index) * (1 if side else -1)
            if abs(1.2 * reach) >= abs(limit - inside):
                return None
            if abs(reach) < _TOO_NARROW_TO_TRY or not allowed(inside + 1.2 * reach):
                return float(inside + reach)
            inside, halvings = inside + 1.2 * reach, 6
        if allowed(outside):
            return None
        for _ in range(halvings):
            middle = (inside + outside) / 2
            inside, outside = (middle, outside) if allowed(middle) else (inside, middle)
        return float(outside)

    def partners(self) -> list[set[int]]:
        """For each value, those with which it can trade places and leave no trace."""
        groups = [{index} for index in range(self.slopes.shape[1])]
        for index in set(np.flatnonzero(self.slopes.any(axis=0)).tolist()).difference(self.acting):
            own, acting = self.slopes[:, index], self.slopes[:, self.acting]
            parts = abs(nearest(acting, own)) * np.linalg.norm(acting, axis=0) > 0.01 * np.linalg.norm(own)
            group = set[int]().union(groups[index], *(groups[each] for each in np.compress(parts, self.acting)))
            groups = [group if member in group else old for member, old in enumerate(groups)]
        return groups

    def tried(self, place: Floats, indexes: Sequence[int], to: Floats, kept: Sequence[int]) -> Floats | None:
        """The fit with some values put elsewhere, if the statements allow it. Those `kept` stay where they are."""
        if np.array_equal(place[indexes], to):
            return place
        others = [each for each in self.acting if each not in (*indexes, *kept)]
        trial = self.shifted(place, indexes, to, others)
        if not self.allows(trial) and self.slopes[:, indexes].any():
            trial = descend(self.problem, trial, others)
        return trial if self.allows(trial) else None


def learn(evidence: Evidence, found: Sequence[Floats], is_stated: Mask) -> list[Lesson]:
    """`found` has the end of each descent, the best first. `is_stated` marks the limits that are the rules' own."""
    problem, place, every = evidence.problem, found[0], range(len(found[0]))
    groups, acting = evidence.partners(), evidence.acting
    idle = [index for index in every if not evidence.slopes[:, index].any()]
    spare = [index for index in every if index not in (*idle, *acting)]
    place = _or(evidence.tried(place, spare, problem.ours[spare], ()), place)

    # One floor's limit depends on another's, so each is found with the others out of the way.
    loose, probes = place, problem.probes(place)
    # A limit on an entry would hold only for our guesses at what it is multiplied by, so none is sought.
    idle = [index for index in idle if index in problem.singles or place[index] != problem.ours[index]]
    limited = [
        (i, side)
        for i, side in problem.within_reach(place, idle)
        if not evidence.allows(moved(place, i, probes[side, i]))
    ]
    for index, side in (each for each in limited if (each[0], 1 - each[1]) not in limited):
        away = (max, min)[side](place[index], problem.usual[1 - side, index])
        loose = _or(evidence.tried(loose, [index], np.array([away]), ()), loose)
    rivals = [each for each in found if evidence.allows(each)]
    ranges: dict[int, list[float | None]] = {index: [None, None] for index in every}
    for index, side in limited:
        ranges[index][side] = evidence.end(loose, index, side)
    for index in acting:
        if len(groups[index]) > 1:
            # No range of its own is shown, so the slopes' word will do.
            span = place[index] + np.array([-1, 1]) * evidence.reach(index)
            ranges[index] = np.clip(span, *problem.limits[:, index]).tolist()
            continue
        ranges[index] = [evidence.end(place, index, side) for side in (0, 1)]
        for rival in rivals:
            ranges[index] = _holding(ranges[index], rival[index])

    def result(index: int) -> str:
        ends = np.array([np.nan if each is None else each for each in ranges[index]])
        closed = np.where(np.isnan(ends) & is_stated[:, index], problem.limits[:, index], ends)
        if len(groups[index]) > 1:
            return TOGETHER
        if index in acting and np.diff(closed)[0] < np.diff(problem.usual[:, index])[0]:
            ranges[index] = closed.tolist()
            return FITTED if np.count_nonzero(evidence.slopes[:, index]) >= _FEWEST_FIGURES else THIN
        return UNTOUCHED if np.isnan(ends).all() else BOUNDED

    results = list(map(result, every))
    place = _left_alone(evidence, place, [i for i in every if results[i] != FITTED and i not in spare], ranges, results)
    place = _unmoved_by_one_day(evidence, place, [i for i in every if np.count_nonzero(evidence.slopes[:, i]) <= 1])
    # A move leaves no trace if it is well within the scatter, or within the rounding of every figure.
    sizes = np.linalg.norm(evidence.weighed(every), axis=0) / 0.3
    sizes = np.minimum(sizes, 2 * abs(evidence.slopes / np.maximum(problem.rounding, FINEST)[:, None]).max(axis=0))
    return [
        Lesson(
            results[index],
            place[index],
            low=_holding(ranges[index], place[index])[0],
            high=_holding(ranges[index], place[index])[1],
            partners=tuple(sorted(groups[index] - {index})),
            figures=int(np.count_nonzero(evidence.slopes[:, index])),
            grain=1 / max(sizes[index], 100),
        )
        for index in every
    ]


def _or(place: Floats | None, otherwise: Floats) -> Floats:
    return otherwise if place is None else place


def _holding(ends: Sequence[float | None], place: float) -> list[float | None]:
    return [None if end is None else pick(end, place) for end, pick in zip(ends, (min, max), strict=True)]


def _left_alone(
    evidence: Evidence, place: Floats, unsure: list[int], ranges: dict[int, list[float | None]], results: list[str]
) -> Floats:
    """What was not learnt goes back to our own value. If that is ruled out, it goes well inside what is allowed."""
    problem, start, kept = evidence.problem, place, list[int]()
    for is_first in (True, False):
        for index in (each for each in reversed(unsure) if each not in kept):
            low, high = _ends(ranges[index])
            ours = problem.ours[[index]]
            if low <= ours[0] <= high and (trial := evidence.tried(place, [index], ours, kept)) is not None:
                place, kept = trial, [*kept, index]
            elif is_first and results[index] in (BOUNDED, UNTOUCHED):
                middle = np.clip(problem.usual[:, index], low, high).mean(keepdims=True)
                # Where nothing plausible is allowed, that is the very edge.
                if middle[0] in (low, high):
                    middle = np.clip([low, high], middle - 0.2, middle + 0.2).mean(keepdims=True)
                place = _or(evidence.tried(place, [index], np.clip(middle, *problem.limits[:, index]), kept), place)
    rest = [each for each in evidence.acting if each not in kept and results[each] not in (BOUNDED, UNTOUCHED)]
    polished = place if place is start else descend(problem, place, rest)
    return polished if evidence.cost(polished) <= evidence.cost(place) else place


def _unmoved_by_one_day(evidence: Evidence, place: Floats, indexes: list[int]) -> Floats:
    """If moving these mends only one large miss, that figure may as well be odd."""
    problem = evidence.problem
    trial = moved(place, indexes, problem.ours[indexes])
    worse = abs(problem.errors(trial)) > abs(problem.errors(place)) + evidence.scatter
    return trial if worse.sum() <= 1 and (abs(problem.errors(trial)[worse]) > _LARGE_MISS).all() else place


def _ends(ends: Sequence[float | None]) -> tuple[float, float]:
    return -np.inf if ends[0] is None else ends[0], np.inf if ends[1] is None else ends[1]
