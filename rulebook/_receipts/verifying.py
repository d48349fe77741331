"""`verify`: repeating a recorded run, and saying what differs."""

import json
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, fields
from itertools import zip_longest
from pathlib import Path
from typing import Any

from interpreter.problems import did_you_mean
from rulebook._errors import InputError, RulebookError, UsageError
from rulebook._files.reads import note_read, noting_reads
from rulebook._inputs.decoding import decode, read_bytes
from rulebook._receipts.places import BUNDLED_NAME, Place, absolute, file_names, map_leaves, respelt
from rulebook._receipts.recording import FORMAT, digest, fingerprints, versions
from rulebook._render.document import Block, Heading, Paragraph, titled
from rulebook._render.report import Report
from rulebook._timeline.loading import BUNDLED
from rulebook._words import counted, first_few, one_line

# Runs a command again, by its name and arguments.
Repeat = Callable[[str, dict[str, Any]], Report]

_MAPPINGS = ("arguments", "versions", "rules", "inputs", "output", "results")
_TITLES = {"rules": "Rule files", "inputs": "Inputs", "output": "Output", "versions": "Versions", "results": "Results"}
_ABSENT = "absent"
_MOST_SHOWN = 200


@dataclass(frozen=True)
class Difference:
    # One of: rules, inputs, output, versions, results.
    kind: str
    name: str
    recorded: str
    now: str

    def __str__(self) -> str:
        if self.kind == "results" and _ABSENT in (self.recorded, self.now):
            return f"`{self.name}` has " + (f"lost {self.recorded}" if self.now == _ABSENT else f"gained {self.now}")
        if self.kind in ("versions", "results"):
            return f"`{self.name}` was {self.recorded}, and is now {self.now}."
        if _ABSENT in (self.recorded, self.now):
            return f"{self.name} is {'missing' if self.now == _ABSENT else 'new'}."
        return f"{self.name} has changed: its SHA-256 was {self.recorded[:12]}…, and is now {self.now[:12]}…."


@dataclass(frozen=True)
class Verification(Report):
    ok: bool
    command: str
    made: str
    files_checked: int
    results_agree: bool
    # Why the run could not be repeated, if it could not.
    error: str | None
    differences: tuple[Difference, ...]

    def _blocks(self) -> list[Block]:
        if self.ok:
            verdict = f"Verified: the results, the versions and all {self.files_checked:,} files are as recorded."
        elif self.error:
            verdict = f"Not verified: the run could not be repeated. {one_line(self.error)}"
        else:
            results = "The results are the same" if self.results_agree else "The results are not the same"
            verdict = f"Not verified: {counted(len(self.differences), 'difference')}. {results}."
        blocks: list[Block] = [Heading(f"Receipt for `{self.command}`, made {self.made}", 1), Paragraph(verdict)]
        for kind, title in _TITLES.items():
            items = [str(each) for each in self.differences if each.kind == kind]
            more = [f"… and {len(items) - _MOST_SHOWN:,} more, which --format json lists."]
            blocks += titled(title, items[:_MOST_SHOWN] + more if len(items) > _MOST_SHOWN else items)
        return blocks


def verify_receipt(path: Path, moved: Mapping[str, Path], repeat: Repeat) -> Verification:
    receipt, folder = _read_receipt(path), absolute(path.parent)
    places: dict[Path, Place] = {}

    def restored(value: Any) -> Any:
        if not _is_place(value):
            return value
        place = Place(**value)
        places[now := _find(place, folder, moved)] = place
        return Path(f"{now}#{place.sheet}") if place.sheet else now

    arguments = {name: map_leaves(value, restored, _is_place) for name, value in receipt["arguments"].items()}
    known = {name for place in places.values() for name in (place.path, place.typed, place.was)}
    for name in moved.keys() - known:
        listed = f"It has {first_few(place.path for place in places.values()) or 'none'}."
        raise UsageError(f"--moved: the receipt has no path {name}. {did_you_mean(name, known, listed)}")
    results, error = None, None
    with noting_reads() as reads:
        try:
            report = repeat(receipt["command"], arguments)
            results = respelt(report.to_dict(), {now: place.typed for now, place in places.items()})
        except RulebookError as failure:
            error = str(failure)
    roots = {now: place.path for now, place in places.items()}
    # A run that stopped early did not open every file, and those too are compared.
    files = {name: _where(name, roots, folder) for name in (*receipt["rules"], *receipt["inputs"])}
    files |= file_names((read for read in reads if read.is_file()), roots, folder)
    outputs = {name: folder / name for name in receipt["output"] if (folder / name).is_file()}
    note_read(*files.values(), *outputs.values())
    now: dict[str, Mapping[str, str | None]] = {**fingerprints(files), "versions": versions()}
    now["output"] = receipt["output"] | {name: digest(file) for name, file in outputs.items()}
    differences = [
        Difference(kind, name, receipt[kind].get(name) or _ABSENT, now[kind].get(name) or _ABSENT)
        for kind in now
        for name in {**receipt[kind], **now[kind]}
        if receipt[kind].get(name) != now[kind].get(name)
    ]
    changed = [] if results is None else list(_changes("", receipt["results"], json.loads(json.dumps(results))))
    agree = not (error or changed)
    ok, checked = agree and not differences, len(files) + len(outputs)
    return Verification(ok, receipt["command"], receipt["made"], checked, agree, error, (*differences, *changed))


