"""Opening the port, and running until interrupted."""

import socket
import sys
from collections.abc import Sequence
from contextlib import suppress

import uvicorn

from rulebook._errors import UsageError
from rulebook._interfaces.server.app import make_app
from rulebook._interfaces.server.guard import LOOPBACK
from rulebook._questions._common.options import RuleOptions

_EVERY_ADDRESS = ("0.0.0.0", "::", "")


def listen(options: RuleOptions, host: str, port: int, more_hosts: Sequence[str], max_upload_mb: int) -> None:
    try:
        listener = socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except OSError as error:
        raise UsageError(
            f"Cannot listen on {host} port {port}: {error.strerror}. Try another --port or --host."
        ) from None
    with listener:
        # asyncio does this only for sockets that it made. Without it, each answer waits some 40 ms.
        listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        own_name = "localhost" if host in _EVERY_ADDRESS else host
        app = make_app(options, {*LOOPBACK, own_name, *more_hosts}, max_upload_mb * 1_000_000)
        if host not in LOOPBACK:
            print("Warning: other machines can reach this server. It has no login and no encryption.", file=sys.stderr)
        name = f"[{own_name}]" if ":" in own_name else own_name
        print(f"Open http://{name}:{listener.getsockname()[1]}/ (Ctrl+C stops it)", file=sys.stderr, flush=True)
        with suppress(KeyboardInterrupt):
            uvicorn.Server(uvicorn.Config(app, log_level="warning", server_header=False)).run([listener])
