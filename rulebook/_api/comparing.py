"""What changed, why this figure, and what it costs."""

import os
import re
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, Unpack

from rulebook._api.options import RuleOptions, RunOptions, open_request, open_rulebook, reading_options
from rulebook._compare.sides import choose_sides
from rulebook._errors import UsageError
from rulebook._inputs.dataset import Input, PathLike
from rulebook._run.values import DateLike, to_day

if TYPE_CHECKING:
    from rulebook._reports.diff import Diff
    from rulebook._reports.explain import Explanation
    from rulebook._reports.graph import Graph
    from rulebook._reports.impact import Impact
    from rulebook._reports.reconcile import Reconciliation
    from rulebook._reports.sensitivity import Ranking, Sweep

# Each function imports its own report: SymPy and NetworkX take longer to load than an evaluation takes to run.

__all__ = ["diff", "explain", "graph", "impact", "rank_assumptions", "reconcile", "sweep"]


def diff(
    first: DateLike | PathLike,
    second: DateLike | PathLike | None = None,
    *,
    as_of: DateLike | None = None,
    full: bool = False,
    **options: Unpack[RuleOptions],
) -> "Diff":
    """The changes between two dates, between two rulebook folders, or with one argument, made by that filing.

    Folders are compared on every date unless `as_of` names one. `full` puts all wording into the text form.
    """
    from rulebook._compare import comparisons

    folders = [each for each in (first, second) if isinstance(each, os.PathLike) or _names_a_folder(each)]
    if len(folders) == 2:
        if options.get("rules"):
            raise UsageError("--rules has no place when two folders are compared. Leave it out.")
        old, new = (open_rulebook({**options, "rules": Path(str(folder))}) for folder in folders)
        return comparisons.of_rulebooks(old, new, None if as_of is None else to_day(as_of, "--as-of"), full)
    if as_of is not None or (folders and second is not None):
        raise UsageError("Compare two dates, two rulebook folders, or one filing. --as-of goes only with folders.")
    timeline = open_rulebook(options)
    if second is None:
        if not isinstance(first, str) or re.fullmatch(r"\d{4}-\d\d-\d\d", first):
            raise UsageError(f"{first} needs something to be compared with. Give two dates, two folders, or a filing.")
        return comparisons.of_filing(timeline, timeline.filing(first), full)
    assert not isinstance(first, os.PathLike) and not isinstance(second, os.PathLike)
    return comparisons.of_dates(timeline, to_day(first, "FROM"), to_day(second, "TO"), full)


def _names_a_folder(text: object) -> bool:
    return (
        isinstance(text, str)
        and not re.fullmatch(r"[\d/.-]{8,10}", text)
        and bool(re.search(r"[/\\]", text) or Path(text).is_dir())
    )


def impact(
    input: Input,
    as_of: DateLike,
    from_: DateLike | None = None,
    to: DateLike | None = None,
    *,
    filing: str | None = None,
    **options: Unpack[RunOptions],
) -> "Impact":
    """One day's data under the rules of two dates. Either date defaults to the day's own.

    With `filing`, the rules just before it and just after. With neither, the rules without and with the overlays.
    """
    from rulebook._reports import impact

    timeline, day = open_rulebook(options, RunOptions), to_day(as_of, "--as-of")
    if filing is None and not (from_ or to or timeline.overlays):
        raise UsageError("Say what to price: --from and --to, --filing, --overlay, --sweep or --assumptions.")
    sides = choose_sides(timeline, options.get("rules_as_of"), from_, to, filing)
    rules_day = max(side.day or day for side in sides)
    return impact.impact(open_request(input, as_of, {**options, "rules_as_of": rules_day}, timeline), sides)


def sweep(input: Input, as_of: DateLike, range: str, *, points: int = 11, **options: Unpack[RunOptions]) -> "Sweep":
    """The total at evenly spaced values of one parameter. `range` reads NAME=A..B."""
    from rulebook._reports import sensitivity

    return sensitivity.sweep(open_request(input, as_of, options), range, points)


def rank_assumptions(input: Input, as_of: DateLike, **options: Unpack[RunOptions]) -> "Ranking":
    """The assumed values behind the total, in the order of how far a small move in each takes it."""
    from rulebook._reports import sensitivity

    return sensitivity.rank_assumptions(open_request(input, as_of, options))


def explain(
    input: Input,
    as_of: DateLike,
    *,
    rule: str | None = None,
    depth: int = 3,
    top: int = 5,
    **options: Unpack[RunOptions],
) -> "Explanation":
    """The derivation of the total, or of one rule: `depth` rules deep, with the `top` largest items of each sum."""
    from rulebook._reports import explain

    return explain.explain(open_request(input, as_of, options), rule, depth, top)


def reconcile(
    input: Input, statement: Any, as_of: DateLike, *, tolerance: object = "0.01", **options: Unpack[RunOptions]
) -> "Reconciliation":
    """NSCC's figures beside ours. `statement` is a file or a frame of `line` and `amount`, or a mapping of the two.

    `tolerance` is in dollars, or is a share of each line such as "0.5%".
    """
    from rulebook._compare.their_statement import read_statement
    from rulebook._reports import reconcile

    request = open_request(input, as_of, options)
    theirs, warnings = read_statement(statement, request.timeline, reading_options(options))
    request.dataset.warnings.extend(warnings)
    return reconcile.reconcile(request, theirs, tolerance)


def graph(
    as_of: DateLike | None = None,
    *,
    rule: str | Sequence[str] = (),
    public: bool = False,
    **options: Unpack[RuleOptions],
) -> "Graph":
    """The dependencies of every rule, or of those named. `public` leaves out the rules between the public ones."""
    from rulebook._reports import graph

    day = None if as_of is None else to_day(as_of, "--as-of")
    return graph.graph(open_rulebook(options), day, [rule] if isinstance(rule, str) else rule, public)
