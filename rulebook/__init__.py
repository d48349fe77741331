"""NSCC's Procedure XV as versioned rules.

The names in `__all__` are the whole public API. Every module under this one is private.
"""

from rulebook._api import check, evaluate, intraday, run_cases, show, timeline, trades
from rulebook._errors import (
    DivisionByZeroError,
    InputError,
    LookupMissError,
    MissingInputError,
    NotInForceError,
    NumericOverflowError,
    RefusedError,
    RulebookError,
    RuleFileError,
    UsageError,
)
from rulebook._render.report import Report
from rulebook._reports.listing import Listing
from rulebook._reports.statement import Statement

__all__ = [
    "DivisionByZeroError",
    "InputError",
    "Listing",
    "LookupMissError",
    "MissingInputError",
    "NotInForceError",
    "NumericOverflowError",
    "RefusedError",
    "Report",
    "RuleFileError",
    "RulebookError",
    "Statement",
    "UsageError",
    "check",
    "evaluate",
    "intraday",
    "run_cases",
    "show",
    "timeline",
    "trades",
]
