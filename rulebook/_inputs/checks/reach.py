"""Rows that say whom they are for, held against the subject that they name."""

from collections.abc import Sequence

import polars as pl

from rulebook._errors import InputError
from rulebook._inputs.forms import ROW, TypedTable
from rulebook._rules.tables.declarations import TableSpec


def refuse_wrong_reach(table: TypedTable, spec: TableSpec, subject: str, everyone: Sequence[str]) -> None:
    """With one subject there is nobody to miss or to reach by mistake. Nor is there where each has its own copy."""
    frame = table.frame
    if not spec.reach or spec.reach.column not in frame.columns or len(everyone) < 2:
        return
    column, for_all = spec.reach
    whose = pl.col(subject) if subject in frame.columns else pl.lit(None, pl.String)
    frame = frame.with_columns(whose.alias(subject))
    free_text = [name for name, each in spec.columns.items() if each.kind == "text"]
    copies = [name for name in frame.columns if name not in (ROW, subject, *free_text)]
    reaches_all = (pl.col(subject).has_nulls() | (pl.col(subject).n_unique() == len(everyone))).over(copies)
    too_few = (pl.col(column) == for_all) & ~reaches_all
    too_many = (pl.col(column) != for_all) & pl.col(subject).is_null()
    for wrong, fault, cure in (
        (too_few, f"is {for_all}, yet it names one {subject} and would miss the rest", f"Clear `{subject}`"),
        (too_many, f"is not {for_all}, yet it names no {subject} and would reach them all", f"Fill in `{subject}`"),
    ):
        if rows := frame.filter(wrong)[ROW].to_list():
            place = f"{table.raw.label} {table.raw.positions(rows)}"
            raise InputError(f"{place}: the row contradicts itself. `{column}` {fault}. {cure}, or correct `{column}`.")
