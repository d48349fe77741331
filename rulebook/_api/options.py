"""The keyword arguments that the public functions share."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TypedDict

from rulebook._inputs.dataset import Input, PathLike
from rulebook._run.request import Request, make_request
from rulebook._run.values import DateLike, to_day
from rulebook._timeline.loading import load
from rulebook._timeline.timeline import Timeline

Paths = PathLike | Sequence[PathLike]


class RuleOptions(TypedDict, total=False):
    """Which rulebook to use. Each key is the command line's option of the same name."""

    rules: PathLike | None
    overlay: Paths | None
    known_at: DateLike | None
    include_filed: bool


class RunOptions(RuleOptions, total=False):
    """How to evaluate. `set` maps each name to a number, or to text such as "12%"."""

    rules_as_of: DateLike | None
    member: str | None
    set: Mapping[str, object] | None
    strict: bool


def to_paths(given: Paths | None) -> list[Path]:
    return [Path(given)] if isinstance(given, str | os.PathLike) else [Path(each) for each in given or ()]


def open_rulebook(options: RuleOptions, allowed: type = RuleOptions) -> Timeline:
    # A misspelt option would otherwise be ignored, and the figure would be wrong without a word.
    if unknown := options.keys() - allowed.__annotations__.keys():
        raise TypeError(f"unexpected keyword argument {min(unknown)!r}")
    folder, known_at = options.get("rules"), options.get("known_at")
    return load(
        None if folder is None else Path(folder),
        to_paths(options.get("overlay")),
        None if known_at is None else to_day(known_at, "--known-at"),
        options.get("include_filed", False),
    )


def open_request(input: Input, as_of: DateLike, options: RunOptions) -> Request:
    timeline, strict = open_rulebook(options, RunOptions), options.get("strict", False)
    return make_request(
        timeline, input, as_of, options.get("rules_as_of"), options.get("member"), options.get("set"), strict
    )
