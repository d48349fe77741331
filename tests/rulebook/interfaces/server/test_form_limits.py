"""The limits on a request's form are ours."""

import asyncio

import httpx
import pytest

from rulebook._interfaces.server import app, form_limits
from tests.rulebook.helpers import DAY

BOND = ("files", ("positions.csv", b"security,quantity,price,asset_class\nBOND,100000000,1,corporate_bond\n"))


@pytest.fixture(scope="module")
def post():
    client = httpx.AsyncClient(transport=httpx.ASGITransport(app.make_app({}, {"localhost"}, 10_000_000)))
    return lambda **request: asyncio.run(client.post("http://localhost/api/evaluate", **request))


def downloads(count):
    return [("files", (f"prices/S{number}.csv", b"date,close\n2025-12-12,10\n")) for number in range(count)]


def test_more_than_a_thousand_files_are_taken(post):
    answer = post(data={"as_of": DAY, "rule": "bond_haircut"}, files=[BOND, *downloads(1001)])
    assert answer.json()["values"] == {"bond_haircut": "0.02"}


def test_a_field_may_be_as_long_as_the_limit(post):
    setting = "bond_haircut=3%".ljust(2_000_000)
    assert post(data={"as_of": DAY, "set": setting}, files=[BOND]).json()["total"] == "3000000.00"


def test_past_a_limit_the_refusal_names_it(post, monkeypatch):
    monkeypatch.setattr(form_limits, "MOST_FILES", 1500)
    for data, files in (
        ({}, downloads(1501)),
        ({"set": ["a=1"] * 1000}, [BOND]),
        ({"member": "a" * 2_000_001}, [BOND]),
        ({}, [(f"name{number}", BOND[1]) for number in range(1001)]),
    ):
        answer = post(data={"as_of": DAY} | data, files=files)
        assert answer.status_code == 413
        assert "1,500 files, and 1,000 other fields of 2,000,000 bytes" in answer.json()["error"]


@pytest.mark.parametrize("kind", ["multipart/form-data", "multipart/form-data; boundary=x"])
def test_a_damaged_form_is_refused(post, kind):
    answer = post(content=b"not a form", headers={"Content-Type": kind})
    assert answer.status_code == 400 and answer.json()["error"]
