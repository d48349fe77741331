import pytest

import rulebook
from rulebook._questions.test.case_files import read_cases
from tests.reference.dates import EFFECTIVE
from tests.shared_data import REPOSITORY

FILES = sorted((REPOSITORY / "rules" / "cases").glob("*.yaml"))


def test_the_worked_cases_pass():
    results = rulebook.run_cases()
    assert results.ok, results.to_text()


@pytest.mark.long
def test_the_worked_cases_reach_every_version_and_branch_of_the_terms():
    results = rulebook.run_cases(coverage=True)
    assert results.ok, results.to_text()
    # Only requirements read this list, and no row can break them once it has every book that an input may name.
    unreachable = [("cleared_books", "SR-NSCC-2022-003", "")]
    unreached = [(each.rule, each.filing, each.branch) for each in results.coverage.unreached if not each.working]
    assert unreached == unreachable, results.to_text()


def test_each_amendment_has_a_case_on_its_eve_and_on_its_day_and_each_case_shows_its_working():
    cases = [case for path in FILES for case in read_cases(path)]
    for filing in rulebook.timeline().filings[1:]:
        for when, days in (("eve", -1), ("day", 0)):
            named = (case for case in cases if case.name.startswith(f"{filing.id}, on its {when}"))
            assert {((case.rules_as_of or case.as_of) - filing.effective).days for case in named} == {days}, filing.id
    assert [case.name for case in cases if not case.working] == []


def test_the_timeline_is_the_references_in_the_same_order():
    filings = rulebook.timeline().filings[1:]
    assert [(each.id.removeprefix("SR-NSCC-"), each.effective) for each in filings] == list(EFFECTIVE.items())
