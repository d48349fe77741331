"""Which dependencies each diagram shows."""

from collections.abc import Container

import networkx as nx

from rulebook._questions.docs.diagram import Drawing, draw
from rulebook._questions.graph import dependencies
from rulebook._rules.edition import Edition
from rulebook._rules.manifest import Manifest


def _classes(edition: Edition, graph: "nx.DiGraph[str]", focus: str) -> dict[str, str]:
    def of(name: str) -> str:
        if name == focus or name not in edition.rules:
            return "focus" if name == focus else "input"
        rule = edition.rules[name]
        return f"{'parameter' if rule.is_parameter else 'formula-box'} {rule.status}"

    return {name: of(name) for name in graph}


def neighbourhood(edition: Edition, name: str, linked: Container[str]) -> Drawing | None:
    """A rule between what it uses and what uses it."""
    whole = edition.program.graph
    if name not in whole:
        return None
    graph: nx.DiGraph[str] = nx.DiGraph([*whole.in_edges(name), *whole.out_edges(name)])
    graph.remove_nodes_from([each for each in graph if each not in linked])
    return draw(graph, _classes(edition, graph, name)) if graph.edges else None


def overviews(edition: Edition, manifest: Manifest) -> list[tuple[str, Drawing]]:
    """The public figures, in parts small enough to read: the total, each line that is a sum, and each listing."""
    graph, rules, total = dependencies(edition, public=True), edition.rules, str(manifest.total)
    graph.remove_nodes_from([name for name in graph if name not in rules or rules[name].is_parameter])
    sums = {name: nx.ancestors(graph, name) for name in graph if rules[name].body == "sum_of_parts"}
    beneath_total = nx.ancestors(graph, total).difference(*sums.values()) if total in graph else set()
    parts = [(rules[name].title, name, {name, *beneath}) for name, beneath in {total: beneath_total, **sums}.items()]
    for listing in manifest.listings.values():
        own = [name for name in graph if rules[name].level in listing.rows.values()]
        parts.append((listing.title, "", {*own, *(used for name in own for used in graph.predecessors(name))}))
    drawings = []
    for title, focus, names in parts:
        part = graph.subgraph(names).copy()
        part.remove_nodes_from(list(nx.isolates(part)))
        drawings += [(title, draw(part, _classes(edition, part, focus)))] if part.edges else []
    return drawings
