"""What `rulebook replay` writes and says."""

import csv
import json
from decimal import Decimal

import polars as pl
import pytest

import rulebook
from tests.rulebook.firm import firm, frames, saved


@pytest.fixture
def replay(cli, week, tmp_path):
    def run(tables, *more, out="out.csv"):
        folder = saved(tables, tmp_path / "in")
        return cli("replay", folder, "--from", week[0], "--to", week[-1], "--out", tmp_path / out, *more)

    return run


def rows_of(path):
    return list(csv.DictReader(path.read_text(encoding="utf-8").splitlines()))


def test_the_figures_the_chart_the_summary_and_the_progress_bar(replay, three_members, week, tmp_path):
    result = replay(three_members)
    rows = rows_of(tmp_path / "out.csv")
    assert result.exit_code == 0 and "18/18 days" in result.stderr and "Replaying" not in result.stdout
    assert [(row["member"], row["date"]) for row in rows] == [(m, d) for m in ("Alder", "Birch", "Cedar") for d in week]
    assert list(rows[0])[:3] == ["member", "date", "required_fund_deposit"]
    assert (rows[0]["mrd"], rows[0]["var_quantile"], rows[0]["minimum_deposit"]) == ("", "2.33", "250000.00")
    assert rows[0]["complete"] == "false"
    said = " ".join(result.stdout.split())
    assert "18 of them incomplete" in said
    assert "is not assessed: it needs earlier rows in “history” (Alder, Birch, Cedar; 3 Member-days" in said
    assert "The supplied “illiquid charge” is not in force" in said
    assert sorted(path.name for path in tmp_path.iterdir()) == ["in", "out.csv", "out.html"]


def test_any_day_can_be_checked_with_evaluate_from_the_files_written(replay, cli, three_members, week, tmp_path):
    replay(three_members, "--history-out", tmp_path / "fed", "--member", "Birch", "--no-chart")
    tables = [f"--table={name}={tmp_path / 'fed' / name}.csv" for name in ("history", "backtests")]
    checked = cli("evaluate", tmp_path / "in", "--as-of", week[4], "--member", "Birch", *tables, "--format", "json")
    values, row = json.loads(checked.stdout)["values"], rows_of(tmp_path / "out.csv")[4]
    assert {name: row[name] or None for name in values} == values
    assert values["coverage_component"] is not None and not (tmp_path / "out.html").exists()


def test_parquet_in_and_out_is_exact_and_names_the_true_row(three_members, week, tmp_path, monkeypatch):
    monkeypatch.setattr("rulebook._engine.period.spool.CHUNK_ROWS", 25)
    monkeypatch.setattr("rulebook._inputs.tables.pieces.PIECE_ROWS", 25)
    tables = frames(three_members)
    expected = rulebook.replay(tables, week[0], week[-1], member="Alder").figures()
    typed = tables["positions"].cast({"member": pl.Categorical, "quantity": int, "price": float})
    typed = typed.with_columns(pl.col("date").str.to_date())
    typed[typed.height - 2, "price"] = -1.0
    typed.filter(pl.col("member") != "Birch").write_parquet(path := tmp_path / "positions.parquet")
    report = rulebook.replay(tables | {"positions": path}, week[0], week[-1], tmp_path / "out.parquet")
    assert pl.read_parquet(tmp_path / "out.parquet").equals(expected)
    assert isinstance(expected["required_fund_deposit"][0], Decimal)
    assert f"row {pl.read_parquet(path).height - 1}" in report.failed[0].error


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"quantity": "many"}, "'many' is not a number"),
        ({"date": "someday"}, "'someday' is not a date"),
        ({"quantity": "9" * 19}, "On 2024-06-10: "),
    ],
)
def test_one_members_bad_data_loses_no_other(replay, week, tmp_path, change, words):
    tables = firm(week, ("Alder", "Birch"))
    [row for row in tables["positions"] if row["member"] == "Alder" and row["book"] == "cns"][-1].update(change)
    result = replay(tables, "--format", "json")
    [failure] = json.loads(result.stdout)["failed"]
    assert result.exit_code == 1 and failure["member"] == "Alder" and words in failure["error"]
    assert [row["member"] for row in rows_of(tmp_path / "out.csv")] == ["Birch"] * len(week)
    assert "left out of every figure: 1 Member</strong><ul><li>Alder: " in (tmp_path / "out.html").read_text(
        encoding="utf-8"
    )


def test_with_no_figures_at_all_an_earlier_output_is_left_alone(replay, week, tmp_path):
    (tmp_path / "out.csv").write_text("earlier")
    result = replay(firm(week), "--strict")
    assert result.exit_code == 1 and "not fully assessed" in " ".join(result.stdout.split())
    assert (tmp_path / "out.csv").read_text() == "earlier"


def test_a_name_stays_text(replay, week, tmp_path):
    replay(firm(week[:1], ("=1+1", "<script>alert(1)</script>")))
    page = (tmp_path / "out.html").read_text(encoding="utf-8")
    assert [row["member"] for row in rows_of(tmp_path / "out.csv")] == ["<script>alert(1)</script>", "'=1+1"]
    assert "<script" not in page and "&lt;script&gt;alert(1)" in page and "http" not in page.replace("http-equiv", "")


