"""A second process takes a share of the site's work, and makes no difference to it."""

from concurrent.futures import wait

import pytest

from rulebook._questions import diff
from rulebook._questions._common.options import open_rulebook
from rulebook._questions.docs import filing_diffs
from rulebook._questions.docs.pages import site_files, whole_site

OUT_OF_TURN = "import os, pickle, sys; os.write(1, b'?' + pickle.dumps(0) * 9); sys.stdin.buffer.read()"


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


@pytest.mark.parametrize("program", ["", OUT_OF_TURN])
def test_what_the_second_process_fails_to_do_is_done_by_the_first(timeline, monkeypatch, program):
    monkeypatch.setattr(filing_diffs, "_PROGRAM", program)
    monkeypatch.setattr(diff, "of_filing", lambda timeline, filing, cases_to_search: filing.id)
    with (diffs := filing_diffs.FilingDiffs(timeline)).shared():
        wait(diffs._promised.values())
    assert [diffs(each) for each in timeline.amendments[1:]] == [each.id for each in timeline.amendments[1:]]
