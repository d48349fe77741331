"""The paths among a command's arguments, named so that a receipt still works when its folder has moved."""

import os
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any

from rulebook._inputs.tables.opening import split_sheet
from rulebook._rules.files.bundled import BUNDLED

# Stands for the rules that come with the product, wherever it is installed.
BUNDLED_NAME = "(bundled)"


def absolute(path: str | Path) -> Path:
    """A link to a file keeps its own name, which may say what table it is."""
    path = Path(path)
    return Path(os.path.realpath(path.parent), path.name) if os.path.isfile(path) else Path(os.path.realpath(path))


def relative(path: Path, folder: Path) -> str:
    try:
        return Path(os.path.relpath(absolute(path), absolute(folder))).as_posix()
    except ValueError:  # on another drive
        return absolute(path).as_posix()


def is_inside(name: str) -> bool:
    """Whether a name from the receipt's folder stays within that folder."""
    return not (name.startswith("/") or name[1:2] == ":" or ".." in name.split("/"))


def map_leaves(value: Any, change: Callable[[Any], Any], is_leaf: Callable[[Any], bool] = lambda _: False) -> Any:
    if isinstance(value, Mapping) and not is_leaf(value):
        return {key: map_leaves(item, change, is_leaf) for key, item in value.items()}
    return [map_leaves(item, change, is_leaf) for item in value] if isinstance(value, list | tuple) else change(value)


def map_texts(value: Any, change: Callable[[str], str]) -> Any:
    """Keys too: a derivation lists the rows of a file under their places."""
    if isinstance(value, Mapping):
        return {change(key): map_texts(item, change) for key, item in value.items()}
    if isinstance(value, list):
        return [map_texts(item, change) for item in value]
    return change(value) if isinstance(value, str) else value


def with_slashes(value: Any) -> Any:
    """Windows writes its paths with backslashes, and that is no difference."""
    return map_texts(value, lambda text: text.replace("\\", "/"))


@dataclass(frozen=True)
class Place:
    """A file or folder that an argument names: from the receipt's folder, as it was typed, and where it then was."""

    path: str
    typed: str
    was: str
    sheet: str | None = None


def is_place(value: Any) -> bool:
    is_shaped = isinstance(value, dict) and value.keys() == {field.name for field in fields(Place)}
    return is_shaped and all(isinstance(value[key], str) for key in ("path", "typed", "was"))


def is_upload(value: Any) -> bool:
    """A file that was uploaded is recorded as the name that it was sent under, and its path in the archive."""
    is_shaped = isinstance(value, dict) and value.keys() == {"upload", "path"}
    return is_shaped and all(isinstance(each, str) for each in value.values())


def leaves(value: Any, is_leaf: Callable[[Any], bool] = lambda _: False) -> list[Any]:
    found: list[Any] = []
    map_leaves(value, found.append, is_leaf)
    return found


def _lies_in(read: Path, root: Path) -> bool:
    return read.is_relative_to(root) and read.is_absolute() == root.is_absolute()


def root_of(value: object, reads: Collection[Path]) -> Path | None:
    """None unless the argument is a file that was read, or a folder that holds one."""
    if not isinstance(value, str | Path) or not str(value):
        return None
    path = split_sheet(Path(value))[0]
    return path if any(_lies_in(read, path) for read in reads) else None


def file_names(reads: Iterable[Path], roots: Mapping[Path, str], folder: Path) -> dict[str, Path]:
    """Each file under the name of the argument that led to it, which stays the same when that is moved."""
    named = {}
    deepest_first = sorted({BUNDLED: BUNDLED_NAME, **roots}.items(), key=lambda root: -len(root[0].parts))
    for read in reads:
        root, name = next((each for each in deepest_first if _lies_in(read, each[0])), (read, relative(read, folder)))
        named[(Path(name) / read.relative_to(root)).as_posix()] = read
    return dict(sorted(named.items()))


def respelt(results: Any, spellings: Mapping[Path, str]) -> Any:
    """Warnings quote paths. These are put back as they were first typed, so that a move is not a difference."""
    longest_first = sorted({BUNDLED: BUNDLED_NAME, **spellings}.items(), key=lambda each: -len(str(each[0])))

    def respell(text: str) -> str:
        if os.sep not in text:
            return text
        # By way of markers, since what was typed may itself hold one of the paths.
        for number, (path, typed) in enumerate(longest_first):
            text = text.replace(f"{path}{os.sep}", "") if typed == "." else text
            text = text.replace(str(path), f"\0{number}\0")
        for number, (_, typed) in enumerate(longest_first):
            text = text.replace(f"\0{number}\0", typed)
        return text

    return map_texts(results, respell)
