"""Holding a YAML file to the JSON Schema that editors use too."""

import json
from collections.abc import Iterator
from datetime import date
from functools import cache
from pathlib import Path
from typing import Any

import jsonschema_rs

from interpreter.problems import LanguageError, Problem, did_you_mean
from rulebook._files.yaml_tree import Items, Map, Text, problem, read_yaml

SCHEMA_PATH = Path(__file__).parent.parent / "rule-file.schema.json"
FORMAT_VERSION = 1

_SHAPES = {"object": "keys with values", "array": "a list", "string": "one value"}


@cache
def _definitions() -> Any:
    return json.loads(SCHEMA_PATH.read_text(encoding="utf-8"))["$defs"]


@cache
def _validator(kind: str) -> Any:
    return jsonschema_rs.Draft202012Validator({"$defs": _definitions(), "$ref": f"#/$defs/{kind}"})


def read_file(path: Path, kind: str, mild: list[Problem] | None = None) -> Map:
    """`kind` names a definition in the schema. Raises LanguageError with every fault of the file.

    Given `mild`, faults that leave the file usable, such as a stray key, go there instead. That lets the faults in
    its formulas be found in the same pass.
    """
    tree, problems = read_yaml(path)
    version = tree.get(Text("format"))
    if isinstance(version, Text) and version.isdecimal() and version != str(FORMAT_VERSION):
        hint = f"This release reads format {FORMAT_VERSION}. Upgrade nscc-rulebook to read a later one."
        raise LanguageError(problem(version, f"The file is in format {version}.", hint))
    errors = list(_validator(kind).iter_errors(_plain(tree)))
    problems.extend(each for error in errors for each in _explain(error, tree))
    if mild is not None and all(error.schema_path[-1] == "additionalProperties" for error in errors):
        mild.extend(problems)
    elif problems:
        raise LanguageError(*problems)
    return tree


def to_date(text: Text) -> date:
    try:
        return date.fromisoformat(text)
    except ValueError:
        raise LanguageError(problem(text, f"There is no date {text}.", "Write it as YYYY-MM-DD.")) from None


def _plain(node: Any) -> Any:
    if isinstance(node, Map):
        return {str(key): _plain(value) for key, value in node.items()}
    return [_plain(item) for item in node] if isinstance(node, Items) else str(node)


def _explain(error: Any, tree: Map) -> Iterator[Problem]:
    node: Any = tree
    label: Any = tree.start
    for step in error.instance_path:
        label, node = (
            (node.key(str(step)), node[Text(str(step))]) if isinstance(node, Map) else (node[step], node[step])
        )
    rule: Any = {"$defs": _definitions()}
    for step in error.schema_path[:-1]:
        rule = rule[int(step)] if isinstance(rule, list) else rule[step]
    details, advice = error.kind.as_dict(), rule.get("description", "")
    match error.schema_path[-1]:
        case "additionalProperties":
            known = "The keys here are " + ", ".join(rule["properties"]) + "."
            for key in details["unexpected"]:
                yield problem(node.key(key), f"Unknown key `{key}`.", did_you_mean(key, rule["properties"], known))
        case "required":
            key = details["property"]
            yield problem(label, f"`{key}` is missing.", f"Add it. {rule['properties'][key].get('description', '')}")
        case "enum":
            options = [option for option in details["options"] if isinstance(option, str)]
            hint = did_you_mean(str(node), options, "Write one of " + ", ".join(options) + ".")
            yield problem(node, f"`{node}` is not an option here.", hint)
        case "type":
            wanted = [rule["type"]] if isinstance(rule["type"], str) else rule["type"]
            shapes = " or ".join(_SHAPES[each] for each in wanted if each in _SHAPES)
            quote = " Put quotes round a formula that starts with a bracket." if "string" in wanted else ""
            yield problem(label, f"This takes {shapes}.", (advice + quote).strip() or "Check the indentation.")
        case _ if "error" in details:
            key = details["error"].instance
            yield problem(node.key(key), f"`{key}` cannot be a name.", "Use lower-case letters, digits and `_`.")
        case _:
            found = f"`{node}` cannot be used here." if isinstance(node, Text) and node else "This cannot be empty."
            yield problem(node or label, found, advice)