def _read_receipt(path: Path) -> dict[str, Any]:
    refusal = InputError(f"{path} is not a receipt, or is damaged. Give a file that --receipt wrote.")
    try:
        receipt = json.loads(decode(read_bytes(path), str(path))[0])
    except (ValueError, RecursionError):
        raise refusal from None
    if not isinstance(receipt, dict) or "receipt_format" not in receipt:
        raise refusal
    if receipt["receipt_format"] != FORMAT:
        found = f"{path} is a receipt in format {receipt['receipt_format']}"
        raise InputError(f"{found}, and this release reads format {FORMAT}. Use the release that made it.")
    if not all(isinstance(receipt.get(key), dict) for key in _MAPPINGS):
        raise refusal
    texts = [
        receipt.get("command"),
        receipt.get("made"),
        *(v for key in _MAPPINGS[1:-1] for v in receipt[key].values()),
    ]
    if not all(isinstance(text, str) for text in texts):
        raise refusal
    return receipt


def _is_place(value: Any) -> bool:
    is_shaped = isinstance(value, dict) and value.keys() == {field.name for field in fields(Place)}
    return is_shaped and all(isinstance(value[key], str) for key in ("path", "typed", "was"))


def _find(place: Place, folder: Path, moved: Mapping[str, Path]) -> Path:
    """Where the user says; or else beside the receipt, as it was; or else where it was when the receipt was made."""
    if told := next((moved[name] for name in (place.path, place.typed, place.was) if name in moved), None):
        return absolute(told)
    beside = absolute(folder / place.path)
    return Path(place.was) if not beside.exists() and Path(place.was).exists() else beside


def _where(name: str, roots: Mapping[Path, str], folder: Path) -> Path:
    for root, start in sorted([(BUNDLED, BUNDLED_NAME), *roots.items()], key=lambda each: -len(Path(each[1]).parts)):
        if Path(name).is_relative_to(start):
            return root / Path(name).relative_to(start)
    return folder / name


def _changes(name: str, recorded: Any, now: Any) -> Iterator[Difference]:
    """Each leaf that differs, named by its path in the JSON. Items of a list go by their own names where they can."""
    if recorded == now:
        return
    if isinstance(recorded, dict) and isinstance(now, dict):
        for key in {**recorded, **now}:
            yield from _changes(f"{name}.{key}".lstrip("."), recorded.get(key, ...), now.get(key, ...))
    elif isinstance(recorded, list) and isinstance(now, list):
        before, after = _by_name(recorded), _by_name(now)
        if before is not None and after is not None and before != after:
            pairs = [(key, before.get(key, ...), after.get(key, ...)) for key in {**before, **after}]
        else:
            pairs = [(str(n), *pair) for n, pair in enumerate(zip_longest(recorded, now, fillvalue=...))]
        for key, old, new in pairs:
            yield from _changes(name if key in (old, new) else f"{name}[{key}]", old, new)
    else:
        yield Difference("results", name, _shown(recorded), _shown(now))


def _by_name(items: list[Any]) -> dict[str, Any] | None:
    names = [next(iter(item.values()), None) if isinstance(item, dict) else item for item in items]
    is_named = all(isinstance(name, str) for name in names) and len(set(names)) == len(names)
    return dict(zip(map(str, names), items, strict=True)) if is_named else None


def _shown(value: Any) -> str:
    if isinstance(value, str):
        return f'"{value}"' if " " in value else value
    return _ABSENT if value is ... else json.dumps(value)
