"""The command of a question."""

import inspect
import sys
from collections.abc import Iterator, Mapping
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import click

from rulebook._errors import UsageError
from rulebook._interfaces.parameters import Parameter, formats_of, is_repeatable, parameters_of
from rulebook._output.report import Report
from rulebook._questions._common.declaring import Question
from rulebook._reads import noting_reads
from rulebook._writing import replacing, require_writable

_PATH = click.Path(path_type=Path)
# These say nothing of a file's format.
_PLAIN_ENDINGS = (".log", ".out", ".tmp")
# These promise a kind of file that text is not, whatever --format says.
_BINARY_ENDINGS = (".doc", ".docx", ".ods", ".parquet", ".pdf", ".png", ".xls", ".xlsx", ".zip")


def command_of(question: Question) -> click.Command:
    parameters, formats = parameters_of(question).values(), formats_of(question)
    options = [each for parameter in parameters for each in _options(parameter)]
    if formats:
        has_out = "out" in parameters_of(question)
        words = "Of the summary. Default:" if has_out else "Default: by the ending of --out, or else"
        words += f" {next(iter(formats))}."
        options += [click.Option(["--format", "_format"], type=click.Choice(formats), help=words)]
        options += [click.Option(["--out", "_out"], type=_PATH, help="Write to this file.")] * (not has_out)
    if is_repeatable(question):
        options += [
            click.Option(["--receipt", "_receipt"], type=_PATH, help="Record the run in this file, for `verify`."),
            click.Option(["--archive", "_archive"], type=_PATH, help="Write a .zip of the receipt and all its files."),
        ]
    arguments = (f"{p.option.metavar or p.name.upper()}: {p.option.help}" for p in parameters if p.option.is_argument)
    help = "\n\n".join([inspect.getdoc(question.function) or "", *arguments])
    return click.Command(question.command, params=options, help=help, callback=lambda **given: _ask(question, given))


def _options(parameter: Parameter) -> Iterator[click.Parameter]:
    name, option, flags = parameter.name, parameter.option, parameter.flags
    required = parameter.is_required or option.is_required
    if option.is_argument:
        metavar = option.metavar and (option.metavar if required else f"[{option.metavar}]")
        yield click.Argument([name], required=required, nargs=-1 if parameter.repeats else 1, metavar=metavar or None)
    elif parameter.kind == "flag":
        switch = f"{flags[0]}/--no-{flags[0][2:]}" if option.command_default else flags[0]
        yield click.Option([switch, name], is_flag=True, default=bool(option.command_default), help=option.help)
    elif not option.from_out:
        has_default = not required and type(parameter.default) in (int, str)
        yield click.Option(
            [*flags, name],
            type=click.Choice(parameter.choices) if parameter.choices else int if parameter.kind == "number" else str,
            metavar=option.metavar
            or ("YYYY-MM-DD" if parameter.kind == "date" else "PATH" if parameter.may_be_path else None),
            required=required,
            multiple=parameter.repeats,
            help=option.help + " Repeatable." * parameter.repeats + f" Default: {parameter.default}." * has_default,
        )
        if parameter.default is True:
            yield click.Option([f"--no-{flags[0][2:]}", f"_no_{name}"], is_flag=True, help=f"Write no {name}.")


def _ask(question: Question, given: dict[str, Any]) -> None:
    """A report whose `ok` is false is a finding, and exits with status 1."""
    out, receipt, archive = (given.get(name) for name in ("_out", "_receipt", "_archive"))
    arguments = {name: _value(parameter, given) for name, parameter in parameters_of(question).items()}
    formats = formats_of(question)
    format = _format_for(out, given["_format"], formats) if formats else ""
    own = {
        p.flags[0]: arguments[p.name] for p in parameters_of(question).values() if p.option.is_aside and p.may_be_path
    }
    _require_places({"--out": out, "--receipt": receipt, "--archive": archive}, own)
    with noting_reads() as reads:
        answer = question.function(**arguments)
    if not isinstance(answer, Report):
        return _print(f"Open {answer}\n" if isinstance(answer, Path) else answer or "")
    content = getattr(answer, f"to_{format}")()
    data = content.encode() if isinstance(content, str) else content
    with ExitStack() as together:
        if out:
            together.enter_context(replacing(out, reads)).write_bytes(data)
        if receipt or archive:
            from rulebook._interfaces.receipts.archive import write_archive
            from rulebook._interfaces.receipts.recording import Recording

            run = Recording(question, arguments, reads, answer, {out: data} if out else {})
            kept = [*reads, *(path for path in run.outputs if path != out)]
            if receipt:
                together.enter_context(replacing(receipt, kept)).write_bytes(run.receipt(receipt.parent))
            if archive:
                printed = {} if out else {f"{question.command}{formats[format][0]}": data}
                write_archive(together.enter_context(replacing(archive, kept)), run, printed)
    if not out:
        _print(content)
    if not getattr(answer, "ok", True):
        raise click.exceptions.Exit(1)


def _value(parameter: Parameter, given: Mapping[str, Any]) -> Any:
    if parameter.option.from_out:
        return given["_out"] and parameter.option.from_out(given["_out"])
    if not given.get(f"_no_{parameter.name}"):
        return parameter.read(given[parameter.name])
    if given[parameter.name]:
        raise UsageError(f"Give {parameter.flags[0]} or --no-{parameter.flags[0][2:]}, and not both.")
    return False


def _format_for(out: Path | None, chosen: str | None, formats: Mapping[str, tuple[str, ...]]) -> str:
    ending = out.suffix.lower() if out and out.suffix[1:].isalpha() else ""
    format = chosen or next((name for name, endings in formats.items() if ending in endings), next(iter(formats)))
    if ending not in ("", *_PLAIN_ENDINGS, *formats[format]) and (not chosen or ending in _BINARY_ENDINGS):
        endings = ", ".join(formats[name][0] for name in ([chosen] if chosen else formats))
        printing = " For a PDF, print the .html page from a browser." * (ending == ".pdf")
        raise UsageError(f"--out {out}: this report cannot be written as {ending}. Use {endings}.{printing}")
    return format


def _require_places(outputs: Mapping[str, Path | None], of_the_question: Mapping[str, object]) -> None:
    """Before the work, which may be long."""
    seen = {Path(path).resolve(): flag for flag, path in of_the_question.items() if isinstance(path, str)}
    for flag, path in outputs.items():
        if path:
            if (other := seen.setdefault(path.resolve(), flag)) != flag:
                raise UsageError(f"{other} and {flag} both name {path}. Give each its own file.")
            if flag == "--archive" and path.suffix.lower() != ".zip":
                raise UsageError(f"--archive {path}: an archive is a ZIP file. End its name with .zip.")
            require_writable(path)


def _print(content: str | bytes) -> None:
    if isinstance(content, str):
        sys.stdout.write(content)
    elif sys.stdout.isatty():
        raise UsageError("This format is not text, so a terminal cannot show it. Name a file with --out.")
    else:
        sys.stdout.buffer.write(content)
    sys.stdout.flush()
