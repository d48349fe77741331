"""Which versions of the rules, and which of their branches, the figures that the cases expect rest on."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import PurePath
from typing import cast

from interpreter.problems import Span
from interpreter.runtime.evaluation import Cell
from interpreter.trace.record import source_text
from interpreter.trace.reliance import Branch, Reliance, branches
from interpreter.types import ManyType
from rulebook._engine.address import Address
from rulebook._engine.request import Request
from rulebook._engine.run import Run
from rulebook._output.blocks import Block, Bullets, Heading, Paragraph, Table, TableRow
from rulebook._questions.test.case_files import Case
from rulebook._rules.edition import Edition
from rulebook._rules.files.problems import locate
from rulebook._rules.files.yaml_tree import Origin
from rulebook._rules.timeline import Timeline

_NEVER_IN_FORCE = "Another change replaces it on the day that it takes effect."
_ONLY_CHECKED = "It is no single figure, and only checks read it, so it counts only when a row fails one of them."


@dataclass(frozen=True)
class Unreached:
    rule: str
    filing: str
    working: bool
    # Empty for a version that no case reaches at all.
    branch: str
    place: str
    # What stands in a case's way, if that can be told from the rules.
    reason: str


@dataclass(frozen=True)
class Tally:
    versions: int
    versions_reached: int
    branches: int
    branches_reached: int


@dataclass(frozen=True)
class Coverage:
    terms: Tally
    working: Tally
    unreached: tuple[Unreached, ...]


def coverage_blocks(coverage: Coverage) -> Iterator[Block]:
    def line(each: Unreached) -> str:
        what = f"`{each.rule}` ({each.filing}): {each.branch or 'the whole version'}"
        return f"{each.place}: {what}. {each.reason}".rstrip()

    for title, working in (("Terms", False), ("Working rules", True)):
        if found := [line(each) for each in coverage.unreached if each.working == working]:
            yield from (Heading(f"{title} that no case reaches"), Bullets(found))
    rows = [
        TableRow([name, f"{t.versions_reached} of {t.versions}", f"{t.branches_reached} of {t.branches}"])
        for name, t in (("Terms", coverage.terms), ("Working rules", coverage.working))
    ]
    yield Heading("Coverage")
    yield Table(["Reached", "Versions", "Branches"], rows, right=(1, 2))
    yield Paragraph("A version or a branch is reached if a passing case expects something that rests on it.")


class CaseRun(Run):
    """Notes where each error comes from, even one that stops the run before it is made."""

    def __init__(self, request: Request, runs: list["CaseRun"] | None) -> None:
        self.failed_at: Address | None = None
        self.asked: Address | None = None
        if runs is not None:
            runs.append(self)
        super().__init__(request, tracing=runs is not None)

    def require(self, cell: Cell, what: str, optional: bool = False) -> Cell:
        if cell.needs and not optional:
            self.failed_at = self.asked
        return super().require(cell, what, optional)

    def raise_fault(self, cell: Cell) -> None:
        if cell.fault:
            self.failed_at = self.asked or Address(cell.fault.rule)
        super().raise_fault(cell)


def reached_by(case: Case, run: CaseRun) -> set[object]:
    reliance = Reliance()
    if case.error and not run.failed_at:
        return set()
    for address in [run.failed_at] if run.failed_at else map(Address.parse, case.expect):
        if address.name in run.edition.rules:
            _follow(reliance, run, address)
    for instance in list(run.evaluation.instances) if case.warns and not case.error else ():
        for scope in list(instance.scopes.values()):
            for check in scope.definition.warns:
                if any(text in check.message for text in case.warns):
                    reliance.follow_warning(scope, check)
    versions = {(name, run.edition.rules[name].version) for name in reliance.rules}
    return {*versions, *map(_identity, reliance.branches)}


def _follow(reliance: Reliance, run: CaseRun, address: Address) -> None:
    evaluation, program, rule = run.evaluation, run.program, run.edition.rules[address.name]
    if rule.entries:
        return reliance.follow(evaluation.root, 0, address.name, address.keys)
    # If the rows cannot be made, the outcome rests on the table that failed.
    for name in (*(program.level_tables[level] for level in reversed(program.levels(rule.level))), address.name):
        instance, value = evaluation.instance(program.definitions[name].level), evaluation.value(name)
        rows = [row for row in range(instance.size) if name != address.name or address.covers(instance.path(row))]
        failed = [row for row in rows if not value.sound[row]]
        is_blank = run.failed_at or name != address.name or run.figure(address).value is None
        # A figure of no rows rests on the table that has none.
        is_empty = name != address.name and not evaluation.instance(rule.level).size
        for row in failed if is_blank and (failed or not is_empty) else rows:
            reliance.follow(instance, row, name)
        if failed:
            return


def _identity(branch: Branch) -> object:
    """A rename rewrites a formula, which stays the same formula at the same place."""
    span = branch.node.span
    start, end = (len(re.findall(r"\w+|\S", span.source.text[:at])) for at in (span.start, span.end))
    at = cast(Origin, span.source.origin)
    return at.path, at.line, at.column, start, end, branch.outcome


def _editions(timeline: Timeline) -> Iterator[tuple[Edition, bool]]:
    """The rules after each change, a proposal's included, and whether they are those of any date."""
    proposals = (each.id for each in timeline.set_aside if each.state == "proposed" and each.id == each.filing)
    for view in (timeline, *map(timeline.asking_for, proposals)):
        # An overlay with no date is held to the latest rules alone, as it is by `check`.
        days = view.dates if all(each.is_dated for each in view.amendments) else [view.last_date]
        yield from ((view.on(day), True) for day in days)
        filed = tuple(each for each in view.amendments if not each.is_overlay and each.effective >= days[0])
        yield from ((view.edition(view.amendments[: view.amendments.index(each) + 1]), False) for each in filed)


