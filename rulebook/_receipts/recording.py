"""What a receipt holds, and making one."""

import hashlib
import json
import sys
from collections.abc import Collection, Mapping
from dataclasses import asdict
from datetime import UTC, datetime
from importlib import metadata
from pathlib import Path
from typing import Any

from rulebook._engine import engine_digest
from rulebook._errors import UsageError
from rulebook._receipts.places import file_names, map_leaves, place_of, relative, respelt
from rulebook._render.report import Report

FORMAT = 1

# Those that parse or calculate.
_PACKAGES = ("nscc-rulebook", "polars", "numpy", "fastexcel", "holidays", "lark", "pyyaml", "sympy")
_DATES = ("as_of", "rules_as_of", "known_at")


def make_receipt(
    path: Path,
    command: str,
    arguments: Mapping[str, Any],
    may_be_paths: Collection[str],
    reads: Collection[Path],
    report: Report,
    outputs: Mapping[Path, str | None],
) -> bytes:
    """`outputs` has the SHA-256 of each file written."""
    folder, roots = path.parent, {}
    if pipes := [str(read) for read in reads if not read.is_file()]:
        raise UsageError(f"{pipes[0]} is not an ordinary file, so the run cannot be repeated. Save it as one first.")

    def recorded(value: Any) -> Any:
        if not (place := place_of(value, reads, folder)):
            return str(value) if isinstance(value, Path) else value
        roots[Path(place.typed)] = place.path
        return asdict(place)

    given = {name: map_leaves(value, recorded) if name in may_be_paths else value for name, value in arguments.items()}
    results = respelt(report.to_dict(), {root: str(root) for root in roots if root.is_absolute()})
    receipt = {
        "receipt_format": FORMAT,
        "made": datetime.now(UTC).isoformat(timespec="seconds"),
        "command": command,
        "arguments": given,
        "dates": {name: results[name] for name in _DATES if results.get(name)},
        "overrides": results.get("settings", {}),
        "versions": versions(),
        **fingerprints(file_names(reads, roots, folder)),
        "output": {relative(output, folder): sha256 for output, sha256 in outputs.items()},
        "results": results,
    }
    return (json.dumps(receipt, indent=2) + "\n").encode()


def fingerprints(files: Mapping[str, Path]) -> dict[str, dict[str, str | None]]:
    found: dict[str, dict[str, str | None]] = {"rules": {}, "inputs": {}}
    for name, path in files.items():
        found["rules" if path.suffix.lower() in (".yaml", ".yml") else "inputs"][name] = digest(path)
    return found


def digest(path: Path) -> str | None:
    """SHA-256, or None for a file that is not there."""
    try:
        if path.is_file():
            with path.open("rb") as file:
                return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:
        pass
    return None


def versions() -> dict[str, str]:
    found = {"python": f"{sys.version_info.major}.{sys.version_info.minor}", "engine": engine_digest()}
    for package in _PACKAGES:
        try:
            found[package] = metadata.version(package)
        except metadata.PackageNotFoundError:
            found[package] = "not installed"
    return found
