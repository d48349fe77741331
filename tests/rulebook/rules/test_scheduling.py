"""A filing's life, on the stables. Their sample eats 170 portions, and its other charges come to $40."""

import shutil
from datetime import date
from types import SimpleNamespace

import pytest

import rulebook
from rulebook._engine.request import load_rules
from tests.shared_data import REPOSITORY

TERM = "section: 9, status: assumed, text: A term."
LEVY = f"""
effective: 2004-01-01
amend:
  feed_rate: {{status: assumed, value: $4}}
repeal: fireproofing
add:
  levy: {{{TERM}, public: true, part_of: keeper_charges, formula: levy_rate}}
  levy_rate: {{{TERM}, value: $100}}
phases:
  - effective: 2004-07-01
    amend:
      levy_rate: {{status: assumed, value: $200}}
sunset: 2005-01-01
"""
APPROVED = "filed: 2003-03-01\napproved: 2003-06-01"
BEFORE, FIRST, SECOND = 3 * 170 + 40, 4 * 170 + 25 + 100, 4 * 170 + 25 + 200
DELAY = """
approved: 2003-12-01
effective: 2003-12-01
delay: {levy: 2004-03-01, levy-phase-2: 2004-09-01, levy-sunset: 2005-03-01}
"""


@pytest.fixture
def stables(tmp_path):
    folder = shutil.copytree(REPOSITORY / "tests" / "fictional" / "stables", tmp_path / "stables")

    def write(name, text, is_overlay=False):
        path = (tmp_path if is_overlay else folder / "amendments") / f"{name}.yaml"
        path.write_text(f"filing: {name}\ntitle: The {name}\n{text}\n")
        return path

    def bill(day, **options):
        return rulebook.evaluate("sample", "2003-06-02", rules=folder, rules_as_of=day, **options)

    def totals(*days, **options):
        return [bill(day, **options).total for day in days]

    def check(**options):
        return rulebook.check(rules=folder, **options)

    def impact(filing, day="2003-06-02", **options):
        return rulebook.impact("sample", day, rules=folder, filing=filing, **options)

    return SimpleNamespace(folder=folder, write=write, bill=bill, totals=totals, check=check, impact=impact)


def test_phases_and_a_sunset_each_start_on_their_day(stables):
    stables.write("levy", APPROVED + LEVY)
    days = "2003-12-31", "2004-01-01", "2004-06-30", "2004-07-01", "2004-12-31", "2005-01-01"
    assert stables.totals(*days) == [BEFORE, FIRST, FIRST, SECOND, SECOND, BEFORE]
    assert (stables.check().problems, stables.check().warnings) == ((), ())
    whole = rulebook.impact("sample", "2003-06-02", "2003-06-02", "2005-01-01", rules=stables.folder)
    assert [(step.filing, step.change) for step in whole.steps] == [
        ("levy", FIRST - BEFORE),
        ("levy-phase-2", SECOND - FIRST),
        ("levy-sunset", BEFORE - SECOND),
    ]
    assert stables.impact("levy-sunset").change == BEFORE - SECOND
    assert "levy-phase-2 on 2004-07-01, levy-sunset on 2005-01-01" in stables.impact("levy").warnings[0]
    steps = [(step.filing, step.from_, step.to) for step in stables.impact("levy").filing_steps]
    assert steps == [("levy", BEFORE, FIRST), ("levy-phase-2", FIRST, SECOND), ("levy-sunset", SECOND, BEFORE)]
    assert stables.totals("2004-07-01", known_at="2003-06-01") == [SECOND]
    assert stables.totals("2004-07-01", known_at="2003-05-31") == [BEFORE]


