"""`reconcile`: their statement beside ours, and the deepest lines at which the two part."""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Annotated, Unpack

from interpreter.display import EXACT, show, to_cents
from interpreter.types import MONEY, RATE
from rulebook._engine import caveats
from rulebook._engine.address import Address
from rulebook._engine.caveats import Assumption
from rulebook._engine.go_live import other_readings
from rulebook._engine.lines import line_names
from rulebook._engine.run import Run
from rulebook._engine.values import read_value, total
from rulebook._errors import InputError, UsageError
from rulebook._output.blocks import Block, Branch, Detail, Figure, Paragraph, Table, TableRow, Tree, headed
from rulebook._questions._common.day_report import DayReport, basis
from rulebook._questions._common.declaring import Option, question
from rulebook._questions._common.options import (
    Data,
    Day,
    RunOptions,
    open_request,
    open_rulebook,
    profiled,
    reading_options,
)
from rulebook._questions._common.statements import TheirStatements, read_statements
from rulebook._words import first_few

__all__ = ["ReconciledLine", "Reconciliation", "reconcile"]

AGREES, EXPLAINED, BREAK = "agrees", "explained", "break"
NOT_ASSESSED, NOT_IN_FORCE, NOT_ENCODED = "not assessed", "not in force", "not encoded"


