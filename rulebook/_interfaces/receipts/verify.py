"""`verify`: finding a recorded run's files, and repeating it."""

import json
import os
import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from hashlib import sha256
from pathlib import Path
from typing import Annotated, Any, Unpack

from interpreter.problems import did_you_mean
from rulebook._engine.code_digest import engine_digest
from rulebook._errors import InputError, RulebookError, UsageError
from rulebook._inputs import limits
from rulebook._inputs.file_options import UNREAD
from rulebook._inputs.grids.decoding import File, Upload, decode, read_bytes
from rulebook._inputs.sources import NotAPath, PathLike, is_uploads
from rulebook._interfaces import catalog
from rulebook._interfaces.parameters import Parameter, is_repeatable, parameters_of
from rulebook._interfaces.receipts.archive import ARCHIVE_FORMAT, RECEIPT, entries_of, is_archive, unpacked
from rulebook._interfaces.receipts.differences import ABSENT, Difference, Verification, changes
from rulebook._interfaces.receipts.places import (
    BUNDLED_NAME,
    Place,
    absolute,
    file_names,
    is_inside,
    is_place,
    is_upload,
    leaves,
    map_leaves,
    respelt,
    with_slashes,
)
from rulebook._interfaces.receipts.recording import (
    FORMAT,
    PRODUCT,
    checksum,
    digest,
    fingerprints,
    for_a_reader,
    versions,
)
from rulebook._output.report import Report
from rulebook._questions._common.declaring import Option, question
from rulebook._questions._common.options import RuleOptions, open_rulebook, to_paths
from rulebook._reads import note_read, noting_reads
from rulebook._rules.files.bundled import BUNDLED
from rulebook._words import first_few, shell_word

__all__ = ["Difference", "Verification", "verify"]

_MAPPINGS = ("arguments", "versions", "rules", "inputs", "output", "results")
_RELEASE_WITHOUT_CHECKSUMS = "0.1.0"


_MOVED = Option("Where a file, a folder or the (bundled) rules are now.", "OLD=NEW")
_ARCHIVE = Option("An archive that was downloaded from this page.", upload="archive")


def verify_upload(archive: Annotated[Upload, _ARCHIVE], **options: Unpack[RuleOptions]) -> Verification:
    """Repeat the run in an archive that the server made, and say what differs."""
    entries, served = entries_of(archive), open_rulebook(options)
    receipt = _read_receipt(Upload(RECEIPT, entries[RECEIPT]), archive.name)
    elsewhere = "Whoever looks after this server can verify it from a terminal, which unpacks it to disk."
    ours = {digest(file) for file in served.files}
    if ours != {sha for name, sha in receipt["rules"].items() if not name.startswith("uploads/")}:
        raise InputError(f"{archive.name} was made under other rules than this server has. {elsewhere}")

    def restored(value: Any) -> Any:
        if is_upload(value):
            return Upload(value["upload"], entries.get(value["path"], b""))
        return NotAPath(value) if isinstance(value, str) else value

    # No path in the receipt is ever opened: the rules are the server's own, and every other file is in the archive.
    given = {name: value for name, value in receipt["arguments"].items() if name not in ("rules", "overlay")}
    asked = catalog.question(receipt["command"])
    for name, each in parameters_of(asked).items() if asked else ():
        is_text = name == "fill" or each.option.text_fields or (each.takes_tables and given.get(name) == "sample")
        for leaf in leaves(given.get(name), _is_file) if each.may_be_path else ():
            if not (
                leaf is None or (is_upload(leaf) and (each.fields or is_text)) or (is_text and isinstance(leaf, str))
            ):
                raise InputError(f"{archive.name} was not made by the server. {elsewhere}")
    overlays = [restored(each) for each in leaves(receipt["arguments"].get("overlay"), _is_file) if is_upload(each)]
    arguments = map_leaves(given, restored, _is_file)
    arguments |= {"rules": options.get("rules"), "overlay": [*to_paths(options.get("overlay")), *overlays]}
    try:
        results, error = _repeat(receipt["command"], arguments).to_dict(), None
    except RulebookError as failure:
        results, error = {}, str(failure)
    now = with_slashes(respelt(json.loads(json.dumps(results)), {}))
    is_same_engine = receipt["versions"].get("engine") == engine_digest()
    changed = [] if error else list(changes("results", "", receipt["results"], now, new_keys=is_same_engine))
    files = [(kind, *each) for kind in ("rules", "inputs", "output") for each in receipt[kind].items()]
    faults = [*_edits(receipt), *changed]
    for kind, name, recorded in files:
        if (sha := digest(entries[name]) if name in entries else None) != recorded:
            faults.append(Difference(kind, name, recorded, sha or ABSENT))
    return Verification(
        ok=not (error or faults),
        command=receipt["command"],
        made=receipt["made"],
        files_checked=len(files),
        results_agree=not (error or changed),
        error=error,
        differences=(*faults, *changes("versions", "", receipt["versions"], versions())),
        figures_agree=not error and all(each.is_wording for each in changed),
        not_in_place={},
        notes=(),
        _is_incomplete=False,
    )


