"""Which types each operator takes, and what it gives."""

from interpreter.problems import did_you_mean
from interpreter.syntax.nodes import COMPARISONS
from interpreter.types import AMOUNTS, BOOLEAN, MONEY, NUMBER, ORDERED, RATE, ManyType, Scalar, Type, unify

_MIXED = "Write money with a dollar sign, as in $0, and turn a rate into money by multiplying."


class Mismatch(Exception):
    def __init__(self, message: str, hint: str = "") -> None:
        self.message, self.hint = message, hint


def binary_type(operator: str, left: Type, right: Type) -> Type:
    both = unify(left, right)
    if operator in ("and", "or") and both == BOOLEAN:
        return BOOLEAN
    if operator in ("+", "-") and both in AMOUNTS:
        return both
    if operator == "otherwise" and both:
        return both
    if operator in ("*", "/") and left in AMOUNTS and right in AMOUNTS:
        return _product_type(operator, left, right)
    if operator == "in" and isinstance(right, ManyType) and isinstance(unify(left, right.element), Scalar):
        _require_possible(right.element, left, every=True)
        return BOOLEAN
    if operator in COMPARISONS and (both in ORDERED or (operator in ("==", "!=") and isinstance(both, Scalar))):
        narrow, wide = sorted((left, right), key=lambda side: len(_options(side)))
        _require_possible(narrow, wide, every=False)
        return BOOLEAN
    hint = _MIXED if left in AMOUNTS and right in AMOUNTS else "Check the type of each side."
    raise Mismatch(f"`{operator}` cannot join {left} and {right}.", hint)


def _product_type(operator: str, left: Type, right: Type) -> Type:
    if right == MONEY and operator == "/" and left == MONEY:
        return RATE
    if right == MONEY and (operator == "/" or left == MONEY):
        verb = "multiplied" if operator == "*" else "divided"
        raise Mismatch(f"{str(left).capitalize()} cannot be {verb} by money.", "Form the ratio first: a * (b / c).")
    return MONEY if MONEY in (left, right) else NUMBER


def _options(type_: Type) -> frozenset[str]:
    return type_.options if isinstance(type_, Scalar) else frozenset()


def _require_possible(candidates: Type, subject: Type, every: bool) -> None:
    """A comparison with a misspelt option would be false for ever, and nobody would notice."""
    asked, known = _options(candidates), _options(subject)
    strangers = sorted(asked - known)
    if known and strangers and (len(strangers) == len(asked) or (every and len(known) > 1)):
        hint = did_you_mean(strangers[0], known, "The options are " + ", ".join(sorted(known)) + ".")
        raise Mismatch(f'This value is never "{strangers[0]}".', hint)
