"""Looking for the values that bring a line's errors nearest to nothing. It knows only numbers.

Highest-of rules give the errors kinks and flats, so a descent is started from several places. Each trial is an
evaluation of the rules, and the algebra is free by comparison: hence a short loop of our own round SciPy's bounded
least squares, which reuses its slopes for as long as they serve.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from interpreter.runtime.arithmetic import Floats
from interpreter.runtime.flags import Mask

# The error of a day on which the rules refuse the values.
REFUSED = 1e3
# Errors are never taken to scatter by less than this, however well a line fits.
FINEST = 1e-6
# A day this many scatters out, and out by this much, is odd. Further than that, it weighs no more.
ODD, LEAST_ODD = 5, 1e-4
_NUDGE, _MOST_STEPS, _MOST_STARTS, _MOST_TRIALS = 3e-4, 25, 5, 500
_FEWEST_FOR_A_SCATTER = 5
# In Cauchy's loss, and in squared scatters. Both are well within what noise alone would give.
_WORTH_A_STEP, _NEAR = 0.03, 9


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
    # For each figure: whether it is more than zero, and a cent as a share of it.
    charged: Mask
    cent: Floats
    tried: dict[bytes, Floats] = field(default_factory=dict)

    def errors(self, place: Floats) -> Floats:
        if (key := place.tobytes()) not in self.tried:
            self.tried[key] = np.nan_to_num(self.measure(place), nan=REFUSED)
        return self.tried[key]

    def telling(self, errors: Floats) -> Mask:
        """A day on which both say zero tells nothing of how large the errors are."""
        telling = self.charged | (errors != 0)
        return telling if telling.sum() >= _FEWEST_FOR_A_SCATTER else np.ones(len(errors), bool)

    def scatter(self, errors: Floats) -> Floats:
        """The typical error, by the median so that odd days do not count. For each figure, no less than its cent."""
        typical = 1.4826 * float(np.median(abs(errors[self.telling(errors)])))
        return np.maximum(max(typical, FINEST), self.cent)

    def odd(self, errors: Floats) -> Mask:
        return abs(errors) > np.maximum(ODD * self.scatter(errors), LEAST_ODD)

    def is_exact(self, place: Floats) -> bool:
        return bool((abs(self.errors(place)) <= np.maximum(FINEST, 2 * self.cent)).all())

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
        return found

    def _felt(self, place: Floats, indexes: Sequence[int], trial: Floats) -> list[int]:
        """Those that may have an effect if moved to `trial`. A table's entries are tried together, then by halves."""

        def halved(own: list[int]) -> list[int]:
            if len(own) > 1 and self.is_same(place, moved(place, own, trial[own])):
                return []
            return own if len(own) < 4 else halved(own[: len(own) // 2]) + halved(own[len(own) // 2 :])

        tables = [[each for each in table if each in indexes] for table in self.tables]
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
    for _ in range(0 if problem.is_exact(place) else 3):
        slopes = problem.slopes(place, free)
        start, acting = place, problem.independent(slopes)
        for place in _steps(problem, start, acting, slopes) if acting else ():
            if home is not None and problem.badness(place) >= problem.badness(home):
                apart = (problem.errors(place) - problem.errors(home)) / problem.scatter(problem.errors(home))
                if apart @ apart < _NEAR:
                    return home
        # Others may have begun to act on the way.
        if (
            problem.is_exact(place)
            or len(acting) == len(free)
            or problem.badness(place) > 0.95 * problem.badness(start)
        ):
            break
    return place


def _steps(problem: Problem, place: Floats, acting: list[int], slopes: Floats) -> Iterator[Floats]:
    widths, stride, is_fresh = np.diff(problem.usual, axis=0)[0, acting], 1.0, True
    for _ in range(_MOST_STEPS):
        errors = problem.errors(place)
        if (abs(errors) <= np.maximum(FINEST / 20, problem.cent / 2)).all():
            break
        scatter = problem.scatter(errors)
        room = np.clip(problem.limits[:, acting] - place[acting], -stride * widths, stride * widths)
        step = _step(slopes[:, acting], errors, scatter, room + np.array([[0], [1e-12]]))
        if is_fresh and _cauchy(errors, scatter) - _cauchy(errors + slopes[:, acting] @ step, scatter) < _WORTH_A_STEP:
            break
        trial = moved(place, acting, np.clip(place[acting] + step, *problem.limits[:, acting]))
        gain = _cauchy(errors, scatter) - _cauchy(problem.errors(trial), scatter)
        if gain > 0:
            is_quick = problem.badness(trial) < problem.badness(place) / 3
            yield (place := trial)
            if is_fresh and gain < _WORTH_A_STEP:
                break
            is_fresh = not is_quick
            slopes = problem.slopes(place, acting) if is_fresh else slopes
        elif not is_fresh:
            slopes, is_fresh = problem.slopes(place, acting), True
        elif (stride := float(max(abs(step) / widths)) / 4) < 1e-4:
            break


def _woken(problem: Problem, place: Floats, index: int, side: int) -> Floats:
    """The nearest of a few places at which a value that has no effect here has one."""
    near, far = problem.usual[side, index], problem.probes(place)[side, index]
    steps = np.clip([near, (2 * near + far) / 3, far], *sorted((place[index], far)))
    trials = (moved(place, index, each) for each in steps)
    return next(each for each in trials if not problem.is_same(place, each))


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


def _starts(problem: Problem, best: Callable[[], Floats]) -> Iterator[Floats]:
    every = range(len(problem.ours))
    for _ in range(2):
        before = best()
        slopes, together = problem.slopes(before, every), before
        for index, side in problem.within_reach(before, np.flatnonzero(~slopes.any(axis=0)).tolist()):
            if problem.slopes(woken := _woken(problem, before, index, side), [index]).any():
                together = moved(together, index, woken[index])
            else:
                yield _scan(problem, best(), index, side, slopes[:, problem.independent(slopes)])
        if together is not before:
            yield together
        if problem.badness(best()) > 0.95 * problem.badness(before):
            break
    # A Latin hypercube, with a fixed seed so that a receipt repeats.
    random, count = np.random.default_rng(0), min(6 + 2 * len(every), 20)
    shares = (random.permuted(np.tile(np.arange(count), (len(every), 1)), axis=1).T + 0.5) / count
    places: NDArray[np.float64] = problem.usual[0] + shares * (problem.usual[1] - problem.usual[0])
    yield from sorted(np.where(problem.whole, best(), places), key=problem.badness)[:_MOST_STARTS]


def search(problem: Problem, start: Floats) -> list[Floats]:
    """Where each descent ended, the best first."""
    every = range(len(start))
    found = [descend(problem, start, every)]
    starts = _starts(problem, lambda: found[0])
    while len(start) and not problem.is_exact(found[0]) and (place := next(starts, None)) is not None:
        found = sorted([*found, descend(problem, place, every, found[0])], key=problem.badness)
        # Three that end alike, from different places, are as much as can be asked.
        is_agreed = len(found) > 2 and problem.badness(found[2]) < 1.02 * problem.badness(found[0]) + 1e-3
        if is_agreed or len(problem.tried) > _MOST_TRIALS:
            break
    return found