@pytest.mark.parametrize("state", ["proposed", "withdrawn"])
def test_what_is_not_in_force_applies_only_when_asked_for(stables, state):
    needs = "inputs: {dragons: {columns: {licence: {type: text, text: Its licence., required: true}}}}"
    stables.write("licence", f"state: {state}\neffective: 2003-01-01\n{needs}")
    path = stables.write("levy", f"state: {state}\nfiled: 2003-03-01{LEVY}")
    assert stables.totals("2004-01-01", "2004-07-01") == [BEFORE, BEFORE]
    assert stables.check(strict=True).ok
    assert stables.impact("levy").change == FIRST - BEFORE
    assert stables.impact("levy-phase-2").change == SECOND - FIRST
    assert stables.totals("2004-07-01", "2005-01-01", overlay=path) == [SECOND, BEFORE]
    with pytest.raises(rulebook.InputError, match="licence"):
        stables.impact("licence")
    assert path in load_rules(stables.folder).files


def test_a_later_step_that_cannot_be_priced_says_why(stables):
    stables.write("levy", APPROVED + LEVY.replace("value: $200", 'formula: missing("a licence")'))
    found = stables.impact("levy")
    assert [step.change for step in found.filing_steps] == [FIRST - BEFORE, None, None]
    assert "a licence" in found.filing_steps[1].error and "Not priced." in found.to_text()


def test_a_proposal_may_build_on_another(stables):
    needs = "inputs: {dragons: {columns: {tip: {type: money, text: Its tip., default: 0}}}}"
    stables.write("levy", f"state: proposed\n{needs}{LEVY.replace('sunset: 2005-01-01', '')}")
    more = (
        "effective: 2004-10-01\namend: {levy: {status: assumed, formula: 2 * levy_rate + sum(d.tip for d in dragons)}}"
    )
    stables.write("more", f"state: proposed\n{more}")
    assert "add `builds_on: levy`" in stables.check().problems[0]
    path = stables.write("more", f"state: proposed\nbuilds_on: levy\n{more}")
    assert stables.check(strict=True).ok
    assert stables.totals("2004-10-01") + stables.totals("2004-10-01", overlay=path) == [BEFORE, SECOND + 200]
    assert rulebook.show("more", rules=stables.folder).builds_on == ("levy",)
    priced = stables.impact("more")
    assert (priced.from_, priced.to) == (SECOND, SECOND + 200)
    assert [each.partition(",")[0] for each in priced.warnings[:2]] == ["levy is proposed", "more is proposed"]
    stables.write("more", f"approved: 2004-09-01\nbuilds_on: levy\n{more}")
    assert "more applies, and builds on levy. levy is proposed" in stables.check().problems[0]


def test_include_filed_takes_what_was_then_proposed(stables):
    stables.write("levy", f"state: withdrawn\nfiled: 2003-03-01\nwithdrawn: 2003-09-01{LEVY}")
    known = "2003-02-28", "2003-03-01", "2003-08-31", "2003-09-01"
    found = [stables.bill("2004-01-01", known_at=day, include_filed=True).total for day in known]
    assert found == [BEFORE, FIRST, FIRST, BEFORE]
    assert stables.totals("2004-01-01", known_at="2003-08-31") == [BEFORE]
    stables.write("levy", f"state: withdrawn\n{APPROVED}\nwithdrawn: 2003-09-01{LEVY}")
    assert [stables.bill("2004-01-01", known_at=day).total for day in known] == [BEFORE, BEFORE, FIRST, BEFORE]


def test_check_holds_a_proposal_to_later_filings_and_a_withdrawn_one_only_to_its_day(stables):
    stables.write("successor", "effective: 2004-02-01\nrepeal: fireproofing")
    stables.write("levy", f"state: withdrawn{LEVY}")
    assert stables.check().ok
    stables.write("levy", f"state: proposed{LEVY}")
    assert "repeals `fireproofing`, which is not in force" in stables.check().problems[0]
    assert stables.totals("2004-02-01") == [BEFORE - 15]


