"""Which code is running. Two checkouts may share a version number and differ in code."""

import hashlib
from functools import cache
from pathlib import Path

import interpreter


@cache
def engine_digest() -> str:
    """Line ends are not a difference."""
    code = hashlib.sha256()
    for package in (Path(interpreter.__file__).parent, Path(__file__).parents[1]):
        for path in sorted([*package.rglob("*.py"), *package.rglob("*.lark")], key=Path.as_posix):
            code.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return code.hexdigest()[:16]
