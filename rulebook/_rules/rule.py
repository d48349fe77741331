"""One rule as it stands in an edition: the keys of its first text, with every later amendment laid over them."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from functools import cached_property, lru_cache

from interpreter import entity
from interpreter.definitions import Check, Definition
from interpreter.problems import LanguageError, Source
from interpreter.syntax import nodes
from interpreter.syntax.parser import parse
from rulebook._rules.files.bands import Bands, amended_bands, with_cells
from rulebook._rules.files.fields import flag, listed, mapping
from rulebook._rules.files.yaml_tree import GENERATED, Map, Origin, Text
from rulebook._words import one_line

# A rule has one of these. With none, it is a provision that has only words. The cells of `bands` become its `values`.
BODIES = ("formula", "value", "values", "bands", "supplied", "sum_of_parts")
_EXCLUSIVE = (BODIES, ("section", "section_of"), ("status", "working"))
STANDING = ("status", "working", "basis", "sources")


@entity
class Rule:
    name: Text
    keys: Map
    # The filings that added and then changed it, and the last of them to change what it does.
    filings: tuple[str, ...]
    filing: str
    # If an overlay has fitted it: the rule as it stood before, and which entries of a table were fitted.
    unfitted: "Rule | None" = None
    fitted_entries: frozenset[str] = frozenset()

    def __post_init__(self) -> None:
        if "values" not in self.keys:
            vars(self)["keys"] = with_cells(self.keys)

    def amended(self, changes: Map, filing: str) -> "Rule":
        keys, changes = Map(self.keys), with_cells(changes)
        for group in _EXCLUSIVE:
            if any(key in changes for key in group):
                keys = Map({key: value for key, value in keys.items() if key not in group})
        if recalculated := any(key in changes for key in (*BODIES, "let")):
            # A new figure does not inherit the old one's standing.
            keys = Map({key: value for key, value in keys.items() if key not in STANDING})
        keys.update(changes)
        if "values" in changes:
            keys[Text("values")] = Map(self.entries | mapping(changes, "values"))
        ranges = self._ranges_after(changes)
        if "bands" in changes:
            keys[Text("bands")] = amended_bands(mapping(self.keys, "bands"), mapping(changes, "bands"))
            cells = Bands(mapping(keys, "bands")).cells
            keys[Text("values")] = Map({cell: keys[Text("values")][cell] for cell in cells})
            if isinstance(ranges, Map):
                ranges = Map({key: text for key, text in ranges.items() if key in cells or key not in self.entries})
        elif "values" in changes and self.bands:
            keys[self.keys.key("bands")] = self.bands.rows
        keys.pop(Text("range"), None)
        if ranges:
            keys[Text("range")] = ranges
        governs = recalculated or "require" in changes or (not self.body and "text" in changes)
        rule = replace(self, keys=keys, filings=(*self.filings, filing), filing=filing if governs else self.filing)
        if recalculated and rule.status == "fitted":
            entries = self.fitted_entries.union(mapping(changes, "values"))
            return replace(rule, unfitted=self.unfitted or self, fitted_entries=entries)
        return rule if rule.status == "fitted" else replace(rule, unfitted=None, fitted_entries=frozenset())

    def _ranges_after(self, changes: Map) -> Text | Map | None:
        """A range is a view of one value, with one standing and one bound. It does not outlive any of them."""
        old: Text | Map | None = self.keys.get(Text("range"))
        new: Text | Map | None = changes.get(Text("range"))
        is_restated = changes.text("status") not in ("", self.status, "fitted")
        if is_restated or any(key in changes for key in (*BODIES, "require") if key not in ("values", "bands")):
            return new
        if isinstance(old, Map) and not isinstance(new, Text):
            return Map({key: text for key, text in old.items() if key not in mapping(changes, "values")} | (new or {}))
        return new or (None if "values" in changes else old)

    @property
    def version(self) -> str:
        """The last filing to change what it does. A fit makes no new version."""
        return (self.unfitted or self).filing

    def has_status(self, status: str) -> bool:
        """A table that was fitted in part has the status of each of its entries."""
        return status in map(self.status_of, self.entries or [""])

    def status_of(self, entry: str) -> str:
        """Fitting some entries of a table leaves the others with the standing that they had."""
        return self.unfitted.status if self.unfitted and entry and entry not in self.fitted_entries else self.status

    @cached_property
    def ranges(self) -> dict[str, Text]:
        """For each entry of a table, or under "" for a single value."""
        given = self.keys.get(Text("range"), Map())
        return {"": given} if isinstance(given, Text) else dict(given)

    @property
    def adjustable(self) -> str:
        return one_line(self.keys.text("adjustable"))

    @cached_property
    def body(self) -> str:
        return next((key for key in BODIES if key in self.keys), "")

    @cached_property
    def is_parameter(self) -> bool:
        return self.body in ("value", "values")

    @cached_property
    def title(self) -> str:
        return one_line(self.keys.text("title")) or self.name.replace("_", " ").capitalize()

    @cached_property
    def phrase(self) -> str:
        """What a sentence calls it, if its author has said."""
        return one_line(self.keys.text("phrase"))

    @cached_property
    def text(self) -> str:
        return one_line(self.keys.text("text"))

    @cached_property
    def basis(self) -> str:
        return one_line(self.keys.text("basis"))

    @cached_property
    def status(self) -> str:
        """Our own working claims no source. It keeps `assumed` only where it is also a reading of ours."""
        given = str(self.keys.text("status"))
        return "working" if self.has("working") and given != "assumed" else given or "assumed"

    @cached_property
    def level(self) -> str | None:
        return str(self.keys.text("per")) or None

    @property
    def entries(self) -> Map:
        return mapping(self.keys, "values")

    @cached_property
    def bands(self) -> Bands | None:
        return Bands(mapping(self.keys, "bands")) if "bands" in self.keys else None

    @cached_property
    def part_of(self) -> tuple[Text, ...]:
        return listed(self.keys, "part_of")

    def has(self, switch: str) -> bool:
        """`public`, `optional`, `fixed` or `working`."""
        return flag(self.keys, switch)

    @cached_property
    def requires(self) -> tuple[Check, ...]:
        return tuple(
            Check(each.source) if isinstance(each, Text) else Check(each["that"].source, one_line(each.text("say")))
            for each in listed(self.keys, "require")
        )

    @cached_property
    def warns(self) -> tuple[Check, ...]:
        return tuple(Check(each["when"].source, one_line(each["say"])) for each in listed(self.keys, "warn"))

    def definition(self, parts: Sequence["Rule"]) -> Definition:
        def source(key: str) -> Source | None:
            return self.keys.text(key).source if key in self.keys else None

        return Definition(
            name=self.name.source,
            formula=self._formula(parts),
            per=source("per"),
            each=source("each"),
            key=tuple(key.source for key in listed(self.keys, "key")),
            lets={str(name): text.source for name, text in mapping(self.keys, "let").items()},
            requires=self.requires,
            warns=self.warns,
            faults=tuple(self.bands.faults(self.keys.key("bands"), self.entries)) if self.bands else (),
        )

    def _formula(self, parts: Sequence["Rule"]) -> Source:
        match self.body:
            case "values":
                fields = [f"{key}: {value}" for key, value in self.entries.items()]
                text = "{" + ", ".join([*fields, self.bands.formula] if self.bands else fields) + "}"
            case "supplied":
                text = f"cents({self.keys.text('supplied')} otherwise $0)"
            case "sum_of_parts":
                text = " + ".join(f"assessed({p.name})" if p.has("optional") else p.name for p in parts) or "$0"
            case _:
                return self.keys.text(self.body).source
        return _written_for(text, self.keys.key(self.body).origin)


def range_ends(text: str) -> tuple[Decimal, Decimal] | None:
    """None unless it reads as two amounts, the lower first."""
    try:
        trees = [parse(Source(end.strip())) for end in text.split(" to ")]
    except LanguageError:
        return None
    ends = [each for tree in trees if (each := _amount(tree)) is not None]
    return (ends[0], ends[1]) if len(ends) == len(trees) == 2 and ends[0] <= ends[1] else None


def _amount(tree: nodes.Node) -> Decimal | None:
    is_negative = isinstance(tree, nodes.Unary) and tree.operator == "-"
    value = getattr(tree.operand if isinstance(tree, nodes.Unary) and is_negative else tree, "value", None)
    return (-value if is_negative else value) if isinstance(value, Decimal) else None


@lru_cache(maxsize=256)
def _written_for(text: str, origin: Origin | None) -> Source:
    """A formula that we spell out from a shorter form. A fault in it points at the key that stands for it."""
    return Source(text, origin and replace(origin, style=GENERATED))
