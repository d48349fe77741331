"""Netting, and the choice between the family-issued charge, a haircut and VaR."""

from collections import defaultdict
from dataclasses import dataclass
from decimal import Decimal

from .arithmetic import CENT, percent, total
from .securities import DEBT, Security
from .tables import number

GENERAL_HAIRCUT, BOND_HAIRCUT = percent(10), percent(2)


@dataclass(frozen=True)
class Position:
    security: Security
    value: Decimal
    haircut_value: Decimal  # differs from value only where the one-cent price floor applies
    treatment: str
    rate: Decimal | None

    @property
    def gross(self):
        return abs(self.value)

    @property
    def haircut(self):
        return abs(self.haircut_value) * self.rate


def net(day, rows):
    lots = defaultdict(list)
    for row in rows:
        lots[row["security"]].append((number(row, "quantity"), number(row, "price")))

    positions = []
    for name, held in lots.items():
        if total(quantity for quantity, _ in held) == 0:
            continue
        security = day.security(name)
        value = haircut_value = total(quantity * price for quantity, price in held)
        if security.illiquid and "2020-003" in day.rules:
            haircut_value = total(quantity * max(price, CENT) for quantity, price in held)
        positions.append(Position(security, value, haircut_value, *_treatment(day, security, value)))
    return positions


def treated_as(positions, treatment):
    return [position for position in positions if position.treatment == treatment]


def _treatment(day, security, value):
    if value > 0 and security.family_issued and (rate := _family_rate(day, security)):
        return "family", rate
    if security.illiquid:
        return "haircut", _haircut_rate(security, percent(10), GENERAL_HAIRCUT)
    if security.asset_class in (*DEBT, "uit"):
        return "haircut", _haircut_rate(security, percent(2), BOND_HAIRCUT)
    if day.market.is_thin(security.name):
        return "haircut", _haircut_rate(security, percent(10), GENERAL_HAIRCUT)
    return "var", None


def _haircut_rate(security, floor, usual):
    if security.haircut is None:
        return usual
    if security.haircut < floor:
        raise ValueError(f"the haircut of {security.name} is below {floor:%}")
    return security.haircut


def _family_rate(day, security):
    debt = security.asset_class in DEBT
    if "2020-002" not in day.rules and day.rating is None:
        raise ValueError(f"{security.name} is family-issued, so a credit_rating is needed")
    if "2020-002" in day.rules or day.rating >= 6:
        return percent(80 if debt else 100)
    if "2017-010" in day.rules or day.rating == 5:
        return percent(40 if debt else 50)
    return None
