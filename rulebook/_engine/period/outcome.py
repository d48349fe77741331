"""What replaying one subject gave."""

import io
from collections.abc import Mapping
from dataclasses import dataclass, field

import polars as pl

from rulebook._engine.period.notes import Note

DATE, COMPLETE, HISTORY_COMPLETE = "date", "complete", "history_complete"


@dataclass(frozen=True)
class Outcome:
    """Tables are held as Parquet, so that a thousand subjects' outcomes fit in memory."""

    member: str | None
    # Set for a subject that failed, which has nothing else.
    error: str | None = None
    figures: bytes = b""
    fed: Mapping[str, bytes] = field(default_factory=dict)
    warnings: tuple[Note, ...] = ()
    lacks: tuple[Note, ...] = ()
    assumed: tuple[str, ...] = ()
    defaulted: tuple[str, ...] = ()


def to_parquet(frame: pl.DataFrame) -> bytes:
    buffer = io.BytesIO()
    frame.write_parquet(buffer)
    return buffer.getvalue()


def from_parquet(content: bytes) -> pl.DataFrame:
    return pl.read_parquet(io.BytesIO(content))
