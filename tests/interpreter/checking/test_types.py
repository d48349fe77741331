import pytest

from tests.interpreter.harness import problems, program

KINDS = {"formula": "group items by kind into members", "each": "sort", "key": ["kind"]}


@pytest.mark.parametrize(
    ("formula", "type_"),
    [
        ("$1 * 5%", "money"),
        ("5% * $1", "money"),
        ("$1 / 2", "money"),
        ("$1 / $2", "number"),
        ("5% + 2", "number"),
        ("i.price for i in items", "a series of money"),
        ("{a: i.n} for i in items", "a table of a"),
        ('if me.keen then $1 else refuse("no")', "money"),
        ("items otherwise []", "a table of name, kind, n, price"),
    ],
)
def test_inferred_types(formula, type_):
    assert str(program({"x": formula}).types["x"]) == type_


@pytest.mark.parametrize(
    ("formula", "message", "underlined"),
    [
        ("2 * ($1 + 5%)", "`+` cannot join money and number.", "$1 + 5%"),
        ("me.cash > 0", "`>` cannot join money and number.", "me.cash > 0"),
        ("$1 * $2", "Money cannot be multiplied by money.", "$1 * $2"),
        ("1 / $2", "Number cannot be divided by money.", "1 / $2"),
        ("true and 1", "`and` cannot join boolean and number.", "true and 1"),
        ('"a" < "b"', "`<` cannot join choice and choice.", '"a" < "b"'),
        ("2024-01-02 + 1", "`+` cannot join date and number.", "2024-01-02 + 1"),
        ("2024-01-02 < 10:00", "`<` cannot join date and time.", "2024-01-02 < 10:00"),
        ("1 in [$1]", "`in` cannot join number and a series of money.", "1 in [$1]"),
        ("me.cash otherwise 0", "`otherwise` cannot join money and number.", "me.cash otherwise 0"),
        ("not 1", "`not` does not apply to number.", "not 1"),
        ("-true", "`-` does not apply to boolean.", "-true"),
        ("if 1 then 2 else 3", "A condition is true or false, and this is number.", "1"),
        ("i for i in items if i.n", "A condition is true or false, and this is number.", "i.n"),
        ("if true then $1 else 0", "The two branches differ in type: money and number.", "0"),
        ("[1, true]", "The items differ in type: number and boolean.", "true"),
        ("[]", "Nothing says what type this has.", "[]"),
        ('refuse("no")', "Nothing says what type this has.", 'refuse("no")'),
        ("1 + nobody", "`nobody` is not defined.", "nobody"),
        ("me.height", "This row has no `height`.", "me.height"),
        ("items.n", "Only a row has fields, and this is a table of name, kind, n, price.", "items.n"),
        ("shelves[1]", "A look-up key is text, and this is number.", "shelves[1]"),
        ('me["cash"]', "Nothing can be looked up in a row of cash, age, keen.", 'me["cash"]'),
        ("average(1)", "There is no function `average`.", "average(1)"),
        ("cents(1)", "`cents` cannot take number.", "cents(1)"),
        ("max(1, $1)", "`max` cannot take number and money.", "max(1, $1)"),
        ("max(1)", "`max` cannot take number.", "max(1)"),
        ("y for y in 3", "`for` goes through a table or a series, and this is number.", "3"),
        ("y for y in [1] sorted by me", "Rows cannot be sorted by a row of cash, age, keen.", "me"),
        ("group 1 by kind", "`group` takes a table, and this is number.", "group 1 by kind"),
        ("group items by n into n", "Group by plain values, and give `into` a name of its own.", None),
        ("{a: 1, a: 2}", "`a` is given twice.", "a: 2"),
        ('i.kind == "friut" for i in items', 'This value is never "friut".', 'i.kind == "friut"'),
        ('i.kind in ["nut", "veg"] for i in items', 'This value is never "veg".', 'i.kind in ["nut", "veg"]'),
        ("me with rate = 1", "`with` applies a rule, and `me` is not one.", None),
        ("double with size = 1", "`double` does not depend on `size`.", "size = 1"),
        ("double with rate = $1", "`rate` is number, and this is money.", "$1"),
        ("double with rate = 1 and rate = 2", "`rate` is given twice.", "rate = 2"),
        ("sizes with size = 1", "`size` cannot be replaced here.", "size = 1"),
        ("size", "`size` has one value per sort, so it has no single value here.", None),
    ],
)
def test_a_type_error_is_one_sentence_at_its_place(formula, message, underlined):
    size = {"formula": "count(members)", "per": "sort"}
    [problem] = problems(
        x=formula, rate="2", double="2 * rate", kinds=KINDS, size=size, sizes="sum(k.size for k in kinds)"
    )
    assert problem.message == message
    assert problem.span.text.strip("()") == (underlined or formula).strip("()")


