"""The manual is true: its generated parts are fresh, and its examples run and print what it shows."""

import doctest
import re
import shlex
import shutil

import pytest

from tests.shared_data import REPOSITORY
from tests.tools.make_docs import DOCS, regenerated, stale_pages

BLOCK = re.compile(r"^```(\w+)(?: title=(\S+))?\n(.*?)^```", re.DOTALL | re.MULTILINE)


def blocks(page):
    return BLOCK.findall((DOCS / f"{page}.md").read_text(encoding="utf-8"))


def squeezed(text):
    return " ".join(text.split())


def test_the_generated_parts_are_fresh():
    assert [path.name for path in stale_pages()] == [], "run: python -m tests.tools.make_docs"
    assert "`sqrt(number) -> number`" in regenerated("<!-- generated: functions -->\nstale\n<!-- end -->")


def test_each_of_the_five_filings_is_in_the_coverage_table():
    covered = re.findall(r"^## SR-NSCC-(.*)", (DOCS / "coverage.md").read_text(encoding="utf-8"), re.MULTILINE)
    assert set(covered) >= {"2016-005", "2020-016", "2022-009", "2022-015", "2025-005"}


def test_the_readme_links_every_page():
    linked = re.findall(r"\]\(docs/([\w-]+\.md)", (REPOSITORY / "README.md").read_text(encoding="utf-8"))
    assert set(linked) == {page.name for page in DOCS.glob("*.md")}


@pytest.mark.parametrize(
    "page",
    [
        *("tutorial", "checking-files", "concepts", "adding-an-amendment", "cases"),
        *("intraday", "trades", "reconciling", "replay", "sources", "each-morning", "calibrating"),
    ],
)
def test_the_commands_print_what_the_page_shows(page, cli, tmp_path, monkeypatch):
    """A block with a title is saved under that name. In a console block, `…` stands for output left out."""
    shutil.copytree(DOCS / "examples", tmp_path / "docs" / "examples")
    shutil.copytree(DOCS / "examples" / "my-firm", tmp_path / "my-firm")
    monkeypatch.chdir(tmp_path)
    commands = []
    for language, title, text in blocks(page):
        if title:
            (tmp_path / title).write_text(text, encoding="utf-8")
        for run in re.split(r"^\$ rulebook ", text, flags=re.MULTILINE)[1:] if language == "console" else ():
            command, _, shown = run.partition("\n")
            commands.append(command)
            result = cli(*shlex.split(command))
            status = 2 if shown.startswith("Error") else int("The difference starts" in shown)
            assert result.exit_code == status, result.output
            absent = [part for part in shown.split("…") if squeezed(part) not in squeezed(result.output)]
            assert absent == [], result.output
    assert commands
    assert [each for each in commands if "'" in each] == [], "cmd.exe knows only double quotes"


def test_the_python_examples(monkeypatch):
    monkeypatch.chdir(REPOSITORY)
    text = "\n".join(text for language, _, text in blocks("python") if language == "pycon")
    result = doctest.DocTestRunner().run(doctest.DocTestParser().get_doctest(text, {}, "python.md", None, 0))
    assert (result.failed, result.attempted > 0) == (0, True)
