"""A word-level redline."""

import re
from difflib import SequenceMatcher
from functools import lru_cache

from rulebook._output.blocks import Piece

# A word or a number, a comparison, or any other sign, each with the space before it.
_TOKEN = re.compile(r" ?(?:\$?\w+(?:[.,'-]\w+)*%?|\"[^\"]*\"|[<>=!]=|\S)")
# A shared scrap between two changes reads better as part of them.
_SHORTEST_KEPT = 4


@lru_cache(maxsize=4096)
def redline(before: str, after: str) -> tuple[Piece, ...]:
    """Without its added pieces it reads as `before`, and without its removed ones as `after`."""
    pieces: list[Piece] = []
    for old, new in _runs(before, after):
        if old == new:
            pieces.append(Piece(old))
            continue
        if old[:1] == new[:1] == " ":
            pieces.append(Piece(" "))
            old, new = old[1:], new[1:]
        pieces += [piece for piece in (Piece(old, "removed"), Piece(new, "added")) if piece.text]
    return tuple(pieces)


def _runs(before: str, after: str) -> list[tuple[str, str]]:
    # The matcher is not symmetric. A fixed order makes a reversed diff the mirror image.
    if before > after:
        return [(old, new) for new, old in _runs(after, before)]
    a, b = _TOKEN.findall(before), _TOKEN.findall(after)
    codes = SequenceMatcher(None, [t.strip() for t in a], [t.strip() for t in b], autojunk=False).get_opcodes()
    runs: list[tuple[str, str]] = []

    def add(old: str, new: str, changed: bool) -> None:
        if changed and runs and runs[-1][0] != runs[-1][1]:
            old, new = runs[-1][0] + old, runs.pop()[1] + new
        runs.extend([(old, new)] if old or new else [])

    for number, (tag, i, j, k, m) in enumerate(codes):
        old, new = "".join(a[i:j]), "".join(b[k:m])
        if tag != "equal" or (0 < number < len(codes) - 1 and len(old.strip()) < _SHORTEST_KEPT):
            add(old, new, True)
        elif old != new and old.lstrip() == new.lstrip():
            add(old[: old[0] == " "], new[: new[0] == " "], True)
            add(old.lstrip(), new.lstrip(), False)
        else:
            add(old, new, old != new)
    return runs
