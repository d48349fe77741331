"""Amendments laid on the fictional rulebook. Its sample eats 170 portions, has 3 scorches and owes $25 of repairs."""

from datetime import date

import pytest

import rulebook

DAY = "2004-01-01"


def figure(rules, name="bill", day=DAY, **options):
    return rulebook.evaluate("sample", day, rules=rules, rule=name, **options).values[name]


def fault(rules):
    """The one fault that stops an evaluation."""
    with pytest.raises(rulebook.RuleFileError) as caught:
        figure(rules)
    [problem] = caught.value.problems
    return problem


def test_an_amendment_applies_from_its_day_and_changes_only_what_it_names(amended):
    rules = amended("amend: {feed_rate: {value: $4}}")
    assert [figure(rules, day=day) for day in ("2003-12-31", DAY)] == [550, 720]
    assert rulebook.show("feed_rate", DAY, rules=rules).bounds == ("$1 <= feed_rate <= $10",)


def test_changes_of_one_date_apply_by_their_order(amended):
    assert figure(amended("amend: {feed_rate: {value: $4}}", "{date: 2002-01-01, order: 0}"), "feed_rate") == 3
    assert figure(amended("amend: {feed_rate: {value: $4}}", "{date: 2002-01-01, order: 2}"), "feed_rate") == 4


def test_a_new_figure_does_not_inherit_the_old_ones_status(amended):
    rules = amended("amend: {bill: {formula: $1}, feed: {text: Reworded.}}")
    bill, feed = (rulebook.show(name, DAY, rules=rules) for name in ("bill", "feed"))
    assert (bill.status, bill.filing) == ("assumed", "decree-new")
    assert (feed.status, feed.filing, feed.text) == ("stated", "charter", "Reworded.")


def test_an_amendment_may_give_only_some_entries(amended):
    assert figure(amended("amend: {appetite: {values: {red: 2}}}"), "feed") == 3 * (100 + 40 * 2 + 10)


def test_a_repealed_part_leaves_its_sum(amended):
    assert figure(amended("repeal: fireproofing")) == 535


@pytest.mark.parametrize(
    ("text", "message", "hint"),
    [
        ("amend: {feed_rat: {value: $4}}", "amends `feed_rat`, which is not in force", "Did you mean `feed_rate`?"),
        ("amend: {quiet_hours: {text: Hush.}}", "amends `quiet_hours`, which is not in force", "decree-2 repealed it."),
        ("amend: {damages: {text: Broken.}}", "amends `damages`, which is not in force", "renamed it `repairs`."),
        ("repeal: quiet_hours", "repeals `quiet_hours`, which is not in force", "decree-2 repealed it."),
        ("repeal: feed_rate", "`feed_rate` is not defined.", "decree-new repealed it. Amend this rule in the same"),
        ("add: {feed: {formula: $1}}", "`feed` is already in force.", "Use `amend`"),
        ("rename: {feed_rate: appetite}", "`appetite` is already in force.", "choose another name"),
        ("rename: {feed_rate: portions}", "has a `portions` of its own that would hide it", "Choose another name."),
        ("rename: {appetite: d}", "has a `d` of its own that would hide it", "Choose another name."),
        ("add: {x: {formula: $1, value: $2}}", "has both `formula` and `value`", "Keep one."),
        ("add: {x: {formula: $1, part_of: bill}}", "`bill` is not a sum of parts", "keeper_charges"),
        ("add: {x: {formula: $1, part_of: wing_charges}}", "`x` cannot be added to `wing_charges`", "`per: wing`"),
        ("add: {x: {value: keeper.damages}}", "The parameter `x` is not a constant.", "Use `formula`"),
        ("add: {x: {value: 1, section_of: fed}}", "`fed` is not in force.", "Did you mean `feed`?"),
        ("go_live: {decree-1: 2001-12-15}", "Only an overlay pins dates.", "Edit `effective`"),
    ],
)
def test_a_change_that_cannot_be_made(amended, text, message, hint):
    problem = fault(amended(text))
    assert message in problem.splitlines()[0]
    assert hint in problem.splitlines()[-1]


@pytest.mark.parametrize(
    ("effective", "message"),
    [
        ("2004-02-30", "There is no date 2004-02-30."),
        ("2000-01-01", "takes effect before the baseline."),
        ("{date: 2004-01-01, earliest: 2004-02-01}", "outside its own window."),
    ],
)
def test_an_effective_date_that_cannot_be(amended, effective, message):
    assert message in fault(amended("", effective))


def test_two_files_cannot_share_an_id_and_none_is_left_unread(stables):
    copy = stables / "amendments" / "copy.yaml"
    copy.write_text("filing: decree-1\ntitle: Again\neffective: 2004-01-01\n")
    assert "is also `decree-1`" in fault(stables)
    copy.rename(stables / "copy.yaml")
    assert "this file would never be read" in fault(stables)


def test_formulas_bounds_and_entries_follow_a_rename(amended, stables):
    (stables / "amendments" / "earlier.yaml").write_text(
        "filing: earlier\ntitle: Earlier\neffective: 2003-06-01\nadd:\n"
        "  rates: {values: {usual: feed_rate}}\n"
        "  cheap: {formula: bill with feed_rate = $1}\n"
    )
    rules = amended("rename: {feed_rate: portion_price, wing_charges: board}")
    assert [figure(rules, name) for name in ("bill", "rates[usual]", "cheap")] == [550, 3, 210]
    assert rulebook.show("feed", DAY, rules=rules).formula == "cents(portion_price * sum(portions))"
    with pytest.raises(rulebook.RefusedError, match=r"portion_price <= \$10"):
        figure(rules, set={"portion_price": 11})


def test_an_input_column_of_the_same_name_does_not_follow(stables):
    (stables / "amendments" / "earlier.yaml").write_text(
        "filing: earlier\ntitle: Earlier\neffective: 2002-06-01\nadd: {twice: {formula: damages + keeper.damages}}\n"
    )
    assert rulebook.show("twice", DAY, rules=stables).formula == "repairs + keeper.damages"
    assert figure(stables, "twice") == 50


def test_an_amendment_cannot_break_a_bound(amended):
    with pytest.raises(rulebook.RefusedError, match=r"Here feed_rate is \$10\.01"):
        figure(amended("amend: {feed_rate: {value: $10.01}}"), "repairs")


def test_an_open_window_lasts_as_long_as_the_rulebook_says(amended):
    rules = amended("amend: {feed_rate: {value: $4}}", "{date: 2004-01-01, latest: open}")
    assert rulebook.timeline(rules=rules).filings[-1].latest == date(2004, 1, 31)
    readings = [rulebook.evaluate("sample", day, rules=rules).other_readings for day in ("2004-01-30", "2004-01-31")]
    assert [[(each.in_force, each.values) for each in found] for found in readings] == [[(False, {"bill": 550})], []]
