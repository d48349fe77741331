"""The page in Chromium, by clicks and keys alone. Each test also fails on a console error or an outside request.

Every book here is of bonds, whose haircut is 2% of their value.
"""

import re
from pathlib import Path

import openpyxl
import pytest
from axe_playwright_python.sync_playwright import Axe

import rulebook
from tests.rulebook.conftest import serving
from tests.rulebook.firm import weekdays
from tests.rulebook.pages import HOSTILE, hostile_tables

expect = pytest.importorskip("playwright.sync_api").expect
expect.set_options(timeout=60_000)
pytestmark = [pytest.mark.long, pytest.mark.xdist_group("journeys")]

HEADINGS = "security,quantity,price,asset_class\n"
MESSY = """\
Alder Securities
Holdings as of,"Dec 15, 2025"

CUSIP,Symbol,Face,Price,Asset Class
00001,BONDA,"60,000,000",100,corporate_bond
00002,BONDB,"40,000,000",100,corporate_bond
00003,USD,"5,000",1,Cash
"""


@pytest.fixture(scope="module")
def served():
    """On the bundled rules, which a worker loads only once."""
    with serving() as process_and_address:
        yield process_and_address


class Officer:
    def __init__(self, page):
        self.page, self.tab = page, page.locator(".tab:visible")
        self.headline, self.error = self.tab.locator(".headline"), self.tab.get_by_role("alert")

    def press(self, name):
        self.page.get_by_role("button", name=name).click()

    def go(self, name):
        link = self.page.get_by_role("navigation", name="Questions").get_by_role("link", name=name)
        link.press("Enter")
        expect(link).to_have_attribute("aria-current", "page")

    def choose(self, files, zone=None):
        with self.page.expect_file_chooser() as chooser:
            (zone or self.page.locator("#drop")).click()
        chooser.value.set_files([{"name": n, "mimeType": "text/plain", "buffer": t.encode()} for n, t in files.items()])

    def download(self, name, from_menu=True):
        if from_menu:
            self.tab.locator(".menu summary").click()
        with self.page.expect_download() as download:
            self.press(name)
        return Path(download.value.path())

    def require_sound(self):
        """It fits a phone, and axe-core finds nothing. The later rows of a table would only take it longer."""
        assert not re.search(r"(?<![\w-])--[a-z]", self.page.inner_text("body"))
        for width in (375, 1280):
            self.page.set_viewport_size({"width": width, "height": 720})
            assert self.page.evaluate("document.documentElement.scrollWidth") <= width
        context = {"exclude": ["tbody tr:nth-child(n + 4)"]}
        found = Axe().run(self.page, context, {"resultTypes": ["violations"]}).response["violations"]
        assert [(each["id"], each["nodes"][0]["html"]) for each in found] == []


@pytest.fixture(scope="module")
def window(browser, served):
    trouble, page = [], browser.new_context().new_page()
    page.on("request", lambda each: each.url.startswith((served[1], "data:", "blob:")) or trouble.append(each.url))
    page.on("console", lambda message: message.type == "error" and trouble.append(message.text))
    page.on("pageerror", trouble.append)
    page.on("dialog", lambda dialog: (trouble.append(dialog.message), dialog.dismiss()))
    return page, trouble


@pytest.fixture
def officer(window, served):
    page, trouble = window
    trouble.clear()
    page.goto(f"{served[1]}/workbench.html#verify")
    yield Officer(page)
    page.goto("about:blank")
    wipe = {"origin": served[1], "storageTypes": "indexeddb"}
    page.context.new_cdp_session(page).send("Storage.clearDataForOrigin", wipe)
    assert trouble == []


def test_from_a_messy_export_to_a_downloaded_report(officer):
    page, tab = officer.page, officer.tab
    officer.choose({"export.csv": MESSY})
    expect(page.get_by_label("Which table is export.csv")).to_have_value("positions")
    officer.press("Read security from “Symbol”")
    tab.get_by_label("Read Face in positions as").select_option(label="quantity")
    expect(page.get_by_role("button", name="Leave out rows whose Asset Class is “Cash”")).to_be_visible()
    officer.require_sound()
    officer.press("Leave out rows whose Asset Class is “Cash”")
    officer.press("Multiply positions.price by 0.01")
    expect(tab).to_contain_text("long $100,000,000.00")
    expect(page.get_by_label("Day", exact=True)).to_have_value("2025-12-15")
    officer.press("Go on to the statement")
    expect(officer.headline).to_contain_text("$2,000,000.00")

    tab.get_by_role("button", name="Haircut charge").press("Enter")
    expect(tab.locator(".beneath")).to_contain_text("BONDA")
    officer.require_sound()
    tab.get_by_role("row", name="Haircut charge").first.get_by_role("link").click()
    expect(page).to_have_url(re.compile(r"rules/haircut_charge\.html\?date=2025-12-15"))
    page.go_back()
    page.reload()
    expect(officer.headline).to_contain_text("$2,000,000.00")

    assert "The Required Fund Deposit is $2,000,000.00" in officer.download("Page to print").read_text()
    archive = officer.download("Archive for an auditor")
    assert rulebook.verify(archive).ok
    profile = officer.download("Download as a profile", from_menu=False).read_text()
    officer.press("Clear everything")
    expect(tab).to_contain_text("This is the sample")
    # The next morning's export has another name, and the profile does the rest.
    officer.choose({"next.csv": MESSY.replace("60,", "70,").replace("Dec 15", "Dec 16"), "profile.yaml": profile})
    officer.press("Go on to the statement")
    expect(officer.headline).to_contain_text("$2,200,000.00")
    expect(tab).to_contain_text("on 2025-12-16")


