"""The register of what is assumed, and of what is not encoded."""

from datetime import date

from rulebook._output.blocks import Block, Heading, Paragraph, Table, TableRow, headed
from rulebook._questions.docs.rule_page import parameter_bounds, parameter_value
from rulebook._questions.timeline import describe_filing
from rulebook._rules.timeline import Timeline

_UNCONFIRMED = ("assumed", "secondary")


def register(timeline: Timeline, day: date | None = None) -> list[Block]:
    """For one day, or for all: then a rule has a row for each form in which it was ever assumed."""
    days = [day] if day else timeline.dates
    # For each row's cells, the editions in which it holds.
    spans: dict[tuple[str, ...], list[date]] = {}
    for each in days:
        for name, rule in timeline.on(each).rules.items():
            if rule.status in _UNCONFIRMED and rule.is_parameter:
                cells: tuple[str, ...] = (name, parameter_value(rule), parameter_bounds(rule), rule.basis or rule.text)
            elif rule.status in _UNCONFIRMED:
                cells = (name, rule.basis or rule.text)
            else:
                continue
            spans.setdefault((rule.status, *map(str, cells)), []).append(each)

    def table(status: str, headings: tuple[str, ...]) -> list[Block]:
        def period(held: list[date]) -> str:
            later = [first for first in timeline.dates if first > held[-1]]
            return f"{held[0]} until {later[0]}" if later else f"from {held[0]}"

        own = [(key[1:], held) for key, held in spans.items() if key[0] == status and len(key) == len(headings) + 1]
        rows = [TableRow(cells if day else (cells[0], period(held), *cells[1:])) for cells, held in sorted(own)]
        title = f"{status.capitalize()} {'values' if 'Value' in headings else 'formulas'}"
        return headed(title, Table(headings if day else (headings[0], "In force", *headings[1:]), rows), rows)

    filings = (describe_filing(each) for each in timeline.amendments if each.is_dated and each.date_status != "stated")
    dates = [TableRow((f.id, str(f.effective), f.date_status, f.window, f.date_note)) for f in filings]
    missing = [TableRow(entry) for entry in timeline.manifest.not_encoded.items()]
    shapes = (("Parameter", "Value", "Bounds", "Note"), ("Rule", "Note"))
    return [
        Heading("Assumptions" + (f" on {day}" if day else ""), 1),
        Paragraph("Everything that we did not read in a filing, an order or the rule text. Any value can be replaced."),
        *(block for status in _UNCONFIRMED for headings in shapes for block in table(status, headings)),
        *headed("Effective dates", Table(("Filing", "Date used", "Status", "Went live", "Note"), dates), dates),
        *headed("Known and not encoded", Table(("Filing", "What is missing"), missing), missing),
    ]
