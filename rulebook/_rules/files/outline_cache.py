"""Keeping the outlines of the bundled formulas between runs: to load and apply the grammar is a quarter of a start.

An outline is found by its formula's whole text, and holds only the grammar's names and places, so an edit cannot leave
one stale. The file lies with the package's bytecode, and so is no easier to tamper with than the code.
"""

import json
from collections.abc import Iterable
from contextlib import suppress
from functools import cache
from hashlib import sha256
from importlib.util import find_spec
from pathlib import Path

from interpreter.problems import LanguageError, Source
from interpreter.syntax import parser
from rulebook._reads import drafts
from rulebook._rules.files.bundled import CACHES, is_bundled, may_cache
from rulebook._rules.files.yaml_tree import Origin

_FILE = CACHES / "formula-outlines"
_FORMAT = b"1"
# Each edit in a checkout leaves one behind.
_MOST = 3_000


def recall(formulas: Iterable[Source]) -> None:
    """Makes the bundled ones among them known to the parser, and keeps any that are new. Users' own are never kept."""
    if not may_cache() or drafts():
        return
    _read()
    known = parser.known_outlines
    new = {each.text: each for each in formulas if each.text not in known and _is_ours(each.origin)}
    for text, source in new.items():
        with suppress(LanguageError):
            known[text] = parser.outline_of(source)
    if not known.keys().isdisjoint(new):
        content = json.dumps(dict([*known.items()][-_MOST:]), separators=(",", ":")).encode()
        # A write that is cut short, or that meets another, only breaks the seal.
        with suppress(OSError):
            _FILE.parent.mkdir(exist_ok=True)
            _FILE.write_bytes(_seal(content) + b"\n" + content)


def _is_ours(origin: object) -> bool:
    return isinstance(origin, Origin) and is_bundled(Path(origin.path))


@cache
def _read() -> None:
    with suppress(OSError):
        seal, _, content = _FILE.read_bytes().partition(b"\n")
        if seal == _seal(content):
            parser.known_outlines.update(json.loads(content))


def _seal(content: bytes) -> bytes:
    """It fails if the file is damaged, or was written under another grammar, parser or version of lark."""
    lark, syntax = find_spec("lark"), Path(parser.__file__).parent
    makers = [Path(str(lark and lark.origin)), *(syntax / name for name in ("grammar.lark", "grammar.py", "parser.py"))]
    return sha256(b"\0".join([_FORMAT, *map(Path.read_bytes, makers), content])).hexdigest().encode()
