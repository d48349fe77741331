import shlex
from pathlib import Path

import pytest

import rulebook
from tests.shared_data import REPOSITORY


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    (tmp_path / "work").mkdir()
    monkeypatch.chdir(tmp_path / "work")


@pytest.fixture
def run_all(cli):
    def run(written):
        for command in written.commands:
            result = cli(*shlex.split(command)[1:])
            assert result.exit_code == 0, result.output

    return run


def contents(folder):
    return {path: path.is_file() and path.read_bytes() for path in folder.rglob("*")}


def test_a_new_rulebook_is_sound_covered_and_evaluates(run_all):
    run_all(rulebook.new("rulebook", "my harbour"))
    assert rulebook.run_cases(coverage=True, rules="my harbour").coverage.unreached == ()
    # (10 x 3 + 7.5 x 2) metre-nights at $2.50, and 20 kWh at $0.30.
    assert rulebook.evaluate("sample", "2025-01-01", rules="my harbour").total == 45 * 2.5 + 6


def test_a_skeleton_changes_no_figure_until_it_is_approved(run_all):
    rulebook.new("rulebook", "harbour")
    for id_ in ("1.10", "no"):
        run_all(rulebook.new("amendment", id_, rules="harbour", effective="2026-01-05"))
    assert rulebook.evaluate("sample", "2026-01-05", rules="harbour").total == 118.5
    for path in (Path("harbour/amendments", name) for name in ("1.10.yaml", "no.yaml")):
        path.write_text(path.read_text("utf-8").replace("\nstate: proposed", "\napproved: 2026-01-02"), "utf-8")
    assert rulebook.evaluate("sample", "2026-01-05", rules="harbour").total == 118.5 + 2 * 20
    assert rulebook.check(rules="harbour", strict=True).ok
    assert rulebook.run_cases(rules="harbour").passed == 4 + 2 * 2


def test_a_skeleton_suits_a_rulebook_with_no_sum_to_join(stables, run_all):
    manifest = stables / "rulebook.yaml"
    manifest.write_text(manifest.read_text().replace("keeper_charges]", "damages, repairs]"))
    run_all(rulebook.new("amendment", "decree-3", rules=stables))
    assert rulebook.check(rules=stables, strict=True).ok


def test_without_rules_it_is_an_overlay_on_the_bundled_ones():
    assert rulebook.new("amendment", "A-1").files == ("A-1.yaml", "A-1-cases.yaml")
    assert rulebook.run_cases("A-1-cases.yaml", overlay="A-1.yaml").passed == 1


@pytest.mark.parametrize(
    ("words", "said"),
    [
        *(
            (["amendment", id_, "--rules", "harbour"], "cannot be a filing's id")
            for id_ in ("../up", "a/b", "a\\b", "..", "", "a: b", 'a"', "a\n", "x" * 81, "NUL", "Baseline")
        ),
        (["amendment", "NOTICE-1", "--rules", "harbour"], "is already notice-1"),
        (["amendment", "bills", "--rules", "harbour"], "bills.yaml is already there"),
        (["amendment", "a", "--rules", "harbour", "--effective", "2024-01-01"], "Choose 2024-01-02 or later"),
        (["amendment", "a", "--rules", "nowhere"], "has no rulebook.yaml"),
        (["amendment", "a", "--bundled"], "is for `new rulebook`"),
        (["rulebook", "harbour"], "already has"),
        (["rulebook", "harbour/amendments/inner"], "would be read as part of"),
        (["rulebook", "harbour/inputs.yaml"], "cannot be written"),
        (["rulebook", "other", "--rules", "harbour"], "are for `new amendment`"),
        (["filing", "a"], "`new amendment ID`"),
    ],
)
def test_a_refusal_leaves_everything_as_it_was(cli, tmp_path, words, said):
    rulebook.new("rulebook", "harbour")
    before, result = contents(tmp_path), cli("new", *words)
    assert (result.exit_code, contents(tmp_path)) == (2, before)
    assert said in " ".join(result.stderr.split())


def test_a_second_file_that_cannot_be_written_takes_the_first_with_it(stables):
    (stables / "cases").rename(stables / "old")
    (stables / "cases").touch()
    before = contents(stables)
    with pytest.raises(rulebook.UsageError, match="cannot be written"):
        rulebook.new("amendment", "decree-3", rules=stables)
    assert contents(stables) == before


def test_an_overlay_is_not_put_where_a_rulebook_would_read_it(stables, monkeypatch):
    monkeypatch.chdir(stables / "amendments")
    with pytest.raises(rulebook.UsageError, match="give --rules"):
        rulebook.new("amendment", "decree-3")


def test_nothing_is_written_into_the_package(stables, monkeypatch):
    from rulebook._questions import new

    assert new._PACKAGE == REPOSITORY / "rulebook"
    monkeypatch.setattr(new, "_PACKAGE", stables.parent.resolve())
    with pytest.raises(rulebook.UsageError, match="inside the installed package"):
        rulebook.new("amendment", "decree-3", rules=stables)
