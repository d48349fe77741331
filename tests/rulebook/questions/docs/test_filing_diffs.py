"""A second process takes a share of the site's work, and makes no difference to it."""

import pytest

from rulebook._questions import diff
from rulebook._questions._common.options import open_rulebook
from rulebook._questions.docs import filing_diffs
from rulebook._questions.docs.pages import site_files, whole_site


@pytest.fixture
def timeline(stables, monkeypatch):
    monkeypatch.setattr(filing_diffs, "_FEWEST_TO_SHARE", 1)
    monkeypatch.setattr(filing_diffs.os, "sched_getaffinity", lambda _: {0, 1}, raising=False)
    return open_rulebook({"rules": stables})


@pytest.mark.long
def test_the_second_process_alone_gives_the_same_site(timeline, monkeypatch):
    alone = dict(site_files(timeline))
    monkeypatch.setattr(diff, "of_filing", None)
    with (diffs := filing_diffs.FilingDiffs(timeline)).shared():
        assert [promise.exception() for promise in diffs._promised.values()] == [None] * len(timeline.amendments[1:])
        assert whole_site(timeline, diffs) == alone


@pytest.mark.parametrize("program", ["print('no diff')", "import time; time.sleep(0.3)"])
def test_what_the_second_process_fails_to_do_is_done_by_the_first(timeline, monkeypatch, program):
    monkeypatch.setattr(filing_diffs, "_PROGRAM", program)
    monkeypatch.setattr(diff, "of_filing", lambda timeline, filing, cases_to_search: filing.id)
    with (diffs := filing_diffs.FilingDiffs(timeline)).shared():
        while not all(map(diffs.is_ready, timeline.amendments)):
            diffs.hasten()
    assert [diffs(each) for each in timeline.amendments[1:]] == [each.id for each in timeline.amendments[1:]]
