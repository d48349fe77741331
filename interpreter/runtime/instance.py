"""The rows of one level, with the value of each of its rules, worked out when first asked for."""

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, cast

from interpreter import frozen
from interpreter.columns.indexes import compose, identity
from interpreter.definitions import Definition
from interpreter.display import show
from interpreter.runtime.checks import enforce, warn
from interpreter.runtime.expressions import evaluate
from interpreter.runtime.flags import Index
from interpreter.runtime.inputs import input_value
from interpreter.runtime.many import Many
from interpreter.runtime.pins import pinned
from interpreter.runtime.rows import Row, Rows
from interpreter.runtime.scope import Scope
from interpreter.runtime.values import Column, Value
from interpreter.syntax.parser import parse
from interpreter.types import RowType, parts

if TYPE_CHECKING:
    from interpreter.runtime.evaluation import Evaluation


@frozen
class Copied:
    """How `with` made an instance: one row for each row of `scope`, taken from `original` at `index`."""

    original: "Instance"
    index: Index
    replacements: Mapping[str, Value]
    scope: Scope


class Instance(Rows):
    def __init__(
        self,
        run: "Evaluation",
        level: str | None,
        fields: Row,
        parent: "Instance | None" = None,
        parent_index: Index | None = None,
        copied: Copied | None = None,
    ) -> None:
        self.run, self.level, self.fields, self.size = run, level, fields, fields.size
        self.parent, self.copied = parent, copied
        self.parent_index: Index = identity(self.size) if parent_index is None else parent_index
        # Whether these are the rows that the inputs describe, and not a "what if".
        self.actual: bool = not copied and (parent is None or parent.actual)
        # In a branch, the same rows in its trunk.
        self.twin: Instance | None = None
        self.scopes: dict[str, Scope] = {}
        self._values: dict[str, Value] = {}
        run.instances.add(self)

    def forget(self, names: Iterable[str]) -> None:
        for name in names:
            self._values.pop(name, None)

    def put(self, name: str, value: Value) -> None:
        """Stands in for a rule until it is forgotten. Unlike a pin, it may differ from subject to subject."""
        self._values[name] = value

    @property
    def known(self) -> Iterable[str]:
        return self._values.keys()

    def has(self, name: str) -> bool:
        """Whether it is already worked out."""
        return name in self._values

    def field(self, name: str) -> Value:
        if name not in self._values:
            self._values[name] = self._find(name)
        return self._values[name]

    def _find(self, name: str) -> Value:
        program = self.run.program
        if self.level and name in program.level_rows[self.level].fields:
            return self.fields.field(name)
        definition = program.definitions.get(name)
        if self.parent and (definition is None or definition.level != self.level):
            return self.parent.field(name).take(self.parent_index)
        if self.copied and name in self.copied.replacements:
            return self.copied.replacements[name]
        if self.copied and self.inherits(name):
            return self.copied.original.field(name).take(self.copied.index)
        if definition is None:
            return input_value(self.run, name, program.inputs[name], self.run.load(name))
        if (twin := self._twin_with(name)) and not self._has_level_rows(name):
            self.scopes |= {name: twin.scopes[name]} if name in twin.scopes else {}
            return twin.field(name)
        return self._compute(definition)

    def _twin_with(self, name: str) -> "Instance | None":
        return self.twin if self.twin and self.twin.has(name) and self.run.is_unchanged(name) else None

    def _has_level_rows(self, name: str) -> bool:
        """Such rows are made afresh, since the rules that hold per those rows may see what has changed."""
        return any(isinstance(part, RowType) and part.level for part in parts(self.run.program.types[name]))

    def replaces(self, name: str) -> bool:
        return self.copied is not None and (name in self.copied.replacements or self.copied.original.replaces(name))

    def inherits(self, name: str) -> bool:
        """Whether a copy can take this value from its original."""
        assert self.copied
        program = self.run.program
        if name in program.inputs or self.copied.original.replaces(name):
            return True
        return not self._has_level_rows(name) and program.reach(name).isdisjoint(self.copied.replacements)

    def _compute(self, definition: Definition) -> Value:
        name, scope = definition.name.text, Scope(self, definition)
        self.run.rule_scopes.add(scope)
        if definition.level:
            scope.uses.add(self.run.program.level_tables[definition.level])
        value, calculated = pinned(self, name, lambda: evaluate(parse(definition.formula), scope))
        if definition.each:
            assert isinstance(value, Many) and isinstance(value.items, Row)
            rows = Instance(self.run, definition.each.text, value.items, self, value.owners)
            if (twin := self._twin_with(name)) and isinstance(same := twin.field(name), Many):
                rows.twin = cast(Instance, cast(Row, same.items).rows)
            value = Many(value.offsets, Row(rows, size=rows.size), size=value.size, flags=value.flags)
        if self.run.tracing:
            self.scopes[name] = scope
        # What the checks read is not what the figure rests on.
        scope.names[name], scope.uses = value, set()
        if calculated:
            warn(scope, value)
        return enforce(scope, value)

    def copy_for(self, scope: Scope, level: str | None, replacements: Mapping[str, Value]) -> "Instance":
        original, index = self, scope.rows_in()
        while original.level != level:
            assert original.parent
            original, index = original.parent, compose(original.parent_index, index)
        copied = Copied(original, index, replacements, scope)
        fields = original.fields.take(index)
        return Instance(self.run, level, fields, original.parent, compose(original.parent_index, index), copied)

    @property
    def subjects(self) -> Index:
        if self.copied:
            return self.copied.original.subjects[self.copied.index]
        return self.parent.subjects[self.parent_index] if self.parent else self.parent_index

    def key(self, row: int) -> tuple[str, ...]:
        if not self.level:
            return ()
        program = self.run.program
        types = program.level_rows[self.level].fields
        names = [key.text for key in program.definitions[program.level_tables[self.level]].key]
        columns = [(self.field(name), types[name]) for name in names]
        return tuple(show(column.at(row), type_) for column, type_ in columns if isinstance(column, Column))

    def path(self, row: int) -> tuple[str, ...]:
        """The keys of the row and of the rows that contain it, outermost first."""
        return (*self.parent.path(int(self.parent_index[row])), *self.key(row)) if self.parent else ()

    def place(self, row: int) -> str:
        if self.copied:
            return self.copied.scope.place(row)
        if not self.parent:
            return ""
        own = f"{self.level} {' '.join(self.key(row))}"
        place = ", ".join(filter(None, (self.parent.place(int(self.parent_index[row])), own)))
        return f"{place} ({source})" if (source := self.fields.place(row)) else place
