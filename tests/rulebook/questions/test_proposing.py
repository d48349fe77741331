"""The day and the tables that the page proposes."""

from datetime import date

import pytest

from rulebook._engine.request import open_dataset
from rulebook._inputs.grids.decoding import Upload
from rulebook._questions._common.options import open_rulebook
from rulebook._questions.inspect.proposing import days_of, tables_in

HELD = "security,quantity,price\nAAA,1,10\n"
CLOSES = "date,AAA\n2022-12-29,10\n2022-12-30,11\n"
TITLED = 'Holdings as of,"Dec 30, 2022"\nInception,"May 15, 2000"\n\n' + HELD


@pytest.mark.parametrize(
    ("name", "positions", "prices", "day"),
    [
        # 2 January 2023 was a holiday.
        ("held.csv", HELD, CLOSES, date(2023, 1, 3)),
        ("held.csv", "date,security,quantity,price\n2022-12-28,A,1,1\n2022-12-27,A,1,1\n", CLOSES, date(2022, 12, 28)),
        ("held_20230110.csv", HELD, CLOSES, date(2023, 1, 10)),
        ("held.csv", TITLED, None, date(2022, 12, 30)),
        # Holdings at a day's close, with that day's closes, are the next morning's.
        ("held.csv", TITLED, CLOSES, date(2023, 1, 3)),
        ("held_20230110.csv", TITLED, None, None),
        ("held 03-04-2023.csv", HELD, None, None),
        ("held.csv", HELD, None, None),
    ],
)
def test_the_day_comes_from_the_rows_the_title_or_the_closes_or_is_not_proposed(name, positions, prices, day):
    tables = {"positions": Upload(name, positions.encode())}
    tables |= {"prices": Upload("prices.csv", prices.encode())} if prices else {}
    assert days_of(open_dataset(open_rulebook({}), tables))[0][-1:] == [day] * bool(day)


@pytest.mark.parametrize(
    ("name", "headings", "table"),
    [
        ("export.csv", "Ticker,Shares,Market Value", "positions"),
        ("fund_holdings.csv", "Fund Ticker,Ticker,Shares,Weight", "positions"),
        ("export.csv", "Symbol,Face,Price,Asset Class", "positions"),
        ("reference.csv", "Symbol,Asset Class,Market Cap", "securities"),
        ("download.csv", "Date,Symbol,Close", "prices"),
        ("GME.csv", "Date,Open,Close,Adj Close", "prices"),
        ("our prices.csv", "Date,AAA,BBB", "prices"),
        ("capital.csv", "credit_rating,net_capital", "member"),
        ("notes.csv", "Date,Who,What", None),
    ],
)
def test_a_file_is_known_by_its_name_or_its_headings(name, headings, table):
    upload = Upload(name, f"{headings}\n{','.join('1' * (headings.count(',') + 1))}\n".encode())
    assert [each.table for each in tables_in(upload, open_rulebook({}).tables, "member")] == [table]
