"""Recording a command's run in a receipt, and giving the command again from one."""

from collections.abc import Callable, Collection, Mapping
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from rulebook._cli.options import PATH
from rulebook._errors import UsageError
from rulebook._files.output import replacing
from rulebook._render.report import Report

if TYPE_CHECKING:
    from rulebook._receipts.recording import Recording

# These change no result. A receipt may come from anyone, so repeating it writes no file and contacts no cluster.
_NOT_REPEATED = (
    "format",
    "out",
    "receipt_file",
    "archive",
    "chart",
    "no_chart",
    "history_out",
    "scheduler",
    "progress",
)
_OPTIONS_WITH_PATHS = ("table", "fill")


class RepeatableCommand(click.Command):
    # Makes the report and writes nothing. None if the run cannot be recorded.
    report: Callable[..., Report] | None = None

    def recording(self, arguments: Mapping[str, Any], reads: Collection[Path], report: Report) -> "Recording":
        from rulebook._receipts.recording import Recording

        may_be_paths = [
            str(each.name)
            for each in self.params
            if isinstance(each, click.Argument) or isinstance(each.type, type(PATH)) or each.name in _OPTIONS_WITH_PATHS
        ]
        repeated = {name: value for name, value in arguments.items() if name not in _NOT_REPEATED}
        return Recording(str(self.name), repeated, may_be_paths, reads, report.to_dict())


def require_apart(outputs: Mapping[str, Path | None]) -> None:
    seen: dict[Path, str] = {}
    for flag, path in outputs.items():
        if path and (other := seen.setdefault(path.resolve(), flag)) != flag:
            raise UsageError(f"{other} and {flag} both name {path}. Give each its own file.")
    if (archive := outputs.get("--archive")) and archive.suffix.lower() != ".zip":
        raise UsageError(f"--archive {archive}: an archive is a ZIP file. End its name with .zip.")


def record(
    run: "Recording",
    receipt: Path | None,
    archive: Path | None,
    outputs: Mapping[Path, bytes | Path],
    printed: Mapping[str, bytes],
) -> None:
    from rulebook._receipts.archive import write_archive
    from rulebook._receipts.recording import digest

    with ExitStack() as stack:
        if receipt:
            digests = {path: digest(content) for path, content in outputs.items()}
            stack.enter_context(replacing(receipt, run.reads)).write_bytes(run.receipt(receipt.parent, digests))
        if archive:
            write_archive(stack.enter_context(replacing(archive, run.reads)), run, outputs, printed)


def repeat(commands: Mapping[str, click.Command], name: str, arguments: Mapping[str, Any]) -> Report:
    """Recorded arguments go back through the command's own parser, which checks them as if they had been typed."""
    command = commands.get(name)
    if not (isinstance(command, RepeatableCommand) and command.report):
        raise UsageError(f"This release has no command `{name}` that it can repeat.")
    parameters = {each.name: each for each in command.params if each.name not in _NOT_REPEATED}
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
    parser = click.Command(name, params=list(parameters.values()), add_help_option=False)
    try:
        parsed = parser.make_context(name, [*options, "--", *positional]).params
    except click.ClickException as error:
        raise UsageError(f"Its arguments cannot be used: {error.format_message()}") from None
    return command.report(**parsed)


def _words(value: Any) -> list[str]:
    if isinstance(value, Mapping):
        return [f"{key}={word}" for key, item in value.items() for word in _words(item)]
    return [str(item) for item in value] if isinstance(value, list) else [] if value is None else [str(value)]
