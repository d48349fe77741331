"""`inspect`, the profile that it writes, and the control totals."""

import json
import shutil
from pathlib import Path

import pytest

import rulebook
from rulebook._inputs.grids.decoding import Upload

DAY = "2025-12-15"
BONDS = """Bond book
Ticker,Face,Price,book,asset_class,Desk
A,1000000,98.50,cns,corporate_bond,x
B,-200000,100,cns,corporate_bond,x

C,50000,102,balance_order,corporate_bond,x
D,1,1,cns,corporate_bond,test
"""
OPTIONS = ["--map", "quantity=Face", "--scale", "price=0.01", "--exclude", "Desk=test"]
PROFILE = "format: 1\nfirm: Alder LLC\nmap: {quantity: Face}\nscale: {price: 0.01}\nexclude: {Desk: test}\n"
OVERLAY = "filing: ours\ntitle: Ours\namend:\n  bond_haircut: {value: 3%}\n"
# 2% of $985,000 + $200,000 + $51,000.
HAIRCUT = 24_720


@pytest.fixture(autouse=True)
def firm(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("audit/firm").mkdir(parents=True)
    Path("audit/firm/positions.csv").write_text(BONDS)
    return Path("audit/firm")


def haircut(source="audit/firm", **options):
    return rulebook.evaluate(source, DAY, rule="haircut_charge", **options).values["haircut_charge"]


def test_what_became_of_each_line_and_heading(cli, firm):
    found = json.loads(cli("inspect", str(firm), *OPTIONS, "--format", "json").stdout)
    (table,), (held,) = found["tables"], found["holdings"]
    assert (table["heading_line"], table["lines"], table["first_rows"][0]["price"]) == (2, "lines 3-4, 6", "0.985")
    assert [each["column"] for each in table["headings"]] == [
        "security",
        "quantity",
        "price",
        "book",
        "asset_class",
        None,
    ]
    assert [each["lines"] for each in table["left_out"]] == ["line 1", "line 5", "line 7"]
    totals = held["control_totals"]
    assert (totals["rows"], totals["distinct"], totals["long"], totals["short"]) == (3, 3, "1036000.00", "200000.00")
    assert totals["by"]["balance_order"] == {"long": "51000.00", "short": "0.00"}
    assert {each["table"]: each["found"] for each in held["found"]} == {"securities": 3, "prices": 0}
    statement = rulebook.evaluate(firm, DAY)
    assert statement.to_dict()["control_totals"] == totals
    assert "3 rows, 3 securities; long $1,036,000.00, short $200,000.00" in statement.to_text()


def test_it_goes_as_far_as_it_can(cli, firm):
    (firm / "member.csv").write_text("credit_rating\n3\n")
    found = rulebook.inspect(firm, map={"price": "Prize"}, save=True)
    assert [bool(table.refused) for table in found.tables] == [True, False]
    assert ("no column `quantity`" in found.refused[0], "Prize" in found.refused[1]) == (True, True)
    assert (found.tables[0].headings[1].column, found.tables[0].headings[1].example) == (None, "1000000")
    assert cli("inspect", str(firm)).exit_code == 1
    assert not (firm / "profile.yaml").exists()


@pytest.mark.parametrize("source", ["audit/firm", "audit/firm/positions.csv"])
def test_the_first_profile_is_written_once_and_then_used(cli, firm, source):
    cli("inspect", source, *OPTIONS, "--firm", "Alder LLC", "--receipt", "r.json")
    (profile,) = firm.glob("*profile.yaml")
    written = profile.read_text()
    assert haircut(source) == HAIRCUT
    assert haircut(source, scale={"positions.price": "0.02"}) == 2 * HAIRCUT
    text = rulebook.evaluate(source, DAY).to_text()
    assert text.startswith("Alder LLC: ") and f"Read with the profile {profile}" in text
    cli("inspect", source, "--firm", "Another")
    assert profile.read_text() == written
    with pytest.raises(rulebook.InputError, match="no column `quantity`"):
        haircut(source, profile="none")
    assert rulebook.verify("r.json").ok
    profile.unlink()
    assert rulebook.verify("r.json").ok
    assert not profile.exists()


def test_an_option_replaces_only_what_it_contradicts(firm):
    (firm / "profile.yaml").write_text(PROFILE.replace("{quantity", "{positions.quantity"))
    assert haircut(scale={"price": 0.02}) == 2 * HAIRCUT
    # C's $1,020 is doubled, and then left out.
    assert haircut(scale={"price": "2 where Ticker=C"}) == HAIRCUT + 1020
    assert haircut(exclude={"Desk": "y", "Ticker": "C"}) == HAIRCUT - 1020
    with pytest.raises(rulebook.InputError, match="column `Desk`: 'x' is not a number"):
        haircut(map={"quantity": "Desk"})


def test_a_receipt_and_an_archive_keep_the_profile_and_what_it_names(cli, firm):
    Path("audit/ours.yaml").write_text(OVERLAY)
    Path("audit/ages.csv").write_text("security,fail_age\nA,0\n")
    (firm / "profile.yaml").write_text(PROFILE + "overlay: ../ours.yaml\nfill: {fail_age: ../ages.csv, book: cns}\n")
    assert haircut() == haircut(overlay="audit/ours.yaml") == HAIRCUT * 3 // 2
    cli("evaluate", str(firm), "--as-of", DAY, "--receipt", "audit/r.json", "--archive", "run.zip")
    assert {"firm/profile.yaml", "ours.yaml"} < json.loads(Path("audit/r.json").read_text())["rules"].keys()
    shutil.move("audit", "moved")
    assert [rulebook.verify(each).differences for each in ("moved/r.json", "run.zip")] == [(), ()]
    Path("moved/firm/profile.yaml").write_text(PROFILE.replace("0.01", "0.02"))
    assert "firm/profile.yaml" in {each.name for each in rulebook.verify("moved/r.json").differences}


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("format: 1\nscales: {price: 2}\n", r"(?s)profile.yaml:2:1: Unknown key `scales`.*Did you mean `scale`"),
        ("firm: A\n", "`format` is missing"),
        ("format: 2\n", "The file is in format 2"),
        ("format: 1\noverlay: gone.yaml\n", "profile.yaml:2:10: There is no file gone.yaml"),
    ],
)
def test_a_faulty_profile(firm, text, words):
    (firm / "profile.yaml").write_text(text)
    with pytest.raises(rulebook.RuleFileError, match=words):
        haircut()


