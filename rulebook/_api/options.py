"""The keyword arguments that the public functions share."""

import os
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, TypedDict

from rulebook._inputs.dataset import Input, PathLike
from rulebook._inputs.reading import Reading
from rulebook._run.request import Request, make_request
from rulebook._run.values import DateLike, to_day, to_mapping, to_name
from rulebook._timeline.loading import load
from rulebook._timeline.timeline import Timeline

Paths = PathLike | Sequence[PathLike]


class RuleOptions(TypedDict, total=False):
    """Which rulebook to use. Each key is the command line's option of the same name."""

    rules: PathLike | None
    overlay: Paths | None
    known_at: DateLike | None
    include_filed: bool


class FileOptions(TypedDict, total=False):
    """How to read the input. The keys of `map`, `fill` and `exclude` may start with a table's name and a dot."""

    table: Mapping[str, Any] | None
    map: Mapping[str, str] | None
    fill: Mapping[str, object] | None
    exclude: Mapping[str, str | Sequence[str]] | None
    date_order: str | None
    decimal_mark: str | None
    encoding: str | None


class RunOptions(RuleOptions, FileOptions, total=False):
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


def _texts(given: object) -> tuple[str, ...]:
    return tuple(map(str, given)) if isinstance(given, Iterable) and not isinstance(given, str) else (str(given),)


def reading_options(options: FileOptions) -> Reading:
    fills, exclusions = to_mapping(options.get("fill"), "--fill"), to_mapping(options.get("exclude"), "--exclude")
    return Reading(
        tables=to_mapping(options.get("table"), "--table"),
        headings={key: str(heading) for key, heading in to_mapping(options.get("map"), "--map").items()},
        fills={key: value if isinstance(value, os.PathLike) else str(value) for key, value in fills.items()},
        exclusions={key: _texts(texts) for key, texts in exclusions.items()},
        date_order=options.get("date_order"),
        decimal_mark=options.get("decimal_mark"),
        encoding=to_name(options.get("encoding"), "--encoding"),
    )


def open_request(input: Input, as_of: DateLike, options: RunOptions, opened: Timeline | None = None) -> Request:
    return make_request(
        opened or open_rulebook(options, RunOptions),
        input,
        as_of,
        options.get("rules_as_of"),
        options.get("member"),
        options.get("set"),
        options.get("strict", False),
        reading_options(options),
    )
