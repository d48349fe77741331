import io
import json
import subprocess
import sys

import openpyxl
import pytest
from markdown_it import MarkdownIt

import rulebook
from tests.shared_data import REPOSITORY

MARKUP = "<b>x</b> [a](page.html) ![i](i.png) *em* _u_ | ``"
RECOLOUR = "\x1b[31mred\u202e"


def test_the_module_runs_as_a_program_and_leaves_the_slow_libraries_alone():
    words = ["-X", "importtime", "-m", "rulebook", "evaluate", "sample", "--as-of=2025-12-15", "--format=json"]
    done = subprocess.run([sys.executable, *words], cwd=REPOSITORY, capture_output=True, text=True, check=True)
    assert json.loads(done.stdout)["complete"]
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "polars" in imported
    assert not imported & {"networkx", "sympy", "holidays", "jinja2", "xlsxwriter"}


@pytest.mark.parametrize(("name", "start"), [("bill.json", "{"), ("bill.md", "# Bill"), ("bill.txt", "Bill")])
def test_the_ending_of_out_chooses_the_format(cli, stables, tmp_path, name, start):
    result = cli("evaluate", "sample", "--as-of", "2003-06-01", "--rules", stables, "--out", tmp_path / name)
    assert (result.exit_code, result.stdout) == (0, "")
    assert (tmp_path / name).read_text().startswith(start)


BILL = ["sample", "--as-of", "2003-06-01"]


def test_a_workbook_keeps_what_comes_before_any_heading(amended):
    result = rulebook.check(rules=amended("amend: {feed_rate: {value: $99}}"))
    cells = [cell.value for row in openpyxl.load_workbook(io.BytesIO(result.to_xlsx())).active for cell in row]
    assert result.problems and sum("new.yaml:" in str(cell) for cell in cells) == len(result.problems)


@pytest.mark.parametrize(
    "words",
    [
        *(["timeline"], ["show"], ["show", "feed"], ["show", "decree-1"], ["show", "dragons"], ["check"], ["test"]),
        *(["graph"], ["diff", "decree-1"], ["evaluate", *BILL], ["explain", *BILL], ["impact", *BILL, "--assumptions"]),
    ],
    ids=" ".join,
)
def test_every_report_takes_every_format(cli, stables, tmp_path, words):
    for ending, start in {"html": b"<!doctype", "xlsx": b"PK", "json": b"{", "md": b"", "txt": b""}.items():
        assert cli(*words, "--rules", stables, "--out", out := tmp_path / f"report.{ending}").exit_code == 0
        assert out.read_bytes().lstrip().startswith(start) and out.stat().st_size
    assert openpyxl.load_workbook(tmp_path / "report.xlsx").active["A1"].value


@pytest.mark.parametrize(
    ("options", "is_refused"),
    [
        *((f"--out x{ending}", True) for ending in (".pdf", ".csv", ".dot", ".xlsx --format json")),
        *((f"--out x{ending}", False) for ending in ("", ".log", ".2003-06-01", ".dat --format json")),
    ],
)
def test_an_ending_that_cannot_be_written_is_refused(cli, stables, tmp_path, monkeypatch, options, is_refused):
    monkeypatch.chdir(tmp_path)
    result = cli("show", "--rules", stables, *options.split())
    assert (result.exit_code, "cannot be written as" in result.stderr) == (2 * is_refused, is_refused)
    assert any(tmp_path.glob("x*")) != is_refused


def test_out_never_replaces_an_input(cli, stables):
    table = stables / "sample" / "keeper.csv"
    result = cli("evaluate", "sample", "--as-of", "2003-06-01", "--rules", stables, "--out", table)
    assert (result.exit_code, table.read_text()) == (2, "damages\n25\n")


def trades_of(cli, folder, name, *options):
    rows = f"member,trade,trade_date,settlement_date,security,counterparty,quantity,price\n{name},{name}"
    (folder / "trades.csv").write_text(f"{rows},2024-06-03,2024-06-04,{name},{name},1,1\n", encoding="utf-8")
    return cli("trades", folder, "--as-of", "2024-06-03", *options)


def test_a_users_text_cannot_drive_the_terminal_in_a_report_or_in_an_error(cli, tmp_path):
    report, error = trades_of(cli, tmp_path, RECOLOUR), trades_of(cli, tmp_path, RECOLOUR, "--member", "B")
    assert (report.exit_code, error.exit_code) == (0, 2)
    for text in (report.stdout, error.stderr):
        assert r"\x1b[31mred\u202e" in text
        assert not {"\x1b", "\u202e"} & set(text)


def test_a_users_text_stays_text_in_markdown(cli, tmp_path):
    tokens = MarkdownIt().enable("table").parse(trades_of(cli, tmp_path, MARKUP, "--format", "markdown").stdout)
    inline = [child for token in tokens for child in token.children or ()]
    assert {child.type for child in inline} <= {"text", "code_inline"}
    assert MARKUP in [child.content for child in inline]
