"""Sorting a table of any length by subject, through a scratch file, in one pass and in bounded memory."""

import hashlib
import io
import tempfile
from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass, field, replace
from datetime import date

import numpy as np
import polars as pl

from interpreter.columns.storage import is_one_text
from rulebook._engine.period.parcel import pack, unpack
from rulebook._errors import UsageError
from rulebook._inputs.forms import RawTable

CHUNK_ROWS = 250_000
_WORTH_NARROWING = 20_000
_WHOSE, _DAY, _LINE = "whose", "day", "line"
_may_write = ContextVar("may_write", default=True)


@contextmanager
def off_the_disk() -> Iterator[None]:
    """For the server, whose uploads must stay in memory in whatever form they are passed on."""
    token = _may_write.set(False)
    try:
        yield
    finally:
        _may_write.reset(token)


@dataclass(frozen=True)
class _Piece:
    offset: int
    size: int
    # None where a row has no date that can be read.
    span: tuple[date, date] | None


@dataclass
class _Share:
    pieces: list[_Piece] = field(default_factory=list)
    days: Counter[date | None] = field(default_factory=Counter)
    digest: str = ""


class Spool:
    """Rows are filed under their subject, or under None if they have none. They stay as they were saved."""

    def __init__(self, headings: RawTable, in_memory: bool) -> None:
        """What was uploaded is kept `in_memory`, since it must not reach the server's disk."""
        self.headings, self.unit = headings, headings.noun
        self.shares: dict[str | None, _Share] = {}
        self._dtypes = pl.Schema()
        self._last: tuple[_Piece, pl.DataFrame] | None = None
        try:
            self._file = tempfile.TemporaryFile() if _may_write.get() and not in_memory else io.BytesIO()  # noqa: SIM115
        except OSError as error:
            raise _no_room(error) from None

    def close(self) -> None:
        # After a full disk, closing tries the failed write again.
        with suppress(OSError):
            self._file.close()

    def add(self, raw: RawTable, subjects: pl.Series | None, days: pl.Series | None) -> None:
        self.unit = raw.noun
        lines = np.arange(1, raw.height + 1) if raw.lines is None else np.asarray(raw.lines, np.int64)
        frame = pl.DataFrame({_LINE: lines} | {str(number): cells for number, cells in enumerate(raw.columns)})
        frame = frame.with_columns(
            pl.lit(subjects, pl.String).alias(_WHOSE),
            pl.lit(days, pl.Date).alias(_DAY),
            # Each piece would otherwise carry every category.
            (pl.selectors.categorical() | pl.selectors.enum()).cast(pl.String),
        )
        self._dtypes = frame.schema
        for (subject,), rows in frame.partition_by(_WHOSE, as_dict=True, include_key=False).items():
            self._file_away(self.shares.setdefault(subject, _Share()), rows)

    def _file_away(self, share: _Share, rows: pl.DataFrame) -> None:
        rows = pl.DataFrame([_narrowed(cells).rechunk() for cells in rows.get_columns()])
        # Narrow columns gain too little from compression to be worth its time, unless they are to stay in memory.
        is_wide = any(dtype == pl.String or dtype.is_decimal() for dtype in rows.dtypes)
        content, days = pack(rows, tightly=is_wide or isinstance(self._file, io.BytesIO)), _counted(rows[_DAY])
        try:
            offset = self._file.seek(0, 2)
            self._file.write(content)
            self._file.flush()
        except OSError as error:
            raise _no_room(error) from None
        dates = list(filter(None, days))
        share.pieces.append(_Piece(offset, len(content), None if None in days else (min(dates), max(dates))))
        share.days.update(days)
        share.digest = hashlib.sha256(share.digest.encode() + hashlib.sha256(content).digest()).hexdigest()

    def days(self, subject: str | None) -> Mapping[date | None, int]:
        return self.shares[subject].days if subject in self.shares else {}

    def rows(self, subjects: list[str | None], span: tuple[date, date] | None = None) -> RawTable:
        """With a span, those of its days, and any whose date cannot be read: these are for the reader to refuse."""
        frames = []
        for piece in (piece for each in subjects if each in self.shares for piece in self.shares[each].pieces):
            if not (span and piece.span) or (piece.span[0] <= span[1] and span[0] <= piece.span[1]):
                frame = self._unpacked(piece)
                if span and not (piece.span and span[0] <= piece.span[0] and piece.span[1] <= span[1]):
                    frame = _within(frame, span)
                frames.append(frame)
        if not frames:
            return self.headings
        names = [name for name in frames[0].columns if name != _DAY]
        frame = pl.DataFrame([_joined([each[name] for each in frames], self._dtypes[name]) for name in names])
        frame = frame if frame[_LINE].is_sorted() else frame.sort(_LINE)
        columns = [frame[str(number)].alias(cells.name) for number, cells in enumerate(self.headings.columns)]
        return replace(self.headings, columns=columns, lines=frame[_LINE].to_numpy().copy(), unit=self.unit)

    def _unpacked(self, piece: _Piece) -> pl.DataFrame:
        """A stretch mostly begins in the piece where the one before it ended."""
        if self._last is None or self._last[0] is not piece:
            self._file.seek(piece.offset)
            self._last = piece, unpack(self._file.read(piece.size))
        return self._last[1]


