"""The pages in real headless Chromium. Every test also fails on a console error, a dialog or an outside request."""

import re

import pytest
from axe_playwright_python.sync_playwright import Axe

expect = pytest.importorskip("playwright.sync_api").expect
expect.set_options(timeout=30_000)
pytestmark = [pytest.mark.long, pytest.mark.xdist_group("publishing")]

# One page of each kind.
KINDS = (
    *("index.html", "assumptions.html", "inputs.html", "compare.html", "search.html?q=gap", "rules/gap_risk.html"),
    *("filings/SR-NSCC-2022-015.html", "editions/2025-12-15.html", "graphs/2025-12-15.html"),
)
# The rest of a long page is more of the same, and would take axe-core many seconds.
REPEATS = "section:nth-of-type(n + 5), .contents li:nth-child(n + 5), tbody tr:nth-child(n + 6)"


@pytest.fixture(scope="module")
def window(browser, site):
    """The site keeps nothing but what is in its address, so one window serves every test."""
    trouble, page = [], browser.new_context(offline=True).new_page()
    page.on("request", lambda each: each.url.startswith((site.as_uri(), "data:", "blob:")) or trouble.append(each.url))
    page.on("console", lambda message: message.type == "error" and trouble.append(message.text))
    page.on("pageerror", trouble.append)
    page.on("dialog", lambda dialog: (trouble.append(dialog.message), dialog.dismiss()))
    return page, trouble


@pytest.fixture
def page(window):
    page, trouble = window
    trouble.clear()
    yield page
    assert trouble == []


def visit(page, site, address):
    page.goto(f"{site.as_uri()}/{address}")


def read_as_of(page, day):
    page.get_by_label("as of").fill(day)
    page.get_by_label("as of").press("Enter")


def test_changing_the_date_opens_that_edition_and_gives_its_doubts(page, site):
    visit(page, site, "index.html")
    read_as_of(page, "2023-09-01")
    expect(page.locator("#concentration_threshold .in-words")).to_have_text("5%")
    expect(page.locator("#date-notice")).to_contain_text("SR-NSCC-2022-015")
    read_as_of(page, "2023-11-02")
    expect(page.locator("#concentration_threshold .in-words")).to_have_text("10%")
    read_as_of(page, "2015-01-02")
    expect(page.locator("#date-notice")).to_contain_text("before the rulebook's baseline")
    page.go_back()
    expect(page.get_by_label("as of")).to_have_value("2023-09-01")


def test_the_readers_date_survives_links_search_and_back(page, site):
    visit(page, site, "editions/2021-02-01.html?date=2021-06-01")
    page.locator("#gap_risk h2 a").click()
    expect(page.locator(".in-words:visible")).to_contain_text("exceeds 30% of")
    expect(page.locator(".notice:visible").first).to_contain_text("not the latest version")
    for name in ("Assumptions", "Timeline", "Dependencies"):
        page.get_by_role("navigation", name="Site").get_by_role("link", name=name).click()
    expect(page).to_have_url(f"{site.as_uri()}/graphs/2021-02-01.html?date=2021-06-01")
    page.get_by_label("Search the rulebook").fill("gap")
    page.keyboard.press("Enter")
    expect(page.locator("#results a").first).to_contain_text("Gap")
    page.locator("#query").fill("concentration threshold")
    page.locator("#results a").first.click()
    expect(page.locator(".in-words:visible")).to_have_text("30%")
    page.get_by_role("link", name="Read the latest version").click()
    expect(page.locator(".in-words:visible")).to_have_text("10%")
    page.go_back()
    page.go_back()
    expect(page.locator("#results li").first).to_contain_text("30%")


def test_a_rule_says_when_it_was_not_in_force(page, site):
    for address, words in {
        "mla_charge.html?date=2019-01-02": "not in force on 2019-01-02. SR-NSCC-2020-016 brings it in on 2020-10-28",
        "illiquid_charge.html?date=2021-02-01": "not in force on 2021-02-01. SR-NSCC-2020-003 repealed it",
        "illiquid_charge.html?date=2021-01-31": "This rule has since ended",
        "gap_risk.html?date=2021-02-30": "2021-02-30 is not a date",
    }.items():
        visit(page, site, f"rules/{address}")
        expect(page.locator(".notice:visible").first).to_contain_text(words)
        expect(page.locator("h1:visible")).to_have_count(1)


