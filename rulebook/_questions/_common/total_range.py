"""How far the total can move while each value that we chose stays inside its plausible range."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal

from interpreter.display import show
from interpreter.types import MONEY
from rulebook._engine.address import Address
from rulebook._engine.run import Run
from rulebook._errors import RulebookError
from rulebook._output.blocks import Block, Figure, Heading, Paragraph, Table, TableRow
from rulebook._questions._common.varying import amounts_of, entry_of, range_of, varied
from rulebook._rules.in_words import title_of
from rulebook._words import counted, first_few

Move = Mapping[Address, Decimal]
_MOST_NAMED, _MOST_PASSES = 3, 3


@dataclass(frozen=True)
class Swing:
    """The least and the most that the total comes to when this value alone moves over its range."""

    name: str
    title: str
    range: str
    # Of the range: assumed, or fitted.
    status: str
    low: Decimal
    high: Decimal


@dataclass(frozen=True)
class TotalRange:
    low: Decimal
    high: Decimal
    # The widest first, with none that has no effect.
    swings: tuple[Swing, ...]
    sentence: str
    method: str


def total_range(run: Run) -> TotalRange:
    edition, ours, reach = run.edition, run.amount(run.manifest.total), run.program.reach(run.manifest.total)
    # Each end of each value's range, with the total that it gives by itself.
    moves: dict[str, list[tuple[Decimal, Move]]] = {}
    swings, untried, unranged = [], [], []
    for name, rule in ((name, rule) for name, rule in edition.rules.items() if name in reach):
        title = title_of(run.request.timeline, rule)
        types = {a: type_ for a, type_ in amounts_of(edition, name).items() if a not in run.settings.rules}
        ranges = {address: ends for address in types if (ends := range_of(rule, address))}
        if any(rule.status_of(entry_of(each)) in ("assumed", "fitted") for each in types.keys() - ranges):
            unranged.append(title)
        totals = [ours]
        for move in ({address: ends[side] for address, ends in ranges.items()} for side in (0, 1) if ranges):
            try:
                totals.append(varied(run, move)[0])
                moves.setdefault(name, []).append((totals[-1], move))
            except RulebookError:
                untried.append(title)
        if min(totals) < max(totals):
            shown = " to ".join(show(end, types[address]) for address in list(ranges)[:1] for end in ranges[address])
            span = counted(len(ranges), "range") if rule.entries else shown
            status = "fitted" if all(rule.status_of(entry_of(each)) == "fitted" for each in ranges) else "assumed"
            swings.append(Swing(name, title, span, status, min(totals), max(totals)))
    swings.sort(key=lambda each: each.low - each.high)
    low, high = (_furthest(run, moves, sign) for sign in (-1, 1))
    low, high = min([low, *(each.low for each in swings)]), max([high, *(each.high for each in swings)])
    most = first_few((each.title for each in swings[:_MOST_NAMED]), separator="; ")
    sentence = f"Over the plausible ranges of our values it runs from {show(low, MONEY)} to {show(high, MONEY)}."
    method = [
        "This is no confidence interval: a range that is not fitted is only our assumption. Each value in turn was put "
        "at whichever end of its range took the total furthest, until none took it further. The entries of a table "
        "move together. A wider range may lie between the ends, and it would be rare for all values to err one way. "
        "Our readings of formulas, go-live dates, stated values and the records of earlier days were held as they are."
    ]
    method += [f"Not varied, for want of a range: {'; '.join(unranged)}."] * bool(unranged)
    if titles := "; ".join(dict.fromkeys(untried)):
        method.append(f"For these, one end could not be tried, since your input or a bound rules it out: {titles}.")
    return TotalRange(
        low, high, tuple(swings), sentence + f" These matter most: {most}." * bool(most), " ".join(method)
    )


def _furthest(run: Run, moves: Mapping[str, list[tuple[Decimal, Move]]], sign: int) -> Decimal:
    """A floor that does not win by itself may win once other values have moved, so each end is tried again."""

    def joined(chosen: Mapping[str, Move]) -> Move:
        return {address: value for each in chosen.values() for address, value in each.items()}

    best, trunk, chosen = run.amount(run.manifest.total), run.evaluation, dict[str, Move]()
    alone = {name: max(own, key=lambda each: sign * each[0]) for name, own in moves.items()}
    with suppress(RulebookError):
        first = {name: move for name, (total, move) in alone.items() if sign * total >= sign * best}
        (best, trunk), chosen = varied(run, joined(first)), first
    for _ in range(_MOST_PASSES):
        start = best
        for name, move in ((name, move) for name, own in moves.items() for _, move in own if move != chosen.get(name)):
            with suppress(RulebookError):
                if sign * (total := varied(run, joined(chosen | {name: move}), trunk)[0]) > sign * best:
                    best, chosen[name] = total, move
        if best == start:
            break
    return best


def range_blocks(found: TotalRange) -> list[Block]:
    rows = [
        TableRow((each.title, f"{each.range} ({each.status})", Figure(each.low), Figure(each.high)))
        for each in found.swings[:_MOST_NAMED]
    ]
    rows.append(TableRow(("All values together", "", Figure(found.low), Figure(found.high)), is_total=True))
    table = Table(("Value moved", "Its range", "Least total ($)", "Most total ($)"), rows)
    return [Heading("How far the total could be out"), table, Paragraph(found.method)]
