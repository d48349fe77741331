"""Recording a run, and repeating it."""

import hashlib
import json
import re
import shlex
import shutil
import sys
import zipfile
from dataclasses import astuple
from importlib import metadata
from pathlib import Path

import pytest
from click.testing import CliRunner

import rulebook
from rulebook._interfaces.cli.group import cli
from rulebook._rules import loading
from rulebook._rules.files.bundled import BUNDLED
from tests.rulebook.helpers import copy_of_rules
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


DAY = "--as-of 2024-01-02"
# The fictional rulebook is quick to load again from an archive, so it serves wherever it has what a command needs.
STABLES = "--rules stables"
NIGHT = f"--as-of 2003-06-02 {STABLES}"
WITH_DEFAULTS = [
    f"evaluate f {DAY}",
    f"explain f {NIGHT}",
    f"inspect sample {STABLES}",
    f"intraday sample {DAY}",
    f"trades sample {DAY}",
    f"reconcile f statement.csv {NIGHT}",
    f"impact f {NIGHT} --from 2001-06-01",
    f"replay f --from 2003-06-02 --to 2003-06-02 --out days.csv {STABLES}",
    f"change f --from 2003-06-02 --to 2003-06-03 {STABLES}",
    f"drivers f {DAY}",
    f"what-if f {DAY} --shock-all=-10%",
    f"headroom f {DAY}",
    f"calibrate f statement.csv {STABLES}",
    f"diff decree-1 {STABLES}",
    *(f"{command} {STABLES}" for command in ("graph", "timeline", "show", "check", "test")),
]
WITH_OPTIONS = [
    f"evaluate sample {NIGHT} --strict --set feed_rate=9",
    f"evaluate f/dragons.csv {NIGHT} --rule feed --exclude dragon=X --exclude dragon=Y",
    f"evaluate 'b.xlsx#My book' {DAY} --rule book_gross --fill price=audit/in/positions.csv",
    f"explain . {NIGHT} --rule feed --table dragons=audit/in/dragons.csv --out s.xlsx",
    f"impact f {NIGHT} --sweep feed_rate=1..9 --points 2",
    f"impact f --period 2003-06-02..2003-06-02 --filing decree-1 {STABLES}",
    "diff stables stables",
]
DRAGONS = "dragon,weight,scorches\nAsh,100,1\n"


def test_every_command_that_takes_a_receipt_is_tried():
    recorded = {
        name for name in cli.list_commands(None) if "--receipt" in run(f"{name} --help").stdout.split("Options:")[1]
    }
    assert recorded == {words.split()[0] for words in WITH_DEFAULTS}


@pytest.mark.parametrize("words", WITH_DEFAULTS + WITH_OPTIONS)
def test_each_kind_of_run_verifies_from_another_folder_and_from_its_archive_alone(words, monkeypatch, stables):
    Path("f").mkdir()
    if STABLES in words:
        with (stables / "rulebook.yaml").open("a") as manifest:
            manifest.write("replay: {days: dragons}\n")
        Path("f/dragons.csv").write_text("date,dragon,weight,scorches\n2003-06-02,Ash,9,1\n2003-06-03,Ash,8,0\n")
    else:
        Path("f/positions.csv").write_text("security,quantity,price,asset_class\nB,100000000,1,corporate_bond\n")
    Path("audit/in/dragons.csv").write_text(DRAGONS)
    Path("f/client list.csv").write_text("private")
    Path("b.xlsx").write_bytes(workbook(**{"Other": [["ticker"]], "My book": [["ticker", "qty"], ["A", 3]]}))
    Path("statement.csv").write_text("date,line,amount\n2003-06-02,feed,5\n")
    made = run(f"{words} --receipt audit/r.json --archive audit/run.zip")
    assert made.exit_code == words.startswith(("reconcile", "calibrate")), made.output
    monkeypatch.chdir("audit")
    result = run("verify r.json")
    assert (result.exit_code, "Verified: " in result.stdout) == (0, True), result.output
    for folder in ("../f", "in", stables):
        shutil.rmtree(folder)
    result = run("verify run.zip")
    assert (result.exit_code, "Verified: " in result.stdout) == (0, True), result.output
    with zipfile.ZipFile("run.zip") as archive:
        assert b"private" not in map(archive.read, archive.namelist())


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


def test_a_copy_that_has_lost_its_inputs_is_not_verified_from_the_originals():
    run(RUN + " --out audit/s.md")
    shutil.copytree("audit", "copy", ignore=shutil.ignore_patterns("in"))
    found = rulebook.verify("copy/r.json")
    assert (found.ok, found.results_agree, found.not_in_place) == (False, True, {"in": str(Path("audit/in").resolve())})
    assert "Not found in place: in." in found.to_text()
    cure = re.search("--moved .*", found.notes[0])[0]
    assert run(f"verify copy/r.json {cure}").exit_code == 0


def test_what_always_lay_elsewhere_and_a_missing_output_are_named_in_the_verdict():
    Path("receipts").mkdir()
    run(RUN.replace("audit/r.json", "receipts/r.json") + " --out receipts/s.md")
    Path("receipts/s.md").unlink()
    Path("receipts").rename("audit/receipts")
    found = rulebook.verify("audit/receipts/r.json")
    assert (found.ok, found.not_in_place) == (True, {"../audit/in": str(Path("audit/in").resolve()), "s.md": None})
    assert "Not found in place: ../audit/in, s.md." in " ".join(found.to_text().split())


