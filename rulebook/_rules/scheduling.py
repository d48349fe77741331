"""Which changes apply, and from when, once delays, pins, states and what was known on a day are taken into account."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from datetime import date
from itertools import pairwise

from interpreter import frozen
from interpreter.problems import LanguageError, Problem, did_you_mean
from rulebook._rules.amendment import Amendment, Timing, read_timing
from rulebook._rules.files.fields import listed, mapping
from rulebook._rules.files.yaml_tree import Map, Text, problem
from rulebook._words import one_line

# The baseline comes first.
_ById = dict[str, Amendment]


@frozen
class View:
    known_at: date | None = None
    include_filed: bool = False
    # The filings that apply although they are not in force.
    asked: Collection[str] = ()

    def sees(self, first: Amendment) -> bool:
        """A filing's phases and sunset are known as soon as its first change is."""
        if not self.known_at or first.is_overlay:
            return True
        is_filed = first.filed is not None and first.filed <= self.known_at
        return first.known_from <= self.known_at or (is_filed and (self.include_filed or bool(first.state)))

    def as_known(self, change: Amendment) -> Amendment:
        if self.known_at and change.withdrawn and self.known_at < change.withdrawn and not change.is_overlay:
            was_approved = change.approved and change.approved <= self.known_at
            return replace(change, state="" if was_approved else "proposed", withdrawn=None)
        return change

    def applies(self, change: Amendment) -> bool:
        is_wanted = (change.is_overlay and change.state != "cancelled") or change.filing in self.asked
        return not change.state or is_wanted or (self.include_filed and change.state == "proposed")

    def with_foundations(self, written: Sequence[Amendment]) -> "View":
        """To ask for a filing that is not in force is to ask for those that it builds on."""
        known = {each.id: self.as_known(each) for each in written}
        asked = (each for each in known.values() if (each.state or each.is_overlay) and self.applies(each))
        names = (name for each in asked if self.sees(each) for name in listed(each.tree, "builds_on") if name in known)
        more = sorted({known[name].filing for name in names if not self.applies(known[name])})
        return replace(self, asked=(*self.asked, *more)).with_foundations(written) if more else self


def schedule(written: Sequence[Amendment], view: View, problems: list[Problem]) -> tuple[Amendment, ...]:
    """The changes that the view sees, in order, whether they apply or not. The baseline is first in both."""
    changes = {each.id: view.as_known(each) for each in written}
    filings = sorted((each for each in written if not each.is_overlay), key=lambda each: (each.known_from, each.rank))
    movers = [each for each in (*filings, *(each for each in written if each.is_overlay)) if view.sees(each)]
    # Cancellations go first, and the latest of them first: a filing that is cancelled moves nothing.
    for act, mover in (*((_cancelled, each) for each in reversed(movers)), *((_moved, each) for each in movers)):
        if view.applies(changes[mover.id]):
            try:
                changes = act(changes, mover)
            except LanguageError as error:
                problems.extend(error.problems)
    for change in filter(view.applies, (changes[each.id] for each in movers)):
        problems += _unfounded(changes, change, view)
    # With no approval date, a filing is known from the day that it was to go live. A delay leaves that day alone.
    firsts = {a.id: a if changes[a.id].delayed_by else changes[a.id] for a in written}
    baseline, *seen = (each for each in changes.values() if view.sees(firsts[each.filing]))
    on_top = [each for each in seen if each.is_overlay]
    return (baseline, *sorted((each for each in seen if not each.is_overlay), key=lambda each: each.rank), *on_top)


def _named(changes: _ById, name: Text, mover: Amendment) -> Amendment:
    others = [each.id for each in list(changes.values())[1:] if each.filing != mover.filing]
    if name not in others:
        hint = did_you_mean(name, others, "`rulebook timeline` lists them.")
        raise LanguageError(problem(name, f"There is no {'other ' * (name in changes)}filing {name}.", hint))
    return changes[name]


def _unfounded(changes: _ById, change: Amendment, view: View) -> Iterator[Problem]:
    for name in listed(change.tree, "builds_on"):
        try:
            if not view.applies(base := _named(changes, name, change)):
                hint = f"Give {change.id} a `state` too, or correct {base.path.name}, or remove this."
                yield problem(name, f"{change.id} applies, and builds on {name}. {base.standing}", hint)
        except LanguageError as error:
            yield from error.problems


def _cancelled(changes: _ById, mover: Amendment) -> _ById:
    ids = {_named(changes, name, mover).id for name in mover.cancels}
    ended = (each for each in changes.values() if each.id in ids or each.filing in ids)
    return changes | {each.id: replace(each, state="cancelled", cancelled_by=mover.id) for each in ended}


def _moved(before: _ById, mover: Amendment) -> _ById:
    changes = dict(before)
    moves = [*mover.delays.items(), *_pins(mover)]
    for name, timing in moves:
        old = _named(changes, name, mover)
        if old.approved and timing["effective"] < old.approved:
            hint = f"Give {old.approved} or a later date."
            at = mover.changes("go_live").get(name, name)
            raise LanguageError(problem(at, f"{name} cannot have gone live before it was approved.", hint))
        new = replace(old, **timing)
        if name in mover.delays:
            note = f"Moved from {old.effective} by {mover.id}. {new.date_note}".strip()
            new = replace(new, date_note=note, delayed_by=mover.id, delayed_from=old.effective)
        changes[name] = new
    for name, _ in moves:
        parts = (each for each in changes.values() if each.filing == changes[name].filing and not each.cancelled_by)
        for early, late in pairwise(parts):
            if late.effective <= early.effective:
                message = f"This leaves {late.id} on {late.effective}, and {early.id} on {early.effective}."
                hint = f"Keep them in order: give {early.id if name == late.id else late.id} a new date here too."
                raise LanguageError(problem(name, message, hint))
    return changes


def _pins(overlay: Amendment) -> Iterator[tuple[Text, Timing]]:
    for name, given in mapping(overlay.tree, "go_live").items():
        timing = read_timing(given, 0)
        if isinstance(given, Map):
            # A fitted date is no known date: it keeps its basis, and whatever doubt the statements leave.
            timing["date_note"] = one_line(given.text("basis")) or f"Fitted in {overlay.path.name}."
        else:
            timing["date_status"], timing["date_note"] = "pinned", f"Pinned by {overlay.path.name}."
        yield name, timing
