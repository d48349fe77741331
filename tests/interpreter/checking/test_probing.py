"""Reading a formula as tokens gives the meanings that the checker finds in its tree."""

from interpreter.checking.probing import Probe
from interpreter.syntax import nodes
from interpreter.syntax.parser import parse
from rulebook._inputs.cells.parsing import read_cells
from rulebook._rules.loading import load


def test_every_name_in_the_latest_bundled_rules():
    timeline = load(read_cells)
    program, compared = timeline.on(timeline.last_date).program, 0
    for definition in program.definitions.values():
        checks = (check.condition for check in (*definition.requires, *definition.warns))
        for source in (definition.formula, *definition.lets.values(), *checks):
            for node in (each for each in parse(source).walk() if isinstance(each, nodes.Name | nodes.Field)):
                meaning = Probe(program, definition, source.text, node.span.end - 1).meaning()
                where = definition.name.text, node.span.text
                assert meaning and meaning.name == node.name, where
                is_itself = node.name == definition.name.text and meaning.kind == "rule"
                assert (meaning.kind == "rule") == (node in program.references or is_itself), where
                if meaning.type or meaning.kind != "rule":
                    assert meaning.type == program.node_types.get(node, meaning.type), where
                compared += 1
    assert compared > 1000
