"""Matching a raw table's columns to their declarations, and checking every cell."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import polars as pl

from interpreter.problems import did_you_mean
from rulebook._errors import InputError, MissingInputError
from rulebook._inputs.cells import ColumnSpec, Faults, as_text, read_cells
from rulebook._inputs.raw import RawTable
from rulebook._words import counted, first_few

# Each row's position in the raw table. No declared name starts with an underscore.
ROW = "_row"
_MOST_SHOWN = 20


@dataclass(frozen=True)
class TypedTable:
    """Only the columns that were there, with blanks still null."""

    raw: RawTable
    frame: pl.DataFrame
    warnings: tuple[str, ...] = ()


def heading_key(heading: str) -> str:
    return re.sub(r"[\s_-]+", "_", heading.strip().lower())


def find_column(raw: RawTable, name: str) -> pl.Series | None:
    found = [column for column in raw.columns if heading_key(column.name) == name]
    if len(found) > 1:
        raise InputError(f"{raw.label} has {len(found)} columns headed `{name}`. Keep one.")
    return found[0] if found else None


def read_table(
    raw: RawTable, columns: Mapping[str, ColumnSpec], approximate: bool = False, report_unused: bool = True
) -> TypedTable:
    found = {name: cells for name in columns if (cells := find_column(raw, name)) is not None}
    strangers = [column.name for column in raw.columns if heading_key(column.name) not in columns]
    if absent := [name for name, column in columns.items() if column.required and name not in found]:
        names = ", ".join(f"`{name}`" for name in absent)
        hint = did_you_mean(absent[0], strangers).replace("Did you mean", "Is it")
        headings = first_few((column.name for column in raw.columns), 12)
        cure = f"{hint} If so, rename it." if hint else f"Its headings are: {headings}. Add what is missing."
        raise MissingInputError(f"{raw.label} has no column {names}. {cure}")
    typed, bad = {ROW: pl.int_range(raw.height, eager=True)}, []
    for name, cells in found.items():
        typed[name], faults = read_cells(cells, columns[name], approximate)
        bad.append((cells, faults))
    refuse_bad_cells(raw, bad)
    unused = [name for name in columns if name not in found]
    return TypedTable(raw, pl.DataFrame(typed), _unused(raw, strangers, unused) if report_unused else ())


def _unused(raw: RawTable, strangers: Sequence[str], candidates: Sequence[str]) -> tuple[str, ...]:
    if not strangers:
        return ()
    hints = {heading: did_you_mean(heading, candidates) for heading in strangers}
    named = [f"`{h}` ({hint[0].lower()}{hint[1:]})" if hint else f"`{h}`" for h, hint in hints.items()]
    named.sort(key=lambda text: text.endswith("`"))
    return (f"{raw.label} has {counted(len(strangers), 'column')} that no rule reads: {first_few(named)}.",)


def refuse_bad_cells(raw: RawTable, bad: Sequence[tuple[pl.Series, Faults]]) -> None:
    """One error for the whole table, in the order of its rows."""
    listed, total = [], 0
    for cells, faults in bad:
        for mask, reason in faults:
            total += len(rows := mask.arg_true())
            for row, text in zip(rows[:_MOST_SHOWN], as_text(cells[rows[:_MOST_SHOWN]]), strict=True):
                cell = "the cell" if text is None else repr(text[:60])
                listed.append((row, f"{raw.position(row)}, column `{cells.name}`: {cell} {reason}."))
    shown = [message for _, message in sorted(listed, key=lambda entry: entry[0])[:_MOST_SHOWN]]
    if total == 1:
        raise InputError(f"{raw.label} {shown[0]} Correct the cell.")
    if total:
        more = [f"… and {total - len(shown):,} more."] if total > len(shown) else []
        raise InputError("\n  ".join([f"{raw.label} has {total:,} cells to correct:", *shown, *more]))


def refuse_repeats(table: TypedTable, frame: pl.DataFrame, key: Sequence[str]) -> None:
    repeated = frame.filter(pl.struct(key).is_duplicated() if key else pl.lit(frame.height > 1))
    if repeated.height:
        rule = f"one row for each {' and '.join(key)}" if key else "one row"
        raise InputError(f"{table.raw.label} takes {rule}, and {_clash(table, repeated, key)}. Keep one of them.")


def refuse_disagreement(table: TypedTable, frame: pl.DataFrame, column: str, key: Sequence[str]) -> None:
    given = frame.filter(pl.col(column).is_not_null())
    differing = given.filter((pl.col(column) != pl.col(column).first()).any().over(key))
    if differing.height:
        clash = _clash(table, differing, key)
        raise InputError(f"{table.raw.label} gives more than one `{column}`: {clash}. Make them agree.")


def _clash(table: TypedTable, rows: pl.DataFrame, key: Sequence[str]) -> str:
    groups = rows.group_by(key or pl.lit(0), maintain_order=True).agg(ROW)
    first = groups.row(0, named=True)
    subject = ", ".join(f"{name} {first[name]}" for name in key) or "it"
    others = f" (and {counted(groups.height - 1, 'other')} like it)" if groups.height > 1 else ""
    return f"{subject} is on {first_few(map(table.raw.position, first[ROW]))}{others}"
