"""Finding where each table of an input is: in a folder, a workbook, a file of its own or a data frame."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeGuard

from interpreter.problems import did_you_mean
from rulebook._errors import InputError
from rulebook._inputs.file_options import NotAPath as NotAPath
from rulebook._inputs.grids.decoding import File, Upload, path_of
from rulebook._inputs.tables.headings import heading_key
from rulebook._inputs.tables.opening import SUFFIXES, Sheet, file_stem, open_workbook, split_sheet
from rulebook._rules.tables.declarations import TableSpec
from rulebook._words import routine

PathLike = str | os.PathLike[str]
# A folder, a workbook, one table's file, `sample`, the files of a folder in memory, or tables by name.
Input = PathLike | Sequence[Upload] | Mapping[str, Any]


PROFILE = "profile.yaml"
# Hidden files, a spreadsheet's lock files, and whatever the user has set aside.
_PASSED_OVER = (".", "~$", "_")


@dataclass
class Sources:
    specs: Mapping[str, TableSpec]
    tables: dict[str, Any] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    folder: Path | None = None
    _workbook: Path | None = None

    def add_input(self, source: Input, sample: Path) -> None:
        if isinstance(source, Mapping):
            return self.add_named(source)
        if is_uploads(source):
            source = [each for each in source if not each.name.lower().endswith(PROFILE)] or source
            return self._add_file(source[0]) if len(source) == 1 else self._add_uploads(source)
        if not isinstance(source, str | os.PathLike):
            raise InputError('An input is a path, or tables by name, as in {"table": frame}.')
        path = sample if is_sample(source) else Path(source)
        if os.path.isdir(path):
            return self._add_folder(path)
        if not os.path.exists(split_sheet(path)[0]):
            raise InputError(
                f"{path} is not there. Give a folder of tables, a workbook, one table's file, or `sample`."
            )
        self._add_file(path)

    def _add_file(self, file: File) -> None:
        path = path_of(file)
        if not (path.suffix.lower() in (".xlsx", ".xlsm") and self._add_sheets(file)):
            self.tables[self._table_called(file_stem(path)) or next(iter(self.specs))] = file

    def _add_uploads(self, uploads: Sequence[Upload]) -> None:
        """A name such as `prices/ACME.csv` puts a file in a panel's folder."""
        candidates: dict[str, Any] = {}
        for upload in (each for each in uploads if not path_of(each).name.startswith(_PASSED_OVER)):
            folder = path_of(upload).parent
            if (name := self._table_called(folder.name)) and self.specs[name].shape == "panel":
                candidates.setdefault(str(folder), []).append(upload)
            elif candidates.setdefault(upload.name, upload) is not upload:
                raise InputError(f"Two files are called {upload.name}. Keep one.")
        self._add(candidates, {label: file_stem(Path(label)) for label in candidates}, "The input")

    def add_named(self, tables: Mapping[str, Any]) -> None:
        for name, source in tables.items():
            if name not in self.specs:
                hint = did_you_mean(str(name), self.specs, "The tables are " + ", ".join(self.specs) + ".")
                raise InputError(f"The rules read no table `{name}`. {hint}")
            self.tables[name] = Path(source) if isinstance(source, str | os.PathLike) else source
            if isinstance(path := self.tables[name], Path) and not os.path.exists(split_sheet(path)[0]):
                raise InputError(f"{path}, given for `{name}`, is not there. Check the path.")

    @property
    def files(self) -> list[Path]:
        found = []
        for source in self.tables.values():
            if isinstance(source, Sheet):
                found += [self._workbook] if self._workbook else []
            elif isinstance(source, Path):
                found += table_files(source) if source.is_dir() else [split_sheet(source)[0]]
        return list(dict.fromkeys(found))

    def _table_called(self, word: str) -> str | None:
        names = {heading_key(each): name for name, spec in self.specs.items() for each in spec.synonyms}
        return (names | {heading_key(name): name for name in self.specs}).get(heading_key(word))

    def _suggestion(self, word: str) -> str:
        within = (f"Is it `{name}`?" for name in self.specs if heading_key(name) in heading_key(word))
        return did_you_mean(word, self.specs, next(within, ""))

    def _add(self, candidates: Mapping[str, Any], words: Mapping[str, str], place: Path | str) -> None:
        """`candidates` are by label. One named for its table comes before one that has only a synonym."""
        for label in sorted(
            candidates, key=lambda label: heading_key(words[label]) not in map(heading_key, self.specs)
        ):
            name = self._table_called(words[label])
            if name is None or (name in self.tables and heading_key(words[label]) != heading_key(name)):
                hint = self._suggestion(words[label])
                cure = f" {hint} If so, rename it, or name it with --table." if hint else ""
                reason = f"`{name}` is given already" if name else "the rules have no such table"
                self.warnings.append(f"{label} was not read: {reason}.{cure}")
            elif name in self.tables:
                other = next(each for each in candidates if candidates[each] is self.tables[name])
                raise InputError(f"{place} has both {Path(other).name} and {Path(label).name}. Keep one.")
            else:
                self.tables[name] = candidates[label]
                if heading_key(words[label]) != heading_key(name):
                    self.warnings.append(routine(f"{label} was read as `{name}`."))

    def _add_folder(self, folder: Path) -> None:
        self.folder, candidates = folder, {}
        for path in _entries(folder):
            name = self._table_called(path.name.partition(".")[0])
            if path.is_dir():
                if name and self.specs[name].shape == "panel":
                    candidates[str(path)] = path
                elif name:
                    self.warnings.append(f"{path} was not read: `{name}` is one file, and not a folder.")
            elif file_stem(path) != path.name:
                if name or path.suffix.lower() != ".txt" or self._suggestion(path.stem):
                    candidates[str(path)] = path
            elif name:
                self.warnings.append(f"{path} was not read. Save it as CSV, XLSX or Parquet.")
        self._add(candidates, {label: file_stem(path) for label, path in candidates.items()}, folder)

    def _add_sheets(self, file: File) -> bool:
        """False if no sheet is named for a table."""
        path = path_of(file)
        if not (workbook := open_workbook(file)) or not any(map(self._table_called, workbook.names)):
            return False
        self._workbook = file if isinstance(file, Path) else None
        filled = workbook.filled_sheets()
        names = [name for name in workbook.names if self._table_called(name) or name in filled]
        sheets = {f"{path}#{name}": Sheet(workbook, name) for name in names if not name.startswith(_PASSED_OVER)}
        self._add(sheets, {label: sheet.name for label, sheet in sheets.items()}, path)
        return True


def is_sample(source: object) -> bool:
    return (
        isinstance(source, str) and source == "sample" and (isinstance(source, NotAPath) or not os.path.exists(source))
    )


def is_uploads(source: object) -> TypeGuard[Sequence[Upload]]:
    return isinstance(source, list | tuple) and bool(source) and all(isinstance(each, Upload) for each in source)


def _entries(folder: Path) -> list[Path]:
    try:
        return sorted(path for path in folder.iterdir() if not path.name.startswith(_PASSED_OVER))
    except OSError as error:
        raise InputError(f"{folder} cannot be opened: {error.strerror}. Check its rights.") from None


def table_files(folder: Path) -> list[Path]:
    return [path for path in _entries(folder) if path.name.lower().endswith(SUFFIXES) and path.is_file()]
