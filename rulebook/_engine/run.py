"""One edition evaluated on one subject's day, and its figures at the subject's level."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from decimal import Decimal

import numpy as np

from interpreter.columns.tape import Tape
from interpreter.display import EXACT, Plain, show, to_cents
from interpreter.runtime.evaluation import Cell, Evaluation
from interpreter.runtime.flags import Need
from interpreter.runtime.rows import Row
from interpreter.types import MONEY, Scalar, Type
from rulebook._engine.address import Address
from rulebook._engine.failures import fault_error, need_words, remedy
from rulebook._engine.figures import read_figures
from rulebook._engine.renamed_settings import manifest_for
from rulebook._engine.request import Request
from rulebook._engine.settings import read_settings
from rulebook._engine.values import in_proportion, total
from rulebook._errors import MissingInputError, UsageError
from rulebook._rules.edition import Edition
from rulebook._words import first_few

Path = tuple[str, ...]


class Run:
    def __init__(
        self,
        request: Request,
        edition: Edition | None = None,
        more_settings: Mapping[str, object] | None = None,
        tracing: bool = False,
        tape: Tape | None = None,
    ) -> None:
        """Under an `edition` other than the request's own, settings for rules that it lacks are passed over."""
        timeline, day = request.timeline, request.rules_as_of
        self.request, self.edition = request, edition or timeline.on(day)
        self.program, self.manifest = self.edition.program, manifest_for(timeline.manifest, self.edition)
        given = {**request.settings, **(more_settings or {})}
        self.settings = read_settings(given, timeline, self.edition, day, only_in_force=edition is not None)
        self.selection = request.selection(self.settings.columns)
        self.notes: list[str] = []
        self._pins: dict[str, dict[Path, Plain]] = {}
        self._tracing, self._tape = tracing, tape
        self._restart()
        # Upstream first: how an amount is spread over rows may depend on the settings before it.
        for address in sorted(self.settings.rules, key=lambda a: (len(self.program.reach(a.name)), len(a.keys))):
            self._pin(address, self.settings.rules[address])
        for name, rule in self.edition.rules.items():
            if rule.is_parameter and rule.requires:
                self.raise_fault(self.evaluation.cell(self.evaluation.value(name), 0))

    def _restart(self) -> None:
        self._figures: dict[str | Address, Cell] = {}
        trunk, load = self.request.trunk, self.selection.load
        if trunk and trunk.program is self.program:
            self.evaluation = trunk.branch(load, self._pins)
        else:
            self.evaluation = Evaluation(self.program, load, pins=self._pins, tracing=self._tracing, tape=self._tape)

    def _pin(self, address: Address, value: Plain) -> None:
        name, level = address.name, self.edition.rules[address.name].level
        values: dict[Path, Plain] = {address.keys: value}
        if level and (address.keys or self.program.types[name] == MONEY):
            self.require(self.evaluation.level_status(level), f"--set {address}")
            rows = self.evaluation.instance(level)
            paths = self._matching(address, [rows.path(row) for row in range(rows.size)])
            if not paths:
                raise UsageError(f"--set {address}: the input has no {level} to hold the figure. Add rows for one.")
            spread = isinstance(value, Decimal) and self.program.types[name] == MONEY and len(paths) > 1
            values = self._spread(address, Decimal(str(value)), paths) if spread else dict.fromkeys(paths, value)
        self._pins.setdefault(name, {}).update(values)
        self._restart()

    def _spread(self, address: Address, amount: Decimal, paths: list[Path]) -> dict[Path, Plain]:
        """One amount for several rows. Where our own figures cannot settle the split, it must make no difference."""
        cells = dict(self.evaluation.cells(address.name))
        own = {path: abs(value) for path in paths if isinstance(value := cells[path].value, Decimal)}
        if len(own) == len(paths) and any(own.values()):
            splits, how = [in_proportion(amount, own)], "in proportion to our own figures"
        else:
            rest, open_rows = EXACT.subtract(amount, total(own.values())), [p for p in paths if p not in own] or paths
            splits = [dict.fromkeys(paths, Decimal(0)) | own | {path: rest} for path in open_rows if rest >= 0]
            how = "by keeping those of our own figures that we have" if any(own.values()) else "as follows"
        if not amount:
            return dict.fromkeys(paths, amount)
        example = Address(address.name, paths[0])
        if not splits or (len(splits) > 1 and len({self._total_with(address.name, each) for each in splits}) > 1):
            raise UsageError(
                f"`{address}` cannot be split among {first_few(' '.join(path) for path in paths)} from what we can "
                f"work out, and the split changes the total. Give each its own figure, as in {example}."
            )
        split = first_few(f"{' '.join(path)} {show(part, MONEY)}" for path, part in splits[0].items())
        self.notes.append(f"The `{address}` that you set is split {how}: {split}. Give `{example}` to choose.")
        return dict(splits[0])

    def _total_with(self, name: str, values: Mapping[Path, Plain]) -> Plain | None:
        pins = self._pins | {name: {**self._pins.get(name, {}), **values}}
        trial = Evaluation(self.program, self.selection.load, pins=pins)
        return trial.cell(trial.value(self.manifest.total), 0).value

    def _matching(self, address: Address, paths: list[Path]) -> list[Path]:
        found = [path for path in paths if address.covers(path)]
        if address.keys and not found:
            known = first_few(f"[{', '.join(path)}]" for path in paths) or "none"
            raise UsageError(f"`{address}` names no row of the input. The rows are: {known}.")
        return found

    def is_set(self, name: str) -> bool:
        return name in self._pins

    def address(self, text: str) -> Address:
        """A name from the user, checked to be a rule that has a value on the day."""
        address = Address.parse(text)
        if address.name not in self.edition.rules:
            raise self.request.timeline.absence(address.name, self.edition, self.request.rules_as_of)
        if address.name not in self.program.types:
            raise UsageError(f"`{address.name}` has no amount. Read it with `rulebook show {address.name}`.")
        return address

    def type_of(self, address: Address) -> Type:
        entries = self.edition.rules[address.name].entries
        type_ = self.program.types[address.name]
        if entries and address.keys:
            if (entry := getattr(type_, "fields", {}).get(", ".join(address.keys))) is None or address.keys[
                0
            ] not in entries:
                raise UsageError(f"`{address}` names no entry. They are {', '.join(entries)}.")
            type_ = entry
        return type_

    def rows(self, address: Address) -> list[tuple[Path, Cell]]:
        """Each row that the address covers. If the rows themselves cannot be made: one, with the reason."""
        rule, evaluation = self.edition.rules[address.name], self.evaluation
        if rule.entries and isinstance(entries := evaluation.value(address.name), Row):
            self.type_of(address)
            keys = address.keys or map(str, rule.entries)
            return [((key,), evaluation.cell(entries.field(key), 0)) for key in keys]
        status = evaluation.level_status(rule.level)
        if status.fault or status.needs:
            return [((), status)]
        cells = evaluation.cells(address.name)
        wanted = set(self._matching(address, [path for path, _ in cells]))
        return [(path, replace(cell, gaps=_union(cell.gaps, status.gaps))) for path, cell in cells if path in wanted]

    def has_one_figure(self, address: Address) -> bool:
        rule, type_ = self.edition.rules[address.name], self.type_of(address)
        if not isinstance(type_, Scalar):
            return False
        if type_ == MONEY and (address.keys or rule.level == self.manifest.summed_level):
            return True
        return not rule.level or (bool(address.keys) and len(self.rows(address)) == 1)

    def figure(self, name: str | Address) -> Cell:
        """The address's one value, or the sum of its rows of money. An optional rule goes ahead without a row."""
        if name not in self._figures:
            self._figures[name] = self._figure(Address(name) if isinstance(name, str) else name)
        return self._figures[name]

    def _figure(self, address: Address) -> Cell:
        rule, cells, rows = self.edition.rules[address.name], self.rows(address), None
        if len(cells) == 1 or rule.entries:
            return cells[0][1]
        if address.keys:
            level = self.evaluation.instance(rule.level)
            rows = np.flatnonzero([address.covers(level.path(row)) for row in range(level.size)])
        return read_figures(self.evaluation, rule, rows).cell(0, self.evaluation.ledger)

    def amount(self, name: str) -> Decimal:
        """A figure that must be there."""
        value = self.require(self.figure(name), f"`{name}`").value
        assert isinstance(value, Decimal)
        return to_cents(value)

    def amounts(self, addresses: Iterable[Address]) -> dict[str, Decimal | None]:
        """Those of the addresses that are one amount of money in this edition, to the cent."""
        known = (each for each in addresses if each.name in self.program.types and self.has_one_figure(each))
        cells = {each: self.figure(each) for each in known if self.type_of(each) == MONEY}
        for each, cell in cells.items():
            self.require(cell, f"`{each}`", self.edition.rules[each.name].has("optional"))
        return {str(each): to_cents(c.value) if isinstance(c.value, Decimal) else None for each, c in cells.items()}

    def raise_fault(self, cell: Cell) -> None:
        if cell.fault:
            raise fault_error(cell.fault, self)

    def require(self, cell: Cell, what: str, optional: bool = False) -> Cell:
        """Raises what is wrong with the cell, unless that is only a missing input and it may go unassessed."""
        self.raise_fault(cell)
        if cell.needs and not optional:
            needs = " and ".join(self.needs(cell))
            raise MissingInputError(f"{what} cannot be worked out without {needs}. {remedy(cell.needs, self)}")
        if self.request.strict and (cell.needs or cell.gaps):
            needs = "; ".join(self.needs(cell))
            raise MissingInputError(f"{what} is not fully assessed: it needs {needs}. Supply that, or drop --strict.")
        return cell

    def needs(self, cell: Cell) -> tuple[str, ...]:
        return tuple(dict.fromkeys(need_words(need, self) for need in (*cell.needs, *cell.gaps)))


def _union(*groups: Iterable[Need]) -> tuple[Need, ...]:
    return tuple(dict.fromkeys(item for group in groups for item in group))
