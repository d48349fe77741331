"""The rules in force once a sequence of amendments has been applied."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property

from interpreter.checking.checker import check
from interpreter.checking.program import Program
from interpreter.problems import LanguageError, Problem, did_you_mean
from interpreter.types import MONEY, Type
from rulebook._files.problems import reported
from rulebook._files.yaml_tree import Text, problem
from rulebook._timeline.amendment import Amendment
from rulebook._timeline.rule import Rule


@dataclass(frozen=True, eq=False)
class Edition:
    input_types: Mapping[str, Type]
    rules: Mapping[str, Rule] = field(default_factory=dict)
    applied: tuple[Amendment, ...] = ()
    # For each name that has gone, the entry that repealed or renamed it, and a sentence that says so.
    gone: Mapping[str, tuple[Text, str]] = field(default_factory=dict)
    # Faults in applying the amendments. The rest is applied all the same, so that later faults are found too.
    problems: tuple[Problem, ...] = ()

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
        problems = [*self.problems, *self._dangling()]
        definitions = [rule.definition(self.parts(name)) for name, rule in self.rules.items() if rule.body]
        try:
            program = check(definitions, self.input_types, self._explain_absence)
            problems.extend(self._misfits(program))
        except LanguageError as error:
            problems.extend(error.problems)
        if problems:
            raise LanguageError(*problems)
        return program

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
                    yield problem(whole, f"`{whole}` is not a sum of parts that is in force.", hint)
                elif not rule.body or self.rules[whole].level != rule.level:
                    level = self.rules[whole].level
                    hint = f"Give it a formula, and {f'`per: {level}`' if level else 'no `per`'}."
                    yield problem(whole, f"`{rule.name}` cannot be added to `{whole}`.", hint)
            if (other := rule.keys.text("section_of")) and other not in self.rules:
                hint = self._explain_absence(other) or did_you_mean(other, self.rules, "Give a `section` instead.")
                yield problem(other, f"`{other}` is not in force.", hint)

    def _misfits(self, program: Program) -> Iterator[Problem]:
        for name, rule in self.rules.items():
            if rule.part_of and rule.body and program.types[name] != MONEY:
                yield problem(rule.part_of[0], f"`{name}` is {program.types[name]}.", "Only money is part of a sum.")
            if rule.is_parameter and (rule.level or not program.reach(name).isdisjoint(program.inputs)):
                hint = "Use `formula` for whatever has a `per` or reads an input."
                yield problem(rule.keys.key(rule.body), f"The parameter `{name}` is not a constant.", hint)
