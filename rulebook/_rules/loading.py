"""Reading a rulebook's folder, with any overlays, as it is known today or was known on an earlier date."""

from collections.abc import Callable, Sequence
from datetime import date
from functools import cache
from pathlib import Path
from typing import TypeVar

from interpreter.problems import LanguageError, Problem
from rulebook._errors import NotInForceError, UsageError
from rulebook._reads import drafts, note_read
from rulebook._rules.amendment import Amendment, Held, read_amendment, with_later_changes
from rulebook._rules.files.bundled import BUNDLED
from rulebook._rules.files.problems import rule_file_error
from rulebook._rules.files.schema import read_file
from rulebook._rules.files.yaml_tree import Origin, Text, problem
from rulebook._rules.manifest import read_manifest
from rulebook._rules.scheduling import View, schedule
from rulebook._rules.tables.declarations import ReadCells
from rulebook._rules.timeline import Timeline, Written

T = TypeVar("T")


def load(
    read_cells: ReadCells,
    folder: Path | None = None,
    overlays: Sequence[Path | Held] = (),
    known_at: date | None = None,
    include_filed: bool = False,
) -> Timeline:
    if include_filed and not known_at:
        raise UsageError("--include-filed needs --known-at, the date by which the changes were filed.")
    timeline = (
        _bundled(read_cells) if folder is None and not overlays else _load(folder or BUNDLED, overlays, read_cells)
    )
    note_read(*timeline.files)
    if known_at and known_at < (start := timeline.baseline.known_from):
        raise NotInForceError(f"--known-at {known_at} is before the rulebook's baseline. Choose {start} or later.")
    return timeline.seen(View(known_at, include_filed)) if known_at else timeline


@cache
def _bundled(read_cells: ReadCells) -> Timeline:
    return _load(BUNDLED, (), read_cells)


def _load(folder: Path, overlays: Sequence[Path | Held], read_cells: ReadCells) -> Timeline:
    timeline, problems = read_folder(folder, overlays, read_cells)
    if problems or not timeline:
        raise rule_file_error(problems)
    return timeline


def yaml_files(folder: Path) -> list[Path]:
    unsaved = (folder / path.relative_to(folder.resolve()) for path in drafts() if folder.resolve() in path.parents)
    found = (path for path in {*folder.rglob("*"), *unsaved} if path.suffix.lower() in (".yaml", ".yml"))
    return sorted(path for path in found if not path.name.startswith("."))


def read_folder(
    folder: Path, overlays: Sequence[Path | Held], read_cells: ReadCells
) -> tuple[Timeline | None, list[Problem]]:
    """As much of the rulebook as can be read, and the faults of the rest."""
    if not (folder / "rulebook.yaml").is_file():
        raise UsageError(f"{folder} has no rulebook.yaml. Give the folder that holds it, beside baseline.yaml.")
    problems: list[Problem] = []

    def attempt(read: Callable[..., T], *arguments: object) -> T | None:
        try:
            return read(*arguments)
        except LanguageError as error:
            problems.extend(error.problems)
            return None

    manifest = attempt(read_manifest, folder / "rulebook.yaml")
    inputs = attempt(read_file, folder / "inputs.yaml", "inputs")
    window = manifest.open_window_days if manifest else 0

    def read(file: Path | Held, is_overlay: bool = False) -> list[Amendment] | None:
        first = attempt(read_amendment, file, window, problems, is_overlay)
        return attempt(with_later_changes, first, window) if first else None

    baseline = read(folder / "baseline.yaml")
    filed = [read(path) for path in yaml_files(folder / "amendments")]
    on_top = [each for file in overlays for each in read(file, True) or ()]
    for stray in yaml_files(folder):
        if stray.parent == folder and stray.name not in ("rulebook.yaml", "inputs.yaml", "baseline.yaml"):
            whole_file = Text("", Origin(str(stray)))
            problems.append(problem(whole_file, "this file would never be read.", "Move it into `amendments/`."))
    # Without one amendment, every later use of what it adds would be a fault too, and would bury the cause.
    if not (manifest and inputs and baseline) or not all(filed):
        return None, problems
    for key in (key for key in baseline[0].tree if key in ("state", "phases", "sunset", "delay", "cancel")):
        return None, [*problems, problem(key, f"The baseline can have no `{key}`.", "Put it in an amendment.")]
    # A filing that is not in force is asked for by giving its file as an overlay.
    asked = {each.id for each in on_top}
    later = (each for file in filed for each in file or () if not (each.state and each.filing in asked))
    changes = _distinct([*baseline, *sorted(later, key=lambda each: each.rank), *on_top], problems)
    scheduled = schedule(changes, view := View().with_foundations(changes), problems)
    for each in (each for each in scheduled if not each.is_overlay and each.effective < baseline[0].effective):
        name = each.tree.text("filing")
        problems.append(problem(name, f"{name} takes effect before the baseline.", "Correct `effective`."))
    written = Written(changes, inputs, read_cells)
    tables = attempt(written.tables, view.asked)
    return None if tables is None else Timeline(folder, manifest, tables, written, scheduled, view), problems


def _distinct(changes: Sequence[Amendment], problems: list[Problem]) -> tuple[Amendment, ...]:
    first: dict[str, Amendment] = {}
    for each in changes:
        name = each.tree.text("filing")
        if (other := first.setdefault(each.id.lower(), each)) is not each:
            problems.append(problem(name, f"{other.path.name} is also `{name}`.", "Give each change its own id."))
    ids = {each.id for each in first.values()}
    return tuple(each for each in first.values() if each.filing in ids)
