"""What a report on a period says about itself: the rules used, who failed, and every subject's notes, merged."""

import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Any

from interpreter.display import EXACT, to_cents
from interpreter.program import Program
from rulebook._engine.caveats import Assumption, about_the_rules
from rulebook._engine.lines import line_names
from rulebook._engine.period.notes import Note
from rulebook._engine.period.outcome import Outcome, from_parquet
from rulebook._engine.period.plan import Plan
from rulebook._engine.period.source import Source
from rulebook._engine.values import total
from rulebook._inputs.file_options import Reading
from rulebook._output.blocks import Block, titled
from rulebook._output.report import Report
from rulebook._questions._common.about import aloud, foot, head, sample_words, users_changes
from rulebook._questions._common.assumed import assumed_blocks
from rulebook._questions._common.day_report import profile_used
from rulebook._rules.amendment import Amendment
from rulebook._rules.edition import Edition
from rulebook._rules.in_words import in_words, title_of
from rulebook._rules.manifest import Manifest
from rulebook._rules.timeline import Timeline
from rulebook._words import by_cost, cost_of, counted, first_few, one_line, spelt_out, weighed

_MOST_WARNINGS = 40


@dataclass(frozen=True)
class Failure:
    member: str | None
    error: str


@dataclass(frozen=True)
class Given:
    """What a report says of an input that was not read through a replay's `Source`."""

    members: Mapping[str | None, Sequence[date]]
    warnings: list[str]
    reading: Reading
    files: Mapping[str, str]
    is_sample: bool


@dataclass(frozen=True, kw_only=True)
class PeriodReport(Report):
    """`ok` is false if a subject failed. `complete` is true if every total that is there is complete."""

    ok: bool
    start: date
    end: date
    known_at: date | None
    overlays: tuple[str, ...]
    settings: Mapping[str, str]
    complete: bool
    failed: tuple[Failure, ...]
    not_assessed: tuple[str, ...]
    go_live_windows: tuple[str, ...]
    warnings: tuple[str, ...]
    assumed: tuple[str, ...]
    defaulted: tuple[str, ...]
    firm: str | None = None
    profile: str | None = None
    _noun: str
    _timeline: Timeline
    _titles: Mapping[str, str]
    _assumptions: tuple[Assumption, ...]
    _stakes: Mapping[str, Decimal]
    _files: Mapping[str, str]
    _is_sample: bool
    # The warnings that cannot change the answer.
    _routine: frozenset[str]

    @property
    def _manifest(self) -> Manifest:
        return self._timeline.manifest

    def _aloud(self, texts: Iterable[str]) -> list[str]:
        sample = f"{self._timeline.folder / 'sample'}{os.sep}"
        texts = (text.replace(sample, "sample/") if self._is_sample else text for text in texts)
        found = [aloud(self._timeline, text, self._titles) for text in texts]
        untold = len(found) - _MOST_WARNINGS
        return [*found[:_MOST_WARNINGS], *([f"{untold:,} more: see --format json."] if untold > 0 else [])]

    def _opening(self, title: str, answer: str, rules: str) -> list[Block]:
        failures = [f"{f'{spelt_out(f.member)}: ' if f.member else ''}{one_line(f.error)}" for f in self.failed]
        doubts = {
            f"Failed, and left out of every figure: {counted(len(failures), self._noun)}": failures,
            "Not assessed, so left out of the total": self._aloud(self.not_assessed),
            "Go-live dates that we do not know (an overlay can pin one)": self.go_live_windows,
            "Warnings": self._aloud(each for each in self.warnings if each not in self._routine),
            "Your changes": users_changes(self.overlays, self.settings),
        }
        known = f" Only the changes known on {self.known_at}." if self.known_at else ""
        answer += sample_words(self._manifest, self._files) * self._is_sample
        return head(title, self.firm, answer, doubts, f"{rules}{known} {self._manifest.caveat}")

    def _closing(self) -> list[Block]:
        return [
            *titled("Notes on the input", self._aloud(each for each in self.warnings if each in self._routine)),
            *assumed_blocks(self._assumptions, self._stakes, " on an average day"),
            *foot(self._timeline, self.defaulted, self._files, profile_used(self.profile)),
        ]


