"""The outlines of the bundled formulas, which are kept between runs."""

import shutil

import pytest

from interpreter.problems import Source
from interpreter.syntax import grammar, parser
from rulebook._rules.files import bundled, outline_cache
from rulebook._rules.files.yaml_tree import Origin


@pytest.fixture
def file(tmp_path, monkeypatch):
    monkeypatch.delenv("RULEBOOK_NO_CACHE", raising=False)
    monkeypatch.setattr(outline_cache, "_FILE", tmp_path / "cache" / "outlines")
    yield outline_cache._FILE
    outline_cache._read.cache_clear()


@pytest.fixture
def new_run(file, monkeypatch):
    """Gives the formula's operator and right side, and whether the grammar was needed."""
    outline = grammar.outline

    def run(text="a + $12", folder=bundled.BUNDLED):
        parsed = []
        monkeypatch.setattr(grammar, "outline", lambda *given: parsed.append(given) or outline(*given))
        monkeypatch.setattr(parser, "known_outlines", {})
        outline_cache._read.cache_clear()
        outline_cache.recall([source := Source(text, Origin(str(folder / "baseline.yaml")))])
        tree = parser.parse(source)
        return tree.operator, tree.right.value, bool(parsed)

    return run


def test_a_second_run_does_without_the_grammar_unless_the_formula_was_edited(new_run):
    assert [new_run(), new_run(), new_run("a * $13")] == [("+", 12, True), ("+", 12, False), ("*", 13, True)]


@pytest.mark.parametrize(
    "damage",
    [lambda text: text.replace(b"4,7", b"4,6"), lambda text: text[:-9], lambda _: b"", lambda _: b"\xff\n["],
)
def test_a_damaged_file_is_passed_over_and_mended(new_run, file, damage):
    new_run()
    file.write_bytes(damage(file.read_bytes()))
    assert [new_run(), new_run()] == [("+", 12, True), ("+", 12, False)]


def test_a_file_from_another_grammar_is_passed_over(new_run, tmp_path, monkeypatch):
    syntax = shutil.copytree(parser.__file__.removesuffix("parser.py"), tmp_path / "syntax")
    monkeypatch.setattr(parser, "__file__", str(syntax / "parser.py"))
    new_run()
    assert new_run() == ("+", 12, False)
    (syntax / "grammar.lark").write_text("start: NAME")
    assert new_run() == ("+", 12, True)


def test_a_place_that_cannot_be_written_costs_only_time(new_run, file):
    file.parent.write_text("A file stands where the folder should.")
    assert new_run() == new_run() == ("+", 12, True)


def test_a_users_own_formulas_are_never_kept(new_run, file, tmp_path):
    assert new_run(folder=tmp_path) == ("+", 12, True) and not file.exists()


def test_it_can_be_turned_off(new_run, file, monkeypatch):
    new_run()
    kept = file.read_bytes()
    monkeypatch.setenv("RULEBOOK_NO_CACHE", "1")
    assert [new_run(), new_run("a - $1")] == [("+", 12, True), ("-", 1, True)] and file.read_bytes() == kept
