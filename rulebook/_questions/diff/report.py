"""`diff`: what changed."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby

from rulebook._output.blocks import Block, Branch, Detail, Either, Heading, Paragraph, Tree, titled
from rulebook._output.report import Report
from rulebook._questions.diff.changes import KINDS, Change, Edit
from rulebook._questions.diff.judging import Disagreement
from rulebook._rules.amendment import Provision
from rulebook._words import first_few

_VERDICTS = {
    "same": "equivalent, proved",
    "different": "different",
    "undecided": "undecided: neither proved the same nor shown to differ",
}


@dataclass(frozen=True)
class Diff(Report):
    from_: str
    to: str
    title: str
    filings: tuple[str, ...]
    # For one filing: what it says it does, with the rules that encode each point.
    provisions: tuple[Provision, ...]
    changes: tuple[Change, ...]
    notes: tuple[str, ...]
    _full: bool = False

    def _blocks(self) -> list[Block]:
        return [Either(self._layout(self._full, " [-Removed-] {+added+}."), self._layout(True, ""))]

    def _layout(self, full: bool, key: str) -> list[Block]:
        counts = Counter(change.kind for change in self.changes)
        tally = ", ".join(f"{counts[kind]} {kind}" for kind in KINDS if counts[kind])
        abridged = " --full shows all wording." if not full and any(map(_abridged, self.changes)) else ""
        unless = ", but see the notes" if self.notes else ""
        summary = f"Changes: {tally}.{key}{abridged}" if tally else f"No rule differs{unless}."
        blocks: list[Block] = [Heading(self.title, 1), Paragraph(summary)]
        for heading, changes in self._sections():
            rules = [rule_branch(own, full, len(self.filings) != 1) for own in by_rule(changes)]
            blocks += [Heading(heading), *([Tree(rules)] if rules else [])]
        return [*blocks, *titled("Notes", self.notes)]

    def _sections(self) -> Iterator[tuple[str, Sequence[Change]]]:
        left = list(self.changes)
        for number, provision in enumerate(self.provisions, 1):
            own = [change for name in provision.rules for change in left if change.name == name]
            left = [change for change in left if change.name not in provision.rules]
            yield f"{number}. {provision.text}" + ("" if own else f" See {', '.join(provision.rules)}."), own
        if self.provisions:
            yield from [("Supporting changes", left)] if left else []
            return
        yield from by_kind(left)


def by_kind(changes: Sequence[Change]) -> Iterator[tuple[str, Sequence[Change]]]:
    """A rule's changes stay together, under the weightiest of their kinds."""
    leading = {change.name: change.kind for change in reversed(changes)}
    for kind in KINDS:
        if own := [change for change in changes if leading[change.name] == kind]:
            yield kind.capitalize(), own


def by_rule(changes: Sequence[Change]) -> list[list[Change]]:
    return [list(own) for _, own in groupby(changes, lambda change: change.name)]


def _abridged(change: Change) -> bool:
    return any(_is_prose(edit) for edit in change.edits)


def _is_prose(edit: Edit) -> bool:
    return edit.label in ("text", "basis", "warnings", "refusals")


def rule_branch(changes: list[Change], full: bool, name_filings: bool, with_reach: bool = True) -> Branch:
    """All the changes to one rule. In short form, its prose shows only if nothing else about it changed."""
    only_prose = all(_is_prose(edit) for change in changes for edit in change.edits)
    details = [detail for change in changes for detail in _details(change, full or only_prose)]
    substance = next((c for c in changes if c.kind not in ("wording", "bound") and c.verdict != "same"), None)
    if with_reach and substance and substance.reaches:
        reached = substance.reaches_public or substance.reaches
        details.append(Detail("reaches", first_few(reached, 8 if full else 4)))
    filings = dict.fromkeys(filing for change in changes for filing in change.filings) if name_filings else ()
    kinds = ", ".join(dict.fromkeys(change.kind for change in changes))
    return Branch(
        changes[0].name,
        aside="; ".join(filter(None, (kinds, ", ".join(filings)))),
        details=details,
        rule=changes[0].name,
    )


def _details(change: Change, with_prose: bool) -> Iterator[Detail]:
    if change.from_:
        yield Detail(change.kind, f"from {change.from_}" + (f" to {change.until}" if change.until else " on"))
    for edit in change.edits:
        if with_prose or not _is_prose(edit):
            is_whole = change.kind in ("added", "repealed")
            content = edit.before + edit.after if is_whole else edit.redline
            yield Detail(edit.label or ("" if is_whole else change.kind), content, is_code=edit.label in ("", "bound"))
    # That two constants or two bounds differ is plain from the redline.
    if change.verdict and (change.kind == "formula" or change.verdict == "same"):
        words = _VERDICTS[change.verdict]
        if change.example:
            yield Detail(words, _example(change.example) + (f" ({change.caveat})" if change.caveat else ""))
        elif change.caveat:
            yield Detail("", f"{words}, {change.caveat}" if change.verdict == "same" else f"undecided: {change.caveat}")
        else:
            yield Detail("", words)


def _example(example: Disagreement) -> str:
    def clause(word: str, names: Sequence[str]) -> str:
        rows: dict[str, list[str]] = {}
        for name in names:
            row, bracket, rest = name.partition("].")
            rows.setdefault(f"{row}]" if bracket else "", []).append(f"{rest or name} = {example.values[name]}")
        parts = (f"{row} has " * bool(row) + ", ".join(values) for row, values in rows.items())
        return f" {word} " + "; ".join(parts) if names else ""

    inputs = [name for name in example.values if name not in (*example.supposed, *example.worked_out)]
    given = clause("when", inputs) + clause("supposing", example.supposed)
    return f"{example.before} becomes {example.after}{given}"
