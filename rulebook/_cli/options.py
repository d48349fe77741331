"""The options that commands share, declared once. Each has the name of the Python API's keyword."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import click

from rulebook._errors import UsageError

Decorator = Callable[[Callable[..., Any]], Callable[..., Any]]

PATH = click.Path(path_type=Path)


def _split_pairs(context: click.Context, option: click.Parameter, pairs: Sequence[str]) -> dict[str, str]:
    settings: dict[str, str] = {}
    for pair in pairs:
        name, equals, value = (part.strip() for part in pair.partition("="))
        if not (name and equals and value):
            raise UsageError(
                f"{option.opts[0]} {pair!r} needs a name and a value. Write NAME=VALUE, and quote any `$`."
            )
        if settings.setdefault(name, value) != value:
            raise UsageError(f"{option.opts[0]} gives `{name}` two values. Keep one.")
    return settings


def pairs_option(flag: str, metavar: str, help: str) -> Decorator:
    """A repeatable NAME=VALUE, which arrives as a dictionary."""
    return click.option(flag, multiple=True, metavar=metavar, callback=_split_pairs, help=help)


INPUT = click.argument("input")
AS_OF = click.option("--as-of", required=True, metavar="DATE", help="The business day, as YYYY-MM-DD.")
RULES_DATE = click.option(
    "--as-of", "--rules-as-of", metavar="DATE", help="The rules of this day. Default: the latest."
)
OUT = click.option("--out", type=PATH, help="Write to this file, and not to standard output.")

FOLDER_OPTIONS = (
    click.option("--rules", type=PATH, metavar="DIR", help="Another rulebook's folder."),
    click.option("--overlay", type=PATH, multiple=True, metavar="FILE", help="An amendment to lay on top. Repeatable."),
)
RULE_OPTIONS = (
    *FOLDER_OPTIONS,
    click.option("--known-at", metavar="DATE", help="Only the changes that were approved by this day."),
    click.option("--include-filed", is_flag=True, help="With --known-at, also those filed by then."),
)
DATA_OPTIONS = (
    click.option("--member", metavar="NAME", help="Whose rows to take, if the input has several Members."),
    pairs_option("--set", "NAME=VALUE", "Replace a parameter, an input or a whole rule. Repeatable."),
    click.option("--strict", is_flag=True, help="Make anything that is not assessed an error."),
    *RULE_OPTIONS,
)
RUN_OPTIONS = (
    click.option("--rules-as-of", metavar="DATE", help="Use this day's rules on the as-of date's data."),
    *DATA_OPTIONS,
)
