from decimal import Decimal

import polars as pl
import pytest

import rulebook
from tests.rulebook.helpers import DAY, bonds


def test_a_result_is_brief_at_a_prompt_and_a_table_in_a_notebook():
    tables = bonds()
    tables["positions"]["security"] = ["<b>X"]
    assert repr(rulebook.evaluate(tables, DAY)).startswith("<Statement: The Required Fund Deposit is $3,000,000.00")
    page = rulebook.drivers(tables, DAY)._repr_html_()
    assert "<table" in page and "&lt;b&gt;X" in page and "<b>X" not in page


def test_lists_become_frames_with_exact_money():
    lines = rulebook.evaluate(bonds(), DAY).to_frame()
    assert lines.schema["amount"] == pl.Decimal(38, 2)
    assert lines.filter(name="mark_to_market").select("amount", "by_book.cns").row(0) == (Decimal(1_000_000),) * 2
    assert rulebook.drivers(bonds(), DAY).to_frame()["lines.mark_to_market"].to_list() == [1_000_000]
    assert rulebook.intraday("sample", DAY).to_frame("snapshots")["keys.time"][0] == "10:00"
    with pytest.raises(rulebook.UsageError, match="It has lines"):
        rulebook.evaluate(bonds(), DAY).to_frame("rows")
