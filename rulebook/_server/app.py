"""The routes: the JSON API under /api, and the site's pages."""

import threading
from collections.abc import Callable, Collection
from importlib.metadata import version
from pathlib import PurePosixPath
from typing import Annotated, Any

from fastapi import FastAPI, Form, Query, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse, RedirectResponse
from pydantic import BaseModel
from starlette.exceptions import HTTPException
from starlette.formparsers import MultiPartParser

import rulebook
from rulebook._api.options import RuleOptions, open_rulebook
from rulebook._compare import comparisons
from rulebook._errors import RulebookError, UsageError, message_of
from rulebook._render.html import report_fragment
from rulebook._render.report import Report
from rulebook._run.values import to_day
from rulebook._server import forms
from rulebook._server.form_limits import LimitedRoute
from rulebook._server.forms import Format
from rulebook._server.guard import Guard
from rulebook._site.pages import site_files
from rulebook._site.views import links_from

_MEDIA = {
    "json": "application/json",
    "text": "text/plain",
    "markdown": "text/markdown",
    "html": "text/html",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "css": "text/css",
    "js": "text/javascript",
}
_DESCRIPTION = (
    "Each answer is what the command of the same name prints with `--format json`. `format` asks for another form; "
    "`fragment` is the markup that the page shows, as `{html}` or `{error}`. Uploads stay in memory, and are not kept."
)
_MULTIPART = Form(media_type="multipart/form-data")


class Refusal(BaseModel):
    error: str


def make_app(options: RuleOptions, hosts: Collection[str], max_bytes: int) -> FastAPI:
    timeline = open_rulebook(options)
    pages, links = site_files(timeline, with_workbench=True), links_from("", timeline)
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
    # Editions share caches that are not safe between threads, and one run at a time bounds the memory.
    one_at_a_time = threading.Lock()

    def answer(work: Callable[[], Report], format: Format) -> Response:
        with one_at_a_time:
            report = work()
            if format == "fragment":
                return JSONResponse({"html": report_fragment(report._blocks(), links)})
            download = (
                {"Content-Disposition": f"attachment; filename=report.{format}"} if format in ("html", "xlsx") else {}
            )
            return Response(getattr(report, f"to_{format}")(), media_type=_MEDIA[format], headers=download)

    def on_data(function: Callable[..., Report], form: forms.DayForm, format: Format, **more: Any) -> Response:
        return answer(lambda: function(form.input(timeline), **{**options, **form.options(), **more}), format)

    @app.post("/api/evaluate")
    def evaluate(form: Annotated[forms.EvaluateForm, _MULTIPART], format: Format = "json") -> Response:
        """The deposit statement."""
        return on_data(rulebook.evaluate, form, format)

    @app.post("/api/intraday")
    def intraday(form: Annotated[forms.DayForm, _MULTIPART], format: Format = "json") -> Response:
        """Intraday charges and calls."""
        return on_data(rulebook.intraday, form, format)

    @app.post("/api/trades")
    def trades(form: Annotated[forms.DayForm, _MULTIPART], format: Format = "json") -> Response:
        """The trade guaranty, and Off-the-Market losses."""
        return on_data(rulebook.trades, form, format)

    @app.post("/api/explain")
    def explain(form: Annotated[forms.ExplainForm, _MULTIPART], format: Format = "json") -> Response:
        """The derivation of a figure."""
        return on_data(rulebook.explain, form, format)

    @app.post("/api/impact")
    def impact(form: Annotated[forms.ImpactForm, _MULTIPART], format: Format = "json") -> Response:
        """One day's data under two dates' rules."""
        return on_data(rulebook.impact, form, format)

    @app.post("/api/reconcile")
    def reconcile(form: Annotated[forms.ReconcileForm, _MULTIPART], format: Format = "json") -> Response:
        """NSCC's statement beside ours."""
        return on_data(rulebook.reconcile, form, format, statement=forms.upload(form.statement))

    @app.get("/api/diff")
    def diff(
        from_: Annotated[str | None, Query(alias="from")] = None,
        to: str | None = None,
        filing: str | None = None,
        format: Format = "json",
    ) -> Response:
        """What changed between two dates, or by one filing."""
        # Not through `rulebook.diff`, which would take a name for a folder on this machine.
        if filing and not (from_ or to):
            return answer(lambda: comparisons.of_filing(timeline, timeline.filing(filing)), format)
        if filing or not (from_ and to):
            raise UsageError("Give `from` and `to`, or else `filing`.")
        return answer(lambda: comparisons.of_dates(timeline, to_day(from_, "from"), to_day(to, "to")), format)

    @app.get("/api/timeline")
    def list_filings(format: Format = "json") -> Response:
        """Every change to the rules, with its dates."""
        return answer(lambda: rulebook.timeline(**options), format)

    @app.get("/api/show")
    def show(name: str | None = None, as_of: str | None = None, format: Format = "json") -> Response:
        """A rule, a filing or an input table; with no name, all the rules in force."""
        return answer(lambda: rulebook.show(name, as_of, **options), format)

    @app.get("/{path:path}", include_in_schema=False)
    def page(path: str) -> Response:
        if not path:
            return RedirectResponse("workbench.html")
        if path not in pages:
            raise HTTPException(404, "There is no such page.")
        return Response(pages[path], media_type=_MEDIA[PurePosixPath(path).suffix[1:]])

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
