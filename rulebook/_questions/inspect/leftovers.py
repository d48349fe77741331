"""Made-up rows of the starter input that are still among a firm's own."""

from collections.abc import Iterator
from contextlib import suppress

import polars as pl

from rulebook._errors import RulebookError
from rulebook._inputs.dataset import Dataset
from rulebook._inputs.tables.opening import read_text
from rulebook._words import alarm, counted


def starter_doubts(dataset: Dataset) -> Iterator[str]:
    """A row is still made up if only its subject's name was changed. In a shared table, one does no harm."""
    for name, spec in dataset.specs.items():
        with suppress(RulebookError):
            if not spec.starter or spec.is_shared or spec.shape == "panel" or not (table := dataset.table(name)):
                continue
            made_up = pl.DataFrame(read_text(spec.starter, name).columns).drop(dataset.subject, strict=False)
            if not made_up.width or not set(made_up.columns) <= set(table.frame.columns):
                continue
            alike = [
                pl.col(each).cast(pl.Float64 if table.frame[each].dtype.is_numeric() else pl.String, strict=False)
                for each in made_up.columns
            ]
            if left := table.frame.select(alike).join(made_up.select(alike), made_up.columns, "semi").height:
                yield alarm(
                    f"{dataset.labels()[name]} still has {counted(left, 'made-up row')} from the starter. "
                    "Put your own in their place, or do without this table."
                )
