"""Working out a day's figures."""

from collections.abc import Sequence
from typing import Unpack

from rulebook._api.options import RunOptions, open_request
from rulebook._inputs.dataset import Input
from rulebook._render.report import Report
from rulebook._reports import statement
from rulebook._reports.listing import Listing, listing
from rulebook._reports.statement import Statement
from rulebook._run.values import DateLike

__all__ = ["Listing", "Report", "Statement", "evaluate", "intraday", "trades"]


def evaluate(
    input: Input, as_of: DateLike, *, rule: str | Sequence[str] = (), **options: Unpack[RunOptions]
) -> Statement:
    """The deposit statement, or with `rule`, only those figures.

    `input` is a folder, "sample", or a mapping from table names to paths or data frames.
    """
    return statement.evaluate(open_request(input, as_of, options), [rule] if isinstance(rule, str) else list(rule))


def intraday(input: Input, as_of: DateLike, **options: Unpack[RunOptions]) -> Listing:
    """Exposures, charges and calls, snapshot by snapshot."""
    return listing(open_request(input, as_of, options), "intraday")


def trades(input: Input, as_of: DateLike, **options: Unpack[RunOptions]) -> Listing:
    """When each trade is guaranteed, which are Off-the-Market, and who bears their loss."""
    return listing(open_request(input, as_of, options), "trades")
