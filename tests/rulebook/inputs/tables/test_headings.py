"""Matching headings, and the options that settle, fill and leave out."""

import numpy as np
import polars as pl
import pytest

from rulebook import InputError
from rulebook._inputs.tables.opening import read_frame
from tests.rulebook.inputs.loading import HEAD, TWO, TWO_ROWS, dataset, read, refusal, rows, upload

BOTH = "Ticker,CUSIP,Qty,Price\nAAA,00000A100,100,5\n"


def test_guessed_and_unused_columns_are_reported():
    found, warnings = read("Symbol,Shares,Price,Contract Prise,Desk\nAAA,100,5,6,x\n")
    assert found == [("AAA", 100, 5)]
    assert "read `Symbol` as security, `Shares` as quantity." in warnings
    assert "2 columns that no rule reads: `Contract Prise` (did you mean `contract_price`?), `Desk`." in warnings


def test_two_candidates_need_a_choice():
    assert "`Ticker` and `CUSIP`. Choose with --map security=Ticker or --map security=CUSIP" in refusal(BOTH)
    assert rows(BOTH, map={"security": "cusip"}) == [("00000A100", 100, 5)]
    assert rows(BOTH, map={"positions.security": "Ticker", "security": "CUSIP"}) == [("AAA", 100, 5)]
    assert "2 columns headed `price`" in refusal("security,quantity,price,price\nA,1,2,3\n")


def test_a_synonym_passed_over_for_the_name_is_pointed_out():
    assert "--map security=CUSIP" in read("Security,CUSIP,quantity,price\nAcme,00000A100,1,2\n")[1]


def test_a_heading_with_a_unit_is_not_guessed():
    assert "`Quantity (000s)` seems to be in units of 1,000" in refusal("security,Quantity (000s),price\n" + TWO)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"map": {"price": "Prices!x"}}, "no table has the heading `Prices!x`"),
        ({"map": {"quantty": "price"}}, "Did you mean `quantity`?"),
        ({"map": {"Ticker": "security"}}, "The column comes first: --map security=Ticker"),
        ({"map": {"price": "none"}}, "`price` is required"),
        ({"map": {"trades.price": "price"}}, "no table of this input"),
        ({"fill": {"fail_age": "soon"}}, "is not a whole number, and there is no such file"),
        ({"fill": {"date": "2024-01-02"}}, "no table of this input"),
        ({"exclude": {"Desk": "x"}}, "no table has the heading `Desk`"),
        ({"table": {"prises": "x.csv"}}, "Did you mean `prices`?"),
        ({"date_order": "us"}, "not one of mdy"),
        ({"encoding": "hex"}, "is not known"),
    ],
)
def test_an_option_that_matches_nothing_is_refused(options, words):
    assert words in refusal(HEAD + TWO, **options)


def test_a_column_can_be_left_unread():
    assert rows("security,quantity,price,book\nAAA,100,5,Desk 4\n", map={"book": "none"}) == [("AAA", 100, 5)]


def test_unpriced_rows_are_named_and_then_filled_or_left_out(tmp_path):
    content = HEAD + "CCC,7,.\n" + TWO + "DDD,8,.\n"
    message = refusal(content)
    assert "lines 2 (CCC), 5 (DDD), column `price`: '.' gives no value" in message
    assert "--exclude price=." in message

    found, warnings = read(content, exclude={"price": "."})
    assert found == TWO_ROWS
    assert "2 rows whose `price` is '.': lines 2 (CCC), 5 (DDD)." in warnings

    found, warnings = read(content, fill={"price": "0.5"})
    assert found == [("CCC", 7, 0.5), *TWO_ROWS, ("DDD", 8, 0.5)]
    assert "filled in as 0.5 on lines 2 (CCC), 5 (DDD)." in warnings

    (quotes := tmp_path / "quotes.csv").write_text("Ticker,Last Price\nDDD,3\nAAA,99\n")
    assert "line 2 (CCC), column `price`" in refusal(content, fill={"price": quotes})
    assert rows(content, fill={"price": str(quotes)}, exclude={"security": "ccc"}) == [*TWO_ROWS, ("DDD", 8, 3)]


def test_bad_cells_of_every_table_come_at_once():
    positions = upload(HEAD + "AAA,x,5\nBBB,1,-2\n" + "".join(f"S{n},y{n},1\n" for n in range(60)), "p.csv")
    data = dataset({"positions": positions, "member": upload("credit_rating\n8\n", "m.csv")})
    with pytest.raises(InputError) as caught:
        data.table("positions")
    lines = str(caught.value).splitlines()
    assert lines[0] == "p.csv has 62 cells to correct:"
    assert lines[2] == "  line 3 (BBB), column `price`: '-2' is under the least allowed, $0.00."
    assert "line 63 (S59)" in lines[62]
    assert lines[63].startswith("m.csv line 2, column `credit_rating`: '8' is over the most allowed, 7.")


def test_a_slice_reports_its_true_rows():
    frame = pl.DataFrame({"security": list("ABCD"), "quantity": [1, 2, 3, None], "price": [1.0] * 4})
    assert "row 4 (D)" in refusal(read_frame(frame, "positions").take(np.array([1, 3])).take(np.array([1])))
