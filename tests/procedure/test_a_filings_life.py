"""The made-up filing of docs/adding-an-amendment.md, from that page's own YAML, through every stage of its life."""

from datetime import date, timedelta
from functools import cache

import pytest

import rulebook
from rulebook._rules import loading
from tests.tools.test_docs import DOCS, blocks

pytestmark = pytest.mark.long

PAGE, FILING, DELAY = "adding-an-amendment", "EXAMPLE-2026-001", "EXAMPLE-2026-002"
STEPS = (FILING, f"{FILING}-phase-2", f"{FILING}-sunset")
FILED, DELAYED = ("2026-03-02", "2026-09-01", "2027-03-01"), ("2026-04-01", "2026-10-01", "2027-04-01")


def haircut(*percentages):
    """Long at $0.99, short at $1, long at $5 and short at $10. The deposit has no other line."""
    values = (990_000, 1_000_000, 1_000_000, 1_000_000)
    return sum(value * each // 100 for value, each in zip(values, percentages, strict=True))


OLD, FIRST, SECOND = haircut(10, 10, 10, 10), haircut(30, 30, 10, 15), haircut(40, 30, 20, 15)
AROUND_EACH_STEP = [OLD, FIRST, FIRST, SECOND, SECOND, OLD]


def ask(question, *arguments, **options):
    return question(*arguments, rules="my-rules", **options)


def deposit(day, **options):
    return ask(rulebook.evaluate, "positions.csv", day, **options).total


def on_eve_and_day(days, **options):
    return [deposit(date.fromisoformat(day) - timedelta(back), **options) for day in days for back in (1, 0)]


def timeline(**options):
    listed = ask(rulebook.timeline, **options).to_dict()["filings"]
    return {each["id"]: each["effective"] for each in listed if each["id"] in STEPS}


def test_proposed_approved_delayed_phased_and_sunset(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    # Reading the rules takes longer than any question, so they are read once for each stage.
    load = cache(loading._load)
    monkeypatch.setattr(loading, "_load", lambda folder, overlays, cells: load(folder, tuple(overlays), cells))
    rulebook.new("rulebook", "my-rules", bundled=True)
    files = {tmp_path / title: text for _, title, text in blocks(PAGE) if title}
    filing, delay = (tmp_path / "my-rules" / "amendments" / f"{each}.yaml" for each in (FILING, DELAY))
    for path in files.keys() - {delay}:
        path.write_text(files[path], encoding="utf-8")

    # Proposed: it can be read and priced, and is in no figure.
    assert [deposit(day) for day in FILED] == [OLD] * 3
    assert f"{FILING} is proposed" in ask(rulebook.diff, FILING).to_text()
    priced = ask(rulebook.impact, "positions.csv", "2026-06-01", filing=FILING).filing_steps
    assert [each.change for each in priced] == [FIRST - OLD, SECOND - FIRST, OLD - SECOND]

    # Approved.
    filing.write_text(files[filing].replace("state: proposed", "approved: 2026-02-02"), encoding="utf-8")
    load.cache_clear()
    assert on_eve_and_day(FILED) == AROUND_EACH_STEP

    # Delayed, which nobody knew before 17 February.
    delay.write_text(files[delay], encoding="utf-8")
    load.cache_clear()
    assert ask(rulebook.check, strict=True).ok
    assert ask(rulebook.run_cases, f"my-rules/cases/{FILING}.yaml").passed == 2
    assert on_eve_and_day(DELAYED) == AROUND_EACH_STEP
    assert timeline() == timeline(known_at="2026-02-17") == dict(zip(STEPS, DELAYED, strict=True))
    assert timeline(known_at="2026-02-02") == dict(zip(STEPS, FILED, strict=True))
    assert timeline(known_at="2026-02-01") == {}
    assert deposit(FILED[0], known_at="2026-01-12", include_filed=True) == FIRST
    assert deposit("2026-01-02", rules_as_of=DELAYED[1]) == SECOND

    # The page's table.
    today, before_the_delay = [OLD, FIRST, FIRST, SECOND, SECOND, OLD], [FIRST, FIRST, SECOND, SECOND, OLD, OLD]
    page = (DOCS / f"{PAGE}.md").read_text(encoding="utf-8")
    for day, *row in zip(sorted(FILED + DELAYED), today, before_the_delay, [OLD] * 6, strict=True):
        assert [deposit(day, known_at=known) for known in (None, "2026-02-16", "2026-02-01")] == row
        assert " | ".join([day, *(f"${each:,}" for each in row)]) in page

    # Each step's changes, and one cell.
    diffs = (ask(rulebook.diff, step).to_dict()["changes"] for step in STEPS)
    changes = [{each["name"]: each["kind"] for each in listed if each["kind"] != "wording"} for listed in diffs]
    new = ("illiquid_haircut", "illiquid_haircuts")
    assert changes == [
        {"haircut_rate": "formula", **dict.fromkeys(new, "added")},
        {"illiquid_haircuts": "value"},
        {"haircut_rate": "formula", **dict.fromkeys(new, "repealed")},
    ]
    assert deposit(DELAYED[0], set={"illiquid_haircuts[low_short]": "45%"}) == haircut(30, 45, 10, 15)
    assert deposit(DELAYED[1], set={"illiquid_haircuts[low_long]": "25%"}) == haircut(40, 30, 25, 15)
