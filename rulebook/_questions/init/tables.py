"""The tables of a starter input: made-up rows where the declarations give them, and otherwise only headings."""

from collections.abc import Iterator
from datetime import date, timedelta

import numpy as np
import polars as pl

from rulebook._inputs.tables.opening import read_text
from rulebook._questions.show import describe_input
from rulebook._rules.tables.columns import ColumnSpec
from rulebook._rules.tables.declarations import TableSpec
from rulebook._rules.timeline import Timeline

# History enough for any look-back on the rulebook's first day.
_LEAD = timedelta(450)
_DESCRIBED = ("name", "type", "if_blank", "text")


def starter_tables(timeline: Timeline) -> Iterator[tuple[str, pl.DataFrame]]:
    """An empty table would say "there were none". So those are named to be passed over, until the user fills one."""
    for spec in timeline.tables.values():
        if not spec.starter:
            yield f"_{spec.name}", pl.DataFrame(schema=dict.fromkeys(spec.columns, pl.String))
        elif spec.shape == "panel":
            yield spec.name, _on_every_open_day(spec, timeline, max(date.today(), timeline.last_date))
        else:
            rows = _rows(spec)
            yield spec.name, rows.with_columns(pl.lit(None, pl.String).alias(n) for n in spec.columns if n not in rows)
    yield "_guide", _guide(timeline)


def _rows(spec: TableSpec) -> pl.DataFrame:
    return pl.DataFrame(read_text(spec.starter, f"the starter of `{spec.name}`").columns)


def _on_every_open_day(spec: TableSpec, timeline: Timeline, last: date) -> pl.DataFrame:
    days = np.arange(np.datetime64(timeline.baseline.effective - _LEAD), np.datetime64(last) + 1)
    closed = [day for table in timeline.tables.values() if table.calendar for day in table.calendar.closed]
    days, rows = days[np.is_busday(days) & ~np.isin(days.astype(str), closed)], _rows(spec)
    dates = pl.Series(next(iter(spec.columns)), days.astype(str))
    return rows[np.arange(len(days)) % rows.height].insert_column(0, dates) if rows.height else dates.to_frame()


def _guide(timeline: Timeline) -> pl.DataFrame:
    rows: list[tuple[str | None, ...]] = []
    for spec in timeline.tables.values():
        rows.append((spec.name, None, None, None, spec.text))
        rows += [(spec.name, *(column[key] for key in _DESCRIBED)) for column in describe_input(spec).columns]
    return pl.DataFrame(
        rows, dict.fromkeys(("table", "column", "type", "if blank", "meaning"), pl.String), orient="row"
    )


def column_of(spec: TableSpec | None, heading: str) -> ColumnSpec | None:
    if spec and spec.shape == "panel" and heading not in spec.columns:
        return list(spec.columns.values())[-1]
    return spec.columns.get(heading) if spec else None
