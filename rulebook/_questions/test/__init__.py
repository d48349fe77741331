"""`test`: running worked cases against the rules."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path
from typing import Annotated, Unpack

from interpreter.display import EXACT, show, to_cents
from interpreter.runtime.evaluation import Cell
from interpreter.types import MONEY, Scalar
from rulebook._engine import caveats
from rulebook._engine.address import Address
from rulebook._engine.request import make_request
from rulebook._engine.run import Run
from rulebook._engine.values import read_value
from rulebook._errors import RulebookError, RuleFileError, UsageError
from rulebook._output.blocks import Block, Bullets, Heading, Paragraph
from rulebook._output.report import Report
from rulebook._questions._common.declaring import Option, question
from rulebook._questions._common.options import Paths, RuleOptions, open_rulebook, to_paths
from rulebook._questions.test.case_files import Case, read_cases
from rulebook._questions.test.coverage import CaseRun, Coverage, Tally, Unreached, coverage_blocks, measure, reached_by
from rulebook._rules.files.problems import reported
from rulebook._rules.loading import yaml_files
from rulebook._rules.timeline import Timeline
from rulebook._words import one_line

__all__ = ["CaseResults", "Coverage", "FailedCase", "Tally", "Unreached", "run_cases"]

NOT_ASSESSED, NOT_IN_FORCE = "not assessed", "not in force"
# Money must agree to the cent. Other numbers may be roots or thirds, which a case cannot write out in full.
_CLOSE_ENOUGH = Decimal("1e-9")


@dataclass(frozen=True)
class FailedCase:
    place: str
    case: str
    problems: tuple[str, ...]


@dataclass(frozen=True)
class CaseResults(Report):
    ok: bool
    passed: int
    failed: int
    failures: tuple[FailedCase, ...]
    coverage: Coverage | None = None

    def _blocks(self) -> list[Block]:
        each = (block for f in self.failures for block in (Heading(f"{f.place}: {f.case}"), Bullets(f.problems)))
        covered = coverage_blocks(self.coverage) if self.coverage else ()
        return [*each, *covered, Paragraph(f"{self.passed} passed, {self.failed} failed")]


def find_cases(timeline: Timeline, paths: Sequence[Path] = ()) -> list[Case]:
    places = paths or [timeline.folder / "cases"]
    files = [file for path in places for file in (yaml_files(path) if path.is_dir() or not paths else [path])]
    if not files:
        raise UsageError(f"There are no case files in {', '.join(map(str, places))}. Add one, or name one.")
    with reported():
        return [case for file in files for case in read_cases(file)]


@question("test")
def run_cases(
    paths: Annotated[Paths | None, Option("Case files, or folders of them.", is_argument=True)] = None,
    *,
    coverage: Annotated[bool, Option("List the rule versions and branches that no case reaches.")] = False,
    **options: Unpack[RuleOptions],
) -> CaseResults:
    """Run worked cases: by default, the rulebook's own."""
    timeline = open_rulebook(options)
    cases, failures = find_cases(timeline, to_paths(paths)), []
    reached: set[object] = set()
    for case in cases:
        runs: list[CaseRun] | None = [] if coverage else None
        if problems := run_case(timeline, case, runs):
            line = case.name.origin.line + 1 if case.name.origin else 1
            failures.append(FailedCase(f"{case.path}:{line}", str(case.name), problems))
        elif runs:
            reached |= reached_by(case, runs[0])
    measured = measure(timeline, reached) if coverage else None
    return CaseResults(not failures, len(cases) - len(failures), len(failures), tuple(failures), measured)


def run_case(timeline: Timeline, case: Case, runs: list[CaseRun] | None = None) -> tuple[str, ...]:
    """What is wrong, if anything. A fault in the rules themselves is an error, and not a failed case."""
    try:
        timeline = timeline.asking_for(case.filing)
    except UsageError as error:
        return (str(error),)
    try:
        problems = tuple(_problems(timeline, case, runs))
    except RuleFileError:
        raise
    except RulebookError as error:
        # Or a misspelt name would pass for the error that the right name should give.
        said = str(error) if "Did you mean" in case.error else re.sub(r"Did you mean [^?]*\?", "", str(error))
        if case.error and case.error in one_line(said):
            return ()
        wanted = f"Expected an error about {case.error!r}, and got this one" if case.error else "Stopped with an error"
        return (f"{wanted}: {one_line(str(error))}",)
    return (f"Expected an error about {case.error!r}, and there was none.",) if case.error else problems


def _problems(timeline: Timeline, case: Case, runs: list[CaseRun] | None) -> Iterator[str]:
    settings = {str(name): str(value) for name, value in case.settings.items()}
    run = CaseRun(make_request(timeline, case.tables(), case.as_of, case.rules_as_of, settings=settings), runs)

    def cell(text: str) -> Cell:
        address = run.asked = run.address(text)
        if not run.has_one_figure(address):
            for _, row in run.rows(address):
                run.require(row, f"`{text}`")
            raise UsageError(f"`{text}` is not one figure. Name a row or an entry, as in {address.name}[KEY].")
        optional = run.edition.rules[address.name].has("optional") or case.expect.text(text) == NOT_ASSESSED
        return run.require(run.figure(address), f"`{text}`", optional)

    for text in case.evaluate or ([timeline.manifest.total] if case.error else []):
        cell(text)
    for text, expected in case.expect.items():
        name = Address.parse(text).name
        if name in timeline.rule_names and name not in run.edition.rules:
            found = None if expected == NOT_IN_FORCE else NOT_IN_FORCE
        else:
            found = _mismatch(cell(text), expected, run, text)
        if found:
            yield f"`{text}`: expected {expected}, got {found}."
    yield from (f"`{text}` should be incomplete." for text in case.incomplete if not cell(text).gaps)
    yield from (f"`{text}` should be complete." for text in case.complete if run.needs(cell(text)))
    warnings = " ".join(caveats.warnings(run))
    yield from (f"No warning mentions {str(text)!r}." for text in case.warns if text not in warnings)
    yield from (f"A warning mentions {str(text)!r}: {warnings}" for text in case.never_warns if text in warnings)


def _mismatch(cell: Cell, expected: str, run: Run, text: str) -> str | None:
    """What came out, if it is not what was expected."""
    type_ = run.type_of(Address.parse(text))
    assert isinstance(type_, Scalar)
    if cell.value is None:
        return None if expected == NOT_ASSESSED else f"{NOT_ASSESSED} (it needs {'; '.join(run.needs(cell))})"
    if expected in (NOT_ASSESSED, NOT_IN_FORCE):
        return show(cell.value, type_)
    wanted = read_value(expected, Scalar(type_.kind, type_.options), f"The value expected for `{text}`")
    if isinstance(cell.value, Decimal) and isinstance(wanted, Decimal):
        close = EXACT.subtract(cell.value, wanted).copy_abs() <= _CLOSE_ENOUGH
        agrees = close or (type_ == MONEY and to_cents(cell.value) == wanted)
    else:
        agrees = cell.value == wanted
    return None if agrees else show(cell.value, type_)
