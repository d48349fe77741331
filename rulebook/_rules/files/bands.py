"""A rule's `bands`: their edges, how an amendment changes them, and what is wrong with them.

Their cells are the rule's `values`, each named for its band and its column.
"""

from collections.abc import Callable, Iterator
from decimal import Decimal
from functools import cached_property
from itertools import pairwise
from typing import Any

from interpreter import frozen
from interpreter.checking.doubts import parsed
from interpreter.columns.kernels import OPERATIONS
from interpreter.functions.bands import EDGES
from interpreter.problems import Problem, did_you_mean
from interpreter.syntax import nodes
from interpreter.syntax.parser import KEYWORDS
from interpreter.types import AMOUNTS, DATE, NUMBER, ORDERED, Scalar
from rulebook._rules.files.fields import mapping
from rulebook._rules.files.yaml_tree import Map, Text, problem

_LOWER, _UPPER = ("from", "above"), ("up_to", "below")
_WORDS = {"from": "at least", "above": "above", "up_to": "at most", "below": "below"}
_MOMENT_WORDS = {"from": "from", "above": "after", "up_to": "no later than", "below": "before"}
# The edge with which a neighbour meets each kind.
_MEETS = {"up_to": "above", "below": "from"}


def with_cells(keys: Map) -> Map:
    """A rule's keys, with the cells of any `bands` as `values`."""
    if "bands" not in keys:
        return keys
    return Map({**keys, Text("values", keys.key("bands").origin): Bands(mapping(keys, "bands")).cells})


def amended_bands(old: Map, changes: Map) -> Map:
    rows = Map(old)
    for name, row in changes.items():
        if isinstance(row, Text):
            # To repeal a band that is not there is a fault, so that one stays to be found.
            rows = Map({k: v for k, v in rows.items() if k != name} if name in rows else {**rows, name: row})
        else:
            moved = {key for side in (_LOWER, _UPPER) if not row.keys().isdisjoint(side) for key in side}
            before = rows[name] if isinstance(rows.get(name), Map) else {}
            rows[name] = Map({key: text for key, text in before.items() if key not in moved} | row)
    return rows


@frozen
class _Edge:
    key: Text
    text: Text
    value: Any
    type: Scalar | None

    @classmethod
    def read(cls, key: Text, text: Text) -> "_Edge":
        match parsed(text.source):
            case nodes.Literal(value=value, type=type_) if type_ in ORDERED:
                return cls(key, text, value, type_)
            case nodes.Unary(operator="-", operand=nodes.Literal(value=Decimal() as value, type=type_)):
                return cls(key, text, value.copy_negate(), type_)
        return cls(key, text, None, None)