def test_addresses_without_a_date_still_open(page, site):
    visit(page, site, "rules/concentration_threshold.html")
    expect(page.locator(".in-words:visible")).to_have_text("10%")
    visit(page, site, "editions/2021-09-27.html#netted_holdings")
    expect(page.locator("#netted_holdings")).to_be_in_viewport()
    page.locator("#concentration_threshold h3 a").click()
    expect(page.locator(".in-words:visible")).to_have_text("5%")


def test_searching_and_following_a_dependency_by_keyboard(page, site):
    visit(page, site, "rules/mrd.html")
    page.get_by_label("Search the rulebook").fill("gap risk")
    page.keyboard.press("Enter")
    page.locator("#results a").first.press("Enter")
    expect(page.locator("h1:visible")).to_have_text("Gap risk")
    page.locator('.diagram:visible a[data-name="var_charge"]').press("Enter")
    expect(page.locator("h1:visible")).to_have_text("VaR charge")
    page.locator("summary:visible", has_text="Name and formula").press("Enter")
    expect(page.locator("math:visible")).to_contain_text("margin_floor")
    page.locator(".uses a:visible", has_text="Margin floor").click()
    expect(page.locator("h1:visible")).to_have_text("Margin floor")


def test_search_knows_other_names(page, site):
    visit(page, site, "search.html")
    for words, names in {
        "ECP": "excess_capital_premium",
        "crrm": "(watch_list_deposit|family_issued_rate)",
        "FIS": "family_issued_charge",
        "clearing fund": "required_fund_deposit",
    }.items():
        page.locator("#query").fill(words)
        expect(page.locator("#results a").first).to_have_attribute("href", re.compile(f"rules/{names}.html"))


def test_compare_opens_on_what_matters_most(page, site):
    visit(page, site, "compare.html")
    page.get_by_label("From").fill("2021-09-27")
    page.get_by_label("To", exact=True).fill("2019-01-02")
    page.get_by_role("button", name="Compare").click()
    expect(page.locator(".group").first.locator('a[href^="rules/mla_charge.html"]').first).to_be_visible()
    expect(page.locator('.group a[href^="rules/mla_run.html"]').first).to_be_hidden()
    change = page.locator(".branch", has=page.locator('a[href="rules/concentration_threshold.html?date=2021-09-27"]'))
    expect(change.locator("del").first).to_contain_text("30%")
    expect(change.locator("ins").first).to_contain_text("5%")


def violations(page):
    """axe-core would read the stylesheet again, which a page on disk may not do."""
    found = Axe().run(page, options={"preload": 0, "resultTypes": ["violations"]}).response["violations"]
    return [(each["id"], len(each["nodes"]), each["nodes"][0]["html"]) for each in found]


def require_fits_a_phone(page):
    page.set_viewport_size({"width": 375, "height": 700})
    assert page.evaluate("document.documentElement.scrollWidth") <= 375
    assert page.locator(".formula").evaluate_all("all => all.every(each => each.scrollWidth <= each.clientWidth)")


@pytest.mark.parametrize("address", KINDS)
def test_each_kind_of_page_keeps_the_date_fits_a_phone_and_passes_axe(page, site, address):
    visit(page, site, f"{address}{'&' if '?' in address else '?'}date=2025-12-16")
    links = page.locator("a[href]").evaluate_all("links => links.map(link => link.getAttribute('href'))")
    assert [each for each in links if not each.startswith(("#", "https:")) and "date=" not in each] == []
    page.locator("details").evaluate_all("folds => folds.forEach(each => each.open = true)")
    require_fits_a_phone(page)
    page.set_viewport_size({"width": 1280, "height": 720})
    page.locator(REPEATS).evaluate_all("parts => parts.forEach(each => each.remove())")
    assert violations(page) == []
