"""The verdict on one change to a formula, a value or a bound, with what a reader must know beside it."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import product
from typing import Any

from interpreter.algebra.counterexample import Example
from interpreter.algebra.meaning import Premise
from interpreter.algebra.sides import Limits, Side
from interpreter.algebra.verdict import Direction, Verdict, compare, order_of, order_of_whole
from interpreter.algebra.writing_out import Footing, with_replacements
from interpreter.columns.kernels import OPERATIONS
from interpreter.display import Plain
from interpreter.problems import Source
from interpreter.syntax import nodes
from interpreter.syntax.parser import parse
from interpreter.trace.record import source_text
from rulebook._rules.edition import Edition
from rulebook._rules.tables.columns import ColumnSpec
from rulebook._rules.tables.declarations import TableSpec

Tables = Mapping[str, TableSpec]
_LIMITS = {"at_least": ">=", "at_most": "<=", "above": ">"}
_MIRRORED: dict[Direction, Direction] = {"up": "down", "down": "up"}


@dataclass(frozen=True)
class Disagreement:
    """With no `values`, the two formulas are constants, or differ in type or level as `before` and `after` say."""

    values: Mapping[str, str]
    before: str
    after: str
    # Those of the values that are given to rules, and not worked out from inputs.
    supposed: tuple[str, ...] = ()
    # Those that follow from the others.
    worked_out: tuple[str, ...] = ()


@dataclass(frozen=True)
class Judgement:
    verdict: str | None = None
    example: Disagreement | None = None
    caveat: str | None = None
    direction: Direction = "unknown"
    witnesses: tuple[Disagreement, ...] = ()


@dataclass(frozen=True)
class Judge:
    """An example keeps to the declarations of all the `tables`."""

    tables: tuple[Tables, ...]
    verdicts: dict[Footing, Verdict] = field(default_factory=dict)

    def judge(
        self, kind: str, before: Edition, old: str, after: Edition, new: str, renamed: Mapping[str, str], swapped: bool
    ) -> Judgement:
        """`swapped` puts the sides in a fixed order, so that a reversed diff is the mirror image."""
        sources = _compared(before, old, kind), _compared(after, new, kind)
        if not (sources[0] and sources[1]):
            return Judgement()
        first, second = self._sides((before, after), (old, new), renamed, swapped)
        first, second = replace(first, source=sources[0]), replace(second, source=sources[1])
        verdict = self._verdict(first, second, swapped)
        if verdict.answer != "same":
            example = _told(verdict.example) if verdict.example else None
            caveat = _premises_in_words(verdict, first, second)
            return Judgement(verdict.answer, example, caveat, verdict.direction, (*map(_told, verdict.witnesses),))
        if kind != "bound" and any(self._verdict(*pair, swapped).answer != "same" for pair in _checks(first, second)):
            return Judgement(
                "undecided", None, "the same value, but a `require` or `warn` reads a changed `let`", "same"
            )
        return Judgement("same", None, _settings_in_words(verdict, first, second), "same")

    def of_line(self, edition: Edition, name: str, is_added: bool) -> Direction:
        """A line that is not in force counts as $0."""
        side, _ = self._sides((edition, edition), (name, name), {})
        direction = order_of(replace(side, source=Source("$0")), side)
        return direction if is_added else _MIRRORED.get(direction, direction)

    def of_total(
        self, editions: Sequence[Edition], totals: Sequence[str], renamed: Mapping[str, str], ways: frozenset[int]
    ) -> frozenset[int]:
        """Those of the `ways` that the total is proved to keep to."""
        if not ways or any(name not in e.program.definitions for e, name in zip(editions, totals, strict=True)):
            return frozenset()
        first, second = self._sides(editions, totals, renamed)
        return order_of_whole(first, second, ways)

    def _sides(
        self, editions: Sequence[Edition], names: Sequence[str], renamed: Mapping[str, str], swapped: bool = False
    ) -> list[Side]:
        # Both sides go by the pair of a rule's names.
        pairs = {(a, b): f"{b}={a}" if swapped else f"{a}={b}" for a, b in renamed.items()}
        return [
            Side(
                edition.program,
                name,
                edition.program.definitions[name].formula,
                {pair[at]: shared for pair, shared in pairs.items()},
                admits=self._admits,
                limits=self._limits,
            )
            for at, (edition, name) in enumerate(zip(editions, names, strict=True))
        ]

    def _verdict(self, first: Side, second: Side, swapped: bool) -> Verdict:
        sides = (second, first) if swapped else (first, second)
        if (key := Footing.of(*with_replacements(*sides))) not in self.verdicts:
            self.verdicts[key] = compare(*sides)
        verdict = self.verdicts[key]
        if not swapped:
            return verdict
        return replace(
            verdict,
            example=verdict.example and _mirrored(verdict.example),
            written_out=verdict.written_out[::-1],
            direction=_MIRRORED.get(verdict.direction, verdict.direction),
            witnesses=tuple(map(_mirrored, verdict.witnesses[::-1])),
        )

    def _columns(self, table: str, column: str) -> list[ColumnSpec]:
        return [each for tables in self.tables if table in tables and (each := tables[table].columns.get(column))]

    @cached_property
    def _limits(self) -> Limits:
        """Only those that every declaration of a column has, and that its default keeps to."""
        return tuple(
            (table, name, _LIMITS[key], limit)
            for table, spec in self.tables[0].items()
            for name, column in spec.columns.items()
            for key, limit in column.limits.items()
            if all(
                each.limits.get(key) == limit and (each.default is None or _within(each.default, each))
                for each in self._columns(table, name)
            )
        )

    def _admits(self, table: str, column: str, value: Plain | None) -> bool:
        columns = self._columns(table, column)
        if value is None:
            return bool(columns) and not any(each.required or each.default is not None for each in columns)
        return all(_within(value, each) for each in columns)


def _told(example: Example) -> Disagreement:
    return Disagreement(example.values, example.first, example.second, example.supposed, example.worked_out)


def _mirrored(example: Example) -> Example:
    return replace(example, first=example.second, second=example.first)


def _within(value: Any, column: ColumnSpec) -> bool:
    is_whole_enough = column.kind != "whole" or value % 1 == 0
    return is_whole_enough and all(OPERATIONS[_LIMITS[key]](value, limit) for key, limit in column.limits.items())


def _compared(edition: Edition, name: str, kind: str) -> Source | None:
    if not (definition := edition.program.definitions.get(name)):
        return None
    if kind == "bound":
        return definition.requires[0].condition if len(definition.requires) == 1 else None
    return definition.formula if kind in ("formula", "value") else None


def _checks(first: Side, second: Side) -> Iterator[tuple[Side, Side]]:
    """The conditions that read a `let`. They can change while their own words stay as they were."""
    ours, theirs = (
        [replace(side, source=check.condition) for check in (*side.definition.requires, *side.definition.warns)]
        for side in (first, second)
    )
    for pair in product(ours, theirs):
        words = {source_text(parse(side.source)) for side in pair}
        names = {node.name for node in parse(pair[0].source).walk() if isinstance(node, nodes.Name)}
        if len(words) == 1 and not names.isdisjoint({*first.definition.lets, *second.definition.lets}):
            yield pair


def _premises_in_words(verdict: Verdict, first: Side, second: Side) -> str | None:
    sides = zip((first, second), verdict.written_out, strict=True)
    checked = {name for side, names in sides for name in names if side.has_checks(name)}
    words = {
        Premise.EXACT_ARITHMETIC: "in exact arithmetic, whereas products and quotients round at 18 places",
        Premise.NOTHING_MISSING: "where nothing that it reads is missing, incomplete or in error",
        Premise.NOTHING_REPLACED: f"outside `with`, which can change {_listed(verdict.replaced)}",
        Premise.NO_CHECKS: f"without the `require` and `warn` of {_listed(checked or verdict.replaced)}",
    }
    needed = [words[premise] for premise in Premise if premise in verdict.premises]
    return "shown equal only " + "; and only ".join(needed) if needed else None


def _settings_in_words(verdict: Verdict, first: Side, second: Side) -> str | None:
    """A rule that the user sets no longer equals its formula. Only one that both editions have can be set in both."""
    both = set.intersection(*({*map(side.shared, side.program.definitions)} for side in (first, second)))
    sides = zip((first, second), verdict.written_out, strict=True)
    names = {name for side, names in sides for name in names if side.shared(name) in both}
    return f"unless --set changes {_listed(names)}" if names else None


def _listed(names: Iterable[str]) -> str:
    return ", ".join(f"`{name}`" for name in sorted(names))
