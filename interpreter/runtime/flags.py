"""What can be wrong with a value, row by row.

A fault is carried along like a value and surfaces only if a requested result depends on it. So a branch that is
not taken raises nothing, and one subject's bad data does not stop the others.
"""

from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum

import numpy as np
from numpy.typing import NDArray

from interpreter.problems import Span

Index = NDArray[np.int64]
Mask = NDArray[np.bool_]
# One line per row and three columns: a fault's code, the needs that leave the row without a value, and the needs
# that it went ahead without. None means that all is well, which is the common case and costs nothing.
Flags = NDArray[np.uint64] | None
FAULT, NEEDS, GAPS = range(3)

_TOP = 2**63
_ROW_BITS = 40
_NEED_BITS = 64


class FaultKind(Enum):
    LOOKUP_MISS = "look-up miss"
    DIVISION_BY_ZERO = "division by zero"
    OVERFLOW = "overflow"
    REFUSED = "refused"


@dataclass(frozen=True)
class Need:
    """An input that was wanted and not there: a table, a column of one, or what `missing(...)` describes."""

    table: str = ""
    column: str = ""
    description: str = ""


@dataclass(frozen=True)
class Fault:
    kind: FaultKind
    rule: str
    span: Span
    message: str
    place: str


def merge(*many: Flags) -> Flags:
    result = None
    for flags in many:
        if result is None or flags is None:
            result = flags if result is None else result
        else:
            faults = np.maximum(result[:, FAULT], flags[:, FAULT])
            result = result | flags
            result[:, FAULT] = faults
    return result


def take(flags: Flags, index: Index) -> Flags:
    return None if flags is None else flags[index]


def only(flags: Flags, mask: Mask) -> Flags:
    if flags is None or not (kept := flags * mask[:, None]).any():
        return None
    return kept


def fold(flags: Flags, owners: Index, size: int) -> Flags:
    """Each owner takes on the flags of all its items."""
    if flags is None or not len(flagged := np.flatnonzero(flags.any(axis=1))):
        return None
    result = np.zeros((size, 3), np.uint64)
    for column, operation in ((FAULT, np.maximum), (NEEDS, np.bitwise_or), (GAPS, np.bitwise_or)):
        operation.at(result[:, column], owners[flagged], flags[flagged, column])
    return result


def sound(flags: Flags, size: int) -> Mask:
    """The rows that have a value."""
    return np.ones(size, bool) if flags is None else (flags[:, FAULT] | flags[:, NEEDS]) == 0


def lacking(flags: Flags, size: int) -> Mask:
    """The rows that have no value only because an input is missing."""
    return np.zeros(size, bool) if flags is None else (flags[:, FAULT] == 0) & (flags[:, NEEDS] != 0)


def moved(flags: Flags, source: int, target: int) -> Flags:
    """Only the `source` column, put under `target`."""
    if flags is None:
        return None
    result = np.zeros_like(flags)
    result[:, target] = flags[:, source]
    return result


class Ledger:
    """Gives codes to the faults and needs of one evaluation, and reads them back."""

    def __init__(self) -> None:
        self._sites: list[Callable[[int], Fault]] = []
        self._needs: dict[Need, int] = {}

    def raise_fault(self, mask: Mask, describe: Callable[[int], Fault]) -> Flags:
        if not len(rows := np.flatnonzero(mask)):
            return None
        flags = np.zeros((len(mask), 3), np.uint64)
        # Earlier sites and rows get higher codes, so that merging keeps the first cause.
        flags[rows, FAULT] = np.uint64(_TOP - (len(self._sites) << _ROW_BITS)) - rows.astype(np.uint64)
        self._sites.append(describe)
        return flags

    def raise_need(self, mask: Mask, need: Need) -> Flags:
        if not mask.any():
            return None
        # Past the last bit, needs share it: a message may then name too many, but never too few.
        bit = self._needs.setdefault(need, min(len(self._needs), _NEED_BITS - 1))
        flags = np.zeros((len(mask), 3), np.uint64)
        flags[mask, NEEDS] = np.uint64(1 << bit)
        return flags

    def fault(self, code: int) -> Fault | None:
        if not code:
            return None
        site, row = divmod(_TOP - code, 1 << _ROW_BITS)
        return self._sites[site](row)

    def needs(self, bits: int) -> tuple[Need, ...]:
        return tuple(need for need, bit in self._needs.items() if bits >> bit & 1)
