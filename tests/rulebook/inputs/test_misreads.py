"""Files as brokers write them: each is read rightly, or is questioned with a cure that gives the right book."""

import re
import shlex
from datetime import date
from decimal import Decimal

import pytest
import xlsxwriter

import rulebook
from rulebook import RulebookError
from rulebook._inputs.controls import day_doubts
from rulebook._inputs.selection import Selection
from rulebook._words import cost_of
from tests.rulebook.inputs.loading import dataset, read, refusal, rows, upload, workbook

DAY = date(2025, 12, 15)
# 200 x $40, and 100 x $25 short.
BOOK, LONG = {"AAA": 8000, "BBB": -2500}, {"AAA": 8000}
_OPTION = r"""--(map|exclude|scale|net|means|accept|section) ("[^"]*"|'[^']*'|\S+?(?=[.,;]?(?:\s|$)))"""


def attempt(text, options=(), **others):
    """The value of each security, and whatever stops the run or heads its warnings."""
    given = {}
    for flag, word in options:
        key, _, value = word.partition("=")
        if flag == "accept":
            given.setdefault(flag, []).append(word)
        elif flag in ("exclude", "scale"):
            given.setdefault(flag, {}).setdefault(key, []).append(value)
        else:
            given.setdefault(flag, {})[key] = value
    tables = {name: upload(content.replace(" / ", "\n")) for name, content in {"positions": text, **others}.items()}
    try:
        data = dataset(tables, DAY, **given)
        selection, book = Selection(data, [(None, DAY)]), {}
        for security, quantity, price in selection.load("positions").frame["security", "quantity", "price"].rows():
            book[security] = book.get(security, 0) + quantity * price
        doubts = [text for _, text in day_doubts(selection, None)]
    except RulebookError as error:
        return None, str(error)
    return book, "\n".join(each for each in (*data.warnings, *doubts) if cost_of(each) >= 1)


def suggested(message, start):
    """The run of options in the message that begins with these words."""
    run = re.match(rf"(?:{_OPTION} ?)+", message[message.index(start) :])[0].replace("RATE", "0.01")
    return [(flag, shlex.split(word)[0]) for flag, word in re.findall(_OPTION, run)]


