"""The documentation, on disk or served."""

from collections.abc import Sequence
from pathlib import Path
from typing import Literal, Unpack

from rulebook._api.options import RuleOptions, open_rulebook
from rulebook._errors import UsageError
from rulebook._inputs.dataset import PathLike
from rulebook._run.values import DateLike, to_day
from rulebook._site.folder import files_written_before, write_folder
from rulebook._site.pages import site_files
from rulebook._site.wiki import wiki_files

__all__ = ["docs", "serve"]


def docs(
    out: PathLike,
    *,
    format: Literal["html", "markdown"] = "html",
    as_of: DateLike | None = None,
    **options: Unpack[RuleOptions],
) -> Path:
    """Writes the site, or with "markdown" one edition for a wiki, and returns the page to open first."""
    if format not in ("html", "markdown"):
        raise UsageError(f"--format {format!r} is not html or markdown.")
    if as_of is not None and format == "html":
        raise UsageError("The site has every date. --as-of goes with --format markdown.")
    timeline, folder = open_rulebook(options), Path(out)
    files_written_before(folder)  # a refusal should not have to wait for the pages
    day = timeline.last_date if as_of is None else to_day(as_of, "--as-of")
    write_folder(folder, site_files(timeline) if format == "html" else wiki_files(timeline, day))
    return folder / ("index.html" if format == "html" else "index.md")


def serve(
    *,
    host: str = "127.0.0.1",
    port: int = 8015,
    allow_host: Sequence[str] = (),
    max_upload_mb: int = 100,
    **options: Unpack[RuleOptions],
) -> None:
    """Serves the site, with a page and a JSON API that evaluate, until interrupted. It needs the `serve` extra."""
    try:
        import fastapi  # noqa: F401
        import python_multipart  # noqa: F401
        import uvicorn  # noqa: F401
    except ImportError:
        raise UsageError('`serve` needs its extra. In the checkout, run: pip install ".[serve]"') from None
    from rulebook._server.listening import listen

    listen(options, host, port, allow_host, max_upload_mb)
