"""The routes: the JSON API under /api, and the site's pages."""

from collections.abc import Collection
from importlib.metadata import version
from pathlib import PurePosixPath

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse, RedirectResponse
from pydantic import BaseModel
from starlette.exceptions import HTTPException
from starlette.formparsers import MultiPartParser

from rulebook._errors import RulebookError, UsageError, message_of
from rulebook._interfaces import catalog
from rulebook._interfaces.parameters import is_repeatable
from rulebook._interfaces.server.form_limits import LimitedRoute
from rulebook._interfaces.server.guard import Guard
from rulebook._interfaces.server.routes import MEDIA, add_route
from rulebook._interfaces.server.workbench import MENU, workbench_files
from rulebook._questions._common.options import RuleOptions, open_rulebook
from rulebook._questions.docs.pages import site_files
from rulebook._questions.docs.views import links_from

_DESCRIPTION = (
    "Each answer is what the command of the same name prints with `--format json`. `format` asks for another form; "
    "`fragment` is the markup that the page shows, as `{html}` or `{error}`. Uploads stay in memory, and are not kept."
)


class Refusal(BaseModel):
    error: str


def make_app(options: RuleOptions, hosts: Collection[str], max_bytes: int) -> FastAPI:
    timeline = open_rulebook(options)
    questions = [each for each in map(catalog.question, catalog.commands()) if each and is_repeatable(each)]
    pages, links = site_files(timeline, MENU) | workbench_files(timeline, questions), links_from("", timeline)
    # Starlette would otherwise spool any upload over a megabyte to disk.
    MultiPartParser.spool_max_size = max_bytes + 1
    # The interactive documentation pages are off: they load their scripts from elsewhere.
    app = FastAPI(
        title=timeline.manifest.title,
        version=version("nscc-rulebook"),
        description=_DESCRIPTION,
        docs_url=None,
        redoc_url=None,
        responses={"4XX": {"model": Refusal, "description": "The command line's message."}},
    )
    app.router.route_class = LimitedRoute
    app.add_middleware(Guard, hosts=hosts, max_bytes=max_bytes)
    _explain_errors(app)
    for question in questions:
        add_route(app, question, options, links)

    @app.get("/{path:path}", include_in_schema=False)
    def page(path: str) -> Response:
        if not path:
            return RedirectResponse("workbench.html")
        if path not in pages:
            raise HTTPException(404, "There is no such page.")
        return Response(pages[path], media_type=MEDIA[PurePosixPath(path).suffix[1:]])

    return app


def _explain_errors(app: FastAPI) -> None:
    """Every failure is `{"error": message}`."""

    @app.exception_handler(RulebookError)
    def refused(request: Request, error: RulebookError) -> Response:
        # To the page, a refusal is an answer to show, and not a failed request.
        return JSONResponse(
            {"error": message_of(error)}, 200 if request.query_params.get("format") == "fragment" else 422
        )

    @app.exception_handler(RequestValidationError)
    def malformed(request: Request, error: RequestValidationError) -> Response:
        faults = (f"`{'.'.join(map(str, each['loc'][1:]))}`: {each['msg']}." for each in error.errors())
        return refused(request, UsageError(f"{' '.join(faults)} /openapi.json lists the fields."))

    @app.exception_handler(HTTPException)
    def stopped(request: Request, error: HTTPException) -> Response:
        return JSONResponse({"error": error.detail}, error.status_code)

    @app.exception_handler(Exception)
    def failed(request: Request, error: Exception) -> Response:
        return JSONResponse({"error": "The server failed on this request. Its terminal has the details."}, 500)
