"""Turning a function that returns a report into a command that writes it."""

import sys
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import click

from rulebook._cli.options import OUT, Decorator
from rulebook._errors import UsageError
from rulebook._files.output import write_whole
from rulebook._files.reads import noting_reads
from rulebook._render.report import Report

# Each format, with the file ending that implies it. A report writes one with its `to_FORMAT` method.
FORMATS = {"text": ".txt", "markdown": ".md", "json": ".json"}
REPORT_FORMATS = FORMATS | {"html": ".html", "xlsx": ".xlsx"}


def report_command(
    *parameters: Decorator, formats: Mapping[str, str] = FORMATS
) -> Callable[[Callable[..., Report]], click.Command]:
    """The first format is the default. A report whose `ok` is false is a finding, and exits with status 1."""

    def make(function: Callable[..., Report]) -> click.Command:
        def run(format: str | None, out: Path | None, **arguments: Any) -> None:
            with noting_reads() as inputs:
                report = function(**arguments)
            implied = (name for name, ending in formats.items() if out and out.suffix.lower() == ending)
            content = getattr(report, f"to_{format or next(implied, next(iter(formats)))}")()
            if out:
                write_whole(out, content.encode() if isinstance(content, str) else content, inputs)
            else:
                _print(content)
            if not getattr(report, "ok", True):
                raise click.exceptions.Exit(1)

        help = f"Default: by the ending of --out, or else {next(iter(formats))}."
        for add in reversed((*parameters, click.option("--format", type=click.Choice(formats), help=help), OUT)):
            add(run)
        return click.command(function.__name__, help=function.__doc__)(run)

    return make


def _print(content: str | bytes) -> None:
    if isinstance(content, str):
        sys.stdout.write(content)
    elif sys.stdout.isatty():
        raise UsageError("This format is not text, so a terminal cannot show it. Name a file with --out.")
    else:
        sys.stdout.buffer.write(content)
    sys.stdout.flush()
