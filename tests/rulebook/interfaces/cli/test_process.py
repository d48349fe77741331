"""The command as a process of its own: its streams, and how it ends."""

import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from tests.rulebook.helpers import STABLES
from tests.shared_data import REPOSITORY

COMMAND = [sys.executable, "-m", "rulebook"]
BILL = ["sample", "--as-of=2003-06-01", f"--rules={STABLES}"]


def test_redirected_output_is_utf_8_whatever_the_code_page():
    environment = os.environ | {"PYTHONIOENCODING": "cp1252"}
    done = subprocess.run([*COMMAND, "explain", *BILL], cwd=REPOSITORY, env=environment, capture_output=True)
    assert "└─" in done.stdout.decode("utf-8")


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="there is no device that is always full")
@pytest.mark.parametrize("words", [["evaluate", *BILL], ["schema"], ["--help"]])
def test_a_full_disk_behind_standard_output(words):
    buffered = {name: value for name, value in os.environ.items() if name != "PYTHONUNBUFFERED"}
    with open("/dev/full", "w") as full:
        done = subprocess.run([*COMMAND, *words], cwd=REPOSITORY, env=buffered, stdout=full, stderr=subprocess.PIPE)
    (message,) = done.stderr.decode().splitlines()
    assert (done.returncode, "No space left on device. Make room" in message) == (2, True)


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="there are no named pipes")
def test_ctrl_c_exits_with_130(tmp_path):
    os.mkfifo(pipe := tmp_path / "dragons.csv")
    words = [*COMMAND, "evaluate", pipe, *BILL[1:]]
    # A test run in the background has the signal turned off, and the command would inherit that.
    listening = lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)  # noqa: E731
    # The pipe opens once the command is reading from it.
    with subprocess.Popen(words, cwd=REPOSITORY, stderr=subprocess.PIPE, preexec_fn=listening) as process:
        with pipe.open("w"):
            process.send_signal(signal.SIGINT)
        assert (process.stderr.read(), process.wait()) == (b"Interrupted.\n", 130)