def _within(frame: pl.DataFrame, span: tuple[date, date]) -> pl.DataFrame:
    if (days := frame[_DAY]).has_nulls() or not days.is_sorted():
        return frame.filter(pl.col(_DAY).is_between(*span).fill_null(True))
    return frame[days.search_sorted(span[0], "left") : days.search_sorted(span[1], "right")]


def _counted(days: pl.Series) -> dict[date | None, int]:
    if days.has_nulls() or not days.is_sorted():
        return dict(days.value_counts().iter_rows())
    numbers = days.to_physical().to_numpy()
    firsts = np.append(0, np.flatnonzero(numbers[1:] != numbers[:-1]) + 1)
    return dict(zip(days.gather(firsts).to_list(), np.diff(firsts, append=len(days)).tolist(), strict=True))


def _narrowed(cells: pl.Series) -> pl.Series:
    """Fewer bytes are quicker to pack, to digest and to unpack."""
    if len(cells) < _WORTH_NARROWING:
        return cells
    if cells.dtype == pl.String:
        if is_one_text(cells):
            return cells.head(1).cast(pl.Enum(cells.head(1))).new_from_index(0, len(cells))
        distinct = cells.head(_WORTH_NARROWING).unique(maintain_order=True).drop_nulls()
        if 2 * len(distinct) < _WORTH_NARROWING:
            coded = cells.cast(pl.Enum(distinct), strict=False)
            is_whole = coded.null_count() == cells.null_count()
            return coded if is_whole else cells.cast(pl.Enum(cells.unique(maintain_order=True).drop_nulls()))
    elif cells.dtype.is_decimal() or cells.dtype == pl.Int64:
        narrow = cells.to_physical().cast(pl.Int32, strict=False)
        return narrow if narrow.null_count() == cells.null_count() else cells
    return cells


def _joined(parts: list[pl.Series], dtype: pl.DataType) -> pl.Series:
    """While they are still narrow, if they are all alike."""
    if any(each.dtype != parts[0].dtype for each in parts):
        parts = [_widened(each, dtype) for each in parts]
    return _widened(pl.concat(parts, rechunk=True), dtype)


def _widened(cells: pl.Series, dtype: pl.DataType) -> pl.Series:
    if cells.dtype == dtype:
        return cells
    return cells.cast(pl.Int128).reinterpret(dtype=dtype) if dtype.is_decimal() else cells.cast(dtype)


def _no_room(error: OSError) -> UsageError:
    return UsageError(f"A scratch file cannot be written: {error.strerror}. Set TMPDIR to a folder with room.")
