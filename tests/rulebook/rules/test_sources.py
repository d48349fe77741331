"""Where a rule was read: what an amendment keeps of it, where its link leads, and what `check` says of it."""

import re

import pytest

import rulebook
from rulebook._engine.request import load_rules
from rulebook._rules.sources import sources_of

CHARTER = ["charter, article 3"]
PUBLISHED = "citation: 7 Gazette 12\nurl: https://example.org/7/12\nurl_leads_to: the royal assent\n"
DEARER = "amend: {feed_rate: {status: stated, value: $4, sources: [{in: decree-new, at: clause 1}]}}"


@pytest.mark.parametrize(
    ("change", "name", "cited"),
    [
        ("amend: {appetite: {text: Reworded., section: 8}}", "appetite", CHARTER),
        ("rename: {appetite: hunger}", "hunger", CHARTER),
        ("amend: {appetite: {status: stated, values: {red: 2}}}", "appetite", []),
        ("amend: {feed: {status: stated, let: {portions: '[1]'}}}", "feed", []),
        ("amend: {feed: {sources: [{in: decree-1, at: clause 9}]}}", "feed", ["decree-1, clause 9"]),
    ],
)
def test_sources_last_as_long_as_the_body_that_was_read(amended, change, name, cited):
    assert list(map(str, rulebook.show(name, rules=amended(change)).sources)) == cited


@pytest.mark.parametrize(
    ("document", "cited", "url", "leads_to"),
    [
        ("", "decree-new (7 Gazette 12), clause 1", "https://example.org/7/12", "the royal assent"),
        ("{title: A draft}", "A draft, clause 1", "https://example.org/7/12", "the royal assent, 7 Gazette 12"),
        (
            "{title: A draft, citation: Roll 3, url: 'https://example.org/3'}",
            "A draft (Roll 3), clause 1",
            "https://example.org/3",
            "",
        ),
    ],
)
def test_a_text_that_was_read_is_not_passed_off_as_the_page_linked_to(amended, document, cited, url, leads_to):
    rules = amended(PUBLISHED + DEARER)
    with (rules / "rulebook.yaml").open("a") as manifest:
        manifest.write(document and f"documents:\n  decree-new: {document}\n")
    shown = rulebook.show("feed_rate", rules=rules)
    [source] = shown.sources
    assert (str(source), source.url, source.url_leads_to) == (cited, url, leads_to)
    assert [(each["at"], each["url"]) for each in shown.to_dict()["sources"]] == [("clause 1", url)]
    opens = leads_to and f"The link opens {leads_to}. "
    assert f"{cited}. {opens}{url}" in " ".join(shown.to_text().split())
    assert f'href="{url}"' in shown.to_html()


def test_a_filing_and_the_timeline_say_what_the_link_opens(amended):
    rules = amended(PUBLISHED)
    for report in (rulebook.show("decree-new", rules=rules), rulebook.timeline(rules=rules)):
        assert "7 Gazette 12. The link opens the royal assent. https://example.org/7/12" in report.to_text()


def test_check_warns_once_for_a_file_with_a_cure_that_works_and_no_statement_repeats_it(amended):
    text = "amend:\n  feed_rate: {status: secondary, value: $4}\n  appetite: {status: stated, values: {red: 2}}\n"
    rules = amended(text)
    result = rulebook.check(rules=rules)
    [warning] = result.warnings
    assert result.ok
    assert "`feed_rate` is secondary, and does not say where it was read." in warning
    assert "1 other rule in this file: `appetite`" in warning
    assert rulebook.evaluate("sample", "2005-01-01", rules=rules).warnings == ()
    cure = re.search("Add `(.+?)`", warning)[1]
    assert rulebook.check(rules=amended(text.replace("{status", f"{{{cure}, status")), strict=True).ok


@pytest.mark.parametrize(
    ("change", "warned"),
    [
        ("amend: {feed_rate: {status: stated}}", "`feed_rate` is stated"),
        ("amend: {feed: {sources: []}}", "`feed` is stated"),
        ("amend: {feed: {sources: [{in: chater, at: article 3}]}}", "Did you mean `charter`?"),
        ("amend: {feed: {status: secondary}}", None),
        ("amend: {feed_rate: {status: assumed, value: $4}}", None),
        ("amend: {feed_rate: {working: true, value: $4}}", None),
        ("amend: {feed_rate: {status: stated, value: $4}}  # as written", None),
    ],
)
def test_what_needs_a_source(amended, change, warned):
    assert [warned in each for each in rulebook.check(rules=amended(change)).warnings] == [True] * bool(warned)


def test_a_stated_term_of_procedure_xv_rests_on_a_text_that_we_hold_and_has_a_link():
    timeline = load_rules()
    for rule in {rule for day in timeline.dates for rule in timeline.on(day).rules.values()}:
        sources = sources_of(timeline, rule)
        second_hand = any("second-hand" in each.document for each in sources)
        assert second_hand == (rule.status == "secondary"), rule.name
        assert rule.status != "stated" or (sources and all(each.url for each in sources)), rule.name


def test_each_term_that_a_filing_changes_is_under_one_of_its_provisions():
    timeline = load_rules()
    for count, filing in enumerate(timeline.amendments, 1):
        if filing.provisions:
            before, after = (timeline.edition(timeline.amendments[:end]).rules for end in (count - 1, count))
            changed = {name for name in {*before, *after} if before.get(name) is not after.get(name)}
            terms = {name for name in changed if not (before | after)[name].has("working")}
            assert terms - {name for each in filing.provisions for name in each.rules} == set(), filing.id
