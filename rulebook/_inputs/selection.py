"""Picking out of a dataset the rows of each subject and day, in the form that the evaluator takes."""

from collections.abc import Mapping, Sequence
from datetime import date

import numpy as np
import polars as pl

from interpreter.columns.indexes import Index, compose, is_identity, pick, runs, spread
from interpreter.columns.ordering import stable_order
from interpreter.columns.storage import DAYS_BEFORE, General, Storage, day_numbers, is_one_text
from interpreter.display import Plain
from interpreter.runtime.inputs import InputData, PanelData, TableData
from rulebook._inputs.columns.declared import repeated, with_defaults
from rulebook._inputs.dataset import Dataset
from rulebook._inputs.forms import ROW, TypedTable
from rulebook._rules.tables.declarations import AS_OF, DATE_COLUMN, TableSpec

# A date column named `X_known_after` hides `X` from every day up to and including its date.
KNOWN_AFTER = "_known_after"


class Selection:
    """`overrides` replaces columns of one-row tables, by table and column."""

    # Whether the earlier rows that all its days have are listed once, as a stem. See `TableData`.
    has_stems = False

    def __init__(
        self,
        dataset: Dataset,
        days: Sequence[tuple[str | None, date]],
        overrides: Mapping[tuple[str, str], Plain] | None = None,
    ) -> None:
        self.dataset, self.size, self.overrides = dataset, len(days), overrides or {}
        self._subjects = {subject: code for code, subject in enumerate(dict.fromkeys(each for each, _ in days))}
        self._codes = np.array([self._subjects[subject] for subject, _ in days], np.int64)
        self._days = pl.Series([day for _, day in days], dtype=pl.Date)
        # The columns in which a selected row had no value, and the tables that had no row for some subject and day.
        self.blank_columns: set[tuple[str, str]] = set()
        self.unmatched: set[str] = set()
        self._loaded: dict[str, InputData] = {AS_OF: self._days}

    def load(self, name: str) -> InputData:
        if name not in self._loaded:
            spec = self.dataset.specs[name]
            self._loaded[name] = self._panel(name) if spec.shape == "panel" else self._table(spec)
        return self._loaded[name]

    def has_read(self, name: str) -> bool:
        return name in self._loaded

    def forget(self, name: str) -> None:
        """The dataset's table has changed."""
        self._loaded.pop(name, None)
        self.unmatched.discard(name)
        self.blank_columns = {each for each in self.blank_columns if each[0] != name}

    def rows_without(self, name: str, column: str) -> list[int]:
        """The selected rows, by their position in the raw table, that have no value in the column."""
        data = self.load(name)
        assert isinstance(data, TableData)
        return data.frame.filter(pl.col(column).is_null())[ROW].drop_nulls().unique().sort().to_list()

    def _panel(self, name: str) -> PanelData:
        nothing = pl.Series(dtype=pl.String), pl.Series(dtype=pl.Date), np.zeros((0, 0))
        return self.dataset.panel(name) or PanelData(*nothing, absent=np.ones(self.size, bool))

    def _table(self, spec: TableSpec) -> TableData:
        table = self.dataset.table(spec.name)
        frame = table.frame if table else pl.DataFrame(schema={ROW: pl.Int64})
        owners, picks, stem, absent = None, None, None, np.full(self.size, table is None)
        stored: dict[str, Storage] = {}
        if spec.shape == "keyed":
            frame = frame.sort(spec.key[0], ROW) if table else frame
        else:
            ready = table.stored if table else {}
            stem, *pairs = self._stem_and_rest(frame, spec) or (None, *self._rows_of_each(frame, spec, ready))
            frame, owners, picks = self._hide_the_future(spec, frame, *pairs)
            # A table with no rows at all says "nothing"; one with rows only for others says nothing about us.
            if table and table.frame.height:
                absent = np.diff(np.searchsorted(owners, np.arange(self.size + 1))) == 0
                absent &= stem is None or stem == 0
                self.unmatched.update([spec.name] if absent.any() else [])
        if owners is not None and picks is not None and spec.shape == "row":
            own_row = pl.repeat(None, self.size, dtype=pl.UInt32, eager=True).scatter(owners, picks)
            frame, picks = frame[own_row], None
            frame = frame.with_columns(
                pl.lit(value, spec.columns[column].dtype).alias(column)
                for (name, column), value in self.overrides.items()
                if name == spec.name
            )
        elif picks is not None and stem is not None:
            frame, picks = _only_used(frame, picks, int(stem.max()))
        elif picks is not None:
            if table and frame is table.frame and len(picks) <= frame.height:
                stored = {name: storage.take(picks) for name, storage in ready.items() if name in spec.columns}
            frame, picks = _only_picked(frame, picks)
        whole = {cells.name for cells in frame.get_columns() if not cells.has_nulls()}
        self.blank_columns.update((spec.name, name) for name in spec.columns.keys() - whole if frame.height)
        if spec.unlisted_take_defaults:
            frame = pl.concat([frame, frame[pl.Series([None], dtype=pl.UInt32)]])
        always_there = spec.shape == "row" or spec.unlisted_take_defaults
        not_given = spec.columns.keys() - frame.columns
        frame = with_defaults(frame.rechunk(), spec)
        return TableData(
            frame,
            place=lambda row: _place(table, frame, row),
            owners=owners,
            absent=None if always_there else absent,
            key=spec.key[0] if spec.key else "",
            has_fallback=spec.unlisted_take_defaults,
            picks=picks,
            constant=not_given,
            stem=stem,
            _storages=stored if picks is None and frame.height else {},
        )

    def _stem_and_rest(self, frame: pl.DataFrame, spec: TableSpec) -> tuple[Index, Index, Index] | None:
        """How many first rows each day knows in full, and then pairs of an owner and a row, as below."""
        is_history = spec.dates == "earlier" and spec.shape == "table" and DATE_COLUMN in frame.columns
        if not (self.has_stems and self.size > 1 and is_history) or self.dataset.subject in frame.columns:
            return None
        dates, days = day_numbers(frame[DATE_COLUMN]), day_numbers(self._days)
        if (dates[1:] < dates[:-1]).any():
            return None
        marks = (frame[name] for name in frame.columns if name.endswith(KNOWN_AFTER))
        known = [day_numbers(each) for each in marks if each.dtype == pl.Date]
        stem = np.searchsorted(np.maximum.accumulate(np.max([dates, *known], axis=0)), days)
        counts = np.searchsorted(dates, days) - stem
        return stem, np.repeat(np.arange(self.size), counts), runs(stem, counts)

    def _rows_of_each(self, frame: pl.DataFrame, spec: TableSpec, ready: Mapping[str, Storage]) -> tuple[Index, Index]:
        """Pairs of an owner and a row of the frame, in the order of the owners and then of the rows."""
        named, dated = self.dataset.subject in frame.columns, bool(spec.dates) and DATE_COLUMN in frame.columns

        def stored(name: str) -> Storage:
            return ready.get(name) or General(frame[name])

        # One code may stand for every row.
        whose = self._subject_codes(stored(self.dataset.subject).series) if named else np.zeros(1, np.int64)
        by_subject = named and not spec.blank_subject_means_all
        width = by_subject * (2 * DAYS_BEFORE if dated else 1)
        keys = spread(whose * width + (stored(DATE_COLUMN).days if dated else 0), frame.height)
        order = stable_order(keys)
        keys, first_key = pick(keys, order), self._codes * width
        own_key = first_key + (day_numbers(self._days) if dated else 0)
        starts, ends = (np.searchsorted(keys, own_key, side) for side in ("left", "right"))
        if dated and spec.dates == "earlier":
            starts, ends = np.searchsorted(keys, first_key), starts
        elif dated and spec.dates == "latest" and len(keys):
            starts = np.minimum(np.searchsorted(keys, np.maximum(keys[ends - 1], first_key)), ends)
        owners, picks = np.repeat(np.arange(self.size), ends - starts), compose(order, runs(starts, ends - starts))
        if dated and spec.dates == "earlier" and not is_identity(order, frame.height):
            picks = pick(picks, stable_order(owners * frame.height + picks))
        if named and not by_subject:
            own = frame[self.dataset.subject].is_null().to_numpy()[picks] | (
                spread(whose, frame.height)[picks] == self._codes[owners]
            )
            return owners[own], picks[own]
        return owners, picks

    def _subject_codes(self, names: pl.Series) -> Index:
        """Anyone who was not asked for gets one code, after the rest."""
        asked = {name: code for name, code in self._subjects.items() if name is not None}
        others = len(self._subjects)
        if not asked or names.is_empty():
            return np.array([others])
        if is_one_text(names):
            return np.array([asked.get(names[0], others)])
        stretches = names.rle().struct.unnest()
        codes = stretches["value"].replace_strict(asked, default=others, return_dtype=pl.Int64).fill_null(others)
        return np.repeat(codes.to_numpy(), stretches["len"].to_numpy())

    def _hide_the_future(
        self, spec: TableSpec, frame: pl.DataFrame, owners: Index, picks: Index
    ) -> tuple[pl.DataFrame, Index, Index]:
        """A value that a day cannot know yet is blank. If it is required, the day does not see its row."""
        present = set(frame.columns)
        for name, column in spec.columns.items():
            if not {name, name + KNOWN_AFTER} <= present or frame[name + KNOWN_AFTER].dtype != pl.Date:
                continue
            unknown = day_numbers(frame[name + KNOWN_AFTER]).take(picks) >= day_numbers(self._days).take(owners)
            if column.required:
                owners, picks = owners[~unknown], picks[~unknown]
            elif unknown.any():
                blanked = _rows(frame, picks[unknown])
                blanked.replace_column(frame.get_column_index(name), repeated(name, None, column.dtype, blanked.height))
                picks = picks.copy()
                picks[unknown] = frame.height + np.arange(blanked.height)
                frame = frame.vstack(blanked)
        return frame, owners, picks


