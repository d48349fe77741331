"""How a run differs from its receipt, and the report that says so."""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import zip_longest
from typing import Any

from rulebook._output.blocks import Block, Heading, Paragraph, titled
from rulebook._output.report import Report
from rulebook._words import counted, first_few, one_line

ABSENT = "absent"

_TITLES = {
    "receipt": "The receipt itself",
    "rules": "Rule files",
    "inputs": "Inputs",
    "output": "Output",
    "versions": "Versions",
    "results": "Results",
}
_MOST_SHOWN = 200


@dataclass(frozen=True)
class Difference:
    # One of: receipt, rules, inputs, output, versions, results.
    kind: str
    name: str
    recorded: str
    now: str

    @property
    def is_wording(self) -> bool:
        return self.kind == "results" and all(each == ABSENT or each[0] == '"' for each in (self.recorded, self.now))

    def __str__(self) -> str:
        if (self.kind, self.name) == ("receipt", "checksum"):
            return "It was edited after it was made: its checksum does not match."
        if self.kind == "receipt":
            return f"`{self.name}` reads {self.recorded}, and in the recorded results is {self.now}."
        if self.kind == "results" and ABSENT in (self.recorded, self.now):
            return f"`{self.name}` has " + (f"lost {self.recorded}" if self.now == ABSENT else f"gained {self.now}")
        if self.kind in ("versions", "results"):
            return f"`{self.name}` was {self.recorded}, and is now {self.now}."
        if ABSENT in (self.recorded, self.now):
            return f"{self.name} is {'missing' if self.now == ABSENT else 'new'}."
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
    # Whether any results that differ are only sentences.
    figures_agree: bool
    # Each file or folder that is not where the receipt puts it, and what was used in its place, if anything.
    not_in_place: dict[str, str | None]
    notes: tuple[str, ...]
    _is_incomplete: bool

    def _blocks(self) -> list[Block]:
        verdict = self._verdict()
        if self.not_in_place:
            verdict += f" Not found in place: {first_few(self.not_in_place)}."
        heading = Heading(f"Receipt for `{self.command}`, dated {self.made}", 1)
        blocks: list[Block] = [heading, Paragraph(verdict, is_lead=True)]
        elsewhere = [
            f"{name}: read from {used}." if used else f"{name}: not checked."
            for name, used in self.not_in_place.items()
        ]
        blocks += titled("Not found in place", elsewhere)
        for kind, title in _TITLES.items():
            items = [str(each) for each in self.differences if each.kind == kind]
            more = [f"… and {len(items) - _MOST_SHOWN:,} more, which --format json lists."]
            blocks += titled(title, items[:_MOST_SHOWN] + more if len(items) > _MOST_SHOWN else items)
        return [*blocks, *titled("Notes", self.notes)]

    def _verdict(self) -> str:
        files = f"the {counted(self.files_checked, 'file')} checked"
        if self.ok and self.differences:
            return f"Verified, with other versions of the software: the results and {files} are as recorded."
        if self.ok:
            return f"Verified: the results, the versions and {files} are as recorded."
        if self.error:
            return f"Not verified: the run could not be repeated. {one_line(self.error)}"
        if {each.kind for each in self.differences} == {"versions"} and not self._is_incomplete:
            return f"Repeated with other versions of the software: the results and {files} are as recorded."
        count = counted(len(self.differences), "difference") if self.differences else "its folder is incomplete"
        if self.figures_agree and not self.results_agree:
            return f"Not verified: {count}. The figures are the same, and some sentences are not."
        return f"Not verified: {count}. The results are {'the same' if self.results_agree else 'not the same'}."


def changes(kind: str, name: str, recorded: Any, now: Any, new_keys: bool = True) -> Iterator[Difference]:
    """Each leaf that differs, named by its path in the JSON. Items of a list go by their own names where they can.

    Without `new_keys`, a key that only `now` has is passed over, since a later release may say more.
    """
    if recorded == now:
        return
    if isinstance(recorded, dict) and isinstance(now, dict):
        for key in {**recorded, **now} if new_keys else recorded:
            yield from changes(kind, f"{name}.{key}".lstrip("."), recorded.get(key, ...), now.get(key, ...), new_keys)
    elif isinstance(recorded, list) and isinstance(now, list):
        before, after = _by_name(recorded), _by_name(now)
        if before is not None and after is not None and before != after:
            pairs = [(key, before.get(key, ...), after.get(key, ...)) for key in {**before, **after}]
        else:
            pairs = [(str(n), *pair) for n, pair in enumerate(zip_longest(recorded, now, fillvalue=...))]
        for key, old, new in pairs:
            yield from changes(kind, name if key in (old, new) else f"{name}[{key}]", old, new, new_keys)
    else:
        yield Difference(kind, name, _shown(recorded), _shown(now))


def _by_name(items: list[Any]) -> dict[str, Any] | None:
    names = [next(iter(item.values()), None) if isinstance(item, dict) else item for item in items]
    is_named = all(isinstance(name, str) for name in names) and len(set(names)) == len(names)
    return dict(zip(map(str, names), items, strict=True)) if is_named else None


def _shown(value: Any) -> str:
    if isinstance(value, str):
        return f'"{value}"' if " " in value or not value else value
    return ABSENT if value is ... else json.dumps(value)
