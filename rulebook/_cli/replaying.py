"""The command that goes through a period."""

import sys
from pathlib import Path
from typing import Any

import click

from rulebook._cli.options import INPUT, PATH, RUN_OPTIONS, with_parameters
from rulebook._cli.reporting import FORMATS

SCHEDULER = click.option("--scheduler", metavar="ADDRESS", help="Replay the Members on this Dask cluster.")

_INTERRUPTED = 130
_PARAMETERS = (
    INPUT,
    click.option("--from", "start", required=True, metavar="DATE", help="The first day, as YYYY-MM-DD."),
    click.option("--to", "end", required=True, metavar="DATE", help="The last day."),
    click.option("--out", required=True, type=PATH, help="The file for the figures: .csv or .parquet."),
    click.option("--chart", type=PATH, help="The file for the chart. Default: beside --out, as .html."),
    click.option("--no-chart", is_flag=True, help="Write no chart."),
    click.option("--history-out", type=PATH, metavar="DIR", help="Also write the tables that the replay fed itself."),
    SCHEDULER,
    click.option("--progress/--no-progress", default=True, help="Show a progress bar on standard error."),
    *RUN_OPTIONS,
    click.option("--format", type=click.Choice(FORMATS), default="text", help="Of the summary. Default: text."),
)


@click.command()
@with_parameters(*_PARAMETERS)
def replay(format: str, chart: Path | None, no_chart: bool, **arguments: Any) -> None:
    """Every Member and day of a period, each under its own day's rules.

    Earlier results feed later days. A Member that fails is a finding, and exits with status 1; the others are kept.
    A run that was interrupted goes on where it stopped when the same command is given again.
    """
    from rulebook._api import replaying  # slow to import, and no other command needs it

    if chart and no_chart:
        raise click.UsageError("Give --chart or --no-chart, and not both.")
    try:
        report = replaying.replay(chart=chart or not no_chart, **arguments)
    except KeyboardInterrupt:
        click.echo("Interrupted. Give the same command again, and finished Members are not redone.", err=True)
        raise click.exceptions.Exit(_INTERRUPTED) from None
    sys.stdout.write(getattr(report, f"to_{format}")())
    if not report.ok:
        raise click.exceptions.Exit(1)


COMMANDS = (replay,)
