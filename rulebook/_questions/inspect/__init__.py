"""`inspect`: how each file was understood."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path
from typing import Annotated, Unpack

from interpreter.runtime.inputs import TableData
from rulebook._engine.request import open_dataset, subjects_asked_for
from rulebook._engine.values import DateLike, to_name
from rulebook._errors import InputError
from rulebook._inputs.controls import ControlTotals, control_totals, day_doubts, with_series
from rulebook._inputs.dataset import Dataset
from rulebook._inputs.profile import place_for, profile_text
from rulebook._inputs.selection import Selection
from rulebook._inputs.sources import is_sample
from rulebook._output.blocks import Block, Bullets, Either, Heading, Paragraph, titled
from rulebook._output.report import Report
from rulebook._questions._common.about import sample_words
from rulebook._questions._common.day_report import profile_used
from rulebook._questions._common.declaring import Option, question
from rulebook._questions._common.options import (
    Data,
    FileOptions,
    RuleOptions,
    Subject,
    open_rulebook,
    optional_day,
    profiled,
    reading_options,
)
from rulebook._questions.inspect.tables import ReadHeading, ReadTable, RowsLeftOut, read_table
from rulebook._rules.tables.declarations import DATE_COLUMN, TableSpec
from rulebook._words import by_cost, cost_of, counted, first_few

__all__ = ["Found", "Holdings", "Inspection", "ReadHeading", "ReadTable", "RowsLeftOut", "inspect"]

_MOST_SUBJECTS = 50
_SAVE = Option("Write a first profile beside the input, if it has none.", command_default=True, is_aside=True)


class InspectOptions(RuleOptions, FileOptions, total=False):
    member: Subject


@dataclass(frozen=True)
class Found:
    """How many of the keys that are held have a series or a listing in a table that all share."""

    table: str
    found: int
    missing: tuple[str, ...]
    _what: str

    @property
    def sentence(self) -> str:
        missing = f" Without: {first_few(self.missing, 10)}." if self.missing else ""
        return f"{self.found:,} of {self.found + len(self.missing):,} found {self._what} in `{self.table}`.{missing}"


@dataclass(frozen=True)
class Holdings:
    member: str | None
    # The day whose rows these are, if the table has dates.
    date: date | None
    control_totals: ControlTotals
    found: tuple[Found, ...]


@dataclass(frozen=True, kw_only=True)
class Inspection(Report):
    """`ok` is false if a table is refused."""

    ok: bool
    as_of: date | None
    firm: str | None
    profile: str | None
    refused: tuple[str, ...]
    holdings: tuple[Holdings, ...]
    tables: tuple[ReadTable, ...]
    warnings: tuple[str, ...]
    # What became of the first profile.
    saved: str | None = None
    _doubts: int
    _sample_words: str

    def _for_a_receipt(self) -> tuple[Report, list[Path]]:
        return replace(self, saved=None), []

    def _blocks(self) -> list[Block]:
        blocks: list[Block] = [Heading(f"How the files {f'of {self.firm} ' if self.firm else ''}were read", 1)]
        blocks += [Bullets(said)] if (said := [*profile_used(self.profile), *filter(None, [self.saved])]) else []
        doubts, check = self.warnings[: self._doubts], "Check these first: they could change the figure"
        brief = [*[Heading("Refused")] * bool(self.refused), *map(_refusal, self.refused), *titled(check, doubts)]
        answer = "Every table can be read" + f", with {counted(len(doubts), 'doubt')} to settle" * bool(doubts)
        answer = "The files cannot be used as they stand" if self.refused else answer
        full: list[Block] = [
            Paragraph(f"{answer}.{self._sample_words}", is_lead=True),
            *(Bullets([line.strip() for line in each.splitlines()], "Refused") for each in self.refused),
            *[Bullets(doubts, check)] * bool(doubts),
        ]
        blocks.append(Either(brief, full))
        for each in self.holdings:
            title = "Control totals" + f" of {each.member}" * bool(each.member) + f" on {each.date}" * bool(each.date)
            blocks += titled(title, [*each.control_totals.sentences, *(found.sentence for found in each.found)])
        blocks += (block for table in self.tables for block in table.blocks())
        return [*blocks, *titled("Notes", self.warnings[self._doubts :])]


def _refusal(text: str) -> Block:
    return Bullets([line.strip() for line in text.splitlines()]) if "\n" in text else Paragraph(text)


@question("inspect", button=(5, "Check my files"))
def inspect(
    input: Data,
    as_of: Annotated[DateLike | None, Option("The day to total. Default: the last that has rows.")] = None,
    *,
    save: Annotated[bool, _SAVE] = False,
    **options: Unpack[InspectOptions],
) -> Inspection:
    """How each file was read, with totals to tick.

    It goes as far as it can with a file that other commands refuse, and that is a finding.
    """
    options, day = profiled(input, options), optional_day(as_of, "--as-of")
    reading = reading_options(options)
    timeline = open_rulebook(options, InspectOptions)
    dataset = open_dataset(timeline, input, reading, day, is_lenient=True)
    if not dataset.sources:
        raise InputError(f"The input has no table. Name each file for one of {', '.join(dataset.specs)}.")
    asked = dataset.whose = to_name(options.get("member"), "--member")
    tables = tuple(read_table(dataset, name) for name in dataset.specs if name in dataset.sources)
    refused = tuple(dict.fromkeys(filter(None, (*(table.refused for table in tables), dataset.idle_option))))
    readable, doubts = {table.name for table in tables if not table.refused}, list[str]()
    subjects = subjects_asked_for(asked, dataset.subject, dataset.subjects(), (), []) if readable else []
    if len(subjects) > _MOST_SUBJECTS:
        doubts.append(f"Only the first {_MOST_SUBJECTS} of {len(subjects):,} are totalled. Choose with --member.")
    holdings = tuple(
        each
        for spec in dataset.specs.values()
        for subject in subjects[:_MOST_SUBJECTS]
        for each in (_holdings(dataset, spec, subject, readable, doubts) if spec.name in readable else ())
    )
    every = dict.fromkeys([*dataset.warnings, *doubts])
    return Inspection(
        ok=not refused,
        as_of=day,
        firm=reading.firm,
        profile=reading.profile,
        refused=refused,
        holdings=holdings,
        tables=tables,
        warnings=by_cost(every),
        saved=_saved(input, options, not refused) if save and not reading.profile else None,
        _doubts=sum(cost_of(each) >= 1 for each in every),
        _sample_words=sample_words(timeline.manifest, dataset.labels()) * is_sample(input),
    )


def _holdings(
    dataset: Dataset, spec: TableSpec, subject: str | None, readable: set[str], doubts: list[str]
) -> Iterator[Holdings]:
    if not spec.control or not (table := dataset.table(spec.name)):
        return
    own = table.frame.filter(table.frame[dataset.subject] == subject) if dataset.subject in table.frame else table.frame
    last = max(own[DATE_COLUMN].unique(), default=None) if DATE_COLUMN in own else None
    day = dataset.as_of or last
    span = (day, day) if day else None
    selection, found = Selection(dataset, [(subject, day or date.max)]), []
    data = selection.load(spec.name)
    assert isinstance(data, TableData)
    held = data.frame[spec.control.key].unique(maintain_order=True)
    for other in dataset.specs.values():
        if other.name in dataset.sources and other.name not in readable:
            continue
        if (checks := other.series_checks) and spec.name in checks.held_in:
            selection.load(other.name)
            panel, what = dataset.panel(other.name), "a series"
            there = with_series(panel, span, checks.last_dates) if panel else held.clear()
        elif other.may_stand_in == spec.name:
            what, there = "a listing", held.clear()
            with suppress(InputError):
                there = listed.frame[other.key[0]] if (listed := dataset.table(other.name)) else there
        else:
            continue
        missing = held.filter(~held.is_in(there.implode()))
        found.append(Found(other.name, len(held) - len(missing), tuple(missing), what))
    doubts += (text for _, text in day_doubts(selection, span))
    if totals := control_totals(selection, spec):
        yield Holdings(subject, day if last else None, totals, tuple(found))


def _saved(input: object, options: InspectOptions, is_readable: bool) -> str | None:
    if not (place := place_for(input)) or place.exists():
        return None
    if not is_readable:
        return "No profile was written. `inspect` writes one once every table can be read."
    try:
        with place.open("x", encoding="utf-8") as file:
            file.write(profile_text(options, place.parent))
    except OSError as error:
        return f"No profile was written to {place}: {error.strerror}."
    return f"Wrote a first profile, {place}. Every command now reads this input by it. Add to it there."
