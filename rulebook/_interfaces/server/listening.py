"""Opening the port, and running until interrupted."""

import socket
import sys
import threading
import webbrowser
from collections.abc import Sequence
from contextlib import closing, suppress

from rulebook._errors import UsageError
from rulebook._interfaces.server.guard import LOOPBACK
from rulebook._interfaces.server.workers import Workers
from rulebook._questions._common.options import RuleOptions

_EVERY_ADDRESS = ("0.0.0.0", "::", "")


def listen(
    options: RuleOptions, host: str, port: int, more_hosts: Sequence[str], max_upload_mb: int, opens: bool
) -> None:
    try:
        listener = socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except OSError as error:
        raise UsageError(
            f"Cannot listen on {host} port {port}: {error.strerror}. Try another --port or --host."
        ) from None
    # The first worker starts now, and loads its libraries while we load ours.
    with listener, closing(Workers()) as workers:
        own_name = "localhost" if host in _EVERY_ADDRESS else host
        name = f"[{own_name}]" if ":" in own_name else own_name
        address = f"http://{name}:{listener.getsockname()[1]}/"
        # So does the browser. The port is open, so its request waits for us.
        if opens:
            threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
        import uvicorn

        from rulebook._interfaces.server.app import make_app

        # asyncio does this only for sockets that it made. Without it, each answer waits some 40 ms.
        listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        app = make_app(options, {*LOOPBACK, own_name, *more_hosts}, max_upload_mb * 1_000_000, workers.run)
        if host not in LOOPBACK:
            print("Warning: other machines can reach this server. It has no login and no encryption.", file=sys.stderr)
        print(f"Open {address} (Ctrl+C stops it)", file=sys.stderr, flush=True)

        class Server(uvicorn.Server):
            async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
                # It waits for open requests, and these would wait for their work.
                workers.close()
                await super().shutdown(sockets)

        config = uvicorn.Config(app, log_level="warning", server_header=False, timeout_graceful_shutdown=5)
        with suppress(KeyboardInterrupt):
            Server(config).run([listener])
