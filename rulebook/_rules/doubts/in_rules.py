"""Entries of an amendment that are sound, but have no effect, or not the one that their author meant."""

import re
from collections.abc import Iterable, Iterator
from decimal import Decimal
from difflib import SequenceMatcher
from itertools import islice
from typing import TYPE_CHECKING

from interpreter.checking.doubts import fields_read, parsed
from interpreter.problems import Problem, closest, did_you_mean
from interpreter.program import Program
from interpreter.syntax import nodes
from interpreter.syntax.literals import POWERS
from interpreter.types import AMOUNTS, MONEY, RowType, Scalar
from rulebook._rules.amendment import Amendment
from rulebook._rules.edition import Edition
from rulebook._rules.files.bands import with_cells
from rulebook._rules.files.causes import walk
from rulebook._rules.files.fields import listed, mapping
from rulebook._rules.files.schema import keys_of
from rulebook._rules.files.yaml_tree import Map, Text, problem
from rulebook._rules.rule import BODIES, Rule
from rulebook._words import one_line

if TYPE_CHECKING:
    from rulebook._rules.timeline import Timeline

AS_WRITTEN = "If it is meant, end the line with `# as written`."


def made_by(timeline: "Timeline", amendment: Amendment) -> Edition:
    """The rules as the amendment leaves them."""
    applied = timeline.amendments[: timeline.amendments.index(amendment) + 1]
    if amendment.is_overlay:
        day = max(timeline.day_of(amendment), timeline.baseline.effective)
        applied = tuple(each for each in applied if each.effective <= day)
    return timeline.edition(applied)


def rule_doubts(timeline: "Timeline", amendment: Amendment) -> Iterator[Problem]:
    edition = made_by(timeline, amendment)
    earlier = edition.earlier or Edition({})
    # The newest comes first: it is the one that a run has most likely typed already.
    later = [each for each in map(timeline.on, reversed(timeline.dates)) if amendment in each.applied] + [edition]
    for verb in ("amend", "add"):
        for name, keys in amendment.changes(verb).items():
            if not (rule := edition.rules.get(name)):
                continue
            before = earlier.rules.get(name) if verb == "amend" else None
            yield from _lost_units(rule, with_cells(keys), before)
            yield from _bare_factors(rule, keys, before)
            yield from _idle_keys(rule, keys)
            yield from _lets(rule, keys, edition, later)
            yield from _keys_in_no_table(rule, keys, later)
            yield from _idle_entries(rule, keys, before, later)
            if before and "part_of" in keys:
                yield from _dropped_sums(rule, keys, before, edition)
            if verb == "add" and (twin := _twin(name, keys, earlier, edition)):
                hint = f"To change that rule, put the entry under `amend` as `{twin}`. {AS_WRITTEN}"
                yield problem(name, f"`{name}` is added as a new rule, and `{twin}` stays as it was.", hint)
            elif not set(keys).isdisjoint(BODIES):
                yield from _idle_rule(name, rule, timeline, later)


def _sound(editions: Iterable[Edition], rule: Rule) -> Iterator[tuple[Edition, Program]]:
    for edition in editions:
        if rule.name in edition.rules and edition.rules[rule.name].body and not edition.typed[1]:
            yield edition, edition.typed[0]


def _is_slip_of(word: str, other: str) -> bool:
    """They differ by a letter or an underscore. `tier_1` and `tier_2`, or `rate_a` and `rate_b`, are two names."""
    parts, others = word.split("_"), other.split("_")
    odd = set(parts) ^ set(others)
    if word.replace("_", "") == other.replace("_", ""):
        return word != other
    if re.findall("[0-9]+", word) != re.findall("[0-9]+", other) or all(len(part) < 3 for part in odd):
        return False
    edits = [each for each in SequenceMatcher(None, word, other).get_opcodes() if each[0] != "equal"]
    size = sum(max(end - start, other_end - other_start) for _, start, end, other_start, other_end in edits)
    return size == 1 or (size == 2 and sorted(word) == sorted(other))


def _twin(name: Text, keys: Map, earlier: Edition, edition: Edition) -> str:
    near = (other for other in earlier.rules if abs(len(other) - len(name)) < 3 and other in edition.rules)
    twin = next((other for other in near if len(set(other) ^ set(name)) < 3 and _is_slip_of(name, other)), "")
    # `fail_rate` may well read `fail_rates`, or be read by it.
    related = (*walk(keys), *(walk(edition.rules[twin].keys) if twin else ()))
    texts = (node for path, node in related if isinstance(node, Text) and path[0] in (*BODIES, "let", "part_of"))
    return "" if not twin or any(re.search(rf"\b({name}|{twin})\b", text) for text in texts) else twin


