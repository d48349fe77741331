"""Laying a dependency graph out in columns, left to right, with no arrow passing behind a box."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from itertools import pairwise
from statistics import fmean

import networkx as nx

_LETTER, _PADDING, _HEIGHT = 6.7, 20, 24
_BETWEEN_COLUMNS, _BETWEEN_BOXES, _BETWEEN_LINES = 38, 32, 20
_SWEEPS = 8


@dataclass(frozen=True)
class Box:
    name: str
    label: str
    classes: str
    x: int
    y: int
    width: int
    height: int = _HEIGHT


@dataclass(frozen=True)
class Edge:
    used: str
    user: str
    path: str


@dataclass(frozen=True)
class Drawing:
    width: int
    height: int
    boxes: list[Box]
    edges: list[Edge]


def draw(graph: "nx.DiGraph[str]", looks: Mapping[str, tuple[str, str]]) -> Drawing:
    """`looks` has each box's label and classes."""
    # Each box stands as near as it can to what uses it.
    generations = [sorted(generation) for generation in nx.topological_generations(graph.reverse(copy=False))][::-1]
    column_of = {name: number for number, names in enumerate(generations) for name in names}
    columns: list[list[Hashable]] = [list(names) for names in generations]
    # An arrow that crosses a column gets a place in it, which arrows from one box share.
    routes = {
        (used, user): [used, *((used, column) for column in range(column_of[used] + 1, column_of[user])), user]
        for used, user in sorted(graph.edges)
    }
    layered: nx.Graph[Hashable] = nx.Graph(link for route in routes.values() for link in pairwise(route))
    for stop in layered:
        if isinstance(stop, tuple):
            columns[stop[1]].append(stop)
    heights = _heights(columns, layered)
    widths = [round(max(len(looks[name][0]) for name in names) * _LETTER + _PADDING) for names in generations]
    lefts = [2 + sum(widths[:number]) + number * _BETWEEN_COLUMNS for number in range(len(widths))]
    place = {stop: (lefts[n], widths[n], heights[stop]) for n, stops in enumerate(columns) for stop in stops}
    boxes = [
        Box(name, *looks[name], place[name][0], place[name][2] - _HEIGHT // 2, place[name][1]) for name in column_of
    ]
    edges = [Edge(*ends, _path([place[stop] for stop in route])) for ends, route in routes.items()]
    return Drawing(lefts[-1] + widths[-1] + 2, max(heights.values()) + _HEIGHT, boxes, edges)


def _heights(columns: list[list[Hashable]], layered: "nx.Graph[Hashable]") -> dict[Hashable, int]:
    """Again and again, each stop moves towards its neighbours, and is then pushed clear of the others."""
    heights = {stop: float(n * _BETWEEN_BOXES) for stops in columns for n, stop in enumerate(stops)}
    for sweep in range(_SWEEPS):
        order = columns[:: 1 if sweep % 2 else -1]
        for guide, stops in pairwise(order):
            near = {stop: [heights[n] for n in guide if layered.has_edge(stop, n)] for stop in stops}
            wanted = {stop: fmean(near[stop]) if near[stop] else heights[stop] for stop in stops}
            stops.sort(key=wanted.__getitem__)
            heights |= _spread(stops, wanted)
    top = min(heights.values())
    return {stop: round(height - top) + _HEIGHT // 2 + 2 for stop, height in heights.items()}


def _spread(stops: list[Hashable], wanted: Mapping[Hashable, float]) -> dict[Hashable, float]:
    """The nearest heights to those wanted that keep the order and the gaps: crowded runs move as one."""
    offsets = [0.0]
    for pair in pairwise(stops):
        lines = sum(isinstance(stop, tuple) for stop in pair)
        offsets.append(offsets[-1] + (_BETWEEN_BOXES, _BETWEEN_LINES, _BETWEEN_LINES / 3)[lines])
    runs: list[list[float]] = []
    for stop, offset in zip(stops, offsets, strict=True):
        runs.append([wanted[stop] - offset])
        while len(runs) > 1 and fmean(runs[-2]) > fmean(runs[-1]):
            runs[-2:] = [runs[-2] + runs[-1]]
    bases = [fmean(run) for run in runs for _ in run]
    return {stop: base + offset for stop, base, offset in zip(stops, bases, offsets, strict=True)}


def _path(stops: list[tuple[int, int, int]]) -> str:
    path = f"M{stops[0][0] + stops[0][1]} {stops[0][2]}"
    for number, ((left, width, y), (next_left, next_width, next_y)) in enumerate(pairwise(stops), 2):
        middle = (left + width + next_left) // 2 - 3
        path += f"C{middle} {y} {middle} {next_y} {next_left - 7} {next_y}"
        path += f"H{next_left if number == len(stops) else next_left + next_width}"
    return path + "m-6 -3l6 3l-6 3"
