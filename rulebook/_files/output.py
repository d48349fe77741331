"""Writing a file whole or not at all, and never over something that was read."""

import os
import secrets
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from rulebook._errors import UsageError


@contextmanager
def replacing(path: Path, protected: Iterable[Path] = ()) -> Iterator[Path]:
    """Yields a scratch path to write. It takes the place of `path` only when the block has finished."""
    try:
        target = path.resolve()
        if target.exists() and any(other.exists() and target.samefile(other) for other in protected):
            raise UsageError(f"{path} is one of this run's inputs, and would be overwritten. Choose another name.")
        if path.exists() and not path.is_file():
            raise UsageError(f"{path} is not an ordinary file. Give the name of a file to write.")
        scratch = target.with_name(f".{target.name}.{secrets.token_hex(4)}.partial")
        try:
            scratch.touch(exist_ok=False)
            if target.exists():
                scratch.chmod(target.stat().st_mode)
            yield scratch
            with scratch.open("rb+") as written:
                os.fsync(written.fileno())
            scratch.replace(target)
        finally:
            scratch.unlink(missing_ok=True)
    except OSError as error:
        raise UsageError(f"{path} cannot be written: {error.strerror}. Check the folder and its rights.") from None


class _OnlyTrying(Exception):
    pass


def require_writable(path: Path, protected: Iterable[Path] = ()) -> None:
    """So that a slip in a path is heard of before a long run, and not after it."""
    with suppress(_OnlyTrying), replacing(path, protected):
        raise _OnlyTrying


def write_whole(path: Path, content: bytes, protected: Iterable[Path] = ()) -> None:
    with replacing(path, protected) as scratch:
        scratch.write_bytes(content)
