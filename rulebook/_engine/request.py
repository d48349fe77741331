"""What a user asked for: whose data, on which day, under which rules."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import field
from datetime import date
from functools import partial
from pathlib import Path
from typing import Any

from interpreter import frozen
from interpreter.display import Plain
from interpreter.problems import did_you_mean
from interpreter.runtime.evaluation import Evaluation
from interpreter.runtime.inputs import InputData
from rulebook._engine.values import DateLike, to_day, to_mapping, to_name
from rulebook._errors import UsageError
from rulebook._inputs.cells.parsing import read_cells
from rulebook._inputs.dataset import Dataset
from rulebook._inputs.file_options import UNAIDED, Reading
from rulebook._inputs.selection import Selection
from rulebook._inputs.sources import Input
from rulebook._rules.loading import load
from rulebook._rules.timeline import Timeline
from rulebook._words import first_few

load_rules = partial(load, read_cells)


@frozen
class Request:
    timeline: Timeline
    dataset: Dataset
    member: str | None
    as_of: date
    rules_as_of: date
    settings: Mapping[str, object]
    strict: bool
    # Tables in place of those that the day would take, and an evaluation whose results may be kept.
    edits: Mapping[str, InputData] = field(default_factory=dict)
    trunk: Evaluation | None = None
    # What a question has worked out from a loaded day as it was given, for the next time that it is asked.
    kept: dict[object, Any] = field(default_factory=dict)
    _selections: dict[object, Selection] = field(default_factory=dict)

    @property
    def firm(self) -> str | None:
        return self.dataset.reading.firm

    @property
    def files(self) -> dict[str, str]:
        """For each table, its file, sheet or folder."""
        return self.dataset.labels()

    def selection(self, overrides: Mapping[tuple[str, str], Plain]) -> Selection:
        """Shared by every run of the request, so that a second edition reads nothing again."""
        key = tuple(overrides.items())
        if key not in self._selections:
            self._selections[key] = Selection(self.dataset, [(self.member, self.as_of)], overrides)
        return _Edited(self._selections[key], self.edits) if self.edits else self._selections[key]


class _Edited(Selection):
    def __init__(self, selection: Selection, edits: Mapping[str, InputData]) -> None:
        vars(self).update(vars(selection))
        self._unedited, self._edits = selection, edits

    def has_read(self, name: str) -> bool:
        """Checks and control totals are for rows as they were given."""
        return name not in self._edits and self._unedited.has_read(name)

    def load(self, name: str) -> InputData:
        return self._edits[name] if name in self._edits else self._unedited.load(name)


def open_dataset(
    timeline: Timeline, source: Input, reading: Reading = UNAIDED, as_of: date | None = None, is_lenient: bool = False
) -> Dataset:
    sample = timeline.folder / "sample"
    return Dataset(source, timeline.tables, timeline.manifest.subject, sample, reading, as_of, is_lenient)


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
    if dataset.folder and not dataset.sources:
        _refuse_folders_of_days(dataset.folder, day)
    for calendar in dict.fromkeys(table.calendar for table in timeline.tables.values()):
        if calendar and (shut := calendar.why_shut(day)):
            dataset.warnings.append(f"The as-of date, {day}, is not a business day: it is {shut}.")
    subject = dataset.whose = _choose_subject(dataset, to_name(member, "--member"))
    return Request(timeline, dataset, subject, day, rules_day, to_mapping(settings, "--set"), strict)


def _refuse_folders_of_days(folder: Path, day: date) -> None:
    days = sorted(each.name for each in folder.iterdir() if re.fullmatch(r"\d{4}-?\d\d-?\d\d", each.name))
    if own := next((name for name in days if name.replace("-", "") == f"{day:%Y%m%d}"), None):
        raise UsageError(f"{folder} has a folder for each day. Give {folder / own} in its place.")
    if days:
        raise UsageError(f"{folder} has no folder for {day}. Add one, or choose from {first_few(days)}.")


def _choose_subject(dataset: Dataset, asked: str | None) -> str | None:
    known, noun = dataset.subjects(), dataset.subject
    if asked is None and len(known) > 1:
        raise UsageError(f"The input names more than one {noun}: {first_few(known)}. Choose one with --member.")
    if asked is not None and asked not in known:
        # A table that could not be read may be why.
        for name in (name for name in dataset.sources if not dataset.specs[name].is_shared):
            dataset.cells(name, noun)
    return subjects_asked_for(asked, noun, known, dataset.tables_without_subject(), dataset.warnings)[0]


def subjects_asked_for(
    asked: str | None, noun: str, known: Sequence[str], unnamed_tables: Sequence[str], warnings: list[str]
) -> list[str | None]:
    """The one named, or else all; None stands for the only subject of an input that names none."""
    if asked is not None and asked not in known:
        found = f"It has {first_few(known)}." if known else f"No table has a `{noun}` column: leave out --member."
        raise UsageError(f"The input has no {noun} {asked!r}. {did_you_mean(asked, known, found)}")
    if len(known) > 1 and unnamed_tables:
        warnings.append(f"These tables have no `{noun}` column, so they count for all: {', '.join(unnamed_tables)}.")
    return [asked] if asked is not None else [*known] or [None]
