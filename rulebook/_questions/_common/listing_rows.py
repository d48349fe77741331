"""Reading a listing's tables and rows out of a run."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal

from interpreter.display import show, to_cents
from interpreter.runtime.evaluation import Cell
from interpreter.runtime.instance import Instance
from interpreter.types import AMOUNTS, BOOLEAN, MONEY, Scalar, Type
from rulebook._engine.address import Address
from rulebook._engine.run import Run
from rulebook._engine.values import Value, tidy, total
from rulebook._output.blocks import Block, Course, Figure, Heading, Table, TableRow
from rulebook._rules.in_words import speller
from rulebook._rules.manifest import ListingLayout, Section


@dataclass(frozen=True)
class ListedRow:
    """In JSON, the keys and the inner lists stand beside `values`."""

    keys: Mapping[str, str]
    # With the sums of the public amounts of the rows inside it. None is not assessed; what does not apply is absent.
    values: Mapping[str, Value]
    rows: Mapping[str, tuple["ListedRow", ...]]


class RowReader:
    def __init__(self, run: Run, layout: ListingLayout) -> None:
        self.run, self.layout, self.program = run, layout, run.program
        self.spell = speller(run.request.timeline)
        self.lists = {
            str(name): str(level) for name, level in layout.rows.items() if level in self.program.level_tables
        }
        # Every cell that the tables show, by level and row.
        self.cells: dict[tuple[str | None, int], dict[str, Cell]] = {}
        self.sections = [each for each in layout.sections if self._in_force(each)]
        self.columns: dict[str | None, dict[str, Type]] = {}
        for section in self.sections:
            self.columns.setdefault(section.level, {}).update(self._columns(section))
        self.public = {
            name: self.run.rows(Address(name))
            for name, rule in run.edition.rules.items()
            if rule.has("public") and rule.level in self.lists.values()
        }
        self.answers: list[str] = []
        self.tables = [block for section in self.sections for block in self._table(section)]

    def answer(self) -> str:
        """The first section in force, and each that is one row of figures, summed up."""
        return " ".join(self.answers) or "The rules in force have nothing to list."

    @property
    def rule_names(self) -> list[str]:
        return [name for cells in self.cells.values() for name in cells if name in self.run.edition.rules]

    def _in_force(self, section: Section) -> bool:
        has_rows = not section.level or section.level in self.program.level_tables
        return has_rows and (not section.where or section.where in self.program.types) and bool(self._columns(section))

    def _columns(self, section: Section) -> dict[str, Type]:
        known = self.program.visible(section.level)
        return {str(name): known[name] for name in section.columns if name in known}

    def _rows_of(self, level: str | None) -> Iterator[tuple[Instance, int]]:
        """The report's first list cannot be missing. One that is worked out from it may go unassessed."""
        optional = level != next(iter(self.lists.values()), None) and all(
            section.optional for section in self.sections if section.level == level
        )
        status = self.run.require(self.run.evaluation.level_status(level), self.layout.title, optional)
        if level and status.needs:
            self.cells.setdefault((None, 0), {})[self.program.level_tables[level]] = status
        else:
            instance = self.run.evaluation.instance(level)
            yield from ((instance, row) for row in range(instance.size))

    def _cell(self, instance: Instance, row: int, name: str, optional: bool = False) -> Cell:
        cell = self.cells.setdefault((instance.level, row), {})[name] = self.run.evaluation.cell(
            instance.field(name), row
        )
        if cell.value is None or cell.gaps:
            self.run.require(cell, f"`{name}` for {instance.place(row)}" if instance.level else f"`{name}`", optional)
        return cell

    def _table(self, section: Section) -> list[Block]:
        columns = self._columns(section)
        shown = [
            (instance.key(row), {name: self._cell(instance, row, name, section.optional) for name in columns})
            for instance, row in self._rows_of(section.level)
            if not section.where or self._cell(instance, row, section.where).value
        ]
        rows = [
            TableRow([_shown(cells[name], type_, self.spell) for name, type_ in columns.items()]) for _, cells in shown
        ]
        headings = [section.columns.text(name) + (" ($)" if type_ == MONEY else "") for name, type_ in columns.items()]
        right = [number for number, type_ in enumerate(columns.values()) if type_ in AMOUNTS]
        if not (self.answers and section.level):
            self.answers.append(self._summed_up(section, columns, [cells for _, cells in shown]))
        return [Heading(section.title), *_courses(section, shown), Table(headings, rows, right)] if rows else []

    def _summed_up(self, section: Section, columns: Mapping[str, Type], rows: list[dict[str, Cell]]) -> str:
        """How many rows there are, and the sum of the last column of money."""
        name = next((name for name in reversed(list(columns)) if columns[name] == MONEY), "")
        amounts = [amount for row in rows if name and isinstance(amount := row[name].value, Decimal)]
        whole = show(total(amounts), MONEY) if rows and len(amounts) == len(rows) else ""
        if name in self.run.edition.rules and not section.level:
            return f"{self.run.edition.rules[name].title}: {whole or 'not assessed'}."
        if rows:
            return f"{section.title}: {len(rows):,}{whole and f', for {whole} in all'}."
        # No rows is not "none" where we could not tell which belong.
        deciding = (section.where, self.program.level_tables.get(section.level or ""))
        found = (cell for cells in self.cells.values() for each, cell in cells.items() if each in deciding)
        return f"{section.title}: {'not assessed' if any(cell.value is None for cell in found) else 'none'}."

    def values(self, level: str | None, row: int) -> dict[str, Value]:
        instance, shown, values = self.run.evaluation.instance(level), self.cells.get((level, row), {}), {}
        for name, type_ in self.columns.get(level, {}).items():
            # An amount is given even where its table leaves the row out: no call is a call of zero.
            if name in shown or type_ == MONEY:
                values[name] = tidy(self.run.evaluation.cell(instance.field(name), row).value, type_)
        for name, cells in self.public.items():
            own_level = self.run.edition.rules[name].level
            if self.program.types[name] == MONEY and level in self.program.levels(own_level) and name not in values:
                path = instance.path(row)
                inside = [cell.value for own, cell in cells if own[: len(path)] == path]
                known = [value for value in inside if isinstance(value, Decimal)]
                values[name] = to_cents(total(known)) if len(known) == len(inside) else None
        return values

    def rows(self, outer: str | None = None, within: tuple[str, ...] = ()) -> dict[str, tuple[ListedRow, ...]]:
        def nearest_list(level: str) -> str | None:
            return next((each for each in self.program.levels(level)[1:] if each in self.lists.values()), None)

        return {name: tuple(self._list(lvl, within)) for name, lvl in self.lists.items() if nearest_list(lvl) == outer}

    def _list(self, level: str, within: tuple[str, ...]) -> Iterator[ListedRow]:
        names = [key.text for key in self.program.definitions[self.program.level_tables[level]].key]
        for instance, row in self._rows_of(level):
            if (path := instance.path(row))[: len(within)] == within:
                keys = dict(zip(names, instance.key(row), strict=True))
                yield ListedRow(keys, self.values(level, row), self.rows(level, path))

    def public_values(self) -> dict[str, Value]:
        return {
            str(Address(name, path)): tidy(cell.value, self.program.types[name])
            for name, cells in self.public.items()
            for path, cell in cells
            if path
        }

    def lacking(self, attribute: str) -> dict[str, tuple[str, ...]]:
        """For each column with a cell that has `needs`, or `gaps`, what its cells lack."""
        found: dict[str, dict[Cell, None]] = {}
        for name, cell in (entry for cells in self.cells.values() for entry in cells.items()):
            if wanting := getattr(cell, attribute):
                found.setdefault(str(name), {})[Cell(needs=wanting)] = None
        return {
            n: tuple(dict.fromkeys(w for cell in cells for w in self.run.needs(cell))) for n, cells in found.items()
        }


