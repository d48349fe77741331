"""Looking a value up in a table of bands.

Such a table is one row. Each cell is a field, named for its band and its column, and `bands` holds the edges:
`{low_rate: 5%, high_rate: 9%, bands: {low: {below: $1}, high: {from: $1}}}`.
"""

from collections.abc import Sequence
from typing import cast

import numpy as np

from interpreter.display import show
from interpreter.runtime import flags as fl
from interpreter.runtime.arithmetic import apply
from interpreter.runtime.combine import choose
from interpreter.runtime.flags import FaultKind
from interpreter.runtime.registry import builtin
from interpreter.runtime.rows import LazyRows, Row
from interpreter.runtime.scope import Site
from interpreter.runtime.values import Column, Value
from interpreter.syntax import nodes
from interpreter.types import ORDERED, RowType, Type, unify

# How a value in the band compares with each kind of edge.
EDGES = {"from": ">=", "above": ">", "up_to": "<=", "below": "<"}


def edges_of(table: Type) -> dict[str, dict[str, Type]]:
    """By band. It is empty unless the type is that of a table of bands."""
    bands = table.fields.get("bands") if isinstance(table, RowType) else None
    rows = bands.fields if isinstance(bands, RowType) else {}
    found = {
        name: row.fields for name, row in rows.items() if isinstance(row, RowType) and row.fields.keys() <= {*EDGES}
    }
    return found if len(found) == len(rows) else {}


def band_type(arguments: Sequence[Type]) -> RowType | None:
    """A row with the columns that every band has."""
    if len(arguments) != 2 or not (bands := edges_of(arguments[0])) or arguments[1] not in ORDERED:
        return None
    if any(edge != arguments[1] for edges in bands.values() for edge in edges.values()):
        return None
    cells, prefix, columns = cast(RowType, arguments[0]).fields, f"{next(iter(bands))}_", {}
    for column in (name.removeprefix(prefix) for name in cells if name.startswith(prefix)):
        common: Type | None = cells[prefix + column]
        for cell in (cells.get(f"{name}_{column}") for name in bands):
            common = common and cell and unify(common, cell)
        if common:
            columns[column] = common
    return RowType(columns) if columns else None


@builtin("bands, ordered -> row", says={"band(table, a)": "the band of {table} that holds {a}"})
def band(site: Site, table: Row, value: Column) -> Row:
    """The cells of the [band](#tables-of-bands) that holds the value, which has the type of the edges. A value in
    no band is an error."""
    source, key = cast(nodes.Call, site.node).arguments
    types, flags = site.scope.run.program.node_types, fl.merge(table.flags, value.flags)
    table, unplaced, masks = table.with_flags(None), np.ones(value.size, bool), {}
    for name, edges in edges_of(types[source]).items():
        inside, limits = unplaced, cast(Row, cast(Row, table.field("bands")).field(name))
        for edge in edges:
            verdict = apply(site, EDGES[edge], value.with_flags(None), cast(Column, limits.field(edge)))
            inside, flags = inside & verdict.where(True), fl.merge(flags, verdict.flags)
        masks[name], unplaced = inside, unplaced & ~inside

    def cells(column: str) -> Value:
        found = table.field(f"{next(iter(masks))}_{column}")
        for name, mask in list(masks.items())[1:]:
            found = choose(mask, table.field(f"{name}_{column}"), found)
        return found.with_flags(fl.only(found.flags, fl.sound(flags, value.size)))

    def missed(row: int) -> str:
        return f"No band of `{source.span.text}` holds {show(value.at(row), types[key])}."

    flags = site.fault(flags, unplaced, FaultKind.LOOKUP_MISS, missed)
    return Row(LazyRows(value.size, cells), size=value.size, flags=flags)
