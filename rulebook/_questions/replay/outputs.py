"""The files that a replay writes: its figures, their chart, and the tables that it fed itself."""

import io
from collections.abc import Collection, Iterable, Mapping, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path

import polars as pl

from interpreter.runtime.values import DECIMAL
from rulebook._engine.period.outcome import Outcome
from rulebook._errors import UsageError
from rulebook._words import spelt_out
from rulebook._writing import replacing, require_writable

_PARQUET = (".parquet", ".pq")


@dataclass(frozen=True)
class Outputs:
    figures: Path | None
    chart: Path | None
    fed: Mapping[str, Path]

    @classmethod
    def named(cls, out: Path | None, chart: Path | bool, history_out: Path | None, tables: Iterable[str]) -> "Outputs":
        if out and out.suffix.lower() not in (".csv", *_PARQUET):
            raise UsageError(f"--out {out}: the ending chooses the format. Use .csv or .parquet.")
        beside = out.with_suffix(".html") if out and chart else None
        ending = out.suffix.lower() if out else ".csv"
        fed = {name: history_out / f"{name}{ending}" for name in tables} if history_out else {}
        outputs = cls(out, chart if isinstance(chart, Path) else beside, fed)
        if len({path.resolve() for path in outputs.paths}) < len(outputs.paths):
            raise UsageError("Two of --out, --chart and --history-out name the same file. Give each its own.")
        return outputs

    @property
    def paths(self) -> list[Path]:
        return [path for path in (self.figures, self.chart, *self.fed.values()) if path]

    def try_writing(self, inputs: Collection[Path], input_folder: Path | None) -> None:
        for folder in {path.parent for path in self.fed.values()}:
            if input_folder and folder.resolve() == input_folder.resolve():
                raise UsageError(f"--history-out {folder} is the input, and would change it. Choose another folder.")
            try:
                folder.mkdir(exist_ok=True)
            except OSError as error:
                cure = "Check the path, and that the disk has room."
                raise UsageError(f"--history-out {folder} cannot be made: {error.strerror}. {cure}") from None
        for path in self.paths:
            require_writable(path, inputs)

    def write(self, outcomes: Sequence[Outcome], subject: str, chart: str, inputs: Collection[Path]) -> None:
        """No file takes its place until all have been written."""
        tables = {path: [each.fed[name] for each in outcomes] for name, path in self.fed.items()}
        members = [each.member for each in outcomes]
        with ExitStack() as stack:
            for path, parts in tables.items():
                frames = labelled(parts, members, subject)
                # A blank subject would not be read back.
                frames = [frame.drop(subject) for frame in frames] if members == [None] else frames
                _write(frames, path, stack.enter_context(replacing(path, inputs)))
            if self.figures:
                frames = labelled([each.figures for each in outcomes], members, subject)
                _write(frames, self.figures, stack.enter_context(replacing(self.figures, inputs)))
            if self.chart:
                stack.enter_context(replacing(self.chart, inputs)).write_text(chart, encoding="utf-8")


def labelled(parts: Sequence[bytes], members: Sequence[str | None], subject: str) -> list[pl.LazyFrame]:
    return [
        pl.scan_parquet(io.BytesIO(part)).select(pl.lit(member, pl.String).alias(subject), pl.all())
        for part, member in zip(parts, members, strict=True)
    ]


def _write(frames: Sequence[pl.LazyFrame], path: Path, scratch: Path) -> None:
    # Python does the writing, since Polars hides a full disk in errors of its own.
    with scratch.open("wb") as file:
        if path.suffix.lower() in _PARQUET:
            pl.concat(frames).sink_parquet(content := io.BytesIO())
            file.write(content.getbuffer())
            return
        for number, frame in enumerate(frames):
            file.write(as_csv(frame.collect(), has_headings=not number))


def as_csv(frame: pl.DataFrame, has_headings: bool = True) -> bytes:
    return _for_a_spreadsheet(frame).write_csv(include_header=has_headings).encode()


def in_csv(text: str) -> str:
    """Text that would be run as a formula gets an apostrophe before it."""
    return ("'" if text.startswith(("=", "+", "-", "@")) else "") + spelt_out(text)


def _for_a_spreadsheet(frame: pl.DataFrame) -> pl.DataFrame:
    """Text stays text, and rates lose their trailing zeros."""
    texts = (cells for cells in frame if cells.dtype == pl.String)
    return frame.with_columns(
        *(cells.replace({text: in_csv(text) for text in cells.drop_nulls().unique()}) for cells in texts),
        pl.col(name for name, dtype in frame.schema.items() if dtype == DECIMAL)
        .cast(pl.String)
        .str.replace(r"\.?0+$", ""),
    )
