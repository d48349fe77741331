"""`serve`, declared apart from the libraries that it needs, which are slow to load."""

from collections.abc import Sequence
from typing import Annotated, Unpack

from rulebook._errors import UsageError
from rulebook._questions._common.declaring import Option, question
from rulebook._questions._common.options import RuleOptions

__all__ = ["serve"]


@question("serve", is_local=True)
def serve(
    *,
    host: Annotated[str, Option("The address to listen on.")] = "127.0.0.1",
    port: Annotated[int, Option("0 picks a free one.")] = 8015,
    allow_host: Annotated[Sequence[str], Option("Another name that browsers may use.", "NAME")] = (),
    max_upload_mb: Annotated[int, Option("The largest request.")] = 100,
    open: Annotated[bool, Option("Open the page in your browser.")] = False,
    **options: Unpack[RuleOptions],
) -> None:
    """Serve the site, with a page and a JSON API that ask the questions."""
    if not 0 <= port <= 65535 or max_upload_mb < 1:
        raise UsageError("--port takes a number from 0 to 65535, and --max-upload-mb one of at least 1.")
    from rulebook._interfaces.server.listening import listen

    listen(options, host, port, allow_host, max_upload_mb, open)
