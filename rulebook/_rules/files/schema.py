"""Holding a YAML file to the JSON Schema that editors use too."""

import json
import re
from collections.abc import Iterator
from datetime import date
from functools import cache
from pathlib import Path
from typing import Any

from interpreter.problems import LanguageError, Problem, did_you_mean
from rulebook._rules.files.bundled import SCHEMA_PATH, is_known_valid, note_valid
from rulebook._rules.files.causes import by_cause
from rulebook._rules.files.yaml_tree import Items, Map, Text, problem, read_yaml

FORMAT_VERSION = 1

_SHAPES = {"object": "keys with values", "array": "a list", "string": "one value"}
_RULE_VERBS = ("add", "amend")
_NEEDS_SPACE = "Put a space after the colon."


@cache
def _definitions() -> Any:
    definitions = json.loads(SCHEMA_PATH.read_text(encoding="utf-8"))["$defs"]

    def prepared(part: Any) -> Any:
        if not isinstance(part, dict):
            return part
        own = {key: prepared(value) for key, value in part.items() if key != "$ref"}
        if str(own.get("pattern")).endswith("$"):
            # Python's `$` would let a line break through at the end, which JSON Schema's does not.
            own["pattern"] = own["pattern"][:-1] + r"\Z"
        if "$ref" not in part:
            return own
        # Following references as it goes takes the validator most of its time.
        return own | {"allOf": [prepared(definitions[part["$ref"].removeprefix("#/$defs/")])]}

    return prepared(definitions)


def keys_of(kind: str) -> list[str]:
    return list(_definitions()[kind]["properties"])


@cache
def _validator(kind: str) -> Any:
    from jsonschema import Draft202012Validator  # slow to import, and the bundled rules do without it

    return Draft202012Validator(_definitions()[kind])


def _errors(tree: Map, kind: str) -> Iterator[Any]:
    yield from _validator(kind).iter_errors(plain(tree))


def read_file(path: Path, kind: str, mild: list[Problem] | None = None, data: bytes | None = None) -> Map:
    """`kind` names a definition in the schema. Raises LanguageError with every fault of the file.

    Given `mild`, faults that leave the file usable, such as a stray key, go there instead. That lets the faults in
    its formulas be found in the same pass.
    """
    try:
        tree, problems = read_yaml(path, data)
    except LanguageError as error:
        raise LanguageError(*by_cause(list(error.problems))) from None
    version = tree.get(Text("format"))
    if isinstance(version, Text) and version.isdecimal() and version != str(FORMAT_VERSION):
        hint = f"This release reads format {FORMAT_VERSION}. Upgrade nscc-rulebook to read a later one."
        raise LanguageError(problem(version, f"The file is in format {version}.", hint))
    errors, lines = [], tree.start.origin.lines if tree.start.origin else ()
    if not is_known_valid(path, lines, kind) and not (errors := tree.once(_errors, kind)):
        note_valid(path, lines, kind)
    problems = by_cause([*problems, *(each for error in errors for each in _explain(error, tree))], tree)
    if mild is not None and all(error.validator == "additionalProperties" for error in errors):
        mild.extend(problems)
    elif problems:
        raise LanguageError(*problems)
    return tree


def to_date(text: Text) -> date:
    try:
        return date.fromisoformat(text)
    except ValueError:
        raise LanguageError(problem(text, f"There is no date {text}.", "Write it as YYYY-MM-DD.")) from None


def plain(node: Any) -> Any:
    if isinstance(node, Map):
        return {str(key): plain(value) for key, value in node.items()}
    return [plain(item) for item in node] if isinstance(node, Items) else str(node)


def _explain(error: Any, tree: Map) -> Iterator[Problem]:
    node: Any = tree
    label: Any = tree.start
    for step in error.absolute_path:
        label, node = node.key(step) if isinstance(node, Map) else node[step], node[step]
    rule = error.schema
    advice = rule.get("description", "")
    match error.validator:
        case "additionalProperties":
            known = "The keys here are " + ", ".join(rule["properties"]) + "."
            for key in (key for key in node if key not in rule["properties"]):
                hint = _misplaced(key, node, error) or did_you_mean(key, rule["properties"], known)
                yield problem(key, f"Unknown key `{key}`.", hint)
        case "required":
            for key in (key for key in rule["required"] if key not in node):
                hint = f"Add it. {rule['properties'][key].get('description', '')}"
                yield problem(label, f"`{key}` is missing.", hint)
        case "enum" if isinstance(node, Text):
            options = [option for option in rule["enum"] if isinstance(option, str)]
            hint = did_you_mean(node, options, "Write one of " + ", ".join(options) + ".")
            yield problem(node, f"`{node}` is not an option here.", hint)
        case "enum":
            yield problem(label, "This takes one value.", "Check the indentation.")
        case "type":
            wanted = [rule["type"]] if isinstance(rule["type"], str) else rule["type"]
            shapes = " or ".join(_SHAPES[each] for each in wanted if each in _SHAPES)
            quote = " Put quotes round a formula that starts with a bracket." if "string" in wanted else ""
            hint = (advice + quote).strip() or "Check the indentation."
            if len(path := _in_change(error)) == 2 and path[0] in _RULE_VERBS and label in keys_of("rule"):
                hint = f"If `{label}` belongs to the rule above, indent it as far as that rule's other keys."
            yield problem(label, f"This takes {shapes}.", hint)
        case _ if "propertyNames" in error.schema_path:
            key = node.key(error.instance)
            name = re.sub(r"[\s-]+", "_", key.lower())
            guess = f", as in `{name}`" if re.fullmatch("[a-z][a-z0-9_]*", name) else ", and start with a letter"
            hint = _NEEDS_SPACE if ":" in key else f"Use lower-case letters, digits and `_`{guess}."
            yield problem(key, f"`{key}` cannot be a name.", hint)
        case _:
            found = f"`{node}` cannot be used here." if isinstance(node, Text) and node else "This cannot be empty."
            if node == "" and node.after.lstrip().startswith("#"):
                advice = "`#` starts a comment. Put quotes round text that starts with it."
            yield problem(node or label, found, advice)


def _in_change(error: Any) -> list[Any]:
    """The path from the top of the file, or from that of a phase."""
    path = list(error.absolute_path)
    return path[2:] if path[:1] == ["phases"] else path


def _misplaced(key: Text, parent: Map, error: Any) -> str:
    """The cure for a key that is spelt well, and stands in the wrong place."""
    path, value = _in_change(error), parent[key]
    if re.match(r"\w+:", key):
        return _NEEDS_SPACE
    if len(path) in (0, 2) and isinstance(value, Map) and value and set(value) <= set(keys_of("rule")):
        is_among_rules = path[0] in _RULE_VERBS if path else "amend" in error.schema["properties"]
        return "If it is a rule, indent it one step under `add` or `amend`." if is_among_rules else ""
    if path and path[0] in _RULE_VERBS and key in keys_of("amendment") and key != "note":
        return "If it belongs to the filing, put it at the start of its line."
    if not path and "amend" in error.schema["properties"] and key in keys_of("rule") and key != "status":
        return "If it belongs to a rule, indent it as far as that rule's other keys."
    return ""
