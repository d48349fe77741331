"""What is known about a security, whoever holds it."""

from dataclasses import dataclass
from decimal import Decimal

from .arithmetic import ZERO
from .tables import flag, number

DEBT = ("corporate_bond", "municipal_bond")
ETPS = ("etp", "treasury_etp", "corporate_bond_etp", "municipal_bond_etp")
SIZE_CEILINGS = {"micro": 300_000_000, "small": 2_000_000_000, "medium": 10_000_000_000}


@dataclass(frozen=True)
class Security:
    name: str
    asset_class: str
    market_cap: Decimal
    illiquid: bool
    family_issued: bool
    index_etf: bool
    diversified_etf: bool
    haircut: Decimal | None

    @property
    def size(self):
        return next((size for size, ceiling in SIZE_CEILINGS.items() if self.market_cap < ceiling), "large")


def describe(name, row):
    return Security(
        name=name,
        asset_class=row.get("asset_class") or "equity",
        market_cap=number(row, "market_cap", ZERO),
        illiquid=flag(row, "illiquid"),
        family_issued=flag(row, "family_issued"),
        index_etf=flag(row, "index_etf"),
        diversified_etf=flag(row, "diversified_etf"),
        haircut=number(row, "haircut"),
    )
