"""What the names in one file refer to, in the edition that the file amends."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

from interpreter.checking.probing import Meaning, Probe, members, words
from interpreter.definitions import Definition
from interpreter.problems import Span
from interpreter.types import RowType
from rulebook._interfaces.lsp.slots import Slot, slots
from rulebook._rules.amendment import Amendment
from rulebook._rules.doubts.in_rules import made_by
from rulebook._rules.edition import Edition
from rulebook._rules.files.fields import mapping
from rulebook._rules.files.problems import locate
from rulebook._rules.files.yaml_tree import Map, Text
from rulebook._rules.rule import BODIES
from rulebook._rules.timeline import Timeline

_NAMING_FILINGS = ("go_live", "delay", "cancel", "builds_on")


def word_at(tree: Map, kind: str, line: int, column: int) -> tuple[Slot, Span] | None:
    for slot in slots(tree, kind):
        if (at := slot.text.origin) and at.line <= line <= at.end_line:
            for span in _spans(slot):
                number, start, end = locate(span)
                if number == line and start <= column <= end:
                    return slot, span
    return None


def _spans(slot: Slot) -> Iterator[Span]:
    return (Span(slot.text.source, *word.span()) for word in words(slot.text))


@dataclass(frozen=True)
class Names:
    timeline: Timeline
    path: Path
    kind: str
    tree: Map
    inputs: Map
    manifest: Map
    # Where the cursor is, which says in which of a file's phases.
    line: int

    @cached_property
    def amendment(self) -> Amendment | None:
        own = {each.id: each for each in self.timeline.amendments if each.path.resolve() == self.path.resolve()}
        if not (first := next(iter(own.values()), None)):
            return None
        key = max((key for key in self.tree if _line(key) <= self.line), key=_line, default="")
        phases = self.tree[Text("phases")] if key == "phases" else ()
        number = 1 + sum(isinstance(each, Map) and _line(each.start) <= self.line for each in phases)
        return own.get(f"{first.filing}-phase-{number}", first)

    @cached_property
    def edition(self) -> Edition:
        """As the file leaves it. For a file that holds no rules, the latest."""
        timeline = self.timeline
        return made_by(timeline, self.amendment) if self.amendment else timeline.on(timeline.last_date)

    @property
    def before(self) -> Edition:
        return self.edition.earlier or Edition({})

    def edition_of(self, name: str) -> Edition:
        """The last that has the rule, which the file may repeal or rename."""
        edition = self.edition
        while name not in edition.rules and edition.earlier:
            edition = edition.earlier
        return edition

    def meaning(self, slot: Slot, span: Span) -> Meaning | None:
        if slot.is_formula:
            return self._probe(slot, span.start).meaning()
        return self._candidates(slot).get(span.text) if slot.is_name else None

    def choices(self, slot: Slot, offset: int) -> list[Meaning]:
        if slot.is_formula:
            return self._probe(slot, offset).choices()
        if not slot.is_name or slot.under in ("add", "let", "each") or (slot.under == "rename" and not slot.is_key):
            return []
        found = self._candidates(slot).values()
        if slot.under == "part_of":
            return [each for each in found if self.edition.rules[each.name].body == "sum_of_parts"]
        added = self.amendment.changes("add") if self.amendment and slot.under == "amend" else ()
        return [each for each in found if each.name not in added]

    def _probe(self, slot: Slot, offset: int) -> Probe:
        name, keys, _ = slot.within("rule")[0]
        keys = self._keys(name, keys)
        lets = {str(let): text.source for let, text in mapping(keys, "let").items() if isinstance(text, Text)}
        per = keys.text("per").source if isinstance(keys.text("per"), Text) else None
        definition = Definition(name.source, slot.text.source, per, lets=lets)
        return Probe(self.edition.typed[0], definition, slot.text, offset)

    def _keys(self, name: str, written: Map) -> Map:
        """Those that the entry inherits, and its own, which may have been too faulty to load."""
        keys = Map((rule.keys if (rule := self.edition.rules.get(name)) else {}) | written)
        return Map({key: value for key, value in keys.items() if key != "let" or isinstance(value, Map)})

    def _candidates(self, slot: Slot) -> dict[str, Meaning]:
        """What a key or a value that is one name could name."""
        program, under = self.edition.typed[0], slot.under
        tables = {name: Meaning("input", name) for name in self.timeline.tables}
        if self.kind == "cases" or under in (*_NAMING_FILINGS, "documents", "listings", "subject"):
            return {}
        if steps := slot.within("tables"):
            table = self.timeline.tables.get(steps[1].key) if steps[1:] else None
            if not table or under in ("may_stand_in", "held_in", "tables"):
                return tables
            return {name: Meaning("column", name, table.name, each.type) for name, each in table.columns.items()}
        if under in ("days", "feeds"):
            return tables
        if under in ("per", "each", "rows"):
            return {name: Meaning("level", name) for name in program.level_tables}
        if steps := slot.within("rule"):
            rule, keys = steps[0].key, self._keys(steps[0].key, steps[0].node)
            if under == "key":
                return members(program, program.level_rows.get(str(keys.text("each")), RowType({})))
            if slot.is_key and under == "bands":
                return {name: Meaning("field", name, rule) for name in mapping(self._keys(rule, Map()), "bands")}
            if slot.is_key:
                entries = self.edition.rules[rule].entries if rule in self.edition.rules and under != "let" else ()
                kind = "let" if under == "let" else "entry"
                return {name: Meaning(kind, name, rule) for name in (*steps[-1].node, *entries)}
        is_ending = under == "repeal" or (under == "rename" and slot.is_key)
        edition = self.before if is_ending else self.edition
        rules = self.timeline.rule_names if self.kind == "manifest" else edition.rules
        level = next((str(s.node.text("per")) for s in slot.steps if isinstance(s.node, Map) and "per" in s.node), "")
        fields = members(program, RowType({}, level)) if self.kind == "manifest" else {}
        gone = self.before.rules if under == "rules" else ()
        return fields | {name: Meaning("rule", name) for name in (*rules, *gone)}

    def definition(self, meaning: Meaning, slot: Slot) -> Span | None:
        name, owner, found = meaning.name, meaning.owner, None
        program = self.edition.typed[0]
        match meaning.kind:
            case "variable":
                return Span(slot.text.source, meaning.start, meaning.start + len(name))
            case "rule":
                # From an entry that amends a rule, the way leads to the version that it replaces.
                is_amending = slot.is_entry and slot.under != "add" and name in self.before.rules
                found = _entry(self.before if is_amending else self.edition_of(name), name)
            case "let":
                found = _key(mapping(self._keys(owner, slot.within("rule")[0].node), "let"), name)
            case "level":
                found = self.edition.rules[program.level_tables[name]].keys.text("each")
            case "field" if owner:
                found = _entry(self.edition, program.level_tables[owner])
            case "entry" if rule := self.edition.rules.get(owner):
                # An amended entry keeps its first key, so it is the value that shows where it now stands.
                found = rule.entries.text(name) or _entry(self.edition, owner)
            case "input" | "column":
                trees = (self.inputs, *(each.tree for each in self.timeline.amendments))
                blocks = [mapping(tree, "inputs") for tree in trees]
                maps = [mapping(mapping(block, owner), "columns") for block in blocks] if owner else blocks
                found = next(filter(None, (_key(each, name) for each in maps)), None)
        return found.source.span if found else None

    def uses(self, meaning: Meaning, slot: Slot) -> Iterator[Span]:
        """In the file itself, the rules of its edition, the inputs and the manifest."""
        # The uses of a rule that the file ends are those that it had.
        edition = self.edition_of(meaning.name) if meaning.kind == "rule" else self.edition
        in_force = Map({Text("add"): Map({rule.name: rule.keys for rule in edition.rules.values()})})
        path = self.path if edition is self.edition else edition.applied[-1].path
        trees = [(self.tree, self.kind), (in_force, "amendment"), (self.inputs, "inputs"), (self.manifest, "manifest")]
        # A field of a row that is made on the spot cannot be told from another of its name.
        is_local = meaning.kind == "variable" or (meaning.kind == "field" and not meaning.owner)
        for tree, kind in trees:
            names = self if tree is self.tree else replace(self, kind=kind, path=path)
            for other in slots(tree, kind):
                is_added = other.is_entry and other.under == "add"
                if meaning.name in other.text and not is_added and (not is_local or other.text is slot.text):
                    spans = (span for span in _spans(other) if span.text == meaning.name)
                    yield from (span for span in spans if names.meaning(other, span) == meaning)


def _line(text: Text) -> int:
    return text.origin.line if text.origin else 0


def _key(keys: Map, name: str) -> Text | None:
    return keys.key(name) if name in keys else None


def _entry(edition: Edition, name: str) -> Text | None:
    """The entry that last gave the rule its formula or value, or else its name."""
    if not (rule := edition.rules.get(name)):
        return None
    for amendment in reversed(edition.applied):
        if name in amendment.changes("add") or name in amendment.changes("rename").values():
            break
        if not set(BODIES).isdisjoint(mapping(amendment.changes("amend"), name)):
            return amendment.changes("amend").key(name)
    return rule.name
