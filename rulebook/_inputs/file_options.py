"""What a user says about how to read their files."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from rulebook._errors import UsageError
from rulebook._inputs.cells.dates import ORDERS
from rulebook._inputs.cells.numbers import COMMA, POINT

# `--map COLUMN=none` leaves a column unread.
UNREAD = "none"


@dataclass(frozen=True)
class Reading:
    """The keys of `headings`, `fills` and `exclusions` may start with `TABLE.`, until one table's share is taken."""

    tables: Mapping[str, Any] = field(default_factory=dict)
    headings: Mapping[str, str] = field(default_factory=dict)
    fills: Mapping[str, str | os.PathLike[str]] = field(default_factory=dict)
    exclusions: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    date_order: str | None = None
    decimal_mark: str | None = None
    encoding: str | None = None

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
