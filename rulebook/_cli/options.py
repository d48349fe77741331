"""The options that commands share, declared once. Each has the name of the Python API's keyword."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from rulebook._pairs import split_exclusions, split_pairs

Decorator = Callable[[Callable[..., Any]], Callable[..., Any]]

PATH = click.Path(path_type=Path)


def pairs_option(flag: str, metavar: str, help: str) -> Decorator:
    """A repeatable NAME=VALUE, which arrives as a dictionary."""
    return click.option(
        flag, multiple=True, metavar=metavar, callback=lambda _, __, pairs: split_pairs(pairs, flag), help=help
    )


INPUT = click.argument("input")
AS_OF = click.option("--as-of", required=True, metavar="DATE", help="The business day, as YYYY-MM-DD.")
RULES_DATE = click.option(
    "--as-of", "--rules-as-of", metavar="DATE", help="The rules of this day. Default: the latest."
)
OUT = click.option("--out", type=PATH, help="Write to this file, and not to standard output.")
RECEIPT = click.option("--receipt", "receipt_file", type=PATH, help="Record the run in this file, for `verify`.")
ARCHIVE = click.option("--archive", type=PATH, help="Write a .zip of the receipt, inputs, rules and output.")

FOLDER_OPTIONS = (
    click.option("--rules", type=PATH, metavar="DIR", help="Another rulebook's folder."),
    click.option("--overlay", type=PATH, multiple=True, metavar="FILE", help="An amendment to lay on top. Repeatable."),
)
RULE_OPTIONS = (
    *FOLDER_OPTIONS,
    click.option("--known-at", metavar="DATE", help="Only the changes that were approved by this day."),
    click.option("--include-filed", is_flag=True, help="With --known-at, also those filed by then."),
)
FILE_OPTIONS = (
    pairs_option("--table", "NAME=PATH", "Take this table from this file, sheet or folder. Repeatable."),
    pairs_option("--map", "COLUMN=HEADING", "Read a column from this heading, or with `none`, not at all. Repeatable."),
    pairs_option("--fill", "COLUMN=VALUE", "Fill a column's blanks with this value, or from this file. Repeatable."),
    click.option(
        "--exclude",
        multiple=True,
        metavar="HEADING=TEXT",
        callback=lambda _, __, pairs: split_exclusions(pairs),
        help="Leave out the rows with this text under this heading, and name them. Repeatable.",
    ),
    click.option("--date-order", type=click.Choice(["mdy", "dmy", "ymd"]), help="How to read 03/04/2024."),
    click.option("--decimal-mark", type=click.Choice(["point", "comma"]), help="How to read 1.234 and 1,234."),
    click.option("--encoding", metavar="NAME", help="For text that is not Unicode. Default: Windows-1252."),
)
DATA_OPTIONS = (
    click.option("--member", metavar="NAME", help="Whose rows to take, if the input has several Members."),
    pairs_option("--set", "NAME=VALUE", "Replace a parameter, an input or a whole rule. Repeatable."),
    click.option("--strict", is_flag=True, help="Make anything that is not assessed an error."),
    *FILE_OPTIONS,
    *RULE_OPTIONS,
)
RUN_OPTIONS = (
    click.option("--rules-as-of", metavar="DATE", help="Use this day's rules on the as-of date's data."),
    *DATA_OPTIONS,
)


def with_parameters(*parameters: Decorator) -> Decorator:
    """Several at once, listed in the help in the order given."""

    def add_all(function: Callable[..., Any]) -> Callable[..., Any]:
        for add in reversed(parameters):
            add(function)
        return function

    return add_all
