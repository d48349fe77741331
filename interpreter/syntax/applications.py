"""A bound on `with`. Each application works a rule out afresh, and with it every application that the rule reaches."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence

from interpreter.definitions import Definition
from interpreter.problems import Problem
from interpreter.syntax import nodes
from interpreter.syntax.parser import parse

MAX_NESTING = 6
MAX_RUNS = 1_000


def application_problems(definitions: Mapping[str, Definition], reach: Callable[[str], Iterable[str]]) -> list[Problem]:
    """For definitions that have passed every other check, and so have no cycle."""
    own = {name: found for name, definition in definitions.items() if (found := list(_applications(definition)))}
    costs: dict[str, tuple[int, int]] = {}

    def reached(name: str) -> Sequence[nodes.Application]:
        names = {name, *reach(name)}
        return [each for rule, applications in own.items() if rule in names for each in applications]

    def cost(application: nodes.Application) -> tuple[int, int]:
        """How deep it nests, and at most how many applications it runs, counting itself."""
        if (name := application.rule.name) not in costs:
            inner = [cost(each) for each in reached(name)]
            costs[name] = 1 + max((depth for depth, _ in inner), default=0), 1 + sum(runs for _, runs in inner)
        return costs[name]

    hint = "Work the shared part out once, in a rule of its own."
    total = 0
    for application in sorted((each for applications in own.values() for each in applications), key=cost):
        depth, runs = cost(application)
        if depth > MAX_NESTING:
            return [Problem(f"Applications of `with` nest more than {MAX_NESTING} deep.", application.span, hint)]
        if (total := total + runs) > MAX_RUNS:
            return [Problem(f"The rules would run `with` more than {MAX_RUNS:,} times.", application.span, hint)]
    return []


def _applications(definition: Definition) -> Iterator[nodes.Application]:
    checks = (check.condition for check in (*definition.requires, *definition.warns))
    for source in (definition.formula, *definition.lets.values(), *checks):
        if "with" in source.text:
            yield from (node for node in parse(source).walk() if isinstance(node, nodes.Application))
