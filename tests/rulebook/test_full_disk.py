"""A full disk is a clear error, and leaves nothing half written. A limit on a child's file size stands for it."""

import subprocess
import sys

import pytest

import rulebook
from tests.rulebook.helpers import DAY, STABLES
from tests.shared_data import REPOSITORY

pytest.importorskip("resource")

# The disk fills as the named function starts.
CHILD = """
import pkgutil, resource, sys
from rulebook._interfaces.cli.process import main
owner, _, name = sys.argv.pop(1).rpartition(".")
owner, room = pkgutil.resolve_name(owner), int(sys.argv.pop(1))
function = getattr(owner, name)
def filling(*arguments, **options):
    resource.setrlimit(resource.RLIMIT_FSIZE, (room, room))
    return function(*arguments, **options)
setattr(owner, name, filling)
main()
"""
WRITING = "rulebook._questions.replay.outputs:Outputs.write"


def refused(function, room, *arguments):
    words = [sys.executable, "-B", "-c", CHILD, function, *map(str, (room, *arguments))]
    done = subprocess.run(words, cwd=REPOSITORY, capture_output=True, text=True)
    assert done.returncode == 2 and done.stderr.startswith("Error: ") and done.stderr.count("\n") == 1, done.stderr
    return done.stderr


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.mark.parametrize(
    ("function", "room", "out", "history", "named"),
    [
        ("rulebook._engine.period.spool:Spool.add", 100, "out.csv", False, "TMPDIR"),
        ("rulebook._engine.period.checkpoint:Checkpoint.save", 100, "out.csv", False, "out.csv.resume"),
        (WRITING, 100, "out.parquet", False, "out.parquet"),
        (WRITING, 100, "out.csv", False, "out.csv"),
        (WRITING, 100, "out.parquet", True, "history.parquet"),
        (WRITING, 5000, "out.csv", True, "out.html"),
    ],
)
@pytest.mark.long
def test_a_replay_keeps_the_earlier_output(tmp_path, function, room, out, history, named):
    (positions := tmp_path / "positions.csv").write_text(
        f"date,security,quantity,price,asset_class\n{DAY},BOND,100,1,corporate_bond\n"
    )
    (tmp_path / out).write_text("earlier")
    before, more = contents(tmp_path), ["--history-out", tmp_path / "fed"] * history
    arguments = ("replay", positions, "--from", DAY, "--to", DAY, "--out", tmp_path / out, "--no-progress", *more)
    assert named in refused(function, room, *arguments)
    after = contents(tmp_path)
    finished = [after.pop(path) for path in list(after) if path.suffix == ".finished"]
    assert after == before and len(finished) == (function == WRITING)


@pytest.mark.parametrize("name", ["firm", "firm.xlsx"])
def test_a_starter_is_written_whole_or_not_at_all(tmp_path, name):
    assert "firm" in refused("rulebook._questions.init.starter_tables", 2000, "init", tmp_path / name)
    assert contents(tmp_path) == {}
    assert rulebook.init(tmp_path / name).tables


def test_a_site_is_never_a_mix_of_two_rulebooks(tmp_path, amended):
    rulebook.docs(site := tmp_path / "site", rules=STABLES)
    before = contents(site)
    rules = amended(f"add:\n  silence: {{section: 9, status: stated, text: {'Hush. ' * 5000}}}\n")
    assert "site" in refused(
        "rulebook._questions.docs.folder.files_written_before", 25_000, "docs", site, "--rules", rules
    )
    assert [path.name for path, content in contents(site).items() if before.get(path) != content] == [
        ".rulebook-docs.json"
    ]
