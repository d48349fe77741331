import re
from datetime import date
from os.path import normpath
from pathlib import Path
from urllib.parse import urlsplit

import pytest
from markdown_it import MarkdownIt

import rulebook
from rulebook._questions._common.options import open_rulebook
from rulebook._questions.docs.folder import MARKER, write_folder
from rulebook._questions.docs.time_charts import value_charts
from rulebook._questions.docs.views import EditionView
from tests.rulebook.pages import Page

pytestmark = pytest.mark.xdist_group("publishing")


@pytest.fixture(scope="module")
def pages(site):
    return {path: Page(path.read_text()) for path in site.rglob("*.html")}


def test_no_link_is_broken_and_only_citations_leave_the_site(site, pages):
    scripts = "".join((site / "static" / name).read_text() for name in ("index.js", "changes.js"))
    in_scripts = re.findall(r'(?:"address":"|href=\\")([^"\\]+)', scripts)
    links = {(path, address) for path, page in pages.items() for address in page.addresses}
    links |= {(site / "search.html", address) for address in in_scripts}
    assert len(in_scripts) > 300 and len(links) > 5000
    outside = {address for _, address in links if urlsplit(address).scheme}
    files = "".join(path.read_text() for path in (site.parent / "rules").rglob("*.yaml"))
    assert len(outside) > 5 and [address for address in outside if address not in files] == ["data:,"]
    for own, address in links:
        if address not in outside:
            parts = urlsplit(address)
            target = Path(normpath(own.parent / parts.path)) if parts.path else own
            assert target in pages or (target.is_file() and target.is_relative_to(site)), (own, address)
            assert not parts.fragment or parts.fragment in pages[target].ids, (own, address)


def test_a_link_that_leaves_the_site_says_which_document_it_opens(site, pages):
    markup = "".join(path.read_text() for path in (*pages, site / "static/changes.js"))
    labels = set(re.findall(r'href=\\?"https:[^>]*>(.*?)</a>', markup))
    direct = {
        each.title for each in open_rulebook({}).manifest.documents.values() if each.url and not each.url_leads_to
    }
    assert len(labels) > 10 and {each for each in labels if not re.search(r"^Open |The link opens ", each)} <= direct


def test_every_page_says_who_wrote_the_rules_and_their_version(pages):
    manifest = open_rulebook({}).manifest
    assert "language models" in manifest.provenance
    words = f"{manifest.provenance} Version {manifest.version} of the rules."
    assert [path for path, page in pages.items() if words not in page.text] == []


def article(site, day, name):
    text = (site / f"editions/{day}.html").read_text()
    return re.search(rf'<article [^>]*id="{name}">.*?</article>', text, re.DOTALL)[0]


def test_a_rule_leads_with_words_and_its_source(site):
    shown, folded = map(Page, article(site, "2023-11-02", "gap_risk").split("<details"))
    assert "exceeds 10% of" in shown.text and "_" not in shown.text and "largest_gap_exposure" in folded.text
    assert re.search(r"SR-NSCC-2022-015.*\. Open the SEC's", shown.text)
    assert any(address.startswith("https://") for address in shown.addresses)


def test_our_working_is_folded_away_with_no_claim_to_a_source(site):
    text = (site / "editions/2025-12-15.html").read_text()
    assert re.search(r'working-steps">(?:(?!</section>).)*id="netted_holdings"', text, re.DOTALL)
    assert re.findall(r'class="status[^>]*>([^<]+)', article(site, "2025-12-15", "netted_holdings")) == ["our working"]


def test_rules_that_cite_one_section_keep_their_own_headings():
    sections = EditionView(open_rulebook({}), date(2018, 3, 1)).sections
    heading = {rule.name: each.title for each in sections for rule in (*each.terms, *each.working)}
    assert heading["coverage_decay"] == "Coverage component"
    assert heading["mrd_decay"] == "Margin requirement differential"


def test_a_rules_history_has_the_changes_to_its_parameters(site, pages):
    text = " ".join(pages[site / "rules/gap_risk.html"].text.split())
    # SR-NSCC-2022-015 recounts both cuts, and raises the threshold again.
    cuts = re.findall(r"Concentration threshold: from (\d+)% to (\d+)%", text)
    assert cuts == [("5", "10"), ("10", "5"), ("30", "10")]


def test_a_change_to_a_lesser_term_is_a_new_version_of_its_charge(site, pages):
    """SR-NSCC-2017-010 amends only the test of who pays the charge."""
    text = " ".join(pages[site / "rules/family_issued_charge.html"].text.split())
    assert "Changed through a rule that it uses: SR-NSCC-2017-010" in text
    assert "in force from 2016-10-26 to 2017-09-06" in text


def test_a_chart_puts_each_value_at_its_date_and_height():
    (chart,) = value_charts(open_rulebook({}), "concentration_threshold")
    # From 84% of the way down for nothing, to 16% for the highest: 84 - 68 * 10 / 30 and 84 - 68 * 5 / 30.
    assert [(step.label, step.y) for step in chart.steps] == [
        ("30%", 16),
        ("10%", 61.33),
        ("5%", 72.67),
        ("10%", 61.33),
    ]
    days = (chart.axis.last - date(2016, 10, 26)).days
    assert chart.steps[2].start == pytest.approx(
        2 + 92 * (date(2021, 9, 27) - date(2016, 10, 26)).days / days, abs=0.02
    )
    assert len(chart.windows) == 2 and chart.steps[-1].end == 100


