"""Reading one raw table by its declaration."""

from collections.abc import Mapping
from dataclasses import replace
from functools import lru_cache

import polars as pl

from rulebook._errors import InputError
from rulebook._inputs.cells.parsing import IS_BLANK
from rulebook._inputs.checks.repeats import refuse_disagreement, refuse_repeats, repeat_warnings
from rulebook._inputs.columns import amounts
from rulebook._inputs.columns.bad_cells import exclude_option, refuse_bad_cells
from rulebook._inputs.columns.edits import with_fill
from rulebook._inputs.columns.netting import netted, with_pairs
from rulebook._inputs.columns.typed import read_matched
from rulebook._inputs.columns.units import currencies_elsewhere, unit_doubts, with_scales, with_units_seen_through
from rulebook._inputs.columns.unread import Examiner
from rulebook._inputs.file_options import Reading
from rulebook._inputs.forms import RawTable, TypedTable
from rulebook._inputs.tables.headings import Matching, match_columns
from rulebook._rules.tables.columns import ColumnSpec
from rulebook._rules.tables.declarations import DATE_COLUMN, TableSpec
from rulebook._words import FIRST_FEW, alarm, routine

_SHORT = 10_000
_DATE_SYNONYMS = ("as of", "as of date", "business date")


def selectors(spec: TableSpec, subject: str) -> dict[str, ColumnSpec]:
    """The columns that say whose row it is, and for which day."""
    synonyms = tuple(f"{subject} {word}" for word in ("id", "name", "number", "no", "code"))
    columns = [] if spec.is_shared else [ColumnSpec(subject, "text", synonyms=synonyms)]
    columns += [ColumnSpec(DATE_COLUMN, "date", synonyms=_DATE_SYNONYMS)] if spec.dates else []
    return {column.name: column for column in columns}


def readable_columns(spec: TableSpec, tables: Mapping[str, TableSpec], subject: str) -> dict[str, ColumnSpec]:
    """Every column that a file of this table may have."""
    others = [*selectors(spec, subject).values(), *(form.column for form in (spec.sign, spec.total) if form)]
    others += [
        column for guest in tables.values() if guest.may_stand_in == spec.name for column in guest.columns.values()
    ]
    return spec.columns | {column.name: column for column in others if column.name not in spec.columns}


def read_declared(
    raw: RawTable, spec: TableSpec, columns: Mapping[str, ColumnSpec], subject: str, reading: Reading
) -> TypedTable:
    matching, cures = match_declared(raw, spec, columns, subject, reading)
    matching.refuse_absent(cures)
    if spec.sign:
        amounts.refuse_unread_side(matching, spec.name, spec.sign, reading)
    doubts = [*unit_doubts(matching, spec, reading), *currencies_elsewhere(matching, spec, reading)]
    present = [name for name in selectors(spec, subject) if name in matching.found]
    frame, notes = read_matched(matching, reading, fillable=columns.keys() - selectors(spec, subject).keys())
    frame, nets = netted(frame, matching)
    frame, scales = with_scales(frame, matching, reading)
    notes += nets + scales
    # A unit value is filled last, since a row's own total is the better source.
    last = [name for name in reading.fills if spec.total and name == spec.total.of]
    for name in (name for name in reading.fills if name not in last):
        frame, more = with_fill(frame, matching, name, reading)
        notes += more
    if spec.sign and spec.sign.column.name in frame.columns:
        frame = amounts.with_signs(frame, matching, spec.sign)
    doubts += Examiner(matching, frame, spec, reading, present).doubts()
    try:
        table = _checked(frame, matching, spec, reading, present, last)
    except InputError as error:
        # What was not read may well be the cause.
        raise type(error)("\n".join([str(error), *doubts])) from None
    return replace(table, warnings=(*doubts, *raw.notes, *matching.notes(), *notes, *table.warnings))


