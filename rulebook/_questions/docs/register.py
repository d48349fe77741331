"""The register of what is assumed, and of what is not encoded."""

from collections import Counter
from datetime import date
from functools import partial

from rulebook._output.blocks import Block, Heading, Paragraph, Table, TableRow, headed
from rulebook._questions.docs.views import rule_view, spans
from rulebook._questions.timeline import describe_filing
from rulebook._rules.edition import Edition
from rulebook._rules.in_words import title_of
from rulebook._rules.timeline import Timeline

_UNCONFIRMED = ("assumed", "fitted", "secondary")


def labels(timeline: Timeline) -> dict[str, str]:
    """Each rule's last title, with its name if another rule has the same."""
    titles = {name: title_of(timeline, rule) for day in timeline.dates for name, rule in timeline.on(day).rules.items()}
    counts = Counter(titles.values())
    return {str(name): title if counts[title] == 1 else f"{title} ({name})" for name, title in titles.items()}


def register(timeline: Timeline, day: date | None = None) -> list[Block]:
    """For one day, or for all: then a rule has a row for each form in which it was ever assumed."""

    def entry(name: str, edition: Edition) -> tuple[str, ...]:
        if not (rule := edition.rules.get(name)) or rule.status not in _UNCONFIRMED:
            return ()
        view = rule_view(timeline, edition, name)
        cited = (f"{view.source_label}: {source}." for source in view.sources)
        note = " ".join(filter(None, (rule.basis or rule.text, view.bounds, *cited)))
        return (rule.status, view.value, note) if rule.is_parameter else (rule.status, note)

    entries = [
        (label, span)
        for name, label in sorted(labels(timeline).items(), key=lambda pair: pair[1].casefold())
        for span in spans(timeline, partial(entry, name))
        if span.value and (day is None or span.holds(day))
    ]

    def table(status: str, headings: tuple[str, ...]) -> list[Block]:
        own = [(label, span) for label, span in entries if span.value[0] == status and len(span.value) == len(headings)]
        rows = [TableRow((label, str(span), *span.value[1:])) for label, span in own]
        title = f"{status.capitalize()} {'values' if 'Value' in headings else 'formulas'}"
        return headed(title, Table((headings[0], "In force", *headings[1:]), rows), rows)

    filings = (describe_filing(each) for each in timeline.amendments if each.is_dated and each.date_status != "stated")
    dates = [TableRow((f.id, str(f.effective), f.date_status, f.window, f.date_note)) for f in filings]
    missing = [TableRow(entry) for entry in timeline.manifest.not_encoded.items()]
    shapes = (("Parameter", "Value", "Note"), ("Rule", "Note"))
    return [
        Heading("Assumptions" + (f" on {day}" if day else ""), 1),
        Paragraph("Everything that we did not read in a filing, an order or the rule text. Any value can be replaced."),
        *(block for status in _UNCONFIRMED for headings in shapes for block in table(status, headings)),
        *headed("Effective dates", Table(("Filing", "Date used", "Status", "Went live", "Note"), dates), dates),
        *headed("Known and not encoded", Table(("Filing", "What is missing"), missing), missing),
    ]
