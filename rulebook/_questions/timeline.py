"""`timeline`, and `show` for one filing."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from functools import lru_cache
from typing import Unpack

from rulebook._output.blocks import Block, Heading, Link, Paragraph, Table, TableRow, titled
from rulebook._output.report import Report
from rulebook._questions._common.about import colophon
from rulebook._questions._common.declaring import question
from rulebook._questions._common.options import RuleOptions, open_rulebook
from rulebook._rules.amendment import Amendment, Provision
from rulebook._rules.files.fields import listed
from rulebook._rules.manifest import Manifest
from rulebook._rules.timeline import Timeline

__all__ = ["Filing", "History", "Provision", "timeline"]


@dataclass(frozen=True)
class Filing(Report):
    id: str
    title: str
    note: str
    filed: date | None
    approved: date | None
    release: str
    # None for an overlay that applies on every date.
    effective: date | None
    earliest: date | None
    latest: date | None
    window_is_open: bool
    date_status: str
    date_note: str
    overlay: bool
    added: tuple[str, ...]
    amended: tuple[str, ...]
    renamed: Mapping[str, str]
    repealed: tuple[str, ...]
    provisions: tuple[Provision, ...]
    citation: str = ""
    url: str | None = None
    url_leads_to: str = ""
    # Proposed, withdrawn or cancelled, and a sentence that says so. Both are empty for one that is in force.
    state: str = ""
    standing: str = ""
    # For a phase or a sunset, its filing.
    part_of: str | None = None
    # The filing's phases and its sunset, and what it does to other filings.
    later_steps: Mapping[str, date] = field(default_factory=dict)
    delays: Mapping[str, date] = field(default_factory=dict)
    cancels: tuple[str, ...] = ()
    builds_on: tuple[str, ...] = ()
    _manifest: Manifest | None = None

    @property
    def window(self) -> str:
        if self.window_is_open:
            return f"{self.earliest} or later"
        return f"{self.earliest} to {self.latest}" if self.earliest != self.latest else ""

    @property
    def ties(self) -> dict[str, str]:
        """How it bears on other changes."""
        return {
            "Part of": self.part_of or "",
            "Builds on": ", ".join(self.builds_on),
            "Later steps": ", ".join(f"{name} on {day}" for name, day in self.later_steps.items()),
            "Delays": ", ".join(f"{name} to {day}" for name, day in self.delays.items()),
            "Cancels": ", ".join(self.cancels),
        }

    def _blocks(self) -> list[Block]:
        facts = {
            "Filed": self.filed,
            "Approved": self.approved,
            "Release": self.release,
            "Published at": linked(self.citation and f"{self.citation}.", self.url, self.url_leads_to),
            "Effective": f"{self.effective} ({self.date_status}). {self.date_note}" if self.effective else "every date",
            "Go-live window": self.window,
            **self.ties,
            "Note": self.note,
            "Adds": ", ".join(self.added),
            "Amends": ", ".join(self.amended),
            "Renames": ", ".join(f"{old} to {new}" for old, new in self.renamed.items()),
            "Repeals": ", ".join(self.repealed),
        }
        provisions = [f"{each.text} ({', '.join(f'`{name}`' for name in each.rules)})" for each in self.provisions]
        return [
            Heading(f"{self.id}: {self.title}", 1),
            *([Paragraph(self.standing, is_lead=True)] if self.standing else []),
            fact_table(facts),
            *titled("Provisions, and the rules that encode them", provisions),
            *colophon(self._manifest),
        ]


def fact_table(facts: Mapping[str, object]) -> Table:
    rows = [TableRow((label, fact if isinstance(fact, str) else str(fact))) for label, fact in facts.items() if fact]
    return Table(("", ""), rows)


def linked(citation: str, url: str | None, leads_to: str) -> Link:
    return Link(f"{citation} The link opens {leads_to}.".strip() if url and leads_to else citation or url or "", url)


@dataclass(frozen=True)
class History(Report):
    title: str
    researched_through: date | None
    known_at: date | None
    filings: tuple[Filing, ...]
    not_encoded: Mapping[str, str]
    _manifest: Manifest | None = None

    def _blocks(self) -> list[Block]:
        rows = [
            TableRow((str(f.effective or "always"), f.date_status * bool(f.effective), f.window, _marked(f), f.title))
            for f in self.filings
        ]
        moves = [
            f"{f.id} moves {name} to {day}." for f in self.filings if not f.state for name, day in f.delays.items()
        ]
        published = [
            linked(f"{f.id}: {f.citation}.", f.url, f.url_leads_to)
            for f in self.filings
            if f.citation and not f.part_of
        ]
        known = f"As known on {self.known_at}. " if self.known_at else ""
        through = f"Researched through {self.researched_through}. " if self.researched_through else ""
        return [
            Heading(f"{self.title}: timeline", 1),
            Paragraph(f"{known}{through}Each change holds for the whole of the day shown."),
            Table(("Effective", "Date is", "Go-live window", "Filing", "Change"), rows),
            *titled("Not in force", list(dict.fromkeys(f.standing for f in self.filings if f.state))),
            *titled("Delays", moves),
            *titled("Where each was published", published),
            *titled("Known and not encoded", [f"{name}: {text}" for name, text in self.not_encoded.items()]),
            *colophon(self._manifest),
        ]


def _marked(filing: Filing) -> str:
    marks = ", ".join(filter(None, ("overlay" * filing.overlay, filing.state)))
    return f"{filing.id} ({marks})" if marks else filing.id


@lru_cache(maxsize=256)
def describe_filing(amendment: Amendment, timeline: Timeline | None = None) -> Filing:
    parts = timeline.parts_of(amendment) if timeline else ()
    dated = amendment.is_dated
    return Filing(
        id=amendment.id,
        title=amendment.title,
        note=amendment.note,
        filed=amendment.filed,
        approved=amendment.approved,
        release=amendment.release,
        effective=amendment.effective if dated else None,
        earliest=amendment.earliest if dated else None,
        latest=amendment.latest if dated else None,
        window_is_open=amendment.window_is_open,
        date_status=amendment.date_status,
        date_note=amendment.date_note,
        overlay=amendment.is_overlay,
        added=tuple(map(str, amendment.changes("add"))),
        amended=tuple(map(str, amendment.changes("amend"))),
        renamed={str(old): str(new) for old, new in amendment.changes("rename").items()},
        repealed=tuple(map(str, listed(amendment.tree, "repeal"))),
        provisions=amendment.provisions,
        citation=amendment.citation,
        url=amendment.url,
        url_leads_to=amendment.url_leads_to,
        state=amendment.state,
        standing=amendment.standing,
        part_of=amendment.filing if amendment.filing != amendment.id else None,
        later_steps={e.id: e.effective for e in parts if e.effective > amendment.effective and not e.cancelled_by},
        delays={str(name): timing["effective"] for name, timing in amendment.delays.items()},
        cancels=tuple(map(str, amendment.cancels)),
        builds_on=tuple(map(str, listed(amendment.tree, "builds_on"))),
        _manifest=timeline.manifest if timeline else None,
    )


def history(timeline: Timeline) -> History:
    manifest = timeline.manifest
    filings = tuple(describe_filing(each, timeline) for each in timeline.changes)
    return History(
        manifest.title, manifest.researched_through, timeline.known_at, filings, manifest.not_encoded, manifest
    )


@question("timeline")
def timeline(**options: Unpack[RuleOptions]) -> History:
    """Every change to the rules, with its dates."""
    return history(open_rulebook(options))
