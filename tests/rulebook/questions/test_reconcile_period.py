import io
import json
import random
import zipfile
from datetime import date
from decimal import Decimal

import pytest

import rulebook
from tests.rulebook.firm import firm, frames, saved, weekdays
from tests.rulebook.helpers import DAY, STABLES, run

DAYS = weekdays("2025-12-01", "2025-12-12")


def holding(days=DAYS, **more):
    """$10,000,000 of bonds on the first day, twice that on the second, and so on: a haircut of 2% and a mark of 1%."""
    bond = {"security": "BOND", "price": 1, "contract_price": "1.01", "asset_class": "corporate_bond"}
    rows = [{"date": day, "quantity": n * 10_000_000, **bond, **more} for n, day in enumerate(days, 1)]
    return {"positions": rows, "member": [{"net_capital": 10**9, "excess_net_capital": 10**9}]}


def statements(haircuts=None, marks=None):
    """Each is what to add to the line, by the day's number from 1."""
    lines = {
        day: {"Haircut charge": 200_000 * n + (haircuts or {}).get(n, 0), "MTM": 100_000 * n + (marks or {}).get(n, 0)}
        for n, day in enumerate(DAYS, 1)
    }
    return {day: own | {"Total": sum(own.values())} for day, own in lines.items()}


def test_breaks_are_given_by_line_over_time():
    report = rulebook.reconcile(holding(), statements({n: 5_000 * n for n in range(1, 11)}, {4: -700}))
    haircut, mark, total = report.lines
    first, fourth, last = (date.fromisoformat(DAYS[n]) for n in (0, 3, 9))
    # The mean of 5,000, 10,000 ... 50,000 is 27,500.
    assert haircut == rulebook.LineHistory(
        "haircut_charge", "Haircut charge", 10, 0, 10, "steady", first, last, 50_000, last, 27_500
    )
    assert (mark.pattern, mark.first_break, mark.largest) == ("one-off", fourth, -700)
    assert (total.days_in_break, report.ok) == (0, False)
    assert report.days[3].breaks == ("haircut_charge", "mark_to_market")
    assert [line.result for line in report.days[3].lines] == ["break", "break", "explained"]


@pytest.mark.parametrize(
    ("extra", "pattern"),
    [
        ({}, "none"),
        (dict.fromkeys([1, 2, 3, 5, 6, 7, 8, 9, 10], 9), "steady"),
        (dict.fromkeys(range(7, 11), 9), "started"),
        (dict.fromkeys(range(1, 4), 9), "ended"),
        ({2: 9, 7: 9}, "recurring"),
        ({n: 9 * (-1) ** n for n in range(1, 11)}, "recurring"),
    ],
)
def test_the_pattern_of_a_break(extra, pattern):
    report = rulebook.reconcile(holding(), statements(extra))
    assert (report.lines[0].pattern, report.ok) == (pattern, not extra)


def test_days_on_one_side_only_are_named_within_the_period():
    theirs = {day: lines for day, lines in statements().items() if day not in (DAYS[0], DAYS[2])}
    report = rulebook.reconcile(holding(DAYS[:8]), theirs, start=DAYS[1], end=DAYS[8]).to_dict()
    assert [day["as_of"] for day in report["days"]] == [DAYS[1], *DAYS[3:8]]
    assert (report["only_in_input"], report["only_in_statements"], report["ok"]) == ([DAYS[2]], [DAYS[8]], True)


def test_as_of_takes_only_that_days_rows():
    assert rulebook.reconcile(holding(), statements({2: 1}), DAYS[2]).ok
    assert rulebook.reconcile(holding(), statements({2: 1}), DAYS[1], quick=True).breaks == ("haircut_charge",)


@pytest.mark.parametrize(
    ("theirs", "options", "words"),
    [
        (statements(), {"as_of": DAY}, "has nothing for 2025-12-15. It has 10 days from 2025-12-01 to 2025-12-12"),
        (statements(), {"start": DAY}, "has no day in that period"),
        (statements(), {"as_of": DAY, "end": DAY}, "Leave out one or the other"),
        (statements(), {"start": DAYS[1], "end": DAYS[0]}, "Swap the dates"),
        (statements(), {"set": {"bond_harcut": "3%"}}, "Did you mean `bond_haircut`"),
        ({"Total": 1}, {}, "does not say which day it is for. Give --as-of"),
        ({DAY: {"Total": 1}}, {}, "no day in common"),
    ],
)
def test_a_period_that_cannot_be_reconciled(theirs, options, words):
    with pytest.raises(rulebook.RulebookError, match=words):
        rulebook.reconcile(holding(), theirs, **options)


def test_a_day_that_fails_is_named_and_the_others_are_kept():
    tables = holding()
    tables["positions"][1] |= {"asset_class": "equity", "security": "STOCK"}
    report = rulebook.reconcile(tables, statements())
    assert (len(report.days), report.ok) == (9, False)
    assert report.failed[0].error.startswith("On 2025-12-02: ")


