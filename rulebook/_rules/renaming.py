"""Carrying a rule's new name into every formula that uses it."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from interpreter.problems import LanguageError
from interpreter.program import Program
from interpreter.syntax import nodes
from interpreter.syntax.parser import parse
from rulebook._rules.edition import Edition
from rulebook._rules.files.fields import mapping
from rulebook._rules.files.yaml_tree import GENERATED, Map, Text, problem
from rulebook._rules.rule import Rule

_FORMULAS = ("formula", "value", "values", "let", "require", "warn")
_NAMES = ("part_of", "section_of")


def follow_rename(edition: Edition, old: str, new: Text, filing: str) -> dict[str, Rule]:
    """Goes by what each name refers to, so an input column or a `let` of the same name is left alone."""
    program = edition.checked

    def rewrite(node: Any, key: str, rule: Rule) -> Any:
        if isinstance(node, Map):
            return Map({k: v if k == "say" else rewrite(v, key, rule) for k, v in node.items()})
        if isinstance(node, list):
            return [rewrite(item, key, rule) for item in node]
        if key in _NAMES:
            return new if node == old else node
        text, tree = str(node), parse(node.source)
        # The checker keeps no reference for a rule's own name in its checks, and sees `values` only as one formula.
        by_spelling = key == "values" or (rule.name == old and key in ("require", "warn"))
        for start in sorted(set(_mentions(tree, old, program, by_spelling)), reverse=True):
            text = text[:start] + new + text[start + len(old) :]
        if text == node:
            return node
        variables = (part.variable for part in tree.walk() if isinstance(part, nodes.Clause))
        if new in (*mapping(rule.keys, "let"), *variables):
            message = f"`{rule.name}` uses `{old}`, and has a `{new}` of its own that would hide it."
            raise LanguageError(problem(new, message, "Choose another name."))
        return Text(text, node.origin and replace(node.origin, style=GENERATED))

    rules = {}
    for name, rule in edition.rules.items():
        keys = Map(rule.keys)
        for key in keys.keys() & {*(_FORMULAS if rule.body else ()), *_NAMES}:
            keys[key] = rewrite(keys[key], key, rule)
        if name == old:
            rules[str(new)] = replace(rule, name=new, keys=keys, filings=(*rule.filings, filing))
        else:
            rules[name] = rule if keys == rule.keys else replace(rule, keys=keys)
    return rules


def _mentions(tree: nodes.Node, name: str, program: Program, by_spelling: bool) -> Iterator[int]:
    for node in tree.walk():
        if program.references.get(node) == name or (by_spelling and type(node) is nodes.Name and node.name == name):
            yield node.span.end - len(name)
        elif isinstance(node, nodes.Application):
            yield from (binding.span.start for binding in node.bindings if binding.name == name)
