import gc
import shutil
from textwrap import dedent

import pytest

from interpreter.columns import ordering, storage
from interpreter.functions import aggregates
from interpreter.runtime import inputs
from tests.rulebook.helpers import run
from tests.shared_data import REPOSITORY

# As the command line does. With every library loaded, frequent collections take a good part of the run.
gc.set_threshold(200_000)


@pytest.fixture
def cli():
    """Runs a command in this process. A traceback fails the test."""
    return run


@pytest.fixture
def as_if_long(monkeypatch):
    """A few rows take the roads that are meant for millions."""
    monkeypatch.setattr(storage, "_FEWEST_WORTH_CODING", 2)
    monkeypatch.setattr(storage, "_FIRST_LOOK", 3)
    monkeypatch.setattr(ordering, "_BLOCK_ROWS", 4)
    monkeypatch.setattr(aggregates, "_LONG_SERIES", 0)
    monkeypatch.setattr(inputs, "_QUICKER_IN_A_DICT", 0)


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
