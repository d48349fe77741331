import json
import re
from urllib.parse import urldefrag

import pytest

import rulebook
from rulebook._questions.docs.folder import MARKER, write_folder
from tests.rulebook.pages import Page

pytestmark = pytest.mark.xdist_group("publishing")


@pytest.fixture(scope="module")
def pages(site):
    return {path: Page(path.read_text()) for path in site.rglob("*.html")}


def test_no_link_is_broken_and_none_leaves_the_site(site, pages):
    scripts = "".join((site / "static" / name).read_text() for name in ("index.js", "changes.js"))
    in_scripts = re.findall(r'(?:"address":"|href=\\")([^"\\]+)', scripts)
    links = {(path.parent, path.name, address) for path, page in pages.items() for address in page.addresses}
    links |= {(site, "search.html", address) for address in in_scripts}
    assert len(in_scripts) > 300 and len(links) > 5000
    for folder, own, address in links - {link for link in links if link[2] == "data:,"}:
        name, fragment = urldefrag(address)
        target = (folder / (name or own)).resolve()
        assert target.is_file() and target.is_relative_to(site), (folder / own, address)
        assert not fragment or fragment in pages[target].ids, (folder / own, address)


def test_a_rule_added_by_yaml_alone_appears_everywhere(site, pages):
    filing = next((site / "filings").glob("NEW*"))
    names = ["editions/2026-03-02.html", "graphs/2026-03-02.html", "rules/zebra_levy.html", "rules/member_charges.html"]
    for path in (filing, *(site / name for name in (*names, "assumptions.html"))):
        assert "zebra_levy" in pages[path].text, path
    assert all("zebra_levy" in (site / "static" / name).read_text() for name in ("index.js", "changes.js"))
    assert "NEW/1 <b>" in pages[site / "index.html"].text
    assert "zebra_levy" not in pages[site / "editions/2025-12-15.html"].text


def test_a_rule_files_words_stay_text(site, pages):
    assert "<script>alert(1)</script>" in pages[site / "rules/zebra_levy.html"].text
    assert not [path for path in pages if "<script>alert" in path.read_text()]


def test_a_rules_page_has_all_its_parts(site, pages):
    page = pages[site / "rules/gap_risk.html"]
    for words in ("gap_haircut_first >= 5%", "SR-NSCC-2017-020", "var_charge", "Worked examples", "formula: |"):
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


def test_the_same_rules_give_the_same_bytes(site, server):
    """The server built its pages in another process, and adds only one item to the menu."""
    import httpx

    with httpx.Client(base_url=server, trust_env=False) as client:
        for name in json.loads((site / MARKER).read_text())["files"]:
            served = re.sub(r'<a href="[./]*workbench.html">Calculate</a>\n', "", client.get(name).text)
            assert served == (site / name).read_text(), name


def test_markdown_writes_one_edition(tmp_path):
    first = rulebook.docs(tmp_path / "wiki", format="markdown", as_of="2017-01-03")
    text = first.read_text()
    assert "specified_activity_charge" in text and "mla_charge" not in text
    assert all((first.parent / name).is_file() for name in re.findall(r"\]\(([^)]+\.md)\)", text))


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
