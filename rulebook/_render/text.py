"""A report as plain text. Prose is wrapped; a figure is never cut."""

import textwrap
from collections.abc import Sequence
from itertools import zip_longest

from rulebook._render.document import Block, Bullets, Code, Heading, Paragraph, Table
from rulebook._words import printable

WIDTH = 110
_NARROWEST_PROSE = 28


def to_text(blocks: Sequence[Block]) -> str:
    pieces = []
    for previous, block in zip([None, *blocks], blocks, strict=False):
        under_heading = isinstance(previous, Heading) and (previous.level > 1 or isinstance(block, Paragraph))
        pieces += ["\n" if under_heading else "\n\n", _block(block)]
    return "".join(pieces[1:]) + "\n"


def _line(text: object) -> str:
    return printable(str(text)).replace("\n", "\\n")


def wrap(text: str, first: str = "", rest: str = "", width: int = WIDTH) -> str:
    return textwrap.fill(
        _line(text), width, initial_indent=first, subsequent_indent=rest, break_long_words=False, break_on_hyphens=False
    )


def _block(block: Block) -> str:
    match block:
        case Heading() | Paragraph():
            return wrap(block.text)
        case Bullets():
            return "\n".join(wrap(item, "  - ", "    ") for item in block.items)
        case Code():
            return textwrap.indent(printable(block.text).rstrip(), "    ")
        case Table():
            return _table(block)


def _table(table: Table) -> str:
    rows = [["  " * row.indent + _line(row.cells[0]), *map(_line, row.cells[1:])] for row in table.rows]
    headings = list(map(_line, table.headings))
    widths = [max(map(len, column)) for column in zip(headings, *rows, strict=True)]
    right = [table.is_right(column) for column in range(len(widths))]
    # Only a last column of prose gives way when the table is too wide.
    if not right[-1]:
        widths[-1] = min(widths[-1], max(WIDTH - sum(widths[:-1]) - 2 * len(widths[:-1]), _NARROWEST_PROSE))

    def lines(cells: list[str]) -> list[str]:
        last = wrap(cells[-1], width=widths[-1]).split("\n") if len(cells[-1]) > widths[-1] else cells[-1:]
        return [
            "  ".join(c.rjust(w) if r else c.ljust(w) for c, w, r in zip(line, widths, right, strict=True)).rstrip()
            for line in zip_longest(*([cell] for cell in cells[:-1]), last, fillvalue="")
        ]

    rule = "  ".join("-" * width for width in widths)
    out = [*lines(headings), rule] if any(headings) else []
    for row, cells in zip(table.rows, rows, strict=True):
        out += [*([rule] if row.is_total else []), *lines(cells)]
    return "\n".join(out)
