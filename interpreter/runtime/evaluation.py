"""One evaluation of a program for any number of subjects, and reading results out of it."""

from collections.abc import Callable, Collection
from weakref import WeakSet

import numpy as np

from interpreter import frozen
from interpreter.columns.tape import Tape
from interpreter.display import Plain
from interpreter.program import Program
from interpreter.runtime import flags as fl
from interpreter.runtime.checks import Notice
from interpreter.runtime.flags import Fault, Flags, Ledger, Need
from interpreter.runtime.inputs import InputData, InputRows
from interpreter.runtime.instance import Instance
from interpreter.runtime.many import Many
from interpreter.runtime.pins import Pins
from interpreter.runtime.rows import Row
from interpreter.runtime.scope import Scope
from interpreter.runtime.values import Column, Value


@frozen
class Cell:
    """One row's outcome. With a `fault` or with `needs` there is no value; with `gaps` it is incomplete."""

    value: Plain | None = None
    fault: Fault | None = None
    needs: tuple[Need, ...] = ()
    gaps: tuple[Need, ...] = ()


class Evaluation:
    """Nothing is computed, and `load` is not called, until a result asks for it."""

    def __init__(
        self,
        program: Program,
        load: Callable[[str], InputData],
        size: int = 1,
        pins: Pins | None = None,
        tracing: bool = False,
        tape: Tape | None = None,
    ) -> None:
        self.program, self.load, self.size, self.tracing, self.tape = program, load, size, tracing, tape
        # In a branch, the inputs and rules that are not those of its trunk.
        self.changed: set[str] = set()
        # What its trunks have loaded. A result that it took from them may rest on these.
        self._trunks_inputs: set[str] = set()
        self.pins: Pins = pins or {}
        self.ledger = Ledger()
        self.notices: list[Notice] = []
        # What this evaluation really touched: rules by the rule that read them, columns, and unlisted keys.
        self.uses: dict[str, set[str]] = {}
        self.columns_read: set[tuple[str, str]] = set()
        self.unlisted: dict[str, set[str]] = {}
        self.input_rows: dict[str, InputRows] = {}
        self.instances: WeakSet[Instance] = WeakSet()
        self.rule_scopes: WeakSet[Scope] = WeakSet()
        self.root = Instance(self, None, Row.of({}, size))

    def branch(self, load: Callable[[str], InputData] | None = None, pins: Pins | None = None) -> "Evaluation":
        """An evaluation of other inputs or pins, which takes from this one each result that they cannot reach.

        An input is the same only if `load` gives the very same object. This evaluation is left as it is.
        """
        branch = Evaluation(
            self.program, load or self.load, self.size, self.pins if pins is None else pins, self.tracing
        )
        branch._trunks_inputs = self._trunks_inputs | set(filter(self.root.has, self.program.inputs))
        branch.changed = {name for name in branch._trunks_inputs if branch.load(name) is not self.load(name)}
        branch.changed |= {name for name in {*self.pins, *branch.pins} if self.pins.get(name) != branch.pins.get(name)}
        branch.ledger, branch.root.twin = Ledger(self.ledger), self.root
        branch.notices = [notice for notice in self.notices if branch.is_unchanged(notice.rule)]
        branch.uses = {name: set(used) for name, used in self.uses.items() if branch.is_unchanged(name)}
        branch.columns_read = set(self.columns_read)
        branch.unlisted = {table: set(keys) for table, keys in self.unlisted.items()}
        return branch

    def is_unchanged(self, name: str) -> bool:
        return name not in self.changed and self.changed.isdisjoint(self.program.reach(name))

    def release(self) -> None:
        """Frees its memory at once, and leaves it unusable.

        An evaluation is a web of cycles with few objects and large arrays, which Python's collector is slow to notice.
        """
        for part in [*self.instances, *self.rule_scopes, *self.input_rows.values(), self]:
            vars(part).clear()

    def reload(self, table: str, columns: Collection[str] | None = None) -> None:
        """Forgets whatever rests on an input that has changed, and keeps the rest.

        With `columns`, only those have changed, and the table has the same rows as before.
        """
        changed = {table} if columns is None else {f"{table}.{column}" for column in columns}
        known = set(self.uses).union(*(instance.known for instance in self.instances))
        stale = {name for name in known if not changed.isdisjoint(self.program.reach(name))}
        for instance in self.instances:
            # The rows of a level may be the table's own, and keep copies of its columns.
            fields = self.program.level_rows[instance.level].fields if instance.level else {}
            instance.forget([*stale, *changed, *fields])
        if columns is None:
            self.input_rows.pop(table, None)
        elif table in self.input_rows:
            self.input_rows[table].reload(columns)
        self.notices[:] = [notice for notice in self.notices if notice.rule not in stale]

    def instance(self, level: str | None) -> Instance:
        if level is None:
            return self.root
        table = self.value(self.program.level_tables[level])
        assert isinstance(table, Many) and isinstance(table.items, Row) and isinstance(table.items.rows, Instance)
        return table.items.rows

    def value(self, name: str) -> Value:
        """A rule's value for every row of its level, across all subjects."""
        return self.instance(self.program.definitions[name].level).field(name)

    def level_flags(self, level: str | None) -> Flags:
        """For each subject, whatever was wrong in making the rows of a level."""
        flags = None
        for each in self.program.levels(level):
            table = self.program.level_tables[each]
            subjects = self.instance(self.program.definitions[table].level).subjects
            flags = fl.merge(flags, fl.fold(self.value(table).flags, subjects, self.size))
        return flags

    def level_status(self, level: str | None, subject: int = 0) -> Cell:
        return self.cell(Value(size=self.size, flags=self.level_flags(level)), subject)

    def cells(self, name: str, subject: int = 0) -> list[tuple[tuple[str, ...], Cell]]:
        """One subject's rows of a rule, each with its path. They mean little unless `level_status` is sound."""
        instance, value = self.instance(self.program.definitions[name].level), self.value(name)
        rows = np.flatnonzero(instance.subjects == subject).tolist()
        return [(instance.path(row), self.cell(value, row)) for row in rows]

    def cell(self, value: Value, row: int) -> Cell:
        code, needs, gaps = fl.of_row(value.flags, row)
        if code or needs:
            return Cell(None, self.ledger.fault(code), self.ledger.needs(needs))
        return Cell(value.at(row) if isinstance(value, Column) else None, gaps=self.ledger.needs(gaps))
