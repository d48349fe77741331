"""The route of a question. No field is a path: data comes as uploads, or is the rulebook's own sample."""

from collections.abc import Callable, Mapping, Sequence
from inspect import getdoc
from pathlib import Path
from typing import Annotated, Any, Literal

from fastapi import FastAPI, Form, Query, Request, Response, UploadFile
from fastapi.responses import StreamingResponse
from pydantic import BaseModel, ConfigDict, Field, create_model

from rulebook._errors import RulebookError, UsageError, message_of
from rulebook._inputs.grids.decoding import Upload
from rulebook._inputs.sources import NotAPath
from rulebook._inputs.tables.opening import split_sheet
from rulebook._interfaces.parameters import Parameter, formats_of, is_repeatable, parameters_of
from rulebook._interfaces.server.answers import ARCHIVE, FRAGMENT, PAGE, Answer, Job, refusal
from rulebook._interfaces.server.page.wording import FILES, FILL, OVERLAY, Wording, table_field
from rulebook._interfaces.server.workers import Runner
from rulebook._questions._common.declaring import Question
from rulebook._questions._common.options import to_paths

MEDIA = {
    "json": "application/json",
    "markdown": "text/markdown",
    "html": "text/html",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "docx": "application/vnd.openxmlformats-officedocument.wordprocessingml.document",
    "zip": "application/zip",
    "css": "text/css",
    "js": "text/javascript",
}

_TYPES: dict[str, Any] = {"flag": bool, "number": int}


def downloads_of(question: Question) -> tuple[str, ...]:
    return (*formats_of(question), *[ARCHIVE] * is_repeatable(question))


def add_route(
    app: FastAPI, path: str, question: Question, served: Mapping[str, Any], wording: Wording, run: Runner
) -> None:
    """`served` has the options that the server was started with. A question that takes files is a POST."""
    parameters, downloads = parameters_of(question), downloads_of(question)
    takes_files = any(each.option.upload for each in parameters.values())
    fields = {name: _field(each) for each in parameters.values() for name in each.fields}
    fields |= _fields_about_uploads(parameters) if takes_files else {}
    formats: Any = Literal[tuple(dict.fromkeys(("json", *downloads, FRAGMENT, PAGE)))]

    async def answer(request: Request, form: BaseModel, format: str) -> Response:
        try:
            arguments = _arguments(parameters, form, {name: served[name] for name in served.keys() & parameters})
        except RulebookError as error:
            return response(refusal(message_of(error), format, wording))
        job = Job(question.command, question.function, arguments, format, wording, downloads)
        answers = run(job, request.is_disconnected)
        if format == PAGE:
            return StreamingResponse((each.content async for each in answers), media_type="application/x-ndjson")
        found = [each async for each in answers]
        return response(found[0]) if found else Response(status_code=204)

    async def post(request: Request, form: Any, format: Any = "json") -> Response:
        return await answer(request, form, format)

    async def get(request: Request, form: Any) -> Response:
        return await answer(request, form, form.format)

    name = f"{question.command.title()}Form"
    add: Callable[..., Any] = app.post if takes_files else app.get
    # FastAPI reads what a request may say from the annotations.
    if takes_files:
        model = create_model(name, __config__=ConfigDict(extra="forbid"), **fields)
        post.__annotations__ |= {"form": Annotated[model, Form(media_type="multipart/form-data")], "format": formats}
    else:
        get.__annotations__["form"] = Annotated[create_model(name, format=(formats, "json"), **fields), Query()]
    described = {"description": getdoc(question.function), "include_in_schema": path.startswith("/api/")}
    add(path, name=question.command, **described)(post if takes_files else get)


def response(answer: Answer) -> Response:
    headers = {"Content-Disposition": f"attachment; filename={answer.filename}"} if answer.filename else {}
    return Response(answer.content, answer.status, headers, MEDIA.get(answer.kind, "text/plain"))


def _field(parameter: Parameter) -> Any:
    option = parameter.option
    if option.upload == FILES:
        return list[UploadFile], Field(
            [], description="The input's tables, each named as in a folder, or one workbook."
        )
    if parameter.repeats:
        return list[str], Field([], description=f"{option.help} Each is {option.metavar}.")
    files: Any = list[UploadFile] if parameter.takes_many_files else UploadFile
    type_ = files if option.upload else _TYPES.get(parameter.kind, str)
    if parameter.is_required and len(parameter.fields) == 1:
        return type_, Field(description=option.help, le=option.most)
    return type_ | None, Field(None, description=option.help, le=option.most)


