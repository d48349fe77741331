"""The rows that a day takes, seen whole: totals to tick, and what only two tables together can show."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import reduce
from operator import mul
from typing import cast

import numpy as np
import polars as pl

from interpreter.columns.storage import Coded
from interpreter.display import EXACT, show, to_cents
from interpreter.runtime.inputs import PanelData, TableData
from interpreter.types import MONEY
from rulebook._errors import InputError
from rulebook._inputs.cells.parsing import as_text
from rulebook._inputs.columns.units import is_accepted, scale_option
from rulebook._inputs.forms import ROW
from rulebook._inputs.selection import Selection
from rulebook._rules.tables.declarations import TableSpec
from rulebook._words import alarm, counted, first_few

# The first and last day, if there are any.
Span = tuple[date, date] | None


@dataclass(frozen=True)
class SideTotals:
    """The rows as they were given, with nothing netted. Both amounts are unsigned."""

    long: Decimal
    short: Decimal


@dataclass(frozen=True)
class ControlTotals(SideTotals):
    table: str
    rows: int
    # The rows of other days or subjects, which this day does not take.
    other_rows: int
    distinct: int
    by: Mapping[str, SideTotals]
    _plural: str
    _sides: Sequence[str]

    @property
    def sentences(self) -> tuple[str, str]:
        def amounts(each: SideTotals) -> str:
            return f"{self._sides[0]} {show(each.long, MONEY)}, {self._sides[1]} {show(each.short, MONEY)}"

        others = f" {counted(self.other_rows, 'other row')} not taken." if self.other_rows else ""
        parts = "; ".join(f"{name} {amounts(each)}" for name, each in self.by.items())
        counts = f"{counted(self.rows, 'row')}, {self.distinct:,} {self._plural}"
        return (
            f"`{self.table}`: {counts}; {amounts(self)}.{others}",
            f"Of which: {parts or 'none'}.",
        )


def _rows(selection: Selection, name: str) -> pl.DataFrame:
    data = selection.load(name)
    assert isinstance(data, TableData)
    return data.frame


def _sides(values: pl.Series) -> SideTotals:
    net, gross = Decimal(values.sum()), Decimal(values.abs().sum())
    return SideTotals(
        *(to_cents(EXACT.divide(each, 2)) for each in (EXACT.add(gross, net), EXACT.subtract(gross, net)))
    )


def control_totals(selection: Selection, spec: TableSpec) -> ControlTotals | None:
    """None if the table declares none, or is not there."""
    if not spec.control or not (table := selection.dataset.table(spec.name)):
        return None
    control, frame = spec.control, _rows(selection, spec.name)
    try:
        value = reduce(mul, (frame[name] for name in control.value))
        names = frame[control.by].unique(maintain_order=True).to_list() if control.by else []
        whole = _sides(value)
        parts = {
            str(name): whole if len(names) == 1 else _sides(value.filter(frame[control.by].eq_missing(name)))
            for name in names
        }
    except pl.exceptions.PolarsError:
        return None  # Too large to hold, which the figure that needs it will say.
    rows = frame[ROW].n_unique()
    return ControlTotals(
        long=whole.long,
        short=whole.short,
        table=spec.name,
        rows=rows,
        other_rows=table.raw.height - rows,
        distinct=(distinct := frame[control.key].n_unique()),
        by=parts,
        _plural=control.key if distinct == 1 else control.plural,
        _sides=spec.sign.column.options if spec.sign else ("positive", "negative"),
    )


def keys_of_kind(selection: Selection, kinds: Mapping[str, Sequence[str]]) -> list[str]:
    """The keys that a table which may stand in another gives any of these values."""
    keys: list[str] = []
    for spec in (each for each in selection.dataset.specs.values() if each.may_stand_in):
        with suppress(InputError):
            table = selection.dataset.table(spec.name)
            for name in (name for name in kinds if table and name in table.frame):
                assert table
                keys += table.frame.filter(as_text(table.frame[name]).is_in(kinds[name]))[spec.key[0]].to_list()
    return keys


def with_series(panel: PanelData, span: Span, last_dates: int) -> pl.Series:
    """The keys that have any observation on the last dates before a day of the span."""
    first, end = np.searchsorted(panel.dates.to_numpy(), np.array(span or (date.min, date.max), "datetime64[D]"))
    start = max(first - last_dates, 0) if last_dates else 0
    seen = panel.observations[:, start:end]
    has_any = np.asarray(~np.isnan(seen[:, -1:]).all(axis=1))
    has_any[~has_any] = ~np.isnan(seen[~has_any]).all(axis=1)
    return panel.keys.filter(has_any)


def day_doubts(selection: Selection, span: Span) -> Iterator[tuple[str, str]]:
    """Each with a word for its kind. Only the tables that have been read are looked at."""
    specs = selection.dataset.specs
    for spec in (
        each for each in list(specs.values()) if selection.has_read(each.name) and (each.control or each.quoted)
    ):
        yield from _quoted(selection, spec)
        for name in (name for name, each in specs.items() if each.series_checks and selection.has_read(name)):
            yield from _without_series(selection, spec, specs[name], span)


def _quoted(selection: Selection, spec: TableSpec) -> Iterator[tuple[str, str]]:
    quoted, table = spec.quoted, selection.dataset.table(spec.name)
    key = next((column.name for column in spec.columns.values() if column.is_identifier), None)
    if not (quoted and key and table and (keys := keys_of_kind(selection, quoted.where))):
        return
    frame = _rows(selection, spec.name)
    rows = frame.filter(pl.col(key).is_in(keys))
    columns = [name for name in quoted.columns if not is_accepted(name, selection.dataset.reading)]
    least, most = quoted.between
    looks_so = {name: rows[name].cast(pl.Float64).is_between(least, most).fill_null(False) for name in columns}
    if not (columns := [name for name in columns if looks_so[name].any()]):
        return
    found = rows.filter(pl.any_horizontal(looks_so[name] for name in columns)).unique(ROW, maintain_order=True)
    named = first_few(
        f"{table.raw.position(row)} ({each})" for row, each in found.select(ROW, key).head(1000).iter_rows()
    )
    kind, values = next(iter(quoted.where.items()))
    where = (
        f"{kind}={'|'.join(values)}"
        if found.height == rows[ROW].n_unique()
        and any(each.may_stand_in == spec.name for each in selection.dataset.specs.values())
        else f"{key}={'|'.join(found[key].unique(maintain_order=True))}"
    )
    options = " ".join(scale_option(spec.name, name, f"{1 / quoted.per:f}".rstrip("0"), where) for name in columns)
    yield (
        f"quoted in {spec.name}",
        alarm(
            f"{table.raw.label}: `{columns[0]}` seems to be per {quoted.per:,} on {named}, and was taken to be for one "
            f"unit. If the rows count face value, give {options}. "
            f"If not, give --accept {' --accept '.join(columns)}.",
            _share(spec, frame, found[key]),
        ),
    )


def _share(spec: TableSpec, frame: pl.DataFrame, keys: pl.Series) -> float:
    if not spec.control:
        return 1
    values = np.abs(
        np.prod([frame[name].cast(pl.Float64).fill_null(0).to_numpy() for name in spec.control.value], axis=0)
    )
    return float(values[frame[spec.control.key].is_in(keys.implode()).to_numpy()].sum() / (values.sum() or 1))


def _without_series(selection: Selection, spec: TableSpec, of: TableSpec, span: Span) -> Iterator[tuple[str, str]]:
    checks, panel = of.series_checks, selection.dataset.panel(of.name)
    if not (checks and spec.control and panel and spec.name in checks.held_in):
        return
    key, frame, there = spec.control.key, _rows(selection, spec.name), with_series(panel, span, checks.last_dates)
    coded = cast(TableData, selection.load(spec.name)).storage(key, is_shared=spec.is_shared)
    if set(there.to_list()).issuperset((coded.values if isinstance(coded, Coded) else coded).series.to_list()):
        return
    held = frame[key].unique(maintain_order=True)
    lacking = held.filter(~held.is_in(there.implode()))
    is_none = len(lacking) == len(held)
    lacking = lacking.filter(~lacking.is_in(keys_of_kind(selection, checks.exempt)))
    if len(lacking) and ((share := _share(spec, frame, lacking)) > 0.5 or is_none):
        what = f"No {key} in `{spec.name}` has a" if is_none else f"{share:.0%} of the value in `{spec.name}` has no"
        spare = panel.keys.filter(~panel.keys.is_in(held.implode()))
        theirs = f"has series that match nothing: {first_few(spare)}" if len(spare) else "has no other series"
        yield (
            "series",
            alarm(
                f"{what} series in {panel.place} for the dates needed. Without one: {first_few(lacking)}. `{of.name}` "
                f"{theirs}. Spell each {key} the same way in both, or add what is missing.",
                share,
            ),
        )