@pytest.mark.parametrize(
    "text",
    [
        "Symbol,Qty,Price,Ccy,FX Rate,Mult,Put/Call,Strike / AAA,200,40,USD,1.00,1,, / BBB,-100,25,usd,1,1,,0",
        "Symbol,Description,Qty,Price / AAA,PROSHARES SHORT S&P500,200,40 / BBB,GLOBAL X COVERED CALL ETF,-100,25",
        "Symbol,Qty,Price,Report Date,Purchase Date / AAA,200,40,12/15/2025,1/13/2020"
        " / BBB,-100,25,12/15/2025,3/14/2021",
        "Symbol,Qty,Price,Type,Term / AAA,200,40,Cash,Short Term / BBB,-100,25,Margin,Long Term",
        "Symbol,Qty,Price,Value,Cost Basis,Shares Outstanding / AAA,200,40,8000,80,9000000"
        " / BBB,-100,25,2500,2500,80000",
        "Symbol,Qty,Price,Position Type / AAA,200,40,Long / BBB,-100,25,Short",
        "Symbol,Qty,Price (USD),Value ($000) / AAA,200,40,8 / BBB,-100,25,-2.5",
        "Symbol,Qty,Price,Lot / AAA,150,40,1 / AAA,50,40,2 / BBB,-100,25,1",
        "Symbol,Qty,Price,Exchange,Size,Rating,Round Lot Size / AAA,200,40,SSE,S,Sell,100 / BBB,-100,25,N,L,Hold,100",
        "Symbol,Long Quantity,Short Quantity,Net Quantity,Price / AAA,205,5,200,40 / BBB,0,100,-100,25",
        "Symbol,Qty (Quantity),Mkt Val (Market Value) / AAA,200,8000 / BBB,-100,-2500",
        "Symbol,Qty,Price (Local),Local Currency / AAA,200,40,USD / BBB,-100,25,USD",
        "Symbol,Qty,Price,Time / AAA,150,40,09:31 / AAA,50,40,11:02 / BBB,-70,25,10:15 / BBB,-30,25,14:20",
        "Date,Symbol,Qty,Price / 2025-12-12 16:05,AAA,1,40 / 2025-12-12 16:05,BBB,1,25"
        " / 2025-12-15 16:00,AAA,200,40 / 2025-12-15 16:00,BBB,-100,25",
        "Account,Symbol,Qty,Price,Updated / A,AAA,150,40,6:01 / A,BBB,-70,25,6:01 / B,AAA,50,40,6:03"
        " / B,BBB,-30,25,6:03",
        "Symbol,Qty,Price / AAA,200,40 / BBB,-100,25 / Account Total,--,--",
        "Symbol,Buy Qty,Sell Qty,Price / AAA,200,0,40 / BBB,0,100,25",
        "Short Duration Income Fund / In thousands except per share / Symbol,Qty,Price / AAA,200,40 / BBB,-100,25",
        "Symbol,Qty,Price,Day Change / AAA,200,40,80 / BBB,-100,25,-25",
        "Symbol,Qty,Price / AAA,150,40 / AAA,50,40 / AAA Subtotal,200,40 / BBB,-100,25 / Total BBB,-100,25",
        "Symbol,Qty,Price,Side / AAA,200,40,BC / BBB,100,25,SSE",
        "Symbol,Qty,Price,Side / AAA,200,40,BUY / BBB,100,25,SELL",
        "Symbol,Long,Short,Price / AAA,200,,40 / BBB,,100,25",
        "Symbol,Shares Long,Shares Short,Price / AAA,250,-50,40 / BBB,0,-100,25",
        "Symbol,Long Shares,Short Shares,Long Market Value,Short Market Value / AAA,200,0,8000,0 / BBB,0,100,0,2500",
        "Symbol,Qty,Price / AAA,150,40 / AAA,50,40 / AAA Total,200, / BBB,-100,25 / BBB Total,-100,",
        "Account,Opening,Closing / Z1,5000,5500 /  / Symbol,Qty,Price / AAA,200,40 / BBB,-100,25",
        "Symbol,Qty,Price / AAA,200,40 / BBB,-100,25 /  / Balances / Kind,Opening,Note,Closing / Cash,100,none,200",
        "Symbol,Qty,Price / AAA,200,40 /  / Symbol,Qty,Price / BBB,-100,25",
        "Cash Report,Header,Item,Total / Cash Report,Data,Starting Cash,100"
        " / Open Positions,Header,Symbol,Quantity,Price"
        " / Open Positions,Data,AAA,200,40 / Open Positions,Data,BBB,-100,25 / Fees,Header,Kind,Amount"
        " / Fees,Data,Wire,5",
    ],
)
def test_an_ordinary_file_raises_no_alarm(text):
    assert attempt(text) == (BOOK, "")


YEN = "Symbol,Qty,Price,Ccy / AAA,200,40,USD / BBB,-100,2500,JPY"
OPTION = "Symbol,Qty,Price,{} / AAA,200,40,{} / BBB,-5,2.5,{}"
TWICE = "{0},Symbol,Qty,Price / {2},AAA,200,40 / {2},BBB,-100,25 / {1},AAA,190,40 / {1},BBB,-90,25"
APPENDED = "Symbol,Qty,Price / AAA,190,40 / BBB,-90,25 / Symbol,Qty,Price / AAA,200,40 / BBB,-100,25"
TWO_TABLES = "Holdings / Symbol,Qty,Price / AAA,200,40 / BBB,-100,25 /  / Activity / Symbol,Qty,Price / AAA,1,39"