def _rows(frame: pl.DataFrame, rows: Index) -> pl.DataFrame:
    return frame[pl.Series(rows.astype(np.uint32))]


def _only_picked(frame: pl.DataFrame, picks: Index) -> tuple[pl.DataFrame, Index | None]:
    """Rows that many days share, such as ten years of history, are pointed at and not copied."""
    if is_identity(picks, frame.height):
        return frame, None
    if len(picks) and picks[-1] - picks[0] + 1 == len(picks) and (picks[1:] > picks[:-1]).all():
        return frame.slice(int(picks[0]), len(picks)), None
    used = np.zeros(frame.height, bool)
    used[picks] = True
    if np.count_nonzero(used) == len(picks):
        return frame[picks], None
    return (frame, picks) if used.all() else (frame.filter(used), (np.cumsum(used) - 1).take(picks))


def _only_used(frame: pl.DataFrame, picks: Index, stem: int) -> tuple[pl.DataFrame, Index]:
    used = np.arange(frame.height) < stem
    used[picks] = True
    return frame if used.all() else _rows(frame, np.flatnonzero(used)), (np.cumsum(used) - 1).take(picks)


def _place(table: TypedTable | None, frame: pl.DataFrame, row: int) -> str:
    source_row = frame[ROW][row]
    return table.raw.place(source_row) if table and source_row is not None else ""
