"""`reconcile` over many days: which days the statements and the input share, and the comparison of each."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from itertools import groupby

import polars as pl

from interpreter.runtime.evaluation import Evaluation
from interpreter.types import MONEY
from rulebook._engine.figures import in_cents, read_figures, written_as
from rulebook._engine.period.notes import BatchNotes, Caveats
from rulebook._engine.period.outcome import Outcome, to_parquet
from rulebook._engine.period.plan import Plan
from rulebook._engine.period.subject import BATCH_ROWS
from rulebook._engine.request import Request
from rulebook._engine.run import Run
from rulebook._engine.settings import read_settings
from rulebook._errors import InputError, RulebookError
from rulebook._inputs.controls import day_doubts
from rulebook._inputs.selection import Selection
from rulebook._questions._common.period_report import Failure, Given, period_basis
from rulebook._questions.reconcile.batch import Batch
from rulebook._questions.reconcile.comparing import NOT_ASSESSED, Amounts, Comparison, Tolerance
from rulebook._questions.reconcile.period_report import PeriodReconciliation, ReconciledDay, histories
from rulebook._rules.tables.declarations import DATE_COLUMN
from rulebook._words import alarm, counted, first_few

# Each day brings its rows of history too.
_MOST_DAYS_AT_ONCE = 100


@dataclass
class Period:
    """`request` is for any one of the days."""

    request: Request
    plan: Plan
    allowed: Tolerance
    _caveats: Caveats = field(default_factory=Caveats)
    _notes: dict[str, str] = field(default_factory=dict)
    _split: set[str] = field(default_factory=set)
    _tables_read: set[str] = field(default_factory=set)
    _figures: list[pl.DataFrame] = field(default_factory=list)
    _failed: dict[date, RulebookError] = field(default_factory=dict)

    def reconcile(self, theirs: Mapping[date, Amounts], label: str, asked: tuple[date, date]) -> PeriodReconciliation:
        request, dataset = self.request, self.request.dataset
        ours = self._days_of_input(list(theirs))
        if not (shared := [day for day in theirs if day in ours]):
            raise InputError(
                f"{label} and the input have no day in common. It has {span(list(theirs))}, and the input has "
                f"{span(sorted(ours))}. Check the dates, and --date-order."
            )
        self.plan = replace(self.plan, start=shared[0], end=shared[-1])
        self._refuse_idle_settings()
        days = [each for batch in self._batches(shared, ours) for each in self._compared(batch, theirs)]
        if not days:
            raise type(error := self._failed[shared[0]])(f"On {shared[0]}: {error}")
        failed = [Failure(None, f"On {day}: {error}") for day, error in self._failed.items()]
        warnings = [*self._notes.values(), *self._on_history(shared), *self._on_splits(), *self._on_input()]
        is_sample = dataset.folder == request.timeline.folder / "sample"
        source = Given({request.member: shared}, warnings, dataset.reading, request.files, is_sample)
        basis = period_basis([self.plan], source, {"": [self._outcome()]}, failed)
        basis.update(ok=not failed and all(day.ok for day in days), _noun="day")
        return PeriodReconciliation(
            **basis,
            complete=not basis["not_assessed"] and all(x.result != NOT_ASSESSED for day in days for x in day.lines),
            member=request.member,
            rules_as_of=self.plan.side.day,
            statements=label,
            tolerance=str(self.allowed),
            lines=histories(days),
            days=tuple(days),
            only_in_statements=tuple(day for day in theirs if day not in ours),
            only_in_input=tuple(day for day in sorted(ours) if day not in theirs and asked[0] <= day <= asked[1]),
        )

    def _days_of_input(self, theirs: list[date]) -> dict[date, int]:
        """With the rows of each. Rows that have no date count on every day, as they do for `evaluate`."""
        dataset, layout = self.request.dataset, self.request.timeline.manifest.replay
        daily = (name for name, spec in dataset.specs.items() if spec.dates == "same_day")
        name = str(layout.days) if layout else next(daily, next(iter(dataset.specs)))
        if not (table := dataset.table(name)):
            return dict.fromkeys(theirs, 0)
        frame = table.frame
        if self.request.member and dataset.subject in frame:
            frame = frame.filter(pl.col(dataset.subject) == self.request.member)
        if DATE_COLUMN in frame:
            return dict(frame[DATE_COLUMN].value_counts().iter_rows())
        if len(theirs) > 1:
            cure = f" Give it a `{DATE_COLUMN}` column, or reconcile its own day with --as-of."
            self._notes["undated"] = alarm(
                f"{dataset.shown(table.raw.label)} has no dates, so the same rows were held on every day. A break may "
                f"be only a change in those rows.{cure if dataset.specs[name].dates else ''}"
            )
        return dict.fromkeys(theirs, frame.height)

    def _refuse_idle_settings(self) -> None:
        """A setting holds on the days when its rule is in force. One that never is would be ignored without a word."""
        plan = self.plan
        for text, value in plan.settings.items():
            if not replace(plan, settings={text: value}).shown_settings():
                read_settings({text: value}, plan.timeline, plan.editions[-1], plan.end)
        plan.timeline.require_overlays_apply(plan.side.day or plan.end)

    def _batches(self, days: list[date], rows: Mapping[date, int]) -> Iterator[list[date]]:
        most = min(max(BATCH_ROWS // max(1, *(rows[day] for day in days)), 1), _MOST_DAYS_AT_ONCE)
        for edition, group in groupby(days, self.plan.edition_on):
            own, size = list(group), 1 if self.plan.sets_rows(edition) else most
            yield from (own[start : start + size] for start in range(0, len(own), size))

    def _run(self, day: date) -> Run:
        """As `evaluate` would take the day."""
        edition, rules_day = self.plan.edition_on(day), self.plan.side.day or day
        settings = self.plan.settings_under(edition)
        return Run(replace(self.request, as_of=day, rules_as_of=rules_day, settings=settings, _selections={}), edition)

    def _compared(self, days: list[date], theirs: Mapping[date, Amounts]) -> Iterator[ReconciledDay]:
        try:
            run = self._run(days[0])
        except RulebookError as error:
            self._failed |= dict.fromkeys(days, error)
            return
        selection = Selection(self.request.dataset, [(self.request.member, day) for day in days], run.settings.columns)
        ours = Evaluation(run.program, selection.load, len(days), run.evaluation.pins)
        batch = Batch([Comparison(run, theirs[day], self.allowed) for day in days], ours)
        for day, comparison, found in zip(days, batch.days, batch.lines(), strict=True):
            try:
                alone = comparison if found is not None else Comparison(self._run(day), theirs[day], self.allowed)
                lines = alone.lines(found)
            except RulebookError as error:
                self._failed[day] = error
            else:
                breaks = comparison.breaks(lines)
                yield ReconciledDay(day, not breaks, breaks, tuple(lines.values()))
        self._take_notes(batch, days, selection)
        ours.release()

    def _take_notes(self, batch: Batch, days: list[date], selection: Selection) -> None:
        run, rules = batch.run, batch.run.edition.rules
        figures = {name: read_figures(batch.ours, rules[name]) for name in self.plan.figure_names(run.edition)}
        BatchNotes(self._caveats, run, days, batch.ours, selection).take(figures, [])
        frame = pl.DataFrame([each.values for name, each in figures.items() if run.program.types[name] == MONEY])
        self._figures.append(frame.select(in_cents(pl.all())))
        self._notes = dict(day_doubts(selection, (days[0], days[-1]))) | self._notes
        for note in run.notes:
            self._notes.setdefault("set", f"On {days[0]}, and likewise on later days: {note}")
        self._tables_read.update(table for table, _ in batch.ours.columns_read)
        per_row = {each.name for day in batch.days for each in day.known if rules[each.name].level}
        self._split |= {name for name in batch.split if any(name in run.program.reach(each) for each in per_row)}
        calendars = dict.fromkeys(table.calendar for table in self.plan.timeline.tables.values() if table.calendar)
        shut = (day for day in days if any(each.why_shut(day) for each in calendars))
        self._caveats.warnings.add("Reconciled, although not a business day.", shut)

    def _on_history(self, days: Sequence[date]) -> Iterator[str]:
        layout, dataset = self.plan.timeline.manifest.replay, self.request.dataset
        tables = [str(feed.table) for feed in (layout.feeds if layout else ())]
        for name in (name for name in tables if name in self._tables_read):
            dated = table.frame.get_column(DATE_COLUMN, default=None) if (table := dataset.table(name)) else None
            if dated is not None and (lacking := sorted(set(days[:-1]).difference(dated))):
                yield (
                    f"`{name}` has no rows for {span(lacking)}, and no day feeds the next here. That alone can break "
                    "a line that rests on earlier days. Add the statements' figures for those days to it."
                )
        if absent := [f"`{name}`" for name in tables if name not in dataset.sources]:
            yield (
                f"The input has no {' or '.join(absent)}, and no day feeds the next here, so what rests on earlier "
                "days is not assessed. Add your own rows, or those that `rulebook replay --history-out DIR` writes."
            )

    def _on_splits(self) -> Iterator[str]:
        if self._split:
            level, names = str(self.plan.timeline.manifest.summed_level), sorted(self._split)
            yield (
                f"Their {first_few(f'`{name}`' for name in names)} had to be split by {level}, which we did in "
                f"proportion to our own figures where we have them. Give `{names[0]}[{level.upper()}]` to choose."
            )

    def _on_input(self) -> list[str]:
        """The input was opened for one day. What it says of a panel up to that day gives place to the whole period."""
        dataset = self.request.dataset
        notes, spans = dataset.warnings, ((self.request.as_of,) * 2, (self.plan.start, self.plan.end))
        for name in dataset.dates_given:
            of_day, of_period = (dataset.panel_warnings(name, each) for each in spans)
            notes = [*(note for note in notes if note not in of_day), *of_period]
        return notes

    def _outcome(self) -> Outcome:
        layout = pl.DataFrame(schema={name: written_as(type_) for name, type_ in self.plan.figure_types.items()})
        return Outcome(
            self.request.member,
            figures=to_parquet(pl.concat([layout, *self._figures], how="diagonal_relaxed")),
            warnings=self._caveats.warnings.notes(),
            lacks=self._caveats.lacks.notes(),
            assumed=tuple(sorted(self._caveats.assumed)),
            defaulted=tuple(sorted(self._caveats.defaulted)),
        )


def span(days: Sequence[date]) -> str:
    if len(days) < 4:
        return first_few(map(str, days)) or "none"
    return f"{counted(len(days), 'day')} from {days[0]} to {days[-1]}"