@pytest.mark.parametrize(
    ("text", "cure", "book"),
    [
        (YEN, "--scale", BOOK),
        (YEN, "--exclude", LONG),
        (YEN.replace("Price", "Price (Local)"), "--scale", BOOK),
        ("Symbol,Qty,Local Price / AAA,200,40 / BBB,-100,25", "--accept", BOOK),
        (TWICE.format("Time", "9:30 AM", "4:00 PM"), "--exclude", BOOK),
        (TWICE.format("Date", "2025-12-15 10:00", "2025-12-15 16:00"), "--exclude", BOOK),
        (TWICE.format("Run", "2025-12-15T10:00:00Z", "2025-12-15T16:00:00Z"), "--exclude", BOOK),
        (TWICE.format("Snapshot", "930", "1600"), "--exclude", BOOK),
        (TWICE.format("Run ID", "9", "10"), "--exclude", BOOK),
        (APPENDED, "--section", BOOK),
        (APPENDED, "--section positions=all", {"AAA": 15_600, "BBB": -4750}),
        ("Symbol,Qty,Price,FX / AAA,200,40,1 / BBB,-100,4000,160", "--scale positions.price=1/", BOOK),
        ("Symbol,Qty,Local Price,Base Price / AAA,200,40,40 / BBB,-100,2500,25", "--map", BOOK),
        (TWICE.format("Cycle", "SOD", "EOD"), "--exclude", BOOK),
        (TWICE.format("Basis", "Settle Date", "Trade Date"), "--exclude", BOOK),
        ("Symbol,Qty,Price,Open Qty / AAA,200,40,200 / BBB,-100,25,0", "--map", {"AAA": 8000, "BBB": 0}),
        (YEN, "--accept", {"AAA": 8000, "BBB": -250_000}),
        (YEN.replace("Ccy", "Denom"), "--scale", BOOK),
        (YEN.replace("JPY", "Japanese Yen"), "--scale", BOOK),
        (YEN.replace("Ccy", "TradeCurrencyCode").replace("JPY", "392"), "--scale", BOOK),
        ("Symbol,Qty,Price,FXRateToBase / AAA,200,40,1 / BBB,-100,2500,0.01", "--scale", BOOK),
        ("Symbol,Qty,Price (JPY) / AAA,200,4000 / BBB,-100,2500", "--scale", BOOK),
        ("Symbol,Qty,Price (¥) / AAA,200,4000 / BBB,-100,2500", "--scale", BOOK),
        ("Symbol,Qty,price_gbx / AAA,200,4000 / BBB,-100,2500", "--scale", BOOK),
        ("Symbol,Qty,Price (cents) / AAA,200,4000 / BBB,-100,2500", "--scale", BOOK),
        ("Symbol,Qty,Market Value ($mm) / AAA,200,0.008 / BBB,-100,-0.0025", "--scale", BOOK),
        ("Symbol,Qty,Market Value in thousands / AAA,200,8 / BBB,-100,-2.5", "--scale", BOOK),
        ("Symbol,Qty,MV USD'000 / AAA,200,8 / BBB,-100,-2.5", "--scale", BOOK),
        ("Symbol,Shares (x1000),Price / AAA,0.2,40 / BBB,-0.1,25", "--scale", BOOK),
        ("(in thousands) / Symbol,Qty,Market Value / AAA,200,8 / BBB,-100,-2.5", "--scale", BOOK),
        ("All amounts in EUR / Symbol,Qty,Price / AAA,200,4000 / BBB,-100,2500", "--scale", BOOK),
        ("Symbol,Qty,Price,Contract Size / AAA,200,40, / BBB,-1,25,100", "--scale", BOOK),
        ("Symbol,Qty,Price,MV,Mult / AAA,200,40,8000,1 / BBB,-1,25,-2500,100", "--scale", BOOK),
        ("Symbol,Qty,Price,MV,Mult / AAA,200,40,8000,1 / BBB,-1,25,-2500,100", "--map", BOOK),
        ("Symbol,Qty,Price,Worth / AAA,200,40,8000 / BBB,-10000,25,-2500", "--map", BOOK),
        (OPTION.format("P/C", "", "C"), "--exclude", LONG),
        (OPTION.format("SecType", "STK", "OPT"), "--exclude", LONG),
        (OPTION.format("Description", "A CO", "CALL (AAA) JAN 16 26 $40"), "--exclude", LONG),
        (OPTION.format("Status", "Open", "Cancelled"), "--exclude", LONG),
        (OPTION.format("Action", "Buy", "Reinvest Dividend"), "--exclude", LONG),
        *(
            (f"Symbol,Qty,Price / AAA,200,40 / {symbol},-5,2.5", "--exclude", LONG)
            for symbol in ("AAA   260116C00040000", "-AAA260116P40", "AAA 01/16/2026 40.00 C", "/ESH6", "ES=F")
        ),
        ("Symbol,Qty,Price,Type / AAA,200,40,Margin / BBB,100,25,Short", "--scale", BOOK),
        ("Symbol,Qty,Price,Type / AAA,200,40,Cash / BBB,100,25,Margin - Short", "--scale", BOOK),
        ("Symbol,Qty,Price,Code / AAA,150,40,B / AAA,50,40,X / BBB,100,25,S", "--scale", BOOK),
        ("Symbol,Qty,Price,Action / AAA,200,40,BUY / BBB,100,25,SELL", "--map", BOOK),
        ("Symbol,Qty,Price,Short? / AAA,200,40,N / BBB,100,25,Y", "--scale", BOOK),
        ("Symbol,Qty,Price,Side / AAA,200,40,B / BBB,100,25,5", "--means 5=short", BOOK),
        ("Symbol,Qty,Short Qty,Price / AAA,200,0,40 / BBB,0,100,25", "--net", BOOK),
        ("Symbol,Qty,Settled Qty,Price / AAA,250,200,40 / BBB,-100,-100,25", "--map", BOOK),
        ("Level,Symbol,Qty,Price / Position,AAA,200,40 / Tax Lot,AAA,200,40", "--exclude", LONG),
        ("Kind,Symbol,Qty,Price / P,AAA,200,40 / T,AAA,150,40 / T,AAA,50,40", "--exclude", LONG),
        ("Symbol,Qty,Price,Acquired / AAA,150,40,1/13/20 / AAA,50,40,1/14/21 / AAA,200,40,", "--exclude", LONG),
        ("COB,Symbol,Qty,Price / 20251212,AAA,100,40 / 20251215,AAA,200,40", "--map", LONG),
        ("Run,Symbol,Qty,Price / 12-Dec-25,AAA,100,39 / 15-Dec-25,AAA,200,40", "--map", LONG),
        ("Date,Symbol,Qty,Price / 2025-12-15,AAA,200,40 / 2025-12-12,BBB,-100,25", "--map", BOOK),
        ("Symbol,Qty,Price,asset_class / AAA,200,40,stock / BBB,-10000,25,x", "--exclude", LONG),
        ("Symbol,Qty,Price,asset_class / AAA,200,40,stock / BBB,-2500,100,Muni", "--scale", BOOK),
        ("Symbol,Qty,Price,Market Value / AAA,200,40,8000 / Account Total,--,8000.50", "--exclude", LONG),
        ("Symbol,Qty,Price,Market Value / AAA,200,40,8000 / Total,200,1,8500", "--exclude", LONG),
        (YEN.replace("Ccy", "Unit").replace("JPY", "KZT"), "--scale", BOOK),
        (",,EUR / Symbol,Qty,Price / AAA,200,4000", "--scale", LONG),
        ("Symbol,Qty,Price / AAA,200,40 / 7203.T,1,2500", "--exclude", LONG),
        ("Symbol,Qty,Price (%) / AAA,8000,100", "--scale", LONG),
        ("Symbol,Qty,Price,Current Price / AAA,200,30,40", "--map", LONG),
        *(
            (f"Symbol,Qty,Price,{heading} / AAA,200,40,{plus} / BBB,100,25,{minus}", "--scale", BOOK)
            for heading, plus, minus in (
                ("Sign", "+", "-"),
                ("Sign", 1, -1),
                ("Ind", "DR", "CR"),
                ("Ind", "Receive", "Deliver"),
                ("Description", "A CO", "B CO (SHORT)"),
                ("Value", 8000, "(2500)"),
                ("Market Value", 8000, -2500),
            )
        ),
        ("Short positions / As of today / Symbol,Qty,Price / BBB,100,25", "--scale", {"BBB": -2500}),
        ("Symbol,Long Pos,Short Pos,Price / AAA,200,0,40 / BBB,0,100,25", "--net", BOOK),
        ("Account,Symbol,Qty,Price / All,AAA,200,40 / A1,AAA,200,40", "--exclude", LONG),
        ("Symbol,Qty,MV / AAA,200,8000 / BBB,-100,-2500 / Stocks,100,5500 / C,0,0", "--exclude", BOOK | {"C": 0}),
        ("Symbol,Qty,Price,Market Value / AAA,200,40,8000 / BBB,-2500,100,-2500", "--map", BOOK),
        ("Symbol,Qty,Price,Market Value / AAA,200,40,8 / BBB,-100,25,-2.5", "--map", BOOK),
        ("Shares in thousands / Symbol,Qty,Price / AAA,0.2,40", "--scale", LONG),
        ("Amounts in Japanese yen / Symbol,Qty,MV / AAA,200,800000", "--scale", LONG),
        ("Symbol,Qty,PriceEUR / AAA,200,4000", "--scale", LONG),
        ("Symbol,Qty,Market Value (US$ m) / AAA,200,0.008", "--scale", LONG),
        ("Symbol,Qty,Price / AAA,200,40 / Lot 1,150,40 / 1/13/2020,50,40", "--exclude", LONG),
        (OPTION.format("Category", "Stocks", "Equity and Index Options"), "--exclude", LONG),
        (TWO_TABLES, "--section", BOOK),
        (TWO_TABLES.replace("Holdings / ", "").replace("Activity / Symbol", "Ticker"), "--section", BOOK),
        ("Symbol,Qty,Price / AAA,200,40 / Symbol,Qty,Price,Fee / AAA,1,39,5", "--section", LONG),
        ("Symbol,Qty,Price,,Ticker,Shares,Px / AAA,200,40,,BBB,1,39", "--section", LONG),
        ("Symbol,Qty,Price,Symbol,Qty,Price / AAA,200,40,BBB,1,39", "--section", LONG),
    ],
)
def test_a_doubt_is_raised_and_its_cure_gives_the_right_book(text, cure, book):
    assert attempt(text, suggested(attempt(text)[1], cure)) == (book, "")


