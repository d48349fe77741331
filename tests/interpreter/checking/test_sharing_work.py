"""Starting from another set of definitions gives what starting from nothing does."""

import random
from dataclasses import replace

import pytest

from interpreter.checking.checker import check, check_as_far_as_possible, sharing_work
from interpreter.definitions import Check, Definition
from interpreter.problems import Source
from interpreter.types import MONEY, ManyType, RowType
from rulebook._inputs.cells.parsing import read_cells
from rulebook._rules.loading import load

KNOWN = ("types", "level_tables", "level_rows", "uses", "check_uses", "node_types", "references", "circles", "chains")


def outcome(definitions, inputs):
    program, problems = check_as_far_as_possible(definitions, inputs, lambda name: "")
    return [getattr(program, part) for part in KNOWN], [(p.message, p.hint, p.span.text, p.rule) for p in problems]


def test_each_bundled_edition_after_the_one_before():
    timeline = load(read_cells)
    timeline = replace(timeline, _editions={})
    shared = [timeline.on(day).program for day in timeline.dates]
    programs = [check(each.definitions.values(), each.inputs) for each in shared]
    for one, other in zip(programs, shared, strict=True):
        assert all(getattr(one, part) == getattr(other, part) for part in KNOWN)
    assert any(shared[1].uses[name] is uses for name, uses in shared[0].uses.items())


@pytest.mark.long
def test_after_a_rule_is_dropped_retyped_moved_named_as_a_field_or_given_a_faulty_check():
    timeline, chance = load(read_cells), random.Random(1)
    program = timeline.on(timeline.dates[0]).program
    faulty = 0
    for count in range(40):
        rules = dict(program.definitions)
        name, level = chance.choice(list(rules)), chance.choice(list(program.level_rows))
        field = chance.choice(list(program.level_rows[level].fields))
        rules |= [
            {name: None},
            {name: replace(rules[name], formula=Source("true"))},
            {name: replace(rules[name], per=Source(level))},
            {field: Definition(Source(field), Source("$1"), chance.choice([None, Source(level)]))},
            {name: replace(rules[name], requires=(Check(Source("broken")),))},
        ][count % 5]
        broken = {"broken": Definition(Source("broken"), Source("1 +"))} if count % 5 == 4 else {}
        changed, sound = list(filter(None, (broken | rules).values())), program.definitions.values()
        mended = [replace(each, formula=Source("true")) if each.name.text in broken else each for each in changed]
        with sharing_work():
            shared = [outcome(each, program.inputs) for each in (sound, changed, changed, mended, sound)]
        alone = outcome(changed, program.inputs)
        assert shared[1:] == [alone, alone, outcome(mended, program.inputs), shared[0]]
        faulty += bool(alone[1])
    assert faulty > 16


def test_a_level_that_moves_inside_another_brings_its_rules_into_a_clash():
    inputs = {"rows": ManyType(RowType({"size": MONEY}))}
    outer = Definition(Source("barns"), Source("rows"), each=Source("barn"), key=(Source("size"),))
    inner = Definition(Source("pens"), Source("[{n: 1}]"), each=Source("pen"), key=(Source("n"),))
    size = Definition(Source("size"), Source("$1"), per=Source("pen"))
    with sharing_work():
        assert outcome([outer, inner, size], inputs)[1] == []
        [(message, *_)] = outcome([outer, replace(inner, per=Source("barn")), size], inputs)[1]
    assert message == "`size` is both a rule and a field of each barn."
