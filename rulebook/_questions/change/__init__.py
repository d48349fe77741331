"""`change`: the move between two days, split by cause and by line."""

import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from itertools import groupby, pairwise
from pathlib import Path
from typing import Annotated, Unpack

import numpy as np
import polars as pl

from interpreter.display import EXACT, plain_number
from rulebook._engine import caveats
from rulebook._engine.address import Address
from rulebook._engine.go_live import doubts_of
from rulebook._engine.lines import Line, statement_lines
from rulebook._engine.portfolio.holdings import BOOK, KEY, VALUE, Holdings, has_portfolio
from rulebook._engine.portfolio.shares import position_numbers, row_shares, taped
from rulebook._engine.portfolio.steps import standing, turns
from rulebook._engine.renamed_settings import last_names, settings_along
from rulebook._engine.request import Request
from rulebook._engine.run import Run
from rulebook._engine.values import DateLike, to_day, total
from rulebook._errors import RulebookError, UsageError
from rulebook._inputs.sources import Input
from rulebook._questions._common.day_report import basis, titles
from rulebook._questions._common.declaring import Option, question
from rulebook._questions._common.line_changes import lacks_of, side_by_side
from rulebook._questions._common.options import Data, RunOptions, open_request
from rulebook._questions.change.report import Cause, Move, Mover
from rulebook._questions.change.stages import CALENDAR, MARKET, POSITIONS, RULES, Books, Stage, data_stages
from rulebook._rules.edition import Edition
from rulebook._rules.steps import Step, steps_between
from rulebook._rules.tables.declarations import DATE_COLUMN
from rulebook._words import by_cost, cost_of

__all__ = ["Cause", "Move", "Mover", "change"]

_TITLES = {RULES: "The rules", MARKET: "The market", POSITIONS: "The positions", CALENDAR: "The date itself"}
_NOTE = (
    "The causes are taken in this order, each on top of those before it. Floors, thresholds and highest-of rules make "
    "each one's part depend on that order; the whole move does not."
)


@dataclass(frozen=True)
class _Reached:
    stage: Stage
    run: Run
    total: Decimal
    # Under the later day's names.
    lines: Mapping[str, Line]


@question("change", button=(22, "Move since"))
def change(
    input: Data,
    from_: Annotated[DateLike, Option("The earlier day.")],
    to: Annotated[DateLike, Option("The later day.")],
    *,
    earlier: Annotated[
        Input | None, Option("The earlier day's input, if it is apart from INPUT.", "INPUT", upload="earlier")
    ] = None,
    top: Annotated[int, Option("How many of the positions that changed to name.", most=100)] = 5,
    **options: Unpack[RunOptions],
) -> Move:
    """Why the total moved between two days: the rules, the market, the positions, or another table.

    INPUT has rows with dates, or a folder for each day, named as its date.
    """
    days = to_day(from_, "--from"), to_day(to, "--to")
    if days[0] > days[1] or (days[0] == days[1] and earlier is None):
        raise UsageError("Give a --from that is before --to.")
    if top < 1:
        raise UsageError("--top takes a number of at least 1.")
    sources = _for_day(input if earlier is None else earlier, days[0]), _for_day(input, days[1])
    # An overlay need apply only on the later day.
    first = open_request(sources[0], days[0], options | {"rules_as_of": options.get("rules_as_of") or days[1]})
    first = first if options.get("rules_as_of") else replace(first, rules_as_of=days[0])
    requests = first, open_request(sources[1], days[1], options, first.timeline)
    if requests[0].timeline is not requests[1].timeline:
        if [each.id for each in requests[0].timeline.overlays] != [each.id for each in requests[1].timeline.overlays]:
            raise UsageError("The two days' profiles name different overlays. Give one --profile for both.")
        requests = first, replace(requests[1], timeline=first.timeline)
    timeline, name = first.timeline, first.timeline.manifest.total
    ends = [_end(request, requests) for request in requests]
    steps = steps_between(timeline, ends[0].edition.applied, ends[1].edition.applied)
    books = Books(*ends) if has_portfolio(timeline) else None
    doubts = [*_undated(ends), *(doubt for run in ends for doubt in doubts_of(run))]
    reached = list(_walk(ends, steps, books, doubts))

    facts = basis(ends[1], [name], not any(run.figure(name).gaps for run in ends), doubts)
    own = [each for each in caveats.weighed_warnings(ends[0]) if each not in facts["warnings"]]
    facts["warnings"] += by_cost(f"On {days[0]}: {each}" for each in own)
    facts["_routine"] |= {f"On {days[0]}: {each}" for each in own if cost_of(each) < 0}
    facts["_titles"] = {**titles(timeline, ends[0].edition), **facts["_titles"]}
    old, new = (lacks_of(each.lines.values()) for each in (reached[0], reached[-1]))
    lacks = (each if each in old and each in new else f"On {days[each in new]}: {each}" for each in (*old, *new))
    return Move(
        **facts,
        from_date=days[0],
        to_date=days[1],
        from_=reached[0].total,
        to=reached[-1].total,
        change=EXACT.subtract(reached[-1].total, reached[0].total),
        causes=tuple(_causes(reached)),
        lines=side_by_side(ends, reached[0].lines, reached[-1].lines),
        positions=_movers(books, reached, top) if books else (),
        events=tuple(_events(reached)),
        note=_NOTE,
        _lacks=tuple(dict.fromkeys(lacks)),
    )


