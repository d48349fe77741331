"""What a reader must know about one subject's figures, gathered over its days."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date

import numpy as np

from interpreter.runtime import flags as fl
from interpreter.runtime.evaluation import Evaluation
from interpreter.runtime.flags import Index, Mask, Need
from interpreter.runtime.inputs import TableData
from rulebook._engine.address import Address
from rulebook._engine.caveats import defaulted, supplied_out_of_force
from rulebook._engine.figures import Figures
from rulebook._engine.lines import line_names
from rulebook._engine.period.feeding import FedTable, in_force
from rulebook._engine.period.incomplete_history import lacks_of_its_own
from rulebook._engine.run import Run
from rulebook._inputs.selection import Selection
from rulebook._words import cost_of, first_few


@dataclass(frozen=True)
class Note:
    """With no `days`, it holds for the input as a whole. `example` names the rows of the first day."""

    text: str
    days: int = 0
    first: str = ""
    last: str = ""
    example: str = ""
    cost: float = 0


@dataclass
class Tally:
    days: dict[str, set[date]] = field(default_factory=dict)
    examples: dict[str, str] = field(default_factory=dict)

    def add(self, text: str, days: Iterable[date] | None = None) -> None:
        if (found := set(days or ())) or days is None:
            self.days.setdefault(text, set()).update(found)

    def notes(self) -> tuple[Note, ...]:
        return tuple(
            Note(
                text,
                len(days),
                str(min(days, default="")),
                str(max(days, default="")),
                self.examples.get(text, ""),
                cost_of(text),
            )
            for text, days in self.days.items()
        )


@dataclass
class Caveats:
    warnings: Tally = field(default_factory=Tally)
    lacks: Tally = field(default_factory=Tally)
    assumed: set[str] = field(default_factory=set)
    defaulted: set[str] = field(default_factory=set)


@dataclass(frozen=True)
class BatchNotes:
    """`run` is the batch's first day, which has the batch's edition and settings."""

    caveats: Caveats
    run: Run
    days: Sequence[date]
    evaluation: Evaluation
    selection: Selection

    def take(self, figures: Mapping[str, Figures], fed: Sequence[FedTable]) -> None:
        self._lacks(figures)
        self._rule_warnings()
        self._input_warnings()
        self._out_of_force()
        for table in in_force(fed, self.run.program):
            self._fed_incomplete(table)
        self._basis(fed)

    def _on(self, which: Mask | Index) -> list[date]:
        return [self.days[n] for n in (np.flatnonzero(which) if which.dtype == bool else np.unique(which))]

    def _lacks(self, figures: Mapping[str, Figures]) -> None:
        ledger, lines = self.evaluation.ledger, line_names(self.run.manifest, self.run.edition)
        for name, found in figures.items():
            if len(faulty := np.flatnonzero(found.faulty)):
                fault = ledger.fault(fl.of_row(found.flags, int(faulty[0]))[fl.FAULT])
                self.caveats.warnings.add(f"`{name}` has no value. {fault and fault.message}", self._on(faulty))
        shown = [name for name in lines if name in figures and figures[name].wants is not None]
        for name in shown or [self.run.manifest.total]:
            wants, blank = figures[name].wants, figures[name].blank
            for bits in () if wants is None else np.unique(wants[wants != 0]):
                needs = "; ".join(dict.fromkeys(map(self._need_words, ledger.needs(int(bits)))))
                self.caveats.lacks.add(
                    f"`{name}` is not assessed: it needs {needs}.", self._on((wants == bits) & blank)
                )
                self.caveats.lacks.add(f"`{name}` is incomplete without {needs}.", self._on((wants == bits) & ~blank))

    def _need_words(self, need: Need) -> str:
        if need.description or need.column:
            return need.description or f"`{need.column}` in `{need.table}`"
        earlier = self.run.request.timeline.tables[need.table].dates == "earlier"
        return f"earlier rows in `{need.table}`" if earlier else f"rows in `{need.table}`"

    def _rule_warnings(self) -> None:
        warnings = self.caveats.warnings
        for notice in sorted(self.evaluation.notices, key=lambda each: int(each.subjects.min())):
            text = notice.message.rstrip(".") + "."
            if text not in warnings.examples:
                warnings.examples[text] = first_few(
                    dict.fromkeys(filter(None, notice.labels(int(notice.subjects.min())))), 3, "; "
                )
            warnings.add(text, self._on(np.bincount(notice.subjects, minlength=len(self.days)) > 0))

    def _input_warnings(self) -> None:
        dataset, warnings = self.run.request.dataset, self.caveats.warnings
        for table, keys in self.evaluation.unlisted.items():
            if keys and table in dataset.sources:
                warnings.add(text := f"Some keys are not in `{table}`, and were given its defaults.")
                warnings.examples.setdefault(text, first_few(sorted(keys), 3, "; "))
        for table in sorted(self.selection.unmatched):
            data = self.selection.load(table)
            if dataset.specs[table].shape == "row" and isinstance(data, TableData) and data.owners is not None:
                without = self._on(np.bincount(data.owners, minlength=len(self.days)) == 0)
                warnings.add(f"`{table}` has no row for the day, so none of it was used.", without)

    def _out_of_force(self) -> None:
        for table, column in supplied_out_of_force(self.run):
            if isinstance(data := self.selection.load(table), TableData):
                given = self._on(np.array(data.frame[column].to_list(), bool))
                self.caveats.warnings.add(f"The supplied `{column}` is not in force, and was left out.", given)

    def _fed_incomplete(self, table: FedTable) -> None:
        days = self.evaluation.instance(table.level).subjects
        for name, column in table.values(self.evaluation, table.watched):
            text = f"Later days took `{name}` in `{table.name}` from a figure that was incomplete or not assessed."
            self.caveats.warnings.add(text, self._on(days[lacks_of_its_own(column, self.evaluation)]))

    def _basis(self, fed: Sequence[FedTable]) -> None:
        run, evaluation = self.run, self.evaluation
        rules = run.edition.rules.items()
        used = [rule for name, rule in rules if name in evaluation.uses and Address(name) not in run.settings.rules]
        self.caveats.assumed.update(str(rule.name) for rule in used if rule.has_status("assumed"))
        if fitted := ", ".join(f"`{rule.name}`" for rule in used if rule.status == "fitted"):
            self.caveats.warnings.add(f"Figures rest on values that are fitted, and not stated: {fitted}.", self.days)
        own = {f"{table.name}.{name}" for table in fed for name in table.spec.columns if not table.has_earlier_rows}
        self.caveats.defaulted.update(set(defaulted(run, evaluation, self.selection)) - own)
