"""The commands that publish the rulebook."""

from typing import Any

import click

import rulebook
from rulebook._cli.options import PATH, RULE_OPTIONS, with_parameters


@click.command()
@click.argument("out", type=PATH)
@click.option("--format", type=click.Choice(["html", "markdown"]), default="html", show_default=True)
@click.option("--as-of", "--rules-as-of", metavar="DATE", help="For Markdown, which edition. Default: the latest.")
@with_parameters(*RULE_OPTIONS)
def docs(**arguments: Any) -> None:
    """Write the rulebook as a site that opens from disk.

    OUT is a new or empty folder, or one that this command wrote.
    """
    click.echo(f"Open {rulebook.docs(**arguments)}")


@click.command()
@click.option("--host", default="127.0.0.1", show_default=True, help="The address to listen on.")
@click.option("--port", type=click.IntRange(0, 65535), default=8015, show_default=True, help="0 picks a free one.")
@click.option("--allow-host", multiple=True, metavar="NAME", help="Another name that browsers may use. Repeatable.")
@click.option("--max-upload-mb", type=click.IntRange(1), default=100, show_default=True, help="The largest request.")
@with_parameters(*RULE_OPTIONS)
def serve(**arguments: Any) -> None:
    """Serve the site, with a page that evaluates."""
    rulebook.serve(**arguments)


COMMANDS = (docs, serve)
