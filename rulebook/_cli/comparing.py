"""The commands that say what changed, why a figure is what it is, and what a change costs."""

from pathlib import Path
from typing import Any

import click

import rulebook
from rulebook._cli.options import AS_OF, INPUT, PATH, RULE_OPTIONS, RULES_DATE, RUN_OPTIONS
from rulebook._cli.replaying import SCHEDULER, resuming_beside
from rulebook._cli.reporting import FORMATS, REPORT_FORMATS, report_command
from rulebook._errors import UsageError
from rulebook._render.report import Report


@report_command(
    INPUT,
    AS_OF,
    click.option("--rule", metavar="NAME", help="Start at this rule, or NAME[KEY]. Default: the total."),
    click.option("--depth", default=3, show_default=True, help="How many rules deep to go."),
    click.option("--top", default=5, show_default=True, help="How many of each sum's largest items to show."),
    *RUN_OPTIONS,
    formats=REPORT_FORMATS,
)
def explain(**arguments: Any) -> Report:
    """The derivation of a figure, as a tree."""
    return rulebook.explain(**arguments)


@report_command(
    INPUT,
    click.argument("statement", type=PATH),
    AS_OF,
    click.option("--tolerance", default="0.01", show_default=True, help="In dollars, or a share such as 0.5%."),
    *RUN_OPTIONS,
    formats=REPORT_FORMATS,
)
def reconcile(**arguments: Any) -> Report:
    """NSCC's statement beside ours.

    STATEMENT is a table of `line` and `amount`. A break is a finding, and exits with status 1.
    """
    return rulebook.reconcile(**arguments)


@report_command(
    click.argument("first", metavar="FROM"),
    click.argument("second", metavar="[TO]", required=False),
    click.option("--as-of", metavar="DATE", help="With two folders, compare only this day's rules."),
    click.option("--full", is_flag=True, help="Show all wording in the text format too."),
    *RULE_OPTIONS,
    formats=REPORT_FORMATS,
)
def diff(**arguments: Any) -> Report:
    """What changed in the rules.

    FROM and TO are two dates or two rulebook folders. FROM alone is a filing.
    """
    return rulebook.diff(**arguments)


@report_command(
    INPUT,
    click.option("--as-of", metavar="DATE", help="The business day whose data is used."),
    click.option("--from", "from_", metavar="DATE", help="The rules to start from. Default: the day's own."),
    click.option("--to", metavar="DATE", help="The rules to end with. Default: the day's own."),
    click.option("--filing", metavar="ID", help="Price this one filing, in place of --from and --to."),
    click.option("--period", metavar="START..END", help="Every Member and day of a period, in place of --as-of."),
    SCHEDULER,
    click.option("--sweep", metavar="NAME=A..B", help="Show the total across a range of one parameter."),
    click.option("--points", type=int, help="How many values a sweep takes. Default: 11."),
    click.option("--assumptions", is_flag=True, help="Rank the assumed values by how far each moves the total."),
    *RUN_OPTIONS,
    formats=REPORT_FORMATS,
    takes_out=True,
)
def impact(
    input: str,
    as_of: str | None,
    assumptions: bool,
    scheduler: str | None = None,
    out: Path | None = None,
    **arguments: Any,
) -> Report:
    """What a change in the rules costs.

    With only --overlay, the overlay is priced.
    """
    period, sweep, points = (arguments.pop(name) for name in ("period", "sweep", "points"))
    rules = {name: arguments.pop(name) for name in ("from_", "to", "filing")}
    if sum(map(bool, (sweep, assumptions, period or any(rules.values())))) > 1 or (points is not None and not sweep):
        raise UsageError("Give one of: two dates or a filing, --sweep (which --points goes with), or --assumptions.")
    if bool(as_of) == bool(period):
        raise UsageError("Give the day as --as-of DATE, or the days as --period START..END.")
    if not as_of:
        days = *_ends(period), rules["from_"], rules["to"]
        with resuming_beside(out) as resume:
            arguments |= {"filing": rules["filing"], "scheduler": scheduler, "resume": resume}
            return rulebook.period_impact(input, *days, progress=True, **arguments)
    if scheduler:
        raise UsageError("--scheduler goes with --period. Leave it out for one day.")
    if sweep:
        return rulebook.sweep(input, as_of, sweep, **({} if points is None else {"points": points}), **arguments)
    if assumptions:
        return rulebook.rank_assumptions(input, as_of, **arguments)
    return rulebook.impact(input, as_of, **rules, **arguments)


def _ends(period: str) -> tuple[str, str]:
    start, dots, end = period.partition("..")
    if not dots:
        raise UsageError(f"--period {period!r} needs two dates, as in 2024-01-02..2024-12-31.")
    return start, end


@report_command(
    RULES_DATE,
    click.option("--rule", multiple=True, metavar="NAME", help="Only this rule and what it uses. Repeatable."),
    click.option("--public", is_flag=True, help="Only public rules and inputs, joined through the rest."),
    *RULE_OPTIONS,
    formats={"dot": ".dot", "mermaid": ".mmd", **FORMATS},
)
def graph(**arguments: Any) -> Report:
    """The dependencies on a date, as DOT or Mermaid."""
    return rulebook.graph(**arguments)


COMMANDS = (explain, reconcile, diff, impact, graph)
