"""`show`: one rule as it stood on a date, one input table, or the list of rules in force."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from typing import Annotated, Unpack

from interpreter import display
from rulebook._engine.go_live import window_words
from rulebook._output.blocks import Block, Code, Either, Heading, Paragraph, Table, TableRow, headed, titled
from rulebook._output.report import Report
from rulebook._questions._common.about import colophon
from rulebook._questions._common.declaring import Option, question
from rulebook._questions._common.options import RuleOptions, RulesDay, open_rulebook, optional_day
from rulebook._questions.timeline import describe_filing, fact_table, linked
from rulebook._rules.amendment import Amendment
from rulebook._rules.edition import Edition
from rulebook._rules.files.fields import mapping
from rulebook._rules.in_words import in_words, speller, title_of
from rulebook._rules.manifest import Manifest
from rulebook._rules.rule import STANDING
from rulebook._rules.sources import Source, sources_of
from rulebook._rules.steps import around
from rulebook._rules.tables.declarations import TableSpec
from rulebook._rules.timeline import Timeline
from rulebook._words import counted, one_line

__all__ = ["InputText", "RuleList", "RuleText", "Source", "Touch", "show"]


@dataclass(frozen=True)
class Touch:
    filing: str
    effective: date | None
    change: str
    # Proposed, withdrawn or cancelled. Empty for one that is in force.
    state: str = ""


@dataclass(frozen=True)
class RuleText(Report):
    name: str
    rules_as_of: date
    title: str
    section: str
    filing: str
    status: str
    basis: str
    text: str
    # One of: formula, parameter, supplied, provision.
    kind: str
    type: str | None
    per: str | None
    formula: str | None
    let: Mapping[str, str]
    bounds: tuple[str, ...]
    fixed: bool
    uses: tuple[str, ...]
    used_by: tuple[str, ...]
    history: tuple[Touch, ...]
    warnings: tuple[str, ...]
    # Our own working, and no term of the procedure.
    working: bool = False
    sources: tuple[Source, ...] = ()
    # The formula as sentences. A provision has none.
    in_words: str = ""
    # For a value, or for each entry of a table. It is our assumption, unless the value is fitted.
    ranges: Mapping[str, str] = field(default_factory=dict)
    # How a stated value can change without a filing.
    adjustable: str = ""
    # For a table of bands: its headings, and then a row for each band.
    bands: tuple[tuple[str, ...], ...] = ()
    _manifest: Manifest | None = None

    def _blocks(self) -> list[Block]:
        status = f"working, {self.status}" if self.working and self.status != "working" else self.status
        subject = "Value" if self.kind == "parameter" else "How it is worked out"
        whose = (
            "assumed"
            if self.status != "fitted"
            else "fitted"
            if "" in self.ranges
            else "fitted only where the entry is"
        )
        facts = {
            "Section": self.section,
            "Filing": self.filing,
            "Status": f"{status}. {self.basis}" if self.basis else status,
            f"Range ({whose})": "; ".join(f"{key} {text}".strip() for key, text in self.ranges.items()),
            "May change": self.adjustable,
        }
        workings = {
            "Type": self.type and self.type + (f", one per {self.per}" if self.per else ""),
            "Bounds": "; ".join([*self.bounds, *(["fixed by the rule text"] if self.fixed else [])]),
            "Uses": ", ".join(self.uses),
            "Used by": ", ".join(self.used_by),
        }
        code = [f"{self.name} = {_hung(self.formula)}"] if self.formula else []
        code += [f"  where {name} = {_hung(text)}" for name, text in self.let.items()]
        sources = [linked(f"{each}.", each.url, each.url_leads_to) for each in self.sources]
        rows = [
            TableRow((str(t.effective or "always"), f"{t.filing} ({t.state})" if t.state else t.filing, t.change))
            for t in self.history
        ]
        body = Table(self.bands[0], [*map(TableRow, self.bands[1:])]) if self.bands else Paragraph(self.in_words)
        return [
            Heading(f"{self.title}, on {self.rules_as_of}", 1),
            *titled("Warnings", self.warnings),
            Paragraph(self.text),
            *headed(f"{subject} ({status})", body, self.in_words),
            fact_table(facts),
            *titled("Our reading rests on" if self.status == "assumed" else "Sources", sources),
            Heading("History"),
            Table(("Effective", "Filing", "Change"), rows),
            *((Heading("Formula"), Code("\n".join(code)), fact_table(workings)) if code else ()),
            *colophon(self._manifest),
        ]


def _hung(formula: str) -> str:
    return formula if "\n" not in formula else "".join(f"\n      {line}" for line in formula.splitlines())


@dataclass(frozen=True)
class RuleList(Report):
    rules_as_of: date
    rules: tuple[RuleText, ...]
    # Whether the layout lists our own working too. `rules` has it either way.
    with_working: bool = False
    _manifest: Manifest | None = None
    warnings: tuple[str, ...] = ()

    def _blocks(self) -> list[Block]:
        terms, working = ([rule for rule in self.rules if rule.working == wanted] for wanted in (False, True))
        blocks: list[Block] = [
            Heading(f"Rules in force on {self.rules_as_of}", 1),
            *titled("Warnings", self.warnings),
            _rule_table(terms),
        ]
        if working and self.with_working:
            blocks += [Heading("Our own working"), _rule_table(working)]
        elif working:
            blocks += [Paragraph(f"Left out as only our own working: {counted(len(working), 'rule')}. Add --working.")]
        return [*blocks, *colophon(self._manifest)]


def _rule_table(rules: Sequence[RuleText]) -> Either:
    headings = ("Rule", "Name", "Status", "Section", "Sources")
    rows = [(rule.title, rule.name, rule.status, rule.section, "; ".join(map(str, rule.sources))) for rule in rules]
    brief, full = (Table(headings[:width], [TableRow(row[:width]) for row in rows]) for width in (4, 5))
    return Either([brief], [full])


@dataclass(frozen=True)
class InputText(Report):
    name: str
    text: str
    columns: tuple[Mapping[str, str], ...]
    _manifest: Manifest | None = None

    def _blocks(self) -> list[Block]:
        return [Heading(f"The `{self.name}` table", 1), Paragraph(self.text), self.table(), *colophon(self._manifest)]

    def table(self) -> Table:
        return Table(("Column", "Type", "If blank", "Meaning"), [TableRow(list(c.values())) for c in self.columns])


def describe_input(table: TableSpec) -> InputText:
    columns = []
    for column in table.columns.values():
        blank = (
            "an error"
            if column.required
            else ""
            if column.default is None
            else display.show(column.default, column.type)
        )
        limits = [f"{key.replace('_', ' ')} {display.show(limit, column.type)}" for key, limit in column.limits.items()]
        allowed = f"One of {', '.join(column.options)}." if column.options else ", ".join(limits).capitalize()
        meaning = f"{column.text} {allowed}{'.' if limits else ''}".strip()
        columns.append({"name": column.name, "type": column.kind, "if_blank": blank, "text": meaning})
    return InputText(table.name, table.text, tuple(columns))


def describe_rule(timeline: Timeline, edition: Edition, name: str, day: date) -> RuleText:
    rule, program = edition.rules[name], edition.program
    definition = program.definitions.get(name)
    touches = rule_history(timeline, name)
    doubts = (d for d in timeline.in_doubt(day) if d.id in {touch.filing for touch in touches})
    return RuleText(
        name=name,
        rules_as_of=day,
        title=title_of(timeline, rule),
        section=edition.section(name),
        filing=rule.filing,
        status=rule.status,
        basis=rule.basis,
        text=rule.text,
        kind="parameter" if rule.is_parameter else {"": "provision", "supplied": "supplied"}.get(rule.body, "formula"),
        type=str(program.types[name]) if definition else None,
        per=rule.level,
        formula=definition.formula.text.strip() if definition else None,
        let={str(let): text.strip() for let, text in mapping(rule.keys, "let").items()},
        bounds=tuple(one_line(check.condition.text) for check in rule.requires),
        fixed=rule.has("fixed"),
        uses=tuple(sorted(program.graph.predecessors(name))) if definition else (),
        used_by=tuple(sorted(program.graph.successors(name))) if definition else (),
        history=touches,
        warnings=(*timeline.not_in_force(day), *map(window_words, doubts)),
        working=rule.has("working"),
        sources=sources_of(timeline, rule),
        in_words=in_words(timeline, edition, name),
        ranges={str(key): str(text) for key, text in rule.ranges.items()},
        bands=tuple(map(tuple, rule.bands.grid(rule.entries, speller(timeline)))) if rule.bands else (),
        adjustable=rule.adjustable,
        _manifest=timeline.manifest,
    )


def rule_history(timeline: Timeline, name: str) -> tuple[Touch, ...]:
    touches = []
    for amendment in timeline.changes:
        filing = describe_filing(amendment)
        changed = [
            key
            for key in mapping(amendment.changes("amend"), name)
            if key not in (*STANDING, "range", "adjustable", "fitted_to")
        ]
        changes = [f"renamed from {old}" for old, new in filing.renamed.items() if new == name]
        changes += [f"renamed to {filing.renamed[name]}"] if name in filing.renamed else []
        changes += ["repealed"] if name in filing.repealed else []
        changes += [f"amended: {', '.join(changed) or 'status'}"] if name in filing.amended else []
        changes += ["added"] if name in filing.added else []
        changes += _undone(timeline, amendment, name) if amendment.is_sunset else []
        touches += [Touch(filing.id, filing.effective, "; ".join(changes), filing.state)] if changes else []
    return tuple(touches)


def _undone(timeline: Timeline, sunset: Amendment, name: str) -> list[str]:
    if sunset not in timeline.amendments:
        return []
    old, new = (timeline.edition(each).rules.get(name) for each in around(timeline, sunset))
    return [] if old is new else ["restored" if new else "ended"]


@question("show")
def show(
    name: Annotated[str | None, Option("A rule, a filing or an input table.", is_argument=True)] = None,
    as_of: RulesDay = None,
    *,
    working: Annotated[bool, Option("In the list of rules, include those that are only our own working.")] = False,
    **options: Unpack[RuleOptions],
) -> Report:
    """A rule as it stood on a date.

    With no name, the rules in force. With no date, the latest rules, or the last that had the one named.
    """
    timeline, day = open_rulebook(options), optional_day(as_of, "--as-of")
    if day:
        timeline.require_overlays_apply(day)
    if name and name in timeline.tables:
        return replace(describe_input(timeline.tables[name]), _manifest=timeline.manifest)
    filings = {amendment.id.lower() for amendment in timeline.changes}
    if name and name not in timeline.rule_names and ("-" in name or name.lower() in filings):
        return describe_filing(timeline.filing(name), timeline)
    day = day or next((d for d in reversed(timeline.dates) if name in timeline.on(d).rules), timeline.last_date)
    edition = timeline.on(day)
    if name is None:
        return RuleList(
            day,
            tuple(describe_rule(timeline, edition, each, day) for each in edition.rules),
            working,
            timeline.manifest,
            tuple(timeline.not_in_force(day)),
        )
    if name not in edition.rules:
        raise timeline.absence(name, edition, day)
    return describe_rule(timeline, edition, name, day)
