"""The lists of a result as data frames."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import fields, is_dataclass
from decimal import Decimal
from typing import Any

import polars as pl

from rulebook._errors import UsageError


def _public(value: Any) -> Iterator[tuple[str, Any]]:
    for field in (each for each in fields(value) if not each.name.startswith("_")):
        yield field.name.removesuffix("_"), getattr(value, field.name)


def frame_of(report: Any, name: str | None) -> pl.DataFrame:
    """By default, the first list that is the report's own, and not one that it shares with others."""
    lists: dict[str, Sequence[Any]] = {}
    for key, value in _public(report):
        inner = value.items() if isinstance(value, Mapping) else [(key, value)]
        lists |= {k: rows for k, rows in inner if isinstance(rows, tuple) and all(map(is_dataclass, rows))}
    own = [key for key, rows in lists.items() if rows and key not in ("assumptions", "fitted")]
    if (name := name or next(iter(own), "")) not in lists:
        raise UsageError(
            f"This result has no list {name!r}. It has {', '.join(own) or 'none'}; `to_dict()` has the rest."
        )
    rows = [dict(_cells("", row)) for row in lists[name]]
    headings = dict.fromkeys(heading for row in rows for heading in row)
    # A record that some rows lack has its own columns already.
    records = {heading.rpartition(".")[0] for heading in headings}
    columns = [_column(heading, [row.get(heading) for row in rows]) for heading in headings if heading not in records]
    return pl.DataFrame(columns)


def _cells(heading: str, value: Any) -> Iterator[tuple[str, Any]]:
    """A mapping or a record has a column for each key, such as `lines.fee`. Inner lists of records are left out."""
    if isinstance(value, Mapping) or is_dataclass(value):
        for key, item in value.items() if isinstance(value, Mapping) else _public(value):
            yield from _cells(f"{heading}.{key}" if heading else key, item)
    elif not isinstance(value, tuple):
        yield heading, value
    elif value and not any(map(is_dataclass, value)):
        yield heading, "; ".join(map(str, value))


def _column(heading: str, cells: list[Any]) -> pl.Series:
    known = [cell for cell in cells if cell is not None]
    if known and all(isinstance(cell, Decimal) for cell in known):
        places = min(max(0, *(-cell.as_tuple().exponent for cell in known)), 18)
        return pl.Series(heading, cells, pl.Decimal(38, places))
    is_mixed = len({str if isinstance(cell, str) else type(cell) for cell in known}) > 1
    return pl.Series(heading, [str(c) if c is not None and (is_mixed or isinstance(c, str)) else c for c in cells])
