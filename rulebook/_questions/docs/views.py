"""A rule and an edition, arranged for reading."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cached_property
from pathlib import Path

from markupsafe import Markup

from interpreter.algebra.typeset import typeset
from interpreter.problems import Source
from interpreter.syntax import nodes
from interpreter.syntax.parser import parse
from rulebook._questions.show import RuleText, describe_rule
from rulebook._rules.amendment import Amendment
from rulebook._rules.edition import Edition
from rulebook._rules.timeline import Timeline

TEMPLATES = Path(__file__).parent / "templates"


@dataclass(frozen=True)
class RuleView:
    text: RuleText
    edition: Edition
    links: Mapping[str, str]
    # Typeset formulas, shared by all editions.
    _typeset: dict[Source, Markup]

    @property
    def is_leading(self) -> bool:
        return "section" in self.edition.rules[self.text.name].keys

    @property
    def entries(self) -> list[tuple[str, str]]:
        return list(self.edition.rules[self.text.name].entries.items())

    @property
    def math(self) -> Markup | None:
        definition = self.edition.program.definitions.get(self.text.name)
        return self._math(definition.formula) if definition else None

    @property
    def lets(self) -> list[tuple[str, Markup]]:
        return [(name, self._math(let)) for name, let in self.edition.program.definitions[self.text.name].lets.items()]

    def _math(self, source: Source) -> Markup:
        program = self.edition.program

        def link(node: nodes.Node) -> str | None:
            is_input = isinstance(node, nodes.Name) and node.name in program.inputs
            return self.links.get(program.references.get(node) or (node.span.text if is_input else ""))

        if source not in self._typeset:
            self._typeset[source] = Markup(typeset(parse(source), link))
        return self._typeset[source]


@dataclass(frozen=True)
class SectionView:
    number: str
    title: str
    rules: list[RuleView]


@dataclass(frozen=True)
class FilingLink:
    id: str
    address: str


@dataclass(frozen=True)
class EditionView:
    timeline: Timeline
    day: date
    links: Mapping[str, str]
    typeset: dict[Source, Markup]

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
    def latest_filings(self) -> list[FilingLink]:
        latest = max(each.effective for each in self.edition.applied)
        return [
            FilingLink(a.id, filing_address(self.timeline, a)) for a in self.edition.applied if a.effective == latest
        ]

    def rule(self, name: str) -> RuleView:
        return RuleView(
            describe_rule(self.timeline, self.edition, name, self.day), self.edition, self.links, self.typeset
        )

    @cached_property
    def sections(self) -> list[SectionView]:
        """In the order of their numbers. A rule that cites a section is followed by those that share it."""
        edition, grouped = self.edition, dict[str, list[str]]()
        position = {name: number for number, name in enumerate(edition.rules)}

        def lineage(name: str) -> list[int]:
            anchor = edition.rules[name].keys.text("section_of") if edition.section(name) else ""
            return [*(lineage(anchor) if anchor else ()), position[name]]

        for name in sorted(edition.rules, key=lineage):
            grouped.setdefault(edition.section(name), []).append(str(name))
        opening = edition.section(self.timeline.manifest.heading)
        return [
            SectionView(number or "No section", edition.rules[names[0]].title, list(map(self.rule, names)))
            for number, names in sorted(grouped.items(), key=lambda entry: _section_order(entry[0], opening))
        ]


def _section_order(section: str, opening: str) -> tuple[int, list[tuple[int, str]], str]:
    """The title's section first, then the numbered ones, then the rest. Roman numerals to VIII sort as letters do."""
    group = 0 if opening and section.startswith(opening) else 1 if re.match(r"[IVX\d]+\b", section) else 2
    steps = re.findall(r"\d+|[^\W\d]+", section.partition(",")[0])
    return group, [(int(step), "") if step.isdecimal() else (0, step) for step in steps], section


def filing_address(timeline: Timeline, filing: Amendment) -> str:
    """An id may hold any character, and two may differ only in those that a file name cannot."""
    safe = re.sub(r"[^A-Za-z0-9-]", "_", filing.id)[:60]
    return f"filings/{safe}{'' if safe == filing.id else f'_{timeline.amendments.index(filing)}'}.html"


def links_from(root: str, timeline: Timeline) -> dict[str, str]:
    """The page of each rule, input table and filing, from a page that is `root` below the top."""
    return {
        **{each.id: root + filing_address(timeline, each) for each in timeline.amendments},
        **{name: f"{root}inputs.html#{name}" for name in timeline.tables},
        **{name: f"{root}rules/{name}.html" for name in timeline.rule_names},
    }
