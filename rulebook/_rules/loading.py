"""Reading a rulebook's folder, with any overlays, as it is known today or was known on an earlier date."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import date
from functools import cache
from pathlib import Path
from typing import TypeVar

from interpreter.problems import LanguageError, Problem, did_you_mean
from rulebook._errors import NotInForceError, UsageError
from rulebook._reads import drafts, note_read
from rulebook._rules.amendment import Amendment, read_amendment
from rulebook._rules.files.bundled import BUNDLED
from rulebook._rules.files.fields import mapping
from rulebook._rules.files.problems import rule_file_error
from rulebook._rules.files.schema import read_file, to_date
from rulebook._rules.files.yaml_tree import Origin, Text, problem
from rulebook._rules.manifest import read_manifest
from rulebook._rules.tables.declarations import ReadCells, declare_tables
from rulebook._rules.timeline import Timeline

T = TypeVar("T")


def load(
    read_cells: ReadCells,
    folder: Path | None = None,
    overlays: Sequence[Path] = (),
    known_at: date | None = None,
    include_filed: bool = False,
) -> Timeline:
    if include_filed and not known_at:
        raise UsageError("--include-filed needs --known-at, the date by which the changes were filed.")
    timeline = (
        _bundled(read_cells) if folder is None and not overlays else _load(folder or BUNDLED, overlays, read_cells)
    )
    note_read(*timeline.files)
    return _as_known(timeline, known_at, include_filed) if known_at else timeline


@cache
def _bundled(read_cells: ReadCells) -> Timeline:
    return _load(BUNDLED, (), read_cells)


def _load(folder: Path, overlays: Sequence[Path], read_cells: ReadCells) -> Timeline:
    timeline, problems = read_folder(folder, overlays, read_cells)
    if problems or not timeline:
        raise rule_file_error(problems)
    return timeline


def yaml_files(folder: Path) -> list[Path]:
    unsaved = (folder / path.relative_to(folder.resolve()) for path in drafts() if folder.resolve() in path.parents)
    found = (path for path in {*folder.rglob("*"), *unsaved} if path.suffix.lower() in (".yaml", ".yml"))
    return sorted(path for path in found if not path.name.startswith("."))


def read_folder(folder: Path, overlays: Sequence[Path], read_cells: ReadCells) -> tuple[Timeline | None, list[Problem]]:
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
    baseline = attempt(read_amendment, folder / "baseline.yaml", window, problems)
    filed = [attempt(read_amendment, path, window, problems) for path in yaml_files(folder / "amendments")]
    later = [each for each in filed if each]
    on_top = [each for path in overlays if (each := attempt(read_amendment, path, window, problems, True))]
    for stray in yaml_files(folder):
        if stray.parent == folder and stray.name not in ("rulebook.yaml", "inputs.yaml", "baseline.yaml"):
            whole_file = Text("", Origin(str(stray)))
            problems.append(problem(whole_file, "this file would never be read.", "Move it into `amendments/`."))
    # Without one amendment, every later use of what it adds would be a fault too, and would bury the cause.
    if not (manifest and inputs and baseline) or len(later) < len(filed):
        return None, problems
    for overlay in on_top:
        later = attempt(_pin_dates, later, overlay) or later
    amendments = (baseline, *sorted(later, key=lambda each: each.rank), *on_top)
    problems.extend(_clashes(amendments))
    blocks = [mapping(tree, "inputs") for tree in (inputs, *(each.tree for each in amendments))]
    tables = attempt(declare_tables, blocks, read_cells)
    return None if tables is None else Timeline(folder, manifest, tables, amendments), problems


def _clashes(amendments: Sequence[Amendment]) -> list[Problem]:
    problems = []
    first: dict[str, Amendment] = {}
    for each in amendments:
        name = each.tree.text("filing")
        if (other := first.setdefault(each.id.lower(), each)) is not each:
            problems.append(problem(name, f"{other.path.name} is also `{name}`.", "Give each change its own id."))
        if not each.is_overlay and each.effective < amendments[0].effective:
            problems.append(problem(name, f"{name} takes effect before the baseline.", "Correct `effective`."))
    return problems


def _pin_dates(amendments: list[Amendment], overlay: Amendment) -> list[Amendment]:
    by_id = {each.id: each for each in amendments}
    for name, text in overlay.changes("go_live").items():
        if name not in by_id:
            hint = did_you_mean(name, by_id, "`rulebook timeline` lists them.")
            raise LanguageError(problem(name, f"There is no filing {name}.", hint))
        filing, day = by_id[name], to_date(text)
        if filing.approved and day < filing.approved:
            hint = f"Give {filing.approved} or a later date."
            raise LanguageError(problem(text, f"{name} cannot have gone live before it was approved.", hint))
        note = f"Pinned by {overlay.path.name}."
        moved = replace(filing, effective=day, earliest=day, latest=day, window_is_open=False)
        by_id[name] = replace(moved, date_status="pinned", date_note=note, pinned=(overlay, filing))
    return list(by_id.values())


def _as_known(timeline: Timeline, day: date, include_filed: bool) -> Timeline:
    if day < timeline.baseline.known_from:
        start = timeline.baseline.known_from
        raise NotInForceError(f"--known-at {day} is before the rulebook's baseline. Choose {start} or later.")
    known = tuple(
        each
        for each in timeline.amendments
        if each.is_overlay or each.known_from <= day or (include_filed and each.filed and each.filed <= day)
    )
    return replace(timeline, amendments=known, known_at=day)
