"""Believable examples of a change: the rulebook's sample, or one of its worked cases, under both versions."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal
from functools import cached_property, lru_cache

from interpreter.display import Plain, show
from interpreter.types import MONEY, Scalar
from rulebook._engine.address import Address
from rulebook._engine.lines import line_names
from rulebook._engine.request import Request, make_request
from rulebook._engine.run import Path, Run
from rulebook._errors import RulebookError
from rulebook._inputs.sources import NotAPath
from rulebook._questions.diff.changes import Change, WorkedExample
from rulebook._questions.test import find_cases
from rulebook._questions.test.case_files import Case
from rulebook._rules.edition import Edition
from rulebook._rules.in_words import place_words, title_of
from rulebook._rules.timeline import Timeline

_MOST_CASES = 4


@dataclass(frozen=True)
class SampleLine:
    """An amount is None where the line is not in force, or not assessed."""

    name: str
    title: str
    before: Decimal | None
    after: Decimal | None


@dataclass(frozen=True)
class SampleEffect:
    """The lines of the sample's statement that move, and then its total."""

    as_of: date
    lines: tuple[SampleLine, ...]


@lru_cache(maxsize=2)
def _cases(timeline: Timeline) -> list[Case]:
    with suppress(RulebookError):
        return find_cases(timeline)
    return []


@lru_cache(maxsize=2)
def _sample(timeline: Timeline) -> Request:
    """Its files are read once, for any number of days."""
    return make_request(timeline, NotAPath("sample"), timeline.last_date)


def read_afresh() -> None:
    """The filings of one site share what was read. A new question must see, and record, the files as they now are."""
    _cases.cache_clear()
    _sample.cache_clear()


