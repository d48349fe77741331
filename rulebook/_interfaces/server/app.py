"""The routes: the JSON API under /api, the page, and the site."""

import asyncio
import threading
from collections.abc import Callable, Collection, Mapping
from contextlib import nullcontext
from dataclasses import replace
from functools import cache, partial
from importlib.metadata import version
from pathlib import PurePosixPath

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse, RedirectResponse
from pydantic import BaseModel
from starlette.exceptions import HTTPException
from starlette.formparsers import MultiPartParser
from starlette.types import ASGIApp, Receive, Scope, Send

from rulebook._errors import RulebookError, UsageError, message_of
from rulebook._interfaces import catalog
from rulebook._interfaces.server.answers import FAILED, FRAGMENT
from rulebook._interfaces.server.form_limits import LimitedRoute
from rulebook._interfaces.server.guard import Guard
from rulebook._interfaces.server.page import surveys
from rulebook._interfaces.server.page.workbench import MENU, Workbench
from rulebook._interfaces.server.routes import MEDIA, add_route, downloads_of
from rulebook._interfaces.server.workers import Runner, in_this_process
from rulebook._questions._common.declaring import Question
from rulebook._questions._common.options import RuleOptions, open_rulebook

_DESCRIPTION = (
    "Each answer is what the command of the same name prints with `--format json`. `format` asks for another form: "
    "`archive` is what `verify` repeats, `fragment` is markup as `{html}` or `{error}`, and `page` is for our own "
    "page. Uploads stay in memory, and are not kept. To cancel a request, close its connection."
)
# An open page would otherwise show one set of rules' answer, and download another's.
_RESTARTED = "The server was started again, perhaps with other rules. Reload this page. Your files will stay."
# Editions share caches that are not safe between threads.
_one_page_at_a_time = threading.Lock()


class Refusal(BaseModel):
    error: str


def make_app(options: RuleOptions, hosts: Collection[str], max_bytes: int, run: Runner = in_this_process) -> FastAPI:
    """The site, and the questions that have no tab, load libraries that are slow to start. So they wait until asked."""
    timeline, early = open_rulebook(options), questions_on_the_page()
    workbench = Workbench(timeline, early)
    own_files = workbench.files({each.command: downloads_of(each) for each in early}, max_bytes)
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
    # Each route is made when it is first asked for.
    waiting: dict[str, Callable[[], Question | None]] = {
        **{f"/api/{command}": partial(_served, command) for command in catalog.commands()},
        **{f"/page/{each.__name__}": partial(_helper, each) for each in (surveys.sort, surveys.survey, surveys.values)},
    }

    def adding_routes(inner: ASGIApp) -> ASGIApp:
        async def handle(scope: Scope, receive: Receive, send: Send) -> None:
            if scope["type"] == "http" and Request(scope).headers.get("page-run", workbench.run) != workbench.run:
                return await JSONResponse({"error": _RESTARTED}, 409)(scope, receive, send)
            for path in list(waiting) if scope.get("path") == app.openapi_url else [scope.get("path", "")]:
                if (find := waiting.get(path)) and (each := await asyncio.to_thread(find)) and waiting.pop(path, None):
                    add_route(app, path, each, options, workbench.wording(each), run)
                    # The route of the pages takes any address, so it comes last.
                    app.router.routes.sort(key=lambda route: getattr(route, "path", "").replace("{", "~"))
            await inner(scope, receive, send)

        return handle

    @cache
    def site() -> Mapping[str, str]:
        from rulebook._questions.docs.pages import site_files

        return site_files(timeline, MENU)

    @app.get("/{path:path}", include_in_schema=False)
    def page(path: str) -> Response:
        if not path:
            return RedirectResponse("workbench.html")
        with _one_page_at_a_time if path not in own_files else nullcontext():
            if (text := own_files.get(path) or site().get(path)) is None:
                raise HTTPException(404, "There is no such page.")
        return Response(text, media_type=MEDIA[PurePosixPath(path).suffix[1:]])

    app.add_middleware(adding_routes)
    app.add_middleware(Guard, hosts=hosts, max_bytes=max_bytes)
    _explain_errors(app)
    return app


def _served(command: str) -> Question | None:
    each = catalog.question(command)
    return replace(each, function=each.served) if each and each.served else None


def _helper(function: Callable[..., object]) -> Question:
    return Question(function.__name__, function, None, lambda _: True, is_local=True)


def questions_on_the_page() -> list[Question]:
    return list(filter(None, map(_served, catalog.on_the_page())))


def _explain_errors(app: FastAPI) -> None:
    """Every failure is `{"error": message}`."""

    @app.exception_handler(RulebookError)
    def refused(request: Request, error: RulebookError) -> Response:
        # To the page, a refusal is an answer to show, and not a failed request.
        return JSONResponse(
            {"error": message_of(error)}, 200 if request.query_params.get("format") == FRAGMENT else 422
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
        return JSONResponse({"error": FAILED}, 500)
