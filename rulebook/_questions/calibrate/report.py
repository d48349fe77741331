"""The result of `calibrate`, and its layout."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from pathlib import Path

import yaml

from rulebook._output.blocks import (
    Block,
    Code,
    Either,
    Figure,
    Heading,
    Paragraph,
    Table,
    TableRow,
    Trend,
    headed,
    titled,
)
from rulebook._output.report import Attachment, Report
from rulebook._questions._common.about import aloud, foot, head, users_changes
from rulebook._questions._common.day_report import profile_used
from rulebook._questions.calibrate.findings import (
    DIFFERS,
    FITS,
    NO_FIT,
    NOT_ASSESSED,
    TOO_FEW,
    FittedDate,
    FittedValue,
    HeldBackDay,
    LineFit,
)
from rulebook._questions.calibrate.learning import CONFIDENCE, FITTED, TOGETHER, UNTOUCHED
from rulebook._questions.calibrate.line import percent
from rulebook._questions.calibrate.unknowns import Unknown
from rulebook._rules.in_words import speller
from rulebook._rules.timeline import Timeline
from rulebook._words import counted, first_few, shell_word

_MOST_DAYS = 12
_UNSETTLED = {NO_FIT: "their line gave no fit", UNTOUCHED: "the statements do not settle them"}


@dataclass(frozen=True, kw_only=True)
class Calibration(Report):
    """`ok` is false if a line does not fit, the total misses the days held back, or the statements are too few."""

    ok: bool
    verdict: str
    member: str | None
    start: date
    end: date
    # How many statements were used, the days held back among them.
    statements: int
    tolerance: str
    # Of the total on the days held back: the sum of the misses, as a share of the sum of their figures.
    error_before: Decimal | None = None
    error_after: Decimal | None = None
    held_back: tuple[HeldBackDay, ...] = ()
    lines: tuple[LineFit, ...] = ()
    values: tuple[FittedValue, ...] = ()
    go_live: tuple[FittedDate, ...] = ()
    # The overlay's text, or None if there is nothing to save; and the file that it was written to.
    overlay: str | None = None
    saved: str | None = None
    overlays: tuple[str, ...]
    settings: Mapping[str, str]
    warnings: tuple[str, ...]
    firm: str | None
    files: Mapping[str, str]
    profile: str | None
    _timeline: Timeline
    _titles: Mapping[str, str]
    # One for each of `values`.
    _unknowns: tuple[Unknown, ...] = ()
    # The user's tables of earlier days that the statements carried on.
    _fed: tuple[str, ...] = ()

    def _for_a_receipt(self) -> tuple[Report, list[Path]]:
        return replace(self, saved=None), [Path(self.saved)] if self.saved else []

    def _attachments(self) -> list[Attachment]:
        """Named for its id, so that it cannot replace an overlay that it was fitted under."""
        if not self.overlay:
            return []
        return [
            Attachment(f"{yaml.safe_load(self.overlay)['filing']}.yaml", self.overlay.encode(), "Overlay", "overlay")
        ]

    def _aloud(self, texts: Iterable[str]) -> list[str]:
        return [aloud(self._timeline, text, self._titles) for text in texts]

    def _blocks(self) -> list[Block]:
        def reasons(*results: str) -> list[str]:
            return self._aloud(f"{each.title}: {each.reason}" for each in self.lines if each.result in results)

        doubts = {
            "No fit, so none of its values is saved": reasons(DIFFERS, TOO_FEW),
            "Not assessed": reasons(NOT_ASSESSED),
            "Warnings": self._aloud(self.warnings),
            "Your changes": users_changes(self.overlays, self.settings),
        }
        authority = self._timeline.manifest.words.authority
        facts = (
            f"{counted(self.statements, 'statement')} from {self.start} to {self.end}. A fitted value is the one that "
            f"makes our formula give their figures. It is not published, and need not be what {authority} uses. "
            f"A range is meant to hold the true value {CONFIDENCE:.0%} of the time if our formula is theirs."
        )
        title = f"Calibration{f' of {self.member}' if self.member else ''}"
        return [
            *head(title, self.firm, self.verdict, doubts, facts),
            *self._values(),
            *titled("Go-live dates", [each.sentence for each in self.go_live]),
            *self._lines(),
            *self._missed("Odd days, which do not count in the fit", FITS),
            *self._missed("Days that the best values miss", DIFFERS),
            *self._held_back(),
            *self._overlay(),
            *foot(self._timeline, (), self.files, profile_used(self.profile)),
        ]

    def _values(self) -> list[Block]:
        rows, notes, groups, unsettled = [], [], dict[frozenset[str], list[Unknown]](), dict[str, list[Unknown]]()
        for unknown, each in zip(self._unknowns, self.values, strict=True):
            twice = sum(other.name == each.name for other in self.values) > 1
            title, ends = each.title + f" (under {each.filing})" * twice, (each.low, each.high)
            if each.value is not None:
                low, high = ("" if end is None else unknown.shown(end) for end in ends)
                rows.append(TableRow((title, *map(unknown.shown, (each.before, each.value)), low, high, each.result)))
            if each.result == TOGETHER:
                groups.setdefault(frozenset((each.name, *each.together_with)), []).append(unknown)
            elif each.value is None and ends == (None, None):
                unsettled.setdefault(_UNSETTLED.get(each.result, _UNSETTLED[UNTOUCHED]), []).append(unknown)
            elif each.result != FITTED or each.value is None or unknown.is_implausible(each.value):
                notes.append(f"{title}: {each.sentence}")
        notes += [f"These cannot be told apart: {self._named(group)}." for group in groups.values()]
        notes += [
            "Of values that cannot be told apart, only the combined effect was learnt. Any that are saved give that "
            "effect, and mean nothing one by one."
        ] * bool(groups)
        notes += [f"Left alone, since {why}: {self._named(group)}." for why, group in unsettled.items()]
        table = Table(("Value", "Before", "Fitted", "At least", "At most", "Result"), rows, right=(1, 2, 3, 4))
        return [*headed("Values", table, rows), *titled("What was not learnt", self._aloud(notes))]

    def _named(self, unknowns: Iterable[Unknown]) -> str:
        entries: dict[str, list[str]] = {}
        for address in (each.address for each in unknowns):
            entries.setdefault(self._titles[address.name], []).extend(map(speller(self._timeline), address.keys))
        return "; ".join(title + f" ({', '.join(keys)})" * bool(keys) for title, keys in entries.items())

    def _lines(self) -> list[Block]:
        rows = [
            TableRow(
                (
                    each.title,
                    f"{each.days:,}",
                    *("" if e is None else percent(e) for e in (each.error, each.error_before, each.error_after)),
                    each.result,
                )
            )
            for each in self.lines
        ]
        headings = ("Line", "Days", "Error, fitted days", "Held back, before", "Held back, after", "Result")
        method = (
            "Each line is worked out from the statements' own figures for its parts and for earlier days, so an error "
            f"counts only in the line where it starts. A line fits if its typical error is within {self.tolerance}."
        )
        return [Heading("Lines"), Table(headings, rows, right=(1, 2, 3, 4)), Paragraph(method)] if rows else []

    def _missed(self, title: str, result: str) -> list[Block]:
        lines = [line for line in self.lines if line.result == result and line.missed]
        rows = [
            TableRow(
                (str(each.date), line.title + each.line[len(line.name) :], Figure(each.theirs), _figure(each.ours))
            )
            for line in lines
            for each in line.missed
        ]
        full = headed(title, Table(("Date", "Line", "Theirs ($)", "Ours ($)"), rows, in_view=_MOST_DAYS), rows)
        brief = [f"{line.title}: {first_few((str(e.date) for e in line.missed), _MOST_DAYS)}." for line in lines]
        return full if len(rows) <= _MOST_DAYS else [Either(titled(title, brief), full)]

    def _held_back(self) -> list[Block]:
        days = self.held_back
        if not days:
            return []
        series = [(name.capitalize(), [getattr(each, name) for each in days]) for name in ("theirs", "before", "after")]
        rows = [TableRow((str(e.date), Figure(e.theirs), _figure(e.before), _figure(e.after))) for e in days]
        return [
            Heading("The total on the days held back"),
            Paragraph("These days were kept out of the fit, to test it. They show our total before and after fitting."),
            Table(("Date", "Theirs ($)", "Before ($)", "After ($)"), rows, in_view=_MOST_DAYS),
            Trend("The total on the days held back", [e.date for e in days], series),
        ]

    def _overlay(self) -> list[Block]:
        if not self.overlay:
            return [Paragraph("There is nothing to save.")]
        use = (
            f"Saved as {self.saved}. To use it, add --overlay {shell_word(self.saved)} to any command."
            if self.saved
            else "Nothing was written. --save FILE writes the overlay, and --overlay FILE then uses it."
        )
        if self._fed:
            use += (
                f" Here the statements stood in for your {first_few(self._fed)} from {self.start} on. Other commands "
                "read only your own rows, so add the figures of those days to them."
            )
        return [Heading("The overlay"), Paragraph(use), Either([], [Code(self.overlay)])]


def _figure(amount: Decimal | None) -> Figure | str:
    return "no figure" if amount is None else Figure(amount)
