"""What a calibration found about each line, value and go-live date. An error is a share of their figure."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

FITS, DIFFERS, TOO_FEW, NOT_ASSESSED, SUPPLIED = "fits", "does not fit", "too few days", "not assessed", "supplied"
# Of a value whose line is any but the first of those.
NO_FIT = "no fit"


@dataclass(frozen=True)
class MissedDay:
    date: date
    line: str
    theirs: Decimal
    ours: Decimal | None


@dataclass(frozen=True)
class LineFit:
    name: str
    title: str
    # One of: fits, does not fit, too few days, not assessed, supplied.
    result: str
    reason: str
    days: int
    # On the days fitted, without the odd ones.
    error: Decimal | None = None
    # On the days held back, with their figures beneath the line.
    error_before: Decimal | None = None
    error_after: Decimal | None = None
    # If it fits, its odd days. If not, the days on which the best values miss.
    missed: tuple[MissedDay, ...] = ()


@dataclass(frozen=True)
class FittedValue:
    name: str
    title: str
    # The filing whose version of the rule this is, and the line that it was fitted to.
    filing: str
    line: str
    # One of: fitted, only together, too few days, bounded, not learnt, no fit.
    result: str
    before: Decimal
    # What the overlay gives it. None if it is left alone.
    value: Decimal | None
    # None for a side on which the statements set no limit.
    low: Decimal | None
    high: Decimal | None
    together_with: tuple[str, ...]
    # How many of their figures it acts on.
    figures: int
    sentence: str


@dataclass(frozen=True)
class FittedDate:
    filing: str
    # One of: fitted, bounded (every statement is on one side of it), not learnt.
    result: str
    before: date
    earliest: date
    latest: date
    date: date
    sentence: str

    @property
    def is_saved(self) -> bool:
        """Our own guess is not made a fitted date by statements that merely allow it."""
        return self.result == "fitted" or self.date != self.before


@dataclass(frozen=True)
class HeldBackDay:
    """The total, worked out from the positions. Their figures serve only as the record of earlier days."""

    date: date
    theirs: Decimal
    before: Decimal | None
    after: Decimal | None
