"""One line of their statements: its figures, our errors on them, and whether those amount to a fit."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

import numpy as np

from interpreter.display import show, to_cents
from interpreter.runtime.arithmetic import Floats
from interpreter.runtime.flags import Mask
from interpreter.types import RATE
from rulebook._engine.address import Address
from rulebook._questions.calibrate.days import Dates, Days, Values
from rulebook._questions.calibrate.findings import MissedDay
from rulebook._questions.calibrate.learning import persistence
from rulebook._questions.calibrate.search import LEAST_ODD, ODD, REFUSED, Problem
from rulebook._words import counted


def share(value: float) -> Decimal:
    return Decimal(f"{value:.6f}")


def percent(value: float | Decimal) -> str:
    return f"{value:.2%}" if value >= 0.00005 or not value else "under 0.01%"


def money(value: float) -> Decimal | None:
    return None if np.isnan(value) else to_cents(Decimal(float(value)))


class Line:
    """Its figures come in the order of their addresses, such as one for each book, and then of their days."""

    def __init__(self, days: Days, name: str, held_back_from: date) -> None:
        self.days, self.name = days, name
        given = {address for lines in days.theirs.values() for address in lines if address.name == name}
        self.addresses: list[Address] = sorted(given, key=lambda each: each.keys)
        table = np.array([[days.theirs.get(d, {}).get(a, np.nan) for d in days.days] for a in self.addresses], float)
        self.rows, self.places = np.nonzero(~np.isnan(table))
        self.theirs: Floats = table[self.rows, self.places]
        self.dates = np.array(days.days)[self.places]
        self.held_back = self.dates >= held_back_from
        # A figure near zero would make a small miss look huge. A line that is always zero goes by the largest one.
        charged, largest = self.theirs[self.theirs > 0], max(max(each.values()) for each in days.theirs.values())
        least = np.median(charged) / 4 if len(charged) else float(largest) / 100
        self.scale: Floats = np.maximum(self.theirs, max(least, 1))
        reach = days.reach(name)
        self.beneath = [each for each in days.lines if each in reach]
        # The figures beneath it are rounded too.
        self.rounding: Floats = max(0.01, days.unit * (1 + len(self.beneath)) ** 0.5 / 2) / self.scale
        self.reads = [table for table in days.fed if reach & {f"{table.name}.{each}" for each in table.watched}]

    def rests_on(self) -> set[str]:
        """The rules behind it, stopping at each line that their statements mostly give."""
        theirs = [{address.name for address in self.days.theirs[day]} for day in self.dates]
        stops = {name for name in self.beneath if 2 * sum(name in each for each in theirs) >= len(theirs)}
        found: set[str] = set()
        for program in (batch.program for batch in self.days.every_batch):
            seen, queue = set(), [self.name]
            while queue:
                if (name := queue.pop()) not in seen and name not in stops and name in program.definitions:
                    seen.add(name)
                    level = program.definitions[name].level
                    queue += [*program.uses[name], *([program.level_tables[level]] if level else [])]
            found |= seen
        return found

    def ours(self, values: Values, dates: Dates) -> Floats:
        return self.days.figures(self.addresses, values, dates, self.beneath)[self.rows, self.places]

    def errors(self, values: Values, dates: Dates) -> Floats:
        return (self.ours(values, dates) - self.theirs) / self.scale

    def mean_error(self, errors: Floats, which: Mask) -> Decimal | None:
        """The sum of the misses, as a share of the sum of their figures."""
        which = which & ~np.isnan(errors)
        whole = self.theirs[which].sum() or self.scale[which].sum()
        return share(abs(errors * self.scale)[which].sum() / whole) if which.any() else None

    def missed(self, ours: Floats, which: Mask) -> tuple[MissedDay, ...]:
        return tuple(
            MissedDay(day, str(address), self.days.theirs[day][address], money(ours[each]))
            for each in sorted(np.flatnonzero(which), key=lambda each: self.places[each])
            for day, address in [(self.dates[each], self.addresses[self.rows[each]])]
        )


@dataclass(frozen=True)
class Judgement:
    """`fault` says why it is no fit, and is empty if it is one."""

    fault: str
    typical: float
    odd: Mask
    missed: Mask


def judge(
    line: Line, problem: Problem, errors: Floats, usable: Mask, tolerance: float, acting: Sequence[Mask]
) -> Judgement:
    """`acting` has, for each value that was moved, the fitted figures on which it acts."""
    errors, fitted = np.where(usable, np.nan_to_num(errors, nan=REFUSED), 0), usable & ~line.held_back
    # What their rounding can explain is no error.
    errors = np.where(abs(errors) > 2 * line.rounding, errors, 0) if line.days.unit else errors
    scatter = np.maximum(problem.scatter(errors[fitted]).min(), line.rounding)
    odd, large = abs(errors) > np.maximum(ODD * scatter, LEAST_ODD), abs(errors) > tolerance
    own = errors[fitted][problem.telling(errors[fitted]) & ~odd[fitted]]
    typical, allowed = float(np.sqrt(np.mean(own**2))), show(Decimal(str(tolerance)), RATE)
    telling = usable & ((line.theirs > 0) | (errors != 0))
    days, bad_days = (len(set(line.dates[each])) for each in (telling, odd & large))
    run = odd & (line.dates > max(line.dates[telling & ~odd], default=date.max))
    held = errors[telling & line.held_back]

    fault = ""
    if typical > tolerance:
        fault = f"The best values leave a typical error of {percent(typical)}, against a tolerance of {allowed}."
    elif len(set(line.dates[run])) >= 3 and 2 * run.sum() > odd.sum() and (acting or (run & large).any()):
        since = min(line.dates[run])
        fault = f"It is missed on every day from {since}. If a value changed then, calibrate again with --from {since}."
    elif bad_days > max(1, days / 10):
        fault = f"The best values miss by over {allowed} on {bad_days} of {counted(days, 'day')}."
    elif len(held) > 2 and np.median(abs(held)) > tolerance:
        fault = f"On the days held back, the typical error is {percent(float(np.median(abs(held))))}."
    elif any((misses := (each & odd[fitted]).sum()) > 1 and misses > each.sum() / 4 for each in acting):
        fault = "The best values miss too many of the days on which they act."
    # A line that averages earlier days carries an error forward by its nature.
    elif acting and not line.reads and typical > tolerance / 4 and persistence(own) > max(0.5, 3 / len(own) ** 0.5):
        fault = f"The errors, typically {percent(typical)}, run one way for days on end, as chance would not have them."
    return Judgement(fault, typical, odd, odd | large if (odd | large).any() else abs(errors) > typical)
