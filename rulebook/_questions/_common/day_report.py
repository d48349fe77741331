"""What every report on a day's data says about itself: whose, when, under which rules, and with what caveats."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal
from functools import lru_cache
from typing import Any

from rulebook._engine import caveats
from rulebook._engine.caveats import Assumption
from rulebook._engine.run import Run
from rulebook._inputs.controls import ControlTotals, control_totals
from rulebook._output.blocks import Block, Either, Table, TableRow, headed, titled
from rulebook._output.report import Report
from rulebook._questions._common.about import aloud, foot, head, sample_words, users_changes
from rulebook._questions._common.assumed import assumed_blocks
from rulebook._rules.edition import Edition
from rulebook._rules.in_words import speller, title_of
from rulebook._rules.manifest import Manifest
from rulebook._rules.timeline import Timeline
from rulebook._words import by_cost, cost_of


def profile_used(profile: str | None) -> list[str]:
    return [f"Read with the profile {profile}"] if profile else []


@dataclass(frozen=True, kw_only=True)
class DayReport(Report):
    as_of: date
    rules_as_of: date
    known_at: date | None
    member: str | None
    # The changes in force, oldest first, and then the overlays.
    filings: tuple[str, ...]
    overlays: tuple[str, ...]
    settings: Mapping[str, str]
    complete: bool
    warnings: tuple[str, ...]
    assumed: tuple[str, ...]
    assumptions: tuple[Assumption, ...]
    defaulted: tuple[str, ...]
    # The values behind the figures that an overlay has fitted to statements.
    fitted: tuple[Assumption, ...] = ()
    firm: str | None = None
    # For each table, its file, sheet or folder.
    files: Mapping[str, str] = field(default_factory=dict)
    profile: str | None = None
    control_totals: ControlTotals | None = None
    _heading: str
    _timeline: Timeline
    _titles: Mapping[str, str]
    _is_sample: bool
    # The warnings that cannot change the answer.
    _routine: frozenset[str]
    _stakes: Mapping[str, Decimal]

    @property
    def _manifest(self) -> Manifest:
        return self._timeline.manifest

    def _aloud(self, texts: Iterable[str]) -> list[str]:
        return [aloud(self._timeline, text, self._titles) for text in texts]

    def _position(self, book: str, key: str) -> str:
        """The usual book goes without saying."""
        portfolio = self._manifest.portfolio
        usual = portfolio and portfolio.part and self._timeline.tables[portfolio.table].columns[portfolio.part].default
        return f"{key} ({speller(self._timeline)(book)})" if book and book != usual else key

    def _opening(
        self,
        title: str,
        answer: str,
        lacks: Sequence[str] = (),
        *,
        lacking: str = "Not assessed",
        rules: str = "",
        when: str = "",
    ) -> list[Block]:
        whose = f" of {self.member}" if self.member else ""
        known = f", as known on {self.known_at}" if self.known_at else ""
        rules = rules or f"Rules of {self.rules_as_of}{known}; latest change {self.filings[-1]}."
        doubts = {
            lacking: self._aloud(lacks),
            "Warnings": self._aloud(each for each in self.warnings if each not in self._routine),
            "Your changes": users_changes(self.overlays, self.settings),
        }
        answer += sample_words(self._manifest, self.files) * self._is_sample
        facts = f"{self._heading}. {rules} {self._manifest.caveat}"
        return head(f"{title}{whose} {when or f'on {self.as_of}'}", self.firm, answer, doubts, facts)

    def _closing(self) -> list[Block]:
        spell, totals = speller(self._timeline), self.control_totals
        totals = totals and replace(totals, by={spell(name): each for name, each in totals.by.items()})
        assumptions = [replace(each, title=self._titles.get(each.name, each.title)) for each in self.assumptions]
        fits = [TableRow((self._titles.get(e.name, e.title), e.value or "", e.basis)) for e in self.fitted]
        return [
            Either([], headed("Fitted values", Table(("Rule", "Value", "Basis"), fits), fits)),
            *titled("Control totals", self._aloud(totals.sentences if totals else ())),
            *titled("Notes on the input", self._aloud(each for each in self.warnings if each in self._routine)),
            *assumed_blocks(assumptions, self._stakes),
            *foot(self._timeline, self.defaulted, self.files, profile_used(self.profile)),
        ]


@lru_cache(maxsize=32)
def titles(timeline: Timeline, edition: Edition) -> Mapping[str, str]:
    return {name: title_of(timeline, rule) for name, rule in edition.rules.items()}


def basis(run: Run, names: Iterable[str], complete: bool, more_warnings: Iterable[str] = ()) -> dict[str, Any]:
    """The fields of a DayReport, once the figures in `names` have been worked out."""
    request, edition = run.request, run.edition
    names, warnings = list(names), caveats.weighed_warnings(run, more_warnings)
    assumptions = caveats.assumptions(run, names)
    heading = edition.rules.get(run.manifest.heading)
    given = replace(request, edits={}).selection(run.settings.columns)
    read = [spec for spec in request.timeline.tables.values() if given.has_read(spec.name)]
    for spec in (each for each in read if (given, each.name) not in request.kept):
        request.kept[given, spec.name] = control_totals(given, spec)
    return {
        "as_of": request.as_of,
        "rules_as_of": request.rules_as_of,
        "known_at": request.timeline.known_at,
        "member": request.member,
        "filings": tuple(each.id for each in edition.applied if not each.is_overlay),
        "overlays": tuple(f"{each.id} ({each.path})" for each in edition.applied if each.is_overlay),
        "settings": run.settings.shown,
        "complete": complete,
        "warnings": by_cost(warnings),
        "assumed": tuple(each.name for each in assumptions),
        "assumptions": assumptions,
        "fitted": caveats.assumptions(run, names, "fitted"),
        "defaulted": caveats.defaulted(run, run.evaluation, run.selection),
        "firm": request.firm,
        "files": request.files,
        "profile": request.dataset.reading.profile,
        "control_totals": next(filter(None, (request.kept[given, spec.name] for spec in read)), None),
        "_heading": heading.title if heading else run.manifest.title,
        "_timeline": request.timeline,
        "_titles": titles(request.timeline, edition),
        "_is_sample": request.dataset.folder == request.timeline.folder / "sample",
        "_routine": frozenset(str(each) for each in warnings if cost_of(each) < 0),
        "_stakes": caveats.stakes(run, names),
    }