def _is_file(value: Any) -> bool:
    return is_place(value) or is_upload(value)


@question("verify", button=(90, "Verify"), is_local=True, served=verify_upload)
def verify(
    receipt: Annotated[PathLike, Option("A file that --receipt or --archive wrote.", is_argument=True)],
    *,
    moved: Annotated[Mapping[str, PathLike] | None, _MOVED] = None,
) -> Verification:
    """Repeat a recorded run, and say what differs."""
    if not is_archive(path := Path(receipt)):
        return _Verifier(_read_receipt(path, str(path)), path, moved or {}).verify()
    note_read(path)
    with unpacked(path) as inner:
        found = _Verifier(_read_receipt(inner, str(path)), inner, moved or {}).verify()
        return replace(found, error=respelt(found.error, {absolute(inner.parent): str(path)}))


def _repeat(command: str, arguments: Mapping[str, Any]) -> Report:
    """A receipt may come from anyone, so repeating it writes no file and contacts no cluster."""
    if not ((asked := catalog.question(command)) and is_repeatable(asked)):
        raise UsageError(f"This release has no command `{command}` that it can repeat.")
    parameters = {name: each for name, each in parameters_of(asked).items() if not each.option.is_aside}
    for name in (name for name, value in arguments.items() if value and name not in parameters):
        raise UsageError(f"In this release `{command}` has no option `{name}`.")
    try:
        read = {name: _read(each, arguments.get(name)) for name, each in parameters.items()}
    except UsageError as error:
        raise UsageError(f"Its arguments cannot be used: {error}") from None
    if "profile" in read and not is_uploads(read.get("input")):
        # A profile that has come since is no part of the run.
        read["profile"] = read["profile"] or UNREAD
    report: Report = asked.function(**read)
    return report


def _read(parameter: Parameter, given: Any) -> Any:
    """Uploads, and text that must not be taken for a path, stay what they are."""
    found = leaves(given)
    if parameter.may_be_path and any(isinstance(each, Upload) for each in found):
        return given
    paths = {str(each) for each in found if isinstance(each, os.PathLike)}
    read = parameter.read(given)
    return map_leaves(read, lambda word: NotAPath(word) if type(word) is str and word not in paths else word)


def _read_receipt(path: File, label: str) -> dict[str, Any]:
    refusal = InputError(f"{label} is not a receipt, or is damaged. Give a file that --receipt or --archive wrote.")
    try:
        receipt = json.loads(decode(read_bytes(path), label)[0])
        slashed = with_slashes(receipt)
    except (ValueError, RecursionError):
        raise refusal from None
    if not isinstance(receipt, dict) or "receipt_format" not in receipt:
        raise refusal
    for key, known in (("receipt_format", FORMAT), ("archive_format", ARCHIVE_FORMAT)):
        if receipt.get(key, known) != known:
            found = f"{label} is in format {receipt[key]}"
            raise InputError(f"{found}, and this release reads format {known}. Use the release that made it.")
    if not all(isinstance(receipt.get(key), dict) for key in _MAPPINGS):
        raise refusal
    texts = [receipt.get("command"), receipt.get("made"), *(v for k in _MAPPINGS[1:-1] for v in receipt[k].values())]
    if not all(isinstance(text, str) for text in texts):
        raise refusal
    return receipt | {key: slashed[key] for key in ("rules", "inputs", "output", "results")}


