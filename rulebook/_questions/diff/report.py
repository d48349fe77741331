"""`diff`: what changed."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import groupby

from interpreter.algebra.phrases import listed
from rulebook._output.blocks import Block, Branch, Either, Figure, Heading, Paragraph, Table, TableRow, Tree, titled
from rulebook._output.report import Report
from rulebook._questions._common.about import colophon
from rulebook._questions._common.citing import documents
from rulebook._questions.diff.branches import DIRECTION_WORDS, is_abridged, rule_branch, worked
from rulebook._questions.diff.changes import KINDS, Change, WorkedExample
from rulebook._questions.diff.examples import SampleEffect
from rulebook._rules.amendment import Provision
from rulebook._rules.manifest import Manifest, Words
from rulebook._words import counted

__all__ = ["Diff", "by_kind", "by_rule", "rule_branch"]

_HEADINGS = {"Added": "New", "Formula": "Calculations", "Value": "Values", "Bound": "Limits"}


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
    # The statement lines that the changes can move, by name, with their titles. The total comes last.
    lines_reached: dict[str, str] = field(default_factory=dict)
    sample: SampleEffect | None = None
    # Which way all the changes together can move the total, on the same inputs.
    direction: str = "unknown"
    # For `either`: a rise, and then a fall.
    witnesses: tuple[WorkedExample, ...] = ()
    # Each filing on either side that is not in force, or not known to be.
    warnings: tuple[str, ...] = ()
    _formulas: bool = False
    _heading: str = ""
    _dating: str = ""
    _words: Words = field(default_factory=Words)
    # Of the rules that the provisions name.
    _titles: dict[str, str] = field(default_factory=dict)
    _manifest: Manifest | None = None

    def _blocks(self) -> list[Block]:
        return [Either(self._layout(self._full, is_text=True), self._layout(True, is_text=False))]

    def _layout(self, full: bool, is_text: bool) -> list[Block]:
        working = self._working()
        terms = [change for change in self.changes if change not in working]
        blocks: list[Block] = [
            Heading(self._heading or self.title, 1),
            *(Paragraph(each, is_lead=True) for each in self.warnings),
        ]
        blocks += map(Paragraph, self._summary(terms, is_text))
        for heading, changes in self._sections(terms):
            blocks += [Heading(heading), *([Tree(self._branches(changes, full))] if changes else [])]
        if working:
            steps = self._branches(working, full)
            count = f"{counted(len(steps), 'step')} of the calculation that the {self._words.document} does not name"
            folded = Tree([Branch(count, children=steps, is_folded=True)])
            names = Paragraph(f"{count}: {'; '.join(each.label for each in steps)}.")
            blocks += [Heading("Our own working"), folded if full else names]
        versions = (change.version for change in (self.changes if full else terms))
        cited = (source for each in versions if each for source in each.sources)
        blocks += [*self._sample_blocks(), *titled("Notes", self.notes), *documents(cited)]
        if is_text and self.changes and not (full or self._formulas):
            more = "all wording and our own working" if working or any(map(is_abridged, terms)) else "links"
            blocks.append(Paragraph(f"--full adds {more}. --formulas adds formulas and the names of rules."))
        return [*blocks, *colophon(self._manifest)]

    def _summary(self, terms: Sequence[Change], is_text: bool) -> Iterator[str]:
        if not self.changes:
            yield f"{self._dating}No rule differs{', but see the notes' if self.notes else ''}."
            return
        verbs = {"added": "new", "repealed": "repealed", "renamed": "renamed", "wording": "reworded"}
        counts = Counter(verbs.get(own[0].kind, "changed") for own in by_rule(terms))
        tally = listed([f"{counts[verb]} {verb}" for verb in ("changed", *verbs.values()) if counts[verb]])
        key = " In formulas: [-removed-] {+added+}." * (is_text and self._formulas)
        yield f"{self._dating}Rules: {tally}.{key}"
        authority = self._words.authority
        yield (
            f"The words below are ours, and are not quoted from {authority}. Whatever is marked assumed is our own "
            "placeholder or reading."
        )
        if self.lines_reached:
            yield f"Statement lines that this can move: {'; '.join(self.lines_reached.values())}."
        yield self._direction_words()

    def _direction_words(self) -> str:
        total = f"the {self._words.total}"
        if self.direction == "unknown":
            return f"We have not shown which way this can move {total}. It may be able to go either way."
        if self.direction == "either":
            return " ".join([f"This can raise {total} or lower it.", *map(worked, self.witnesses)])
        return (
            f"This {DIRECTION_WORDS[self.direction].format(total)}. That is proved for any inputs on which both "
            "versions give a figure, if you change nothing with --set. Figures that are no part of it may move "
            "otherwise."
        )

    def _working(self) -> list[Change]:
        """What to fold away. It stays in view where it is all that a provision, or the whole diff, has to show."""
        own = {c.name for c in self.changes} - {c.name for c in self.changes if not c.is_working}
        changed = {change.name for change in self.changes}
        groups: list[set[str]] = [{*each.rules} for each in self.provisions]
        for names in [*groups, {change.name for change in self.changes if change.kind != "wording"}]:
            if names & changed <= own:
                own -= names
        return [] if self._formulas or own == changed else [c for c in self.changes if c.name in own]

    def _branches(self, changes: Sequence[Change], full: bool) -> list[Branch]:
        name_filings = len(self.filings) != 1
        return [rule_branch(own, full, name_filings, formulas=self._formulas) for own in by_rule(changes)]

    def _sections(self, left: Sequence[Change]) -> Iterator[tuple[str, Sequence[Change]]]:
        for number, provision in enumerate(self.provisions, 1):
            own = [change for name in provision.rules for change in left if change.name == name]
            left = [change for change in left if change.name not in provision.rules]
            others = "; ".join(self._titles.get(name, name) for name in provision.rules)
            yield f"{number}. {provision.text}" + (f" See: {others}." if others and not own else ""), own
        if not self.provisions:
            yield from ((_HEADINGS.get(kind, kind), own) for kind, own in by_kind(left))
        elif left:
            yield "Other terms and readings", left

    def _sample_blocks(self) -> list[Block]:
        if not self.sample:
            return []

        def cell(amount: Decimal | None) -> Figure | str:
            return "none" if amount is None else Figure(amount)

        rows = [
            TableRow(
                (e.title, cell(e.before), cell(e.after), Figure((e.after or Decimal(0)) - (e.before or 0), "change")),
                is_total=e is self.sample.lines[-1] and len(self.sample.lines) > 1,
            )
            for e in self.sample.lines
        ]
        moves = any(each.before != each.after for each in self.sample.lines)
        about = (
            f"The sample is made up, and its figures rest on any assumed values. This is its statement of "
            f"{self.sample.as_of}, with only the lines that move. Here and in each example, all the changes apply "
            f"together. {self._words.impact_note}"
            if moves
            else f"The sample is made up. No line of its statement of {self.sample.as_of} moves."
        )
        table = [Table(("Line", "Before, $", "After, $", "Change, $"), rows)] if moves else []
        return [Heading("The sample, under both versions"), *table, Paragraph(about.strip())]


def by_kind(changes: Sequence[Change]) -> Iterator[tuple[str, Sequence[Change]]]:
    """A rule's changes stay together, under the weightiest of their kinds."""
    leading = {change.name: change.kind for change in reversed(changes)}
    for kind in KINDS:
        if own := [change for change in changes if leading[change.name] == kind]:
            yield kind.capitalize(), own


def by_rule(changes: Sequence[Change]) -> list[list[Change]]:
    return [list(own) for _, own in groupby(changes, lambda change: change.name)]
