"""The page of one rule."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date

import yaml

from rulebook._output.blocks import Block, Code, Heading, Paragraph, Table, TableRow, Tree
from rulebook._questions.diff.changes import Change
from rulebook._questions.diff.report import rule_branch
from rulebook._questions.docs.dependencies import neighbourhood
from rulebook._questions.docs.views import EditionView
from rulebook._questions.test.case_files import Case
from rulebook._rules.edition import Edition
from rulebook._rules.files.yaml_tree import Map
from rulebook._rules.rule import Rule
from rulebook._words import one_line

_EXAMPLES = 3


@dataclass(frozen=True)
class Example:
    name: str
    day: date
    blocks: list[Block]


def rule_page_values(
    view: EditionView, name: str, changes: Mapping[str, Sequence[Change]], cases: Sequence[Case]
) -> dict[str, object]:
    """`view` is the last edition that has the rule, and `changes` has each filing's."""
    rule, latest = view.rule(name), view.timeline.on(view.timeline.last_date)
    history = []
    for touch in rule.text.history:
        own = [c for c in changes.get(touch.filing, ()) if c.name == name and c.kind not in ("added", "repealed")]
        history.append((touch, [Tree([rule_branch(own, True, False, with_reach=False)])] if own else []))
    worked = [case for case in cases if any(text.partition("[")[0] == name for text in case.expect)]
    # Those under the rule's present form first, and among them those in which it comes to something.
    since = view.timeline.filing(rule.text.filing).effective
    worked.sort(key=lambda case: ((case.rules_as_of or case.as_of) < since, _is_trivial(case, name)))
    return {
        "rule": rule,
        "ended": latest.gone[name][1] if name in latest.gone else "",
        "parameters": _parameters(view.edition, name),
        "checks": _checks(view.edition.rules[name]),
        "drawing": neighbourhood(view.edition, name, view.links),
        "history": history,
        "examples": [_example(case) for case in worked[:_EXAMPLES]],
        "example_count": len(worked),
        "source": _source(view.edition.rules[name]),
    }


def _is_trivial(case: Case, name: str) -> bool:
    expected = (value for text, value in case.expect.items() if text.partition("[")[0] == name)
    return all(value.strip("$0.") in ("", "not in force", "not assessed") for value in expected)


def parameter_value(rule: Rule) -> str:
    return ", ".join(f"{key} {value}" for key, value in rule.entries.items()) or str(rule.keys.text("value"))


def parameter_bounds(rule: Rule) -> str:
    bounds = [f"`{one_line(check.condition.text)}`" for check in rule.requires]
    return "; ".join([*bounds, *(["fixed"] if rule.has("fixed") else [])])


def _parameters(edition: Edition, name: str) -> Table:
    """Those that the rule rests on, short of other public figures, which have pages of their own."""
    found: dict[str, Rule] = {}
    queue = [name]
    while queue:
        for used in sorted(edition.program.uses.get(queue.pop(0), ())):
            if (rule := edition.rules.get(used)) and used not in found:
                found[used] = rule
                own = edition.section(used) == edition.section(name) and not rule.has("public")
                queue += [used] if own or rule.is_parameter else []
    rows = (
        TableRow((n, parameter_value(r), r.status, parameter_bounds(r))) for n, r in found.items() if r.is_parameter
    )
    return Table(("Parameter", "Value", "Status", "Bounds"), list(rows))


def _checks(rule: Rule) -> Table | None:
    checks = [("Refuses unless", check) for check in rule.requires if not rule.is_parameter]
    checks += [("Warns when", check) for check in rule.warns]
    rows = [TableRow((verb, f"`{one_line(check.condition.text)}`", check.message)) for verb, check in checks]
    return Table(("Check", "Condition", "Message"), rows) if rows else None


def _example(case: Case) -> Example:
    expected = [TableRow((str(name), str(value))) for name, value in case.expect.items()]
    blocks: list[Block] = [Paragraph(case.working), Table(("Figure", "Comes to"), expected, right=(1,))]
    if case.settings:
        blocks.append(
            Paragraph("With " + ", ".join(f"`{name}` set to {value}" for name, value in case.settings.items()) + ".")
        )
    for name, table in case.inputs.items():
        if table != "none":
            text = "\n".join(f"{column}: {cell}" for column, cell in table.items()) if isinstance(table, Map) else table
            blocks += [Heading(str(name)), Code(text.rstrip())]
    return Example(str(case.name), case.rules_as_of or case.as_of, blocks)


class _Dumper(yaml.SafeDumper):
    def resolve(self, kind: object, value: object, implicit: object) -> str:
        # Every scalar is read as text, so none needs quotes to keep it from being a number.
        return self.DEFAULT_SCALAR_TAG if kind is yaml.ScalarNode else str(super().resolve(kind, value, implicit))  # type: ignore[no-untyped-call]

    def represent_scalar(self, tag: str, value: str, style: str | None = None) -> yaml.ScalarNode:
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
