"""`new`: the first files of a rulebook, or of a filing."""

import os
import re
from collections.abc import Iterator, Mapping
from contextlib import ExitStack
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import count
from pathlib import Path
from typing import Annotated, Literal

from rulebook._engine.values import DateLike, to_day
from rulebook._errors import UsageError
from rulebook._inputs.sources import PathLike
from rulebook._output.blocks import Block, Code, Paragraph
from rulebook._output.report import Report
from rulebook._questions._common.declaring import Option, question
from rulebook._questions._common.options import open_rulebook
from rulebook._rules.files.bundled import BUNDLED
from rulebook._rules.timeline import Timeline
from rulebook._words import FIRST_FEW, first_few, shell_word
from rulebook._writing import write_error

__all__ = ["NewFiles", "new"]

_TEMPLATES = Path(__file__).with_name("templates")
_PACKAGE = Path(__file__).resolve().parents[2]
_ID = re.compile(r"[A-Za-z0-9]([A-Za-z0-9._-]{0,78}[A-Za-z0-9])?")
# A rulebook's own files, and the devices of Windows.
_RESERVED = re.compile(r"rulebook|inputs|baseline|profile|(con|prn|aux|nul|com\d|lpt\d)(\..*)?", re.IGNORECASE)
_DAY = timedelta(1)


@dataclass(frozen=True)
class NewFiles(Report):
    files: tuple[str, ...]
    # What to run next. Each succeeds on the files as they were written.
    commands: tuple[str, ...]

    def _blocks(self) -> list[Block]:
        few = len(self.files) <= FIRST_FEW
        wrote = (
            " and ".join(self.files) if few else f"{len(self.files)} files in {os.path.commonpath(self.files) or '.'}"
        )
        return [Paragraph(f"Wrote {wrote}. Try them as they stand:"), Code("\n".join(self.commands))]


@question("new", is_local=True)
def new(
    kind: Annotated[Literal["rulebook", "amendment"], Option("`rulebook` or `amendment`.", is_argument=True)],
    name: Annotated[PathLike, Option("For a rulebook, a new or empty folder. For a filing, its id.", is_argument=True)],
    *,
    bundled: Annotated[bool, Option("Make the rulebook a copy of the bundled one, to add filings to.")] = False,
    rules: Annotated[
        PathLike | None, Option("Put the filing in this rulebook. Default: an overlay, in the current folder.", "DIR")
    ] = None,
    effective: Annotated[
        DateLike | None, Option("The filing's first day. Default: tomorrow, or after the last change.")
    ] = None,
) -> NewFiles:
    """Start a rulebook, or a proposed filing with its cases. It replaces nothing."""
    if kind == "amendment":
        if bundled:
            raise UsageError("--bundled is for `new rulebook`. With no --rules, a filing is an overlay on those rules.")
        return _amendment(str(name), None if rules is None else Path(rules), effective)
    if kind != "rulebook":
        raise UsageError(f"There is no new {kind!r}. Write `new rulebook DIR` or `new amendment ID`.")
    if rules is not None or effective is not None:
        raise UsageError("--rules and --effective are for `new amendment`. Leave them out.")
    return _rulebook(Path(name), BUNDLED if bundled else _TEMPLATES / "rulebook")


def _rulebook(folder: Path, model: Path) -> NewFiles:
    try:
        taken = [each.name for each in sorted(folder.iterdir()) if each.name[0] != "."] if folder.is_dir() else []
    except OSError as error:
        raise write_error(folder, error) from None
    if taken:
        raise UsageError(f"{folder} already has {first_few(taken)}. Give a new name, or an empty folder.")
    if other := _rulebook_that_reads(folder):
        raise UsageError(f"{folder} would be read as part of the rulebook in {other}. Give a folder outside it.")
    sources = sorted(path for path in model.rglob("[!.]*") if path.is_file())
    files = {folder / path.relative_to(model): path.read_bytes() for path in sources}
    day = str(open_rulebook({"rules": model}).last_date)
    commands = (["check", "--strict"], ["test", "--coverage"], ["evaluate", "sample", "--as-of", day])
    return _written(files, *([*words, "--rules", str(folder)] for words in commands))


