"""The rules in force once a sequence of amendments has been applied."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import field, replace
from functools import cached_property, lru_cache

from interpreter import entity
from interpreter.checking.checker import check_as_far_as_possible
from interpreter.definitions import Definition
from interpreter.problems import LanguageError, Problem, did_you_mean
from interpreter.program import Program
from interpreter.syntax.parser import parse
from interpreter.types import MONEY, Type
from rulebook._rules.amendment import Amendment
from rulebook._rules.files.outline_cache import recall
from rulebook._rules.files.problems import reported
from rulebook._rules.files.schema import keys_of
from rulebook._rules.files.yaml_tree import GENERATED, Origin, Text
from rulebook._rules.rule import Rule


@entity
class Edition:
    input_types: Mapping[str, Type]
    rules: Mapping[str, Rule] = field(default_factory=dict)
    applied: tuple[Amendment, ...] = ()
    # For each name that has gone, the entry that repealed or renamed it, and a sentence that says so.
    gone: Mapping[str, tuple[Text, str]] = field(default_factory=dict)
    # Faults in applying the amendments. The rest is applied all the same, so that later faults are found too.
    problems: tuple[Problem, ...] = ()
    earlier: "Edition | None" = field(default=None, repr=False)

    @cached_property
    def former_names(self) -> dict[str, str]:
        """For each name that a rule has given up and no newer one has taken, what it is called now."""
        found: dict[str, str] = {}
        for old, new in (pair for each in self.applied for pair in each.changes("rename").items()):
            found = {first: str(new) if last == old else last for first, last in found.items()} | {str(old): str(new)}
        return {old: new for old, new in found.items() if old not in self.rules}

    def parts(self, name: str) -> list[Rule]:
        return [rule for rule in self._all_parts if name in rule.part_of]

    @cached_property
    def _all_parts(self) -> list[Rule]:
        return [rule for rule in self.rules.values() if rule.part_of]

    def section(self, name: str) -> str:
        seen = set()
        while name in self.rules and name not in seen:
            seen.add(name)
            if section := self.rules[name].keys.text("section"):
                return str(section)
            name = self.rules[name].keys.text("section_of")
        return ""

    def citation(self, name: str) -> str:
        return "; ".join(filter(None, (self.section(name), self.rules[name].filing)))

    @cached_property
    def program(self) -> Program:
        """Raises RuleFileError if the edition is faulty."""
        with reported():
            return self.checked

    @cached_property
    def checked(self) -> Program:
        """The same, for a caller that gathers the problems: it raises LanguageError."""
        program, faults = self.typed
        if self.problems or faults:
            from rulebook._rules.blame import blamed

            raise LanguageError(*self.problems, *blamed(self, lambda edition: edition.typed[1]))
        return program

    @cached_property
    def typed(self) -> tuple[Program, list[Problem]]:
        """As much as can be typed, and the faults of the rest, each at the place where it shows."""
        definitions = [_definition(rule, *self.parts(name)) for name, rule in self.rules.items() if rule.body]
        recall(formula for each in definitions for formula in each.formulas)
        program, faults = check_as_far_as_possible(definitions, self.input_types, self._explain_absence, self._like)
        program.former_names = self.former_names
        faults = [each for fault in faults for each in self._in_yaml_terms(fault)] or list(self._misfits(program))
        return program, [*self._dangling(), *faults]

    @property
    def _like(self) -> Program | None:
        """That of the nearest earlier edition which has already been found sound."""
        edition = self.earlier
        while edition and "checked" not in vars(edition):
            edition = edition.earlier
        return edition.checked if edition else None

    def _in_yaml_terms(self, fault: Problem) -> Iterator[Problem]:
        """The checker sees formulas, and not the YAML that may be the cause."""
        origin, rule = fault.span and fault.span.source.origin, self.rules.get(fault.rule)
        if isinstance(origin, Origin) and origin.style == GENERATED and not rule:
            # An entry of `values` that does not parse is better shown by itself than within the whole table.
            tables = (each for each in self.rules.values() if each.body == "values")
            table = next((each for each in tables if each.definition(()).formula.origin is origin), None)
            found = [each for text in (table.entries.values() if table else ()) for each in _syntax_faults(text)]
            yield from found or [fault]
        elif rule and (let := re.fullmatch(r"Nothing uses `(\w+)`.", fault.message)) and let[1] in keys_of("rule"):
            yield replace(fault, hint=f"If `{let[1]}` belongs to the rule, indent it as far as `let`.")
        elif isinstance(origin, Origin) and origin.style == '"' and fault.span and _is_lone_unknown(fault):
            yield replace(
                fault, hint=f"{fault.hint} For text, write `'\"{fault.span.text}\"'`: YAML takes off one pair."
            )
        else:
            yield fault

    def _explain_absence(self, name: str) -> str:
        if name in self.rules:
            return "That rule has only words. Give it a `formula` or a `value`."
        return f"{self.gone[name][1]} Amend this rule in the same filing." if name in self.gone else ""

    def _dangling(self) -> Iterator[Problem]:
        sums = [name for name, rule in self.rules.items() if rule.body == "sum_of_parts"]
        for rule in self.rules.values():
            for whole in rule.part_of:
                if whole not in sums:
                    hint = did_you_mean(whole, sums, "The sums in force are " + ", ".join(sums) + ".")
                    hint = self._explain_absence(whole) if whole in self.gone else hint
                    yield fault_in(rule, whole, f"`{whole}` is not a sum of parts that is in force.", hint)
                elif not rule.body or self.rules[whole].level != rule.level:
                    level = self.rules[whole].level
                    hint = f"Give it a formula, and {f'`per: {level}`' if level else 'no `per`'}."
                    yield fault_in(rule, whole, f"`{rule.name}` cannot be added to `{whole}`.", hint)
            if (other := rule.keys.text("section_of")) and other not in self.rules:
                hint = self._explain_absence(other) or did_you_mean(other, self.rules, "Give a `section` instead.")
                yield fault_in(rule, other, f"`{other}` is not in force.", hint)

    def _misfits(self, program: Program) -> Iterator[Problem]:
        for name, rule in self.rules.items():
            if rule.part_of and rule.body and program.types[name] != MONEY:
                hint = "Only money is part of a sum."
                yield fault_in(rule, rule.part_of[0], f"`{name}` is {program.types[name]}.", hint)
            if rule.is_parameter and (rule.level or not program.reach(name).isdisjoint(program.inputs)):
                hint = "Use `formula` for whatever has a `per` or reads an input."
                yield fault_in(rule, rule.keys.key(rule.body), f"The parameter `{name}` is not a constant.", hint)


@lru_cache(maxsize=1024)
def _definition(rule: Rule, *parts: Rule) -> Definition:
    """Editions share most of their rules."""
    return rule.definition(parts)


def fault_in(rule: Rule, at: Text, message: str, hint: str) -> Problem:
    return Problem(message, at.source.span, hint, str(rule.name))


def _syntax_faults(text: Text) -> tuple[Problem, ...]:
    try:
        parse(text.source)
    except LanguageError as error:
        return error.problems
    return ()


def _is_lone_unknown(fault: Problem) -> bool:
    return fault.span is not None and fault.message == f"`{fault.span.source.text}` is not defined."
