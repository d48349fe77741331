"""`what-if`: the statement before and after trades, closings, price moves and other values."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Annotated, Any, Unpack

from interpreter.display import EXACT
from rulebook._engine import caveats
from rulebook._engine.go_live import doubts_of
from rulebook._engine.lines import statement_lines
from rulebook._engine.portfolio.holdings import Holdings, varied
from rulebook._engine.portfolio.steps import standing, turns
from rulebook._engine.request import Request
from rulebook._engine.run import Run
from rulebook._engine.values import to_mapping
from rulebook._errors import RulebookError, UsageError
from rulebook._inputs.sources import PathLike
from rulebook._output.blocks import Bars, Block, Heading, titled
from rulebook._questions._common.day_report import DayReport, basis
from rulebook._questions._common.declaring import Option, question
from rulebook._questions._common.line_changes import ImpactLine, lacks_of, lines_table, move_words, side_by_side
from rulebook._questions._common.options import Data, Day, RunOptions, open_request, to_names
from rulebook._questions.what_if.edits import Scenario

__all__ = ["WhatIf", "what_if"]

_ONLY_AFTER = "Here --set holds only after the change. For a value that holds before it too, use --given."


@dataclass(frozen=True, kw_only=True)
class WhatIf(DayReport):
    from_: Decimal
    to: Decimal
    change: Decimal
    lines: tuple[ImpactLine, ...]
    # What was supposed, and the thresholds that it crosses, in sentences.
    scenario: tuple[str, ...]
    events: tuple[str, ...]
    _lacks: tuple[str, ...]

    def _blocks(self) -> list[Block]:
        answer = move_words(self._titles[self._manifest.total], self.from_, self.to, self.complete)
        moved = [(line.title, line.change) for line in self.lines if line.change]
        return [
            *self._opening("What if", answer, self._lacks, lacking="Not assessed, so left out of the total"),
            *titled("Supposing that", self._aloud(self.scenario)),
            *titled("What turns", self._aloud(self.events)),
            Heading("By line"),
            *[Bars("From before to after", [("Before", self.from_), *moved, ("After", self.to)], True)] * bool(moved),
            lines_table(self.lines, self.from_, self.to, self.complete),
            *self._closing(),
        ]


@question("what-if", button=(26, "What if"))
def what_if(
    input: Data,
    as_of: Day,
    *,
    trade: Annotated[
        Mapping[str, object | Sequence[str]] | None,
        Option(
            "Buy so many, or with a minus, sell. Add @PRICE for a price off the market.",
            "SECURITY=QUANTITY",
            label="Trade",
        ),
    ] = None,
    trades: Annotated[
        PathLike | Any | None,
        Option("A file of trades, with the columns of the positions.", "FILE", upload="trades", label="File of trades"),
    ] = None,
    close: Annotated[str | Sequence[str], Option("Take this position's rows out.", "SECURITY", label="Close")] = (),
    shock: Annotated[
        Mapping[str, str] | None, Option("Move one price, as in ACME=-10%.", "SECURITY=MOVE", label="Move a price")
    ] = None,
    shock_all: Annotated[str | None, Option("Move every price, as in -10%.", "MOVE", label="Move every price")] = None,
    given: Annotated[
        Mapping[str, object] | None,
        Option("Like --set, but on both sides, where --set is only after.", "NAME=VALUE", stands_for="set"),
    ] = None,
    **options: Unpack[RunOptions],
) -> WhatIf:
    """The statement before and after trades, closing a position, a move in prices, or other values."""
    settings, orders = to_mapping(options.get("set"), "--set"), to_mapping(trade, "--trade")
    moves, is_edited = to_mapping(shock, "--shock"), trades is not None or shock_all is not None
    if not ((is_edited := bool(is_edited or orders or close or moves)) or settings):
        raise UsageError("Say what to suppose: --trade, --trades, --close, --shock, --shock-all or --set.")
    given = to_mapping(given, "--given")
    request = open_request(input, as_of, options | {"set": given})
    kept = {} if given else request.kept
    if not (start := kept.get(_Start)):
        start = kept[_Start] = _Start(request, bool(settings))
    before = start.run
    name, edits, supposed, doubts = before.manifest.total, {}, list[str](), list[str]()
    if is_edited:
        scenario = Scenario(Holdings(before))
        for text in to_names(close):
            scenario.close(text)
        listed = {key: each if isinstance(each, list | tuple) else [each] for key, each in orders.items()}
        found = scenario.orders({key: list(map(str, each)) for key, each in listed.items()})
        scenario.trade([*found, *(() if trades is None else scenario.orders_in(trades))])
        scenario.shock(moves, shock_all)
        edits, supposed, doubts = dict(scenario.edits()), scenario.sentences, scenario.warnings
    after = varied(before, edits, settings)
    runs, totals = (before, after), [run.amount(name) for run in (before, after)]
    supposed += [f"`{n}` is {v}." for n, v in after.settings.shown.items() if before.settings.shown.get(n) != v]
    reached = (a for a in after.settings.rules if not edits.keys().isdisjoint(after.program.reach(a.name)))
    doubts += [f"You have set `{each}`, so it does not move with the positions." for each in reached]
    beside = (a for a in after.settings.rules if a.name not in {name, *after.program.reach(name)})
    doubts += [f"`{each}` is no part of the total, so setting it changes no line here." for each in beside]
    lines = [{line.name: line for line in side} for side in (start.lines, statement_lines(after))]
    lacks = dict.fromkeys(lack for side in lines for lack in lacks_of(side.values()))
    is_complete = not any(run.figure(name).gaps for run in runs)
    return WhatIf(
        **basis(after, [name], is_complete, [*doubts, *doubts_of(after), *start.warnings]),
        from_=totals[0],
        to=totals[1],
        change=EXACT.subtract(totals[1], totals[0]),
        lines=side_by_side(runs, *lines),
        scenario=tuple(supposed),
        events=tuple(turns(start.standing, standing(after), request.timeline).values()),
        _lacks=tuple(lacks),
    )


class _Start:
    """The day as it is, which a loaded day works out only once."""

    def __init__(self, request: Request, has_settings: bool) -> None:
        self.run = run = Run(request, tracing=True)
        try:
            run.amount(run.manifest.total)
        except RulebookError as error:
            if has_settings or "--set" in str(error):
                error.add_note(_ONLY_AFTER)
            raise
        self.lines, self.warnings, self.standing = statement_lines(run), caveats.weighed_warnings(run), standing(run)
