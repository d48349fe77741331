"""The page of one rule. It holds every version, and the reader's date chooses among them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date

import yaml

from rulebook._output.blocks import Block, Code, Heading, Paragraph, Table, TableRow
from rulebook._questions.diff.report import Diff
from rulebook._questions.docs.dependencies import neighbourhoods
from rulebook._questions.docs.rule_history import beneath, events, footing
from rulebook._questions.docs.time_charts import value_charts
from rulebook._questions.docs.views import RuleView, Span, rule_view, spans
from rulebook._questions.show import rule_history
from rulebook._questions.test.case_files import Case
from rulebook._rules.amendment import Amendment
from rulebook._rules.edition import Edition
from rulebook._rules.files.yaml_tree import Map
from rulebook._rules.in_words import title_of
from rulebook._rules.rule import Rule
from rulebook._rules.timeline import Timeline
from rulebook._words import one_line

_EXAMPLES = 3


@dataclass(frozen=True)
class Example:
    name: str
    day: date
    blocks: list[Block]
    inputs: list[Block]


@dataclass(frozen=True)
class Version:
    span: Span[object]
    # It is also shown, under a notice, on the nearest days on which the rule is not in force.
    shown_from: date | None
    shown_until: date | None
    view: RuleView
    parameters: list[RuleView]
    checks: Table | None
    examples: list[Example]
    example_count: int
    source: str


def rule_page_values(
    timeline: Timeline, name: str, diff_of: Callable[[Amendment], Diff], cases: Sequence[Case]
) -> dict[str, object]:
    """The `cases` are those that expect a figure of it."""

    def reading(edition: Edition) -> object:
        return name in edition.rules and (rule_view(timeline, edition, name), footing(timeline, edition, name))

    # First, since the page is put off if a diff is not ready.
    history = events(timeline, name, touches := rule_history(timeline, name), diff_of)
    periods = spans(timeline, reading)
    in_force = [each for each in periods if each.value]
    turns = [None, *(each.first for each in in_force[1:]), None]
    worked = sorted(cases, key=lambda case: _is_trivial(case, name))
    versions = []
    for number, span in enumerate(in_force):
        edition = timeline.on(span.first)
        view, own = rule_view(timeline, edition, name), [c for c in worked if span.holds(c.rules_as_of or c.as_of)]
        versions.append(
            Version(
                span=span,
                shown_from=turns[number],
                shown_until=turns[number + 1],
                view=view,
                parameters=[
                    rule_view(timeline, edition, n) for n, r in beneath(edition, name).items() if r.is_parameter
                ],
                checks=_checks(view.rule),
                examples=[_example(case, timeline, edition) for case in own[:_EXAMPLES]],
                example_count=len(own),
                source=_source(view.rule),
            )
        )
    charted = dict.fromkeys([name, *(each.name for version in versions for each in version.parameters)])
    return {
        "baseline": timeline.baseline.id,
        "first_date": timeline.dates[0],
        "versions": versions,
        "absences": [(each, _absence(timeline, name, each)) for each in periods if not each.value],
        "drawings": [each for each in neighbourhoods(timeline, name) if each.value],
        "set_aside": [touch for touch in touches if touch.state],
        "events": history,
        "charts": [chart for each in charted for chart in value_charts(timeline, each)],
    }


def _absence(timeline: Timeline, name: str, span: Span[object]) -> str:
    gone = timeline.on(span.first).gone.get(name)
    ended = f"{gone[1]} Below is the version that ended on {span.first}." if gone else "Below is its first version."
    if not span.until:
        return ended
    return f"`{timeline.on(span.until).rules[name].filings[0]}` brings it in on {span.until}. {ended}"


def _is_trivial(case: Case, name: str) -> bool:
    expected = (value for text, value in case.expect.items() if text.partition("[")[0] == name)
    return all(value.strip("$0.") in ("", "not in force", "not assessed") for value in expected)


def _checks(rule: Rule) -> Table | None:
    checks = [("Refuses unless", check) for check in rule.requires]
    checks += [("Warns when", check) for check in rule.warns]
    rows = [TableRow((verb, f"`{one_line(check.condition.text)}`", check.message)) for verb, check in checks]
    return Table(("Check", "Condition", "Message"), rows) if rows else None


def _example(case: Case, timeline: Timeline, edition: Edition) -> Example:
    def titled(address: str) -> str:
        name, _, row = address.removesuffix("]").partition("[")
        rule = edition.rules.get(name)
        return title_of(timeline, rule) + (f" ({row})" if row else "") if rule else str(address)

    expected = [TableRow((titled(name), str(value))) for name, value in case.expect.items()]
    blocks: list[Block] = [Paragraph(case.working), Table(("Figure", "Comes to"), expected, right=(1,))]
    if case.settings:
        blocks.append(
            Paragraph(
                "With " + ", ".join(f"“{titled(name)}” set to {value}" for name, value in case.settings.items()) + "."
            )
        )
    inputs: list[Block] = []
    for name, table in case.inputs.items():
        if table != "none":
            text = "\n".join(f"{column}: {cell}" for column, cell in table.items()) if isinstance(table, Map) else table
            inputs += [Heading(f"The {name} table"), Code(text.rstrip())]
    return Example(str(case.name), case.rules_as_of or case.as_of, blocks, inputs)


class _Dumper(getattr(yaml, "CSafeDumper", yaml.SafeDumper)):  # type: ignore[misc]
    def resolve(self, kind: object, value: object, implicit: object) -> str:
        # Every scalar is read as text, so none needs quotes to keep it from being a number.
        return self.DEFAULT_SCALAR_TAG if kind is yaml.ScalarNode else str(super().resolve(kind, value, implicit))

    def represent_scalar(self, tag: str, value: str, style: str | None = None) -> object:
        return super().represent_scalar(tag, value, "|" if "\n" in value else style)


def _source(rule: Rule) -> str:
    """The rule in YAML, with every amendment applied."""
    return yaml.dump(
        {str(rule.name): _plain(rule.keys)}, Dumper=_Dumper, sort_keys=False, width=100, allow_unicode=True
    )


def _plain(node: object) -> object:
    if isinstance(node, dict):
        return {str(key): _plain(value) for key, value in node.items()}
    return [_plain(item) for item in node] if isinstance(node, list) else str(node).strip()
