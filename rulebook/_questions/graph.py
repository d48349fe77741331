"""`graph`: what depends on what, on a date."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Annotated, ClassVar, Unpack

import networkx as nx

from rulebook._errors import UsageError
from rulebook._output.blocks import Block, Heading, Paragraph, Table, TableRow
from rulebook._output.markdown import to_markdown
from rulebook._output.report import Report
from rulebook._questions._common.declaring import Option, question
from rulebook._questions._common.options import RuleOptions, RulesDay, open_rulebook, optional_day, to_names
from rulebook._rules.edition import Edition
from rulebook._rules.timeline import Timeline
from rulebook._words import printable

__all__ = ["Graph", "GraphNode", "graph"]

_DOT_SHAPES = {"formula": "box", "parameter": "ellipse", "input": "cylinder"}
_MERMAID_SHAPES = {"formula": '["{}"]', "parameter": '(["{}"])', "input": '[("{}")]'}


@dataclass(frozen=True)
class GraphNode:
    name: str
    # One of: formula, parameter, input.
    kind: str
    status: str | None


@dataclass(frozen=True)
class Graph(Report):
    """Each edge runs from what is used to the rule that uses it. Names need no escaping: the loader limits them."""

    _formats: ClassVar[Mapping[str, tuple[str, ...]]] = {
        "dot": (".dot", ".gv"),
        "mermaid": (".mmd",),
        **Report._formats,
    }

    rules_as_of: date
    nodes: tuple[GraphNode, ...]
    edges: tuple[tuple[str, str], ...]
    # Of the filings that are drawn and are not in force. These hold an author's own text, so they are escaped.
    warnings: tuple[str, ...] = ()

    def to_dot(self) -> str:
        label = " ".join([*map(printable, self.warnings), f"Rules of {self.rules_as_of}. Dashed: assumed or fitted."])
        lines = ["digraph rules {", '  label="{}";'.format(re.sub(r'["\\]', r"\\\g<0>", label)), "  rankdir=LR;"]
        for node in self.nodes:
            dashed = ", style=dashed" if node.status in ("assumed", "fitted") else ""
            lines.append(f'  "{node.name}" [shape={_DOT_SHAPES[node.kind]}{dashed}];')
        return "\n".join([*lines, *(f'  "{used}" -> "{user}";' for used, user in self.edges), "}\n"])

    def to_mermaid(self) -> str:
        # Prefixed, since a bare `end` or `class` would be one of Mermaid's own words.
        lines = ["flowchart LR", "  classDef assumed stroke-dasharray: 4 3"]
        if notice := re.sub(r"[^A-Za-z0-9 .,-]", lambda each: f"#{ord(each[0])};", " ".join(self.warnings)):
            lines.append(f'  notice["{notice}"]')
        for node in self.nodes:
            dashed = ":::assumed" if node.status in ("assumed", "fitted") else ""
            lines.append(f"  r_{node.name}{_MERMAID_SHAPES[node.kind].format(node.name)}{dashed}")
        return "\n".join([*lines, *(f"  r_{used} --> r_{user}" for used, user in self.edges), ""])

    def to_markdown(self) -> str:
        return f"{to_markdown(self._head())}\n```mermaid\n{self.to_mermaid()}```\n"

    def _head(self) -> list[Block]:
        notices = (Paragraph(each, is_lead=True) for each in self.warnings)
        return [Heading(f"Dependencies on {self.rules_as_of}", 1), *notices]

    def _blocks(self) -> list[Block]:
        uses: dict[str, list[str]] = {}
        for used, user in self.edges:
            uses.setdefault(user, []).append(used)
        rows = [TableRow((node.name, ", ".join(uses[node.name]))) for node in self.nodes if node.name in uses]
        return [*self._head(), Table(("Rule", "Uses"), rows)]


def dependencies(edition: Edition, rules: Sequence[str] = (), public: bool = False) -> "nx.DiGraph[str]":
    """Of `rules` and all that they use, or of everything. With `public`, the rules between public ones drop out."""
    program = edition.program
    graph = program.graph.subgraph(name for name in program.graph if "." not in name).copy()
    if rules:
        graph = graph.subgraph({*rules, *(used for name in rules for used in program.reach(name))}).copy()
    if public:
        for name in [name for name in graph if name in edition.rules and not edition.rules[name].has("public")]:
            if name not in rules:
                graph.add_edges_from([(a, b) for a in graph.predecessors(name) for b in graph.successors(name)])
                graph.remove_node(name)
    return graph


@question("graph")
def graph(
    as_of: RulesDay = None,
    *,
    rule: Annotated[str | Sequence[str], Option("Only this rule and what it uses.", "NAME")] = (),
    public: Annotated[bool, Option("Only public rules and inputs, joined through the rest.")] = False,
    **options: Unpack[RuleOptions],
) -> Graph:
    """The dependencies on a date, as DOT or Mermaid."""
    timeline = open_rulebook(options)
    return graph_on(timeline, optional_day(as_of, "--as-of") or timeline.last_date, to_names(rule), public)


def graph_on(timeline: Timeline, day: date, rules: Sequence[str], public: bool) -> Graph:
    timeline.require_overlays_apply(day)
    edition = timeline.on(day)
    for name in rules:
        if name not in edition.rules:
            raise timeline.absence(name, edition, day)
        if not edition.rules[name].body:
            raise UsageError(f"`{name}` has only words, and depends on nothing. Read it with `rulebook show {name}`.")
    found = dependencies(edition, rules, public)

    def node(name: str) -> GraphNode:
        if rule := edition.rules.get(name):
            return GraphNode(name, "parameter" if rule.is_parameter else "formula", rule.status)
        return GraphNode(name, "input", None)

    nodes = tuple(map(node, nx.lexicographical_topological_sort(found)))
    return Graph(day, nodes, tuple(sorted(found.edges)), tuple(timeline.not_in_force(day)))
