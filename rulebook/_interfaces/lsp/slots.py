"""Each key and value of a file, with what the schema says of it."""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from typing import Any, NamedTuple

from rulebook._rules.doubts.in_text import is_formula
from rulebook._rules.files.bundled import SCHEMA_PATH
from rulebook._rules.files.yaml_tree import Map, Text

Schema = dict[str, Any]


class Step(NamedTuple):
    key: Text
    node: Any
    schema: Schema


@dataclass(frozen=True)
class Slot:
    text: Text
    # From the root down to the value, or for a key, to the mapping that it is in.
    steps: tuple[Step, ...]
    is_key: bool

    @property
    def schema(self) -> Schema:
        return self.steps[-1].schema

    @property
    def under(self) -> str:
        return self.steps[-1].key

    def within(self, definition: str) -> tuple[Step, ...]:
        """The steps from the one that this definition of the schema covers, if any does."""
        return next((self.steps[n:] for n, step in enumerate(self.steps) if step.schema.get("is") == definition), ())

    @property
    def is_formula(self) -> bool:
        keys = tuple(step.key for step in self.within("rule"))
        return not self.is_key and (is_formula(("add", *keys)) or keys[1:] == ("supplied",))

    @property
    def is_name(self) -> bool:
        return "properties" not in self.schema if self.is_key else self.schema.get("is") in ("name", "names")

    @property
    def is_entry(self) -> bool:
        """The name over a rule's keys."""
        return self.is_key and schema_under(self.schema, self.text).get("is") == "rule"


@cache
def _definitions() -> Any:
    return json.loads(SCHEMA_PATH.read_text(encoding="utf-8"))["$defs"]


def resolved(schema: Any) -> Schema:
    """With its reference followed, and the name of that definition under `is`."""
    if not isinstance(schema, dict):
        return {}
    name = schema.get("$ref", "").rpartition("/")[2]
    return resolved(_definitions()[name]) | schema | {"is": name} if name else schema


def schema_under(schema: Schema, key: str) -> Schema:
    return resolved(schema.get("properties", {}).get(key, schema.get("additionalProperties")))


def slots(tree: Map, kind: str) -> Iterator[Slot]:
    return _slots((Step(Text(""), tree, resolved({"$ref": kind})),))


def _slots(steps: tuple[Step, ...]) -> Iterator[Slot]:
    own_key, node, schema = steps[-1]
    if isinstance(node, Map):
        for key, value in node.items():
            yield Slot(key, steps, is_key=True)
            yield from _slots((*steps, Step(key, value, schema_under(schema, key))))
    elif isinstance(node, list):
        for item in node:
            yield from _slots((*steps[:-1], Step(own_key, item, resolved(schema.get("items")))))
    else:
        yield Slot(node, steps, is_key=False)