def test_a_delay_counts_once_it_is_known(stables):
    stables.write("levy", APPROVED + LEVY)
    stables.write("stay", DELAY)
    days = "2004-02-29", "2004-03-01", "2004-08-31", "2004-09-01", "2005-02-28", "2005-03-01"
    assert stables.totals(*days) == stables.totals(*days, known_at="2003-12-01")
    assert stables.totals(*days) == [BEFORE, FIRST, FIRST, SECOND, SECOND, BEFORE]
    assert stables.totals(*days, known_at="2003-11-30") == [FIRST, FIRST, SECOND, SECOND, BEFORE, BEFORE]
    assert stables.check(strict=True).ok
    assert stables.impact("stay", "2004-02-02").change == BEFORE - FIRST
    pin = stables.write("pin", "go_live: {levy-phase-2: 2004-08-02}", is_overlay=True)
    assert stables.totals("2004-08-02", overlay=pin) == [SECOND]
    stables.write("undo", "effective: 2003-12-15\ncancel: stay")
    assert stables.totals("2004-02-29") + stables.totals("2004-02-29", known_at="2003-12-14") == [FIRST, BEFORE]


@pytest.mark.parametrize("is_overlay", [False, True])
def test_a_proposal_to_cancel_a_sunset_is_priced_on_the_days_that_it_changes(stables, is_overlay):
    stables.write("levy", APPROVED + LEVY)
    path = stables.write("keep", "state: proposed\neffective: 2004-10-01\ncancel: levy-sunset", is_overlay)
    assert stables.totals("2005-01-03") == [BEFORE]
    options = {"overlay": path} if is_overlay else {}
    assert [stables.impact("keep", day, **options).change for day in ("2004-12-01", "2005-01-03")] == [
        0,
        SECOND - BEFORE,
    ]


def test_cancelling_a_filing_cancels_its_phases(stables):
    stables.write("levy", APPROVED + LEVY)
    stables.write("undo", "effective: 2003-12-01\ncancel: levy")
    assert stables.totals("2004-01-01", "2004-07-01") == [BEFORE, BEFORE]
    assert stables.totals("2004-07-01", known_at="2003-11-30") == [SECOND]


@pytest.mark.parametrize(
    ("later", "after_the_sunset", "warning"),
    [
        ("amend: {feed_rate: {status: assumed, value: $5}}", 5 * 170 + 40, "this entry stays"),
        ("amend: {feed_rate: {title: Portion}}", BEFORE, "this entry stays"),
        ("amend: {levy_rate: {status: assumed, value: $900}}", BEFORE, "and this entry with it"),
        ("rename: {feed_rate: portion_price, levy: duty}", BEFORE, ""),
        ("repeal: [levy, levy_rate]", BEFORE, ""),
        (f"add: {{fireproofing: {{{TERM}, part_of: keeper_charges, formula: $7}}}}", BEFORE - 15 + 7, ""),
        ("amend: {feed_rate: {status: assumed, value: $5}}\nsunset: 2005-01-01", BEFORE, ""),
    ],
)
def test_a_sunset_undoes_its_own_filing_and_no_other(stables, later, after_the_sunset, warning):
    stables.write("levy", APPROVED + LEVY)
    stables.write("later", f"effective: 2004-10-01\n{later}")
    assert stables.totals("2005-01-01") == [after_the_sunset]
    found = stables.check()
    assert found.problems == ()
    assert [warning in each for each in found.warnings] == [True] * bool(warning)


def test_overlapping_sunsets_end_in_either_order(stables):
    stables.write("levy", APPROVED + LEVY)
    rise = "effective: 2004-10-01\namend: {feed_rate: {status: assumed, value: $5}}\nsunset: "
    stables.write("later", rise + "2004-12-01")
    assert stables.totals("2004-11-30", "2004-12-01", "2005-01-01") == [SECOND + 170, SECOND, BEFORE]
    stables.write("later", rise + "2005-02-01")
    assert stables.totals("2005-01-01", "2005-02-01") == [5 * 170 + 40, BEFORE]


