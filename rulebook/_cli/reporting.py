"""Turning a function that returns a report into a command that writes it, and can record and repeat its run."""

import sys
from collections.abc import Callable, Mapping
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import click

from rulebook._cli.options import OUT, PATH, RECEIPT, Decorator, with_parameters
from rulebook._errors import UsageError
from rulebook._files.output import replacing
from rulebook._files.reads import noting_reads
from rulebook._render.report import Report

# Each format, with the file ending that implies it. A report writes one with its `to_FORMAT` method.
FORMATS = {"text": ".txt", "markdown": ".md", "json": ".json"}
REPORT_FORMATS = FORMATS | {"html": ".html", "xlsx": ".xlsx"}

_OUTPUT_OPTIONS = ("format", "out", "receipt_file")
_OPTIONS_WITH_PATHS = ("table", "fill")


class _ReportCommand(click.Command):
    # Makes the report and writes nothing. None if the run cannot be recorded.
    report: Callable[..., Report] | None = None


def report_command(
    *parameters: Decorator, formats: Mapping[str, str] = FORMATS, repeatable: bool = True
) -> Callable[[Callable[..., Report]], click.Command]:
    """The first format is the default. A report whose `ok` is false is a finding, and exits with status 1.

    A command that writes files of its own must not be `repeatable`, or `verify` would write them too.
    """

    def make(function: Callable[..., Report]) -> click.Command:
        def run(format: str | None, out: Path | None, receipt_file: Path | None = None, **arguments: Any) -> None:
            if out and receipt_file and out.resolve() == receipt_file.resolve():
                raise UsageError(f"--out and --receipt both name {out}. Give each its own file.")
            with noting_reads() as inputs:
                report = function(**arguments)
            implied = (name for name, ending in formats.items() if out and out.suffix.lower() == ending)
            content = getattr(report, f"to_{format or next(implied, next(iter(formats)))}")()
            files = {out: content.encode() if isinstance(content, str) else content} if out else {}
            if receipt_file:
                from rulebook._receipts.recording import make_receipt

                paths, output = _may_be_paths(command), next(iter(files.items()), None)
                name = function.__name__
                files[receipt_file] = make_receipt(receipt_file, name, arguments, paths, inputs, report, output)
            # Neither file takes its place unless both can be written.
            with ExitStack() as stack:
                for path, data in files.items():
                    stack.enter_context(replacing(path, inputs)).write_bytes(data)
            if not out:
                _print(content)
            if not getattr(report, "ok", True):
                raise click.exceptions.Exit(1)

        help = f"Default: by the ending of --out, or else {next(iter(formats))}."
        own = (click.option("--format", type=click.Choice(formats), help=help), OUT, *([RECEIPT] if repeatable else []))
        with_parameters(*parameters, *own)(run)
        command = click.command(function.__name__, _ReportCommand, help=function.__doc__)(run)
        command.report = function if repeatable else None
        return command

    return make


def _may_be_paths(command: click.Command) -> list[str]:
    return [
        str(each.name)
        for each in command.params
        if isinstance(each, click.Argument) or isinstance(each.type, type(PATH)) or each.name in _OPTIONS_WITH_PATHS
    ]


def _print(content: str | bytes) -> None:
    if isinstance(content, str):
        sys.stdout.write(content)
    elif sys.stdout.isatty():
        raise UsageError("This format is not text, so a terminal cannot show it. Name a file with --out.")
    else:
        sys.stdout.buffer.write(content)
    sys.stdout.flush()


def repeat(commands: Mapping[str, click.Command], name: str, arguments: Mapping[str, Any]) -> Report:
    """Recorded arguments go back through the command's own parser, which checks them as if they had been typed."""
    command = commands.get(name)
    if not (isinstance(command, _ReportCommand) and command.report):
        raise UsageError(f"This release has no command `{name}` that it can repeat.")
    parameters = {each.name: each for each in command.params if each.name not in _OUTPUT_OPTIONS}
    options, positional = [], []
    for key, value in arguments.items():
        if value is None or value is False or value in ([], {}):
            continue
        if (parameter := parameters.get(key)) is None:
            raise UsageError(f"In this release `{name}` has no option `{key}`.")
        if isinstance(parameter, click.Option):
            options += [parameter.opts[0]] if value is True else [f"{parameter.opts[0]}={w}" for w in _words(value)]
    for parameter in (each for each in parameters.values() if isinstance(each, click.Argument)):
        positional += _words(arguments.get(str(parameter.name)))
    try:
        parsed = command.make_context(name, [*options, "--", *positional]).params
    except click.ClickException as error:
        raise UsageError(f"Its arguments cannot be used: {error.format_message()}") from None
    return command.report(**{key: value for key, value in parsed.items() if key in parameters})


def _words(value: Any) -> list[str]:
    if isinstance(value, Mapping):
        return [f"{key}={word}" for key, item in value.items() for word in _words(item)]
    return [str(item) for item in value] if isinstance(value, list) else [] if value is None else [str(value)]
