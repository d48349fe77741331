"""Asking one question, and writing its answer as the request wants it. This runs in a worker."""

import io
import json
import time
import traceback
from base64 import b64encode
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from rulebook._engine.period.spool import off_the_disk
from rulebook._engine.progress import watching
from rulebook._errors import RulebookError, message_of
from rulebook._interfaces import catalog
from rulebook._interfaces.receipts.archive import write_archive
from rulebook._interfaces.receipts.recording import Recording
from rulebook._interfaces.server.page.wording import Wording
from rulebook._output.html import report_fragment
from rulebook._output.report import Attachment, Report
from rulebook._reads import noting_reads

ARCHIVE, FRAGMENT, PAGE = "archive", "fragment", "page"
FAILED = "The server failed on this request. Its terminal has the details."
# After work of this many seconds, the page gets its downloads unasked, since asking would repeat the work.
_LONG = 5


class Job(NamedTuple):
    command: str
    function: Callable[..., Any]
    arguments: Mapping[str, Any]
    format: str
    wording: Wording
    # The formats that the page offers.
    downloads: tuple[str, ...] = ()


class Answer(NamedTuple):
    """`kind` is a format, or a file's ending."""

    content: bytes
    kind: str = "json"
    filename: str = ""
    status: int = 200


Send = Callable[[Answer], None]


def as_json(value: object, status: int = 200) -> Answer:
    return Answer(json.dumps(value).encode() + b"\n", status=status)


def refusal(message: str, format: str, wording: Wording) -> Answer:
    """To a page, a refusal is an answer to show, and not a failed request."""
    if format == PAGE:
        return as_json({"error": message, "html": wording.refusal(message)})
    return as_json({"error": message}, 200 if format == FRAGMENT else 422)


def work(job: Job, send: Send) -> None:
    """The page is sent a line of JSON at each step. Any other format is one answer."""

    def progress(label: str, done: int, total: int) -> None:
        if job.format == PAGE:
            send(as_json({"progress": label, "done": done, "total": total}))

    try:
        started = time.monotonic()
        with noting_reads() as reads, watching(progress), off_the_disk():
            result = job.function(**job.arguments)

        def written(format: str) -> Answer:
            if format == FRAGMENT:
                return as_json({"html": report_fragment(result._blocks(), job.wording.links)})
            if format == ARCHIVE:
                question, content = catalog.question(job.command), io.BytesIO()
                assert question
                printed = {f"{job.command}.html": written("html").content} if "html" in result._formats else {}
                write_archive(content, Recording(question, job.arguments, reads, result, {}), printed)
                return Answer(content.getvalue(), "zip", f"{job.command}.zip")
            text = getattr(result, f"to_{format}")()
            filename = f"report.{format}" * (format in ("html", "xlsx", "docx"))
            return Answer(text.encode() if isinstance(text, str) else text, format, filename)

        if isinstance(result, Attachment):
            send(Answer(result.content, result.name.rpartition(".")[2], result.name))
        elif not isinstance(result, Report):
            send(Answer(result.encode()) if isinstance(result, str) else as_json(result))
        elif job.format != PAGE:
            send(written(job.format))
        else:
            files = [each._asdict() | {"content": b64encode(each.content).decode()} for each in result._attachments()]
            is_long, html = time.monotonic() - started > _LONG, job.wording.report(result._blocks())
            send(as_json({"html": html, "ok": getattr(result, "ok", True), "attachments": files}))
            for format in job.downloads if is_long else ():
                try:
                    send(as_json({"download": format, "content": b64encode(written(format).content).decode()}))
                except RulebookError:
                    continue  # It is refused again if the user asks for it.
    except RulebookError as error:
        send(refusal(message_of(error), job.format, job.wording))
    except Exception:
        traceback.print_exc()
        send(as_json({"error": FAILED}, 500))