def test_a_sunset_that_takes_what_a_later_rule_uses_is_a_fault_with_a_cure(stables):
    stables.write("levy", APPROVED + LEVY)
    later = f"effective: 2004-10-01\nadd: {{toll: {{{TERM}, part_of: keeper_charges, formula: levy_rate}}}}\n"
    stables.write("later", later)
    [fault] = stables.check().problems
    assert "levy-sunset undoes levy, which breaks `toll`" in fault
    assert "`cancel: levy-sunset`" in fault
    with pytest.raises(rulebook.RuleFileError):
        stables.bill("2005-01-01")
    stables.write("later", later + "cancel: levy-sunset")
    assert stables.totals("2005-01-01") == [SECOND + 200]


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        ("delay: {levy: 2004-08-01}", "give levy-phase-2 a new date here too"),
        ("delay: {levy-phase-3: 2004-08-01}", "There is no filing levy-phase-3"),
        ("delay: {levy: 2003-01-01}", "before it was approved"),
        ("state: proposed\nbuilds_on: levi", "There is no filing levi"),
        ("cancel: charter", "There is no other filing charter"),
        ("sunset: 2003-12-01", "other-sunset does not come after other"),
        ("state: proposed\napproved: 2003-01-01", "has no `approved` date"),
        ("withdrawn: 2003-01-01", "needs `state: withdrawn`"),
        ("phases: [{effective: 2004-01-01, amend: {nothing: {text: Gone.}}}]", "other-phase-2 amends `nothing`"),
        ("phases: [{effective: 2004-02-30}]", "There is no date 2004-02-30"),
    ],
)
def test_faults(stables, text, fault):
    stables.write("levy", APPROVED + LEVY)
    stables.write("other", f"effective: 2003-12-01\n{text}")
    [found] = stables.check().problems
    assert "other.yaml:" in found
    assert fault in found


CHARGE = f"add:\n  start: {{{TERM}, value: 2004-06-01}}\n  toll: {{{TERM}, part_of: keeper_charges, formula: "


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("filed: 2003-10-01", "nothing says that it was approved"),
        ("filed: 2003-10-01\nstate: approved", ""),
        ("delay: {levy-phase-2: 2004-08-01}", "levy-sunset stays on 2005-01-01"),
        ("state: withdrawn\napproved: 2003-11-03\nwithdrawn: 2004-01-01", "put `sunset` in place of `withdrawn`"),
        ("delay: {levy-sunset: 2006-01-01}", ""),
        (CHARGE + "if as_of >= 2004-06-01 then $1 else $0}", "Give the filing `phases`"),
        (CHARGE + "if start < as_of then $1 else $0}", "Give the filing `phases`"),
        (CHARGE + """'$1 * appetite[if start == start then "red" else "gren"]'}""", "Did you mean `green`?"),
        (CHARGE + "if as_of >= as_of then $1 else $0}", ""),
        ("phases:\n- effective: 2004-02-02\n  amend: {feed: {status: assumed, formula: $250.000, let: {}}}", "$250"),
    ],
)
def test_warnings(stables, text, warning):
    stables.write("levy", APPROVED + LEVY)
    stables.write("other", f"effective: 2003-12-01\n{text}")
    found = stables.check()
    assert found.problems == ()
    assert [warning in each for each in found.warnings] == [True] * bool(warning)


def test_an_overlay_may_be_held_in_memory(stables):
    text = b"filing: mine\ntitle: Mine\namend: {feed_rate: {value: $9}}"
    timeline = load_rules(stables.folder, [SimpleNamespace(name=str(stables.folder / "baseline.yaml"), data=text)])
    assert timeline.on(date(2003, 6, 2)).rules["feed_rate"].keys.text("value") == "$9"
    assert timeline.files == load_rules(stables.folder).files


