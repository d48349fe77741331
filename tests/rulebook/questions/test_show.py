import json

import rulebook


def test_a_rule_is_shown_as_it_stood_with_its_history_and_any_doubt(stables, cli):
    shown = json.loads(cli("show", "feed_rate", "--as-of", "2001-12-15", "--rules", stables, "--format", "json").stdout)
    assert (shown["formula"], shown["section"], shown["status"], shown["used_by"]) == ("$2", "3", "assumed", ["feed"])
    assert [(touch["filing"], touch["change"]) for touch in shown["history"]] == [
        ("charter", "added"),
        ("decree-1", "amended: value"),
    ]
    assert "between 2001-12-01 and 2002-01-01" in shown["warnings"][0]


def test_with_no_date_a_rule_that_has_ended_is_shown_as_it_last_stood(stables):
    text = rulebook.show("quiet_hours", rules=stables).to_text()
    assert "No roaring after dusk." in text
    assert "2003-01-01  decree-2  repealed" in text


def test_with_no_name_the_rules_in_force_are_listed(stables):
    before, after = (
        {rule.name for rule in rulebook.show(as_of=day, rules=stables).rules} for day in ("2001-01-01", "2003-01-01")
    )
    assert (before - after, after - before) == ({"damages", "quiet_hours"}, {"repairs", "fireproofing"})


def test_a_filing_is_found_by_its_ending_and_in_either_case():
    assert [rulebook.show(name).id for name in ("2022-015", "A9055")] == ["SR-NSCC-2022-015", "a9055"]


def test_an_input_table_is_shown_with_its_defaults(stables, cli):
    lines = [" ".join(line.split()) for line in cli("show", "dragons", "--rules", stables).stdout.splitlines()]
    assert "wing choice east One of east, west." in lines


def test_the_timeline_gives_each_window_and_what_is_not_encoded(cli):
    text = " ".join(cli("timeline").stdout.split())
    assert "2023-11-02 assumed 2023-08-08 to 2023-11-02 SR-NSCC-2022-015" in text
    assert "2018-02-26 assumed 2018-02-26 or later SR-NSCC-2017-020" in text
    assert "SR-NSCC-2024-002" in text.partition("Known and not encoded")[2]


def test_the_list_leaves_out_our_own_working_until_asked(amended, cli):
    rules = amended("amend: {wings: {working: true}}")
    folded, whole = (cli("show", "--rules", rules, *flag).stdout for flag in ([], ["--working"]))
    assert ("wings" in folded, "wings" in whole.partition("Our own working")[2]) == (False, True)
    assert "only our own working: 1 rule." in folded
    assert "wings" in [rule["name"] for rule in rulebook.show(rules=rules).to_dict()["rules"]]
    assert "charter, article 3" in rulebook.show(rules=rules).to_html()


def test_a_rule_is_given_in_words_before_its_sources_and_its_formula(stables):
    shown = rulebook.show("fireproofing", rules=stables)
    assert all(part in shown.to_dict()["in_words"] for part in ("$5 times", "scorches"))
    text = " ".join(shown.to_text().split())
    places = [text.index(part) for part in ("painted over", shown.in_words, "decree-1, clause 2", "sum(d.scorches")]
    assert places == sorted(places)
    assert [rulebook.show(name, rules=stables).in_words for name in ("feed_rate", "quiet_hours")] == ["$3.", ""]