@pytest.mark.parametrize(
    ("formula", "hint"),
    [
        ("count(itmes)", "Did you mean `items`?"),
        ("me.csah", "Did you mean `cash`?"),
        ("sqroot(4)", "Did you mean `sqrt`?"),
        ('i.kind == "fruits" for i in items', "Did you mean `fruit`?"),
        ("cents(1)", "Write cents(money)."),
        ("if true then $1 else 0", "Write money with a dollar sign, as in $0."),
    ],
)
def test_a_type_error_suggests_the_cure(formula, hint):
    assert [problem.hint for problem in problems(x=formula)] == [hint]


@pytest.mark.parametrize(
    ("rules", "message"),
    [
        ({"items": "1"}, "`items` is the name of an input."),
        ({"group": "1"}, "`group` is a word of the language."),
        ({"x": {"formula": "1", "per": "sort"}}, "There is no level `sort`."),
        ({"x": KINDS | {"formula": "1"}}, "A rule with `each` gives a table, and this gives number."),
        ({"x": KINDS | {"key": []}}, "A rule with `each` needs a `key`."),
        ({"x": KINDS | {"key": ["members"]}}, "The rows have no plain `members`."),
        ({"x": KINDS, "y": KINDS}, "`x` already makes the level `sort`."),
        ({"x": KINDS, "kind": "1"}, "`kind` is both a rule and a field of each sort."),
        ({"x": {"formula": "1", "let": {"spare": "2"}}}, "Nothing uses `spare`."),
        ({"x": {"formula": "a", "let": {"a": "a + 1"}}}, "`a` is defined in terms of itself."),
        ({"x": {"formula": "1", "require": ["x + 1"]}}, "A condition is true or false, and this is number."),
    ],
)
def test_a_faulty_definition(rules, message):
    assert [problem.message for problem in problems(**rules)] == [message]


def test_a_rule_of_an_inner_level_cannot_hide_a_field_of_an_outer_one():
    lines = {"formula": "{name: m.name} for m in members", "per": "sort", "each": "line", "key": ["name"]}
    [problem] = problems(kinds=KINDS, lines=lines, kind={"formula": "1", "per": "line"})
    assert problem.message == "`kind` is both a rule and a field of each sort."


def test_every_fault_is_reported_once_and_not_again_for_what_is_built_on_it():
    found = problems(a="first_ghost + second_ghost", b="a + 1", c="$1 + 1", d="1 +")
    assert [problem.span.text for problem in found] == ["first_ghost", "second_ghost", "$1 + 1", "+"]


def test_rounding_needs_a_known_mode_and_a_step_of_the_same_type():
    for mode in ('"nearest"', "items_name"):
        found = problems(a=f"round(1, 1, {mode})", items_name='shelves["fig"].name')
        assert [each.message for each in found] == ["This is not a way of rounding."]
    assert "cannot take money and number" in problems(a='round($1, 1, "up")')[0].message


def test_a_rule_may_have_the_name_of_a_function():
    rules = {"round": "7", "power": "2", "band": "5", "bands": "1"}
    assert program(rules | {"a": 'round(power(round, power), band, "up") + bands'}).types["a"].kind == "number"
