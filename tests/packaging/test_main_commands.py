"""Each library doing its job. `.ci/lowest` runs these at the lowest versions that we declare."""

import asyncio
import csv
import json
import tempfile

import httpx
import openpyxl
import polars as pl
import pytest

from rulebook._interfaces.server import app
from tests.rulebook.conftest import command
from tests.rulebook.helpers import DAY, STABLES, overlay

# 100,000,000 at $1, with a haircut of 2%.
POSITIONS = [("security", "quantity", "price", "asset_class"), ("BOND", 100_000_000, 1, "corporate_bond")]
AS_CSV, DEPOSIT = "".join(",".join(map(str, row)) + "\n" for row in POSITIONS), "2000000.00"


@pytest.fixture(autouse=True)
def in_a_folder_with_a_bond(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "positions.csv").write_text(AS_CSV)


@pytest.fixture
def answer(cli):
    def run(*arguments):
        result = cli(*arguments, "--format", "json")
        assert result.exit_code == 0, result.output
        return json.loads(result.stdout)

    return run


def test_the_rules_are_sound_and_their_cases_pass(answer):
    assert answer("check")["ok"]
    cases = answer("test", "--rules", STABLES)
    assert cases["passed"] > 0 and cases["failed"] == 0


def test_each_form_of_table_is_read(answer):
    book = openpyxl.Workbook()
    for row in POSITIONS:
        book.active.append(row)
    book.save("positions.xlsx")
    pl.read_csv("positions.csv").write_parquet("positions.parquet")
    totals = [answer("evaluate", f"positions.{each}", "--as-of", DAY)["total"] for each in ("csv", "xlsx", "parquet")]
    assert totals == [DEPOSIT] * 3


def test_a_starter_workbook_reads_as_its_folder_does(answer, cli):
    assert cli("init", "firm").exit_code == cli("init", "firm.xlsx").exit_code == 0
    folder, workbook = (answer("evaluate", each, "--as-of", DAY) for each in ("firm", "firm.xlsx"))
    assert folder["total"] and folder["values"] == workbook["values"]


def test_a_workbook_keeps_a_name_that_looks_like_its_own_markup(cli, tmp_path):
    name = "<r><t>a</t></r>"
    (tmp_path / "trades.csv").write_text(
        f"trade,trade_date,settlement_date,security,counterparty,quantity,price\n{name},2025-12-12,{DAY},A,B,1,1\n"
    )
    assert cli("trades", tmp_path, "--as-of", DAY, "--out", "r.xlsx").exit_code == 0
    assert any(name in row for sheet in openpyxl.load_workbook("r.xlsx") for row in sheet.values)


def test_explain_impact_and_reconcile(answer, cli, tmp_path):
    assert "$2,000,000.00" in cli("explain", "positions.csv", "--as-of", DAY).stdout
    proposal = overlay(tmp_path, "amend:\n  bond_haircut: {value: 3%}\n", "2025-12-01")
    assert answer("impact", "positions.csv", "--as-of", DAY, "--overlay", proposal)["change"] == "1000000.00"
    (tmp_path / "theirs.csv").write_text("line,amount\nHaircut charge,2000000\n")
    assert answer("reconcile", "positions.csv", "theirs.csv", "--as-of", DAY)["breaks"] == []


def test_diff_and_graph(answer):
    assert "gap_risk" in json.dumps(answer("diff", "SR-NSCC-2022-015")["changes"])
    assert "feed_rate" in json.dumps(answer("graph", "--rules", STABLES)["edges"])


def test_a_receipt_is_verified(cli):
    assert cli("evaluate", "positions.csv", "--as-of", DAY, "--out", "r.html", "--receipt", "r.json").exit_code == 0
    assert cli("verify", "r.json").exit_code == 0


def test_a_day_of_mourning_is_known(answer):
    assert "not a business day" in str(answer("evaluate", "positions.csv", "--as-of", "2025-01-09")["warnings"])


def test_a_replay_shows_its_progress(cli, tmp_path):
    heading, bond = AS_CSV.splitlines()
    days = ["2025-11-26", "2025-11-28", "2025-12-02"]
    (tmp_path / "positions.csv").write_text(f"date,{heading}\n" + "".join(f"{day},{bond}\n" for day in days))
    result = cli("replay", "positions.csv", "--from", days[0], "--to", days[-1], "--out", "days.csv")
    rows = csv.DictReader((tmp_path / "days.csv").read_text().splitlines())
    assert [(row["date"], row["haircut_charge"]) for row in rows] == [(day, DEPOSIT) for day in days]
    assert "3/3 days" in result.stderr and "<svg" in (tmp_path / "days.html").read_text(encoding="utf-8")


def test_the_site_shows_the_bars_of_an_absolute_value(cli, amended, tmp_path):
    rules = amended("add:\n  swing: {section: 9, status: stated, text: A swing., formula: abs(feed_rate - $1)}\n")
    result = cli("docs", "site", "--rules", rules)
    assert result.exit_code == 0, result.output
    [page] = (tmp_path / "site").rglob("swing.html")
    assert page.read_text(encoding="utf-8").count(">|</mo>") == 2


def test_the_server_keeps_a_large_upload_off_the_disk(monkeypatch):
    monkeypatch.setattr(tempfile, "TemporaryFile", lambda *a, **k: pytest.fail("an upload was spooled to disk"))
    client = httpx.AsyncClient(transport=httpx.ASGITransport(app.make_app({}, {"localhost"}, 5_000_000)))
    files = {"files": ("positions.csv", (AS_CSV + "BOND,0,1,corporate_bond\n" * 60_000).encode())}
    form = {"as_of": DAY, "set": ["bond_haircut=3%"]}
    answer = asyncio.run(client.post("http://localhost/api/evaluate", data=form, files=files))
    assert answer.json()["total"] == "3000000.00"


def test_the_server_listens():
    with command("serve", "--port", 0, "--rules", STABLES, seed="1") as process:
        try:
            address = process.stderr.readline().split()[1]
            with httpx.Client(base_url=address, trust_env=False, timeout=60) as client:
                assert "/api/evaluate" in client.get("openapi.json").json()["paths"]
                assert client.get("api/show", params={"name": "feed"}).json()["filing"]
        finally:
            process.terminate()
