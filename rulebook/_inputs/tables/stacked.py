"""A panel whose headings name both a key and a field: in two rows, in two levels of a frame, or as `ACME.Close`."""

import re
from collections.abc import Mapping, Sequence

import polars as pl

from rulebook._inputs.cells.dates import ORDERS, read_date
from rulebook._inputs.file_options import Reading
from rulebook._inputs.forms import Grid
from rulebook._inputs.tables.headings import heading_key, heading_tiers
from rulebook._inputs.tables.sections import is_value, row_of
from rulebook._rules.tables.columns import ColumnSpec

_ROWS_SEARCHED = 20
_TWO_LEVELS = re.compile(r"\('(.*)', '(.*)'\)")


def two_levels(upper: str, lower: str) -> str:
    """As pandas writes a pair when its columns are flattened."""
    return f"('{upper}', '{lower}')"


def with_one_heading_row(grid: Grid, columns: Mapping[str, ColumnSpec], reading: Reading) -> Grid:
    days, keys, fields = (set[str]().union(*heading_tiers(each, reading.headings)) for each in columns.values())
    rows: list[list[str]] = []
    for number in range(min(grid.cells.height, _ROWS_SEARCHED)):
        if any(read_date(first, order) for first in row_of(grid, number)[:1] for order in ORDERS):
            break
        rows.append(row_of(grid, number))
    last = len(rows) - 1
    # pandas puts the name of its index on a row of its own.
    end = last - (last > 1 and not any(rows[last][1:]))
    if end < 1 or len(rows) == grid.cells.height:
        return grid
    if (
        end > 1
        and any(rows[end - 2][1:])
        and all(fields & {*map(heading_key, row[1:])} for row in rows[end - 1 : end + 1])
    ):
        # Bloomberg may put each field's description between the key and the field's code.
        kept = [row for row in range(grid.cells.height) if row != end - 1]
        widths = None if grid.widths is None else grid.widths[kept]
        return with_one_heading_row(
            grid._replace(cells=grid.cells[kept], lines=grid.lines[kept], widths=widths), columns, reading
        )
    for field_row, name_row in ((rows[end], rows[end - 1]), (rows[end - 1], rows[end])):
        words, names = list(map(heading_key, field_row)), [name for name in name_row if name]
        if not fields & set(words[1:]) or keys & set(words) or any(map(is_value, names)):
            continue
        dated = [n for n, word in enumerate(words) if n == 0 or word in days]
        is_label = not name_row[0] or heading_key(name_row[0]) in keys | days | {"symbols"}
        if not any(name_row[1:]) or not (is_label or len(set(name_row[1:]) - {""}) > 1 or len(dated) > 1):
            continue
        pairs = zip(_carried(field_row), _carried(["" if is_label else name_row[0], *name_row[1:]]), strict=True)
        headings = [
            next(iter(columns)) if n in dated else two_levels(*pair) if field_row[n] or name_row[n] else None
            for n, pair in enumerate(pairs)
        ]
        top = pl.DataFrame([headings], schema=grid.cells.schema, orient="row")
        cells = pl.concat([grid.cells.head(end - 1), top, grid.cells.slice(last + 1)])
        kept = [*range(end), *range(last + 1, grid.cells.height)]
        widths = None if grid.widths is None else grid.widths[kept]
        if widths is not None and grid.widths is not None:
            widths[end - 1] = grid.widths[end - 1 : end + 1].max()
        return grid._replace(cells=cells, lines=grid.lines[kept], widths=widths)
    return grid


def _carried(cells: list[str]) -> list[str]:
    """A heading that spans several columns stands only over the first."""
    carried: list[str] = []
    for cell in cells:
        carried.append(cell or (carried[-1] if carried else ""))
    return carried


def by_key(series: Sequence[pl.Series], value: ColumnSpec, mapped: Mapping[str, str]) -> dict[str, pl.Series]:
    """For each key, the column of its best field. Empty if the headings are plain keys."""
    tiers = heading_tiers(value, mapped)
    best: dict[str, tuple[int, pl.Series]] = {}
    for cells in (each for each in series if not each.name.isalnum()):
        if pair := _TWO_LEVELS.fullmatch(cells.name):
            cuts = [(pair[1], pair[2])]
        else:
            cuts = [
                (cells.name[: cut.start()], cells.name[cut.end() :]) for cut in re.finditer("[._ ]+", cells.name[:80])
            ]
        readings = [
            (rank, len(key), key)
            for cut in cuts
            for field, key in (cut, cut[::-1])
            for rank, tier in enumerate(tiers)
            if heading_key(field) in tier
        ]
        if readings:
            rank, _, key = min(readings)
            if key in best and best[key][0] == rank:
                return {}
            best[key] = min(best.get(key, (rank, cells)), (rank, cells), key=lambda each: each[0])
    is_all_explained = best and all(any(key in cells.name for key in best) for cells in series)
    return {key: cells for key, (_, cells) in best.items()} if is_all_explained else {}
