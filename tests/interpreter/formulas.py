"""Random well-typed formulas, as tuples that `plain.py` evaluates and as the text that the interpreter reads."""

from decimal import Decimal

from tests.interpreter.harness import AISLES, item

INFIX = {"+", "-", "*", "/", "<", "<=", ">", ">=", "==", "!=", "and", "or", "otherwise"}
NUMBERS = ("0", "1", "2", "3", "0.5", "0.125", "7.01")
MODES = ("up", "down", "away_from_zero", "towards_zero", "half_away_from_zero", "half_even")
FIELDS = {"money": ("cash", "price"), "number": ("age", "n")}


def text(tree):
    match tree:
        case ("constant", spelling, _) | ("rule" | "variable", spelling):
            return spelling
        case ("me", name):
            return f"me.{name}"
        case ("items",):
            return "items"
        case ("field", variable, name):
            return f"{variable}.{name}"
        case ("aisle", variable):
            return f"shelves[{variable}.name].aisle"
        case ("groups", key):
            return f"(group items by {key} into members)"
        case ("with", name, replaced, replacement):
            return f"({name} with {replaced} = ({text(replacement)}))"
        case ("for", body, variable, source, condition, order):
            ending = f" sorted by {text(order)}" if order else ""
            return f"({text(body)} for {variable} in {text(source)} if {text(condition)}{ending})"
    name, parts = tree[0], [text(part) for part in tree[1:]]
    if name in INFIX:
        return f"({parts[0]} {name} {parts[1]})"
    forms = {
        "if": "(if {} then {} else {})",
        "negative": "(-{})",
        "not": "(not {})",
        "among": "({1} in {0})",
        "not_among": "({1} not in {0})",
        "banded": "band({{a_x: {1}, b_x: {2}, bands: {{a: {{up_to: 1}}, b: {{above: 1, below: 7.01}}}}}}, {0}).x",
        "highest": "max({})",
    }
    if name in forms:
        return forms[name].format(*parts)
    return f"[{', '.join(parts)}]" if name == "list" else f"{name}({', '.join(parts)})"


def random_subject(rng, named):
    def blank_or(*options):
        return None if rng.random() < 0.06 else rng.choice(options)

    rows = [
        item(
            blank_or(*[*AISLES] * 6, "lime"), rng.choice(("fruit", "nut")), blank_or(*NUMBERS, "-4"), blank_or(*NUMBERS)
        )
        for _ in range(rng.choice((0, 1, 2, 3, 6)))
    ]
    rows = [row | {"name": row["name"] or "fig"} for row in rows] if named else rows
    me = {"cash": blank_or(*NUMBERS, "-0.005"), "age": blank_or(*NUMBERS), "keen": blank_or(True, False)}
    return {"me": me} if rng.random() < 0.06 else {"me": me, "items": rows}


def random_rules(rng, count):
    """Each rule may use those before it."""
    writer = _Writer(rng)
    for number in range(count):
        kind, writer.used = rng.choice(("money", "number", "boolean")), set()
        tree = writer.plain(kind, 1 if number < 2 else 4, {})
        name = f"rule_{number}"
        writer.rules[name], writer.kinds[name], writer.reach[name] = tree, kind, writer.used
    return writer.rules


