"""Only what an expected figure rests on is reached. Ash weighs 10 and is in the east; Elm weighs 30, in the west."""

import json
from textwrap import dedent, indent

import pytest

import rulebook

DRAGONS = r'"dragon, weight, wing, scorches\nAsh, 10, east, 2\nElm, 30, west,"'
HEAVY = "if d.weight > 20 then 1 else 2"
IS_HEAVY, IS_LIGHT = "`d.weight > 20` is true", "`d.weight > 20` is false"
ALL_GIVEN = "`max(1, 2) + sum(d.scorches for d in dragons)` is given"
BY_WING = "{per: wing, formula: 'if wing == \"east\" then $1 else $2'}"
EAST, WEST = '`wing == "east"` is true', '`wing == "east"` is false'


@pytest.fixture
def unreached(amended):
    """Of the rules given, as branches, or as names where a whole version is unreached."""

    def run(rules, *cases, failing=0):
        folder = amended("add:\n" + indent(dedent(rules).strip(), "  "))
        listed = ", ".join(f"{{name: A case, date: 2004-01-01, {case}}}" for case in cases)
        (folder / "mine.txt").write_text(f"title: Mine\ninputs: {{dragons: {DRAGONS}}}\ncases: [{listed}]")
        results = rulebook.run_cases(folder / "mine.txt", coverage=True, rules=folder)
        assert results.failed == failing, results.to_text()
        return {each.branch or each.rule for each in results.coverage.unreached if each.filing == "decree-new"}

    return run


@pytest.mark.parametrize(
    ("formula", "value", "left"),
    [
        (f"sum(({HEAVY}) for d in dragons)", 3, set()),
        (f"max(({HEAVY}) for d in dragons)", 2, {IS_HEAVY}),
        (f"largest((({HEAVY}) for d in dragons), 2)", 1, {IS_LIGHT}),
        (f"count(({HEAVY}) for d in dragons)", 2, {IS_HEAVY, IS_LIGHT}),
        (f"sum(first((({HEAVY}) for d in dragons), 1))", 2, {IS_HEAVY}),
        (f"sum(last((({HEAVY}) for d in dragons sorted by -d.weight), 1))", 2, {IS_HEAVY}),
        (f"sum(last(concat([5], (({HEAVY}) for d in dragons)), 1))", 1, {IS_LIGHT}),
        (f"any(({HEAVY}) == 1 for d in dragons)", "true", {IS_LIGHT}),
        (f"false and sum(({HEAVY}) for d in dragons) > 0", "false", {IS_HEAVY, IS_LIGHT}),
        (f"sum(r.b for r in ({{a: ({HEAVY}), b: d.weight}} for d in dragons))", 40, {IS_HEAVY, IS_LIGHT}),
        (f"sum(r.a for r in ({{a: ({HEAVY}), b: d.weight}} for d in dragons) if r.b < 20)", 2, {IS_HEAVY}),
        (
            f"sum(r.a for g in (group ({{a: ({HEAVY}), k: -d.weight}} for d in dragons) by k into rs) if g.k < -20 "
            "for r in g.rs)",
            1,
            {IS_LIGHT},
        ),
        ("count(d for d in dragons if d.weight > 0)", 2, {"`d.weight > 0` leaves a row out"}),
        ("max(1, min(2, 3))", 2, {"`1` wins", "`3` wins"}),
        ("max(4, min(2, 3))", 4, {"`min(2, 3)` wins", "`2` wins", "`3` wins"}),
        ("max(2, 1 + 1)", 2, {"`2` wins", "`1 + 1` wins"}),
        ("sum((d.scorches otherwise 7) for d in dragons)", 9, set()),
        ("max((d.scorches otherwise 7) for d in dragons)", 7, {"`d.scorches` is given"}),
        ("assessed(max(1, 2) + sum(d.scorches for d in dragons), 0)", 0, {"`1` wins", "`2` wins", ALL_GIVEN}),
        ("largest([1], 2, 5)", 5, {"`largest([1], 2, 5)` has enough values"}),
    ],
)
def test_a_part_that_is_computed_and_not_used_is_not_reached(unreached, formula, value, left):
    assert unreached(f"x: {{formula: '{formula}'}}", f"expect: {{x: {value}}}") == left


@pytest.mark.parametrize(
    ("case", "left"),
    [
        ("expect: {x: $3}", {"y"}),
        ("expect: {'x[west]': $2}", {"y", EAST}),
        ("expect: {y: $1}", {WEST}),
        ("expect: {x: $7}, set: {'x[west]': $6}", {"y", WEST}),
        ("expect: {feed: $120}, evaluate: [x, y]", {"x", "y", EAST, WEST}),
    ],
)
def test_only_the_rows_that_a_figure_reads_count(unreached, case, left):
    rules = f"x: {BY_WING}\ny: {{formula: 'sum(w.x for w in wings if w.feed < $50)'}}"
    assert {each for each in unreached(rules, case) if "w.feed" not in each} == left


def test_a_failing_case_reaches_nothing(unreached):
    assert unreached(f"x: {BY_WING}", "expect: {x: $4}", failing=1) == {"x", EAST, WEST}


def test_with_reaches_its_replacement_and_not_what_it_replaces(unreached):
    rules = """
        base: {value: 1}
        other: {value: 9}
        size: {formula: if base > 5 then 1 else 2}
        x: {formula: size with base = other}
    """
    assert unreached(rules, "expect: {x: 1}") == {"base", "`base > 5` is false"}


def test_a_refusal_or_a_warning_is_reached_by_expecting_it(unreached):
    rules = """
        limit: {value: 20, require: limit > 0}
        x:
          formula: sum((if d.weight > limit then refuse("Too heavy") else 1) for d in dragons)
          warn: [{when: limit > 40, say: A lax limit}]
    """
    light, broken, warned = "`d.weight > limit` is false", "`limit > 0` is broken", "`limit > 40` gives its warning"
    refused, lax = "evaluate: [x], error: Too heavy", "set: {limit: 50}, expect: {x: 2}"
    assert unreached(rules, refused) == {light, broken, warned}
    assert unreached(rules, refused, lax) == {broken, warned}
    assert unreached(rules, refused, f"{lax}, warns: [lax]", "set: {limit: 0}, error: limit > 0") == set()


def test_each_band_is_a_branch(unreached):
    rules = """
        sizes: {bands: {small: {below: 10, fee: 1}, middle: {from: 10, up_to: 30, fee: 2}, big: {above: 30, fee: 3}}}
        x: {formula: 'sum(band(sizes, d.weight).fee for d in dragons)'}
    """
    left = {f"`d.weight` is in the band `{name}` of `sizes`" for name in ("small", "big")}
    assert unreached(rules, "expect: {x: 4}") == left


def test_the_report_names_each_place_and_counts_a_proposal(cli, amended):
    folder = amended("state: proposed\namend:\n  feed_rate: {status: assumed, value: $4}")
    result = cli("test", "--coverage", "--rules", folder)
    assert result.exit_code == 0
    assert "new.yaml:6: `feed_rate` (decree-new): the whole version." in result.stdout
    case = "{name: A, date: 2004-01-01, filing: decree-new, expect: {feed_rate: $4}}"
    (folder / "cases" / "new.yaml").write_text(f"title: New\ncases: [{case}]")
    found = json.loads(cli("test", "--coverage", "--rules", folder, "--format", "json").stdout)
    assert found["ok"]
    assert [each["branch"] for each in found["coverage"]["unreached"] if each["rule"] == "feed_rate"] == [
        "`$1 <= feed_rate <= $10` is broken"
    ]
