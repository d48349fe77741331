"""The keyword arguments that questions share."""

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import Annotated, Any, Literal, TypedDict, TypeVar, cast

from rulebook._engine.request import Request, load_rules, make_request
from rulebook._engine.values import DateLike, to_day, to_mapping, to_name
from rulebook._inputs.file_options import NotAPath, Reading, Scale
from rulebook._inputs.grids.decoding import Upload, path_of
from rulebook._inputs.profile import Applied, with_profile
from rulebook._inputs.sources import Input, PathLike
from rulebook._questions._common.declaring import Option
from rulebook._rules.timeline import Timeline

Options = TypeVar("Options", bound="FileOptions")
Paths = PathLike | Sequence[PathLike]


_INPUT = "A folder of tables, a workbook, one table's file, or `sample`. From Python, also tables by name."
Data = Annotated[Input, Option(_INPUT, is_argument=True, upload="files")]
Day = Annotated[DateLike, Option("The business day.")]
RulesDay = Annotated[
    DateLike | None, Option("The rules of this day. Default: the latest.", flags=("--as-of", "--rules-as-of"))
]
Rules = Annotated[PathLike | None, Option("Another rulebook's folder.", "DIR")]
Overlays = Annotated[Paths | None, Option("An amendment to lay on top.", "FILE")]
Subject = Annotated[str | None, Option("Whose rows to take, if the input has rows for several.", "NAME")]
Scheduler = Annotated[str | None, Option("Share a period's work over this Dask cluster.", "ADDRESS", is_aside=True)]
Progress = Annotated[bool, Option("Show a period's progress on standard error.", command_default=True, is_aside=True)]

_MAP = Option(
    "Read a column from this heading, or with `none`, not at all.",
    "COLUMN=HEADING",
    label="Choose a column",
    says="Read {0} from “{1}”",
)
_FILL = Option(
    "Fill a column's blanks with this value, or from this file.",
    "COLUMN=VALUE",
    label="Fill in blanks",
    says="Fill blanks in {0} with “{1}”",
)
_EXCLUDE = Option(
    "Leave out the rows with this text under this heading, and name them.",
    "HEADING=TEXT",
    label="Leave out rows",
    says="Leave out rows whose {0} is “{1}”",
)
_DATE_ORDER = Option("How to read 03/04/2024.", says="Read dates in the order {0}")
_DECIMAL_MARK = Option("How to read 1.234 and 1,234.", says="Take a {0} as the decimal mark")
_SECTION = Option(
    "In a file of several tables: this one's title, lines (3-40) or columns (A:D).",
    "TABLE=WHERE",
    label="Choose part of a file",
    says="Take {0} from the part “{1}”",
)
_SCALE = Option(
    "Multiply a column by a number or by a heading. Add `where HEADING=TEXT` for some rows.",
    "COLUMN=FACTOR",
    label="Multiply a column",
    says="Multiply {0} by {1}",
)
_NET = Option(
    "Read a column as one heading less another.",
    '"COLUMN=FIRST - SECOND"',
    label="Net two columns",
    says="Read {0} as “{1}”",
)
_MEANS = Option(
    "Read this word in a file as that option.", "WORD=OPTION", label="Say what a word means", says="Read “{0}” as {1}"
)
_ACCEPT = Option(
    "Raise no doubt about the column with this heading.",
    "HEADING",
    label="Accept a column",
    says="Accept “{0}” as it is",
)
_SET = Option(
    "Replace a parameter, an input or a whole rule.", "NAME=VALUE", label="Set a value", says="Set {0} to {1}"
)


class RuleOptions(TypedDict, total=False):
    """Which rulebook to use."""

    rules: Rules
    overlay: Overlays
    known_at: Annotated[DateLike | None, Option("Only the changes that were approved by this day.")]
    include_filed: Annotated[bool, Option("With --known-at, also those filed by then.")]


class FileOptions(TypedDict, total=False):
    """How to read the input. A key that is a column or a heading may start with a table's name and a dot."""

    table: Annotated[
        Mapping[str, PathLike | Any] | None, Option("Take this table from this file, sheet or folder.", "NAME=PATH")
    ]
    map: Annotated[Mapping[str, str] | None, _MAP]
    fill: Annotated[Mapping[str, PathLike | object] | None, _FILL]
    exclude: Annotated[Mapping[str, str | Sequence[str]] | None, _EXCLUDE]
    date_order: Annotated[Literal["mdy", "dmy", "ymd"] | str | None, _DATE_ORDER]
    decimal_mark: Annotated[Literal["point", "comma"] | str | None, _DECIMAL_MARK]
    encoding: Annotated[str | None, Option("For text that is not Unicode. Default: Windows-1252.", "NAME")]
    section: Annotated[Mapping[str, str] | None, _SECTION]
    scale: Annotated[Mapping[str, object | Sequence[str]] | None, _SCALE]
    net: Annotated[Mapping[str, str] | None, _NET]
    means: Annotated[Mapping[str, str] | None, _MEANS]
    accept: Annotated[str | Sequence[str] | None, _ACCEPT]
    firm: Annotated[str | None, Option("The firm's name, for the head of the report.", "NAME", label="Firm's name")]
    profile: Annotated[
        PathLike | None, Option("A file of these options, or `none`. Default: the input's profile.yaml.", "FILE")
    ]


