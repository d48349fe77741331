"""A rule and an edition, arranged for reading."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from functools import cached_property, lru_cache
from itertools import groupby
from pathlib import Path
from typing import Generic, TypeVar

from markupsafe import Markup

from interpreter.algebra.typeset import typeset
from interpreter.definitions import Check
from interpreter.problems import Source
from interpreter.syntax.parser import parse
from rulebook._engine.go_live import window_words
from rulebook._questions.diff.versions import kept_words
from rulebook._rules import sources
from rulebook._rules.amendment import Amendment
from rulebook._rules.edition import Edition
from rulebook._rules.in_words import partial_fit, speller, title_of, wording
from rulebook._rules.rule import Rule
from rulebook._rules.timeline import Timeline

TEMPLATES = Path(__file__).parent / "templates"
T = TypeVar("T")


@dataclass(frozen=True)
class Span(Generic[T]):
    """Editions in a row, through which something stays the same. `until` is the first day on which it does not."""

    first: date
    until: date | None
    value: T

    @property
    def last(self) -> date | None:
        return self.until and self.until - timedelta(1)

    def holds(self, day: date) -> bool:
        return self.first <= day and (self.until is None or day < self.until)

    def __str__(self) -> str:
        return f"from {self.first}" + (f" to {self.last}" if self.until else "")


def spans(timeline: Timeline, value_in: Callable[[Edition], T]) -> list[Span[T]]:
    starts = [(next(days), value) for value, days in groupby(timeline.dates, lambda day: value_in(timeline.on(day)))]
    ends = [*(day for day, _ in starts[1:]), None]
    return [Span(first, until, value) for (first, value), until in zip(starts, ends, strict=True)]


@dataclass(frozen=True)
class Formula:
    # The `let` that it defines, if it is not the rule's own.
    let: str
    typeset: Markup
    # The same as text, which can wrap where the page is too narrow for mathematics.
    written: str


@dataclass(frozen=True)
class RuleView:
    """Two are equal if they read the same, whatever their editions."""

    rule: Rule
    section: str
    words: str
    timeline: Timeline = field(compare=False)
    edition: Edition = field(compare=False)

    @property
    def name(self) -> str:
        return str(self.rule.name)

    @property
    def title(self) -> str:
        return title_of(self.timeline, self.rule)

    @property
    def is_working(self) -> bool:
        return self.rule.has("working")

    @cached_property
    def sources(self) -> list[sources.Source]:
        """One for each document, with all the places in it."""
        places: dict[sources.Source, list[str]] = {}
        for each in sources.sources_of(self.timeline, self.rule):
            places.setdefault(replace(each, at=""), []).append(each.at)
        return [replace(document, at="; ".join(at)) for document, at in places.items()]

    @property
    def source_label(self) -> str:
        """A passage is no authority for what we assume."""
        return "Related passage" if self.rule.status in ("assumed", "fitted") else "Source"

    @property
    def also_called(self) -> tuple[str, ...]:
        return self.timeline.manifest.also_called.get(self.name, ())

    @cached_property
    def grid(self) -> list[list[str]]:
        """A table of bands, with its headings first."""
        return self.rule.bands.grid(self.rule.entries, speller(self.timeline)) if self.rule.bands else []

    @property
    def values(self) -> dict[str, str]:
        """A parameter's entries by their labels. A lone value has none."""
        if self.grid:
            (_, _, *columns), *rows = self.grid
            return {f"{row[0]} ({row[1]})": ", ".join(map("{} {}".format, columns, row[2:])) for row in rows}
        entries = {speller(self.timeline)(key): str(value) for key, value in self.rule.entries.items()}
        return entries or {"": self.words.removesuffix(".")}

    @cached_property
    def value(self) -> str:
        return "; ".join(f"{label}: {value}" if label else value for label, value in self.values.items())

    @cached_property
    def bounds(self) -> str:
        def limit(check: Check) -> str:
            words = wording(self.timeline, self.edition, self.name, with_values=False)
            return f"Limit: {words.sentences(parse(check.condition), as_clause=True)}"

        limits = map(limit, self.rule.requires if self.rule.is_parameter else ())
        fixed = "Fixed by the rule text." * self.rule.has("fixed")
        return " ".join(filter(None, (partial_fit(self.timeline, self.rule), *limits, fixed)))

    @property
    def uses(self) -> dict[str, str]:
        """The title of each rule and table that it reads."""
        rules, timeline = self.edition.rules, self.timeline
        used = (n for n in sorted(self.edition.program.uses.get(self.name, ())) if n in rules or n in timeline.tables)
        return {name: title_of(timeline, rules[name]) if name in rules else f"The {name} table" for name in used}

    @property
    def formulas(self) -> list[Formula]:
        """They hold no links, which a screen reader could not reach inside mathematics."""
        definition = self.edition.program.definitions.get(self.name)
        texts = {"": definition.formula, **definition.lets} if definition else {}
        return [Formula(let, _typeset(source), source.text.strip()) for let, source in texts.items()]


