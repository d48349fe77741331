import gzip
import re

import pytest

import rulebook
from tests import reference
from tests.procedure.test_against_reference import differences
from tests.tools import make_sample

ABOUT_THE_DATE = re.compile("went live|researched through|The as-of date")
FILINGS = rulebook.timeline().filings
# The first day of each edition, and of each go-live window, so that every other reading is worked out too.
DAYS = sorted({str(day) for filing in FILINGS for day in (filing.effective, filing.earliest)} | {"2026-12-31"})


@pytest.mark.parametrize("day", DAYS)
def test_it_is_complete_on_every_date(day):
    statement = rulebook.evaluate("sample", day)
    assert statement.complete
    assert [reading.error for reading in statement.other_readings if reading.error] == []
    assert [warning for warning in statement.warnings if not ABOUT_THE_DATE.search(warning)] == []


@pytest.mark.parametrize("day", ["2018-01-02", "2025-12-15"])
def test_it_agrees_with_the_reference(day):
    expected = reference.start_of_day(reference.read_folder(make_sample.SAMPLE), day, day)
    assert differences(rulebook.evaluate("sample", day).values, expected) == {}


@pytest.mark.parametrize("day", ["2016-10-26", "2025-12-15"])
def test_its_snapshots_give_a_call(day):
    snapshots = rulebook.intraday("sample", day).rows["snapshots"]
    assert snapshots[0].values["intraday_call"] == 0
    assert snapshots[-1].values["intraday_call"] > 0


def test_its_trades_give_an_allocation():
    # The loss beyond the deposit is $250,000. B gained 60,000 x $5.20, and C 200,000 x $1.02 + 150,000 x $0.97.
    allocations = rulebook.trades("sample", "2025-12-15").to_dict()["allocations"]
    assert {each["counterparty"]: each["values"]["loss_allocation"] for each in allocations} == {
        "Member B": "117913.83",  # 250,000 x 312,000 / 661,500
        "Member C": "132086.17",
    }


def test_the_tool_reproduces_it():
    for name, content in make_sample.tables():
        saved = (make_sample.SAMPLE / name).read_bytes()
        assert (gzip.decompress(saved) if name.endswith(".gz") else saved) == content, name
