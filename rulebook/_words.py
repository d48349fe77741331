"""Small pieces of wording that many messages share."""

import os
import re
import shlex
from collections.abc import Iterable

FIRST_FEW = 5
_ON_WINDOWS = os.name == "nt"

# Control characters, and the marks that reorder text on a screen.
_UNPRINTABLE = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")
_TO_SPELL_OUT = re.compile(_UNPRINTABLE.pattern + r"|\n|\\(?=x[0-9a-f]{2}|u[0-9a-f]{4})|^'(?=[-=+@])")


def printable(text: str) -> str:
    """Users' text stays text: nothing in it can move a cursor or recolour a terminal."""
    return _UNPRINTABLE.sub(lambda match: match[0].encode("unicode_escape").decode(), text)


def spelt_out(name: str) -> str:
    """Printable, and unlike any other name's spelling: what only looks like one of our escapes is escaped too."""
    return _TO_SPELL_OUT.sub(lambda m: f"\\x{ord(m[0]):02x}" if m[0] <= "\xff" else f"\\u{ord(m[0]):04x}", name)


def first_few(items: Iterable[str], limit: int = FIRST_FEW, separator: str = ", ") -> str:
    listed = list(items)
    shown = separator.join(listed[:limit])
    return f"{shown} and {len(listed) - limit:,} more" if len(listed) > limit else shown


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def one_line(text: str) -> str:
    return " ".join(text.split())


def shell_word(word: str) -> str:
    """One argument of a command that we suggest. Double quotes serve in every shell, and cmd.exe knows no others."""
    if re.fullmatch(r"[\w.:=/-]+", word.replace("\\", "/") if _ON_WINDOWS else word):
        return word
    if _ON_WINDOWS:
        return '"' + re.sub(r'(\\+)(?="|$)', r"\1\1", word).replace('"', '""') + '"'
    return shlex.quote(word) if re.search(r'["$`!\\]', word) else f'"{word}"'


class Weighed(str):
    """A warning that knows what it could cost. One that is plain text costs 0."""

    cost = 0.0


def weighed(text: str, cost: float) -> str:
    warning = Weighed(text)
    warning.cost = cost
    return warning


def alarm(text: str, share: float = 1.0) -> str:
    """The figure may be wrong, for this share of the input."""
    return weighed(text, 1 + share)


def routine(text: str) -> str:
    return weighed(text, -1)


def cost_of(warning: str) -> float:
    return warning.cost if isinstance(warning, Weighed) else 0


def by_cost(warnings: Iterable[str]) -> tuple[str, ...]:
    return tuple(map(str, sorted(dict.fromkeys(warnings), key=lambda each: -cost_of(each))))