def test_from_two_days_to_the_position_that_caused_the_move(officer):
    tab, bonds = officer.tab, "BONDA,60000000,1,corporate_bond\nBONDB,{},1,corporate_bond\n"
    officer.go("Move since")
    officer.choose({"held 2025-12-12.csv": HEADINGS + bonds.format(40_000_000)}, tab.locator(".drop"))
    expect(tab.get_by_label("From", exact=True)).to_have_value("2025-12-12")
    expect(tab.get_by_label("To", exact=True)).to_have_value("2025-12-15")
    officer.press("Work it out")
    expect(officer.error).to_contain_text("The sample is made up")
    # The closes end on the day in the name, so each file is for the next business day.
    closes = "date,BONDA\n2025-12-12,1\n2025-12-15,1\n"
    officer.choose({"held 2025-12-15.csv": HEADINGS + bonds.format(90_000_000), "prices.csv": closes})
    expect(officer.headline).to_contain_text("Every table can be read")
    officer.go("Move since")
    expect(tab.get_by_label("From", exact=True)).to_have_value("2025-12-15")
    expect(tab.get_by_label("To", exact=True)).to_have_value("2025-12-16")
    expect(tab).to_contain_text("The earlier day is also worked out with prices.csv")
    officer.press("Work it out")
    expect(officer.headline).to_contain_text("from $2,000,000.00 to $3,000,000.00")
    expect(tab.get_by_role("row", name="BONDB")).to_contain_text("+1,000,000.00")
    officer.require_sound()
    officer.go("Drivers")
    tab.get_by_role("button", name="BONDB").first.click()
    expect(officer.headline).to_contain_text("from $3,000,000.00 to $1,200,000.00")
    officer.require_sound()
    officer.page.go_back()
    officer.page.go_back()
    expect(officer.headline).to_contain_text("from $2,000,000.00 to $3,000,000.00")


def test_what_was_there_for_other_positions_is_named_until_it_is_settled(officer):
    tab = officer.tab
    starter = "member,credit_rating,excess_net_capital,net_capital\nAlder,3,20000000,25000000\n"
    officer.choose({"a 2025-12-15.csv": HEADINGS + "BOND,100000000,100,corporate_bond\n", "member.csv": starter})
    officer.press("Multiply positions.price by 0.01")
    expect(tab).to_contain_text("long $100,000,000.00")
    officer.choose({"b 2025-12-16.csv": HEADINGS + "BOND,200000000,1,corporate_bond\n"})
    expect(tab).to_contain_text("long $2,000,000.00")
    officer.go("Statement")
    expect(tab).to_contain_text("member.csv still has 1 made-up row")
    expect(tab).to_contain_text(re.compile("here before b 2025-12-16.csv.*Multiply positions.price.*; member.csv"))
    officer.press("Remove them")
    expect(officer.headline).to_contain_text("is $4,000,000.00")
    tab.locator(".menu summary").press("Tab")
    expect(tab.locator(".menu summary")).not_to_be_focused()
    officer.press("Use it as “Earlier”")
    officer.go("Move since")
    expect(tab.get_by_label("From", exact=True)).to_have_value("2025-12-15")


def test_a_reload_never_mixes_two_windows_and_clearing_clears_both(officer):
    other = Officer(officer.page.context.new_page())
    other.page.goto(officer.page.url)
    for each, size in ((officer, 100), (other, 200)):
        each.choose({f"{size} 2025-12-15.csv": f"{HEADINGS}BOND,{size}000000,1,corporate_bond\n"})
        expect(each.tab).to_contain_text(f"long ${size},000,000.00")
    officer.page.get_by_label("Day", exact=True).fill("2025-12-16")
    expect(officer.tab).to_contain_text("the day is 2025-12-16")
    # The answer comes only once the change is stored.
    expect(officer.tab).to_contain_text("long $100,000,000.00")
    officer.page.reload()
    expect(officer.tab).to_contain_text("long $100,000,000.00")
    officer.press("Clear everything")
    expect(other.tab).to_contain_text("This is the sample")
    other.page.close()


