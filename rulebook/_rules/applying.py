"""Applying one amendment to an edition: renames, then repeals, then amendments, then additions. Or a sunset."""

from collections.abc import Collection
from dataclasses import replace

from interpreter.problems import LanguageError, did_you_mean
from rulebook._rules.amendment import Amendment
from rulebook._rules.edition import Edition
from rulebook._rules.files.fields import listed
from rulebook._rules.files.yaml_tree import Map, Text, problem
from rulebook._rules.renaming import follow_rename
from rulebook._rules.rule import BODIES, Rule


def is_passed_over(keys: Map, rule: Rule | None) -> bool:
    """A fitted value holds for the version that it was fitted to: not before it, and not over a later filing's."""
    return "fitted_to" in keys and (rule is None or rule.version != keys.text("fitted_to"))


def apply(edition: Edition, amendment: Amendment) -> Edition:
    return _sunset(edition, amendment) if amendment.is_sunset else _amended(edition, amendment)


def _sunset(edition: Edition, sunset: Amendment) -> Edition:
    """The rules as they would stand had the filing amended and repealed nothing, less those that it added.

    So whatever a later filing has said of an older rule still holds. Renames hold too, for later filings use them.
    """
    applied = (*edition.applied, sunset)
    ended = {each.filing for each in applied if each.is_sunset}
    lapsed = {each.id: each.filing for each in applied if each.filing in ended}
    again = edition
    while again.earlier and any(each.id in lapsed for each in again.applied):
        again = again.earlier
    for change in applied[len(again.applied) :]:
        if change.is_sunset:
            kept = {name: rule for name, rule in again.rules.items() if lapsed.get(rule.filings[0]) != change.filing}
            again = replace(again, rules=kept)
        else:
            again = _amended(again, change, lapsed)
    rules, at = {}, sunset.tree.text("filing")
    for name, rule in again.rules.items():
        old = edition.rules.get(name)
        is_same = old and (old.keys, old.filing) == (rule.keys, rule.filing)
        rules[name] = old if old and is_same else replace(rule, filings=(*(old or rule).filings, sunset.id))
    gone = {name: entry for name, entry in edition.gone.items() if name not in rules}
    gone |= {name: (at, f"{sunset.id} ended it.") for name in edition.rules if name not in rules}
    return Edition(edition.input_types, rules, applied, gone, edition.problems or again.problems, edition)


def _amended(edition: Edition, amendment: Amendment, lapsed: Collection[str] = ()) -> Edition:
    """`lapsed` has the changes whose sunset has come, when they are gone through again."""
    rules, gone, problems, filing = dict(edition.rules), dict(edition.gone), list(edition.problems), amendment.id

    def is_spared(name: Text) -> bool:
        return filing in lapsed and (name not in rules or rules[name].filings[0] not in lapsed)

    def in_force(name: Text, verb: str) -> bool:
        if name not in rules:
            hint = gone[name][1] if name in gone else did_you_mean(name, rules, "Use `add` for a new rule.")
            problems.append(problem(name, f"{filing} {verb} `{name}`, which is not in force at that point.", hint))
        return name in rules

    def is_free(name: Text) -> bool:
        if name in rules:
            problems.append(problem(name, f"`{name}` is already in force.", "Use `amend`, or choose another name."))
        return name not in rules

    def has_one_body(name: Text, keys: Map) -> bool:
        if len(bodies := [key for key in keys if key in BODIES]) > 1:
            problems.append(problem(bodies[1], f"`{name}` has both `{bodies[0]}` and `{bodies[1]}`.", "Keep one."))
        return len(bodies) <= 1

    for old, new in amendment.changes("rename").items():
        if in_force(old, "renames") and is_free(new):
            try:
                rules = follow_rename(replace(edition, rules=rules), old, new, filing)
                gone[str(old)] = old, f"{filing} renamed it `{new}`."
            except LanguageError as error:
                problems.extend(error.problems)
    for name in listed(amendment.tree, "repeal"):
        if not is_spared(name) and in_force(name, "repeals"):
            del rules[name]
            gone[str(name)] = name, f"{filing} repealed it."
    for name, keys in amendment.changes("amend").items():
        if is_spared(name) or is_passed_over(keys, rules.get(name)):
            continue
        if in_force(name, "amends") and has_one_body(name, keys):
            if amendment.is_overlay and rules[name].has("fixed") and set(keys) & set(BODIES) and "fixed" not in keys:
                hint = "If the overlay is a filing that proposes to change it, say so with `fixed: false`."
                problems.append(problem(name, f"`{name}` is fixed by the rule text.", hint))
            rules[str(name)] = rules[name].amended(keys, filing)
    for name, keys in amendment.changes("add").items():
        # A rule whose repeal has lapsed comes back, unless a lasting filing has since taken its name.
        is_taken = bool(lapsed) and name in rules
        if (filing not in lapsed if is_taken else is_free(name)) and has_one_body(name, keys):
            rules[str(name)] = Rule(name, keys, (filing,), filing)
            gone.pop(name, None)
    earlier = edition if edition.applied else None
    return Edition(edition.input_types, rules, (*edition.applied, amendment), gone, tuple(problems), earlier)
