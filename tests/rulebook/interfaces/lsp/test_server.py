"""`rulebook lsp`, over the real protocol. `‸` is the cursor."""

import re
import shutil
from pathlib import Path
from urllib.parse import urlparse
from urllib.request import url2pathname

import pytest
from markdown_it import MarkdownIt

import rulebook
from rulebook._rules.files.bundled import BUNDLED
from rulebook._rules.files.schema import keys_of
from tests.rulebook.helpers import STABLES
from tests.rulebook.interfaces.lsp.editor import CURSOR, Editor, covered

pytestmark = pytest.mark.xdist_group("lsp")

BASELINE, DECREE_1, DECREE_2 = "baseline.yaml", "amendments/decree-1.yaml", "amendments/decree-2.yaml"
# Never saved. It falls between the two decrees.
NEW = "amendments/new.yaml"
HEAD = "filing: new\ntitle: New\neffective: 2002-06-01\n"
TIP = HEAD + "add:\n  tip:\n    section: 7\n    status: assumed\n    text: A tip.\n    per: wing\n"
BANDS = TIP + "    bands: {low: {below: 1, x: 1}, high: {from: 1, x: 2}}\n"
PAID_TIP = TIP + "    part_of: wing_charges\n"


@pytest.fixture(scope="module")
def stables(tmp_path_factory):
    return Path(shutil.copytree(STABLES, tmp_path_factory.mktemp("lsp") / "the stables é")).resolve()


@pytest.fixture(scope="module")
def running(stables):
    with Editor("--rules", stables) as editor:
        yield editor


@pytest.fixture
def editor(running):
    yield running
    for uri in list(running.texts):
        running.close(uri)


def edited(file, old, new):
    text = (STABLES / file).read_text(encoding="utf-8")
    assert old in text
    return text.replace(old, new, 1)


def pointing(file, marked):
    return edited(file, marked.replace(CURSOR, ""), marked)


def place(editor, location):
    """The file's name, the line counting from 1, and the text that is marked."""
    path = Path(url2pathname(urlparse(location["uri"]).path))
    text = editor.texts.get(location["uri"]) or path.read_text(encoding="utf-8")
    return path.name, location["range"]["start"]["line"] + 1, covered(text, location["range"])


@pytest.mark.parametrize(
    ("file", "old", "new", "marked", "severity"),
    [
        (DECREE_1, "d.scorches", "d.scorchs", "d.scorchs", 1),
        (DECREE_1, "value: $3", "value: $30", "value", 1),
        (DECREE_1, "text: Each scorch", "text: Each #scorch", "#scorch mark is painted over.", 2),
        (DECREE_2, "repeal: quiet_hours", "repeal: quiet", "quiet", 1),
        (BASELINE, "sum(portions)", "sum(portons)", "portons", 1),
        (BASELINE, "    public: true", "    publik: true", "publik", 1),
        ("inputs.yaml", "type: whole", "type: hole", "hole", 1),
        ("rulebook.yaml", "per: wing", "per: wng", "wng", 1),
    ],
)
def test_unsaved_text_gets_what_check_says_of_it_once_saved(
    editor, stables, tmp_path, file, old, new, marked, severity
):
    text = edited(file, old, new)
    first = editor.check(stables / file, text)[0]
    assert (covered(text, first["range"]), first["severity"]) == (marked, severity)

    saved = Path(shutil.copytree(STABLES, tmp_path / "saved"))
    (saved / file).write_text(text, encoding="utf-8")
    result = rulebook.check(rules=saved)
    shown = [each for found in editor.findings.values() for each in found]
    assert len(shown) == len(result.problems + result.warnings)
    for each in shown:
        start, (message, _, hint) = each["range"]["start"], each["message"].partition("\n")
        line = f":{start['line'] + 1}:{start['character'] + 1}: {message}\n"
        said = result.problems if each["severity"] == 1 else result.warnings
        assert any(line in finding and finding.endswith(hint) for finding in said)

    assert editor.check(stables / file, edited(file, old, old)) == []
    assert not any(editor.findings.values())