def _courses(section: Section, shown: list[tuple[tuple[str, ...], dict[str, Cell]]]) -> list[Course]:
    """One chart for each key of the section's level, of the rows that have a time and both amounts."""
    points: dict[tuple[str, ...], list[tuple[int, Decimal, Decimal]]] = {}
    for key, cells in shown if len(section.chart) == 2 else ():
        time, amount, limit = (cells.get(name, Cell()).value for name in (next(iter(cells)), *section.chart))
        if isinstance(time, int) and isinstance(amount, Decimal) and isinstance(limit, Decimal):
            points.setdefault(key, []).append((time, amount, limit))
    names = [str(section.columns.text(name)) for name in section.chart]
    return [
        Course(f"{names[0]} through the day: {', '.join(key)}", (names[0], names[1]), sorted(own))
        for key, own in points.items()
    ]


def _shown(cell: Cell, type_: Type, spell: Callable[[str], str]) -> str | Figure:
    if cell.value is None:
        return "not assessed"
    if type_ == BOOLEAN:
        return "yes" if cell.value else "no"
    if isinstance(cell.value, Decimal) and isinstance(type_, Scalar) and (type_ == MONEY or type_.percent):
        return Figure(cell.value, "money" if type_ == MONEY else "rate")
    return spell(str(cell.value)) if getattr(type_, "options", ()) else show(cell.value, type_)
