"""Where a rule was read: a document, a place in it, and a link."""

from dataclasses import dataclass

from rulebook._rules.files.fields import listed
from rulebook._rules.manifest import Document
from rulebook._rules.rule import Rule
from rulebook._rules.timeline import Timeline
from rulebook._words import one_line


@dataclass(frozen=True)
class Source:
    document: str
    at: str
    # Where the document was published, if that is known.
    citation: str
    url: str | None
    # What the link opens, where that may not be the document itself.
    url_leads_to: str

    def __str__(self) -> str:
        return f"{self.document}{f' ({self.citation})' if self.citation else ''}, {self.at}"


def sources_of(timeline: Timeline, rule: Rule) -> tuple[Source, ...]:
    return tuple(_source(timeline, str(each["in"]), one_line(each["at"])) for each in listed(rule.keys, "sources"))


def _source(timeline: Timeline, name: str, at: str) -> Source:
    filing = next((each for each in timeline.changes if each.id == name), None)
    published = Document(name, filing.citation, filing.url, filing.url_leads_to) if filing else Document(name)
    read = timeline.manifest.documents.get(name, published)
    if read.url or not published.url:
        return Source(read.title, at, read.citation, read.url, read.url_leads_to)
    # The filing's link stands in. Its citation is that of the page linked to, and not of the text that was read.
    leads_to = ", ".join(filter(None, (published.url_leads_to or name, published.citation)))
    return Source(read.title, at, read.citation, published.url, leads_to)
