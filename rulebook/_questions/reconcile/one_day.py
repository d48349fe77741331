"""`reconcile` for one day: the deepest lines at which the two statements part, and what would close each break."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from decimal import Decimal

from interpreter.display import show, to_cents
from interpreter.types import MONEY
from rulebook._engine import caveats
from rulebook._engine.address import Address
from rulebook._engine.caveats import Assumption
from rulebook._engine.go_live import other_readings
from rulebook._engine.lines import line_names
from rulebook._engine.run import Run
from rulebook._output.blocks import Block, Branch, Detail, Figure, Paragraph, Table, TableRow, Tree, headed
from rulebook._questions._common.day_report import DayReport, basis
from rulebook._questions.reconcile.closing import CANNOT, CLOSES, NO_EFFECT, Closer, closers
from rulebook._questions.reconcile.comparing import (
    ADDS_UP,
    BREAK,
    NOT_ASSESSED,
    NOT_ENCODED,
    NOT_IN_FORCE,
    ComparedLine,
    Comparison,
)
from rulebook._words import first_few, shell_word

_ON_CLOSING = (
    "Each value was moved by itself, within its bounds, and each that closes a break was confirmed by evaluating with "
    "it. That is no evidence that it is the true one: trust a value only if it holds on other days too."
)


@dataclass(frozen=True)
class ReconciledLine(ComparedLine):
    built_on: tuple[str, ...] = ()
    needs: tuple[str, ...] = ()
    assumptions: tuple[Assumption, ...] = ()
    closers: tuple[Closer, ...] = ()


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
            *([Paragraph(_ON_CLOSING)] if any(line.closers for line in self.lines) else []),
            *self._closing(),
        ]


def _verdict(unsettled: list[ReconciledLine]) -> str:
    """A line that we could not work out is not known to differ."""
    differing = [line.title for line in unsettled if line.result not in (NOT_ASSESSED, ADDS_UP)]
    summed = [line.title for line in unsettled if line.result == ADDS_UP]
    unchecked = [line.title for line in unsettled if line.result == NOT_ASSESSED]
    others = f", and at {len(differing) - 1} more" if len(differing) > 1 else ""
    sentences = [f"The difference starts at {differing[0]}{others}."] if differing else []
    sentences += [f"Differences within the tolerance add up past it at {first_few(summed)}."] if summed else []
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
        ADDS_UP: "No line beneath it is out by more than the tolerance. A smaller --tolerance shows which differ.",
        BREAK: ""
        if values or formulas
        else "Nothing assumed lies behind it. Check its inputs, and the lines that are not listed.",
    }
    details = {"": advice.get(line.result), "assumed values": values, "assumed formulas": formulas}
    amount, kind = (line.difference, "in all") if line.result == ADDS_UP else (line.unexplained, "unexplained")
    return Branch(
        line.title,
        aside=line.result if amount is None else f"{Figure(amount, 'change')} {kind}",
        details=[*_closing_details(line, titles), *(Detail(label, text) for label, text in details.items() if text)],
        rule=line.name,
    )


def _closing_details(line: ReconciledLine, titles: Mapping[str, str]) -> Iterator[Detail]:
    for each in (each for each in line.closers if each.result == CLOSES):
        doubt = " It is outside the range that we think plausible." * (each.is_plausible is False)
        opens = first_few(titles.get(name, name) for name in each.opens)
        setting = shell_word(f"{each.name}={each.value}")
        yield Detail(
            "closed by", f"--set {setting} (ours is {each.ours}).{doubt}{opens and f' It would break {opens}.'}"
        )
    by_rule: dict[str, list[Closer]] = {}
    for each in line.closers:
        by_rule.setdefault(Address.parse(each.name).name, []).append(each)
    short, idle = [], []
    for name, own in by_rule.items():
        if all(each.result == NO_EFFECT for each in own):
            idle.append(titles[name])
        elif own[0].name == name and own[0].result == CANNOT:
            short.append(f"{titles[name]}, from {own[0].lowest} to {own[0].highest}")
        elif own[-1].result != CLOSES:
            short.append(f"{titles[name]}, any {'other' if own[0].result == CLOSES else 'one'} entry")
    found = {"no value tried closes it": short, "no value tried moves it": idle}
    yield from (Detail(label, "; ".join(each)) for label, each in found.items() if each)


def reconcile_day(day: Comparison, is_quick: bool) -> Reconciliation:
    run, compared = day.run, day.lines()

    def described(address: Address, line: ComparedLine) -> ReconciledLine:
        if address not in day.known:
            return ReconciledLine(**vars(line))
        # What is left once their figures are in: the assumptions of the lines that were replaced no longer count.
        again, beneath = day.again(address), day.beneath(address)
        rested_on = caveats.rests_on(again, [address.name]) if beneath else []
        assumptions = caveats.assumptions(again, [address.name]) if line.result == BREAK else ()
        return ReconciledLine(
            **vars(line),
            built_on=tuple(str(each) for each in beneath if each.name in rested_on),
            needs=again.needs(again.figure(address)),
            assumptions=assumptions,
        )

    lines, breaks = [described(*each) for each in compared.items()], day.breaks(compared)
    readings = other_readings(run, lambda other: other.amounts(a for a in day.known if compared[a].ours is not None))
    complete = not any(line.needs for line in lines)
    fields = basis(run, [address.name for address in day.known], complete, [each.sentence for each in readings])
    # The search comes last, so that nothing which it reads is taken for something that the figures rest on.
    return Reconciliation(
        **fields,
        ok=not breaks,
        tolerance=str(day.allowed),
        only_ours=_only_ours(run, day.known),
        lines=tuple(
            line if is_quick else replace(line, closers=closers(day, compared, address, line.assumptions))
            for address, line in zip(compared, lines, strict=True)
        ),
        breaks=breaks,
    )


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
