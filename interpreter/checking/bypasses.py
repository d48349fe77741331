"""Rules that read an input behind the back of a `with`, which replaces only the rule that stands for that input."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

from interpreter.checking.applications import applications
from interpreter.definitions import Definition
from interpreter.program import Program
from interpreter.syntax import nodes
from interpreter.syntax.parser import parse
from interpreter.types import ManyType

# A rule, and the place in its formula that names the next rule or the input.
Read = tuple[str, nodes.Node]


@dataclass(frozen=True)
class Bypass:
    user: str
    application: nodes.Application
    replaced: str
    input: str
    # From the applied rule to the input.
    path: tuple[Read, ...]


@lru_cache(maxsize=64)
def bypasses(program: Program) -> list[Bypass]:
    """For a sound program."""
    found = []
    for user, definition in program.definitions.items():
        for application in applications(definition):
            names = [binding.name for binding in application.bindings]
            stood_for = {source: name for name in reversed(names) for source in _sources(program, name)}
            # The rows that the application stands in are the real ones, and rightly so.
            own_levels = program.levels(program.definitions[application.rule.name].level)
            seen = {*names, *(program.level_tables[level] for level in own_levels)}
            for source, path in _reads(program, application.rule.name, set(stood_for) - seen, seen, ()):
                found.append(Bypass(user, application, stood_for[source], source, path))
    return found


def _sources(program: Program, name: str) -> set[str]:
    """The input tables whose rows a table is made from, or the one input cell that a rule passes on."""
    if name not in program.definitions:
        return {name} if isinstance(program.inputs.get(name), ManyType) else set()
    tree = parse(program.definitions[name].formula)
    if isinstance(program.types[name], ManyType):
        straight = (used for used in program.uses[name] if (name, used) not in program.circles)
        tables = (used for used in straight if isinstance(program.types.get(used, program.inputs.get(used)), ManyType))
        return {source for used in tables for source in _sources(program, used)}
    tree = tree.left if isinstance(tree, nodes.Binary) and tree.operator == "otherwise" else tree
    return {tree.span.text} & program.uses[name] if isinstance(tree, nodes.Field) else set()


def _reads(
    program: Program, name: str, wanted: set[str], seen: set[str], path: tuple[Read, ...]
) -> Iterator[tuple[str, tuple[Read, ...]]]:
    """One way from `name` to each rule that reads a wanted input. Checks do not count: no figure rests on them."""
    if name in seen or wanted.isdisjoint(program.reach(name)):
        return
    seen.add(name)
    places, replaced = _places(program, program.definitions[name])
    for used in sorted(program.uses[name] - replaced):
        onward = (*path, (name, places.get(used, places[""])))
        if used in wanted:
            yield used, onward
        elif used in program.definitions:
            yield from _reads(program, used, wanted, seen, onward)


def _places(program: Program, definition: Definition) -> tuple[dict[str, nodes.Node], set[str]]:
    """Where the rule names each thing, and the rules that it only applies: their own `with` answers for those."""
    trees = [parse(source) for source in (definition.formula, *definition.lets.values())]
    parts = [node for tree in trees for node in tree.walk()]
    applied = {node.rule for node in parts if isinstance(node, nodes.Application)}
    named = (node for node in reversed(parts) if isinstance(node, nodes.Name | nodes.Field) and node not in applied)
    places: dict[str, nodes.Node] = {program.references.get(node, node.span.text): node for node in named}
    return places | {"": trees[0]}, {node.name for node in applied} - places.keys()
