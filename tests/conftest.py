import gc
import shutil
from textwrap import dedent

import pytest
from click.testing import CliRunner

from rulebook._cli.main import cli as commands
from tests.shared_data import REPOSITORY

# As the command line does. With every library loaded, frequent collections take a good part of the run.
gc.set_threshold(200_000)


@pytest.fixture
def cli():
    """Runs a command in this process. A traceback fails the test."""
    return lambda *words: CliRunner().invoke(commands, list(map(str, words)), catch_exceptions=False)


@pytest.fixture
def sample():
    """The sample's tables by name, for a test to replace or drop."""
    return {path.name.partition(".")[0]: path for path in (REPOSITORY / "rules" / "sample").glob("*.csv*")}


@pytest.fixture
def stables(tmp_path):
    """A copy of the fictional rulebook, which is small and so quick to load."""
    return shutil.copytree(REPOSITORY / "tests" / "fictional" / "stables", tmp_path / "stables")


@pytest.fixture
def amended(stables):
    """The fictional rulebook with one more amendment, whose text starts on line 4 of `new.yaml`."""

    def amend(text, effective="2004-01-01"):
        heading = f"filing: decree-new\ntitle: A new decree\neffective: {effective}\n"
        (stables / "amendments" / "new.yaml").write_text(heading + dedent(text).lstrip("\n"), encoding="utf-8")
        return stables

    return amend
