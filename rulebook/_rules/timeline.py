"""A whole rulebook: which amendments apply on a date, and the edition that they give."""

from collections.abc import Collection, Mapping
from dataclasses import field, replace
from datetime import date
from functools import cached_property
from pathlib import Path

from interpreter import entity
from interpreter.problems import LanguageError, Problem, did_you_mean
from interpreter.types import DATE, Type
from rulebook._errors import NotInForceError, RulebookError, UsageError
from rulebook._rules.amendment import Amendment
from rulebook._rules.applying import apply
from rulebook._rules.edition import Edition
from rulebook._rules.files.fields import mapping
from rulebook._rules.files.problems import reported
from rulebook._rules.files.yaml_tree import Map
from rulebook._rules.manifest import Manifest
from rulebook._rules.scheduling import View, schedule
from rulebook._rules.tables.declarations import AS_OF, ReadCells, TableSpec, declare_tables
from rulebook._words import shell_word

Applied = tuple[Amendment, ...]


@entity
class Written:
    """The files as they stand, before any filing has moved another."""

    changes: Applied
    inputs: Map
    read_cells: ReadCells

    def tables(self, asked: Collection[str]) -> Mapping[str, TableSpec]:
        """A column that a proposal requires must not stop those who never asked for the proposal."""
        trees = (each.tree for each in self.changes if View(asked=asked).applies(each))
        return declare_tables([mapping(tree, "inputs") for tree in (self.inputs, *trees)], self.read_cells)


