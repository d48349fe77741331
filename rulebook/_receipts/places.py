"""The paths among a command's arguments, named so that a receipt still works when its folder has moved."""

import os
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from rulebook._inputs.raw import split_sheet
from rulebook._timeline.loading import BUNDLED

# Stands for the rules that come with the product, wherever it is installed.
BUNDLED_NAME = "(bundled)"


def absolute(path: str | Path) -> Path:
    return Path(os.path.realpath(path))


def relative(path: Path, folder: Path) -> str:
    try:
        return Path(os.path.relpath(absolute(path), absolute(folder))).as_posix()
    except ValueError:  # on another drive
        return absolute(path).as_posix()


def map_leaves(value: Any, change: Callable[[Any], Any], is_leaf: Callable[[Any], bool] = lambda _: False) -> Any:
    if isinstance(value, Mapping) and not is_leaf(value):
        return {key: map_leaves(item, change, is_leaf) for key, item in value.items()}
    return [map_leaves(item, change, is_leaf) for item in value] if isinstance(value, list | tuple) else change(value)


@dataclass(frozen=True)
class Place:
    """A file or folder that an argument names: from the receipt's folder, as it was typed, and where it then was."""

    path: str
    typed: str
    was: str
    sheet: str | None = None


def place_of(value: object, reads: Collection[Path], folder: Path) -> Place | None:
    """None unless the argument is a file that was read, or a folder that holds one."""
    if not isinstance(value, str | Path) or not str(value):
        return None
    path, sheet = split_sheet(Path(value))
    if not any(read.is_relative_to(path) and read.is_absolute() == path.is_absolute() for read in reads):
        return None
    return Place(relative(path, folder), str(path), str(absolute(path)), sheet)


def file_names(reads: Iterable[Path], roots: Mapping[Path, str], folder: Path) -> dict[str, Path]:
    """Each file under the name of the argument that led to it, which stays the same when that is moved."""
    named = {}
    deepest_first = sorted({BUNDLED: BUNDLED_NAME, **roots}.items(), key=lambda root: -len(root[0].parts))
    for read in reads:
        within = (r for r in deepest_first if read.is_relative_to(r[0]) and read.is_absolute() == r[0].is_absolute())
        root, name = next(within, (read, relative(read, folder)))
        named[(Path(name) / read.relative_to(root)).as_posix()] = read
    return dict(sorted(named.items()))


def respelt(results: Any, spellings: Mapping[Path, str]) -> Any:
    """Warnings quote paths. These are put back as they were first typed, so that a move is not a difference."""
    longest_first = sorted({BUNDLED: BUNDLED_NAME, **spellings}.items(), key=lambda each: -len(str(each[0])))

    def respell(leaf: Any) -> Any:
        if not isinstance(leaf, str) or os.sep not in leaf:
            return leaf
        # By way of markers, since what was typed may itself hold one of the paths.
        for number, (path, typed) in enumerate(longest_first):
            leaf = leaf.replace(f"{path}{os.sep}", "") if typed == "." else leaf
            leaf = leaf.replace(str(path), f"\0{number}\0")
        for number, (_, typed) in enumerate(longest_first):
            leaf = leaf.replace(f"\0{number}\0", typed)
        return leaf

    return map_leaves(results, respell)