@frozen
class Bands:
    rows: Map

    @cached_property
    def _own(self) -> dict[Text, Map]:
        return {name: row for name, row in self.rows.items() if isinstance(row, Map)}

    @cached_property
    def columns(self) -> list[Text]:
        return list(dict.fromkeys(key for row in self._own.values() for key in row if key not in EDGES))

    @cached_property
    def cells(self) -> Map:
        given = ((name, key, text) for name, row in self._own.items() for key, text in row.items() if key not in EDGES)
        return Map({Text(f"{name}_{key}", key.origin): text for name, key, text in given})

    @cached_property
    def _edges(self) -> dict[Text, list[_Edge]]:
        """Each band's edges, the lower first. The bands are in rising order too, if their edges can be compared."""
        found = {
            name: [_Edge.read(row.key(key), row.text(key)) for key in EDGES if row.text(key) not in ("", "none")]
            for name, row in self._own.items()
        }
        types = {edge.type for edges in found.values() for edge in edges}
        if len(types) > 1 or None in types:
            return found
        return dict(
            sorted(found.items(), key=lambda band: [(e.value, e.key == "above") for e in _side(band[1], _LOWER)])
        )

    @property
    def formula(self) -> str:
        """The field that `band` reads the edges from."""
        rows = (f"{name}: {{{', '.join(f'{e.key}: {e.text}' for e in edges)}}}" for name, edges in self._edges.items())
        return f"bands: {{{', '.join(rows)}}}"

    def holding(self, value: object) -> str | None:
        holds = (n for n, edges in self._edges.items() if all(OPERATIONS[EDGES[e.key]](value, e.value) for e in edges))
        return next(holds, None)

    def _extent(self, name: Text) -> str:
        words = _WORDS if self._edges[name][0].type in AMOUNTS else _MOMENT_WORDS
        return " and ".join(f"{words[edge.key]} {edge.text.strip()}" for edge in self._edges[name])

    def grid(self, cells: Map, spell: Callable[[str], str]) -> list[list[str]]:
        """As a table, with its headings first."""
        rows = ([spell(n), self._extent(n), *(str(cells.text(f"{n}_{c}")) for c in self.columns)] for n in self._edges)
        return [["Band", "Holds", *(spell(column)[:1].upper() + spell(column)[1:] for column in self.columns)], *rows]

    def in_words(self, cells: Map, spell: Callable[[str], str]) -> dict[str, str]:
        return {
            name: f"“{label}”, {extent}: " + ", ".join(map("{} {}".format, map(spell, self.columns), own))
            for name, (label, extent, *own) in zip(self._edges, self.grid(cells, spell)[1:], strict=True)
        }

    def faults(self, at: Text, entries: Map) -> list[Problem]:
        """Each kind is looked for only where the kinds before it leave the table readable."""
        return [*self._faults_of_form(at, entries)] or [*self._faults_of_edges()] or [*self._faults_between()]

    def _faults_of_form(self, at: Text, entries: Map) -> Iterator[Problem]:
        for name in (name for name in self.rows if name not in self._own):
            yield problem(self.rows[name], f"There is no band `{name}` to repeal.", did_you_mean(name, self._own))
        if not self.columns:
            yield problem(at, "The table has no cells.", "Give each band one, as in {below: $1, rate: 20%}.")
        for name in self._own:
            if name in KEYWORDS:
                yield problem(name, f"`{name}` is a word of the language.", "Give the band another name.")
            if not self._edges[name]:
                hint = "Give it `from` or `above`, `up_to` or `below`, or one of each."
                yield problem(
                    name, f"The band `{name}` has no edge.", did_you_mean(name, self._own.keys() - {name}, hint)
                )
        for column in self.columns:
            if lacking := [name for name, row in self._own.items() if column not in row and self._edges[name]]:
                others = [*EDGES, *(each for each in self.columns if each != column)]
                hint = did_you_mean(
                    column, others, f"Every band needs the same cells. The edges are {', '.join(EDGES)}."
                )
                is_stray = len(lacking) * 2 >= len(self._own)
                yield problem(column if is_stray else lacking[0], f"The band `{lacking[0]}` has no `{column}`.", hint)
        for key in (key for key in entries if key not in self.cells):
            hint = did_you_mean(key, self.cells, f"The cells are {', '.join(self.cells)}.")
            yield problem(key, f"The table of bands has no cell `{key}`.", hint)
        if len(self.cells) < sum(key not in EDGES for row in self._own.values() for key in row):
            yield problem(at, "Two cells get the same name from their band and column.", "Rename a band.")

    def _faults_of_edges(self) -> Iterator[Problem]:
        usual = next((edge.type for edges in self._edges.values() for edge in edges if edge.type), None)
        for name, edges in self._edges.items():
            if odd := [edge for edge in edges if edge.type is None or edge.type != usual]:
                hint = f"Write {usual}, as the first edge is." if odd[0].type else "Write an amount, a date or a time."
                yield problem(odd[0].text, f"`{odd[0].text}` cannot be an edge of this table.", hint)
            elif twice := [pair for side in (_LOWER, _UPPER) if len(pair := _side(edges, side)) > 1]:
                first, second = twice[0]
                yield problem(second.key, f"The band `{name}` has both `{first.key}` and `{second.key}`.", "Keep one.")
            elif len(edges) == 2 and not all(
                OPERATIONS[EDGES[a.key]](b.value, a.value) for a, b in (edges, edges[::-1])
            ):
                message = f"The band `{name}` holds nothing: no value is {self._extent(name)}."
                yield problem(edges[1].text, message, "Put the lower edge under `from` or `above`.")

    def _faults_between(self) -> Iterator[Problem]:
        for (low, low_edges), (high, high_edges) in pairwise(self._edges.items()):
            ends, starts = _side(low_edges, _UPPER), _side(high_edges, _LOWER)
            if not (ends and starts):
                name, cure = (high, "a lower edge") if ends else (low, "an upper edge")
                yield problem(name, f"The bands `{low}` and `{high}` overlap.", f"Give `{name}` {cure}.")
                continue
            end, start = ends[0], starts[0]
            if (end.value == start.value and start.key == _MEETS[end.key]) or _are_next(end, start):
                continue
            overlaps = end.value > start.value or (end.value == start.value and end.key == "up_to")
            verb = "overlap" if overlaps else "leave a gap"
            message = f"The bands `{low}` ({self._extent(low)}) and `{high}` ({self._extent(high)}) {verb}."
            hint = f"Make their edges meet, as `{end.key}: {end.text}` and `{_MEETS[end.key]}: {end.text}` would."
            yield problem(start.text, message, hint)


def _side(edges: list[_Edge], keys: tuple[str, str]) -> list[_Edge]:
    return [edge for edge in edges if edge.key in keys]


def _are_next(end: _Edge, start: _Edge) -> bool:
    """Counts and days may run "1 to 4, 5 to 10". A fraction between two such bands is an error when it is looked up."""
    if (end.key, start.key) != ("up_to", "from"):
        return False
    if end.type == DATE:
        return bool((start.value - end.value).days == 1)
    is_count = end.type == NUMBER and all(edge.text.strip().lstrip("-").isdigit() for edge in (end, start))
    return is_count and bool(start.value - end.value == 1)
