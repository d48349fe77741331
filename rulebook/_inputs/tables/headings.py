"""Working out which of a table's headings is which declared column."""

import re
from collections.abc import Iterable, Mapping
from difflib import get_close_matches
from functools import lru_cache

import polars as pl

from interpreter import frozen
from rulebook._errors import InputError, MissingInputError
from rulebook._inputs.cells.parsing import as_text, word_key
from rulebook._inputs.file_options import UNREAD
from rulebook._inputs.forms import RawTable
from rulebook._rules.tables.columns import ColumnSpec
from rulebook._words import counted, first_few, routine, shell_word, weighed

# Notes on a heading that do not change its meaning. "(000s)" and "(EUR)" do, and so are not among them.
_ASIDE = re.compile(r"(?:[(\[]\s*(?:US\$|USD|\$|Y/N|ET)\s*[)\]]|[\s_]USD)\s*$|^[1-9]\. ", re.IGNORECASE)
_MOST_LISTED = 40


@lru_cache(maxsize=1 << 16)
def heading_key(heading: str) -> str:
    if heading.isalnum():
        return heading.casefold()
    return word_key(_ASIDE.sub("", heading[:200]))


def has_text(cells: pl.Series, texts: Iterable[str]) -> pl.Series:
    return as_text(cells).fill_null("").str.to_lowercase().is_in([text.strip().lower() for text in texts])


def headed(columns: Iterable[pl.Series], heading: str) -> pl.Series | None:
    return next((cells for cells in columns if heading_key(cells.name) == heading_key(heading)), None)


def heading_tiers(column: ColumnSpec, mapped: Mapping[str, str]) -> list[set[str]]:
    """The headings that may be this column, best first: chosen, preferred, its own name, its synonyms."""
    chosen = [mapped[column.name]] if mapped.get(column.name, UNREAD) != UNREAD else []
    suffixes = ("", "%") if column.kind == "rate" else ("",)
    tiers = (chosen, column.preferred, (column.name,), column.synonyms)
    return [{heading_key(word + suffix) for word in tier for suffix in suffixes} for tier in tiers]


@frozen
class Matching:
    raw: RawTable
    columns: Mapping[str, ColumnSpec]
    found: dict[str, pl.Series]
    # The columns whose heading the user chose.
    chosen: frozenset[str]
    unused: list[pl.Series]

    @property
    def names(self) -> pl.Series | None:
        """The cells that best tell a reader which row is meant."""
        return next((cells for name, cells in self.found.items() if self.columns[name].is_identifier), None)

    def refuse_absent(self, cures: Mapping[str, str] | None = None) -> None:
        absent = [c for c in self.columns.values() if c.required and c.name not in self.found]
        if not absent:
            return
        name = absent[0].name
        likely = next((cells.name for cells in self.unused if _nearest(cells.name, absent[:1])), None)
        if likely:
            cure = f"Is it `{likely}`? If so, rename it, or give {map_option(name, likely)}."
        else:
            headings = first_few((cells.name or "(blank)" for cells in self.raw.columns), 20) or "none"
            cure = f"Its headings are: {headings}. Add what is missing, or name its heading with --map {name}=HEADING."
        names = ", ".join(f"`{column.name}`" for column in absent)
        raise MissingInputError(f"{self.raw.label} has no column {names}. {cure} {(cures or {}).get(name, '')}".strip())

    def notes(self) -> list[str]:
        guessed = [
            f"`{cells.name}` as {name}"
            for name, cells in self.found.items()
            if name not in self.chosen and heading_key(cells.name) != heading_key(name)
        ]
        notes = [routine(f"{self.raw.label}: read {', '.join(guessed)}.")] if guessed else []
        if self.unused:
            named = sorted(map(self._describe_unused, self.unused), key=lambda text: not text.endswith(")"))
            count = counted(len(named), "column")
            note = f"{self.raw.label} has {count} that no rule reads: {first_few(named, _MOST_LISTED)}."
            # One that may have been meant for a column comes first, and is no routine matter.
            notes.append(weighed(note, 0.5) if named[0].endswith(")") else routine(note))
        return notes

    def _describe_unused(self, cells: pl.Series) -> str:
        if not cells.name:
            return "one with no heading"
        for name, taken in self.found.items():
            rivals = set().union(*heading_tiers(self.columns[name], {}))
            is_settled = name in self.chosen or self.columns[name].preferred
            if not is_settled and heading_key(cells.name) in rivals:
                return f"`{cells.name}` (to read it in place of `{taken.name}`, give {map_option(name, cells.name)})"
        spare = [column for name, column in self.columns.items() if name not in self.found and name not in self.chosen]
        meant = _nearest(cells.name, spare) if len(self.unused) < 1000 else None
        return f"`{cells.name[:60]}`" + (f" (did you mean `{meant}`?)" if meant else "")


def _nearest(heading: str, columns: Iterable[ColumnSpec]) -> str | None:
    names = {heading_key(word): column.name for column in columns for word in (*column.synonyms, column.name)}
    close = get_close_matches(heading_key(heading), names, n=1, cutoff=0.8)
    # A name with a word added, such as `Interest rate (bp)`.
    longer = (key for key, name in names.items() if key == heading_key(name) and heading_key(heading).startswith(key))
    return names.get(close[0] if close else next(longer, ""))


def map_option(column: str, heading: str) -> str:
    return f"--map {shell_word(f'{column}={heading}')}"


def match_columns(raw: RawTable, columns: Mapping[str, ColumnSpec], mapped: Mapping[str, str]) -> Matching:
    """A heading serves one column, and each tier is settled for all columns before the next."""
    headings = [cells.name for cells in raw.columns]
    free: dict[str, list[int]] = {}
    for index, heading in enumerate(headings):
        free.setdefault(heading_key(heading), []).append(index)
    chosen = {name for name in columns if mapped.get(name) == UNREAD and not columns[name].required}
    tiers = {name: heading_tiers(column, mapped) for name, column in columns.items() if name not in chosen}
    found: dict[str, pl.Series] = {}
    for tier in range(4):
        for name in (name for name in tiers if name not in found):
            candidates = sorted(index for key in tiers[name][tier] for index in free.pop(key, ()))
            if exact := [index for index in candidates if headings[index] == mapped.get(name)]:
                free.setdefault("", []).extend(index for index in candidates if index not in exact)
                candidates = exact
            if candidates:
                found[name] = _only(raw, name, [raw.columns[index] for index in candidates])
                chosen.update([name] if tier == 0 else [])
    unused = [raw.columns[index] for index in sorted(index for group in free.values() for index in group)]
    return Matching(raw, columns, {name: found[name] for name in columns if name in found}, frozenset(chosen), unused)


def _only(raw: RawTable, name: str, candidates: list[pl.Series]) -> pl.Series:
    first, *others = candidates
    if all(as_text(other).equals(as_text(first)) for other in others):
        return first
    headings = list(dict.fromkeys(cells.name for cells in candidates))
    if len(headings) == 1:
        raise InputError(f"{raw.label} has {len(candidates)} columns headed `{first.name}`. Keep one.")
    listed = " and ".join(f"`{heading}`" for heading in headings)
    options = " or ".join(map_option(name, heading) for heading in headings)
    raise InputError(
        f"{raw.label} has {len(headings)} columns that could be `{name}`: {listed}. Choose with {options}."
    )