class RunOptions(RuleOptions, FileOptions, total=False):
    """How to evaluate. `set` maps each name to a number, or to text such as "12%"."""

    rules_as_of: Annotated[
        DateLike | None, Option("Use this day's rules on the as-of date's data.", label="Rules of another day")
    ]
    member: Subject
    set: Annotated[Mapping[str, object] | None, _SET]
    strict: Annotated[bool, Option("Make anything that is not assessed an error.", label="Refuse an incomplete figure")]


def to_names(given: str | Sequence[str]) -> list[str]:
    return [given] if isinstance(given, str) else list(given)


def optional_day(given: DateLike | None, flag: str) -> date | None:
    return None if given is None else to_day(given, flag)


def to_paths(given: Paths | None) -> list[Path]:
    return [Path(given)] if isinstance(given, str | os.PathLike) else [Path(each) for each in given or ()]


def _overlays(options: RuleOptions) -> list[Path | Upload]:
    """The server adds those that were uploaded."""
    given: Any = options.get("overlay")
    every = [given] if isinstance(given, str | os.PathLike) else given or ()
    return [each if isinstance(each, Upload) else Path(each) for each in every]


def open_rulebook(options: RuleOptions, allowed: type = RuleOptions) -> Timeline:
    # A misspelt option would otherwise be ignored, and the figure would be wrong without a word.
    if unknown := options.keys() - allowed.__annotations__.keys():
        raise TypeError(f"unexpected keyword argument {min(unknown)!r}")
    folder = options.get("rules")
    return load_rules(
        None if folder is None else Path(folder),
        _overlays(options),
        optional_day(options.get("known_at"), "--known-at"),
        options.get("include_filed", False),
    )


def _texts(given: object) -> tuple[str, ...]:
    return tuple(map(str, given)) if isinstance(given, Iterable) and not isinstance(given, str) else (str(given),)


def _words(given: Mapping[str, object] | None, flag: str) -> dict[str, str]:
    return {key: str(word) for key, word in to_mapping(given, flag).items()}


def profiled(input: Input, options: Options) -> Options:
    """With the keys of the input's profile. Whoever opens the rulebook before the request must ask for this first."""
    return cast(Options, with_profile(input, options))


def reading_options(options: FileOptions) -> Reading:
    profile: object = options.get("profile")
    fills, exclusions = to_mapping(options.get("fill"), "--fill"), to_mapping(options.get("exclude"), "--exclude")
    return Reading(
        tables=to_mapping(options.get("table"), "--table"),
        headings=_words(options.get("map"), "--map"),
        fills={
            key: value if isinstance(value, os.PathLike | NotAPath | Upload) else str(value)
            for key, value in fills.items()
        },
        exclusions={key: _texts(texts) for key, texts in exclusions.items()},
        date_order=options.get("date_order"),
        decimal_mark=options.get("decimal_mark"),
        encoding=to_name(options.get("encoding"), "--encoding"),
        sections=_words(options.get("section"), "--section"),
        nets=_words(options.get("net"), "--net"),
        scales={
            key: tuple(map(Scale.parse, _texts(texts)))
            for key, texts in to_mapping(options.get("scale"), "--scale").items()
        },
        meanings=_words(options.get("means"), "--means"),
        accepted=_texts(options.get("accept") or ()),
        firm=to_name(options.get("firm"), "--firm"),
        profile=str(path_of(profile.file)) if isinstance(profile, Applied) and profile.file else None,
    )


def open_request(
    input: Input,
    as_of: DateLike,
    options: RunOptions,
    opened: Timeline | None = None,
    used_elsewhere: Iterable[str] = (),
) -> Request:
    if isinstance(loaded := cast(object, input), Request):
        if others := options.keys() - {"set"}:
            raise TypeError(f"A loaded day takes no {min(others)!r}. Give it to `load_day`.")
        return replace(loaded, settings={**loaded.settings, **to_mapping(options.get("set"), "--set")})
    given, options = _overlays(options), profiled(input, options)
    if _overlays(options) != given:
        opened = None  # It lacks the profile's overlays.
    return make_request(
        opened or open_rulebook(options, RunOptions),
        input,
        as_of,
        options.get("rules_as_of"),
        options.get("member"),
        options.get("set"),
        options.get("strict", False),
        replace(reading_options(options), used_elsewhere=frozenset(used_elsewhere)),
    )
