"""Checking a whole set of definitions, and reporting every fault at once."""

import sys
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from contextvars import ContextVar

from interpreter.checking.applications import application_problems, applications
from interpreter.checking.inference import AlreadyReported, Inference
from interpreter.definitions import Definition
from interpreter.problems import LanguageError, Problem, Span, did_you_mean
from interpreter.program import Program
from interpreter.syntax.nodes import Application
from interpreter.syntax.parser import KEYWORDS, parse
from interpreter.types import ManyType, RowType, Scalar, Type

# Checking and evaluation recurse through the graph; Python's default allows only a few dozen rules in a chain.
STACK_FRAMES = 12_000
MAX_CHAIN = 150

_earlier: ContextVar[list[Program] | None] = ContextVar("earlier", default=None)


@contextmanager
def sharing_work() -> Iterator[None]:
    """For checking many sets of definitions that differ little. Each starts from the last."""
    token = _earlier.set([])
    try:
        yield
    finally:
        _earlier.reset(token)


def check(
    definitions: Iterable[Definition],
    inputs: Mapping[str, Type],
    explain_absence: Callable[[str], str] = lambda name: "",
) -> Program:
    """Raises LanguageError. `explain_absence` may add what the caller knows about a name that is not defined."""
    program, problems = check_as_far_as_possible(definitions, inputs, explain_absence)
    if problems:
        raise LanguageError(*problems)
    return program


def check_as_far_as_possible(
    definitions: Iterable[Definition],
    inputs: Mapping[str, Type],
    explain_absence: Callable[[str], str],
    like: Program | None = None,
) -> tuple[Program, list[Problem]]:
    """With any problems, the program cannot be run: it has types only for the rules that they do not touch.

    `like` is a program that differs little, and only saves time.
    """
    sys.setrecursionlimit(max(sys.getrecursionlimit(), STACK_FRAMES))
    checker = Checker(Program({each.name.text: each for each in definitions}, inputs), explain_absence)
    checker.register_names()
    if not checker.problems and (earlier := _earlier.get()) is not None:
        like = next((each for each in reversed(earlier) if each.inputs is inputs), like)
        earlier.append(checker.program)
    if not checker.problems and like and like.inputs is inputs:
        checker.carry_over(like)
    for name, definition in checker.program.definitions.items():
        with suppress(AlreadyReported):
            checker.rule_type(name, definition.name.span)
    program = checker.program
    return program, list(dict.fromkeys(checker.problems)) or application_problems(program)


class _StartElsewhere(Exception):
    """A circle that a `with` breaks was entered at `head`. It can only be typed from the rule that is `replaced`."""

    def __init__(self, head: str, replaced: str) -> None:
        self.head, self.replaced = head, replaced