class _Writer:
    def __init__(self, rng):
        self.rng, self.rules, self.kinds, self.reach, self.used = rng, {}, {}, {}, set()

    def word(self, word):
        return "constant", f'"{word}"', word

    def small(self, least=1):
        count = self.rng.randint(least, 3)
        return "constant", str(count), Decimal(count)

    def constant(self, kind):
        number = self.rng.choice(NUMBERS)
        return "constant", "$" * (kind == "money") + number, Decimal(number)

    def leaf(self, kind, scope):
        rng = self.rng
        if scope and rng.random() < 0.7:
            variable, holds = rng.choice(list(scope.items()))
            if holds == kind:
                return "variable", variable
            if holds in ("row", "named") and kind in FIELDS and rng.random() < 0.5:
                aisle = "aisle", variable
                return aisle if kind == "number" else ("*", self.constant(kind), aisle)
            if holds == "row" and kind == "boolean" and rng.random() < 0.6:
                aisle = "aisle", variable
                test = rng.choice(("<", ">=", "==")), aisle, self.constant("number")
                return rng.choice((test, ("or", ("not", ("given", aisle)), test), ("and", ("given", aisle), test)))
            if holds == "row" and kind in FIELDS:
                return "field", variable, FIELDS[kind][1]
            if holds in ("row", "group") and kind == "boolean":
                return "==", ("field", variable, "kind"), ("constant", '"nut"', "nut")
        if (rules := [name for name in self.kinds if self.kinds[name] == kind]) and rng.random() < 0.4:
            name = rng.choice(rules)
            self.used |= {name, *self.reach[name]}
            if self.reach[name] and rng.random() < 0.6:
                replaced = rng.choice(sorted(self.reach[name]))
                return "with", name, replaced, self.leaf(self.kinds[replaced], scope)
            return "rule", name
        if kind == "boolean":
            return rng.choice((("me", "keen"), ("constant", "true", True)))
        return rng.choice((("me", FIELDS[kind][0]), self.constant(kind)))

    def plain(self, kind, depth, scope):
        if depth <= 0:
            return self.leaf(kind, scope)
        rng, amount = self.rng, self.rng.choice(list(FIELDS))

        def one(of=kind):
            return self.plain(of, depth - rng.randint(1, 2), scope)

        def many(of=kind):
            return self.series(of, depth - 1, scope)

        ways = [lambda: ("if", one("boolean"), one(), one()), lambda: ("otherwise", one(), one())]
        if kind == "boolean":
            ways += [
                lambda: (rng.choice(("<", "<=", ">", ">=", "==", "!=")), one(amount), one(amount)),
                lambda: (rng.choice(("and", "or")), one(), one()),
                lambda: ("not", one()),
                lambda: ("given", one(amount)),
                lambda: (rng.choice(("any", "all")), many()),
                lambda: (rng.choice(("among", "not_among")), many(amount), one(amount)),
            ]
        else:
            ways += [
                lambda: (rng.choice(("+", "-", "max", "min")), one(), one()),
                lambda: (rng.choice("**/"), one(), one("number")),
                lambda: (rng.choice(("negative", "abs")), one()),
                lambda: (rng.choice(("sum", "sum", "highest")), many()),
                lambda: ("round", one(), self.leaf(kind, scope), self.word(rng.choice(MODES))),
                lambda: ("*", self.constant(kind), ("power", self.leaf("number", scope), self.small(least=-2))),
                lambda: ("banded", self.leaf("number", scope), one(), self.leaf(kind, scope)),
                lambda: ("largest", many(), self.small(), self.constant(kind)),
                lambda: (rng.choice(("cents", "whole_cents")), one()) if kind == "money" else ("count", many(amount)),
            ]
        return rng.choice(ways)()

    def series(self, kind, depth, scope):
        rng, way = self.rng, self.rng.random()
        if way < 0.15 or depth < 0:
            return "list", *(self.plain(kind, depth - 1, scope) for _ in range(rng.randint(1, 3)))
        if way < 0.4:
            name = rng.choice(("first", "last", "concat", *(("changes", "rolling_max") if kind in FIELDS else ())))
            inner = self.series(kind, depth - 1, scope)
            if name == "concat":
                return name, inner, self.series(kind, depth - 1, scope)
            return (name, inner) if name == "changes" else (name, inner, self.small())
        sources = [
            ("row", ("items",)),
            ("row", ("items",)),
            ("group", ("groups", "kind")),
            ("named", ("groups", "name")),
        ]
        sources += [("row", ("field", name, "members")) for name in scope if scope[name] in ("group", "named")] * 3
        holds, source = ("number", self.series("number", depth - 1, scope)) if way < 0.5 else rng.choice(sources)
        variable = f"v{len(scope)}"
        scope = scope | {variable: holds}
        order = self.leaf("number", scope) if rng.random() < 0.3 else None
        return "for", self.plain(kind, depth, scope), variable, source, self.plain("boolean", depth - 2, scope), order
