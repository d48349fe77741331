"""A run that stopped goes on without redoing finished Members, and never reuses what other inputs gave."""

import pytest

import rulebook
from rulebook._engine.period import running
from tests.rulebook.firm import firm, saved

OVERLAY = "filing: proposal\ntitle: A proposal\namend:\n  minimum_deposit: {value: $%d}\n"


@pytest.fixture
def stopped(tmp_path, week, monkeypatch):
    """Alder has finished and Birch was interrupted. Gives the tables, a way to run again, and who is then replayed."""
    tables, replayed, replay_member = firm(week[:2], ("Alder", "Birch")), [], running.replay_member
    stop_at = ["Birch"]

    def watched(plan, shared, parcel, advance):
        if parcel.member in stop_at:
            raise KeyboardInterrupt
        replayed.append(parcel.member)
        return replay_member(plan, shared, parcel, advance)

    def run(end=week[1], out="out.csv", **options):
        folder = saved(tables, tmp_path / "in")
        return rulebook.replay(folder, week[0], end, tmp_path / out, chart=False, **options)

    monkeypatch.setattr(running, "replay_member", watched)
    with pytest.raises(KeyboardInterrupt):
        run()
    assert not (tmp_path / "out.csv").exists()
    stop_at.clear()
    replayed.clear()
    return tables, run, replayed


def test_finished_members_are_not_redone_and_the_result_is_the_same(stopped, tmp_path):
    _, run, replayed = stopped
    resumed = run()
    assert (replayed, resumed.resumed) == (["Birch"], 1)
    assert not (tmp_path / "out.csv.resume").exists()
    fresh = run(out="fresh.csv")
    assert (tmp_path / "out.csv").read_bytes() == (tmp_path / "fresh.csv").read_bytes()
    assert resumed.to_dict() | {"resumed": 0, "written": None} == fresh.to_dict() | {"written": None}


def test_curing_a_failed_member_redoes_only_that_one(stopped):
    tables, run, replayed = stopped
    tables["positions"][-1]["quantity"] = "many"
    assert not run().ok
    tables["positions"][-1]["quantity"] = "100"
    replayed.clear()
    assert run().ok and replayed == ["Birch"]


def test_nothing_made_from_other_inputs_rules_or_options_is_reused(stopped, tmp_path, week):
    tables, run, replayed = stopped
    # Birch fails throughout, so that what was saved stays, and each change is to all that went before.
    tables["positions"][-1]["quantity"] = "many"
    options, overlay = {}, tmp_path / "overlay.yaml"
    overlay.write_text(OVERLAY % 1000)
    changes = {
        "positions": lambda: tables["positions"][0].update(quantity="7"),
        "prices": lambda: tables["prices"][-40].update(close="51.23"),
        "securities": lambda: tables["securities"][0].update(market_cap="1"),
        "member": lambda: tables["member"][0].update(credit_rating="7"),
        "period": lambda: options.update(end=week[2]),
        "set": lambda: options.update(set={"var_quantile": 3}),
        "rules date": lambda: options.update(rules_as_of="2025-01-02"),
        "fill": lambda: options.update(fill={"non_returned": "false"}),
        "damage": lambda: [path.write_bytes(b"PK") for path in (tmp_path / "out.csv.resume").iterdir()],
        "overlay": lambda: options.update(overlay=overlay),
        "its text": lambda: overlay.write_text(OVERLAY % 2000),
    }
    assert run().resumed == 1
    for what, change in changes.items():
        change()
        replayed.clear()
        assert run(**options).resumed == 0 and "Alder" in replayed, what


def test_an_impact_over_a_period_goes_on_where_it_stopped(cli, tmp_path, week, monkeypatch):
    folder, replayed, replay_member = (
        saved(firm(week[:2], ("Alder", "Birch")), tmp_path / "in"),
        [],
        running.replay_member,
    )

    def watched(plan, shared, parcel, advance):
        replayed.append((str(plan.side.day), parcel.member))
        if len(replayed) == 4:
            raise KeyboardInterrupt
        return replay_member(plan, shared, parcel, advance)

    def run(out):
        sides = "--from", "2023-11-01", "--to", "2023-11-02"
        return cli("impact", folder, "--period", f"{week[0]}..{week[1]}", *sides, "--out", tmp_path / out)

    monkeypatch.setattr(running, "replay_member", watched)
    assert run("impact.json").exit_code == 130
    assert run("impact.json").exit_code == 0 and replayed[4:] == [("2023-11-02", "Birch")]
    assert run("fresh.json").exit_code == 0 and not (tmp_path / "impact.json.resume").exists()
    assert (tmp_path / "impact.json").read_text() == (tmp_path / "fresh.json").read_text()
