"""Starting from another set of definitions gives what starting from nothing does."""

import random
from dataclasses import replace

from interpreter.checking.checker import check, check_as_far_as_possible, sharing_work
from interpreter.definitions import Definition
from interpreter.problems import Source
from rulebook._inputs.cells.parsing import read_cells
from rulebook._rules.loading import load

KNOWN = ("types", "level_tables", "level_rows", "uses", "check_uses", "node_types", "references")


def outcome(definitions, inputs):
    program, problems = check_as_far_as_possible(definitions, inputs, lambda name: "")
    return [getattr(program, part) for part in KNOWN], [(p.message, p.hint, p.span.text, p.rule) for p in problems]


def test_each_bundled_edition_after_the_one_before():
    timeline = load(read_cells)
    programs = [timeline.on(day).program for day in timeline.dates]
    with sharing_work():
        shared = [check(each.definitions.values(), each.inputs) for each in programs]
    for one, other in zip(programs, shared, strict=True):
        assert all(getattr(one, part) == getattr(other, part) for part in KNOWN)
    assert any(shared[1].uses[name] is uses for name, uses in shared[0].uses.items())


def test_after_a_rule_is_dropped_retyped_moved_or_named_as_a_field():
    timeline, chance = load(read_cells), random.Random(1)
    program = timeline.on(timeline.dates[0]).program
    faulty = 0
    for count in range(32):
        rules = dict(program.definitions)
        name, level = chance.choice(list(rules)), chance.choice(list(program.level_rows))
        field = chance.choice(list(program.level_rows[level].fields))
        rules |= [
            {name: None},
            {name: replace(rules[name], formula=Source("true"))},
            {name: replace(rules[name], per=Source(level))},
            {field: Definition(Source(field), Source("$1"), chance.choice([None, Source(level)]))},
        ][count % 4]
        changed = list(filter(None, rules.values()))
        with sharing_work():
            check(program.definitions.values(), program.inputs)
            shared = outcome(changed, program.inputs)
        assert shared == outcome(changed, program.inputs)
        faulty += bool(shared[1])
    assert faulty > 16
