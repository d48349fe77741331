import asyncio
import re
import tempfile

import httpx
import pytest

import rulebook
from rulebook._interfaces import catalog
from rulebook._interfaces.server import app
from tests.rulebook.conftest import serving
from tests.rulebook.helpers import DAY, run
from tests.shared_data import REPOSITORY

pytestmark = pytest.mark.xdist_group("server")

SAMPLE = {"sample": "true", "as_of": DAY}
BOND = b"security,quantity,price,asset_class\nBOND,100000000,1,corporate_bond\n"


@pytest.fixture(scope="module")
def client():
    """On the bundled rules, which a worker loads only once."""
    with serving() as (_, address), httpx.Client(base_url=address, trust_env=False, timeout=120) as client:
        yield client


def test_the_api_answers_as_the_command_does(client):
    answer = client.post("/api/evaluate", data=SAMPLE | {"set": ["var_quantile=2.6"]})
    assert answer.json() == rulebook.evaluate("sample", DAY, set={"var_quantile": "2.6"}).to_dict()
    assert answer.headers["cache-control"] == "no-store"


def test_uploads_are_evaluated_and_reconciled(client):
    files = [("files", ("positions.csv", BOND))]
    assert client.post("/api/evaluate", data={"as_of": DAY}, files=files).json()["total"] == "2000000.00"
    files.append(("statement", ("nscc.csv", b"line,amount\nHaircut charge,2500000\n")))
    assert client.post("/api/reconcile", data={"as_of": DAY}, files=files).json()["breaks"] == ["haircut_charge"]
    files[1:] = [("statement", (f"2025-12-{n}.csv", b"Haircut charge\n2000000\n")) for n in (11, 12, 15)]
    answer = client.post("/api/reconcile", data={"from": "2025-12-12"}, files=files).json()
    assert (answer["ok"], [day["as_of"] for day in answer["days"]]) == (True, ["2025-12-12", DAY])


def test_the_reading_options_and_a_profile_come_with_the_upload(client):
    files = [("files", ("positions.csv", BOND.replace(b",1,", b",100,")))]
    assert "per 100" in client.post("/api/inspect", files=files).json()["warnings"][0]
    files.append(("files", ("profile.yaml", b"format: 1\nfirm: Alder\n")))
    answer = client.post("/api/evaluate", data={"as_of": DAY, "scale": ["price=0.01"]}, files=files).json()
    assert (answer["firm"], answer["total"]) == ("Alder", "2000000.00")
    for field in ("profile", "save"):
        assert client.post("/api/inspect", data={field: "true"}, files=files).status_code == 422


@pytest.mark.parametrize("command", ["drivers", "what-if", "headroom", "intraday", "trades"])
def test_the_routes_that_need_more_than_the_fictional_rulebook_answer(client, command):
    """`test_uploads.py` asks the others."""
    form = {"as_of": DAY} | ({"close": "BOND"} if command == "what-if" else {})
    if command in ("intraday", "trades"):
        answer = client.post(f"/api/{command}", data=SAMPLE)
    else:
        answer = client.post(f"/api/{command}", data=form, files={"files": ("positions.csv", BOND)})
    assert answer.status_code == 200 and "error" not in answer.json()


def test_a_bad_upload_gets_the_command_lines_message_and_the_server_carries_on(client, tmp_path, monkeypatch):
    bad = BOND.replace(b"100000000", b"many")
    (tmp_path / "positions.csv").write_bytes(bad)
    monkeypatch.chdir(tmp_path)
    answer = client.post("/api/evaluate", data={"as_of": DAY}, files={"files": ("positions.csv", bad)})
    assert answer.status_code == 422
    assert f"Error: {answer.json()['error']}\n" == run("evaluate", "positions.csv", "--as-of", DAY).stderr
    assert client.post("/api/evaluate", data=SAMPLE).status_code == 200


def test_no_request_can_name_a_path_on_the_server(client):
    sample = REPOSITORY / "rules" / "sample"
    for field in ("input", "rules", "overlay", "out"):
        answer = client.post("/api/evaluate", data=SAMPLE | {field: str(sample)})
        assert answer.status_code == 422 and f"`{field}" in answer.json()["error"]
    for field, named in (("table", "positions"), ("fill", "market_cap")):
        data = {"as_of": DAY, field: f"{named}={sample / 'securities.csv'}", "scale": "price=1"}
        answer = client.post("/api/inspect", data=data, files={"files": ("positions.csv", BOND)})
        assert re.search("no file called|there is no such file", answer.text)
    for field in ("out", "chart", "history_out", "scheduler"):
        answer = client.post("/api/replay", data={"sample": "true", "from": DAY, "to": DAY, field: "x"})
        assert answer.status_code == 422 and f"`{field}`" in answer.json()["error"]
    assert client.post("/api/evaluate", data={"as_of": DAY, "files": str(sample)}).status_code == 422
    # The name of an upload is only a label: what is read is what was sent.
    named = client.post("/api/evaluate", data={"as_of": DAY}, files={"files": (str(sample / "positions.csv"), BOND)})
    assert named.json()["total"] == "2000000.00"
    assert "not a date" in client.get("/api/diff", params={"from": sample.parent, "to": sample.parent}).json()["error"]
    assert client.get("/static/%2e%2e/%2e%2e/pyproject.toml").status_code == 404


def test_another_host_or_origin_is_refused_on_every_route(client):
    routes = [("get", "/index.html"), *(("post", f"/page/{each}") for each in ("sort", "survey", "values"))]
    routes += [("post" if each in catalog.on_the_page() else "get", f"/api/{each}") for each in catalog.commands()]
    for method, path in routes:
        assert client.request(method, path, headers={"Host": "rebound.example"}).status_code == 400
        for origin in ("http://elsewhere.example", "null", "http://127.0.0.1:1"):
            assert client.request(method, path, headers={"Origin": origin}).status_code == 403
    assert client.post("/api/evaluate", data=SAMPLE, headers={"Origin": str(client.base_url)}).status_code == 200


def in_process(limit, route="evaluate", **request):
    transport = httpx.ASGITransport(app.make_app({}, {"localhost"}, limit))
    return asyncio.run(httpx.AsyncClient(transport=transport).post(f"http://localhost/api/{route}", **request))


def test_a_large_request_is_refused_whether_or_not_it_declares_its_length():
    async def chunks():
        yield b'--x\r\nContent-Disposition: form-data; name="files"; filename="positions.csv"\r\n\r\n'
        for _ in range(20):
            yield b"0" * 1000

    declared = in_process(10_000, files={"files": ("positions.csv", b"0" * 20_000)})
    streamed = in_process(10_000, content=chunks(), headers={"Content-Type": "multipart/form-data; boundary=x"})
    assert [(each.status_code, "--max-upload-mb" in each.json()["error"]) for each in (declared, streamed)] == [
        (413, True)
    ] * 2


@pytest.mark.parametrize("naming", [{}, {"table": "positions=positions.csv"}])
def test_a_replay_of_uploads_keeps_them_off_the_disk(monkeypatch, naming):
    monkeypatch.setattr(tempfile, "TemporaryFile", lambda *_, **__: pytest.fail("an upload went to a scratch file"))
    dated = b"date," + BOND.replace(b"\nBOND", f"\n{DAY},BOND".encode())
    answer = in_process(
        10_000, "replay", data={"from": DAY, "to": DAY, **naming}, files={"files": ("positions.csv", dated)}
    )
    # The haircut is 2% of $100 million.
    assert answer.json()["members"][0]["highest"] == "2000000.00"
