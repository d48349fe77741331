import random
from xml.etree import ElementTree

import pytest

from interpreter.algebra.typeset import typeset
from interpreter.problems import Source
from interpreter.syntax.parser import parse
from tests.interpreter.algebra import formulas

SIGNS = {"\u2212": "-", "\u00d7": "*", "\u2264": "<=", "\u2265": ">="}


def read_back(element):
    """The typeset formula as a line of text, as a reader would take it."""
    parts = [read_back(child) for child in element]
    if element.tag == "mfrac":
        return "(({}) / ({}))".format(*parts)
    if element.tag == "msup":
        return "{} ^ [{}]".format(*parts)
    if parts[:1] == ["|"]:
        return f"abs({parts[1]})"
    return " ".join(parts) or SIGNS.get(element.text, element.text or "")


def set_and_read(text):
    return read_back(ElementTree.fromstring(typeset(parse(Source(text)))))


@pytest.mark.parametrize(
    ("formula", "read"),
    [
        ("power(a + b, n - 1)", "( a + b ) ^ [n - 1]"),
        ("a + 1 not in b", "a + 1 \u2209 b"),
        ("c - (b - a)", "c - ( b - a )"),
        ("z * y * (a + b)", "z * y * ( a + b )"),
        ("a - a + 2 * 3", "a - a + 2 * 3"),
        ("(a + b) / c >= 80%", "((a + b) / (c)) >= 80%"),
        ("(x for x in a) for y in b", "( x for x in a ) for y in b"),
        ('x == "<b>"', 'x = "<b>"'),
    ],
)
def test_nothing_is_simplified_or_reordered(formula, read):
    assert set_and_read(formula) == read


def test_what_is_typeset_has_the_formulas_value():
    point, checked = {"a": 2, "b": -7, "c": 11}, 0
    for seed in range(300):
        tree = formulas.formula(random.Random(seed), 3)
        if "if" not in (text := formulas.text(tree)):
            checked += 1
            assert eval(set_and_read(text), dict(point)) == formulas.value(tree, point), text
    assert checked > 100
