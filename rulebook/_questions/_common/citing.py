"""How a report says whose word a rule is, and where to read it."""

from collections.abc import Iterable, Sequence

from rulebook._output.blocks import Block, Detail, Link, titled
from rulebook._rules.sources import Source

STANDING = {"stated": "stated", "secondary": "known at second hand", "fitted": "fitted", "working": "our own working"}


def flag_of(status: str, is_parameter: bool) -> str:
    return f"{status} {'value' if is_parameter else 'reading'}" if status in ("assumed", "fitted") else ""


def source_details(sources: Sequence[Source], status: str) -> list[Detail]:
    """One line for each document. A passage is no authority for what we assume, so it is not called its source.

    A link may open another document than the one that was read, so links are left to `documents`, which says so.
    """
    places: dict[str, list[str]] = {}
    for each in sources:
        places.setdefault(each.document, []).append(each.at)
    label = "Related passage" if status == "assumed" else "Source"
    return [Detail(label, f"{document}, {'; '.join(at)}") for document, at in places.items()]


def documents(sources: Iterable[Source]) -> list[Block]:
    """Each once, with its citation and its link."""

    def entry(source: Source) -> Link:
        opens = f". The link opens {source.url_leads_to}" if source.url and source.url_leads_to else ""
        return Link(", ".join(filter(None, (source.document, source.citation))) + opens, source.url)

    return titled("Documents cited", list({each.document: entry(each) for each in sources}.values()))
