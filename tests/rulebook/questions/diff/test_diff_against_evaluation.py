"""Mechanical rewrites of the bundled rules. Whatever `diff` calls the same must leave every figure as it was."""

import json
import os
import random
from dataclasses import replace
from datetime import date
from functools import cache

import pytest

import rulebook
from interpreter.checking.checker import check, sharing_work
from interpreter.problems import LanguageError, Source
from interpreter.syntax import nodes
from interpreter.syntax.parser import parse
from rulebook._engine.request import load_rules
from rulebook._questions.diff.editions import along_timeline
from rulebook._rules.steps import around
from tests.reference.members import random_member
from tests.rulebook.helpers import DAY, overlay
from tests.shared_data import REPOSITORY

SAMPLE = REPOSITORY / "rules/sample"


@cache
def edition():
    return load_rules().on(date.fromisoformat(DAY))


def reordered(node, rule):
    match node:
        case nodes.Binary(operator="+" | "*" | "or" as word, left=a, right=b):
            return f"({b.span.text}\n) {word} ({a.span.text}\n)"
        case nodes.Binary(operator="/", left=nodes.Binary(operator="*", left=a, right=b), right=c):
            return f"({a.span.text}\n) / ({c.span.text}\n) * ({b.span.text}\n)"
        case nodes.Call(function="max" | "min" as word, arguments=(a, b)):
            return f"{word}({b.span.text}\n, {a.span.text}\n)"


def written_out(node, rule):
    program = edition().program
    if isinstance(node, nodes.Name) and (used := program.definitions.get(program.references.get(node))):
        return None if used.lets or used.each else used.formula.text


def written_out_from_under_with(node, rule):
    applications = (each for each in edition().program.node_types if isinstance(each, nodes.Application))
    if isinstance(node, nodes.Name) and any(node.name == b.name for each in applications for b in each.bindings):
        return written_out(node, rule)


def factored(node, rule):
    """Into a new rule, which `entries` adds."""
    names = {each.name for each in node.walk() if isinstance(each, nodes.Name)}
    texts = (rule.formula, *rule.lets.values())
    local = {each.variable for text in texts for each in parse(text).walk() if isinstance(each, nodes.Clause)}
    if isinstance(node, nodes.Binary | nodes.Call) and names and names.isdisjoint({*local, *rule.lets}):
        return f"part_of_{rule.name.text}"


def rewrites(rewrite, seed, definitions, most=6):
    """For each of some rules that `definitions` has as they were: its new one, and any rule that this needs."""
    rng, program = random.Random(seed), edition().program
    found = {}
    names = [name for name, rule in edition().rules.items() if rule.body == "formula"]
    names = [name for name in names if definitions[name] is program.definitions[name]]
    for rule in map(definitions.get, rng.sample(names, len(names))):
        texts = {"": rule.formula, **rule.lets}
        places = [(key, node) for key, text in texts.items() for node in parse(text).walk() if rewrite(node, rule)]
        if not places or len(found) == most:
            continue
        key, node = rng.choice(places)
        old, new = texts[key].text, rewrite(node, rule)
        texts[key] = Source(f"{old[: node.span.start]}({new}\n){old[node.span.end :]}")
        own = {rule.name.text: replace(rule, formula=texts.pop(""), lets=texts)}
        if rewrite is factored:
            own[new] = type(rule)(Source(new), Source(node.span.text), rule.per)
        try:
            check((definitions | own).values(), program.inputs)
        except LanguageError:
            continue
        definitions |= own
        found[rule.name.text] = own
    return found


def proposal(folder, found):
    body = {"add": {}, "amend": {}}
    for name, rule in (each for own in found.values() for each in own.items()):
        entry = {"status": "stated", "formula": rule.formula.text}
        if name in found:
            body["amend"][name] = entry | ({"let": {let: t.text for let, t in rule.lets.items()}} if rule.lets else {})
        else:
            body["add"][name] = (
                entry | {"section": "1", "text": "A part."} | ({"per": rule.level} if rule.level else {})
            )
    return overlay(folder, "".join(f"{key}: {json.dumps(rules)}\n" for key, rules in body.items() if rules), DAY)


@cache
def figures(path=None):
    members = [(SAMPLE, DAY), *(random_member(seed, sft=True) for seed in (0, 1))]
    found = []
    for tables, as_of in members:
        options = {"rules_as_of": DAY, **({"overlay": path} if path else {})}
        found.append(rulebook.evaluate(tables, as_of, **options).values)
        if tables is SAMPLE or "intraday" in tables:
            found.append([row.values for row in rulebook.intraday(tables, as_of, **options).rows["snapshots"]])
    return found


@pytest.mark.parametrize("seed", range(int(os.environ.get("SEEDS", "1"))))
@pytest.mark.long
def test_what_is_called_the_same_changes_no_figure(tmp_path, seed):
    definitions, kinds = dict(edition().program.definitions), (reordered, written_out, factored)
    with sharing_work():
        unsafe, *others = (rewrites(each, seed, definitions) for each in (written_out_from_under_with, *kinds))
    found = {name: own for each in (unsafe, *others) for name, own in each.items()}
    timeline = load_rules(None, [proposal(tmp_path, found)])
    changes = along_timeline(timeline, *around(timeline, timeline.filing("proposal")))
    same = {change.name: found[change.name] for change in changes if change.verdict == "same"}
    assert min(len(same.keys() & each) for each in others) >= 2
    assert figures(proposal(tmp_path, same)) == figures()
    # These Members do tell such rewrites apart.
    (tmp_path / "unsafe").mkdir()
    assert figures(proposal(tmp_path / "unsafe", unsafe)) != figures()
