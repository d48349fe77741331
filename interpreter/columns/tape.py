"""A record of which numbers came from which, read backwards to find how a result moves with each input row."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from interpreter.columns.indexes import Index

Floats = NDArray[np.float64]
# The entries of an operand's numbers, and what turns the weights of the results into the weights of those numbers.
Link = tuple[Index, Callable[[Floats], Floats]]


@dataclass
class Tape:
    """Follows one input column. Each number that rests on it has an entry; entry 0 stands for all that do not."""

    table: str
    column: str
    # Gives a result its entries. It takes the tape, the site, the result and the operands.
    follow: Callable[..., object]
    rows: Index = field(default_factory=lambda: np.zeros(0, np.int64))
    _size: int = 1
    _steps: list[tuple[slice, Sequence[Link]]] = field(default_factory=list)

    def add(self, size: int, links: Sequence[Link] = ()) -> Index:
        self._steps.append((slice(self._size, self._size + size), links))
        self._size += size
        return np.arange(self._size - size, self._size)

    def slopes(self, entries: Index | None) -> Floats:
        """For each row of the input, by how much the sum of these numbers moves with its cell."""
        weights = np.bincount(np.zeros(0, np.int64) if entries is None else entries, minlength=self._size).astype(float)
        for own, links in reversed(self._steps):
            for operands, backwards in links if weights[own].any() else ():
                # A branch that no result took may hold anything, and weighs nothing.
                with np.errstate(all="ignore"):
                    np.add.at(weights, operands, np.nan_to_num(backwards(weights[own]), posinf=0, neginf=0))
        found: Floats = weights[self.rows]
        return found
