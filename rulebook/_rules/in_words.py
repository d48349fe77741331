"""Rules in words, made from their formulas and from what the rules that they use are called."""

import os
import re
from collections import Counter
from collections.abc import Callable
from functools import lru_cache
from pathlib import Path

from interpreter.algebra.phrases import capitalised
from interpreter.algebra.wording import Vocabulary, Wording, literal_words
from interpreter.program import Program
from interpreter.syntax import nodes
from interpreter.syntax.parser import parse
from interpreter.types import BOOLEAN, MONEY, TIME, Scalar
from rulebook._rules.edition import Edition
from rulebook._rules.rule import Rule
from rulebook._rules.tables.declarations import AS_OF
from rulebook._rules.timeline import Timeline

_OURS = {"assumed": "an assumed ", "fitted": "a fitted "}


def in_words(timeline: Timeline, edition: Edition, name: str, *, with_values: bool = True) -> str:
    """One or more sentences; for a parameter, its value; for a provision that has only words, nothing.

    `with_values` puts in the rates and amounts of the parameters that it uses, and says which are assumed or
    fitted."""
    rule = edition.rules[name]
    if not rule.body:
        return ""
    words = wording(timeline, edition, name, with_values=with_values)
    tree = parse(words.definition.formula)
    if rule.bands:
        return capitalised("; ".join(rule.bands.in_words(rule.entries, speller(timeline)).values())) + "."
    if rule.body == "values" and isinstance(tree, nodes.Record):
        entries = (f"{speller(timeline)(e.name)}: {_uncapitalised(words.sentences(e.value))[:-1]}" for e in tree.fields)
        return capitalised("; ".join(entries)) + "."
    return words.sentences(tree)


def wording(timeline: Timeline, edition: Edition, name: str, *, with_values: bool = True) -> Wording:
    return Wording(edition.program, edition.program.definitions[name], _vocabulary(timeline, edition, with_values))


def title_of(timeline: Timeline, rule: Rule) -> str:
    """A rule with no title goes by its name, with the capitals that the rulebook gives those words."""
    return rule.title if "title" in rule.keys else capitalised(speller(timeline)(rule.name))


def partial_fit(timeline: Timeline, rule: Rule) -> str:
    """Which entries of a table were fitted, if some were not."""
    if not (rule.unfitted and (fitted := [key for key in rule.entries if key in rule.fitted_entries])):
        return ""
    others = {"secondary": "known at second hand", "working": "our own working"}.get(was := rule.unfitted.status, was)
    words = f"Fitted only for {', '.join(map(speller(timeline), fitted))}; the other entries are {others}."
    return words if len(fitted) < len(rule.entries) else ""


def place_words(timeline: Timeline, program: Program, place: str, folder: Path | None) -> str:
    """A row's place, with its levels and choices in words. The user's own keys stay as they are."""
    place = place.replace(f"{folder}{os.sep}", "") if folder else place
    place = re.sub(r" \(([^()]* (?:line|row) \d+)\)", r", \1", place)
    types = (type_ for row in program.level_rows.values() for type_ in row.fields.values())
    ours = {*program.level_rows, *(option for type_ in types for option in getattr(type_, "options", ()))}
    return re.sub(r"[^\s,]+", lambda word: speller(timeline)(word[0]) if word[0] in ours else word[0], place)


@lru_cache(maxsize=8)
def speller(timeline: Timeline) -> Callable[[str], str]:
    """Turns a name into words. An abbreviation is spelt as the rules' own prose spells it."""
    rules = [each for filing in timeline.amendments for each in filing.changes("add").values()]
    prose = [str(keys.get(key, "")) for keys in rules for key in ("title", "text")]
    prose += [column.text for table in timeline.tables.values() for column in table.columns.values()]
    seen = Counter(re.findall(r"[A-Za-z]+", re.sub(r"`[^`]*`", "", " ".join(prose))))
    capitals = {word.lower(): word for word in seen if not word[1:].islower() and word[1:] and word.lower() not in seen}
    capitals |= {word[:-1]: spelt[:-1] for word, spelt in capitals.items() if spelt.endswith("s")}
    return lambda name: " ".join(capitals.get(word, word) for word in name.split("_"))


def _uncapitalised(title: str) -> str:
    """A defined term, such as "Head Keeper fee", and an abbreviation keep their capitals."""
    first, second, *_ = [*title.split(), "", ""]
    is_term = second.istitle() and not first.endswith("'s")
    return title if is_term or first[1:] != first[1:].lower() else title[:1].lower() + title[1:]


@lru_cache(maxsize=128)
def _vocabulary(timeline: Timeline, edition: Edition, with_values: bool) -> Vocabulary:
    spell, program = speller(timeline), edition.program
    terms = {AS_OF: "the date of the calculation"}
    for name, table in timeline.tables.items():
        terms[name] = f"the {spell(name)}" + " rows" * (table.shape == "table" and not name.endswith("s"))
    values = {}
    for name, definition in program.definitions.items():
        rule = edition.rules[name]
        title = _uncapitalised(title_of(timeline, rule))
        terms[name] = rule.phrase or (f"“{title}” is true" if program.types[name] == BOOLEAN else f"the {title}")
        if with_values and rule.is_parameter:
            tree = parse(definition.formula)
            parts = (
                {f"{name}.{e.name}": e.value for e in tree.fields} if isinstance(tree, nodes.Record) else {name: tree}
            )
            for key, part in parts.items():
                if isinstance(part, nodes.Literal) and (key != name or _speaks_for_itself(part.type)):
                    values[key] = _OURS.get(rule.status_of(key.partition(".")[2]), "") + literal_words(part, spell)
            if rule.status in _OURS and name not in values:
                partly = "partly " * any(rule.status_of(key) != rule.status for key in rule.entries)
                terms[name] = re.sub("^the ", f"the {partly}{rule.status} ", terms[name])
    # Two things that went by the same words could not be told apart.
    uses = Counter(terms.values())
    for name in [name for name, term in terms.items() if uses[term] > 1 and name in program.definitions]:
        terms[name] = f"“{spell(name)}” is true" if program.types[name] == BOOLEAN else f"the {spell(name)}"
    return Vocabulary(terms, values, spell)


def _speaks_for_itself(type_: Scalar) -> bool:
    """A bare count or multiple does not: "the square root of 3" hides what the 3 is."""
    return type_.percent or type_ in (MONEY, TIME)
