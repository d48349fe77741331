"""The blocks that a report is made of. Text in them is plain; a name in `backticks` may be set as code."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import Literal, Self

from interpreter import frozen
from interpreter.display import show, to_cents
from interpreter.types import RATE

_ONE_LINE = 90


class Link(str):
    """Words that lead to a page on the web. It may be a whole paragraph, bullet, cell, detail or piece.

    With no address, or with one that is not plain http or https, it is only its words."""

    url: str

    def __new__(cls, text: str, url: str | None = None) -> Self:
        link = super().__new__(cls, text)
        link.url = url if url and re.fullmatch(r"https?://[\w.~:/?#@!$&'()*+,;=%-]+", url, re.ASCII) else ""
        return link


class Opens(str):
    """A table's cell that, on the server's page, asks another question: beneath its row, or in that question's tab."""

    command: str
    fields: Mapping[str, str]
    in_place: bool

    def __new__(
        cls, text: str, command: str = "", fields: Mapping[str, str] | None = None, in_place: bool = False
    ) -> Self:
        cell = super().__new__(cls, text)
        cell.command, cell.fields, cell.in_place = command, fields or {}, in_place
        return cell


class Cites(str):
    """A table's cell that, on the server's page, leads to a rule."""

    rule: str

    def __new__(cls, text: str, rule: str = "") -> Self:
        cell = super().__new__(cls, text)
        cell.rule = rule
        return cell


class Choice(str):
    """A table's cell that, on the server's page, is a list. Each entry has its words, and a value for the `field`."""

    label: str
    field: str
    entries: Mapping[str, str]

    def __new__(cls, text: str, label: str = "", field: str = "", entries: Mapping[str, str] | None = None) -> Self:
        cell = super().__new__(cls, text)
        cell.label, cell.field, cell.entries = label, field, entries or {}
        return cell


def url_of(text: object) -> str:
    return text.url if isinstance(text, Link) else ""


@frozen
class Figure:
    """A number that stays a number until it is written out. A share of 0.5 is 50%."""

    value: Decimal
    style: Literal["money", "change", "share", "share_change", "rate"] = "money"

    def __str__(self) -> str:
        if self.style == "share":
            return f"{self.value:.1%}"
        if self.style == "share_change":
            return f"{self.value:+,.2%}" if self.value else "0.00%"
        if self.style == "rate":
            return show(self.value, RATE)
        amount = to_cents(self.value)
        return f"{amount:+,f}" if self.style == "change" and amount else f"{amount:,f}"


@frozen
class Heading:
    text: str
    level: int = 2


@frozen
class Paragraph:
    text: str
    # The answer that a report opens with.
    is_lead: bool = False


@frozen
class Bullets:
    items: Sequence[str]
    # With a title of its own, it is a notice: set apart beside the answer, and no section of the report.
    notice: str = ""


@frozen
class Code:
    text: str


@frozen
class TableRow:
    cells: Sequence[str | Figure]
    indent: int = 0
    is_total: bool = False


@frozen
class Table:
    headings: Sequence[str]
    rows: Sequence[TableRow]
    # Columns to set flush right, besides those that hold a Figure.
    right: Sequence[int] = ()
    # How many rows stay in view, in a format that can fold the rest.
    in_view: int | None = None

    @cached_property
    def right_columns(self) -> frozenset[int]:
        figures = (n for row in self.rows for n, cell in enumerate(row.cells) if isinstance(cell, Figure))
        return frozenset((*self.right, *figures))


@dataclass(frozen=True)
class Piece:
    """A run of words in a redline."""

    text: str
    mark: Literal["kept", "removed", "added"] = "kept"


@frozen
class Detail:
    """One line under a tree's label: words, or a redline."""

    label: str
    content: str | Sequence[Piece]
    is_code: bool = False

    @property
    def pieces(self) -> Sequence[Piece]:
        return [Piece(self.content)] if isinstance(self.content, str) else self.content

    def as_read(self) -> list["Detail"]:
        """A redline of prose is easier to read as the old words and then the new."""
        if self.is_code or all(piece.mark == "kept" for piece in self.pieces):
            return [self]
        before, after = ([piece for piece in self.pieces if piece.mark != mark] for mark in ("added", "removed"))
        old, new = ("".join(piece.text for piece in side) for side in (before, after))
        if not (old and new):
            return [Detail(self.label if new or not self.label else f"{self.label}, before", old + new)]
        if self.label and len(old + new) < _ONE_LINE and not old.endswith("."):
            return [Detail(self.label, [Piece(old, "removed"), Piece(" becomes "), Piece(new, "added")])]
        labels = (f"{self.label}, before", f"{self.label}, after") if self.label else ("Before", "After")
        return [Detail(labels[0], before), Detail(labels[1], after)]


@frozen
class Branch:
    label: str
    # Set apart from the label, as a figure is.
    value: str = ""
    aside: str = ""
    details: Sequence[Detail] = ()
    children: Sequence["Branch"] = ()
    # The rule that the label names, for a link, and the value as a number, for a workbook.
    rule: str = ""
    figure: Figure | None = None
    # A word that no reader may miss, such as "assumed".
    flag: str = ""
    # Whether it starts closed, in a format that can fold.
    is_folded: bool = False

    @property
    def lines(self) -> list[Detail]:
        return [line for detail in self.details for line in detail.as_read()]


@frozen
class Tree:
    roots: Sequence[Branch]


@frozen
class Bars:
    """Amounts side by side. As a waterfall, the first and last are totals and those between are changes."""

    title: str
    amounts: Sequence[tuple[str, Decimal]]
    is_waterfall: bool = False


@frozen
class Course:
    """An amount and its threshold, through the times of a day."""

    title: str
    names: tuple[str, str]
    # Seconds since midnight, the amount, and the threshold.
    points: Sequence[tuple[int, Decimal, Decimal]]


@frozen
class Trend:
    """Up to six named series of amounts, each with one for each day. None is a gap."""

    title: str
    days: Sequence[date]
    series: Sequence[tuple[str, Sequence[Decimal | None]]]


# A chart only repeats a table, so a format that cannot draw it leaves it out.
Chart = Bars | Course | Trend
Prose = Heading | Paragraph | Bullets | Code | Table | Tree


@frozen
class Either:
    """Brief where space is short, as in a terminal, and in full on a page or in a workbook."""

    brief: Sequence["Block"]
    full: Sequence["Block"]


Block = Prose | Chart | Either


def settled(blocks: Sequence[Block], full: bool) -> list[Block]:
    choices = ((block.full if full else block.brief) if isinstance(block, Either) else [block] for block in blocks)
    return [block for chosen in choices for block in chosen]


def headed(title: str, block: Block, wanted: object) -> list[Block]:
    """A block under its heading, or nothing if it would be empty."""
    return [Heading(title), block] if wanted else []


def titled(title: str, items: Sequence[str]) -> list[Block]:
    return headed(title, Bullets(items), items)
