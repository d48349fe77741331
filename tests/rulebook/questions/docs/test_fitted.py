"""What an overlay has fitted is called fitted, and never passes for the authority's word."""

import re

import pytest

import rulebook
from rulebook._questions._common.options import open_rulebook
from rulebook._questions.docs.pages import site_files
from tests.rulebook.pages import Page

BASELINE = """
filing: start
title: Start
effective: 2020-01-01
add:
  rate: {value: 5%, status: stated}
  fees: {values: {small: $1, large: $2}, status: stated}
  bill: {formula: fees.small + fees.large * rate, public: true}
"""
LATER = "filing: later\ntitle: Later\neffective: 2021-01-01\namend:\n  rate: {value: 6%, status: stated}\n"
FIT = """
filing: fit
title: Fit
go_live:
  later: {date: 2021-02-01, status: fitted, basis: Ten bills}
amend:
  rate: {value: 7%, status: fitted, fitted_to: later, basis: Ten bills}
  fees: {values: {small: $3}, status: fitted, fitted_to: start, basis: Ten bills}
"""


@pytest.fixture
def options(tmp_path):
    files = {
        "rules/rulebook.yaml": "format: 1\ntitle: Fees\nsubject: boat\nstatement: {total: bill, lines: [bill]}\n",
        "rules/inputs.yaml": "inputs: {}\n",
        "rules/baseline.yaml": BASELINE,
        "rules/amendments/later.yaml": LATER,
        "fit.yaml": FIT,
    }
    (tmp_path / "rules/amendments").mkdir(parents=True)
    for name, text in files.items():
        (tmp_path / name).write_text(text, encoding="utf-8")
    return {"rules": tmp_path / "rules", "overlay": [tmp_path / "fit.yaml"]}


def test_the_site(options):
    site = site_files(open_rulebook(options))
    register = Page(site["assumptions.html"]).text
    assert re.search(r"Fitted values.*Fees.*Fitted only for small; the other entries are stated.*7%", register, re.S)
    assert re.findall(r'class="step ([^"]*)"', site["rules/rate.html"]) == ["stated", "assumed fitted"]
    assert '<span class="dashed">Fitted</span>' in site["rules/rate.html"]
    assert '<circle class="assumed fitted"' in site["index.html"]
    assert "An overlay has fitted it" in site["index.html"] and "assume or fitted" in site["index.html"]


def test_a_diff(options):
    assert "Effective 2021-02-01, a date fitted to statements." in rulebook.diff("later", **options).to_text()
    assert {change.name: change.words_after for change in rulebook.diff("fit", **options).changes} == {
        "rate": "7%, fitted to statements",
        "fees": "Fitted only for small; the other entries are stated. Small: $3; large: $2",
    }
