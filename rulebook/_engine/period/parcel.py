"""A subject's input once it has been read and checked: all that a worker needs, with no file behind it."""

import io
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from pathlib import Path

import polars as pl

from interpreter.runtime.inputs import PanelData
from rulebook._inputs.dataset import Dataset
from rulebook._inputs.file_options import Reading
from rulebook._inputs.forms import RawTable, TypedTable
from rulebook._rules.timeline import Timeline


def pack(frame: pl.DataFrame, tightly: bool = True) -> bytes:
    buffer = io.BytesIO()
    frame.write_ipc(buffer, compression="lz4" if tightly else "uncompressed")
    return buffer.getvalue()


def unpack(content: bytes) -> pl.DataFrame:
    return pl.read_ipc(io.BytesIO(content))


def without_cells(table: TypedTable) -> TypedTable:
    """Of the raw table, only what says where a row came from is needed from here on."""
    return replace(table, raw=RawTable(table.raw.label, [], table.raw.lines, table.raw.unit))


@dataclass(frozen=True)
class Shared:
    """The tables that are the same for every subject."""

    tables: Mapping[str, TypedTable]
    panels: Mapping[str, PanelData]
    folder: Path | None
    accepted: tuple[str, ...] = ()


@dataclass(frozen=True)
class Stretch:
    """Consecutive days, each with its number of rows, and those rows."""

    days: Mapping[date, int]
    table: TypedTable


class PackedStretches:
    """Compressed for the journey to a worker, which opens one at a time."""

    def __init__(self, stretches: Iterable[Stretch]) -> None:
        self._packed = [(s.days, s.table.raw, s.table.warnings, pack(s.table.frame)) for s in stretches]

    def __iter__(self) -> Iterator[Stretch]:
        for days, raw, warnings, content in self._packed:
            yield Stretch(days, TypedTable(raw, unpack(content), warnings))


@dataclass(frozen=True)
class Parcel:
    member: str | None
    first_day: date
    tables: Mapping[str, TypedTable]
    stretches: Iterable[Stretch]
    warnings: tuple[str, ...]
    # For a panel of which some dates count only for other subjects, those that count for this one.
    dates: Mapping[str, pl.Series] = field(default_factory=dict)


class HeldTables(Dataset):
    """A dataset of tables that are already typed, and that a replay replaces as it goes."""

    def __init__(
        self,
        timeline: Timeline,
        tables: Mapping[str, TypedTable],
        panels: Mapping[str, PanelData],
        folder: Path | None = None,
        accepted: tuple[str, ...] = (),
    ) -> None:
        self.specs, self.subject, self.folder, self.warnings = timeline.tables, timeline.manifest.subject, folder, []
        self.sources, self.panels, self.reading, self._sample = dict(tables), panels, Reading(accepted=accepted), None

    def table(self, name: str) -> TypedTable | None:
        found: TypedTable | None = self.sources.get(name)
        return found

    def raw(self, name: str) -> RawTable:
        found: RawTable = self.sources[name].raw
        return found

    def panel(self, name: str) -> PanelData | None:
        return self.panels.get(name)
