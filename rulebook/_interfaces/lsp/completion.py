"""What could be typed at the cursor."""

from collections.abc import Iterator
from dataclasses import replace

from lsprotocol.types import CompletionItem
from lsprotocol.types import CompletionItemKind as Kind

from rulebook._interfaces.lsp.describing import summary
from rulebook._interfaces.lsp.mending import CURSOR
from rulebook._interfaces.lsp.names import Names
from rulebook._interfaces.lsp.slots import Slot, schema_under, slots
from rulebook._rules.files.yaml_tree import Map
from rulebook._words import printable

# The nearest first, which is how they are listed.
_KINDS = {
    "variable": Kind.Variable,
    "let": Kind.Variable,
    "field": Kind.Field,
    "entry": Kind.Field,
    "column": Kind.Field,
    "level": Kind.Class,
    "rule": Kind.Value,
    "input": Kind.Struct,
    "function": Kind.Function,
    "keyword": Kind.Keyword,
}


def completions(tree: Map, kind: str, names: Names | None, has_colon: bool) -> Iterator[CompletionItem]:
    """`tree` has CURSOR in it. Without `names`, there is still what the schema knows."""
    if not (slot := next((each for each in slots(tree, kind) if CURSOR in each.text), None)):
        return
    if slot.is_key and "object" not in slot.schema.get("type", ""):
        # A word alone on its line was taken for a key, and it starts a value.
        slot = replace(slot, is_key=False)
    ending = ": " if slot.is_key and not has_colon else ""
    taken = slot.steps[-1].node if slot.is_key else ()
    for label, description in _from_schema(slot):
        if label not in taken:
            item_kind = Kind.Property if slot.is_key else Kind.EnumMember
            yield CompletionItem(label, kind=item_kind, documentation=description or None, insert_text=label + ending)
    for each in names.choices(slot, slot.text.index(CURSOR)) if names else ():
        if names and CURSOR not in each.name and each.name not in taken:
            detail, text = (printable(part.replace(CURSOR, "")) for part in summary(names, each))
            yield CompletionItem(
                str(each.name),
                kind=_KINDS[each.kind],
                detail=detail,
                documentation=text or None,
                sort_text=f"{list(_KINDS).index(each.kind)}{each.name}",
                insert_text=each.name + ending,
            )


def _from_schema(slot: Slot) -> list[tuple[str, str]]:
    schema = slot.schema
    if slot.is_key:
        return [(key, schema_under(schema, key).get("description", "")) for key in schema.get("properties", ())]
    return [(each, schema.get("description", "")) for each in schema.get("enum", ()) if isinstance(each, str)]
