"""`docs`: the documentation site, made from the rules alone."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Literal, Unpack

from rulebook._errors import UsageError
from rulebook._inputs.sources import PathLike
from rulebook._questions._common.declaring import Option, question
from rulebook._questions._common.options import RuleOptions, RulesDay, open_rulebook, optional_day
from rulebook._questions.docs.filing_diffs import FilingDiffs
from rulebook._questions.docs.folder import files_written_before, write_folder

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
    # The modules that write pages are slow to import, and the second process can be starting meanwhile.
    if format == "html":
        with _uncollected(), (diffs := FilingDiffs(timeline)).shared():
            from rulebook._questions.docs.pages import whole_site

            files = whole_site(timeline, diffs)
    else:
        from rulebook._questions.docs.wiki import wiki_files

        files = wiki_files(timeline, day)
    write_folder(folder, files)
    return folder / ("index.html" if format == "html" else "index.md")


@contextmanager
def _uncollected() -> Iterator[None]:
    """Nearly all that the site builds lives until it is done, so to look for garbage only costs time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if not gc.get_freeze_count():
            # This makes it all old, and so spares the next collection a walk through it.
            gc.freeze()
            gc.unfreeze()
        if was_enabled:
            gc.enable()
