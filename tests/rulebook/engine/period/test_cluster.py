"""Two worker processes on this machine's loopback address give what one process gives."""

import os
import shutil
import signal

import pytest

import rulebook
from rulebook._engine.period import cluster, running
from tests.rulebook.firm import firm, saved

distributed = pytest.importorskip("distributed")


@pytest.fixture
def two_workers():
    options = {
        "host": "127.0.0.1",
        "dashboard_address": None,
        "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0", "dashboard": False},
    }
    with distributed.LocalCluster(n_workers=2, threads_per_worker=1, silence_logs=50, **options) as local:
        yield local


def test_a_cluster_gives_the_same_result_even_when_a_worker_is_stopped(two_workers, week, tmp_path, monkeypatch):
    tables = firm(week, [f"M{number}" for number in range(6)])
    tables["positions"][-1]["quantity"] = "many"
    folder = saved(tables, tmp_path / "in")
    alone = rulebook.replay(folder, week[0], week[-1])
    address = two_workers.scheduler_address
    assert rulebook.replay(folder, week[0], week[-1], scheduler=address).figures().equals(alone.figures())

    def one_worker_is_lost(*arguments):
        # The workers cannot have been reading the files.
        shutil.rmtree(folder)
        outcomes = cluster.on_cluster(*arguments)
        yield next(outcomes)
        busy = max(two_workers.scheduler.workers.values(), key=lambda worker: len(worker.processing))
        os.kill(two_workers.workers[busy.name].pid, signal.SIGKILL)
        stopped.append(busy.address)
        yield from outcomes

    stopped = []
    monkeypatch.setattr(running, "on_cluster", one_worker_is_lost)
    spread = rulebook.replay(folder, week[0], week[-1], scheduler=address)
    assert len(stopped) == 1 and stopped[0] not in two_workers.scheduler.workers
    assert spread.figures().equals(alone.figures()) and spread.fed("history").equals(alone.fed("history"))
    assert spread.to_dict() == alone.to_dict() and [each.member for each in spread.failed] == ["M5"]


def test_an_address_that_is_none_is_a_clear_error():
    with pytest.raises(rulebook.UsageError, match="No Dask scheduler answers"):
        rulebook.replay("sample", "2024-06-03", "2024-06-03", scheduler="nonsense://")


def test_a_worker_with_other_code_refuses():
    with pytest.raises(rulebook.UsageError, match="same version"):
        cluster._task("another digest", b"", None)
