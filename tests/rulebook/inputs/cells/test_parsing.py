"""Numbers, dates, times and words, as they are spelt."""

from datetime import date, datetime
from decimal import Decimal

import polars as pl
import pytest

from rulebook._inputs.cells.parsing import Style, read_cells
from rulebook._rules.tables.columns import ColumnSpec
from tests.rulebook.inputs.loading import HEAD, read, refusal, rows

HISTORY = "date,volatility_charge,mark_to_market\n"


def values(kind, cells, **style):
    found, faults = read_cells(pl.Series(cells), ColumnSpec("x", kind), style=Style(**style))
    assert not faults
    return found.to_list()


def test_spellings_of_numbers():
    spelt = {"$1,234.50": "1234.5", "(500)": "-500", "500-": "-500", "-$5": "-5", "$(1,000.25)": "-1000.25"}
    spelt |= {"\u22127": "-7", "+3": "3", "1 234 567.8": "1234567.8", "1'000": "1000", " $ -  ": "0", "12 USD": "12"}
    spelt |= {'="0042"': "42", ".5": "0.5", "(1.5e-3)": "-0.0015"}
    assert values("money", list(spelt)) == [Decimal(each) for each in spelt.values()]


def test_decimal_commas_and_rates():
    assert values("money", ["1.234,5", "(0,25)", "7"], decimal_mark="comma") == [1234.5, -0.25, 7]
    assert values("rate", ["25%", "0.5", "(50%)", "12.5 %", "1250 bp"]) == [0.25, 0.5, -0.5, 0.125, 0.125]


def test_what_is_not_a_number():
    cells = [
        "(-5)",
        "-5-",
        "(5",
        "1,23",
        "12,34,567",
        "0,500",
        "1.2.3",
        "€5",
        "5k",
        "35%",
        "5 CR",
        "inf",
        "1e30",
        "1 2",
    ]
    found, [(bad, _)] = read_cells(pl.Series(cells), ColumnSpec("x", "money"))
    assert bad.all()
    assert found.null_count() == len(cells)


def test_spellings_of_dates():
    # 45,292 is 2024-01-01 to a spreadsheet, so 45,322 is thirty days on.
    cells = ["2024-01-31", "2024/1/31", "20240131", "45322", "Jan 31, 2024", "31-Jan-24", "31 January 2024"]
    cells += ["1/31/2024", "31.01.2024", "2024-01-31T00:00:00Z", "2024-01-31 00:00:00-05:00", "Wed, 31 Jan 2024"]
    assert values("date", cells) == [date(2024, 1, 31)] * len(cells)


def test_times_and_booleans():
    # 0.604166667 of a day is 14.5 hours.
    assert values("time", ["14:30", "2:30 PM", "14:30:00", "0.604166667"]) == [14 * 3600 + 30 * 60] * 4
    assert values("time", ["12:05 am", "12:05 pm"]) == [5 * 60, 12 * 3600 + 5 * 60]
    assert values("boolean", ["yes", "Y", "1", "TRUE", "No", "n", "0", "false"]) == [True] * 4 + [False] * 4


def test_typed_columns_are_exact():
    assert values("money", [0.1, 1234567.89, 1e-7]) == [Decimal("0.1"), Decimal("1234567.89"), Decimal("1e-7")]
    assert values("money", [-1.1, None, float("nan"), 99999999.99]) == [
        Decimal("-1.1"),
        None,
        None,
        Decimal("99999999.99"),
    ]
    assert values("money", [123456789012.34, 0.1 + 0.2]) == [Decimal("123456789012.34"), Decimal("0.30000000000000004")]
    assert values("money", pl.Series([0.1], dtype=pl.Float32)) == [Decimal("0.1")]
    assert values("number", [2**62 + 1]) == [2**62 + 1]
    assert values("date", [datetime(2024, 1, 31, 16)]) == values("date", [20240131]) == [date(2024, 1, 31)]
    assert values("text", [594918104.0]) == ["594918104"]
    assert values("boolean", [1, 0]) == [True, False]


def test_identifiers_stay_text():
    names = ["NA", "ON", "TRUE", "NULL", "NAN", "001055102", "03073E105", "1.10"]
    found, warnings = read(HEAD + "".join(f"{name},1,2\n" for name in names))
    assert [row[0] for row in found] == names
    assert not warnings


