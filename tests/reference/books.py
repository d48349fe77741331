"""Every line that is worked out for a book on its own."""

from .arithmetic import ZERO, cents, total
from .day import rows_of
from .history import history_lines
from .mla import liquidation, merged_excess
from .positions import net, treated_as
from .settlement import mark_to_market
from .volatility import sum_over_clients, volatility_lines


def lines_by_book(day):
    books, liquidations = {}, {}
    for book in day.books:
        rows = rows_of(day.positions, book)
        positions = net(day, rows)
        lines = books[book] = volatility_lines(day, positions, book)
        if book == "sft":
            lines["volatility_charge"] = sum_over_clients(day, rows)
        lines["family_issued_charge"] = cents(total(p.gross * p.rate for p in treated_as(positions, "family")))
        lines["mark_to_market"] = mark_to_market(rows)
        if "2016-005" in day.rules:
            lines |= history_lines(day, book, lines["volatility_charge"], lines["mark_to_market"])
        if "2020-016" in day.rules:
            liquidations[book] = liquidation(day, positions, lines["var_charge"])

    for book, own in liquidations.items():
        excess = merged_excess(day, liquidations) if book == "sft" else ZERO
        books[book]["mla_charge"] = cents(max(ZERO, own.charge + excess))
    return books


def member_lines(day, books):
    """Each line summed over the books in which it is assessed, unless that would show it as zero."""
    if not books:
        return dict.fromkeys(_names_in_force(day), ZERO)
    lines = {}
    for name in _names_in_force(day):
        parts = [book[name] for book in books.values()]
        lines[name] = None if None in parts and not total(parts) else total(parts)
    return lines


def _names_in_force(day):
    names = [*volatility_lines(day, [], "cns"), "family_issued_charge", "mark_to_market"]
    if "2016-005" in day.rules:
        names += ["mrd_volatility", "mrd", "coverage_component"]
    if "2020-016" in day.rules:
        names.append("mla_charge")
    return names
