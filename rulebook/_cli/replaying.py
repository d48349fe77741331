"""The command that goes through a period."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

import click

import rulebook
from rulebook._cli.options import ARCHIVE, INPUT, PATH, RECEIPT, RUN_OPTIONS, with_parameters
from rulebook._cli.repeating import RepeatableCommand, record, require_apart
from rulebook._cli.reporting import FORMATS
from rulebook._errors import UsageError
from rulebook._files.output import require_writable
from rulebook._files.reads import noting_reads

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
    RECEIPT,
    ARCHIVE,
    click.option("--format", type=click.Choice(FORMATS), default="text", help="Of the summary. Default: text."),
)


@contextmanager
def _resumable() -> Iterator[None]:
    try:
        yield
    except KeyboardInterrupt:
        click.echo("Interrupted. Give the same command again, and finished Members are not redone.", err=True)
        raise click.exceptions.Exit(_INTERRUPTED) from None


@contextmanager
def resuming_beside(out: Path | None) -> Iterator[Path | None]:
    """The folder for finished Members, if there is an output for it to lie beside."""
    from rulebook._replay.checkpoint import beside

    if out is None:
        yield None
        return
    require_writable(out)
    with _resumable():
        yield beside(out)


@click.command(cls=RepeatableCommand)
@with_parameters(*_PARAMETERS)
def replay(
    format: str, chart: Path | None, no_chart: bool, receipt_file: Path | None, archive: Path | None, **arguments: Any
) -> None:
    """Every Member and day of a period, each under its own day's rules.

    Earlier results feed later days. A Member that fails is a finding, and exits with status 1; the others are kept.
    A run that was interrupted goes on where it stopped when the same command is given again.
    """
    if chart and no_chart:
        raise click.UsageError("Give --chart or --no-chart, and not both.")
    if receipt_file:
        if receipt_file.suffix.lower() != ".json" or (chart and chart.resolve() == receipt_file.resolve()):
            raise UsageError(f"--receipt {receipt_file} could replace an output. Give it a .json file of its own.")
        require_writable(receipt_file)
    require_apart({"--chart": chart, "--receipt": receipt_file, "--archive": archive})
    if archive:
        require_writable(archive)
    with _resumable(), noting_reads() as inputs:
        report = rulebook.replay(chart=chart or not no_chart, **arguments)
    summary = getattr(report, f"to_{format}")()
    if receipt_file or archive:
        # As `verify` will find it, which writes nothing and takes nothing from an earlier run.
        run = replay.recording(arguments, inputs, replace(report, written={}, resumed=0))
        outputs = {path: path for path in map(Path, report.written.values())}
        record(run, receipt_file, archive, outputs, {f"summary{FORMATS[format]}": summary.encode()})
    sys.stdout.write(summary)
    if not report.ok:
        raise click.exceptions.Exit(1)


replay.report = lambda **arguments: rulebook.replay(**arguments)

COMMANDS = (replay,)