def test_a_rule_added_by_yaml_alone_appears_everywhere(site, pages):
    filing = next((site / "filings").glob("NEW*"))
    names = ["editions/2026-03-02.html", "graphs/2026-03-02.html", "rules/zebra_levy.html", "rules/member_charges.html"]
    for path in (filing, *(site / name for name in (*names, "assumptions.html"))):
        assert "zebra levy" in pages[path].text.lower().replace("_", " "), path
    assert all("zebra_levy" in (site / "static" / name).read_text() for name in ("index.js", "changes.js"))
    assert "NEW/1 <b>" in pages[site / "index.html"].text
    assert "zebra_levy" not in pages[site / "editions/2025-12-15.html"].text


def test_a_rule_files_words_stay_text(site, pages):
    assert "<script>alert(1)</script>" in pages[site / "rules/zebra_levy.html"].text
    assert not [path for path in pages if "<script>alert" in path.read_text()]


def test_a_rules_page_has_all_its_parts(site, pages):
    page = pages[site / "rules/gap_risk.html"]
    for words in ("is at least 5%", "SR-NSCC-2017-020", "VaR charge", "Worked examples", "formula: |"):
        assert words in page.text
    assert {"math", "svg", "ins", "del"} <= set(page.tags)
    assert "SR-NSCC-2020-003 repealed it" in pages[site / "rules/illiquid_charge.html"].text


def test_the_procedure_is_in_section_order_as_of_its_date(site):
    def order(day):
        text = (site / f"editions/{day}.html").read_text()
        names = (
            "required_fund_deposit",
            "gap_risk",
            "margin_floor",
            "mla_charge",
            "backtesting_charge",
            "minimum_deposit",
        )
        return sorted(names, key=lambda name: text.index(f'id="{name}"'))[1:]

    # SR-NSCC-2022-015 swaps items II and III.
    assert order("2023-03-27") == ["gap_risk", "margin_floor", "mla_charge", "backtesting_charge", "minimum_deposit"]
    assert order("2023-11-02")[:2] == ["margin_floor", "gap_risk"]


@pytest.mark.long
def test_the_same_rules_give_the_same_bytes(site, server):
    """The server makes its pages in another process, and adds only one item to the menu."""
    import httpx

    names = ["index.html", "assumptions.html", "static/index.js", "editions/2025-12-15.html", "graphs/2025-12-15.html"]
    names += ["filings/SR-NSCC-2022-015.html", "rules/gap_risk.html", "rules/mla_charge.html"]
    with httpx.Client(base_url=server, trust_env=False, timeout=120) as client:
        for name in names:
            served = re.sub(r'<a href="[./]*workbench.html">Calculate</a>\n', "", client.get(name).text)
            assert served == (site / name).read_text(), name


def test_markdown_writes_one_edition(tmp_path):
    first = rulebook.docs(tmp_path / "wiki", format="markdown", as_of="2017-01-03")
    text = first.read_text()
    assert "specified_activity_charge" in text and "mla_charge" not in text and "not the latest edition" in text
    assert all((first.parent / name).is_file() for name in re.findall(r"\]\(([^):]+\.md)\)", text))
    assert all("no legal review" in path.read_text() for path in first.parent.glob("*.md"))


def test_markdown_leads_with_words_and_links_to_sources(tmp_path, rules):
    text = rulebook.docs(tmp_path / "wiki", format="markdown", rules=rules).read_text()
    shown = re.search(r"## [^\n]* Gap risk\n(.*?)<details>", text, re.DOTALL)[1]
    assert "exceeds 10% of" in shown and "_" not in shown and "](<https://" in shown
    levy = Page(MarkdownIt().render(text[text.index("## I.(B)(9)") :].partition("<details>")[0]))
    assert levy.addresses == ["https://example.org/a(1)"] and {"script", "b"}.isdisjoint(levy.tags)


def test_a_folder_that_we_did_not_write_is_left_alone(tmp_path):
    (tmp_path / "index.html").write_text("mine")
    with pytest.raises(rulebook.UsageError, match="did not write"):
        rulebook.docs(tmp_path)
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("index.html", "mine")]


def test_writing_again_replaces_only_our_own_files(tmp_path):
    write_folder(tmp_path, {"a.html": "old", "rules/b.html": "old"})
    (tmp_path / "notes.txt").write_text("mine")
    write_folder(tmp_path, {"a.html": "new"})
    left = {path.name: path.read_text() for path in tmp_path.rglob("*.*") if path.name != MARKER}
    assert left == {"a.html": "new", "notes.txt": "mine"}
    with pytest.raises(rulebook.UsageError, match=r"notes\.txt"):
        write_folder(tmp_path, {"notes.txt": "ours"})


def test_a_marker_cannot_reach_outside_its_folder(tmp_path):
    (tmp_path / "site").mkdir()
    (tmp_path / "precious").write_text("mine")
    (tmp_path / "site" / MARKER).write_text('{"format": 1, "files": ["../precious"]}')
    with pytest.raises(rulebook.UsageError):
        write_folder(tmp_path / "site", {})
    assert (tmp_path / "precious").exists()