def _for_day(source: Input, day: date) -> Input:
    if type(source) is not str and not isinstance(source, os.PathLike):
        return source
    folders = (Path(source) / name for name in (str(day), f"{day:%Y%m%d}"))
    return next((folder for folder in folders if os.path.isdir(folder)), source)


def _under(request: Request, edition: Edition) -> Run:
    settings = settings_along(request.timeline, request.settings, edition)
    return Run(replace(request, settings=settings), edition, tracing=True)


def _end(request: Request, both: Sequence[Request]) -> Run:
    """A setting may be for a rule that only one of the days has."""
    editions = [each.timeline.on(each.rules_as_of) for each in both]
    ruled = {name for edition in editions for name in edition.rules}
    try:
        if others := {text: v for text, v in request.settings.items() if Address.parse(text).name not in ruled}:
            Run(replace(request, settings=others))  # raises the reason, unless they are input values
        run = _under(request, request.timeline.on(request.rules_as_of))
        run.amount(run.manifest.total)
    except RulebookError as error:
        error.add_note(f"This arose on {request.as_of}.")
        raise
    return run


def _undated(ends: Sequence[Run]) -> Iterator[str]:
    if (portfolio := ends[0].manifest.portfolio) and ends[0].request.files == ends[1].request.files:
        tables = [run.request.dataset.table(portfolio.table) for run in ends]
        if tables[0] and tables[1] and DATE_COLUMN not in tables[0].frame and tables[0].frame.equals(tables[1].frame):
            yield f"`{portfolio.table}` has no dates, so both days have the same rows, at the same prices."


def _walk(ends: Sequence[Run], steps: Sequence[Step], books: Books | None, doubts: list[str]) -> Iterator[_Reached]:
    """From the earlier day's own run to the later day's. A stage that has no figure is taken with the next."""
    timeline, name = ends[0].request.timeline, ends[0].manifest.total

    def reach(stage: Stage, run: Run, done: int) -> _Reached:
        names = last_names(run.edition, [step.renames for step in steps[done:]])
        return _Reached(stage, run, run.amount(name), {names.get(x.name, x.name): x for x in statement_lines(run)})

    yield reach(Stage("", "", "", {}), ends[0], 0)
    filings = [Stage(RULES, s.amendment.id, f"{s.amendment.id}: {s.amendment.title}", {}) for s in steps]
    request, edition = ends[0].request, ends[0].edition
    known = {need for run in ends for need in run.figure(name).gaps}
    for done, stage in enumerate([*filings, *data_stages(ends[0], ends[1], books)], 1):
        edition = timeline.edition(steps[done - 1].applied) if stage.cause == RULES else edition
        request = replace(request, edits={**request.edits, **stage.edits}, rules_as_of=ends[1].request.rules_as_of)
        try:
            found = reach(stage, _under(request, edition), done)
        except RulebookError as error:
            reason = str(error).splitlines()[0]
            doubts.append(f"“{stage.title}” has no figure by itself, and is counted with the next cause: {reason}")
            continue
        if lacking := set(found.run.figure(name).gaps) - known:
            known |= lacking
            doubts.append(f"After “{stage.title}” a line lacks an input, so the cause that brings it seems to move it.")
        yield found
    yield reach(Stage(CALENDAR, "", _TITLES[CALENDAR], {}), ends[1], len(steps))


