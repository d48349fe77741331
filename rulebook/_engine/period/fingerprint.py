"""Digests of all that a subject's figures rest on. A saved result is used again only if its digest is the same."""

import hashlib
import os
from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np
import polars as pl

from rulebook._engine.code_digest import engine_digest
from rulebook._engine.period.plan import Plan
from rulebook._engine.period.source import Source
from rulebook._inputs.columns.edits import file_of_fill
from rulebook._inputs.tables.opening import split_sheet


def _digest(parts: Iterable[object]) -> str:
    digest = hashlib.sha256()
    for part in parts:
        digest.update(hashlib.sha256(part if isinstance(part, bytes | memoryview) else repr(part).encode()).digest())
    return digest.hexdigest()


def run_digest(plan: Plan, source: Source) -> str:
    return _digest([engine_digest(), pl.__version__, np.__version__, *_rules(plan), *_shared(source)])


def member_digest(of_run: str, source: Source, member: str | None) -> str:
    return _digest([of_run, member, *((name, table.digest(member)) for name, table in source.tables.items())])


def _rules(plan: Plan) -> Iterator[object]:
    timeline = plan.timeline
    yield from (timeline.manifest, timeline.known_at)
    yield (timeline.folder / "inputs.yaml").read_bytes()
    yield from ((each.path, each.tree, each.effective) for each in timeline.amendments)
    yield plan.start, plan.end, plan.strict, plan.side.day, [(each.id, each.effective) for each in plan.side.changes]
    yield [(name, str(value)) for name, value in plan.settings.items()]


def _shared(source: Source) -> Iterator[object]:
    for name, table in source.shared.tables.items():
        yield from (name, table.raw.label, table.frame.write_csv(quote_style="non_numeric"))
    for name, panel in source.shared.panels.items():
        yield from (name, panel.place, panel.keys.to_list(), panel.dates.to_list(), panel.observations.ravel().data)
    yield source.shared.accepted
    fills = (file_of_fill(value) for each in source.tables.values() for value in each.reading.fills.values())
    paths = (split_sheet(file)[0] for file in fills if isinstance(file, Path))
    yield from (path.read_bytes() for path in paths if os.path.isfile(path))
