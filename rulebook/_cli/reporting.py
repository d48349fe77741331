"""Turning a function that returns a report into a command that writes it."""

import sys
from collections.abc import Callable, Mapping
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import click

from rulebook._cli.options import ARCHIVE, OUT, RECEIPT, Decorator, with_parameters
from rulebook._cli.repeating import RepeatableCommand, record, require_apart
from rulebook._errors import UsageError
from rulebook._files.output import replacing
from rulebook._files.reads import noting_reads
from rulebook._render.report import Report

# Each format, with the file ending that implies it. A report writes one with its `to_FORMAT` method.
FORMATS = {"text": ".txt", "markdown": ".md", "json": ".json"}
REPORT_FORMATS = FORMATS | {"html": ".html", "xlsx": ".xlsx"}


def report_command(
    *parameters: Decorator, formats: Mapping[str, str] = FORMATS, repeatable: bool = True, takes_out: bool = False
) -> Callable[[Callable[..., Report]], click.Command]:
    """The first format is the default. A report whose `ok` is false is a finding, and exits with status 1.

    A command that writes files of its own must not be `repeatable`, or `verify` would write them too. With
    `takes_out`, the function is also given `out`, which `verify` leaves at its default.
    """

    def make(function: Callable[..., Report]) -> click.Command:
        def run(
            format: str | None,
            out: Path | None,
            receipt_file: Path | None = None,
            archive: Path | None = None,
            **arguments: Any,
        ) -> None:
            require_apart({"--out": out, "--receipt": receipt_file, "--archive": archive})
            with noting_reads() as inputs:
                report = function(**arguments, **({"out": out} if takes_out else {}))
            implied = (name for name, ending in formats.items() if out and out.suffix.lower() == ending)
            format = format or next(implied, next(iter(formats)))
            content = getattr(report, f"to_{format}")()
            data = content.encode() if isinstance(content, str) else content
            with ExitStack() as stack:
                if out:
                    stack.enter_context(replacing(out, inputs)).write_bytes(data)
                if receipt_file or archive:
                    outputs = {out: data} if out else {}
                    printed = {} if out else {f"{command.name}{formats[format]}": data}
                    record(command.recording(arguments, inputs, report), receipt_file, archive, outputs, printed)
            if not out:
                _print(content)
            if not getattr(report, "ok", True):
                raise click.exceptions.Exit(1)

        help = f"Default: by the ending of --out, or else {next(iter(formats))}."
        own = (
            click.option("--format", type=click.Choice(formats), help=help),
            OUT,
            *([RECEIPT, ARCHIVE] if repeatable else []),
        )
        with_parameters(*parameters, *own)(run)
        command = click.command(function.__name__, RepeatableCommand, help=function.__doc__)(run)
        command.report = function if repeatable else None
        return command

    return make


def _print(content: str | bytes) -> None:
    if isinstance(content, str):
        sys.stdout.write(content)
    elif sys.stdout.isatty():
        raise UsageError("This format is not text, so a terminal cannot show it. Name a file with --out.")
    else:
        sys.stdout.buffer.write(content)
    sys.stdout.flush()
