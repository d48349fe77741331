"""Rule files spoilt as people spoil them give faults and warnings that name a file, and never a traceback."""

import os
import random
import re
from contextlib import suppress
from datetime import date

import pytest

import rulebook
from rulebook._engine.caveats import about_the_rules
from rulebook._engine.request import load_rules

AMENDMENT = """
amend:
  appetite: {status: assumed, values: {green: 2, red: 250%}}
  feed_rate:
    status: assumed
    value: $4
    require:
      - feed_rate >= $1
      - {that: feed_rate <= $1000, say: Too dear.}
add:
  toll:
    section: 9
    status: assumed
    part_of: [keeper_charges]
    text: >
      A toll on the repairs,
      with a floor.
    let:
      base: max(repairs, limits.floor)
    formula: |
      round(base * band(rates, base).toll, $5, "up")  # the rate
      + (if as_of >= 2004-06-01 then $1,000 else $0)  # as written
    warn:
      - when: toll > limits.cap
        say: "The toll is high."
  limits:
    section_of: toll
    status: assumed
    text: The limits.
    values:
      floor: $250,000
      cap: $5 million
  rates:
    section_of: toll
    status: assumed
    text: The rates.
    bands:
      low: {below: $500, toll: 5%}
      high: {from: $500, toll: 4%}
phases:
  - effective: 2004-07-01
    amend:
      rates: {status: assumed, bands: {low: {up_to: $600}, high: {above: $600, toll: 3%}}}
sunset: 2005-01-01
delay: {decree-2: 2003-02-03}  # as written
builds_on: decree-1
"""
SWAPS = [
    (" ", ["\t", "\xa0", " # ", " #", ", ", "", "\n", "\n      ", "\u200b", "\u2028", "\x0b"]),
    (r"(?m)^ +", ["", " ", "  ", "    ", "      ", "        ", "\t", "---\n", "# ", "  - "]),
    ("[0-9]+", ["1,000", "1,5", "250,00", "5M", "10 percent", ".5", "0", "1e99", "9" * 30, "(5)", "007", "2026-3-2"]),
    ("[%$]", ["", "$", "%", " bp", "\u20ac"]),
    ("[-+*<>=]+", ["\u2013", "\u00d7", "\u2265", "\u2260", "=", "", ">", "|"]),
    ('["|>:,{}\\[\\]]', ["\u201c", "'", '"', ">", "|", "", ",", ":", "{", "[", "? "]),
    ("[a-z_]+", ["Feed", "feed_rat", "bill", "repairs", "wing", "values", "let", "add", "repeal", "per", "each", "x"]),
    (r"(?m)^.*\n", ["", "rename: {feed: fodder}\n", "repeal: wings\n", "    per: wing\n", "    values: {}\n"]),
    (r"\n", ["\r\n", "\r", " ", "\n\n"]),
]


@pytest.mark.parametrize("seed", range(int(os.environ.get("SEEDS", "4"))))
def test_no_traceback(amended, seed):
    rules, chance, outcomes = amended(AMENDMENT), random.Random(seed), set()
    assert rulebook.check(rules=rules, strict=True).ok
    files = sorted(rules.rglob("*.yaml")) + [rules / "amendments" / "new.yaml"] * 8
    for _ in range(30):
        path = chance.choice(files)
        text = sound = path.read_text(encoding="utf-8")
        for pattern, pieces in chance.choices(SWAPS, k=chance.choice([1, 1, 2])):
            if places := list(re.finditer(pattern, text)):
                start, end = chance.choice(places).span()
                text = text[:start] + chance.choice(pieces) + text[end:]
        path.write_bytes(text.encode())
        result = rulebook.check(rules=rules)
        assert all(each.startswith(str(rules)) for each in (*result.problems, *result.warnings)), text
        with suppress(rulebook.RuleFileError):
            assert all(
                re.match(r"[\w-]+\.yaml, line", each) for each in tuple(about_the_rules(load_rules(rules), date.min))
            ), text
        outcomes.add(result.ok)
        path.write_bytes(sound.encode())
    assert outcomes == {True, False}
