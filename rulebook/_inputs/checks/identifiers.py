"""One thing spelt in two ways, such as BRK.B and brk-b. The rules would take it for two."""

import re
from collections.abc import Iterable

from rulebook._words import first_few


class Spellings:
    def __init__(self) -> None:
        self._first: dict[str, tuple[str, str]] = {}
        self._seen: set[str] = set()

    def add(self, table: str, identifiers: Iterable[str], is_reference: bool) -> list[str]:
        """A warning for those that are new, and so like an earlier one. A reference table may well list both."""
        pairs, listed = [], list(identifiers)
        own = set(listed)
        for spelling in (each for each in listed if each not in self._seen):
            self._seen.add(spelling)
            key = spelling.upper() if spelling.isalnum() else re.sub(r"[\W_]", "", spelling.upper())
            other, home = self._first.setdefault(key, (spelling, table))
            if other != spelling and not (is_reference and other in own):
                pairs.append(f"{other} in `{home}` and {spelling} in `{table}`")
        warning = f"Taken to be different, though spelt alike ({len(pairs):,}): {first_few(pairs, 3, '; ')}."
        return [warning] if pairs else []
