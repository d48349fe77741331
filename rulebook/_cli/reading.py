"""The commands that read and check the rules themselves."""

import sys
from typing import Any

import click

import rulebook
from rulebook._cli.options import FOLDER_OPTIONS, PATH, RULE_OPTIONS, RULES_DATE
from rulebook._cli.reporting import report_command
from rulebook._render.report import Report


@report_command(*RULE_OPTIONS)
def timeline(**arguments: Any) -> Report:
    """Every change to the rules, with its dates."""
    return rulebook.timeline(**arguments)


@report_command(click.argument("name", required=False), RULES_DATE, *RULE_OPTIONS)
def show(**arguments: Any) -> Report:
    """A rule as it stood on a date.

    NAME is a rule, a filing or an input table. Without it, all the rules in force are listed.
    """
    return rulebook.show(**arguments)


@report_command(*FOLDER_OPTIONS, click.option("--strict", is_flag=True, help="Exit with status 1 on a warning too."))
def check(**arguments: Any) -> Report:
    """Find every fault in every edition of a rulebook, and warn of likely slips."""
    return rulebook.check(**arguments)


@report_command(click.argument("paths", nargs=-1, type=PATH), *RULE_OPTIONS)
def test(**arguments: Any) -> Report:
    """Run the worked cases.

    PATHS are case files or folders of them. The default is the rulebook's own.
    """
    return rulebook.run_cases(**arguments)


@click.command()
def schema() -> None:
    """The JSON Schema of rule files, for an editor."""
    from rulebook._files.schema import SCHEMA_PATH

    sys.stdout.write(SCHEMA_PATH.read_text(encoding="utf-8"))


COMMANDS = (timeline, show, check, test, schema)
