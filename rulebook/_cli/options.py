"""The options that commands share, declared once, and the writing of a command's result."""

import inspect
import sys
from collections.abc import Callable, Iterable, Sequence
from enum import StrEnum
from functools import wraps
from pathlib import Path
from typing import Annotated, Any

import typer
from typer import Argument, Option

from rulebook._errors import UsageError
from rulebook._files.output import write_whole
from rulebook._files.reads import noting_reads
from rulebook._render.report import Report


class Format(StrEnum):
    text = "text"
    markdown = "markdown"
    json = "json"


InputArgument = Annotated[str, Argument(metavar="INPUT", help="A folder of tables, or `sample`.", show_default=False)]
AsOf = Annotated[str, Option(metavar="DATE", help="The business day, as YYYY-MM-DD.", show_default=False)]
RulesDate = Annotated[
    str | None, Option("--as-of", "--rules-as-of", metavar="DATE", help="The rules of this day. Default: the latest.")
]


def _shared(name: str, type_: Any, default: Any, *flags: str, **settings: Any) -> inspect.Parameter:
    annotation = Annotated[type_, Option(*flags, **settings)]
    return inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=default, annotation=annotation)


FOLDER_OPTIONS = (
    _shared("rules", Path | None, None, metavar="DIR", help="Another rulebook's folder."),
    _shared("overlay", list[Path] | None, None, metavar="FILE", help="An amendment to lay on top. Repeatable."),
)
RULE_OPTIONS = (
    *FOLDER_OPTIONS,
    _shared("known_at", str | None, None, metavar="DATE", help="Only the changes approved by this day."),
    _shared("include_filed", bool, False, "--include-filed", help="With --known-at, those filed by then too."),
)
DATA_OPTIONS = (
    _shared("member", str | None, None, metavar="NAME", help="Whose rows to take, if the input has several Members."),
    _shared("set", list[str] | None, None, metavar="NAME=VALUE", help="Replace a parameter, an input or a rule."),
    _shared("strict", bool, False, "--strict", help="Make anything that is not assessed an error."),
    *RULE_OPTIONS,
)
RUN_OPTIONS = (
    _shared("rules_as_of", str | None, None, metavar="DATE", help="Use this day's rules on the as-of date's data."),
    *DATA_OPTIONS,
)
OUT = _shared("out", Path | None, None, metavar="PATH", help="Write to this file, not to standard output.")
_FORMAT = _shared("format", Format | None, None, help="Default: by the ending of --out, or else text.")
_ENDINGS = {".json": Format.json, ".md": Format.markdown}


def command(
    app: typer.Typer, shared: Sequence[inspect.Parameter] = ()
) -> Callable[[Callable[..., Report]], Callable[..., None]]:
    """Registers a function that takes the `shared` options as `**options` and returns a report.

    A report whose `ok` is false is a finding, and exits with status 1.
    """

    def register(function: Callable[..., Report]) -> Callable[..., None]:
        @wraps(function)
        def run(format: Format | None, out: Path | None, **arguments: Any) -> None:
            if "set" in arguments:
                arguments["set"] = split_settings(arguments["set"] or [])
            with noting_reads() as inputs:
                report = function(**arguments)
            format = format or _ENDINGS.get(out.suffix.lower() if out else "", Format.text)
            deliver(getattr(report, f"to_{format}")(), out, inputs)
            if not getattr(report, "ok", True):
                raise typer.Exit(1)

        return app.command()(with_options(run, [*shared, _FORMAT, OUT]))

    return register


def with_options(function: Callable[..., None], shared: Sequence[inspect.Parameter]) -> Callable[..., None]:
    """Shows Typer the shared options in place of the function's `**options`."""
    own = [each for each in inspect.signature(function).parameters.values() if each.kind is not each.VAR_KEYWORD]
    function.__signature__ = inspect.Signature([*own, *shared])  # type: ignore[attr-defined]
    function.__annotations__ = {each.name: each.annotation for each in (*own, *shared)}
    return function


def split_settings(pairs: Sequence[str], option: str = "--set") -> dict[str, str]:
    settings: dict[str, str] = {}
    for pair in pairs:
        name, equals, value = (part.strip() for part in pair.partition("="))
        if not (name and equals and value):
            raise UsageError(f"{option} {pair!r} needs a name and a value. Write NAME=VALUE; quote a value with `$`.")
        if settings.setdefault(name, value) != value:
            raise UsageError(f"{option} gives `{name}` two values. Keep one.")
    return settings


def deliver(text: str, out: Path | None, inputs: Iterable[Path]) -> None:
    if out:
        write_whole(out, text.encode(), inputs)
    else:
        sys.stdout.write(text)
        sys.stdout.flush()
