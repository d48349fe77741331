"""A rule's text, sorted by what kind of change an edit to it would be."""

from collections.abc import Mapping
from functools import lru_cache

from interpreter.syntax.parser import parse
from interpreter.trace.record import source_text
from rulebook._rules.edition import Edition
from rulebook._rules.files.fields import listed
from rulebook._words import one_line

# For each kind of change, the labelled texts that it covers.
Aspects = Mapping[str, Mapping[str, str]]


@lru_cache(maxsize=8192)
def rule_aspects(edition: Edition, name: str) -> Aspects:
    """Layout and comments are gone from these texts, so changing them is no change."""
    rule, definition = edition.rules[name], edition.program.definitions.get(name)
    body: dict[str, str] = {}
    if definition:
        lets = "".join(f"; where {let} = {source_text(parse(text))}" for let, text in definition.lets.items())
        level = f"{definition.each.text} by {', '.join(k.text for k in definition.key)}" if definition.each else ""
        body = {"": source_text(parse(definition.formula)) + lets, "per": rule.level or "", "each": level}
    bounds = "; ".join(source_text(parse(check.condition)) for check in rule.requires)
    warnings = "; ".join(f"when {source_text(parse(check.condition))}: {check.message}" for check in rule.warns)
    return {
        "value" if rule.is_parameter else "formula": body,
        "bound": {"": bounds, "fixed": "yes" if rule.has("fixed") else "no"},
        "wording": {
            "section": edition.section(name),
            "title": str(rule.keys.text("title")) and rule.title,
            "text": rule.text,
            "status": rule.status,
            "basis": rule.basis,
            "phrase": rule.phrase,
            "sources": "; ".join(f"{each['in']}, {one_line(each['at'])}" for each in listed(rule.keys, "sources")),
            "refusals": " ".join(check.message for check in rule.requires if check.message),
            "warnings": warnings,
            "shown": ", ".join(switch for switch in ("public", "optional") if rule.has(switch)),
        },
    }