@pytest.mark.parametrize(
    ("text", "cure"),
    [
        (
            "Longs / Symbol,Qty,Price / AAA,200,40 /  / Shorts / Symbol,Qty,Price / BBB,100,25",
            "--section positions=all",
        ),
        ("Symbol,Qty,Price / Short,, / BBB,100,25 / Long,, / AAA,200,40", "--exclude"),
    ],
)
def test_a_title_between_the_rows_still_gives_them_their_side(text, cure):
    options = suggested(attempt(text)[1], cure)
    assert attempt(text, options + suggested(attempt(text, options)[1], "--scale")) == (BOOK, "")


def test_one_side_of_a_pair_is_not_read_alone():
    text, options = "Symbol,Long Qty,Short Qty,Price / AAA,200,0,40 / BBB,0,100,25", [("map", "quantity=Short Qty")]
    assert attempt(text, options + suggested(attempt(text, options)[1], "--net")) == (BOOK, "")


def test_a_rate_for_one_currency_leaves_another_in_doubt():
    book, message = attempt(YEN + " / CCC,1,1,EUR", [("scale", "price=0.01 where Ccy=JPY")])
    assert (book, "'EUR' on line 4 (CCC)" in message, "JPY" in message) == (None, True, False)


@pytest.mark.parametrize("heading", ["Price (Local)", "LocalPrice", "price_lcl"])
def test_a_local_price_is_questioned_whatever_the_currency_of_the_account(heading):
    text = f"Symbol,Qty,{heading},Base Currency / AAA,200,40,USD / BBB,-100,2500,USD"
    cure = suggested(attempt(text)[1].replace("NAME", "BBB"), "--scale")
    assert attempt(text, cure) == (BOOK, "")


