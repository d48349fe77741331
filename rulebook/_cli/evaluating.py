"""The commands that work out a day's figures."""

from typing import Any

import click

import rulebook
from rulebook._cli.options import AS_OF, INPUT, RUN_OPTIONS
from rulebook._cli.reporting import REPORT_FORMATS, report_command
from rulebook._render.report import Report

_RULE = click.option("--rule", multiple=True, metavar="NAME", help="Only this rule, or NAME[KEY]. Repeatable.")


@report_command(INPUT, AS_OF, _RULE, *RUN_OPTIONS, formats=REPORT_FORMATS)
def evaluate(**arguments: Any) -> Report:
    """The deposit statement for one day.

    INPUT is a folder of tables, a workbook, a positions file, or `sample`.
    """
    return rulebook.evaluate(**arguments)


@report_command(INPUT, AS_OF, *RUN_OPTIONS, formats=REPORT_FORMATS)
def intraday(**arguments: Any) -> Report:
    """Intraday charges and calls, snapshot by snapshot."""
    return rulebook.intraday(**arguments)


@report_command(INPUT, AS_OF, *RUN_OPTIONS, formats=REPORT_FORMATS)
def trades(**arguments: Any) -> Report:
    """The trade guaranty, and Off-the-Market losses."""
    return rulebook.trades(**arguments)


COMMANDS = (evaluate, intraday, trades)
