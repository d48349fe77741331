"""Reading the keys of a file that has passed the schema."""

from datetime import date
from typing import Any

from rulebook._rules.files.schema import to_date
from rulebook._rules.files.yaml_tree import Map, Text


def mapping(tree: Map, key: str) -> Map:
    found: Map | None = tree.get(key)  # type: ignore[call-overload]
    return Map() if found is None else found


def listed(tree: Map, key: str) -> tuple[Any, ...]:
    """A list, where one value may stand for a list of one."""
    found = tree.get(key, ())  # type: ignore[call-overload]
    return (found,) if isinstance(found, Text) else tuple(found)


def flag(tree: Map, key: str) -> bool:
    return tree.text(key) == "true"


def optional_date(tree: Map, key: str) -> date | None:
    return to_date(tree.text(key)) if key in tree else None