def test_a_finding_in_another_file_is_shown_there_and_goes_when_the_draft_is_closed(editor, stables):
    assert editor.check(stables / "inputs.yaml", edited("inputs.yaml", "scorches:", "burns:")) == []
    uri = (stables / DECREE_1).as_uri()
    assert [place(editor, {"uri": uri, **each}) for each in editor.findings[uri]] == [
        ("decree-1.yaml", 18, "d.scorches")
    ]
    editor.close(stables / "inputs.yaml")
    assert editor.receive()["params"] == {"uri": uri, "diagnostics": []}


def test_a_break_of_an_older_rule_leads_to_where_it_shows(editor, stables):
    text = HEAD + "repeal: appetite\n"
    [found] = editor.check(stables / NEW, text)
    assert covered(text, found["range"]) == "appetite"
    assert place(editor, found["relatedInformation"][0]["location"]) == (BASELINE, 36, "appetite")


def test_an_overlay_elsewhere_lies_on_the_rules_with_their_unsaved_text(editor, stables, tmp_path):
    overlay, text = (
        tmp_path / "ours.yaml",
        "filing: ours\ntitle: Ours\namend:\n  feed_rate: {status: assumed, value: $11}\n",
    )
    assert [covered(text, each["range"]) for each in editor.check(overlay, text)] == ["value"]
    editor.check(stables / BASELINE, edited(BASELINE, "<= $10", "<= $12"))
    assert editor.findings[overlay.as_uri()] == []


def test_other_yaml_is_left_alone(editor, stables, tmp_path):
    assert editor.at("completion", tmp_path / "ci.yaml", "jobs: [\n‸") == []
    assert editor.at("hover", "untitled:1", "filing: a‸") is None
    editor.check(stables / NEW, HEAD)
    assert not any(editor.findings.values())


def test_a_windows_address_is_answered_as_it_was_spelt(editor):
    uri, text = "file:///C%3A/My%20Rules/ours.yaml", "filing: ours\r\ntitle: Ours\r\nrepeal: nothing\r\n"
    assert [covered(text, each["range"]) for each in editor.check(uri, text)] == ["nothing"]


AWKWARD = '{section: 7, status: assumed, text: "🐉é🐉", formula: feed_rate + oats}'


@pytest.mark.parametrize("start", ["", "\ufeff", "note: 'a\u2028  b\x85  c'\n"])
@pytest.mark.parametrize("ending", ["\n", "\r\n"])
def test_places_are_counted_as_the_editor_counts(editor, stables, start, ending):
    text = f"{start}{HEAD}add:\n  tip: {AWKWARD}\n".replace("\n", ending)
    assert [covered(text, each["range"]) for each in editor.check(stables / NEW, text)] == ["oats"]
    assert covered(text, editor.at("hover", stables / NEW, text.replace("feed", "‸feed"))["range"]) == "feed_rate"