@lru_cache(maxsize=2048)
def _typeset(source: Source) -> Markup:
    return Markup(typeset(parse(source)))


@lru_cache(maxsize=16384)
def rule_view(timeline: Timeline, edition: Edition, name: str) -> RuleView:
    words = kept_words(timeline, edition, name, with_values=True)
    return RuleView(edition.rules[name], edition.section(name), words, timeline, edition)


@lru_cache(maxsize=16384)
def lineage(edition: Edition, name: str) -> list[str]:
    """From the rule that cites a section, down through those that share it, to this one."""
    anchor = edition.rules[name].keys.text("section_of") if edition.section(name) else ""
    return [*(lineage(edition, anchor) if anchor else ()), str(name)]


@dataclass(frozen=True)
class SectionView:
    number: str
    title: str
    # The rule that the title is taken from, the terms that go with it, and our own working.
    lead: RuleView | None
    terms: list[RuleView]
    working: list[RuleView]


@dataclass(frozen=True)
class EditionView:
    timeline: Timeline
    day: date

    @property
    def edition(self) -> Edition:
        return self.timeline.on(self.day)

    @property
    def title(self) -> str:
        heading = self.edition.rules.get(self.timeline.manifest.heading)
        return heading.title if heading else self.timeline.manifest.title

    @property
    def previous(self) -> date | None:
        return max((day for day in self.timeline.dates if day < self.day), default=None)

    @property
    def next(self) -> date | None:
        return min((day for day in self.timeline.dates if day > self.day), default=None)

    @property
    def until(self) -> date | None:
        return self.next and self.next - timedelta(1)

    @property
    def latest_filings(self) -> list[str]:
        latest = max(each.effective for each in self.edition.applied)
        return [each.id for each in self.edition.applied if each.effective == latest]

    @cached_property
    def sections(self) -> list[SectionView]:
        """Each rule that cites a section has a heading of its own, since unrelated rules may cite the same one."""
        edition, families = self.edition, dict[str, list[RuleView]]()
        position = {name: number for number, name in enumerate(edition.rules)}
        for line in sorted((lineage(edition, name) for name in edition.rules), key=lambda n: [position[x] for x in n]):
            head = line[0] if edition.section(line[0]) else ""
            families.setdefault(head, []).append(rule_view(self.timeline, edition, line[-1]))
        opening = edition.section(self.timeline.manifest.heading)
        others, sections = families.pop("", []), []
        for rules in sorted(families.values(), key=lambda rules: _section_order(rules[0].section, opening)):
            if all(each.is_working for each in rules):
                others += rules
            else:
                sections.append(_section(rules[0].section, rules[0].title, rules))
        return [*sections, *([_section("", "Other rules", others)] if others else [])]


def _section(number: str, title: str, rules: list[RuleView]) -> SectionView:
    lead = rules[0] if number and not rules[0].is_working else None
    terms = [each for each in rules if each is not lead and not each.is_working]
    return SectionView(number, title, lead, terms, [each for each in rules if each.is_working])


def _section_order(section: str, opening: str) -> tuple[int, list[tuple[int, str]], str]:
    """The title's section first, then the numbered ones, then the rest. Roman numerals to VIII sort as letters do."""
    group = 0 if opening and section.startswith(opening) else 1 if re.match(r"[IVX\d]+\b", section) else 2
    steps = re.findall(r"\d+|[^\W\d]+", section.partition(",")[0])
    return group, [(int(step), "") if step.isdecimal() else (0, step) for step in steps], section


def filing_address(timeline: Timeline, filing: Amendment) -> str:
    """An id may hold any character, and two may differ only in those that a file name cannot."""
    safe = re.sub(r"[^A-Za-z0-9-]", "_", filing.id)[:60]
    return f"filings/{safe}{'' if safe == filing.id else f'_{timeline.changes.index(filing)}'}.html"


def links_from(root: str, timeline: Timeline) -> dict[str, str]:
    """The page of each rule, input table and filing, from a page that is `root` below the top."""
    return {
        **{each.id: root + filing_address(timeline, each) for each in timeline.changes},
        **{name: f"{root}inputs.html#{name}" for name in timeline.tables},
        **{name: f"{root}rules/{name}.html" for name in timeline.rule_names},
    }


def doubt_words(filing: Amendment) -> str:
    return f"{window_words(filing)} We take it to be {filing.effective}. The change: {filing.title.rstrip('.')}."


def imprint(timeline: Timeline) -> str:
    """What every page says of the rules as a whole."""
    manifest, overlays = timeline.manifest, ", ".join(each.id for each in timeline.overlays)
    sentences = (
        manifest.provenance,
        manifest.version and f"Version {manifest.version} of the rules.",
        manifest.researched_through and f"Researched through {manifest.researched_through}.",
        timeline.known_at and f"As known on {timeline.known_at}.",
        *timeline.not_in_force(date.max),
        overlays and f"With the overlay {overlays}.",
        "Descriptions are in our own words, and the rule text governs.",
    )
    return " ".join(str(each) for each in sentences if each)
