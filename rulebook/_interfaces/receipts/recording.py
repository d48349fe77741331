"""What a receipt holds, and making one."""

import hashlib
import json
import re
import sys
from collections.abc import Collection, Mapping
from dataclasses import asdict
from datetime import UTC, datetime
from importlib import metadata
from itertools import count
from pathlib import Path
from typing import Any

from rulebook._engine.code_digest import engine_digest
from rulebook._errors import UsageError
from rulebook._inputs.file_options import UNREAD
from rulebook._inputs.grids.decoding import Upload, path_of
from rulebook._inputs.profile import WITH_PATHS, place_for, with_profile
from rulebook._inputs.tables.opening import split_sheet
from rulebook._interfaces.parameters import parameters_of
from rulebook._interfaces.receipts.places import (
    Place,
    absolute,
    file_names,
    leaves,
    map_leaves,
    relative,
    respelt,
    root_of,
    with_slashes,
)
from rulebook._output.report import Report
from rulebook._questions._common.declaring import Question
from rulebook._reads import noting_reads

FORMAT = 1
PRODUCT = "nscc-rulebook"

# Those that parse or calculate.
_PACKAGES = (PRODUCT, "polars", "numpy", "fastexcel", "holidays", "lark", "pyyaml", "sympy")
_DATES = ("as_of", "rules_as_of", "known_at")


class Recording:
    """A run that has finished."""

    def __init__(
        self, question: Question, given: Mapping[str, Any], reads: set[Path], report: Report, out: Mapping[Path, bytes]
    ) -> None:
        if pipes := [str(read) for read in reads if not read.is_file()]:
            raise UsageError(f"{pipes[0]} is not an ordinary file, so the run cannot be repeated. Save it as one.")
        parameters, (repeated, written) = parameters_of(question), report._for_a_receipt()
        self.command, self.reads, self.results = question.command, reads, repeated.to_dict()
        # The content of each file written, or where that lies.
        self.outputs: dict[Path, bytes | Path] = {**out, **{path: path for path in written}}
        self.arguments = {name: value for name, value in given.items() if not parameters[name].option.is_aside}
        if "profile" in self.arguments:
            self.arguments |= _with_paths_of_profile(self.arguments, reads)
        self.may_be_paths = [name for name in self.arguments if parameters[name].may_be_path]
        # Each file or folder that was read, with the name of the argument that gave it.
        self.roots: dict[Path, str] = {}
        # The content of each file that was uploaded, by its path in an archive; and the path of each.
        self.uploaded: dict[str, bytes] = {}
        self._paths: dict[Upload, str] = {}
        for name in self.may_be_paths:
            for value in leaves(self.arguments[name]):
                if isinstance(value, Upload):
                    self._keep(value, name)
                elif root := root_of(value, reads):
                    self.roots[root] = name

    def _keep(self, upload: Upload, argument: str) -> None:
        """The sheets of one workbook share a copy. A name is only a label, so it is made safe to unpack anywhere."""
        name = re.sub(r"[^\w .()-]|[ .]$", "_", split_sheet(path_of(upload))[0].name[-100:]) or "upload"
        tried = (f"uploads/{argument}{f'-{n}' * (n > 1)}/{name.lower()}" for n in count(1))
        self._paths[upload] = next(p for p in tried if self.uploaded.setdefault(p, upload.data) == upload.data)

    def receipt(self, folder: Path) -> bytes:
        """To lie in `folder`."""
        names = {root: relative(root, folder) for root in self.roots}
        written = {relative(output, folder): digest(content) for output, content in self.outputs.items()}
        return self.under_names(names, file_names(self.reads, names, folder), written)

    def under_names(
        self, names: Mapping[Path, str], files: Mapping[str, Path], outputs: Mapping[str, str | None], **more: object
    ) -> bytes:
        def recorded(value: Any) -> Any:
            if isinstance(value, Upload):
                return {"upload": value.name, "path": self._paths[value]}
            if not (root := root_of(value, self.reads)):
                return str(value) if isinstance(value, Path) else value
            return asdict(Place(names[root], str(root), str(absolute(root)), split_sheet(Path(value))[1]))

        results = respelt(self.results, {root: str(root) for root in self.roots if root.is_absolute()})
        receipt = {
            "receipt_format": FORMAT,
            **more,
            "made": datetime.now(UTC).isoformat(timespec="seconds"),
            "command": self.command,
            "arguments": {
                name: map_leaves(value, recorded) if name in self.may_be_paths else value
                for name, value in self.arguments.items()
            },
            **for_a_reader(results),
            "versions": versions(),
            **fingerprints({**files, **self.uploaded}),
            "output": outputs,
            "results": results,
        }
        return (json.dumps(receipt | {"checksum": checksum(json.loads(json.dumps(receipt)))}, indent=2) + "\n").encode()


def _with_paths_of_profile(arguments: Mapping[str, Any], reads: Collection[Path]) -> dict[str, Any]:
    """As if each had been given as an option, so that each is found again wherever it is moved."""
    if Path(arguments["profile"] or place_for(arguments.get("input")) or "") not in reads:
        return {"profile": UNREAD}
    with noting_reads():
        options = with_profile(arguments.get("input"), arguments)
    return {"profile": options["profile"].file} | {key: options[key] for key in WITH_PATHS if key in arguments}


def for_a_reader(results: Mapping[str, Any]) -> dict[str, Any]:
    """The parts of a receipt that only repeat its results, where they are easier to find."""
    dates = {name: results[name] for name in _DATES if results.get(name)}
    return {"dates": dates, "overrides": results.get("settings", {})}


def checksum(receipt: Mapping[str, Any]) -> str:
    """It shows an edit to what no repeat can check, such as the time. It is no signature."""
    content = with_slashes({key: value for key, value in receipt.items() if key != "checksum"})
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()


def fingerprints(files: Mapping[str, Path | bytes]) -> dict[str, dict[str, str | None]]:
    found: dict[str, dict[str, str | None]] = {"rules": {}, "inputs": {}}
    for name, file in files.items():
        is_yaml = (file if isinstance(file, Path) else Path(name)).suffix.lower() in (".yaml", ".yml")
        found["rules" if is_yaml else "inputs"][name] = digest(file)
    return found


def digest(content: Path | bytes) -> str | None:
    """SHA-256, or None for a file that is not there."""
    if isinstance(content, bytes):
        return hashlib.sha256(content).hexdigest()
    try:
        if content.is_file():
            with content.open("rb") as file:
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
