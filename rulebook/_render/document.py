"""The blocks that a report is made of. Text in them is plain; a name in `backticks` may be set as code."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Literal

from interpreter.display import to_cents


@dataclass(frozen=True)
class Figure:
    """A number that stays a number until it is written out. A share of 0.5 is 50%."""

    value: Decimal
    style: Literal["money", "change", "share"] = "money"

    def __str__(self) -> str:
        if self.style == "share":
            return f"{self.value:.1%}"
        amount = to_cents(self.value)
        return f"{amount:+,f}" if self.style == "change" and amount else f"{amount:,f}"


@dataclass(frozen=True)
class Heading:
    text: str
    level: int = 2


@dataclass(frozen=True)
class Paragraph:
    text: str


@dataclass(frozen=True)
class Bullets:
    items: Sequence[str]


@dataclass(frozen=True)
class Code:
    text: str


@dataclass(frozen=True)
class TableRow:
    cells: Sequence[str | Figure]
    indent: int = 0
    is_total: bool = False


@dataclass(frozen=True)
class Table:
    headings: Sequence[str]
    rows: Sequence[TableRow]
    # Columns to set flush right, besides those that hold a Figure.
    right: Sequence[int] = ()

    def is_right(self, column: int) -> bool:
        return column in self.right or any(isinstance(row.cells[column], Figure) for row in self.rows)


@dataclass(frozen=True)
class Piece:
    """A run of words in a redline."""

    text: str
    mark: Literal["kept", "removed", "added"] = "kept"


@dataclass(frozen=True)
class Detail:
    """One line under a tree's label: words, or a redline."""

    label: str
    content: str | Sequence[Piece]
    is_code: bool = False


@dataclass(frozen=True)
class Branch:
    label: str
    # Set apart from the label, as a figure is.
    value: str = ""
    aside: str = ""
    details: Sequence[Detail] = ()
    children: Sequence["Branch"] = ()


@dataclass(frozen=True)
class Tree:
    roots: Sequence[Branch]


Block = Heading | Paragraph | Bullets | Code | Table | Tree


def headed(title: str, block: Block, wanted: object) -> list[Block]:
    """A block under its heading, or nothing if it would be empty."""
    return [Heading(title), block] if wanted else []


def titled(title: str, items: Sequence[str]) -> list[Block]:
    return headed(title, Bullets(items), items)
