"""Rows that repeat or contradict one another."""

from collections.abc import Iterator, Sequence

import polars as pl

from rulebook._errors import InputError
from rulebook._inputs.forms import ROW, TypedTable
from rulebook._rules.tables.declarations import Repeats
from rulebook._words import alarm, counted, first_few, weighed

_MOST_CLASHES = 20


def _distinct(frame: pl.DataFrame, columns: Sequence[str]) -> int:
    """By hashes, which are much the quicker way to learn that all is well."""
    return frame.select(columns).hash_rows().n_unique()


def _repeated(frame: pl.DataFrame, key: Sequence[str]) -> pl.DataFrame:
    if not key:
        return frame if frame.height > 1 else frame.clear()
    if _distinct(frame, key) == frame.height:
        return frame.clear()
    return frame.filter(pl.struct(key).is_duplicated())


def refuse_repeats(table: TypedTable, frame: pl.DataFrame, key: Sequence[str]) -> None:
    if (repeated := _repeated(frame, key)).height:
        rule = f"one row for each {' and '.join(key)}" if key else "one row"
        raise InputError(f"{table.raw.label} takes {rule}, and {_clashes(table, repeated, key)}. Keep one of them.")


def refuse_disagreement(table: TypedTable, frame: pl.DataFrame, column: str, key: Sequence[str]) -> bool:
    """Gives true if it has seen that no two rows have the same key."""
    given = frame.select(ROW, column, *key).filter(pl.col(column).is_not_null())
    if (groups := _distinct(given, key)) == given.height or groups == _distinct(given, [column, *key]):
        return groups == frame.height
    differing = given.filter(pl.col(column) != pl.col(column).first().over(key))
    if differing.height:
        clashes = _clashes(table, given.join(differing, on=key, how="semi", nulls_equal=True).sort(ROW), key)
        raise InputError(f"{table.raw.label} gives more than one `{column}`: {clashes}. Make them agree.")
    return False


def repeat_warnings(table: TypedTable, frame: pl.DataFrame, check: Repeats, selectors: Sequence[str]) -> Iterator[str]:
    """`frame` has a row for each row of the raw table."""
    key = list(dict.fromkeys([*selectors, *check.of]))
    if not check.of:
        key = [f"_{index}" for index in range(len(table.raw.columns))]
        frame = frame.with_columns(cells.alias(name) for name, cells in zip(key, table.raw.columns, strict=True))
    if check.where:
        frame = frame.filter(**check.where)
    if (repeated := _repeated(frame, key)).height:
        groups = repeated.group_by(key, maintain_order=True).agg(ROW)[ROW]
        shown = "; ".join(table.raw.positions(rows.to_list()) for rows in groups.head(3))
        more = f" (and {counted(len(groups) - 3, 'other')} like them)" if len(groups) > 3 else ""
        what = f"the same {' and '.join(check.of)}" if check.of else "the same in every cell"
        text = f"{table.raw.label} has rows that are {what}, and each was counted: {shown}{more}."
        yield weighed(text, 0.5 + repeated.height / frame.height)


def own_dates_warning(label: str, table: str, keys: int, pairs: int, days: int, left_out: str) -> Iterator[str]:
    """Snapshots of several days share most of their keys. `pairs` counts each key once on each of its days."""
    if days > 1 and keys >= 0.8 * pairs:
        yield alarm(
            f"{label}: few holdings are on more than one of its {days:,} dates, so `date` may not be the day that "
            f"a row is for. {left_out} To take every row, give --map {table}.date=none. "
            "If this is right, give --accept date."
        )


def _clashes(table: TypedTable, rows: pl.DataFrame, key: Sequence[str]) -> str:
    groups = rows.group_by(key or pl.lit(0), maintain_order=True).agg(ROW)
    each = []
    for group in groups.head(_MOST_CLASHES).iter_rows(named=True):
        subject = ", ".join(f"{name} {group[name]}" for name in key) or "it"
        each.append(f"{subject} is on {first_few(map(table.raw.position, group[ROW]))}")
    more = groups.height - _MOST_CLASHES
    return "; ".join(each) + (f" (and {counted(more, 'other')} like them)" if more > 0 else "")
