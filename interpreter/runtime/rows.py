"""Values that have fields, and the rows that they point into."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from interpreter.columns.caching import cached_property
from interpreter.columns.indexes import compose, is_identity
from interpreter.runtime import flags as fl
from interpreter.runtime.flags import Index
from interpreter.runtime.values import Column, Value


class Rows(ABC):
    """Whatever has fields: an input table, records, or the rows of a level."""

    size: int

    @abstractmethod
    def field(self, name: str) -> Value: ...

    def place(self, row: int) -> str:
        """Words that let a reader find the row."""
        return ""


class LazyRows(Rows):
    def __init__(
        self,
        size: int,
        compute: Callable[[str], Value],
        place: Callable[[int], str] = lambda row: "",
        remember: bool = True,
    ) -> None:
        self.size, self._compute, self._place, self._remember = size, compute, place, remember
        self._fields: dict[str, Value] = {}

    def field(self, name: str) -> Value:
        if not self._remember:
            return self._compute(name)
        if name not in self._fields:
            self._fields[name] = self._compute(name)
        return self._fields[name]

    def place(self, row: int) -> str:
        return self._place(row)


@dataclass(eq=False)
class Row(Value):
    """Pointers into `rows`; with no index, row i is row i. A field is gathered only when it is read."""

    rows: Rows
    index: Index | None = None
    _picks: dict[str, tuple[Value, Value]] = field(default_factory=dict, init=False, repr=False)

    @classmethod
    def of(cls, fields: Mapping[str, Value], size: int) -> "Row":
        return cls(LazyRows(size, fields.__getitem__), size=size)

    def take(self, index: Index) -> "Row":
        return self if is_identity(index, self.size) else _TakenRow(self, index)

    def field(self, name: str) -> Value:
        return self._picked(name, self.rows.field(name)).flagged(self.flags)

    def _picked(self, name: str, whole: Value) -> Value:
        # A field that has been worked out again, after a reload, is another object.
        if not self._has_picked(name, whole):
            self._picks[name] = whole, self._pick(name, whole)
        return self._picks[name][1]

    def _has_picked(self, name: str, whole: Value) -> bool:
        return name in self._picks and self._picks[name][0] is whole

    def _pick(self, name: str, whole: Value) -> Value:
        return whole if self.index is None else whole.take(self.index)

    def pointer(self, row: int) -> int:
        return row if self.index is None else int(self.index[row])

    def place(self, row: int) -> str:
        return self.rows.place(self.pointer(row))


class _TakenRow(Row):
    """Some of another row's pointers. A field comes by way of that row where this saves a pass over these."""

    def __init__(self, source: Row, step: Index) -> None:
        self.rows, self.size, self.flags, self._picks = source.rows, len(step), fl.take(source.flags, step), {}
        self._source, self._step = source, step

    @cached_property
    def index(self) -> Index:  # type: ignore[override]
        return self._step if self._source.index is None else compose(self._source.index, self._step)

    def take(self, index: Index) -> Row:  # type: ignore[override]
        if self._source.size >= self.size or is_identity(index, self.size):
            return super().take(index)
        return self._source.take(compose(self._step, index)).with_flags(fl.take(self.flags, index))

    def _pick(self, name: str, whole: Value) -> Value:
        source = self._source
        if isinstance(whole, Column) and (source.size < self.size or source._has_picked(name, whole)):
            return source._picked(name, whole).take(self._step)
        return whole.take(self.index)
