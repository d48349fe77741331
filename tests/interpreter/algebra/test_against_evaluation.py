"""Verdicts on random rewrites of random rules, held against the evaluator. SEEDS=2000 runs more of them."""

import os
import random
import re
from collections import Counter
from decimal import Decimal

from interpreter.algebra import counterexample
from interpreter.algebra.sides import Side
from interpreter.algebra.verdict import compare
from interpreter.problems import LanguageError
from tests.interpreter import harness
from tests.interpreter.formulas import random_rules, random_subject, text

SEEDS = range(int(os.environ.get("SEEDS", "6")))
ZERO, THREE = ("constant", "0", 0), ("constant", "3", 3)
CASH, AGE = ("me", "cash"), ("me", "age")


def restatements(tree, rules):
    """What an author might take for the same formula. Some are."""
    match tree:
        case ("rule", name):
            yield rules[name]
        case ("+" | "max" | "min" | "and" | "or" | "*" | "==" as kind, a, b):
            yield kind, b, a
        case ("if", test, a, b):
            yield "if", ("not", test), b, a
        case ("otherwise", a, b):
            yield "if", ("given", a), a, b
        case ("/", a, b):
            yield "*", a, ("/", ("constant", "1", 1), b)
        case ("me", "cash" | "age"):
            yield "*", ("/", tree, THREE), THREE
            yield "/", ("*", tree, THREE), THREE
            yield "+", tree, ("*", CASH, ZERO) if tree == CASH else ("*", AGE, ZERO)
            yield "*", tree, ("+", ("constant", "1", 1), ("-", AGE, AGE))
    match tree:
        case ("max", a, b):
            yield "if", (">", a, b), a, b
        case ("-", a, b):
            yield "negative", ("-", b, a)
        case ("/", ("*", a, b), c):
            yield "*", ("/", a, c), b
        case ("*", ("+" | "-" as kind, a, b), c):
            yield kind, ("*", a, c), ("*", b, c)
        case ("sum", ("for", ("+" | "-" as kind, a, b), *rest)):
            yield kind, ("sum", ("for", a, *rest)), ("sum", ("for", b, *rest))
        case ("sum", ("for", ("*", a, b), *rest)):
            yield "*", ("sum", ("for", a, *rest)), b


def rewrites(tree, rules):
    """Each is the whole tree with one part restated or moved out, and the rules that this adds."""
    if not isinstance(tree, tuple):
        return
    yield from ((other, {}) for other in restatements(tree, rules))
    if tree[0] in ("+", "*", "max", "sum", "if"):
        yield ("rule", "part"), {"part": tree}
    for at in range(1, len(tree)):
        yield from (((*tree[:at], new, *tree[at + 1 :]), added) for new, added in rewrites(tree[at], rules))


def arithmetic(rng, depth):
    """The general writer seldom puts products and quotients together."""
    if not depth:
        number = rng.choice(("1", "3", "7", "0.5", "360"))
        return rng.choice((AGE, ("constant", number, Decimal(number))))
    return rng.choice("+**//"), arithmetic(rng, depth - 1), arithmetic(rng, rng.randrange(depth))


def names_in(tree):
    return sorted(re.findall(r"rule_\w+", text(tree)))


def trials(seed):
    rng = random.Random(seed)
    rules = random_rules(rng, 4) | {
        "rule_base": arithmetic(rng, 2),
        "rule_between": (rng.choice("+*"), ("rule", "rule_base"), arithmetic(rng, 2)),
        "top": (rng.choice(("+", "max")), *rng.sample([("rule", "rule_base"), ("rule", "rule_between")], 2)),
        "either": (rng.choice(("and", "or")), ("me", "keen"), (">", CASH, ("constant", "$1", 1))),
        "applied": ("with", "top", "rule_base", arithmetic(rng, 1)),
    }
    for name, tree in rules.items():
        options = list(rewrites(tree, rules))
        # Writing out is where `with` matters, so it is always tried.
        written_out = [(new, {}) for new, added in options if not added and names_in(new) != names_in(tree)]
        for new, added in (*rng.sample(options, min(1, len(options))), *written_out[:1]):
            yield (
                name,
                *({key: text(value) for key, value in each.items()} for each in (rules, rules | added | {name: new})),
            )


def outcomes(rules, names, subjects):
    """Which of a missing input and an error is reported, where there are both, is no part of `same`."""
    run = harness.evaluation(rules, subjects)
    cells = {name: [run.cell(run.value(name), row) for row in range(len(subjects))] for name in names}
    return {name: [(cell.value, bool(cell.gaps)) for cell in own] for name, own in cells.items()}, cells


def subject_of(example):
    """What an example leaves unsaid was not read."""
    subject = {"me": {"cash": 1, "age": 1, "keen": True}, "items": []}
    for name, spelt in example.values.items():
        value = {"missing": None, "true": True, "false": False}.get(spelt, re.sub('[$,"]', "", spelt))
        if place := re.fullmatch(r"items\[(\d)\]\.(\w+)", name):
            while len(subject["items"]) < int(place[1]):
                subject["items"].append(harness.item("fig", "nut", 1, 1))
            subject["items"][int(place[1]) - 1][place[2]] = value
        elif name.startswith("me."):
            subject["me"][name.removeprefix("me.")] = value
    return subject


def test_every_verdict_agrees_with_the_evaluator(monkeypatch):
    monkeypatch.setattr(counterexample, "_WORLDS", dict.fromkeys(counterexample._WORLDS, 100))
    counts = Counter()
    for seed in SEEDS:
        subjects = [random_subject(random.Random(f"{seed} {number}"), True) for number in range(30)]
        expected = None
        for name, before, after in trials(seed):
            try:
                programs = harness.program(before), harness.program(after)
            except LanguageError:
                continue
            verdict = compare(*(Side(each, name, each.definitions[name].formula) for each in programs))
            counts[verdict.answer] += 1
            about = seed, name, before, after[name], after.get("part")
            if verdict.answer == "same":
                # Every rule is looked at, since another may apply this one with other values.
                expected = expected or outcomes(before, before, subjects)[0]
                assert expected == outcomes(after, before, subjects)[0], about
            elif verdict.example and not verdict.example.supposed:
                subject = subject_of(verdict.example)
                counts["repeated"] += 1
                for rule in verdict.example.worked_out:
                    cell = outcomes(before, [rule], [subject])[1][rule][0]
                    assert is_shown(cell, verdict.example.values[rule]), (about, verdict.example)
                for rules, shown in ((before, verdict.example.first), (after, verdict.example.second)):
                    assert is_shown(outcomes(rules, [name], [subject])[1][name][0], shown), (about, verdict.example)
    assert counts["same"] > len(SEEDS) and counts["repeated"] > len(SEEDS) / 8, counts


def is_shown(cell, shown):
    if cell.fault or cell.needs:
        return shown.startswith("an error" if cell.fault else "not assessed")
    if isinstance(cell.value, bool):
        return shown == str(cell.value).lower()
    return cell.value == Decimal(re.sub("[$,]", "", shown))
