"""The commands. Each is a thin wrapper round the function of the same name in the Python API."""

import io
import os
import sys
from pathlib import Path
from typing import Annotated, Any

import typer
from typer import Argument, Option

import rulebook
from rulebook._cli.options import FOLDER_OPTIONS, RULE_OPTIONS, RUN_OPTIONS, AsOf, InputArgument, RulesDate, command
from rulebook._files.schema import SCHEMA_PATH
from rulebook._render.report import Report
from rulebook._words import printable

app = typer.Typer(add_completion=False, no_args_is_help=True, rich_markup_mode=None, pretty_exceptions_enable=False)


def _print_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(version("nscc-rulebook"))
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[bool, Option("--version", help="Print the version.", callback=_print_version)] = False,
) -> None:
    """NSCC's Procedure XV as versioned rules. Try: rulebook evaluate sample --as-of 2025-12-15

    The exit status is 0 on success, 1 for a finding, and 2 for bad input or usage.
    """


@command(app, RUN_OPTIONS)
def evaluate(
    input: InputArgument,
    as_of: AsOf,
    rule: Annotated[list[str] | None, Option(metavar="NAME", help="Only this rule. Repeatable.")] = None,
    **options: Any,
) -> Report:
    """The deposit statement for one day."""
    return rulebook.evaluate(input, as_of, rule=rule or (), **options)


@command(app, RUN_OPTIONS)
def intraday(input: InputArgument, as_of: AsOf, **options: Any) -> Report:
    """Intraday charges and calls, snapshot by snapshot."""
    return rulebook.intraday(input, as_of, **options)


@command(app, RUN_OPTIONS)
def trades(input: InputArgument, as_of: AsOf, **options: Any) -> Report:
    """The trade guaranty, and Off-the-Market losses."""
    return rulebook.trades(input, as_of, **options)


@command(app, RULE_OPTIONS)
def timeline(**options: Any) -> Report:
    """Every change to the rules, with its dates."""
    return rulebook.timeline(**options)


@command(app, RULE_OPTIONS)
def show(
    name: Annotated[str | None, Argument(help="A rule, a filing or an input table. Default: all rules.")] = None,
    as_of: RulesDate = None,
    **options: Any,
) -> Report:
    """A rule as it stood on a date."""
    return rulebook.show(name, as_of, **options)


@command(app, FOLDER_OPTIONS)
def check(**options: Any) -> Report:
    """Find every fault in every edition of a rulebook."""
    return rulebook.check(**options)


@command(app, RULE_OPTIONS)
def test(
    paths: Annotated[list[Path] | None, Argument(help="Case files or folders. Default: the rulebook's own.")] = None,
    **options: Any,
) -> Report:
    """Run the worked cases."""
    return rulebook.run_cases(paths, **options)


@app.command()
def schema() -> None:
    """The JSON Schema of rule files, for an editor."""
    sys.stdout.write(SCHEMA_PATH.read_text(encoding="utf-8"))


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        app(prog_name="rulebook")
    except rulebook.RulebookError as error:
        print(f"Error: {printable(str(error))}", file=sys.stderr)
        sys.exit(2)
    except BrokenPipeError:
        # The reader, such as `head`, has what it wanted. Keep Python from complaining as it closes the stream.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
