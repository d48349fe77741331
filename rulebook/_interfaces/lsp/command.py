"""`lsp`, declared apart from the libraries that it needs, which may not be installed."""

import sys
from importlib.util import find_spec
from pathlib import Path

from rulebook._errors import UsageError
from rulebook._questions._common.declaring import question
from rulebook._questions._common.options import Overlays, Rules, to_paths

__all__ = ["lsp"]


@question("lsp", is_local=True)
def lsp(*, rules: Rules = None, overlay: Overlays = None) -> None:
    """Help an editor with rule files, as a language server on standard input and output.

    A file in a rulebook's folder is checked with that rulebook. Any other is an overlay on --rules and --overlay.
    """
    if not all(map(find_spec, ("lsprotocol", "pygls"))):
        raise UsageError('`lsp` needs its extra. In the checkout, run: pip install ".[lsp]"')
    if rules is not None and not (Path(rules) / "rulebook.yaml").is_file():
        raise UsageError(f"{rules} has no rulebook.yaml. Give the folder that holds it, beside baseline.yaml.")
    from rulebook._interfaces.lsp.server import Server

    server = Server(None if rules is None else Path(rules).resolve(), [each.resolve() for each in to_paths(overlay)])
    # pygls closes the stream that it is given, and the caller still has a use for its own.
    with open(sys.stdout.fileno(), "wb", closefd=False) as output:
        server.start_io(stdout=output)
