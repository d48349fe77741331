"""One ZIP file with a receipt and all that its run read and wrote."""

import io
import json
import shutil
import tempfile
import zipfile
import zlib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from itertools import count
from pathlib import Path
from typing import BinaryIO

from rulebook._errors import InputError, UsageError
from rulebook._inputs import limits
from rulebook._inputs.grids.decoding import Upload
from rulebook._interfaces.receipts.places import BUNDLED_NAME, absolute, file_names, is_inside
from rulebook._interfaces.receipts.recording import Recording, digest
from rulebook._writing import write_error

ARCHIVE_FORMAT = 1
RECEIPT = "receipt.json"

_GUIDE = """\
This archive holds one run of `rulebook {command}`: its receipt, the files and rules that it read, and its output.
To repeat the run and compare, give `rulebook verify` this archive, or once it is unpacked, its receipt.json.
"""
_UNREAD = "The run did not read this file, and only its name is kept.\n"


def write_archive(path: Path | BinaryIO, run: Recording, printed: Mapping[str, bytes]) -> None:
    """`printed` is the report, under a name for it, if it went to no file."""
    names = _names_within(run.roots)
    files = file_names(run.reads, names, Path())
    if strays := [file for name, file in files.items() if not name.startswith((BUNDLED_NAME, *names.values()))]:
        raise UsageError(f"{strays[0]} lies outside the folders that were named. Move it in, or use --receipt.")
    written = {name: run.outputs[file] for file, name in _names_within(dict.fromkeys(run.outputs, "output")).items()}
    written |= {f"output/{name}": content for name, content in printed.items()}
    digests = {name: digest(content) for name, content in written.items()}
    entries: dict[str, bytes | str | Path] = {
        "README.txt": _GUIDE.format(command=run.command),
        RECEIPT: run.under_names(names, files, digests, archive_format=ARCHIVE_FORMAT),
        **dict(_mentioned_but_unread(run, names)),
        **files,
        **run.uploaded,
        **written,
    }
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as archive:
        for name, content in entries.items():
            archive.write(content, name) if isinstance(content, Path) else archive.writestr(name, content)


def _names_within(roots: Mapping[Path, str]) -> dict[Path, str]:
    """Each lies in a folder named for its argument, unless it is inside another."""
    names: dict[Path, str] = {}
    for root in sorted(roots, key=lambda root: len(absolute(root).parts)):
        if outer := next((each for each in names if absolute(root).is_relative_to(absolute(each))), None):
            names[root] = (Path(names[outer]) / absolute(root).relative_to(absolute(outer))).as_posix()
        else:
            tried = (f"{roots[root]}{f'-{n}' * (n > 1)}/{absolute(root).name}" for n in count(1))
            # Windows and macOS would unpack two names that differ only in case as one.
            names[root] = next(name for name in tried if name.lower() not in map(str.lower, names.values()))
    return names


def _mentioned_but_unread(run: Recording, names: Mapping[Path, str]) -> Iterator[tuple[str, str]]:
    """A warning may name a file that it passed over. Its content is none of the run's business, or the auditor's."""
    results = json.dumps(run.results)
    for root in (root for root in names if root.is_dir()):
        for entry in root.iterdir():
            if json.dumps(str(entry))[1:-1] in results and not any(read.is_relative_to(entry) for read in run.reads):
                yield (
                    (f"{names[root]}/{entry.name}/", "") if entry.is_dir() else (f"{names[root]}/{entry.name}", _UNREAD)
                )


def entries_of(upload: Upload) -> dict[str, bytes]:
    """The files of an archive that is held in memory."""
    try:
        with zipfile.ZipFile(io.BytesIO(upload.data)) as archive:
            limits.refuse_large_content(upload.name, sum(each.file_size for each in archive.infolist()))
            return {RECEIPT: archive.read(RECEIPT)} | {name: archive.read(name) for name in archive.namelist()}
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError, KeyError):
        raise InputError(f"{upload.name} is not an archive of a run, or is damaged. Get a sound copy.") from None


def is_archive(path: Path) -> bool:
    return path.is_file() and zipfile.is_zipfile(path)


@contextmanager
def unpacked(path: Path) -> Iterator[Path]:
    """Yields the receipt, in a folder that lasts as long as the block."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        try:
            with zipfile.ZipFile(path) as archive:
                # Packing the unpacked folder again puts everything one level down.
                receipts = [name for name in archive.namelist() if name.rpartition("/")[2] == RECEIPT]
                if not receipts or not all(is_inside(name.replace("\\", "/")) for name in archive.namelist()):
                    raise zipfile.BadZipFile
                if sum(each.file_size for each in archive.infolist()) > shutil.disk_usage(folder).free:
                    raise InputError(f"There is no room to unpack {path} in {Path(folder).parent}. Make some.")
                archive.extractall(folder)
        except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError):
            raise InputError(f"{path} is not an archive of a run, or is damaged. Give one from --archive.") from None
        except OSError as error:
            raise write_error(f"A copy of {path} in {Path(folder).parent}", error) from None
        yield Path(folder, min(receipts, key=len))