def test_an_uploaded_profile_reaches_only_what_was_uploaded():
    def uploads(more, *others):
        return [Upload("positions.csv", BONDS.encode()), Upload("profile.yaml", (PROFILE + more).encode()), *others]

    ages = b"security,fail_age\nA,0\n"
    Path("ours.yaml").write_text(OVERLAY)
    Path("ages.csv").write_bytes(ages)
    assert haircut(uploads("fill: {fail_age: ages.csv}", Upload("ages.csv", ages))) == HAIRCUT
    for more, words in (
        ("overlay: ours.yaml", "cannot bring an overlay"),
        ("table: {member: ages.csv}", "Upload it too"),
        ("fill: {fail_age: ages.csv}", "is not a whole number"),
    ):
        with pytest.raises(rulebook.RulebookError, match=words):
            haircut(uploads(more))


def test_a_replay_takes_the_profile_and_raises_the_same_doubts(firm):
    dated = "date,Ticker,Face,Price,asset_class,Desk,Ccy\n2024-06-03,A,1000,98,corporate_bond,x,USD\n"
    (firm / "positions.csv").write_text(dated)
    assert "per 100" in rulebook.replay(firm, "2024-06-03", "2024-06-03", map={"quantity": "Face"}).warnings[0]
    (firm / "profile.yaml").write_text(PROFILE)
    replayed = rulebook.replay(firm, "2024-06-03", "2024-06-03")
    assert (replayed.firm, float(replayed.figures()["haircut_charge"][0])) == ("Alder LLC", 19.6)
    (firm / "positions.csv").write_text(dated.replace("USD", "EUR"))
    assert "other than dollars" in rulebook.replay(firm, "2024-06-03", "2024-06-03").failed[0].error


def test_a_scale_for_the_morning_does_not_hide_bonds_per_100_later_in_the_day(firm):
    (firm / "profile.yaml").write_text(PROFILE)
    (firm / "intraday.csv").write_text("time,security,quantity,price,marked_price\n11:00,A,1000000,88.50,98.50\n")
    cure = {f"intraday.{name}": "0.01 where security=A" for name in ("price", "marked_price")}
    warning = rulebook.intraday(firm, DAY).warnings[0]
    assert all(f"{key}={factor}" in warning for key, factor in cure.items())
    (snapshot,) = rulebook.intraday(firm, DAY, scale=cure).rows["snapshots"]
    # Ten points on $1,000,000 of face value.
    assert snapshot.values["intraday_mark_to_market_charge"] == 100_000


def test_options_reach_the_statement_that_is_reconciled(firm):
    (firm / "profile.yaml").write_text(PROFILE)
    Path("theirs.csv").write_text("What,Due ($000),Page\nHaircut charge,24.72,1\nCarried forward,9\n")
    options = {"map": {"line": "What", "amount": "Due ($000)"}, "exclude": {"What": "Carried forward"}}
    with pytest.raises(rulebook.InputError, match=r"--scale statement\.amount=1000"):
        rulebook.reconcile(firm, "theirs.csv", DAY, **options)
    found = rulebook.reconcile(firm, "theirs.csv", DAY, scale={"statement.amount": 1000}, **options)
    assert not found.breaks


def test_another_rulebook_has_no_totals_and_no_doubts(stables):
    found = rulebook.inspect("sample", rules=stables)
    assert ([table.name for table in found.tables], found.holdings, found.ok) == (["dragons", "keeper"], (), True)


def test_the_starters_made_up_rows_are_a_doubt_under_any_name(tmp_path):
    def left(**texts):
        for name, text in texts.items():
            (tmp_path / f"{name}.csv").write_text(text)
        return [each for each in rulebook.inspect(tmp_path).warnings if "made-up" in each]

    positions = "security,quantity,price,contract_price\nEXAMPLE-A,50000,40,40.25\nACME,50000,40,40.25\n"
    member = "member,credit_rating,excess_net_capital,net_capital\nAlder,3,20000000,25000000\n"
    assert [each.count("still has 1 made-up row") for each in left(positions=positions, member=member)] == [1, 1]
    statement = rulebook.evaluate(tmp_path, "2025-12-15", set={"volatility_charge": 1, "mla_charge": 0})
    assert sum("1 made-up row" in each for each in statement.warnings) == 2
    assert left(positions=positions.replace("EXAMPLE-A", "A"), member=member.replace("25000000", "26000000")) == []


def test_the_sample_is_called_made_up():
    assert "This is the sample" in rulebook.inspect("sample").to_html()