def _checked(
    frame: pl.DataFrame, matching: Matching, spec: TableSpec, reading: Reading, present: list[str], last: list[str]
) -> TypedTable:
    raw, notes = matching.raw, []
    total = spec.total if spec.total and spec.total.column.name in matching.found else None
    if total:
        frame = amounts.with_unit_values(frame, matching, spec.name, total)
        if frame[amounts.DERIVED].any():
            notes.append(
                routine(f"{raw.label}: `{total.of}` was worked out from `{matching.found[total.column.name].name}`.")
            )
            if (row := amounts.first_sum(frame, total)) is not None:
                last_row = raw.positions([row], matching.names)
                names = matching.names
                cure = (
                    "delete it"
                    if names is None
                    else f"give {exclude_option(names, pl.int_range(raw.height, eager=True) == row)}"
                )
                notes.append(alarm(f"{raw.label} {last_row} is the sum of the rows above. If it is a total, {cure}."))
    for name in last:
        frame, more = with_fill(frame, matching, name, reading)
        notes += more
    _refuse_still_blank(frame, matching, spec)
    table, filled = TypedTable(raw, frame), with_defaults(frame, spec)
    if spec.key or spec.shape == "row":
        refuse_repeats(table, filled, list(dict.fromkeys([*present, *spec.key])))
    all_differ = False
    for name, per in spec.same.items():
        compared = amounts.as_compared(filled, total, [*present, per]) if total and total.of == name else filled
        all_differ |= refuse_disagreement(table, compared, name, [*present, per])
    if spec.warn_repeats and (spec.warn_repeats.of or not all_differ):
        notes += repeat_warnings(table, filled, spec.warn_repeats, present)
    frame = amounts.with_exact_totals(frame, total) if total else frame
    return TypedTable(raw, frame, tuple(notes))


def match_declared(
    raw: RawTable, spec: TableSpec, columns: Mapping[str, ColumnSpec], subject: str, reading: Reading
) -> tuple[Matching, dict[str, str]]:
    """With what else would cure the absence of a column."""
    matching = with_pairs(match_columns(raw, columns, reading.headings), spec, reading)
    matching = with_units_seen_through(matching, spec, reading)
    found, unused, cures = dict(matching.found), list(matching.unused), {}
    required = dict.fromkeys(reading.fills, False)
    for name in selectors(spec, subject).keys() & found.keys():
        required[name] = not (name == subject and spec.blank_subject_means_all)
    if total := spec.total:
        forms = [name for name in (total.of, total.column.name) if name in found]
        # To choose one of the two forms with --map is to set the other aside.
        if len(spare := [name for name in forms if name not in matching.chosen]) == 1 and len(forms) == 2:
            unused.append(found.pop(spare[0]))
            matching = replace(matching, chosen=matching.chosen | set(spare))
        if total.column.name in found:
            required[total.of] = False
        cures[total.of] = (
            f"A column `{total.column.name}` serves too; or take them from another file with --fill {total.of}=FILE."
        )
    adjusted = {
        name: replace(each, required=required.get(name, each.required)) for name, each in matching.columns.items()
    }
    return replace(matching, columns=adjusted, found=found, unused=unused), cures


def _refuse_still_blank(frame: pl.DataFrame, matching: Matching, spec: TableSpec) -> None:
    """The required columns that were let off because a total or a fill might complete them."""
    bad = []
    for name, column in spec.columns.items():
        if column.required and frame[name].has_nulls():
            stand_in = matching.found.get(spec.total.column.name) if spec.total and spec.total.of == name else None
            cells = matching.found.get(name, frame[name] if stand_in is None else stand_in)
            bad.append((cells, [(frame[name].is_null(), IS_BLANK)]))
    cures = []
    if bad and (names := matching.names) is not None and len(rows := bad[0][1][0][0].arg_true()) <= FIRST_FEW:
        each_row = (pl.int_range(frame.height, eager=True) == row for row in rows)
        options = " ".join(dict.fromkeys(exclude_option(names, row) for row in each_row))
        cures = [f"If what is missing cannot be had, give {options}. Those rows will then be in no figure."]
    refuse_bad_cells(matching.raw, bad, matching.names, cures)


def with_defaults(frame: pl.DataFrame, spec: TableSpec) -> pl.DataFrame:
    """Every declared column, with blanks filled where there is a default."""
    literals, present, filled = list[pl.Expr](), set(frame.columns), frame.clone()
    for name, column in spec.columns.items():
        if name not in present and frame.height > _SHORT:
            # A literal is slow to start, but takes no room.
            literals.append(pl.lit(column.default, column.dtype).alias(name))
        elif name not in present:
            filled.hstack([repeated(name, column.default, column.dtype, frame.height)], in_place=True)
        elif column.default is not None and (cells := frame[name]).has_nulls():
            whole = cells.zip_with(cells == cells, repeated(name, column.default, column.dtype, 1))
            filled.replace_column(frame.get_column_index(name), whole)
    return filled.with_columns(literals) if literals else filled


def repeated(name: str, value: object, dtype: pl.DataType, height: int) -> pl.Series:
    return _one(value, dtype).new_from_index(0, height).alias(name)


@lru_cache(maxsize=256, typed=True)
def _one(value: object, dtype: pl.DataType) -> pl.Series:
    return pl.Series([value], dtype=dtype)