def test_the_guards_that_keep_text_from_a_spreadsheet_are_taken_off():
    assert values("text", ['="007"', "'007", "'=1+1", "'tis", "Cafe\u0301\u00a0A"]) == [
        "007",
        "007",
        "=1+1",
        "'tis",
        "Café A",
    ]


def test_identifiers_that_a_spreadsheet_damaged():
    message = refusal(HEAD + "3.78E+07,1,2\n#N/A,1,2\n")
    assert "line 2, column `security`: '3.78E+07' is an identifier that a spreadsheet turned into a number" in message
    assert "'#N/A' is a spreadsheet's error" in message
    # 001234566 is sound: 0+0+1+4+3+8+5+(1+2) = 24, and 30 - 24 is its last digit.
    assert "lost their leading zeros" in read(HEAD + "1234566,1,2\n")[1]
    assert not read(HEAD + "1234567,1,2\n")[1]


def test_a_decimal_mark_is_settled_by_other_cells_or_an_option():
    head = "security;quantity;price\n"
    assert rows(head + "A;1.234;2,5\n") == [("A", 1234, 2.5)]
    assert rows(head + "A;1.234;2.5\n") == [("A", Decimal("1.234"), 2.5)]
    assert "line 2, column `quantity`: '1.234' may have a decimal mark" in refusal(head + "A;1.234;2\n")
    assert rows(head + "A;1.234;2\n", decimal_mark="comma") == [("A", 1234, 2)]
    assert rows(head + "A;1.234;2\n", decimal_mark="point") == [("A", Decimal("1.234"), 2)]
    assert "'2,5' is not a number" in refusal(head + "A;1.5;2,5\nB;2.5;3\n")


def test_commas_between_cells_suggest_a_point():
    assert read(HEAD + "A,10,1.234\n") == ([("A", 10, Decimal("1.234"))], "")
    found, warnings = read(HEAD + 'A,"1,234",2\n')
    assert found == [("A", 1234, 2)]
    assert "'1,234' was read as thousands" in warnings
    assert rows(HEAD + 'A,1.234,"2,5"\n') == [("A", 1234, 2.5)]
    assert "--decimal-mark" in refusal(HEAD + 'A,"1,234",2.500\n')


@pytest.mark.parametrize(
    ("other", "options", "first"),
    [
        ("03/13/2024", {}, date(2024, 3, 4)),
        ("13/03/2024", {}, date(2024, 4, 3)),
        ("05/06/2024", {"date_order": "dmy"}, date(2024, 4, 3)),
    ],
)
def test_a_date_order_is_settled_by_other_cells_or_an_option(other, options, first):
    assert rows(f"{HISTORY}03/04/2024,1,1\n{other},1,1\n", "history", **options)[0][0] == first


def test_dates_that_nothing_settles():
    message = refusal(HISTORY + "03/04/2024,1,1\n", "history")
    assert "line 2, column `date`: '03/04/2024' may be 4 March 2024 or 3 April 2024" in message
    assert "24 January 2031 or 31 January 2024" in refusal(HISTORY + "24/01/31,1,1\n", "history")
    assert "is not a date" in refusal(HISTORY + "13/03/2024,1,1\n03/14/2024,1,1\n", "history")
    assert "mdy order" in refusal(HISTORY + "13/03/2024,1,1\n", "history", date_order="mdy")


def test_a_placeholder_is_reported_and_never_zero():
    found, warnings = read("security,quantity,price,contract_price\nA,1,2,n/a\n")
    assert found == [("A", 1, 2, None)]
    assert "'n/a' was read as a blank, on line 2" in warnings
    assert "'-' gives no value" in refusal(HEAD + "A,-,2\n")


def test_a_percent_sign_in_the_heading():
    head = "etf,security,Weight (%)\n"
    assert [row[2] for row in rows(head + "F,A,75\nF,B,0.5\n", "baskets")] == [0.75, Decimal("0.005")]
    assert "a fraction or a percentage" in refusal(head + "F,A,0.75\n", "baskets")
    assert "over the most allowed" in refusal("etf,security,weight\nF,A,75\n", "baskets")
