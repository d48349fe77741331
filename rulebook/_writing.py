"""Writing files whole or not at all, and never over something that was read."""

import errno
import os
import secrets
import shutil
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path

from rulebook._errors import UsageError

# The finished scratch file of each path that waits for an outer `replacing` to end.
_waiting: ContextVar[dict[Path, Path] | None] = ContextVar("waiting", default=None)


@contextmanager
def replacing(path: Path, protected: Iterable[Path] = ()) -> Iterator[Path]:
    """Yields a scratch path to write, which takes the place of `path` when the block has finished.

    Where blocks are nested, either every file is replaced or none is.
    """
    with _together() as waiting, _reported(path):
        target = path.resolve()
        if target.exists() and any(other.exists() and target.samefile(other) for other in protected):
            raise UsageError(f"{path} is one of this run's inputs, and would be overwritten. Choose another name.")
        if path.exists() and not path.is_file():
            raise UsageError(f"{path} is not an ordinary file. Give the name of a file to write.")
        scratch = _hidden_beside(target)
        try:
            scratch.touch(exist_ok=False)
            yield scratch
            with scratch.open("rb+") as written:
                os.fsync(written.fileno())
            if target.exists():
                scratch.chmod(target.stat().st_mode)
        except BaseException:
            scratch.unlink(missing_ok=True)
            raise
        waiting[path] = scratch


@contextmanager
def _together() -> Iterator[dict[Path, Path]]:
    if (outer := _waiting.get()) is not None:
        yield outer
        return
    token = _waiting.set(waiting := dict[Path, Path]())
    try:
        yield waiting
        _put_in_place(waiting)
    finally:
        _waiting.reset(token)
        for scratch in waiting.values():
            _discard(scratch)


def _put_in_place(waiting: dict[Path, Path]) -> None:
    with ExitStack() as tidying, ExitStack() as undoing:
        for number, (path, scratch) in enumerate(waiting.items(), 1):
            target, earlier = path.resolve(), None
            with _reported(path, is_in_place=target.exists()):
                if target.exists() and number < len(waiting):
                    tidying.callback(_discard, earlier := _hidden_beside(target))
                    shutil.copy2(target, earlier)
                scratch.replace(target)
            undoing.callback(earlier.replace, target) if earlier else undoing.callback(_discard, target)
        undoing.pop_all()


def _hidden_beside(target: Path) -> Path:
    return target.with_name(f".{target.name}.{secrets.token_hex(4)}.partial")


def _discard(path: Path) -> None:
    with suppress(OSError):
        path.unlink()


@contextmanager
def _reported(path: Path, is_in_place: bool = False) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        # The folder has taken our scratch file, so its rights are not the cause. Windows locks a file that is open.
        if is_in_place and isinstance(error, PermissionError):
            cure = "If it is open in Excel or another program, close it and try again. If it is read-only, rename it."
            raise UsageError(f"{path} cannot be replaced, so nothing was changed. {cure}") from None
        raise write_error(path, error) from None


def write_error(what: Path | str, error: OSError) -> UsageError:
    is_full = error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
    cure = "Make room on the disk, or write to another." if is_full else "Check the folder and its rights."
    return UsageError(f"{what} cannot be written: {error.strerror or error}. {cure}")


class _OnlyTrying(Exception):
    pass


def require_writable(path: Path, protected: Iterable[Path] = ()) -> None:
    """So that a slip in a path, or a file left open, is heard of before a long run and not after it."""
    with suppress(_OnlyTrying), replacing(path, protected):
        if os.name == "nt" and path.exists():
            with _reported(path, is_in_place=True):
                path.open("rb+").close()
        raise _OnlyTrying


def write_whole(path: Path, content: bytes, protected: Iterable[Path] = ()) -> None:
    with replacing(path, protected) as scratch:
        scratch.write_bytes(content)
