"""Looking for the values that bring a line's errors nearest to nothing. It knows only numbers.

Highest-of rules give the errors kinks and flats, so a descent is started from several places. Each trial is an
evaluation of the rules, and the algebra is free by comparison: hence a short loop of our own round SciPy's bounded
least squares, which reuses its slopes for as long as they serve.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import combinations

import numpy as np

from interpreter.runtime.arithmetic import Floats
from interpreter.runtime.flags import Mask

# The error of a day on which the rules refuse the values.
REFUSED = 1e3
# Errors are never taken to scatter by less than this, however well a line fits.
FINEST = 1e-6
# A day this many scatters out, and out by this much, is odd. Further than that, it weighs no more.
ODD, LEAST_ODD = 5, 1e-4
_NUDGE, _MOST_STEPS, _MOST_STARTS, _MOST_TRIALS = 3e-4, 40, 5, 350
_FEWEST_FOR_A_SCATTER = 5
# In Cauchy's loss, and in squared scatters. Both are well within what noise alone would give.
_WORTH_A_STEP, _NEAR = 0.03, 9
# In Cauchy's loss: what one more free value, or a floor put just where it helps, seldom gains from noise alone.
_WORTH_A_VALUE, _WORTH_WAKING = 0.6, 2.2


@dataclass
class Problem:
    """Each value is a place on a line. `errors` has one for each figure of theirs, as a share of it."""

    measure: Callable[[Floats], Floats]
    ours: Floats
    # Each has a line of lowest places and a line of highest: those allowed, and those that we think plausible.
    limits: Floats
    usual: Floats
    whole: Mask
    # The entries of each table of values. Most have no effect, which one trial of them all can often show.
    tables: Sequence[Sequence[int]]
    # For each figure: whether it is more than zero; and as shares of it, a cent, and what their rounding may hide.
    charged: Mask
    cent: Floats
    rounding: Floats
    tried: dict[bytes, Floats] = field(default_factory=dict)
    # What the slopes have shown so far: the values that act, and for some, an earlier one with the very same effect.
    felt: set[int] = field(default_factory=set)
    twins: dict[int, int] = field(default_factory=dict)

    @property
    def singles(self) -> list[int]:
        return sorted(set(range(len(self.ours))).difference(*self.tables))

    def errors(self, place: Floats) -> Floats:
        if (key := place.tobytes()) not in self.tried:
            self.tried[key] = np.nan_to_num(self.measure(place), nan=REFUSED)
        return self.tried[key]

    def telling(self, errors: Floats) -> Mask:
        """A day on which both say zero tells nothing of how large the errors are."""
        telling = self.charged | (errors != 0)
        return telling if telling.sum() >= _FEWEST_FOR_A_SCATTER else np.ones(len(errors), bool)

    def scatter(self, errors: Floats) -> Floats:
        """The typical error, by the median so that odd days do not count. It is at least a figure's rounding."""
        typical = 1.4826 * float(np.median(abs(errors[self.telling(errors)])))
        return np.maximum(max(typical, FINEST), self.rounding)

    def odd(self, errors: Floats) -> Mask:
        return abs(errors) > np.maximum(ODD * self.scatter(errors), LEAST_ODD)

    def is_exact(self, place: Floats) -> bool:
        return bool((abs(self.errors(place)) <= np.maximum(FINEST, 2 * self.rounding)).all())

    def badness(self, place: Floats) -> float:
        """For comparing fits whose scatters differ. A wild day adds little."""
        return float(np.log1p(abs(self.errors(place)) / 0.01).sum())

    def slope(self, place: Floats, index: int, side: int = 1) -> Floats | None:
        """None where a bound allows no step that way."""
        found = None
        # A small charge needs a longer step to move it by more than its rounding.
        for step in (side * _NUDGE, side * _NUDGE * 30):
            trial = moved(place, index, place[index] + step)
            if (
                not self.limits[0, index] <= trial[index] <= self.limits[1, index]
                or self.errors(trial).max() == REFUSED
            ):
                break
            change = self.errors(trial) - self.errors(place)
            found = np.where(abs(change) > 1.01 * self.cent, change, 0) / step
            if not change.any() or (abs(change) > 10 * self.cent).any():
                break
        return found

    def slopes(self, place: Floats, free: Sequence[int]) -> Floats:
        found = np.zeros((len(self.cent), len(place)))
        for index in self._felt(place, [each for each in free if not self.whole[each]], place + _NUDGE):
            sides = (self.slope(place, index, side) for side in (1, -1))
            found[:, index] = next((each for each in sides if each is not None), 0)
        self.felt.update(np.flatnonzero(found.any(axis=0)).tolist())
        wide = np.flatnonzero(np.count_nonzero(found, axis=0) >= _FEWEST_FOR_A_SCATTER).tolist()
        for first, second in combinations(wide, 2):
            if np.linalg.norm(beyond(found[:, [first]], found[:, second])) < 1e-3 * np.linalg.norm(found[:, second]):
                self.twins.setdefault(second, first)
        return found

    def needed(self, place: Floats, free: Sequence[int]) -> list[int]:
        """Of two values with the same effect, the first does the work of both until it reaches a limit."""
        stuck = set(np.nonzero(np.isclose(self.limits, place))[1].tolist())
        pairs = (pair for pair in self.twins.items() if {*pair} <= {*free})
        spare = {first if first in stuck else second for second, first in pairs}
        return [each for each in free if each not in spare]

    def _felt(self, place: Floats, indexes: Sequence[int], trial: Floats) -> list[int]:
        """Those that may have an effect if moved to `trial`. A table's entries are tried together, then by halves."""

        def halved(own: list[int]) -> list[int]:
            if len(own) > 1 and self.is_same(place, moved(place, own, trial[own])):
                return []
            return own if len(own) < 4 else halved(own[: len(own) // 2]) + halved(own[len(own) // 2 :])

        tables = [[each for each in table if each in indexes and each not in self.felt] for table in self.tables]
        return sorted(set(indexes).difference(*tables).union(*map(halved, tables)))

    def is_same(self, place: Floats, other: Floats) -> bool:
        return np.array_equal(self.errors(place), self.errors(other))

    def probes(self, place: Floats) -> Floats:
        """How far to look for an effect: a single value to its limits, and an entry only as far as is plausible."""
        found, entries = self.limits.copy(), [each for table in self.tables for each in table]
        found[:, entries] = np.clip([np.minimum(self.usual[0], place), np.maximum(self.usual[1], place)], *found)[
            :, entries
        ]
        return found

    def within_reach(self, place: Floats, idle: Sequence[int]) -> list[tuple[int, int]]:
        """Of the values that have no effect here, those that have one elsewhere: each with its side, 0 for below."""
        ends = enumerate(self.probes(place))
        felt = ((index, side, end[index]) for side, end in ends for index in self._felt(place, idle, end))
        return [(index, side) for index, side, end in felt if not self.is_same(place, moved(place, index, end))]

    def independent(self, slopes: Floats) -> list[int]:
        """The values, in order, whose effect is not one that those before them could have had."""
        kept: list[int] = []
        for index in np.flatnonzero(slopes.any(axis=0)).tolist():
            own = slopes[:, index]
            rounding = np.linalg.norm(self.cent[own != 0]) / _NUDGE
            if not kept or np.linalg.norm(beyond(slopes[:, kept], own)) > 1e-3 * np.linalg.norm(own) + 2 * rounding:
                kept.append(index)
        return kept


def moved(place: Floats, index: int | Sequence[int], to: float | Floats) -> Floats:
    result = place.copy()
    result[index] = to
    return result


def nearest(slopes: Floats, effect: Floats) -> Floats:
    """The moves of some values that come nearest to having this effect."""
    return np.asarray(np.linalg.lstsq(slopes, effect, rcond=None)[0], float)


def beyond(slopes: Floats, effect: Floats) -> Floats:
    """What is left of an effect once other values have made up for all that they can."""
    return effect - slopes @ nearest(slopes, effect)


def _cauchy(errors: Floats, scatter: Floats) -> float:
    return float(np.log1p((errors / (2.385 * scatter)) ** 2).sum())


def _step(slopes: Floats, errors: Floats, scatter: Floats, room: Floats) -> Floats:
    from scipy.optimize import lsq_linear  # slow to import

    step = np.zeros(slopes.shape[1])
    for _ in range(4):
        weights = 1 / np.hypot(2.385 * scatter, errors + slopes @ step)
        weights /= weights.max()
        step = lsq_linear(slopes * weights[:, None], -errors * weights, (room[0], room[1]), method="bvls").x
    return step


def descend(problem: Problem, place: Floats, free: Sequence[int], home: Floats | None = None) -> Floats:
    """Gauss-Newton under Cauchy's loss, at a scale that shrinks with the errors.

    One that comes near the fit at `home`, and is no better, is taken to end there."""
    for _ in range(0 if (abs(problem.errors(place)) <= np.maximum(FINEST, 2 * problem.cent)).all() else 3):
        slopes = problem.slopes(place, needed := problem.needed(place, free))
        start, acting = place, problem.independent(slopes)
        for place in _steps(problem, start, acting, slopes) if acting else ():
            if home is not None and problem.badness(place) >= problem.badness(home):
                apart = (problem.errors(place) - problem.errors(home)) / problem.scatter(problem.errors(home))
                if apart @ apart < _NEAR:
                    return home
        # Others may have begun to act on the way, or have to take over from one that has reached its limit.
        now = set(problem.needed(place, free))
        is_stalled = problem.badness(place) > 0.95 * problem.badness(start) and now <= {*needed}
        if is_stalled or now <= {*acting} or problem.is_exact(place):
            break
    return place


def _steps(problem: Problem, place: Floats, acting: list[int], slopes: Floats) -> Iterator[Floats]:
    widths, stride, is_fresh, own = np.diff(problem.usual, axis=0)[0, acting], 1.0, True, slopes[:, acting]
    for _ in range(_MOST_STEPS):
        errors = problem.errors(place)
        if (abs(errors) <= np.maximum(FINEST / 20, problem.cent / 2)).all():
            break
        scatter = problem.scatter(errors)
        room = np.clip(problem.limits[:, acting] - place[acting], -stride * widths, stride * widths)
        step = _step(own, errors, scatter, room + np.array([[0], [1e-12]]))
        loss = _cauchy(errors, scatter)
        hoped, gain = loss - _cauchy(errors + own @ step, scatter), 0.0
        if hoped >= _WORTH_A_STEP:
            trial = moved(place, acting, np.clip(place[acting] + step, *problem.limits[:, acting]))
            if (gain := loss - _cauchy(problem.errors(trial), scatter)) > 0:
                yield (place := trial)
        if is_fresh and (hoped < _WORTH_A_STEP or 0 < gain < _WORTH_A_STEP):
            break
        if gain > max(hoped / 4, _WORTH_A_STEP):
            # Schubert's update: the least change in the slopes that agrees with this step and keeps their zeros.
            along, surprise = (own != 0) * step, problem.errors(place) - errors - own @ step
            own, is_fresh = own + along * (surprise / np.maximum(along @ step, 1e-300))[:, None], False
        elif gain > 0 or not is_fresh:
            own, is_fresh = problem.slopes(place, acting)[:, acting], True
        elif (stride := float(max(abs(step) / widths)) / 4) < 1e-4:
            break


def _woken(problem: Problem, place: Floats, index: int, side: int) -> list[Floats]:
    """A few places at which a value that has no effect here has one, the nearest first."""
    near, far = problem.usual[side, index], problem.probes(place)[side, index]
    steps = np.clip([near, (2 * near + far) / 3, far], *sorted((place[index], far)))
    return [trial for each in steps if not problem.is_same(place, trial := moved(place, index, each))]


def _scan(problem: Problem, place: Floats, index: int, side: int, slopes: Floats) -> Floats:
    """For a value that acts by jumps, such as a threshold: a grid, made finer round its best point."""

    def left_over(trial: Floats) -> float:
        errors = problem.errors(trial)
        if slopes.size:
            errors = errors + slopes @ _step(slopes, errors, problem.scatter(errors), np.array([-1.0, 1.0]))
        return float(np.log1p(abs(errors) / 0.01).sum())

    low, high = sorted((place[index], problem.probes(place)[side, index]))
    for _ in range(3):
        grid = np.clip(np.linspace(low, high, 13), *problem.limits[:, index])
        place = min([place, *(moved(place, index, each) for each in grid)], key=left_over)
        low, high = place[index] + np.array([-1, 1]) * (high - low) / 12
    return place


# Places from which to descend again, given the values that are free and the best fit so far.
Starts = Callable[[Problem, Sequence[int], Callable[[], Floats]], Iterator[Floats]]


def _awakenings(problem: Problem, free: Sequence[int], best: Callable[[], Floats]) -> Iterator[Floats]:
    for _ in range(2):
        before = best()
        slopes, together = problem.slopes(before, needed := problem.needed(before, free)), before
        # So far out, as when our charge is zero on most days, the slopes are no guide.
        is_lost = problem.scatter(problem.errors(before)).min() > 1
        for index, side in problem.within_reach(before, [i for i in needed if is_lost or not slopes[:, i].any()]):
            woken = _woken(problem, before, index, side)
            if problem.badness(alone := min(woken, key=problem.badness)) < 0.95 * problem.badness(best()):
                yield alone
            if slopes[:, index].any():
                continue
            if problem.slopes(woken[0], [index]).any():
                together = moved(together, index, woken[0][index])
            else:
                yield _scan(problem, best(), index, side, slopes[:, problem.independent(slopes)])
        if together is not before:
            yield together
        if problem.badness(best()) > 0.95 * problem.badness(before):
            break


def _spread(problem: Problem, free: Sequence[int], best: Callable[[], Floats]) -> Iterator[Floats]:
    """The best few of a Latin hypercube, with a fixed seed so that a receipt repeats."""
    own = [each for each in problem.needed(best(), free) if not problem.whole[each]]
    random, count = np.random.default_rng(0), min(6 + 2 * len(own), 20)
    shares = (random.permuted(np.tile(np.arange(count), (len(own), 1)), axis=1).T + 0.5) / count
    places = problem.usual[0, own] + shares * np.diff(problem.usual, axis=0)[0, own]
    yield from sorted((moved(best(), own, each) for each in places), key=problem.badness)[:_MOST_STARTS]


def search(problem: Problem, start: Floats) -> list[Floats]:
    """Where each descent ended, the best first. A value that gains nothing by its move is back at ours."""
    place, *others = _descents(problem, start)
    for index in 2 * np.flatnonzero(place != problem.ours).tolist():
        place = _put_back(problem, place, index)
    return [place, *others]


def _put_back(problem: Problem, place: Floats, index: int) -> Floats:
    errors, trial = problem.errors(place), moved(place, index, problem.ours[index])
    scatter = problem.scatter(errors)

    def loss(other: Floats) -> float:
        return _cauchy(problem.errors(other), scatter) - _cauchy(errors, scatter)

    if (abs(problem.errors(trial) - errors) <= scatter / 10).all():
        return trial
    # A floor can always be raised to meet a few days that noise has put high.
    if loss(trial) > 3 * _WORTH_WAKING or problem.slopes(trial, [index]).any():
        return place
    trial = descend(problem, trial, problem.singles)
    return trial if loss(trial) < _WORTH_WAKING else place


def _descents(problem: Problem, start: Floats) -> list[Floats]:
    """Tables have entries enough to fit noise, so single values go first."""
    singles, every = problem.singles, range(len(start))
    simple = _restarted(problem, singles, [descend(problem, start, singles)], _awakenings)
    simple = _restarted(problem, singles, simple, _spread)
    if not problem.tables or problem.is_exact(simple[0]):
        return simple
    fuller = _restarted(problem, every, [descend(problem, simple[0], every)], _awakenings)
    scatter, entries = problem.scatter(problem.errors(fuller[0])), problem.felt.difference(singles, problem.twins)
    gain = _cauchy(problem.errors(simple[0]), scatter) - _cauchy(problem.errors(fuller[0]), scatter)
    if singles and gain < _WORTH_A_VALUE * (len(entries) + 1):
        return simple + fuller
    return _restarted(problem, every, fuller, _spread) + simple


def _restarted(problem: Problem, free: Sequence[int], found: list[Floats], kind: Starts) -> list[Floats]:
    starts = kind(problem, free, lambda: found[0])
    while free and not problem.is_exact(found[0]) and len(problem.tried) < _MOST_TRIALS:
        # Three that end alike, from different places, are as much as can be asked of chance.
        is_agreed = len(found) > 2 and problem.badness(found[2]) < 1.02 * problem.badness(found[0]) + 1e-3
        if (is_agreed and kind is _spread) or (place := next(starts, None)) is None:
            break
        found = sorted([*found, descend(problem, place, free, found[0])], key=problem.badness)
    return found
