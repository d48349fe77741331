"""Finished subjects, saved beside the output so that an interrupted replay can go on where it stopped."""

import json
import zipfile
from contextlib import suppress
from dataclasses import asdict, replace
from pathlib import Path

from rulebook._engine.period.notes import Note
from rulebook._engine.period.outcome import Outcome
from rulebook._errors import UsageError
from rulebook._writing import replacing

_ENDING = ".finished"


def beside(out: Path) -> Path:
    return out.with_name(f"{out.name}.resume")


class Checkpoint:
    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def save(self, digest: str, outcome: Outcome) -> None:
        try:
            self.folder.mkdir(exist_ok=True)
        except OSError as error:
            raise UsageError(
                f"{self.folder} cannot be made: {error.strerror}. Check the path, and that the disk has room."
            ) from None
        with replacing(self.folder / f"{digest}{_ENDING}") as scratch, zipfile.ZipFile(scratch, "w") as saved:
            saved.writestr("notes.json", json.dumps(asdict(replace(outcome, fed={})) | {"figures": None}))
            saved.writestr("figures", outcome.figures)
            for name, content in outcome.fed.items():
                saved.writestr(f"fed/{name}", content)

    def load(self, digest: str) -> Outcome | None:
        """None if there is none, or it is damaged: the subject is then simply replayed again."""
        try:
            with zipfile.ZipFile(self.folder / f"{digest}{_ENDING}") as saved:
                notes = json.loads(saved.read("notes.json"))
                return Outcome(
                    notes["member"],
                    figures=saved.read("figures"),
                    fed={name[4:]: saved.read(name) for name in saved.namelist() if name.startswith("fed/")},
                    warnings=tuple(Note(**each) for each in notes["warnings"]),
                    lacks=tuple(Note(**each) for each in notes["lacks"]),
                    assumed=tuple(notes["assumed"]),
                    defaulted=tuple(notes["defaulted"]),
                )
        except (OSError, zipfile.BadZipFile, EOFError, KeyError, ValueError, NotImplementedError):
            return None

    def remove(self) -> None:
        """Only what we put there."""
        with suppress(OSError):
            for path in (*self.folder.glob(f"*{_ENDING}"), *self.folder.glob(f".*{_ENDING}.*.partial")):
                path.unlink()
            self.folder.rmdir()
