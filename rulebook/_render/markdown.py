"""A report as Markdown, in which users' text can make no link, image, tag or table cell."""

import re
from collections.abc import Sequence

from rulebook._render.document import Block, Bullets, Code, Heading, Paragraph, Table
from rulebook._words import printable

_NAME_OR_MARKUP = re.compile(r"(`[\w .,:=\[\]-]+`)|[\\`*\[\]<>|~&$#!]|(?<![a-z0-9])_|_(?![a-z0-9])|^[-+=]|:(?=//)")


def escape(text: object) -> str:
    return _NAME_OR_MARKUP.sub(lambda match: match[1] or "\\" + match[0], printable(str(text)).replace("\n", " "))


def to_markdown(blocks: Sequence[Block]) -> str:
    return "\n\n".join(map(_block, blocks)) + "\n"


def _block(block: Block) -> str:
    match block:
        case Heading():
            return "#" * block.level + " " + escape(block.text)
        case Paragraph():
            return escape(block.text)
        case Bullets():
            return "\n".join(f"- {escape(item)}" for item in block.items)
        case Code():
            fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", block.text))])
            return f"{fence}\n{printable(block.text).rstrip()}\n{fence}"
        case Table():
            return _table(block)


def _table(table: Table) -> str:
    lines = [[escape(heading) for heading in table.headings]]
    lines.append(["---:" if table.is_right(column) else "---" for column in range(len(table.headings))])
    for row in table.rows:
        cells = [f"**{escape(cell)}**" if row.is_total and cell != "" else escape(cell) for cell in row.cells]
        lines.append(["&emsp;" * row.indent + cells[0], *cells[1:]])
    return "\n".join("| " + " | ".join(line) + " |" for line in lines)
