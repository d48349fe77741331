"""The Python API."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, TypedDict, Unpack

from rulebook._inputs.dataset import Input, PathLike
from rulebook._render.report import Report
from rulebook._run.request import Request, make_request
from rulebook._run.values import DateLike, to_day
from rulebook._timeline.loading import load
from rulebook._timeline.timeline import Timeline

if TYPE_CHECKING:
    from rulebook._cases.running import CaseResults
    from rulebook._reports.check import CheckResult
    from rulebook._reports.filings import History
    from rulebook._reports.listing import Listing
    from rulebook._reports.statement import Statement

# Each function imports its own report, so that a command pays only for what it uses.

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


def evaluate(
    input: Input, as_of: DateLike, *, rule: str | Sequence[str] = (), **options: Unpack[RunOptions]
) -> "Statement":
    """The deposit statement, or with `rule`, only those figures.

    `input` is a folder, "sample", or a mapping from table names to paths or data frames.
    """
    from rulebook._reports import statement

    return statement.evaluate(open_request(input, as_of, options), [rule] if isinstance(rule, str) else rule)


def intraday(input: Input, as_of: DateLike, **options: Unpack[RunOptions]) -> "Listing":
    """Exposures, charges and calls, snapshot by snapshot."""
    from rulebook._reports.listing import listing

    return listing(open_request(input, as_of, options), "intraday")


def trades(input: Input, as_of: DateLike, **options: Unpack[RunOptions]) -> "Listing":
    """When each trade is guaranteed, which are Off-the-Market, and who bears their loss."""
    from rulebook._reports.listing import listing

    return listing(open_request(input, as_of, options), "trades")


def timeline(**options: Unpack[RuleOptions]) -> "History":
    """Every change to the rules, with its dates."""
    from rulebook._reports.filings import history

    return history(open_rulebook(options))


def show(name: str | None = None, as_of: DateLike | None = None, **options: Unpack[RuleOptions]) -> Report:
    """A rule as it stood on a date, a filing or an input table; with no name, all the rules in force."""
    from rulebook._reports.rule_text import describe

    return describe(open_rulebook(options), name, None if as_of is None else to_day(as_of, "--as-of"))


def check(*, rules: PathLike | None = None, overlay: Paths | None = None) -> "CheckResult":
    """Every fault in every edition of a rulebook."""
    from rulebook._reports import check

    return check.check(None if rules is None else Path(rules), to_paths(overlay))


def run_cases(paths: Paths | None = None, **options: Unpack[RuleOptions]) -> "CaseResults":
    """The worked cases in these files or folders, or by default the rulebook's own."""
    from rulebook._cases import running

    return running.run_cases(open_rulebook(options), to_paths(paths))
