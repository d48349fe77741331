"""Every file of the site, by its path. The same rules always give the same bytes."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import cache, partial
from pathlib import Path
from threading import Lock

from markupsafe import Markup

from rulebook._errors import RuleFileError
from rulebook._output.blocks import Paragraph, settled
from rulebook._output.html import render, stylesheet
from rulebook._questions.docs import scripts
from rulebook._questions.docs.dependencies import overviews
from rulebook._questions.docs.filing_diffs import FilingDiffs, NotYet
from rulebook._questions.docs.register import labels, register
from rulebook._questions.docs.rule_page import rule_page_values
from rulebook._questions.docs.time_charts import go_live_chart
from rulebook._questions.docs.views import (
    TEMPLATES,
    EditionView,
    RuleView,
    filing_address,
    imprint,
    links_from,
)
from rulebook._questions.show import describe_input
from rulebook._questions.test.case_files import Case, read_cases
from rulebook._questions.timeline import describe_filing
from rulebook._rules.amendment import Amendment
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
    imprint: str
    last_date: date
    menu: list[tuple[str, str]]
    words: Words
    has_fit: bool


class Files(Mapping[str, str]):
    """Each is made when it is first read, so that a server need not wait for pages that nobody opens."""

    def __init__(self, makers: Mapping[str, Callable[[], str]]) -> None:
        self._makers, self._made, self._lock = makers, dict[str, str](), Lock()

    def __getitem__(self, path: str) -> str:
        if path not in self._made:
            with self._lock:
                self._made[path] = self._made.get(path) or self._makers[path]()
        return self._made[path]

    def __iter__(self) -> Iterator[str]:
        return iter(self._makers)

    def __len__(self) -> int:
        return len(self._makers)

    def __or__(self, finished: Mapping[str, str]) -> "Files":
        return Files({**self._makers, **{path: partial(str, text) for path, text in finished.items()}})


def whole_site(timeline: Timeline, diffs: FilingDiffs) -> dict[str, str]:
    """A page is put off while the second process has a diff that it needs."""
    files = site_files(timeline, diffs=diffs)
    awaited: dict[str, Amendment] = dict.fromkeys(files, timeline.baseline)
    while awaited:
        if not (ready := [path for path, filing in awaited.items() if diffs.is_ready(filing)]):
            diffs.hasten()
        for path in ready:
            try:
                _ = files[path], awaited.pop(path)
            except NotYet as delay:
                awaited[path] = delay.filing
    return dict(files)


def site_files(
    timeline: Timeline, first_in_menu: Sequence[tuple[str, str]] = (), diffs: FilingDiffs | None = None
) -> Files:
    site, makers = frame(timeline, first_in_menu), dict[str, Callable[[], str]]()
    top, inner = links_from("", timeline), links_from("../", timeline)
    # Faults in the rules or the cases are heard of now, and not when a page is opened.
    names = dict.fromkeys(str(name) for day in timeline.dates for name in timeline.on(day).rules)
    for day in timeline.dates:
        _ = timeline.on(day).program
    cases = defaultdict[str, list[Case]](list)
    with reported():
        for case in (case for path in yaml_files(timeline.folder / "cases") for case in read_cases(path)):
            for name in {text.partition("[")[0] for text in case.expect}:
                cases[name].append(case)
    diff_of = diffs or FilingDiffs(timeline)

    def page(path: str, template: str, current: str, values: Callable[[], Mapping[str, object]] = dict) -> None:
        root = "../" * path.count("/")
        shared = {"site": site, "root": root, "links": inner if root else top, "current": current}
        makers[path] = lambda: render(template, TEMPLATES, **{**shared, **values()})

    @cache
    def article(view: RuleView, is_lead: bool) -> Markup:
        """Most rules read the same in most editions."""
        return Markup(render("article.html", TEMPLATES, view=view, is_lead=is_lead, links=inner))

    def graph(view: EditionView) -> dict[str, object]:
        return {"view": view, "drawings": overviews(timeline, view.edition)}

    def filing(amendment: Amendment) -> dict[str, object]:
        try:
            # The page and its imprint say what is not in force.
            found = None if amendment is timeline.baseline else replace(diff_of(amendment), warnings=())
            blocks = settled(found._blocks(), full=True)[1:] if found else []
        except RuleFileError:
            if amendment in timeline.amendments:
                raise
            blocks = [Paragraph("It does not fit the rules as they stand on its date, so its changes are not shown.")]
        day = max(timeline.day_of(amendment), timeline.dates[0])
        return {"facts": describe_filing(amendment, timeline), "day": day, "blocks": blocks}

    def index() -> dict[str, object]:
        return {"filings": list(map(describe_filing, timeline.changes)), "chart": go_live_chart(timeline)}

    def assumptions() -> dict[str, object]:
        titles = {label: top[name] for name, label in labels(timeline).items()}
        return {"blocks": register(timeline), "links": top | titles}

    def inputs() -> dict[str, object]:
        notes = {name: _selection_note(table, timeline.manifest.subject) for name, table in timeline.tables.items()}
        return {"inputs": list(map(describe_input, timeline.tables.values())), "notes": notes}

    for day in timeline.dates:
        view, document = EditionView(timeline, day), site.words.document.capitalize()
        page(f"editions/{day}.html", "edition.html", document, partial(dict, view=view, article=article))
        page(f"graphs/{day}.html", "graph.html", "Dependencies", partial(graph, view))
    for amendment in timeline.changes:
        page(filing_address(timeline, amendment), "filing.html", "Timeline", partial(filing, amendment))
    for name in names:
        page(f"rules/{name}.html", "rule.html", "", partial(rule_page_values, timeline, name, diff_of, cases[name]))
    page("index.html", "index.html", "Timeline", index)
    page("assumptions.html", "assumptions.html", "Assumptions", assumptions)
    page("inputs.html", "inputs.html", "Inputs", inputs)
    page("compare.html", "compare.html", "Compare", partial(dict, first=timeline.dates[-2:][0]))
    page("search.html", "search.html", "")
    return Files(
        {
            **makers,
            **{f"static/{path.name}": partial(path.read_text, "utf-8") for path in sorted(_STATIC.iterdir())},
            "static/style.css": lambda: str(stylesheet()),
            "static/editions.js": partial(scripts.editions_script, timeline),
            "static/changes.js": partial(scripts.changes_script, timeline, top),
            "static/index.js": partial(scripts.index_script, timeline, names, top),
        }
    )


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
    statuses = {rule.status for day in timeline.dates for rule in timeline.on(day).rules.values()}
    has_fit = "fitted" in statuses | {each.date_status for each in timeline.amendments}
    return Site(manifest.title, imprint(timeline), last, menu, manifest.words, has_fit)


def _selection_note(table: TableSpec, subject: str) -> str:
    optional = [] if table.is_shared else [f"`{subject}`"]
    optional += [f"`{DATE_COLUMN}`"] if table.dates and DATE_COLUMN not in table.columns else []
    sentences = [
        f"It may also have a column for {' and for '.join(optional)}." if optional else "",
        _DATED.get(table.dates, ""),
    ]
    sentences += [f"Its columns may stand in `{table.may_stand_in}` instead."] if table.may_stand_in else []
    return " ".join(filter(None, sentences))