def _place(span: Span) -> str:
    origin = span.source.origin
    return f"{PurePath(origin.path).name}:{locate(span)[0] + 1}" if isinstance(origin, Origin) else ""


def _targets(edition: Edition, name: str) -> Iterator[tuple[object, Branch | None]]:
    rule, definition = edition.rules[name], edition.program.definitions[name]
    yield (name, rule.version), None
    # The formula of a sum of parts is ours, and changes whenever a part comes or goes.
    own = replace(definition, formula=definition.name) if rule.body == "sum_of_parts" else definition
    yield from ((_identity(branch), branch) for branch in branches(own, edition.program))


def _unreached(edition: Edition, name: str, branch: Branch | None, is_dated: bool) -> Unreached:
    rule, program = edition.rules[name], edition.program
    reason = "" if is_dated else _NEVER_IN_FORCE
    if isinstance(program.types[name], ManyType) and not any(name in used for used in program.uses.values()):
        is_checked = any(name in used for other, used in program.check_uses.items() if other != name)
        reason = reason or _ONLY_CHECKED * is_checked
    words = f"`{source_text(branch.node)}` {branch.outcome}" if branch else ""
    span = branch.node.span if branch else program.definitions[name].formula.span
    return Unreached(str(name), rule.version, rule.has("working"), words, _place(span), reason)


def measure(timeline: Timeline, reached: set[object]) -> Coverage:
    known: dict[object, Unreached] = {}
    for edition, is_dated in sorted(_editions(timeline), key=lambda each: not each[1]):
        for name in edition.program.definitions:
            for key, branch in _targets(edition, name):
                if key not in known:
                    known[key] = _unreached(edition, name, branch, is_dated)

    def tally(working: bool) -> Tally:
        versions, ways = (
            [key in reached for key, each in known.items() if each.working == working and bool(each.branch) == wanted]
            for wanted in (False, True)
        )
        return Tally(len(versions), sum(versions), len(ways), sum(ways))

    return Coverage(tally(False), tally(True), tuple(each for key, each in known.items() if key not in reached))