class _Verifier:
    def __init__(self, receipt: dict[str, Any], path: Path, moved: Mapping[str, PathLike]) -> None:
        self.receipt, self.path, self.folder = receipt, path, absolute(path.parent)
        self.is_archive = "archive_format" in receipt
        self.moved = {_tidy(name): absolute(Path(place)) for name, place in moved.items()}
        self.places: dict[Path, Place] = {}
        self.not_in_place: dict[str, str | None] = {}
        self.notes: list[str] = []
        # Whether the receipt's own folder has lost something, so that it would fail on another machine.
        self.is_incomplete = False
        self.arguments = {name: map_leaves(v, self._restored, _is_file) for name, v in receipt["arguments"].items()}
        if any(name.startswith(f"{BUNDLED_NAME}/") for name in receipt["rules"]):
            self._find_bundled_rules()
        known = {_tidy(name) for place in self.places.values() for name in (place.path, place.typed, place.was)}
        for name in self.moved.keys() - known:
            listed = f"It has {first_few(place.path for place in self.places.values()) or 'none'}."
            raise UsageError(f"--moved: the receipt has no path {name}. {did_you_mean(name, known, listed)}")

    def _restored(self, value: Any) -> Any:
        if is_upload(value):
            if not is_inside(name := with_slashes(value["path"])):
                raise InputError(f"The archive's receipt names {name}, which is outside it. Get a sound copy.")
            return Upload(value["upload"], (self.folder / name).read_bytes() if (self.folder / name).is_file() else b"")
        if not is_place(value):
            return NotAPath(value) if isinstance(value, str) else value
        place = replace(Place(**value), path=with_slashes(value["path"]))
        self.places[now := self._find(place)] = place
        return Path(f"{now}#{place.sheet}") if place.sheet else now

    def _find(self, place: Place) -> Path:
        """Where the user says; or else beside the receipt, as it was; or else where it was when the run was made."""
        beside = absolute(self.folder / place.path)
        if self.is_archive and not is_inside(place.path):
            raise InputError(f"The archive's receipt names {place.path}, which is outside it. Get a sound copy.")
        told = (self.moved[name] for name in map(_tidy, (place.path, place.typed, place.was)) if name in self.moved)
        if not (found := next(told, None)):
            if beside.exists() or self.is_archive or not Path(place.was).exists():
                return beside
            found = Path(place.was)
            if is_inside(place.path):
                self.is_incomplete = True
                option = shell_word(f"{place.path}={found}")
                self.notes.append(f"Copy {found} beside the receipt, or accept it there with --moved {option}")
        if found != beside:
            self.not_in_place[place.path] = str(found)
        return found

    def _find_bundled_rules(self) -> None:
        place = Place(BUNDLED_NAME, BUNDLED_NAME, BUNDLED_NAME.strip("()"))
        if self.is_archive or self.moved.keys() & {place.path, place.was}:
            self.arguments["rules"] = folder = self._find(place)
        else:
            folder = BUNDLED
        self.places.setdefault(folder, place)

    def verify(self) -> Verification:
        receipt, results, error = self.receipt, None, None
        with noting_reads() as reads:
            try:
                results = _repeat(receipt["command"], self.arguments).to_dict()
            except RulebookError as failure:
                error = str(failure)
        roots = {now: place.path for now, place in self.places.items()}
        # A run that stopped early did not open every file, and those too are compared.
        files = {name: self._where(name) for name in (*receipt["rules"], *receipt["inputs"])}
        files |= with_slashes(file_names((read for read in reads if read.is_file()), roots, self.folder))
        outputs = {name: self.folder / name for name in receipt["output"]}
        if not self.is_archive:
            self.not_in_place |= {name: None for name, file in outputs.items() if not file.is_file()}
            outputs = {name: file for name, file in outputs.items() if file.is_file()}
        note_read(*files.values(), *outputs.values())
        software = list(changes("versions", "", receipt["versions"], versions()))
        changed = [] if results is None else list(self._changed_results(results))
        faults = [*_edits(receipt), *self._changed_files(files, outputs), *changed]
        return Verification(
            # An archive is meant to outlive the software that made it.
            ok=not (error or faults or self.is_incomplete or (software and not self.is_archive)),
            command=receipt["command"],
            made=receipt["made"],
            files_checked=len(files) + len(outputs),
            results_agree=not (error or changed),
            error=error,
            differences=(*faults, *software),
            figures_agree=not error and all(each.is_wording for each in changed),
            not_in_place=self.not_in_place,
            notes=tuple(self.notes),
            _is_incomplete=self.is_incomplete,
        )

    def _where(self, name: str) -> Path:
        for root, place in sorted(self.places.items(), key=lambda each: -len(Path(each[1].path).parts)):
            if Path(name).is_relative_to(place.path):
                return root / Path(name).relative_to(place.path)
        return self.folder / name

    def _changed_files(self, files: Mapping[str, Path], outputs: Mapping[str, Path]) -> list[Difference]:
        found, converted = [], []
        for kind, now in {**fingerprints(files), "output": {n: digest(file) for n, file in outputs.items()}}.items():
            for name, sha in now.items():
                if sha == (recorded := self.receipt[kind].get(name)):
                    continue
                if sha and recorded in _with_other_line_ends((outputs if kind == "output" else files)[name]):
                    converted.append(name)
                else:
                    found.append(Difference(kind, name, recorded or ABSENT, sha or ABSENT))
        if converted:
            self.notes.append(f"Only the line ends have changed in {first_few(converted)}.")
        if not self.is_archive and any(each.name.startswith(BUNDLED_NAME) for each in found):
            release = f"release {self.receipt['versions'].get(PRODUCT)}"
            cure = f'give the `rules` folder of {release} with --moved "{BUNDLED_NAME}=FOLDER"'
            self.notes.append(f"To repeat the run under the rules that it used, {cure}.")
        return found

    def _changed_results(self, results: dict[str, Any]) -> Iterator[Difference]:
        spellings = {now: place.typed for now, place in self.places.items()}
        now = with_slashes(respelt(json.loads(json.dumps(results)), spellings))
        # A run that wrote into its input folder finds those files there the second time, and warns of them.
        written = [self.path, *(self.folder / name for name in self.receipt["output"])]
        own = tuple(f'"{with_slashes(respelt(str(absolute(file)), spellings))} ' for file in written)
        is_same_engine = self.receipt["versions"].get("engine") == engine_digest()
        for each in changes("results", "", self.receipt["results"], now, new_keys=is_same_engine):
            if not (each.recorded == ABSENT and each.now.startswith(own)):
                yield each


def _edits(receipt: Mapping[str, Any]) -> Iterator[Difference]:
    for key, derived in for_a_reader(receipt["results"]).items():
        yield from changes("receipt", key, with_slashes(receipt.get(key, {})), derived)
    has_one = "checksum" in receipt or receipt["versions"].get(PRODUCT) != _RELEASE_WITHOUT_CHECKSUMS
    if has_one and receipt.get("checksum") != checksum(receipt):
        yield Difference("receipt", "checksum", str(receipt.get("checksum", ABSENT)), checksum(receipt))


def _tidy(name: str) -> str:
    return name.replace("\\", "/").rstrip("/") or "/"


def _with_other_line_ends(path: Path) -> list[str]:
    """The SHA-256 of a text file with each kind. Git and mail programs convert them."""
    data = path.read_bytes() if path.stat().st_size <= limits.MAX_FILE_BYTES else b"\0"
    return [] if b"\0" in data else [sha256(re.sub(rb"\r?\n", end, data)).hexdigest() for end in (b"\n", b"\r\n")]
