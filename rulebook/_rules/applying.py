"""Applying one amendment to an edition: renames, then repeals, then amendments, then additions."""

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
    rules, gone, problems, filing = dict(edition.rules), dict(edition.gone), list(edition.problems), amendment.id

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
        if in_force(name, "repeals"):
            del rules[name]
            gone[str(name)] = name, f"{filing} repealed it."
    for name, keys in amendment.changes("amend").items():
        if is_passed_over(keys, rules.get(name)):
            continue
        if in_force(name, "amends") and has_one_body(name, keys):
            if amendment.is_overlay and rules[name].has("fixed") and set(keys) & set(BODIES) and "fixed" not in keys:
                hint = "If the overlay is a filing that proposes to change it, say so with `fixed: false`."
                problems.append(problem(name, f"`{name}` is fixed by the rule text.", hint))
            rules[str(name)] = rules[name].amended(keys, filing)
    for name, keys in amendment.changes("add").items():
        if is_free(name) and has_one_body(name, keys):
            rules[str(name)] = Rule(name, keys, (filing,), filing)
            gone.pop(name, None)
    earlier = edition if edition.applied else None
    return Edition(edition.input_types, rules, (*edition.applied, amendment), gone, tuple(problems), earlier)
