"""What to replay: which days, under which rules, with which settings."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property

from interpreter.types import MONEY, Scalar
from rulebook._engine.address import Address
from rulebook._engine.lines import public_names
from rulebook._engine.period.feed_checks import check_layout
from rulebook._engine.period.outcome import COMPLETE, DATE, HISTORY_COMPLETE
from rulebook._engine.period.parcel import HeldTables
from rulebook._engine.renamed_settings import settings_along
from rulebook._engine.request import Request
from rulebook._engine.run import Run
from rulebook._engine.settings import read_settings
from rulebook._engine.sides import Side
from rulebook._errors import UsageError
from rulebook._rules.edition import Edition
from rulebook._rules.files.problems import rule_file_error
from rulebook._rules.files.yaml_tree import problem
from rulebook._rules.manifest import ReplayLayout
from rulebook._rules.tables.declarations import AS_OF
from rulebook._rules.timeline import Timeline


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
        return public_names(self.timeline.manifest, edition)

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
            read.update(*map(edition.program.reach, (*self.figure_names(edition), *map(edition.program.called, fed))))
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


def make_plans(
    timeline: Timeline, sides: Sequence[Side], start: date, end: date, settings: Mapping[str, object], strict: bool
) -> list[Plan]:
    """One for each side. Raises what would stop every subject alike."""
    plans = [Plan(timeline, side, start, end, settings, strict) for side in sides]
    first, last_day = plans[0], max(side.day or end for side in sides)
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
    return plans
