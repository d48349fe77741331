"""One declared column."""

from collections.abc import Mapping
from dataclasses import field

import polars as pl

from interpreter import frozen
from interpreter import types as t
from interpreter.display import Plain
from interpreter.runtime.values import dtype_of

_TYPES = {
    "text": t.TEXT,
    "money": t.MONEY,
    "number": t.NUMBER,
    "rate": t.RATE,
    "whole": t.NUMBER,
    "boolean": t.BOOLEAN,
    "date": t.DATE,
    "time": t.TIME,
}


@frozen
class ColumnSpec:
    name: str
    kind: str
    text: str = ""
    options: tuple[str, ...] = ()
    required: bool = False
    default: Plain | None = None
    limits: dict[str, Plain] = field(default_factory=dict)
    # Other headings: those that serve when the name is not there, and those that serve even when it is.
    synonyms: tuple[str, ...] = ()
    preferred: tuple[str, ...] = ()
    # For each option of a choice, other words for it.
    spellings: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    is_identifier: bool = False
    warn_zero: bool = False

    @property
    def type(self) -> t.Scalar:
        return t.choice(*self.options) if self.kind == "choice" else _TYPES[self.kind]

    @property
    def dtype(self) -> pl.DataType:
        return dtype_of(self.type)

    @property
    def is_numeric(self) -> bool:
        return self.kind in ("money", "number", "rate", "whole")
