"""The language evaluated the slow, obvious way: one subject and one row at a time, in Python's decimals.

It reads the tuples of `formulas.py`, and shares nothing with the interpreter, not even the parser.
"""

import operator
from decimal import (
    ROUND_CEILING,
    ROUND_DOWN,
    ROUND_FLOOR,
    ROUND_HALF_EVEN,
    ROUND_HALF_UP,
    ROUND_UP,
    Decimal,
    localcontext,
)
from itertools import pairwise

from tests.interpreter.harness import AISLES

CENT, SMALLEST = Decimal("0.01"), Decimal("1e-18")
MODES = {
    "up": ROUND_CEILING,
    "down": ROUND_FLOOR,
    "away_from_zero": ROUND_UP,
    "towards_zero": ROUND_DOWN,
    "half_away_from_zero": ROUND_HALF_UP,
    "half_even": ROUND_HALF_EVEN,
}
OPERATORS = {
    "+": operator.add,
    "-": operator.sub,
    "*": lambda a, b: (a * b).quantize(SMALLEST, ROUND_HALF_EVEN),
    "/": lambda a, b: (a / b).quantize(SMALLEST, ROUND_HALF_EVEN) if b else FAULT,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "==": operator.eq,
    "!=": operator.ne,
    "max": max,
    "min": min,
    "negative": operator.neg,
    "not": operator.not_,
    "abs": abs,
    "round": lambda a, step, mode: (a / step).quantize(1, MODES[mode]) * step if step > 0 else FAULT,
    "power": lambda a, n: FAULT if not a and n < 0 else (a**n if n else Decimal(1)).quantize(SMALLEST, ROUND_HALF_EVEN),
    "cents": lambda a: a.quantize(CENT, ROUND_HALF_UP),
    "whole_cents": lambda a: a.quantize(CENT, ROUND_DOWN),
}
# These read every item, so an item without a value leaves them without one.
OVER_ITEMS = {
    "sum": lambda items: sum(items, Decimal(0)),
    "any": any,
    "all": all,
    "highest": lambda items: max(items, default=FAULT),
    "largest": lambda items, rank, default: [*sorted(items, reverse=True), *[default] * int(rank)][int(rank) - 1],
    "rolling_max": lambda items, n: [max(items[max(0, i + 1 - int(n)) : i + 1]) for i in range(len(items))],
    "among": lambda items, wanted: wanted in items,
    "not_among": lambda items, wanted: wanted not in items,
}
# These only move items about.
OF_SERIES = {
    "count": lambda items: Decimal(len(items)),
    "first": lambda items, n: items[: int(n)],
    "last": lambda items, n: items[-int(n) :],
    "concat": operator.add,
    "changes": lambda items: [worst(a, b) or b - a for a, b in pairwise(items)],
}
FAULT, LACKING = "a fault", "lacks an input"


def worst(*values):
    return next((trouble for trouble in (FAULT, LACKING) if trouble in values), None)


def figure(rules, name, subject):
    with localcontext(prec=80):
        return _evaluate(("rule", name), rules, subject, {})


def _field(row, name):
    cell = row.get(name)
    return LACKING if cell is None else cell if name in ("keen", "kind", "name") else Decimal(cell)


def _evaluate(tree, rules, subject, variables):
    def go(part, **more):
        return _evaluate(part, rules, subject, variables | more)

    match tree:
        case ("constant", _, constant):
            return constant
        case ("rule", name):
            return _evaluate(rules[name], rules, subject, {})
        case ("with", name, replaced, replacement):
            return _evaluate(rules[name], rules | {replaced: ("constant", "", go(replacement))}, subject, {})
        case ("me", name):
            return _field(subject["me"], name)
        case ("items",):
            return subject.get("items", LACKING)
        case ("variable", name):
            return variables[name]
        case ("field", variable, name):
            row = variables[variable]
            return row[name] if name == "members" else _field(row, name)
        case ("aisle", variable):
            name = _field(variables[variable], "name")
            return worst(name) or (_field(AISLES, name) if name in AISLES else FAULT)
        case ("groups", key):
            rows = subject.get("items", LACKING)
            if trouble := worst(rows) or worst(*(keys := [_field(row, key) for row in rows])):
                return trouble
            return [{key: k, "members": [r for r in rows if _field(r, key) == k]} for k in sorted(set(keys))]
        case ("list", *parts):
            return [go(part) for part in parts]
        case ("if", condition, then, otherwise):
            return worst(verdict := go(condition)) or go(then if verdict else otherwise)
        case ("and" | "or" as word, left, right):
            return go(right) if (verdict := go(left)) is (word == "and") else verdict
        case ("otherwise", left, right):
            return go(right) if (found := go(left)) == LACKING else found
        case ("banded", key, low, high):
            return worst(found := go(key)) or (
                go(low) if found <= 1 else go(high) if found < Decimal("7.01") else FAULT
            )
        case ("given", part):
            return FAULT if (found := go(part)) == FAULT else found != LACKING
        case ("for", body, variable, source, condition, order):
            if trouble := worst(rows := go(source)):
                return trouble
            verdicts = [go(condition, **{variable: row}) for row in rows]
            kept = [row for row, verdict in zip(rows, verdicts, strict=True) if verdict is True]
            keys = [go(order, **{variable: row}) if order else 0 for row in kept]
            return worst(*verdicts, *keys) or [
                go(body, **{variable: kept[n]}) for n in sorted(range(len(kept)), key=keys.__getitem__)
            ]
    name, operands = tree[0], [go(part) for part in tree[1:]]
    items = operands[0] if name in OVER_ITEMS and isinstance(operands[0], list) else []
    return worst(*operands, *items) or (OPERATORS | OVER_ITEMS | OF_SERIES)[name](*operands)
