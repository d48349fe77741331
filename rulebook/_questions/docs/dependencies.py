"""Which dependencies each diagram shows."""

import networkx as nx

from rulebook._questions.docs.diagram import Drawing, draw
from rulebook._questions.docs.views import Span, spans
from rulebook._questions.graph import dependencies
from rulebook._rules.edition import Edition
from rulebook._rules.in_words import title_of
from rulebook._rules.timeline import Timeline


def _drawn(timeline: Timeline, edition: Edition, graph: "nx.DiGraph[str]", focus: str) -> Drawing:
    return draw(graph, {name: _box(timeline, edition, name, focus) for name in graph})


def _box(timeline: Timeline, edition: Edition, name: str, focus: str) -> tuple[str, str]:
    """Its label and its classes."""
    if not (rule := edition.rules.get(name)):
        return f"The {name} table", "input"
    shape = "parameter" if rule.is_parameter else "formula-box"
    status = "assumed fitted" if rule.status == "fitted" else rule.status
    return title_of(timeline, rule), "focus" if name == focus else f"{shape} {status}"


def neighbourhoods(timeline: Timeline, name: str) -> list[Span[Drawing | None]]:
    """A rule between what it uses and what uses it, for as long as each drawing holds."""

    def edges(edition: Edition) -> list[tuple[str, str]]:
        whole = edition.program.graph
        if name not in whole:
            return []
        near = [
            *((used, name) for used in whole.predecessors(name)),
            *((name, user) for user in whole.successors(name)),
        ]
        return sorted(edge for edge in near if edge[0] in edition.rules or edge[0] in timeline.tables)

    def drawing(edition: Edition) -> Drawing | None:
        return _drawn(timeline, edition, nx.DiGraph(found), name) if (found := edges(edition)) else None

    def look(edition: Edition) -> object:
        return [(end, _box(timeline, edition, end, name)) for edge in edges(edition) for end in edge]

    return [Span(each.first, each.until, drawing(timeline.on(each.first))) for each in spans(timeline, look)]


def overviews(timeline: Timeline, edition: Edition) -> list[tuple[str, Drawing]]:
    """The public figures, in parts small enough to read: the total, each line that is a sum, and each listing."""
    manifest = timeline.manifest
    graph, rules, total = dependencies(edition, public=True), edition.rules, str(manifest.total)
    graph.remove_nodes_from([name for name in graph if name not in rules or rules[name].is_parameter])
    sums = {name: nx.ancestors(graph, name) for name in graph if rules[name].body == "sum_of_parts"}
    beneath_total = nx.ancestors(graph, total).difference(*sums.values()) if total in graph else set()
    parts = [
        (title_of(timeline, rules[name]), name, {name, *beneath})
        for name, beneath in {total: beneath_total, **sums}.items()
    ]
    for listing in manifest.listings.values():
        own = [name for name in graph if rules[name].level in listing.rows.values()]
        parts.append((listing.title, "", {*own, *(used for name in own for used in graph.predecessors(name))}))
    drawings = []
    for title, focus, names in parts:
        part = graph.subgraph(names).copy()
        part.remove_nodes_from(list(nx.isolates(part)))
        drawings += [(title, _drawn(timeline, edition, part, focus))] if part.edges else []
    return drawings
