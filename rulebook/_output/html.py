"""Reports as pages, and the templates that other pages build on. Everything is escaped unless we built it."""

import re
from collections.abc import Mapping, Sequence
from functools import cache
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup, escape

from rulebook._output import charts
from rulebook._output.blocks import Block, Heading, settled, url_of
from rulebook._words import printable

_TEMPLATES = Path(__file__).parent / "templates"

_CODE = re.compile(r"`([^`\n]+)`")
# Dates and filing numbers, which should not break at their hyphens.
_UNBROKEN = re.compile(r"\b(?:[A-Z]+-){0,2}\d{4}(?:-\d+){1,2}\b")


def _clean(value: object) -> object:
    if type(value) is str and value.isprintable():
        return value
    if url := url_of(value):
        return Markup('<a href="{}" rel="noreferrer">{}</a>').format(url, printable(str(value)))
    return printable(value) if isinstance(value, str) and not isinstance(value, Markup) else value


def prose(text: str, links: Mapping[str, str] | None = None) -> Markup:
    """Text with its `names` set as code, and linked where they have a page."""
    if isinstance(text, Markup) or url_of(text):
        return Markup(_clean(text))
    pieces = []
    for number, piece in enumerate(_CODE.split(printable(str(text)))):
        if number % 2:
            code = Markup("<code>{}</code>").format(piece)
            pieces.append(
                Markup('<a href="{}">{}</a>').format(links[piece], code) if links and piece in links else code
            )
        else:
            pieces.append(Markup(_UNBROKEN.sub(r'<span class="whole">\g<0></span>', str(escape(piece)))))
    return Markup().join(pieces)


@cache
def templates(folders: tuple[Path, ...]) -> Environment:
    environment = Environment(
        loader=FileSystemLoader([*folders, _TEMPLATES]),
        autoescape=True,
        undefined=StrictUndefined,
        finalize=_clean,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
        auto_reload=False,
    )
    environment.filters |= {"prose": prose, "kind": lambda block: type(block).__name__}
    environment.globals |= {"bars": charts.bars, "plot": charts.plot, "trend_lines": charts.lines}
    return environment


def render(template: str, *folders: Path, **values: object) -> str:
    """`folders` hold the caller's own templates, which may use those that reports share."""
    return templates(folders).get_template(template).render(values)


def stylesheet() -> Markup:
    """For a page that must stand alone."""
    return Markup((_TEMPLATES / "style.css").read_text(encoding="utf-8"))


def report_page(blocks: Sequence[Block]) -> str:
    title = next(block.text for block in [*blocks, Heading("Report")] if isinstance(block, Heading))
    return render("report.html", title=title.replace("`", ""), blocks=settled(blocks, full=True), style=stylesheet())


def report_fragment(blocks: Sequence[Block], links: Mapping[str, str]) -> str:
    """For a page that is already open, where a deep tree starts folded."""
    return render("fragment.html", blocks=settled(blocks, full=True), links=links)
