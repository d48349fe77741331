"""What can be wrong with a value, row by row.

A fault is carried along like a value and surfaces only if a requested result depends on it. So a branch that is
not taken raises nothing, and one subject's bad data does not stop the others.
"""

from collections.abc import Callable, Iterable, Sequence
from enum import Enum
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from interpreter import frozen
from interpreter.columns.indexes import Index as Index
from interpreter.columns.indexes import Mask as Mask
from interpreter.columns.indexes import pick
from interpreter.problems import Span

# Three arrays with an entry for each row: a fault's code, the needs that leave the row without a value, and the
# needs that it went ahead without. None, for one or for all three, means that all is well, and costs nothing.
Marks = NDArray[np.unsignedinteger[Any]] | None
Flags = tuple[Marks, ...] | None
FAULT, NEEDS, GAPS = range(3)

_TOP = 2**63
_ROW_BITS = 40
_NEED_BITS = 64
_SITES_APART = 1 << 18
_MERGES = (np.maximum, np.bitwise_or, np.bitwise_or)


class FaultKind(Enum):
    LOOKUP_MISS = "look-up miss"
    DIVISION_BY_ZERO = "division by zero"
    OVERFLOW = "overflow"
    REFUSED = "refused"


@frozen
class Need:
    """An input that was wanted and not there: a table, a column of one, or what `missing(...)` describes."""

    table: str = ""
    column: str = ""
    description: str = ""


@frozen
class Fault:
    kind: FaultKind
    rule: str
    span: Span
    message: str
    place: str


def _tidy(marks: Iterable[Marks]) -> Flags:
    kept = tuple(each if each is not None and each.any() else None for each in marks)
    return kept if any(each is not None for each in kept) else None


def merge(*many: Flags) -> Flags:
    result = None
    for flags in many:
        if result is None or flags is None:
            result = flags if result is None else result
        else:
            pairs = zip(result, flags, _MERGES, strict=True)
            result = tuple(b if a is None else a if b is None else both(a, b) for a, b, both in pairs)
    return result


def take(flags: Flags, index: Index) -> Flags:
    return flags and _tidy(each if each is None else pick(each, index) for each in flags)


def only(flags: Flags, mask: Mask) -> Flags:
    return flags and _tidy(each if each is None else each * mask for each in flags)


def join(many: Sequence[Flags], sizes: Sequence[int]) -> Flags:
    """End to end."""

    def joined(parts: Sequence[Marks]) -> Marks:
        if all(each is None for each in parts):
            return None
        return np.concatenate([np.zeros(n, np.uint8) if p is None else p for p, n in zip(parts, sizes, strict=True)])

    return _tidy(joined([flags[column] if flags else None for flags in many]) for column in (FAULT, NEEDS, GAPS))


def fold(flags: Flags, owners: Index, size: int) -> Flags:
    """Each owner takes on the flags of all its items."""

    def folded(marks: Marks, operation: np.ufunc) -> Marks:
        if marks is None:
            return None
        result, flagged = np.zeros(size, marks.dtype), np.flatnonzero(marks)
        operation.at(result, owners[flagged], marks[flagged])
        return result

    return flags and _tidy(map(folded, flags, _MERGES))


def running(flags: Flags, offsets: Index) -> Flags:
    """Within each stretch, each item takes on the flags of those before it."""

    def carried(marks: Marks, operation: np.ufunc) -> Marks:
        if marks is not None:
            marks = marks.copy()
            for start, end in pairwise(offsets.tolist()):
                operation.accumulate(marks[start:end], out=marks[start:end])
        return marks

    return flags and tuple(map(carried, flags, _MERGES))


def has_fault(flags: Flags) -> bool:
    return flags is not None and flags[FAULT] is not None


def within(whole: Flags, parts: Flags) -> Flags:
    """The flags of a collection and of its items. Where it has no value, what is left in it can raise no fault."""
    if whole and parts and (faults := parts[FAULT]) is not None:
        parts = _tidy((faults * sound(whole, len(faults)), *parts[NEEDS:]))
    return merge(whole, parts)


def marked(flags: Flags, column: int, size: int) -> Mask:
    return np.zeros(size, bool) if flags is None or (marks := flags[column]) is None else marks != 0


def sound(flags: Flags, size: int) -> Mask:
    """The rows that have a value."""
    faults, needs, _ = flags or (None, None, None)
    if faults is None:
        return np.ones(size, bool) if needs is None else needs == 0
    return np.logical_not(faults if needs is None else faults | needs)


def lacking(flags: Flags, size: int) -> Mask:
    """The rows that have no value only because an input is missing."""
    needy = marked(flags, NEEDS, size)
    return needy if flags is None or (faults := flags[FAULT]) is None else needy & (faults == 0)


def moved(flags: Flags, source: int, target: int) -> Flags:
    """Only the `source` column, put under `target`."""
    return flags and _tidy(flags[source] if column == target else None for column in (FAULT, NEEDS, GAPS))


def of_row(flags: Flags, row: int) -> list[int]:
    return [0 if each is None else int(each[row]) for each in flags or (None, None, None)]


class Ledger:
    """Gives codes to the faults and needs of one evaluation, and reads them back."""

    def __init__(self, earlier: "Ledger | None" = None) -> None:
        """It also reads the codes of an `earlier` ledger, which holds on to nothing of this one."""
        self._earlier = earlier
        self._first: int = earlier._first + _SITES_APART if earlier else 0
        self._sites: list[Callable[[int], Fault]] = []
        self._needs: dict[Need, int] = earlier._needs if earlier else {}

    def raise_fault(self, mask: Mask, describe: Callable[[int], Fault]) -> Flags:
        if not len(rows := np.flatnonzero(mask)):
            return None
        codes = np.zeros(len(mask), np.uint64)
        # Earlier sites and rows get higher codes, so that merging keeps the first cause.
        codes[rows] = np.uint64(_TOP - (self._first + len(self._sites) << _ROW_BITS)) - rows.astype(np.uint64)
        self._sites.append(describe)
        return codes, None, None

    def raise_need(self, mask: Mask, need: Need) -> Flags:
        if not mask.any():
            return None
        # Past the last bit, needs share it: a message may then name too many, but never too few.
        bit = self._needs.setdefault(need, min(len(self._needs), _NEED_BITS - 1))
        return None, mask * np.array(1 << bit, np.min_scalar_type(1 << bit)), None

    def bit_of(self, need: Need) -> int:
        """Zero if the need was never raised, or shares its bit with others."""
        bit = self._needs.get(need, _NEED_BITS - 1)
        return 0 if bit == _NEED_BITS - 1 else 1 << bit

    def fault(self, code: int) -> Fault | None:
        if not code:
            return None
        site, row = divmod(_TOP - code, 1 << _ROW_BITS)
        return (
            self._earlier.fault(code) if self._earlier and site < self._first else self._sites[site - self._first](row)
        )

    def needs(self, bits: int) -> tuple[Need, ...]:
        return tuple(need for need, bit in self._needs.items() if bits >> bit & 1)
