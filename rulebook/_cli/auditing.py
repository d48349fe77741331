"""The commands that start an input and repeat a recorded run."""

from typing import Any

import click

from rulebook._cli.options import FOLDER_OPTIONS, PATH, pairs_option, with_parameters
from rulebook._cli.reporting import report_command
from rulebook._render.report import Report


@click.command()
@click.argument("path", metavar="DIR", type=PATH)
@with_parameters(*FOLDER_OPTIONS)
def init(**arguments: Any) -> None:
    """Write a starter input that evaluates as it stands.

    DIR is a new or empty folder. A name that ends in .xlsx gives one workbook instead.
    """
    from rulebook._api import auditing

    click.echo(auditing.init(**arguments).to_text(), nl=False)


@report_command(
    click.argument("receipt", type=PATH),
    pairs_option("--moved", "OLD=NEW", "Where a file, a folder or the (bundled) rules are now. Repeatable."),
    repeatable=False,
)
def verify(**arguments: Any) -> Report:
    """Repeat a run that --receipt or --archive recorded, and say what differs.

    Any difference is a finding, and exits with status 1.
    """
    from rulebook._api import auditing

    return auditing.verify(**arguments)


COMMANDS = (init, verify)
