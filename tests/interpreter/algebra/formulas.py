"""Random formulas as nested tuples, with their text, their value in fractions, and rewrites that keep or change it."""

import operator
from fractions import Fraction

NAMES = ("a", "b", "c")
FLIPPED = {">": "<", ">=": "<=", "<": ">", "<=": ">="}
NEGATED = {">": "<=", ">=": "<", "<": ">=", "<=": ">"}
NUDGED = {">": ">=", ">=": ">", "<": "<=", "<=": "<"}
OPERATIONS = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    ">": operator.gt,
    ">=": operator.ge,
    "<": operator.lt,
    "<=": operator.le,
    "max": max,
    "min": min,
    "abs": abs,
}


def formula(rng, depth):
    if depth == 0:
        return rng.choice(NAMES) if rng.random() < 0.7 else rng.randint(1, 9)
    kind = rng.choice(["+", "-", "*", "max", "min", "abs", "if", "if"])
    parts = [formula(rng, rng.randrange(depth)) for _ in range(4)]
    if kind == "if":
        return "if", (rng.choice(list(FLIPPED)), *parts[:2]), *parts[2:]
    return (kind, parts[0]) if kind == "abs" else (kind, *parts[:2])


def text(tree):
    if not isinstance(tree, tuple):
        return str(tree)
    kind, *parts = tree[0], *map(text, tree[1:])
    if kind == "if":
        return f"(if {parts[0]} then {parts[1]} else {parts[2]})"
    return f"{kind}({', '.join(parts)})" if kind.isalpha() else f"({parts[0]} {kind} {parts[1]})"


def value(tree, names):
    if not isinstance(tree, tuple):
        return Fraction(names.get(tree, tree))
    if tree[0] == "if":
        return value(tree[2] if value(tree[1], names) else tree[3], names)
    return OPERATIONS[tree[0]](*(value(part, names) for part in tree[1:]))


def rewritten(tree, rng):
    """The same function, said another way."""
    if not isinstance(tree, tuple):
        return tree
    kind, *parts = tree[0], *(rewritten(part, rng) for part in tree[1:])
    choices = [(kind, *parts)]
    if kind in ("+", "*", "max", "min"):
        choices.append((kind, *reversed(parts)))
    if kind == "-":
        choices.append(("-", 0, ("-", parts[1], parts[0])))
    if kind == "*" and isinstance(parts[1], tuple) and parts[1][0] in ("+", "-"):
        choices.append((parts[1][0], ("*", parts[0], parts[1][1]), ("*", parts[0], parts[1][2])))
    if kind == "max":
        choices += [("if", (">", *parts), *parts), ("+", parts[0], ("max", 0, ("-", parts[1], parts[0])))]
    if kind == "min":
        choices.append(("-", ("+", *parts), ("max", *parts)))
    if kind == "abs":
        choices.append(("max", parts[0], ("-", 0, parts[0])))
    if kind in FLIPPED:
        choices += [(FLIPPED[kind], parts[1], parts[0]), (kind, ("-", *parts), 0)]
    if kind == "if":
        choices.append(("if", (NEGATED[parts[0][0]], *parts[0][1:]), parts[2], parts[1]))
    return rng.choice(choices)


def mutants(tree):
    """Each with one constant or one comparison changed."""
    if isinstance(tree, int):
        yield tree + 1
    elif isinstance(tree, tuple):
        if tree[0] in NUDGED:
            yield NUDGED[tree[0]], *tree[1:]
        for position in range(1, len(tree)):
            yield from ((*tree[:position], mutant, *tree[position + 1 :]) for mutant in mutants(tree[position]))
