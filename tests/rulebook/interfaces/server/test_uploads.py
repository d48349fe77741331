"""What a request can say of its uploads, and the archives that come of them. The rulebook is the fictional one."""

import asyncio
import io
import json
import re
import shutil
import zipfile

import httpx
import openpyxl
import pytest
import xlsxwriter

import rulebook
from rulebook._interfaces import catalog
from rulebook._interfaces.server.app import make_app
from tests.rulebook.helpers import STABLES

DAY = "2003-06-01"
GUESTS = b"Name,weight,scorches\nAsh,100,0\nEmber,,0\n"
WEIGHTS = b"dragon,weight\nEmber,50\n"
DEARER = b"filing: dearer\ntitle: Dearer feed\namend:\n  feed_rate: {value: $10, status: assumed}\n"
FORM = {"as_of": DAY, "table": "dragons=guests.csv", "map": "dragon=Name", "fill": "weight=50"}
FILES = [("files", ("guests.csv", GUESTS)), ("overlay", ("dearer.yaml", DEARER))]


@pytest.fixture(scope="module")
def ask(tmp_path_factory):
    rules = shutil.copytree(STABLES, tmp_path_factory.mktemp("served") / "stables")
    with (rules / "rulebook.yaml").open("a") as manifest:
        manifest.write("replay: {days: dragons}\n")
    transport = httpx.ASGITransport(make_app({"rules": rules}, {"localhost"}, 1_000_000))
    client = httpx.AsyncClient(transport=transport, base_url="http://localhost")
    return lambda path, **request: asyncio.run(client.request("POST" if request else "GET", path, **request))


def workbook(**sheets):
    with xlsxwriter.Workbook(content := io.BytesIO(), {"in_memory": True}) as book:
        for name, text in sheets.items():
            sheet = book.add_worksheet(name)
            for number, line in enumerate(text.splitlines()):
                sheet.write_row(number, 0, line.split(","))
    return content.getvalue()


def test_every_command_has_a_route_that_is_described_and_answers(ask):
    paths, sample = ask("/openapi.json").json()["paths"], {"sample": "true"}
    assert paths.keys() == {f"/api/{each}" for each in {*catalog.commands()} - {"docs", "lsp", "serve", "new"}}
    held = ("files", ("dragons.csv", f"date,dragon,weight,scorches\n{DAY},Ash,100,0\n".encode()))
    theirs = ("statement", ("s.csv", f"date,line,amount\n{DAY},feed,5\n".encode()))
    requests = {
        **{each: {} for each in ("check", "graph", "schema", "test", "timeline")},
        **{each: {"data": sample | {"as_of": DAY}} for each in ("evaluate", "explain", "inspect")},
        **{each: {"files": [held, theirs]} for each in ("reconcile", "calibrate")},
        "diff?filing=decree-1": {},
        "show?name=feed": {},
        "impact": {"data": sample | {"as_of": DAY, "from": "2001-06-01"}},
        "change": {"data": sample | {"from": "2003-05-30", "to": DAY}},
        "replay": {"data": {"from": DAY, "to": DAY}, "files": [held]},
    }
    for route, request in requests.items():
        answer = ask(f"/api/{route}", **request)
        assert answer.status_code == 200 and "error" not in answer.json(), (route, answer.text)
    # The first two have tests of their own here, and the rest are in `test_server.py`.
    others = {"verify", "init", "drivers", "what-if", "headroom", "intraday", "trades"}
    assert paths.keys() == {f"/api/{each.partition('?')[0]}" for each in (*requests, *others)}


def test_a_page_from_an_earlier_run_of_the_server_gets_no_answer(ask):
    run = re.search(r'"run": "(\w+)"', ask("/workbench.html").text)[1]
    own, stale = (ask("/api/evaluate", data=FORM, files=FILES, headers={"Page-Run": each}) for each in (run, "0"))
    assert (own.status_code, stale.status_code) == (200, 409) and "Reload" in stale.json()["error"]


