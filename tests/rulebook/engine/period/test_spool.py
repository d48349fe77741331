"""Rows come out of the scratch file as they went in, however they were packed."""

from decimal import Decimal

import numpy as np
import polars as pl

from rulebook._engine.period import spool
from rulebook._inputs.forms import RawTable


def test_narrowed_columns_come_back_whole(monkeypatch):
    monkeypatch.setattr(spool, "_WORTH_NARROWING", 10)
    cents = [Decimal(n).scaleb(-2) for n in range(-19, 19)]
    frame = pl.DataFrame(
        {
            "one text": ["a"] * 40,
            "a late text": ["a", "b"] * 19 + [None, "c"],
            "a late blank": ["a"] * 39 + [None],
            "blank at first": [None] * 38 + ["a", "a"],
            "each its own": list(map(str, range(40))),
            "small": [*cents, None, Decimal("21474836.47")],
            "large": [*cents, None, Decimal("21474836.48")],
            "whole": [*range(38), None, -(2**31) - 1],
        }
    )
    raw = RawTable("test", frame.get_columns())
    scratch = spool.Spool(raw.take(np.zeros(0, np.int64)), in_memory=True)
    scratch.add(raw, pl.Series(["Alder", None] * 20), None)
    found = scratch.rows(["Alder", None])
    assert pl.DataFrame(found.columns).equals(frame) and pl.DataFrame(found.columns).schema == frame.schema
    assert list(found.lines) == list(range(1, 41))
