"""Two copies of the fictional rulebook, and changes that leave a rule's words as they were."""

from datetime import date

import pytest

import rulebook
from tests.rulebook.helpers import STABLES, copy_of_rules, overlay

BILL = "formula: sum(w.wing_charges for w in wings) + keeper_charges"


def edited(folder, *edits):
    return copy_of_rules(folder, *edits, source=STABLES)


def verdicts(diff):
    return [(change.name, change.verdict) for change in diff.changes if change.kind == "formula"]


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("$5 * sum(d.scorches for d in residents)", "sum(e.scorches for e in residents) * $5", ("formula", "same")),
        ("for d in residents", "for d in residents if d.scorches > 1", ("formula", "different")),
        ("value: $3", "value: $3.00", ("value", "same")),
        ("value: $3", "value: $3, require: feed_rate >= $1 and $10 >= feed_rate", ("bound", "same")),
        ("formula: $5 * sum", "formula: |\n      # a comment\n      $5  * sum", None),
    ],
)
def test_two_folders_are_compared_by_meaning(tmp_path, old, new, expected):
    changes = rulebook.diff(STABLES, edited(tmp_path / "new", ("amendments/decree-1.yaml", old, new))).changes
    assert [(change.kind, change.verdict) for change in changes] == [expected] * bool(expected)
    assert all(c.filings == ("decree-1",) and (c.from_, c.until) == (date(2002, 1, 1), None) for c in changes)


def test_an_edit_to_an_old_filing_shows_although_a_later_one_replaces_it(tmp_path):
    after = edited(tmp_path / "new", ("baseline.yaml", "value: $2", "value: $4"))
    (change,) = rulebook.diff(STABLES, after).changes
    assert (change.filings, change.from_, change.until) == (("charter",), date(2001, 1, 1), date(2001, 12, 31))
    assert rulebook.diff(STABLES, after, as_of="2002-01-01").changes == ()


def test_a_moved_date_and_a_changed_default_are_reported(tmp_path):
    edits = ("amendments/decree-2.yaml", "2003-01-01", "2003-02-03"), ("inputs.yaml", "default: east", "default: west")
    diff = rulebook.diff(STABLES, edited(tmp_path / "new", *edits))
    found = {(change.name, change.kind) for change in diff.changes}
    assert found == {("damages", "renamed"), ("quiet_hours", "added"), ("dragons.wing", "value")}
    assert "decree-2: effective date 2003-01-01 becomes 2003-02-03" in diff.notes[0]


def test_the_manifest_and_a_filings_facts_are_compared(tmp_path):
    edits = ("rulebook.yaml", "total: bill", "total: keeper_charges"), ("amendments/decree-1.yaml", "dearer", "dear")
    diff = rulebook.diff(STABLES, edited(tmp_path / "new", *edits))
    assert diff.notes[0].startswith("decree-1: title Feed is dearer")
    assert diff.notes[1] == "rulebook.yaml: statement.total bill becomes keeper_charges."
    assert "but see the notes" in diff.to_text()


def test_a_tables_own_declarations_and_a_columns_synonyms_are_compared(tmp_path):
    edits = ("inputs.yaml", "    key: dragon\n", ""), ("inputs.yaml", "above: 0", "above: 0, synonyms: [mass]")
    changes = rulebook.diff(STABLES, edited(tmp_path / "new", *edits)).changes
    found = [(change.name, edit.label, edit.before, edit.after) for change in changes for edit in change.edits]
    assert found == [("dragons", "key", "dragon", ""), ("dragons.weight", "synonyms", "", "mass")]


def test_a_verdict_ends_when_a_rule_that_it_rests_on_is_amended(tmp_path):
    old = edited(tmp_path / "old", ("baseline.yaml", BILL, f"{BILL} + $1"))
    new = edited(
        tmp_path / "new",
        ("baseline.yaml", BILL, f"{BILL} + tip\n  tip: {{section: 7, status: stated, text: A tip., value: $1}}"),
        ("amendments/decree-1.yaml", "amend:", "amend:\n  tip: {status: stated, value: $2}"),
    )
    found = [(c.verdict, c.from_, c.until) for c in rulebook.diff(old, new).changes if c.name == "bill"]
    assert found == [("same", date(2001, 1, 1), date(2001, 12, 31)), ("different", date(2002, 1, 1), None)]


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [('"a b"', '"a  b"', ["feed"]), ('"a" # one', '"a" # two', [])],
)
def test_spaces_count_inside_quotes_and_comments_never_do(tmp_path, old, new, expected):
    line = "portions: d.weight * appetite[d.colour] for d in residents"
    block = line.replace(": ", ": |\n        ") + " if d.colour != {}\n        sorted by d.weight"
    folders = (edited(tmp_path / n, ("baseline.yaml", line, block.format(t))) for n, t in (("old", old), ("new", new)))
    assert [name for name, _ in verdicts(rulebook.diff(*folders))] == expected


def test_the_same_words_can_come_to_mean_a_new_rule(tmp_path):
    body = """
    rename: {feed_rate: old_rate}
    add: {feed_rate: {section: 3, status: stated, text: The new price., value: $9}}
    amend: {feed: {status: stated, formula: cents(feed_rate * sum(portions))}}
    """
    diff = rulebook.diff("proposal", rules=STABLES, overlay=overlay(tmp_path, body))
    (change,) = (change for change in diff.changes if change.name == "feed")
    assert change.kind == "formula" and change.verdict != "same"
    assert (change.edits[0].before, change.edits[0].after) == ("old_rate, appetite", "feed_rate, appetite")


def test_a_name_that_is_given_up_twice_follows_its_first_holder(tmp_path):
    first = "rename: {feed_rate: old_rate}\nadd: {feed_rate: {section: 3, status: stated, text: New., value: $9}}"
    paths = [overlay(tmp_path, first, "2004-01-01", "first"), overlay(tmp_path, "rename: {feed_rate: new_rate}")]
    changes = rulebook.diff("2003-01-01", "2026-01-05", rules=STABLES, overlay=paths).changes
    assert [(change.name, change.kind) for change in changes] == [("new_rate", "added"), ("old_rate", "renamed")]


def test_two_rules_that_swap_names_are_kept_apart(tmp_path):
    added = """
    add:
      high: {section: 7, status: stated, text: High., formula: keeper.damages}
      low: {section: 7, status: stated, text: Low., formula: "$1 * count(dragons)"}
      spread: {section: 7, status: stated, text: Spread., formula: high - low}
    """
    swapped = """
    rename: {high: spare, low: high, spare: low}
    amend: {spread: {status: stated, formula: high - low + $0}}
    """
    paths = [overlay(tmp_path, added, None, "first"), overlay(tmp_path, swapped)]
    assert verdicts(rulebook.diff("proposal", rules=STABLES, overlay=paths)) == [("spread", "different")]
