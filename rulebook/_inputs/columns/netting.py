"""One signed amount from two columns, one for each side."""

import re
from dataclasses import replace

import polars as pl

from rulebook._errors import InputError, UsageError
from rulebook._inputs.columns.bad_cells import refuse_bad_cells
from rulebook._inputs.columns.units import accept_option, is_accepted
from rulebook._inputs.file_options import Reading
from rulebook._inputs.tables.headings import Matching, headed, heading_key, heading_tiers
from rulebook._rules.tables.columns import ColumnSpec
from rulebook._rules.tables.declarations import Sign, TableSpec
from rulebook._words import shell_word

# The start of the name under which the second column is read.
LESS = "less "


def with_pairs(matching: Matching, spec: TableSpec, reading: Reading) -> Matching:
    """Those of --net; and for an amount that has no column, the one pair whose headings differ only by the side."""
    pairs = {name: _asked(matching, name, text) for name, text in reading.nets.items()}
    if spec.sign and matching.unused and (count := spec.sign.of[0]) not in pairs:
        sides = _by_rest(matching, spec.sign)
        totals = [spec.total.column.name] if spec.total and spec.total.of not in matching.found else []
        for name in (name for name in (count, *totals) if name not in matching.found | pairs):
            keys = set[str]().union(*heading_tiers(matching.columns[name], {}), [""] if name == count else [])
            if len(own := [pair for rest, pair in sides.items() if rest in keys]) == 1:
                pairs[name] = own[0]
        read = matching.found.get(count)
        halves = [pair for pair in sides.values() if read is None or any(read is each for each in pair)]
        if halves and count not in pairs and not (read is not None and is_accepted(read.name, reading)):
            options = ("--net " + shell_word(f"{spec.name}.{count}={a.name} - {b.name}") for a, b in halves)
            raise InputError(
                f"{matching.raw.label} seems to have a column for each side. To net them as `{count}`, give "
                f"{' or '.join(options)}."
                + (f" To read only `{read.name}`, give {accept_option(read.name)}." if read is not None else "")
                + f" If it is another column, give --map {count}=HEADING." * (read is None)
            )
    found, columns, unused = dict(matching.found), dict(matching.columns), list(matching.unused)
    for name, pair in pairs.items():
        unused = [
            each for each in (*unused, *([found[name]] if name in found else [])) if all(each is not p for p in pair)
        ]
        found[name], found[LESS + name] = pair
        columns[name] = replace(columns[name], required=False)
        columns[LESS + name] = ColumnSpec(LESS + name, columns[name].kind)
    chosen = matching.chosen | {each for name in pairs for each in (name, LESS + name)}
    return replace(matching, found=found, columns=columns, unused=unused, chosen=chosen)


def _by_rest(matching: Matching, sign: Sign) -> dict[str, tuple[pl.Series, pl.Series]]:
    """The pairs of headings that differ only by a word for the side, under what they share."""
    sides: list[dict[str, pl.Series]] = [{}, {}]
    for cells in matching.raw.columns[:200]:
        words = re.findall(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+", cells.name[:80])
        for side, option in zip(sides, sign.column.options, strict=True):
            spellings = {option, f"{option}s", *sign.column.spellings[option]}
            if len(rest := [word for word in words if word.lower() not in spellings]) == len(words) - 1:
                side[heading_key("".join(rest))] = cells
    return {rest: (cells, sides[1][rest]) for rest, cells in sides[0].items() if sides[1].get(rest, cells) is not cells}


def _asked(matching: Matching, name: str, text: str) -> tuple[pl.Series, pl.Series]:
    for cut in re.finditer(" - ", text) if matching.columns[name].is_numeric else ():
        first, second = (headed(matching.raw.columns, each) for each in (text[: cut.start()], text[cut.end() :]))
        if first is not None and second is not None:
            return first, second
    raise UsageError(
        f'--net {name}: name an amount, and two headings of {matching.raw.label}: "{name}=FIRST - SECOND".'
    )


def netted(frame: pl.DataFrame, matching: Matching) -> tuple[pl.DataFrame, list[str]]:
    notes = []
    for less in (name for name in frame.columns if name.startswith(LESS)):
        name, second = less.removeprefix(LESS), frame[less]
        if (second < 0).any():
            reason = "is positive, though others in its column are negative. Sign all of them, or none"
            refuse_bad_cells(matching.raw, [(matching.found[less], [((second > 0).fill_null(False), reason)])])
        net = pl.coalesce(pl.col(name) - pl.col(less).abs(), name, -pl.col(less).abs())
        frame = frame.with_columns(net.alias(name)).drop(less)
        notes.append(
            f"{matching.raw.label}: `{name}` is `{matching.found[name].name}` less `{matching.found[less].name}`."
        )
    return frame, notes