@pytest.mark.parametrize(
    ("text", "offered", "withheld"),
    [
        (TIP + "    formula: ‸", "feed fireproofing damages residents dragons as_of cents if", "repairs quiet_hours"),
        (TIP.replace("2002", "2004") + "    formula: 2 * (‸", "repairs", "damages"),
        (TIP.replace("2002-06", "2001-06") + "    formula: f‸", "feed", "fireproofing"),
        (TIP.replace("    per: wing\n", "") + "    formula: ‸", "bill", "feed residents"),
        (TIP + "    let: {half: feed / 2}\n    formula: h‸", "half", "portions"),
        (TIP + "    formula: sum(d.‸ for d in residents)", "weight colour", "feed cents"),
        (TIP + "    formula: sum(‸ for d in residents", "d feed", "weight"),
        (TIP + "    formula: sum(1 for d in residents) + ‸", "feed", "d"),
        (TIP + '    formula: "sum(1 for w in wings for d in w.residents if d.‸', "scorches", "feed"),
        (TIP + "    formula: |\n      sum(\n        w.‸\n        for w in wings", "feed wing residents", "bill"),
        (TIP + "    let:\n      big: d for d in dragons\n    formula: max(1, sum(b.‸ for b in big", "weight", "big"),
        (TIP + "    formula: keeper.‸", "damages", "weight"),
        (TIP + "    formula: appetite.‸", "green red", "feed"),
        (TIP + "    formula: group dragons by wing and ‸", "colour", "feed"),
        (TIP + "    formula:\n      fe‸", "feed", "status"),
        (TIP + "    part_of: [‸", "wing_charges keeper_charges", "feed"),
        (HEAD + "amend:\n  feed:\n    formula: ‸", "portions residents", "d"),
        (HEAD + "amend:\n  feed: {status: assumed, formula: sum(d.‸", "", "feed"),
        (HEAD + "amend:\n  feed: {status: assumed, formula: 2 * ‸", "portions", "status"),
        (HEAD + "amend:\n  ‸", "feed quiet_hours fireproofing", "repairs title"),
        (HEAD + "amend:\n  appetite:\n    values:\n      ‸", "green red", "feed"),
        (BANDS + "phases:\n  - effective: 2009-01-01\n    amend: {tip: {bands: {‸}}}", "low high", "low_x"),
        (HEAD + "repeal: [feed, ‸", "quiet_hours", "dragons"),
        (HEAD + "add:\n  tip:\n    per: ‸", "wing", "feed"),
        (HEAD + "add:\n  tip:\n    status: ‸", "stated secondary assumed", "feed"),
        (HEAD + "add:\n  tip:\n    fo‸\n    status: assumed\n", "formula", "status filing"),
        (HEAD + "add:\n  tip:\n    sources:\n      - ‸", "in at", "status"),
        ("‸", "filing title amend", "formula"),
        ("amend:\n  feed:\n    status: sure\n    text: 'open\n    formula: ‸", "portions repairs", "damages"),
        (HEAD + "add:\n  a: {value: [}\n  b:\n    formula: ‸\n  c: {value: 1}\n  d\n", "c bill", "feed"),
    ],
)
def test_completion_in_a_file_that_is_half_typed(editor, stables, text, offered, withheld):
    labels = {each["label"] for each in editor.at("completion", stables / NEW, text)}
    assert set(offered.split()) <= labels and labels.isdisjoint(withheld.split())


@pytest.mark.parametrize("line", ["    text: The ‸", '    formula: d == "‸"', "    formula: 1  # ‸", "    formula: 1‸"])
def test_nothing_is_offered_in_prose_text_comments_or_numbers(editor, stables, line):
    assert editor.at("completion", stables / NEW, f"{HEAD}add:\n  tip:\n{line}") == []


def test_keys_come_from_the_schema_with_their_colon(editor, stables):
    items = editor.at("completion", stables / NEW, HEAD + "add:\n  tip:\n    ‸")
    assert [each["insertText"] for each in items] == [f"{key}: " for key in keys_of("rule")]


@pytest.mark.parametrize(
    ("file", "old", "new", "label"),
    [
        ("rulebook.yaml", "total: bill", "total: ‸", "bill"),
        ("rulebook.yaml", "  total: bill", "  ‸", "total"),
        ("inputs.yaml", "key: dragon", "key: ‸", "colour"),
        ("inputs.yaml", "type: whole", "type: ‸", "money"),
        (BASELINE, "d.colour", "d.‸", "colour"),
        (BASELINE, "keeper.damages", "keeper.‸", "damages"),
    ],
)
def test_completion_in_the_other_files(editor, stables, file, old, new, label):
    assert label in {each["label"] for each in editor.at("completion", stables / file, edited(file, old, new))}


def test_completion_outlasts_a_broken_neighbour(editor, stables):
    editor.write(stables / DECREE_1, edited(DECREE_1, "title: Feed", "title: [Feed"))
    assert "fireproofing" in {each["label"] for each in editor.at("completion", stables / NEW, TIP + "    formula: ‸")}