@entity
class Timeline:
    folder: Path
    manifest: Manifest
    tables: Mapping[str, TableSpec]
    written: Written
    # The baseline, the filings' changes in order, and then any overlays, which lie on top whatever their dates.
    changes: Applied
    view: View = field(default_factory=View)
    _editions: dict[Applied, Edition] = field(default_factory=dict)

    @cached_property
    def amendments(self) -> Applied:
        """The changes that apply."""
        return tuple(filter(self.view.applies, self.changes))

    @property
    def set_aside(self) -> Applied:
        """Those that are proposed, withdrawn or cancelled, and that nobody has asked for."""
        return tuple(each for each in self.changes if not self.view.applies(each))

    @property
    def known_at(self) -> date | None:
        return self.view.known_at

    @property
    def baseline(self) -> Amendment:
        return self.amendments[0]

    @property
    def overlays(self) -> Applied:
        return tuple(each for each in self.amendments if each.is_overlay)

    def viewed(self, view: View, without: Collection[str] = ()) -> "Timeline":
        """Raises LanguageError."""
        problems: list[Problem] = []
        written = [each for each in self.written.changes if each.id not in without]
        changes = schedule(written, view := view.with_foundations(written), problems)
        if problems:
            raise LanguageError(*problems)
        found = replace(self, changes=changes, view=view)
        asked = {each.id for each in found.amendments}
        if any(each.state and each.id in asked and "inputs" in each.tree for each in self.written.changes):
            return replace(found, tables=self.written.tables(asked), _editions={})
        return found

    def seen(self, view: View, without: Collection[str] = ()) -> "Timeline":
        with reported():
            return self.viewed(view, without)

    def asking_for(self, name: str | None) -> "Timeline":
        """With this filing applied, although it may not be in force."""
        if not name or self.view.applies(change := self.filing(name)):
            return self
        return self.seen(replace(self.view, asked=(*self.view.asked, change.filing)))

    def before(self, overlay: Amendment) -> Applied:
        """The changes as they would stand, dates and order included, without this overlay and those after it."""
        return self.seen(self.view, [each.id for each in self.changes[self.changes.index(overlay) :]]).amendments

    def parts_of(self, change: Amendment) -> Applied:
        """The first change of its filing, the phases and the sunset."""
        return tuple(each for each in self.changes if each.filing == change.filing)

    def not_in_force(self, day: date) -> list[str]:
        """For the head of a report: whatever shapes the day's rules without being, or being known to be, in force."""
        found = []
        for each in (each for each in self.amendments[1:] if each.effective <= day or each.moves_others):
            if each.state:
                found.append(f"{each.standing} It is applied here only because it was asked for.")
            elif each.is_unapproved:
                found.append(
                    f"{each.filing} was filed on {each.filed} and is applied here, but {each.path.name} does not say "
                    "that it was approved. Add `approved` with its date, or `state: proposed`."
                )
        return list(dict.fromkeys(found))

    @property
    def last_date(self) -> date:
        return max(amendment.effective for amendment in self.amendments)

    @cached_property
    def dates(self) -> list[date]:
        """The first day of each edition."""
        return sorted({max(amendment.effective, self.baseline.effective) for amendment in self.amendments})

    @property
    def files(self) -> list[Path]:
        paths = dict.fromkeys(each.path for each in self.written.changes if not each.is_held)
        return [self.folder / "rulebook.yaml", self.folder / "inputs.yaml", *paths]

    @cached_property
    def input_types(self) -> dict[str, Type]:
        return {AS_OF: DATE} | {name: table.type for name, table in self.tables.items()}

    @cached_property
    def names_in_manifest(self) -> set[str]:
        manifest = self.manifest
        sections = [section for listing in manifest.listings.values() for section in listing.sections]
        feeds = manifest.replay.feeds if manifest.replay else ()
        return {
            *(manifest.total, manifest.heading, *manifest.lines, *manifest.also, *manifest.winners),
            *(name for section in sections for name in (*section.columns, *section.chart)),
            *(name for feed in feeds for name in feed.columns.values()),
        }

    def require_covered(self, day: date) -> None:
        if day < (start := self.baseline.effective):
            raise NotInForceError(f"{day} is before the rulebook's baseline. Choose {start} or a later date.")

    def applied_on(self, day: date) -> Applied:
        self.require_covered(day)
        return tuple(amendment for amendment in self.amendments if amendment.effective <= day)

    def day_of(self, change: Amendment) -> date:
        """An overlay with no date is taken with the latest rules."""
        return change.effective if change.is_dated else self.last_date

    def on(self, day: date) -> Edition:
        if day not in self._by_day:
            self._by_day[day] = self.edition(self.applied_on(day))
        return self._by_day[day]

    @cached_property
    def _by_day(self) -> dict[date, Edition]:
        return {}

    def edition(self, applied: Applied) -> Edition:
        if applied not in self._editions:
            earlier = self.edition(applied[:-1]) if len(applied) > 1 else Edition(self.input_types)
            self._editions[applied] = apply(earlier, applied[-1])
        return self._editions[applied]

    def require_overlays_apply(self, day: date) -> None:
        for overlay in self.overlays:
            if overlay.effective > day and overlay.id == overlay.filing and not overlay.only_moves_others:
                raise NotInForceError(
                    f"{overlay.path} takes effect on {overlay.effective}, so it does not apply on {day}. "
                    f"Use the rules of {overlay.effective} or later, or change its `effective`."
                )

    def in_doubt(self, day: date) -> Applied:
        """The changes whose go-live window holds the day."""
        return tuple(each for each in self.amendments[1:] if each.is_in_doubt_on(day))

    def other_readings(self, day: date) -> list[tuple[Amendment, Applied]]:
        """Each change in doubt, with what applies if we have that one wrong."""
        return [
            (doubt, tuple(each for each in self.amendments if (each.effective <= day) != (each is doubt)))
            for doubt in self.in_doubt(day)
        ]

    def filing(self, name: str) -> Amendment:
        """By its whole id, or by an ending that only one has, such as `2022-015`."""
        ids = {amendment.id.lower(): amendment for amendment in self.changes}
        endings = [amendment for id_, amendment in ids.items() if id_.endswith("-" + name.lower())]
        if found := ids.get(name.lower()) or (endings[0] if len(endings) == 1 else None):
            return found
        if name in self.manifest.not_encoded:
            raise UsageError(f"{name} is known but not encoded. `rulebook timeline` lists the filings that are.")
        hint = did_you_mean(name, (each.id for each in self.changes), "`rulebook timeline` lists them.")
        raise UsageError(f"There is no filing {name}{f' known at {self.known_at}' if self.known_at else ''}. {hint}")

    @cached_property
    def rule_names(self) -> list[str]:
        """Every name that is in force on some date."""
        return list(dict.fromkeys(name for each in self.amendments for name in each.new_names))

    def absence(self, name: str, edition: Edition, day: date) -> RulebookError:
        """Why a name that the user gave is not in this edition."""
        if name not in self.rule_names:
            for each in (each for each in self.set_aside if name in each.new_names):
                cure = "" if each.cancelled_by else f" To apply it, add --overlay {shell_word(str(each.path))}."
                return NotInForceError(f"Only {each.id} has `{name}`. {each.standing}{cure}")
            hint = did_you_mean(name, self.rule_names, "`rulebook show` lists the rules.")
            return UsageError(f"There is no rule `{name}`. {hint}")
        days = [first for first in self.dates if name in self.on(first).rules]
        reason = edition.gone[name][1] if name in edition.gone else ""
        if not reason and days:
            reason = f"{self.on(days[0]).rules[name].filings[-1]} brings it in on {days[0]}."
        cure = f" Choose a date on which it is, such as {days[-1 if name in edition.gone else 0]}." if days else ""
        return NotInForceError(f"`{name}` is not in force on {day}. {reason}{cure}")
