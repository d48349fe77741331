"""One side of a change, as a reader is told it."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import lru_cache

from interpreter.definitions import Check
from interpreter.syntax.parser import parse
from interpreter.types import AMOUNTS, BOOLEAN
from rulebook._rules.edition import Edition
from rulebook._rules.in_words import in_words, partial_fit, speller, title_of, wording
from rulebook._rules.sources import Source, sources_of
from rulebook._rules.timeline import Timeline

kept_words = lru_cache(maxsize=16384)(in_words)
_OURS = {"assumed": "assumed by us", "fitted": "fitted to statements"}


@dataclass(frozen=True)
class Version:
    title: str
    status: str
    is_parameter: bool
    is_amount: bool
    sources: tuple[Source, ...]
    # The body, with the values of the parameters that it uses, and with only their names.
    words: str
    bare_words: str
    # Its other texts, by the labels that edits give them.
    texts: Mapping[str, str] = field(hash=False)


@lru_cache(maxsize=8192)
def version_of(timeline: Timeline, edition: Edition, name: str) -> Version:
    rule, spell = edition.rules[name], speller(timeline)

    def condition(check: Check) -> str:
        tree = parse(check.condition)
        is_one = edition.program.node_types.get(tree) == BOOLEAN
        words = wording(timeline, edition, name, with_values=False)
        if rule.body == "value":
            words.words = replace(words.words, terms={**words.words.terms, name: "it"})
        return words.sentences(tree, as_clause=is_one)

    def body(with_values: bool) -> str:
        words = kept_words(timeline, edition, name, with_values=with_values)
        if not rule.is_parameter:
            return words
        words, ours = words.removesuffix("."), _OURS.get(rule.status)
        if ours and rule.entries:
            return f"{partial_fit(timeline, rule) or f'All {ours}.'} {words}"
        return f"{words}, {ours}" if ours else words

    words, used = body(True), (edition.rules.get(each) for each in edition.program.uses.get(name, ()))
    return Version(
        title=title_of(timeline, rule),
        status=rule.status,
        is_parameter=rule.is_parameter,
        is_amount=edition.program.types.get(name) in AMOUNTS,
        sources=sources_of(timeline, rule),
        words=words,
        bare_words=body(False) if any(each and each.is_parameter for each in used) else words,
        texts={
            "name": spell(name),
            "title": title_of(timeline, rule),
            "per": spell(rule.level or timeline.manifest.subject),
            "bound": " ".join(map(condition, rule.requires if rule.body else ())),
            "warnings": " ".join(f"{condition(each)} If so: {each.message}" for each in rule.warns if rule.body),
            "section": edition.section(name),
            "text": rule.text,
            "basis": rule.basis,
        },
    )