def test_a_request_says_which_file_is_which_fills_blanks_and_brings_an_overlay(ask):
    # 150 of weight, at $10.
    assert ask("/api/evaluate", data=FORM, files=FILES).json()["values"]["feed"] == "1500.00"
    assert ask("/api/evaluate", data=FORM, files=FILES[:1]).json()["overlays"] == []


def test_a_file_that_is_given_no_table_is_refused_and_not_passed_over(ask):
    answer = ask("/api/evaluate", data=FORM, files=[*FILES, ("files", ("keeper.csv", b"damages\n5\n"))])
    assert "which table keeper.csv is" in answer.json()["error"]


def test_each_days_files_have_their_own_tables(ask):
    book = workbook(Monday="dragon,weight,scorches\nAsh,100,0", Tuesday="dragon,weight,scorches\nAsh,130,0")
    files = [("files", ("week.xlsx", book)), ("earlier", ("week.xlsx", book)), FILES[1]]
    tables = {"table": "dragons=week.xlsx#Tuesday", "earlier_table": "dragons=week.xlsx#Monday"}
    answer = ask("/api/change", data={"from": DAY, "to": DAY, **tables}, files=files).json()
    # 30 more of weight, at $10.
    assert answer["change"] == "300.00"


def test_files_are_sorted_by_name_and_by_headings_and_a_profile_becomes_fields(ask):
    dropped = {
        "export.csv": b"dragon,weight\nAsh,1\n",
        "shopping.csv": b"item,cost\nhay,1\n",
        "book.xlsx": workbook(Keeper="damages\n5", _notes="a"),
        "mine.yaml": DEARER,
        "profile (1).yaml": b"format: 1\nfirm: Alder\ntable: {dragons: /etc/x.csv}\nexclude: {colour: [red, blue]}\n",
    }
    assert ask("/page/sort", files=[("dropped", each) for each in dropped.items()]).json() == [
        {"parts": [{"name": "export.csv", "table": "dragons", "sureness": 1}]},
        {"parts": [{"name": "shopping.csv", "table": None, "sureness": 0}]},
        {"parts": [{"name": "book.xlsx#Keeper", "table": "keeper", "sureness": 2}]},
        {"field": "overlay"},
        {
            "profile": [
                *(["firm", "Alder"], ["table", "dragons=/etc/x.csv"]),
                *(["exclude", "colour=red"], ["exclude", "colour=blue"]),
            ]
        },
    ]


def test_an_archive_an_unreadable_file_and_a_broken_overlay_are_known_when_dropped(ask):
    def sort(name, content):
        return ask("/page/sort", files={"dropped": (name, content)}).json()

    archive = ask("/api/evaluate?format=archive", data=FORM, files=FILES).content
    assert sort("run.zip", archive) == [{"field": "archive"}]
    assert "scan.pdf line 2 has a zero byte" in sort("scan.pdf", b"%PDF-1.4\n\0")[0]["fault"]
    assert "none.csv is empty" in sort("none.csv", b"")[0]["fault"]
    assert "slip.yaml:2" in sort("slip.yaml", b"filing: x\namend: [1")["error"]


def test_the_profile_that_the_page_gives_serves_the_command_line(ask, tmp_path):
    form = {key: value for key, value in FORM.items() if key != "as_of"}
    (tmp_path / "profile.yaml").write_text(ask("/page/survey", data=form, files=FILES).json()["profile"])
    for _, (name, content) in FILES:
        (tmp_path / name).write_bytes(content)
    assert rulebook.evaluate(tmp_path, DAY, rules=STABLES).values["feed"] == 1500


def test_the_starter_workbook_has_the_rulebooks_tables(ask):
    assert openpyxl.load_workbook(io.BytesIO(ask("/api/init").content)).sheetnames == ["_dragons", "_keeper", "_guide"]