def _causes(reached: Sequence[_Reached]) -> Iterator[Cause]:
    def between(cause: str, title: str, old: _Reached, new: _Reached) -> Cause:
        lines = side_by_side((old.run, new.run), old.lines, new.lines)
        moved = {line.name: line.change for line in lines if line.change}
        return Cause(cause, title, total([Decimal("0.00"), *moved.values()]), moved)

    if reached[1].stage.cause != RULES:
        yield between(RULES, _TITLES[RULES], reached[0], reached[0])
    for cause, group in groupby(pairwise(reached), lambda pair: pair[1].stage.cause):
        pairs = list(group)
        whole = between(cause, _TITLES.get(cause, pairs[0][1].stage.title), pairs[0][0], pairs[-1][1])
        parts = (between(new.stage.part, new.stage.title, old, new) for old, new in pairs if new.stage.part)
        if whole.lines or cause != CALENDAR:
            yield replace(whole, parts=tuple(parts))


def _events(reached: Sequence[_Reached]) -> Iterator[str]:
    """Only what differs between the two days, each with the cause at which it last turned."""
    timeline, standings = reached[-1].run.request.timeline, [standing(each.run) for each in reached]
    steps = zip(reached[1:], pairwise(standings), strict=True)
    last = {key: each.stage for each, (old, new) in steps for key in turns(old, new, timeline)}
    for key, sentence in turns(standings[0], standings[-1], timeline).items():
        stage = last.get(key)
        cause = stage and (stage.part if stage.cause == RULES else _TITLES.get(stage.cause, stage.title).lower())
        yield f"{sentence} It turned with {cause}." if cause else sentence


def _movers(books: Books, reached: Sequence[_Reached], top: int) -> tuple[Mover, ...]:
    """Slopes and sizes pick the likeliest, and each of those is then worked out in full."""
    own = [n for n, each in enumerate(reached) if each.stage.cause == POSITIONS]
    if not (own and books.changed.height):
        return ()
    start, end, name = reached[own[0] - 1], reached[own[-1]], books.old.run.manifest.total
    weighed = books.changed
    for side, each in enumerate((start, end)):
        holdings = Holdings(run := taped(each.run.request, each.run.edition))
        shares = np.bincount(position_numbers(holdings), row_shares(holdings, run.evaluation.value(name)))
        sizes = holdings.positions.select(BOOK, KEY, pl.col(VALUE).cast(pl.Float64).alias(f"size{side}"))
        sizes = sizes.with_columns(pl.Series(f"share{side}", shares, pl.Float64))
        weighed = weighed.join(sizes, on=[BOOK, KEY], how="left", maintain_order="left")
    by = [(pl.col(f"{what}1").fill_null(0) - pl.col(f"{what}0").fill_null(0)).abs() for what in ("share", "size")]
    likeliest = pl.concat(weighed.sort(each, descending=True, maintain_order=True).head(2 * top) for each in by)
    request, found = replace(start.run.request, trunk=start.run.evaluation), []
    edits = {**request.edits, **books.listings()}
    for position in likeliest.unique([BOOK, KEY], maintain_order=True).iter_slices(1):
        book, key, was, now, kind = position.row(0)[:5]
        try:
            alone = Run(replace(request, edits={**edits, **books.with_changes(position)}), start.run.edition).amount(
                name
            )
        except RulebookError:
            continue  # Its stage has said why.
        quantities = (Decimal(plain_number(each or Decimal(0))) for each in (was, now))
        found.append(Mover(book, key, kind, next(quantities), next(quantities), EXACT.subtract(alone, start.total)))
    return tuple(sorted(found, key=lambda each: -abs(each.alone))[:top])
