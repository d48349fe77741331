"""What a user says about how to read their files."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import field
from typing import Any, NamedTuple

from interpreter import frozen
from rulebook._errors import UsageError
from rulebook._inputs.cells.dates import ORDERS
from rulebook._inputs.cells.numbers import COMMA, POINT
from rulebook._inputs.grids.decoding import Upload

# `--map COLUMN=none` leaves a column unread.
UNREAD = "none"


class NotAPath(str):
    """Text from a request or a receipt, which must not be taken for a file or folder that happens to have its name."""


class Scale(NamedTuple):
    """`factor` is a number or a heading. With a `heading`, only the rows that have one of the `texts` under it,
    or with no texts, a negative number."""

    factor: str
    heading: str = ""
    texts: tuple[str, ...] = ()

    def yields_to(self, later: Iterable["Scale"]) -> bool:
        """Whether one that was given later is for every row, or for the same rows."""
        return any(not each.heading or each[1:] == self[1:] for each in later)

    @classmethod
    def parse(cls, text: str) -> "Scale":
        factor, where, condition = text.partition(" where ")
        heading, equals, texts = condition.partition("=")
        if where and not equals and condition.replace(" ", "").endswith("<0"):
            return cls(factor.strip(), condition.rpartition("<")[0].strip())
        if not factor.strip() or (where and not (equals and heading.strip())):
            raise UsageError(
                f'--scale: {text!r} cannot be used. Write "COLUMN=1000" or "COLUMN=0.01 where HEADING=TEXT".'
            )
        return cls(factor.strip(), heading.strip(), tuple(map(str.strip, texts.split("|"))) if where else ())


@frozen
class Reading:
    """A key that is a column or a heading may start with `TABLE.`, until one table's share is taken."""

    tables: Mapping[str, Any] = field(default_factory=dict)
    headings: Mapping[str, str] = field(default_factory=dict)
    fills: Mapping[str, str | os.PathLike[str] | Upload] = field(default_factory=dict)
    exclusions: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    date_order: str | None = None
    decimal_mark: str | None = None
    encoding: str | None = None
    sections: Mapping[str, str] = field(default_factory=dict)
    nets: Mapping[str, str] = field(default_factory=dict)
    scales: Mapping[str, tuple[Scale, ...]] = field(default_factory=dict)
    meanings: Mapping[str, str] = field(default_factory=dict)
    accepted: tuple[str, ...] = ()
    firm: str | None = None
    # The file that some of this came from.
    profile: str | None = None
    # The columns that another table supplies for this one's rows.
    given_elsewhere: tuple[str, ...] = ()
    # The keys of options that another file of the same question has a use for.
    used_elsewhere: frozenset[str] = frozenset()

    def __post_init__(self) -> None:
        if self.date_order not in (None, *ORDERS):
            raise UsageError(f"--date-order {self.date_order!r} is not one of {', '.join(ORDERS)}.")
        if self.decimal_mark not in (None, POINT, COMMA):
            raise UsageError(f"--decimal-mark {self.decimal_mark!r} is not {POINT} or {COMMA}.")
        try:
            "a".encode(self.encoding or "utf-8")
        except (LookupError, ValueError):
            raise UsageError(f"--encoding {self.encoding!r} is not known. Give a name such as cp1250.") from None


UNAIDED = Reading()
