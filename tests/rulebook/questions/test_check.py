import pytest

import rulebook

CITED = "section: 9, status: stated, text: Words."


def test_all_faults_come_at_once_each_with_its_place_source_and_cure(amended, cli):
    rules = amended(f"""
        amend:
          feed_rate: {{status: assumed, value: $11}}
          fireproofing:
            status: stated
            formula: |
              $5
                * sum(d.scorchs for d in residents)
        add:
          hen: {{{CITED}, formula: egg}}
          egg: {{{CITED}, formula: hen}}
          tip: {{{CITED}, formula: $1 + 5%, pubilc: true}}
          rumour: {{status: stated, text: Words.}}
    """)
    result = cli("check", "--rules", rules)
    assert result.exit_code == 1
    assert result.stdout.endswith("6 faults, and 1 warning to look into.\n")
    found = {
        problem.partition("new.yaml:")[2].splitlines()[0]: problem.splitlines()[1:]
        for problem in rulebook.check(rules=rules).problems
    }
    assert found.keys() == {
        "5:32: The bound `$1 <= feed_rate <= $10` does not hold. Here feed_rate is $11.00.",
        "10:15: This row has no `scorchs`.",
        "13:60: A rule depends on itself: `hen` uses `egg`, `egg` uses `hen`.",
        "14:60: `+` cannot join money and number.",
        "14:69: Unknown key `pubilc`.",
        "15:3: `rumour` cites no section.",
    }
    assert found["10:15: This row has no `scorchs`."] == [
        "    10 |         * sum(d.scorchs for d in residents)",
        "       |               ^^^^^^^^^",
        "  Did you mean `scorches`?",
    ]
    assert all(len(lines) == 3 and "^" in lines[1] for lines in found.values())


def test_a_fault_in_an_edition_that_was_later_put_right_is_still_found(amended):
    rules = amended("amend: {feed_rate: {status: stated, value: $0}}", "2001-06-01")
    [problem] = rulebook.check(rules=rules).problems
    assert "Here feed_rate is $0.00." in problem


@pytest.mark.parametrize(
    ("text", "effective", "message"),
    [
        ("add: {x: {section: 9, status: stated}}", "2004-01-01", "`x` has no description."),
        ("amend: {feed_rate: {value: $4}}", "2004-01-01", "`feed_rate` has no status here."),
        ("amend: {bill: {status: stated, formula: 1}}", "2004-01-01", "`bill` is not one amount of money"),
        ("approved: 2004-02-01", "2004-01-01", "decree-new goes live before this."),
        ("filed: 2003-12-02\napproved: 2003-12-01", "2004-01-01", "decree-new is approved before this."),
        ("provisions: [{text: Words., rules: fodder}]", "2004-01-01", "No edition has a rule `fodder`."),
        ("amend: {repairs: {text: Words.}}", "{date: 2004-01-01, earliest: 2002-06-01}", "Narrow the window."),
    ],
)
def test_what_only_the_check_looks_for(amended, text, effective, message):
    [problem] = rulebook.check(rules=amended(text, effective)).problems
    assert message in problem


def test_it_reads_the_layout_and_the_cases_too(stables):
    manifest = stables / "rulebook.yaml"
    manifest.write_text(manifest.read_text().replace("keeper_charges", "keepers_charges"))
    (stables / "cases" / "more.yaml").write_text("title: More\ncases: [{name: Idle, date: 2002-01-01}]\n")
    layout, case = rulebook.check(rules=stables).problems
    assert "No edition has a rule `keepers_charges`." in layout
    assert "A case has either `expect` or `error`." in case


@pytest.mark.parametrize(("name", "faults"), [("gap_haircut_second", 0), ("gap_haircut_third", 1)])
def test_an_overlay_with_no_date_is_held_to_the_latest_rules(tmp_path, name, faults):
    (path := tmp_path / "o.yaml").write_text(
        f"filing: o\ntitle: O\namend: {{{name}: {{value: 4%, status: assumed}}}}\n"
    )
    assert len(rulebook.check(overlay=path).problems) == faults