def period_basis(
    plans: Sequence[Plan], source: Source | Given, sides: Mapping[str, Sequence[Outcome]], failed: Sequence[Failure]
) -> dict[str, Any]:
    """The fields of a PeriodReport, but for `complete`. `sides` has each plan's outcomes, under the words for it."""
    timeline, outcomes = plans[0].timeline, [each for side in sides.values() for each in side]
    noun, several = timeline.manifest.subject.capitalize(), len(source.members) > 1
    days = sorted({day for each in outcomes for day in source.members[each.member]})

    def merged(kind: str) -> list[str]:
        found = {label: list(_merged(side, kind, noun if several else "")) for label, side in sides.items()}
        shared = [text for text in next(iter(found.values())) if all(text in texts for texts in found.values())]
        return shared + [
            weighed(f"{label}: {text}", cost_of(text))
            for label, texts in found.items()
            for text in texts
            if text not in shared
        ]

    latest = [plan.side.day or days[-1] for plan in plans if days]
    warnings = [*(text for day in latest for text in about_the_rules(timeline, day)), *source.warnings]
    warnings += merged("warnings")
    assumed = sorted({name for each in outcomes for name in each.assumed})
    editions = [edition for plan in plans for edition in plan.editions]
    return {
        "ok": not failed,
        "start": plans[0].start,
        "end": plans[0].end,
        "known_at": timeline.known_at,
        "overlays": tuple(f"{each.id} ({each.path})" for each in timeline.overlays),
        "settings": {name: value for plan in plans for name, value in plan.shown_settings().items()},
        "failed": tuple(failed),
        "not_assessed": tuple(merged("lacks")),
        "go_live_windows": tuple(dict.fromkeys(text for plan in plans for text in _windows(plan, days))),
        "warnings": by_cost(warnings),
        "firm": source.reading.firm,
        "profile": source.reading.profile,
        "assumed": tuple(assumed),
        "defaulted": tuple(sorted({name for each in outcomes for name in each.defaulted})),
        "_noun": noun,
        "_timeline": timeline,
        "_titles": {name: title_of(timeline, rule) for edition in editions for name, rule in edition.rules.items()},
        "_assumptions": tuple(_assumption(timeline, editions, name) for name in assumed),
        "_stakes": {
            name: size
            for plan, side in zip(plans, sides.values(), strict=True)
            for name, size in _stakes(plan, side, {n for each in side for n in each.assumed}).items()
        },
        "_files": source.files,
        "_is_sample": source.is_sample,
        "_routine": frozenset(str(each) for each in warnings if cost_of(each) < 0),
    }


def _assumption(timeline: Timeline, editions: Sequence[Edition], name: str) -> Assumption:
    """With each value that we assumed in the period. One that a filing states is not among them."""
    having = [each for each in editions if name in each.rules]
    ours = [each for each in having if each.rules[name].status == "assumed"] or having
    rule = ours[-1].rules[name]

    def assumed_part(edition: Edition) -> str:
        own, text = edition.rules[name], in_words(timeline, edition, name).rstrip(".")
        if not own.unfitted or len(parts := text.split("; ")) != len(own.entries):
            return text
        return "; ".join(part for part, key in zip(parts, own.entries, strict=True) if own.status_of(key) == "assumed")

    values = dict.fromkeys(filter(None, (assumed_part(each) for each in ours if each.rules[name].is_parameter)))
    value = " or ".join(each if each.partition(" ")[0] != "The" else f"t{each[1:]}" for each in values)
    # A comma parts the entries of a table, which `brief` counts.
    value = value.replace(", ", " ").replace("; ", ", ").replace(" or ", ", or " if rule.entries else " or ")
    return Assumption(name, title_of(timeline, rule), value or None, (rule.unfitted or rule).basis or rule.text)


def _stakes(plan: Plan, outcomes: Sequence[Outcome], assumed: Iterable[str]) -> dict[str, Decimal]:
    """For each rule, the average daily size of the statement lines whose formulas lead to it."""
    lines: dict[str, set[str]] = {}
    for edition in plan.editions:
        for name in (name for name in line_names(plan.timeline.manifest, edition) if name in plan.figure_types):
            lines.setdefault(name, set()).update(_behind(edition.program, name))
    sizes, days = dict.fromkeys(lines, Decimal(0)), 0
    for frame in (from_parquet(each.figures) for each in outcomes):
        days += frame.height
        sizes = {name: EXACT.add(size, Decimal(frame[name].abs().sum())) for name, size in sizes.items()}
    behind = {name: total(sizes[line] for line in lines if name in lines[line]) for name in assumed if days}
    return {name: to_cents(EXACT.divide(size, days)) for name, size in behind.items()}


def _behind(program: Program, name: str) -> set[str]:
    """Its ancestors in `program.graph`, and itself. This spares a replay the import of networkx."""
    found, queue = {name}, [name]
    while queue:
        user = queue.pop()
        queue += (
            more := [each for each in program.uses.get(user, set()) - found if (user, each) not in program.circles]
        )
        found.update(more)
    return found


def _merged(outcomes: Iterable[Outcome], kind: str, noun: str) -> Iterator[str]:
    """One sentence for each note, however many subjects and days have it."""
    by_text: dict[str, dict[str, Note]] = {}
    for outcome in outcomes:
        for note in getattr(outcome, kind):
            by_text.setdefault(note.text, {})[spelt_out(str(outcome.member))] = note
    for text, notes in by_text.items():
        details = [first_few(notes, 3)] if noun else []
        if days := sum(note.days for note in notes.values()):
            first, last = min(n.first for n in notes.values()), max(n.last for n in notes.values())
            unit = f"{noun}-day" if len(notes) > 1 else "day"
            details.append(f"{counted(days, unit)}, {first if first == last else f'{first} to {last}'}")
        example = next((f" For example: {note.example}." for note in notes.values() if note.example), "")
        sentence = f"{text.rstrip('.')} ({'; '.join(details)}).{example}" if details else text + example
        yield weighed(sentence, max(note.cost for note in notes.values()))


def _windows(plan: Plan, days: Sequence[date]) -> Iterator[str]:
    touched: dict[Amendment, list[date]] = {}
    for day in days:
        for doubt in plan.side.in_doubt(day):
            touched.setdefault(doubt, []).append(day)
    for doubt in (each for each in plan.side.changes if each in touched):
        span = f"{counted(len(touched[doubt]), 'day')} from {touched[doubt][0]} to {touched[doubt][-1]}"
        yield f"{doubt.id}: we take {doubt.effective}, which is in doubt on {span}."