def test_every_report_that_applies_a_proposal_opens_by_saying_so(stables):
    path, rules = stables.write("levy", f"state: proposed\nfiled: 2003-03-01{LEVY}"), {"rules": stables.folder}
    reports = [
        stables.impact("levy"),
        stables.bill("2004-07-01", overlay=path),
        stables.bill("2004-07-01", known_at="2003-03-01", include_filed=True),
        rulebook.show("levy-phase-2", **rules),
        rulebook.show("levy_rate", "2004-07-01", overlay=path, **rules),
        rulebook.diff("levy-phase-2", **rules),
        graph := rulebook.graph("2004-07-01", overlay=path, **rules),
        rulebook.diff("2004-01-01", "2004-07-01", overlay=path, **rules),
    ]
    assert [each for each in reports if "levy is proposed, and is not in force" not in each.to_text()[:150]] == []
    assert all("levy is proposed" in each for each in (graph.to_dot(), graph.to_mermaid(), graph.to_markdown()))
    assert stables.bill("2004-07-01").warnings == ()
    with pytest.raises(rulebook.NotInForceError, match="levy is proposed"):
        rulebook.show("levy_rate", **rules)


def test_an_unapproved_filing_warns_on_the_days_that_it_governs(stables):
    stables.write("levy", f"filed: 2003-03-01{LEVY}")
    [warning] = stables.bill("2004-07-01").warnings
    assert "levy.yaml does not say that it was approved" in warning
    assert stables.bill("2003-12-31").warnings == ()


@pytest.mark.long
def test_the_timeline_the_history_of_a_rule_and_the_site_have_every_step(stables, tmp_path):
    stables.write("levy", APPROVED + LEVY)
    stables.write("stay", DELAY)
    stables.write("dear", "state: proposed\neffective: 2006-01-01\namend: {feed_rate: {status: assumed, value: $9}}")
    stables.write("gone", "state: withdrawn\neffective: 2007-01-01\nrepeal: levy")
    listed = [(each.id, str(each.effective), each.state) for each in rulebook.timeline(rules=stables.folder).filings]
    assert listed[4:] == [
        ("levy", "2004-03-01", ""),
        ("levy-phase-2", "2004-09-01", ""),
        ("levy-sunset", "2005-03-01", ""),
        ("dear", "2006-01-01", "proposed"),
        ("gone", "2007-01-01", "withdrawn"),
    ]
    history = [(each.filing, each.change) for each in rulebook.show("feed_rate", rules=stables.folder).history]
    assert history[2:] == [("levy", "amended: value"), ("levy-sunset", "restored"), ("dear", "amended: value")]
    [change] = rulebook.diff("2004-03-01", "2004-09-01", rules=stables.folder).changes
    assert (change.name, change.filings) == ("levy_rate", ("levy-phase-2",))
    site = rulebook.docs(out=tmp_path / "site", rules=stables.folder).parent
    assert "proposed: not in force" in (site / "index.html").read_text()
    assert "$9" in (site / "filings" / "dear.html").read_text()
    assert "does not fit the rules" in (site / "filings" / "gone.html").read_text()
    assert max(path.stem for path in (site / "editions").iterdir()) == "2005-03-01"


@pytest.mark.long
def test_a_proposal_is_priced_and_replayed_over_a_period(tmp_path):
    folder = shutil.copytree(REPOSITORY / "rules", tmp_path / "rules")
    path = folder / "amendments" / "levy.yaml"
    path.write_text(
        "filing: levy\ntitle: A levy\nstate: proposed\neffective: 2026-04-01\nsunset: 2026-04-07\n"
        f"add: {{levy: {{{TERM}, public: true, part_of: member_charges, formula: $500}}}}\n"
        "phases: [{effective: 2026-04-02, amend: {levy: {status: assumed, formula: $800}}}]"
    )
    step = rulebook.impact("sample", period="2026-03-30..2026-03-31", filing="levy-phase-2", rules=folder)
    assert step.all_members.average_change == 800 - 500
    # The market is shut on 3 April, so the five days bear nothing, $500, $800, $800 and nothing.
    whole = rulebook.impact("sample", period="2026-03-31..2026-04-07", overlay=path, rules=folder)
    assert (whole.all_members.days, whole.all_members.average_change) == (5, (500 + 800 + 800) / 5)
    assert all(each.warnings[0].startswith("levy is proposed") for each in (step, whole))
