"""Replaying one subject, a batch of days at a time."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import closing
from dataclasses import replace
from datetime import date

import numpy as np
import polars as pl

from interpreter.columns.storage import Days, Storage, compact, day_numbers
from interpreter.runtime import flags as fl
from interpreter.runtime.evaluation import Evaluation
from interpreter.types import MONEY
from rulebook._engine.failures import fault_error
from rulebook._engine.figures import Figures, in_cents, read_figures, written_as
from rulebook._engine.period.feeding import FedTable, feed_batch, in_force
from rulebook._engine.period.incomplete_history import DoubtingSelection, split_off_doubt
from rulebook._engine.period.notes import BatchNotes, Caveats
from rulebook._engine.period.outcome import COMPLETE, DATE, HISTORY_COMPLETE, Outcome, to_parquet
from rulebook._engine.period.parcel import HeldTables, Parcel, Shared, Stretch
from rulebook._engine.period.plan import Plan
from rulebook._engine.run import Run
from rulebook._errors import RefusedError, RulebookError
from rulebook._inputs.checks.closed_days import only_on
from rulebook._inputs.controls import day_doubts
from rulebook._inputs.selection import Selection
from rulebook._inputs.tables.pieces import ahead
from rulebook._words import cost_of, counted

# A batch holds about this many rows, which is what bounds the memory.
BATCH_ROWS = 450_000
# Days share their earlier rows. These count at all only because a formula may have them written out for each day.
_FED_ROWS_PER_ROW = 16
_MOST_READER_NOTES = 20


def replay_member(plan: Plan, shared: Shared, parcel: Parcel, advance: Callable[[int], None]) -> Outcome:
    try:
        return _MemberReplay(plan, shared, parcel).run(advance)
    except RulebookError as error:
        return Outcome(parcel.member, str(error))


class _MemberReplay:
    def __init__(self, plan: Plan, shared: Shared, parcel: Parcel) -> None:
        self.plan, self.parcel, self.caveats = plan, parcel, Caveats()
        panels = {**shared.panels, **{name: only_on(shared.panels[name], days) for name, days in parcel.dates.items()}}
        self.tables = HeldTables(
            plan.timeline, {**shared.tables, **parcel.tables}, panels, shared.folder, shared.accepted
        )
        self._doubts: dict[str, str] = {}
        self.fed = [
            FedTable(feed, plan.timeline.tables[feed.table], parcel.tables.get(feed.table), parcel.first_day)
            for feed in plan.layout.feeds
        ]

    def run(self, advance: Callable[[int], None]) -> Outcome:
        frames, reader_notes = [], dict.fromkeys(self.parcel.warnings)
        self._note_given_rows()
        with closing(ahead(map(self._made_ready, self.parcel.stretches))) as stretches:
            for stretch in stretches:
                self.tables.sources[self.plan.layout.days] = stretch.table
                reader_notes |= dict.fromkeys(stretch.table.warnings)
                for days in self._batches(stretch.days):
                    frames.append(self._batch(days))
                    advance(len(days))
        for note in (
            *self._doubts.values(),
            *sorted(reader_notes, key=lambda each: -cost_of(each))[:_MOST_READER_NOTES],
        ):
            self.caveats.warnings.add(note)
        if (untold := len(reader_notes) - _MOST_READER_NOTES) > 0:
            self.caveats.warnings.add(
                f"The input has {counted(untold, 'more such note')}. A shorter period shows them."
            )
        types = {name: written_as(type_) for name, type_ in self.plan.figure_types.items()}
        layout = pl.DataFrame(schema={DATE: pl.Date, **types, COMPLETE: pl.Boolean, HISTORY_COMPLETE: pl.Boolean})
        return Outcome(
            self.parcel.member,
            figures=to_parquet(pl.concat([layout, *frames], how="diagonal_relaxed")),
            fed={table.name: to_parquet(self._as_input(table)) for table in self.fed},
            warnings=self.caveats.warnings.notes(),
            lacks=self.caveats.lacks.notes(),
            assumed=tuple(sorted(self.caveats.assumed)),
            defaulted=tuple(sorted(self.caveats.defaulted)),
        )

    def _made_ready(self, stretch: Stretch) -> Stretch:
        """Done ahead, and once for all the batches of a stretch."""
        timeline, stored = self.plan.timeline, dict[str, Storage]()
        declared = {*timeline.tables[self.plan.layout.days].columns, timeline.manifest.subject, DATE}
        for cells in (each for each in stretch.table.frame if each.name in declared and not each.has_nulls()):
            storage = Days(day_numbers(cells)) if cells.dtype == pl.Date else compact(cells)
            stored[cells.name] = storage.scaled or storage
        return replace(stretch, table=replace(stretch.table, stored=stored))

    def _note_given_rows(self) -> None:
        for table in self.fed:
            if table.set_aside:
                self.caveats.warnings.add(
                    f"Your rows in `{table.name}` from the first day replayed on were set aside for the replay's own."
                )
            if not table.has_earlier_rows:
                self.caveats.warnings.add(
                    f"`{table.name}` has no rows before the first day replayed, so early figures rest on few days. "
                    "Give earlier rows, or start earlier."
                )

    def _as_input(self, table: FedTable) -> pl.DataFrame:
        dtypes = {name: column.dtype for name, column in table.spec.columns.items()}
        layout = pl.DataFrame(schema={DATE: pl.Date, **dtypes})
        return pl.concat([layout, table.frame], how="diagonal").select(layout.columns)

    def _batches(self, days: Mapping[date, int]) -> Iterator[list[date]]:
        """Days under one edition. The size of a batch changes no figure."""
        batch: list[date] = []
        rows, settled, edition, one_by_one = 0, 0, None, False
        for day, own_rows in days.items():
            today = self.plan.edition_on(day)
            if batch and (today is not edition or one_by_one or rows + own_rows > BATCH_ROWS):
                yield batch
                batch, rows = [], 0
            if today is not edition:
                edition, one_by_one = today, bool(self.plan.sets_rows(today))
            if not batch:
                settled = sum(table.settled.height for table in self.fed)
            earlier_rows = settled + len(batch) * len(self.fed)
            batch.append(day)
            rows += own_rows + earlier_rows // _FED_ROWS_PER_ROW
        if batch:
            yield batch

    def _batch(self, days: list[date]) -> pl.DataFrame:
        plan, member = self.plan, self.parcel.member
        for table in self.fed:
            table.publish(self.tables)
        try:
            run = plan.run(self.tables, member, days[0])
        except RulebookError as error:
            raise _dated(error, days[0]) from None
        if run.notes and days[0] == self.parcel.first_day:
            for note in run.notes:
                self.caveats.warnings.add(f"On {days[0]}, and likewise on later days: {note}")
        selection = DoubtingSelection(self.tables, [(member, day) for day in days], run.settings.columns)
        evaluation = Evaluation(run.program, selection.load, len(days), run.evaluation.pins)
        try:
            return self._figures(run, days, selection, evaluation)
        finally:
            evaluation.release()
            run.evaluation.release()

    def _figures(self, run: Run, days: list[date], selection: Selection, evaluation: Evaluation) -> pl.DataFrame:
        plan = self.plan
        feed_batch(self.fed, evaluation, selection, self.tables)
        figures = {name: read_figures(evaluation, run.edition.rules[name]) for name in plan.figure_names(run.edition)}
        in_doubt = split_off_doubt(figures[run.manifest.total].flags, evaluation, len(days))[1]
        for name, each in figures.items():
            figures[name] = replace(each, flags=split_off_doubt(each.flags, evaluation, len(days))[0])
        total = figures[run.manifest.total]
        self._require(total, days)
        for table in in_force(self.fed, run.program):
            for _, column in table.values(evaluation, list(table.sources)):
                for row in np.flatnonzero(fl.marked(column.flags, fl.FAULT, column.size))[:1].tolist():
                    fault = evaluation.cell(column, row).fault
                    assert fault
                    raise _dated(fault_error(fault, run), days[evaluation.instance(table.level).subjects[row]])
        BatchNotes(self.caveats, run, days, evaluation, selection).take(figures, self.fed)
        self._doubts = dict(day_doubts(selection, (days[0], days[-1]))) | self._doubts
        for table in self.fed:
            table.settle()
        columns = [each.values for each in figures.values()]
        marks = pl.Series(COMPLETE, total.complete), pl.Series(HISTORY_COMPLETE, ~in_doubt)
        frame = pl.DataFrame([pl.Series(DATE, days), *columns, *marks])
        money = pl.col(name for name in figures if run.program.types[name] == MONEY)
        return frame.with_columns(in_cents(money))

    def _require(self, total: Figures, days: list[date]) -> None:
        """The first day without a total is taken by itself, so that it fails in the words of `evaluate`."""
        for row in np.flatnonzero(~total.complete if self.plan.strict else total.blank)[:1].tolist():
            try:
                run = self.plan.run(self.tables, self.parcel.member, days[row])
                run.require(run.figure(run.manifest.total), f"`{run.manifest.total}`")
            except RulebookError as error:
                raise _dated(error, days[row]) from None
            raise RefusedError(f"On {days[row]}: there is no total. `rulebook evaluate` on that day says why.")


def _dated(error: RulebookError, day: date) -> RulebookError:
    return RulebookError(f"On {day}: {error}")
