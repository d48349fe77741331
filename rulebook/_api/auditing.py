"""Starting an input, and repeating a recorded run."""

from collections.abc import Mapping
from datetime import date
from pathlib import Path
from typing import Any

from rulebook._api.options import Paths, open_rulebook, to_paths
from rulebook._inputs.dataset import PathLike
from rulebook._receipts.differences import Verification
from rulebook._receipts.verifying import verify_receipt
from rulebook._render.report import Report
from rulebook._starter.writing import Starter, write_starter

__all__ = ["init", "verify"]


def init(path: PathLike, *, rules: PathLike | None = None, overlay: Paths | None = None) -> Starter:
    """Writes a starter input: a workbook if `path` ends in .xlsx, and otherwise a folder. It replaces nothing."""
    options = [] if rules is None else ["--rules", str(rules)]
    options += [word for each in to_paths(overlay) for word in ("--overlay", str(each))]
    return write_starter(open_rulebook({"rules": rules, "overlay": overlay}), Path(path), date.today(), options)


def verify(receipt: PathLike, *, moved: Mapping[str, PathLike] | None = None) -> Verification:
    """Repeats the run in a receipt or an archive. `moved` says where any of its files or folders is now."""
    return verify_receipt(Path(receipt), {old: Path(new) for old, new in (moved or {}).items()}, _repeat)


def _repeat(command: str, arguments: dict[str, Any]) -> Report:
    # A receipt records a command line, so the command line is what repeats it.
    from rulebook._cli.group import cli
    from rulebook._cli.repeating import repeat

    return repeat(cli.commands, command, arguments)