@pytest.mark.parametrize(
    "other",
    [
        "Instruments / Symbol,Name,Currency / AAA,A Inc,USD / BBB,B KK,JPY",
        "Symbol,Ccy / BBB,JPY",
        "Rates / Currency,Rate,Source / JPY,0.01,Close",
    ],
)
def test_a_currency_in_another_table_of_the_file_is_questioned(other):
    text, chosen = f"Held / Symbol,Qty,Price / AAA,200,40 / BBB,-100,2500 /  / {other}", [("section", "positions=Held")]
    cure = suggested(attempt(text)[1].replace("NAME", "BBB"), "--scale")
    assert attempt(text, chosen + cure) == (BOOK, "")
    assert attempt(text, chosen + suggested(attempt(text, chosen)[1], "--accept"))[1] == ""


def test_a_total_that_is_excluded_is_reported_as_excluded():
    text = "Symbol,Qty,Price\nAAA,200,40\nAccount Total,--,--"
    found, warnings = read(text, exclude={"Symbol": "Account Total"})
    assert (found, "as you asked, 1 row" in warnings) == ([("AAA", 200, 40)], True)


def test_a_symbol_in_another_table_is_no_currency():
    assert attempt(TWO_TABLES + " / COP,5,90", [("section", "positions=Holdings")]) == (BOOK, "")


