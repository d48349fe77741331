"""`rulebook.yaml`: what a rulebook says about itself, and how its reports are laid out."""

from dataclasses import field
from datetime import date
from pathlib import Path

from interpreter import frozen
from rulebook._rules.files.fields import flag, listed, mapping, optional_date
from rulebook._rules.files.schema import read_file
from rulebook._rules.files.yaml_tree import Map, Text
from rulebook._rules.portfolio import Portfolio, Step, read_portfolio, read_step
from rulebook._words import one_line


@frozen
class Section:
    title: str
    level: Text | None
    where: Text
    optional: bool
    columns: Map
    # An amount and its threshold, to draw along the times in the first column.
    chart: tuple[Text, ...]


@frozen
class ListingLayout:
    title: str
    rows: Map
    sections: tuple[Section, ...]


@frozen
class Feed:
    """The rows that each replayed day adds to an input table."""

    table: Text
    level: Text | None
    # For each column, the rule or field that fills it; and for one that looks ahead, the last date that it reads.
    columns: Map
    known_after: Map


@frozen
class ReplayLayout:
    days: Text
    feeds: tuple[Feed, ...]


@frozen
class Words:
    authority: str = "the authority"
    document: str = "rulebook"
    total: str = "total"
    impact_note: str = ""
    set_note: str = (
        "is set for the statement only. Wherever this report applies that rule afresh, it has our own figure."
    )


@frozen
class Document:
    title: str
    citation: str = ""
    url: str | None = None
    url_leads_to: str = ""


@frozen
class Manifest:
    title: str
    heading: Text
    subject: str
    researched_through: date | None
    open_window_days: int
    caveat: str
    words: Words
    total: Text
    summed_level: Text | None
    lines: tuple[Text, ...]
    also: tuple[Text, ...]
    winners: tuple[Text, ...]
    listings: dict[str, ListingLayout]
    not_encoded: dict[str, str]
    replay: ReplayLayout | None = None
    # Those of `not_encoded` that came after `researched_through`.
    later_changes: tuple[str, ...] = ()
    also_called: dict[str, tuple[str, ...]] = field(default_factory=dict)
    documents: dict[str, Document] = field(default_factory=dict)
    version: str = ""
    provenance: str = ""
    sample_note: str = ""
    portfolio: Portfolio | None = None
    steps: tuple[Step, ...] = ()


def read_manifest(path: Path) -> Manifest:
    tree = read_file(path, "manifest")
    statement = mapping(tree, "statement")
    return Manifest(
        title=str(tree.text("title")),
        heading=tree.text("heading"),
        subject=str(tree.text("subject")),
        researched_through=optional_date(tree, "researched_through"),
        open_window_days=int(tree.text("open_window_days") or 0),
        caveat=one_line(tree.text("caveat")),
        words=Words(**_lines(mapping(tree, "words"))),
        documents={str(name): Document(**_lines(keys)) for name, keys in mapping(tree, "documents").items()},
        version=one_line(tree.text("version")),
        provenance=one_line(tree.text("provenance")),
        sample_note=one_line(tree.text("sample_note")),
        also_called={str(name): tuple(map(str, words)) for name, words in mapping(tree, "also_called").items()},
        total=statement.text("total"),
        summed_level=statement.text("per") or None,
        lines=listed(statement, "lines"),
        also=listed(statement, "also"),
        winners=listed(statement, "winners"),
        listings={str(name): _listing(layout) for name, layout in mapping(tree, "listings").items()},
        not_encoded={str(entry["id"]): one_line(entry["text"]) for entry in listed(tree, "not_encoded")},
        replay=_replay(mapping(tree, "replay")) if "replay" in tree else None,
        portfolio=read_portfolio(mapping(tree, "portfolio")) if "portfolio" in tree else None,
        steps=tuple(read_step(charge, keys) for charge, keys in mapping(tree, "steps").items()),
        later_changes=tuple(str(entry["id"]) for entry in listed(tree, "not_encoded") if flag(entry, "later")),
    )


def _lines(texts: Map) -> dict[str, str]:
    return {str(key): one_line(text) for key, text in texts.items()}


def _replay(layout: Map) -> ReplayLayout:
    feeds = (
        Feed(table, keys.text("per") or None, mapping(keys, "columns"), mapping(keys, "known_after"))
        for table, keys in mapping(layout, "feeds").items()
    )
    return ReplayLayout(layout.text("days"), tuple(feeds))


def _listing(layout: Map) -> ListingLayout:
    sections = (
        Section(
            str(s["title"]),
            s.text("per") or None,
            s.text("where"),
            flag(s, "optional"),
            mapping(s, "columns"),
            listed(s, "chart"),
        )
        for s in listed(layout, "sections")
    )
    return ListingLayout(str(layout.text("title")), mapping(layout, "rows"), tuple(sections))
