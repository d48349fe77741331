"""How much one form may hold. Left to itself, Starlette would choose."""

from collections.abc import Callable, Coroutine
from typing import Any

from fastapi import Request, Response
from fastapi.routing import APIRoute
from starlette.exceptions import HTTPException

# As many as a table may have columns, since a panel may come as a file for each.
MOST_FILES = 100_000
MOST_FIELDS = 1_000
# As much as a YAML file.
MOST_FIELD_BYTES = 2_000_000


class LimitedRoute(APIRoute):
    """A request keeps its form once it is parsed, so FastAPI takes the one that is parsed here."""

    def get_route_handler(self) -> Callable[[Request], Coroutine[Any, Any, Response]]:
        handle = super().get_route_handler()

        async def limited(request: Request) -> Response:
            if request.method == "POST":
                await _parse_form(request)
            return await handle(request)

        return limited


async def _parse_form(request: Request) -> None:
    try:
        form = await request.form(max_files=MOST_FILES, max_fields=MOST_FIELDS, max_part_size=MOST_FIELD_BYTES)
    except HTTPException as error:
        if error.status_code != 400 or "maximum" not in error.detail.lower():
            raise
    except ValueError:
        raise HTTPException(400, "The form cannot be read. Send it as multipart/form-data.") from None
    else:
        # FastAPI goes through the whole form for each name in it.
        if len(form.keys()) <= MOST_FIELDS:
            return
    raise HTTPException(
        413,
        f"A request may have {MOST_FILES:,} files, and {MOST_FIELDS:,} other fields of {MOST_FIELD_BYTES:,} bytes "
        "each. Put the rows of many files into one table, or use the command line.",
    )