def _idle_rule(name: Text, rule: Rule, timeline: "Timeline", editions: list[Edition]) -> Iterator[Problem]:
    if rule.part_of or name in timeline.names_in_manifest or (rule.is_parameter and rule.has("public")):
        return
    last = None
    for edition, program in _sound(editions, rule):
        is_read = any(name in used for uses in (program.uses, program.check_uses) for used in uses.values())
        # A time or a text is often there only to be shown, and so is a ratio that a formula works out.
        is_figure = program.types[name] in (AMOUNTS if rule.is_parameter else (MONEY,)) or rule.body == "values"
        if is_read or edition.rules[name].part_of or not is_figure:
            return
        last = last or edition
    if last and rule.is_parameter:
        close = closest(name, (other for other, each in last.rules.items() if each.is_parameter and other != name))
        hint = f"Use it in a formula{f', or amend `{close}` if that was meant' if close else ''}. {AS_WRITTEN}"
        yield problem(name, f"No formula reads `{name}`, so its value changes no figure.", hint)
    elif last:
        total = last.typed[0].reach(timeline.manifest.total) | {timeline.manifest.total}
        sums = [key for key, each in last.rules.items() if each.body == "sum_of_parts" and each.level == rule.level]
        options = " or ".join(f"`part_of: {key}`" for key in sums if key in total)
        hint = f"{f'To charge it, add {options}' if options else 'Use it in a formula'}. {AS_WRITTEN}"
        yield problem(name, f"`{name}` is part of no sum and no formula reads it, so it is in no total.", hint)


def _idle_entries(rule: Rule, keys: Map, before: Rule | None, editions: list[Edition]) -> Iterator[Problem]:
    unread, read, is_open = list(mapping(keys, "values")), None, False
    for edition, program in _sound(editions if unread else (), rule):
        fields = fields_read(program, rule.name) if edition.rules[rule.name].body == "values" else set()
        is_open, read = fields is None, (read or set()) | (fields or set())
        if is_open or not (unread := [key for key in unread if key not in read]):
            break
    old = list(before.entries) if before else []
    for key in unread:
        twin = next((other for other in old if key not in old and _is_slip_of(key, other)), None)
        if twin and is_open:
            message = f"`{key}` is added as a new key, and `{twin}` stays as it was."
            yield problem(key, message, f"Did you mean `{twin}`? {AS_WRITTEN}")
        elif read and not is_open:
            hint = f"The keys that are read are {', '.join(each for each in rule.entries if each in read)}."
            hint += " Write one of those, or amend the formula to read this one."
            hint = f"If `{key}` belongs to the rule, indent it as far as `values`." if key in keys_of("rule") else hint
            yield problem(key, f"No formula reads `{rule.name}.{key}`, so it changes no figure.", hint)


def _keys_in_no_table(rule: Rule, keys: Map, editions: list[Edition]) -> Iterator[Problem]:
    """`rates[if short then "shrot" else "long"]` would fail only on the first short position."""
    texts = (keys.text("formula"), *mapping(keys, "let").values())
    trees = [tree for text in texts if text and (tree := parsed(text.source))] if "[" in "".join(texts) else []
    parts = [part for tree in trees for part in tree.walk()]
    # A word that the rule tests for may well never reach the table.
    tested = (part for each in parts if isinstance(each, nodes.Binary) for part in each.children())
    spared = {part.value for each in tested for part in (each, *each.children()) if isinstance(part, nodes.Literal)}
    words = [each for each in parts if isinstance(each, nodes.Literal) and isinstance(each.value, str)]
    for _, program in islice(_sound(editions[::-1] if words else (), rule), 1):
        for lookup in (each for each in parts if isinstance(each, nodes.Lookup)):
            table, key = program.node_types.get(lookup.table), program.node_types.get(lookup.key)
            if isinstance(table, RowType) and isinstance(key, Scalar):
                for word in (each for each in words if each.value in key.options - {*table.fields, *spared}):
                    hint = did_you_mean(str(word.value), table.fields, f"It has {', '.join(table.fields)}.")
                    message = f"`{one_line(lookup.table.span.text)}` has no entry {word.span.text}."
                    yield Problem(message, word.span, f"{hint} {AS_WRITTEN}")


def _idle_keys(rule: Rule, keys: Map) -> Iterator[Problem]:
    for key in keys:
        if key in ("let", "require", "warn", "each") and not rule.body:
            hint = "Give the rule a `formula` or a `value`, indented as far as this key."
            yield problem(key, f"`{rule.name}` has only words, so its `{key}` does nothing.", hint)
        elif key == "key" and "each" not in rule.keys:
            yield problem(key, "`key` does nothing without `each`.", "Add `each`, or remove it.")


def _lets(rule: Rule, keys: Map, edition: Edition, editions: list[Edition]) -> Iterator[Problem]:
    for _, program in islice(_sound(editions if "let" in keys else (), rule), 1):
        levels = program.levels(rule.level)
        rules = (name for name, each in edition.rules.items() if each.body and each.level in (None, *levels))
        outer = dict.fromkeys(program.inputs, "input") | {name: "rule" for name in rules if name != rule.name}
        outer |= {field: f"{level}'s field" for level in levels for field in program.level_rows[level].fields}
        for name in (name for name in mapping(keys, "let") if name in outer):
            hint = f"Give it another name, or remove it to read `{name}` itself. {AS_WRITTEN}"
            yield problem(name, f"This `let` hides the {outer[name]} `{name}` from `{rule.name}`.", hint)


