"""A run's table of holdings, and the same day with other rows in it."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from functools import cached_property

import numpy as np
import polars as pl

from interpreter.runtime.inputs import InputData, TableData
from interpreter.runtime.values import DECIMAL
from rulebook._engine.run import Run
from rulebook._errors import UsageError
from rulebook._inputs.columns.declared import with_defaults
from rulebook._inputs.forms import ROW
from rulebook._rules.files.problems import rule_file_error
from rulebook._rules.portfolio import Portfolio, column_faults
from rulebook._rules.timeline import Timeline

Edits = Mapping[str, InputData]
# Columns of our own. No declared name starts with an underscore.
BOOK, KEY, QUANTITY, VALUE = "_book", "_key", "_quantity", "_value"


def has_portfolio(timeline: Timeline) -> bool:
    return timeline.manifest.portfolio is not None


def portfolio_of(timeline: Timeline) -> Portfolio:
    if not (portfolio := timeline.manifest.portfolio):
        raise UsageError(f"{timeline.folder / 'rulebook.yaml'} does not say what a holding is. Give it a `portfolio`.")
    if faults := list(column_faults(portfolio, timeline.manifest.steps, timeline.tables)):
        raise rule_file_error(faults)
    return portfolio


def table_of(run: Run, name: str) -> TableData:
    data = run.selection.load(name)
    assert isinstance(data, TableData)
    return data


def with_rows(run: Run, name: str, frame: pl.DataFrame) -> Edits:
    """A row with no place in the run's own file has none in messages either."""
    frame, given = with_defaults(frame, run.request.timeline.tables[name]).rechunk(), run.request.dataset.table(name)

    def place(row: int) -> str:
        return given.raw.place(frame[ROW][row]) if given and frame[ROW][row] is not None else ""

    return {name: TableData(frame, place, np.zeros(frame.height, np.int64))}


def varied(run: Run, edits: Edits, settings: Mapping[str, object] | None = None) -> Run:
    """It works out again only what the edits and the settings reach."""
    request = run.request
    changed = replace(request, edits={**request.edits, **edits}, settings={**request.settings, **(settings or {})})
    return Run(replace(changed, trunk=request.trunk or run.evaluation))


def scaled(column: str, factor: Decimal) -> pl.Expr:
    return (pl.col(column) * pl.lit(factor, DECIMAL)).cast(DECIMAL)


class Holdings:
    def __init__(self, run: Run) -> None:
        declared = portfolio_of(run.request.timeline)
        self.run, self.names = run, run.manifest.portfolio or declared
        self.spec, self.frame = run.request.timeline.tables[self.names.table], table_of(run, self.names.table).frame

    @cached_property
    def rows(self) -> pl.DataFrame:
        """The same rows, under our own names."""
        names = self.names
        return self.frame.select(
            (pl.col(names.part) if names.part else pl.repeat("", pl.len())).alias(BOOK),
            pl.col(names.key).alias(KEY),
            pl.col(names.quantity).alias(QUANTITY),
            (pl.col(names.quantity) * pl.col(names.price)).alias(VALUE),
        )

    @cached_property
    def positions(self) -> pl.DataFrame:
        """The rows of each book and key, netted."""
        return self.rows.group_by(BOOK, KEY, maintain_order=True).sum()

    def among(self, positions: pl.DataFrame) -> pl.Series:
        """Which rows belong to one of these positions."""
        wanted = positions.select(pl.struct(BOOK, KEY)).to_series().implode()
        return self.rows.select(pl.struct(BOOK, KEY).is_in(wanted)).to_series()

    def edited(self, frame: pl.DataFrame) -> Edits:
        return with_rows(self.run, self.names.table, frame)

    def with_added(self, rows: Sequence[Mapping[str, object]], to: pl.DataFrame | None = None) -> pl.DataFrame:
        frame = self.frame if to is None else to
        return pl.concat([frame, pl.from_dicts(list(rows), frame.schema)]) if rows else frame

    def trade(self, book: str, key: str, quantity: Decimal, price: Decimal, at: Decimal) -> dict[str, object]:
        """The row of a trade at one price, in something that is now worth another."""
        names = self.names
        cells = {names.part: book, names.key: key, names.quantity: quantity, names.price: price, names.traded_at: at}
        return {str(name): cell for name, cell in cells.items() if name}

    def books_of(self, key: str) -> list[str]:
        own = self.frame[self.names.key] == key
        if not self.names.part:
            return [""] if own.any() else []
        return list(dict.fromkeys(self.frame[self.names.part].filter(own).to_list()))

    def price_of(self, key: str) -> Decimal | None:
        prices = self.frame[self.names.price].filter(self.frame[self.names.key] == key)
        return prices[0] if len(prices) else None
