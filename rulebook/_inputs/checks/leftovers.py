"""Made-up rows of the starter input that are still among a firm's own."""

import csv
from collections.abc import Iterator
from decimal import Decimal

import polars as pl

from rulebook._rules.tables.declarations import TableSpec
from rulebook._words import alarm, counted

# A firm's own rows go above them or below.
_AT_EACH_END = 20


def starter_doubts(spec: TableSpec, frame: pl.DataFrame, label: str, subject: str) -> Iterator[str]:
    """A row is still made up if only its subject's name was changed. In a shared table, one does no harm."""
    made_up = [] if spec.is_shared else list(csv.DictReader(spec.starter.splitlines()))
    names = [name for name in made_up[0] if name != subject] if made_up else []
    if not names or not set(names) <= set(frame.columns):
        return
    given = pl.DataFrame([frame[name] for name in names])
    ends = given.head(_AT_EACH_END).rows() + given.slice(max(_AT_EACH_END, given.height - _AT_EACH_END)).rows()
    if left := sum(any(all(map(_is_written, row, map(each.get, names))) for each in made_up) for row in ends):
        yield alarm(
            f"{label} still has {counted(left, 'made-up row')} from the starter. "
            "Put your own in their place, or do without this table."
        )


def _is_written(cell: object, text: str | None) -> bool:
    try:
        return cell == Decimal(text or "") if isinstance(cell, Decimal | int) else str(cell) == text
    except ArithmeticError:
        return False
