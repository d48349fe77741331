"""A long column of text is judged by its distinct cells. One odd cell in it must still be found."""

import polars as pl
import pytest

from rulebook import InputError
from rulebook._inputs.columns.typed import LONG, read_table
from rulebook._inputs.tables.opening import read_frame
from rulebook._rules.tables.columns import ColumnSpec

COLUMNS = {"security": ColumnSpec("security", "text", required=True, is_identifier=True)}


def read(last):
    return read_table(read_frame(pl.DataFrame({"security": ["ACME"] * LONG + [last]}), "positions"), COLUMNS)


@pytest.mark.parametrize("last", ["BOLT", " BOLT\u00a0", '="BOLT"'])
def test_it_is_cleaned(last):
    table = read(last)
    assert table.frame["security"].tail(2).to_list() == ["ACME", "BOLT"] and not table.warnings


@pytest.mark.parametrize("last", [None, "", "#N/A", "3.78E+07"])
def test_it_is_refused_by_its_row(last):
    with pytest.raises(InputError, match=f"row {LONG + 1:,}|row {LONG + 1}"):
        read(last)


def test_it_is_warned_of():
    assert "lost their leading zeros" in read("37833100").warnings[0]
