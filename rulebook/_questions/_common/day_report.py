"""What every report on a day's data says about itself: whose, when, under which rules, and with what caveats."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from rulebook._engine import caveats
from rulebook._engine.caveats import Assumption
from rulebook._engine.run import Run
from rulebook._inputs.controls import ControlTotals, control_totals
from rulebook._output.blocks import Block, Bullets, Either, Heading, Paragraph, Table, TableRow, headed, titled
from rulebook._output.report import Report
from rulebook._rules.manifest import Manifest

ASSUMED = "Assumed, because not published (`rulebook show NAME` says why; --set replaces a value)"


def users_changes(overlays: Iterable[str], settings: Mapping[str, str], first: Iterable[str] = ()) -> list[Block]:
    changes = [*first, *(f"Overlay: {overlay}" for overlay in overlays)]
    changes += [f"Set by you: `{name}` = {value}" for name, value in settings.items()]
    return [Bullets(changes)] if changes else []


def profile_used(profile: str | None) -> list[str]:
    return [f"Read with the profile {profile}"] if profile else []


def defaults_and_caveat(defaulted: Iterable[str], manifest: Manifest) -> list[Block]:
    by_table: dict[str, list[str]] = {}
    for table, _, column in (name.partition(".") for name in defaulted):
        by_table.setdefault(table, []).append(column)
    listed = titled("Columns that took their default", [f"{t}: {', '.join(c)}" for t, c in by_table.items()])
    return [*listed, Paragraph(manifest.caveat)] if manifest.caveat else listed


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
    firm: str | None = None
    # For each table, its file, sheet or folder.
    files: Mapping[str, str] = field(default_factory=dict)
    profile: str | None = None
    control_totals: ControlTotals | None = None
    _heading: str
    _manifest: Manifest

    def _opening(self, title: str, rules: str = "") -> list[Block]:
        whose = f" of {self.member}" if self.member else ""
        known = f", as known on {self.known_at}" if self.known_at else ""
        rules = rules or f"Rules of {self.rules_as_of}{known}; latest change {self.filings[-1]}."
        firm = f"{self.firm}: " if self.firm else ""
        head = Heading(f"{firm}{title}{whose} on {self.as_of}", 1), Paragraph(f"{self._heading}. {rules}")
        return [*head, *users_changes(self.overlays, self.settings, profile_used(self.profile))]

    def _closing(self) -> list[Block]:
        values = [f"{each.name} {each.brief}" for each in self.assumptions if each.value is not None]
        formulas = [each.name for each in self.assumptions if each.value is None]
        assumed = [
            f"{what}: {', '.join(names)}." for what, names in (("Values", values), ("Formulas", formulas)) if names
        ]
        rows = [
            TableRow(
                (
                    each.name,
                    each.brief or "a formula",
                    each.basis + f" They are: {each.value}." * (each.brief != (each.value or "")),
                )
            )
            for each in self.assumptions
        ]
        return [
            *titled("Control totals", self.control_totals.sentences if self.control_totals else ()),
            *titled("Warnings", self.warnings),
            Either(
                titled(ASSUMED, assumed),
                headed("Assumptions", Table(("Rule", "Value", "Basis"), rows), rows),
            ),
            *defaults_and_caveat(self.defaulted, self._manifest),
        ]


def basis(run: Run, names: Iterable[str], complete: bool, more_warnings: Iterable[str] = ()) -> dict[str, Any]:
    """The fields of a DayReport, once the figures in `names` have been worked out."""
    request, edition = run.request, run.edition
    assumptions = caveats.assumptions(run, names)
    heading = edition.rules.get(run.manifest.heading)
    read = [spec for spec in request.timeline.tables.values() if run.selection.has_read(spec.name)]
    return {
        "as_of": request.as_of,
        "rules_as_of": request.rules_as_of,
        "known_at": request.timeline.known_at,
        "member": request.member,
        "filings": tuple(each.id for each in edition.applied if not each.is_overlay),
        "overlays": tuple(f"{each.id} ({each.path})" for each in edition.applied if each.is_overlay),
        "settings": run.settings.shown,
        "complete": complete,
        "warnings": caveats.warnings(run, more_warnings),
        "assumed": tuple(each.name for each in assumptions),
        "assumptions": assumptions,
        "defaulted": caveats.defaulted(run, run.evaluation, run.selection),
        "firm": request.firm,
        "files": request.files,
        "profile": request.dataset.reading.profile,
        "control_totals": next(filter(None, (control_totals(run.selection, spec) for spec in read)), None),
        "_heading": heading.title if heading else run.manifest.title,
        "_manifest": run.manifest,
    }
