"""The route of a question. No field is a path: data comes as uploads, or is the rulebook's own sample."""

import threading
from collections.abc import Mapping
from inspect import getdoc
from typing import Annotated, Any, Literal

from fastapi import FastAPI, Form, Query, Response, UploadFile
from fastapi.responses import JSONResponse
from pydantic import BaseModel, ConfigDict, Field, create_model

from rulebook._errors import UsageError
from rulebook._inputs.grids.decoding import Upload
from rulebook._inputs.sources import NotAPath
from rulebook._interfaces.parameters import Parameter, formats_of, parameters_of
from rulebook._output.html import report_fragment
from rulebook._questions._common.declaring import Question

MEDIA = {
    "json": "application/json",
    "markdown": "text/markdown",
    "html": "text/html",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "docx": "application/vnd.openxmlformats-officedocument.wordprocessingml.document",
    "css": "text/css",
    "js": "text/javascript",
}
# The field that holds a whole input, for which `sample` may stand.
FILES = "files"

_TYPES: dict[str, Any] = {"flag": bool, "number": int}
# Editions share caches that are not safe between threads, and one run at a time bounds the memory.
_one_at_a_time = threading.Lock()


def add_route(app: FastAPI, question: Question, served: Mapping[str, Any], links: Mapping[str, str]) -> None:
    """`served` has the options that the server was started with. A question that takes files is a POST."""
    parameters = parameters_of(question)
    fields = {name: _field(each) for each in parameters.values() for name in each.fields}
    formats: Any = Literal[("json", *(each for each in formats_of(question) if each != "json"), "fragment")]
    if FILES in fields:
        fields["sample"] = (bool, Field(False, description="Use the made-up sample, in place of `files`."))

    def answer(form: BaseModel, format: str) -> Response:
        given = {name: _value(each, form) for name, each in parameters.items() if _is_asked(each, form)}
        with _one_at_a_time:
            report = question.function(**{name: served[name] for name in served.keys() & parameters} | given)
            if format == "fragment":
                return JSONResponse({"html": report_fragment(report._blocks(), links)})
            is_file = format in ("html", "xlsx", "docx")
            headers = {"Content-Disposition": f"attachment; filename=report.{format}"} if is_file else {}
            return Response(getattr(report, f"to_{format}")(), 200, headers, MEDIA.get(format, "text/plain"))

    def post(form: Any, format: Any = "json") -> Response:
        return answer(form, format)

    def get(form: Any) -> Response:
        return answer(form, form.format)

    name, path, description = f"{question.command.title()}Form", f"/api/{question.command}", getdoc(question.function)
    # FastAPI reads what a request may say from the annotations.
    if any(each.option.upload for each in parameters.values()):
        model = create_model(name, __config__=ConfigDict(extra="forbid"), **fields)
        post.__annotations__ |= {"form": Annotated[model, Form(media_type="multipart/form-data")], "format": formats}
        app.post(path, name=question.command, description=description)(post)
    else:
        get.__annotations__["form"] = Annotated[create_model(name, format=(formats, "json"), **fields), Query()]
        app.get(path, name=question.command, description=description)(get)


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


def _is_asked(parameter: Parameter, form: BaseModel) -> bool:
    return parameter.is_required or any(getattr(form, name) not in (None, []) for name in parameter.fields)


def _value(parameter: Parameter, form: Any) -> Any:
    given = [value for name in parameter.fields if (value := getattr(form, name)) is not None]
    if parameter.option.upload == FILES:
        if form.sample == bool(form.files):
            raise UsageError("Choose either the sample or your own files.")
        return NotAPath("sample") if form.sample else list(map(_upload, form.files))
    if len(given) != 1:
        raise UsageError(f"Give one of {' and '.join(f'`{name}`' for name in parameter.fields)}.")
    if parameter.option.upload:
        return list(map(_upload, given[0])) if parameter.takes_many_files else _upload(given[0])
    return NotAPath(given[0]) if parameter.may_be_path else parameter.read(given[0])


def _upload(file: UploadFile) -> Upload:
    """Its name says only which table it is. A panel's name and a slash before it put it among that panel's files."""
    *folders, name = (file.filename or "").replace("\\", "/").split("/")
    label = "/".join([*(folder for folder in folders[-1:] if folder.isalnum()), name or "upload"])
    return Upload(label, file.file.read())
