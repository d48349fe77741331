"""A bound on `with`. Each application works a rule out afresh, and with it every application that the rule reaches."""

from collections.abc import Iterator

from interpreter.definitions import Definition
from interpreter.problems import Problem
from interpreter.program import Program
from interpreter.syntax import nodes
from interpreter.syntax.parser import parse

MAX_NESTING = 6
MAX_RUNS = 1_000


def application_problems(program: Program) -> list[Problem]:
    """For a program that has passed every other check."""
    own = {name: found for name, rule in program.definitions.items() if (found := list(applications(rule)))}
    on_circles = frozenset[str]().union(*program.circles.values())
    costs: dict[tuple[str, frozenset[str]], tuple[int, int]] = {}

    def cost(application: nodes.Application, replaced: frozenset[str] = frozenset()) -> tuple[int, int]:
        """How deep it nests, and at most how many applications it runs, counting itself."""
        name = application.rule.name
        replaced |= on_circles.intersection(binding.name for binding in application.bindings)
        if (name, replaced) not in costs:
            names = program.reach_short_of(name, replaced)
            inner = [cost(each, replaced) for rule in own if rule in names for each in own[rule]]
            costs[name, replaced] = 1 + max((depth for depth, _ in inner), default=0), 1 + sum(n for _, n in inner)
        return costs[name, replaced]

    hint = "Work the shared part out once, in a rule of its own."
    total = 0
    for application in sorted((each for found in own.values() for each in found), key=cost):
        depth, runs = cost(application)
        if depth > MAX_NESTING:
            return [Problem(f"Applications of `with` nest more than {MAX_NESTING} deep.", application.span, hint)]
        if (total := total + runs) > MAX_RUNS:
            return [Problem(f"The rules would run `with` more than {MAX_RUNS:,} times.", application.span, hint)]
    return []


def applications(definition: Definition) -> Iterator[nodes.Application]:
    for source in definition.formulas:
        if "with" in source.text:
            yield from (node for node in parse(source).walk() if isinstance(node, nodes.Application))
