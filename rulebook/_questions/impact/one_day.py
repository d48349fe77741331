"""`impact`: one day's data under two editions, with the change split by filing and by line."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal

from interpreter.display import EXACT, to_cents
from rulebook._engine import caveats
from rulebook._engine.address import Address
from rulebook._engine.go_live import window_words
from rulebook._engine.lines import statement_lines
from rulebook._engine.renamed_settings import last_names, settings_for
from rulebook._engine.request import Request
from rulebook._engine.run import Run
from rulebook._engine.sides import Side, choose_sides
from rulebook._errors import RulebookError
from rulebook._output.blocks import Bars, Block, Figure, Heading, Paragraph, Table, TableRow
from rulebook._questions._common.day_report import DayReport, basis
from rulebook._questions._common.line_changes import ImpactLine, lines_table, move_words, moved_by, side_by_side
from rulebook._rules.amendment import Amendment
from rulebook._rules.edition import Edition
from rulebook._rules.in_words import title_of
from rulebook._rules.steps import steps_between
from rulebook._rules.timeline import Applied
from rulebook._words import first_few, one_line

HOW_TO_READ = (
    "Filings are taken in the timeline's order. Floors and highest-of rules make each one's part depend on that "
    "order; the whole change does not."
)


@dataclass(frozen=True)
class ImpactStep:
    filing: str
    title: str
    effective: date | None
    change: Decimal
    total: Decimal
    # The lines that moved. They add up to `change`.
    lines: Mapping[str, Decimal]


@dataclass(frozen=True)
class FilingStep:
    """A filing's first change, one of its phases or its sunset. With an `error`, it has no amounts."""

    filing: str
    effective: date
    from_: Decimal | None = None
    to: Decimal | None = None
    change: Decimal | None = None
    complete: bool = False
    error: str | None = None


@dataclass(frozen=True, kw_only=True)
class Impact(DayReport):
    from_rules: str
    to_rules: str
    from_: Decimal
    to: Decimal
    change: Decimal
    steps: tuple[ImpactStep, ...]
    lines: tuple[ImpactLine, ...]
    note: str
    # Under --filing, for one that has phases or a sunset.
    filing_steps: tuple[FilingStep, ...] = ()

    def _every_step(self) -> list[Block]:
        def row(step: FilingStep) -> TableRow:
            if step.from_ is None or step.to is None or step.change is None:
                return TableRow((step.filing, str(step.effective), "", "", "", f"Not priced. {step.error}"))
            amounts = Figure(step.from_), Figure(step.to), Figure(step.change, "change")
            share = moved_by(step.change, step.from_) if step.complete else "incomplete"
            return TableRow((step.filing, str(step.effective), *amounts, share))

        columns = "Step", "Effective", "Before ($)", "After ($)", "Change ($)", ""
        return [
            Heading("Every step of the filing"),
            Table(columns, [*map(row, self.filing_steps)]),
            Paragraph("Each is priced on this day's data, against the rules just before it."),
        ]

    def _blocks(self) -> list[Block]:
        mark = "" if self.complete else " (incomplete)"
        moved = [step for step in self.steps if step.lines]
        steps = [TableRow((f"Rules {self.from_rules}", "", "", Figure(self.from_), ""))]
        steps += [
            TableRow((s.filing, str(s.effective or ""), Figure(s.change, "change"), Figure(s.total), s.title))
            for s in moved
        ]
        share = moved_by(self.change, self.from_)
        steps.append(
            TableRow(
                (f"Rules {self.to_rules}", "", Figure(self.change, "change"), Figure(self.to), share), is_total=True
            )
        )
        first, last = (f"Rules {self.from_rules}", self.from_), (f"Rules {self.to_rules}", self.to)
        still = [step.filing for step in self.steps if not step.lines]
        answer = move_words(self._titles[self._manifest.total], self.from_, self.to, self.complete)
        return [
            *self._opening("Impact", answer, rules=f"From the rules {self.from_rules} to those {self.to_rules}."),
            *(self._every_step() if self.filing_steps else ()),
            Heading("By filing"),
            Bars("From one set of rules to the other", [first, *((s.filing, s.change) for s in moved), last], True),
            Table(("Filing", "Effective", "Change ($)", f"Total{mark} ($)", "What it does"), steps),
            *([Paragraph(f"No effect on what was assessed: {', '.join(still)}.")] if still else []),
            Heading("By line"),
            lines_table(self.lines, self.from_, self.to, self.complete),
            Paragraph(self.note),
            *self._closing(),
        ]


