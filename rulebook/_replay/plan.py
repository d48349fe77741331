"""What to replay: which days, under which rules, with which settings."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property

from interpreter.types import MONEY, Scalar
from rulebook._compare.renamed_settings import settings_along
from rulebook._compare.sides import Side
from rulebook._errors import UsageError
from rulebook._files.problems import rule_file_error
from rulebook._files.yaml_tree import problem
from rulebook._inputs.declarations import AS_OF
from rulebook._replay.feed_checks import check_layout
from rulebook._replay.outcome import COMPLETE, DATE, HISTORY_COMPLETE
from rulebook._replay.parcel import HeldTables
from rulebook._run.address import Address
from rulebook._run.request import Request
from rulebook._run.run import Run
from rulebook._run.settings import read_settings
from rulebook._timeline.edition import Edition
from rulebook._timeline.manifest import ReplayLayout
from rulebook._timeline.timeline import Timeline


@dataclass(frozen=True)
class Plan:
    timeline: Timeline
    side: Side
    start: date
    end: date
    settings: Mapping[str, object] = field(default_factory=dict)
    strict: bool = False

    @property
    def layout(self) -> ReplayLayout:
        if not (layout := self.timeline.manifest.replay):
            where = self.timeline.folder / "rulebook.yaml"
            raise UsageError(f"{where} does not say what to replay. Add `replay: {{days: TABLE}}` to it.")
        return layout

    def edition_on(self, day: date) -> Edition:
        self.timeline.require_covered(self.side.day or day)
        return self.timeline.edition(self.side.applied_on(day))

    @property
    def editions(self) -> list[Edition]:
        changes = sorted(each.effective for each in self.side.changes if self.start < each.effective <= self.end)
        return list(dict.fromkeys(map(self.edition_on, [self.start, *changes])))

    def settings_under(self, edition: Edition) -> dict[str, object]:
        return settings_along(self.timeline, self.settings, edition)

    def figure_names(self, edition: Edition) -> list[str]:
        """The total, and the public rules that have one figure for the subject."""
        manifest, types = self.timeline.manifest, edition.program.types
        return [
            name
            for name, rule in edition.rules.items()
            if (rule.has("public") or name == manifest.total) and isinstance(types.get(name), Scalar)
            if not rule.level or (rule.level == manifest.summed_level and types[name] == MONEY)
        ]

    @cached_property
    def figure_types(self) -> dict[str, Scalar]:
        """Every figure that is in force on some day of the period, with the total first."""
        types: dict[str, Scalar] = {self.timeline.manifest.total: MONEY}
        for edition in self.editions:
            found = ((name, edition.program.types[name]) for name in self.figure_names(edition))
            types |= {name: type_ for name, type_ in found if isinstance(type_, Scalar)}
        return {str(name): type_ for name, type_ in types.items()}

    @property
    def tables(self) -> list[str]:
        """The input tables that a figure or a feed may read."""
        feeds = self.layout.feeds
        fed = [name for feed in feeds for name in (*feed.columns.values(), *feed.known_after.values())]
        read: set[str] = {self.layout.days, *(feed.table for feed in feeds)}
        for edition in self.editions:
            read.update(*map(edition.program.reach, (*self.figure_names(edition), *fed)))
        return [name for name in self.timeline.tables if name in read and name != AS_OF]

    def sets_rows(self, edition: Edition) -> list[str]:
        """The settings that depend on which rows a day has, and so have to be applied one day at a time."""
        addresses = {text: Address.parse(text) for text in self.settings_under(edition)}
        return [
            text
            for text, address in addresses.items()
            if address.name in edition.program.types and edition.rules[address.name].level
            if address.keys or edition.program.types[address.name] == MONEY
        ]

    def run(self, tables: HeldTables, member: str | None, day: date) -> Run:
        """One day by itself, as `evaluate` would take it."""
        edition = self.edition_on(day)
        settings = self.settings_under(edition)
        return Run(Request(self.timeline, tables, member, day, self.side.day or day, settings, self.strict), edition)

    def shown_settings(self) -> dict[str, str]:
        found = (
            read_settings(self.settings_under(each), self.timeline, each, self.end, True) for each in self.editions
        )
        return {name: value for settings in found for name, value in settings.shown.items()}


def check_plans(*plans: Plan) -> None:
    """Raises what would stop every subject alike. The plans share their timeline, period and settings."""
    first = plans[0]
    timeline, last_day = first.timeline, max(plan.side.day or plan.end for plan in plans)
    if first.start > first.end:
        raise UsageError(f"The period ends on {first.end}, before it starts on {first.start}. Swap the dates.")
    editions = [edition for plan in plans for edition in plan.editions]
    timeline.require_overlays_apply(last_day)
    check_layout(first.layout, timeline, editions)
    for text, value in first.settings.items():
        # A setting holds on the days when its rule is in force. One that never is would be ignored without a word.
        named = ((settings_along(timeline, {text: value}, each), each) for each in editions)
        if not any(read_settings(setting, timeline, each, last_day, True).shown for setting, each in named):
            read_settings({text: value}, timeline, editions[-1], last_day)
    for edition in editions:
        for name in {timeline.manifest.subject, DATE, COMPLETE, HISTORY_COMPLETE} & {*first.figure_names(edition)}:
            message = f"A replay writes a column `{name}` of its own."
            raise rule_file_error([problem(edition.rules[name].name, message, "Rename the rule, or drop `public`.")])
        of_rows = first.sets_rows(edition)
        fixed = {text: value for text, value in first.settings_under(edition).items() if text not in of_rows}
        Run(Request(timeline, HeldTables(timeline, {}, {}), None, last_day, last_day, fixed, False), edition)
