"""A name can do nothing to a terminal, and two names never become one."""

import csv
import itertools
import re

import polars as pl

import rulebook
from rulebook._questions.replay.outputs import in_csv
from tests.rulebook.firm import firm, frames

# Each name, and its spelling.
NAMES = {"A\x1b[2J": r"A\x1b[2J", r"A\x1b[2J": r"A\x5cx1b[2J", "B\u202eC": r"B\u202eC", "D\nE": r"D\x0aE"}
UNPRINTABLE = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\u202e]")


def test_every_output_spells_a_name_out(week, tmp_path, capsys):
    tables = frames(firm(week[:2], [*NAMES, "F\x9b"]))
    broken = pl.when(pl.col("member") == "F\x9b").then(pl.lit("many")).otherwise("quantity").alias("quantity")
    tables["positions"] = tables["positions"].with_columns(broken)
    report = rulebook.replay(tables, week[0], week[1], tmp_path / "out.csv", history_out=tmp_path, progress=True)
    impact = rulebook.period_impact(tables, week[0], week[1], "2023-01-03")
    for name in ("out.csv", "history.csv", "backtests.csv"):
        rows = csv.DictReader((tmp_path / name).read_text(encoding="utf-8").splitlines())
        assert {row["member"] for row in rows} == set(NAMES.values())
    shown = [report.to_text(), impact.to_text(), (tmp_path / "out.html").read_text(encoding="utf-8")]
    assert all(spelling in text for text in shown for spelling in (*NAMES.values(), r"F\x9b"))
    assert not any(map(UNPRINTABLE.search, [*shown, report.to_markdown(), report.to_json(), capsys.readouterr().err]))
    assert "these names are respelt" in report.to_text()


def test_parquet_keeps_each_name(week, tmp_path):
    report = rulebook.replay(frames(firm(week[:1], NAMES)), week[0], week[0], tmp_path / "out.parquet")
    assert set(pl.read_parquet(tmp_path / "out.parquet")["member"]) == set(NAMES)
    assert "respelt" not in report.to_text()


def test_no_two_names_are_spelt_alike():
    pieces = ["\\", "x1b", "x5c", "x27", "\x1b", "'", "=", "\n", "x0a"]
    names = {"".join(each) for length in range(5) for each in itertools.product(pieces, repeat=length)}
    assert len(set(map(in_csv, names))) == len(names)
    assert [in_csv(name) for name in ("O'Neil", r"DESK\tom", "Société")] == ["O'Neil", r"DESK\tom", "Société"]