class Checker:
    def __init__(self, program: Program, explain_absence: Callable[[str], str]) -> None:
        self.program = program
        self.explain_absence = explain_absence
        self.problems: list[Problem] = []
        self._failed: set[str] = set()
        self._open: list[str] = []
        self._chains, self._troubled = program.chains, program.troubled
        # Each enclosing `with`, and the open rules that they replace, with the type that they give them.
        self._within: list[Application] = []
        self._replaced: dict[str, Type] = {}
        # The same for every open rule that a `with` has replaced so far.
        self._promised: dict[str, Type] = {}
        self._started_from: set[str] = set()
        # How deep inference now is, through formulas, `let`s and rules together.
        self.depth = 0

    def report(self, message: str, span: Span, hint: str = "") -> AlreadyReported:
        self.problems.append(Problem(message, span, hint, self._open[-1] if self._open else ""))
        return AlreadyReported()

    def register_names(self) -> None:
        for name, definition in self.program.definitions.items():
            if name in KEYWORDS or name in self.program.inputs:
                what = "a word of the language" if name in KEYWORDS else "the name of an input"
                self.report(f"`{name}` is {what}.", definition.name.span, "Give the rule another name.")
            if (each := definition.each) and self.program.level_tables.setdefault(each.text, name) != name:
                owner = self.program.level_tables[each.text]
                self.report(f"`{owner}` already makes the level `{each.text}`.", each.span, "Choose another name.")

    def carry_over(self, old: Program) -> None:
        """Takes what is known of each rule that is sound and the same there, with all that it depends on."""
        new = self.program
        names = {*old.definitions, *new.definitions}
        changed = {name for name in names if old.definitions.get(name) != new.definitions.get(name)}
        changed |= old.troubled | (names - old.types.keys())
        changed |= {name for name in old.types if not changed.isdisjoint(old.reach(name))}
        # A rule can clash with a field, though neither uses the other.
        changed |= {old.level_tables[level] for level, row in old.level_rows.items() if changed & row.fields.keys()}
        sources = set()
        for name, definition in new.definitions.items():
            if name not in changed and changed.isdisjoint(old.reach(name)):
                new.types[name], self._chains[name] = old.types[name], old.chains[name]
                new.uses[name], new.check_uses[name] = old.uses[name], old.check_uses[name]
                if definition.each:
                    new.level_rows[definition.each.text] = old.level_rows[definition.each.text]
                sources |= {parse(each).span.source for each in definition.formulas}
        new.circles |= {use: rules for use, rules in old.circles.items() if use[0] in new.types}
        new.node_types.update({node: type_ for node, type_ in old.node_types.items() if node.span.source in sources})
        new.references.update({node: name for node, name in old.references.items() if node.span.source in sources})

    def is_open(self, name: str) -> bool:
        return name in self._open

    @contextmanager
    def replacing(self, application: Application, types: Mapping[str, Type]) -> Iterator[None]:
        """Within a `with` that replaces open rules, to come back to one of them is no cycle."""
        outer, circles = self._replaced, self.program.circles
        if types:
            use = self._open[-1], application.rule.name
            circles[use] = circles.get(use, frozenset(types)).intersection(types)
        self._replaced, self._promised = {**outer, **types}, {**types, **self._promised}
        self._within.append(application)
        try:
            yield
        finally:
            self._within.pop()
            self._replaced = outer

    def rule_type(self, name: str, used_at: Span) -> Type:
        if name in self._replaced:
            return self._replaced[name]
        if name in self._open:
            cycle = self._open[self._open.index(name) :]
            named = {binding.name for each in self._within for binding in each.bindings} - self._started_from
            if replaced := next((each for each in cycle[1:] if each in named), None):
                raise _StartElsewhere(name, replaced)
            raise self._report_cycle(cycle, used_at)
        for replaced in self._promised.keys() - self._replaced.keys():
            if path := self._path_back(name, replaced, set()):
                raise self._report_cycle([*self._open[self._open.index(replaced) :], *path[:-1]], used_at)
        try:
            return self._rule_type(name, used_at)
        except _StartElsewhere as turn:
            if turn.head != name:
                raise
            self._started_from.add(turn.replaced)
            self.rule_type(turn.replaced, used_at)
            return self.rule_type(name, used_at)

    def _path_back(self, name: str, target: str, seen: set[str]) -> list[str]:
        """Through rules that were typed while `target` was replaced, and by no `with` that replaces it."""
        if name == target:
            return [name]
        seen.add(name)
        for used in sorted(self.program.named(name)) if name in self.program.types else ():
            is_followed = used not in seen and target not in self.program.circles.get((name, used), ())
            if is_followed and (path := self._path_back(used, target, seen)):
                return [name, *path]
        return []

    def _rule_type(self, name: str, used_at: Span) -> Type:
        if name in self._failed:
            self._troubled.update(self._open)
            raise AlreadyReported
        if name not in self.program.types:
            self._limit_chain(len(self._open) + 1, used_at)
            self._open.append(name)
            reported = len(self.problems)
            try:
                type_ = self._infer(self.program.definitions[name])
                if (promised := self._promised.get(name, type_)) != type_:
                    message = f"`{name}` is {type_}, and a `with` replaces it by {promised}."
                    raise self.report(message, self.program.definitions[name].name.span)
                # Rules written in the order of their use are never open together.
                self._chains[name] = 1 + max((self._chains.get(each, 0) for each in self.program.uses[name]), default=0)
                self._limit_chain(self._chains[name], used_at)
                self.program.types[name] = type_
            except AlreadyReported:
                self._failed.add(name)
                raise
            finally:
                self._open.pop()
                if self._promised.pop(name, None):
                    self.program.forget_reach()
                if len(self.problems) > reported:
                    self._troubled.add(name)
        return self.program.types[name]

    def _limit_chain(self, length: int, span: Span) -> None:
        if length > MAX_CHAIN:
            raise self.report(f"More than {MAX_CHAIN} rules depend on one another in a chain.", span)

    def _report_cycle(self, cycle: list[str], span: Span) -> AlreadyReported:
        edges = ", ".join(f"`{a}` uses `{b}`" for a, b in zip(cycle, [*cycle[1:], cycle[0]], strict=True))
        hint, rules = "Remove one of these uses.", [self.program.definitions[name] for name in cycle]
        if any(map(any, map(applications, rules))):
            hint += " Or have the `with` replace one of these rules that has no `per`, as in `and NAME = $0`."
        return self.report(f"A rule depends on itself: {edges}.", span, hint)

    def _infer(self, definition: Definition) -> Type:
        name, program = definition.name.text, self.program
        program.uses[name], program.check_uses[name] = set(), set()
        if definition.faults:
            self.problems += definition.faults
            raise AlreadyReported
        if per := definition.per:
            if per.text not in program.level_tables:
                known = "The levels are " + (", ".join(program.level_tables) or "none") + "."
                hint = did_you_mean(per.text, program.level_tables, known)
                raise self.report(f"There is no level `{per.text}`.", per.span, hint)
            self.rule_type(program.level_tables[per.text], per.span)
        inference = Inference(self, definition)
        type_ = inference.formula()
        if definition.each:
            type_ = self._make_level(definition, definition.each.text, type_)
        inference.checks(type_)
        return type_

    def _make_level(self, definition: Definition, level: str, table: Type) -> Type:
        if not (isinstance(table, ManyType) and isinstance(row := table.element, RowType)):
            raise self.report(f"A rule with `each` gives a table, and this gives {table}.", definition.formula.span)
        if not definition.key:
            raise self.report("A rule with `each` needs a `key`.", definition.name.span, "List the naming fields.")
        for key in definition.key:
            if not isinstance(row.fields.get(key.text), Scalar):
                raise self.report(f"The rows have no plain `{key.text}`.", key.span, did_you_mean(key.text, row.fields))
        visible = [None, *self.program.levels(level)]
        for name in row.fields:
            # A rule of an inner level would hide the field, and change formulas that nobody has amended.
            twin = self.program.definitions.get(name)
            if twin and (twin.level in visible or level in self.program.levels(twin.level)):
                self.report(f"`{name}` is both a rule and a field of each {level}.", twin.name.span, "Rename one.")
        self.program.level_rows[level] = RowType(row.fields, level, row.input)
        return ManyType(self.program.level_rows[level])