def repacked(archive, change):
    with zipfile.ZipFile(io.BytesIO(archive)) as old, zipfile.ZipFile(content := io.BytesIO(), "w") as new:
        for name in old.namelist():
            new.writestr(name, change(name, old.read(name)))
    return content.getvalue()


def with_arguments(archive, **arguments):
    def change(name, data):
        if name != "receipt.json":
            return data
        receipt = json.loads(data)
        return json.dumps(receipt | {"arguments": receipt["arguments"] | arguments})

    return repacked(archive, change)


RUNS = {
    "by table": ("evaluate", FORM, FILES),
    "the sample": ("explain", {"as_of": DAY, "sample": "true", "set": "repairs=0"}, None),
    "with a profile": (
        "evaluate",
        {"as_of": DAY},
        [
            ("files", ("dragons.csv", GUESTS)),
            ("files", ("profile.yaml", b"format: 1\nmap: {dragon: Name}\nfill: {weight: 50}\n")),
        ],
    ),
    "with statements": (
        "reconcile",
        FORM,
        [*FILES, ("statement", ("../DAY 2003-06-01.csv", b"line,amount\nfeed,1400\n"))],
    ),
}


@pytest.mark.parametrize("run", RUNS)
def test_an_archive_verifies_on_the_command_line_and_on_the_server(ask, tmp_path, run):
    command, form, files = RUNS[run]
    (tmp_path / "run.zip").write_bytes(archive := ask(f"/api/{command}?format=archive", data=form, files=files).content)
    assert (found := rulebook.verify(tmp_path / "run.zip")).ok, found.to_text()
    assert ask("/api/verify", files={"archive": ("run.zip", archive)}).json()["ok"]


def test_a_changed_upload_is_found_in_both_places(ask, tmp_path):
    archive = ask("/api/evaluate?format=archive", data=FORM, files=FILES).content
    archive = repacked(archive, lambda name, data: data.replace(b"100", b"200") if "guests" in name else data)
    (tmp_path / "run.zip").write_bytes(archive)
    here = ask("/api/verify", files={"archive": ("run.zip", archive)}).json()
    for found in (here, rulebook.verify(tmp_path / "run.zip").to_dict()):
        changed = {each["name"]: each["now"] for each in found["differences"]}
        assert not found["ok"] and "uploads/input/guests.csv" in changed and changed["values.feed"] == "2500.00"


def test_an_uploaded_archive_cannot_make_the_server_read_a_path(ask, tmp_path, monkeypatch):
    archive = ask("/api/evaluate?format=archive", data=FORM, files=FILES).content
    (secret := tmp_path / "dragons.csv").write_bytes(WEIGHTS)
    place, opened, open_ = {"path": str(secret), "typed": "x", "was": str(secret), "sheet": None}, [], type(secret).open
    monkeypatch.setattr(type(secret), "open", lambda path, *a, **k: (opened.append(path), open_(path, *a, **k))[1])
    for named in (str(secret), place, {"upload": str(secret), "path": str(secret)}):
        for arguments in (
            *({name: named} for name in ("input", "profile", "rules")),
            *({name: {key: named}} for name, key in (("table", "dragons"), ("input", "dragons"), ("fill", "weight"))),
            {"overlay": [named]},
            {"fill": [f"weight={secret}"]},
        ):
            answer = ask("/api/verify", files={"archive": ("run.zip", with_arguments(archive, **arguments))})
            assert answer.status_code in (200, 422) and not answer.json().get("ok"), arguments
    assert opened and secret not in opened


def test_an_archive_of_other_rules_or_of_nothing_is_refused(ask, cli, amended, tmp_path):
    rules = amended("amend:\n  feed_rate: {value: $9, status: assumed}\n")
    cli("evaluate", "sample", "--as-of", DAY, "--rules", rules, "--archive", tmp_path / "run.zip")
    for content, words in (((tmp_path / "run.zip").read_bytes(), "other rules"), (GUESTS, "not an archive")):
        assert words in ask("/api/verify", files={"archive": ("run.zip", content)}).json()["error"]
