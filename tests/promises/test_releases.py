"""What was written against a release keeps working, and what was stored with it still opens.

Each folder beside this file was written by the release that it is named for, and is never edited.
"""

import shutil
import subprocess
import sys
from decimal import Decimal
from pathlib import Path

import pytest

import rulebook

HERE = Path(__file__).parent


@pytest.fixture
def stored(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(HERE / "0.1.0", tmp_path / "stored"))


def test_nothing_public_has_gone_and_nothing_old_requires_more():
    printed = subprocess.run([sys.executable, HERE / "surface.py"], capture_output=True, text=True)
    assert printed.returncode == 0, printed.stderr
    now = set(printed.stdout.splitlines())
    for path in HERE.glob("*/surface.txt"):
        released = set(path.read_text().splitlines())
        assert sorted(fact for fact in released - now if " requires " not in fact) == []
        assert sorted(fact for fact in now - released if fact.partition(" requires ")[0] in released) == []


def test_a_rule_folder_an_overlay_and_an_input_open(stored):
    assert rulebook.check(rules="stables", overlay="overlay.yaml").ok
    # 10 stone x 1.5 portions x $2.50, and 2 scorches x $5.
    assert rulebook.evaluate("input", "2003-06-01", rules="stables", overlay="overlay.yaml").total == Decimal("47.50")


def test_a_case_file_opens(stored):
    results = rulebook.run_cases(rules="stables")
    assert (results.passed, results.failed) == (4, 0)


def test_a_receipt_is_repeated(stored):
    found = rulebook.verify("receipt.json")
    assert (found.results_agree, {each.kind for each in found.differences}) == (True, {"versions"})
    assert "Repeated with other versions" in found.to_text()


def test_a_generated_site_is_known_for_ours_and_written_again(stored):
    Path("wiki/index.md").write_text("stale")
    assert "Dragon Stables" in rulebook.docs("wiki", format="markdown", rules="stables").read_text()
