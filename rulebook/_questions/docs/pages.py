"""Every file of the site, by its path. The same rules always give the same bytes."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from pathlib import Path

from markupsafe import Markup

from interpreter.problems import Source
from rulebook._output.blocks import settled
from rulebook._output.html import render, stylesheet
from rulebook._questions.diff import of_filing
from rulebook._questions.docs import scripts
from rulebook._questions.docs.dependencies import overviews
from rulebook._questions.docs.register import register
from rulebook._questions.docs.rule_page import rule_page_values
from rulebook._questions.docs.views import TEMPLATES, EditionView, filing_address, links_from
from rulebook._questions.show import describe_input
from rulebook._questions.test.case_files import read_cases
from rulebook._questions.timeline import describe_filing
from rulebook._rules.files.problems import reported
from rulebook._rules.loading import yaml_files
from rulebook._rules.manifest import Words
from rulebook._rules.tables.declarations import DATE_COLUMN, TableSpec
from rulebook._rules.timeline import Timeline

_STATIC = Path(__file__).parent / "static"
_DATED = {
    "same_day": "The rows of the as-of date are taken.",
    "latest": "The last row on or before the as-of date is taken.",
    "earlier": "Only rows before the as-of date are taken.",
}


@dataclass(frozen=True)
class Site:
    """What the frame of every page shows."""

    title: str
    researched_through: date | None
    known_at: date | None
    overlays: list[str]
    last_date: date
    menu: list[tuple[str, str]]
    words: Words


def site_files(timeline: Timeline, first_in_menu: Sequence[tuple[str, str]] = ()) -> dict[str, str]:
    site, files = frame(timeline, first_in_menu), dict[str, str]()
    top, inner = links_from("", timeline), links_from("../", timeline)

    def page(path: str, template: str, current: str = "", **values: object) -> None:
        root = "../" * path.count("/")
        files[path] = render(
            template, TEMPLATES, site=site, root=root, links=inner if root else top, current=current, **values
        )

    typeset: dict[Source, Markup] = {}
    views = [EditionView(timeline, day, inner, typeset) for day in timeline.dates]
    for view in views:
        page(f"editions/{view.day}.html", "edition.html", site.words.document.capitalize(), view=view)
        page(
            f"graphs/{view.day}.html",
            "graph.html",
            "Dependencies",
            view=view,
            drawings=overviews(view.edition, timeline.manifest),
        )

    changes, filings = {}, []
    for filing in timeline.amendments:
        facts, address = describe_filing(filing), filing_address(timeline, filing)
        blocks, edition = facts._blocks()[:2], f"editions/{max(filing.effective, timeline.dates[0])}.html"
        if filing is not timeline.baseline:
            diff = of_filing(timeline, filing)
            changes[filing.id] = diff.changes
            blocks += settled(diff._blocks(), full=True)[1:]
        page(address, "blocks_page.html", "Timeline", blocks=blocks, edition=edition)
        filings.append({"id": filing.id, "facts": facts, "address": address, "edition": edition})

    with reported():
        cases = [case for path in yaml_files(timeline.folder / "cases") for case in read_cases(path)]
    last_views = {name: view for view in views for name in view.edition.rules}
    for name, view in last_views.items():
        page(f"rules/{name}.html", "rule.html", "", **rule_page_values(view, str(name), changes, cases))

    notes = {name: _selection_note(table, timeline.manifest.subject) for name, table in timeline.tables.items()}
    page("index.html", "index.html", "Timeline", filings=filings)
    page("assumptions.html", "blocks_page.html", "Assumptions", blocks=register(timeline), edition=None)
    page(
        "inputs.html", "inputs.html", "Inputs", inputs=list(map(describe_input, timeline.tables.values())), notes=notes
    )
    page("compare.html", "compare.html", "Compare", first=timeline.dates[-2:][0])
    page("search.html", "search.html")
    return files | {
        **{f"static/{path.name}": path.read_text(encoding="utf-8") for path in sorted(_STATIC.iterdir())},
        "static/style.css": str(stylesheet()),
        "static/editions.js": scripts.editions_script(timeline),
        "static/changes.js": scripts.changes_script(timeline, top),
        "static/index.js": scripts.index_script(timeline, (v.rule(str(n)).text for n, v in last_views.items()), top),
    }


def frame(timeline: Timeline, first_in_menu: Sequence[tuple[str, str]]) -> Site:
    manifest, last = timeline.manifest, timeline.dates[-1]
    menu = [
        *first_in_menu,
        ("Timeline", "index.html"),
        (manifest.words.document.capitalize(), f"editions/{last}.html"),
        ("Compare", "compare.html"),
        ("Dependencies", f"graphs/{last}.html"),
        ("Assumptions", "assumptions.html"),
        ("Inputs", "inputs.html"),
    ]
    overlays = [each.id for each in timeline.overlays]
    return Site(manifest.title, manifest.researched_through, timeline.known_at, overlays, last, menu, manifest.words)


def _selection_note(table: TableSpec, subject: str) -> str:
    optional = [] if table.is_shared else [f"`{subject}`"]
    optional += [f"`{DATE_COLUMN}`"] if table.dates and DATE_COLUMN not in table.columns else []
    sentences = [
        f"It may also have a column for {' and for '.join(optional)}." if optional else "",
        _DATED.get(table.dates, ""),
    ]
    sentences += [f"Its columns may stand in `{table.may_stand_in}` instead."] if table.may_stand_in else []
    return " ".join(filter(None, sentences))
