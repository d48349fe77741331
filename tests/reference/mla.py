"""The margin liquidity adjustment (SR-NSCC-2020-016), for one book and for the merged SFT book."""

from collections import defaultdict
from dataclasses import dataclass
from decimal import Decimal

from .arithmetic import ZERO, percent, root, total
from .baskets import decompose
from .day import BOOKS, rows_of
from .positions import net, treated_as
from .volatility import DAYS_OF_RISK, volatility_lines

THRESHOLD = Decimal("0.4")
VOLUME_SHARE = percent(10)
SCALING_RATIO = 2
IMPACT_MULTIPLE = PROPORTION = 1

SIZE_GROUPS = ("large", "medium", "small", "micro")
# Daily volume in billions of dollars, daily volatility in percent.
MARKETS = {
    "large": ("300", "1.0"),
    "medium": ("60", "1.3"),
    "small": ("20", "1.6"),
    "micro": ("3", "2.2"),
    "treasury_etp": ("8", "0.5"),
    "etp": ("100", "1.0"),
    "illiquid": ("1", "4.0"),
    "uit": ("0.1", "0.8"),
    "municipal_bond": ("10", "0.3"),
    "corporate_bond": ("35", "0.4"),
}
GROUPED_WITH = {"corporate_bond_etp": "corporate_bond", "municipal_bond_etp": "municipal_bond"}


@dataclass(frozen=True)
class Liquidation:
    impact: Decimal
    one_day: Decimal
    group_charges: dict
    group_gross: dict

    @property
    def scale(self):
        allowed = SCALING_RATIO * self.one_day
        return Decimal(1) if self.impact <= allowed else root(allowed / self.impact)

    @property
    def charge(self):
        return self.scale * total(self.group_charges.values())

    def charge_on(self, group):
        return self.scale * self.group_charges.get(group, ZERO)


def liquidation(day, positions, var_charge):
    positions = [position for position in positions if position.treatment != "family"]
    paid = var_charge + total(position.haircut for position in treated_as(positions, "haircut"))
    whole = _liquidate(day, {position.security.name: position.value for position in positions}, positions, paid)
    if "2023-011" not in day.rules or not day.baskets:
        return whole
    redeemed = _liquidate(day, *decompose(day, positions), paid)
    return redeemed if redeemed.impact < whole.impact else whole


def merged_excess(day, separate):
    """What merging the books adds to the SFT book's charge; `separate` maps each book to its own liquidation."""
    others = ("cns", "balance_order") if "2023-011" in day.rules else ("cns",)
    if not rows_of(day.positions, "sft") or not rows_of(day.positions, *others):
        return ZERO

    positions = net(day, rows_of(day.positions, "sft", *others))
    merged = liquidation(day, positions, volatility_lines(day, positions, "cns")["var_charge"])
    if "2023-011" in day.rules:
        return max(ZERO, merged.charge - total(separate[book].charge for book in BOOKS if book in separate))

    # Rule 56, footnote 3: aggregate, and take the greater of the two only where that reduces the group's positions.
    apart, owed = (separate["cns"], separate["sft"]), ZERO
    for group in MARKETS:
        candidates = [merged.charge_on(group)]
        if merged.group_gross.get(group, ZERO) < total(book.group_gross.get(group) for book in apart):
            candidates.append(total(book.charge_on(group) for book in apart))
        owed += max(candidates)
    return owed - total(book.charge for book in apart)


def _liquidate(day, values, own_positions, paid):
    """The Member's own haircut positions keep their haircuts, and all the others share the rest of what it `paid`."""
    haircuts = {position.security.name: position.haircut for position in treated_as(own_positions, "haircut")}
    rest = paid - total(haircuts.values())
    sharing = total(abs(value) for name, value in values.items() if name not in haircuts)
    sizes, allocated = defaultdict(list), defaultdict(Decimal)
    for name, value in values.items():
        group = _group(day.security(name))
        sizes[group].append(abs(value))
        allocated[group] += haircuts.get(name, rest * abs(value) / sharing if sharing else ZERO)

    impacts = {group: _impact(group, held) for group, held in sizes.items()}
    one_day = {group: amount / root(DAYS_OF_RISK) for group, amount in allocated.items()}
    charges = {group: PROPORTION * max(ZERO, impacts[group] - THRESHOLD * one_day[group]) for group in sizes}
    gross = {group: total(held) for group, held in sizes.items()}
    return Liquidation(total(impacts.values()), total(one_day.values()), charges, gross)


def _group(security):
    if security.illiquid:
        return "illiquid"
    if security.asset_class == "equity":
        return security.size
    return GROUPED_WITH.get(security.asset_class, security.asset_class)


def _impact(group, held):
    billions, volatility = MARKETS[group]
    gross = total(held)
    impact = IMPACT_MULTIPLE * percent(volatility) * gross * root(gross / (VOLUME_SHARE * Decimal(billions) * 10**9))
    if group in SIZE_GROUPS and gross:
        impact *= total((size / gross) ** 2 for size in held)
    return impact