def _amendment(id_: str, folder: Path | None, effective: DateLike | None) -> NewFiles:
    if not _ID.fullmatch(id_) or _RESERVED.fullmatch(id_):
        raise UsageError(
            f"{id_!r} cannot be a filing's id, which also names its files. Give one such as ABC-2026-001: up to 80 "
            "letters and digits, with any `-`, `_` or `.` between them, and no name that is kept for another file."
        )
    timeline = open_rulebook({"rules": folder})
    if other := next((each for each in timeline.changes if each.id.lower() == id_.lower()), None):
        raise UsageError(f"{other.path.name} is already {other.id}. Give another id, or edit that file.")
    if folder is None and (around := _rulebook_that_reads(Path())):
        raise UsageError(f"This folder is part of a rulebook. To add to it, give --rules {shell_word(str(around))}.")
    day = _first_day(timeline, effective)
    blanks = {"ID": id_, "DAY": str(day), "EVE": str(day - _DAY), "NAME": _free_name(timeline)}
    blanks |= _place_in_total(timeline, day)

    def filled(*templates: str) -> bytes:
        text = "".join((_TEMPLATES / f"{each}.yaml").read_text(encoding="utf-8") for each in templates)
        return re.sub(r"<([A-Z]+)>", lambda blank: blanks[blank[1]], text).encode()

    if folder is None:
        # An overlay is refused on a day before its own, so it can have no case on its eve.
        filing, cases, use = Path(f"{id_}.yaml"), Path(f"{id_}-cases.yaml"), ["--overlay", f"{id_}.yaml"]
    else:
        filing, cases = (folder / each / f"{id_}.yaml" for each in ("amendments", "cases"))
        use = ["--rules", str(folder)]
    files = {filing: filled("amendment"), cases: filled("cases", "eve") if folder else filled("cases")}
    return _written(files, ["check", *use], ["test", str(cases), *use], ["diff", id_, *use])


def _first_day(timeline: Timeline, given: DateLike | None) -> date:
    if given is None:
        return min(max(date.today(), timeline.last_date), date.max - _DAY) + _DAY
    if (day := to_day(given, "--effective")) <= (start := timeline.baseline.effective):
        raise UsageError(f"--effective {day} is not after the rulebook's baseline. Choose {start + _DAY} or later.")
    return day


def _place_in_total(timeline: Timeline, day: date) -> dict[str, str]:
    edition, manifest = timeline.on(day), timeline.manifest
    lines = {manifest.total, *manifest.lines} & {manifest.total, *edition.program.reach(manifest.total)}
    sums = [rule for name, rule in edition.rules.items() if rule.body == "sum_of_parts" and name in lines]
    # A charge on each row would need rows in its case.
    if not (whole := next((rule for rule in sums if not rule.level), None)):
        note = "To charge it, make it `part_of` a sum, or amend the formula of the total or of a line."
        return {"MARK": "  # as written. Remove this comment once a formula reads it.", "SUM": f"# {note}"}
    others = (rule for rule in sums if rule is not whole)
    choices = (
        f"# Or write `part_of: {each.name}`{f' with `per: {each.level}`' * bool(each.level)}." for each in others
    )
    return {
        "MARK": "",
        "SUM": "\n    ".join(
            ["# This puts it in the total, and on the statement.", f"part_of: {whole.name}", *choices]
        ),
    }


def _free_name(timeline: Timeline) -> str:
    taken = {*timeline.tables, *(name for each in timeline.changes for name in each.new_names)}
    stems = ("new" if number == 1 else f"new_{number}" for number in count(1))
    return next(stem for stem in stems if taken.isdisjoint([f"{stem}_charge", f"{stem}_rate"]))


def _rulebook_that_reads(folder: Path) -> Path | None:
    """One that would take a YAML file in this folder for its own."""
    place = Path(os.path.realpath(folder))
    owners = (each.parent for each in (place, *place.parents) if each.name in ("amendments", "cases"))
    return next((each for each in (place, *owners) if os.path.isfile(each / "rulebook.yaml")), None)


def _written(files: Mapping[Path, bytes], *commands: list[str]) -> NewFiles:
    for path in files:
        if Path(os.path.realpath(path)).is_relative_to(_PACKAGE):
            raise UsageError(
                f"{path} is inside the installed package, where an upgrade would remove it. Work in a folder of your "
                "own, on an overlay or on the copy that `rulebook new rulebook DIR --bundled` makes."
            )
        if os.path.lexists(path):
            raise UsageError(f"{path} is already there. Choose another name, or move it away.")
    # All or none: half of them would be a faulty rulebook, and stand in the way of a second try.
    with ExitStack() as undoing:
        for path, content in files.items():
            try:
                for folder in _missing_folders(path):
                    folder.mkdir()
                    undoing.callback(folder.rmdir)
                with path.open("xb") as file:
                    undoing.callback(path.unlink)
                    file.write(content)
            except OSError as error:
                raise write_error(path, error) from None
        undoing.pop_all()
    lines = (" ".join(map(shell_word, ["rulebook", *words])) for words in commands)
    return NewFiles(tuple(map(str, files)), tuple(lines))


def _missing_folders(path: Path) -> Iterator[Path]:
    return (folder for folder in reversed(path.parents) if not folder.exists())