def _dropped_sums(rule: Rule, keys: Map, before: Rule, edition: Edition) -> Iterator[Problem]:
    dropped = [each for each in before.part_of if each not in rule.part_of and each in edition.rules]
    if dropped and listed(keys, "part_of"):
        both = ", ".join((*dropped, *rule.part_of))
        hint = f"`part_of` replaces the old list. To keep it there, write `[{both}]`. {AS_WRITTEN}"
        yield problem(keys.key("part_of"), f"This takes `{rule.name}` out of `{dropped[0]}`.", hint)


def _amount(text: Text | None) -> tuple[str, str, Decimal] | None:
    """The digits, unit and value of a formula that is one positive amount."""
    tree = parsed(text.source) if text else None
    if isinstance(tree, nodes.Literal) and isinstance(tree.value, Decimal) and tree.value:
        unit = next((unit for unit in POWERS if tree.span.text.endswith(unit)), "")
        return tree.span.text.removesuffix(unit).strip(), unit, tree.value
    return None


def _lost_units(rule: Rule, keys: Map, before: Rule | None) -> Iterator[Problem]:
    """`5` for `5%`, `5%` for `5 bp`, `0.05%` for `5%`, or `$300` for `$300 million`."""
    given = [(text, before.entries.get(key) if before else None) for key, text in mapping(keys, "values").items()]
    for key in keys.keys() & {"value", "formula"}:
        given.append(
            (keys[key], before.keys.text(before.body) if before and before.body in ("value", "formula") else None)
        )
    for text, old_text in given:
        if not (amount := _amount(text)):
            continue
        (digits, unit, value), old = amount, _amount(old_text)
        is_money = digits.startswith("$")
        if old and old[0].startswith("$") != is_money:
            continue
        meant, reason = "", f"It replaces {old_text and old_text.strip()}."
        if old and unit != old[1] and old[1]:
            rescaled = value.scaleb(POWERS[old[1]] - POWERS.get(unit, 0))
            if _is_near(rescaled, old[2]) or (not unit and not is_money and value >= 1):
                meant = _with_unit(digits, old[1])
        elif old and unit == old[1] == "%" and _is_near(value * 100, old[2]) and value * 30 < old[2]:
            meant = f"{value.scaleb(4).normalize():f}%"
        elif not old and not unit and not is_money and (usual := _rate_unit(rule, digits, value)):
            meant, reason = _with_unit(digits, usual), "The rest of the rule suggests a rate."
        if meant:
            reading = f"{value.scaleb(2).normalize():,f}%" if not is_money and not unit else ""
            message = f"`{text.strip()}` is read as {reading}." if reading else f"`{text.strip()}` may be out of scale."
            yield problem(text, f"{message} {reason}", f"Did you mean `{meant}`? {AS_WRITTEN}")


def _bare_factors(rule: Rule, keys: Map, before: Rule | None) -> Iterator[Problem]:
    """`base * 5`, where the rule's words or the formula that it replaces say 5%."""

    def formulas(keys: Map) -> list[Text]:
        return [text for text in (keys.text("formula"), *mapping(keys, "let").values()) if text]

    said = " ".join([rule.title, rule.text, rule.basis, *(formulas(before.keys) if before else ())])
    parts = [part for text in formulas(keys) if (tree := parsed(text.source)) for part in tree.walk()]
    literals = {part.span.text for part in parts if isinstance(part, nodes.Literal)}
    products = (part for part in parts if isinstance(part, nodes.Binary) and part.operator == "*")
    for span in (side.span for product in products for side in (product.left, product.right)):
        is_bare = re.fullmatch("[0-9.]+", span.text) and literals.isdisjoint({"100", "1%", "0.01", f"{span.text}%"})
        if is_bare and re.search(rf"(?<![0-9.]){re.escape(span.text)} ?(%|per ?cent)", said):
            message = f"This multiplies by {span.text}, where the rule's words or its old formula say {span.text}%."
            yield Problem(message, span, f"Did you mean `{span.text}%`? {AS_WRITTEN}")


def _is_near(a: Decimal, b: Decimal) -> bool:
    return a < b * 10 and b < a * 10


def _with_unit(digits: str, unit: str) -> str:
    return digits + ("%" if unit == "%" else f" {unit}")


def _rate_unit(rule: Rule, digits: str, value: Decimal) -> str:
    """The unit that a bare number seems to lack, going by the rule's words, bounds, other entries and name."""
    words = f"{rule.title} {rule.text} {rule.basis}"
    if said := re.search(rf"(?<![0-9.]){re.escape(digits)} ?(?:(%|per ?cent)|bps?\b|basis point)", words):
        return "%" if said[1] else "bp"
    if value < 1:
        return ""
    units = [amount[1] for text in rule.entries.values() if (amount := _amount(text))]
    usual = next((unit for unit in ("%", "bp") if 2 * units.count(unit) >= len(units) > 0), "")
    is_bound = any(re.search(r"[0-9]%", check.condition.text) for check in rule.requires) and not rule.entries
    is_named = re.search(r"(^|_)(rates?|percent|percentage|pct)$", rule.name)
    return usual or ("%" if value <= 100 and (is_bound or is_named) else "")
