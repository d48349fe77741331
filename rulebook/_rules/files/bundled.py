"""Where the bundled rules are, and when they can be spared the schema, which is slow to load and to apply."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from functools import cache
from hashlib import sha256
from pathlib import Path

from rulebook._reads import drafts

_PACKAGE = Path(__file__).parents[2]
SCHEMA_PATH = _PACKAGE / "rule-file.schema.json"
# A wheel carries the rules inside the package; in a checkout they lie beside it.
_IS_WHEEL = (_PACKAGE / "_bundled").is_dir()
BUNDLED = _PACKAGE / "_bundled" if _IS_WHEEL else _PACKAGE.parent / "rules"
CACHES = _PACKAGE / "__pycache__"
# People edit a checkout's rules, so there a file is spared only once its present text has passed.
_PASSED = CACHES / "valid-rule-files"

_trusting = ContextVar("trusting", default=True)


def is_bundled(path: Path) -> bool:
    return path.is_relative_to(BUNDLED) and ".." not in path.parts


def may_cache() -> bool:
    return not os.environ.get("RULEBOOK_NO_CACHE")


def is_known_valid(path: Path, lines: tuple[str, ...], kind: str) -> bool:
    if not (_trusting.get() and is_bundled(path)):
        return False
    is_in_place = kind_by_place(path, BUNDLED) == kind
    return is_in_place and (_IS_WHEEL or (may_cache() and _mark(lines, kind).exists()))


def note_valid(path: Path, lines: tuple[str, ...], kind: str) -> None:
    if is_bundled(path) and not _IS_WHEEL and may_cache() and not drafts():
        with suppress(OSError):
            _PASSED.mkdir(parents=True, exist_ok=True)
            _mark(lines, kind).touch()


@contextmanager
def validating_all() -> Iterator[None]:
    token = _trusting.set(False)
    try:
        yield
    finally:
        _trusting.reset(token)


def kind_by_place(path: Path, folder: Path) -> str:
    kinds = {"rulebook.yaml": "manifest", "inputs.yaml": "inputs", "cases": "cases"}
    return kinds.get(next(iter(path.relative_to(folder).parts), ""), "amendment")


def _mark(lines: tuple[str, ...], kind: str) -> Path:
    return _PASSED / sha256("\n".join((_schema_digest(), kind, *lines)).encode()).hexdigest()


@cache
def _schema_digest() -> str:
    return sha256(SCHEMA_PATH.read_bytes()).hexdigest()
