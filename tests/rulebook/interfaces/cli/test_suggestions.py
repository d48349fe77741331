"""A command that we suggest can be pasted into the user's own shell."""

import shutil
import subprocess

import pytest

import rulebook
from rulebook import _words
from tests.rulebook.helpers import STABLES

WORDS = ["my firm", "market_value=Market Value ($000)", "Name=O'Neil & Co", 'Name=12" pipe', "a[b]", "C:\\My files\\"]


@pytest.mark.skipif(not shutil.which("sh"), reason="there is no POSIX shell")
def test_a_posix_shell_reads_each_word_back():
    command = "printf '%s\\n' " + " ".join(map(_words.shell_word, WORDS))
    assert subprocess.run(["sh", "-c", command], capture_output=True, text=True).stdout.splitlines() == WORDS


def test_windows_gets_double_quotes_alone(monkeypatch):
    monkeypatch.setattr(_words, "_ON_WINDOWS", True)
    # A quote inside quotes is doubled, and so is a backslash before the closing one.
    assert list(map(_words.shell_word, [*WORDS, "C:\\firm"])) == [
        *(f'"{word}"' for word in WORDS[:3]),
        '"Name=12"" pipe"',
        '"a[b]"',
        '"C:\\My files\\\\"',
        "C:\\firm",
    ]


def test_init_prints_a_command_that_every_shell_takes(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert 'rulebook evaluate "my firm" --as-of' in rulebook.init("my firm", rules=STABLES).to_text()
