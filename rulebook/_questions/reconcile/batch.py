"""Comparing many days at once. A day that is out of the ordinary is left to be taken by itself."""

from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal

import numpy as np

from interpreter.display import EXACT
from interpreter.runtime.evaluation import Cell, Evaluation
from rulebook._engine.address import Address
from rulebook._engine.figures import read_figures
from rulebook._engine.values import in_proportion, total
from rulebook._questions._common.varying import put_in_rows
from rulebook._questions.reconcile.comparing import ComparedLine, Comparison

# For each day, its lines.
Cells = list[dict[Address, Cell]]


class Batch:
    """Days under one edition, with `ours` evaluated on all of them."""

    def __init__(self, days: Sequence[Comparison], ours: Evaluation) -> None:
        self.days, self.ours, self.run = days, ours, days[0].run
        names = dict.fromkeys(address.name for day in days for address in day.known)
        self._upstream_first = sorted(names, key=lambda name: len(self.run.program.reach(name)))
        self._odd: set[int] = set()
        # The lines whose one figure was split among several rows, and the most ways that there were to split one.
        self.split: set[str] = set()
        self._ways = 1

    def lines(self) -> list[dict[Address, ComparedLine] | None]:
        own, again = self._walk(self.ours, None), self._again(0)
        for way in range(1, self._ways):
            self._odd.update(n for n, cells in enumerate(self._again(way)) if cells != again[n])
        return [
            {each: day.judged(each, own[n][each].value, again[n][each].value) for each in day.known}
            if n not in self._odd and all(self._is_sound(each, own[n][each], again[n][each]) for each in day.known)
            else None
            for n, day in enumerate(self.days)
        ]

    def _is_sound(self, address: Address, own: Cell, again: Cell) -> bool:
        is_strict = self.run.request.strict
        may_lack = self.run.edition.rules[address.name].has("optional") and not is_strict
        return not (own.fault or again.fault or (again.needs and not may_lack) or (again.gaps and is_strict))

    def _again(self, way: int) -> Cells:
        evaluation = Evaluation(self.ours.program, self.ours.load, self.ours.size, self.ours.pins)
        try:
            return self._walk(evaluation, way)
        finally:
            evaluation.release()

    def _walk(self, evaluation: Evaluation, way: int | None) -> Cells:
        """Given a `way`, each line gives place to theirs as soon as it is read, so one pass redoes them all."""
        found: Cells = [{} for _ in self.days]
        for name in self._upstream_first:
            rule, placed = self.run.edition.rules[name], dict[int, Decimal]()
            for address, rows in self._rows(evaluation, name):
                covered = np.array([row for each in rows.values() for row in each], np.int64)
                figures = read_figures(evaluation, rule, covered if rule.level else None)
                for n in rows:
                    found[n][address] = figures.cell(n, evaluation.ledger)
                    if way is not None:
                        placed |= self._shares(evaluation, address, n, rows[n], way)
            if placed:
                put_in_rows(evaluation, name, placed)
        return found

    def _rows(self, evaluation: Evaluation, name: str) -> Iterator[tuple[Address, dict[int, list[int]]]]:
        """Each way in which the statements name the rule, with the rows that it covers on each of its days."""
        level = self.run.edition.rules[name].level
        instance = evaluation.instance(level)
        subjects, taken = instance.subjects, set[int]()
        for address in dict.fromkeys(each for day in self.days for each in day.known if each.name == name):
            rows: dict[int, list[int]] = {}
            for n in (n for n, day in enumerate(self.days) if address in day.known):
                own = np.flatnonzero(subjects == n).tolist()
                rows[n] = [row for row in own if not address.keys or address.covers(instance.path(row))]
                if not rows[n] or taken.intersection(rows[n]):
                    self._odd.add(n)
                taken.update(rows[n])
            yield address, rows

    def _shares(
        self, evaluation: Evaluation, address: Address, day: int, rows: list[int], way: int
    ) -> Mapping[int, Decimal]:
        """As --set splits one amount. Where our own figures cannot settle it, each `way` gives the rest to one row."""
        amount, value = self.days[day].known[address], evaluation.value(address.name)
        if len(rows) < 2 or not amount:
            return dict.fromkeys(rows, amount)
        self.split.add(address.name)
        own = {row: abs(each) for row in rows if isinstance(each := evaluation.cell(value, row).value, Decimal)}
        if len(own) == len(rows) and any(own.values()):
            return in_proportion(amount, own)
        rest, open_rows = EXACT.subtract(amount, total(own.values())), [r for r in rows if r not in own] or rows
        self._ways = max(self._ways, len(open_rows))
        self._odd.update([day] * (rest < 0))
        return dict.fromkeys(rows, Decimal(0)) | own | {open_rows[way % len(open_rows)]: rest}
