"""A report as plain text. Prose is wrapped; a figure is never cut."""

import textwrap
from collections.abc import Iterator, Sequence
from itertools import zip_longest

from rulebook._output.blocks import (
    Block,
    Branch,
    Bullets,
    Code,
    Detail,
    Heading,
    Paragraph,
    Prose,
    Table,
    Tree,
    settled,
    url_of,
)
from rulebook._output.sketches import in_type
from rulebook._words import printable

WIDTH = 110
_NARROWEST_PROSE = 28
_MARKS = {"kept": "{}", "removed": "[-{}-]", "added": "{{+{}+}}"}


def to_text(blocks: Sequence[Block]) -> str:
    pieces, prose = [], in_type(settled(blocks, full=False))
    for previous, block in zip([None, *prose], prose, strict=False):
        under_heading = isinstance(previous, Heading) and (previous.level > 1 or isinstance(block, Paragraph))
        pieces += ["\n" if under_heading else "\n\n", _block(block)]
    return "".join(pieces[1:]) + "\n"


def _line(text: object) -> str:
    return printable(f"{text}{url_of(text) and ' '}{url_of(text)}").replace("\n", "\\n")


def wrap(text: str, first: str = "", rest: str = "", width: int = WIDTH) -> str:
    return textwrap.fill(
        _line(text), width, initial_indent=first, subsequent_indent=rest, break_long_words=False, break_on_hyphens=False
    )


def _block(block: Prose) -> str:
    match block:
        case Heading() | Paragraph():
            return wrap(block.text)
        case Bullets():
            return "\n".join(filter(None, (wrap(block.notice), *(wrap(item, "  - ", "    ") for item in block.items))))
        case Code():
            return textwrap.indent(printable(block.text).rstrip(), "    ")
        case Table():
            return _table(block)
        case Tree():
            return "\n".join(line for root in block.roots for line in _branch(root, "  ", "  "))


def _branch(branch: Branch, first: str, rest: str) -> Iterator[str]:
    # However deep the tree, some room is left for the words.
    width, inside = max(WIDTH, len(rest) + 60), rest + ("│ " if branch.children else "  ")
    value, aside = branch.value and f" = {branch.value}", "; ".join(filter(None, (branch.flag.upper(), branch.aside)))
    yield wrap(branch.label + value + (aside and f" — {aside}"), first, inside + "  ", width)
    for detail in branch.lines:
        yield wrap(_detail(detail), inside, inside + "  ", width)
    for number, child in enumerate(branch.children, 1):
        is_last = number == len(branch.children)
        yield from _branch(child, rest + ("└─ " if is_last else "├─ "), rest + ("   " if is_last else "│  "))


def _detail(detail: Detail) -> str:
    marks = _MARKS if detail.is_code else dict.fromkeys(_MARKS, "{}")
    content = "".join(marks[piece.mark].format(_line(piece.text)) for piece in detail.pieces)
    return f"{detail.label}: {content}" if detail.label else content


def _table(table: Table) -> str:
    rows = [["  " * row.indent + _line(row.cells[0]), *map(_line, row.cells[1:])] for row in table.rows]
    headings = list(map(_line, table.headings))
    widths = [max(map(len, column)) for column in zip(headings, *rows, strict=True)]
    right = [column in table.right_columns for column in range(len(widths))]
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
