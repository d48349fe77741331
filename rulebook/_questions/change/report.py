"""The result of `change`."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from interpreter.display import plain_number, show
from interpreter.types import MONEY
from rulebook._output.blocks import Bars, Block, Figure, Heading, Paragraph, Table, TableRow, titled
from rulebook._questions._common.day_report import DayReport
from rulebook._questions._common.line_changes import ImpactLine, lines_table, move_words
from rulebook._questions.change.stages import MARKET, POSITIONS, RULES

FIRST_CAUSES = (RULES, MARKET, POSITIONS)


@dataclass(frozen=True)
class Cause:
    # rules, market, positions, the name of a table, or calendar. A part is a filing, or such as `opened`.
    cause: str
    title: str
    change: Decimal
    # The lines that moved. They add up to `change`, and so do the parts, if there are any.
    lines: Mapping[str, Decimal]
    parts: tuple["Cause", ...] = ()


@dataclass(frozen=True)
class Mover:
    book: str
    security: str
    # One of: opened, closed, resized.
    kind: str
    from_quantity: Decimal
    to_quantity: Decimal
    # What the total would have moved by, had this been the only change to the positions.
    alone: Decimal


@dataclass(frozen=True, kw_only=True)
class Move(DayReport):
    """`as_of` and the fields beside it are those of the later day."""

    from_date: date
    to_date: date
    from_: Decimal
    to: Decimal
    change: Decimal
    causes: tuple[Cause, ...]
    lines: tuple[ImpactLine, ...]
    positions: tuple[Mover, ...]
    # Thresholds that were crossed, and legs that took over.
    events: tuple[str, ...]
    note: str
    _lacks: tuple[str, ...]

    def _blocks(self) -> list[Block]:
        answer = move_words(self._titles[self._manifest.total], self.from_, self.to, self.complete)
        moved, days = [each for each in self.causes if each.lines], (str(self.from_date), str(self.to_date))
        if moved:
            most = max(moved, key=lambda each: abs(each.change))
            answer += f" The largest cause is {most.title[0].lower()}{most.title[1:]}, "
            answer += f"{'adding' if most.change > 0 else 'taking off'} {show(most.change.copy_abs(), MONEY)}."
        steps = [(days[0], self.from_), *((each.title, each.change) for each in moved), (days[1], self.to)]
        when = f"from {days[0]} to {days[1]}"
        still = [each.cause for each in self.causes if not each.lines and each.cause not in FIRST_CAUSES]
        return [
            *self._opening(
                "The move", answer, self._lacks, lacking="Not assessed, so left out of the total", when=when
            ),
            *titled("What turned", self._aloud(self.events)),
            Heading("By cause"),
            Bars("From one day to the other", steps, is_waterfall=True),
            self._by_cause(),
            Paragraph(self.note + f" These tables made no difference: {', '.join(still)}." * bool(still)),
            *self._movers(),
            Heading("By line"),
            lines_table(self.lines, self.from_, self.to, self.complete, days),
            *self._both_ways(moved),
            *self._closing(),
        ]

    def _by_cause(self) -> Table:
        rows = []
        for cause in (each for each in self.causes if each.lines or each.cause in FIRST_CAUSES):
            rows.append(TableRow((cause.title, "", Figure(cause.change, "change"))))
            rows += [TableRow((p.title, Figure(p.change, "change"), ""), indent=1) for p in cause.parts if p.lines]
        rows.append(TableRow(("The whole move", "", Figure(self.change, "change")), is_total=True))
        return Table(("Cause", "Of which ($)", "Change ($)"), rows)

    def _movers(self) -> list[Block]:
        rows = [
            TableRow(
                (
                    self._position(each.book, each.security),
                    each.kind,
                    *(plain_number(count, grouped=True) for count in (each.from_quantity, each.to_quantity)),
                    Figure(each.alone, "change"),
                )
            )
            for each in self.positions
        ]
        headings = ("Position", "Change", "Quantity before", "Quantity after", "Alone ($)")
        alone = "“Alone” is the move that it would make by itself. Positions offset, so these do not add up."
        return [Heading("The positions that moved it most"), Table(headings, rows, (2, 3)), Paragraph(alone)] * bool(
            rows
        )

    def _both_ways(self, causes: list[Cause]) -> list[Block]:
        def cells(name: str) -> list[str | Figure]:
            return [Figure(each.lines[name], "change") if name in each.lines else "" for each in causes]

        lines = [line for line in self.lines if any(line.name in each.lines for each in causes)]
        table = Table(
            ("Line", *(f"{each.title} ($)" for each in causes)),
            [TableRow((line.title, *cells(line.name))) for line in lines],
        )
        return [Heading("By line and cause"), table] * (len(causes) > 1)
