"""Nothing in a replay knows of NSCC: the manifest says what feeds what."""

from textwrap import dedent

import polars as pl
import pytest

import rulebook
from rulebook._engine.period import subject
from tests.rulebook.firm import weekdays

FILES = {
    "rulebook.yaml": """
        format: 1
        title: Savings
        subject: saver
        statement: {total: balance, lines: [balance]}
        replay:
          days: payments
          feeds:
            ledger:
              columns: {date: as_of, closing: balance}
        """,
    "inputs.yaml": """
        format: 1
        inputs:
          payments:
            text: Paid in.
            dates: same_day
            columns: {amount: {type: money}}
          ledger:
            text: Earlier balances.
            dates: earlier
            columns: {date: {type: date, required: true}, closing: {type: money, required: true}}
        """,
    "baseline.yaml": """
        filing: baseline
        title: Each day doubles the last
        effective: 2000-01-01
        add:
          balance:
            let:
              past: r.closing for r in (ledger otherwise []) sorted by r.date
            formula: 2 * sum(last(past, 1)) + assessed(sum(p.amount for p in payments))
          is_rich:
            formula: balance > $100
        """,
}
DAYS = weekdays("2020-01-06", "2020-01-17")


def replay(folder, old="", new="", amounts=1):
    for name, text in FILES.items():
        (folder / name).write_text(dedent(text).replace(old, new))
    payments = pl.DataFrame({"saver": "Ann", "date": DAYS, "amount": amounts})
    return rulebook.replay({"payments": payments}, DAYS[0], DAYS[-1], rules=folder)


def test_a_figure_that_rests_on_the_day_before_all_the_way_back(tmp_path):
    report = replay(tmp_path)
    figures = report.figures()
    assert figures.columns == ["saver", "date", "balance", "complete", "history_complete"]
    assert figures["balance"].to_list() == [2**n - 1 for n in range(1, 11)] == report.fed("ledger")["closing"].to_list()
    with pytest.raises(rulebook.UsageError, match="It fed: ledger"):
        report.fed("payments")


@pytest.mark.parametrize("batch_rows", [1, 1000])
def test_a_day_that_uses_an_incomplete_days_figure_is_marked(tmp_path, monkeypatch, batch_rows):
    monkeypatch.setattr(subject, "BATCH_ROWS", batch_rows)
    report = replay(tmp_path, "last(past, 1)", "last(past, 2)", [1, 1, 1, None, 1, 1, 1, 1, 1, 1])
    figures = report.figures()
    assert figures["complete"].not_().arg_true().to_list() == [3]
    assert figures["history_complete"].not_().arg_true().to_list() == [4, 5]
    assert "2 resting on an incomplete figure of an earlier day" in " ".join(report.to_text().split())
    assert report.fed("ledger").columns == ["saver", "date", "closing"]


@pytest.mark.parametrize("name", ["complete", "date", "saver"])
def test_a_public_rule_cannot_take_the_name_of_one_of_the_outputs_own_columns(tmp_path, name):
    with pytest.raises(rulebook.RuleFileError, match=r"baseline\.yaml:\d+(?s:.*)Rename the rule"):
        replay(tmp_path, "is_rich:", f"{name}:\n    public: true")


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("closing: balance", "closing: balanse", "No edition has a rule `balanse`"),
        ("closing: balance", "closing: is_rich", "`is_rich` cannot fill `closing`"),
        ("closing: balance", "opening: balance", "`ledger` has no column `opening`"),
        ("date: as_of, ", "", "dated by the day that made it"),
        ("days: payments", "days: ledger", "not a table of each day"),
        ("    ledger:", "    payments:", "not a table of earlier days"),
    ],
)
def test_a_fault_in_the_manifest_names_its_place(tmp_path, old, new, words):
    with pytest.raises(rulebook.RuleFileError, match=r"rulebook\.yaml:\d+") as error:
        replay(tmp_path, old, new)
    assert words in str(error.value)


def test_a_rulebook_that_declares_no_replay_says_so(stables):
    with pytest.raises(rulebook.UsageError, match="does not say what to replay"):
        rulebook.replay("sample", "2004-01-01", "2004-01-02", rules=stables)


def test_a_table_fitted_in_part_is_fitted_where_it_is_and_assumed_where_it_is_not(tmp_path):
    (rules := tmp_path / "rules").mkdir()
    rates = "balance > $100\n          rates: {values: {old: 2, new: 1}, status: assumed, basis: A guess}"
    for name, text in FILES.items():
        text = text.replace("2 * sum", "rates.old * rates.new * sum").replace("balance > $100", rates)
        (rules / name).write_text(dedent(text))
    (fit := tmp_path / "fit.yaml").write_text(
        "filing: fit\ntitle: Fit\namend:\n"
        "  rates: {values: {old: 3}, status: fitted, fitted_to: baseline, basis: Ten bills}\n"
    )
    payments = pl.DataFrame({"date": DAYS, "amount": 1})
    report = rulebook.replay({"payments": payments}, DAYS[0], DAYS[2], rules=rules, overlay=fit)
    assert report.figures()["balance"].to_list() == [1, 3 + 1, 3 * 4 + 1]
    assert any("fitted, and not stated: `rates` (3 days" in each for each in report.warnings)
    [assumed] = (each for each in report._assumptions if each.name == "rates")
    assert (assumed.value.lower(), assumed.basis) == ("new: 1", "A guess")
