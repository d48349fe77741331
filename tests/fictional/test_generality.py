"""The engine runs a rulebook about dragons, and the language knows nothing of clearing."""

import ast
import re
from decimal import Decimal

import pytest

import rulebook
from tests.shared_data import REPOSITORY

STABLES = REPOSITORY / "tests" / "fictional" / "stables"
CLEARING = re.compile(r"\b(nscc|margin|haircut|deposit|intraday|securit(y|ies)|cns|sft|mla|mrd|etf|filing|dtcc)s?\b")


def test_it_has_no_faults_and_passes_its_cases():
    assert rulebook.check(rules=STABLES).problems == ()
    results = rulebook.run_cases(rules=STABLES)
    assert (results.passed, results.failures) == (4, ())


def test_its_statement_is_in_its_own_words():
    statement = rulebook.evaluate("sample", "2003-06-01", rules=STABLES)
    # Feed is $3 x (100 + 40 x 1.5 + 10), and there are three scorches at $5.
    assert {line.name: line.amount for line in statement.lines} == {"feed": 510, "fireproofing": 15, "repairs": 25}
    assert statement.lines[0].by_book == {"east": 480, "west": 30}
    assert statement.total == Decimal("550.00")
    assert not CLEARING.search(statement.to_text().lower())


def test_it_has_no_report_that_it_does_not_lay_out():
    with pytest.raises(rulebook.UsageError, match="no `intraday` report"):
        rulebook.intraday("sample", "2003-06-01", rules=STABLES)


def language_files():
    files = [path for path in (REPOSITORY / "interpreter").rglob("*") if path.suffix in (".py", ".lark")]
    assert files
    return {path.relative_to(REPOSITORY): path.read_text(encoding="utf-8") for path in files}


def test_the_language_has_no_word_of_clearing():
    found = {path: CLEARING.findall(text.lower().replace("_", " ")) for path, text in language_files().items()}
    assert {path: words for path, words in found.items() if words} == {}


def test_the_language_imports_neither_the_rulebook_nor_the_terminal():
    imported = set()
    for text in (text for path, text in language_files().items() if path.suffix == ".py"):
        for node in ast.walk(ast.parse(text)):
            if isinstance(node, ast.Import):
                imported.update(alias.name for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                imported.add(node.module)
    packages = {name.partition(".")[0] for name in imported}
    assert "polars" in packages
    assert not packages & {"rulebook", "click", "rich", "yaml"}


def test_no_word_of_the_bundled_rulebook_is_in_the_package():
    own = re.compile(r"\b(NSCC|Members?|MRD|MLA|VaR|SFT|[Dd]eposits?|[Hh]aircuts?|[Mm]orning|Procedure XV)\b")
    files = [path for end in ("py", "html", "js", "json") for path in (REPOSITORY / "rulebook").rglob(f"*.{end}")]
    assert {path.name: found for path in files if (found := own.findall(path.read_text(encoding="utf-8")))} == {}


def test_its_reports_and_its_site_are_in_its_own_words(stables, tmp_path):
    with (stables / "rulebook.yaml").open("a") as manifest:
        manifest.write("words: {authority: the steward, document: charter, total: bill, impact_note: Dragons grow.}\n")
    day = {"input": "sample", "as_of": "2003-06-01", "rules": stables}
    assert rulebook.impact(**day, filing="decree-1").note.endswith("does not. Dragons grow.")
    assert "far from the steward's" in " ".join(rulebook.rank_assumptions(**day).to_text().split())
    index = rulebook.docs(tmp_path / "site", rules=stables).read_text(encoding="utf-8")
    assert "governs the bill" in index and "Read the charter" in index and "rocedure" not in index