@pytest.mark.parametrize("note", ["Quantities are in thousands.", "Note: all shares are shown in thousands"])
def test_a_note_scales_the_column_that_it_names(note):
    message = attempt(f"Symbol,Qty,Price / AAA,0.2,40 /  / {note}")[1]
    assert suggested(message, "--scale") == [("scale", "positions.quantity=1000")]


def test_bonds_are_known_by_another_table():
    text, listed = "Symbol,Qty,Price / AAA,200,40 / BBB,-2500,100", "Symbol,asset_class / BBB,corporate_bond"
    cure = suggested(attempt(text, securities=listed)[1], "--scale")
    assert attempt(text, cure, securities=listed) == (BOOK, "")


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ([("scale", "price=many")], "neither a number other than 0 nor a heading"),
        ([("scale", "price=0")], "neither a number other than 0 nor a heading"),
        ([("scale", "price=-1")], "is negative once scaled"),
        ([("scale", "quantity=1e19")], "is too large once scaled"),
        ([("scale", "price=2 where Colour=red")], "`Colour` is no heading"),
        ([("scale", "price=2 where red")], "cannot be used"),
        ([("scale", "security=2")], "no such column of amounts"),
        ([("scale", "prize=2")], "Did you mean `price`"),
        ([("net", "quantity=Qty - Other")], "two headings"),
        ([("means", "X=shrot")], "no column has the option"),
        ([("section", "positions=Other")], "no table called 'Other'"),
        ([("section", "positions=8-9")], "has only lines 1-2"),
        ([("section", "position=1-2")], "no such table"),
    ],
)
def test_an_option_that_cannot_be_used(options, words):
    assert words in attempt("Symbol,Qty,Price / AAA,200,40", options)[1]


def test_a_formula_saved_as_zero_by_a_program_that_cannot_calculate():
    lines = [["security", "quantity", "price"], ["AAA", ("=150+50", 0), 40]]
    assert "1 formula with no saved result: B2" in refusal(workbook(Sheet1=lines))


def test_a_merged_cell_fills_its_rows_and_a_formatted_blank_takes_no_room(tmp_path):
    with xlsxwriter.Workbook(path := tmp_path / "book.xlsx") as book:
        sheet = book.add_worksheet()
        for row, cells in enumerate([["security", "quantity", "price", "book"], ["A", 1, 2], ["B", 3, 4]]):
            sheet.write_row(row, 0, cells)
        sheet.merge_range("D2:D3", "sft")
        sheet.write_blank("XFD1048576", None, book.add_format({"bold": True}))
    assert rows(path) == [("A", 1, Decimal(2), "sft"), ("B", 3, Decimal(4), "sft")]


@pytest.mark.parametrize(
    ("heading", "cells", "factor"), [("Ccy", ("USD", "CAD"), "0.5 where Ccy=CAD"), ("FX Rate", (1, 0.5), "FX Rate")]
)
def test_a_currency_is_in_doubt_until_every_amount_of_its_rows_is_converted(heading, cells, factor):
    text = f"Symbol,Qty,Price,Trade Price,{heading} / AAA,200,40,41,{cells[0]} / BBB,-100,50,52,{cells[1]}"
    price, contract = (("scale", f"{column}={factor}") for column in ("price", "contract_price"))
    _, doubt = attempt(text, [price])
    assert "positions.contract_price=" in doubt and "positions.price=" not in doubt
    assert attempt(text, [price, contract]) == (BOOK, "")


def test_cash_among_kinds_of_asset_is_questioned():
    text = "Symbol,Qty,Price,Type / AAA,200,40,Equity / BBB,-100,25,ETF / SWEEP,750,1,Cash"
    assert attempt(text, suggested(attempt(text)[1], "--exclude")) == (BOOK, "")


@pytest.mark.parametrize("heading", ["Price (4 dp)", "PX_4DP", "Price (4 implied decimals)"])
def test_implied_decimal_places_are_doubted_and_the_cure_gives_the_figure(heading):
    def evaluated(price, **options):
        rows = [{"security": "BOND", "quantity": "100000000", heading: price, "asset_class": "corporate_bond"}]
        return rulebook.evaluate({"positions": rows}, DAY, map={"price": heading}, **options)

    assert any("--scale positions.price=0.0001" in each for each in evaluated("9950").warnings)
    for right in (evaluated("9950", scale={"positions.price": "0.0001"}), evaluated("0.9950")):
        assert right.total == 1_990_000  # 2% of $99.5m
        assert not any("decimal places" in each for each in right.warnings)