def test_an_input_moved_alone():
    run(RUN)
    shutil.copy("audit/r.json", "r.json")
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
    assert found["results", "control_totals.long"] == ("500.00", "750.00")
    assert {name for kind, name in found if kind != "results"} == {"in/positions.csv", "in/member.csv"}
    assert found["inputs", "in/member.csv"][0] == "absent"


def test_changed_rules_with_the_same_results(stables):
    stables.rename("audit/rules")
    Path("audit/x.yaml").write_text("filing: x\ntitle: x\n")
    run("evaluate sample --as-of 2003-06-02 --receipt audit/r.json --rules audit/rules --overlay audit/x.yaml")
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
    found = differences().keys() - {("receipt", "checksum")}
    assert found == {("versions", "polars"), ("output", "s.txt"), ("results", "values.mark_to_market")}


@pytest.mark.parametrize(
    ("changes", "name"),
    [
        ({"dates": {"as_of": "2024-01-03", "rules_as_of": "2024-01-02"}}, "dates.as_of"),
        ({"overrides": {}}, "overrides.var_decay"),
        ({"made": "2024-01-02T09:00:00+00:00"}, "checksum"),
        ({"output": {}}, "checksum"),
        ({"checksum": None}, "checksum"),
    ],
)
def test_an_edit_to_any_part_of_a_receipt_is_found(changes, name):
    run(RUN + " --set var_decay=0.9 --out audit/s.txt")
    edit_receipt(**changes)
    assert ("receipt", name) in differences()
    assert run("verify audit/r.json").exit_code == 1


def test_a_run_that_wrote_into_its_input_folder_verifies():
    run(RUN + " --out audit/in/statement.xlsx")
    assert rulebook.verify("audit/r.json").ok


def test_line_ends_and_backslashes_are_no_difference():
    shutil.copytree(BUNDLED, "audit/checkout")
    run("explain audit/in --as-of 2024-01-02 --rule mark_to_market --receipt audit/r.json")
    for path in [*Path("audit/checkout").rglob("*.yaml"), Path("audit/in/positions.csv")]:
        path.write_bytes(path.read_bytes().replace(b"\n", b"\r\n"))
    # As Windows would have written it.
    text = Path("audit/r.json").read_text()
    assert "audit/in/positions.csv" in text
    Path("audit/r.json").write_text(text.replace("audit/in", r"audit\\in").replace("in/pos", r"in\\pos"))
    found = rulebook.verify("audit/r.json", moved={"(bundled)": "audit/checkout", "audit\\in\\": "audit/in"})
    assert (found.ok, found.differences) == (True, ())
    assert "Only the line ends" in found.notes[0]


@pytest.fixture
def upgrade(monkeypatch):
    """Replaces the bundled rules by ones that double the mark-to-market, and the libraries by later ones."""

    def replace_rules():
        loss = "sum(r.quantity * (r.contract_price - r.price) for r in book_rows)"
        later = copy_of_rules(Path("later").resolve(), ("baseline.yaml", loss, f"2 * {loss}"))
        for module in [module for name, module in sys.modules.items() if name.startswith("rulebook.")]:
            if vars(module).get("BUNDLED") == BUNDLED:
                monkeypatch.setattr(module, "BUNDLED", later)
        monkeypatch.setattr(loading, "_bundled", loading._bundled.__wrapped__)
        monkeypatch.setattr(metadata, "version", lambda package: "99")

    return replace_rules


def test_a_run_is_repeated_after_the_bundled_rules_are_corrected(upgrade):
    run(RUN + " --archive run.zip")
    upgrade()
    stale = rulebook.verify("audit/r.json")
    assert ("results", "values.mark_to_market", "100.00", "200.00") in map(astuple, stale.differences)
    assert '--moved "(bundled)=FOLDER"' in stale.notes[0]
    for name in ("(bundled)", "bundled"):
        found = rulebook.verify("audit/r.json", moved={name: BUNDLED})
        assert (found.results_agree, {each.kind for each in found.differences}) == (True, {"versions"})
    found = rulebook.verify("run.zip")
    assert (found.ok, "other versions" in found.to_text()) == (True, True)


ON_STABLES = f"evaluate audit/in/dragons.csv {NIGHT}"


@pytest.mark.parametrize(
    ("words", "name", "kind"),
    [
        (ON_STABLES, "input/dragons.csv", "inputs"),
        (ON_STABLES, "output/s.md", "output"),
        (RUN, "(bundled)/baseline.yaml", "rules"),
    ],
)
@pytest.mark.parametrize("is_lost", [False, True])
def test_an_archive_that_was_changed_is_not_mended_from_the_originals(stables, words, name, kind, is_lost):
    Path("audit/in/dragons.csv").write_text(DRAGONS)
    run(words + " --out s.md --archive run.zip")
    shutil.unpack_archive("run.zip", "outer/unpacked")
    assert is_lost or rulebook.verify("outer/unpacked/receipt.json").ok
    file = Path("outer/unpacked", name)
    file.unlink() if is_lost else file.write_bytes(file.read_bytes() + b"\n")
    found = rulebook.verify(shutil.make_archive("again", "zip", "outer"))
    assert (found.ok, (kind, name) in [(each.kind, each.name) for each in found.differences]) == (False, True)


@pytest.mark.parametrize("name", ["other.txt", "../receipt.json"])
def test_a_zip_that_is_no_archive_of_ours_is_refused(name):
    with zipfile.ZipFile("run.zip", "w") as archive:
        archive.writestr(name, "{}")
    assert "is not an archive of a run" in run("verify run.zip").stderr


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
        assert "one of this run's inputs" in run(f"verify audit/r.json --format json --out {name}").stderr