def test_from_statements_to_a_fitted_overlay_in_use(officer):
    tab, sizes = officer.tab, {day: 50 + n for n, day in enumerate(weekdays("2024-06-03", "2024-06-18"))}
    held = "".join(f"{day},BOND,{size}000000,1,corporate_bond\n" for day, size in sizes.items())
    # They charge 3%.
    theirs = "".join(f"{day},{size * 30_000},{size * 30_000}\n" for day, size in sizes.items())
    officer.choose({"positions.csv": f"date,{HEADINGS}{held}"})
    officer.go("Reconcile")
    officer.choose({"theirs.csv": f"date,Haircut charge,Total\n{theirs}"}, tab.locator(".drop"))
    tab.get_by_label("Only the chosen day").uncheck()
    officer.press("Work it out")
    expect(officer.headline).to_contain_text("The difference starts at Haircut charge")
    officer.go("Calibrate")
    officer.press("Work it out")
    expect(tab.get_by_role("row", name=re.compile("bond", re.I)).first).to_contain_text("3%")
    officer.require_sound()
    officer.press("Use the overlay")
    # 3% of the last day's $61 million.
    expect(officer.headline).to_contain_text("$1,830,000.00")
    expect(tab).to_contain_text("Fitted to statements")
    officer.press("Remove fitted")
    expect(officer.headline).to_contain_text("$1,220,000.00")


def test_an_assumed_value_is_tried_within_its_bounds_and_kept(officer):
    officer.choose({"held 2025-12-15.csv": HEADINGS + "BOND,100000000,1,corporate_bond\n"})
    expect(officer.headline).to_contain_text("Every table can be read")
    officer.go("Assumed values")
    box = officer.tab.get_by_label(re.compile("^Try .*bond", re.I)).first
    for value, place, words in (("1%", officer.error, "within"), ("5%", officer.headline, "to $5,000,000.00")):
        box.fill(value)
        box.press("Enter")
        expect(place).to_contain_text(words)
    officer.require_sound()
    officer.press("Keep these values")
    expect(officer.headline).to_contain_text("is $5,000,000.00")
    # An answer never stands beside a day that it was not worked out for.
    officer.page.get_by_label("Day", exact=True).fill("2025-12-12")
    expect(officer.tab).not_to_contain_text("on 2025-12-15")
    expect(officer.page.locator("#notices")).to_contain_text("Your files seem to be for 2025-12-15")


def test_a_question_asked_while_the_files_are_being_read_is_answered(officer):
    page, held = officer.page, []
    expect(page.get_by_label("Day", exact=True)).to_have_value("2025-12-15")
    page.wait_for_load_state("networkidle")
    page.route("**/page/survey*", lambda route: held.append(route))
    page.reload()
    officer.go("What if")
    officer.tab.get_by_label("Move every price").fill("-10%")
    officer.press("Work it out")
    for _ in range(600):
        page.wait_for_timeout(100 * (not held))
    held[0].continue_()
    page.unroute("**/page/survey*")
    expect(officer.headline).to_contain_text("goes from $5,021,426.07")


def test_what_a_file_says_stays_text(officer):
    officer.choose({"positions.csv": hostile_tables()["positions.csv"], f"<img src=x> {HOSTILE[1]}.csv": "a\n1\n"})
    expect(officer.page.locator("#notices")).to_contain_text("Not used: <img src=x>")
    officer.go("Drivers")
    expect(officer.error).to_contain_text("Choose the day")
    officer.page.get_by_label("Day", exact=True).fill("2025-12-15")
    expect(officer.tab.get_by_role("button", name=HOSTILE[0]).first).to_be_visible()
    with officer.download("Workbook").open("rb") as file:
        cells = [cell for sheet in openpyxl.load_workbook(file) for row in sheet.iter_rows() for cell in row]
    assert any(HOSTILE[1] in str(cell.value) for cell in cells) and all(cell.data_type != "f" for cell in cells)


@pytest.mark.skipif(not Path("/proc/self/task").exists(), reason="It finds the workers through /proc.")
def test_long_work_shows_progress_blocks_nothing_and_stops_when_cancelled(officer, served):
    def workers():
        return {
            pid for each in Path(f"/proc/{served[0].pid}/task").glob("*/children") for pid in each.read_text().split()
        }

    officer.go("Replay")
    expect(officer.tab.get_by_label("To", exact=True)).to_have_value("2025-12-15")
    officer.tab.get_by_label("From", exact=True).fill("2017-06-01")
    officer.press("Work it out")
    expect(officer.tab.get_by_role("status")).to_contain_text(re.compile(r"Replaying: [\d,]+ of"))
    officer.go("Statement")
    expect(officer.headline).to_contain_text("The Required Fund Deposit is")
    officer.go("Replay")
    before = workers()
    officer.press("Cancel")
    expect(officer.tab).to_contain_text("Cancelled")
    for _ in range(300):
        officer.page.wait_for_timeout(100 * (before <= workers()))
    assert len(before - workers()) == 1
