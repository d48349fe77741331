"""The pages in real headless Chromium. Every test also fails on a console error, a dialog or an outside request."""

import openpyxl
import pytest

from tests.rulebook.pages import HOSTILE, hostile_tables

expect = pytest.importorskip("playwright.sync_api").expect
expect.set_options(timeout=30_000)
pytestmark = pytest.mark.xdist_group("publishing")


@pytest.fixture
def page(browser, site, server):
    trouble = []
    context = browser.new_context()
    page = context.new_page()

    def check_request(route):
        inside = route.request.url.startswith((server, site.as_uri(), "data:", "blob:"))
        trouble.extend([] if inside else [route.request.url])
        route.continue_() if inside else route.abort()

    context.route("**/*", check_request)
    page.on("console", lambda message: message.type == "error" and trouble.append(message.text))
    page.on("pageerror", trouble.append)
    page.on("dialog", lambda dialog: (trouble.append(dialog.message), dialog.dismiss()))
    yield page
    context.close()
    assert trouble == []


def upload(page, server, tables):
    page.goto(server)
    page.locator("#files").set_input_files(
        [{"name": n, "mimeType": "text/csv", "buffer": t.encode()} for n, t in tables.items()]
    )


def test_changing_the_date_opens_that_edition_and_gives_its_doubts(page, site):
    page.goto((site / "index.html").as_uri())
    page.get_by_label("Read the procedure as of").fill("2023-09-01")
    page.get_by_role("button", name="Show").click()
    expect(page.locator("#concentration_threshold .formula")).to_have_text("5%")
    expect(page.locator("#date-notice")).to_contain_text("SR-NSCC-2022-015")
    page.get_by_label("As of").fill("2023-11-02")
    page.get_by_label("As of").press("Enter")
    expect(page.locator("#concentration_threshold .formula")).to_have_text("10%")
    page.get_by_label("As of").fill("2015-01-02")
    page.get_by_label("As of").press("Enter")
    expect(page.locator("#date-notice")).to_contain_text("before the rulebook's baseline")


def test_searching_and_following_a_dependency_by_keyboard(page, site):
    page.goto((site / "rules/mrd.html").as_uri())
    page.get_by_label("Search the rulebook").fill("gap risk")
    page.keyboard.press("Enter")
    page.locator("#results a").first.press("Enter")
    expect(page.locator("h1")).to_have_text("Gap risk")
    page.locator('.diagram a[data-name="var_charge"]').press("Enter")
    expect(page.locator("h1")).to_have_text("VaR charge")
    page.locator("math a", has_text="margin_floor").click()
    expect(page.locator("h1")).to_have_text("Margin floor")


def test_any_two_editions_can_be_compared(page, site):
    page.goto((site / "compare.html").as_uri())
    page.get_by_label("From").fill("2021-09-27")
    page.get_by_label("To", exact=True).fill("2019-01-02")
    page.get_by_role("button", name="Compare").click()
    change = page.locator(".branch", has=page.get_by_role("link", name="concentration_threshold", exact=True))
    expect(change.locator("dd.code del")).to_have_text("30%")
    expect(change.locator("dd.code ins")).to_have_text("5%")


def test_uploading_an_input_opening_its_derivation_and_downloading(page, server):
    upload(page, server, hostile_tables())
    page.get_by_role("button", name="Statement").click()
    # 10% of two positions of $10,000.
    expect(page.get_by_role("row", name="Haircut charge")).to_contain_text("2,000.00")
    page.get_by_role("button", name="Derivation").click()
    for name in ("book_charges", "volatility_charge", "haircut_charge"):
        step = page.locator("summary:visible", has_text=name).first
        assert not step.evaluate("summary => summary.parentElement.open")
        step.click()
    for name in HOSTILE:
        expect(page.locator("dd:visible", has_text=f"position {name} $1,000.00")).to_have_count(1)
    with page.expect_download() as download:
        page.get_by_role("button", name="Workbook").click()
    with open(download.value.path(), "rb") as file:
        cells = [cell for sheet in openpyxl.load_workbook(file) for row in sheet.iter_rows() for cell in row]
    assert any(HOSTILE[1] in str(cell.value) for cell in cells) and all(cell.data_type != "f" for cell in cells)


def test_a_bad_upload_shows_its_message_and_the_page_carries_on(page, server):
    upload(page, server, {"positions.csv": "security,quantity,price\nAAA,<b>many</b>,1\n"})
    page.get_by_role("button", name="Statement").click()
    expect(page.get_by_role("alert")).to_contain_text("positions.csv line 2 (AAA), column `quantity`: '<b>many</b>'")
    page.get_by_role("button", name="Remove positions.csv").click()
    page.get_by_role("button", name="Impact").click()
    page.get_by_label("The rules to start from").fill("2023-06-01")
    page.get_by_label("The rules to start from").press("Enter")
    expect(page.locator("#result")).to_contain_text("From the rules of 2023-06-01")
    expect(page.locator(".bars")).to_contain_text("SR-NSCC-2022-015")
    expect(page.get_by_role("alert")).to_be_hidden()


def test_a_question_asks_for_its_own_fields(page, server):
    page.goto(server)
    page.get_by_role("button", name="Reconcile").click()
    expect(page.get_by_role("status")).to_contain_text("Fill in “Statement” first.")
    theirs = {"name": "theirs.csv", "mimeType": "text/csv", "buffer": b"line,amount\nHaircut charge,1\n"}
    page.get_by_label("A table of line and amount").set_input_files(theirs)
    page.get_by_role("button", name="Work it out").click()
    expect(page.locator("#result")).to_contain_text("The difference starts at Haircut charge")


def test_an_answer_goes_when_a_choice_changes(page, server):
    page.goto(server)
    page.get_by_role("button", name="Intraday").click()
    expect(page.locator("svg.course")).to_have_count(2)
    page.get_by_label("The business day").fill("2024-01-02")
    expect(page.locator("#result")).to_be_empty()


def test_no_page_is_wider_than_a_phone(page, site, server):
    page.set_viewport_size({"width": 375, "height": 700})
    names = ["index", "assumptions", "inputs", "compare", "rules/mla_charge", "filings/SR-NSCC-2022-015"]
    addresses = [(site / f"{name}.html").as_uri() for name in (*names, "editions/2025-12-15", "graphs/2025-12-15")]
    for address in (*addresses, server):
        page.goto(address)
        assert page.evaluate("document.documentElement.scrollWidth") <= 375, address
