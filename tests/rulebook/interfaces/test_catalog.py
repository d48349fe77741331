"""A question is declared in one file, and every door follows."""

import ast
import asyncio
import dataclasses
import inspect
import json
import sys
import typing
from pathlib import Path

import httpx
import pytest

import rulebook
from rulebook import _questions
from rulebook._interfaces import catalog
from rulebook._interfaces.server.app import make_app
from rulebook._questions._common.declaring import DECLARED
from tests.rulebook.helpers import STABLES
from tests.shared_data import REPOSITORY

TOY = '''
from dataclasses import dataclass
from decimal import Decimal
from typing import Annotated, Unpack

from rulebook._engine.run import Run
from rulebook._output.blocks import Block, Paragraph
from rulebook._output.report import Report
from rulebook._questions._common.declaring import Option, question
from rulebook._questions._common.options import Data, Day, RunOptions, open_request

__all__ = ["Stay", "stay"]


@dataclass(frozen=True)
class Stay(Report):
    cost: Decimal

    def _blocks(self) -> list[Block]:
        return [Paragraph(f"The stay costs {self.cost}.")]


@question("stay", button=(99, "Long stay"))
def stay(
    input: Data, as_of: Day, *, nights: Annotated[int, Option("How many nights.")] = 7, **options: Unpack[RunOptions]
) -> Stay:
    """The total of several days like this one."""
    run = Run(open_request(input, as_of, options))
    return Stay(nights * run.amount(run.manifest.total))
'''
DAY = "2003-06-01"


@pytest.fixture
def toy(tmp_path, monkeypatch):
    (tmp_path / "stay.py").write_text(TOY)
    monkeypatch.setattr(_questions, "__path__", [*_questions.__path__, str(tmp_path)])
    monkeypatch.chdir(tmp_path)
    yield
    DECLARED.pop("stay", None)
    sys.modules.pop("rulebook._questions.stay", None)


# The sample's bill is $550 a night: $510 of feed, $15 of fireproofing and $25 of repairs.


def test_a_new_question_has_a_function(toy):
    assert {"Stay", "stay"} <= set(rulebook.__all__)
    assert rulebook.stay("sample", DAY, rules=STABLES) == rulebook.Stay(7 * 550)


def test_a_new_question_has_a_command_and_a_receipt(toy, cli):
    assert "The total of several days like this one." in cli("--help").stdout
    assert "How many nights. Default: 7." in cli("stay", "--help").stdout
    cli("stay", "sample", "--as-of", DAY, "--nights", 2, "--rules", STABLES, "--out", "s.json", "--archive", "s.zip")
    assert json.loads(Path("s.json").read_text()) == {"cost": "1100.00"}
    assert rulebook.verify("s.zip").ok


def test_a_new_question_has_a_route_and_a_form(toy):
    client = httpx.AsyncClient(transport=httpx.ASGITransport(make_app({"rules": STABLES}, {"localhost"}, 10_000)))
    form = {"sample": "true", "as_of": DAY, "nights": 3, "set": "repairs=0"}
    assert asyncio.run(client.post("http://localhost/api/stay", data=form)).json() == {"cost": "1575.00"}
    page = asyncio.run(client.get("http://localhost/workbench.html")).text
    assert ">Long stay</a>" in page and '"field": "nights"' in page
    # This rulebook lays out no listings.
    assert 'href="#intraday"' not in page


def test_every_type_in_an_answer_can_be_imported():
    found, waiting = set(), [getattr(rulebook, name) for name in rulebook.__all__]
    while waiting:
        each = waiting.pop()
        if inspect.isfunction(each):
            waiting.append(typing.get_type_hints(each)["return"])
        elif dataclasses.is_dataclass(each) and each not in found:
            found.add(each)
            waiting += [hint for name, hint in typing.get_type_hints(each).items() if not name.startswith("_")]
        else:
            waiting += typing.get_args(each)
    assert len(found) > 30
    assert [each.__name__ for each in found if getattr(rulebook, each.__name__, None) is not each] == []


def test_type_checkers_are_told_of_every_question():
    imports = (n for n in ast.walk(ast.parse(inspect.getsource(rulebook))) if isinstance(n, ast.ImportFrom))
    told = {node.module for node in imports if node.names[0].name == "*"}
    assert told == {catalog.home_of(name).__name__ for name in rulebook.__all__}


def test_no_folder_holds_more_than_fifteen_modules():
    folders = [path.parent for top in ("interpreter", "rulebook") for path in (REPOSITORY / top).rglob("__init__.py")]
    assert [folder.name for folder in folders if len(list(folder.glob("[a-z]*.py"))) > 15] == []