@dataclass(frozen=True)
class Comparison:
    """An example is only a help, so data that one version cannot work out gives none, and no error."""

    timelines: tuple[Timeline, Timeline]
    editions: tuple[Edition, Edition]
    day: date
    # How many worked cases may be searched for a rise and a fall of the total.
    cases_to_search: int = 12
    _case_runs: dict[int, list[Run]] = field(default_factory=dict)

    @cached_property
    def _sample_runs(self) -> list[Run]:
        with suppress(RulebookError):
            requests = {each: replace(_sample(each), as_of=self.day, _selections={}) for each in self.timelines}
            return self._both(requests)
        return []

    def _both(self, requests: Mapping[Timeline, Request]) -> list[Run]:
        """On the same data, the second takes from the first each result that rests on no changed rule."""
        before, after = (Run(requests[each], edition) for each, edition in self._sides)
        if before.request is after.request and not before.request.settings:
            old, new = before.program.definitions, after.program.definitions
            after.evaluation = branch = before.evaluation.branch()
            branch.program = after.program
            branch.changed |= {name for name in {*old, *new} if old.get(name) != new.get(name)}
        return [before, after]

    @property
    def _sides(self) -> Iterator[tuple[Timeline, Edition]]:
        return zip(self.timelines, self.editions, strict=True)

    @property
    def lines(self) -> dict[str, str]:
        """The title of each statement line of either version, and last of the total."""
        total = self.timelines[1].manifest.total
        sides = list(self._sides)[::-1]
        named = [(name, *side) for side in sides for name in line_names(side[0].manifest, side[1]) if name != total]
        named += [(total, *side) for side in sides if total in side[1].rules]
        titles: dict[str, str] = {}
        for name, timeline, edition in named:
            titles.setdefault(name, title_of(timeline, edition.rules[name]))
        return titles

    def sample_effect(self) -> SampleEffect | None:
        titles = self.lines
        with suppress(RulebookError):
            if not self._sample_runs:
                return None
            before, after = (run.amounts(map(Address, titles)) for run in self._sample_runs)
            *lines, total = (SampleLine(name, titles[name], before.get(name), after.get(name)) for name in titles)
            if total.before is not None and total.after is not None:
                return SampleEffect(self.day, (*(e for e in lines if (e.before or 0) != (e.after or 0)), total))
        return None

    def with_examples(self, changes: Sequence[Change]) -> tuple[Change, ...]:
        return tuple(replace(change, worked_example=self._example(change)) for change in changes)

    def _example(self, change: Change) -> WorkedExample | None:
        having = [edition for edition in self.editions if change.name in edition.program.types]
        types = [edition.program.types[change.name] for edition in having]
        if change.kind == "formula":
            is_wanted = change.verdict != "same" and len(types) == 2 and all(isinstance(e, Scalar) for e in types)
        else:
            is_whole = change.kind in ("added", "repealed")
            is_wanted = is_whole and types == [MONEY] and having[0].rules[change.name].has("public")
        if not is_wanted:
            return None
        if change.until and change.until < self.day:
            return None
        if found := self._sample_runs and self._difference(change.name, self._sample_runs, None):
            return found
        for case in self._cases_of({change.name})[:_MOST_CASES]:
            with suppress(RulebookError):
                if found := self._difference(change.name, self._runs(case), case):
                    return found
        return None

    def _cases_of(self, names: set[str]) -> list[Case]:
        """Those written for the rules of about that day come first: they are likeliest to tell the two apart."""
        cases = (each for each in _cases(self.timelines[1]) if names & {key.split("[")[0] for key in each.expect})
        return sorted(cases, key=lambda each: abs((each.rules_as_of or each.as_of) - self.day))

    def _runs(self, case: Case) -> list[Run]:
        if id(case) not in self._case_runs:
            settings = {str(name): str(value) for name, value in case.settings.items()}
            requests = {
                each: make_request(each, case.tables(), case.as_of, each.last_date, settings=settings)
                for each in set(self.timelines)
            }
            self._case_runs[id(case)] = self._both(requests)
        return self._case_runs[id(case)]

    def moves_of_total(self, changes: Sequence[Change]) -> Iterator[tuple[int, WorkedExample]]:
        """Each rise (1) or fall (-1) of the total: in the sample, and then in the cases of the rules that changed."""
        cases = [each for each in self._cases_of({change.name for change in changes}) if not each.settings]
        for case in (None, *cases[: self.cases_to_search]):
            with suppress(RulebookError):
                runs = self._runs(case) if case else self._sample_runs
                match [cell.value for run in runs for _, cell in run.rows(run.address(run.manifest.total))]:
                    case [Decimal() as a, Decimal() as b] if show(a, MONEY) != show(b, MONEY):
                        name = str(case.name) if case else None
                        yield 1 if b > a else -1, WorkedExample(name, "", show(a, MONEY), show(b, MONEY))

    def _difference(self, name: str, runs: Sequence[Run], case: Case | None) -> WorkedExample | None:
        """The row on which the versions differ most. A version that lacks the rule counts as $0."""

        def figures(run: Run) -> dict[Path, Plain]:
            return {path: cell.value for path, cell in run.rows(Address(name)) if cell.value is not None}

        def shown(side: int, path: Path) -> str | None:
            type_ = runs[side].program.types.get(name)
            return show((old, new)[side][path], type_) if type_ else None

        def size(path: Path) -> Decimal:
            a, b = old[path], new[path]
            return abs(a - b) if isinstance(a, Decimal) and isinstance(b, Decimal) else Decimal(a != b)

        before, after = (figures(run) if name in run.program.types else None for run in runs)
        old, new = (dict.fromkeys(before or after or (), Decimal(0)) if e is None else e for e in (before, after))
        paths = [path for path in new if path in old and size(path) and shown(0, path) != shown(1, path)]
        if (path := max(paths, key=size, default=None)) is None:
            return None
        run = runs[after is not None]
        rows = run.evaluation.instance(run.edition.rules[name].level)
        place = next(rows.place(row) for row in range(rows.size) if rows.path(row) == path) if path else ""
        # A case's tables have no file for a line number to point into.
        place = place.partition(" (")[0] if case else place
        place = place_words(run.request.timeline, run.program, place, run.request.dataset.folder)
        return WorkedExample(str(case.name) if case else None, place, shown(0, path), shown(1, path))
