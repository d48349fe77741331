"""Recording a run, and repeating it."""

import hashlib
import json
import shlex
import shutil
from pathlib import Path

import pytest
from click.testing import CliRunner

import rulebook
from rulebook._cli.main import cli
from rulebook._timeline.loading import BUNDLED
from tests.rulebook.inputs.loading import workbook

BOOK = "Ticker,quantity,price,contract_price\nA,100,5,6\n"
RUN = "evaluate audit/in --as-of 2024-01-02 --rule mark_to_market --receipt audit/r.json"


def run(words):
    return CliRunner().invoke(cli, shlex.split(words), catch_exceptions=False)


@pytest.fixture(autouse=True)
def audit(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("audit/in").mkdir(parents=True)
    Path("audit/in/positions.csv").write_text(BOOK, newline="")


def differences(receipt="audit/r.json", **options):
    return {(d.kind, d.name): (d.recorded, d.now) for d in rulebook.verify(receipt, **options).differences}


def edit_receipt(**changes):
    path = Path("audit/r.json")
    path.write_text(json.dumps(json.loads(path.read_text()) | changes))


def test_what_a_receipt_holds():
    run(RUN + " --set var_decay=0.9 --rules-as-of 2023-01-03")
    receipt = json.loads(Path("audit/r.json").read_text())
    assert receipt["receipt_format"] == 1
    assert receipt["inputs"] == {"in/positions.csv": hashlib.sha256(BOOK.encode()).hexdigest()}
    assert (
        receipt["rules"]["(bundled)/baseline.yaml"]
        == hashlib.sha256((BUNDLED / "baseline.yaml").read_bytes()).hexdigest()
    )
    assert receipt["dates"] == {"as_of": "2024-01-02", "rules_as_of": "2023-01-03"}
    assert receipt["overrides"] == {"var_decay": "0.9"}
    # 100 x (6 - 5).
    assert receipt["results"]["values"] == {"mark_to_market": "100.00"}
    assert {"nscc-rulebook", "polars", "python", "engine"} <= receipt["versions"].keys()


@pytest.mark.parametrize(
    "words",
    [
        "evaluate sample --as-of 2024-01-02 --strict --set var_decay=0.9",
        "evaluate audit/in/positions.csv --as-of 2024-01-02 --rule book_gross --exclude Ticker=X --exclude Ticker=Y",
        "evaluate 'b.xlsx#My book' --as-of 2024-01-02 --rule book_gross --fill price=audit/in/positions.csv",
        "intraday sample --as-of 2024-01-02",
        "explain audit/in --as-of 2024-01-02 --rule mark_to_market --depth 1",
        "impact sample --as-of 2024-01-02 --from 2023-10-02 --to 2023-12-01",
        "reconcile sample statement.csv --as-of 2024-01-02",
        "diff 2021-09-24 2021-09-27",
        "show mrd --as-of 2024-01-02",
    ],
)
def test_each_kind_of_run_verifies_from_another_folder(words, monkeypatch):
    Path("b.xlsx").write_bytes(workbook(**{"Other": [["ticker"]], "My book": [["ticker", "qty"], ["A", 3]]}))
    Path("statement.csv").write_text("line,amount\nmrd,5\n")
    assert run(f"{words} --receipt audit/r.json").exit_code in (0, 1)
    monkeypatch.chdir("audit/in")
    result = run("verify ../r.json")
    assert (result.exit_code, "Verified" in result.stdout) == (0, True), result.output


@pytest.mark.parametrize("start", ["audit/in", "{here}/audit/in"])
def test_a_moved_folder_still_verifies(start):
    run(RUN.replace("audit/in", start.format(here=Path.cwd())) + " --out audit/s.md")
    Path("audit").rename("archive")
    assert rulebook.verify("archive/r.json").ok


def test_a_run_in_the_input_folder_verifies_after_a_move(monkeypatch, tmp_path):
    monkeypatch.chdir("audit/in")
    run("evaluate . --as-of 2024-01-02 --rule mark_to_market --receipt r.json")
    monkeypatch.chdir(tmp_path)
    Path("audit").rename("archive")
    assert rulebook.verify("archive/in/r.json").ok


def test_a_receipt_or_an_input_moved_alone():
    run(RUN)
    shutil.copy("audit/r.json", "r.json")
    assert rulebook.verify("r.json").ok
    Path("audit/in").rename("elsewhere")
    result = run("verify r.json")
    assert result.exit_code == 1
    assert "could not be repeated" in result.stdout
    assert "in/positions.csv is missing" in result.stdout
    assert run("verify r.json --moved in=elsewhere").exit_code == 0
    assert "has no path inn" in run("verify r.json --moved inn=elsewhere").stderr


def test_a_changed_input_and_each_figure_that_it_moves():
    run(RUN)
    Path("audit/in/positions.csv").write_text(BOOK.replace("100", "150"))
    Path("audit/in/member.csv").write_text("credit_rating\n3\n")
    found = differences()
    assert found.pop(("results", "values.mark_to_market")) == ("100.00", "150.00")
    assert found.keys() == {("inputs", "in/positions.csv"), ("inputs", "in/member.csv")}
    assert found["inputs", "in/member.csv"][0] == "absent"


def test_changed_rules_with_the_same_results():
    shutil.copytree(BUNDLED, "audit/rules", ignore=shutil.ignore_patterns("cases", "sample"))
    Path("audit/x.yaml").write_text("filing: x\ntitle: x\n")
    run(RUN + " --rules audit/rules --overlay audit/x.yaml")
    for name in ("rules/baseline.yaml", "x.yaml"):
        with Path("audit", name).open("a") as file:
            file.write("# seen\n")
    assert differences().keys() == {("rules", "rules/baseline.yaml"), ("rules", "x.yaml")}
    result = run("verify audit/r.json")
    assert (result.exit_code, "The results are the same" in result.stdout) == (1, True)


def test_a_changed_version_output_or_recorded_figure():
    run(RUN + " --out audit/s.txt")
    receipt = json.loads(Path("audit/r.json").read_text())
    receipt["results"]["values"]["mark_to_market"] = "1.00"
    edit_receipt(versions=receipt["versions"] | {"polars": "0.1"}, results=receipt["results"])
    Path("audit/s.txt").write_text("edited")
    assert differences().keys() == {("versions", "polars"), ("output", "s.txt"), ("results", "values.mark_to_market")}


@pytest.mark.parametrize(
    ("changes", "status", "words"),
    [
        ({"receipt_format": 2}, 2, "in format 2"),
        ({"inputs": {"a": 1}}, 2, "is not a receipt"),
        ({"arguments": None}, 2, "is not a receipt"),
        ({"arguments": {}}, 1, "cannot be used"),
        ({"arguments": {"input": "sample", "as_of": "2024-01-02", "out": "made"}}, 1, "no option `out`"),
        ({"command": "replay", "arguments": {"scheduler": "nonsense://"}}, 1, "no option `scheduler`"),
        ({"command": "init", "arguments": {"path": "made"}}, 1, "no command `init`"),
    ],
)
def test_a_damaged_receipt_is_refused_and_writes_nothing(changes, status, words):
    run(RUN)
    edit_receipt(**changes)
    result = run("verify audit/r.json")
    assert (result.exit_code, words in " ".join(result.output.split())) == (status, True)
    assert not Path("made").exists()


def test_outputs_do_not_collide():
    assert "both name" in run(RUN + " --out audit/../audit/r.json").stderr
    run(RUN)
    for name in ("audit/r.json", "audit/in/positions.csv"):
        assert "one of this run's inputs" in run(f"verify audit/r.json --out {name}").stderr