def hover(editor, file, text):
    return editor.at("hover", file, text)["contents"]["value"]


def test_hover_gives_the_rule_of_the_files_own_edition(editor, stables):
    old = hover(editor, stables / BASELINE, pointing(BASELINE, "cents(feed‸_rate"))
    assert "The price of a portion." in old and "$2" in old and "Status: assumed" in old and "charter" in old
    new = hover(editor, stables / NEW, PAID_TIP + "    formula: 2 * fire‸proofing")
    assert re.search(r"In words: .*\$5", new) and "Status: stated" in new and "Source: decree-1, clause 2" in new
    assert "$3" in hover(editor, stables / NEW, PAID_TIP + "    formula: feed_rate‸")


@pytest.mark.parametrize(
    ("rest", "said"),
    [
        ("    formula: fe‸ed + (", "$3"),
        # The words of the edition before would give the old rate.
        ("    formula: fe‸ed + (\namend:\n  feed_rate: {value: $4}", "cents(feed_rate * sum(portions))"),
        ("    formula: sum(d.wi‸ng for d in dragons)", "One of east, west."),
        ("    formula: ce‸nts(feed)", "cents(money) -> money"),
        ("    opt‸ional: true", "not assessed"),
        ("repeal: quiet‸_hours", "new repealed it."),
    ],
)
def test_hover_on_other_things(editor, stables, rest, said):
    assert said in hover(editor, stables / NEW, TIP + rest)


def test_a_rules_text_stays_text(editor, stables):
    words = "![a](http://a.invalid/a.png) <b>b</b> *c* [d](command:d) ``` # e"
    text = f"{HEAD}add:\n  ti‸p: {{title: '{words}', text: '{words}', basis: '{words}', value: 1}}"
    page = MarkdownIt().render(hover(editor, stables / NEW, text))
    assert set(re.findall(r"<(\w+)", page)) == {"pre", "code", "h3", "p", "ul", "li"}
    assert page.count(words.replace("<", "&lt;").replace(">", "&gt;")) == 3


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (TIP + "    formula: 2 * feed_r‸ate", ("decree-1.yaml", 7, "feed_rate")),
        (TIP.replace("2002-06", "2001-06") + "    formula: 2 * feed_r‸ate", (BASELINE, 38, "feed_rate")),
        (TIP + """    formula: "if \\"a\\" == \\"b\\" then $1\n      else ‸feed\"""", (BASELINE, 27, "feed")),
        (TIP + "    formula: 'feed + ‸damages'", (BASELINE, 51, "damages")),
        (TIP + "    formula: |  # feed\n      # feed\n      $1 +\n        feed‸\n", (BASELINE, 27, "feed")),
        (TIP + "    formula: >-\n      sum(w.fe‸ed\n      for w in wings)", (BASELINE, 27, "feed")),
        (TIP + "    formula: keeper.dam‸ages", ("inputs.yaml", 17, "damages")),
        (TIP + "    formula: kee‸per.damages", ("inputs.yaml", 13, "keeper")),
        (TIP + "    formula: bill with feed_‸rate = $1", ("decree-1.yaml", 7, "feed_rate")),
        (TIP + "    formula: count(resi‸dents)", (BASELINE, 19, "wings")),
        (TIP + "    formula: appetite.r‸ed", (BASELINE, 50, "1.5")),
        (TIP + "    let:\n      feed: $1\n    formula: fe‸ed", ("new.yaml", 11, "feed")),
        (TIP + "    formula: |\n      sum(fe‸ed.weight\n      for feed in dragons)", ("new.yaml", 12, "feed")),
        (TIP + "    part_of: [wing_‸charges]", (BASELINE, 13, "wing_charges")),
        (TIP.replace("per: wing", "per: wi‸ng"), (BASELINE, 23, "wing")),
        (HEAD + "amend:\n  feed_‸rate: {value: $4}", ("decree-1.yaml", 7, "feed_rate")),
        (HEAD + "amend:\n  feed: {formula: sum(por‸tions)}", (BASELINE, 36, "portions")),
        (HEAD + "repeal: fire‸proofing", ("decree-1.yaml", 9, "fireproofing")),
        (TIP.replace("2002", "2004") + "    formula: rep‸airs", ("decree-2.yaml", 5, "repairs")),
        (TIP + '    formula: d == "fe‸ed"', None),
        (TIP.replace("2002", "2004") + "    formula: dam‸ages", None),
    ],
)
def test_definition(editor, stables, text, expected):
    found = editor.at("definition", stables / NEW, text)
    assert (found and place(editor, found)) == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (TIP + "    formula: feed_‸rate  # feed_rate", "new:10 baseline:37 baseline:43"),
        # The old formula of `feed` is no longer in force.
        (HEAD + "amend:\n  feed_‸rate: {value: $4}\n  feed: {formula: $1}", "new:5 baseline:43"),
        (TIP + "    part_of: wing_‸charges", "new:10 decree-1:16 baseline:12 baseline:33 rulebook:8"),
        (HEAD + "repeal: app‸etite", "new:4 baseline:36"),
        # The old name stands in the older file.
        (HEAD + "rename: {feed_rate: pr‸ice}", "baseline:37 baseline:43"),
        # The rule `damages` is not the column.
        (TIP + "    formula: keeper.dam‸ages + damages", "new:10 baseline:58"),
        (
            TIP + "    formula: |\n      sum(‸d.weight for d in dragons)\n      + sum(d.weight for d in dragons)",
            "new:11",
        ),
    ],
)
def test_uses(editor, stables, text, expected):
    found = editor.at("references", stables / NEW, text, context={"includeDeclaration": False})
    lines = {"{}:{}".format(*place(editor, each)).replace(".yaml", "") for each in found}
    assert lines == set(expected.split())


