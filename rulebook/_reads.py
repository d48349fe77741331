"""The files that a command has as inputs, so that its output can be kept from replacing one, and their unsaved text."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path

_reads: ContextVar[set[Path] | None] = ContextVar("reads", default=None)
_drafts: ContextVar[Mapping[Path, str] | None] = ContextVar("drafts", default=None)


def note_read(*paths: Path) -> None:
    if (noted := _reads.get()) is not None:
        noted.update(paths)


@contextmanager
def noting_reads() -> Iterator[set[Path]]:
    token = _reads.set(noted := set[Path]())
    try:
        yield noted
    finally:
        _reads.reset(token)


def drafts() -> Mapping[Path, str]:
    """An editor's text for each rule file that it has open, by resolved path. It is read in place of the file."""
    return _drafts.get() or {}


@contextmanager
def reading_drafts(texts: Mapping[Path, str]) -> Iterator[None]:
    token = _drafts.set(texts)
    try:
        yield
    finally:
        _drafts.reset(token)
