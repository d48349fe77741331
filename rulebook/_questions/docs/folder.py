"""Writing generated files into a folder, and touching nothing there that we did not write."""

import json
from collections.abc import Mapping
from contextlib import ExitStack
from pathlib import Path

from rulebook._errors import UsageError
from rulebook._writing import replacing, write_whole

MARKER = ".rulebook-docs.json"
FORMAT_VERSION = 1


def files_written_before(folder: Path) -> set[str]:
    """Raises unless the folder is new, empty, or ours. A wiki's checkout may hold just its `.git`."""
    cure = "Choose a new or an empty folder."
    try:
        if not folder.exists() or all(path.name == ".git" for path in folder.iterdir()):
            return set()
        marker = json.loads((folder / MARKER).read_text(encoding="utf-8"))
        if marker["format"] != FORMAT_VERSION:
            raise UsageError(
                f"{folder} was written by a later release. Upgrade nscc-rulebook, or choose another folder."
            )
        names = set(marker["files"])
        if not all((folder / name).resolve().is_relative_to(folder.resolve()) for name in names):
            raise ValueError
    except NotADirectoryError:
        raise UsageError(f"{folder} is a file. {cure}") from None
    except (OSError, ValueError, KeyError, TypeError):
        raise UsageError(
            f"{folder} holds files that `rulebook docs` did not write, so it is left alone. {cure}"
        ) from None
    return names


def write_folder(folder: Path, files: Mapping[str, str]) -> None:
    """Files that someone else has since added stay. Ours that are no longer wanted go."""
    ours = files_written_before(folder)
    if theirs := next((name for name in files if name not in ours and (folder / name).exists()), None):
        raise UsageError(f"{folder / theirs} was not written by `rulebook docs`, and would be overwritten. Move it.")

    def mark(names: set[str]) -> None:
        write_whole(folder / MARKER, json.dumps({"format": FORMAT_VERSION, "files": sorted(names)}, indent=1).encode())

    try:
        folder.mkdir(parents=True, exist_ok=True)
        # First, so that a run that is cut short leaves a folder that the next one knows for its own.
        mark(ours | files.keys())
        # No page takes its place until all are written, so that a full disk leaves no mix of two rulebooks.
        with ExitStack() as stack:
            for name, text in files.items():
                path, content = folder / name, text.encode()
                path.parent.mkdir(exist_ok=True)
                if not path.is_file() or path.read_bytes() != content:
                    stack.enter_context(replacing(path)).write_bytes(content)
        for name in ours - files.keys():
            (folder / name).unlink(missing_ok=True)
    except OSError as error:
        cure = "Check the folder's rights, and that the disk has room."
        raise UsageError(f"{error.filename} cannot be written: {error.strerror}. {cure}") from None
    mark(set(files))