def test_filings_are_marked_and_their_windows_reported(tmp_path):
    days = ["2023-10-31", "2023-11-01", "2023-11-03"]
    report = rulebook.replay(frames(firm(days)), days[0], days[-1], chart=tmp_path / "chart.html")
    [window] = report.go_live_windows
    assert window.startswith("SR-NSCC-2022-015") and "2 days from 2023-10-31 to 2023-11-01" in window
    assert any("no rows on 1 trading day" in each and "2023-11-02" in each for each in report.warnings)
    # Two thirds of the way from 64 to 944.
    assert '<circle cx="650.7"' in (tmp_path / "chart.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("out", "more", "words"),
    [
        ("out.xlsx", (), "Use .csv or .parquet"),
        ("in/positions.csv", (), "would be overwritten"),
        ("nowhere/out.csv", (), "cannot be written"),
        ("out.csv", ("--history-out", "in"), "is the input"),
        ("out.csv", ("--chart", "out.csv"), "name the same file"),
        ("out.csv", ("--member", "Aldr"), "Did you mean"),
        ("out.csv", ("--from", "2024-07-01"), "Swap the dates"),
        ("out.csv", ("--from", "2016-01-04"), "before the rulebook's baseline"),
        ("out.csv", ("--from", "2020-01-02", "--to", "2020-01-03"), "within 2024-06-03 to 2024-06-10"),
        ("out.csv", ("--set", "var_quantile=1"), "var_quantile >= 2"),
    ],
)
def test_a_slip_is_refused_before_anything_is_written(replay, three_members, tmp_path, monkeypatch, out, more, words):
    monkeypatch.chdir(tmp_path)
    result = replay(three_members, *more, out=out)
    assert result.exit_code == 2 and words in result.stderr
    assert [path.name for path in tmp_path.iterdir()] == ["in"]
    assert len(rows_of(tmp_path / "in" / "positions.csv")) == len(three_members["positions"])


def test_a_row_that_is_nobodys_stops_the_run(replay, three_members):
    three_members["positions"][3]["member"] = ""
    result = replay(three_members)
    assert result.exit_code == 2 and "line 5" in result.stderr and "member" in result.stderr


def test_a_days_spelling_is_that_of_the_whole_table(week, monkeypatch):
    """Taken alone, 03/06/2024 could be the sixth of March."""
    monkeypatch.setattr("rulebook._engine.period.spool.CHUNK_ROWS", 5)
    tables = frames(firm([week[0], "2024-06-13"]))
    tables["positions"] = tables["positions"].with_columns(pl.col("date").str.to_date().dt.strftime("%d/%m/%Y"))
    report = rulebook.replay(tables, "2024-01-02", "2024-06-28")
    assert list(map(str, report.figures()["date"])) == [week[0], "2024-06-13"]


def test_the_options_for_reading_reach_every_chunk_of_a_parquet_file(week, tmp_path, monkeypatch):
    monkeypatch.setattr("rulebook._engine.period.spool.CHUNK_ROWS", 4)
    monkeypatch.setattr("rulebook._inputs.tables.pieces.PIECE_ROWS", 4)
    tables = frames(firm(week[:3]))
    plain = tables | {"positions": tables["positions"].filter(pl.col("book") == "cns").drop("fail_age")}
    tables["positions"].rename({"quantity": "Size"}).drop("fail_age").write_parquet(path := tmp_path / "p.parquet")
    options = {"map": {"quantity": "Size"}, "exclude": {"positions.book": "balance_order"}}
    report = rulebook.replay(tables | {"positions": path}, week[0], week[2], **options)
    assert report.figures().equals(rulebook.replay(plain, week[0], week[2]).figures())
    said = " ".join(report.warnings)
    assert "left out of every figure" in said and "none was left out" not in said


def test_a_receipt_covers_each_members_figures_and_verifying_writes_nothing(replay, week, tmp_path):
    tables, receipt = firm(week[:2], ("Alder", "Birch")), tmp_path / "receipt.json"
    assert replay(tables, "--receipt", receipt, "--history-out", tmp_path / "fed").exit_code == 0
    outputs = json.loads(receipt.read_text())["output"]
    assert sorted(outputs) == ["fed/backtests.csv", "fed/history.csv", "out.csv", "out.html"]
    (tmp_path / "out.html").unlink()
    assert rulebook.verify(receipt).ok and not (tmp_path / "out.html").exists()

    (tmp_path / "out.csv").write_text("edited")
    tables["positions"][-1]["quantity"] = "999999"
    saved(tables, tmp_path / "in")
    names = {each.name for each in rulebook.verify(receipt).differences}
    assert {"out.csv", "in/positions.csv", "members[Birch].digest"} <= names and "members[Alder].digest" not in names


@pytest.mark.parametrize("name", ["out.csv", "nowhere/receipt.json"])
def test_a_receipt_that_cannot_be_written_is_heard_of_before_the_work(replay, three_members, tmp_path, name):
    result = replay(three_members, "--receipt", tmp_path / name)
    assert result.exit_code == 2 and name in result.stderr and not (tmp_path / "out.csv").exists()
