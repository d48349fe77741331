"""Charts in type, for the formats that cannot draw."""

import math
from collections.abc import Iterable
from decimal import Decimal

from rulebook._output.blocks import Block, Figure, Paragraph, Prose, Table, TableRow, Trend

_STEPS, _MOST_STEPS = "\u2581\u2582\u2583\u2584\u2585\u2586\u2587\u2588", 40


def sketch(chart: Trend) -> list[Prose]:
    """Each series on its own scale. Where days must share a mark, it is the one farthest from zero."""
    per_mark, rows = math.ceil(len(chart.days) / _MOST_STEPS), []
    for name, amounts in chart.series:
        if known := [each for each in amounts if each is not None]:
            low, high = min(*known, Decimal(0)), max(*known, Decimal(0))
            groups = ([a for a in amounts[n : n + per_mark] if a is not None] for n in range(0, len(amounts), per_mark))
            shares = ((max(group, key=abs) - low) / (high - low or 1) if group else None for group in groups)
            marks = "".join("." if share is None else _STEPS[round(share * (len(_STEPS) - 1))] for share in shares)
            rows.append(TableRow((name, marks, Figure(low), Figure(high))))
    headings = ("", f"{chart.days[0]} to {chart.days[-1]}", f"{_STEPS[0]} is ($)", f"{_STEPS[-1]} is ($)")
    return [Paragraph(f"{chart.title}:"), Table(headings, rows)]


def in_type(blocks: Iterable[Block]) -> list[Prose]:
    each = (sketch(block) if isinstance(block, Trend) else [block] for block in blocks)
    return [block for group in each for block in group if isinstance(block, Prose)]
