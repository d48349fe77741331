"""The wheel holds all that a run needs."""

import json
import os
import subprocess
import sys
import zipfile

import pytest

import rulebook
from tests.shared_data import REPOSITORY

# Run by the wheel's own entry point, after making sure that none of the code comes from the checkout.
COMMAND = """
import sys
from importlib.metadata import Distribution
from pathlib import Path
import interpreter, rulebook
site = Path(sys.argv.pop(1))
assert all(Path(package.__file__).is_relative_to(site) for package in (interpreter, rulebook))
Distribution.at(next(site.glob("*.dist-info"))).entry_points["rulebook"].load()()
"""


def test_the_wheel_runs_the_sample_from_an_empty_folder(tmp_path, monkeypatch):
    build = pytest.importorskip("hatchling.build", reason="hatchling builds the wheel")
    monkeypatch.chdir(REPOSITORY)
    with zipfile.ZipFile(tmp_path / build.build_wheel(str(tmp_path))) as wheel:
        wheel.extractall(site := tmp_path / "site")
    assert {path.name for path in site.iterdir() if path.suffix != ".dist-info"} == {"interpreter", "rulebook"}
    (empty := tmp_path / "empty").mkdir()
    words = [sys.executable, "-c", COMMAND, site, "evaluate", "sample", "--as-of", "2025-12-15", "--receipt", "r.json"]
    done = subprocess.run(words, cwd=empty, env=os.environ | {"PYTHONPATH": str(site)}, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert json.loads((empty / "r.json").read_text())["results"]["complete"]
    # The same rule files, code and figures as the checkout.
    assert [each for each in rulebook.verify(empty / "r.json").differences if each.name != "nscc-rulebook"] == []