@dataclass(frozen=True)
class ReconciledLine:
    name: str
    title: str
    theirs: Decimal
    ours: Decimal | None
    difference: Decimal | None
    # Ours once their figures stand in for the lines that it is built on, and what then remains of the difference.
    recalculated: Decimal | None
    unexplained: Decimal | None
    # One of: agrees, explained (by the lines beneath it), break, not assessed, not in force, not encoded.
    result: str
    built_on: tuple[str, ...] = ()
    needs: tuple[str, ...] = ()
    assumptions: tuple[Assumption, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Reconciliation(DayReport):
    ok: bool
    tolerance: str
    lines: tuple[ReconciledLine, ...]
    # The lines whose difference starts there, deepest first.
    breaks: tuple[str, ...]
    # Lines of ours, with an amount, that their statement does not show.
    only_ours: Mapping[str, Decimal]

    def _blocks(self) -> list[Block]:
        def figure(amount: Decimal | None, signed: bool = False) -> str | Figure:
            return "" if amount is None else Figure(amount, "change" if signed else "money")

        rows = [
            TableRow(
                (
                    x.title,
                    Figure(x.theirs),
                    figure(x.ours),
                    figure(x.difference, True),
                    figure(x.unexplained, True),
                    x.result,
                )
            )
            for x in self.lines
        ]
        by_name = {line.name: line for line in self.lines}
        verdict = _verdict([by_name[name] for name in self.breaks])
        lacks = [f"{x.title} needs {'; '.join(x.needs)}." for x in self.lines if x.needs]
        missing = ", ".join(
            f"{self._titles.get(name, name)} {show(amount, MONEY)}" for name, amount in self.only_ours.items()
        )
        return [
            *self._opening("Reconciliation", f"{verdict} The tolerance is {self.tolerance}.", lacks),
            Table(("Line", "Theirs ($)", "Ours ($)", "Difference ($)", "Unexplained ($)", "Result"), rows),
            Paragraph("Unexplained is what remains once their figures stand in for the lines that a line is built on."),
            *([Paragraph(f"In our statement and not in theirs: {missing}.")] if missing else []),
            *headed(
                "Where to look, deepest first",
                Tree([_lead(by_name[name], self._titles) for name in self.breaks]),
                self.breaks,
            ),
            *self._closing(),
        ]


def _verdict(unsettled: list[ReconciledLine]) -> str:
    """A line that we could not work out is not known to differ."""
    differing = [line.title for line in unsettled if line.result != NOT_ASSESSED]
    unchecked = [line.title for line in unsettled if line.result == NOT_ASSESSED]
    others = f", and at {len(differing) - 1} more" if len(differing) > 1 else ""
    sentences = [f"The difference starts at {differing[0]}{others}."] if differing else []
    sentences += [f"For want of an input, we cannot check {first_few(unchecked)}."] if unchecked else []
    return " ".join(sentences) or "Every line agrees."


def _lead(line: ReconciledLine, titles: Mapping[str, str]) -> Branch:
    values = "; ".join(
        f"{titles.get(each.name, each.title)}: {each.brief.strip('()')}"
        for each in line.assumptions
        if each.value is not None
    )
    formulas = "; ".join(titles.get(each.name, each.title) for each in line.assumptions if each.value is None)
    advice = {
        NOT_IN_FORCE: "Our rules do not have this charge on the day. Check the go-live date in `rulebook timeline`.",
        NOT_ENCODED: "The rulebook has no such charge. An overlay can add it.",
        BREAK: ""
        if values or formulas
        else "Nothing assumed lies behind it. Check its inputs, and the lines that are not listed.",
    }
    details = {
        "": advice.get(line.result),
        "assumed values": values,
        "assumed formulas": formulas,
    }
    aside = f"{Figure(line.unexplained, 'change')} unexplained" if line.unexplained is not None else line.result
    return Branch(
        line.title,
        aside=aside,
        details=[Detail(label, text) for label, text in details.items() if text],
        rule=line.name,
    )


@dataclass(frozen=True)
class _Tolerance:
    amount: Decimal
    is_share: bool

    @classmethod
    def read(cls, given: object) -> "_Tolerance":
        is_share = str(given).strip().endswith("%")
        if (amount := Decimal(str(read_value(given, RATE if is_share else MONEY, "--tolerance")))) < 0:
            raise UsageError("--tolerance cannot be negative. Give dollars, such as 100, or a share, such as 0.5%.")
        return cls(amount, is_share)

    def allows(self, difference: Decimal | None, theirs: Decimal) -> bool:
        return difference is not None and abs(difference) <= (self.amount * theirs if self.is_share else self.amount)

    def __str__(self) -> str:
        return f"{show(self.amount, RATE)} of each line" if self.is_share else show(self.amount, MONEY)


@question("reconcile", button=(60, "Reconcile"))
def reconcile(
    input: Data,
    statement: TheirStatements,
    as_of: Day,
    *,
    tolerance: Annotated[object, Option("In dollars, or a share of each line such as 0.5%.")] = "0.01",
    **options: Unpack[RunOptions],
) -> Reconciliation:
    """The statement that you were sent, beside ours.

    A break is a finding. From Python, the statement may also be a frame, or a mapping from lines to amounts.
    """
    options = profiled(input, options)
    timeline = open_rulebook(options, RunOptions)
    given = read_statements(statement, timeline, reading_options(options))
    request = open_request(input, as_of, options, timeline, given.used)
    request.dataset.warnings.extend(given.warnings)
    days = given.of(request.member).lines
    if not (theirs := days.get(request.as_of) or days.get(None)):
        raise InputError(f"{given.label} has nothing for {request.as_of}.")
    run, allowed = Run(request), _Tolerance.read(tolerance)
    known = {address: amount for address, amount in theirs.items() if address.name in run.program.types}
    for address in known:
        if run.type_of(address) != MONEY:
            raise InputError(f"`{address}` is not an amount of money. Remove it from the statement.")
    # Charges that we do not have still explain part of their total.
    foreign = total(amount for address, amount in theirs.items() if address not in known)
    lines = {
        a: _compare(run, a, known, allowed, foreign) if a in known else _foreign(run, a, theirs[a]) for a in theirs
    }
    unsettled = [address for address, line in lines.items() if line.result not in (AGREES, EXPLAINED)]
    # Differences each within the tolerance can add up to one beyond it.
    unsettled = unsettled or [address for address, line in lines.items() if line.result == EXPLAINED]
    deepest = sorted(
        unsettled, key=lambda address: (_height(run, address, known), -abs(lines[address].unexplained or Decimal(0)))
    )
    readings = other_readings(run, lambda other: other.amounts(a for a in known if lines[a].ours is not None))
    complete = not any(line.needs for line in lines.values())
    return Reconciliation(
        **basis(run, [address.name for address in known], complete, [each.sentence for each in readings]),
        ok=not unsettled,
        tolerance=str(allowed),
        lines=tuple(lines.values()),
        breaks=tuple(map(str, deepest)),
        only_ours=_only_ours(run, known),
    )


def _beneath(run: Run, address: Address, listed: Mapping[Address, Decimal]) -> list[Address]:
    reach = run.program.reach(address.name)
    own_rows = (each for each in listed if each.name == address.name and each.keys and not address.keys)
    return [*(each for each in listed if each.name in reach), *own_rows]


def _height(run: Run, address: Address, listed: Mapping[Address, Decimal]) -> int:
    return len(_beneath(run, address, listed))


def _compare(
    run: Run, address: Address, listed: Mapping[Address, Decimal], allowed: _Tolerance, foreign: Decimal
) -> ReconciledLine:
    beneath, theirs = _beneath(run, address, listed), listed[address]
    again = Run(run.request, more_settings={str(each): listed[each] for each in beneath}) if beneath else run
    own, cell = run.figure(address), again.figure(address)
    run.raise_fault(own)
    if again is not run and run.edition.rules[address.name].level:
        # How their figure was split among the books can move this line.
        run.notes += [note.replace("that you set", "on their statement") for note in again.notes]
    again.require(cell, f"`{address}`", optional=bool(run.edition.rules[address.name].has("optional")))
    ours, recalculated = (to_cents(c.value) if isinstance(c.value, Decimal) else None for c in (own, cell))
    if recalculated is not None and address.name == run.manifest.total:
        recalculated = EXACT.add(recalculated, foreign)
    difference, unexplained = (None if x is None else to_cents(EXACT.subtract(theirs, x)) for x in (ours, recalculated))
    if unexplained is None:
        result = NOT_ASSESSED
    elif not allowed.allows(unexplained, theirs):
        result = BREAK
    else:
        result = AGREES if allowed.allows(difference, theirs) else EXPLAINED
    title = run.edition.rules[address.name].title + (f", {' '.join(address.keys)}" if address.keys else "")
    # What is left once their figures are in: the assumptions of the lines that were replaced no longer count.
    rested_on = caveats.rests_on(again, [address.name]) if beneath else []
    used = [each for each in beneath if each.name in rested_on]
    return ReconciledLine(
        str(address),
        title,
        theirs,
        ours,
        difference,
        recalculated,
        unexplained,
        result,
        built_on=tuple(map(str, used)),
        needs=again.needs(cell),
        assumptions=caveats.assumptions(again, [address.name]) if result == BREAK else (),
    )


def _foreign(run: Run, address: Address, theirs: Decimal) -> ReconciledLine:
    result = NOT_IN_FORCE if address.name in run.request.timeline.rule_names else NOT_ENCODED
    return ReconciledLine(str(address), str(address), theirs, None, None, None, None, result if theirs else AGREES)


def _only_ours(run: Run, listed: Mapping[Address, Decimal]) -> dict[str, Decimal]:
    names = {address.name for address in listed}
    if run.manifest.total not in names:
        return {}
    unlisted = (
        n for n in line_names(run.manifest, run.edition) if n not in names and run.edition.rules[n].has("public")
    )
    parts = (n for name in unlisted for n in _unlisted_parts(run, name, names))
    return {name: to_cents(value) for name in parts if isinstance(value := run.figure(name).value, Decimal) and value}


def _unlisted_parts(run: Run, name: str, listed: set[str]) -> list[str]:
    parts = [str(part.name) for part in run.edition.parts(name)]
    return [part for part in parts if part not in listed] if listed.intersection(parts) else [name]