def _applied(request: Request, side: Side) -> Applied:
    """In the timeline's own objects: a side may hold a filing as it stood before an overlay moved it."""
    request.timeline.require_covered(side.day or request.as_of)
    by_id = {each.id: each for each in request.timeline.changes}
    return tuple(by_id[each.id] for each in side.applied_on(request.as_of))


def impact_on_a_day(request: Request, sides: tuple[Side, Side]) -> Impact:
    timeline, total = request.timeline, request.timeline.manifest.total
    start, end = (_applied(request, side) for side in sides)
    labels = [side.label or f"of {side.day or request.as_of}" for side in sides]
    steps = steps_between(timeline, start, end)
    editions = [timeline.edition(applied) for applied in (start, *(step.applied for step in steps))]
    # For each edition, what each of its rules is called in the last.
    named = [last_names(edition, [step.renames for step in steps[n:]]) for n, edition in enumerate(editions)]
    runs = [
        _run_under(replace(request, settings=settings_for(request.settings, names, named)), edition)
        for edition, names in zip(editions, named, strict=True)
    ]
    if unused := [
        text for text in request.settings if all(str(Address.parse(text)) not in r.settings.shown for r in runs)
    ]:
        Run(replace(request, settings={unused[0]: request.settings[unused[0]]}))  # raises the reason
    totals = [run.amount(total) for run in runs]
    lines = [
        {names.get(line.name, line.name): line for line in statement_lines(run)}
        for run, names in zip(runs, named, strict=True)
    ]
    ends = (runs[0], runs[-1])
    lacking = dict.fromkeys(need for run in runs for need in run.needs(run.figure(total)))
    in_doubt = dict.fromkeys(each for side in sides for each in side.in_doubt(request.as_of))
    doubts = [f"{window_words(each)} `rulebook evaluate` gives both figures." for each in in_doubt]
    gaps = (
        [f"Lines are left out for want of {first_few(lacking)}, so a filing's effect on them is unknown."]
        if lacking
        else []
    )
    facts = basis(runs[-1], [total], not lacking, [*sides[1].notes, *gaps, *doubts])
    assumptions = {each.name: each for run in ends for each in caveats.assumptions(run, [total])}
    facts |= {
        "warnings": tuple(dict.fromkeys((*facts["warnings"], *caveats.warnings(runs[0])))),
        "settings": {name: value for run in runs for name, value in run.settings.shown.items()},
        "_titles": {n: title_of(timeline, rule) for run in ends for n, rule in run.edition.rules.items()},
        "_stakes": caveats.stakes(runs[0], [total]) | facts["_stakes"],
        "assumed": tuple(assumptions),
        "assumptions": tuple(assumptions.values()),
    }
    return Impact(
        **facts,
        from_rules=labels[0],
        to_rules=labels[1],
        from_=totals[0],
        to=totals[-1],
        change=to_cents(EXACT.subtract(totals[-1], totals[0])),
        steps=tuple(
            ImpactStep(
                filing=step.amendment.id,
                title=step.amendment.title,
                effective=step.amendment.effective if step.amendment.is_dated else None,
                change=to_cents(EXACT.subtract(totals[n + 1], totals[n])),
                total=totals[n + 1],
                lines={
                    line.name: line.change for line in side_by_side(runs[n : n + 2], *lines[n : n + 2]) if line.change
                },
            )
            for n, step in enumerate(steps)
            # The effect of a delay is shown against the filing that it moves.
            if not step.amendment.only_moves_others or totals[n + 1] != totals[n]
        ),
        lines=side_by_side(ends, lines[0], lines[-1]),
        note=f"{HOW_TO_READ} {timeline.manifest.words.impact_note}".strip(),
    )


def with_every_step(found: Impact, request: Request, name: str) -> Impact:
    timeline = request.timeline
    asked = timeline.filing(name)

    def priced(step: Amendment) -> FilingStep:
        try:
            sides = choose_sides(timeline, None, None, None, step.id)
            own = found if step is asked else impact_on_a_day(replace(request, rules_as_of=step.effective), sides)
        except RulebookError as error:
            # A later phase may need an input that the step asked for does not.
            return FilingStep(step.id, step.effective, error=one_line(str(error)))
        return FilingStep(step.id, step.effective, own.from_, own.to, own.change, own.complete)

    steps = [each for each in timeline.parts_of(asked) if each is asked or not each.cancelled_by]
    return replace(found, filing_steps=tuple(map(priced, steps))) if len(steps) > 1 else found


def _run_under(request: Request, edition: Edition) -> Run:
    try:
        run = Run(request, edition)
        run.amount(request.timeline.manifest.total)
    except RulebookError as error:
        error.add_note(f"This arose under the rules as they stood after {edition.applied[-1].id}.")
        raise
    return run