def test_each_phase_of_a_proposal_has_its_own_edition(editor, stables):
    text = (
        HEAD + "state: proposed\nphases:\n"
        "  - effective: 2002-07-01\n    add: {tip: {section: 7, status: assumed, text: A tip., value: $1}}\n"
        "  - effective: 2002-08-01\n    amend: {feed: {status: assumed, formula: tip}}\n"
        "amend: {feed: {status: assumed, formula: feed_rate}}\n"
    )
    found = editor.at("definition", stables / NEW, text.replace("formula: tip", "formula: t‸ip"))
    assert place(editor, found) == ("new.yaml", 7, "tip")
    too_soon = text.replace("formula: feed_rate", "formula: t‸ip")
    assert editor.at("definition", stables / NEW, too_soon) is None
    too_soon = too_soon.replace("‸", "")
    assert [covered(too_soon, each["range"]) for each in editor.check(stables / NEW, too_soon)][:1] == ["tip"]


def test_without_the_extra_it_says_how_to_install_it(monkeypatch):
    monkeypatch.setattr("rulebook._interfaces.lsp.command.find_spec", lambda name: None)
    with pytest.raises(rulebook.UsageError, match=r'pip install "\.\[lsp\]"'):
        rulebook.lsp()


@pytest.mark.long
def test_overlays_lie_on_the_bundled_rules_and_on_each_other_in_utf_8(tmp_path):
    below, ours = tmp_path / "below.yaml", tmp_path / "ours.yaml"
    below.write_text(
        "filing: below\ntitle: Below\nadd:\n  feed_rate: {section: 1, status: assumed, text: A., value: $1}"
    )
    text = f"filing: ours\ntitle: Ours\nadd:\n  tip: {AWKWARD}\n"
    with Editor("--overlay", below, encoding="utf-8") as editor:
        assert [covered(text, each["range"], "utf-8") for each in editor.check(ours, text)] == ["oats"]
        found = editor.at("definition", ours, "filing: ours\ntitle: Ours\namend:\n  gap_‸risk: {text: A.}")
        assert found["uri"] == (BUNDLED / "amendments/SR-NSCC-2022-015.yaml").as_uri()
