"""`docs`: the documentation site, made from the rules alone."""

from pathlib import Path
from typing import Annotated, Literal, Unpack

from rulebook._errors import UsageError
from rulebook._inputs.sources import PathLike
from rulebook._questions._common.declaring import Option, question
from rulebook._questions._common.options import RuleOptions, RulesDay, open_rulebook, optional_day
from rulebook._questions.docs.folder import files_written_before, write_folder
from rulebook._questions.docs.pages import site_files
from rulebook._questions.docs.wiki import wiki_files

__all__ = ["docs"]


@question("docs", is_local=True)
def docs(
    out: Annotated[PathLike, Option("A new or empty folder, or one that this command wrote.", is_argument=True)],
    *,
    format: Annotated[Literal["html", "markdown"], Option("A site of every date, or one date for a wiki.")] = "html",
    as_of: RulesDay = None,
    **options: Unpack[RuleOptions],
) -> Path:
    """Write the rulebook as a site that opens from disk, and give its first page."""
    if format not in ("html", "markdown"):
        raise UsageError(f"--format {format!r} is not html or markdown.")
    if as_of is not None and format == "html":
        raise UsageError("The site has every date. --as-of goes with --format markdown.")
    timeline, folder = open_rulebook(options), Path(out)
    files_written_before(folder)  # a refusal should not have to wait for the pages
    day = optional_day(as_of, "--as-of") or timeline.last_date
    write_folder(folder, dict(site_files(timeline)) if format == "html" else wiki_files(timeline, day))
    return folder / ("index.html" if format == "html" else "index.md")
