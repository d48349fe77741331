"""The positions behind a figure, by their shares of the risk."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from interpreter.display import to_cents
from interpreter.types import MONEY
from rulebook._engine.address import Address
from rulebook._engine.portfolio.holdings import Holdings
from rulebook._engine.portfolio.shares import position_numbers, row_shares, shares_of
from rulebook._engine.run import Run


@dataclass(frozen=True)
class RiskShare:
    book: str
    security: str
    value: Decimal
    share: Decimal


def largest_shares(
    run: Run, address: Address, rows: Sequence[int], top: int
) -> tuple[str | None, tuple[RiskShare, ...]]:
    """Of the figure, if it is a part of the risk; of the risk, if the figure rests on it. Only if they add up."""
    risk = run.manifest.portfolio.risk if run.manifest.portfolio else ""
    is_part = address.name == risk or address.name in run.program.reach(risk)
    name = address.name if is_part else str(risk)
    if risk not in run.program.types or name not in run.evaluation.uses or run.program.types[name] != MONEY:
        return None, ()
    if run.edition.rules[name].level not in (None, run.manifest.summed_level) or run.edition.rules[name].is_parameter:
        return None, ()
    if not isinstance(figure := run.figure(address if is_part else name).value, Decimal):
        return None, ()
    holdings = Holdings(run)
    of_rows = row_shares(holdings, run.evaluation.value(name), rows if is_part else None)
    found = shares_of(to_cents(figure), of_rows, position_numbers(holdings), holdings.positions.height)
    ranked = sorted(zip(found.amounts, holdings.positions.rows(), strict=True), key=lambda each: -abs(each[0]))
    shares = tuple(
        RiskShare(book, key, to_cents(value), share) for share, (book, key, _, value) in ranked[:top] if share
    )
    return (name, shares) if shares and not found.rest else (None, ())
