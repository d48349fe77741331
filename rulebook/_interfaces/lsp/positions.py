"""Between a place as YAML counts it and as an editor does. They differ on what ends a line, and on what a column is."""

import re
from bisect import bisect_right
from itertools import accumulate

from lsprotocol.types import Position, Range

# For each encoding that an editor may count in, its codec and the bytes in one unit.
_UNITS = {"utf-8": ("utf-8", 1), "utf-16": ("utf-16-le", 2), "utf-32": ("utf-32-le", 4)}


class Positions:
    def __init__(self, text: str, encoding: str) -> None:
        self.text, (self.codec, self.unit) = text, _UNITS[encoding]
        self.editor_starts = [0, *(each.end() for each in re.finditer(r"\r\n?|\n", text))]
        self.yaml_starts = list(accumulate(map(len, text.splitlines(True)), initial=0))
        if text and text[-1].splitlines() != [""]:
            self.yaml_starts.pop()
        self.yaml_starts[0] = int(text.startswith("\ufeff"))

    def range(self, line: int, start: int, end: int) -> Range:
        first, limit = [*self.yaml_starts[line : line + 2], len(self.text), len(self.text)][:2]
        last = first + len(self.text[first:limit].rstrip("\r\n"))
        return Range(self._position(min(first + start, last)), self._position(min(first + end, last)))

    def place(self, position: Position) -> tuple[int, int]:
        first = self.editor_starts[min(position.line, len(self.editor_starts) - 1)]
        line = re.split(r"[\r\n]", self.text[first:], maxsplit=1)[0]
        offset = first + sum(units <= position.character for units in accumulate(map(self._units, line)))
        number = max(bisect_right(self.yaml_starts, offset) - 1, 0)
        return number, max(offset - self.yaml_starts[number], 0)

    def _position(self, offset: int) -> Position:
        line = bisect_right(self.editor_starts, offset) - 1
        return Position(line, self._units(self.text[self.editor_starts[line] : offset]))

    def _units(self, text: str) -> int:
        return len(text.encode(self.codec, "surrogatepass")) // self.unit
