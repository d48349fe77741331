import os
import re
import shutil
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import pytest

from tests.rulebook.firm import firm, weekdays
from tests.shared_data import REPOSITORY

NEW_CHARGE = """\
format: 1
filing: "NEW/1 <b>"
title: A levy <script>alert(1)</script>
effective: 2026-03-02
url: https://example.org/a(1)
url_leads_to: the <b>levy</b> notice
add:
  zebra_levy:
    section: I.(B)(9)
    status: assumed
    sources: [{in: "NEW/1 <b>", at: "<script>alert(1)</script> [a](b)"}]
    public: true
    part_of: member_charges
    text: A levy on stripes <script>alert(1)</script>.
    formula: cents(zebra_rate * sum(b.volatility_charge for b in books))
  zebra_rate: {section_of: zebra_levy, status: assumed, text: Its rate., value: 1%}
"""


@pytest.fixture(scope="session")
def rules(tmp_path_factory):
    """The bundled rules, and one more charge from one more file."""
    folder = tmp_path_factory.mktemp("publishing") / "rules"
    shutil.copytree(REPOSITORY / "rules", folder)
    (folder / "amendments" / "new.yaml").write_text(NEW_CHARGE)
    return folder


def command(*arguments, seed):
    environment = os.environ | {"PYTHONHASHSEED": seed}
    line = [sys.executable, "-m", "rulebook", *map(str, arguments)]
    return subprocess.Popen(
        line, cwd=REPOSITORY, env=environment, stderr=subprocess.PIPE, stdout=subprocess.DEVNULL, text=True
    )


@pytest.fixture(scope="session")
def site(rules):
    with command("docs", rules.parent / "site", "--rules", rules, seed="1") as process:
        assert process.communicate()[1] == ""
    return rules.parent / "site"


@contextmanager
def serving(*options):
    """A real server on a free loopback port: its process and its address."""
    with command("serve", "--port", 0, *options, seed="2") as process:
        try:
            yield process, re.match(r"Open (http://127\.0\.0\.1:\d+)/", process.stderr.readline())[1]
        finally:
            process.terminate()


@pytest.fixture(scope="session")
def server(rules):
    """It makes only the pages that are opened, under another hash seed than the site's."""
    with serving("--rules", rules) as (_, address):
        yield address


@pytest.fixture(scope="module")
def browser():
    with pytest.importorskip("playwright.sync_api").sync_playwright() as playwright:
        found = (shutil.which(name) for name in ("chromium", "chromium-browser", "google-chrome"))
        executable = next(filter(None, found), playwright.chromium.executable_path)
        if not Path(executable).exists():
            (pytest.fail if os.environ.get("REQUIRE_BROWSER") else pytest.skip)("Chromium is not installed")
        # A graphics card in software, and a process for each page, would take most of the tests' time.
        flags = ["--disable-background-networking", "--disable-gpu", "--disable-site-isolation-trials"]
        yield playwright.chromium.launch(executable_path=executable, args=flags)


@pytest.fixture
def week():
    """Days under one edition, outside any go-live window, and with no holiday."""
    return weekdays("2024-06-03", "2024-06-10")


@pytest.fixture
def three_members(week):
    return firm(week, ("Alder", "Birch", "Cedar"))
