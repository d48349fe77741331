"""Fitting the statements line by line, upstream first, with their own figures beneath each line."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from functools import partial

import numpy as np

from interpreter.display import plain_number
from interpreter.runtime.arithmetic import Floats
from interpreter.runtime.flags import Mask
from rulebook._engine.address import Address
from rulebook._questions.calibrate.days import Dates, Days, Values
from rulebook._questions.calibrate.findings import (
    DIFFERS,
    FITS,
    NO_FIT,
    NOT_ASSESSED,
    SUPPLIED,
    TOO_FEW,
    FittedValue,
    LineFit,
)
from rulebook._questions.calibrate.go_live import GoLive
from rulebook._questions.calibrate.learning import BOUNDED, FITTED, THIN, TOGETHER, UNTOUCHED, Evidence, Lesson, learn
from rulebook._questions.calibrate.line import Line, judge, share
from rulebook._questions.calibrate.search import FINEST, LEAST_ODD, Problem, descend, search
from rulebook._questions.calibrate.unknowns import ASSUMED, Unknown
from rulebook._rules.amendment import Amendment
from rulebook._rules.in_words import title_of
from rulebook._words import counted, first_few, shell_word

_MOST_ROUNDS = 8
# A fit needs this many more days than it has values, or it would fit anything. For an exact fit, one will do.
_SPARE_DAYS = 3
# A line that is missed, and is above zero on fewer days than this, is not shown to have another formula.
_DAYS_TO_JUDGE = 10


class _Trial:
    """One line, and the values that are free in it."""

    def __init__(self, fitting: "Fitting", line: Line, free: Sequence[Unknown], usable: Mask) -> None:
        self.line, self.free, self.usable, self.fitted = line, free, usable, usable & ~line.held_back
        self.settled, self.go_live = dict(fitting.values), fitting.go_live
        self.ours = np.array([each.place(each.ours) for each in free])
        stated = np.array([each.limits(free, self.settled) for each in free]).reshape(-1, 2).T
        self.is_stated = stated != np.array([each.widest for each in free]).reshape(-1, 2).T
        earlier = np.array([fitting.allowed.get(each, (-np.inf, np.inf)) for each in free]).reshape(-1, 2).T
        self.limits = np.clip(stated, *earlier)
        self.is_stated &= self.limits == stated
        self.usual = np.array([[each.place(end) for end in each.usual] for each in free]).reshape(-1, 2).T

    def values(self, place: Floats) -> dict[Unknown, Decimal]:
        own = zip(self.free, place, self.ours, strict=True)
        return self.settled | {each: each.at(at) for each, at, ours in own if at != ours}

    def errors(self, place: Floats, dates: Dates) -> Floats:
        return np.where(self.usable, self.line.errors(self.values(place), dates), 0)

    def problem(self, dates: Dates) -> Problem:
        line, fitted, whole = self.line, self.fitted, np.array([each.is_whole for each in self.free], bool)
        tables = dict.fromkeys(each.address.name for each in self.free if each.address.keys)
        return Problem(
            lambda place: self.errors(place, dates)[fitted],
            self.ours,
            self.limits,
            self.usual,
            whole,
            [[index for index, each in enumerate(self.free) if each.address.name == name] for name in tables],
            line.theirs[fitted] > 0,
            0.01 / line.scale[fitted],
            line.rounding[fitted],
        )

    def _likeliest(self, place: Floats, dates: Dates, filings: Sequence[Amendment]) -> Dates:
        return self.go_live.likeliest(self.line, partial(self.errors, place), dates, filings)

    def _first_dates(self, filings: Sequence[Amendment]) -> tuple[Dates, Floats]:
        """Values and dates each depend on the other, so they take turns, from a few first guesses at the dates."""
        found, seen = [], list[Dates]()
        for dates in self.go_live.starts(filings):
            place = self.ours
            while dates not in seen and len(seen) < 2 * _MOST_ROUNDS:
                seen.append(dates)
                place = descend(problem := self.problem(dates), place, problem.singles or range(len(place)))
                found.append((problem.badness(place), dates, place))
                dates = self._likeliest(place, dates, filings)
            if problem.is_exact(found[-1][2]):
                break
        _, dates, place = min(found, key=lambda each: each[0])
        return self._likeliest(place, dates, filings), place

    def best(self, filings: Sequence[Amendment]) -> tuple[Problem, list[Floats], Dates]:
        dates, place = self._first_dates(filings) if filings else (dict(self.go_live.dates), self.ours)
        problem, is_settled, is_searched = self.problem(dates), False, False
        # A search is dear, so it waits until the dates and the record of earlier days have stopped moving.
        for turn in range(2 * _MOST_ROUNDS):
            if not is_searched and (is_settled or turn >= _MOST_ROUNDS):
                found, is_searched = search(problem, place), True
            else:
                has_entries = not np.array_equal(*np.delete([place, self.ours], problem.singles, 1))
                found = [descend(problem, place, range(len(place)) if has_entries else problem.singles)]
            place, errors, before = found[0], problem.errors(found[0]), dates
            dates = self._likeliest(place, dates, filings)
            # Where they give no figure for an earlier day, ours stands in, and that moves with the values.
            self.line.days.feed(self.values(place), dates, self.line.reads)
            moves = abs((after := self.problem(dates)).errors(place) - errors)
            is_settled = dates == before and bool((moves <= problem.scatter(errors) / 4).all())
            if is_settled and is_searched:
                break
            problem = after if moves.any() or dates != before else problem
            is_searched &= dates == before
        return problem, found, dates


class Fitting:
    def __init__(
        self, days: Days, free: Sequence[Unknown], others: Sequence[Unknown], held_back_from: date, tolerance: float
    ) -> None:
        self.days, self.free, self.others, self.tolerance = days, list(free), others, tolerance
        self.held_back_from, self.go_live = held_back_from, GoLive(days.windows, list(days.theirs))
        # Those that later lines are worked out with; and the places that earlier lines allow to one that is still free.
        self.values: dict[Unknown, Decimal] = {}
        self.allowed: dict[Unknown, tuple[float, float]] = {}
        self.found: dict[Unknown, FittedValue] = {}
        self.lines: dict[str, LineFit] = {}
        self.warnings: list[str] = []

    def fit(self, name: str) -> None:
        line, dates = Line(self.days, name, self.held_back_from), dict(self.go_live.dates)
        self.days.feed(self.values, dates, line.reads)
        having = [each.edition.rules[name] for each in self.days.every_batch if name in each.program.types]
        title = title_of(self.days.plan.timeline, having[-1]) if having else name
        before = line.errors({}, {})
        self.days.release(self.values)
        usable, count = ~np.isnan(line.errors(self.values, dates)), len(set(line.dates))
        if having and having[-1].body == "supplied":
            self.lines[name] = LineFit(name, title, SUPPLIED, "It has no formula, so we take their figure.", count)
        elif not (usable & ~line.held_back).any():
            lacks = self._lacks(line, {}, dates) or "figures on days that are not held back."
            self.lines[name] = LineFit(name, title, NOT_ASSESSED, f"It needs {lacks}", count)
        else:
            found = self._fit(line, usable, title)
            self.lines[name] = replace(found, error_before=line.mean_error(before, line.held_back))

    def _fit(self, line: Line, usable: Mask, title: str) -> LineFit:
        behind = line.rests_on()
        free = [each for each in self.free if each.address.name in behind]
        trial = _Trial(self, line, free, usable)
        filings = self.go_live.felt_in(partial(trial.errors, trial.ours))
        problem, ends, dates = trial.best(filings)
        evidence = Evidence(problem, ends[0], list(self._inherited(trial, ends[0], dates, behind))) if free else None
        lessons = learn(evidence, ends, trial.is_stated) if evidence else []
        taught = dict(zip(free, lessons, strict=True))
        moved = {
            each: _rounded(each, lesson, trial.limits[:, index])
            for index, (each, lesson) in enumerate(taught.items())
            if lesson.result == FITTED or lesson.place != trial.ours[index]
        }
        values = self.values | moved
        errors = line.errors(values, dates)
        acting = [evidence.acts[:, free.index(each)] != 0 for each in moved] if evidence else []
        verdict = judge(line, problem, errors, usable, self.tolerance, acting)
        lacks, rank = self._lacks(line, values, dates), len(evidence.acting) if evidence else 0
        telling = usable & ((line.theirs > 0) | (errors != 0))
        charged, needed = len(set(line.dates[telling & trial.fitted])), rank + _SPARE_DAYS
        is_sparse = bool(free) and len(set(line.dates[telling])) < _DAYS_TO_JUDGE
        is_sparse &= bool(verdict.fault or verdict.odd.any())

        result, reason = FITS, ""
        if lacks and (verdict.fault or (moved and verdict.typical > LEAST_ODD)):
            result, reason = NOT_ASSESSED, f"Our figure is incomplete without {lacks}"
        elif is_sparse or (moved and rank and charged < (needed if verdict.typical > LEAST_ODD else rank + 1)):
            days = first_few(map(str, sorted(set(line.dates[telling]))))
            result, reason = TOO_FEW, f"It is above zero on too few days to test a fit: {days}."
        elif verdict.fault:
            result, reason = DIFFERS, f"{verdict.fault} {self._advice(line, behind)}"
        missed = line.missed(line.ours(values, dates), verdict.missed if verdict.fault else verdict.odd)
        if result == FITS:
            scatter = np.maximum(max(verdict.typical, FINEST), line.rounding)
            self.go_live.narrow(line, lambda d: np.where(usable, line.errors(values, d), 0), dates, filings, scatter)
            # An exact fit shows that they are right.
            guessed = self._left_out(behind) if verdict.typical > LEAST_ODD else []
            self._keep(line, taught, moved, guessed)
        else:
            errors = line.errors(self.values, self.go_live.dates)
            sentence = f"Left alone, since “{title}” gave no fit."
            for each in free:
                self.found[each] = _finding(each, line.name, NO_FIT, sentence)
        after, count = line.mean_error(errors, line.held_back), len(set(line.dates[usable]))
        shown = missed if result in (FITS, DIFFERS) else ()
        return LineFit(line.name, title, result, reason, count, share(verdict.typical), None, after, shown)

    def _inherited(self, trial: _Trial, place: Floats, dates: Dates, behind: set[str]) -> Iterator[Floats]:
        values = trial.values(place)
        for each in (each for each in self.values if each.address.name in behind):
            for end in [end for end in self.allowed[each] if np.isfinite(end)][-1:]:
                change = trial.line.errors(values | {each: each.at(end)}, dates) - trial.line.errors(values, dates)
                yield np.nan_to_num(change[trial.fitted])

    def _lacks(self, line: Line, values: Values, dates: Dates) -> str:
        """What our figure goes without, and the cure; or nothing."""
        behind, lacks, charges = line.rests_on(), list[str](), dict[str, None]()
        for batch, places, own in self.days.layout(dates):
            batch.take(values, line.beneath)
            rules, days = batch.edition.rules, own[np.isin(places, line.places)]
            parts = [Address(name) for name in rules if name in behind and rules[name].has("optional")]
            for address in (*line.addresses, *parts):
                if (figures := batch.figures(address)) and len(short := days[~figures.complete[days]]):
                    if address.name == line.name:
                        lacks += batch.run.needs(figures.cell(int(short[0]), batch.evaluation.ledger))
                    else:
                        charges[f"`{address}`"] = None
            read = {used for name in behind & rules.keys() for used in batch.program.uses[name]}
            empty = (each.name for each in line.reads if each.name in read and not each.has_earlier_rows)
            lacks += [f"rows in `{name}` from before the first day" for name in empty]
        cure = f" If you cannot supply that, give the statements a line for {first_few(charges)}, even if it is zero."
        return f"{'; '.join(dict.fromkeys(lacks))}.{cure * bool(charges)}" if lacks else ""

    def _left_out(self, behind: set[str]) -> list[Unknown]:
        """The assumed values behind a line that --fit did not name."""
        return [each for each in self.others if each.address.name in behind and each.is_default]

    def _advice(self, line: Line, behind: set[str]) -> str:
        if self._left_out(behind):
            return f"It rests on assumed values that you did not ask to fit. Add --fit {ASSUMED}."
        authority = self.days.plan.timeline.manifest.words.authority
        advice = [f"So the formula that {authority} uses differs from ours, or its inputs differ from yours."]
        if names := list(dict.fromkeys(each.address.name for each in self.others if each.address.name in behind)):
            flags = " ".join(f"--fit {shell_word(each)}" for each in (ASSUMED, *names))
            advice.append(f"Or it uses another figure for a value that we held fixed. To fit those too, give {flags}.")
        shared = {name for batch in self.days.every_batch for name in batch.shared}
        if unsure := [
            each.title for name, each in self.lines.items() if name in shared & {*line.beneath} and each.result != FITS
        ]:
            advice.append(f"It also rests on our split of {first_few(unsure)}, which gave no fit.")
        return " ".join(advice)

    def _keep(self, line: Line, taught: dict[Unknown, Lesson], moved: Values, guessed: Sequence[Unknown]) -> None:
        barred = {each for each, found in self.found.items() if found.result == NO_FIT}
        self.values |= moved
        if moved and (titles := first_few(dict.fromkeys(each.rule.title for each in guessed), separator="; ")):
            self.warnings.append(
                f"What was fitted to `{line.name}` may be making up for assumed values that you did not ask to fit, so "
                f"its ranges may miss the truth: {titles}."
            )
        for each, lesson in taught.items():
            earlier = self.allowed.get(each, (-np.inf, np.inf))
            low, high = (
                old if new is None else new for old, new in zip(earlier, (lesson.low, lesson.high), strict=True)
            )
            self.allowed[each] = low, high
            if each in moved or lesson.result not in (BOUNDED, UNTOUCHED):
                self.free.remove(each)
            if barred & moved.keys():
                sentence = "Left alone, since it was fitted beside a value of a line that gave no fit."
                self.found.setdefault(each, _finding(each, line.name, NO_FIT, sentence))
            elif each not in barred and (each not in self.found or lesson.result != UNTOUCHED or each in moved):
                partners = [list(taught)[index] for index in lesson.partners]
                self.found[each] = _learnt(each, line.name, lesson, moved.get(each), (low, high), partners)


def _rounded(unknown: Unknown, lesson: Lesson, limits: Floats) -> Decimal:
    """As few digits as leave no trace in the errors, and keep inside the bounds."""
    low, high = map(unknown.at, np.clip(lesson.place + np.array([-1, 1]) * lesson.grain, *limits))
    values = (unknown.at(lesson.place, digits) for digits in range(2, 12))
    return next((each for each in values if low <= each <= high), unknown.at(lesson.place))


def _finding(unknown: Unknown, line: str, result: str, sentence: str) -> FittedValue:
    name, ours = str(unknown.address), Decimal(plain_number(unknown.ours))
    return FittedValue(name, unknown.title, unknown.version, line, result, ours, None, None, None, (), 0, sentence)


def _learnt(
    unknown: Unknown,
    line: str,
    lesson: Lesson,
    value: Decimal | None,
    places: tuple[float, float],
    partners: Sequence[Unknown],
) -> FittedValue:
    def end(place: float, rounding: str) -> Decimal | None:
        if np.isinf(place):
            return None
        at = (min if rounding == ROUND_FLOOR else max)(unknown.at(place), unknown.ours if value is None else value)
        return Decimal(plain_number(Context(9 if unknown.is_whole else 4, rounding).create_decimal(at)))

    low, high = end(places[0], ROUND_FLOOR), end(places[1], ROUND_CEILING)
    result = lesson.result
    if result in (THIN, TOGETHER):
        low = high = None
    elif result == UNTOUCHED and (low, high) != (None, None):
        result = BOUNDED
    words = [
        f"{word} {unknown.shown(each)}" for word, each in (("at least", low), ("at most", high)) if each is not None
    ]
    span = f"{unknown.shown(low)} to {unknown.shown(high)}" if low is not None and high is not None else "".join(words)
    ours = unknown.shown(unknown.ours)
    kept = f"We kept our {ours}."
    if result == FITTED:
        sentence = f"The statements allow {span}."
    elif result == TOGETHER:
        others = first_few((f"`{each.address}`" for each in partners), 3)
        sentence = f"Only its combined effect with {others} was learnt. "
        sentence += kept if value is None else "This value gives that effect, and means nothing by itself."
    elif result == THIN:
        sentence = f"It affects only {counted(lesson.figures, 'figure')} on the statements, too few to give it a range."
    else:
        acts = "Its effect is too small to measure" if lesson.figures else "It decided no figure on these days"
        sentence = f"{acts}, so the statements {f'show only that it is {span}' if span else 'set no limit on it'}. "
        sentence += kept if value is None else f"They rule out our {ours}, so we chose a value that they allow."
    if value is not None and unknown.is_implausible(value):
        sentence += " It is outside the range that we thought plausible, so check the input." * (result != TOGETHER)
    found = _finding(unknown, line, result, sentence)
    together = tuple(str(each.address) for each in partners)
    return replace(found, value=value, low=low, high=high, together_with=together, figures=lesson.figures)