def _fields_about_uploads(parameters: Mapping[str, Parameter]) -> dict[str, Any]:
    """Where a command names a path, a request sends a file, or names one that it has sent."""
    fields: dict[str, Any] = {}
    for field in (each.option.upload for each in parameters.values() if each.takes_tables):
        words = f"Which table each of `{field}` is, as TABLE=NAME, or TABLE=NAME#SHEET. Name them all, or none."
        fields[table_field(field)] = list[str], Field([], description=words)
        if field == FILES:
            fields["sample"] = bool, Field(False, description="Use the made-up sample, in place of `files`.")
    if FILL in parameters:
        words = "Fill a column's blanks. Each is COLUMN=VALUE, where the value may be the name of one of `files`."
        fields[FILL] = list[str], Field([], description=words)
    if OVERLAY in parameters:
        fields[OVERLAY] = list[UploadFile], Field([], description="Amendments to lay on top of the server's rules.")
    return fields


def _arguments(parameters: Mapping[str, Parameter], form: Any, served: dict[str, Any]) -> dict[str, Any]:
    given, files = served, list(map(_upload, getattr(form, FILES, ())))
    if getattr(form, FILL, None):
        fills = parameters[FILL].read(form.fill)
        given[FILL] = {column: _named(files, value) or NotAPath(value) for column, value in fills.items()}
    if getattr(form, OVERLAY, None):
        given[OVERLAY] = [*to_paths(served.get(OVERLAY)), *map(_upload, form.overlay)]
    for name, each in parameters.items():
        if each.option.upload == FILES:
            if form.sample == bool(files):
                raise UsageError("Choose either the sample or your own files.")
            fillers = [value for value in given.get(FILL, {}).values() if isinstance(value, Upload)]
            given[name] = _input(FILES, files, form, fillers) if files else NotAPath("sample")
        elif each.is_required or any(getattr(form, field) not in (None, []) for field in each.fields):
            given[name] = _value(each, form)
    return given


def _value(parameter: Parameter, form: Any) -> Any:
    given = [value for name in parameter.fields if (value := getattr(form, name)) is not None]
    if len(given) != 1:
        raise UsageError(f"Give one of {' and '.join(f'`{name}`' for name in parameter.fields)}.")
    if parameter.takes_tables:
        return _input(parameter.option.upload, list(map(_upload, given[0])), form)
    if parameter.option.upload:
        return list(map(_upload, given[0])) if parameter.takes_many_files else _upload(given[0])
    return NotAPath(given[0]) if parameter.may_be_path else parameter.read(given[0])


def _input(field: str, uploads: list[Upload], form: Any, fillers: Sequence[Upload] = ()) -> Any:
    """The files as they came, or by table if the request says which is which."""
    naming, tables = table_field(field), dict[str, list[Upload]]()
    for table, _, name in (each.partition("=") for each in getattr(form, naming)):
        if not (upload := _named(uploads, name)):
            raise UsageError(f"`{naming}`: no file called {name!r} is among `{field}`. Write TABLE=NAME, and send it.")
        tables.setdefault(table, []).append(upload)
    used = {_file_of(each.name) for group in (fillers, *tables.values()) for each in group}
    others = [each for each in uploads if each.name not in used]
    if not tables:
        return others or uploads
    if others:
        raise UsageError(f"`{naming}` does not say which table {others[0].name} is. Name it, or do not send it.")
    return {table: found if len(found) > 1 else found[0] for table, found in tables.items()}


def _file_of(name: str) -> str:
    sheet = split_sheet(Path(name))[1]
    return name.removesuffix(f"#{sheet}") if sheet else name


def _named(uploads: Sequence[Upload], name: str) -> Upload | None:
    file = _file_of(name)
    if len(found := [each for each in uploads if each.name == file]) > 1:
        raise UsageError(f"Two files are called {file}. Rename one.")
    return Upload(name, found[0].data) if found else None


def _upload(file: UploadFile) -> Upload:
    """Its name says only which table it is. A panel's name and a slash before it put it among that panel's files."""
    *folders, name = (file.filename or "").replace("\\", "/").split("/")
    label = "/".join([*(folder for folder in folders[-1:] if folder.isalnum()), name or "upload"])
    return Upload(label, file.file.read())
