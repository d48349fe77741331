"""A report as Markdown, in which users' text can make no link, image, tag or table cell."""

import re
from collections.abc import Iterator, Sequence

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

_NAME_OR_MARKUP = re.compile(r"(`[\w .,:=\[\]-]+`)|[\\`*\[\]<>|~&$#!]|(?<![a-z0-9])_|_(?![a-z0-9])|^[-+=]|:(?=//)")
# Tags and not ~~ or **, which fail beside punctuation.
_MARKS = {"kept": "{}", "removed": "<del>{}</del>", "added": "<ins>{}</ins>"}


def escape(text: object) -> str:
    words = _NAME_OR_MARKUP.sub(lambda match: match[1] or "\\" + match[0], printable(str(text)).replace("\n", " "))
    return f"[{words}](<{url}>)" if (url := url_of(text)) else words


def to_markdown(blocks: Sequence[Block]) -> str:
    return "\n\n".join(_block(block) for block in in_type(settled(blocks, full=True))) + "\n"


def _block(block: Prose) -> str:
    match block:
        case Heading():
            return "#" * block.level + " " + escape(block.text)
        case Paragraph():
            return escape(block.text)
        case Bullets():
            notice = f"{escape(block.notice)}:\n\n" if block.notice else ""
            return notice + "\n".join(f"- {escape(item)}" for item in block.items)
        case Code():
            fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", block.text))])
            return f"{fence}\n{printable(block.text).rstrip()}\n{fence}"
        case Table():
            return _table(block)
        case Tree():
            return "\n".join(line for root in block.roots for line in _branch(root, ""))


def _branch(branch: Branch, indent: str) -> Iterator[str]:
    value, aside = branch.value and f" = {escape(branch.value)}", branch.aside and f" — {escape(branch.aside)}"
    yield f"{indent}- **{escape(branch.label)}**{value}{branch.flag and f', **{escape(branch.flag)}**'}{aside}"
    yield from (f"{indent}  - {_detail(detail)}" for detail in branch.lines)
    for child in branch.children:
        yield from _branch(child, indent + "  ")


def _detail(detail: Detail) -> str:
    content = "".join(_MARKS[piece.mark].format(escape(piece.text)) for piece in detail.pieces)
    return f"{escape(detail.label)}: {content}" if detail.label else content


def _table(table: Table) -> str:
    lines = [[escape(heading) for heading in table.headings]]
    lines.append(["---:" if column in table.right_columns else "---" for column in range(len(table.headings))])
    for row in table.rows:
        cells = [f"**{escape(cell)}**" if row.is_total and cell != "" else escape(cell) for cell in row.cells]
        lines.append(["&emsp;" * row.indent + cells[0], *cells[1:]])
    return "\n".join("| " + " | ".join(line) + " |" for line in lines)
