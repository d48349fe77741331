"""The entry point: the process's streams and its exit. It imports little, so that an early Ctrl-C is caught too."""

import atexit
import gc
import io
import os
import sys


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # Windows would write a redirected stream in its old code page, and a page says that it is UTF-8.
            stream.reconfigure(encoding=stream.encoding if stream.isatty() else "utf-8", errors="backslashreplace")
    # Nearly all that a command builds lives until it exits, so collecting often, or at exit, only costs time.
    gc.set_threshold(200_000)
    # No figure comes from BLAS, whose threads would spin as NumPy starts.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # The first to be registered is the last to run, so every library has tidied up by then.
    atexit.register(_leave, statuses := list[int]())
    try:
        _run()
    except SystemExit as end:
        statuses += [end.code] if isinstance(end.code, int) else []
        raise
    except KeyboardInterrupt:
        print("Interrupted.", file=sys.stderr)
        sys.exit(130)
    except OSError as error:
        from rulebook._errors import message_of
        from rulebook._writing import write_error

        # Python would flush what is left as it exits, and fail again.
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
        if not isinstance(error, BrokenPipeError):
            print(f"Error: {message_of(write_error(error.filename or 'The output', error))}", file=sys.stderr)
        sys.exit(2)
    finally:
        gc.freeze()


def _leave(statuses: list[int]) -> None:
    """Python would go on to take every module apart."""
    for status in statuses:
        for stream in filter(None, (sys.stdout, sys.stderr)):
            stream.flush()
        os._exit(status)


def _run() -> None:
    from rulebook._interfaces.cli.group import cli

    try:
        cli(prog_name="rulebook")
    finally:
        if sys.stdout:
            sys.stdout.flush()
