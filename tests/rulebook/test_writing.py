"""Output is written whole or not at all, and never over an input."""

import subprocess
import sys
from pathlib import Path

import pytest
from click.testing import CliRunner

from rulebook import UsageError
from rulebook._interfaces.cli.group import cli
from rulebook._writing import replacing, write_whole
from tests.shared_data import REPOSITORY

WRITER = """
import sys
from pathlib import Path
from rulebook._writing import replacing
with replacing(Path(sys.argv[1])) as scratch:
    scratch.write_text("half of the ne")
    print("writing", flush=True)
    sys.stdin.read()
"""


def test_a_run_killed_in_mid_write_leaves_the_earlier_output(tmp_path):
    (out := tmp_path / "out.txt").write_text("earlier")
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", WRITER, out], cwd=REPOSITORY, text=True, **pipes) as writer:
        assert writer.stdout.readline() == "writing\n"
        writer.kill()
        writer.wait()
    assert out.read_text() == "earlier"
    write_whole(out, b"later")
    assert out.read_text() == "later"


def test_a_failed_write_leaves_nothing_behind(tmp_path):
    with pytest.raises(UsageError, match="No space left"), replacing(tmp_path / "out.txt") as scratch:
        scratch.write_text("half")
        raise OSError(28, "No space left on device")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("locked", ["bill.xlsx", "r.json"])
def test_a_file_that_is_open_elsewhere_leaves_every_output_as_it_was(cli, stables, tmp_path, monkeypatch, locked):
    (out := tmp_path / "out").mkdir()
    for name in ("bill.xlsx", "r.json"):
        (out / name).write_text("earlier")
    rename = Path.replace

    def as_on_windows(path, target):
        if target.name == locked:
            raise PermissionError(13, "Access is denied")
        return rename(path, target)

    monkeypatch.setattr(Path, "replace", as_on_windows)
    outputs = ("--out", out / "bill.xlsx", "--receipt", out / "r.json", "--archive", out / "run.zip")
    result = cli("evaluate", "sample", "--as-of", "2003-06-01", "--rules", stables, *outputs)
    assert (result.exit_code, f"{locked} cannot be replaced" in result.stderr, "Excel" in result.stderr) == (
        2,
        True,
        True,
    )
    assert {path.name: path.read_text() for path in out.iterdir()} == {"bill.xlsx": "earlier", "r.json": "earlier"}


@pytest.mark.parametrize("option", ["--out", "--receipt"])
@pytest.mark.parametrize("target", ["book.csv", "quotes.csv", "link.csv"])
def test_no_output_replaces_an_input(tmp_path, monkeypatch, option, target):
    monkeypatch.chdir(tmp_path)
    files = {"book.csv": "security,quantity\nA,1\n", "quotes.csv": "security,price\nA,2\n"}
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    (tmp_path / "link.csv").symlink_to("book.csv")
    other = "--out" if option == "--receipt" else "--receipt"
    words = "evaluate book.csv --as-of 2024-01-02 --rule book_gross --format text --fill price=quotes.csv"
    words += f" {other} x {option} {target}"
    result = CliRunner().invoke(cli, words.split())
    assert result.exit_code == 2
    assert "is one of this run's inputs" in result.stderr
    assert {path.name: path.read_text() for path in tmp_path.iterdir() if not path.is_symlink()} == files


def test_bytes_go_to_a_file_or_a_pipe_and_not_to_a_terminal(stables, tmp_path, monkeypatch, capsysbinary):
    words = ["timeline", f"--rules={stables}"]
    cli.main([*words, "--out", str(tmp_path / "a.xlsx")], standalone_mode=False)
    cli.main([*words, "--format", "xlsx"], standalone_mode=False)
    assert (tmp_path / "a.xlsx").read_bytes() == (printed := capsysbinary.readouterr().out) and printed[:2] == b"PK"
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    assert cli.main([*words, "--format", "xlsx"], standalone_mode=False) == 2
    assert b"--out" in capsysbinary.readouterr().err
