"""Replaying subjects on a Dask cluster. Rules and rows travel with the tasks, so workers need none of our files."""

import logging
import pickle
import threading
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from rulebook._engine.code_digest import engine_digest
from rulebook._engine.period.outcome import Outcome
from rulebook._engine.period.parcel import PackedStretches, Parcel, Shared
from rulebook._engine.period.plan import Plan
from rulebook._engine.period.subject import replay_member
from rulebook._errors import RulebookError, UsageError
from rulebook._words import one_line

if TYPE_CHECKING:
    from distributed import Client, Future

CONNECT_SECONDS = 15
WORKER_SECONDS = 60
_SAME_VERSION = "Install the same version of nscc-rulebook here, on the scheduler and on every worker."

# The parser's caches are not made for threads, and threads would gain little: give a worker one thread.
_one_at_a_time = threading.Lock()
_opened: dict[bytes, tuple[Plan, Shared]] = {}


def _task(engine: str, common: bytes, parcel: Parcel) -> Outcome:
    if engine != engine_digest():
        raise UsageError(f"A worker runs other code than this machine. {_SAME_VERSION}")
    with _one_at_a_time:
        if common not in _opened:
            _opened.clear()
            _opened[common] = pickle.loads(common)
        return replay_member(*_opened[common], parcel, lambda days: None)


def on_cluster(address: str, plan: Plan, shared: Shared, parcels: Iterable[Parcel | Outcome]) -> Iterator[Outcome]:
    """In the order in which they finish. Only a few parcels are under way at once."""
    # Checked programs refer to this process's syntax trees, so each worker checks its own.
    bare = replace(plan, timeline=replace(plan.timeline, _editions={}))
    common = pickle.dumps((bare, shared))
    with _quietly(), _connect(address) as client:
        running: dict[Future[Any], str | None] = {}
        with _talking_to(address):
            # As a task and not scattered, so that the scheduler can make it again when a worker is lost.
            sent = client.submit(bytes, common, pure=False)
        for packed in map(_packed, parcels):
            if isinstance(packed, Outcome):
                yield packed
                continue
            with _talking_to(address):
                running[client.submit(_task, engine_digest(), sent, packed, pure=False)] = packed.member
                while len(running) > len(client.nthreads()):
                    yield from _finished(client, running)
        with _talking_to(address):
            while running:
                yield from _finished(client, running)


@contextmanager
def _quietly() -> Iterator[None]:
    """Large tasks are meant, and a lost scheduler is reported by us, without Dask's traceback."""
    logger = logging.getLogger("distributed.client")
    was_disabled, logger.disabled = logger.disabled, True
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            yield
    finally:
        logger.disabled = was_disabled


@contextmanager
def _talking_to(address: str) -> Iterator[None]:
    """Dask has many ways of saying that a cluster is gone, or could not load what it was sent."""
    try:
        yield
    except RulebookError:
        raise
    except Exception as error:
        cause = f"{type(error).__name__}: {one_line(str(error))}"
        raise UsageError(f"The cluster at {address} failed ({cause}). Check that it is up. {_SAME_VERSION}") from None


def _packed(parcel: Parcel | Outcome) -> Parcel | Outcome:
    try:
        return parcel if isinstance(parcel, Outcome) else replace(parcel, stretches=PackedStretches(parcel.stretches))
    except RulebookError as error:
        return Outcome(parcel.member, str(error))


def _connect(address: str) -> "Client":
    try:
        from distributed import Client
    except ImportError:
        raise UsageError('--scheduler needs Dask. In the checkout, run: pip install ".[cluster]"') from None
    if not address.strip():
        raise UsageError("--scheduler needs an address, such as tcp://scheduler:8786.")
    try:
        client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)  # type: ignore[no-untyped-call]
    except (OSError, ValueError, RuntimeError) as error:
        raise UsageError(f"No Dask scheduler answers at {address}: {error}. Check the address.") from None
    try:
        client.wait_for_workers(1, timeout=WORKER_SECONDS)
    except TimeoutError:
        client.close()  # type: ignore[no-untyped-call]
        raise UsageError(f"The scheduler at {address} has no workers. Start one with `dask worker`.") from None
    return client


def _finished(client: "Client", running: "dict[Future[Any], str | None]") -> Iterator[Outcome]:
    from distributed import KilledWorker, wait

    with client.as_current():
        done = wait(list(running), return_when="FIRST_COMPLETED").done  # type: ignore[no-untyped-call]
    for future in done:
        member = running.pop(future)
        try:
            yield future.result()
        except KilledWorker:
            yield Outcome(member, "Each worker that took it died, most likely for want of memory. Give them more.")
