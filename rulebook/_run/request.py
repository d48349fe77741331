"""What a user asked for: whose data, on which day, under which rules."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date

from interpreter.display import Plain
from interpreter.problems import did_you_mean
from rulebook._errors import UsageError
from rulebook._inputs.dataset import Dataset, Input
from rulebook._inputs.reading import UNAIDED, Reading
from rulebook._inputs.selection import Selection
from rulebook._run.values import DateLike, to_day, to_mapping, to_name
from rulebook._timeline.timeline import Timeline
from rulebook._words import first_few


@dataclass(frozen=True)
class Request:
    timeline: Timeline
    dataset: Dataset
    member: str | None
    as_of: date
    rules_as_of: date
    settings: Mapping[str, object]
    strict: bool
    _selections: dict[object, Selection] = field(default_factory=dict)

    def selection(self, overrides: Mapping[tuple[str, str], Plain]) -> Selection:
        """Shared by every run of the request, so that a second edition reads nothing again."""
        key = tuple(overrides.items())
        if key not in self._selections:
            self._selections[key] = Selection(self.dataset, [(self.member, self.as_of)], overrides)
        return self._selections[key]


def open_dataset(timeline: Timeline, source: Input, reading: Reading = UNAIDED, as_of: date | None = None) -> Dataset:
    return Dataset(source, timeline.tables, timeline.manifest.subject, timeline.folder / "sample", reading, as_of)


def make_request(
    timeline: Timeline,
    source: Input,
    as_of: DateLike,
    rules_as_of: DateLike | None = None,
    member: str | None = None,
    settings: Mapping[str, object] | None = None,
    strict: bool = False,
    reading: Reading = UNAIDED,
) -> Request:
    day = to_day(as_of, "--as-of")
    rules_day = day if rules_as_of is None else to_day(rules_as_of, "--rules-as-of")
    timeline.require_covered(rules_day)
    timeline.require_overlays_apply(rules_day)
    dataset = open_dataset(timeline, source, reading, day)
    for calendar in dict.fromkeys(table.calendar for table in timeline.tables.values()):
        if calendar and (shut := calendar.why_shut(day)):
            dataset.warnings.append(f"The as-of date, {day}, is not a business day: it is {shut}.")
    subject = _choose_subject(dataset, to_name(member, "--member"))
    return Request(timeline, dataset, subject, day, rules_day, to_mapping(settings, "--set"), strict)


def _choose_subject(dataset: Dataset, asked: str | None) -> str | None:
    known, noun = dataset.subjects(), dataset.subject
    if asked is None and len(known) > 1:
        raise UsageError(f"The input names more than one {noun}: {first_few(known)}. Choose one with --member.")
    if asked is not None and asked not in known:
        # A table that could not be read may be why.
        for name in (name for name in dataset.sources if not dataset.specs[name].is_shared):
            dataset.cells(name, noun)
        raise unknown_subject(noun, asked, known)
    if len(known) > 1 and (shared := dataset.tables_without_subject()):
        dataset.warnings.append(count_for_all(noun, shared))
    return asked or next(iter(known), None)


def unknown_subject(noun: str, asked: str, known: Sequence[str]) -> UsageError:
    found = f"It has {first_few(known)}." if known else f"No table has a `{noun}` column: leave out --member."
    return UsageError(f"The input has no {noun} {asked!r}. {did_you_mean(asked, known, found)}")


def count_for_all(noun: str, tables: Sequence[str]) -> str:
    return f"These tables have no `{noun}` column, so they count for all: {', '.join(tables)}."
