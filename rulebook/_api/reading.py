"""Reading and checking the rules themselves."""

from pathlib import Path
from typing import Unpack

from rulebook._api.options import Paths, RuleOptions, open_rulebook, to_paths
from rulebook._cases import running
from rulebook._inputs.dataset import PathLike
from rulebook._render.report import Report
from rulebook._reports.check import CheckResult, check_folder
from rulebook._reports.filings import History, history
from rulebook._reports.rule_text import describe
from rulebook._run.values import DateLike, to_day

__all__ = ["check", "run_cases", "show", "timeline"]


def timeline(**options: Unpack[RuleOptions]) -> History:
    """Every change to the rules, with its dates."""
    return history(open_rulebook(options))


def show(name: str | None = None, as_of: DateLike | None = None, **options: Unpack[RuleOptions]) -> Report:
    """A rule as it stood on a date, a filing or an input table; with no name, all the rules in force."""
    return describe(open_rulebook(options), name, None if as_of is None else to_day(as_of, "--as-of"))


def check(*, rules: PathLike | None = None, overlay: Paths | None = None, strict: bool = False) -> CheckResult:
    """Every fault and warning in every edition of a rulebook. With `strict`, a warning makes `ok` false too."""
    return check_folder(None if rules is None else Path(rules), to_paths(overlay), strict)


def run_cases(paths: Paths | None = None, **options: Unpack[RuleOptions]) -> running.CaseResults:
    """The worked cases in these files or folders, or by default the rulebook's own."""
    return running.run_cases(open_rulebook(options), to_paths(paths))
