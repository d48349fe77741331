"""Picking out of a dataset the rows of each subject and day, in the form that the evaluator takes."""

from collections.abc import Mapping, Sequence
from datetime import date

import numpy as np
import polars as pl

from interpreter.display import Plain
from interpreter.runtime.inputs import InputData, PanelData, TableData
from rulebook._inputs.dataset import Dataset, with_defaults
from rulebook._inputs.declarations import AS_OF, DATE_COLUMN, TableSpec
from rulebook._inputs.typed import ROW, TypedTable

_OWNER, _SUBJECT, _DAY = "_owner", "_subject", "_day"


class Selection:
    """`overrides` replaces columns of one-row tables, by table and column."""

    def __init__(
        self,
        dataset: Dataset,
        days: Sequence[tuple[str | None, date]],
        overrides: Mapping[tuple[str, str], Plain] | None = None,
    ) -> None:
        self.dataset, self.size, self.overrides = dataset, len(days), overrides or {}
        self._days = pl.DataFrame(days, schema={_SUBJECT: pl.String, _DAY: pl.Date}, orient="row").with_row_index(
            _OWNER
        )
        # The columns in which a selected row had no value, and the tables that had no row for some subject and day.
        self.blank_columns: set[tuple[str, str]] = set()
        self.unmatched: set[str] = set()
        self._loaded: dict[str, InputData] = {AS_OF: self._days[_DAY]}

    def load(self, name: str) -> InputData:
        if name not in self._loaded:
            spec = self.dataset.specs[name]
            self._loaded[name] = self._panel(name) if spec.shape == "panel" else self._table(spec)
        return self._loaded[name]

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
        owners, absent = None, np.full(self.size, table is None)
        if spec.shape == "keyed":
            frame = frame.sort(spec.key[0], ROW) if table else frame
        else:
            frame = self._rows_of_each(frame, spec)
            owners = frame[_OWNER].to_numpy().astype(np.int64)
            # A table with no rows at all says "nothing"; one with rows only for others says nothing about us.
            if table and table.frame.height:
                absent = np.bincount(owners, minlength=self.size) == 0
                self.unmatched.update([spec.name] if absent.any() else [])
        if spec.shape == "row":
            frame = self._days.select(_OWNER).join(frame, on=_OWNER, how="left", maintain_order="left")
            frame = frame.with_columns(
                pl.lit(value, spec.columns[column].dtype).alias(column)
                for (name, column), value in self.overrides.items()
                if name == spec.name
            )
        blank = (name for name in spec.columns if name not in frame.columns or frame[name].has_nulls())
        self.blank_columns.update((spec.name, name) for name in blank if frame.height)
        if spec.unlisted_take_defaults:
            frame = pl.concat([frame, frame.clear(1)])
        always_there = spec.shape == "row" or spec.unlisted_take_defaults
        frame = with_defaults(frame, spec).rechunk()
        return TableData(
            frame,
            place=lambda row: _place(table, frame, row),
            owners=owners,
            absent=None if always_there else absent,
            key=spec.key[0] if spec.key else "",
            has_fallback=spec.unlisted_take_defaults,
        )

    def _rows_of_each(self, frame: pl.DataFrame, spec: TableSpec) -> pl.DataFrame:
        subject, dated = self.dataset.subject, bool(spec.dates) and DATE_COLUMN in frame.columns
        keys = {DATE_COLUMN: _DAY} if dated and spec.dates == "same_day" else {}
        if subject in frame.columns and not spec.blank_subject_means_all:
            keys[subject] = _SUBJECT
        if keys:
            rows = frame.join(self._days, left_on=list(keys), right_on=list(keys.values()), coalesce=False)
        else:
            rows = frame.join(self._days, how="cross")
        if subject in frame.columns and spec.blank_subject_means_all:
            rows = rows.filter(pl.col(subject).is_null() | (pl.col(subject) == pl.col(_SUBJECT)))
        if dated and spec.dates == "earlier":
            rows = rows.filter(pl.col(DATE_COLUMN) < pl.col(_DAY))
        if dated and spec.dates == "latest":
            day = pl.col(DATE_COLUMN)
            rows = rows.filter(day <= pl.col(_DAY)).filter(day == day.max().over(_OWNER))
        return rows.sort(_OWNER, ROW)


def _place(table: TypedTable | None, frame: pl.DataFrame, row: int) -> str:
    source_row = frame[ROW][row]
    return table.raw.place(source_row) if table and source_row is not None else ""
