"""Amounts in another unit than the rules': what a heading or a title says of it, and `--scale`."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from decimal import Decimal

import numpy as np
import polars as pl

from interpreter.runtime.arithmetic import SAFE_LIMIT
from interpreter.runtime.values import DECIMAL
from rulebook._errors import InputError, UsageError
from rulebook._inputs.cells.parsing import Style, as_text, is_placeholder, read_cells
from rulebook._inputs.columns import style
from rulebook._inputs.columns.bad_cells import refuse_bad_cells
from rulebook._inputs.file_options import Reading, Scale
from rulebook._inputs.forms import rows_where, within
from rulebook._inputs.tables.headings import Matching, has_text, headed, heading_key, heading_tiers, map_option
from rulebook._inputs.tables.sections import row_of
from rulebook._rules.tables.columns import ColumnSpec
from rulebook._rules.tables.declarations import TableSpec
from rulebook._words import alarm, first_few, shell_word

# Stands in a suggestion for a number that only the user knows.
RATE = "RATE"
# In `where line=5-9`, the rows by their numbers in the file.
LINE = "line"
# Before a factor, to divide by it.
OVER = "1/"
_OTHER_TABLES = "other tables"
_SIGN = r"(?:US\$|\$|USD) ?"
_FACTORS = {
    "1000000000": r"billions?|bn|bln|(?<=[$(])b",
    # To a banker M is a thousand, and to most others a million.
    "1000000": r"millions?|mm|mn|mil|mln|mio|(?:(?<=[$(])|(?<=USD)|(?<=USD )|(?<=\$ ))m|000,000s?",
    "1000": r"thousands?|(?:x ?)?(?:1,?)?['\u2019]?000['\u2019]?s?|k|ths|thous",
    "100": r"hundreds|100s",
    "0.01": r"per 100|% (?:of )?par|(?<=price )\(%\)|cents|USc|USX",
}
_LOCAL = r"(?:local|native|lcl|lcy)(?: (?:currency|ccy))?"
_PLACES = re.compile(r"(?i)(?<!\d)([1-9])[ _]?(?:implied[ _])?(?:d\.?p|dec(?:imal)?s?)(?![a-z])")
_FACTOR = ColumnSpec("", "number")


def scale_option(table: str, column: str, factor: str, where: str = "") -> str:
    return "--scale " + shell_word(f"{table}.{column}={factor}{where and ' where ' + where}")


def is_accepted(heading: str, reading: Reading) -> bool:
    return heading_key(heading) in map(heading_key, reading.accepted)


def accept_option(heading: str) -> str:
    return f"--accept {shell_word(heading or '(blank)')}"


def unit_in(heading: str, foreign: str) -> tuple[str, str]:
    """The factor that a heading calls for, if any, and the heading without the words that say so."""
    rest, factor = re.sub(r"_|(?<=[a-z]{2})(?=[A-Z])", " ", heading[:200]), ""
    for number, words in _FACTORS.items():
        if found := re.search(rf"(?i)(?:\bin )?(?:{_SIGN}|(?<![a-z0-9,]))(?:{words})(?![a-z0-9])", rest):
            rest, factor = rest.replace(found[0], " "), number
            break
    if foreign and len(
        spelt := pl.Series([rest]).str.replace(rf"(?i)(?:\bin )?(?:^|[^\pL])(?:{foreign}|{_LOCAL})(?:$|[^\pL])", " ")[0]
    ) < len(rest):
        rest, factor = spelt, RATE
    return factor, re.sub(r"(?i)\bUSD\b|US\$", "", rest)


def with_units_seen_through(matching: Matching, spec: TableSpec, reading: Reading) -> Matching:
    """`Price (JPY)` is the price, if nothing else is. That leads to the question of its unit. So is `Px (Price)`."""
    found, unused = dict(matching.found), list(matching.unused)
    for cells in matching.unused[:200]:
        factor, rest = unit_in(cells.name, spec.examine.foreign)
        twice = re.fullmatch(r"([^(]+)\((.+)\)", cells.name[:200])
        keys = {*map(heading_key, [rest] if factor else twice.groups() if twice else ())}
        for name, column in matching.columns.items() if keys else ():
            forms = {spec.total.of, spec.total.column.name} if spec.total else set()
            is_wanted = name not in found and name not in matching.chosen and not (name in forms and forms & {*found})
            if is_wanted and column.is_numeric and keys <= set().union(*heading_tiers(column, {})):
                found[name], unused = cells, [each for each in unused if each is not cells]
                break
    return replace(matching, found=found, unused=unused)


def unit_doubts(matching: Matching, spec: TableSpec, reading: Reading) -> Iterator[str]:
    """Raises for a heading, which can mean nothing else. A title may speak of something else in the file."""
    raw, faults = matching.raw, []
    amounts = {
        name: cells for name, cells in matching.found.items() if matching.columns[name].kind in ("money", "number")
    }
    for name, cells in amounts.items():
        is_plain = cells.name == name or any(
            heading_key(cells.name) in each for each in heading_tiers(matching.columns[name], {})
        )
        if name in reading.scales or is_accepted(cells.name, reading) or (is_plain and cells.name.isascii()):
            continue
        factor = unit_in(re.sub(f"(?i){_LOCAL}", "", cells.name), spec.examine.foreign)[0]
        is_local = not factor and unit_in(cells.name, spec.examine.foreign)[0]
        if is_local and not _names_currencies(matching, spec.examine.foreign):
            where = "" if matching.names is None else f"{matching.names.name}=NAME"
            twins = (headed(matching.unused, re.sub(f"(?i){_LOCAL}", word, cells.name)) for word in ("base", "USD"))
            cures = (f"If `{e.name}` is in dollars, give {map_option(name, e.name)}. " for e in twins if e is not None)
            faults.append(
                f"{raw.label}: `{cells.name}` seems to be in each row's own currency, which no column names. "
                f"{next(cures, '')}For "
                f"each that is not in dollars, give {scale_option(spec.name, name, RATE, where)}, where {RATE} is "
                f"the dollars that one unit is worth. A column of such rates serves for all: "
                f"{scale_option(spec.name, name, 'HEADING')}. If all are in dollars, give {accept_option(cells.name)}."
            )
        if (places := _PLACES.search(cells.name[:200])) and not as_text(cells).str.contains(r"[.,]").any():
            option = scale_option(spec.name, name, f"{Decimal(10) ** -int(places[1]):f}")
            yield alarm(
                f"{raw.label}: `{cells.name}` names decimal places, and no cell has a decimal mark. They were read as "
                f"whole numbers. If the mark is implied, give {option}; if not, {accept_option(cells.name)}."
            )
        if factor:
            unit = "another currency" if factor == RATE else f"units of {Decimal(factor):,}"
            rate = f", with the dollars that one of its units is worth for {RATE}" * (factor == RATE)
            faults.append(
                f"{raw.label}: `{cells.name}` seems to be in {unit}. If it is, give "
                f"{scale_option(spec.name, name, factor)}{rate}. If it is not, give {accept_option(cells.name)}."
            )
    if faults:
        raise InputError("\n".join(faults))
    money = [name for name in amounts if matching.columns[name].kind == "money"]
    for line, text in raw.captions if money and not reading.scales and not is_accepted("title", reading) else ():
        if said := _unit_said(text[:300], spec.examine.foreign):
            factor = unit_in(said, spec.examine.foreign)[0]
            is_total = factor != RATE and spec.total and spec.total.column.name in money
            scaled = [spec.total.column.name] if is_total and spec.total else money
            # As in `Shares in thousands`.
            subject = re.sub(r"(?i)^\W*(?:note\W+)?(?:all )?|\b(?:is|are)\b.*", "", text.partition(said)[0])
            keys = {heading_key(subject), re.sub("s$", "", re.sub("ies$", "y", heading_key(subject)))}
            named = [name for name in amounts if any(keys & each for each in heading_tiers(matching.columns[name], {}))]
            if not (scaled := named or (scaled if is_total or "except" not in text.lower() else [])):
                continue
            yield alarm(
                f"{raw.label} {raw.unit} {line} says {said!r}. No amount was scaled. If they should be, give "
                f"{' '.join(scale_option(spec.name, name, factor) for name in scaled)}; if not, --accept title."
            )


def _names_currencies(matching: Matching, foreign: str) -> bool:
    """Whether a column says what currency each row is in. That of the whole account does not."""
    return any(
        len(first := as_text(cells.head(20)).drop_nulls())
        and first.str.contains(rf"(?i)^(?:{foreign}|USD|U\.?S\.? dollars?)$").all()
        for cells in matching.unused[:200]
        if not re.search("(?i)base|report|acc|fund|portf", cells.name)
    )


def currencies_elsewhere(matching: Matching, spec: TableSpec, reading: Reading) -> Iterator[str]:
    """Another table of the file may be the only one to say what currency a row is in."""
    rest, names, foreign = matching.raw.rest, matching.names, spec.examine.foreign
    money = [name for name in matching.found if matching.columns[name].kind == "money"]
    money = [name for name in money if not re.search(r"(?i)usd|\$", matching.found[name].name)]
    if not (rest and foreign and money) or names is None or is_accepted(_OTHER_TABLES, reading):
        return
    if _names_currencies(matching, foreign):
        return
    key = next(matching.columns[name] for name, cells in matching.found.items() if cells is names)
    key_headings, held = set().union(*heading_tiers(key, reading.headings)), set(as_text(names))
    of_held, of_others = dict[str, tuple[int, str]](), dict[str, tuple[int, str]]()
    for cells in map(as_text, rest.cells.get_columns()[:200]):
        is_foreign = cells.str.contains(f"(?i)^(?:{foreign})$").fill_null(False)
        # Some symbols are spelt like currencies.
        is_key = False
        for row, (text, is_one) in enumerate(zip(cells, is_foreign, strict=True) if is_foreign.any() else ()):
            if not text or re.search("(?i)currency|ccy", text) or heading_key(text) in key_headings:
                is_key = heading_key(text or "") in key_headings
            elif is_one and not is_key and text not in held:
                own = held.intersection(row_of(rest, row))
                (of_held if own else of_others).setdefault(min(own, default=text), (rest.lines[row], text))
    scales = [each for name in money for each in reading.scales.get(name, ())]
    is_open = ~rows_scaled_by(names.name, matching, reading)
    found = {name: of_held[name] for name in as_text(names.filter(is_open)) if name in of_held}
    if any(not each.heading for each in scales) or not (found or (of_others and not of_held and not scales)):
        return
    wheres = {text: "|".join(k for k in found if found[k][1] == text) for _, text in found.values()}
    options = (
        scale_option(spec.name, name, RATE, f"{names.name}={keys}")
        for keys in wheres.values() or ["NAME"]
        for name in money
    )
    places = (
        f"{text!r} on {rest.unit} {line}" + f" ({name})" * bool(found)
        for name, (line, text) in (found or of_others).items()
    )
    yield alarm(
        f"{rest.label}: another table names a currency other than dollars: {first_few(places)}. To convert rows of "
        f"`{spec.name}` that are in it, give {' '.join(options)}, where {RATE} is the dollars that one unit is worth. "
        f"If all are in dollars, give {accept_option(_OTHER_TABLES)}."
    )


def _unit_said(text: str, foreign: str) -> str | None:
    scale = r"(?:\bin |\(|\$|USD) ?(?:\$ ?|USD )?'?(?:thousands|millions|billions|000'?s?|mm)\b\)?"
    currency = rf"|(?:\bin|currency:?|ccy:?) (?:\pL+ )?(?:{foreign})(?:$|[^\pL])|^(?:{foreign})$" if foreign else ""
    said: str | None = pl.Series([text]).str.extract(f"(?i)({scale}{currency})")[0]
    return said and said.strip(" ().,;")


def rows_scaled_by(heading: str, matching: Matching, reading: Reading) -> pl.Series:
    """The rows for which a --scale has said what this heading means."""
    settled = pl.repeat(False, matching.raw.height, eager=True)
    for scale in (each for scales in reading.scales.values() for each in scales):
        if heading_key(heading) in (heading_key(scale.factor.removeprefix(OVER)), heading_key(scale.heading)):
            settled |= _factors(scale, matching, reading).is_not_null()
    return settled


def rows_left_unscaled(name: str, matching: Matching, reading: Reading) -> pl.Series:
    """The rows that have an amount in this column, which no --scale reaches."""
    left = (text := as_text(matching.found[name])).is_not_null() & ~is_placeholder(text)
    for scale in reading.scales.get(name, ()):
        left &= _factors(scale, matching, reading).is_null()
    return left


def with_scales(frame: pl.DataFrame, matching: Matching, reading: Reading) -> tuple[pl.DataFrame, list[str]]:
    raw, notes = matching.raw, []
    for name, scale in ((name, each) for name, scales in reading.scales.items() for each in scales):
        if name not in frame.columns or not matching.columns[name].is_numeric or matching.columns[name].kind == "whole":
            raise UsageError(f"--scale {name}: {raw.label} has no such column of amounts. Name one that was read.")
        factors = _factors(scale, matching, reading)
        sizes = frame[name].cast(pl.Float64) * factors.cast(pl.Float64)
        limits: Mapping[str, object] = matching.columns[name].limits
        is_unsigned = "at_least" in limits or "above" in limits
        faults = [
            (sizes.abs() > SAFE_LIMIT, "is too large once scaled"),
            ((sizes < 0) & is_unsigned, "is negative once scaled"),
        ]
        refuse_bad_cells(
            raw, [(matching.found.get(name, frame[name]), [(m.fill_null(False), why) for m, why in faults])]
        )
        frame = frame.with_columns(pl.coalesce(pl.col(name) * factors.cast(frame[name].dtype), name).alias(name))
        rows = rows_where(factors.is_not_null())
        where = (
            "every row" if len(rows) == raw.height else raw.positions(rows, matching.names) if len(rows) else "no row"
        )
        notes.append(f"{raw.label}: `{name}` was multiplied by {scale.factor}, as you asked, on {where}.")
    return frame, notes


def _factors(scale: Scale, matching: Matching, reading: Reading) -> pl.Series:
    """Null for a row that it leaves as it is."""
    raw = matching.raw

    def under(heading: str, what: str) -> pl.Series:
        cells = headed(raw.columns, heading)
        if (cells := matching.found.get(heading) if cells is None else cells) is None:
            raise UsageError(f"--scale: `{heading}` is {what} heading of {raw.label}. Correct it.")
        return cells

    factor = scale.factor.removeprefix(OVER)
    if (number := read_cells(pl.Series([factor]), _FACTOR)[0])[0]:
        factors = number.new_from_index(0, raw.height)
    else:
        cells = under(factor, "neither a number other than 0 nor a")
        factors, faults = read_cells(cells, _FACTOR, style=Style(style.decimal_mark(raw, [cells], reading)[0]))
        refuse_bad_cells(raw, [(cells, faults)], matching.names)
    applies = factors != 0
    if factor != scale.factor:
        factors = pl.select(pl.lit(1, DECIMAL) / pl.when(applies).then(factors).cast(DECIMAL)).to_series()
    if scale.heading == LINE and headed(raw.columns, LINE) is None:
        applies &= pl.Series(within(raw.numbers(np.arange(raw.height)), ",".join(scale.texts)))
    elif scale.texts:
        applies &= has_text(under(scale.heading, "no"), scale.texts)
    elif scale.heading:
        applies &= as_text(under(scale.heading, "no")).str.contains(r"^[^0-9]*[-(\u2212].*[1-9]|[1-9].*-$")
    return pl.select(pl.when(applies).then(factors).cast(DECIMAL)).to_series()