def test_undated_positions_and_missing_history_are_said():
    tables = holding(DAYS[:1])
    del tables["positions"][0]["date"]
    report = rulebook.reconcile(tables, {day: {"Haircut charge": 200_000, "MRD": 5} for day in DAYS})
    assert "has no dates, so the same rows were held on every day" in report.warnings[0]
    assert any("has no `history`" in each for each in report.warnings)
    assert [(x.days_in_break, x.days_not_assessed) for x in report.lines] == [(0, 0), (0, 10)]
    assert not report.ok and "Every line agrees" not in report.to_text()


def test_a_history_that_stops_before_the_statements_is_said():
    tables = holding() | {"history": [{"date": DAYS[0], "volatility_charge": 200_000, "mark_to_market": 100_000}]}
    said = "`history` has no rows for 8 days from 2025-12-02 to 2025-12-11"
    assert any(said in each for each in rulebook.reconcile(tables, {day: {"MRD": 5} for day in DAYS}).warnings)
    assert not any("has no rows for" in each for each in rulebook.reconcile(tables, statements(), end=DAYS[1]).warnings)


def test_a_member_column_picks_the_statements():
    theirs = [{"member": name, "date": DAYS[0], "MTM": amount} for name, amount in (("A", 1), ("B", 100_000))]
    assert rulebook.reconcile(holding(member="B"), theirs).ok
    assert rulebook.reconcile(holding(), theirs, member="B").ok
    assert not rulebook.reconcile(holding(), theirs, member="A").ok
    with pytest.raises(rulebook.UsageError, match="more than one member: A, B"):
        rulebook.reconcile(holding(), theirs)
    with pytest.raises(rulebook.InputError, match="nothing for the member 'C'"):
        rulebook.reconcile(holding(member="C"), theirs)


def test_a_rulebook_with_no_dated_table_is_reconciled_under_each_days_rules():
    # The sample's feed costs $510.
    theirs = {"2002-01-01": {"feed": 510}, "2003-06-01": {"feed": 515}}
    assert [day.lines[0].unexplained for day in rulebook.reconcile("sample", theirs, rules=STABLES).days] == [0, 5]


def test_every_format_has_the_chart_and_a_folder_has_a_receipt(tmp_path):
    (folder := tmp_path / "theirs").mkdir()
    for day, lines in statements({4: 700}).items():
        (folder / f"{day}.csv").write_text("line,amount\n" + "".join(f"{n},{x}\n" for n, x in lines.items()))
    tables, archive = saved(holding(), tmp_path / "firm"), tmp_path / "run.zip"
    result = run("reconcile", tables, folder, "--to", DAYS[5], "--format", "json", "--archive", archive)
    assert (result.exit_code, json.loads(result.stdout)["lines"][0]["largest"]) == (1, "700.00")
    assert rulebook.verify(archive).ok
    report = rulebook.reconcile(tables, folder, end=DAYS[5])
    assert "▁▁▁█▁▁" in report.to_text() and "▁▁▁█▁▁" in report.to_markdown()
    assert "<title>Haircut charge, 2025-12-04: 700.00</title>" in report.to_html()
    for content, part in ((report.to_xlsx(), "xl"), (report.to_docx(), "word")):
        assert b"<c:v>700</c:v>" in zipfile.ZipFile(io.BytesIO(content)).read(f"{part}/charts/chart1.xml")


def alone(tables, lines, day, **options):
    try:
        return rulebook.reconcile(tables, lines, day, quick=True, **options)
    except rulebook.RulebookError:
        return None


@pytest.mark.parametrize(
    ("has_history", "options"),
    [
        (True, {}),
        pytest.param(False, {}, marks=pytest.mark.long),
        pytest.param(True, {"set": {"fails_charge": 900}, "rules_as_of": "2022-01-03"}, marks=pytest.mark.long),
    ],
)
def test_each_day_of_a_batch_is_as_it_would_be_by_itself(has_history, options, tmp_path):
    # The rules change on 2023-11-02.
    days, rng = weekdays("2023-10-25", "2023-11-03"), random.Random(3)
    tables = frames(firm(days))
    if has_history:
        rulebook.replay(tables, days[0], days[-1], history_out=tmp_path)
        tables |= {name: tmp_path / f"{name}.csv" for name in ("history", "backtests")}
    names = ["var_charge", "volatility_charge", "volatility_charge[cns]", "mark_to_market[cns]", "mrd", "MLA", "ECP"]
    theirs = {
        day: {name: rng.randrange(9) * 150_000 for name in [*rng.sample(names, 4), "Other fee", "Total"]}
        for day in days[4:]
    }
    found = {str(day.as_of): day for day in rulebook.reconcile(tables, theirs, **options).days}
    assert len(found) > 2
    for day, lines in theirs.items():
        single = alone(tables, lines, day, **options)
        assert (single is None) == (day not in found)
        if single:
            assert found[day].breaks == single.breaks
            assert all(vars(a).items() <= vars(b).items() for a, b in zip(found[day].lines, single.lines, strict=True))
            assert found[day].lines[-1].ours == Decimal(rulebook.evaluate(tables, day, **options).total)
