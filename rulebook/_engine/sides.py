"""The two sets of rules that `impact` prices, whether for one day or for a period."""

from dataclasses import dataclass
from datetime import date

from rulebook._engine.values import DateLike, to_day
from rulebook._errors import UsageError
from rulebook._rules.amendment import Amendment
from rulebook._rules.steps import around, left_out
from rulebook._rules.timeline import Applied, Timeline


@dataclass(frozen=True)
class Side:
    """`changes` are those that may apply, each from its own date. With no `day`, each day has its own rules."""

    changes: Applied
    day: date | None
    # To follow "the rules", where the date alone would not say which.
    label: str = ""
    # Whether the side is defined by a filing, so that no doubt about a go-live date touches it.
    is_of_filing: bool = False
    # What the filing does that the two sides leave out.
    notes: tuple[str, ...] = ()

    def applied_on(self, day: date) -> Applied:
        return tuple(each for each in self.changes if each.effective <= (self.day or day))

    def in_doubt(self, day: date) -> Applied:
        """The changes whose go-live window holds the day."""
        dated = () if self.is_of_filing else self.changes[1:]
        return tuple(each for each in dated if each.is_in_doubt_on(self.day or day))


def choose_sides(
    timeline: Timeline, own_day: DateLike | None, from_: DateLike | None, to: DateLike | None, filing: str | None
) -> tuple[Side, Side]:
    """Around `filing`; or on two dates, of which either may be left to `own_day`; or without and with the overlays."""
    if filing is not None:
        if from_ or to or own_day:
            raise UsageError("--filing takes the place of --from, --to and --rules-as-of. Give one or the other.")
        return _around(timeline, timeline.filing(filing))
    given = {"--from": from_, "--to": to, "--rules-as-of": own_day}
    first, second, own = (to_day(day, flag) if day else None for flag, day in given.items())
    if first or second:
        return Side(timeline.amendments, first or own), Side(timeline.amendments, second or own)
    if not timeline.overlays:
        raise UsageError(
            "Say what to price: --from and --to, --filing or --overlay. For one day, --sweep and --assumptions do too."
        )
    # An overlay may have moved a filing across a day, and that is part of its price.
    return Side(timeline.before(timeline.overlays[0]), own), Side(timeline.amendments, own, "with the overlay")


def _around(timeline: Timeline, change: Amendment) -> tuple[Side, Side]:
    day = timeline.day_of(change)
    if change.only_moves_others:
        # It changes no rule, so its price is in which rules each day has.
        without = timeline.seen(timeline.view, [each.id for each in timeline.parts_of(change)]).amendments
        return Side(without, None, f"without {change.id}"), Side(timeline.amendments, None, f"with {change.id}")
    if change.is_overlay:
        later = timeline.overlays[timeline.overlays.index(change) + 1 :]
        before, after = timeline.before(change), timeline.before(later[0]) if later else timeline.amendments
    else:
        # A firm's calibration holds on both sides of a filing.
        timeline.require_overlays_apply(day)
        before, after = (each + timeline.overlays for each in around(timeline, change))
    notes = left_out(timeline, change)
    return Side(before, day, f"before {change.id}", True), Side(after, day, f"after {change.id}", True, notes)
